//! The fields that can fall on a medium.

mod beam;
mod expansion;
mod function;
mod regular;

pub(crate) use expansion::{Expansion, invalid};
pub(crate) use regular::RegularWave;

use beam::Beam;
use num_complex::Complex64;
use radscat_core::CallbackError;
use std::sync::Arc;

/// An incident field. Angles are in degrees, anticlockwise from the x axis.
#[derive(Clone, Debug)]
pub struct Incident {
    pub(crate) kind: Kind,
    pub(crate) amplitude: Complex64,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Point([f64; 2]),
    Regular(RegularWave),
}

impl Incident {
    /// The plane wave `exp(ik(x cos angle + y sin angle))`.
    pub fn plane(angle: f64) -> Self {
        Self::regular(RegularWave::Plane(angle))
    }

    /// A unit source `at` a point outside or inside the medium: `(i/4) H_0(k|x − at|)` in free space.
    pub fn point(at: [f64; 2]) -> Self {
        Self { kind: Kind::Point(at), amplitude: Complex64::ONE }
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

    /// The position of a point source.
    pub fn source(&self) -> Option<[f64; 2]> {
        if let Kind::Point(at) = self.kind { Some(at) } else { None }
    }

    fn regular(wave: RegularWave) -> Self {
        Self { kind: Kind::Regular(wave), amplitude: Complex64::ONE }
    }
}
