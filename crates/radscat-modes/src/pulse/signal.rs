//! A source's signal, and the frequencies that carry it.
//!
//! The transform is taken on the line `Im k = σ`, where it is smooth even for a medium that rings.
//! The trapezoid rule with spacing `2π/P` then aliases by `e^{−σP}`, and every other error grows by
//! `e^{σt}`.

use crate::window::fade;
use num_complex::Complex64;
use radscat_core::{CallbackError, Error, Place};
use rustfft::FftPlanner;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Samples over one period: first, and if those do not resolve the signal.
const SAMPLES: [usize; 2] = [1 << 17, 1 << 22];
/// The most modes, over all frequencies, for a smooth signal and for one with a long spectral tail.
const MODE_SOLVES: [f64; 2] = [3e7, 2e6];

type Batch = dyn Fn(&[f64], &mut [f64]) -> Result<(), CallbackError> + Send + Sync;

/// The strength of a source as a smooth function of time. It should rise from zero after `t = 0`.
///
/// It is evaluated somewhat past the last time asked for.
#[derive(Clone)]
pub struct Signal(Arc<Batch>);

impl Signal {
    /// A function of `t`.
    pub fn function(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::batch(move |times, values| {
            values.iter_mut().zip(times).for_each(|(value, &t)| *value = function(t));
            Ok(())
        })
    }

    /// A function that fills in its values at many times at once, and may fail.
    pub fn batch(
        function: impl Fn(&[f64], &mut [f64]) -> Result<(), CallbackError> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(function))
    }

    /// Samples `step` apart, faded out after `horizon`: by causality that changes nothing before it.
    fn sample(&self, step: f64, horizon: f64) -> Result<Vec<f64>, Error> {
        let whole = (horizon / step) as usize + 1;
        let factors = fade(whole, whole / 2, 38.0);
        let times: Vec<f64> = (0..factors.len()).map(|i| (i as f64 + 0.5) * step).collect();
        Ok(self.at(&times)?.iter().zip(factors).map(|(value, factor)| value * factor).collect())
    }

    fn at(&self, times: &[f64]) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; times.len()];
        self.0(times, &mut values).map_err(Error::Callback)?;
        if let Some(at) = values.iter().position(|value| value.is_nan() || value.abs() > 1e150) {
            let message = format!(
                "it is {:?} at t = {}; it must be finite, also somewhat past the last time",
                values[at], times[at]
            );
            return Err(Error::invalid(Place::Signal, message));
        }
        Ok(values)
    }

    /// The largest value up to `end`, on a geometric grid, which sees an early pulse however short.
    fn peak(&self, end: f64) -> Result<f64, Error> {
        let times: Vec<f64> = (0..4096).map(|i| end * (f64::from(i) / -150.0).exp()).collect();
        Ok(self.at(&times)?.iter().fold(0.0, |peak, value| value.abs().max(peak)))
    }

    /// The first time from `horizon` at which the signal has risen, so that it can be faded out.
    pub(super) fn risen(&self, horizon: f64) -> Result<f64, Error> {
        let (mut end, mut peak) = (horizon, self.peak(horizon)?);
        let start = self.at(&[1e-12 * horizon])?[0].abs();
        for _ in 0..24 {
            let Ok(later) = self.peak(1.5 * end) else { break };
            // A start that is not yet negligible may become so beside the peak.
            if later <= if start > 1e-16 * peak { 1.001 } else { 4.0 } * peak {
                return Ok(end);
            }
            (end, peak) = (1.5 * end, later);
        }
        Ok(horizon)
    }
}

impl std::fmt::Debug for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Signal")
    }
}

/// The signal's transform at `k = (j + ½)·2π/period + i·damping`, for `j = 0, 1, …`.
pub(super) struct Transform {
    pub(super) period: f64,
    pub(super) damping: f64,
    /// Times the quadrature weight; negative frequencies are counted by taking the real part.
    pub(super) amplitudes: Vec<Complex64>,
    /// The largest value of the signal.
    pub(super) peak: f64,
    /// The error from aliasing and from the frequencies left out, relative to the peak.
    pub(super) error: f64,
    /// The wavenumber below which the signal has nearly all its strength.
    pub(super) bandwidth: f64,
}

impl Transform {
    /// The transform that gives times up to `horizon`, in a medium of this `radius`.
    pub(super) fn new(
        signal: &Signal,
        horizon: f64,
        radius: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        // Rounding may grow as far as the tolerance allows, since that shortens the period.
        let growth = (0.8 * (tolerance / 2e-15).ln()).clamp(2.5, 9.0);
        let aliasing = tolerance / 64.0;
        let period = horizon * (-aliasing.ln() / growth).max(1.6);
        // With few bits, the period gives exact sample times.
        let period = f64::from_bits(period.to_bits() >> 40 << 40);
        let mut transform = Self {
            period,
            damping: -aliasing.ln() / period,
            amplitudes: Vec::new(),
            peak: 0.0,
            error: 0.0,
            bandwidth: 0.0,
        };
        for samples in SAMPLES {
            let values = signal.sample(period / samples as f64, horizon)?;
            if transform.choose(&values, samples, horizon, radius, tolerance) {
                break;
            }
        }
        let peak = signal.peak(horizon)?;
        if transform.peak < 0.5 * peak {
            (transform.peak, transform.error) = (peak, 1.0);
        }
        // A small error is reported with the result, as rounding would be.
        if transform.error > tolerance.max(1e-4) {
            let start = signal.at(&[1e-12 * horizon])?[0];
            let cause = if start.abs() > 0.1 * transform.error.min(1.0) * transform.peak {
                format!(
                    "it starts with a jump to {start:.1e} at t = 0; delay it, or let it rise smoothly"
                )
            } else {
                "it is too rough, or too short beside the last time; smooth it, or loosen the tolerance".into()
            };
            return Err(Error::pulse(format!(
                "within the limit on frequencies the signal reaches {:.0e}, not the tolerance {tolerance:e}: {cause}",
                transform.error.min(1.0)
            )));
        }
        transform.error += aliasing;
        Ok(transform)
    }

    pub(super) fn wavenumber(&self, tone: usize) -> Complex64 {
        Complex64::new((tone as f64 + 0.5) * TAU / self.period, self.damping)
    }

    /// Keeps the frequencies that matter. Gives `false` if more samples might do better.
    fn choose(
        &mut self,
        values: &[f64],
        samples: usize,
        horizon: f64,
        radius: f64,
        tolerance: f64,
    ) -> bool {
        self.peak = values.iter().fold(0.0, |peak, value| value.abs().max(peak));
        if self.peak == 0.0 {
            return false;
        }
        let [plain, damped] =
            [0.0, self.damping].map(|damping| self.spectrum(values, samples, damping));
        let [near, far] = [&plain, &damped].map(|spectrum| envelope(spectrum));
        let main = near.partition_point(|&size| size > 0.01 * near[0]) + 1;
        self.bandwidth = self.wavenumber(main).re;
        // Cutting the spectrum leaves an error near each arrival, and a ripple that grows after it.
        let ripple = 2.0 * (self.damping * horizon).exp() * self.period / (TAU * horizon);
        let error = |tones: usize| (near[tones] * tones as f64 + far[tones] * ripple) / self.peak;
        let affordable = |&tones: &usize| {
            tones as f64 * (20.0 + 0.5 * self.wavenumber(tones).re * radius)
                <= MODE_SOLVES[usize::from(tones > 8 * main)]
        };
        let counts = (1..samples / 4).take_while(affordable);
        let least = counts.clone().map(error).fold(f64::MAX, f64::min);
        let tones = counts
            .clone()
            .find(|&tones| error(tones) <= (tolerance / 16.0).max(2.0 * least))
            .unwrap_or(1);
        let could_afford_more = affordable(&(samples / 4));
        (self.error, self.amplitudes) = (error(tones), damped[..tones].to_vec());
        self.error <= tolerance || !could_afford_more || tones.max(main) < samples / 64
    }

    /// `(Δk/π) ∫ s(t) e^{ikt} dt` by the midpoint rule, for the lower half of the frequencies.
    fn spectrum(&self, values: &[f64], samples: usize, damping: f64) -> Vec<Complex64> {
        let turn = PI / samples as f64;
        let rate = Complex64::new(-damping * self.period / samples as f64, turn);
        let mut terms: Vec<_> = values
            .iter()
            .enumerate()
            .map(|(i, value)| value * (rate * (i as f64 + 0.5)).exp())
            .collect();
        terms.resize(samples, Complex64::ZERO);
        FftPlanner::new().plan_fft_inverse(samples).process(&mut terms);
        let weight = |(j, term): (usize, &Complex64)| {
            term * Complex64::from_polar(2.0 / samples as f64, turn * j as f64)
        };
        terms[..samples / 2].iter().enumerate().map(weight).collect()
    }
}

/// The largest modulus from each frequency on.
fn envelope(spectrum: &[Complex64]) -> Vec<f64> {
    let mut sizes: Vec<f64> = spectrum.iter().map(|value| value.l1_norm()).collect();
    for i in (1..sizes.len()).rev() {
        sizes[i - 1] = sizes[i - 1].max(sizes[i]);
    }
    sizes
}
