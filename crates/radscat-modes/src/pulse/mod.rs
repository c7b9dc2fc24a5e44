//! The wave equation with a point source, as a sum over frequencies.

mod bands;
mod contour;
mod cutoff;
mod frequencies;
mod plan;
mod signal;
mod sum;
mod transform;

pub use signal::Signal;

use crate::monitor::Monitor;
use crate::options::Options;
use crate::points::Points;
use crate::samples::Samples;
use contour::Contour;
use num_complex::Complex64;
use plan::Plan;
use radscat_core::{Error, Medium, Place, Resolved, limits};
use radscat_special::Backend;
use std::sync::Arc;
use sum::Recording;

/// The least horizon over the medium's radius. A shorter one would need more damping than a double
/// can hold across the medium.
const LEAST_HORIZON: f64 = 1.0 / 16.0;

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
    ///
    /// When a jump or a kink in the signal puts the tolerance out of reach, this gives the best
    /// result that it can: see [`Samples::limited_by`].
    pub fn field(&self, points: &[[f64; 2]], times: &[f64]) -> Result<Samples<f64>, Error> {
        self.field_with(points.len(), &|index| points[index], times)
    }

    /// [`Self::field`] at `count` points that need no list. `position` is called several times for
    /// each index, from any thread.
    #[doc(hidden)]
    pub fn field_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 2] + Sync),
        times: &[f64],
    ) -> Result<Samples<f64>, Error> {
        let options = &self.options;
        options.check()?;
        check_times(times, count)?;
        let radius = self.medium.checked_radius()?;

        // 1. The last time fixes the contour.
        let horizon = times.iter().copied().fold(LEAST_HORIZON * radius, f64::max);
        let contour = Contour::new(self.signal.risen(horizon)?, options.tolerance);

        // 2. The signal fixes the frequencies on it.
        let plan = Plan::new(&self.signal, contour, radius, options.tolerance)?;
        let medium = &self.resolve(contour.wavenumber(plan.max_frequencies()))?;

        // 3. Sum their fields.
        let points = Points { count, position };
        let recording = Recording { options, medium, source: self.at, points, times };
        match plan {
            Plan::Silence => recording.of_silence(contour),
            Plan::Smooth(transform, cutoff) => recording.of_smooth(transform, &cutoff),
            Plan::Rough(bands) => recording.of_rough(&bands),
        }
    }

    /// The medium, for wavenumbers up to `k`.
    fn resolve(&self, k: Complex64) -> Result<Resolved, Error> {
        let medium = Resolved::new(&self.medium, k)?;
        if let Some(layer) = medium.first_dispersive_layer() {
            let message = "a pulse needs real, positive eps and density: loss or negative eps that is the same at \
                           every frequency is not causal";
            return Err(Error::invalid(Place::Value(layer), message));
        }
        Ok(medium)
    }
}

fn check_times(times: &[f64], points: usize) -> Result<(), Error> {
    if let Some(at) = times.iter().position(|t| !t.is_finite()) {
        let message = format!("time {} is not a finite number", at + 1);
        return Err(Error::invalid(Place::Times, message));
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
