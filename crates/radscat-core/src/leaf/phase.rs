//! The phase-function leaf: one panel for any number of wavelengths, away from turning points.
//!
//! `v/u = ±s − e` solves the Riccati equation if `e = p'/(4ap)` and `p = s² = −b/a − e² + e'/a`.
//! Iterating these from the WKB guess `p = −b/a` finds the slowly varying solution, and then
//! `u = s^{−1/2} exp(±∫ a s)`.

use super::nodal::{Nodal, interpolate, to_edges};
use super::{Crossing, Goal, Leaf, Nodes, Orders, Probe, Sample};
use crate::scattering::{Amplitudes, Scattering};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Number, cis, right_sqrt, split_exp, two_sum};

const MOST_ITERATIONS: usize = 14;

type Values<N> = [N; MAX_NODES];

pub(crate) struct PhaseLeaf<'a, V, N> {
    nodes: &'a Nodes,
    goal: Goal,
    a: Values<Complex64>,
    inverse_a: Values<Complex64>,
    /// `−b/a` as `rest + m²·barrier`.
    rest: Values<Complex64>,
    barrier: Values<Complex64>,
    /// A value of `s` that fixes the branch of every root on the interval.
    reference: Complex64,
    /// In real arithmetic, whether `p < 0`; then `s` stands for `√−p`.
    oscillates: bool,
    s: Values<N>,
    e: Values<N>,
    /// `a s`, and once in focus its integral from the inner edge.
    phase: Values<N>,
    input: Nodal<V, N, 1>,
    output: Nodal<V, N, 1>,
    own: Amplitudes<V, N>,
}

impl<'a, V: Lanes, N: Number<V>> PhaseLeaf<'a, V, N> {
    #[inline(always)]
    pub(crate) fn new(zero: V, nodes: &'a Nodes, goal: Goal) -> Self {
        let [mut a, mut inverse_a, mut rest, mut barrier] = [[Complex64::ZERO; MAX_NODES]; 4];
        for (i, local) in nodes.locals.iter().enumerate() {
            let lightness = if nodes.has_density { local.density.inv() } else { Complex64::ONE };
            (a[i], inverse_a[i]) = (local.density * nodes.stretch[i], lightness / nodes.stretch[i]);
            barrier[i] = lightness * lightness;
            rest[i] = -nodes.z_squared[i] * local.eps * barrier[i];
        }
        let empty = [N::real(zero); MAX_NODES];
        Self {
            nodes,
            goal,
            a,
            inverse_a,
            rest,
            barrier,
            reference: Complex64::ONE,
            oscillates: false,
            s: empty,
            e: empty,
            phase: empty,
            input: Nodal::new(zero),
            output: Nodal::new(zero),
            own: Amplitudes::new([[empty[0]; 2]], zero),
        }
    }

    #[inline(always)]
    fn derivative(&mut self, values: &Values<N>) -> Values<N> {
        let mut slopes = *values;
        self.input.fold(0, values);
        self.input.map(&self.nodes.rule.derivative, &mut self.output);
        self.output.unfold(0, &mut slopes);
        slopes
    }

    /// Turns the guess into `p` and sets `e`. Gives the phase error that is left.
    #[inline(always)]
    fn iterate(&mut self, p: &mut Values<N>, allowed: f64, half_phase: f64) -> Option<V> {
        let (guess, zero) = (*p, p[0].re().splat(0.0));
        // Differentiating the small correction alone keeps rounding out of the iteration.
        let guess_slope = self.derivative(&guess);
        let (mut slope, mut correction) = (guess_slope, [N::real(zero); MAX_NODES]);
        let scale = zero.splat(0.5 * half_phase) / guess[MAX_NODES / 2].size();
        for _ in 0..MOST_ITERATIONS {
            for i in 0..MAX_NODES {
                self.e[i] = slope[i] * p[i].inverse() * N::constant(zero, self.inverse_a[i] * 0.25);
            }
            let (e, mut change) = (self.e, zero);
            let e_slope = self.derivative(&e);
            for (i, &weight) in self.nodes.rule.weights().iter().enumerate().take(MAX_NODES) {
                let next =
                    e_slope[i].times_plus(N::constant(zero, self.inverse_a[i]), -(e[i] * e[i]));
                change = (next - correction[i]).size().mul_add(zero.splat(weight), change);
                (correction[i], p[i]) = (next, guess[i] + next);
            }
            if (change * scale).sum() <= allowed {
                return Some(change * scale * zero.splat(0.25));
            }
            let correction_slope = self.derivative(&correction);
            for i in 0..MAX_NODES {
                slope[i] = guess_slope[i] + correction_slope[i];
            }
        }
        None
    }

    /// The matrix from the amplitudes of the two waves to `(u, v)`, where the phase is `high + low`.
    #[inline(always)]
    fn edge(&self, s: N, e: N, high: N, low: N) -> Scattering<V, N> {
        let zero = s.re().splat(0.0);
        let tilt_out = (s.size().exponent() * zero.splat(-0.5)).round();
        let root = right_sqrt(s * N::constant(zero, self.reference.inv()));
        let size = root.inverse().scale(zero.splat(self.reference.norm().sqrt().recip()));
        let (of_u, of_v) = (size.scale((-tilt_out).exp2()), size.scale(tilt_out.exp2()));
        let unit = self.reference / self.reference.norm();
        if self.oscillates {
            let turn = cis(high.re(), low.re());
            let (cos, sin) = (N::real(turn.re), N::real(turn.im));
            let columns = [
                [cos * of_u, -(s.times_plus(sin, e * cos) * of_v)],
                [sin * of_u, s.times_plus(cos, -(e * sin)) * of_v],
            ];
            return Scattering { tilt_out, determinant: unit, ..Scattering::new(columns, zero) };
        }
        let (factor, exponent) = split_exp(high.re(), low.re());
        let (mut growing, mut falling) = (N::real(factor), N::real(zero.splat(1.0) / factor));
        if N::COMPLEX {
            let turn = cis(high.im(), low.im());
            (growing, falling) =
                (growing * N::new(turn.re, turn.im), falling * N::new(turn.re, -turn.im));
        }
        let columns = [
            [growing * of_u, growing * (s - e) * of_v],
            [falling * of_u, -(falling * (s + e) * of_v)],
        ];
        Scattering { tilt_out, determinant: -2.0 * unit, ..Scattering::new(columns, -exponent) }
    }

    /// The values at the inner and the outer edge.
    #[inline(always)]
    fn at_edges(&mut self, values: &Values<N>) -> [N; 2] {
        self.input.fold(0, values);
        let [[even, odd]] = self.input.reduce(&self.nodes.rule.value_at_end);
        [even - odd, even + odd]
    }

    /// The whole phase as a sum of two numbers: its rounding would be this leaf's largest error.
    #[inline(always)]
    fn whole_phase(&self, zero: V) -> (N, N) {
        let (mut high, mut low, mut weights) = (N::real(zero), N::real(zero), (-2.0, 0.0));
        for (value, &weight) in self.phase.iter().zip(self.nodes.rule.weights()) {
            let (sum, error) = two_sum(high, value.scale(zero.splat(weight)));
            let (total, lost) = two_sum(weights.0, weight);
            (high, low, weights) = (sum, low + error, (total, weights.1 + lost));
        }
        (high, high.scale_plus(zero.splat(-0.5 * (weights.0 + weights.1)), low))
    }
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for PhaseLeaf<'_, V, N> {
    #[inline(always)]
    fn cross(&mut self, Orders { order, .. }: Orders<V>) -> Option<Crossing<V, N>> {
        let (zero, middle) = (order.splat(0.0), MAX_NODES / 2);
        let mut p = [N::real(zero); MAX_NODES];
        for (i, p) in p.iter_mut().enumerate() {
            *p = N::constant(zero, self.barrier[i])
                .scale_plus(order * order, N::constant(zero, self.rest[i]));
        }
        let typical = self.rest[middle] + self.barrier[middle] * order.largest().powi(2);
        self.oscillates = !N::COMPLEX && typical.re < 0.0;
        self.reference = if N::COMPLEX { typical.sqrt() } else { typical.re.abs().sqrt().into() };
        // A power of two on the real axis scales without rounding.
        self.reference = if N::COMPLEX {
            self.reference
        } else {
            Lanes::exp2(Lanes::exponent(self.reference.re)).into()
        };
        let half_phase = (self.a[middle].norm_sqr() * typical.norm()).sqrt();
        let allowed = self.goal.reachable(half_phase);
        let left = self.iterate(&mut p, 4.0 * allowed, half_phase)?;

        let reference = N::constant(zero, self.reference);
        let to_right = if self.oscillates { -1.0 } else { 1.0 } / (self.reference * self.reference);
        let mut check = zero;
        for (i, &p) in p.iter().enumerate() {
            let mut s = right_sqrt(p * N::constant(zero, to_right)) * reference;
            if N::COMPLEX {
                // A Newton step removes the rounding of the reference, which all nodes share.
                s = ((p - s * s) * s.inverse()).scale_plus(zero.splat(0.5), s);
            }
            (self.s[i], self.phase[i]) = (s, s * N::constant(zero, self.a[i]));
            check = check + s.size();
        }
        let (s, e) = (self.s, self.e);
        let (s, e) = (self.at_edges(&s), self.at_edges(&e));
        self.input.fold(0, &self.phase);
        let gain = if self.goal.inside { 0.01 } else { 0.002 } + 0.5 / half_phase;
        let truncation = self.input.tail(&self.nodes.rule.tail) * zero.splat(gain);
        if !(truncation.largest() <= 2.0 * allowed && check.sum().is_finite()) {
            return None;
        }
        let (high, low) = self.whole_phase(zero);
        let edges =
            [self.edge(s[0], e[0], N::real(zero), N::real(zero)), self.edge(s[1], e[1], high, low)];
        // Where a wave grows, an error in the exponent only changes its size.
        let felt = if self.oscillates {
            high.size()
        } else {
            high.im().abs() / (high.re().abs() + zero.splat(1.0))
        };
        let noise = felt.mul_add(zero.splat(0.12 * f64::EPSILON), zero.splat(2.0 * f64::EPSILON));
        Some(Crossing { edges, noise, truncation: truncation + left })
    }

    #[inline(always)]
    fn focus(&mut self, own: &Amplitudes<V, N>, _: Orders<V>, _: bool) {
        let rule = self.nodes.rule;
        self.input.fold(0, &self.phase);
        let [inner, _] = to_edges(self.input.reduce(&rule.integral_to_end)[0]);
        self.input.map(&rule.integral, &mut self.output);
        self.output.unfold(0, &mut self.phase);
        for phase in &mut self.phase {
            *phase = *phase - inner;
        }
        self.own = *own;
    }

    #[inline(always)]
    fn sample(&self, Probe { weights, .. }: &Probe, slopes: bool) -> Sample<V, N> {
        let s = interpolate(&self.s, MAX_NODES, weights);
        let zero = N::real(s.re().splat(0.0));
        let e = if slopes { interpolate(&self.e, MAX_NODES, weights) } else { zero };
        Sample::of(&self.own.merge(&self.edge(
            s,
            e,
            interpolate(&self.phase, MAX_NODES, weights),
            zero,
        )))
    }
}
