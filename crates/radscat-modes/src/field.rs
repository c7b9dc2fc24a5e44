//! The field of one incident wave, anywhere in the plane.

use crate::incident::{Expansion, Kind, Smooth, invalid};
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::source::PointSource;
use crate::synthesis::{Frames, Mix, Scales, Site, Spectrum, Synthesis};
use crate::{Incident, Solution};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Medium, Place, Resolved};
use std::sync::Arc;

/// The largest `|k|` times a point's distance; past it a double cannot place a wave's phase.
pub(crate) const FARTHEST: f64 = 1e14;
/// Values this large may have saturated on the way.
const LARGEST: f64 = 1e250;

/// Values, with an estimate of their error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples<T> {
    /// In the order that was asked for.
    pub values: Vec<T>,
    /// The largest error of a value, relative to the size of the field.
    pub error_estimate: f64,
}

/// A solution together with an incident field.
///
/// Each call solves the modes again at the radii that it needs, so ask for many points at once.
#[derive(Clone)]
pub struct Field {
    pub(crate) solution: Solution,
    pub(crate) amplitude: Complex64,
    pub(crate) cause: Cause,
}

#[derive(Clone)]
pub(crate) enum Cause {
    Point([f64; 2]),
    Smooth(Smooth, Arc<Expansion>),
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Total,
    Scattered,
}

impl Solution {
    /// The field that `incident` makes.
    pub fn field(&self, incident: &Incident) -> Result<Field, Error> {
        if !incident.amplitude.is_finite() {
            return invalid("the amplitude must be finite");
        }
        let cause = match &incident.kind {
            Kind::Point(at) => PointSource::new(self, *at).map(|_| Cause::Point(*at))?,
            Kind::Smooth(smooth) => Cause::Smooth(
                smooth.clone(),
                Arc::new(smooth.expand(&self.equation(0), self.tolerance())?),
            ),
        };
        Ok(Field { solution: self.clone(), amplitude: incident.amplitude, cause })
    }
}

impl Spectrum for Solution {
    fn medium(&self) -> &Resolved {
        &self.0.resolved
    }
    fn options(&self) -> &Options {
        &self.0.problem.options
    }
    fn tones(&self) -> usize {
        1
    }
    fn frames(&self) -> usize {
        1
    }
    fn reach(&self) -> f64 {
        self.k().norm()
    }
    fn equation(&self, _: usize) -> Equation<'_> {
        self.field_equation(self.tolerance())
    }
    fn mix(&self, _: usize) -> Vec<Mix> {
        vec![[Complex64::ONE, Complex64::I]]
    }
}

impl Field {
    /// The total field at one point.
    pub fn at(&self, point: [f64; 2]) -> Result<Complex64, Error> {
        Ok(self.total(&[point])?.values[0])
    }

    /// The total field. It is 0 inside a core, and an error at a point source itself.
    pub fn total(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.sample(points, Part::Total)
    }

    /// The total field less the incident one, which for a point source is its field in free space.
    pub fn scattered(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.sample(points, Part::Scattered)
    }

    /// `|∇·(∇u/density)/k² + (eps/density) u|`, from differentiating the computed field.
    ///
    /// Differentiation amplifies the field's error some thousand times. It is 0 inside a core.
    pub fn residual(&self, points: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        let (frames, _) = self.series(points, Some(self.solution.medium()))?;
        Ok(self.finish(frames, 0.0)?.values.iter().map(|value| value.norm()).collect())
    }

    fn sample(&self, points: &[[f64; 2]], part: Part) -> Result<Samples<Complex64>, Error> {
        let (mut frames, size) = self.series(points, None)?;
        let (rim, is_total) = (self.solution.0.resolved.radius(), part == Part::Total);
        // Beyond some radius the series holds the scattered field, and within it the total.
        let to_mend = |from: f64| {
            (0..points.len()).filter(move |&index| (radius(points[index]) > from) == is_total)
        };
        let factor = if is_total { 1.0 } else { -1.0 };
        let mut farthest = points.iter().map(|&point| radius(point)).fold(0.0, f64::max);
        match &self.cause {
            Cause::Smooth(smooth, _) => {
                let indices: Vec<_> = to_mend(rim).collect();
                self.add_smooth(&mut frames, smooth, points, &indices, factor)?;
            }
            Cause::Point(at) => {
                let source = PointSource::new(&self.solution, *at)?;
                let from = if source.is_inside() { f64::INFINITY } else { rim };
                source.add_free(&mut frames, points, to_mend(from), factor)?;
                farthest = farthest.max(radius(*at));
            }
        }
        let mut samples = self.finish(frames, size)?;
        samples.error_estimate +=
            self.incident_error() + f64::EPSILON * (4.0 + 0.25 * self.solution.reach() * farthest);
        Ok(samples)
    }

    pub(crate) fn incident_error(&self) -> f64 {
        if let Cause::Smooth(_, expansion) = &self.cause { expansion.error } else { 0.0 }
    }

    /// The sum of the modes, and the size of the incident field on the disc.
    fn series(
        &self,
        points: &[[f64; 2]],
        residual: Option<&Medium>,
    ) -> Result<(Frames, f64), Error> {
        let (spectrum, mut frames) = (&self.solution, Frames::new(1, points.len()));
        let sites = sites(spectrum, points)?;
        match &self.cause {
            Cause::Point(at) => {
                PointSource::new(spectrum, *at)?.add_series(
                    &mut frames,
                    points,
                    sites,
                    residual,
                )?;
                // The size of (i/4) H_0 at the nearest point of the disc.
                let z = spectrum.k() * (radius(*at) - spectrum.0.resolved.radius()).max(0.0);
                Ok((frames, 0.2 * (-z.im).exp() / (1.0 + z.norm()).sqrt()))
            }
            Cause::Smooth(_, expansion) => {
                let wave = |_| Ok(expansion.wave(spectrum.equation(0)));
                let scales = Scales {
                    medium: Some(&spectrum.0.resolved),
                    wavenumber: spectrum.reach(),
                    source: None,
                };
                let size = expansion.size(&spectrum.equation(0));
                let synthesis = Synthesis {
                    spectrum,
                    wave: &wave,
                    angular: &expansion.angular,
                    scales,
                    size,
                    residual,
                };
                synthesis.add_to(&mut frames, points, sites)?;
                Ok((frames, size))
            }
        }
    }

    fn add_smooth(
        &self,
        frames: &mut Frames,
        smooth: &Smooth,
        points: &[[f64; 2]],
        indices: &[usize],
        factor: f64,
    ) -> Result<(), Error> {
        for batch in indices.chunks(1 << 17) {
            let parts = in_parallel(batch.chunks(1 << 13), |indices| {
                let (own, mut values): (Vec<_>, Vec<_>) =
                    indices.iter().map(|&index| (points[index], Complex64::ZERO)).unzip();
                smooth.evaluate(self.solution.k(), &own, &mut values).map(|()| values)
            })?;
            batch
                .iter()
                .zip(parts.iter().flatten())
                .for_each(|(&index, value)| frames.values[index] += value * factor);
        }
        Ok(())
    }

    /// Applies the amplitude, and refuses values that overflowed.
    pub(crate) fn finish(&self, frames: Frames, size: f64) -> Result<Samples<Complex64>, Error> {
        let (Frames { mut values, error, .. }, mut size) = (frames, size);
        for (index, value) in values.iter_mut().enumerate() {
            size = size.max(value.re.abs()).max(value.im.abs());
            let is_sound = value.l1_norm() < LARGEST;
            *value *= self.amplitude;
            if !(is_sound && value.is_finite()) {
                let message = "the field is not finite there, or is past the range of doubles";
                return Err(Error::invalid(Place::Point(index), message));
            }
        }
        Ok(Samples { values, error_estimate: if size > 0.0 { error / size } else { 0.0 } })
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Field").field("solution", &self.solution).finish_non_exhaustive()
    }
}

/// The distance from the origin.
#[inline]
pub(crate) fn radius([x, y]: [f64; 2]) -> f64 {
    let square = x * x + y * y;
    if square.is_normal() { square.sqrt() } else { x.hypot(y) }
}

/// The points outside the core.
pub(crate) fn sites(spectrum: &dyn Spectrum, points: &[[f64; 2]]) -> Result<Vec<Site>, Error> {
    let (core, farthest) = (spectrum.medium().core_radius(), FARTHEST / spectrum.reach());
    let mut sites = Vec::with_capacity(points.len());
    for (index, &point) in points.iter().enumerate() {
        let radius = radius(point);
        if radius.is_nan() || radius > farthest {
            let message = format!(
                "{point:?} must be finite, with k·r at most {FARTHEST:e}; for distant points use the far field"
            );
            return Err(Error::invalid(Place::Point(index), message));
        }
        sites.extend((radius >= core).then_some(Site { radius, index }));
    }
    Ok(sites)
}
