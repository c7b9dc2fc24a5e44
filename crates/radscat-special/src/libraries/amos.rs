//! Amos's algorithm 644, in the pure-Rust port `complex-bessel`.
//!
//! Only single values are used: its sequences of H drift, and fail whole if one order overflows.

use super::{Failure, Library, in_range};
use crate::{Pair, Scaled};
use complex_bessel::{Error, besselj, besselj_scaled, hankel1, hankel1_scaled};
use num_complex::Complex64;
use radscat_simd::LN_2_LOW;
use std::f64::consts::LN_2;

/// Above this imaginary part, the library's scaled functions keep low orders in range.
const SCALED_FROM: f64 = 300.0;

pub(crate) const LIBRARY: Library = Library { name: "amos", values };

fn values(order: f64, z: Complex64) -> Result<Pair, Failure> {
    if z.im < SCALED_FROM {
        return in_range(besselj(order, z).map_err(failure)?, hankel1(order, z).map_err(failure)?);
    }
    let j = besselj_scaled(order, z).map_err(failure)?;
    let h = hankel1_scaled(order, z).map_err(failure)?;
    in_range(j, h)?;
    let power = (z.im / LN_2).round();
    let growth = (power.mul_add(-LN_2, z.im) - power * LN_2_LOW).exp();
    Ok(Pair {
        j: Scaled::new(j * growth, power as i64),
        h: Scaled::new(h * Complex64::cis(z.re) / growth, -power as i64),
    })
}

fn failure(error: Error) -> Failure {
    match error {
        Error::Overflow => Failure::Range,
        Error::TotalPrecisionLoss => Failure::Refused("the order or argument is past its limit"),
        Error::InvalidInput | Error::ConvergenceFailure => Failure::Refused("it does not converge"),
    }
}
