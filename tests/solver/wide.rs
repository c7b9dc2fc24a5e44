//! Complex numbers in double-double arithmetic.

use qd::Quad;
use radscat_modes::Complex64;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Wide(Quad, Quad);

impl From<Complex64> for Wide {
    fn from(z: Complex64) -> Self {
        Self(z.re.into(), z.im.into())
    }
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }
}

impl Wide {
    pub(crate) const ZERO: Self = Self(Quad::ZERO, Quad::ZERO);
    pub(crate) const ONE: Self = Self(Quad::ONE, Quad::ZERO);

    pub(crate) fn times(self, factor: impl Into<Quad> + Copy) -> Self {
        Self(self.0 * factor.into(), self.1 * factor.into())
    }

    pub(crate) fn over(self, divisor: f64) -> Self {
        self.times(Quad::ONE / Quad::from(divisor))
    }

    pub(crate) fn conj(self) -> Self {
        Self(self.0, -self.1)
    }

    pub(crate) fn inverse(self) -> Self {
        self.conj().times(Quad::ONE / (self.0 * self.0 + self.1 * self.1))
    }

    pub(crate) fn rounded(self) -> Complex64 {
        Complex64::new(self.0.0, self.1.0)
    }
}
