//! H of the lowest orders, for any argument.

use super::coefficients::HANKEL;
use super::elementary::{
    angle, exponentials, if_less, log_ratio, lower_sqrt, reciprocal, times_minus_i,
};
use crate::recurrence::{Argument, Seed};
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::f64::consts::{FRAC_2_PI, LN_2};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// 1 / k!² and the harmonic number, for each power k of -z²/4.
const SERIES: [[f64; 2]; 11] = {
    let (mut rows, mut factorial, mut k) = ([[1.0, 0.0]; 11], 1.0, 1);
    while k < rows.len() {
        factorial *= k as f64;
        rows[k] = [1.0 / (factorial * factorial), rows[k - 1][1] + 1.0 / k as f64];
        k += 1;
    }
    rows
};

/// The start of a walk of H from order zero.
#[inline(always)]
pub(super) fn seed<V: Lanes>(at: &Argument<V>) -> Seed<V> {
    let (size, one) = (at.z.high().norm_sqr(), at.token().splat(1.0));
    if size.largest() < 1.0 {
        return series(at);
    }
    let mut seed = rational(at);
    if -(-size).largest() < 1.0 {
        let near = series(at);
        seed.value = if_less(size, one, near.value, seed.value);
        seed.difference = if_less(size, one, near.difference, seed.difference);
        seed.exponent = size.if_less(one, near.exponent, seed.exponent);
    }
    seed
}

/// The start of a walk of H from order 1/2. There H is -i times that of order -1/2, which is
/// sqrt(2/πz) exp(iz) (DLMF 10.16.2).
#[inline(always)]
pub(super) fn half_integer_seed<V: Lanes>(at: &Argument<V>) -> Seed<V> {
    let (inverse, token) = (at.inverse.high(), at.token());
    // An even power of two is taken out, so that the root's square stays in range.
    let octaves = (inverse.size().exponent() * token.splat(0.5)).round();
    let root = lower_sqrt(inverse.scale((-(octaves + octaves)).exp2() * token.splat(FRAC_2_PI)));
    let wave = exponentials(WideComplex { re: -at.z.im, im: at.z.re });
    let before = root * wave.rising;
    let value = times_minus_i(before);
    Seed { order: 0.5, value, difference: value - before, exponent: wave.exponent + octaves }
}

/// DLMF 10.8.2 and its derivative, for |z| < 1.
#[inline(always)]
fn series<V: Lanes>(at: &Argument<V>) -> Seed<V> {
    let (z, token) = (at.z.high(), at.token());
    let x = (z * z).scale(token.splat(-0.25));
    // J_0, its harmonic companion, and z times the derivative of each.
    let mut sums = [ComplexLanes::real(token.splat(0.0)); 4];
    for (k, &[term, harmonic]) in SERIES.iter().enumerate().rev() {
        let slope = 2.0 * k as f64 * term;
        for (sum, term) in sums.iter_mut().zip([term, term * harmonic, slope, slope * harmonic]) {
            *sum = sum.times_plus(x, ComplexLanes::real(token.splat(term)));
        }
    }
    let (mantissa, exponent) = at.z.split();
    let log_square =
        log_ratio(mantissa.norm_sqr(), Wide::exact(token.splat(1.0)), exponent + exponent);
    let turn = if at.is_real { z.im } else { angle(mantissa.re, mantissa.im).high };
    let log = ComplexLanes {
        re: log_square.high.mul_add(token.splat(0.5), token.splat(EULER_GAMMA - LN_2)),
        im: turn - token.splat(std::f64::consts::FRAC_PI_2),
    };
    let factor = token.splat(-FRAC_2_PI);
    let value = times_minus_i(log * sums[0] - sums[1]).scale(factor);
    let slope = times_minus_i(log * sums[2] - sums[3] + sums[0]).scale(factor);
    let difference = value - slope * at.inverse.high();
    Seed { order: 0.0, value, difference, exponent: token.splat(0.0) }
}

/// Hankel's leading term times a rational function of 1/z, for |z| >= 1.
#[inline(always)]
fn rational<V: Lanes>(at: &Argument<V>) -> Seed<V> {
    let (token, x) = (at.token(), -times_minus_i(at.inverse.high()));
    let mut sums = [ComplexLanes::real(token.splat(0.0)); 3];
    for row in HANKEL.iter().rev() {
        for (sum, &term) in sums.iter_mut().zip(row) {
            *sum = sum.times_plus(x, ComplexLanes::real(token.splat(term)));
        }
    }
    let (factor, one) = (x * reciprocal(sums[2]), ComplexLanes::real(token.splat(1.0)));
    let wave = exponentials(WideComplex { re: -at.z.im, im: at.z.re });
    // -i sqrt(2x/π), with -x in the lower half plane.
    let leading = lower_sqrt(-x.scale(token.splat(FRAC_2_PI))) * wave.rising;
    let value = leading * sums[0].times_plus(factor, one);
    let next = times_minus_i(leading * sums[1].times_plus(factor, one));
    Seed { order: 0.0, value, difference: value + next, exponent: wave.exponent }
}
