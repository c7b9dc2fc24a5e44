//! An incident field, checked and expanded for one body.

use super::body::ScalarBody;
use crate::incident::{Expansion, Incident, RegularWave, ScalarIncident};
use crate::meridian::{Plane, Vector};
use crate::source::PointSource;
use crate::synthesis::Spectrum;
use radscat_core::Error;
use std::sync::Arc;

pub(super) struct ScalarField {
    pub(super) body: Arc<ScalarBody>,
    /// The plane in which `illumination` is given, and the series summed.
    pub(super) plane: Plane,
    pub(super) illumination: Illumination,
}

/// An incident field of unit amplitude.
pub(super) enum Illumination {
    /// A source, by its place in the plane and in space.
    Point([f64; 2], Vector),
    Regular(RegularWave, Expansion),
}

impl ScalarField {
    pub(super) fn new(body: Arc<ScalarBody>, incident: &Incident) -> Result<Self, Error> {
        let (plane, incident) = if body.is_sphere() {
            incident.on_scalar_sphere()?
        } else {
            (Plane::Xy, incident.on_cylinder()?)
        };
        incident.check()?;
        let illumination = match incident {
            ScalarIncident::Point(at, in_space) => {
                PointSource::new(&*body, at)?;
                Illumination::Point(at, in_space)
            }
            ScalarIncident::Regular(wave) => {
                let expansion = wave.expand(&body.equation(0), body.options().tolerance)?;
                Illumination::Regular(wave, expansion)
            }
        };
        Ok(Self { body, plane, illumination })
    }

    /// The source's place in space and in the plane, if there is one.
    pub(super) fn source(&self) -> Option<(Vector, [f64; 2])> {
        match self.illumination {
            Illumination::Point(at, in_space) => Some((in_space, at)),
            Illumination::Regular(..) => None,
        }
    }

    /// The error of the incident field's series, relative to that field.
    pub(super) fn incident_error(&self) -> f64 {
        match &self.illumination {
            Illumination::Regular(_, expansion) => expansion.error,
            Illumination::Point(..) => 0.0,
        }
    }
}
