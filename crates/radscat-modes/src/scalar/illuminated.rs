//! A scalar field as every geometry offers it: at points in space.

use super::illumination::ScalarField;
use crate::angle::Angle;
use crate::points::SpacePoints;
use crate::scatterer::{Coefficients, Illuminated, Part, UnitField};
use num_complex::Complex64;
use radscat_core::Error;

impl Illuminated for ScalarField {
    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error> {
        self.plane.with_points(points, self.source(), |points| self.sample_in_plane(points, part))
    }

    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        self.pattern(angles)
    }

    fn residual(&self, points: SpacePoints) -> Result<Vec<Complex64>, Error> {
        self.plane.with_points(points, self.source(), |points| self.residual_in_plane(points))
    }

    fn far_field_derivatives(
        &self,
        columns: &[Coefficients],
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        self.pattern_derivatives(columns, angles)
    }
}
