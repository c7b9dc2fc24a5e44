//! The 2×2 scattering matrix of an interval, and the merge.
//!
//! A solution is a pair of amplitudes in some frame. An interval's matrix takes the pair at one
//! edge to the pair at the other. In this form a merge is a product, so no interval has resonances
//! of its own. A disc admits one solution, so its matrix has one column.

use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// One matrix in each lane.
///
/// A stored pair `(a, b)` stands for `2^size · (a·2^tilt, b·2^−tilt)`. Leaves choose tilts that
/// give both amplitudes the same weight in the field, so `|a|² + |b|²` measures a solution.
#[derive(Clone, Copy)]
pub(crate) struct Scattering<V, N, const COLUMNS: usize = 2> {
    pub(crate) columns: [[N; 2]; COLUMNS],
    pub(crate) size: V,
    pub(crate) tilt_in: V,
    pub(crate) tilt_out: V,
    /// Known exactly, as a ratio of Wronskians.
    pub(crate) determinant: Complex64,
}

/// One solution in each lane.
pub(crate) type Amplitudes<V, N> = Scattering<V, N, 1>;

impl<V: Lanes, N: Number<V>, const COLUMNS: usize> Scattering<V, N, COLUMNS> {
    /// A matrix of determinant 1 with the same tilt on both sides.
    #[inline(always)]
    pub(crate) fn new(columns: [[N; 2]; COLUMNS], tilt: V) -> Self {
        Self {
            columns,
            size: tilt.splat(0.0),
            tilt_in: tilt,
            tilt_out: tilt,
            determinant: Complex64::ONE,
        }
    }

    /// The same map with its output at `tilt`, and its largest entry near 1.
    #[inline(always)]
    pub(crate) fn retilted(mut self, tilt: V) -> Self {
        let zero = tilt.splat(0.0);
        let mut rows = [zero; 2];
        for column in &self.columns {
            rows = [rows[0].max(column[0].size()), rows[1].max(column[1].size())];
        }
        let shift = self.tilt_out - tilt;
        // A row of zeros must not set the scale, however large its shift.
        let absent = tilt.splat(-1e15);
        let first = zero.if_less(rows[0], rows[0].exponent() + shift, absent);
        let top = first.max(zero.if_less(rows[1], rows[1].exponent() - shift, absent));
        let factors = [(shift - top).exp2(), (-shift - top).exp2()];
        for column in &mut self.columns {
            *column = [column[0].scale(factors[0]), column[1].scale(factors[1])];
        }
        Self { size: self.size + top, tilt_out: tilt, ..self }
    }

    /// This interval followed by `next`.
    #[inline(always)]
    pub(crate) fn merge(self, next: &Scattering<V, N>) -> Self {
        self.retilted(next.tilt_in).merge_aligned(next)
    }

    /// The merge, when this matrix's output already has the tilt of `next`'s input.
    #[inline(always)]
    pub(crate) fn merge_aligned(mut self, next: &Scattering<V, N>) -> Self {
        let [left, right] = next.columns;
        for [a, b] in &mut self.columns {
            (*a, *b) =
                (left[0].times_plus(*a, right[0] * *b), left[1].times_plus(*a, right[1] * *b));
        }
        if COLUMNS == 2 {
            self.determinant *= next.determinant;
        }
        Self { size: self.size + next.size, tilt_out: next.tilt_out, ..self }
    }
}

impl<V: Lanes, N: Number<V>> Scattering<V, N> {
    /// The same interval, crossed the other way.
    #[inline(always)]
    pub(crate) fn reversed(&self) -> Self {
        let [[a, c], [b, d]] = self.columns;
        let mut reversed = Self {
            columns: [[d, -c], [-b, a]],
            size: -self.size,
            tilt_in: self.tilt_out,
            tilt_out: self.tilt_in,
            determinant: self.determinant,
        };
        if self.determinant != Complex64::ONE {
            reversed.determinant = self.determinant.inv();
            let factor = N::constant(self.size, reversed.determinant);
            for column in &mut reversed.columns {
                *column = [column[0] * factor, column[1] * factor];
            }
        }
        reversed
    }
}

impl<V: Lanes, N: Number<V>> Amplitudes<V, N> {
    /// `|a|² + |b|²`, roughly.
    #[inline(always)]
    pub(crate) fn norm(&self) -> V {
        let [a, b] = self.columns[0];
        a.norm_sqr() + b.norm_sqr()
    }
}
