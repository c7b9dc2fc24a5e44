//! Double-double arithmetic on vector lanes.
//!
//! Sums are accurate relative to their operands, not to their result, which is what a phase needs.

use radscat_simd::{ComplexLanes, Lanes, Number, two_sum};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The unevaluated sum `high + low`.
#[derive(Clone, Copy)]
pub(crate) struct Wide<V> {
    pub(crate) high: V,
    pub(crate) low: V,
}

impl<V: Lanes> Wide<V> {
    #[inline(always)]
    pub(crate) fn exact(high: V) -> Self {
        Self { high, low: high.splat(0.0) }
    }

    #[inline(always)]
    pub(crate) fn constant(token: V, [high, low]: [f64; 2]) -> Self {
        Self { high: token.splat(high), low: token.splat(low) }
    }

    /// `large + small`, with the low part made as small as it can be.
    #[inline(always)]
    pub(crate) fn normalized(large: V, small: V) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: V) -> Self {
        let high = self.high * factor;
        Self { high, low: self.low.mul_add(factor, self.high.fused(factor, -high)) }
    }

    /// Multiplies by a power of two.
    #[inline(always)]
    pub(crate) fn shifted(self, factor: V) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    /// `self` where `a < b`, `otherwise` elsewhere.
    #[inline(always)]
    pub(crate) fn where_less(self, a: V, b: V, otherwise: Self) -> Self {
        Self {
            high: a.if_less(b, self.high, otherwise.high),
            low: a.if_less(b, self.low, otherwise.low),
        }
    }
}

impl<V: Lanes> Add for Wide<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, lost) = two_sum(self.high, other.high);
        Self::normalized(sum, lost + (self.low + other.low))
    }
}

impl<V: Lanes> Neg for Wide<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<V: Lanes> Sub for Wide<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Lanes> Mul for Wide<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = self.times(other.high);
        Self { high, low: self.high.mul_add(other.low, low) }
    }
}

impl<V: Lanes> Div for Wide<V> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let inverse = other.high.inverse();
        let high = self.high * inverse;
        let rest = (-high).fused(other.high, self.high) + (-high).mul_add(other.low, self.low);
        Self { high, low: rest * inverse }
    }
}

/// A complex number in double-double.
#[derive(Clone, Copy)]
pub(crate) struct WideComplex<V> {
    pub(crate) re: Wide<V>,
    pub(crate) im: Wide<V>,
}

impl<V: Lanes> WideComplex<V> {
    #[inline(always)]
    pub(crate) fn new(high: ComplexLanes<V>, low: ComplexLanes<V>) -> Self {
        Self { re: Wide { high: high.re, low: low.re }, im: Wide { high: high.im, low: low.im } }
    }

    #[inline(always)]
    pub(crate) fn exact(value: ComplexLanes<V>) -> Self {
        Self { re: Wide::exact(value.re), im: Wide::exact(value.im) }
    }

    #[inline(always)]
    pub(crate) fn high(self) -> ComplexLanes<V> {
        ComplexLanes { re: self.re.high, im: self.im.high }
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub(crate) fn plus(self, real: Wide<V>) -> Self {
        Self { re: self.re + real, im: self.im }
    }

    #[inline(always)]
    pub(crate) fn norm_sqr(self) -> Wide<V> {
        self.re * self.re + self.im * self.im
    }

    /// The number as `mantissa * 2^exponent`, so that its square stays in range.
    #[inline(always)]
    pub(crate) fn split(self) -> (Self, V) {
        let exponent = self.high().size().exponent();
        let shrink = (-exponent).exp2();
        (Self { re: self.re.shifted(shrink), im: self.im.shifted(shrink) }, exponent)
    }

    /// `1 / self`, for a number whose square is in range.
    #[inline(always)]
    pub(crate) fn inverse(self) -> Self {
        let square = self.norm_sqr();
        Self { re: self.re / square, im: -self.im / square }
    }
}

impl<V: Lanes> Neg for WideComplex<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<V: Lanes> Mul for WideComplex<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}
