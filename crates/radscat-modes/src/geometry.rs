//! The shapes and the kinds of wave that a problem can have.

use radscat_core::{Error, Medium, Place};

/// The shape of a body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Infinitely long, along z.
    #[default]
    Cylinder,
    /// A sphere about the origin.
    Sphere,
}

/// The kind of wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wave {
    /// Sound, a quantum particle, or one polarization of light across a cylinder.
    Scalar,
    /// Maxwell's equations, with all six components of E and H.
    Electromagnetic,
}

/// The wave on a sphere, if one was chosen and `medium` suits it.
pub(crate) fn wave_on_sphere(wave: Option<Wave>, medium: &Medium) -> Result<Wave, Error> {
    match wave {
        _ if medium.is_hz() => unsupported(
            "Ez and Hz are a cylinder's polarizations; a sphere takes its own from the incident wave",
        ),
        Some(Wave::Scalar) => medium.check_acoustic().map(|()| Wave::Scalar),
        Some(Wave::Electromagnetic) => {
            medium.check_electromagnetic().map(|()| Wave::Electromagnetic)
        }
        None => unsupported(
            "a sphere needs its wave: \"electromagnetic\" for light, or \"scalar\" for sound or a particle",
        ),
    }
}

/// Refuses what a geometry cannot do.
pub(crate) fn unsupported<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::invalid(Place::Geometry, message))
}
