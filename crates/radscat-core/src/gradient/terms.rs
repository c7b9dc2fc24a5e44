//! The columns of a Jacobian as quadratic forms at a list of radii. No mode appears in them.

use super::form::Form;
use super::quadrature::PanelChanges;
use super::smooth::SmoothSpan;
use crate::medium::Table;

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
    /// For each property, the form at each node, times its weight; empty if no column needs it.
    pub(super) forms: [Vec<Form>; 2],
    pub(super) panels: Vec<PanelChanges>,
    /// Where a block of modes may leave those panels for its own, ascending.
    pub(super) smooth: Vec<SmoothSpan>,
    /// The table of the layer's value, if it has one.
    pub(super) table: Option<&'a Table>,
    /// The first column of each request for the table's entries.
    pub(super) table_columns: Vec<usize>,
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

    pub(super) fn has_smooth_spans(&self) -> bool {
        self.integrals.iter().any(|integral| !integral.smooth.is_empty())
    }

    /// The radii that every block of modes samples.
    pub(super) fn shared_radii(&self) -> usize {
        let in_spans = |integral: &Integral| -> usize {
            let panels =
                integral.smooth.iter().flat_map(|span| &integral.panels[span.panels.clone()]);
            panels.map(|panel| panel.nodes.len()).sum()
        };
        self.radii.len() - self.integrals.iter().map(in_spans).sum::<usize>()
    }

    /// Whether any form has `y` in it.
    pub(super) fn need_slopes(&self) -> bool {
        let at_points = self.points.iter().map(|term| &term.form);
        let by_property = self.integrals.iter().flat_map(|integral| &integral.forms);
        at_points.chain(by_property.flatten()).any(Form::needs_slopes)
    }
}
