//! The native backend. Each regime is written once, on vector lanes, for values and tables alike.

mod airy;
mod coefficients;
mod debye;
mod elementary;
mod lowest;
mod single;
mod turning;
mod wave;

use crate::recurrence::{Argument, Seed};
use crate::{Backend, BesselError, Pair};
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};
use wave::Waves;

/// An expansion costs about as much as this many steps of the recurrence.
const LONGEST_WALK: f64 = 64.0;

/// The default backend: any order and argument in constant time, to a few units in the last place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Backend for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn pair(&self, order: u32, z: Complex64) -> Result<Pair, BesselError> {
        crate::backend::check_argument(order.into(), z)?;
        if z.re < 0.0 || z.im < 0.0 {
            return crate::bessel(self, order.into(), z);
        }
        Ok(single::pair(order.into(), z))
    }

    fn half_integer_pair(&self, l: u32, z: Complex64) -> Result<Pair, BesselError> {
        let order = f64::from(l) + 0.5;
        crate::backend::check_argument(order, z)?;
        if z.re < 0.0 || z.im < 0.0 {
            return crate::bessel_half_integer(self, l.into(), z);
        }
        Ok(single::pair(order, z))
    }

    fn accuracy(&self, reach: f64) -> f64 {
        // The phase is the order times a logarithm that is good to 1e-23.
        4.0 * f64::EPSILON + 1e-23 * reach
    }

    fn is_native(&self) -> bool {
        true
    }
}

/// The start of a walk of H upwards, at `order` or a little below.
#[inline(always)]
pub(crate) fn hankel_seed<V: Lanes>(at: &Argument<V>, order: f64) -> Seed<V> {
    if order < turning::LOWEST_ORDER {
        return lowest_seed(at, order);
    }
    let waves = expansions(at, order);
    waves.h.seed(at, order, 1.0, waves.exponent)
}

/// The start of a walk of a multiple of J downwards, which is right from `order` on.
#[inline(always)]
pub(crate) fn bessel_seed<V: Lanes>(at: &Argument<V>, order: f64) -> Seed<V> {
    let start = miller_start(order, at.z.high().norm_sqr().largest().sqrt());
    let zero = at.token().splat(0.0);
    if start - order <= LONGEST_WALK {
        return Seed::arbitrary(zero, start);
    }
    let order = order.max(turning::LOWEST_ORDER + order.fract());
    expansions(at, order).j.seed(at, order, -1.0, zero)
}

/// An order from which any start has turned into J by `order`, for |z| up to `size`.
#[inline(always)]
fn miller_start(order: f64, size: f64) -> f64 {
    if order >= 1.5 * size {
        // J gains, and Y loses, at least this many bits with each step.
        let bits = Lanes::exponent(2.0 * order / size.max(1e-9) - 1.0);
        order + (29.0 / bits).ceil() + 1.0
    } else {
        order + ((size - order).max(0.0) + size / 2.0).ceil() + 13.0
    }
}

/// The start of a walk of H that will pass through `order`: at order 0 or 1/2.
#[inline(never)]
fn lowest_seed<V: Lanes>(at: &Argument<V>, order: f64) -> Seed<V> {
    at.token().vectorize(
        #[inline(always)]
        || if order.fract() == 0.0 { lowest::seed(at) } else { lowest::half_integer_seed(at) },
    )
}

/// J and H by the expansion that suits each lane. Low orders must suit Debye's.
#[inline(never)]
fn expansions<V: Lanes>(at: &Argument<V>, order: f64) -> Waves<V> {
    at.token().vectorize(
        #[inline(always)]
        || {
            let nearness = debye::nearness(at, order);
            if -(-nearness).largest() >= debye::NEAREST {
                return turning_waves(at, order);
            }
            let nearest = nearness.largest();
            let far = debye::waves(at, order, nearest.min(debye::NEAREST));
            if nearest < debye::NEAREST {
                return far;
            }
            far.where_less(nearness, nearness.splat(debye::NEAREST), turning_waves(at, order))
        },
    )
}

#[inline(never)]
fn turning_waves<V: Lanes>(at: &Argument<V>, order: f64) -> Waves<V> {
    at.token().vectorize(
        #[inline(always)]
        || turning::waves(at, order),
    )
}
