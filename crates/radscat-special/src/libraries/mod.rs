//! Adapters for other libraries, whose values are continued by recurrence where they overflow.

#[cfg(feature = "amos")]
pub(crate) mod amos;
#[cfg(feature = "amos-fortran")]
pub(crate) mod fortran;
#[cfg(feature = "gsl")]
pub(crate) mod gsl;

use crate::recurrence::{Argument, Seed, Walk};
use crate::{Backend, BesselError, Node, Pair, Scaled};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Number};

/// A longer walk than this would take seconds.
const LONGEST_WALK: f64 = 2e7;
/// Once H has grown by this factor, a start for J has lost its error by the square of it.
const MILLER_GROWTH: f64 = 1e10;

/// Why a library has no value.
enum Failure {
    /// The value overflows or underflows, and a lower order may not.
    Range,
    /// The library cannot do this at all.
    Refused(&'static str),
}

type Values = fn(f64, Complex64) -> Result<Pair, Failure>;

/// The backend that takes J and H from one library.
pub(crate) struct Library {
    name: &'static str,
    values: Values,
}

/// Libraries report underflow as zero and overflow as NaN, and lose digits just before either.
fn in_range(j: Complex64, h: Complex64) -> Result<Pair, Failure> {
    let is_safe = |value: Complex64| (1e-280..1e280).contains(&value.norm());
    // J underflows only where H is huge. At a zero of J, |H| is below one.
    let is_zero_of_j = j == Complex64::ZERO && h.norm() < 1.0;
    if is_safe(h) && (is_safe(j) || is_zero_of_j) {
        Ok(Pair { j: j.into(), h: h.into() })
    } else {
        Err(Failure::Range)
    }
}

impl Backend for Library {
    fn name(&self) -> &str {
        self.name
    }

    fn pair(&self, order: u32, z: Complex64) -> Result<Pair, BesselError> {
        self.any_pair(order.into(), z)
    }

    fn half_integer_pair(&self, l: u32, z: Complex64) -> Result<Pair, BesselError> {
        self.any_pair(f64::from(l) + 0.5, z)
    }
}

impl Library {
    fn any_pair(&self, order: f64, z: Complex64) -> Result<Pair, BesselError> {
        let found = match (self.values)(order, z) {
            Err(Failure::Range) => continued(self.values, order, z),
            found => found,
        };
        found.map_err(|failure| {
            let reason = match failure {
                Failure::Range => {
                    "it overflows, also at the orders that a recurrence could start from"
                }
                Failure::Refused(reason) => reason,
            };
            BesselError::declined_at(self.name, order, z, reason)
        })
    }
}

/// H upwards from the library's last two orders, and J from its own recurrence and the Wronskian.
fn continued(library: Values, order: f64, z: Complex64) -> Result<Pair, Failure> {
    let lowest = if order.fract() == 0.0 { 1.0 } else { 0.5 };
    let (mut good, mut bad) = (lowest, order);
    while good + 1.0 < bad {
        let middle = good + ((bad - good) / 2.0).floor();
        if library(middle, z).is_ok() { good = middle } else { bad = middle }
    }
    let last = library(good, z)?.h;
    // H of order -1/2 is i times that of order 1/2 (DLMF 10.4.6).
    let before = if good < 1.0 { last.times_power_of_i(1) } else { library(good - 1.0, z)?.h };
    if order <= good || z.l1_norm() < 1e-200 {
        return Err(Failure::Range);
    } else if order - good > LONGEST_WALK {
        return Err(Failure::Refused("the order is too far past those that it can represent"));
    }
    let lanes = |value: Complex64| ComplexLanes::constant(0.0, value);
    let seed = Seed {
        order: good,
        value: lanes(last.mantissa()),
        difference: lanes(last.mantissa() - before.in_units(last.exponent())),
        exponent: last.exponent() as f64,
    };
    let at = Argument::gather(0.0, &[Node { z, residual: Complex64::ZERO }], false);
    let (mut hankel, exponent) = Walk::<f64, ComplexLanes<f64>>::upwards(&at, seed, 2.0 * order);
    let exponent = (exponent + hankel.advance(order - good)) as i64;
    let h = hankel.value;
    hankel.step();

    let (mut probe, mut steps) = (hankel, 2.0);
    probe.shrink(hankel.value.size().log2().round());
    while probe.value.size() < MILLER_GROWTH && steps < LONGEST_WALK {
        probe.step();
        steps += 1.0;
    }
    let mut bessel = Walk::downwards(&at, Seed::arbitrary(0.0, order + steps));
    bessel.advance(steps);
    bessel.normalize(&hankel, &at);
    let scaled =
        |value: ComplexLanes<f64>, power| Scaled::new(Complex64::new(value.re, value.im), power);
    Ok(Pair { j: scaled(bessel.value, -exponent), h: scaled(h, exponent) })
}
