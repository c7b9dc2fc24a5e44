//! Sums the frequencies on a batch of annuli: on their rings, or directly at their receivers.

use super::angular::{AngularFactors, sum_modes};
use super::annuli::Annulus;
use super::memory::divide;
use super::output::Output;
use super::radial::{Radial, Sampled, SampledBlock};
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
    radial: Box<dyn Radial + 'e>,
    blocks: Vec<SampledBlock>,
    weights: Vec<FrameWeight>,
    /// By receiver, and then by component.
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
        let Sampled { blocks, error } = radial.sample(
            &self.radii,
            angular,
            0..angular.modes(),
            counts_modes.then_some(stage),
        )?;
        stage.advance(usize::from(!counts_modes))?;

        let components = spectrum.components();
        let at_direct = in_parallel(self.direct.chunks(RECEIVERS_PER_TASK), |receivers| {
            Ok(Level::best().run(SumModes { angular, components, blocks: &blocks, receivers }))
        })?;

        let weights = spectrum.frame_weights(frequency, self.frames.clone());
        let gain = weights.iter().map(|weight| weight.gain()).fold(0.0, f64::max);
        let error = gain * error;
        Ok(SolvedFrequency { radial, blocks, weights, at_direct: at_direct.concat(), error })
    }

    fn add_to_direct_sums(&mut self, frequencies: &[SolvedFrequency]) {
        let by_frame = self.direct_sums.chunks_exact_mut(self.direct.len().max(1));
        let components = self.series.spectrum.components();
        for (frame, sums) in by_frame.enumerate() {
            let component = (self.frames.start + frame) % components;
            for SolvedFrequency { weights, at_direct, .. } in frequencies {
                for (sum, &value) in
                    sums.iter_mut().zip(at_direct[component..].iter().step_by(components))
                {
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
        let RingedAnnulus { annulus, rings, first_row } = self.ringed;
        for SolvedFrequency { radial, blocks, weights, .. } in self.frequencies {
            for block in blocks {
                let first_order = block.orders.start;
                let component = |frame: usize| (annulus.frames.start + frame) % block.components();
                if let Some(first_row) = *first_row {
                    let on_ring = |frame, ring| block.row(component(frame), first_row + ring);
                    rings.add(zero, first_order, on_ring, weights);
                } else {
                    let samples = radial.sample_outside(block, &rings.radii)?;
                    let on_ring = |frame, ring| samples[component(frame)].values(ring);
                    rings.add(zero, first_order, on_ring, weights);
                }
            }
        }
        Ok(())
    }
}

/// The sum over the modes at each direct receiver, for each component.
struct SumModes<'a> {
    angular: &'a AngularFactors,
    components: usize,
    blocks: &'a [SampledBlock],
    receivers: &'a [DirectReceiver],
}

impl Kernel for SumModes<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { angular, components, blocks, receivers } = self;
        let mut sums = vec![Complex64::ZERO; receivers.len() * components];
        let (Some(lowest), Some(highest)) = (blocks.first(), blocks.last()) else { return sums };
        let orders = lowest.orders.start..highest.orders.end;
        let mut factors = Vec::new();
        for (sums, receiver) in sums.chunks_exact_mut(components).zip(receivers) {
            angular.at(zero, receiver.angle, orders.clone(), &mut factors);
            // The high orders are the small terms, so they come first.
            for block in blocks.iter().rev() {
                let factors = &factors[(block.orders.start - orders.start) / V::LEN..];
                for (component, sum) in sums.iter_mut().enumerate() {
                    *sum += sum_modes(zero, factors, block.row(component, receiver.row));
                }
            }
        }
        sums
    }
}
