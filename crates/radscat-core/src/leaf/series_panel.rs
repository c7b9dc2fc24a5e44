//! The panel equation in the frame `(w, y)`, solved in powers of `x`.
//!
//! The medium is a polynomial on the panel, so the Volterra series can be summed by degree: each
//! term is one short convolution. It needs no Bessel function and follows the local wavelength,
//! so it suits strong contrast, turning points and thin layers.
//!
//! With `r = r₀(1 + δx)`, `p = ρ/ρ₀`, and `y` in units of `1/ρ₀`:
//!
//! ```text
//! (1 + δx) w'   = δ (p y + s w)                          (1)
//! (1 + δx) p y' = δ ((ν² − s² − (knr)²) w − s p y)       (2)
//! ```

use super::crossing::{Crossing, ErrorBudget, Leaf, Orders, SamplePoint};
use super::polynomial::Polynomial;
use crate::equation::Equation;
use crate::resolve::Piece;
use crate::samples::Sample;
use crate::transfer::{Amplitudes, Transfer};
use crate::tuning::SERIES_NOISE;
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// Past this half phase the series cancels more than three digits.
const LONGEST: f64 = 10.0;
/// The planner's widest panel has δ = ½, so its terms fall at least as `2^−n`.
pub(crate) const MOST_TERMS: usize = 128;
/// A term of the medium's polynomial under this share of the first is lost in its rounding.
pub(crate) const NEGLIGIBLE: f64 = f64::EPSILON / 16.0;
/// Keeps the rate of order 0 from vanishing where eps does, since it has a logarithm.
const LEAST_RATE_SQUARED: f64 = 1e-200;

/// `1/n` as a sum of two doubles, the first with few enough bits that `n` times it is exact.
pub(crate) const RECIPROCALS: [[f64; 2]; MOST_TERMS + 3] = {
    let mut table = [[0.0; 2]; MOST_TERMS + 3];
    let mut n = 1;
    while n < table.len() {
        let high = f64::from_bits((1.0 / n as f64).to_bits() >> 8 << 8);
        table[n] = [high, (1.0 - high * n as f64) / n as f64];
        n += 1;
    }
    table
};

/// The coefficients of one power of `x`, in each of the two solutions.
#[derive(Clone, Copy)]
pub(crate) struct Term<N> {
    w: [N; 2],
    y: [N; 2],
    /// That of the power before it in `y'`.
    y_slope: [N; 2],
}

pub(crate) struct SeriesPanel<'a, V, N> {
    budget: ErrorBudget,
    /// `δ`.
    h_over_r: f64,
    shift: f64,
    /// `ρ₀`.
    density: Complex64,
    knr_squared: Polynomial,
    p: Polynomial,
    /// `(1 + δx) p`.
    leading: Polynomial,
    /// See [`Piece::loss_weight`].
    loss_weight: f64,
    terms: &'a mut Vec<Term<N>>,
    balance: V,
    /// That of the selected solution.
    exponent: V,
}

impl<'a, V: Lanes, N: Number<V>> SeriesPanel<'a, V, N> {
    /// `terms` is scratch space.
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        equation: &Equation,
        piece: &Piece,
        [inner, outer]: [f64; 2],
        budget: ErrorBudget,
        terms: &'a mut Vec<Term<N>>,
    ) -> Self {
        let half_width = 0.5 * (outer - inner);
        let middle = inner + half_width;
        let h_over_r = half_width / middle;
        let place = [piece.coordinate(inner, half_width), (outer - inner) / piece.width()];
        let eps = Polynomial::of(zero, &piece.eps, place, equation.conjugated);
        let density = Polynomial::of(zero, &piece.density, place, equation.conjugated);

        let z = equation.k * middle;
        let knr_squared = eps.times(z * z).times_radius(h_over_r).times_radius(h_over_r);
        let loss_weight = if equation.finds_absorption() { piece.loss_weight } else { 1.0 };
        let negligible = NEGLIGIBLE * knr_squared.constant().l1_norm();
        let p = density.times(density.constant().inv()).trimmed(NEGLIGIBLE, loss_weight);
        Self {
            budget,
            h_over_r,
            shift: equation.family().shift(),
            density: density.constant(),
            knr_squared: knr_squared.trimmed(negligible, loss_weight),
            p,
            leading: p.times_radius(h_over_r),
            loss_weight,
            terms,
            balance: zero,
            exponent: zero,
        }
    }

    /// Appends the next term. `barrier` is `ν² − s² − (knr)²` in the middle, and `w_slope` is the
    /// last coefficient of `w'`.
    #[inline(always)]
    fn extend(&mut self, barrier: N, w_slope: &mut [N; 2], zero: V) {
        let degree = self.terms.len();
        let last = self.terms[degree - 1];
        let earlier = &self.terms[..degree - 1];
        let delta = zero.splat(self.h_over_r);
        let is_uniform = self.p.len() == 1;

        // 1. The last coefficient of each right side, over δ.
        let of_medium = convolve(zero, self.knr_squared.rest(), earlier, |term| term.w);
        let mut first = last.y;
        if !is_uniform {
            let of_density = convolve(zero, self.p.rest(), earlier, |term| term.y);
            first = [first[0] + of_density[0], first[1] + of_density[1]];
        }
        let mut second = last.w;
        for i in 0..2 {
            second[i] = barrier.times_plus(last.w[i], -of_medium[i]);
            if self.shift != 0.0 {
                second[i] = first[i].scale_plus(zero.splat(-self.shift), second[i]);
                first[i] = last.w[i].scale_plus(zero.splat(self.shift), first[i]);
            }
        }

        // 2. Divide (1) by 1 + δx, and (2) by (1 + δx) p.
        let mut next = last;
        for i in 0..2 {
            w_slope[i] = (first[i] - w_slope[i]).scale(delta);
        }
        if is_uniform {
            for (i, &second) in second.iter().enumerate() {
                next.y_slope[i] = (second - last.y_slope[i]).scale(delta);
            }
        } else {
            let known = convolve(zero, self.leading.rest(), self.terms, |term| term.y_slope);
            for i in 0..2 {
                next.y_slope[i] = second[i].scale_plus(delta, -known[i]);
            }
        }

        // 3. Integrate. A rounded 1/n would make the same error on every panel.
        let [high, low] = RECIPROCALS[degree];
        let (high, low) = (zero.splat(high), zero.splat(low));
        for (i, w_slope) in w_slope.iter().enumerate() {
            next.w[i] = w_slope.scale_plus(high, w_slope.scale(low));
            next.y[i] = next.y_slope[i].scale_plus(high, next.y_slope[i].scale(low));
        }
        self.terms.push(next);
    }

    /// The mean size of the last two terms of both solutions, with `y` times `to_frame`.
    #[inline(always)]
    fn last_terms(&self, to_frame: N) -> V {
        let zero = self.balance.splat(0.0);
        let last_two = &self.terms[self.terms.len() - 2..];
        let [mut of_w, mut of_y] = [zero; 2];
        for Term { w, y, .. } in last_two {
            of_w = of_w + (w[0].size() + w[1].size());
            of_y = of_y + (y[0].size() + y[1].size());
        }
        if N::COMPLEX && self.loss_weight > 1.0 {
            let weight = zero.splat(self.loss_weight);
            for Term { w, y, .. } in last_two {
                of_w = (w[0].im().abs() + w[1].im().abs()).mul_add(weight, of_w);
                of_y = (y[0].im().abs() + y[1].im().abs()).mul_add(weight, of_y);
            }
        }
        of_y.mul_add(to_frame.size(), of_w) * zero.splat(0.25)
    }

    /// Adds terms until they are under `allowed`, and gives the size of what is left.
    #[inline(always)]
    fn sum_series(&mut self, barrier: N, to_frame: N, allowed: V) -> Option<V> {
        let zero = allowed.splat(0.0);
        let mut w_slope = [N::real(zero); 2];
        // The terms say nothing of their end until every term of the medium has entered.
        let fewest = self.knr_squared.len().max(self.leading.len()) + 2;
        while self.terms.len() <= MOST_TERMS {
            self.extend(barrier, &mut w_slope, zero);
            self.extend(barrier, &mut w_slope, zero);
            let last = self.last_terms(to_frame);
            if self.terms.len() >= fewest && (last - allowed).largest() <= 0.0 {
                // Two more terms fall by δ² ≤ ¼.
                return Some(last * zero.splat(0.25));
            }
        }
        None
    }

    /// The matrices from the middle to the two edges. `to_frame` takes the series' `y` to the frame.
    #[inline(always)]
    fn edges(&self, to_frame: N) -> [Transfer<V, N>; 2] {
        let zero = self.balance.splat(0.0);
        // 1. Sum the even and the odd powers, from the smallest.
        let mut sums = [[[N::real(zero); 2]; 2]; 2];
        for [odd, even] in self.terms[1..].as_chunks::<2>().0.iter().rev() {
            for (sums, term) in sums.iter_mut().zip([even, odd]) {
                for (i, [w, y]) in sums.iter_mut().enumerate() {
                    *w = *w + term.w[i];
                    *y = *y + term.y[i];
                }
            }
        }

        // 2. Put x = ∓1, and add the identity last.
        let [even, odd] = sums;
        let mut edges = [Transfer::new(even, self.balance); 2];
        for (edge, x) in edges.iter_mut().zip([-1.0, 1.0]) {
            for (i, column) in edge.columns.iter_mut().enumerate() {
                let w = odd[i][0].scale_plus(zero.splat(x), even[i][0]);
                let y = odd[i][1].scale_plus(zero.splat(x), even[i][1]);
                *column = [w, y * to_frame];
                column[i] = column[i] + N::real(zero.splat(1.0));
            }
        }
        edges
    }

    /// The series of `part` at `x`. Horner's rule runs on two halves, to hide its latency.
    #[inline(always)]
    fn evaluate(&self, x: f64, part: impl Fn(&Term<N>) -> N) -> N {
        let x = self.balance.splat(x);
        let [mut of_odd, mut of_even] = [N::real(x.splat(0.0)); 2];
        for [odd, even] in self.terms[1..].as_chunks::<2>().0.iter().rev() {
            of_odd = of_odd.scale_plus(x * x, part(odd));
            of_even = of_even.scale_plus(x * x, part(even));
        }
        of_even.scale_plus(x, of_odd).scale_plus(x, part(&self.terms[0]))
    }
}

/// `Σ factors[j]·part(terms[last − j])` for both solutions, with the newest term last.
#[inline(always)]
fn convolve<V: Lanes, N: Number<V>>(
    zero: V,
    factors: &[Complex64],
    terms: &[Term<N>],
    part: impl Fn(&Term<N>) -> [N; 2],
) -> [N; 2] {
    let count = factors.len().min(terms.len());
    let mut sums = [N::real(zero); 2];
    for (&factor, term) in factors[..count].iter().rev().zip(&terms[terms.len() - count..]) {
        let factor = N::constant(zero, factor);
        let values = part(term);
        sums = [values[0].times_plus(factor, sums[0]), values[1].times_plus(factor, sums[1])];
    }
    sums
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for SeriesPanel<'_, V, N> {
    const NEEDS_WEIGHTS: bool = false;

    #[inline(always)]
    fn cross(&mut self, Orders { order, .. }: Orders<V>) -> Option<Crossing<V, N>> {
        let zero = order.splat(0.0);
        let one = zero.splat(1.0);

        // 1. The rate at which each mode changes in ln r, and so its half phase.
        let centrifugal = order.mul_add(order, zero.splat(-self.shift * self.shift));
        let barrier = N::real(centrifugal) - N::constant(zero, self.knr_squared.constant());
        let variation: f64 = self.knr_squared.rest().iter().map(|term| term.l1_norm()).sum();
        let rate = (barrier.size() + zero.splat(0.5 * variation + LEAST_RATE_SQUARED)).sqrt();
        let half_phase = rate * zero.splat(self.h_over_r);
        let longest = half_phase.largest();
        if longest.is_nan() || longest > LONGEST {
            return None;
        }

        // 2. Start from the identity, at the balance of y/w ≈ rate/ρ.
        let log_density = zero.splat(self.density.l1_norm()).exponent();
        self.balance = ((log_density - rate.exponent()) * zero.splat(0.5)).round();
        let twice = self.balance + self.balance;
        let to_frame = N::constant(zero, self.density.inv()).scale(twice.exp2());
        let from_frame = N::constant(zero, self.density).scale((-twice).exp2());
        let none = N::real(zero);
        self.terms.clear();
        self.terms.push(Term {
            w: [N::real(one), none],
            y: [none, from_frame],
            y_slope: [none; 2],
        });

        // 3. Sum. Where the rate is small so is the second solution, a logarithm, at this balance.
        let budget = rate.min(one) * zero.splat(self.budget.error);
        let allowed = budget.max(half_phase * zero.splat(f64::EPSILON / 4.0));
        let truncation = self.sum_series(barrier, to_frame, allowed)?;

        // 4. Rounding: the terms cancel, and an ulp of (knr)² acts as a change of k on the panel.
        let cancellation = half_phase.mul_add(half_phase * zero.splat(0.25), one);
        let detuning = zero.splat(self.h_over_r * self.knr_squared.constant().l1_norm()) / rate;
        let noise =
            half_phase.mul_add(cancellation, detuning) * zero.splat(SERIES_NOISE * f64::EPSILON);
        let edges = self.edges(to_frame);
        truncation.sum().is_finite().then_some(Crossing { edges, noise, truncation })
    }

    #[inline(always)]
    fn select(&mut self, own: &Amplitudes<V, N>, _: Orders<V>, slopes: bool) {
        let own = own.rebalanced(self.balance);
        let [a, b] = own.columns[0];
        for Term { w, y, .. } in self.terms.iter_mut() {
            w[0] = w[0].times_plus(a, w[1] * b);
            if slopes {
                y[0] = y[0].times_plus(a, y[1] * b);
            }
        }
        self.exponent = own.exponent;
    }

    #[inline(always)]
    fn sample(&self, point: &SamplePoint, slopes: bool) -> Sample<V, N> {
        let w = self.evaluate(point.x, |term| term.w[0]);
        let mut y = w;
        if slopes {
            let inverse_density = N::constant(self.balance, self.density.inv());
            y = self.evaluate(point.x, |term| term.y[0]) * inverse_density;
        }
        Sample { w, y, exponent: self.exponent + self.balance }
    }
}
