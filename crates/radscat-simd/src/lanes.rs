//! Real lanes, and their scalar form.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The most lanes that any level has.
pub const MAX_LANES: usize = 8;

/// Adding this to a small integer leaves it, with the exponent bias, in the low mantissa bits.
pub(crate) const BIASED_INTEGER: f64 = 4_503_599_627_370_496.0 + 1023.0;
pub(crate) const TWO_TO_52_BITS: u64 = 0x4330_0000_0000_0000;

/// A vector of doubles. Methods that only make a vector take `self` as a token.
pub trait Lanes:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The number of lanes.
    const LEN: usize;

    /// Runs `job` with this vector's instruction set enabled.
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R;
    /// `value` in every lane.
    fn splat(self, value: f64) -> Self;
    /// The first `LEN` of `values`.
    fn load(self, values: &[f64]) -> Self;
    /// Overwrites the first `LEN` of `values`.
    fn store(self, values: &mut [f64]);
    /// `self * b + c`, fused where that is fast.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `self * b + c` with one rounding, for error-free transformations.
    fn fused(self, b: Self, c: Self) -> Self;
    /// The absolute value.
    fn abs(self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The nearest integer, ties to even.
    fn round(self) -> Self;
    /// The larger of each pair.
    fn max(self, other: Self) -> Self;
    /// The smaller of each pair.
    fn min(self, other: Self) -> Self;
    /// `then` where `self < limit`, `otherwise` elsewhere.
    fn if_less(self, limit: Self, then: Self, otherwise: Self) -> Self;
    /// The largest lane.
    fn largest(self) -> f64;
    /// The sum of the lanes.
    fn sum(self) -> f64;
    /// Two to the power of each lane, an integer: zero below -1022, and at most 2^1023.
    fn exp2(self) -> Self;
    /// The binary exponent, `floor(log2 |self|)`; -1023 for zero.
    fn exponent(self) -> Self;
    /// The lanes of `self` and `other` in turn: the first half of that sequence, and the second.
    fn interleave(self, other: Self) -> (Self, Self);

    /// Lane `i` holds `value(i)`.
    #[inline(always)]
    fn generate(self, mut value: impl FnMut(usize) -> f64) -> Self {
        let mut values = [0.0; MAX_LANES];
        for (lane, slot) in values[..Self::LEN].iter_mut().enumerate() {
            *slot = value(lane);
        }
        self.load(&values)
    }

    /// The lanes, padded with zeros.
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_LANES] {
        let mut values = [0.0; MAX_LANES];
        self.store(&mut values);
        values
    }
}

impl Lanes for f64 {
    const LEN: usize = 1;

    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        self * b + c
    }
    #[inline(always)]
    fn fused(self, b: Self, c: Self) -> Self {
        f64::mul_add(self, b, c)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn round(self) -> Self {
        self.round_ties_even()
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        f64::max(self, other)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        f64::min(self, other)
    }
    #[inline(always)]
    fn if_less(self, limit: Self, then: Self, otherwise: Self) -> Self {
        if self < limit { then } else { otherwise }
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self
    }
    #[inline(always)]
    fn exp2(self) -> Self {
        f64::from_bits((self.clamp(-1023.0, 1023.0) + BIASED_INTEGER).to_bits() << 52)
    }
    #[inline(always)]
    fn exponent(self) -> Self {
        f64::from_bits(f64::abs(self).to_bits() >> 52 | TWO_TO_52_BITS) - BIASED_INTEGER
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> (Self, Self) {
        (self, other)
    }
}
