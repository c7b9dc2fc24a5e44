//! The paper's integral equation on one panel, in Volterra form.
//!
//! With `u = A J + B G` in the exterior's waves, `(A, B)' = [[p, q], [s, −p]] (A, B)`, where every
//! entry is proportional to the contrast. A weak medium therefore keeps its relative accuracy.

use super::nodal::{Nodal, folded, interpolate, times, to_edges};
use super::{Crossing, Goal, Leaf, Nodes, Orders, Probe, Sample};
use crate::basis::{Basis, Waves};
use crate::scattering::{Amplitudes, Scattering};
use num_complex::Complex64;
use radscat_cheb::{MAX_HALF, MAX_NODES};
use radscat_simd::{Lanes, Number};

const MOST_SWEEPS: usize = 40;

pub(crate) struct BesselPanel<'a, V, N> {
    nodes: &'a Nodes,
    waves: &'a [Waves<'a>],
    goal: Goal,
    accuracy: f64,
    /// The excess of `a` over the exterior's, and that of `b` as `rest + m²·barrier`, each over
    /// the Wronskian.
    a: [Complex64; MAX_NODES],
    rest: [Complex64; MAX_NODES],
    barrier: [Complex64; MAX_NODES],
    tilt: V,
    /// The folded `p`, `q` and `s`.
    kernel: [[[N; 2]; 3]; MAX_HALF],
    /// The derivative of the matrix, by columns.
    total: Nodal<V, N, 4>,
    term: Nodal<V, N, 4>,
    integral: Nodal<V, N, 4>,
    solution: [[N; MAX_NODES]; 2],
    size: V,
}

impl<'a, V: Lanes, N: Number<V>> BesselPanel<'a, V, N> {
    /// `waves` holds the exterior's `basis` at the nodes, with the relative error `accuracy`.
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        nodes: &'a Nodes,
        basis: &Basis,
        waves: &'a [Waves<'a>],
        accuracy: f64,
        goal: Goal,
    ) -> Self {
        let [mut a, mut rest, mut barrier] = [[Complex64::ZERO; MAX_NODES]; 3];
        let inverse_wronskian = basis.wronskian().inv();
        for (i, local) in nodes.locals[..nodes.len].iter().enumerate() {
            let scale = inverse_wronskian * nodes.stretch[i];
            rest[i] = nodes.z_squared[i] * local.stiffness_excess() * scale;
            if nodes.has_density {
                a[i] = local.density_excess * scale;
                barrier[i] = a[i] / local.density;
            }
        }
        Self {
            nodes,
            waves,
            goal,
            accuracy,
            a,
            rest,
            barrier,
            tilt: zero,
            kernel: [[[N::real(zero); 2]; 3]; MAX_HALF],
            total: Nodal::new(zero),
            term: Nodal::new(zero),
            integral: Nodal::new(zero),
            solution: [[N::real(zero); MAX_NODES]; 2],
            size: zero,
        }
    }

    /// `p`, `q` and `s` at one node.
    #[inline(always)]
    fn entries(&self, node: usize, Orders { at, order, live }: Orders<V>) -> [N; 3] {
        let [j, g] = self.waves[node].values::<V, N>(at, self.tilt);
        let (j, g) = (masked(j, live), masked(g, live));
        let mut b = N::constant(order, self.rest[node]);
        if !self.nodes.has_density {
            let (bj, bg) = (b * j, b * g);
            return [bj * g, bg * g, -(bj * j)];
        }
        b = N::constant(order, self.barrier[node]).scale_plus(order * order, b);
        let [dj, dg] = self.waves[node].slopes(at, self.tilt, order, [j, g]);
        let (dj, dg, a) = (masked(dj, live), masked(dg, live), N::constant(order, self.a[node]));
        let (bj, bg, aj, ag) = (b * j, b * g, a * dj, a * dg);
        [bj.times_plus(g, aj * dg), bg.times_plus(g, ag * dg), -bj.times_plus(j, aj * dj)]
    }

    /// Sets the kernel as the first term of the series, and gives the size of its integral: as it is
    /// stored, and as it would be if J and G were balanced at every node.
    #[inline(always)]
    fn start(&mut self, orders: Orders<V>) -> [V; 2] {
        let half = (self.nodes.len / 2).min(MAX_HALF);
        self.tilt = self.waves[half].balance::<V, N>(orders.at, orders.order);
        let [mut stored, mut balanced] = [orders.order.splat(0.0); 2];
        for i in 0..half {
            let (right, left) =
                (self.entries(half + i, orders), self.entries(half - 1 - i, orders));
            let (p, q, s) =
                (folded(right[0], left[0]), folded(right[1], left[1]), folded(right[2], left[2]));
            self.kernel[i] = [p, q, s];
            for (w, part) in [p, s, q, [-p[0], -p[1]]].into_iter().enumerate() {
                self.total.set(i, w, part);
            }
            let weight = self.tilt.splat(0.5 * self.nodes.rule.weights()[half + i]);
            stored = (q[0].size() + s[0].size()).mul_add(weight, stored);
            balanced = (right[0].size() + left[0].size()).mul_add(weight, balanced);
        }
        // Behind a barrier `p` shows the balanced size; elsewhere it may pass through zero.
        [
            stored,
            self.tilt.abs().if_less(
                self.tilt.splat(0.5),
                stored,
                stored.min(balanced + balanced + balanced),
            ),
        ]
    }

    /// Adds the next term of the Neumann series, and gives the size of the one before it.
    #[inline(always)]
    fn sweep(&mut self, is_first: bool) -> f64 {
        let half = (self.nodes.len / 2).min(MAX_HALF);
        let last = if is_first { &self.total } else { &self.term };
        last.map(&self.nodes.rule.integral, &mut self.integral);
        for (i, &[p, q, s]) in self.kernel[..half].iter().enumerate() {
            for column in [0, 2] {
                let (a, b) = (self.integral.get(i, column), self.integral.get(i, column + 1));
                let (pa, qb, sa, pb) = (times(p, a), times(q, b), times(s, a), times(p, b));
                for (w, term) in [
                    (column, [pa[0] + qb[0], pa[1] + qb[1]]),
                    (column + 1, [sa[0] - pb[0], sa[1] - pb[1]]),
                ] {
                    self.term.set(i, w, term);
                    self.total.add(i, w, term);
                }
            }
        }
        let mut size = self.tilt.splat(0.0);
        for i in [half / 2, half - 1] {
            for w in 0..4 {
                let [even, odd] = self.integral.get(i, w);
                size = size.max(even.size() + odd.size());
            }
        }
        size.largest()
    }
}

/// Zero in the lanes of modes that are not alive, whose table entries mean nothing.
#[inline(always)]
fn masked<V: Lanes, N: Number<V>>(value: N, live: V) -> N {
    let zero = live.splat(0.0);
    N::new(zero.if_less(live, value.re(), zero), zero.if_less(live, value.im(), zero))
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for BesselPanel<'_, V, N> {
    #[inline(always)]
    fn cross(&mut self, orders: Orders<V>) -> Option<Crossing<V, N>> {
        let (rule, zero) = (self.nodes.rule, orders.order.splat(0.0));
        let [stored, strengths] = self.start(orders);
        let strength = strengths.largest();
        let allowed = self.goal.reachable(strength);
        // Ratios of successive terms fall, so the last one bounds the rest.
        let (mut sweeps, mut size, mut rest) = (0, 1.0, strength * stored.largest() / 2.0);
        while rest > allowed / 2.0 || (self.goal.inside && sweeps == 0) {
            if sweeps == MOST_SWEEPS {
                return None;
            }
            let previous = std::mem::replace(&mut size, self.sweep(sweeps == 0));
            sweeps += 1;
            let ratio = if sweeps == 1 { strength / 2.0 } else { (size / previous).max(0.0) };
            rest = size * ratio * ratio;
        }
        let gain = strengths / stored.max(zero.splat(1e-300))
            * zero.splat(self.goal.tail_gain(self.nodes.len, strength));
        let truncation = self.total.tail(&rule.tail) * gain;
        let rounding = (self.accuracy + self.nodes.contrast_error) / 16.0 * strength;
        if truncation.sum().is_nan() || truncation.largest() > 4.0 * allowed.max(rounding) {
            return None;
        }
        let [first, lower, upper, last] = self.total.reduce(&rule.integral_to_end);
        let (upper, lower, first, last) =
            (to_edges(upper), to_edges(lower), to_edges(first), to_edges(last));
        let (one, mut edges) =
            (N::real(zero.splat(1.0)), [Scattering::new([[first[0]; 2]; 2], self.tilt); 2]);
        for (side, edge) in edges.iter_mut().enumerate() {
            edge.tilt_out =
                self.waves[side * (self.nodes.len - 1)].balance::<V, N>(orders.at, orders.order);
            // Lanes that are not alive have no waves to balance.
            edge.tilt_out = zero.if_less(orders.live, edge.tilt_out, self.tilt);
            let (up, down) =
                ((self.tilt - edge.tilt_out).exp2(), (edge.tilt_out - self.tilt).exp2());
            edge.columns = [
                [(one + first[side]).scale(up), lower[side].scale(down)],
                [upper[side].scale(up), (one + last[side]).scale(down)],
            ];
        }
        let noise = strengths * zero.splat(0.5 * self.accuracy);
        Some(Crossing {
            edges,
            noise,
            truncation: strengths.mul_add(zero.splat(rest / strength.max(1e-300)), truncation),
        })
    }

    #[inline(always)]
    fn focus(&mut self, own: &Amplitudes<V, N>, orders: Orders<V>, slopes: bool) {
        let (len, own) = (self.nodes.len, own.retilted(self.tilt));
        let [a, b] = own.columns[0];
        self.total.map(&self.nodes.rule.integral, &mut self.integral);
        let mut entries = [[a; MAX_NODES]; 4];
        for (w, values) in entries.iter_mut().enumerate() {
            self.integral.unfold(w, &mut values[..len]);
        }
        for (i, waves) in self.waves[..len].iter().enumerate() {
            let of_j = entries[0][i].times_plus(a, entries[2][i].times_plus(b, a));
            let of_g = entries[1][i].times_plus(a, entries[3][i].times_plus(b, b));
            let [j, g] = waves.values::<V, N>(orders.at, self.tilt);
            self.solution[0][i] = masked(of_j.times_plus(j, of_g * g), orders.live);
            if slopes {
                let [j, g] = waves.slopes(orders.at, self.tilt, orders.order, [j, g]);
                self.solution[1][i] = masked(of_j.times_plus(j, of_g * g), orders.live);
            }
        }
        self.size = own.size;
    }

    #[inline(always)]
    fn sample(&self, Probe { weights, .. }: &Probe, slopes: bool) -> Sample<V, N> {
        let u = interpolate(&self.solution[0], self.nodes.len, weights);
        let v = if slopes { interpolate(&self.solution[1], self.nodes.len, weights) } else { u };
        Sample { u, v, exponent: self.size }
    }
}
