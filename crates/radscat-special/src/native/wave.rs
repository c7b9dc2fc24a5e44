//! What the expansions for large orders and arguments have in common.

use super::elementary::{exponentials, if_less, lower_sqrt, reciprocal, times_minus_i};
use crate::recurrence::{Argument, Seed};
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::f64::consts::FRAC_2_PI;

/// A function's value and z times its derivative.
#[derive(Clone, Copy)]
pub(super) struct Wave<V> {
    pub(super) value: ComplexLanes<V>,
    pub(super) slope: ComplexLanes<V>,
}

impl<V: Lanes> Wave<V> {
    #[inline(always)]
    pub(super) fn times(self, factor: ComplexLanes<V>) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }

    #[inline(always)]
    fn where_less(self, a: V, b: V, otherwise: Self) -> Self {
        Self {
            value: if_less(a, b, self.value, otherwise.value),
            slope: if_less(a, b, self.slope, otherwise.slope),
        }
    }

    /// The start of a walk up (`direction` 1) or down (-1), by DLMF 10.6.2.
    #[inline(always)]
    pub(super) fn seed(self, at: &Argument<V>, order: f64, direction: f64, exponent: V) -> Seed<V> {
        let beyond = at.z.plus(Wide::exact(exponent.splat(-order))).high();
        let lifted = self.slope.scale_plus(exponent.splat(-direction), beyond * self.value);
        Seed { order, value: self.value, difference: lifted * at.inverse.high(), exponent }
    }
}

/// J in units of `2^-exponent`, and H in units of `2^exponent`.
#[derive(Clone, Copy)]
pub(super) struct Waves<V> {
    pub(super) j: Wave<V>,
    pub(super) h: Wave<V>,
    pub(super) exponent: V,
}

impl<V: Lanes> Waves<V> {
    /// J and H from their form sqrt(2 / (pi rate)) exp(∓phase) factor, with rate = -z phase'.
    ///
    /// The factors of the slopes leave out ±rate. Where `oscillates` is one, the first form gives
    /// only H2 / 2, so H1 / 2 is added.
    #[inline(always)]
    pub(super) fn from_phase(
        phase: WideComplex<V>,
        rate: ComplexLanes<V>,
        [j, h]: [Wave<V>; 2],
        oscillates: V,
    ) -> Self {
        let waves = exponentials(phase);
        let (half, exponent) = (oscillates.splat(0.5), waves.exponent);
        let amplitude = reciprocal(lower_sqrt(rate)).scale(half.splat(FRAC_2_PI.sqrt()));
        let h = Wave { value: h.value, slope: -(h.slope * rate) };
        let h = h.times(times_minus_i(amplitude * waves.rising));
        let j = Wave { value: j.value, slope: j.slope * rate };
        let j = j.times(amplitude.scale(half) * waves.falling);
        let share = (exponent + exponent).max(half.splat(-200.0)).exp2() * (half * oscillates);
        let j = Wave {
            value: h.value.scale_plus(share, j.value),
            slope: h.slope.scale_plus(share, j.slope),
        };
        Self { j, h, exponent }
    }

    /// `self` where `a < b`, `otherwise` elsewhere.
    #[inline(always)]
    pub(super) fn where_less(self, a: V, b: V, otherwise: Self) -> Self {
        Self {
            j: self.j.where_less(a, b, otherwise.j),
            h: self.h.where_less(a, b, otherwise.h),
            exponent: a.if_less(b, self.exponent, otherwise.exponent),
        }
    }
}

/// One between the real axis past the turning point and the Stokes line, and zero elsewhere.
#[inline(always)]
pub(super) fn oscillates<V: Lanes>(phase: WideComplex<V>, past_turning_point: V) -> V {
    let zero = past_turning_point.splat(0.0);
    zero.if_less(phase.im.high.min(past_turning_point), zero.splat(1.0), zero)
}
