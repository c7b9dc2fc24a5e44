//! Lanes on the processor's own vectors.

use crate::lanes::{BIASED_INTEGER, Lanes, TWO_TO_52_BITS};
use fearless_simd::prelude::*;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S::f64s);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self(S::f64s::splat(simd, 0.0))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<S: Simd> $name for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Lanes for Vector<S> {
    const LEN: usize = S::f64s::LEN;

    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        self.0.token().vectorize(job)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(S::f64s::from_slice(self.0.token(), &values[..Self::LEN]))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store_slice(&mut values[..Self::LEN]);
    }
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        Self(self.0.mul_add(b.0, c.0))
    }
    #[inline(always)]
    fn fused(self, b: Self, c: Self) -> Self {
        Self(self.0.mul_add_precise(b.0, c.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn round(self) -> Self {
        Self(self.0.round_ties_even())
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
    #[inline(always)]
    fn if_less(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_lt(limit.0).select(then.0, otherwise.0))
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self.0.reduce_max()
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.reduce_sum()
    }
    #[inline(always)]
    fn exp2(self) -> Self {
        let power = self.0.max(-1023.0).min(1023.0);
        Self(S::f64s::from_bits((power + BIASED_INTEGER).to_bits() << 52))
    }
    #[inline(always)]
    fn exponent(self) -> Self {
        Self(S::f64s::from_bits((self.0.abs().to_bits() >> 52) | TWO_TO_52_BITS) - BIASED_INTEGER)
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> (Self, Self) {
        let (low, high) = self.0.interleave(other.0);
        (Self(low), Self(high))
    }
}
