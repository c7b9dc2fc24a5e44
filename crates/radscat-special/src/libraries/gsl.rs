//! The GNU Scientific Library, for real arguments.

use super::{Failure, Library, in_range};
use crate::Pair;
use num_complex::Complex64;
use rgsl::Value;
use std::f64::consts::FRAC_2_PI;
use std::ops::RangeInclusive;
use std::sync::Once;

/// Up to this order, and for these arguments, Jnu and Ynu use Steed's method. It divides by J of
/// order 0 or -1/2, and at a zero of that gives Y the wrong sign, or no value.
const STEED_ORDER: f64 = 50.0;
const STEED_ARGUMENTS: RangeInclusive<f64> = 2.0..=1000.0;

pub(crate) const LIBRARY: Library = Library { name: "gsl", values };

fn values(order: f64, z: Complex64) -> Result<Pair, Failure> {
    // GSL's default handler aborts the process on underflow.
    static HANDLER_OFF: Once = Once::new();
    HANDLER_OFF.call_once(|| _ = rgsl::error::set_error_handler_off());
    if z.im != 0.0 {
        return Err(Failure::Refused("it takes real arguments only"));
    }
    if z.re > 1e10 {
        return Err(Failure::Refused("past z = 1e10 it has fewer than six digits"));
    }
    // Past Steed's orders Ynu is Olver's expansion, which loses four digits at small arguments.
    // The recurrence from lower orders does not.
    if order > STEED_ORDER && z.re < *STEED_ARGUMENTS.start() {
        return Err(Failure::Range);
    }
    let (j, y) = bessel_and_neumann(order, z.re).map_err(failure)?;
    in_range(j.into(), Complex64::new(j, y))
}

fn bessel_and_neumann(order: f64, x: f64) -> Result<(f64, f64), Value> {
    use rgsl::bessel::{Jn_e, Jnu_e, Yn_e, Ynu_e, jl_e, yl_e};
    // The other functions do not serve everywhere: Jn and Yn return garbage from order 46341.
    if order > STEED_ORDER || !STEED_ARGUMENTS.contains(&x) {
        return Ok((Jnu_e(order, x)?.val, Ynu_e(order, x)?.val));
    }
    let whole = order as i32;
    if order.fract() == 0.0 {
        return Ok((Jn_e(whole, x)?.val, Yn_e(whole, x)?.val));
    }
    // From the spherical functions (DLMF 10.47.3 and 10.47.4).
    let factor = (FRAC_2_PI * x).sqrt();
    Ok((factor * jl_e(whole, x)?.val, factor * yl_e(whole, x)?.val))
}

fn failure(error: Value) -> Failure {
    match error {
        Value::UnderFlow | Value::OverFlow => Failure::Range,
        _ => Failure::Refused("it does not converge"),
    }
}
