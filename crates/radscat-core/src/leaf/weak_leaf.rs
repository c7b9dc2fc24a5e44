//! The leaf of a weak medium's phase function: free space's waves, and what the medium adds.
//!
//! That addition changes slowly with the order, so a block finds it at its knots only.

use super::crossing::{Crossing, Leaf, Orders};
use super::knots::{AtKnots, KNOTS, Knots};
use super::phase::MIDDLE;
use super::weak_phase::{Perturbation, Scales, WeakPhase};
use crate::basis::BesselRow;
use crate::transfer::Transfer;
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// The rounding of the shift and of the edges' matrices, in ulp of the contrast's effect.
const NOISE: f64 = 2.0;

pub(crate) struct WeakPhaseLeaf<'a, V, N> {
    phase: WeakPhase<'a, V, N>,
    /// The exterior's waves at the two edges, their Wronskian and their relative error.
    rows: &'a [BesselRow<'a>; 2],
    wronskian: Complex64,
    accuracy: f64,
    interpolant: Option<Interpolant<'a, V>>,
}

/// A [`Perturbation`] at the knots.
struct Interpolant<'a, V> {
    knots: &'a Knots<V>,
    edges: [[AtKnots; 5]; 2],
    truncation: f64,
}

impl<'a, V: Lanes, N: Number<V>> WeakPhaseLeaf<'a, V, N> {
    /// Without `knots`, or where they are too few, it solves for every mode.
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        phase: WeakPhase<'a, V, N>,
        (rows, wronskian, accuracy): (&'a [BesselRow<'a>; 2], Complex64, f64),
        knots: Option<&'a Knots<V>>,
    ) -> Self {
        let mut leaf = Self { phase, rows, wronskian, accuracy, interpolant: None };
        if let Some(knots) = knots {
            leaf.interpolant = leaf.at_knots(zero, knots);
        }
        leaf
    }

    /// One copy of the solver, and not one for each caller.
    #[inline(never)]
    fn solve(&mut self, order: V) -> Option<Perturbation<V, N>> {
        order.vectorize(
            #[inline(always)]
            || self.phase.solve(order),
        )
    }

    #[inline(always)]
    fn at_knots(&mut self, zero: V, knots: &'a Knots<V>) -> Option<Interpolant<'a, V>> {
        // 1. Solve at the knots.
        let mut edges = [[AtKnots::constant(0.0); 5]; 2];
        let [mut truncation, mut strength, mut noise, mut square, mut inverse_square] = [zero; 5];
        for at in (0..KNOTS).step_by(V::LEN) {
            let order = knots.vector(zero, at).order;
            let found = self.solve(order)?;
            let stored = edges.as_flattened_mut().iter_mut();
            for (stored, &value) in stored.zip(found.edges.as_flattened()) {
                stored.store(at, value);
            }
            let scales = self.phase.scales(order);
            truncation = truncation.max(found.truncation);
            strength = strength.max(scales.strength);
            noise = noise.max(self.noise(&scales));
            square = square.max(scales.barrier.size());
            inverse_square = inverse_square.max(zero.splat(1.0) / scales.barrier.size());
        }

        // 2. The error of interpolation, in a frame where a slope is its value times the rate.
        let [rate, inverse_rate] = [square.largest().sqrt(), inverse_square.largest().sqrt()];
        let weights = [1.0, rate, inverse_rate, 1.0, strength.largest() * inverse_rate];
        let entries = edges.iter().flat_map(|edge| edge.iter().zip(weights));
        let error = entries.map(|(entry, weight)| weight * knots.error(entry)).fold(0.0, f64::max);
        let truncation = truncation.largest() + error;
        (error <= self.phase.budget.error.max(noise.largest())).then_some(Interpolant {
            knots,
            edges,
            truncation,
        })
    }

    /// Near a turning point, ν² − z² and the waves' slopes both cancel.
    #[inline(always)]
    fn noise(&self, &Scales { barrier, strength, .. }: &Scales<V, N>) -> V {
        let z_squared = strength.splat(self.phase.nodes.z_squared[MIDDLE].l1_norm());
        let cancellation = z_squared / barrier.size();
        let ulps = cancellation.mul_add(strength.splat(0.25), strength.splat(NOISE));
        strength * ulps.mul_add(strength.splat(f64::EPSILON), strength.splat(self.accuracy))
    }

    /// The identity and the medium's change at one edge, between amplitudes of J and G.
    #[inline(always)]
    fn edge(&self, side: usize, orders: Orders<V>, [a, b, c, d, free_e]: [N; 5]) -> Transfer<V, N> {
        let Orders { at, order, .. } = orders;
        let row = &self.rows[side];
        let balance = row.balance::<V, N>(at, order);
        let values = row.values::<V, N>(at, balance);
        let mut slopes = row.slopes(at, balance, order, values);
        for (slope, value) in slopes.iter_mut().zip(values) {
            *slope =
                value.times_plus(free_e + N::real(order.splat(self.phase.nodes.shift)), *slope);
        }
        let inverse_wronskian = N::constant(order, self.wronskian.inv());
        let mut columns = [values; 2];
        for (wave, column) in columns.iter_mut().enumerate() {
            let value = a.times_plus(values[wave], b * slopes[wave]);
            let slope = c.times_plus(values[wave], d * slopes[wave]);
            *column = [
                slopes[1].times_plus(value, -(values[1] * slope)) * inverse_wronskian,
                values[0].times_plus(slope, -(slopes[0] * value)) * inverse_wronskian,
            ];
            column[wave] = column[wave] + N::real(order.splat(1.0));
        }
        Transfer::new(columns, balance)
    }
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for WeakPhaseLeaf<'_, V, N> {
    const NEEDS_WEIGHTS: bool = false;

    #[inline(always)]
    fn cross(&mut self, orders: Orders<V>) -> Option<Crossing<V, N>> {
        let Orders { at, order, .. } = orders;
        let Perturbation { edges: [inner, outer], truncation } = match &self.interpolant {
            Some(Interpolant { knots, edges: [inner, outer], truncation }) => Perturbation {
                edges: [knots.interpolate(inner, at), knots.interpolate(outer, at)],
                truncation: order.splat(*truncation),
            },
            None => self.solve(order)?,
        };
        let edges = [self.edge(0, orders, inner), self.edge(1, orders, outer)];
        Some(Crossing { edges, noise: self.noise(&self.phase.scales(order)), truncation })
    }
}
