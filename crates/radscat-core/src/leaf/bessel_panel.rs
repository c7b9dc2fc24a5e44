//! The paper's integral equation on one panel, in Volterra form.
//!
//! Write `w = A J + B G` in the exterior's waves, and let `δa` and `δb` be the excess of the
//! equation's `a` and `b` over the exterior's. With `W` the Wronskian and `J̃`, `G̃` the waves' `y`,
//!
//! ```text
//! d  (A)   ( p   q) (A)        p = (δb J G + δa J̃ G̃)/W
//! —— ( ) = (      ) ( )        q = (δb G G + δa G̃ G̃)/W
//! dx (B)   (−t  −p) (B)        t = (δb J J + δa J̃ J̃)/W
//! ```
//!
//! Every entry is proportional to the contrast, so a weak medium keeps its relative accuracy.

use super::crossing::{Crossing, ErrorBudget, Leaf, Orders, SamplePoint};
use super::nodal::{Nodal, folded, interpolate, times, to_edges};
use super::nodes::Nodes;
use crate::basis::{Basis, BesselRow};
use crate::samples::Sample;
use crate::transfer::{Amplitudes, Transfer};
use crate::tuning::BESSEL_NOISE;
use num_complex::Complex64;
use radscat_cheb::{MAX_HALF, MAX_NODES};
use radscat_simd::{Lanes, Number};

/// The most terms of the Neumann series. The planner's strongest kernel needs about 25.
const MOST_TERMS: usize = 40;
/// The share of the kernel's rounding that shows in its tail, and that no shorter panel removes.
const ROUNDING_IN_TAIL: f64 = 1.0 / 16.0;
/// How far a panel may miss its budget. The planner aims at it with a model, not a bound.
const OVERDRAFT: f64 = 4.0;
/// A floor for the kernel's integral where it divides, since vacuum has none.
const LEAST_STRENGTH: f64 = 1e-300;

pub(crate) struct BesselPanel<'a, V, N> {
    nodes: &'a Nodes,
    rows: &'a [BesselRow<'a>],
    budget: ErrorBudget,
    /// The relative error of `rows`.
    accuracy: f64,
    /// `δa/W`.
    a: [Complex64; MAX_NODES],
    /// `δb/W` is `of_index + (ν² − s²)·of_order`.
    of_index: [Complex64; MAX_NODES],
    of_order: [Complex64; MAX_NODES],
    /// That of J and G in the middle, which serves the whole panel.
    balance: V,
    /// The folded `p`, `q` and `−t`.
    kernel: [[[N; 2]; 3]; MAX_HALF],
    /// The derivative of the matrix from the middle, by columns: all terms so far, and the last.
    total: Nodal<V, N, 4>,
    term: Nodal<V, N, 4>,
    integral: Nodal<V, N, 4>,
    /// What a term that is integrated by parts adds at the inner and the outer edge.
    boundary: [[N; 2]; 4],
    /// `w` and `y` of the selected solution at the nodes, times `2^exponent`.
    solution: [[N; MAX_NODES]; 2],
    exponent: V,
}

/// The integral of the kernel's size over half a panel.
#[derive(Clone, Copy)]
struct Strength<V> {
    /// With the middle's balance, as it is stored.
    stored: V,
    /// As it would be if J and G were balanced at every node, which is how a solution feels it.
    felt: V,
}

impl<V: Lanes> Strength<V> {
    /// The share of a stored entry's error that a solution feels.
    #[inline(always)]
    fn felt_share(self) -> V {
        self.felt / self.stored.max(self.stored.splat(LEAST_STRENGTH))
    }
}

impl<'a, V: Lanes, N: Number<V>> BesselPanel<'a, V, N> {
    /// `rows` holds the exterior's `basis` at the nodes, with the relative error `accuracy`.
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        nodes: &'a Nodes,
        basis: &Basis,
        rows: &'a [BesselRow<'a>],
        accuracy: f64,
        budget: ErrorBudget,
    ) -> Self {
        let [mut a, mut of_index, mut of_order] = [[Complex64::ZERO; MAX_NODES]; 3];
        let inverse_wronskian = basis.wronskian().inv();
        for (i, local) in nodes.locals[..nodes.len].iter().enumerate() {
            let scale = inverse_wronskian * nodes.h_over_r[i];
            of_index[i] = nodes.z_squared[i] * local.compressibility_excess() * scale;
            if nodes.has_density {
                a[i] = local.density_excess * scale;
                of_order[i] = a[i] / local.density;
            }
        }
        Self {
            nodes,
            rows,
            budget,
            accuracy,
            a,
            of_index,
            of_order,
            balance: zero,
            kernel: [[[N::real(zero); 2]; 3]; MAX_HALF],
            total: Nodal::new(zero),
            term: Nodal::new(zero),
            integral: Nodal::new(zero),
            boundary: [[N::real(zero); 2]; 4],
            solution: [[N::real(zero); MAX_NODES]; 2],
            exponent: zero,
        }
    }

    /// The number of nodes on each side of the middle. The bound lets the compiler drop checks.
    #[inline(always)]
    fn half(&self) -> usize {
        (self.nodes.len / 2).min(MAX_HALF)
    }

    /// `p`, `q` and `−t` at one node.
    #[inline(always)]
    fn entries(&self, node: usize, Orders { at, order, is_active }: Orders<V>) -> [N; 3] {
        let [j, g] = self.rows[node].values::<V, N>(at, self.balance);
        let (j, g) = (masked(j, is_active), masked(g, is_active));
        let mut b = N::constant(order, self.of_index[node]);
        if !self.nodes.has_density {
            let (bj, bg) = (b * j, b * g);
            return [bj * g, bg * g, -(bj * j)];
        }
        let barrier = order.mul_add(order, order.splat(-self.nodes.shift * self.nodes.shift));
        b = N::constant(order, self.of_order[node]).scale_plus(barrier, b);
        let a = N::constant(order, self.a[node]);
        let [dj, dg] = self.rows[node].slopes(at, self.balance, order, [j, g]);
        let (dj, dg) = (masked(dj, is_active), masked(dg, is_active));
        let (bj, bg) = (b * j, b * g);
        let (aj, ag) = (a * dj, a * dg);
        [bj.times_plus(g, aj * dg), bg.times_plus(g, ag * dg), -bj.times_plus(j, aj * dj)]
    }

    /// Sets the kernel, which is also the first term of the series.
    #[inline(always)]
    fn first_term(&mut self, orders: Orders<V>) -> Strength<V> {
        let zero = orders.order.splat(0.0);
        let half = self.half();
        self.balance = self.rows[half].balance::<V, N>(orders.at, orders.order);
        let [mut off_diagonal, mut diagonal, mut geometric_mean] = [zero; 3];
        for i in 0..half {
            let right = self.entries(half + i, orders);
            let left = self.entries(half - 1 - i, orders);
            let p = folded(right[0], left[0]);
            let q = folded(right[1], left[1]);
            let minus_t = folded(right[2], left[2]);
            self.kernel[i] = [p, q, minus_t];
            for (entry, parts) in [p, minus_t, q, [-p[0], -p[1]]].into_iter().enumerate() {
                self.total.set(i, entry, parts);
            }
            let weight = zero.splat(0.5 * self.nodes.rule.weights()[half + i]);
            off_diagonal = (q[0].size() + minus_t[0].size()).mul_add(weight, off_diagonal);
            diagonal = (right[0].size() + left[0].size()).mul_add(weight, diagonal);
            if self.nodes.has_density {
                let [right, left] =
                    [right[1].size() * right[2].size(), left[1].size() * left[2].size()];
                geometric_mean = (right.sqrt() + left.sqrt()).mul_add(weight, geometric_mean);
            }
        }
        // For a density near −1 the two parts of q and of t cancel, and those of p add.
        let stored = off_diagonal.max(diagonal);
        // Behind a barrier √|qt| is the balanced size of each entry. It is |p| unless there is a
        // density, whose two parts cancel in p. Where waves oscillate p may pass through zero, but
        // there the balance is 0 at every node.
        let behind_barrier = stored.min(diagonal.max(geometric_mean) * zero.splat(3.0));
        Strength {
            stored,
            felt: self.balance.abs().if_less(zero.splat(0.5), stored, behind_barrier),
        }
    }

    /// Adds the next term of the Neumann series, and gives the size of the one before it.
    #[inline(always)]
    fn next_term(&mut self, is_second: bool) -> f64 {
        let half = self.half();
        // 1. Integrate the last term from the middle.
        let last = if is_second { &self.total } else { &self.term };
        last.map(&self.nodes.rule.integral, &mut self.integral);

        // 2. Multiply each column of the integral by the kernel.
        for (i, &[p, q, minus_t]) in self.kernel[..half].iter().enumerate() {
            for column in [0, 2] {
                let (a, b) = (self.integral.get(i, column), self.integral.get(i, column + 1));
                let (pa, qb) = (times(p, a), times(q, b));
                let (ta, pb) = (times(minus_t, a), times(p, b));
                let upper = [pa[0] + qb[0], pa[1] + qb[1]];
                let lower = [ta[0] - pb[0], ta[1] - pb[1]];
                for (entry, parts) in [(column, upper), (column + 1, lower)] {
                    self.term.set(i, entry, parts);
                    self.total.add(i, entry, parts);
                }
            }
        }

        // 3. Measure the integral at two nodes, since it may vanish at one.
        let mut size = self.balance.splat(0.0);
        for i in [half / 2, half - 1] {
            for entry in 0..4 {
                let [even, odd] = self.integral.get(i, entry);
                size = size.max(even.size() + odd.size());
            }
        }
        size.largest()
    }

    /// Adds the third term at the edges only, which needs no integral at the nodes. With `I` and `T`
    /// the terms and their derivatives, `∫ T₁ I₂ = I₁ I₂ − ∫ I₁ T₂`.
    #[inline(always)]
    fn third_term_by_parts(&mut self) {
        // 1. I₁ and I₂ at the two edges. So far the total is T₁ + T₂, and the last term is T₂.
        let to_end = &self.nodes.rule.integral_to_end;
        let (mut first, mut second) = (self.total.reduce(to_end), self.term.reduce(to_end));
        for (first, second) in first.iter_mut().zip(&mut second) {
            let both = to_edges(*first);
            *second = to_edges(*second);
            *first = [both[0] - second[0], both[1] - second[1]];
        }

        // 2. The boundary term I₁ I₂. The matrices are stored by columns.
        for (entry, boundary) in self.boundary.iter_mut().enumerate() {
            let (row, column) = (entry % 2, entry - entry % 2);
            for (left, right) in [(row, column), (2 + row, column + 1)] {
                for (side, sum) in boundary.iter_mut().enumerate() {
                    *sum = first[left][side].times_plus(second[right][side], *sum);
                }
            }
        }

        // 3. The integrand −I₁ T₂.
        for i in 0..self.half() {
            for entry in 0..4 {
                let (row, column) = (entry % 2, entry - entry % 2);
                let a = times(self.term.get(i, column), self.integral.get(i, row));
                let b = times(self.term.get(i, column + 1), self.integral.get(i, 2 + row));
                self.total.add(i, entry, [-(a[0] + b[0]), -(a[1] + b[1])]);
            }
        }
    }

    /// Sums the series until what is left is under `allowed`, and gives a bound on that.
    #[inline(always)]
    fn sum_series(&mut self, strength: Strength<V>, allowed: f64) -> Option<f64> {
        let felt = strength.felt.largest();
        let share = if self.budget.inside { 1.0 } else { strength.felt_share().largest() };
        let mut remainder = share * felt * strength.stored.largest() / 2.0;
        let mut size = 1.0;
        let mut added = 0;
        self.boundary = [[N::real(self.balance.splat(0.0)); 2]; 4];
        while remainder > allowed / 2.0 || (self.budget.inside && added == 0) {
            if added == MOST_TERMS {
                return None;
            }
            // One more term leaves about `felt / 2` of the remainder.
            let after_next = remainder * felt / 2.0;
            if added == 1 && !self.budget.inside && after_next <= allowed / 2.0 {
                self.third_term_by_parts();
                return Some(after_next);
            }
            let previous = std::mem::replace(&mut size, self.next_term(added == 0));
            added += 1;
            // The ratios of a Volterra series' terms fall, so the last one bounds the rest.
            let ratio = if added == 1 { felt / 2.0 } else { (size / previous).max(0.0) };
            remainder = share * size * ratio * ratio;
        }
        Some(remainder)
    }

    /// The matrices from the middle to the two edges, each with the balance of J and G there.
    #[inline(always)]
    fn edges(&self, orders: Orders<V>) -> [Transfer<V, N>; 2] {
        let zero = orders.order.splat(0.0);
        let one = N::real(zero.splat(1.0));
        let mut entries = self.total.reduce(&self.nodes.rule.integral_to_end);
        for (entry, boundary) in entries.iter_mut().zip(&self.boundary) {
            let [inner, outer] = to_edges(*entry);
            *entry = [inner + boundary[0], outer + boundary[1]];
        }
        let [first, lower, upper, last] = entries;
        let mut edges = [Transfer::new([[one; 2]; 2], self.balance); 2];
        for (side, edge) in edges.iter_mut().enumerate() {
            let row = &self.rows[side * (self.nodes.len - 1)];
            let balance = row.balance::<V, N>(orders.at, orders.order);
            // Lanes that are not active have no waves to balance.
            edge.balance_out = zero.if_less(orders.is_active, balance, self.balance);
            let up = (self.balance - edge.balance_out).exp2();
            let down = (edge.balance_out - self.balance).exp2();
            edge.columns = [
                [(one + first[side]).scale(up), lower[side].scale(down)],
                [upper[side].scale(up), (one + last[side]).scale(down)],
            ];
        }
        edges
    }
}

/// Zero in the lanes of modes that are not active, whose table entries mean nothing.
#[inline(always)]
fn masked<V: Lanes, N: Number<V>>(value: N, is_active: V) -> N {
    let zero = is_active.splat(0.0);
    N::new(zero.if_less(is_active, value.re(), zero), zero.if_less(is_active, value.im(), zero))
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for BesselPanel<'_, V, N> {
    #[inline(always)]
    fn cross(&mut self, orders: Orders<V>) -> Option<Crossing<V, N>> {
        let zero = orders.order.splat(0.0);

        // 1. Sum the Neumann series from the middle of the panel.
        let strength = self.first_term(orders);
        let strongest = strength.felt.largest();
        let allowed = self.budget.reachable(strongest);
        let remainder = self.sum_series(strength, allowed)?;

        // 2. The panel test: the Chebyshev tail of the integrand, as a solution feels it.
        let per_tail = zero.splat(self.budget.error_per_tail(self.nodes.len, strongest));
        let of_tail = self.total.tail(&self.nodes.rule.tail) * (strength.felt_share() * per_tail);
        let rounding = (self.accuracy + self.nodes.contrast_error) * ROUNDING_IN_TAIL * strongest;
        if of_tail.sum().is_nan() || of_tail.largest() > OVERDRAFT * allowed.max(rounding) {
            return None;
        }

        // 3. Integrate to the edges. Each mode has its share of the series' remainder.
        let of_series = strength.felt * zero.splat(remainder / strongest.max(LEAST_STRENGTH));
        Some(Crossing {
            edges: self.edges(orders),
            noise: strength.felt * zero.splat(BESSEL_NOISE * self.accuracy),
            truncation: of_series + of_tail,
        })
    }

    #[inline(always)]
    fn select(&mut self, own: &Amplitudes<V, N>, orders: Orders<V>, slopes: bool) {
        let len = self.nodes.len;
        let own = own.rebalanced(self.balance);
        let [a, b] = own.columns[0];
        self.exponent = own.exponent;

        // 1. The matrix from the middle to each node, less the identity.
        self.total.map(&self.nodes.rule.integral, &mut self.integral);
        let mut entries = [[a; MAX_NODES]; 4];
        for (entry, values) in entries.iter_mut().enumerate() {
            self.integral.unfold(entry, &mut values[..len]);
        }

        // 2. A and B at each node, and with them w = A J + B G and y = A J̃ + B G̃.
        for (i, row) in self.rows[..len].iter().enumerate() {
            let of_j = entries[0][i].times_plus(a, entries[2][i].times_plus(b, a));
            let of_g = entries[1][i].times_plus(a, entries[3][i].times_plus(b, b));
            let [j, g] = row.values::<V, N>(orders.at, self.balance);
            self.solution[0][i] = masked(of_j.times_plus(j, of_g * g), orders.is_active);
            if slopes {
                let [j, g] = row.slopes(orders.at, self.balance, orders.order, [j, g]);
                self.solution[1][i] = masked(of_j.times_plus(j, of_g * g), orders.is_active);
            }
        }
    }

    #[inline(always)]
    fn sample(&self, SamplePoint { weights, .. }: &SamplePoint, slopes: bool) -> Sample<V, N> {
        let w = interpolate(&self.solution[0], self.nodes.len, weights);
        let y = if slopes { interpolate(&self.solution[1], self.nodes.len, weights) } else { w };
        Sample { w, y, exponent: self.exponent }
    }
}
