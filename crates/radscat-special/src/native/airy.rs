//! The Airy functions Ai and Ai - i Bi, in the lower half plane.

use super::coefficients::AIRY;
use super::elementary::reciprocal;
use super::wave::Wave;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};

/// Ai and its derivative at zero, then those of Ai - i Bi.
const AT_ZERO: [[Complex64; 2]; 2] = [
    [Complex64::new(0.355_028_053_887_817_2, 0.0), Complex64::new(-0.258_819_403_792_806_8, 0.0)],
    [
        Complex64::new(0.355_028_053_887_817_2, -0.614_926_627_446_000_7),
        Complex64::new(-0.258_819_403_792_806_8, -0.448_288_357_353_826_4),
    ],
];

/// Both functions and their derivatives for |x| < 1.32 (DLMF 9.4.1 to 9.4.4).
#[inline(always)]
pub(super) fn series<V: Lanes>(x: ComplexLanes<V>) -> [Wave<V>; 2] {
    let (token, square) = (x.re, x * x);
    let (cube, one) = (square * x, ComplexLanes::real(token.splat(1.0)));
    let mut sums = [one; 4];
    for k in (1..=9).rev() {
        let n = f64::from(3 * k);
        let divisors = [n * (n - 1.0), n * (n + 1.0), n * (n + 2.0), n * (n - 2.0)];
        for (sum, divisor) in sums.iter_mut().zip(divisors) {
            *sum = sum.times_plus(cube.scale(token.splat(1.0 / divisor)), one);
        }
    }
    let even = Wave { value: sums[0], slope: sums[2] * square.scale(token.splat(0.5)) };
    let odd = Wave { value: sums[1] * x, slope: sums[3] };
    [combination(even, odd, AT_ZERO[0]), combination(even, odd, AT_ZERO[1])]
}

#[inline(always)]
fn combination<V: Lanes>(even: Wave<V>, odd: Wave<V>, [value, slope]: [Complex64; 2]) -> Wave<V> {
    let token = even.value.re;
    let even = even.times(ComplexLanes::constant(token, value));
    let odd = odd.times(ComplexLanes::constant(token, slope));
    Wave { value: even.value + odd.value, slope: even.slope + odd.slope }
}

/// What multiplies the leading asymptotic terms (DLMF 9.7.5 and 9.7.6), for |phase| >= 1.
///
/// These are the factors of K_1/3 and K_2/3 at ±phase. The phase lies in the upper half plane where
/// `oscillates` is one, and in the lower elsewhere; the fit is for the upper.
#[inline(always)]
pub(super) fn factors<V: Lanes>(phase: ComplexLanes<V>, oscillates: V) -> [Wave<V>; 2] {
    let side = oscillates + oscillates - oscillates.splat(1.0);
    let x = reciprocal(phase);
    [rational(x, side), rational(-x, -side)]
}

#[inline(always)]
fn rational<V: Lanes>(x: ComplexLanes<V>, side: V) -> Wave<V> {
    let mut sums = [ComplexLanes::real(side.splat(0.0)); 3];
    for row in AIRY.iter().rev() {
        for (which, sum) in sums.iter_mut().enumerate() {
            let (re, im) = (side.splat(row[2 * which]), side.splat(row[2 * which + 1]));
            *sum = sum.times_plus(x, ComplexLanes { re, im: im * side });
        }
    }
    let (factor, one) = (x * reciprocal(sums[2]), ComplexLanes::real(side.splat(1.0)));
    Wave { value: sums[0].times_plus(factor, one), slope: sums[1].times_plus(factor, one) }
}
