//! The phase-function leaf: one panel for any number of wavelengths, away from turning points.
//!
//! With `s` the shift, `y/w = ±σ − e − s/ρ` solves the Riccati equation if `p = σ²` and `e` obey
//!
//! ```text
//! e = p'/(4ap)                                       (1)
//! p = (ν² − (knr)²)/ρ² + (s/ρ)'/a − e² + e'/a        (2)
//! ```
//!
//! Iterating these from the WKB guess `e = 0` finds the slowly varying solution, and then
//!
//! ```text
//! w = σ^(−1/2) exp(±∫ aσ)                            (3)
//! ```

use super::crossing::{Crossing, ErrorBudget, Leaf, Orders, SamplePoint};
use super::nodal::{Calculus, Values, interpolate};
use super::nodes::Nodes;
use crate::samples::Sample;
use crate::transfer::{Amplitudes, Transfer};
use crate::tuning::PHASE_NOISE;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{ComplexLanes, Lanes, Number, cis, right_sqrt, split_exp, two_sum};

/// The iteration is asymptotic: at the planner's distance from a turning point it gains about a
/// digit and a half in each step, and it gains nothing after this many.
pub(super) const MOST_ITERATIONS: usize = 14;
/// The error left after a step, as a share of that step's change.
pub(super) const LEFT_AFTER_STEP: f64 = 0.25;
/// The error of the phase for each unit of its integrand's Chebyshev tail: at the edges, where the
/// aliased terms nearly integrate to zero, and between them.
pub(super) const TAIL_AT_EDGES: f64 = 0.002;
const TAIL_INSIDE: f64 = 0.01;
/// How far a leaf may miss its budget. The planner aims at it with a model, not a bound.
pub(super) const OVERDRAFT: f64 = 2.0;
/// The rounding of the two edges' matrices, in ulp.
const EDGE_NOISE: f64 = 2.0;
/// Under this many nepers of loss the waves are kept real but for the loss, so that the flux keeps
/// its digits. Over it complex exponentials lose only three.
const WEAK_LOSS: f64 = 1e-3;
pub(super) const MIDDLE: usize = MAX_NODES / 2;

/// `σ`, `e + s/ρ` and `1/a` at the nodes, for one vector of modes.
pub(crate) struct Waves<V> {
    pub(crate) sigma: Values<ComplexLanes<V>>,
    pub(crate) e: Values<ComplexLanes<V>>,
    pub(crate) inverse_a: Values<Complex64>,
}

pub(crate) struct PhaseLeaf<'a, V, N> {
    nodes: &'a Nodes,
    budget: ErrorBudget,
    a: Values<Complex64>,
    inverse_a: Values<Complex64>,
    /// The guess for `p` is `of_index + ν²·of_order`.
    of_index: Values<Complex64>,
    of_order: Values<Complex64>,
    /// The largest imaginary parts of those two.
    largest_im: [f64; 2],
    /// A value of `σ` that fixes the branch of every root on the interval.
    reference: Complex64,
    /// Whether the waves are a cosine and a sine. Then `p` is negative, and `sigma` holds `√−p`.
    oscillates: bool,
    sigma: Values<N>,
    /// After the iteration it includes `s/ρ`.
    e: Values<N>,
    /// `aσ`, and once a solution is selected its integral from the inner edge.
    phase: Values<N>,
    calculus: Calculus<V, N>,
    selected: Amplitudes<V, N>,
}

impl<'a, V: Lanes, N: Number<V>> PhaseLeaf<'a, V, N> {
    #[inline(always)]
    pub(crate) fn new(zero: V, nodes: &'a Nodes, budget: ErrorBudget) -> Self {
        let [mut a, mut inverse_a, mut of_index, mut of_order] = [[Complex64::ZERO; MAX_NODES]; 4];
        let mut largest_im = [0.0f64; 2];
        for (i, local) in nodes.locals.iter().enumerate() {
            let inverse_density =
                if nodes.has_density { local.density.inv() } else { Complex64::ONE };
            a[i] = local.density * nodes.h_over_r[i];
            inverse_a[i] = inverse_density / nodes.h_over_r[i];
            of_order[i] = inverse_density * inverse_density;
            of_index[i] = -nodes.z_squared[i] * local.eps * of_order[i];
            if let Some(slope) = &nodes.density_slope {
                of_index[i] -= nodes.shift * slope[i] * of_order[i] * inverse_a[i];
            }
            if N::COMPLEX {
                largest_im[0] = largest_im[0].max(of_index[i].im.abs());
                largest_im[1] = largest_im[1].max(of_order[i].im.abs());
            }
        }
        let empty = [N::real(zero); MAX_NODES];
        Self {
            nodes,
            budget,
            a,
            inverse_a,
            of_index,
            of_order,
            largest_im,
            reference: Complex64::ONE,
            oscillates: false,
            sigma: empty,
            e: empty,
            phase: empty,
            calculus: Calculus::new(zero),
            selected: Amplitudes::new([[empty[0]; 2]], zero),
        }
    }

    /// Chooses the kind of waves and the branch from one order, and gives its half phase.
    #[inline(always)]
    fn choose_branch(&mut self, order: f64) -> f64 {
        let p = self.of_index[MIDDLE] + self.of_order[MIDDLE] * (order * order);
        let p_modulus = p.norm();
        let half_phase = (self.a[MIDDLE].norm_sqr() * p_modulus).sqrt();
        // An imaginary part of the density shows in 1/ρ², and so in `of_order`.
        let [of_index, of_order] = self.largest_im;
        let of_p = (of_index + of_order * order * order) / p_modulus;
        let loss_tangent = of_p + of_order / self.of_order[MIDDLE].re.max(0.0);
        let is_nearly_real = !N::COMPLEX || loss_tangent * half_phase < WEAK_LOSS;
        self.oscillates = is_nearly_real && p.re < 0.0;
        self.reference = if is_nearly_real {
            // A power of two on the real axis scales without rounding.
            Lanes::exp2(Lanes::exponent(p.re.abs().sqrt())).into()
        } else {
            p.sqrt()
        };
        half_phase
    }

    /// Turns the guess into `p` and sets `e`. Gives the phase error that is left.
    #[inline(always)]
    fn iterate(&mut self, p: &mut Values<N>, allowed: f64, half_phase: f64) -> Option<V> {
        let guess = *p;
        let zero = guess[0].re().splat(0.0);
        // Differentiating the small correction alone keeps rounding out of the iteration.
        let guess_slope = self.calculus.derivative(&guess);
        let mut slope = guess_slope;
        let mut correction = [N::real(zero); MAX_NODES];
        // The phase goes as √p.
        let phase_per_p = zero.splat(0.5 * half_phase) / guess[MIDDLE].size();
        for _ in 0..MOST_ITERATIONS {
            // Equation (1).
            for i in 0..MAX_NODES {
                self.e[i] = slope[i] * p[i].inverse() * N::constant(zero, self.inverse_a[i] * 0.25);
            }

            // Equation (2), and the integral of its change.
            let e = self.e;
            let e_slope = self.calculus.derivative(&e);
            let mut change = zero;
            for (i, &weight) in self.nodes.rule.weights().iter().enumerate().take(MAX_NODES) {
                let inverse_a = N::constant(zero, self.inverse_a[i]);
                let next = e_slope[i].times_plus(inverse_a, -(e[i] * e[i]));
                change = (next - correction[i]).size().mul_add(zero.splat(weight), change);
                correction[i] = next;
                p[i] = guess[i] + next;
            }
            let left = change * phase_per_p * zero.splat(LEFT_AFTER_STEP);
            if left.sum() <= allowed {
                return Some(left);
            }

            let correction_slope = self.calculus.derivative(&correction);
            for i in 0..MAX_NODES {
                slope[i] = guess_slope[i] + correction_slope[i];
            }
        }
        None
    }

    /// Sets `σ` and `aσ` from `p`, and gives whether all are finite.
    #[inline(always)]
    fn take_roots(&mut self, p: &Values<N>) -> bool {
        let zero = p[0].re().splat(0.0);
        let sign = if self.oscillates { -1.0 } else { 1.0 };
        let reference = N::constant(zero, self.reference);
        let to_right_half = N::constant(zero, sign / (self.reference * self.reference));
        let mut sum = zero;
        for (i, &p) in p.iter().enumerate() {
            let mut sigma = right_sqrt(p * to_right_half) * reference;
            if N::COMPLEX {
                // A Newton step removes the rounding of the reference, which all nodes share.
                let residual = p.scale(zero.splat(sign)) - sigma * sigma;
                sigma = (residual * sigma.inverse()).scale_plus(zero.splat(0.5), sigma);
            }
            self.sigma[i] = sigma;
            self.phase[i] = sigma * N::constant(zero, self.a[i]);
            sum = sum + sigma.size();
        }
        sum.sum().is_finite()
    }

    /// Finds the waves of these orders, and gives the error of their phase.
    #[inline(always)]
    fn solve(&mut self, order: V) -> Option<V> {
        let zero = order.splat(0.0);
        let half_phase = self.choose_branch(order.largest());
        let allowed = self.budget.reachable(half_phase);

        // 1. Solve the Riccati equation from the WKB guess.
        let mut p = [N::real(zero); MAX_NODES];
        for (i, p) in p.iter_mut().enumerate() {
            let of_index = N::constant(zero, self.of_index[i]);
            *p = N::constant(zero, self.of_order[i]).scale_plus(order * order, of_index);
        }
        let of_iteration = self.iterate(&mut p, allowed, half_phase)?;
        let is_finite = self.take_roots(&p);
        if self.nodes.shift != 0.0 {
            for i in 0..MAX_NODES {
                let s_over_density =
                    self.inverse_a[i] * (self.nodes.shift * self.nodes.h_over_r[i]);
                self.e[i] = self.e[i] + N::constant(zero, s_over_density);
            }
        }

        // 2. The leaf's test: the Chebyshev tail of aσ. It also moves σ at the edges.
        let in_phase = if self.budget.inside { TAIL_INSIDE } else { TAIL_AT_EDGES };
        let in_amplitude = 0.5 / half_phase;
        let of_tail = self.calculus.tail(&self.phase) * zero.splat(in_phase + in_amplitude);
        (of_tail.largest() <= OVERDRAFT * allowed && is_finite).then_some(of_tail + of_iteration)
    }

    /// The waves themselves, or with `conjugate` those of the conjugate problem.
    #[inline(always)]
    pub(crate) fn waves(&mut self, order: V, conjugate: bool) -> Option<Waves<V>> {
        self.solve(order)?;
        let sign = if conjugate { -1.0 } else { 1.0 };
        let none = [ComplexLanes::real(order); MAX_NODES];
        let mut waves = Waves { sigma: none, e: none, inverse_a: self.inverse_a };
        for i in 0..MAX_NODES {
            let ComplexLanes { re, im } = self.sigma[i].complex();
            let sigma = if self.oscillates {
                ComplexLanes { re: -im, im: re }
            } else {
                ComplexLanes { re, im }
            };
            waves.sigma[i] = ComplexLanes { im: sigma.im * order.splat(sign), ..sigma };
            waves.e[i] =
                ComplexLanes { re: self.e[i].re(), im: self.e[i].im() * order.splat(sign) };
            waves.inverse_a[i].im *= sign;
        }
        Some(waves)
    }

    /// The matrix from the amplitudes of the two waves (3) to `(w, y)`, where the phase is the sum
    /// of two numbers.
    #[inline(always)]
    fn edge(&self, sigma: N, e: N, phase: [N; 2]) -> Transfer<V, N> {
        let zero = sigma.re().splat(0.0);
        let balance_out = (sigma.size().exponent() * zero.splat(-0.5)).round();
        // σ^(−1/2), up to the constant phase of the reference, which the determinant takes.
        let root = right_sqrt(sigma * N::constant(zero, self.reference.inv()));
        let amplitude = root.inverse().scale(zero.splat(self.reference.norm().sqrt().recip()));
        let direction = self.reference / self.reference.norm();
        let to_w = amplitude.scale((-balance_out).exp2());
        let to_y = amplitude.scale(balance_out.exp2());

        if self.oscillates {
            let [cos, sin] = cos_and_sin(phase);
            let columns = [
                [cos * to_w, -(sigma.times_plus(sin, e * cos) * to_y)],
                [sin * to_w, sigma.times_plus(cos, -(e * sin)) * to_y],
            ];
            return Transfer {
                balance_out,
                determinant: direction,
                ..Transfer::new(columns, zero)
            };
        }
        let ([growing, falling], exponent) = exponentials(phase);
        let columns = [
            [growing * to_w, growing * (sigma - e) * to_y],
            [falling * to_w, -(falling * (sigma + e) * to_y)],
        ];
        Transfer { balance_out, determinant: -2.0 * direction, ..Transfer::new(columns, -exponent) }
    }

    /// The whole phase as a sum of two numbers: its rounding would be this leaf's largest error.
    #[inline(always)]
    fn whole_phase(&self, zero: V) -> [N; 2] {
        let [mut high, mut low] = [N::real(zero); 2];
        // The rounded weights miss their sum of 2, by the same amount on every leaf.
        let (mut excess, mut excess_low) = (-2.0, 0.0);
        for (value, &weight) in self.phase.iter().zip(self.nodes.rule.weights()) {
            let (sum, error) = two_sum(high, value.scale(zero.splat(weight)));
            high = sum;
            low = low + error;
            let (sum, error) = two_sum(excess, weight);
            excess = sum;
            excess_low += error;
        }
        [high, high.scale_plus(zero.splat(-0.5 * (excess + excess_low)), low)]
    }
}

/// The cosine and sine of `high + low`, whose imaginary part is at most a few [`WEAK_LOSS`].
#[inline(always)]
fn cos_and_sin<V: Lanes, N: Number<V>>([high, low]: [N; 2]) -> [N; 2] {
    let turn = cis(high.re(), low.re());
    if !N::COMPLEX {
        return [N::real(turn.re), N::real(turn.im)];
    }
    // Four terms of each Taylor series are exact to rounding up to 0.03.
    let x = high.im() + low.im();
    let one = x.splat(1.0);
    let [mut cosh, mut sinh] = [one; 2];
    for n in [6.0, 4.0, 2.0] {
        cosh = (x * x * x.splat(1.0 / (n * (n - 1.0)))).mul_add(cosh, one);
        sinh = (x * x * x.splat(1.0 / (n * (n + 1.0)))).mul_add(sinh, one);
    }
    let sinh = sinh * x;
    [N::new(turn.re * cosh, -(turn.im * sinh)), N::new(turn.im * cosh, turn.re * sinh)]
}

/// `exp(±(high + low))` without their factors `2^±exponent`, and that exponent.
#[inline(always)]
fn exponentials<V: Lanes, N: Number<V>>([high, low]: [N; 2]) -> ([N; 2], V) {
    let (factor, exponent) = split_exp(high.re(), low.re());
    let mut growing = N::real(factor);
    let mut falling = N::real(factor.splat(1.0) / factor);
    if N::COMPLEX {
        let turn = cis(high.im(), low.im());
        growing = growing * N::new(turn.re, turn.im);
        falling = falling * N::new(turn.re, -turn.im);
    }
    ([growing, falling], exponent)
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for PhaseLeaf<'_, V, N> {
    #[inline(always)]
    fn cross(&mut self, Orders { order, .. }: Orders<V>) -> Option<Crossing<V, N>> {
        let zero = order.splat(0.0);
        let truncation = self.solve(order)?;

        // 1. The waves at the edges, with the phase counted from the inner one.
        let sigma = self.calculus.at_edges(&self.sigma);
        let e = self.calculus.at_edges(&self.e);
        let [high, low] = self.whole_phase(zero);
        let edges =
            [self.edge(sigma[0], e[0], [N::real(zero); 2]), self.edge(sigma[1], e[1], [high, low])];

        // 2. Their rounding. Where a wave grows, an error in the exponent only changes its size.
        let radians = if self.oscillates {
            high.size()
        } else {
            high.im().abs() / (high.re().abs() + zero.splat(1.0))
        };
        let ulps = radians.mul_add(zero.splat(PHASE_NOISE), zero.splat(EDGE_NOISE));
        let noise = ulps * zero.splat(f64::EPSILON);
        Some(Crossing { edges, noise, truncation })
    }

    #[inline(always)]
    fn select(&mut self, own: &Amplitudes<V, N>, _: Orders<V>, _: bool) {
        self.calculus.integrate(&mut self.phase);
        self.selected = *own;
    }

    #[inline(always)]
    fn sample(&self, SamplePoint { weights, .. }: &SamplePoint, slopes: bool) -> Sample<V, N> {
        let sigma = interpolate(&self.sigma, MAX_NODES, weights);
        let zero = N::real(sigma.re().splat(0.0));
        let e = if slopes { interpolate(&self.e, MAX_NODES, weights) } else { zero };
        let phase = interpolate(&self.phase, MAX_NODES, weights);
        Sample::of(&self.selected.merge(&self.edge(sigma, e, [phase, zero])))
    }
}
