//! Sums the frequencies on a batch of annuli: on their rings, or directly at their receivers.

use super::angular::{AngularFactors, sum_modes};
use super::annuli::Annulus;
use super::memory::divide;
use super::output::Output;
use super::radial::{RadialFunctions, SampledBlock};
use super::rings::Rings;
use super::series::Series;
use super::spectrum::FrameWeight;
use crate::angle::Angle;
use crate::monitor::{Stage, in_parallel};
use crate::points::{Points, Receiver};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_simd::{Kernel, Lanes, Level};
use std::ops::Range;

/// Receivers that one thread sums at a time: enough to outweigh handing them out.
const RECEIVERS_PER_TASK: usize = 256;
/// The radii at which a mode's peak is looked for. It only scales an error estimate.
const PEAK_RADII: usize = 64;

pub(super) struct Batch<'a, 'e> {
    series: &'a Series<'a, 'e>,
    frames: Range<usize>,
    /// Where the modes are sampled, ascending. A row is an index into these.
    radii: Vec<f64>,
    direct: Vec<DirectReceiver>,
    /// The sums at the direct receivers, frame by frame.
    direct_sums: Vec<Complex64>,
    ringed: Vec<RingedAnnulus>,
    /// The frequencies' errors are independent, so their squares add.
    error_squared: f64,
}

/// A receiver that is sampled at its own radius.
struct DirectReceiver {
    row: usize,
    index: usize,
    angle: Angle,
}

pub(super) struct RingedAnnulus {
    pub(super) annulus: Annulus,
    pub(super) rings: Rings,
    /// The row of its first ring. Outside the medium there is none: the rings are sampled as they
    /// are summed, which keeps them in cache.
    first_row: Option<usize>,
}

/// One frequency at the batch's radii.
struct SolvedFrequency<'e> {
    radial: RadialFunctions<'e>,
    blocks: Vec<SampledBlock>,
    weights: Vec<FrameWeight>,
    at_direct: Vec<Complex64>,
    /// The absolute error that it brings to the worst frame.
    error: f64,
}

impl<'a, 'e> Batch<'a, 'e> {
    /// `annuli` ascend, and share their frames.
    pub(super) fn new(
        series: &'a Series<'a, 'e>,
        annuli: Vec<Annulus>,
        points: Points,
        receivers: &[Receiver],
    ) -> Self {
        let mut batch = Self {
            series,
            frames: annuli[0].frames.clone(),
            radii: Vec::new(),
            direct: Vec::new(),
            direct_sums: Vec::new(),
            ringed: Vec::new(),
            error_squared: 0.0,
        };
        for annulus in annuli {
            if annulus.has_rings {
                batch.push_rings(annulus);
            } else {
                batch.push_direct(points, &receivers[annulus.receivers]);
            }
        }
        batch.direct_sums = vec![Complex64::ZERO; batch.frames.len() * batch.direct.len()];
        batch
    }

    fn push_rings(&mut self, annulus: Annulus) {
        let rings = Rings::new(&annulus, self.series.angular.modes());
        let first_row = self.series.scales.is_in_medium(&annulus).then_some(self.radii.len());
        match first_row {
            Some(_) => self.radii.extend(rings.radii),
            // One ring is enough to show the size of the error there.
            None => self.radii.push(rings.radii[0]),
        }
        self.ringed.push(RingedAnnulus { annulus, rings, first_row });
    }

    fn push_direct(&mut self, points: Points, receivers: &[Receiver]) {
        for &Receiver { radius, index } in receivers {
            if self.radii.last() != Some(&radius) {
                self.radii.push(radius);
            }
            let angle = Angle::of(points.at(index));
            self.direct.push(DirectReceiver { row: self.radii.len() - 1, index, angle });
        }
    }

    /// Solves the frequencies in parallel, and adds them in order, so that threads change nothing.
    pub(super) fn sum_frequencies(&mut self, stage: &Stage) -> Result<(), Error> {
        let at_once = self.series.frequencies_at_once(self.radii.len(), self.frames.len());
        for frequencies in divide(0..self.series.spectrum.frequency_count(), at_once) {
            let solved = in_parallel(frequencies, |frequency| self.solve(frequency, stage))?;
            in_parallel(self.ringed.iter_mut(), |ringed| {
                Level::best().run(AddToRings { ringed, frequencies: &solved })
            })?;
            self.add_to_direct_sums(&solved);
            for frequency in &solved {
                self.error_squared += frequency.error * frequency.error;
            }
        }
        Ok(())
    }

    /// The absolute error of the sums, from that of the radial functions.
    pub(super) fn error(&self) -> f64 {
        self.error_squared.sqrt()
    }

    /// Adds the sums at the direct receivers to `output`, and gives the rings.
    pub(super) fn finish(self, output: &mut Output) -> Vec<RingedAnnulus> {
        output.note_error(self.error());
        let by_frame = self.direct_sums.chunks_exact(self.direct.len().max(1));
        for (frame, sums) in self.frames.zip(by_frame) {
            let indices = self.direct.iter().map(|receiver| receiver.index);
            output.add(frame, indices.zip(sums.iter().copied()));
        }
        self.ringed
    }

    fn solve(&self, frequency: usize, stage: &Stage) -> Result<SolvedFrequency<'e>, Error> {
        let Series { spectrum, angular, .. } = self.series;
        let radial = (self.series.radial)(frequency)?;

        // Progress is counted in frequencies, or in modes if there is only one.
        let counts_modes = spectrum.frequency_count() == 1;
        let blocks = radial.sample(&self.radii, counts_modes.then_some(stage))?;
        stage.advance(usize::from(!counts_modes))?;

        let at_direct = in_parallel(self.direct.chunks(RECEIVERS_PER_TASK), |receivers| {
            Ok(Level::best().run(SumModes { angular, blocks: &blocks, receivers }))
        })?;

        let weights = spectrum.frame_weights(frequency, self.frames.clone());
        let gain = weights.iter().map(|weight| weight.gain()).fold(0.0, f64::max);
        let error_squared: f64 = blocks.iter().map(|block| self.block_error_squared(block)).sum();
        let error = gain * error_squared.sqrt();
        Ok(SolvedFrequency { radial, blocks, weights, at_direct: at_direct.concat(), error })
    }

    /// The mean square over angles of a block's error, with each mode at its peak in the radius.
    fn block_error_squared(&self, block: &SampledBlock) -> f64 {
        let mut peak_squares = vec![0.0f64; block.orders.len()];
        for row in (0..self.radii.len()).step_by(self.radii.len().div_ceil(PEAK_RADII)) {
            let [re, im] = block.row(row);
            for (peak, (re, im)) in peak_squares.iter_mut().zip(re.iter().zip(im)) {
                *peak = peak.max(re * re + im * im);
            }
        }
        let mut sum = 0.0;
        for ((order, peak), error) in block.orders.clone().zip(peak_squares).zip(&block.errors) {
            sum += error * error * peak * self.series.angular.mean_square(order);
        }
        sum
    }

    fn add_to_direct_sums(&mut self, frequencies: &[SolvedFrequency]) {
        let by_frame = self.direct_sums.chunks_exact_mut(self.direct.len().max(1));
        for (frame, sums) in by_frame.enumerate() {
            for SolvedFrequency { weights, at_direct, .. } in frequencies {
                for (sum, &value) in sums.iter_mut().zip(at_direct) {
                    *sum += weights[frame].apply(value);
                }
            }
        }
    }
}

struct AddToRings<'a> {
    ringed: &'a mut RingedAnnulus,
    frequencies: &'a [SolvedFrequency<'a>],
}

impl Kernel for AddToRings<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let RingedAnnulus { rings, first_row, .. } = self.ringed;
        for SolvedFrequency { radial, blocks, weights, .. } in self.frequencies {
            for block in blocks {
                let first_order = block.orders.start;
                if let Some(first_row) = *first_row {
                    rings.add(zero, first_order, |ring| block.row(first_row + ring), weights);
                } else {
                    let samples = radial.sample_outside(block, &rings.radii)?;
                    rings.add(zero, first_order, |ring| samples.values(ring), weights);
                }
            }
        }
        Ok(())
    }
}

/// The sum over the modes at each direct receiver.
struct SumModes<'a> {
    angular: &'a AngularFactors,
    blocks: &'a [SampledBlock],
    receivers: &'a [DirectReceiver],
}

impl Kernel for SumModes<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut sums = vec![Complex64::ZERO; self.receivers.len()];
        let mut factors = Vec::new();
        // The high orders are the small terms, so they come first.
        for block in self.blocks.iter().rev() {
            for (sum, receiver) in sums.iter_mut().zip(self.receivers) {
                self.angular.at(zero, receiver.angle, block.orders.clone(), &mut factors);
                *sum += sum_modes(zero, &factors, block.row(receiver.row));
            }
        }
        sums
    }
}
