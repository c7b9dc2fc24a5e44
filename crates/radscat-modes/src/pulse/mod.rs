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

use crate::geometry::unsupported;
use crate::meridian::{Plane, Vector};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::points::SpacePoints;
use crate::samples::Samples;
use contour::Contour;
use num_complex::Complex64;
use plan::Plan;
use radscat_core::{Error, Family, Medium, Place, Resolved, limits};
use radscat_special::Backend;
use std::sync::Arc;
use sum::Recording;

/// The least horizon over the medium's radius. A shorter one would need more damping than a double
/// can hold across the medium.
const LEAST_HORIZON: f64 = 1.0 / 16.0;

/// The solution of `(eps/density) u_tt − ∇·(∇u/density) = signal(t) δ(x − at)`, from rest at `t = 0`.
///
/// Waves travel at speed 1 in vacuum, and eps and the density must be real and positive. In a host
/// the density in this equation is relative to the host's.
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
    family: Family,
    at: Vector,
    signal: Signal,
    options: Options,
}

impl Pulse {
    /// A line source `at` a point outside or inside a cylinder.
    pub fn new(medium: impl Into<Medium>, at: [f64; 2], signal: Signal) -> Self {
        Self { family: Family::Cylinder, ..Self::sphere(medium, [at[0], at[1], 0.0], signal) }
    }

    /// A point source outside or inside a sphere, in a scalar wave.
    pub fn sphere(medium: impl Into<Medium>, at: [f64; 3], signal: Signal) -> Self {
        let medium = medium.into();
        Self { medium, family: Family::ScalarSphere, at, signal, options: Options::default() }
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

    /// The wave at every time, and every point of the plane `z = 0`, with the points varying fastest.
    ///
    /// When a jump or a kink in the signal puts the tolerance out of reach, this gives the best
    /// result that it can: see [`Samples::limited_by`].
    pub fn field(&self, points: &[[f64; 2]], times: &[f64]) -> Result<Samples<f64>, Error> {
        self.field_3d_with(points.len(), &|index| [points[index][0], points[index][1], 0.0], times)
    }

    /// [`Self::field`] anywhere in space.
    pub fn field_3d(&self, points: &[[f64; 3]], times: &[f64]) -> Result<Samples<f64>, Error> {
        self.field_3d_with(points.len(), &|index| points[index], times)
    }

    /// [`Self::field_3d`] at `count` points that need no list. `position` is called several times for
    /// each index, from any thread.
    #[doc(hidden)]
    pub fn field_3d_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
        times: &[f64],
    ) -> Result<Samples<f64>, Error> {
        let options = &self.options;
        options.check()?;
        check_times(times, count)?;
        // The time that a wave in the host takes over the radius.
        let radius = self.medium.checked_radius()? * self.host_index()?;

        // 1. The last time fixes the contour.
        let horizon = times.iter().copied().fold(LEAST_HORIZON * radius, f64::max);
        let contour = Contour::new(self.signal.risen(horizon)?, options.tolerance);

        // 2. The signal fixes the frequencies on it.
        let plan = Plan::new(&self.signal, contour, self.family, radius, options.tolerance)?;
        let medium = &self.resolve(contour.wavenumber(plan.max_frequencies()))?;

        // 3. Sum their fields.
        let (plane, source) = match self.family {
            Family::Cylinder => (Plane::Xy, [self.at[0], self.at[1]]),
            _ => Plane::of_source(self.at),
        };
        plane.with_points(SpacePoints { count, position }, Some((self.at, source)), |points| {
            let recording = Recording { options, medium, source, points, times };
            match plan {
                Plan::Silence => recording.of_silence(contour),
                Plan::Smooth(transform, cutoff) => recording.of_smooth(transform, &cutoff),
                Plan::Rough(bands) => recording.of_rough(&bands),
            }
        })
    }

    /// The host's index, if a pulse can have this host and this medium.
    fn host_index(&self) -> Result<f64, Error> {
        if self.family == Family::ScalarSphere {
            if self.medium.is_hz() {
                return unsupported(
                    "Hz is a cylinder's polarization, and a sphere's pulse is scalar",
                );
            }
            self.medium.check_acoustic()?;
        }
        let index = self.medium.surroundings().index();
        if index.im != 0.0 {
            let message = "a pulse needs a real index: loss that is the same at every frequency is not causal";
            return Err(Error::invalid(Place::Host, message));
        }
        Ok(index.re)
    }

    /// The medium, for wavenumbers up to `k`.
    fn resolve(&self, k: Complex64) -> Result<Resolved, Error> {
        let medium = Resolved::for_family(&self.medium, k, self.family)?;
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
