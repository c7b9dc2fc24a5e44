//! The radial functions of one frequency.

use crate::monitor::{Stage, in_parallel};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Request, Samples};
use radscat_special::Scaled;
use std::ops::Range;

/// Which solution of the radial equation each mode is.
#[derive(Clone, Copy)]
pub(crate) enum Excitation {
    /// `J_m(kr)` falls on the medium. Outside it only the scattered part is summed.
    Incident,
    /// The Green's function for a source at this radius inside the medium.
    Source(f64),
    /// `H_m(kr)`, with no medium.
    FreeSpace,
}

pub(crate) struct RadialFunctions<'a> {
    pub(crate) equation: Equation<'a>,
    pub(crate) excitation: Excitation,
    /// A factor for each order.
    pub(crate) weights: Vec<Scaled>,
}

/// One block of modes at a list of radii.
pub(crate) struct SampledBlock {
    pub(crate) orders: Range<usize>,
    /// The amplitude of each mode's `H_m(kr)` outside the medium.
    pub(crate) outgoing: Vec<Scaled>,
    /// The relative error of each mode.
    pub(crate) errors: Vec<f64>,
    /// The number of radii inside the medium.
    inside_count: usize,
    inside: Samples,
    outside: Samples,
}

impl SampledBlock {
    /// The real and imaginary parts at the radius with this index, padded to whole vectors.
    #[inline]
    pub(super) fn row(&self, row: usize) -> [&[f64]; 2] {
        match row.checked_sub(self.inside_count) {
            None => self.inside.values(row),
            Some(beyond) => self.outside.values(beyond),
        }
    }
}

impl RadialFunctions<'_> {
    /// The modes that have any weight, at ascending `radii`. `stage` counts a part for each order.
    pub(crate) fn sample(
        &self,
        radii: &[f64],
        stage: Option<&Stage>,
    ) -> Result<Vec<SampledBlock>, Error> {
        let mut blocks = self.equation.blocks(self.weights.len(), radii.len());
        blocks.retain(|orders| {
            let weights = &self.weights[orders.start as usize..orders.end as usize];
            weights.iter().any(|weight| weight.mantissa() != Complex64::ZERO)
        });
        in_parallel(blocks.into_iter(), |orders| {
            let block = self.sample_block(orders, radii)?;
            if let Some(stage) = stage {
                stage.advance(block.orders.len())?;
            }
            Ok(block)
        })
    }

    /// One of those blocks at more radii, all outside the medium.
    pub(super) fn sample_outside(
        &self,
        block: &SampledBlock,
        radii: &[f64],
    ) -> Result<Samples, Error> {
        self.equation.outgoing(block.orders.start as u32, &block.outgoing, radii)
    }

    fn sample_block(&self, orders: Range<u32>, radii: &[f64]) -> Result<SampledBlock, Error> {
        let mut block = match self.excitation {
            Excitation::Incident => self.solve_inside(orders, radii, None)?,
            Excitation::Source(radius) => self.solve_inside(orders, radii, Some(radius))?,
            Excitation::FreeSpace => self.without_medium(orders),
        };
        block.outside = self.sample_outside(&block, &radii[block.inside_count..])?;
        Ok(block)
    }

    fn solve_inside(
        &self,
        orders: Range<u32>,
        radii: &[f64],
        source: Option<f64>,
    ) -> Result<SampledBlock, Error> {
        let inside_count = radii.partition_point(|&r| r <= self.equation.radius());
        let radii = &radii[..inside_count];
        let request = Request { radii, slopes: false, source, weights: &self.weights };
        let solved = self.equation.solve(orders.clone(), &request)?;
        Ok(SampledBlock {
            orders: orders.start as usize..orders.end as usize,
            outgoing: solved.modes.iter().map(|mode| mode.outgoing).collect(),
            errors: solved.modes.iter().map(|mode| mode.doubt).collect(),
            inside_count,
            inside: solved.samples,
            outside: Samples::default(),
        })
    }

    fn without_medium(&self, orders: Range<u32>) -> SampledBlock {
        let orders = orders.start as usize..orders.end as usize;
        SampledBlock {
            outgoing: self.weights[orders.clone()].to_vec(),
            errors: vec![0.0; orders.len()],
            orders,
            inside_count: 0,
            inside: Samples::default(),
            outside: Samples::default(),
        }
    }
}
