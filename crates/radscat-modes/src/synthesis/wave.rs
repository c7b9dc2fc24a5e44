//! The radial functions of one frequency.

use crate::monitor::{Stage, in_parallel};
use radscat_core::{Equation, Error, Request, Samples};
use radscat_special::Scaled;
use std::ops::Range;

/// What makes the modes.
#[derive(Clone, Copy)]
pub(crate) enum Drive {
    /// `J_m(kr)` falls on the medium. Outside it only the scattered part is summed.
    Incident,
    /// A point source at this radius inside the medium.
    Source(f64),
    /// Outgoing waves, with no medium.
    Free,
}

pub(crate) struct Wave<'a> {
    pub(crate) equation: Equation<'a>,
    pub(crate) drive: Drive,
    /// A factor for each order.
    pub(crate) weights: Vec<Scaled>,
}

/// One block of modes at a list of radii.
pub(crate) struct Radial {
    pub(crate) orders: Range<usize>,
    inside: Samples,
    outside: Samples,
    /// The number of radii inside the medium.
    split: usize,
    pub(crate) outgoing: Vec<Scaled>,
    /// The relative error of each mode.
    pub(crate) doubts: Vec<f64>,
}

impl Radial {
    /// The real and imaginary parts at a radius, padded to whole vectors.
    #[inline]
    pub(crate) fn row(&self, radius: usize) -> [&[f64]; 2] {
        match radius.checked_sub(self.split) {
            None => self.inside.values(radius),
            Some(beyond) => self.outside.values(beyond),
        }
    }
}

impl Wave<'_> {
    /// The modes that have any weight, at ascending `radii`. `stage` counts a part for each order.
    pub(crate) fn sample(
        &self,
        radii: &[f64],
        stage: Option<&Stage>,
    ) -> Result<Vec<Radial>, Error> {
        let mut blocks = self.equation.blocks(self.weights.len(), radii.len());
        let has_weight = |weight: &Scaled| weight.mantissa() != 0.0.into();
        blocks.retain(|orders| {
            self.weights[orders.start as usize..orders.end as usize].iter().any(has_weight)
        });
        in_parallel(blocks.into_iter(), |orders| {
            let block = self.sample_block(orders, radii)?;
            stage.map_or(Ok(()), |stage| stage.advance(block.orders.len())).map(|()| block)
        })
    }

    /// One of those blocks at more radii, all outside the medium.
    pub(super) fn extend(&self, block: &Radial, radii: &[f64]) -> Result<Samples, Error> {
        self.equation.outgoing(block.orders.start as u32, &block.outgoing, radii)
    }

    fn sample_block(&self, block: Range<u32>, radii: &[f64]) -> Result<Radial, Error> {
        let orders = block.start as usize..block.end as usize;
        let (split, inside, outgoing, doubts) = if let Drive::Free = self.drive {
            (0, Samples::default(), self.weights[orders.clone()].to_vec(), vec![0.0; orders.len()])
        } else {
            let split = radii.partition_point(|&r| r <= self.equation.radius());
            let source = if let Drive::Source(radius) = self.drive { Some(radius) } else { None };
            let request =
                Request { radii: &radii[..split], slopes: false, source, weights: &self.weights };
            let solved = self.equation.solve(block.clone(), &request)?;
            let (outgoing, doubts) =
                solved.modes.iter().map(|mode| (mode.outgoing, mode.doubt)).unzip();
            (split, solved.samples, outgoing, doubts)
        };
        let outside = self.equation.outgoing(block.start, &outgoing, &radii[split..])?;
        Ok(Radial { orders, inside, outside, split, outgoing, doubts })
    }
}
