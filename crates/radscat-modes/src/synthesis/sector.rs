//! A cylinder's series in a narrow sector, as a series of far fewer modes.
//!
//! At a small angle `t` from the sector's axis, `exp(imt)` changes slowly with `m`. So it can be
//! interpolated, by the kernel `K`, from every `D`th order:
//!
//! ```text
//! Σ c_m exp(imt) = Σ b_j exp(ijDt) / K̂(Dt),      b_j = Σ c_m K(m/D − j).
//! ```
//!
//! The `b_j` are summed a few blocks of modes at a time. So a picture of a small part of a large
//! body needs one solve, little memory and short FFTs.

use super::angular::AngularFactors;
use super::kernel;
use super::radial::{Radial, Sampled, SampledBlock};
use super::split::SplitComplex;
use crate::angle::Angle;
use crate::monitor::{Stage, in_parallel};
use num_complex::Complex64;
use radscat_core::{Error, Samples};
use radscat_simd::{ComplexLanes, Kernel, Lanes, Level, MAX_LANES};
use radscat_special::Scaled;
use std::ops::Range;

/// With fewer modes, or a smaller `D`, the plain series is as fast.
const LEAST_MODES: usize = 1024;
const LEAST_SPACING: usize = 8;
/// Fewer than this many multiples of `D` would save nothing beside the kernel's own width.
const LEAST_MULTIPLES: usize = 32;
/// The samples of the plain modes that are held at once: 48 MB.
const SAMPLES_AT_ONCE: usize = 2_000_000;
/// The fewest modes that are sampled at once: a block of the solver.
const LEAST_AT_ONCE: usize = 128;
/// The mean square of `K̂` over all angles is under a third of its peak's. With this peak, the new
/// series' root mean square does not understate the field's, or its error's.
const PEAK_TRANSFORM: f64 = 2.0;

pub(super) struct Sector {
    axis: Angle,
    /// `D`.
    spacing: usize,
    /// The new series counts `j` from minus this.
    middle: usize,
    /// The plain modes, and their `plus` and `minus` about the axis.
    modes: usize,
    coefficients: [SplitComplex; 2],
    /// The kernel's weights, for each remainder of `m` over `D`.
    weights: Vec<[f64; kernel::WIDTH]>,
}

impl Sector {
    /// The sector that holds `angles`, if it is narrow enough to save work.
    pub(super) fn around(
        mut angles: impl Iterator<Item = Angle>,
        angular: &AngularFactors,
    ) -> Option<Self> {
        let modes = angular.modes();
        let first = angles.next().filter(|_| modes >= LEAST_MODES)?;
        let widest = 2.0 * kernel::MOST_PHASE / LEAST_SPACING as f64;
        let [low, high] = angles.try_fold([0.0f64; 2], |[low, high], angle| {
            let offset = angle.past(first);
            Some([low.min(offset), high.max(offset)]).filter(|[low, high]| high - low < widest)
        })?;
        let axis = first.turned(low.midpoint(high));
        let spacing = (2.0 * kernel::MOST_PHASE / (high - low)) as usize;
        let spacing = spacing.min(modes / LEAST_MULTIPLES);

        let scale = PEAK_TRANSFORM / kernel::transform(0.0);
        let about_axis = |side: usize| {
            SplitComplex::new((0..modes).map(|order| {
                let phasor = if side == 0 { axis.phasor(order) } else { axis.phasor(order).conj() };
                angular.coefficients(order)[side] * phasor * scale
            }))
        };
        let weights = |remainder: usize| kernel::weights(0.0, remainder as f64 / spacing as f64);
        Some(Self {
            axis,
            spacing,
            middle: modes / spacing + kernel::WIDTH / 2,
            modes,
            coefficients: [about_axis(0), about_axis(1)],
            weights: (0..spacing).map(weights).collect(),
        })
    }

    /// The new series' factors: its order `n` is `exp(inDt)`.
    pub(super) fn angular(&self) -> AngularFactors {
        AngularFactors::new(std::iter::repeat_n([Complex64::ONE, Complex64::ZERO], self.orders()))
    }

    /// A point in the direction `Dt`, at which to sum the new series.
    pub(super) fn position(&self, angle: Angle) -> [f64; 2] {
        let (sin, cos) = (self.spacing as f64 * angle.past(self.axis)).sin_cos();
        [cos, sin]
    }

    /// What turns the new series at that `position` into the plain one.
    pub(super) fn factor(&self, position: [f64; 2]) -> Complex64 {
        let angle = Angle::of(position);
        let transform = kernel::transform(angle.past(Angle::ZERO)) / kernel::transform(0.0);
        angle.phasor(self.middle).conj() / (PEAK_TRANSFORM * transform)
    }

    fn orders(&self) -> usize {
        2 * self.middle + 1
    }

    /// The plain modes, in runs whose samples at this many radii fit in memory.
    fn runs(&self, radii: usize) -> impl Iterator<Item = Range<usize>> {
        let at_once = (SAMPLES_AT_ONCE / radii.max(1)).max(1).next_multiple_of(LEAST_AT_ONCE);
        (0..self.modes).step_by(at_once).map(move |first| first..self.modes.min(first + at_once))
    }

    /// Adds to `sums` the `b_j` of `blocks`, at each of their radii.
    fn add(&self, blocks: &[SampledBlock], sums: &mut Samples) -> Result<(), Error> {
        in_parallel(sums.rows_mut().enumerate(), |(row, sums)| {
            Level::best().run(Spread { sector: self, blocks, row, sums });
            Ok(())
        })?;
        Ok(())
    }
}

/// The `b_j` as functions of the radius.
pub(super) struct SectorFunctions<'a> {
    pub(super) sector: &'a Sector,
    pub(super) plain: Box<dyn Radial + 'a>,
    pub(super) plain_angular: &'a AngularFactors,
}

impl Radial for SectorFunctions<'_> {
    fn sample(
        &self,
        radii: &[f64],
        _: &AngularFactors,
        _: Range<usize>,
        stage: Option<&Stage>,
    ) -> Result<Sampled, Error> {
        let sector = self.sector;
        let mut sums = Samples::new(radii.len(), sector.orders(), false);
        let mut outgoing = vec![Scaled::from(Complex64::ZERO); sector.modes];
        let mut error_squared = 0.0;
        for orders in sector.runs(radii.len()) {
            let sampled = self.plain.sample(radii, self.plain_angular, orders.clone(), None)?;
            sector.add(&sampled.blocks, &mut sums)?;
            error_squared += sampled.error * sampled.error;
            for block in sampled.blocks {
                outgoing[block.orders].copy_from_slice(&block.outgoing);
            }
            let done = |modes: usize| modes * sector.orders() / sector.modes;
            stage.map_or(Ok(()), |stage| stage.advance(done(orders.end) - done(orders.start)))?;
        }
        // The block keeps the plain modes' amplitudes, to sample them further out.
        let block = SampledBlock {
            outside: vec![sums],
            ..SampledBlock::outgoing(0..sector.orders(), outgoing)
        };
        Ok(Sampled { blocks: vec![block], error: error_squared.sqrt() })
    }

    fn sample_outside(&self, block: &SampledBlock, radii: &[f64]) -> Result<Vec<Samples>, Error> {
        let mut sums = Samples::new(radii.len(), self.sector.orders(), false);
        for orders in self.sector.runs(radii.len()) {
            let mut plain = SampledBlock::outgoing(orders.clone(), block.outgoing[orders].to_vec());
            plain.outside = self.plain.sample_outside(&plain, radii)?;
            self.sector.add(&[plain], &mut sums)?;
        }
        Ok(vec![sums])
    }
}

/// Adds the modes at one radius to the `b_j` there.
struct Spread<'a> {
    sector: &'a Sector,
    blocks: &'a [SampledBlock],
    row: usize,
    /// Real parts, and imaginary.
    sums: [&'a mut [f64]; 2],
}

impl Kernel for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(mut self, zero: V) {
        let mut terms = [Vec::new(), Vec::new()];
        for block in self.blocks {
            let [re, im] = block.row(0, self.row);
            for side in 0..2 {
                // 1. The terms c_m of the orders m, or of −m.
                let padded = block.orders.len().next_multiple_of(MAX_LANES);
                terms.iter_mut().for_each(|part| part.resize(padded, 0.0));
                for at in (0..block.orders.len()).step_by(V::LEN) {
                    let radial =
                        ComplexLanes { re: zero.load(&re[at..]), im: zero.load(&im[at..]) };
                    let term =
                        radial * self.sector.coefficients[side].load(zero, block.orders.start + at);
                    term.re.store(&mut terms[0][at..]);
                    term.im.store(&mut terms[1][at..]);
                }
                // 2. Those between two multiples of D go to the same b_j.
                let mut first = block.orders.start;
                while first < block.orders.end {
                    let end =
                        (first + 1).next_multiple_of(self.sector.spacing).min(block.orders.end);
                    let places = first - block.orders.start..end - block.orders.start;
                    self.add_run(zero, side, first, [&terms[0][places.clone()], &terms[1][places]]);
                    first = end;
                }
            }
        }
    }
}

impl Spread<'_> {
    /// Adds the `terms` of the orders from `first`, or of their negatives if `side` is 1.
    #[inline(always)]
    fn add_run<V: Lanes>(&mut self, zero: V, side: usize, first: usize, [re, im]: [&[f64]; 2]) {
        let Sector { spacing, middle, ref weights, .. } = *self.sector;
        let vectors = kernel::WIDTH / V::LEN;
        let mut taps = [[zero; 2]; kernel::WIDTH];
        for ((&re, &im), weights) in re.iter().zip(im).zip(&weights[first % spacing..]) {
            for (vector, [of_re, of_im]) in taps[..vectors].iter_mut().enumerate() {
                let weight = zero.load(&weights[vector * V::LEN..]);
                *of_re = weight.mul_add(zero.splat(re), *of_re);
                *of_im = weight.mul_add(zero.splat(im), *of_im);
            }
        }
        let multiple = first / spacing;
        for (part, sums) in self.sums.iter_mut().enumerate() {
            let mut values = [0.0; kernel::WIDTH];
            for (vector, taps) in taps[..vectors].iter().enumerate() {
                taps[part].store(&mut values[vector * V::LEN..]);
            }
            let lowest = match side {
                0 => middle + multiple - kernel::BEFORE,
                _ => {
                    values.reverse();
                    middle - multiple - kernel::WIDTH / 2
                }
            };
            sums[lowest..].iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
    }
}
