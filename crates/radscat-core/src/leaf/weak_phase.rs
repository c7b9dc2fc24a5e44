//! The phase function of a weak medium, as its difference from that of free space.
//!
//! With `w = √ρ v`, `g = ρ'/ρ` and primes for `d/d ln r`, the radial equation is `v'' = Qv`, where
//!
//! ```text
//! Q = ν² − z² + δQ,      δQ = −z²q − sg + g²/4 − g'/2.
//! ```
//!
//! Its waves are `P^(−1/4) exp(±∫√P)`, with `E = P'/4P` and `P = Q − E² + E'`. Let `P₀` and `E₀` be
//! those of free space. The differences obey
//!
//! ```text
//! δE = (δP' − 4E₀ δP)/4P                    (1)
//! δP = δQ − δE (2E₀ + δE) + δE'             (2)
//! ```
//!
//! So each solution is one of free space, shifted in phase and scaled. The large phase itself comes
//! from J and G at the edges, and every other term is proportional to the contrast.

use super::crossing::ErrorBudget;
use super::nodal::{Calculus, Values};
use super::nodes::Nodes;
use super::phase::{LEFT_AFTER_STEP, MIDDLE, MOST_ITERATIONS, OVERDRAFT, TAIL_AT_EDGES};
use crate::equation::Equation;
use crate::resolve::Piece;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Number, right_sqrt};

/// The largest shift of phase across a leaf. Taylor's series of its sine then cancels by no digit,
/// and reaches rounding in this many terms.
const LARGEST_SHIFT: f64 = 2.0;
const TAYLOR_TERMS: usize = 12;

/// The medium on the leaf, which is the same for all modes.
pub(crate) struct Contrast {
    /// `δQ`.
    at_nodes: Values<Complex64>,
    edges: [EdgeContrast; 2],
    /// The largest of `at_nodes`.
    largest: f64,
}

#[derive(Clone, Copy)]
struct EdgeContrast {
    z_squared: Complex64,
    density_excess: Complex64,
    /// `g`.
    density_rate: Complex64,
}

impl Contrast {
    pub(crate) fn new(equation: &Equation, piece: &Piece, span: [f64; 2], nodes: &Nodes) -> Self {
        let slope = piece.density.series.derivative();
        let curvature = slope.derivative();
        // g and g' at a radius where the density has this value.
        let rates = |r: f64, density: Complex64| {
            let x = piece.coordinate(r, 0.0);
            let per_log = r / (0.5 * piece.width());
            let [slope, curvature] = [&slope, &curvature].map(|series| match equation.conjugated {
                true => series.at(x).conj(),
                false => series.at(x),
            });
            let g = slope * per_log / density;
            [g, g - g * g + curvature * (per_log * per_log) / density]
        };
        let at_node = |i: usize| {
            let of_index = -nodes.z_squared[i] * nodes.locals[i].q;
            if !nodes.has_density {
                return of_index;
            }
            let r = span[0] + (span[1] - span[0]) * nodes.rule.fractions()[i];
            let [g, g_rate] = rates(r, nodes.locals[i].density);
            of_index + g * (0.25 * g - nodes.shift) - 0.5 * g_rate
        };
        let at_edge = |r: f64| {
            let local = equation.local(piece, r);
            EdgeContrast {
                z_squared: (equation.k * r) * (equation.k * r),
                density_excess: local.density_excess,
                density_rate: rates(r, local.density)[0],
            }
        };
        let at_nodes: Values<Complex64> = std::array::from_fn(at_node);
        let largest = at_nodes.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        Self { at_nodes, edges: span.map(at_edge), largest }
    }
}

/// The sizes that set a leaf's errors, for one vector of modes.
pub(super) struct Scales<V, N> {
    /// `ν² − z²` in the middle.
    pub(super) barrier: N,
    half_phase: V,
    /// The shift for each unit of `δP`.
    per_p: V,
    /// A bound on the shift and on the change of amplitude.
    pub(super) strength: V,
}

/// What the medium adds to the free solutions, for one vector of modes.
pub(super) struct Perturbation<V, N> {
    /// At each edge: the four entries of [`WeakPhase::change`], and then `E₀`.
    pub(super) edges: [[N; 5]; 2],
    pub(super) truncation: V,
}

pub(crate) struct WeakPhase<'a, V, N> {
    pub(super) nodes: &'a Nodes,
    contrast: &'a Contrast,
    pub(super) budget: ErrorBudget,
    calculus: Calculus<V, N>,
    /// `δQ'`.
    contrast_slope: Values<N>,
    /// `P₀ − ν² + z²` and its slope.
    free_correction: Values<N>,
    free_slope: Values<N>,
    /// `δP − δQ`.
    correction: Values<N>,
    /// `δE`.
    e: Values<N>,
}

/// One edge's `τ₀ = √±P₀`, `E₀`, `δP` and `δE`.
#[derive(Clone, Copy)]
struct EdgeWaves<N> {
    free_rate: N,
    free_e: N,
    p: N,
    e: N,
}

impl<'a, V: Lanes, N: Number<V>> WeakPhase<'a, V, N> {
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        nodes: &'a Nodes,
        contrast: &'a Contrast,
        budget: ErrorBudget,
    ) -> Self {
        let empty = [N::real(zero); MAX_NODES];
        let mut leaf = Self {
            nodes,
            contrast,
            budget,
            calculus: Calculus::new(zero),
            contrast_slope: empty,
            free_correction: empty,
            free_slope: empty,
            correction: empty,
            e: empty,
        };
        let mut at_nodes = empty;
        for (value, &contrast) in at_nodes.iter_mut().zip(&contrast.at_nodes) {
            *value = N::constant(zero, contrast);
        }
        leaf.contrast_slope = leaf.slope(&at_nodes);
        leaf
    }

    #[inline(always)]
    pub(super) fn scales(&self, order: V) -> Scales<V, N> {
        let barrier = N::real(order * order) - N::constant(order, self.nodes.z_squared[MIDDLE]);
        let half_phase = barrier.size().sqrt() * order.splat(self.nodes.h_over_r[MIDDLE]);
        let per_p = half_phase * order.splat(0.5) / barrier.size();
        let [inner, outer] = self.contrast.edges.map(|edge| edge.density_excess.l1_norm());
        let of_index = order.splat(2.0 * self.contrast.largest);
        let strength = per_p.mul_add(of_index, order.splat(inner + outer));
        Scales { barrier, half_phase, per_p, strength }
    }

    /// Solves for these orders, or gives `None` if the interval is too long for them.
    #[inline(always)]
    pub(super) fn solve(&mut self, order: V) -> Option<Perturbation<V, N>> {
        let zero = order.splat(0.0);
        let one = zero.splat(1.0);
        let Scales { barrier, half_phase, per_p, strength } = self.scales(order);
        let sign = barrier.re().if_less(zero, -one, one);
        let allowed = self.budget.reachable(strength.largest());

        // 1. Solve for the differences. An error of P₀ reaches the edges too, and is largest there.
        let of_iteration = self.iterate(order, [per_p, strength / barrier.size()], allowed)?;

        // 2. The shift, and the leaf's test: the Chebyshev tail of its integrand.
        let [mut p, mut integrand] = [[barrier; MAX_NODES]; 2];
        let mut shift = N::real(zero);
        for (i, &weight) in self.nodes.rule.weights().iter().enumerate().take(MAX_NODES) {
            let free;
            [free, p[i]] = self.squares(i, order);
            let rates = right_sqrt(free.scale(sign)) + right_sqrt((free + p[i]).scale(sign));
            integrand[i] =
                (p[i] * rates.inverse()).scale(sign * zero.splat(self.nodes.h_over_r[i]));
            shift = integrand[i].scale_plus(zero.splat(weight), shift);
        }
        let per_tail = zero.splat(TAIL_AT_EDGES) + zero.splat(0.5) / half_phase;
        let of_tail = self.calculus.tail(&integrand) * per_tail;
        let rounding = self.nodes.contrast_error * (strength * per_tail).largest();
        let is_small = shift.size().sum().is_finite() && shift.size().largest() <= LARGEST_SHIFT;
        if !(is_small && of_tail.largest() <= OVERDRAFT * allowed.max(rounding)) {
            return None;
        }

        // 3. The edges, with the shift counted from the inner one.
        let waves = self.edge_waves(order, sign, &p);
        let turns = [[N::real(zero); 2], fall_and_sine(shift, sign)];
        let mut edges = [[barrier; 5]; 2];
        for (side, edge) in edges.iter_mut().enumerate() {
            let [[a, b], [c, d]] = self.change(side, &waves[side], sign, turns[side]);
            *edge = [a, b, c, d, waves[side].free_e];
        }
        Some(Perturbation { edges, truncation: of_tail + of_iteration })
    }

    /// The derivative in `ln r`.
    #[inline(always)]
    fn slope(&mut self, values: &Values<N>) -> Values<N> {
        let mut slopes = self.calculus.derivative(values);
        for (slope, h_over_r) in slopes.iter_mut().zip(&self.nodes.h_over_r) {
            *slope = slope.scale(slope.re().splat(h_over_r.recip()));
        }
        slopes
    }

    /// `P₀` and `δP` at one node.
    #[inline(always)]
    fn squares(&self, node: usize, order: V) -> [N; 2] {
        let barrier = N::real(order * order) - N::constant(order, self.nodes.z_squared[node]);
        let contrast = N::constant(order, self.contrast.at_nodes[node]);
        [barrier + self.free_correction[node], contrast + self.correction[node]]
    }

    /// Finds the corrections, and gives the error of the shift that is left.
    ///
    /// `per_p` turns a change of `δP` into one of the shift, and `per_free` a change of `P₀`.
    #[inline(always)]
    fn iterate(&mut self, order: V, [per_p, per_free]: [V; 2], allowed: f64) -> Option<V> {
        let zero = order.splat(0.0);
        let quarter = zero.splat(0.25);
        let empty = [N::real(zero); MAX_NODES];
        [self.free_correction, self.free_slope, self.correction] = [empty; 3];
        let mut correction_slope = empty;
        for _ in 0..MOST_ITERATIONS {
            // E₀, and equation (1).
            let mut free_e = empty;
            for i in 0..MAX_NODES {
                let [free, p] = self.squares(i, order);
                let inverse_product = (free * (free + p)).inverse().scale(quarter);
                let free_slope =
                    self.free_slope[i] - N::constant(zero, 2.0 * self.nodes.z_squared[i]);
                let slope = self.contrast_slope[i] + correction_slope[i];
                free_e[i] = free_slope * (free + p) * inverse_product;
                self.e[i] = slope.times_plus(free, -(free_slope * p)) * inverse_product;
            }

            // P₀, equation (2), and the integrals of their changes.
            let e = self.e;
            let free_e_slope = self.slope(&free_e);
            let e_slope = self.slope(&e);
            let [mut free_change, mut change] = [zero; 2];
            for (i, &weight) in self.nodes.rule.weights().iter().enumerate().take(MAX_NODES) {
                let free = free_e_slope[i] - free_e[i] * free_e[i];
                let next = e_slope[i] - e[i] * (free_e[i] + free_e[i] + e[i]);
                let weight = zero.splat(weight);
                free_change = (free - self.free_correction[i]).size().mul_add(weight, free_change);
                change = (next - self.correction[i]).size().mul_add(weight, change);
                self.free_correction[i] = free;
                self.correction[i] = next;
            }
            self.free_slope = self.slope(&{ self.free_correction });
            let left = change.mul_add(per_p, free_change * per_free) * zero.splat(LEFT_AFTER_STEP);
            if left.sum() <= allowed {
                return Some(left);
            }
            correction_slope = self.slope(&{ self.correction });
        }
        None
    }

    /// `sign` is that of `P₀`. What is known in closed form is not extrapolated.
    #[inline(always)]
    fn edge_waves(&mut self, order: V, sign: V, p: &Values<N>) -> [EdgeWaves<N>; 2] {
        let corrections = self.calculus.at_edges(&self.free_correction);
        let slopes = self.calculus.at_edges(&self.free_slope);
        let p = self.calculus.at_edges(p);
        let e = self.calculus.at_edges(&self.e);
        let mut edges = [EdgeWaves { free_rate: p[0], free_e: p[0], p: p[0], e: e[0] }; 2];
        for (side, edge) in edges.iter_mut().enumerate() {
            let z_squared = N::constant(order, self.contrast.edges[side].z_squared);
            let free = N::real(order * order) - z_squared + corrections[side];
            let slope = slopes[side] - (z_squared + z_squared);
            let free_e = slope * free.inverse().scale(order.splat(0.25));
            *edge = EdgeWaves {
                free_rate: right_sqrt(free.scale(sign)),
                free_e,
                p: p[side],
                e: e[side],
            };
        }
        edges
    }

    /// What the medium adds to a free solution `(f, f' + E₀f)` at one edge, as a matrix by rows.
    /// `cos − 1` and `sin` are those of the shift, or the hyperbolic ones if `sign` is 1.
    #[inline(always)]
    fn change(
        &self,
        side: usize,
        waves: &EdgeWaves<N>,
        sign: V,
        [fall, sin]: [N; 2],
    ) -> [[N; 2]; 2] {
        let EdgeContrast { density_excess, density_rate, .. } = self.contrast.edges[side];
        let &EdgeWaves { free_rate, free_e, p, e } = waves;
        let one = N::real(sign.splat(1.0));
        let excess = N::constant(sign, density_excess);

        // 1. The wave's amplitude grows by λ = √(ρτ₀/τ).
        let rate = right_sqrt(p.scale_plus(sign, free_rate * free_rate));
        let rate_excess = p.scale(sign) * (rate + free_rate).inverse();
        let square_excess = excess.times_plus(free_rate, -rate_excess) * rate.inverse();
        let lambda = right_sqrt(one + square_excess);
        let growth = square_excess * (one + lambda).inverse();
        let inverse_lambda = lambda.inverse();

        // 2. Its slope also gains this share of its value.
        let of_density = excess * (free_e + N::real(sign.splat(self.nodes.shift)));
        let shear = (of_density + N::constant(sign, 0.5 * density_rate) - e)
            * lambda
            * N::constant(sign, (1.0 + density_excess).inv());

        // 3. Both act after the shift.
        let cos = one + fall;
        let sin_over_rate = sin * free_rate.inverse();
        [
            [growth.times_plus(cos, fall), lambda * sin_over_rate],
            [
                shear.times_plus(cos, (sin * free_rate * inverse_lambda).scale(sign)),
                shear.times_plus(sin_over_rate, fall - growth * inverse_lambda * cos),
            ],
        ]
    }
}

/// `cos θ − 1` and `sin θ`, or the hyperbolic ones if `sign` is 1.
#[inline(always)]
fn fall_and_sine<V: Lanes, N: Number<V>>(theta: N, sign: V) -> [N; 2] {
    let square = (theta * theta).scale(sign);
    let one = N::real(sign.splat(1.0));
    let [mut fall, mut sin] = [one; 2];
    // Most shifts are small, and need few terms.
    let terms = if square.size().largest() < 1e-2 { TAYLOR_TERMS / 2 } else { TAYLOR_TERMS };
    for term in (1..terms).rev() {
        let n = 2.0 * term as f64;
        fall = square.scale(sign.splat(1.0 / ((n + 1.0) * (n + 2.0)))).times_plus(fall, one);
        sin = square.scale(sign.splat(1.0 / (n * (n + 1.0)))).times_plus(sin, one);
    }
    [(fall * square).scale(sign.splat(0.5)), sin * theta]
}
