//! Sums a pulse's frequencies at its points and times, and estimates the error.

use super::bands::{Bands, Remainder};
use super::contour::{Contour, MAX_MODE_SOLVES, TAIL_MODE_SOLVES};
use super::cutoff::Cutoff;
use super::frequencies::{Framing, Frequencies};
use super::signal::largest;
use super::transform::Transform;
use crate::options::Options;
use crate::points::{Extent, Points};
use crate::samples::Samples;
use crate::source::{PointSource, free_magnitude};
use crate::synthesis::{Output, Spectrum, Values};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_core::{Error, Resolved};

/// The share of the tolerance that is set aside for the sources' windows and the modes left out.
const UNMEASURED_SHARE: f64 = 1.0 / 8.0;
/// The share of the tolerance for what the last filter leaves out: most of it, since that is dear.
const REMAINDER_SHARE: f64 = 0.6;
/// A signal's typical wavenumber over its bandwidth, as for a Gaussian.
const TYPICAL_OVER_BANDWIDTH: f64 = 0.25;
/// A cut's error under this share of the peak is the rounding of the signal's transform.
const TRANSFORM_ROUNDING: f64 = 1e-12;

/// Rough costs beside that of solving one mode, about a microsecond. They only decide when to stop.
mod cost {
    /// The rings for each radian of `kr` that the points span.
    pub(super) const RINGS_PER_RADIAN: f64 = 2.0;
    /// To sample one mode at one radius.
    pub(super) const SAMPLE: f64 = 5e-3;
    /// To find one frequency's factor at one time.
    pub(super) const TIME_FACTOR: f64 = 5e-2;
    /// To add one value to one frame.
    pub(super) const ADD: f64 = 5e-4;
}

/// What is asked of a pulse.
pub(super) struct Recording<'a> {
    pub(super) options: &'a Options,
    pub(super) medium: &'a Resolved,
    pub(super) source: [f64; 2],
    pub(super) points: Points<'a>,
    pub(super) times: &'a [f64],
}

impl Recording<'_> {
    /// The wave of a signal that is 0.
    pub(super) fn of_silence(&self, contour: Contour) -> Result<Samples<f64>, Error> {
        self.check(&self.frequencies(contour, 0.0, 0, &[], Framing::TwoTimes))?;
        Ok(Samples { values: self.zeros(), error_estimate: 0.0, limited_by: None })
    }

    /// The wave of a smooth signal, from the frequencies up to `cutoff`.
    pub(super) fn of_smooth(
        &self,
        mut transform: Transform,
        cutoff: &Cutoff,
    ) -> Result<Samples<f64>, Error> {
        let Transform { contour, peak, .. } = transform;
        let expected = self.expected_peak(&transform);
        let mut amplitudes = std::mem::take(&mut transform.amplitudes);
        // Make room for the output.
        drop(transform);
        amplitudes.truncate(cutoff.count);
        amplitudes.shrink_to_fit();

        let frequencies = self.frequencies(contour, peak, 0, &amplitudes, Framing::TwoTimes);
        self.check(&frequencies)?;
        let mut values = self.zeros();
        let mut output = Output::new(Values::BothParts(&mut values), self.points.count);
        self.add(&frequencies, &mut output)?;

        let of_fields = output.error() / largest(&values).max(expected);
        let error_estimate = of_fields + cutoff.error + self.fixed_error(contour);
        let is_cut_short = error_estimate > self.options.tolerance
            && cutoff.error > of_fields.max(TRANSFORM_ROUNDING);
        let limited_by = is_cut_short.then(|| "the limit on a pulse's frequencies".to_owned());
        Ok(Samples { values, error_estimate, limited_by })
    }

    /// The wave of a signal with a jump or a kink, from as many bands as its error calls for.
    pub(super) fn of_rough(&self, bands: &Bands) -> Result<Samples<f64>, Error> {
        let Transform { contour, peak, .. } = bands.transform;
        let tolerance = self.options.tolerance;
        let expected = self.expected_peak(&bands.transform);
        let highest = self.frequencies(contour, peak, bands.last_cutoff(), &[], Framing::Analytic);
        let radii = self.check(&highest)?;

        let mut values = self.zeros();
        let mut field_error = 0.0;
        let mut band = 0;
        loop {
            // 1. Add the band's wave. The first holds the signal's main part, and foretells nothing.
            let (first, amplitudes) = bands.amplitudes(band);
            let frequencies =
                self.frequencies(contour, peak, first, &amplitudes, Framing::Analytic);
            let mut output = Output::new(Values::RealPart(&mut values), self.points.count);
            let envelope = self.add(&frequencies, &mut output)?;
            field_error += output.error();
            if band == 0 {
                band += 1;
                continue;
            }

            // 2. Estimate what the later bands would add, and the errors that they would not mend.
            let magnitude = largest(&values).max(expected);
            let remainder = bands.remainder(band);
            let of_remainder = remainder.over_band * envelope / magnitude + remainder.excess;
            let of_sampling = bands.sampling_error(band, self.medium.family());
            let of_fields = field_error / magnitude;

            // 3. Go on while the remainder matters, and the next band is worth its cost.
            let goal = (REMAINDER_SHARE * tolerance).max(of_sampling + of_fields);
            let shortfall = of_remainder / goal;
            if shortfall > 1.0 && self.next_band_pays(bands, band, &remainder, shortfall, radii) {
                band += 1;
                continue;
            }

            let error_estimate = of_remainder + of_sampling + of_fields + self.fixed_error(contour);
            let is_limited =
                error_estimate > tolerance && of_remainder.max(of_sampling) > of_fields;
            let cause =
                if of_sampling > of_remainder { bands.sampling_cause() } else { remainder.cause };
            return Ok(Samples { values, error_estimate, limited_by: is_limited.then_some(cause) });
        }
    }

    /// Whether to add the band after this one, whose remainder is `shortfall` times too large.
    ///
    /// A tolerance within reach may take the whole limit, and one out of reach only a few seconds.
    fn next_band_pays(
        &self,
        bands: &Bands,
        band: usize,
        remainder: &Remainder,
        shortfall: f64,
        radii: Extent,
    ) -> bool {
        let Some(&next) = bands.cutoffs.get(band + 1) else { return false };
        let needed = bands.cutoffs[band] as f64 * shortfall.powf(1.0 / remainder.convergence_order);
        let work = |cutoff: usize| self.work(bands.transform.contour, cutoff, radii);
        let enough = bands.cutoffs.iter().find(|&&cutoff| cutoff as f64 >= needed);
        let is_within_reach = enough.is_some_and(|&cutoff| work(cutoff) <= MAX_MODE_SOLVES);
        is_within_reach || work(next) <= TAIL_MODE_SOLVES
    }

    /// About the work for the first `count` frequencies, in mode solves, at points with these `radii`.
    fn work(&self, contour: Contour, count: usize, radii: Extent) -> f64 {
        let points = self.points.count as f64;
        let modes = contour.mean_modes(count, self.host_index() * self.medium.radius());
        let radians = contour.wavenumber(count).re * (radii.greatest - radii.least).max(0.0);
        let sampled_radii = points.min(MAX_NODES as f64 + cost::RINGS_PER_RADIAN * radians);
        let sums = if sampled_radii < points { sampled_radii * modes } else { points };

        let for_modes = modes * (1.0 + cost::SAMPLE * sampled_radii);
        let for_times = self.times.len() as f64 * (cost::TIME_FACTOR + cost::ADD * sums);
        count as f64 * (for_modes + for_times)
    }

    /// Adds the wave of some frequencies. With [`Framing::Analytic`], gives a bound on its envelope.
    fn add(&self, frequencies: &Frequencies, output: &mut Output) -> Result<f64, Error> {
        let _span =
            tracing::info_span!("pulse", frequencies = frequencies.amplitudes.len()).entered();
        if self.times.is_empty() {
            return Ok(0.0);
        }
        let source = PointSource::new(frequencies, self.source)?;
        source.add_free_field(output, self.points, |r| source.series_is_scattered(r), 1.0)?;
        let of_free_field = output.take_largest_term();
        source.add_series(output, self.points, None)?;
        Ok(of_free_field + output.take_largest_term())
    }

    /// Refuses a source or a point that has no wave. Gives the points' radii.
    fn check(&self, frequencies: &Frequencies) -> Result<Extent, Error> {
        let source = PointSource::new(frequencies, self.source)?;
        let radii = self.points.checked_radii(frequencies.max_wavenumber())?;
        if frequencies.peak > 0.0 && !self.times.is_empty() {
            source.check_points(self.points, |_| false)?;
        }
        Ok(radii)
    }

    /// The wave's peak in free space at the nearest point, roughly. It may pass between the times.
    fn expected_peak(&self, transform: &Transform) -> f64 {
        let reached = transform.contour.horizon / self.host_index();
        let nearest = self.points.distances_from(self.source).least.min(reached);
        let k = TYPICAL_OVER_BANDWIDTH * transform.bandwidth() * self.host_index();
        transform.peak * free_magnitude(self.medium, k.into(), nearest)
    }

    fn host_index(&self) -> f64 {
        self.medium.host().index().re
    }

    /// The relative errors that follow from the tolerance alone.
    fn fixed_error(&self, contour: Contour) -> f64 {
        contour.aliasing + UNMEASURED_SHARE * self.options.tolerance
    }

    fn frequencies<'f>(
        &'f self,
        contour: Contour,
        peak: f64,
        first: usize,
        amplitudes: &'f [Complex64],
        framing: Framing,
    ) -> Frequencies<'f> {
        let Self { options, medium, times, .. } = *self;
        Frequencies { options, medium, contour, first, amplitudes, peak, times, framing }
    }

    fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.times.len() * self.points.count]
    }
}
