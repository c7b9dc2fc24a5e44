//! One value of J and of H.

use super::{bessel_seed, debye, expansions, lowest_seed, turning};
use crate::recurrence::{Argument, Walk};
use crate::scaled::power_of_two;
use crate::wide::WideComplex;
use crate::{Pair, Scaled};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Level, Number};
use std::f64::consts::{FRAC_2_PI, LN_2};
use std::sync::LazyLock;

/// Arguments below 2^-TINY are scaled up by 2^TINY, and are then still small enough that the
/// leading terms are exact.
const TINY: i64 = 500;

static LEVEL: LazyLock<Level> = LazyLock::new(Level::best);

pub(super) fn pair(order: f64, z: Complex64) -> Pair {
    if z.l1_norm() >= power_of_two(-TINY - 64) {
        return LEVEL.run(Single { order, z });
    }
    let Pair { j, h } = pair(order, z * power_of_two(TINY));
    let shift = (TINY as f64 * order) as i64;
    let logarithm = if order == 0.0 { FRAC_2_PI * LN_2 * TINY as f64 } else { 0.0 };
    Pair {
        j: Scaled::new(j.mantissa(), j.exponent() - shift),
        h: Scaled::new(h.mantissa(), h.exponent() + shift)
            .plus(Complex64::new(0.0, -logarithm).into()),
    }
}

struct Single {
    order: f64,
    z: Complex64,
}

impl Kernel for Single {
    type Output = Pair;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Pair {
        let Self { order, z } = self;
        let at = Argument::new(WideComplex::exact(ComplexLanes::constant(zero, z)), z.im == 0.0);
        if order >= turning::LOWEST_ORDER || debye::nearness(&at, order).largest() < debye::NEAREST
        {
            let waves = expansions(&at, order);
            first_lane(waves.j.value, waves.h.value, waves.exponent)
        } else if at.is_real {
            let (j, y, exponent) = by_recurrence::<V, V>(&at, order);
            first_lane(j.complex(), ComplexLanes { re: zero, im: y }, exponent)
        } else {
            let (j, h, exponent) = by_recurrence(&at, order);
            first_lane(j, h, exponent)
        }
        .on_axis(at.is_real)
    }
}

#[inline(always)]
fn by_recurrence<V: Lanes, N: Number<V>>(at: &Argument<V>, order: f64) -> (N, N, V) {
    let lowest = lowest_seed(at, order);
    let (mut hankel, exponent) = Walk::<V, N>::upwards(at, lowest, order + 1.0);
    let exponent = exponent + hankel.advance(order - lowest.order);
    let h = hankel.value;
    hankel.step();
    let seed = bessel_seed(at, order + 1.0);
    let mut bessel = Walk::<V, N>::downwards(at, seed);
    bessel.advance(seed.order - order);
    bessel.normalize(&hankel, at);
    (bessel.value, h, exponent)
}

#[inline(always)]
fn first_lane<V: Lanes>(j: ComplexLanes<V>, h: ComplexLanes<V>, exponent: V) -> Pair {
    let exponent = exponent.to_array()[0] as i64;
    Pair {
        j: Scaled::new(Complex64::new(j.re.to_array()[0], j.im.to_array()[0]), -exponent),
        h: Scaled::new(Complex64::new(h.re.to_array()[0], h.im.to_array()[0]), exponent),
    }
}
