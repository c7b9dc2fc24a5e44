//! Dense complex matrices. This file alone calls `faer`, whose every kernel is slow to compile.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::linalg::matmul::matmul_with_conj;
use faer::perm::PermRef;
use faer::{Accum, Conj, MatMut, MatRef, Par};
use num_complex::Complex64;
use std::ops::{Index, IndexMut, Range};

/// Stored column by column. A vector is one column.
#[derive(Clone)]
pub(crate) struct Matrix {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) entries: Vec<Complex64>,
}

impl Index<[usize; 2]> for Matrix {
    type Output = Complex64;
    fn index(&self, [row, column]: [usize; 2]) -> &Complex64 {
        &self.entries[column * self.rows + row]
    }
}

impl IndexMut<[usize; 2]> for Matrix {
    fn index_mut(&mut self, [row, column]: [usize; 2]) -> &mut Complex64 {
        &mut self.entries[column * self.rows + row]
    }
}

fn multiply(left: MatRef<Complex64>, conjugate: Conj, right: &Matrix) -> Matrix {
    let mut product = Matrix::zeros(left.nrows(), right.columns);
    let (into, one) = (product.view_mut(), Complex64::ONE);
    matmul_with_conj(into, Accum::Add, left, conjugate, right.view(), Conj::No, one, Par::Seq);
    product
}

impl Matrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![Complex64::ZERO; rows * columns] }
    }

    pub(crate) fn vector(entries: Vec<Complex64>) -> Self {
        Self { rows: entries.len(), columns: 1, entries }
    }

    pub(crate) fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> Complex64,
    ) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for column in 0..columns {
            entries.extend((0..rows).map(|row| entry(row, column)));
        }
        Self { rows, columns, entries }
    }

    fn view(&self) -> MatRef<'_, Complex64> {
        MatRef::from_column_major_slice(&self.entries, self.rows, self.columns)
    }

    fn view_mut(&mut self) -> MatMut<'_, Complex64> {
        MatMut::from_column_major_slice_mut(&mut self.entries, self.rows, self.columns)
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self[[column, row]])
    }

    pub(crate) fn part(&self, rows: Range<usize>) -> Self {
        Self::from_fn(rows.len(), self.columns, |row, column| self[[rows.start + row, column]])
    }

    /// This matrix with `lower` beneath it.
    pub(crate) fn above(&self, lower: &Self) -> Self {
        Self::from_fn(self.rows + lower.rows, self.columns, |row, column| {
            if row < self.rows { self[[row, column]] } else { lower[[row - self.rows, column]] }
        })
    }

    pub(crate) fn plus(mut self, other: &Self) -> Self {
        self.entries.iter_mut().zip(&other.entries).for_each(|(entry, other)| *entry += other);
        self
    }

    pub(crate) fn times(&self, right: &Self) -> Self {
        multiply(self.view(), Conj::No, right)
    }

    pub(crate) fn transpose_times(&self, right: &Self) -> Self {
        multiply(self.view().transpose(), Conj::No, right)
    }

    pub(crate) fn adjoint_times(&self, right: &Self) -> Self {
        multiply(self.view().transpose(), Conj::Yes, right)
    }

    /// Adds a column on the right.
    pub(crate) fn push(&mut self, column: impl IntoIterator<Item = Complex64>) {
        self.entries.extend(column);
        self.columns += 1;
    }
}

/// The LU factors of a square matrix, with partial pivoting.
pub(crate) struct Lu {
    factors: Matrix,
    permutation: Vec<usize>,
    inverse_permutation: Vec<usize>,
}

impl Lu {
    pub(crate) fn new(mut factors: Matrix) -> Self {
        let size = factors.rows;
        let mut permutation = vec![0; size];
        let mut inverse_permutation = vec![0; size];
        let scratch = factor::lu_in_place_scratch::<usize, Complex64>(
            size,
            size,
            Par::Seq,
            Default::default(),
        );
        factor::lu_in_place(
            factors.view_mut(),
            &mut permutation,
            &mut inverse_permutation,
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        );
        Self { factors, permutation, inverse_permutation }
    }

    pub(crate) fn solve(&self, mut right: Matrix) -> Matrix {
        let size = self.factors.rows;
        let scratch =
            solve::solve_in_place_scratch::<usize, Complex64>(size, right.columns, Par::Seq);
        solve::solve_in_place_with_conj(
            self.factors.view(),
            self.factors.view(),
            PermRef::new_checked(&self.permutation, &self.inverse_permutation, size),
            Conj::No,
            right.view_mut(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
        );
        right
    }
}

pub(crate) fn norm(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// The largest modulus, or NaN if there is one.
pub(crate) fn largest(values: impl IntoIterator<Item = Complex64>) -> f64 {
    let greater = |a: f64, b: f64| if b > a || b.is_nan() { b } else { a };
    values.into_iter().map(crate::shifts::length).fold(0.0, greater)
}
