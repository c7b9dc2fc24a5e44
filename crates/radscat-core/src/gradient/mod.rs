//! Derivatives of the T-matrix, by the perturbation formula
//! `δT = (iπ/2) ∫ [δ(eps/ρ) k² w² − δ(1/ρ)(ρ²y² + (ν² − s²) w²)/r²] r dr`.
//!
//! `request` sorts the unknowns by layer, `assemble` turns them into `terms` that are the same for
//! every mode, and `contract` sums those over the samples of a block of modes.

mod assemble;
mod change;
mod contract;
mod form;
mod gauss;
mod quadrature;
mod request;
mod response;
mod terms;
mod unknown;

pub(crate) use gauss::GaussRule;
pub use unknown::{Interface, ParameterDerivatives, Unknown};

use crate::{Equation, Error, Medium, Request};
use contract::Contract;
use num_complex::Complex64;
use request::Requests;
use std::ops::Range;
use terms::Terms;

/// The columns of a Jacobian, as sums over samples of the modes.
pub struct Gradient<'a> {
    equation: &'a Equation<'a>,
    terms: Terms<'a>,
}

impl<'a> Gradient<'a> {
    /// The columns of `unknowns`, in order.
    pub fn new(
        equation: &'a Equation<'a>,
        medium: &'a Medium,
        unknowns: &[Unknown],
    ) -> Result<Self, Error> {
        let requests = Requests::new(unknowns, medium, equation.mode_count())?;
        let terms = assemble::jacobian(equation, medium, requests)?;
        Ok(Self { equation, terms })
    }

    /// A column for each radius: the change of T for a change of eps there, per unit width.
    pub fn sensitivity(
        equation: &'a Equation<'a>,
        medium: &Medium,
        radii: &[f64],
    ) -> Result<Self, Error> {
        Ok(Self { equation, terms: assemble::sensitivity(equation.wavenumber(), medium, radii)? })
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.terms.columns
    }

    /// The number of radii at which each mode is sampled.
    pub fn radii(&self) -> usize {
        self.terms.radii.len()
    }

    /// The derivatives for one block of modes, by column and order.
    pub fn block(&self, orders: Range<u32>) -> Result<Vec<Vec<Complex64>>, Error> {
        let terms = &self.terms;
        let request =
            Request { radii: &terms.radii, slopes: terms.need_slopes(), ..Request::default() };
        let samples = self.equation.solve(orders.clone(), &request)?.samples;
        Ok(self.equation.level.run(Contract {
            terms,
            samples: &samples,
            family: self.equation.family(),
            modes: orders,
        }))
    }
}
