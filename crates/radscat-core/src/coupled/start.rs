//! The solutions with which a march from the inside begins.

use super::frame::{Frame, Tangential};
use super::guide::Substance;
use super::harmonic::{Harmonic, System};
use crate::error::Error;
use num_complex::Complex64;
use radscat_special::{Backend, bessel};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

/// Stands in for a smaller `κx`. The waves depend on its square, which is then far under rounding.
const LEAST_ARGUMENT: f64 = 1e-50;

/// The regular solutions in a uniform medium, from `f = J_m(κx)` and `g = x J_{m+1}(κx)/κ`.
///
/// The usual pair, one without Ez and one without Hz, turns parallel as `κ → 0`. This pair does not,
/// and is a polynomial in `b`. While `f` and `Df = mf − κ²g` are positive, the Prüfer angle of a
/// hybrid frame is between −π and 0.
fn regular(
    system: System,
    wave: &Harmonic,
    substance: &Substance,
    [f, g]: [Complex64; 2],
) -> Frame {
    let Substance { n_squared, eps, mu, .. } = *substance;
    let m = f64::from(wave.order);
    let b = wave.b;
    let kappa_squared = wave.kappa_squared(substance);
    let slope = m * f - kappa_squared * g;
    let none = Tangential::default();
    let electric = Tangential { e: f, q: -eps * g, ..none };
    let magnetic = Tangential { h: f, p: -mu * g, ..none };
    match system {
        System::Scalar => [Tangential { e: f, q: slope / mu, ..none }, none],
        System::TransverseMagnetic => [electric, none],
        System::TransverseElectric => [magnetic, none],
        System::Hybrid if wave.order == 0 => [electric, magnetic],
        System::Hybrid => [
            Tangential { h: kappa_squared * f, p: mu * slope, q: -m * b * f, ..none },
            Tangential { e: mu * f, h: b * f, p: -mu * b * g, q: m * f - n_squared * g },
        ],
    }
}

/// The leading terms of the regular solutions at `x = kr`. At the centre they are exact, and deep
/// in a barrier they serve as well as any.
pub(super) fn leading(
    system: System,
    wave: &Harmonic,
    substance: &Substance,
    x: Complex64,
) -> Frame {
    let g = x * x / f64::from(2 * wave.order + 2);
    regular(system, wave, substance, [Complex64::ONE, g])
}

/// The solutions on a core: a conductor, or for a scalar wave a soft or a rigid body.
pub(super) fn on_core(system: System, is_soft: bool) -> Frame {
    let none = Tangential::default();
    // The sign puts the Prüfer angle at −π/2, as for the regular solutions.
    let slope = Tangential { q: -Complex64::ONE, ..none };
    let magnetic = Tangential { h: Complex64::ONE, ..none };
    match system {
        System::Scalar if !is_soft => [Tangential { e: Complex64::ONE, ..none }, none],
        System::Scalar | System::TransverseMagnetic => [slope, none],
        System::TransverseElectric => [magnetic, none],
        System::Hybrid => [slope, magnetic],
    }
}

/// The regular solutions at the edge of a uniform disc.
pub(super) struct Disc {
    /// With `J_m(κx)/(κx)^m` for `f`, which is analytic in `b`, over `2^exponent`.
    pub(super) frame: Frame,
    pub(super) exponent: f64,
    /// For a real wave, the frame's Prüfer angle to within a right angle.
    pub(super) angle: f64,
}

impl Disc {
    pub(super) fn new(
        backend: &dyn Backend,
        system: System,
        wave: &Harmonic,
        substance: &Substance,
        x: Complex64,
    ) -> Result<Self, Error> {
        let m = f64::from(wave.order);
        let kappa_squared = wave.kappa_squared(substance);
        let mut argument = kappa_squared.sqrt() * x;
        if argument.l1_norm() < LEAST_ARGUMENT {
            argument = LEAST_ARGUMENT.into();
        }
        let own = bessel(backend, wave.order.into(), argument)?.j;
        let next = bessel(backend, i64::from(wave.order) + 1, argument)?.j;

        let size = argument.norm();
        let phase = (argument.conj() / size).powu(wave.order);
        let next = next.mantissa() * ((next.exponent() - own.exponent()) as f64).exp2();
        let mut waves = [phase * own.mantissa(), phase * next * (x * (x / argument))];
        if kappa_squared.im == 0.0 && x.im == 0.0 {
            waves = waves.map(|value| value.re.into());
        }
        let [f, g] = waves;
        let quadrant = quadrant(m, argument.re.abs(), f.re, (m * f - kappa_squared * g).re);
        let angle = match system {
            System::Hybrid => -FRAC_PI_2 - PI * quadrant,
            _ => FRAC_PI_4 - FRAC_PI_2 * quadrant,
        };
        let exponent = own.exponent() as f64 - m * size.log2();
        Ok(Self { frame: regular(system, wave, substance, waves), exponent, angle })
    }
}

/// How many zeros `J_m` and its slope have up to `x`. Their signs tell that but for a multiple of
/// four, and Debye's phase (DLMF 10.19.6) tells it to within one.
fn quadrant(m: f64, x: f64, value: f64, slope: f64) -> f64 {
    let phase = if x > m { ((x - m) * (x + m)).sqrt() - m * (m / x).acos() } else { 0.0 };
    let by_signs = match (value > 0.0, slope > 0.0) {
        (true, true) => 0.0,
        (true, false) => 1.0,
        (false, false) => 2.0,
        (false, true) => 3.0,
    };
    by_signs + 4.0 * ((phase / FRAC_PI_2 - by_signs) / 4.0).round()
}
