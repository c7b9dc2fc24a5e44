//! Arithmetic that cannot overflow. Correction: J and H leave the range of a double in ordinary
//! runs, and the expansion coefficients with them.

use num_complex::Complex64;
use radscat_special::Scaled;
use std::ops::{Add, Div, Mul, Sub};

/// A complex number with a power of two of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unbounded(pub(crate) Scaled);

impl Unbounded {
    /// `value · 2^exponent`.
    pub(crate) fn new(value: impl Into<Complex64>, exponent: i64) -> Self {
        Self(Scaled::new(value.into(), exponent))
    }

    /// The number as a multiple of `2^unit`.
    pub(crate) fn in_units(self, unit: i64) -> Complex64 {
        Scaled::new(self.0.mantissa(), self.0.exponent() - unit).to_complex()
    }

    pub(crate) fn to_complex(self) -> Complex64 {
        self.0.to_complex()
    }
}

impl<T: Into<Complex64>> From<T> for Unbounded {
    fn from(value: T) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Unbounded {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let terms = [self.0, other.0].into_iter().filter(|term| term.mantissa() != Complex64::ZERO);
        let unit = terms.map(Scaled::exponent).max().unwrap_or(0);
        Self::new(self.in_units(unit) + other.in_units(unit), unit)
    }
}

impl Sub for Unbounded {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(Self::new(-other.0.mantissa(), other.0.exponent()))
    }
}

impl Mul for Unbounded {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.0.mantissa() * other.0.mantissa(), self.0.exponent() + other.0.exponent())
    }
}

impl Div for Unbounded {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::new(self.0.mantissa() / other.0.mantissa(), self.0.exponent() - other.0.exponent())
    }
}
