//! The medium on a series panel, in powers of `x`.

use crate::resolve::{Coefficient, weighted_size};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::Lanes;

/// The most terms: those of a piece, times `(1 + δx)²`.
const DEGREES: usize = MAX_NODES + 2;

#[derive(Clone, Copy)]
pub(crate) struct Polynomial {
    terms: [Complex64; DEGREES],
    len: usize,
}

impl Polynomial {
    /// `coefficient` at the place `centre + scale·x` of its piece.
    #[inline(always)]
    pub(crate) fn of<V: Lanes>(
        zero: V,
        coefficient: &Coefficient,
        [centre, scale]: [f64; 2],
        conjugate: bool,
    ) -> Self {
        let len = coefficient.series.coefficients().len();
        let powers = coefficient.series.taylor(zero, centre, scale);
        let mut terms = [Complex64::ZERO; DEGREES];
        for (term, power) in terms[..len].iter_mut().zip(powers) {
            *term = if conjugate { power.conj() } else { power };
        }
        terms[0] += f64::from(coefficient.is_excess);
        Self { terms, len }
    }

    /// Times `r/r₀ = 1 + δx`.
    pub(crate) fn times_radius(mut self, delta: f64) -> Self {
        self.len += 1;
        (1..self.len).rev().for_each(|j| self.terms[j] += self.terms[j - 1] * delta);
        self
    }

    pub(crate) fn times(mut self, factor: Complex64) -> Self {
        self.terms[..self.len].iter_mut().for_each(|term| *term *= factor);
        self
    }

    /// Without the last terms, as long as together they are under `negligible`.
    pub(crate) fn trimmed(mut self, mut negligible: f64, loss_weight: f64) -> Self {
        while self.len > 1 {
            negligible -= weighted_size(self.terms[self.len - 1], loss_weight);
            if negligible < 0.0 {
                break;
            }
            self.len -= 1;
        }
        self
    }

    /// The number of terms.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The value at `x = 0`.
    #[inline(always)]
    pub(crate) fn constant(&self) -> Complex64 {
        self.terms[0]
    }

    /// The terms after the constant.
    #[inline(always)]
    pub(crate) fn rest(&self) -> &[Complex64] {
        &self.terms[1..self.len]
    }
}
