//! The regions of order and argument that the matrix has a row for.

use crate::reference::Value;

pub(super) const REGIMES: [&str; 10] = [
    "small argument",
    "evanescent",
    "turning point",
    "oscillatory",
    "large order",
    "upper half plane",
    "lower half plane",
    "half-integer order, real z",
    "half-integer order, complex z",
    "zeros of J and Y",
];

pub(super) fn regime(value: &Value) -> &'static str {
    let (order, x) = (value.order.abs(), value.z.re);
    match value.z.im {
        _ if value.at_zero => "zeros of J and Y",
        0.0 if order.fract() != 0.0 => "half-integer order, real z",
        _ if order.fract() != 0.0 => "half-integer order, complex z",
        ..0.0 => "lower half plane",
        im if im > 0.0 => "upper half plane",
        _ if order >= 1e4 => "large order",
        _ if x < 2.0 => "small argument",
        _ if (x - order).abs() <= 5.0 * order.cbrt() => "turning point",
        _ if x < order => "evanescent",
        _ => "oscillatory",
    }
}
