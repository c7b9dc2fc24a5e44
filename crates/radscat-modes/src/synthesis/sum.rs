//! The steps that add a series to the output.

use super::annuli::Annulus;
use super::batch::{Batch, RingedAnnulus};
use super::interpolate::Interpolator;
use super::output::Output;
use super::series::Series;
use crate::monitor::{Stage, in_parallel};
use crate::points::{Points, Receiver};
use radscat_cheb::MAX_NODES;
use radscat_core::Error;
use rayon::slice::ParallelSliceMut;
use std::cell::LazyCell;

/// An annulus whose rings miss its field is halved this often, then sampled at its receivers.
/// A smooth field needs one halving at most, so more would be spent on a singularity.
const MAX_HALVINGS: usize = 5;
/// The last two Chebyshev coefficients overstate the error of interpolation by about this, since
/// they fall by a factor of five or more with each degree.
const TAIL_OVER_ERROR: f64 = 32.0;
/// The share of the tolerance that interpolation may take.
const INTERPOLATION_SHARE: f64 = 0.5;
/// The ulps of noise in a Chebyshev tail, besides one for each radian of `kr`.
const TAIL_NOISE_ULPS: f64 = 8.0;
/// In an annulus thinner than this share of its radius, rounding would crowd the rings.
const LEAST_RELATIVE_WIDTH: f64 = 1e-9;

/// Rough times in nanoseconds. Only their ratios matter, and only to speed.
mod cost {
    /// To sample one mode at one radius and frequency.
    pub(super) const SAMPLE: usize = 5;
    /// To add that sample to one frame of a ring, or to a receiver's sum over modes.
    pub(super) const ADD: usize = 1;
    /// For one mode's share of the FFT on one ring of one frame.
    pub(super) const FFT: usize = 15;
    /// For its share of turning a sphere's series into one of cosines, likewise.
    pub(super) const TO_COSINES: usize = 20;
    /// To interpolate one frame at one receiver.
    pub(super) const INTERPOLATE: usize = 100;
    /// To add one frequency to one frame at one receiver.
    pub(super) const ADD_TO_FRAME: usize = 2;
}

impl Series<'_, '_> {
    /// Adds the series to `output` at the `receivers` among `points`.
    pub(super) fn sum(
        &self,
        output: &mut Output,
        points: Points,
        mut receivers: Vec<Receiver>,
    ) -> Result<(), Error> {
        let modes = self.angular.modes();
        let _span = tracing::info_span!("field", points = receivers.len(), modes).entered();
        let options = self.spectrum.options();
        let interpolator = LazyCell::new(|| Interpolator::new(self.angular, points));
        let mut magnitude = self.magnitude;

        // 1. Group the receivers into annuli.
        receivers.par_sort_unstable_by_key(|receiver| receiver.radius.to_bits());
        let frames = self.spectrum.frame_count();
        let needs_rings = self.residual.is_some();
        let mut annuli = self.scales.annuli(&receivers, frames, options.tolerance, needs_rings);

        for halvings in 0..=MAX_HALVINGS + 1 {
            // 2. Choose how to sample each. A residual needs rings, to differentiate on.
            for annulus in &mut annuli {
                annulus.has_rings =
                    needs_rings || (halvings <= MAX_HALVINGS && self.rings_are_cheaper(annulus));
            }
            let batches = self.batches(std::mem::take(&mut annuli));
            let stage = self.stage(batches.len());
            for batch in batches {
                // 3. Sum the frequencies. That finishes the annuli without rings.
                let mut batch = Batch::new(self, batch, points, &receivers);
                batch.sum_frequencies(&stage)?;
                let error = batch.error();
                let ringed = batch.finish(output);

                // 4. Halve the annuli whose rings miss their field, for the next round.
                let (mut resolved, missed) = self.test(ringed, error, &mut magnitude, output)?;
                annuli.extend(missed.iter().flat_map(|annulus| annulus.halves(&receivers)));

                // 5. Interpolate from the rest.
                self.replace_by_residual(&mut resolved)?;
                if !resolved.is_empty() {
                    interpolator.add_to(output, &resolved, &receivers, options)?;
                }
            }
        }
        Ok(())
    }

    fn stage(&self, batches: usize) -> Stage<'_> {
        let parts = match self.spectrum.frequency_count() {
            1 => self.angular.modes(),
            frequencies => frequencies,
        };
        self.spectrum.options().stage("field", batches * parts)
    }

    fn rings_are_cheaper(&self, annulus: &Annulus) -> bool {
        let modes = self.padded_modes();
        let frequencies = self.spectrum.frequency_count();
        let frames = annulus.frames.len();
        let receivers = annulus.receivers.len();

        let sample = cost::SAMPLE * self.spectrum.components();
        let to_cosines = if self.angular.legendre().is_some() { cost::TO_COSINES } else { 0 };
        let per_ring_mode =
            frequencies * (sample + cost::ADD * frames) + (cost::FFT + to_cosines) * frames;
        let by_rings = MAX_NODES * modes * per_ring_mode + cost::INTERPOLATE * receivers * frames;
        let per_receiver = (sample + cost::ADD) * modes + cost::ADD_TO_FRAME * frames;
        let directly = receivers * frequencies * per_receiver;
        by_rings < directly && annulus.width() > LEAST_RELATIVE_WIDTH * annulus.outer
    }

    /// Parts the annuli whose rings resolve their field from those whose rings miss it.
    ///
    /// `error` is that of the values on the rings, and `magnitude` is the largest field so far.
    fn test(
        &self,
        ringed: Vec<RingedAnnulus>,
        error: f64,
        magnitude: &mut f64,
        output: &mut Output,
    ) -> Result<(Vec<RingedAnnulus>, Vec<Annulus>), Error> {
        let resolutions =
            in_parallel(ringed.iter(), |ringed| Ok(ringed.rings.resolution(self.angular)))?;
        *magnitude = resolutions.iter().map(|found| found.magnitude).fold(*magnitude, f64::max);
        let allowed = INTERPOLATION_SHARE * self.spectrum.options().tolerance * *magnitude;

        let (mut resolved, mut missed) = (Vec::new(), Vec::new());
        for (ringed, resolution) in ringed.into_iter().zip(resolutions) {
            let phase = self.spectrum.max_wavenumber() * ringed.annulus.outer;
            let noise = f64::EPSILON * (TAIL_NOISE_ULPS + phase) * *magnitude + error;
            let is_missed = resolution.tail > (TAIL_OVER_ERROR * allowed).max(noise);
            // Narrower rings would only amplify the noise in a residual.
            if is_missed && self.residual.is_none() {
                missed.push(ringed.annulus);
            } else {
                output.note_error(error + resolution.tail / TAIL_OVER_ERROR);
                resolved.push(ringed);
            }
        }
        Ok((resolved, missed))
    }

    /// Puts the residual of the equation in place of the field, if that is what is wanted.
    fn replace_by_residual(&self, annuli: &mut [RingedAnnulus]) -> Result<(), Error> {
        let Some(medium) = self.residual else { return Ok(()) };
        let k = self.spectrum.equation(0).wavenumber();
        for RingedAnnulus { rings, .. } in annuli {
            let materials: Vec<_> = medium.sample(&rings.radii)?.into_iter().flatten().collect();
            rings.replace_by_residual(self.spectrum.medium().family(), k, &materials);
        }
        Ok(())
    }
}
