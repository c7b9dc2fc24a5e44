//! Samples a signal finely enough, and chooses how to end its spectrum.

use super::bands::Bands;
use super::contour::{Contour, MAX_MODE_SOLVES};
use super::cutoff::Cutoff;
use super::signal::Signal;
use super::transform::{MAIN_PARTS_BEFORE_TAIL, Transform};
use radscat_core::{Error, Family};

/// The samples over one period, tried in turn. The first takes milliseconds, and the last a second.
const SAMPLE_COUNTS: [usize; 3] = [1 << 17, 1 << 20, 1 << 22];
/// Samples that show under this share of the signal's peak have missed a short pulse.
const LEAST_PEAK_SEEN: f64 = 0.5;
/// Bands solve each frequency about twice, so a sharp cut this far into the tail is still cheaper.
const MAX_MAIN_PARTS: usize = 2 * MAIN_PARTS_BEFORE_TAIL;
/// The share of the tolerance for jumps and kinks that fall between samples.
const SAMPLING_SHARE: f64 = 1.0 / 16.0;
/// A cut with a smaller error is reported with the result, as rounding would be, and not refused.
const REPORTED_ERROR: f64 = 1e-4;

pub(super) enum Plan {
    /// The signal is 0.
    Silence,
    /// The spectrum dies out, and is cut.
    Smooth(Transform, Cutoff),
    /// The spectrum has a long tail, and is filtered.
    Rough(Bands),
}

impl Plan {
    /// For a medium of this family and radius.
    pub(super) fn new(
        signal: &Signal,
        contour: Contour,
        family: Family,
        radius: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let peak = signal.peak(contour.horizon)?;
        let mut best = None;
        for samples in SAMPLE_COUNTS {
            drop(best.take());
            let transform = Transform::new(signal, contour, samples)?;
            let Some(transform) = transform.filter(|seen| seen.peak >= LEAST_PEAK_SEEN * peak)
            else {
                continue;
            };
            let (plan, is_final) = Self::with(transform, family, radius, tolerance);
            best = Some(plan);
            if is_final {
                break;
            }
        }
        match best {
            None if peak == 0.0 => Ok(Self::Silence),
            None => Err(past_the_limit(1.0, tolerance)),
            Some(Self::Smooth(_, Cutoff { error, .. }))
                if error > tolerance.max(REPORTED_ERROR) =>
            {
                Err(past_the_limit(error, tolerance))
            }
            Some(plan) => Ok(plan),
        }
    }

    /// The most frequencies that it may use.
    pub(super) fn max_frequencies(&self) -> usize {
        match self {
            Self::Silence => 0,
            Self::Smooth(_, cutoff) => cutoff.count,
            Self::Rough(bands) => bands.last_cutoff(),
        }
    }

    /// The plan for one sampling, and whether it is final: more samples would not do better.
    fn with(transform: Transform, family: Family, radius: f64, tolerance: f64) -> (Self, bool) {
        let cutoff = Cutoff::new(&transform, radius, tolerance);
        let is_met = cutoff.error <= tolerance;
        let is_short = cutoff.count <= MAX_MAIN_PARTS * transform.main_count();
        if (is_met && is_short) || !transform.has_long_tail() {
            let is_final = !cutoff.wants_more_samples;
            return (Self::Smooth(transform, cutoff), is_final);
        }
        let Some(cutoffs) = Bands::cutoffs(&transform, radius) else {
            return (Self::Smooth(transform, cutoff), is_met);
        };
        // Each band takes two FFTs of the samples, so the finest sampling is kept for need.
        let may_refine = transform.samples == SAMPLE_COUNTS[0];
        let bands = Bands::new(transform, cutoffs, tolerance);
        let is_sampled =
            bands.sampling_error(bands.cutoffs.len() - 1, family) <= SAMPLING_SHARE * tolerance;
        (Self::Rough(bands), is_sampled || !may_refine)
    }
}

fn past_the_limit(error: f64, tolerance: f64) -> Error {
    Error::pulse(format!(
        "within the limit of {MAX_MODE_SOLVES:e} modes over all frequencies the signal reaches {:.0e}, \
         not the tolerance {tolerance:e}: it changes too fast beside the last time and the medium's \
         radius; slow it, ask for earlier times, or loosen the tolerance",
        error.min(1.0)
    ))
}
