//! One column of a table as a function of r.

use radscat_modes::{Boundary, Complex64 as C, Error, Interpolation, Layer, Medium, Profile};

/// The solver's own interpolant, which it evaluates only as part of a medium.
pub(super) struct Interpolant {
    pub(super) profile: Profile,
    /// One layer over the rows, whose q is the column.
    medium: Medium,
}

impl Interpolant {
    pub(super) fn new(radii: &[f64], values: &[C], how: Interpolation) -> Result<Self, Error> {
        let profile = Profile::table(radii, values, how)?;
        let mut medium = Medium::from(Layer::q(radii[radii.len() - 1], profile.clone()));
        if radii[0] > 0.0 {
            medium = medium.core(radii[0], Boundary::Dirichlet);
        }
        Ok(Self { profile, medium })
    }

    /// The values at `radii`, which may pass the ends by rounding. At a jump, the inner value.
    pub(super) fn at(&self, radii: &[f64]) -> Result<Vec<C>, Error> {
        let first = self.medium.core_radius().unwrap_or(0.0);
        let inside: Vec<f64> = radii.iter().map(|r| r.clamp(first, self.medium.radius())).collect();
        let found = self.medium.sample(&inside)?;
        Ok(found.iter().map(|found| found.map_or(f64::NAN.into(), |found| found.q)).collect())
    }
}
