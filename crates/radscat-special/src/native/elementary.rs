//! Elementary functions on vector lanes. Phases come and go in double-double.

use super::coefficients::{ARCTANGENTS, LOGARITHMS};
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, FRAC_PI_2_LOW, LN_2_LOW, Lanes, MAX_LANES, Number};
use std::f64::consts;

const LN_2: [f64; 2] = [consts::LN_2, LN_2_LOW];
const HALF_PI: [f64; 2] = [consts::FRAC_PI_2, FRAC_PI_2_LOW];
const GRID: f64 = (ARCTANGENTS.len() - 1) as f64;

/// 1 / n!
const TAYLOR: [f64; 20] = {
    let (mut terms, mut factorial, mut n) = ([1.0; 20], 1.0, 1);
    while n < terms.len() {
        factorial *= n as f64;
        terms[n] = 1.0 / factorial;
        n += 1;
    }
    terms
};

/// `then` where `a < b`, `otherwise` elsewhere.
#[inline(always)]
pub(super) fn if_less<V: Lanes>(
    a: V,
    b: V,
    then: ComplexLanes<V>,
    otherwise: ComplexLanes<V>,
) -> ComplexLanes<V> {
    ComplexLanes {
        re: a.if_less(b, then.re, otherwise.re),
        im: a.if_less(b, then.im, otherwise.im),
    }
}

#[inline(always)]
pub(super) fn times_minus_i<V: Lanes>(z: ComplexLanes<V>) -> ComplexLanes<V> {
    ComplexLanes { re: z.im, im: -z.re }
}

/// `1 / z`, for a number whose square is in range.
#[inline(always)]
pub(super) fn reciprocal<V: Lanes>(z: ComplexLanes<V>) -> ComplexLanes<V> {
    ComplexLanes { re: z.re, im: -z.im }.scale(z.norm_sqr().inverse())
}

/// The square root with its cut along the positive imaginary axis.
#[inline(always)]
pub(super) fn lower_sqrt<V: Lanes>(z: ComplexLanes<V>) -> ComplexLanes<V> {
    let half = z.re.splat(0.5);
    let large = ((z.norm_sqr().sqrt() + z.re.abs()) * half).sqrt();
    let small = z.im * half / large;
    let left = ComplexLanes { re: -small, im: -large };
    if_less(z.re, half.splat(0.0), left, ComplexLanes { re: large, im: small })
}

/// [`lower_sqrt`], refined by a step of Newton's method.
#[inline(always)]
pub(super) fn wide_sqrt<V: Lanes>(z: WideComplex<V>) -> WideComplex<V> {
    let root = lower_sqrt(z.high());
    let square = WideComplex::exact(root) * WideComplex::exact(root);
    let defect = ComplexLanes { re: (z.re - square.re).high, im: (z.im - square.im).high };
    WideComplex::new(root, defect * reciprocal(root + root))
}

#[inline(always)]
fn look_up<V: Lanes>(table: &[[f64; 2]], index: V) -> Wide<V> {
    let (mut high, mut low) = ([0.0; MAX_LANES], [0.0; MAX_LANES]);
    // Adding 2^52 leaves an integer in the low bits. Lanes outside a regime may hold anything.
    let indices = (index + index.splat(4_503_599_627_370_496.0)).to_array();
    for lane in 0..V::LEN {
        let row = usize::from(indices[lane].to_bits() as u8);
        [high[lane], low[lane]] = table[row.min(table.len() - 1)];
    }
    Wide { high: index.load(&high), low: index.load(&low) }
}

/// atanh r for `sign` 1 and atan r for -1, to 1e-23 where |r| <= 1/256.
#[inline(always)]
fn odd_series<V: Lanes>(r: Wide<V>, sign: f64) -> Wide<V> {
    let square = r.high * r.high * r.high.splat(sign);
    let mut tail = square.splat(1.0 / 9.0);
    for coefficient in [1.0 / 7.0, 1.0 / 5.0, 1.0 / 3.0] {
        tail = tail.mul_add(square, square.splat(coefficient));
    }
    Wide::normalized(r.high, square.mul_add(r.high.mul_add(tail, r.low), r.low))
}

/// The angle of (x, y) in the first quadrant.
#[inline(always)]
pub(super) fn angle<V: Lanes>(x: Wide<V>, y: Wide<V>) -> Wide<V> {
    let (short, long) = (y.where_less(y.high, x.high, x), x.where_less(y.high, x.high, y));
    let index = (short.high / long.high * x.high.splat(GRID)).round();
    let tangent = index * index.splat(1.0 / GRID);
    let rest = (short - long.times(tangent)) / (long + short.times(tangent));
    let acute = look_up(&ARCTANGENTS, index) + odd_series(rest, -1.0);
    acute.where_less(y.high, x.high, Wide::constant(index, HALF_PI) - acute)
}

/// ln(2^exponent * a / b).
#[inline(always)]
pub(super) fn log_ratio<V: Lanes>(a: Wide<V>, b: Wide<V>, exponent: V) -> Wide<V> {
    let (ratio, one) = (a.high / b.high, exponent.splat(1.0));
    let octave = ratio.exponent();
    let index = (ratio.mul_add((-octave).exp2(), -one) * one.splat(GRID)).round();
    let near = b.times(index.mul_add(one.splat(1.0 / GRID), one) * octave.exp2());
    let rest = odd_series((a - near) / (a + near), 1.0).shifted(one + one);
    Wide::constant(one, LN_2).times(octave + exponent) + look_up(&LOGARITHMS, index) + rest
}

/// The even part of the exponential series, and the odd part over x, from the square of x.
#[inline(always)]
fn even_and_odd<V: Lanes>(square: V) -> (V, V) {
    let (mut even, mut odd) = (square.splat(TAYLOR[18]), square.splat(TAYLOR[19]));
    for n in (0..9).rev() {
        even = even.mul_add(square, square.splat(TAYLOR[2 * n]));
        odd = odd.mul_add(square, square.splat(TAYLOR[2 * n + 1]));
    }
    (even, odd)
}

/// The nearest multiple of `unit`, and what is left.
#[inline(always)]
fn reduce<V: Lanes>(x: Wide<V>, [high, low]: [f64; 2]) -> (V, V) {
    let count = (x.high * x.high.splat(1.0 / high)).round();
    let rest = count.fused(count.splat(-high), x.high);
    (count, rest + count.mul_add(count.splat(-low), x.low))
}

/// exp(z) = `rising * 2^exponent` and exp(-z) = `falling * 2^-exponent`.
pub(super) struct Exponentials<V> {
    pub(super) rising: ComplexLanes<V>,
    pub(super) falling: ComplexLanes<V>,
    pub(super) exponent: V,
}

#[inline(always)]
pub(super) fn exponentials<V: Lanes>(z: WideComplex<V>) -> Exponentials<V> {
    let (exponent, x) = reduce(z.re, LN_2);
    let (quarters, y) = reduce(z.im, HALF_PI);
    let (cosh, sinh_over_x) = even_and_odd(x * x);
    let (cos, sin_over_y) = even_and_odd(-(y * y));
    let turn = (quarters * x.splat(0.25)).round().mul_add(x.splat(-4.0), quarters);
    let power_of_i =
        ComplexLanes { re: x.splat(1.0) - turn.abs(), im: turn * (x.splat(2.0) - turn.abs()) };
    let unit = power_of_i * ComplexLanes { re: cos, im: y * sin_over_y };
    Exponentials {
        rising: unit.scale(x.mul_add(sinh_over_x, cosh)),
        falling: ComplexLanes { re: unit.re, im: -unit.im }.scale((-x).mul_add(sinh_over_x, cosh)),
        exponent,
    }
}
