//! Real or complex lanes behind one trait, so that a kernel serves both kinds of problem.

use crate::lanes::Lanes;
use num_complex::Complex64;
use std::ops::{Add, Mul, Neg, Sub};

/// Lanes of real or of complex numbers over the real lanes `V`.
pub trait Number<V: Lanes>:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// Whether there is an imaginary part.
    const COMPLEX: bool;

    /// Real numbers drop `im`.
    fn new(re: V, im: V) -> Self;
    /// The real part.
    fn re(self) -> V;
    /// The imaginary part.
    fn im(self) -> V;
    /// `self * b + c`.
    fn times_plus(self, b: Self, c: Self) -> Self;
    /// `self * factor`.
    fn scale(self, factor: V) -> Self;
    /// `self * factor + c`.
    fn scale_plus(self, factor: V, c: Self) -> Self;
    /// `|re| + |im|`: within √2 of the modulus, and cheaper.
    fn size(self) -> V;
    /// `1 / self`.
    fn inverse(self) -> Self;

    /// A real value as this kind of number.
    #[inline(always)]
    fn real(re: V) -> Self {
        Self::new(re, re.splat(0.0))
    }

    /// `value` in every lane.
    #[inline(always)]
    fn constant(token: V, value: Complex64) -> Self {
        Self::new(token.splat(value.re), token.splat(value.im))
    }

    /// The squared modulus.
    #[inline(always)]
    fn norm_sqr(self) -> V {
        let (re, im) = (self.re(), self.im());
        if Self::COMPLEX { re.mul_add(re, im * im) } else { re * re }
    }

    /// The same value as a complex number.
    #[inline(always)]
    fn complex(self) -> ComplexLanes<V> {
        ComplexLanes { re: self.re(), im: self.im() }
    }
}

impl<V: Lanes> Number<V> for V {
    const COMPLEX: bool = false;

    #[inline(always)]
    fn new(re: V, _: V) -> Self {
        re
    }
    #[inline(always)]
    fn re(self) -> V {
        self
    }
    #[inline(always)]
    fn im(self) -> V {
        self.splat(0.0)
    }
    #[inline(always)]
    fn times_plus(self, b: Self, c: Self) -> Self {
        self.mul_add(b, c)
    }
    #[inline(always)]
    fn scale(self, factor: V) -> Self {
        self * factor
    }
    #[inline(always)]
    fn scale_plus(self, factor: V, c: Self) -> Self {
        self.mul_add(factor, c)
    }
    #[inline(always)]
    fn size(self) -> V {
        self.abs()
    }
    #[inline(always)]
    fn inverse(self) -> Self {
        self.splat(1.0) / self
    }
}

/// Complex lanes, with the real and imaginary parts in separate vectors.
#[derive(Clone, Copy)]
pub struct ComplexLanes<V> {
    /// The real parts.
    pub re: V,
    /// The imaginary parts.
    pub im: V,
}

impl<V: Lanes> Number<V> for ComplexLanes<V> {
    const COMPLEX: bool = true;

    #[inline(always)]
    fn new(re: V, im: V) -> Self {
        Self { re, im }
    }
    #[inline(always)]
    fn re(self) -> V {
        self.re
    }
    #[inline(always)]
    fn im(self) -> V {
        self.im
    }
    #[inline(always)]
    fn times_plus(self, b: Self, c: Self) -> Self {
        Self {
            re: self.re.mul_add(b.re, (-self.im).mul_add(b.im, c.re)),
            im: self.re.mul_add(b.im, self.im.mul_add(b.re, c.im)),
        }
    }
    #[inline(always)]
    fn scale(self, factor: V) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
    #[inline(always)]
    fn scale_plus(self, factor: V, c: Self) -> Self {
        Self { re: self.re.mul_add(factor, c.re), im: self.im.mul_add(factor, c.im) }
    }
    #[inline(always)]
    fn size(self) -> V {
        self.re.abs() + self.im.abs()
    }
    #[inline(always)]
    fn inverse(self) -> Self {
        // Scaling by a power of two keeps the squared modulus in range.
        let shrink = (-self.size().exponent()).exp2();
        let Self { re, im } = self.scale(shrink);
        Self { re, im: -im }.scale(shrink / re.mul_add(re, im * im))
    }
}

impl<V: Lanes> Add for ComplexLanes<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Lanes> Sub for ComplexLanes<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<V: Lanes> Mul for ComplexLanes<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_add(other.re, -(self.im * other.im)),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

impl<V: Lanes> Neg for ComplexLanes<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}
