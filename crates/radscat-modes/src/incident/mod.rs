//! The fields that can fall on a medium.

mod beam;
mod expansion;
mod function;
#[cfg(feature = "cluster")]
mod off_centre;
mod regular;
mod spatial;

pub(crate) use expansion::{Expansion, invalid, plane_wave_magnitude};
#[cfg(feature = "cluster")]
pub(crate) use off_centre::two_sided;
pub(crate) use regular::{RegularWave, spherical_factor};
pub(crate) use spatial::PlaneWave;

use crate::angle::Angle;
use crate::meridian::{Frame, Plane, Vector};
use beam::Beam;
use num_complex::Complex64;
use radscat_core::{CallbackError, Error};
use std::sync::Arc;

/// An incident field. Angles are in degrees, anticlockwise from the x axis.
#[derive(Clone, Debug)]
pub struct Incident {
    kind: Kind,
    /// The direction of an electromagnetic wave's E, if it was given.
    e: Option<[Complex64; 3]>,
    pub(crate) amplitude: Complex64,
}

#[derive(Clone, Debug)]
enum Kind {
    Point(Vector),
    /// A plane wave along a vector.
    Along(Vector),
    Regular(RegularWave),
}

/// A scalar incident field in the plane of its series.
pub(crate) enum ScalarIncident {
    /// A source, by its place in that plane and in space.
    Point([f64; 2], Vector),
    Regular(RegularWave),
}

impl ScalarIncident {
    /// Refuses a position, an angle or a beam that is not sound.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Point(at, _) if !at.iter().all(|x| x.is_finite()) => {
                invalid("the source's position must be finite")
            }
            Self::Regular(RegularWave::Plane(angle)) if !angle.is_finite() => {
                invalid("the angle must be finite")
            }
            Self::Regular(RegularWave::Beam(beam)) => beam.check(),
            _ => Ok(()),
        }
    }
}

impl Incident {
    /// The plane wave `exp(ik(x cos angle + y sin angle))`.
    pub fn plane(angle: f64) -> Self {
        Self::regular(RegularWave::Plane(angle))
    }

    /// A unit source `at` a point outside or inside the medium: `(i/4) H_0(k|x − at|)` in free space.
    pub fn point(at: [f64; 2]) -> Self {
        Self::point_3d([at[0], at[1], 0.0])
    }

    /// A plane wave on a sphere, travelling along `direction`, whose length does not matter.
    pub fn plane_3d(direction: [f64; 3]) -> Self {
        Self::new(Kind::Along(direction))
    }

    /// A unit source outside or inside a sphere in a scalar wave: `exp(ikR)/4πR` in free space.
    pub fn point_3d(at: [f64; 3]) -> Self {
        Self::new(Kind::Point(at))
    }

    /// Sets the polarization of an electromagnetic plane wave: E is `e` over its modulus, and must be
    /// normal to the direction. `[1, i, 0]` is circular light along z.
    ///
    /// It is otherwise as near to x as it can be, or along y for a wave along x.
    #[must_use]
    pub fn e(self, e: [impl Into<Complex64>; 3]) -> Self {
        Self { e: Some(e.map(Into::into)), ..self }
    }

    /// An exact Gaussian-like beam, 1 at its `waist`, with the Rayleigh length `rayleigh`.
    pub fn beam(waist: [f64; 2], angle: f64, rayleigh: f64) -> Self {
        Self::regular(RegularWave::Beam(Beam { waist, angle, rayleigh }))
    }

    /// The single mode `J_m(kr) e^{imθ}`.
    pub fn mode(order: i64) -> Self {
        Self::regular(RegularWave::Mode(order))
    }

    /// Any function of `x` and `y` that solves the free equation on the medium's disc.
    pub fn function(function: impl Fn(f64, f64) -> Complex64 + Send + Sync + 'static) -> Self {
        Self::batch(move |points, values| {
            values.iter_mut().zip(points).for_each(|(value, &[x, y])| *value = function(x, y));
            Ok(())
        })
    }

    /// Such a function that fills in its values at many points at once, and may fail.
    pub fn batch(
        function: impl Fn(&[[f64; 2]], &mut [Complex64]) -> Result<(), CallbackError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self::regular(RegularWave::Function(Arc::new(function)))
    }

    /// Sets the factor of the field, which is otherwise 1.
    #[must_use]
    pub fn amplitude(self, amplitude: impl Into<Complex64>) -> Self {
        Self { amplitude: amplitude.into(), ..self }
    }

    /// Whether it is a plane wave.
    #[doc(hidden)]
    pub fn is_plane(&self) -> bool {
        matches!(self.kind, Kind::Along(_) | Kind::Regular(RegularWave::Plane(_)))
    }

    /// The x and y of a point source.
    pub fn source(&self) -> Option<[f64; 2]> {
        self.source_3d().map(|[x, y, _]| [x, y])
    }

    /// The position of a point source.
    pub fn source_3d(&self) -> Option<[f64; 3]> {
        if let Kind::Point(at) = self.kind { Some(at) } else { None }
    }

    fn new(kind: Kind) -> Self {
        Self { kind, e: None, amplitude: Complex64::ONE }
    }

    fn regular(wave: RegularWave) -> Self {
        Self::new(Kind::Regular(wave))
    }

    /// This field for a cylinder in a scalar wave.
    pub(crate) fn on_cylinder(&self) -> Result<ScalarIncident, Error> {
        self.check_scalar()?;
        match self.kind {
            Kind::Regular(ref wave) => Ok(ScalarIncident::Regular(wave.clone())),
            Kind::Point(at @ [x, y, 0.0]) => Ok(ScalarIncident::Point([x, y], at)),
            Kind::Point(_) => {
                invalid("a cylinder's source is a line along z, and takes only x and y")
            }
            Kind::Along(_) => {
                invalid("a direction in space needs a sphere; a cylinder takes an angle")
            }
        }
    }

    /// The angle of this field, for a cylinder in an electromagnetic wave.
    pub(crate) fn on_vector_cylinder(&self) -> Result<Angle, Error> {
        match self.kind {
            _ if self.e.is_some() => {
                invalid("`e` needs a sphere; a cylinder's polarization is Ez or Hz")
            }
            Kind::Regular(RegularWave::Plane(angle)) if angle.is_finite() => {
                Ok(Angle::degrees(angle))
            }
            Kind::Regular(RegularWave::Plane(_)) => invalid("the angle must be finite"),
            Kind::Along(_) => invalid(
                "a direction in space needs a sphere; a cylinder takes an angle and an elevation",
            ),
            _ => invalid("a cylinder in an electromagnetic wave takes only a plane wave"),
        }
    }

    /// This field for a sphere in a scalar wave, with the meridian about its axis.
    pub(crate) fn on_scalar_sphere(&self) -> Result<(Plane, ScalarIncident), Error> {
        self.check_scalar()?;
        if let Kind::Point(at) = self.kind {
            let (plane, in_plane) = Plane::of_source(at);
            return Ok((plane, ScalarIncident::Point(in_plane, at)));
        }
        let frame =
            self.frame("a sphere takes only a plane wave, or in a scalar wave a point source")?;
        Ok((Plane::Meridian(frame), ScalarIncident::Regular(RegularWave::Plane(0.0))))
    }

    /// This field for a sphere in an electromagnetic wave.
    pub(crate) fn on_vector_sphere(&self) -> Result<PlaneWave, Error> {
        PlaneWave::new(self.frame("an electromagnetic sphere takes only a plane wave")?, self.e)
    }

    /// The frame about a plane wave's direction. Any other field gets the `refusal`.
    fn frame(&self, refusal: &str) -> Result<Frame, Error> {
        match self.kind {
            Kind::Along(direction) => spatial::frame_along(direction),
            Kind::Regular(RegularWave::Plane(angle)) => {
                let direction = Angle::degrees(angle).direction();
                spatial::frame_along([direction.re, direction.im, 0.0])
            }
            _ => invalid(refusal),
        }
    }

    fn check_scalar(&self) -> Result<(), Error> {
        match self.e {
            Some(_) => invalid(
                "`e` is the polarization of an electromagnetic wave, and this one is scalar",
            ),
            None => Ok(()),
        }
    }
}
