//! The shapes and the kinds of wave that a problem can have.

use radscat_core::{Error, Place};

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

/// Refuses what a geometry cannot do.
pub(crate) fn unsupported<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::invalid(Place::Geometry, message))
}
