//! A source's series, ended by a smooth window.

use super::point::PointSource;
use crate::points::{Points, Receiver, distance, radius};
use crate::synthesis::{Output, Radial, RadialByFrequency, RadialScales, Series, SourceScale};
use crate::window::taper;
use radscat_core::{Error, Medium};

/// The window is flat over the first of this many parts of the tail, and falls over the other two.
/// So its transform has died out at the angle `3·attenuation/tail`.
const TAIL_PARTS: usize = 3;
/// Away from the source's radius the terms fall as `exp(−m |ln(r/radius)|)`. The window's error is
/// about the term at `tail/1.75`, a little before it has fallen to a half.
const TAIL_OVER_EFFECTIVE_CUT: f64 = 1.75;
/// Past this `|ln(r/radius)|` the tail is short already, and the angle is not counted on.
const RADIALLY_DISTANT: f64 = 0.5;
/// The e-foldings of the highest mode, `r^±m`, that the rings of one annulus resolve.
const E_FOLDINGS_PER_ANNULUS: f64 = 8.0;

/// The modes of a source's series: those that oscillate, then a tail that fades out.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The modes that oscillate at the highest frequency.
    pub(super) oscillating: usize,
    pub(super) tail: usize,
    /// The e-foldings by which the window's transform falls.
    pub(super) attenuation: f64,
}

impl Window {
    /// The shortest tail that has all its parts.
    pub(super) const LEAST_TAIL: usize = TAIL_PARTS;

    /// The factor of each order, at a frequency where this many modes are `oscillating`.
    pub(super) fn factors(self, oscillating: usize) -> Vec<f64> {
        let falling = (TAIL_PARTS - 1) * self.tail / TAIL_PARTS;
        taper(oscillating + self.tail - falling, falling, self.attenuation)
    }
}

impl PointSource<'_> {
    /// The e-foldings by which each mode of the tail reduces the window's error at a point,
    /// whose radius is `r`.
    pub(super) fn convergence_rate(&self, point: [f64; 2], r: f64) -> f64 {
        let medium = self.spectrum.medium();
        // The scattered field is singular at the source's image in the rim, and not at the source.
        let image = medium.radius() * (medium.radius() / self.radius);
        let singular = if self.series_is_scattered(r) { image } else { self.radius };
        let log_ratio = (r / singular).ln().abs();
        let radial_rate = log_ratio / TAIL_OVER_EFFECTIVE_CUT;
        // A surface wave may have any order, and would carry the blur all the way round.
        if log_ratio > RADIALLY_DISTANT || medium.binds_surface_waves() {
            return radial_rate;
        }
        // The chord between the two directions is a little less than the angle.
        let chord = distance(point.map(|x| x / r), self.at.map(|x| x / self.radius));
        let angular_rate = chord.min(2.0) / TAIL_PARTS as f64;
        radius([radial_rate, angular_rate])
    }

    /// Adds the source's series under `window`, or with a `residual` medium that of the equation.
    pub(super) fn add_windowed(
        &self,
        output: &mut Output,
        points: Points,
        receivers: Vec<Receiver>,
        window: Window,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let radial = |frequency| {
            let equation = self.spectrum.equation(frequency);
            let factors = window.factors(equation.oscillating_count());
            Ok(Box::new(self.radial_functions(equation, factors)?) as Box<dyn Radial>)
        };
        self.add_modes(output, points, receivers, window, &radial, residual)
    }

    /// Adds a series that is symmetric about the source's direction, and as long as `window`.
    pub(super) fn add_modes(
        &self,
        output: &mut Output,
        points: Points,
        receivers: Vec<Receiver>,
        window: Window,
        radial: &RadialByFrequency,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let modes = window.oscillating + window.tail;
        let finest_width = E_FOLDINGS_PER_ANNULUS * self.radius / modes as f64;
        let series = Series {
            spectrum: self.spectrum,
            radial,
            angular: &self.angular(modes),
            scales: RadialScales {
                medium: Some(self.spectrum.medium()),
                wavenumber: self.spectrum.max_wavenumber(),
                source: Some(SourceScale { radius: self.radius, finest_width }),
            },
            magnitude: 0.0,
            residual,
        };
        series.add_to(output, points, receivers)
    }
}
