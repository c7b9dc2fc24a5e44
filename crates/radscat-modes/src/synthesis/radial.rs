//! The radial functions of one frequency.

use super::angular::AngularFactors;
use crate::monitor::{Stage, in_parallel};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, Request, Samples};
use radscat_special::Scaled;
use std::borrow::Cow;
use std::ops::Range;

/// The radii at which a mode's peak is looked for. It only scales an error estimate.
const PEAK_RADII: usize = 64;
/// A sphere's centre is sampled at this share of its radius or of `1/|k|`, where each `w` over its
/// power of `r` has its limit.
const AT_CENTRE: f64 = 1e-35;

/// What a series sums: for each component of a field, a function of the radius for each mode.
pub(crate) trait Radial: Send + Sync {
    /// The modes of these `orders` at ascending `radii`. `stage` counts a part for each mode.
    ///
    /// Only a cylinder's are ever asked for from another order than 0.
    fn sample(
        &self,
        radii: &[f64],
        angular: &AngularFactors,
        orders: Range<usize>,
        stage: Option<&Stage>,
    ) -> Result<Sampled, Error>;

    /// Each component of one of those blocks at more radii, all outside the medium.
    fn sample_outside(&self, block: &SampledBlock, radii: &[f64]) -> Result<Vec<Samples>, Error>;

    /// The number of modes that matter up to `radius`, if that may be fewer than all.
    fn modes_within(&self, _radius: f64) -> Result<Option<usize>, Error> {
        Ok(None)
    }
}

pub(crate) struct Sampled {
    /// Ascending. Modes without weight may be missing.
    pub(crate) blocks: Vec<SampledBlock>,
    /// The absolute error of their sum, at the worst radius.
    pub(crate) error: f64,
}

/// One block of modes at a list of radii.
pub(crate) struct SampledBlock {
    pub(crate) orders: Range<usize>,
    /// The amplitude of each mode's `H_ν(kr)` outside the medium.
    pub(crate) outgoing: Vec<Scaled>,
    /// The relative error of each mode.
    pub(crate) errors: Vec<f64>,
    /// The number of radii inside the medium.
    pub(crate) inside_count: usize,
    // Each by component.
    pub(crate) inside: Vec<Samples>,
    pub(crate) outside: Vec<Samples>,
}

impl SampledBlock {
    /// Outgoing waves with these amplitudes, at no radius yet.
    pub(super) fn outgoing(orders: Range<usize>, outgoing: Vec<Scaled>) -> Self {
        let errors = vec![0.0; orders.len()];
        Self { orders, outgoing, errors, inside_count: 0, inside: Vec::new(), outside: Vec::new() }
    }

    pub(super) fn components(&self) -> usize {
        self.outside.len()
    }

    /// The real and imaginary parts at the radius with this index, padded to whole vectors.
    #[inline]
    pub(super) fn row(&self, component: usize, row: usize) -> [&[f64]; 2] {
        match row.checked_sub(self.inside_count) {
            None => self.inside[component].values(row),
            Some(beyond) => self.outside[component].values(beyond),
        }
    }
}

/// Which solution of the radial equation each mode is.
#[derive(Clone, Copy)]
pub(crate) enum Excitation {
    /// `J_ν(kr)` falls on the medium. Outside it only the scattered part is summed.
    Incident,
    /// The Green's function for a source at this radius inside the medium.
    Source(f64),
    /// `H_ν(kr)`, with no medium.
    FreeSpace,
}

/// The modes of a scalar field: `w` for a cylinder, and `w/√r` for a sphere.
pub(crate) struct RadialFunctions<'a> {
    pub(crate) equation: Equation<'a>,
    pub(crate) excitation: Excitation,
    /// A factor for each mode.
    pub(crate) weights: Vec<Scaled>,
}

impl Radial for RadialFunctions<'_> {
    fn sample(
        &self,
        radii: &[f64],
        angular: &AngularFactors,
        orders: Range<usize>,
        stage: Option<&Stage>,
    ) -> Result<Sampled, Error> {
        let blocks = self.sample_orders(radii, orders, stage)?;
        let of_block = |block: &SampledBlock| {
            let peaks = peak_squares(block, radii.len());
            let modes = block.orders.clone().zip(peaks).zip(&block.errors);
            let of_mode = |((order, peak), error): ((usize, f64), &f64)| {
                error * error * peak * angular.worst_square(order)
            };
            modes.map(of_mode).sum::<f64>()
        };
        // The modes' errors are independent, so their squares add.
        Ok(Sampled { error: blocks.iter().map(of_block).sum::<f64>().sqrt(), blocks })
    }

    fn sample_outside(&self, block: &SampledBlock, radii: &[f64]) -> Result<Vec<Samples>, Error> {
        let samples = self.equation.outgoing(block.orders.start as u32, &block.outgoing, radii)?;
        Ok(vec![self.as_field(samples, radii)])
    }

    fn modes_within(&self, radius: f64) -> Result<Option<usize>, Error> {
        match self.excitation {
            Excitation::Incident => {
                self.equation.modes_within(radius, self.weights.len()).map(Some)
            }
            Excitation::Source(_) | Excitation::FreeSpace => Ok(None),
        }
    }
}

impl RadialFunctions<'_> {
    /// The modes that have any weight, at ascending `radii`.
    pub(crate) fn sample_blocks(
        &self,
        radii: &[f64],
        stage: Option<&Stage>,
    ) -> Result<Vec<SampledBlock>, Error> {
        self.sample_orders(radii, 0..self.weights.len(), stage)
    }

    fn sample_orders(
        &self,
        radii: &[f64],
        orders: Range<usize>,
        stage: Option<&Stage>,
    ) -> Result<Vec<SampledBlock>, Error> {
        let count = orders.end.min(self.weights.len()).saturating_sub(orders.start);
        let from_first =
            |block: Range<u32>| orders.start as u32 + block.start..orders.start as u32 + block.end;
        let mut blocks: Vec<_> =
            self.equation.blocks(count, radii.len()).into_iter().map(from_first).collect();
        blocks.retain(|orders| {
            let weights = &self.weights[orders.start as usize..orders.end as usize];
            weights.iter().any(|weight| weight.mantissa() != Complex64::ZERO)
        });
        in_parallel(blocks.into_iter(), |orders| {
            let mut block = match self.excitation {
                Excitation::Incident => self.solve_inside(orders, radii, None)?,
                Excitation::Source(radius) => self.solve_inside(orders, radii, Some(radius))?,
                Excitation::FreeSpace => self.without_medium(orders),
            };
            block.outside = self.sample_outside(&block, &radii[block.inside_count..])?;
            if let Some(stage) = stage {
                stage.advance(block.orders.len())?;
            }
            Ok(block)
        })
    }

    fn solve_inside(
        &self,
        orders: Range<u32>,
        radii: &[f64],
        source: Option<f64>,
    ) -> Result<SampledBlock, Error> {
        let radii = &radii_inside(&self.equation, radii);
        let request = Request { radii, slopes: false, source, weights: &self.weights };
        let solved = self.equation.solve(orders.clone(), &request)?;
        Ok(SampledBlock {
            orders: orders.start as usize..orders.end as usize,
            outgoing: solved.modes.iter().map(|mode| mode.outgoing).collect(),
            errors: solved.modes.iter().map(|mode| mode.field_error).collect(),
            inside_count: radii.len(),
            inside: vec![self.as_field(solved.samples, radii)],
            outside: Vec::new(),
        })
    }

    fn without_medium(&self, orders: Range<u32>) -> SampledBlock {
        let orders = orders.start as usize..orders.end as usize;
        SampledBlock::outgoing(orders.clone(), self.weights[orders].to_vec())
    }

    fn as_field(&self, mut samples: Samples, radii: &[f64]) -> Samples {
        if self.equation.family() == Family::ScalarSphere {
            for (row, r) in radii.iter().enumerate() {
                let factor = r.sqrt().recip();
                samples.values_mut(row).into_iter().flatten().for_each(|part| *part *= factor);
            }
        }
        samples
    }
}

/// Those of the ascending `radii` that lie in the medium, with a sphere's centre moved off 0.
pub(crate) fn radii_inside<'r>(equation: &Equation, radii: &'r [f64]) -> Cow<'r, [f64]> {
    let radii = &radii[..radii.partition_point(|&r| r <= equation.radius())];
    let least = AT_CENTRE * equation.radius().min(1.0 / equation.wavenumber().norm());
    if equation.family() == Family::Cylinder || radii.first().is_none_or(|&r| r >= least) {
        return Cow::Borrowed(radii);
    }
    radii.iter().map(|r| r.max(least)).collect()
}

/// A spread of `rows` in which to look for a mode's peak.
pub(crate) fn peak_rows(rows: usize) -> impl Iterator<Item = usize> {
    (0..rows).step_by(rows.div_ceil(PEAK_RADII).max(1))
}

/// Each mode's largest squared modulus.
fn peak_squares(block: &SampledBlock, rows: usize) -> Vec<f64> {
    let mut peaks = vec![0.0f64; block.orders.len()];
    for row in peak_rows(rows) {
        let [re, im] = block.row(0, row);
        for (peak, (re, im)) in peaks.iter_mut().zip(re.iter().zip(im)) {
            *peak = peak.max(re * re + im * im);
        }
    }
    peaks
}
