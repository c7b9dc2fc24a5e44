//! The field of one incident wave, anywhere in space.

use crate::angle::checked_angles;
use crate::geometry::unsupported;
use crate::incident::{Incident, invalid};
use crate::points::SpacePoints;
use crate::samples::Samples;
use crate::scatterer::{Illuminated, Part, UnitField};
use crate::solution::Solution;
use num_complex::Complex64;
use radscat_core::{Error, Place};
use std::sync::Arc;

/// Values this large may have saturated on the way.
const LARGEST_VALUE: f64 = 1e250;
/// The ulps that the last sums and products add to any value.
const FINAL_ULPS: f64 = 4.0;

/// A solution together with an incident field.
///
/// Each call solves the modes again at the radii that it needs, so ask for many points at once.
/// An electromagnetic field has six values at each point: E, and then H times the host's impedance.
#[derive(Clone)]
pub struct Field {
    solution: Solution,
    pub(crate) amplitude: Complex64,
    pub(crate) illuminated: Arc<dyn Illuminated>,
}

impl Solution {
    /// The field that `incident` makes.
    pub fn field(&self, incident: &Incident) -> Result<Field, Error> {
        if !incident.amplitude.is_finite() {
            return invalid("the amplitude must be finite");
        }
        let illuminated = self.scatterer().clone().illuminate(incident)?;
        Ok(Field { solution: self.clone(), amplitude: incident.amplitude, illuminated })
    }
}

impl Field {
    /// The number of values at each point: 1, or 6 for an electromagnetic wave.
    pub fn components(&self) -> usize {
        self.illuminated.components()[0]
    }

    /// The number of values at each angle of the far field: 1, or 2 for an electromagnetic wave.
    pub fn far_field_components(&self) -> usize {
        self.illuminated.components()[1]
    }

    /// The total field of a scalar wave at one point of the plane `z = 0`.
    pub fn at(&self, point: [f64; 2]) -> Result<Complex64, Error> {
        match self.components() {
            1 => Ok(self.total(&[point])?.values[0]),
            _ => unsupported("an electromagnetic field has six values at a point; use `total_3d`"),
        }
    }

    /// The total field in the plane `z = 0`. It is 0 inside a core, and an error at a point source
    /// itself.
    pub fn total(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.total_3d_with(points.len(), &|index| in_plane(points[index]))
    }

    /// The total field less the incident one, which for a point source is its field in free space.
    pub fn scattered(&self, points: &[[f64; 2]]) -> Result<Samples<Complex64>, Error> {
        self.scattered_3d_with(points.len(), &|index| in_plane(points[index]))
    }

    /// [`Self::total`] anywhere in space, with the [`Self::components`] varying fastest.
    ///
    /// A point on an interface belongs to the layer inside it.
    pub fn total_3d(&self, points: &[[f64; 3]]) -> Result<Samples<Complex64>, Error> {
        self.total_3d_with(points.len(), &|index| points[index])
    }

    /// [`Self::scattered`] anywhere in space.
    pub fn scattered_3d(&self, points: &[[f64; 3]]) -> Result<Samples<Complex64>, Error> {
        self.scattered_3d_with(points.len(), &|index| points[index])
    }

    /// `|∇·(∇u/density)/k² + (eps/density) u|`, from differentiating the computed field.
    ///
    /// Differentiation amplifies the field's error some thousand times. It is 0 inside a core.
    pub fn residual(&self, points: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        self.residual_3d_with(points.len(), &|index| in_plane(points[index]))
    }

    /// The far-field pattern of the scattered field, at angles in degrees.
    ///
    /// | body | angle | values at each |
    /// |---|---|---|
    /// | cylinder | from the x axis | `F`, with `u_s ≈ F e^{ikr}/√r` |
    /// | electromagnetic cylinder | likewise | `F` of Ez and of Hz, with `e^{i(κr + βz)}/√r` |
    /// | scalar sphere | from the incident direction | `f`, with `u_s ≈ f e^{ikr}/r` |
    /// | electromagnetic sphere | likewise | `S1` and `S2` of Bohren and Huffman |
    pub fn far_field(&self, angles: &[f64]) -> Result<Samples<Complex64>, Error> {
        let pattern = self.illuminated.far_field(&checked_angles(angles)?)?;
        self.finish(pattern, self.far_field_components())
    }

    /// [`Self::total_3d`] at `count` points that need no list. `position` is called several times
    /// for each index, from any thread.
    #[doc(hidden)]
    pub fn total_3d_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
    ) -> Result<Samples<Complex64>, Error> {
        let total = self.illuminated.sample(SpacePoints { count, position }, Part::Total)?;
        self.finish(total, self.components())
    }

    /// [`Self::scattered_3d`], with the points of [`Self::total_3d_with`].
    #[doc(hidden)]
    pub fn scattered_3d_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
    ) -> Result<Samples<Complex64>, Error> {
        let scattered =
            self.illuminated.sample(SpacePoints { count, position }, Part::Scattered)?;
        self.finish(scattered, self.components())
    }

    /// [`Self::residual`], with the points of [`Self::total_3d_with`].
    #[doc(hidden)]
    pub fn residual_3d_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
    ) -> Result<Vec<f64>, Error> {
        let values = self.illuminated.residual(SpacePoints { count, position })?;
        let unit = UnitField { values, error: 0.0, magnitude: 0.0, relative_error: 0.0 };
        let residuals = self.finish(unit, 1)?.values;
        // The moduli are collected in place, and the spare half is given back.
        let mut moduli: Vec<f64> = residuals.into_iter().map(|residual| residual.norm()).collect();
        moduli.shrink_to_fit();
        Ok(moduli)
    }

    /// Applies the amplitude, refuses values that overflowed, and makes the error relative.
    fn finish(&self, unit: UnitField, components: usize) -> Result<Samples<Complex64>, Error> {
        let UnitField { mut values, error, mut magnitude, relative_error } = unit;
        for (index, value) in values.iter_mut().enumerate() {
            magnitude = magnitude.max(value.re.abs()).max(value.im.abs());
            let is_in_range = value.l1_norm() < LARGEST_VALUE;
            *value *= self.amplitude;
            if !(is_in_range && value.is_finite()) {
                let message = "the field is not finite there, or is past the range of doubles";
                return Err(Error::invalid(Place::Point(index / components), message));
            }
        }
        let of_modes = if magnitude > 0.0 { error / magnitude } else { 0.0 };
        let error_estimate = of_modes + relative_error + FINAL_ULPS * f64::EPSILON;
        let is_limited = error_estimate > self.solution.tolerance();
        let limited_by = self.illuminated.limited_by().filter(|_| is_limited);
        Ok(Samples { values, error_estimate, limited_by })
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Field").field("solution", &self.solution).finish_non_exhaustive()
    }
}

fn in_plane([x, y]: [f64; 2]) -> [f64; 3] {
    [x, y, 0.0]
}
