//! What every geometry provides. `Solution`, `Field` and `Jacobian` only forward to it.

use crate::angle::Angle;
#[cfg(feature = "cluster")]
use crate::cluster::ClusterSummary;
use crate::cross_sections::CrossSections;
use crate::geometry::unsupported;
use crate::incident::Incident;
use crate::multipoles::{Derivatives, Variation};
use crate::points::SpacePoints;
use num_complex::Complex64;
use radscat_core::Error;
use std::sync::Arc;

/// The coefficients of the scattered waves, or their derivatives. A geometry leaves empty those
/// that it does not have.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coefficients {
    pub(crate) t_matrix: Vec<Complex64>,
    pub(crate) t_matrices: Vec<[Complex64; 4]>,
    pub(crate) a: Vec<Complex64>,
    pub(crate) b: Vec<Complex64>,
}

/// The results of a solve that need no further work.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) coefficients: Coefficients,
    pub(crate) cross_sections: Option<CrossSections>,
    pub(crate) asymmetry: Option<f64>,
    pub(crate) nodes: Vec<usize>,
    pub(crate) error_estimate: f64,
    pub(crate) has_gain: bool,
}

/// A solved body.
pub(crate) trait Scatterer: Send + Sync {
    fn summary(&self) -> Summary;

    #[cfg(feature = "cluster")]
    fn cluster(&self) -> Option<ClusterSummary> {
        None
    }

    /// The body in `incident`, taken with unit amplitude.
    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error>;

    /// The derivatives of its coefficients, a column at a time.
    fn derivatives(&self, _: Variation) -> Result<Derivatives<Coefficients>, Error> {
        unsupported(
            "derivatives need a lone cylinder in a scalar wave, or a sphere, and the fast method",
        )
    }

    /// The derivatives of its cross-sections, for one such column.
    fn cross_section_derivatives(&self, _: &Coefficients) -> Option<CrossSections> {
        None
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Total,
    Scattered,
}

/// Values for an incident field of unit amplitude, with the components varying fastest.
pub(crate) struct UnitField {
    pub(crate) values: Vec<Complex64>,
    /// Their absolute error.
    pub(crate) error: f64,
    /// That error counts relative to this, or to the largest value if that is more.
    pub(crate) magnitude: f64,
    /// Further errors, which are relative already.
    pub(crate) relative_error: f64,
}

/// A solved body in one incident field.
pub(crate) trait Illuminated: Send + Sync {
    /// The values at each point, and at each angle of the far field.
    fn components(&self) -> [usize; 2] {
        [1, 1]
    }

    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error>;

    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error>;

    /// What would put the tolerance out of reach, unless it is rounding.
    fn limited_by(&self) -> Option<String> {
        None
    }

    /// The residual of the equation, from differentiating the computed field.
    fn residual(&self, _: SpacePoints) -> Result<Vec<Complex64>, Error> {
        unsupported("the residual needs a lone body in a scalar wave, and the fast method")
    }

    /// The derivatives of the far field, for each column of derivatives of the coefficients.
    fn far_field_derivatives(
        &self,
        _: &[Coefficients],
        _: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        unsupported("this geometry has no derivatives of its far field")
    }
}
