//! Many series panels as one leaf, solved at a few orders and interpolated to the rest.
//!
//! A table has a piece for each row, so no phase function can be long. But a thin stack of panels
//! has a transfer matrix that changes slowly with `ν²`, however many wavelengths it holds.

use super::crossing::{Crossing, Leaf, Orders};
use crate::transfer::Transfer;
use crate::tuning::MERGE_NOISE;
use radscat_simd::{Lanes, MAX_LANES, Number};
use std::f64::consts::PI;

/// The orders at which a stack is solved: two vectors at the widest.
pub(crate) const KNOTS: usize = 2 * MAX_LANES;
/// Knots are odd multiples of this, so that no mode is one and their squares are exact.
const KNOT_UNIT: f64 = 1.0 / 16.0;
/// The error of interpolation over the last Chebyshev coefficient: the ratio of two coefficients,
/// at the widest spread of phases that the planner allows.
const ERROR_PER_TAIL: f64 = 0.125;
/// The most that a stack may amplify a solution's norm, and so the errors of its panels.
const LARGEST_GAIN: f64 = 16.0;

/// The orders at which stacks are solved, and the weights that interpolate between them.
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
}

pub(crate) struct Stack<'a, V, N> {
    knots: &'a Knots<V>,
    /// The same for every order, so that the entries are smooth in it.
    balance: f64,
    /// By entry, column first, and then by knot: the real parts and the imaginary.
    entries: [[[f64; KNOTS]; 2]; 4],
    noise_squared: f64,
    truncation: f64,
    number: std::marker::PhantomData<N>,
}

impl<'a, V: Lanes, N: Number<V>> Stack<'a, V, N> {
    /// A stack of no panels.
    #[inline(always)]
    pub(crate) fn new(knots: &'a Knots<V>, balance: f64) -> Self {
        let entries = [1.0, 0.0, 0.0, 1.0].map(|entry| [[entry; KNOTS], [0.0; KNOTS]]);
        let number = std::marker::PhantomData;
        Self { knots, balance, entries, noise_squared: 0.0, truncation: 0.0, number }
    }

    /// Adds a panel on the outside. It gives `false` if that fails, and the stack is then spoilt.
    #[inline(always)]
    pub(crate) fn push(&mut self, zero: V, panel: &mut impl Leaf<V, N>) -> bool {
        let [mut noise, mut truncation, mut gain] = [zero; 3];
        for at in (0..KNOTS).step_by(V::LEN) {
            // 1. The panel's matrix, at the stack's balance.
            let order = zero.load(&self.knots.orders[at..]);
            let Some(crossing) = panel.cross(Orders { at, order, is_active: zero.splat(1.0) })
            else {
                return false;
            };
            let [inner, outer] = crossing.edges;
            let mut across = inner.reversed().merge_balanced(&outer);
            let excess = outer.balance_out - zero.splat(self.balance);
            across.columns[1][0] = across.columns[1][0].scale((excess + excess).exp2());
            across.columns[0][1] = across.columns[0][1].scale((-(excess + excess)).exp2());

            // 2. The product so far.
            let mut product = across;
            for (entry, [re, im]) in
                product.columns.as_flattened_mut().iter_mut().zip(&self.entries)
            {
                *entry = N::new(zero.load(&re[at..]), zero.load(&im[at..]));
            }
            let product = product.merge_balanced(&across);
            let mut norm = zero;
            for (entry, [re, im]) in product.columns.as_flattened().iter().zip(&mut self.entries) {
                entry.re().store(&mut re[at..]);
                entry.im().store(&mut im[at..]);
                norm = norm + entry.norm_sqr();
            }
            noise = noise.max(crossing.noise);
            truncation = truncation.max(crossing.truncation);
            // The two singular values have the product 1, so this is about the larger's square.
            gain = gain.max(norm - zero.splat(1.0));
        }

        // 3. The panel's errors count with the norm that a solution can have there.
        let gain = gain.largest();
        let of_merges = 2.0 * MERGE_NOISE * f64::EPSILON;
        self.noise_squared += gain * gain * (noise.largest().powi(2) + of_merges * of_merges);
        self.truncation += gain * truncation.largest();
        gain <= LARGEST_GAIN
    }

    /// Books the error of interpolation, and gives whether that is `allowed` or lost in the noise.
    pub(crate) fn close(&mut self, allowed: f64) -> bool {
        let tail_of = |part: &[f64; KNOTS]| {
            part.iter()
                .zip(&self.knots.tail)
                .map(|(value, weight)| value * weight)
                .sum::<f64>()
                .abs()
        };
        let tails = self.entries.iter().map(|[re, im]| tail_of(re) + tail_of(im));
        let error = ERROR_PER_TAIL * tails.fold(0.0, f64::max);
        self.truncation += error;
        error <= allowed.max(self.noise_squared.sqrt())
    }
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for Stack<'_, V, N> {
    const NEEDS_WEIGHTS: bool = false;

    #[inline(always)]
    fn cross(&mut self, Orders { at, order, .. }: Orders<V>) -> Option<Crossing<V, N>> {
        let zero = order.splat(0.0);
        let none = N::real(zero);
        let one = N::real(zero.splat(1.0));
        let mut columns = [[none; 2]; 2];
        for (knot, &weight) in self.knots.weights[at / V::LEN].iter().enumerate() {
            for (sum, [re, im]) in columns.as_flattened_mut().iter_mut().zip(&self.entries) {
                *sum = N::new(zero.splat(re[knot]), zero.splat(im[knot])).scale_plus(weight, *sum);
            }
        }
        let balance = zero.splat(self.balance);
        Some(Crossing {
            edges: [
                Transfer::new([[one, none], [none, one]], balance),
                Transfer::new(columns, balance),
            ],
            noise: zero.splat(self.noise_squared.sqrt()),
            truncation: zero.splat(self.truncation),
        })
    }
}
