//! Derivatives of the T-matrix, by the perturbation formula
//! `δT = (iπ/2) ∫ [δ(eps/ρ) k² u² − δ(1/ρ)(u'² + m²u²/r²)] r dr`.

mod contract;
mod form;
mod quadrature;
mod terms;
mod unknown;

pub use unknown::{Interface, ParameterDerivatives, Unknown};

use crate::medium::Table;
use crate::{Equation, Error, Medium, Place, Polarization, Request};
use contract::Contract;
use form::Form;
use num_complex::Complex64;
use quadrature::Tile;
use std::ops::Range;

/// The columns of a Jacobian, as sums over samples of the modes.
pub struct Gradient<'a> {
    equation: &'a Equation<'a>,
    columns: usize,
    /// Ascending.
    radii: Vec<f64>,
    terms: Vec<Term>,
    integrals: Vec<Integral<'a>>,
}

/// A form at one radius.
struct Term {
    column: usize,
    row: usize,
    form: Form,
}

/// Quadrature over one layer.
struct Integral<'a> {
    first_row: usize,
    /// At each node, with its weight: for the layer's own quantity, and for its density.
    forms: [Vec<Form>; 2],
    tiles: Vec<Tile>,
    table: Option<&'a Table>,
    /// The first column of each request for the table's entries.
    table_columns: Vec<usize>,
}

impl<'a> Gradient<'a> {
    /// A column for each radius: the change of T for a change of eps there, per unit width.
    pub fn sensitivity(
        equation: &'a Equation<'a>,
        medium: &Medium,
        radii: &[f64],
    ) -> Result<Self, Error> {
        let materials = medium.sample(radii)?;
        if let Some(at) = radii.iter().position(|&r| r > medium.radius()) {
            let message = format!(
                "r = {} is outside the medium; add a layer with q = 0 to reach it",
                radii[at]
            );
            return Err(Error::invalid(Place::Point(at), message));
        }
        let mut gradient = Self::empty(equation, radii.len());
        let mut columns: Vec<usize> =
            (0..radii.len()).filter(|&i| radii[i] > 0.0 && !medium.layers.is_empty()).collect();
        columns.sort_by(|&a, &b| radii[a].total_cmp(&radii[b]));
        for (column, material) in columns.into_iter().filter_map(|i| Some((i, materials[i]?))) {
            let form = Form::of_eps(
                equation.wavenumber(),
                radii[column],
                &material,
                medium.polarization == Polarization::Hz,
            );
            gradient.add_term(column, radii[column], form);
        }
        Ok(gradient)
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of radii at which each mode is sampled.
    pub fn radii(&self) -> usize {
        self.radii.len()
    }

    /// The derivatives for one block of modes, by column and order.
    pub fn block(&self, orders: Range<u32>) -> Result<Vec<Vec<Complex64>>, Error> {
        let of_integrals = self
            .integrals
            .iter()
            .flat_map(|integral| &integral.forms)
            .filter_map(|forms| forms.first());
        let slopes =
            self.terms.iter().map(|term| &term.form).chain(of_integrals).any(Form::needs_slopes);
        let request = Request { radii: &self.radii, slopes, ..Request::default() };
        let samples = self.equation.solve(orders.clone(), &request)?.samples;
        Ok(self.equation.level.run(Contract { gradient: self, samples: &samples, orders }))
    }

    fn empty(equation: &'a Equation<'a>, columns: usize) -> Self {
        Self { equation, columns, radii: Vec::new(), terms: Vec::new(), integrals: Vec::new() }
    }

    /// Adds a form at `r`, which is no smaller than any radius so far.
    fn add_term(&mut self, column: usize, r: f64, form: Form) {
        if self.radii.last() != Some(&r) {
            self.radii.push(r);
        }
        self.terms.push(Term { column, row: self.radii.len() - 1, form });
    }
}
