//! Joins `radscat-paper` to this crate's incident fields, points and monitors.

use crate::incident::Kind;
use crate::options::Options;
use crate::points::{Points, distance, radius};
use crate::source::QUARTER_I;
use num_complex::Complex64;
use radscat_core::{Error, Medium, Place, Resolved};
use radscat_paper::{Expansion, Scattered, TMatrix, unsupported};
use radscat_special::{Native, bessel};

/// The paper's method holds some 400 bytes for each point.
const MOST_POINTS: usize = 1_000_000;

/// A problem as the paper's method holds it.
pub(crate) struct PaperProblem {
    /// In the host.
    k: Complex64,
    radius: f64,
    options: Options,
    problem: radscat_paper::Problem,
}

/// An incident field of unit amplitude, in closed form and as the paper's Step 1 expands it.
pub(crate) struct PaperIncident {
    kind: Kind,
    pub(crate) expansion: Expansion,
}

impl PaperProblem {
    /// Of `resolved` it takes only the radii of jumps and narrow features.
    pub(crate) fn new(
        k: Complex64,
        medium: &Medium,
        resolved: &Resolved,
        options: &Options,
    ) -> Result<Self, Error> {
        let k = medium.surroundings().wavenumber(k);
        let backend = options.backend.clone();
        let problem =
            radscat_paper::Problem::new(k, medium, &resolved.cuts(), options.tolerance, backend)?;
        Ok(Self { k, radius: medium.radius(), options: options.clone(), problem })
    }

    pub(crate) fn t_matrix(&self) -> Result<TMatrix, Error> {
        let stage = self.options.stage("modes", self.problem.mode_count()?);
        radscat_paper::t_matrix(&self.problem, &|| stage.advance(1))
    }

    pub(crate) fn expand(&self, kind: &Kind) -> Result<PaperIncident, Error> {
        if matches!(kind, Kind::Point(at) if radius(*at) <= self.radius) {
            return Err(unsupported(Place::Incident, "a source on the medium's disc"));
        }
        let expansion = Expansion::new(&self.problem, &|points| self.closed_form(kind, points))?;
        Ok(PaperIncident { kind: kind.clone(), expansion })
    }

    /// The scattered field, or with `add_incident` the total.
    pub(crate) fn field(
        &self,
        incident: &PaperIncident,
        points: Points,
        add_incident: bool,
    ) -> Result<Scattered, Error> {
        if points.count > MOST_POINTS {
            return Err(unsupported(Place::Point(MOST_POINTS), "over a million points at once"));
        }
        let points: Vec<_> = (0..points.count).map(|index| points.at(index)).collect();
        let stage = self.options.stage("modes", incident.expansion.mode_count());
        let progress = || stage.advance(1);
        let mut field =
            radscat_paper::scattered_field(&self.problem, &incident.expansion, &points, &progress)?;
        if add_incident {
            let terms = self.closed_form(&incident.kind, &points)?;
            field.values.iter_mut().zip(terms).for_each(|(value, term)| *value += term);
        }
        Ok(field)
    }

    fn closed_form(&self, kind: &Kind, points: &[[f64; 2]]) -> Result<Vec<Complex64>, Error> {
        match kind {
            Kind::Regular(wave) => wave.evaluate(self.k, points),
            Kind::Point(at) => {
                let free_field = |&point: &[f64; 2]| {
                    Ok(QUARTER_I
                        * bessel(&Native, 0, self.k * distance(point, *at))?.h.to_complex())
                };
                points.iter().map(free_field).collect()
            }
        }
    }
}
