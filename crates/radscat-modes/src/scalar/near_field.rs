//! A scalar field at points of its plane.

use super::illumination::{Illumination, ScalarField};
use crate::incident::RegularWave;
use crate::monitor::in_parallel;
use crate::points::{Points, ULPS_PER_RADIAN, radius};
use crate::scatterer::{Part, UnitField};
use crate::source::{PointSource, free_magnitude};
use crate::synthesis::{Output, RadialScales, Series, Spectrum, Values};
use num_complex::Complex64;
use radscat_core::{Error, Medium};

/// The points that go to an incident field's closed form at once: enough to outweigh a call to Python.
const POINTS_PER_CALL: usize = 1 << 13;

impl ScalarField {
    pub(super) fn sample_in_plane(&self, points: Points, part: Part) -> Result<UnitField, Error> {
        let body = &*self.body;
        let farthest = self.check_points(points, part)?;

        // 1. Sum the modes. That gives the total field within some radius, and the scattered beyond.
        let mut values = vec![Complex64::ZERO; points.count];
        let mut output = Output::new(Values::Complex(&mut values), points.count);
        let magnitude = self.add_series(&mut output, points, None)?;
        let mut error = output.error();
        let mut ulps = ULPS_PER_RADIAN * body.max_wavenumber() * farthest;

        // 2. Where that is not the part wanted, add the incident field or take it away.
        let wants_total = part == Part::Total;
        let sign = if wants_total { 1.0 } else { -1.0 };
        match &self.illumination {
            Illumination::Regular(wave, _) => {
                let rim = body.medium().radius();
                let is_other_part = |r: f64| (r > rim) == wants_total;
                self.add_closed_form(wave, &mut values, points, is_other_part, sign)?;
            }
            Illumination::Point(at, _) => {
                let source = PointSource::new(body, *at)?;
                let is_other_part = |r: f64| source.series_is_scattered(r) == wants_total;
                source.add_free_field(&mut output, points, is_other_part, sign)?;
                error = output.error();
                // Turning a point into the meridian rounds its distance from the source.
                if body.is_sphere() && wants_total {
                    ulps += radius(*at) / points.distances_from(*at).least;
                }
            }
        }
        let relative_error = self.incident_error() + ulps * f64::EPSILON;
        Ok(UnitField { values, error, magnitude, relative_error })
    }

    pub(super) fn residual_in_plane(&self, points: Points) -> Result<Vec<Complex64>, Error> {
        self.check_points(points, Part::Scattered)?;
        let mut values = vec![Complex64::ZERO; points.count];
        let mut output = Output::new(Values::Complex(&mut values), points.count);
        self.add_series(&mut output, points, Some(&self.body.multipoles.medium))?;
        Ok(values)
    }

    /// Refuses points at which `part` has no value. Gives the largest radius of a point or source.
    fn check_points(&self, points: Points, part: Part) -> Result<f64, Error> {
        let farthest = points.checked_radii(self.body.max_wavenumber())?.greatest;
        let Illumination::Point(at, _) = self.illumination else { return Ok(farthest) };
        let source = PointSource::new(&*self.body, at)?;
        source
            .check_points(points, |r| part == Part::Scattered && source.series_is_scattered(r))?;
        Ok(farthest.max(radius(at)))
    }

    /// Adds the sum of the modes, and gives the magnitude of the incident field on the body.
    fn add_series(
        &self,
        output: &mut Output,
        points: Points,
        residual: Option<&Medium>,
    ) -> Result<f64, Error> {
        let body = &*self.body;
        let medium = body.medium();
        match &self.illumination {
            Illumination::Point(at, _) => {
                PointSource::new(body, *at)?.add_series(output, points, residual)?;
                let to_body = (radius(*at) - medium.radius()).max(0.0);
                Ok(free_magnitude(medium, body.multipoles.wavenumber(), to_body))
            }
            Illumination::Regular(_, expansion) => {
                let wavenumber = body.max_wavenumber();
                let series = Series {
                    spectrum: body,
                    radial: &|_| Ok(Box::new(expansion.radial_functions(body.equation(0)))),
                    angular: &expansion.angular,
                    scales: RadialScales { medium: Some(medium), wavenumber, source: None },
                    magnitude: expansion.magnitude(&body.equation(0)),
                    residual,
                };
                for zone in points.zones_outside(medium.core_radius()) {
                    series.add_to(output, points, zone)?;
                }
                Ok(series.magnitude)
            }
        }
    }

    /// Adds `wave`, times `factor`, at the points whose radius `is_wanted`.
    fn add_closed_form(
        &self,
        wave: &RegularWave,
        values: &mut [Complex64],
        points: Points,
        is_wanted: impl Fn(f64) -> bool + Sync,
        factor: f64,
    ) -> Result<(), Error> {
        in_parallel(values.chunks_mut(POINTS_PER_CALL).enumerate(), |(call, values)| {
            let positions = (call * POINTS_PER_CALL..points.count).map(|index| points.at(index));
            let (values, positions): (Vec<_>, Vec<_>) =
                values.iter_mut().zip(positions).filter(|(_, at)| is_wanted(radius(*at))).unzip();
            if !positions.is_empty() {
                let terms = wave.evaluate(self.body.multipoles.wavenumber(), &positions)?;
                values.into_iter().zip(terms).for_each(|(value, term)| *value += term * factor);
            }
            Ok(())
        })?;
        Ok(())
    }
}
