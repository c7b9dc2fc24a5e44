//! Graf's sum as a convolution, by FFT: for long series, `p log p` operations in place of `p²`.
//!
//! The FFT gives every coefficient the same absolute error, whatever its scale. That is harmless
//! only where no order is far behind its turning point, so between cells many wavelengths wide.

use crate::frame::{Frame, Series, Side};
use crate::shifts::{Shifts, length};
use crate::space::{Function, Space};
use num_complex::Complex64;
use radscat_simd::Lanes;

/// For a series shorter than this, the plain sum is faster.
const LEAST_ORDER: usize = 48;
/// A series is wide if its order is under this many times its `k·radius`. A cell's is used no nearer
/// than that many radii (see `multipole::SEPARATION`), where all its orders still oscillate.
const WIDE_ORDERS: f64 = 2.0;

/// Whether the FFT moves `source` to `target` faster than the plain sum, and as accurately.
pub(crate) fn serves(
    k: Complex64,
    function: Function,
    source: &Series,
    (target, side): (&Frame, Side),
) -> bool {
    if source.order.min(target.order) < LEAST_ORDER {
        return false;
    }
    let distance = length(target.centre - source.centre);
    let is_wide = |order: usize, radius: f64| (order as f64) < WIDE_ORDERS * k.re.abs() * radius;
    let oscillates = match (function, side) {
        // No H of the translation is large.
        (Function::Hankel, _) => ((source.order + target.order) as f64) < k.re.abs() * distance,
        // No H will magnify the error of a small coefficient.
        (Function::Bessel, Side::Outgoing) => is_wide(target.order, target.radius),
        // No coefficient is large.
        (Function::Bessel, Side::Regular) => is_wide(source.order, source.radius),
    };
    // Waves that grow or decay across the two would bury the weaker end.
    oscillates && k.im.abs() * (distance + source.radius + target.radius) < 1.0
}

/// Adds `Σ_n W_{n−m} c_n` to each stored coefficient `m` of `target`, where `c` are those of `source`.
pub(crate) fn add(
    space: &Space,
    shifts: &Shifts,
    source: &Series,
    (target, side): (&Frame, Side),
    stored: &mut [Complex64],
) {
    let reach = (source.order + target.order) as isize;
    let size = (2 * reach as usize + 1).next_power_of_two();
    let place = |order: isize| order.rem_euclid(size as isize) as usize;
    let fft = space.fft(size);

    // 1. The transforms of c_n and of W_−p, without their scales.
    let mut both = vec![Complex64::ZERO; 2 * size];
    let (coefficients, kernel) = both.split_at_mut(size);
    let [re, im, exponents] = source.planes();
    for (n, i) in (-(source.order as isize)..).zip(0..2 * source.order + 1) {
        coefficients[place(n)] = Complex64::new(re[i], im[i]) * Lanes::exp2(exponents[i]);
    }
    (-reach..=reach).for_each(|p| kernel[place(-p)] = shifts.get(p, 0.0));
    fft.process(&mut both);

    // 2. Their product, transformed again, holds the order m in the place −m.
    let (sums, kernel) = both.split_at_mut(size);
    sums.iter_mut().zip(kernel).for_each(|(sum, w)| *sum *= *w / size as f64);
    fft.process(sums);
    let places = stored.iter_mut().zip(target.exponents(side));
    for (m, (value, exponent)) in (-(target.order as isize)..).zip(places) {
        *value += sums[place(-m)] * Lanes::exp2(-exponent);
    }
}
