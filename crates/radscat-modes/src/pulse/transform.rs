//! A signal's Fourier transform on the contour, from its samples.

use super::contour::Contour;
use super::signal::{Signal, largest};
use num_complex::Complex64;
use radscat_cheb::{forward_fft, inverse_fft};
use radscat_core::Error;
use std::f64::consts::PI;

/// The first weights of the midpoint rule. They add its Euler–Maclaurin term `−h² f′(0)/24`
/// (DLMF 2.10.1), so that a jump or a kink at `t = 0` leaves an error of order `h⁴` only.
const START_WEIGHTS: [f64; 3] = [26.0 / 24.0, 21.0 / 24.0, 25.0 / 24.0];
/// The spectrum's main part ends where it has fallen to this share of its peak.
const MAIN_LEVEL: f64 = 0.01;
/// Past this many main parts the spectrum is a tail. One that falls exponentially is then at rounding.
pub(super) const MAIN_PARTS_BEFORE_TAIL: usize = 8;
/// A tail that holds under this share of the signal's peak may be the rounding of the samples.
const ROUNDING_TAIL: f64 = 1e-13;

pub(super) struct Transform {
    pub(super) contour: Contour,
    /// The samples in a period.
    pub(super) samples: usize,
    /// Those of them up to the end of the fade; the rest are 0.
    pub(super) values: Vec<f64>,
    /// The largest of them.
    pub(super) peak: f64,
    /// `(Δk/π) ∫ s(t) e^{ikt} dt` at the contour's first `samples/2` frequencies, so that
    /// `s(t) = Re Σ amplitude·e^{−ikt}`.
    pub(super) amplitudes: Vec<Complex64>,
    /// The envelope of the same on the real axis, where late parts of the signal count in full.
    pub(super) undamped_envelope: Vec<f64>,
}

impl Transform {
    /// `None` if every sample is 0.
    pub(super) fn new(
        signal: &Signal,
        contour: Contour,
        samples: usize,
    ) -> Result<Option<Self>, Error> {
        let step = contour.period / samples as f64;
        let values = signal.sample(step, contour.horizon)?;
        let peak = largest(&values);
        if peak == 0.0 {
            return Ok(None);
        }
        let undamped_envelope = envelope(&amplitudes(&values, samples, 0.0));
        let amplitudes = amplitudes(&values, samples, contour.damping * step);
        Ok(Some(Self { contour, samples, values, peak, amplitudes, undamped_envelope }))
    }

    /// The time between samples.
    pub(super) fn step(&self) -> f64 {
        self.contour.period / self.samples as f64
    }

    /// The time of a sample.
    pub(super) fn time(&self, sample: usize) -> f64 {
        (sample as f64 + 0.5) * self.step()
    }

    /// The number of frequencies past which the spectrum stays under this share of its peak.
    pub(super) fn count_above(&self, level: f64) -> usize {
        let envelope = &self.undamped_envelope;
        envelope.partition_point(|&modulus| modulus > level * envelope[0]) + 1
    }

    /// The number of frequencies in the spectrum's main part.
    pub(super) fn main_count(&self) -> usize {
        self.count_above(MAIN_LEVEL)
    }

    /// The wavenumber at which that part ends.
    pub(super) fn bandwidth(&self) -> f64 {
        self.contour.wavenumber(self.main_count()).re
    }

    /// The most frequencies that can be used: those with four samples to a cycle.
    pub(super) fn usable_count(&self) -> usize {
        self.samples / 4
    }

    /// About the part of the signal past `count` frequencies, if the spectrum falls at least as
    /// `1/k²`, relative to its peak.
    pub(super) fn tail(&self, count: usize) -> f64 {
        self.undamped_envelope[count] * count as f64 / self.peak
    }

    /// Whether the spectrum falls slowly, as that of a jump or a kink does.
    pub(super) fn has_long_tail(&self) -> bool {
        let start = (MAIN_PARTS_BEFORE_TAIL * self.main_count()).min(self.usable_count());
        self.tail(start) > ROUNDING_TAIL
    }

    /// `Σ filter_j·amplitude_j·e^{−i k_j t}` at the samples' times, up to the horizon.
    ///
    /// Its real part is the filtered signal, and its modulus is that signal's envelope.
    pub(super) fn filtered(&self, filter: impl Fn(usize) -> f64) -> Vec<Complex64> {
        // The phase is 2π (j + ½)(i + ½)/samples: an FFT, and a half step in each of j and i.
        let half_step = PI / self.samples as f64;
        let mut terms = vec![Complex64::ZERO; self.samples];
        for (j, (term, amplitude)) in terms.iter_mut().zip(&self.amplitudes).enumerate() {
            if filter(j) != 0.0 {
                *term = amplitude * Complex64::from_polar(filter(j), -half_step * j as f64);
            }
        }
        forward_fft(self.samples).process(&mut terms);
        terms.truncate((self.contour.horizon / self.step()) as usize + 1);
        let rate = Complex64::new(self.contour.damping * self.step(), -half_step);
        terms.iter().enumerate().map(|(i, sum)| sum * (rate * (i as f64 + 0.5)).exp()).collect()
    }
}

/// The midpoint rule for `(Δk/π) ∫ s(t) e^{ikt} dt`, where `Im k` is `damping_per_step/step`.
fn amplitudes(values: &[f64], samples: usize, damping_per_step: f64) -> Vec<Complex64> {
    // 1. The damping, and the half step in j of the phase 2π (j + ½)(i + ½)/samples.
    let half_step = PI / samples as f64;
    let rate = Complex64::new(-damping_per_step, half_step);
    let mut terms = vec![Complex64::ZERO; samples];
    for (i, (term, value)) in terms.iter_mut().zip(values).enumerate() {
        *term = value * (rate * (i as f64 + 0.5)).exp();
    }
    terms.iter_mut().zip(START_WEIGHTS).for_each(|(term, weight)| *term *= weight);

    // 2. The sum over i.
    inverse_fft(samples).process(&mut terms);

    // 3. The half step in i, and the weight Δk·step/π.
    let factor = |j: usize| Complex64::from_polar(2.0 / samples as f64, half_step * j as f64);
    (0..samples / 2).map(|j| terms[j] * factor(j)).collect()
}

/// The largest modulus from each frequency on.
pub(super) fn envelope(amplitudes: &[Complex64]) -> Vec<f64> {
    let mut moduli: Vec<f64> = amplitudes.iter().map(|amplitude| amplitude.l1_norm()).collect();
    for j in (1..moduli.len()).rev() {
        moduli[j - 1] = moduli[j - 1].max(moduli[j]);
    }
    moduli
}
