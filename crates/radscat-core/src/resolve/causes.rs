//! Why a medium cannot be resolved, and what to do about it.

use crate::error::Error;
use crate::medium::Polarization;

pub(super) fn singular_centre(radius: f64) -> Error {
    let cause = "the medium grows too fast towards the centre, and attracts the wave; the limit is \
                 about 1/r^1.8, and from 1/r² there is no regular solution. Put a core or a \
                 constant layer there";
    Error::unresolved(radius, None, cause)
}

pub(super) fn pole(radius: f64) -> Error {
    let cause = "the medium has a pole there, or another infinity that doubles cannot integrate; \
                 add loss to move it off the real axis, as in 1/(r - 0.5 - 1e-8i)";
    Error::unresolved(radius, None, cause)
}

pub(super) fn zero_density(radius: f64, polarization: Polarization) -> Error {
    let name = match polarization {
        Polarization::Hz => "eps, which the electric field crosses,",
        Polarization::Ez => "the density or mu",
    };
    let cause =
        format!("{name} reaches zero, where the field is singular; add loss, such as 1e-8i");
    Error::unresolved(radius, None, cause)
}

pub(super) fn too_rough(radius: f64, pieces: usize) -> Error {
    let cause = format!(
        "the medium varies too fast or too roughly for the limit of {pieces} pieces in a layer"
    );
    Error::unresolved(radius, None, cause)
}
