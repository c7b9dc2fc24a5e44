//! The wave equation with a point source, as a sum over frequencies.

mod signal;

pub use signal::Signal;

use crate::field::{radius, sites};
use crate::options::Options;
use crate::source::PointSource;
use crate::synthesis::{Frames, Mix, Spectrum};
use crate::{Monitor, Samples};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Leaves, Medium, Place, Resolved, Target, limits};
use radscat_special::Backend;
use signal::Transform;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The solution of `(eps/density) u_tt − ∇·(∇u/density) = signal(t) δ(x − at)`, from rest at `t = 0`.
///
/// Waves travel at speed 1 outside the medium, whose eps and density must be real and positive.
///
/// ```
/// use radscat_modes::{Layer, Pulse, Signal};
///
/// let signal = Signal::function(|t| (-4.0 * (t - 3.0).powi(2)).exp());
/// let pulse = Pulse::new(Layer::n(1.0, 1.5), [-2.0, 0.0], signal).tolerance(1e-8);
/// let trace = pulse.field(&[[2.0, 0.0]], &[3.0, 8.0])?.values;
/// assert!(trace[0].abs() < 1e-8 && trace[1] > 0.01);
/// # Ok::<(), radscat_modes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pulse {
    medium: Medium,
    at: [f64; 2],
    signal: Signal,
    options: Options,
}

impl Pulse {
    /// A source `at` a point outside or inside the medium.
    pub fn new(medium: impl Into<Medium>, at: [f64; 2], signal: Signal) -> Self {
        Self { medium: medium.into(), at, signal, options: Options::default() }
    }

    /// Sets the error allowed, relative to the peak of the wave. The default is 1e-12.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// Sets the source of Bessel values, which must take complex arguments.
    #[must_use]
    pub fn backend(mut self, backend: Arc<dyn Backend>) -> Self {
        self.options.backend = backend;
        self
    }

    /// Reports progress to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.options.monitor = Some(monitor);
        self
    }

    /// The wave at every time and point, with the points varying fastest.
    pub fn field(&self, points: &[[f64; 2]], times: &[f64]) -> Result<Samples<f64>, Error> {
        self.options.check()?;
        check_times(times, points.len())?;
        let rim = self.medium.checked_radius()?;
        // A very short horizon would need more damping than a double can hold across the medium.
        let horizon = times.iter().fold(rim / 16.0, |horizon, &t| t.max(horizon));
        let horizon = self.signal.risen(horizon)?;
        let transform = Transform::new(&self.signal, horizon, rim, self.options.tolerance)?;
        let _span =
            tracing::info_span!("pulse", frequencies = transform.amplitudes.len()).entered();
        let medium = Resolved::new(&self.medium, transform.wavenumber(transform.amplitudes.len()))?;
        if let Some(layer) = medium.first_dispersive_layer() {
            let message = "a pulse needs real, positive eps and density: loss or negative eps that is the same at \
                           every frequency is not causal";
            return Err(Error::invalid(Place::Value(layer), message));
        }
        let tones = Tones { options: &self.options, medium, transform, times, horizon };
        let (source, sites) = (PointSource::new(&tones, self.at)?, sites(&tones, points)?);
        let mut frames = Frames::new(tones.frames(), points.len());
        if tones.tones() > 0 && !frames.values.is_empty() {
            let outside = (0..points.len())
                .filter(|&index| !source.is_inside() && radius(points[index]) > rim);
            source.add_free(&mut frames, points, outside, 1.0)?;
            source.add_series(&mut frames, points, sites, None)?;
        }
        let frame = |time: usize| &frames.values[time / 2 * points.len()..][..points.len()];
        let mut values = Vec::with_capacity(times.len() * points.len());
        for time in 0..times.len() {
            values.extend(
                frame(time).iter().map(|pair| if time % 2 == 0 { pair.re } else { pair.im }),
            );
        }
        // The wave's peak may pass between the times, so its size in free space counts too.
        let nearest = points
            .iter()
            .map(|p| radius([p[0] - self.at[0], p[1] - self.at[1]]))
            .fold(f64::MAX, f64::min);
        let Transform { peak, bandwidth, error, .. } = tones.transform;
        let expected = 0.2 * peak / (1.0 + 0.25 * bandwidth * nearest.min(horizon)).sqrt();
        let size = values.iter().fold(expected, |size, value| value.abs().max(size));
        let error_estimate = if size > 0.0 {
            frames.error / size + error + self.options.tolerance / 8.0
        } else {
            0.0
        };
        Ok(Samples { values, error_estimate })
    }
}

fn check_times(times: &[f64], points: usize) -> Result<(), Error> {
    if let Some(at) = times.iter().position(|t| !t.is_finite()) {
        return Err(Error::invalid(
            Place::Times,
            format!("time {} is not a finite number", at + 1),
        ));
    }
    if times.len().saturating_mul(points) > limits::PULSE_SAMPLES {
        let message = format!(
            "{} times at {points} points are past the limit of {} values",
            times.len(),
            limits::PULSE_SAMPLES
        );
        return Err(Error::invalid(Place::Times, message));
    }
    Ok(())
}

/// A pulse's frequencies. Each complex frame holds two of its real times.
struct Tones<'a> {
    options: &'a Options,
    medium: Resolved,
    transform: Transform,
    times: &'a [f64],
    horizon: f64,
}

impl Tones<'_> {
    /// The factor of a tone's field, of which the real part counts, at the time `t`.
    fn factor(&self, tone: usize, t: f64) -> Complex64 {
        let Transform { period, damping, ref amplitudes, .. } = self.transform;
        if t <= 0.0 {
            return Complex64::ZERO;
        }
        // Whole periods are removed exactly, so that late times keep their phase.
        let (cycles, product) = (tone as f64 + 0.5, (tone as f64 + 0.5) * t);
        let turns = (product % period + cycles.mul_add(t, -product)) / period;
        amplitudes[tone] * Complex64::from_polar((damping * t).exp(), -TAU * turns)
    }
}

impl Spectrum for Tones<'_> {
    fn medium(&self) -> &Resolved {
        &self.medium
    }
    fn options(&self) -> &Options {
        self.options
    }
    fn tones(&self) -> usize {
        self.transform.amplitudes.len()
    }
    fn frames(&self) -> usize {
        self.times.len().div_ceil(2)
    }
    fn reach(&self) -> f64 {
        self.transform.wavenumber(self.tones()).norm()
    }
    /// A weak tone needs few digits.
    fn equation(&self, tone: usize) -> Equation<'_> {
        let strength = self.factor(tone, self.horizon).norm() / self.transform.peak
            * (self.tones() as f64).sqrt();
        let tolerance = (self.options.tolerance / (16.0 * strength)).clamp(1e-15, 1e-3);
        let target = Target { tolerance, scale: 1.0, inside: true, leaves: Leaves::Any };
        Equation::new(&self.medium, self.transform.wavenumber(tone), &*self.options.backend, target)
    }
    fn mix(&self, tone: usize) -> Vec<Mix> {
        let pair = |times: &[f64]| {
            let [first, second] =
                [0, 1].map(|i| times.get(i).map_or(Complex64::ZERO, |&t| self.factor(tone, t)));
            [Complex64::new(first.re, second.re), -Complex64::new(first.im, second.im)]
        };
        self.times.chunks(2).map(pair).collect()
    }
}
