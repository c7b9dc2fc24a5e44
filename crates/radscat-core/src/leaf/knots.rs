//! Interpolation in the order: what changes slowly with `ν²` is found at a few orders of a block.

use super::crossing::Orders;
use radscat_simd::{Lanes, MAX_LANES, Number};
use std::f64::consts::PI;

/// Two vectors at the widest.
pub(crate) const KNOTS: usize = 2 * MAX_LANES;
/// With fewer modes than these, knots save too little.
pub(crate) const LEAST_MODES_FOR_KNOTS: usize = 3 * KNOTS;
/// Knots are odd multiples of this, so that no mode is one and their squares are exact.
const KNOT_UNIT: f64 = 1.0 / 16.0;
/// The error of interpolation over the last Chebyshev coefficient: the ratio of two coefficients,
/// at the widest spread of phases and the nearest turning point that the planner allows.
const ERROR_PER_TAIL: f64 = 0.125;

/// The orders at which a leaf is solved, and the weights that interpolate between them.
pub(crate) struct Knots<V> {
    /// The lowest and the highest mode's order.
    pub(crate) range: [f64; 2],
    orders: [f64; KNOTS],
    /// Those of the knots in the last Chebyshev coefficient.
    tail: [f64; KNOTS],
    /// For each vector of modes.
    weights: Vec<[V; KNOTS]>,
}

impl<V: Lanes> Knots<V> {
    /// Near the Chebyshev nodes in `ν²`.
    #[inline(always)]
    pub(crate) fn new(zero: V, range: [f64; 2]) -> Self {
        let [lowest, highest] = range;
        let half_range = 0.5 * (highest * highest - lowest * lowest);
        let orders: [f64; KNOTS] = std::array::from_fn(|knot| {
            let place = 1.0 - (PI * (knot as f64 + 0.5) / KNOTS as f64).cos();
            let order = (lowest * lowest + half_range * place).sqrt();
            (2.0 * (0.5 * order / KNOT_UNIT).floor() + 1.0) * KNOT_UNIT
        });
        // The barycentric weights give the leading power, and T_n leads with 2^(n − 1).
        let tail = orders.map(|own| {
            let others = orders.iter().filter(|&&other| other != own);
            let gaps = others.map(|other| 2.0 * (own - other) * (own + other) / half_range);
            2.0 / gaps.product::<f64>()
        });

        let mut weights = Vec::new();
        for first in (0..=(highest - lowest) as usize).step_by(V::LEN) {
            let order = zero.generate(|lane| highest.min(lowest + (first + lane) as f64));
            let mut own = [zero; KNOTS];
            let mut sum = zero;
            for ((weight, &knot), &tail) in own.iter_mut().zip(&orders).zip(&tail) {
                let knot = zero.splat(knot);
                *weight = zero.splat(tail) / ((order - knot) * (order + knot));
                sum = sum + *weight;
            }
            for weight in &mut own {
                *weight = *weight / sum;
            }
            weights.push(own);
        }
        Self { range, orders, tail, weights }
    }

    /// The knots in one vector, from the place `at`.
    #[inline(always)]
    pub(super) fn vector(&self, zero: V, at: usize) -> Orders<V> {
        Orders { at, order: zero.load(&self.orders[at..]), is_active: zero.splat(1.0) }
    }

    /// Each of `functions`, for the vector of modes at the place `at`.
    #[inline(always)]
    pub(super) fn interpolate<N: Number<V>, const COUNT: usize>(
        &self,
        functions: &[AtKnots; COUNT],
        at: usize,
    ) -> [N; COUNT] {
        let weights = &self.weights[at / V::LEN];
        let zero = weights[0].splat(0.0);
        let mut sums = [N::real(zero); COUNT];
        for (knot, &weight) in weights.iter().enumerate() {
            for (sum, AtKnots { re, im }) in sums.iter_mut().zip(functions) {
                *sum = N::new(zero.splat(re[knot]), zero.splat(im[knot])).scale_plus(weight, *sum);
            }
        }
        sums
    }

    /// The error of interpolating `function`.
    pub(super) fn error(&self, function: &AtKnots) -> f64 {
        let tail_of = |part: &[f64; KNOTS]| {
            part.iter().zip(&self.tail).map(|(value, weight)| value * weight).sum::<f64>().abs()
        };
        ERROR_PER_TAIL * (tail_of(&function.re) + tail_of(&function.im))
    }
}

/// A function of the order, by its values at the knots.
#[derive(Clone, Copy)]
pub(super) struct AtKnots {
    re: [f64; KNOTS],
    im: [f64; KNOTS],
}

impl AtKnots {
    pub(super) fn constant(value: f64) -> Self {
        Self { re: [value; KNOTS], im: [0.0; KNOTS] }
    }

    #[inline(always)]
    pub(super) fn load<V: Lanes, N: Number<V>>(&self, zero: V, at: usize) -> N {
        N::new(zero.load(&self.re[at..]), zero.load(&self.im[at..]))
    }

    #[inline(always)]
    pub(super) fn store<V: Lanes, N: Number<V>>(&mut self, at: usize, value: N) {
        value.re().store(&mut self.re[at..]);
        value.im().store(&mut self.im[at..]);
    }
}
