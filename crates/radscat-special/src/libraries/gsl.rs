//! The GNU Scientific Library, for real arguments.

use super::{Failure, Library, in_range};
use crate::Pair;
use num_complex::Complex64;
use rgsl::Value;
use std::sync::Once;

pub(crate) const LIBRARY: Library = Library { name: "gsl", values };

fn values(order: u32, z: Complex64) -> Result<Pair, Failure> {
    // GSL's default handler aborts the process on underflow.
    static HANDLER_OFF: Once = Once::new();
    HANDLER_OFF.call_once(|| _ = rgsl::error::set_error_handler_off());
    if z.im != 0.0 {
        return Err(Failure::Refused("it takes real arguments only"));
    }
    if z.re > 1e10 {
        return Err(Failure::Refused("past z = 1e10 it has fewer than six digits"));
    }
    // The functions of integer order, Jn and Yn, return garbage from order 46341.
    let j = rgsl::bessel::Jnu_e(order.into(), z.re).map_err(failure)?.val;
    let y = rgsl::bessel::Ynu_e(order.into(), z.re).map_err(failure)?.val;
    in_range(j.into(), Complex64::new(j, y))
}

fn failure(error: Value) -> Failure {
    match error {
        Value::UnderFlow | Value::OverFlow => Failure::Range,
        _ => Failure::Refused("it does not converge"),
    }
}
