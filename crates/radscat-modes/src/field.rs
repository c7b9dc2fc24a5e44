//! The field of one incident wave, anywhere in the plane.

use crate::incident::{Expansion, Incident, Kind, RegularWave, invalid};
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::paper::{PaperIncident, PaperProblem};
use crate::points::{Points, radius};
use crate::samples::Samples;
use crate::solution::Solution;
use crate::source::{HANKEL_AMPLITUDE, PointSource};
use crate::synthesis::{FrameWeight, Output, RadialScales, Series, Spectrum, Values};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Medium, Place, Resolved};
use std::ops::Range;
use std::sync::Arc;

/// Values this large may have saturated on the way.
const LARGEST_VALUE: f64 = 1e250;
/// The ulps that the last sums and products add to any value.
const FINAL_ULPS: f64 = 4.0;
/// The ulps that a value loses for each radian of `kr`, as its radius is rounded.
const ULPS_PER_RADIAN: f64 = 0.25;
/// The points that go to an incident field's closed form at once: enough to outweigh a call to Python.
const POINTS_PER_CALL: usize = 1 << 13;

/// A solution together with an incident field.
///
/// Each call solves the modes again at the radii that it needs, so ask for many points at once.
#[derive(Clone)]
pub struct Field {
    pub(crate) solution: Solution,
    pub(crate) amplitude: Complex64,
    pub(crate) illumination: Illumination,
    /// Present if the method is the paper's.
    paper: Option<Arc<PaperIncident>>,
}

/// An incident field of unit amplitude, checked and expanded for one solution.
#[derive(Clone)]
pub(crate) enum Illumination {
    Point([f64; 2]),
    Regular(RegularWave, Arc<Expansion>),
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Total,
    Scattered,
}

/// Values for an incident field of unit amplitude.
pub(crate) struct UnitField {
    pub(crate) values: Vec<Complex64>,
    /// Their absolute error.
    pub(crate) error: f64,
    /// The error counts relative to this, or to the largest value if that is more.
    pub(crate) magnitude: f64,
}

impl Solution {
    /// The field that `incident` makes.
    pub fn field(&self, incident: &Incident) -> Result<Field, Error> {
        if !incident.amplitude.is_finite() {
            return invalid("the amplitude must be finite");
        }
        let illumination = match &incident.kind {
            Kind::Point(at) => PointSource::new(self, *at).map(|_| Illumination::Point(*at))?,
            Kind::Regular(wave) => {
                let expansion = wave.expand(&self.equation(0), self.tolerance())?;
                Illumination::Regular(wave.clone(), Arc::new(expansion))
            }
        };
        let paper = self.0.paper.as_ref().map(|paper| paper.expand(&incident.kind).map(Arc::new));
        let paper = paper.transpose()?;
        Ok(Field { solution: self.clone(), amplitude: incident.amplitude, illumination, paper })
    }
}

impl Spectrum for Solution {
    fn medium(&self) -> &Resolved {
        &self.0.resolved
    }
    fn options(&self) -> &Options {
        &self.0.problem.options
    }
    fn frequency_count(&self) -> usize {
        1
    }
    fn frame_count(&self) -> usize {
        1
    }
    fn max_wavenumber(&self) -> f64 {
        self.k().norm()
    }
    fn equation(&self, _: usize) -> Equation<'_> {
        self.field_equation(self.tolerance())
    }
    fn frame_weights(&self, _: usize, _: Range<usize>) -> Vec<FrameWeight> {
        vec![FrameWeight::product(Complex64::ONE)]
    }
}

impl Field {
    /// The total field at one point.
    pub fn at(&self, point: [f64; 2]) -> Result<Complex64, Error> {
        Ok(self.total(&[point])?.values[0])
    }

    /// The total field. It is 0 inside a core, and an error at a point source itself.
    pub fn total(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.total_with(points.len(), &|index| points[index])
    }

    /// The total field less the incident one, which for a point source is its field in free space.
    pub fn scattered(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.scattered_with(points.len(), &|index| points[index])
    }

    /// `|∇·(∇u/density)/k² + (eps/density) u|`, from differentiating the computed field.
    ///
    /// Differentiation amplifies the field's error some thousand times. It is 0 inside a core.
    pub fn residual(&self, points: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        self.residual_with(points.len(), &|index| points[index])
    }

    /// [`Self::total`] at `count` points that need no list. `position` is called several times for
    /// each index, from any thread.
    #[doc(hidden)]
    pub fn total_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 2] + Sync),
    ) -> Result<Samples<Complex64>, Error> {
        self.sample(Points { count, position }, Part::Total)
    }

    /// [`Self::scattered`], with the points of [`Self::total_with`].
    #[doc(hidden)]
    pub fn scattered_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 2] + Sync),
    ) -> Result<Samples<Complex64>, Error> {
        self.sample(Points { count, position }, Part::Scattered)
    }

    /// [`Self::residual`], with the points of [`Self::total_with`].
    #[doc(hidden)]
    pub fn residual_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 2] + Sync),
    ) -> Result<Vec<f64>, Error> {
        self.solution.refuse_in_paper_method("residuals")?;
        let points = Points { count, position };
        self.check_points(points, Part::Scattered)?;
        let mut values = vec![Complex64::ZERO; count];
        let mut output = Output::new(Values::Complex(&mut values), count);
        self.add_series(&mut output, points, Some(self.solution.medium()))?;
        let residuals = self.finish(UnitField { values, error: 0.0, magnitude: 0.0 })?.values;
        // The moduli are collected in place, and the spare half is given back.
        let mut moduli: Vec<f64> = residuals.into_iter().map(|residual| residual.norm()).collect();
        moduli.shrink_to_fit();
        Ok(moduli)
    }

    fn sample(&self, points: Points, part: Part) -> Result<Samples<Complex64>, Error> {
        let farthest = self.check_points(points, part)?;
        let unit = match self.paper() {
            Some((paper, incident)) => {
                let field = paper.field(incident, points, part == Part::Total)?;
                let magnitude = incident.expansion.size;
                UnitField { values: field.values, error: field.error, magnitude }
            }
            None => self.synthesize(points, part)?,
        };
        let mut samples = self.finish(unit)?;
        let phase = self.solution.max_wavenumber() * farthest;
        samples.error_estimate += ULPS_PER_RADIAN * f64::EPSILON * phase;
        Ok(samples)
    }

    /// The problem and the incident field, if the method is the paper's.
    pub(crate) fn paper(&self) -> Option<(&PaperProblem, &PaperIncident)> {
        self.solution.0.paper.as_ref().zip(self.paper.as_deref())
    }

    fn synthesize(&self, points: Points, part: Part) -> Result<UnitField, Error> {
        // 1. Sum the modes. That gives the total field within some radius, and the scattered beyond.
        let mut values = vec![Complex64::ZERO; points.count];
        let mut output = Output::new(Values::Complex(&mut values), points.count);
        let magnitude = self.add_series(&mut output, points, None)?;
        let mut error = output.error();

        // 2. Where that is not the part wanted, add the incident field or take it away.
        let wants_total = part == Part::Total;
        let sign = if wants_total { 1.0 } else { -1.0 };
        match &self.illumination {
            Illumination::Regular(wave, _) => {
                let rim = self.solution.0.resolved.radius();
                let is_other_part = |r: f64| (r > rim) == wants_total;
                self.add_closed_form(wave, &mut values, points, is_other_part, sign)?;
            }
            Illumination::Point(at) => {
                let source = PointSource::new(&self.solution, *at)?;
                let is_other_part = |r: f64| source.series_is_scattered(r) == wants_total;
                source.add_free_field(&mut output, points, is_other_part, sign)?;
                error = output.error();
            }
        }
        Ok(UnitField { values, error, magnitude })
    }

    /// Refuses points at which `part` has no value. Gives the largest radius of a point or source.
    fn check_points(&self, points: Points, part: Part) -> Result<f64, Error> {
        let farthest = points.checked_radii(self.solution.max_wavenumber())?.greatest;
        let Illumination::Point(at) = self.illumination else { return Ok(farthest) };
        let source = PointSource::new(&self.solution, at)?;
        source
            .check_points(points, |r| part == Part::Scattered && source.series_is_scattered(r))?;
        Ok(farthest.max(radius(at)))
    }

    /// Adds the sum of the modes, and gives the magnitude of the incident field on the disc.
    fn add_series(
        &self,
        output: &mut Output,
        points: Points,
        residual: Option<&Medium>,
    ) -> Result<f64, Error> {
        let solution = &self.solution;
        let medium = &solution.0.resolved;
        match &self.illumination {
            Illumination::Point(at) => {
                PointSource::new(solution, *at)?.add_series(output, points, residual)?;
                // About |(i/4) H_0| at the nearest point of the disc.
                let z = solution.k() * (radius(*at) - medium.radius()).max(0.0);
                Ok(HANKEL_AMPLITUDE * (-z.im).exp() / (1.0 + z.norm()).sqrt())
            }
            Illumination::Regular(_, expansion) => {
                let wavenumber = solution.max_wavenumber();
                let series = Series {
                    spectrum: solution,
                    radial: &|_| Ok(expansion.radial_functions(solution.equation(0))),
                    angular: &expansion.angular,
                    scales: RadialScales { medium: Some(medium), wavenumber, source: None },
                    magnitude: expansion.magnitude(&solution.equation(0)),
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
                let terms = wave.evaluate(self.solution.k(), &positions)?;
                values.into_iter().zip(terms).for_each(|(value, term)| *value += term * factor);
            }
            Ok(())
        })?;
        Ok(())
    }

    /// Applies the amplitude, refuses values that overflowed, and makes the error relative.
    pub(crate) fn finish(&self, unit: UnitField) -> Result<Samples<Complex64>, Error> {
        let UnitField { mut values, error, mut magnitude } = unit;
        for (index, value) in values.iter_mut().enumerate() {
            magnitude = magnitude.max(value.re.abs()).max(value.im.abs());
            let is_in_range = value.l1_norm() < LARGEST_VALUE;
            *value *= self.amplitude;
            if !(is_in_range && value.is_finite()) {
                let message = "the field is not finite there, or is past the range of doubles";
                return Err(Error::invalid(Place::Point(index), message));
            }
        }
        let of_modes = if magnitude > 0.0 { error / magnitude } else { 0.0 };
        let of_incident = match &self.illumination {
            Illumination::Regular(_, expansion) => expansion.error,
            Illumination::Point(_) => 0.0,
        };
        let error_estimate = of_modes + of_incident + FINAL_ULPS * f64::EPSILON;
        Ok(Samples { values, error_estimate, limited_by: None })
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Field").field("solution", &self.solution).finish_non_exhaustive()
    }
}
