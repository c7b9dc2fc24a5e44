//! The medium on a series panel, in powers of `x`.

use crate::resolve::Coefficient;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::Lanes;

/// The most terms: those of a piece, times `(1 + δx)²`.
const DEGREES: usize = MAX_NODES + 2;

#[derive(Clone, Copy)]
pub(super) struct Polynomial {
    pub(super) terms: [Complex64; DEGREES],
    pub(super) len: usize,
}

impl Polynomial {
    /// `coefficient` at the place `centre + scale·x` of its piece.
    #[inline(always)]
    pub(super) fn of<V: Lanes>(
        zero: V,
        coefficient: &Coefficient,
        [centre, scale]: [f64; 2],
        conjugate: bool,
    ) -> Self {
        let (len, mut terms) =
            (coefficient.series.coefficients().len(), [Complex64::ZERO; DEGREES]);
        for (term, power) in
            terms[..len].iter_mut().zip(coefficient.series.taylor(zero, centre, scale))
        {
            *term = if conjugate { power.conj() } else { power };
        }
        terms[0] += f64::from(coefficient.is_excess);
        Self { terms, len }
    }

    /// Times `1 + δx`.
    pub(super) fn stretched(mut self, stretch: f64) -> Self {
        self.len += 1;
        (1..self.len).rev().for_each(|j| self.terms[j] += self.terms[j - 1] * stretch);
        self
    }

    pub(super) fn times(mut self, factor: Complex64) -> Self {
        self.terms[..self.len].iter_mut().for_each(|term| *term *= factor);
        self
    }

    /// Without the last terms, as long as together they are under `negligible`.
    pub(super) fn trimmed(mut self, mut negligible: f64) -> Self {
        while self.len > 1 && self.terms[self.len - 1].l1_norm() <= negligible {
            self.len -= 1;
            negligible -= self.terms[self.len].l1_norm();
        }
        self
    }

    /// The terms after the constant.
    pub(super) fn rest(&self) -> &[Complex64] {
        &self.terms[1..self.len]
    }
}
