//! The 2×2 transfer matrix of an interval, and the merge.
//!
//! A solution is a pair of amplitudes in some frame. An interval's matrix takes the pair at one
//! edge to the pair at the other. It holds what the paper's scattering matrix does, but in this
//! form a merge is a product, and no interval has resonances of its own.

use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// The exponent of a value that is zero: under any other, and still exact when shifted.
pub(crate) const EXPONENT_OF_ZERO: f64 = -1e15;

/// One matrix in each lane.
///
/// A stored pair `(a, b)` stands for `2^exponent · (a·2^balance, b·2^−balance)`. Leaves choose the
/// balance that gives both amplitudes the same weight in the field, so that nothing overflows
/// behind a barrier and `|a|² + |b|²` measures a solution.
#[derive(Clone, Copy)]
pub(crate) struct Transfer<V, N, const COLUMNS: usize = 2> {
    pub(crate) columns: [[N; 2]; COLUMNS],
    pub(crate) exponent: V,
    pub(crate) balance_in: V,
    pub(crate) balance_out: V,
    /// Known exactly, as a ratio of Wronskians.
    pub(crate) determinant: Complex64,
}

/// One solution in each lane: a matrix of one column.
pub(crate) type Amplitudes<V, N> = Transfer<V, N, 1>;

impl<V: Lanes, N: Number<V>, const COLUMNS: usize> Transfer<V, N, COLUMNS> {
    /// A matrix of determinant 1 with the same balance on both sides.
    #[inline(always)]
    pub(crate) fn new(columns: [[N; 2]; COLUMNS], balance: V) -> Self {
        Self {
            columns,
            exponent: balance.splat(0.0),
            balance_in: balance,
            balance_out: balance,
            determinant: Complex64::ONE,
        }
    }

    /// The same map with its output at `balance`, and its largest entry near 1.
    #[inline(always)]
    pub(crate) fn rebalanced(mut self, balance: V) -> Self {
        let zero = balance.splat(0.0);
        let shift = self.balance_out - balance;

        // 1. The largest entry of each row.
        let mut rows = [zero; 2];
        for column in &self.columns {
            rows = [rows[0].max(column[0].size()), rows[1].max(column[1].size())];
        }

        // 2. Their exponents after the shift. A row of zeros must not set the scale.
        let of_zero = balance.splat(EXPONENT_OF_ZERO);
        let first = zero.if_less(rows[0], rows[0].exponent() + shift, of_zero);
        let second = zero.if_less(rows[1], rows[1].exponent() - shift, of_zero);
        let largest = first.max(second);

        // 3. Powers of two scale the rows without rounding.
        let factors = [(shift - largest).exp2(), (-shift - largest).exp2()];
        for column in &mut self.columns {
            *column = [column[0].scale(factors[0]), column[1].scale(factors[1])];
        }
        Self { exponent: self.exponent + largest, balance_out: balance, ..self }
    }

    /// This interval followed by `next`.
    #[inline(always)]
    pub(crate) fn merge(self, next: &Transfer<V, N>) -> Self {
        self.rebalanced(next.balance_in).merge_balanced(next)
    }

    /// The merge, when this matrix's output already has the balance of `next`'s input.
    #[inline(always)]
    pub(crate) fn merge_balanced(mut self, next: &Transfer<V, N>) -> Self {
        let [left, right] = next.columns;
        for column in &mut self.columns {
            let [a, b] = *column;
            *column = [left[0].times_plus(a, right[0] * b), left[1].times_plus(a, right[1] * b)];
        }
        if COLUMNS == 2 {
            self.determinant *= next.determinant;
        }
        Self { exponent: self.exponent + next.exponent, balance_out: next.balance_out, ..self }
    }
}

impl<V: Lanes, N: Number<V>> Transfer<V, N> {
    /// The same interval, crossed the other way.
    #[inline(always)]
    pub(crate) fn reversed(&self) -> Self {
        let [[a, c], [b, d]] = self.columns;
        let mut reversed = Self {
            columns: [[d, -c], [-b, a]],
            exponent: -self.exponent,
            balance_in: self.balance_out,
            balance_out: self.balance_in,
            determinant: self.determinant,
        };
        if self.determinant != Complex64::ONE {
            reversed.determinant = self.determinant.inv();
            let factor = N::constant(self.exponent, reversed.determinant);
            for column in &mut reversed.columns {
                *column = [column[0] * factor, column[1] * factor];
            }
        }
        reversed
    }
}

impl<V: Lanes, N: Number<V>> Amplitudes<V, N> {
    /// `|a|² + |b|²` of the stored pair.
    #[inline(always)]
    pub(crate) fn norm(&self) -> V {
        let [a, b] = self.columns[0];
        a.norm_sqr() + b.norm_sqr()
    }
}
