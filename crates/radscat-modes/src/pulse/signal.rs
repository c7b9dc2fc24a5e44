//! A source's strength in time.

use crate::window::taper;
use radscat_core::{CallbackError, Error, Place};
use std::sync::Arc;

/// The e-foldings by which the transform of the signal's fade falls: to rounding.
const FADE_ATTENUATION: f64 = 38.0;
/// The squares of larger values could overflow.
const LARGEST_VALUE: f64 = 1e150;
/// A peak is looked for at this many times, with this many to each factor of e: twelve decades.
const PEAK_PROBES: u32 = 4096;
const PROBES_PER_E_FOLDING: f64 = 150.0;
/// The share of the horizon at which the signal's start is read, since it may not be defined at 0.
const START: f64 = 1e-12;
/// A signal is sampled up to this many horizons, and fades out over the part past the first.
pub(super) const SAMPLED_HORIZONS: f64 = 1.5;
/// The most extensions of a horizon by that factor, 17,000 times in all, to see a signal rise.
const MAX_EXTENSIONS: usize = 24;
/// The growth of the signal during its fade that is put up with. Errors grow by as much.
const TOLERATED_GROWTH: f64 = 4.0;
/// Growth by less than this is only the probes' miss of a peak.
const NO_GROWTH: f64 = 1.001;
/// A start under this share of the peak is lost in rounding.
const NEGLIGIBLE_START: f64 = 1e-16;

type SignalFunction = dyn Fn(&[f64], &mut [f64]) -> Result<(), CallbackError> + Send + Sync;

/// The strength of a source as a function of time, from `t = 0`.
///
/// A smooth one that rises from zero gives every digit. A jump or a kink, such as that of a sine
/// switched on at `t = 0`, costs time, and digits near the wave fronts that it sends out.
/// It is evaluated somewhat past the last time asked for.
#[derive(Clone)]
pub struct Signal(Arc<SignalFunction>);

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

    /// Samples at the middles of steps, faded out after `horizon`. By causality the fade changes
    /// nothing before it.
    pub(super) fn sample(&self, step: f64, horizon: f64) -> Result<Vec<f64>, Error> {
        let flat = (horizon / step) as usize + 1;
        let falling = ((SAMPLED_HORIZONS - 1.0) * flat as f64) as usize;
        let fade = taper(flat, falling, FADE_ATTENUATION);
        let times: Vec<f64> = (0..fade.len()).map(|i| (i as f64 + 0.5) * step).collect();
        Ok(self.at(&times)?.iter().zip(fade).map(|(value, factor)| value * factor).collect())
    }

    /// The largest value up to `end`, on a geometric grid, which sees an early pulse however short.
    pub(super) fn peak(&self, end: f64) -> Result<f64, Error> {
        let time = |probe: u32| end * (-f64::from(probe) / PROBES_PER_E_FOLDING).exp();
        let times: Vec<f64> = (0..PEAK_PROBES).map(time).collect();
        Ok(largest(&self.at(&times)?))
    }

    /// The first time from `horizon` at which the signal has risen, so that it can be faded out.
    /// It is `horizon` itself for a signal that never stops rising.
    pub(super) fn risen(&self, horizon: f64) -> Result<f64, Error> {
        let mut end = horizon;
        let mut peak = self.peak(horizon)?;
        let start = self.at(&[START * horizon])?[0].abs();
        for _ in 0..MAX_EXTENSIONS {
            let Ok(later_peak) = self.peak(SAMPLED_HORIZONS * end) else { break };
            // A start that is not yet negligible may become so beside the full peak.
            let growth = if start > NEGLIGIBLE_START * peak { NO_GROWTH } else { TOLERATED_GROWTH };
            if later_peak <= growth * peak {
                return Ok(end);
            }
            end *= SAMPLED_HORIZONS;
            peak = later_peak;
        }
        Ok(horizon)
    }

    fn at(&self, times: &[f64]) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; times.len()];
        self.0(times, &mut values).map_err(Error::Callback)?;
        let is_unusable = |value: &f64| value.is_nan() || value.abs() > LARGEST_VALUE;
        if let Some(at) = values.iter().position(is_unusable) {
            let message = format!(
                "it is {:?} at t = {}; it must be finite, also somewhat past the last time",
                values[at], times[at]
            );
            return Err(Error::invalid(Place::Signal, message));
        }
        Ok(values)
    }
}

/// The largest modulus.
pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

impl std::fmt::Debug for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Signal")
    }
}
