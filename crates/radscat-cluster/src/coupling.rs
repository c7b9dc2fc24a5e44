//! Blocks of the matrix that couples the unknowns, in its symmetric form.
//!
//! Reciprocity makes `C = Q K` symmetric, where Q turns the order `m` into `(−1)^m` times `−m`.
//! So the system reads `z = f + S C z`, with `S = phase·Q`.

use crate::dense::Matrix;
use crate::error::Error;
use crate::frame::Layout;
use crate::graf::BATCH;
use crate::response::Responses;
use crate::shifts::{Shifts, polar};
use crate::space::{Function, Space, Values};
use crate::system::strength_and_phase;
use num_complex::Complex64;

/// One order of one body.
#[derive(Clone, Copy)]
pub(crate) struct Unknown {
    pub(crate) body: usize,
    order: isize,
    /// Its factor in C, and the power of two that goes with it.
    pub(crate) strength: f64,
    exponent: f64,
    phase: Complex64,
}

impl Unknown {
    fn parity(&self) -> f64 {
        if self.order % 2 == 0 { 1.0 } else { -1.0 }
    }
}

/// All the unknowns of `layout`, in its order.
pub(crate) fn unknowns(responses: &Responses, layout: &Layout) -> Vec<Unknown> {
    let mut unknowns = Vec::with_capacity(layout.len());
    for body in layout.bodies() {
        let highest = layout.order(body) as isize;
        unknowns.extend((-highest..=highest).map(|order| {
            let (strength, phase) = strength_and_phase(responses.of(body)[order.unsigned_abs()].t);
            let exponent = -responses.scales(body)[order.unsigned_abs()];
            Unknown { body, order, strength, exponent, phase }
        }));
    }
    unknowns
}

/// `S·matrix`, where the rows are all the `unknowns` of some bodies.
pub(crate) fn scatter(unknowns: &[Unknown], matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.rows, matrix.columns, |row, column| {
        let unknown = &unknowns[row];
        let opposite = row.wrapping_add_signed(-2 * unknown.order);
        matrix[[opposite, column]] * unknown.phase * unknown.parity()
    })
}

/// Neighbours in a list that belong to one body.
struct Run<'a> {
    first: usize,
    unknowns: &'a [Unknown],
    centre: Complex64,
    highest: usize,
}

fn runs<'a>(responses: &Responses, unknowns: &'a [Unknown]) -> Vec<Run<'a>> {
    let mut runs = Vec::new();
    let mut first = 0;
    for unknowns in unknowns.chunk_by(|a, b| a.body == b.body) {
        let centre = responses.arrangement.tree.discs[unknowns[0].body].centre;
        let highest = unknowns.iter().map(|unknown| unknown.order.unsigned_abs()).max();
        runs.push(Run { first, unknowns, centre, highest: highest.unwrap_or(0) });
        first += unknowns.len();
    }
    runs
}

/// The block of C with these rows and columns. A body does not couple to itself.
pub(crate) fn block(
    space: &Space,
    responses: &Responses,
    rows: &[Unknown],
    columns: &[Unknown],
) -> Result<Matrix, Error> {
    let mut matrix = Matrix::zeros(rows.len(), columns.len());
    let mut values = Values::new();
    let mut shifts = Shifts::default();
    let targets = runs(responses, rows);
    for source in runs(responses, columns) {
        let is_other = |target: &&Run| target.unknowns[0].body != source.unknowns[0].body;
        let others: Vec<&Run> = targets.iter().filter(is_other).collect();
        for batch in others.chunks(BATCH) {
            let offset = |target: &Run| polar(target.centre - source.centre, 0.0);
            let highest = batch.iter().map(|target| target.highest).max().unwrap_or(0);
            let distances = batch.iter().map(|target| offset(target).0);
            values.compute(space, highest + source.highest, distances)?;
            for (node, target) in batch.iter().enumerate() {
                let reach = target.highest + source.highest;
                shifts.fill(&values, Function::Hankel, node, offset(target).1, reach);
                for (column, from) in (source.first..).zip(source.unknowns) {
                    for (row, to) in (target.first..).zip(target.unknowns) {
                        let w = shifts.get(from.order + to.order, from.exponent + to.exponent);
                        matrix[[row, column]] = w * (to.parity() * to.strength * from.strength);
                    }
                }
            }
        }
    }
    Ok(matrix)
}
