//! The limits on a medium's size in wavelengths.

use super::piece::Piece;
use crate::error::{Error, Place};
use crate::limits;
use num_complex::Complex64;

/// The least `|k|·radius`: its cube, times a tolerance, must not underflow.
const LEAST_SIZE: f64 = 1e-50;
/// The largest `|Im k|·radius`: the T-matrix grows like the exponential of twice this.
const LARGEST_GROWTH: f64 = 300.0;
/// Past this `|k·n|·radius`, a double cannot place the phase of a wave.
const LARGEST_OPTICAL_SIZE: f64 = 1e14;

/// Refuses a wavenumber that is zero, not finite, or past a limit for a medium of this radius.
pub(super) fn check_wavenumber(k: Complex64, radius: f64) -> Result<(), Error> {
    let size = k.norm() * radius;
    let growth = k.im.abs() * radius;
    let message = if !k.is_finite() {
        "it must be a finite number".into()
    } else if k == Complex64::ZERO {
        "it must not be zero; for the static limit use a small value such as 1e-6".into()
    } else if size > limits::SIZE {
        format!(
            "k·radius is {size:.3e}; the limit is {:e}. Are k and the radii in the same unit?",
            limits::SIZE
        )
    } else if size < LEAST_SIZE {
        format!("k·radius is {size:.3e}; the least is {LEAST_SIZE:e}")
    } else if growth > LARGEST_GROWTH {
        format!(
            "|Im k|·radius is {growth:.3e}; the limit is {LARGEST_GROWTH}, past which the T-matrix overflows"
        )
    } else {
        return Ok(());
    };
    Err(Error::invalid(Place::Wavenumber, message))
}

/// Refuses a constant layer whose Bessel functions would be out of range.
pub(super) fn check_optical_size(piece: &Piece, k: Complex64) -> Result<(), Error> {
    let size = k.norm() * piece.outer * piece.at(piece.outer).eps.l1_norm().sqrt();
    if size <= LARGEST_OPTICAL_SIZE {
        return Ok(());
    }
    let message = format!(
        "|k·n|·radius is {size:.1e}; the limit is {LARGEST_OPTICAL_SIZE:e}. For a perfect conductor use a core"
    );
    Err(Error::invalid(Place::Value(piece.layer), message))
}
