//! Amos's own Fortran, through `complex-bessel-rs`.
//!
//! The wrapper is wrong for negative orders, which never reach it, and returns zero on underflow.

use super::{Failure, Library, in_range};
use crate::Pair;
use complex_bessel_rs::{bessel_j::bessel_j, bessel_k::bessel_k};
use num_complex::Complex64;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

pub(crate) const LIBRARY: Library = Library { name: "amos-fortran", values };

fn values(order: f64, z: Complex64) -> Result<Pair, Failure> {
    let j = bessel_j(order, z).map_err(failure)?;
    // The wrapper has no Hankel function, so take it from K (DLMF 10.27.8).
    let k = bessel_k(order, Complex64::new(z.im, -z.re)).map_err(failure)?;
    let phase =
        (-Complex64::I).powu(order as u32 % 4 + 1) * Complex64::cis(-FRAC_PI_2 * order.fract());
    in_range(j, k * FRAC_2_PI * phase)
}

/// The meaning of Amos's IERR.
fn failure(code: i32) -> Failure {
    match code {
        2 => Failure::Range,
        3 | 4 => Failure::Refused("its limit on the order and on |z| is 32768"),
        _ => Failure::Refused("it does not converge"),
    }
}
