//! The spectrum of a signal with a jump or a kink, in bands of rising frequency.
//!
//! Such a spectrum falls only as a power, and a sharp cut would ripple at all later times. A smooth
//! low-pass filter instead blurs only the wave fronts that the jump or kink sends out. So the error
//! depends on the points and times, and is measured there: the filter is widened band by band, and
//! the envelope of the last band's wave tells what the rest would add.

use super::contour::MAX_MODE_SOLVES;
use super::transform::Transform;
use crate::window::taper;
use num_complex::Complex64;
use radscat_core::Family;

/// The ratio of one cutoff to the last. A grid costs the cube of the cutoff, so a step of 2 would
/// overshoot by up to 8; a smaller one solves each frequency in more bands.
const CUTOFF_RATIO: f64 = 1.5;
/// The first filter passes the spectrum down to this share of its peak.
const FIRST_LEVEL: f64 = 0.1;
/// A filter on fewer frequencies is too coarse to be smooth.
const LEAST_CUTOFF: usize = 32;
/// The samples to a cycle at the first cutoff, and at the last. The rule's error there, of order
/// `(kh)⁴`, is a few hundredths of what the filter leaves out.
const FIRST_SAMPLES_PER_CYCLE: usize = 32;
const LAST_SAMPLES_PER_CYCLE: usize = 8;
/// The e-foldings by which a filter's ripple, grown by `e^{σt}`, is taken under the tolerance.
const EXTRA_E_FOLDINGS: f64 = 3.0;
/// A sharper filter would gain nothing over rounding.
const MAX_ATTENUATION: f64 = 38.0;
/// The margin on the ratio of the remainder to the last band, which is exact only in the limit.
const SAFETY: f64 = 1.25;

/// The eighth difference, which is blind to a smooth signal. Over its norm, its moduli add up to
/// half the height of a jump: the most by which a jump between two samples can mislead the rule.
const DIFFERENCE: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];
const DIFFERENCE_NORM: f64 = 256.0;
/// Such differences under this share of the peak are the rounding of a formula's argument.
const DIFFERENCE_NOISE: f64 = 1e-11;
/// Behind a front by `10/K`, the wave of an impulse is `0.18 √(K k)` times that of a unit signal of
/// bandwidth `k`; this rounds it up. Nearer the front, the filter's own error is the larger.
const IMPULSE_RESPONSE: f64 = 0.25;

pub(super) struct Bands {
    pub(super) transform: Transform,
    /// The frequency at which each filter reaches 0: at least two, ascending.
    pub(super) cutoffs: Vec<usize>,
    attenuation: f64,
    /// The integral of the rule's error at jumps and kinks after `t = 0`, over the signal's peak.
    stray_impulse: f64,
    /// The time of the worst of them.
    roughest_time: f64,
}

/// The part of the signal that a filter leaves out.
pub(super) struct Remainder {
    /// Its wave is at most this times the envelope of the last band's.
    pub(super) over_band: f64,
    /// The share of the signal's peak by which it exceeds that bound: detail of a higher frequency.
    pub(super) excess: f64,
    /// The power of the cutoff by which its wave falls, at a front.
    pub(super) convergence_order: f64,
    /// What in the signal makes it, in words.
    pub(super) cause: String,
}

impl Bands {
    /// The cutoffs that the samples and the limit allow, or `None` if there is no room for a band.
    pub(super) fn cutoffs(transform: &Transform, radius: f64) -> Option<Vec<usize>> {
        let first = (2 * transform.count_above(FIRST_LEVEL)).max(LEAST_CUTOFF);
        let next = |&cutoff: &usize| Some((CUTOFF_RATIO * cutoff as f64) as usize);
        let is_allowed = |&cutoff: &usize| {
            cutoff <= transform.samples / LAST_SAMPLES_PER_CYCLE
                && transform.contour.mode_solves(cutoff, radius) <= MAX_MODE_SOLVES
        };
        let cutoffs: Vec<_> =
            std::iter::successors(Some(first), next).take_while(is_allowed).collect();
        let has_room = cutoffs.len() >= 2 && first <= transform.samples / FIRST_SAMPLES_PER_CYCLE;
        has_room.then_some(cutoffs)
    }

    pub(super) fn new(transform: Transform, cutoffs: Vec<usize>, tolerance: f64) -> Self {
        let growth = transform.contour.damping * transform.contour.horizon;
        let attenuation = (growth - tolerance.ln() + EXTRA_E_FOLDINGS).min(MAX_ATTENUATION);

        let mut sum = 0.0;
        let mut worst = 0.0;
        let mut roughest_time = 0.0;
        for (first, values) in transform.values.windows(DIFFERENCE.len()).enumerate() {
            let difference: f64 = values.iter().zip(DIFFERENCE).map(|(s, weight)| s * weight).sum();
            let roughness = difference.abs() / (DIFFERENCE_NORM * transform.peak);
            let time = transform.time(first + DIFFERENCE.len() / 2);
            if roughness > DIFFERENCE_NOISE && time <= transform.contour.horizon {
                sum += roughness;
                if roughness > worst {
                    worst = roughness;
                    roughest_time = time;
                }
            }
        }
        let stray_impulse = sum * transform.step();
        Self { transform, cutoffs, attenuation, stray_impulse, roughest_time }
    }

    pub(super) fn last_cutoff(&self) -> usize {
        self.cutoffs[self.cutoffs.len() - 1]
    }

    /// The first frequency of a band, and its amplitudes. Band 0 is all that the first filter passes.
    pub(super) fn amplitudes(&self, band: usize) -> (usize, Vec<Complex64>) {
        let factors = self.band_filter(band);
        let first = factors.iter().position(|&factor| factor != 0.0).unwrap_or(0);
        let terms = factors.iter().zip(&self.transform.amplitudes).skip(first);
        (first, terms.map(|(factor, amplitude)| factor * amplitude).collect())
    }

    /// What the bands up to this one leave out of the signal, beside this band's part of it.
    pub(super) fn remainder(&self, band: usize) -> Remainder {
        let transform = &self.transform;
        let at = |filter: &[f64], frequency: usize| filter.get(frequency).copied().unwrap_or(0.0);

        // 1. The band's envelope and the remainder, in time.
        let band_filter = self.band_filter(band);
        let in_band = transform.filtered(|frequency| at(&band_filter, frequency));
        let envelope: Vec<f64> = in_band.iter().map(|value| value.norm_sqr().sqrt()).collect();
        let low_pass = self.low_pass(band);
        let left_out = transform.filtered(|frequency| 1.0 - at(&low_pass, frequency));
        let left_out: Vec<f64> = left_out.iter().map(|value| value.re.abs()).collect();
        let (worst_sample, worst) = peak_of(&left_out);

        // 2. If the wave's error falls as K^−p, the remainder is the band over (ratio^p − 1). For a
        //    kink p is 3/2, but only 1 at a focus; for a jump it is 1/2.
        let of_kink = 1.0 / (CUTOFF_RATIO - 1.0);
        let of_jump = 1.0 / (CUTOFF_RATIO.sqrt() - 1.0);
        let found = (worst / peak_of(&envelope).1).max(of_kink).min(of_jump);
        let is_jump = found > 0.5 * (of_kink + of_jump);
        let over_band = SAFETY * found;

        // 3. Whatever the band does not foretell counts in full, at every point and time.
        let excesses = left_out.iter().zip(&envelope).map(|(rest, band)| rest - over_band * band);
        let excess = excesses.fold(0.0, f64::max) / transform.peak;

        Remainder {
            over_band,
            excess,
            convergence_order: if is_jump { 0.5 } else { 1.5 },
            cause: self.cause(transform.time(worst_sample), worst, band),
        }
    }

    /// The error of the wave from jumps and kinks that fall between samples, relative to its size.
    pub(super) fn sampling_error(&self, band: usize, family: Family) -> f64 {
        let cutoff = self.wavenumber(band);
        // A line source's wave is the signal's half integral, and a point source's the signal itself.
        let response = match family {
            Family::Cylinder => (cutoff * self.transform.bandwidth()).sqrt(),
            _ => cutoff,
        };
        IMPULSE_RESPONSE * self.stray_impulse * response
    }

    /// What in the signal makes that error, in words.
    pub(super) fn sampling_cause(&self) -> String {
        sudden_change(self.roughest_time)
    }

    /// The real wavenumber at a band's cutoff.
    fn wavenumber(&self, band: usize) -> f64 {
        self.transform.contour.wavenumber(self.cutoffs[band]).re
    }

    /// Names what leaves a `remainder` at this time.
    fn cause(&self, time: f64, remainder: f64, band: usize) -> String {
        if time * self.wavenumber(band) > 1.0 {
            return sudden_change(time);
        }
        // The first two samples, extended to t = 0. A jump alone leaves half its height.
        let start = 1.5 * self.transform.values[0] - 0.5 * self.transform.values[1];
        let kind = if start.abs() > remainder { "jump" } else { "kink" };
        format!("the signal's {kind} at t = 0")
    }

    /// 1 up to half the band's cutoff, and then a smooth fall to 0.
    fn low_pass(&self, band: usize) -> Vec<f64> {
        let cutoff = self.cutoffs[band];
        taper(cutoff / 2, cutoff - cutoff / 2, self.attenuation)
    }

    /// A band's low-pass filter, less the one before.
    fn band_filter(&self, band: usize) -> Vec<f64> {
        let mut factors = self.low_pass(band);
        if band > 0 {
            factors.iter_mut().zip(self.low_pass(band - 1)).for_each(|(new, old)| *new -= old);
        }
        factors
    }
}

/// The place and the value of the largest of `values`, which are not negative.
fn peak_of(values: &[f64]) -> (usize, f64) {
    values.iter().copied().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

fn sudden_change(time: f64) -> String {
    let three_digits: f64 = format!("{time:.2e}").parse().unwrap_or(time);
    format!("the signal's sudden change near t = {three_digits}")
}
