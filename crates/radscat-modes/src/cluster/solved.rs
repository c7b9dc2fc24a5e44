//! A cluster, solved for its own incident field, and its cross-sections.

use super::bodies::Bodies;
use super::description::{Cluster, ClusterSummary};
use super::excitation::Given;
use super::field::ClusterField;
use crate::cross_sections::{CrossSections, extinction_sign};
use crate::geometry::unsupported;
use crate::incident::{Incident, RegularWave, ScalarIncident};
use crate::multipoles::{Derivatives, Variation};
use crate::options::Options;
use crate::scatterer::{Coefficients, Illuminated, Scatterer, Summary};
use num_complex::Complex64;
use radscat_cluster::Powers;
use radscat_core::{Error, Family, Medium};
use std::sync::{Arc, Mutex, PoisonError};

/// The optical theorem takes the real part of the forward amplitude. If that is under this share of
/// its modulus, as for small lossless bodies, it has lost digits that the sum of the powers keeps.
const LEAST_REAL_SHARE: f64 = 0.1;

pub(crate) struct SolvedCluster {
    bodies: Arc<Bodies>,
    own: Arc<ClusterField>,
    /// The last other field, since a caller often asks for the same again.
    other: Mutex<Option<Arc<ClusterField>>>,
    cross_sections: Option<CrossSections>,
    /// By how much the powers fail to balance, relative to the forward amplitude.
    imbalance: f64,
}

fn checked(incident: &Incident) -> Result<ScalarIncident, Error> {
    let incident = incident.on_cylinder()?;
    incident.check().map(|()| incident)
}

impl SolvedCluster {
    pub(crate) fn solve(
        cluster: &Cluster,
        medium: &Medium,
        k: Complex64,
        options: &Options,
    ) -> Result<Self, Error> {
        let incident = checked(&cluster.incident)?;
        let bodies = Arc::new(Bodies::solve(cluster, medium, k, options)?);
        let own = Arc::new(ClusterField::solve(bodies.clone(), incident)?);
        let mut solved =
            Self { bodies, own, other: Mutex::new(None), cross_sections: None, imbalance: 0.0 };

        let k = solved.bodies.wavenumber();
        let is_plane =
            matches!(solved.own.illumination.given, Given::Regular(RegularWave::Plane(_)));
        if is_plane && k.im == 0.0 {
            let powers = solved.bodies.run(|space| solved.own.scattered.powers(space))?;
            solved.balance(powers, k.re);
        }
        Ok(solved)
    }

    /// The three cross-sections are found apart, so that their balance tests the solution.
    fn balance(&mut self, Powers { scattered, absorbed, forward }: Powers, k: f64) {
        let of_one_wave = 4.0 / k.abs();
        let removed = -extinction_sign(Family::Cylinder, k) * forward.re;
        // Adding zero turns a −0 into +0.
        let mut widths = CrossSections::new(of_one_wave * scattered, of_one_wave * absorbed + 0.0);
        if removed.abs() > LEAST_REAL_SHARE * forward.norm() {
            widths.extinction = of_one_wave * removed;
        }
        self.cross_sections = Some(widths);
        let scale = forward.norm().max(scattered).max(f64::MIN_POSITIVE);
        self.imbalance = (scattered + absorbed - removed).abs() / scale;
    }
}

impl Scatterer for SolvedCluster {
    fn summary(&self) -> Summary {
        Summary {
            cross_sections: self.cross_sections,
            error_estimate: self.own.error_estimate().max(self.imbalance) + f64::EPSILON,
            has_gain: self.bodies.has_gain(),
            ..Summary::default()
        }
    }

    fn derivatives(&self, _: Variation) -> Result<Derivatives<Coefficients>, Error> {
        unsupported("derivatives take a lone body, and not a cluster")
    }

    fn cluster(&self) -> Option<ClusterSummary> {
        Some(ClusterSummary {
            bodies: self.bodies.placed.len(),
            unknowns: self.own.scattered.unknown_count(),
            iterations: self.own.scattered.steps,
            limited_by: self.own.limited_by(),
        })
    }

    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error> {
        let incident = checked(incident)?;
        let other = || self.other.lock().unwrap_or_else(PoisonError::into_inner);
        let known = [Some(self.own.clone()), other().clone()];
        if let Some(field) =
            known.into_iter().flatten().find(|f| f.illumination.given.is(&incident))
        {
            return Ok(field);
        }
        let field = Arc::new(ClusterField::solve(self.bodies.clone(), incident)?);
        *other() = Some(field.clone());
        Ok(field)
    }
}
