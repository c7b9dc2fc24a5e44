//! Derivatives of the T-matrix, by the perturbation formula
//! `δT = (iπ/2) ∫ [δ(eps/ρ) k² w² − δ(1/ρ)(ρ²y² + (ν² − s²) w²)/r²] r dr`.
//!
//! `request` sorts the unknowns by layer, `assemble` turns them into `terms` that are the same for
//! every mode, and `contract` sums those over the samples of a block of modes. Where a layer is
//! `smooth` over many wavelengths, each block has a `layout` of its own, and integrates by `levin`.
//! A change of the wavenumber is a `stretch` of the medium.

mod assemble;
mod change;
mod contract;
mod form;
mod gauss;
mod layout;
mod levin;
mod quadrature;
mod request;
mod response;
mod smooth;
mod stretch;
mod terms;
mod unknown;

pub(crate) use gauss::GaussRule;
pub use unknown::{Interface, ParameterDerivatives, Unknown};

use crate::{Equation, Error, Medium, Request};
use contract::Contract;
use layout::Layout;
use levin::Interval;
use num_complex::Complex64;
use radscat_simd::{Kernel, Lanes};
use request::Requests;
use std::ops::Range;
use terms::Terms;

/// The columns of a Jacobian, as sums over samples of the modes.
pub struct Gradient<'a> {
    equation: &'a Equation<'a>,
    terms: Terms<'a>,
    stretches: Vec<Complex64>,
}

impl<'a> Gradient<'a> {
    /// The columns of `unknowns`, in order, at a fixed wavenumber in the host.
    pub fn new(
        equation: &'a Equation<'a>,
        medium: &'a Medium,
        unknowns: &[Unknown],
    ) -> Result<Self, Error> {
        let requests = Requests::new(unknowns, medium, equation.mode_count())?;
        let in_vacuum = equation.wavenumber() / medium.host.index;
        let mut stretches = vec![Complex64::ZERO; requests.columns];
        for tuning in &requests.tunings {
            stretches[tuning.parameter] += tuning.of_wavenumber / in_vacuum + tuning.of_host;
        }
        Ok(Self { equation, terms: assemble::jacobian(equation, medium, requests)?, stretches })
    }

    /// One column: the derivative by the logarithm of the wavenumber in the host.
    pub fn stretch(equation: &'a Equation<'a>) -> Result<Self, Error> {
        Ok(Self { equation, terms: stretch::terms(equation)?, stretches: vec![Complex64::ZERO] })
    }

    /// A column for each radius: the change of T for a change of eps there, per unit width.
    pub fn sensitivity(
        equation: &'a Equation<'a>,
        medium: &Medium,
        radii: &[f64],
    ) -> Result<Self, Error> {
        let terms = assemble::sensitivity(equation.wavenumber(), medium, radii)?;
        Ok(Self { equation, terms, stretches: vec![Complex64::ZERO; radii.len()] })
    }

    /// For each column, the multiple of [`Self::stretch`] that is still to be added to it.
    pub fn stretches(&self) -> &[Complex64] {
        &self.stretches
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.terms.columns
    }

    /// The number of radii at which every mode is sampled.
    pub fn radii(&self) -> usize {
        self.terms.shared_radii()
    }

    /// The derivatives for one block of modes, by column and order.
    pub fn block(&self, orders: Range<u32>) -> Result<Vec<Vec<Complex64>>, Error> {
        if self.terms.radii.is_empty() {
            return Ok(vec![vec![Complex64::ZERO; orders.len()]; self.columns()]);
        }
        self.equation.level.run(Block { gradient: self, orders })
    }

    /// The same in two halves, for a block that would take too much memory.
    fn in_halves(&self, [lower, upper]: [Range<u32>; 2]) -> Result<Vec<Vec<Complex64>>, Error> {
        let mut columns = self.block(lower)?;
        columns.iter_mut().zip(self.block(upper)?).for_each(|(column, rest)| column.extend(rest));
        Ok(columns)
    }
}

struct Block<'a> {
    gradient: &'a Gradient<'a>,
    orders: Range<u32>,
}

impl Kernel for Block<'_> {
    type Output = Result<Vec<Vec<Complex64>>, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { gradient, orders } = self;
        let Gradient { equation, terms: shared, .. } = gradient;

        // 1. The block's own terms, if it has any.
        let mut phases = Vec::new();
        let mut try_phase = |interval: &Interval| {
            phases.push(zero.vectorize(
                #[inline(always)]
                || interval.integrate(zero, equation, &orders),
            )?);
            Some(phases.len() - 1)
        };
        let layout = || Layout::new(equation, shared, &orders, &mut try_phase);
        let layout = shared.has_smooth_spans().then(layout).transpose()?;
        let terms = layout.as_ref().map_or(shared, |layout| &layout.terms);
        for &(number, rows) in layout.iter().flat_map(|layout| &layout.phase_rows) {
            phases[number].rows = rows;
        }
        if layout.is_some() && equation.blocks(orders.len(), terms.radii.len() / 2).len() > 1 {
            let middle = orders.start.midpoint(orders.end);
            return gradient.in_halves([orders.start..middle, middle..orders.end]);
        }

        // 2. The modes at those radii, and the sums.
        let slopes = terms.need_slopes() || !phases.is_empty();
        let request = Request { radii: &terms.radii, slopes, ..Request::default() };
        let samples = &equation.solve(orders.clone(), &request)?.samples;
        let contract = Contract { terms, samples, family: equation.family(), modes: orders };
        Ok(contract.run(zero, &phases))
    }
}
