//! Elementary functions of lanes, to about one ulp.

use crate::lanes::Lanes;
use crate::number::{ComplexLanes, Number};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

/// What the double nearest to π/2 lacks.
pub const FRAC_PI_2_LOW: f64 = 6.123_233_995_736_766e-17;
/// What the double nearest to ln 2 lacks.
pub const LN_2_LOW: f64 = 2.319_046_813_846_299_6e-17;

const INVERSE_FACTORIALS: [f64; 18] = {
    let (mut table, mut factorial, mut n) = ([1.0; 18], 1.0, 1);
    while n < 18 {
        factorial *= n as f64;
        table[n] = 1.0 / factorial;
        n += 1;
    }
    table
};

/// `Σ x^j / (first + j·step)!` over `terms` terms.
#[inline(always)]
fn taylor<V: Lanes>(x: V, first: usize, step: usize, terms: usize) -> V {
    let mut sum = x.splat(INVERSE_FACTORIALS[first + (terms - 1) * step]);
    for j in (0..terms - 1).rev() {
        sum = sum.mul_add(x, x.splat(INVERSE_FACTORIALS[first + j * step]));
    }
    sum
}

/// `high + low − count·(unit + unit_low)`.
#[inline(always)]
fn reduce<V: Lanes>(high: V, low: V, count: V, unit: f64, unit_low: f64) -> V {
    count.fused(high.splat(-unit), high) + count.mul_add(high.splat(-unit_low), low)
}

/// `exp(i(high + low))`, for angles up to 1e15.
#[inline(always)]
pub fn cis<V: Lanes>(high: V, low: V) -> ComplexLanes<V> {
    let (one, two) = (high.splat(1.0), high.splat(2.0));
    let quarters = (high * high.splat(FRAC_2_PI)).round();
    let x = reduce(high, low, quarters, FRAC_PI_2, FRAC_PI_2_LOW);
    let square = -(x * x);
    let rest = ComplexLanes {
        re: square.mul_add(taylor(square, 2, 2, 8), one),
        im: (x * square).mul_add(taylor(square, 3, 2, 8), x),
    };
    let turn = (quarters * high.splat(0.25)).round().mul_add(high.splat(-4.0), quarters);
    rest * ComplexLanes { re: one - turn.abs(), im: turn * (two - turn.abs()) }
}

/// `exp(high + low)` as a factor near 1 and a binary exponent.
#[inline(always)]
pub fn split_exp<V: Lanes>(high: V, low: V) -> (V, V) {
    let exponent = (high * high.splat(LOG2_E)).round();
    (taylor(reduce(high, low, exponent, LN_2, LN_2_LOW), 0, 1, 14), exponent)
}

/// The square root of numbers near the positive real axis.
#[inline(always)]
pub fn right_sqrt<V: Lanes, N: Number<V>>(x: N) -> N {
    if !N::COMPLEX {
        return N::real(x.re().sqrt());
    }
    let half = x.re().splat(0.5);
    let modulus = x.norm_sqr().sqrt();
    let re = ((modulus + x.re()) * half).sqrt();
    N::new(re, x.im() * half / re)
}

/// A rounded sum, and its rounding error.
#[inline(always)]
pub fn two_sum<T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>>(
    a: T,
    b: T,
) -> (T, T) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kernel, Level};

    struct Errors(f64);

    impl Kernel for Errors {
        type Output = [f64; 3];
        fn run<V: Lanes>(self, zero: V) -> [f64; 3] {
            let turn = cis(zero.splat(self.0), zero);
            let x = self.0 % 700.0;
            let (factor, exponent) = split_exp(zero.splat(x), zero);
            let power = (factor * exponent.exp2()).largest();
            [
                turn.re.largest() - self.0.cos(),
                turn.im.largest() - self.0.sin(),
                power / x.exp() - 1.0,
            ]
        }
    }

    #[test]
    fn every_level_agrees_with_the_standard_library() {
        for level in Level::available() {
            for x in (0..400).map(|i| (-1.06f64).powi(i) / 7.0) {
                assert!(level.run(Errors(x)).iter().all(|error| error.abs() < 5e-16), "x = {x}");
            }
        }
    }
}
