//! Many series panels as one leaf, solved at a few orders and interpolated to the rest.
//!
//! A table has a piece for each row, so no phase function can be long. But a thin stack of panels
//! has a transfer matrix that changes slowly with `ν²`, however many wavelengths it holds.

use super::crossing::{Crossing, Leaf, Orders};
use super::knots::{AtKnots, KNOTS, Knots};
use crate::transfer::Transfer;
use crate::tuning::MERGE_NOISE;
use radscat_simd::{Lanes, Number};

/// The most that a stack may amplify a solution's norm, and so the errors of its panels.
const LARGEST_GAIN: f64 = 16.0;

pub(crate) struct Stack<'a, V, N> {
    knots: &'a Knots<V>,
    /// The same for every order, so that the entries are smooth in it.
    balance: f64,
    /// By columns.
    entries: [AtKnots; 4],
    noise_squared: f64,
    truncation: f64,
    number: std::marker::PhantomData<N>,
}

impl<'a, V: Lanes, N: Number<V>> Stack<'a, V, N> {
    /// A stack of no panels.
    #[inline(always)]
    pub(crate) fn new(knots: &'a Knots<V>, balance: f64) -> Self {
        let entries = [1.0, 0.0, 0.0, 1.0].map(AtKnots::constant);
        let number = std::marker::PhantomData;
        Self { knots, balance, entries, noise_squared: 0.0, truncation: 0.0, number }
    }

    /// Adds a panel on the outside. It gives `false` if that fails, and the stack is then spoilt.
    #[inline(always)]
    pub(crate) fn push(&mut self, zero: V, panel: &mut impl Leaf<V, N>) -> bool {
        let [mut noise, mut truncation, mut gain] = [zero; 3];
        for at in (0..KNOTS).step_by(V::LEN) {
            // 1. The panel's matrix, at the stack's balance.
            let Some(crossing) = panel.cross(self.knots.vector(zero, at)) else { return false };
            let [inner, outer] = crossing.edges;
            let mut across = inner.reversed().merge_balanced(&outer);
            let excess = outer.balance_out - zero.splat(self.balance);
            across.columns[1][0] = across.columns[1][0].scale((excess + excess).exp2());
            across.columns[0][1] = across.columns[0][1].scale((-(excess + excess)).exp2());

            // 2. The product so far.
            let mut product = across;
            for (entry, stored) in product.columns.as_flattened_mut().iter_mut().zip(&self.entries)
            {
                *entry = stored.load(zero, at);
            }
            let product = product.merge_balanced(&across);
            let mut norm = zero;
            for (&entry, stored) in product.columns.as_flattened().iter().zip(&mut self.entries) {
                stored.store(at, entry);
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
        let errors = self.entries.iter().map(|entry| self.knots.error(entry));
        let error = errors.fold(0.0, f64::max);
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
        let [first, lower, upper, last] = self.knots.interpolate(&self.entries, at);
        let balance = zero.splat(self.balance);
        Some(Crossing {
            edges: [
                Transfer::new([[one, none], [none, one]], balance),
                Transfer::new([[first, lower], [upper, last]], balance),
            ],
            noise: zero.splat(self.noise_squared.sqrt()),
            truncation: zero.splat(self.truncation),
        })
    }
}
