//! The columns of a Jacobian as quadratic forms at a list of radii. No mode appears in them.

use super::form::Form;
use super::unknown::Property;
use crate::medium::Table;
use num_complex::Complex64;
use std::ops::Range;

pub(super) struct Terms<'a> {
    pub(super) columns: usize,
    /// Where the modes are sampled, ascending. A row is an index into these.
    pub(super) radii: Vec<f64>,
    pub(super) points: Vec<PointTerm>,
    pub(super) integrals: Vec<Integral<'a>>,
}

/// A form at one radius.
pub(super) struct PointTerm {
    pub(super) column: usize,
    pub(super) row: usize,
    pub(super) form: Form,
}

/// A quadrature over one layer.
pub(super) struct Integral<'a> {
    /// The row of its first node.
    pub(super) first_row: usize,
    /// For each [`Property`], the form at each node, times its weight; empty if no column needs it.
    pub(super) forms: [Vec<Form>; 2],
    pub(super) panels: Vec<PanelChanges>,
    /// The table of the layer's value, if it has one.
    pub(super) table: Option<&'a Table>,
    /// The first column of each request for the table's entries.
    pub(super) table_columns: Vec<usize>,
}

/// The changes that are felt on one panel of a quadrature.
pub(super) struct PanelChanges {
    /// Its nodes, among the layer's.
    pub(super) nodes: Range<usize>,
    pub(super) changes: Vec<ChangeSeries>,
}

/// One change on one panel.
pub(super) struct ChangeSeries {
    pub(super) column: usize,
    pub(super) property: Property,
    /// The coefficients of `P_0, P_1, …`, as far as they matter.
    pub(super) legendre: Vec<Complex64>,
}

impl Terms<'_> {
    pub(super) fn new(columns: usize) -> Self {
        Self { columns, radii: Vec::new(), points: Vec::new(), integrals: Vec::new() }
    }

    /// Adds a form at `r`, which is no smaller than any radius so far.
    pub(super) fn add_point(&mut self, column: usize, r: f64, form: Form) {
        if self.radii.last() != Some(&r) {
            self.radii.push(r);
        }
        self.points.push(PointTerm { column, row: self.radii.len() - 1, form });
    }

    /// Whether any form has `y` in it. The forms of one integral are all alike in that.
    pub(super) fn need_slopes(&self) -> bool {
        let at_points = self.points.iter().map(|term| &term.form);
        let by_property = self.integrals.iter().flat_map(|integral| &integral.forms);
        at_points.chain(by_property.filter_map(|forms| forms.first())).any(Form::needs_slopes)
    }
}
