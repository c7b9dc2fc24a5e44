//! The panel equation in the frame `(u, v)`, solved in powers of `x`.
//!
//! The medium is a polynomial on the panel, so the Volterra series can be summed by degree: each
//! term is one short convolution. It needs no Bessel function and follows the local wavelength,
//! so it suits strong contrast, turning points and thin layers.
//!
//! With `r = r₀(1 + δx)`, `p = ρ/ρ₀` and `y = ρ₀v`:
//!
//! ```text
//! (1 + δx) u' = δ p y          (1 + δx) p y' = δ (m² − z² eps) u
//! ```

use super::polynomial::Polynomial;
use super::{Crossing, Goal, Leaf, Orders, Probe, Sample};
use crate::equation::Equation;
use crate::resolve::Piece;
use crate::scattering::{Amplitudes, Scattering};
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// Past this half phase the series cancels too much.
const STRONGEST: f64 = 10.0;
const MOST_TERMS: usize = 128;

/// `1/n` as a sum of two doubles, the first with few enough bits that `n` times it is exact.
const RECIPROCALS: [[f64; 2]; MOST_TERMS + 3] = {
    let (mut table, mut n) = ([[0.0; 2]; MOST_TERMS + 3], 1);
    while n < table.len() {
        let high = f64::from_bits((1.0 / n as f64).to_bits() >> 8 << 8);
        table[n] = [high, (1.0 - high * n as f64) / n as f64];
        n += 1;
    }
    table
};

/// One power's coefficients in the two solutions.
#[derive(Clone, Copy)]
pub(crate) struct Term<N> {
    u: [N; 2],
    y: [N; 2],
    /// Of `y'`.
    slope: [N; 2],
}

pub(crate) struct SeriesPanel<'a, V, N> {
    goal: Goal,
    stretch: f64,
    density: Complex64,
    /// `z² eps`.
    square: Polynomial,
    /// `p`, and `(1 + δx) p`.
    shape: [Polynomial; 2],
    terms: &'a mut Vec<Term<N>>,
    tilt: V,
    size: V,
}

impl<'a, V: Lanes, N: Number<V>> SeriesPanel<'a, V, N> {
    /// `terms` is scratch space.
    #[inline(always)]
    pub(crate) fn new(
        zero: V,
        equation: &Equation,
        piece: &Piece,
        [inner, outer]: [f64; 2],
        goal: Goal,
        terms: &'a mut Vec<Term<N>>,
    ) -> Self {
        let half = 0.5 * (outer - inner);
        let (place, share) = (piece.coordinate(inner, half), (outer - inner) / piece.width());
        let eps = Polynomial::of(zero, &piece.eps, [place, share], equation.mirrored);
        let density = Polynomial::of(zero, &piece.density, [place, share], equation.mirrored);
        let (stretch, z) = (half / (inner + half), equation.k * (inner + half));
        let square = eps.times(z * z).stretched(stretch).stretched(stretch);
        let (least, middle) = (f64::EPSILON / 16.0, density.terms[0]);
        let shape = density.times(middle.inv()).trimmed(least);
        let square = square.trimmed(least * square.terms[0].l1_norm());
        let shape = [shape, shape.stretched(stretch)];
        Self { goal, stretch, density: middle, square, shape, terms, tilt: zero, size: zero }
    }

    /// Appends the next term. `slope` is the last coefficient of `u'`.
    #[inline(always)]
    fn extend(&mut self, barrier: N, slope: &mut [N; 2], zero: V) {
        let (last, earlier) =
            (self.terms[self.terms.len() - 1], &self.terms[..self.terms.len() - 1]);
        let stretch = zero.splat(self.stretch);
        let load = convolve(zero, self.square.rest(), earlier, |term| term.u);
        let mut next = last;
        if self.shape[0].len == 1 {
            for i in 0..2 {
                slope[i] = (last.y[i] - slope[i]).scale(stretch);
                next.slope[i] =
                    (barrier.times_plus(last.u[i], -load[i]) - last.slope[i]).scale(stretch);
            }
        } else {
            let flux = convolve(zero, self.shape[0].rest(), earlier, |term| term.y);
            // Each term holds the coefficient of `y'` of the power before it.
            let drag = convolve(zero, self.shape[1].rest(), self.terms, |term| term.slope);
            for i in 0..2 {
                slope[i] = (last.y[i] + flux[i] - slope[i]).scale(stretch);
                next.slope[i] =
                    barrier.times_plus(last.u[i], -load[i]).scale_plus(stretch, -drag[i]);
            }
        }
        // A rounded 1/n would make the same error on every panel.
        let [high, low] = RECIPROCALS[self.terms.len()];
        let (high, low) = (zero.splat(high), zero.splat(low));
        for (i, slope) in slope.iter().enumerate() {
            next.u[i] = slope.scale_plus(high, slope.scale(low));
            next.y[i] = next.slope[i].scale_plus(high, next.slope[i].scale(low));
        }
        self.terms.push(next);
    }

    /// The matrices from the middle to the two edges, given `v·2^{2·tilt}` for each unit of `y`.
    #[inline(always)]
    fn edges(&self, to_v: N) -> [Scattering<V, N>; 2] {
        let zero = N::real(self.tilt.splat(0.0));
        let mut sums = [[[zero; 2]; 2]; 2];
        // From the smallest terms, and with the identity left for last.
        for [odd, even] in self.terms[1..].as_chunks::<2>().0.iter().rev() {
            for (sums, term) in sums.iter_mut().zip([even, odd]) {
                for (i, [u, y]) in sums.iter_mut().enumerate() {
                    (*u, *y) = (*u + term.u[i], *y + term.y[i]);
                }
            }
        }
        let ([even, odd], one) = (sums, N::real(self.tilt.splat(1.0)));
        let mut edges = [Scattering::new(even, self.tilt); 2];
        for (edge, sign) in edges.iter_mut().zip([-1.0, 1.0]) {
            for (i, column) in edge.columns.iter_mut().enumerate() {
                let sign = self.tilt.splat(sign);
                *column = [
                    odd[i][0].scale_plus(sign, even[i][0]),
                    odd[i][1].scale_plus(sign, even[i][1]) * to_v,
                ];
                column[i] = column[i] + one;
            }
        }
        edges
    }

    #[inline(always)]
    fn sum(&self, x: f64, part: impl Fn(&Term<N>) -> N) -> N {
        let (x, zero) = (self.tilt.splat(x), N::real(self.tilt.splat(0.0)));
        let (mut of_odd, mut of_even) = (zero, zero);
        for [odd, even] in self.terms[1..].as_chunks::<2>().0.iter().rev() {
            (of_odd, of_even) =
                (of_odd.scale_plus(x * x, part(odd)), of_even.scale_plus(x * x, part(even)));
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
    let (count, mut sums) = (factors.len().min(terms.len()), [N::real(zero); 2]);
    for (&factor, term) in factors[..count].iter().rev().zip(&terms[terms.len() - count..]) {
        let (factor, values) = (N::constant(zero, factor), part(term));
        sums = [values[0].times_plus(factor, sums[0]), values[1].times_plus(factor, sums[1])];
    }
    sums
}

impl<V: Lanes, N: Number<V>> Leaf<V, N> for SeriesPanel<'_, V, N> {
    const NEEDS_WEIGHTS: bool = false;

    #[inline(always)]
    fn cross(&mut self, Orders { order, .. }: Orders<V>) -> Option<Crossing<V, N>> {
        let zero = order.splat(0.0);
        let barrier = N::real(order * order) - N::constant(zero, self.square.terms[0]);
        let variation: f64 = self.square.rest().iter().map(|term| term.l1_norm()).sum();
        let rate = (barrier.size() + zero.splat(0.5 * variation + 1e-200)).sqrt();
        let phases = rate * zero.splat(self.stretch);
        let strength = phases.largest();
        if strength.is_nan() || strength > STRONGEST {
            return None;
        }
        self.tilt = ((zero.splat(self.density.l1_norm()).exponent() - rate.exponent())
            * zero.splat(0.5))
        .round();
        let (up, down) = ((self.tilt + self.tilt).exp2(), (-(self.tilt + self.tilt)).exp2());
        let to_v = N::constant(zero, self.density.inv()).scale(up);
        let (none, one) = (N::real(zero), N::real(zero.splat(1.0)));
        self.terms.clear();
        self.terms.push(Term {
            u: [one, none],
            y: [none, N::constant(zero, self.density).scale(down)],
            slope: [none; 2],
        });

        // Where the rate is small the second solution is a logarithm, and as small at this tilt.
        let allowed = (rate.min(zero.splat(1.0)) * zero.splat(self.goal.error))
            .max(phases * zero.splat(f64::EPSILON / 4.0));
        let mut slope = [none; 2];
        let fewest = self.square.len.max(self.shape[1].len) + 2;
        let truncation = loop {
            self.extend(barrier, &mut slope, zero);
            self.extend(barrier, &mut slope, zero);
            let mut last = [zero; 2];
            for Term { u, y, .. } in &self.terms[self.terms.len() - 2..] {
                last =
                    [last[0] + (u[0].size() + u[1].size()), last[1] + (y[0].size() + y[1].size())];
            }
            let rest = last[1].mul_add(to_v.size(), last[0]) * zero.splat(0.25);
            if self.terms.len() >= fewest && (rest - allowed).largest() <= 0.0 {
                break rest * zero.splat(0.25);
            }
            if self.terms.len() > MOST_TERMS {
                return None;
            }
        };
        let cancellation = phases.mul_add(phases * zero.splat(0.25), zero.splat(1.0));
        // Rounding in z² eps acts as a change of k on the whole panel.
        let detuning = zero.splat(self.stretch * self.square.terms[0].l1_norm()) / rate;
        let noise = phases.mul_add(cancellation, detuning) * zero.splat(0.25 * f64::EPSILON);
        truncation.sum().is_finite().then_some(Crossing {
            edges: self.edges(to_v),
            noise,
            truncation,
        })
    }

    #[inline(always)]
    fn focus(&mut self, own: &Amplitudes<V, N>, _: Orders<V>, slopes: bool) {
        let own = own.retilted(self.tilt);
        let [a, b] = own.columns[0];
        for Term { u, y, .. } in self.terms.iter_mut() {
            u[0] = u[0].times_plus(a, u[1] * b);
            if slopes {
                y[0] = y[0].times_plus(a, y[1] * b);
            }
        }
        self.size = own.size;
    }

    #[inline(always)]
    fn sample(&self, probe: &Probe, slopes: bool) -> Sample<V, N> {
        let u = self.sum(probe.x, |term| term.u[0]);
        let v = if slopes {
            self.sum(probe.x, |term| term.y[0]) * N::constant(self.tilt, self.density.inv())
        } else {
            u
        };
        Sample { u, v, exponent: self.size + self.tilt }
    }
}
