//! A plane wave in space.

use super::expansion::invalid;
use crate::meridian::{Frame, Vector, unit};
use num_complex::Complex64;
use radscat_core::Error;

/// The share of `e` that may lie along the direction, and is dropped: that of vectors typed to
/// seven digits.
const LONGITUDINAL: f64 = 1e-6;

/// An electromagnetic plane wave whose E has modulus 1.
#[derive(Clone, Copy)]
pub(crate) struct PlaneWave {
    /// Its axis is the direction of travel.
    pub(crate) frame: Frame,
    /// The parts of E across the axis.
    pub(crate) jones: [Complex64; 2],
}

pub(super) fn frame_along(direction: Vector) -> Result<Frame, Error> {
    match unit(direction) {
        Some(axis) => Ok(Frame::about(axis)),
        None => invalid(format!("the direction must be finite and not zero, but is {direction:?}")),
    }
}

impl PlaneWave {
    pub(super) fn new(frame: Frame, e: Option<[Complex64; 3]>) -> Result<Self, Error> {
        let Some(e) = e else {
            return Ok(Self { frame, jones: [Complex64::ONE, Complex64::ZERO] });
        };
        let along = |axis: Vector| (0..3).map(|i| e[i] * axis[i]).sum::<Complex64>();
        let jones = frame.across.map(along);
        let modulus = jones[0].norm().hypot(jones[1].norm());
        let longitudinal = along(frame.axis).norm();
        if !(modulus + longitudinal).is_normal() {
            return invalid("`e` must be finite and not zero");
        }
        if longitudinal > LONGITUDINAL * modulus {
            let degrees = longitudinal.atan2(modulus).to_degrees();
            return invalid(format!(
                "`e` must be normal to the direction, but leans {degrees:.2e}° towards it"
            ));
        }
        Ok(Self { frame, jones: jones.map(|part| part / modulus) })
    }
}
