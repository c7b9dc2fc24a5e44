//! The panel equation about the static solutions, in the frame `(u, v)`.
//!
//! It needs no Bessel function and its panels follow the local wavelength, so it suits strong
//! contrast, turning points and thin layers.

use super::nodal::{Nodal, folded, interpolate, times, to_edges};
use super::{Crossing, Goal, Leaf, Nodes, Orders, Sample, Weights};
use crate::scattering::{Amplitudes, Scattering};
use num_complex::Complex64;
use radscat_cheb::{MAX_HALF, MAX_NODES};
use radscat_simd::{Lanes, Number};

/// Past this half phase the series cancels too much.
const STRONGEST: f64 = 8.0;

pub(crate) struct PlainPanel<'a, V, N> {
    nodes: &'a Nodes,
    goal: Goal,
    /// `a`, and `−b` as `rest + m²·barrier`.
    a: [Complex64; MAX_NODES],
    rest: [Complex64; MAX_NODES],
    barrier: [Complex64; MAX_NODES],
    tilt: V,
    /// The derivatives of the matrix's entries: those off the diagonal, then those on it.
    totals: [Nodal<V, N, 2>; 2],
    term: Nodal<V, N, 2>,
    integral: Nodal<V, N, 2>,
    solution: [[N; MAX_NODES]; 2],
    size: V,
}

impl<'a, V: Lanes, N: Number<V>> PlainPanel<'a, V, N> {
    #[inline(always)]
    pub(crate) fn new(zero: V, nodes: &'a Nodes, goal: Goal) -> Self {
        let [mut a, mut rest, mut barrier] = [[Complex64::ZERO; MAX_NODES]; 3];
        for (i, local) in nodes.locals[..nodes.len].iter().enumerate() {
            a[i] = local.density * nodes.stretch[i];
            barrier[i] = if nodes.has_density { nodes.stretch[i] / local.density } else { a[i] };
            rest[i] = -nodes.z_squared[i] * local.eps * barrier[i];
        }
        Self {
            nodes,
            goal,
            a,
            rest,
            barrier,
            tilt: zero,
            totals: [Nodal::new(zero), Nodal::new(zero)],
            term: Nodal::new(zero),
            integral: Nodal::new(zero),
            solution: [[N::real(zero); MAX_NODES]; 2],
            size: zero,
        }
    }

    /// The balanced and folded `a` and `−b`, with the half phase that they amount to.
    #[inline(always)]
    fn coefficients(&mut self, order: V) -> ([[[N; 2]; 2]; MAX_HALF], V) {
        let (len, zero) = (self.nodes.len, order.splat(0.0));
        let mut b = [N::real(zero); MAX_NODES];
        let (mut largest_a, mut largest_b) = (0.0, order.splat(1e-200));
        for (i, b) in b[..len].iter_mut().enumerate() {
            *b = N::constant(zero, self.barrier[i])
                .scale_plus(order * order, N::constant(zero, self.rest[i]));
            largest_a = self.a[i].l1_norm().max(largest_a);
            largest_b = largest_b.max(b.size());
        }
        let largest_a = order.splat(largest_a);
        self.tilt = ((largest_a.exponent() - largest_b.exponent()) * order.splat(0.25)).round();
        let (up, down) = ((self.tilt + self.tilt).exp2(), (-(self.tilt + self.tilt)).exp2());
        let mut parts = [[[N::real(zero); 2]; 2]; MAX_HALF];
        for (i, parts) in parts[..len / 2].iter_mut().enumerate() {
            let (right, left) = (len / 2 + i, len / 2 - 1 - i);
            let (a_right, a_left) =
                (N::constant(zero, self.a[right]), N::constant(zero, self.a[left]));
            *parts = [
                folded(a_right.scale(down), a_left.scale(down)),
                folded(b[right].scale(up), b[left].scale(up)),
            ];
        }
        (parts, (largest_a * largest_b).sqrt())
    }
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for PlainPanel<'_, V, N> {
    #[inline(always)]
    fn cross(&mut self, orders: Orders<V>) -> Option<Crossing<V, N>> {
        let (rule, half, zero) =
            (self.nodes.rule, (self.nodes.len / 2).min(MAX_HALF), orders.order.splat(0.0));
        let (coefficients, phases) = self.coefficients(orders.order);
        let strength = phases.largest();
        if strength.is_nan() || strength > 1.5 * STRONGEST {
            return None;
        }
        let allowed = self.goal.reachable(strength);
        for (i, parts) in coefficients[..half].iter().enumerate() {
            for (w, &part) in parts.iter().enumerate() {
                self.term.set(i, w, part);
                self.totals[0].set(i, w, part);
                self.totals[1].set(i, w, [N::real(zero); 2]);
            }
        }
        // The Neumann series: term j is at most strength^j/j!, and alternates on and off the diagonal.
        let (mut terms, mut next) = (1, strength * strength / 2.0);
        while next > allowed / 2.0 || terms < 2 {
            self.term.map(&rule.integral, &mut self.integral);
            let total = &mut self.totals[terms % 2];
            for (i, parts) in coefficients[..half].iter().enumerate() {
                for (w, &part) in parts.iter().enumerate() {
                    let term = times(part, self.integral.get(i, 1 - w));
                    self.term.set(i, w, term);
                    total.add(i, w, term);
                }
            }
            terms += 1;
            next *= strength / (terms + 1) as f64;
        }
        let tail = self.totals[0].tail(&rule.tail).max(self.totals[1].tail(&rule.tail));
        let truncation = tail * zero.splat(self.goal.tail_gain(self.nodes.len, strength));
        // Where the solutions grow, so does the rounding in their tails.
        let growth = self.totals[0].get(half - 1, 0)[0].size().largest();
        if !(truncation.largest() <= 4.0 * allowed.max(f64::EPSILON / 16.0 * growth)) {
            return None;
        }
        let [upper, lower] = self.totals[0].reduce(&rule.integral_to_end);
        let [first, last] = self.totals[1].reduce(&rule.integral_to_end);
        let (upper, lower, first, last) =
            (to_edges(upper), to_edges(lower), to_edges(first), to_edges(last));
        let one = N::real(zero.splat(1.0));
        let edges = [
            Scattering::new([[one + first[0], lower[0]], [upper[0], one + last[0]]], self.tilt),
            Scattering::new([[one + first[1], lower[1]], [upper[1], one + last[1]]], self.tilt),
        ];
        let cancellation = phases.mul_add(phases * zero.splat(0.25), zero.splat(1.0));
        let noise = phases * cancellation * zero.splat(0.25 * f64::EPSILON);
        Some(Crossing { edges, noise, truncation: truncation + zero.splat(next) })
    }

    #[inline(always)]
    fn focus(&mut self, own: &Amplitudes<V, N>, _: Orders<V>, _: bool) {
        let (len, own) = (self.nodes.len, own.retilted(self.tilt));
        let middle = own.columns[0];
        for i in 0..len / 2 {
            for w in 0..2 {
                let (off, on) = (self.totals[0].get(i, w), self.totals[1].get(i, w));
                let (other, same) = (middle[1 - w], middle[w]);
                self.term.set(
                    i,
                    w,
                    [
                        off[0].times_plus(other, on[0] * same),
                        off[1].times_plus(other, on[1] * same),
                    ],
                );
            }
        }
        self.term.map(&self.nodes.rule.integral, &mut self.integral);
        for (w, values) in self.solution.iter_mut().enumerate() {
            self.integral.unfold(w, &mut values[..len]);
            for value in &mut values[..len] {
                *value = *value + middle[w];
            }
        }
        self.size = own.size;
    }

    #[inline(always)]
    fn sample(&self, weights: &Weights, slopes: bool) -> Sample<V, N> {
        let u = interpolate(&self.solution[0], self.nodes.len, weights);
        let v = if slopes { interpolate(&self.solution[1], self.nodes.len, weights) } else { u };
        Sample::of(&Amplitudes { size: self.size, ..Amplitudes::new([[u, v]], self.tilt) })
    }
}
