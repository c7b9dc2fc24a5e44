//! Joins `radscat-paper` to this crate's incident fields, points and monitors.

use crate::angle::Angle;
use crate::cross_sections::{CrossSections, extinction_sign, sum_over_modes};
use crate::incident::{Incident, ScalarIncident};
use crate::meridian::Plane;
use crate::multipoles::{Derivatives, Variation};
use crate::options::Options;
use crate::points::{Points, SpacePoints, ULPS_PER_RADIAN, distance, radius};
use crate::scalar::far_field_of_lowest;
use crate::scatterer::{Coefficients, Illuminated, Part, Scatterer, Summary, UnitField};
use crate::source::{free_weight, on_the_source};
use num_complex::Complex64;
use radscat_core::{Error, Family, Medium, Place, Resolved};
use radscat_paper::{Expansion, TMatrix, unsupported};
use radscat_special::{Native, bessel};
use std::sync::Arc;

/// The paper's method holds some 400 bytes for each point.
const MOST_POINTS: usize = 1_000_000;

/// A cylinder as the paper's method has solved it.
pub(crate) struct PaperBody {
    /// In the host.
    k: Complex64,
    radius: f64,
    has_gain: bool,
    options: Options,
    problem: radscat_paper::Problem,
    t_matrix: TMatrix,
}

/// An incident field of unit amplitude, in closed form and as the paper's Step 1 expands it.
struct PaperField {
    body: Arc<PaperBody>,
    incident: ScalarIncident,
    expansion: Expansion,
}

impl PaperBody {
    pub(crate) fn solve(medium: &Medium, k: Complex64, options: &Options) -> Result<Self, Error> {
        // Of the fast method's pieces it takes only the radii of jumps and narrow features.
        let resolved = Resolved::new(medium, k)?;
        let has_gain = resolved.has_gain(k);
        let k = medium.surroundings().wavenumber(k);
        let backend = options.backend.clone();
        let problem =
            radscat_paper::Problem::new(k, medium, &resolved.cuts(), options.tolerance, backend)?;
        let stage = options.stage("modes", problem.mode_count()?);
        let t_matrix = radscat_paper::t_matrix(&problem, &|| stage.advance(1))?;
        Ok(Self {
            k,
            radius: medium.radius(),
            has_gain,
            options: options.clone(),
            problem,
            t_matrix,
        })
    }

    fn cross_sections(&self, k: f64) -> CrossSections {
        let TMatrix { values, absorbed, .. } = &self.t_matrix;
        let scattering =
            sum_over_modes(Family::Cylinder, k, values.iter().map(Complex64::norm_sqr));
        let absorption = if k > 0.0 {
            sum_over_modes(Family::Cylinder, k, absorbed.iter().copied())
        } else {
            let share = |t: &Complex64| extinction_sign(Family::Cylinder, k) * t.re;
            sum_over_modes(Family::Cylinder, k, values.iter().map(share)) - scattering
        };
        CrossSections::new(scattering, absorption)
    }

    fn closed_form(
        &self,
        incident: &ScalarIncident,
        points: &[[f64; 2]],
    ) -> Result<Vec<Complex64>, Error> {
        match incident {
            ScalarIncident::Regular(wave) => wave.evaluate(self.k, points),
            ScalarIncident::Point(at, _) => {
                let free_field = |(index, &point): (usize, &[f64; 2])| {
                    if point == *at {
                        return Err(on_the_source(*at, index));
                    }
                    let h = bessel(&Native, 0, self.k * distance(point, *at))?.h;
                    Ok(free_weight(Family::Cylinder, self.k) * h.to_complex())
                };
                points.iter().enumerate().map(free_field).collect()
            }
        }
    }
}

impl Scatterer for PaperBody {
    fn summary(&self) -> Summary {
        Summary {
            coefficients: Coefficients {
                t_matrix: self.t_matrix.values.clone(),
                ..Coefficients::default()
            },
            cross_sections: (self.k.im == 0.0).then(|| self.cross_sections(self.k.re)),
            nodes: self.t_matrix.nodes.clone(),
            error_estimate: self.t_matrix.error_estimate,
            has_gain: self.has_gain,
            ..Summary::default()
        }
    }

    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error> {
        let incident = incident.on_cylinder()?;
        incident.check()?;
        if matches!(incident, ScalarIncident::Point(at, _) if radius(at) <= self.radius) {
            return Err(unsupported(Place::Incident, "a source on the medium's disc"));
        }
        let expansion =
            Expansion::new(&self.problem, &|points| self.closed_form(&incident, points))?;
        Ok(Arc::new(PaperField { body: self, incident, expansion }))
    }

    fn derivatives(&self, _: Variation) -> Result<Derivatives<Coefficients>, Error> {
        Err(unsupported(Place::Medium, "derivatives"))
    }
}

impl PaperField {
    fn sample_in_plane(&self, points: Points, part: Part) -> Result<UnitField, Error> {
        let Self { body, incident, expansion } = self;
        if points.count > MOST_POINTS {
            return Err(unsupported(Place::Point(MOST_POINTS), "over a million points at once"));
        }
        let farthest = points.checked_radii(body.k.norm())?.greatest;
        let points: Vec<_> = (0..points.count).map(|index| points.at(index)).collect();
        let stage = body.options.stage("modes", expansion.mode_count());
        let mut field = radscat_paper::scattered_field(&body.problem, expansion, &points, &|| {
            stage.advance(1)
        })?;
        if part == Part::Total {
            let terms = body.closed_form(incident, &points)?;
            field.values.iter_mut().zip(terms).for_each(|(value, term)| *value += term);
        }
        Ok(UnitField {
            values: field.values,
            error: field.error,
            magnitude: expansion.size,
            relative_error: ULPS_PER_RADIAN * f64::EPSILON * body.k.norm() * farthest,
        })
    }
}

impl Illuminated for PaperField {
    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error> {
        Plane::Xy.with_points(points, None, |points| self.sample_in_plane(points, part))
    }

    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        let angles: Vec<_> = angles.iter().map(|angle| angle.direction().arg()).collect();
        let stage = self.body.options.stage("modes", self.expansion.mode_count());
        let pattern =
            radscat_paper::far_field(&self.body.problem, &self.expansion, &angles, &|| {
                stage.advance(1)
            })?;
        // It comes as a multiple of the far field of H_0.
        let unit = far_field_of_lowest(Family::Cylinder, self.body.k);
        Ok(UnitField {
            values: pattern.values.iter().map(|value| value * unit).collect(),
            error: pattern.error * unit.norm(),
            magnitude: pattern.root_mean_square * unit.norm(),
            relative_error: 0.0,
        })
    }

    fn residual(&self, _: SpacePoints) -> Result<Vec<Complex64>, Error> {
        Err(unsupported(Place::Medium, "residuals"))
    }
}
