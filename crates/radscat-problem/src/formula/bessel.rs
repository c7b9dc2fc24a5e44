//! Bessel functions of whole order, for formulas.

use radscat_modes::{Complex64 as C, Native, bessel};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bessel {
    J,
    Y,
    Hankel,
}

impl Bessel {
    /// NaN unless the order is a whole number, and where the function is infinite.
    pub(super) fn at(self, order: C, z: C) -> C {
        if order.im != 0.0 || order.re.fract() != 0.0 {
            return f64::NAN.into();
        }
        if z == C::ZERO && self == Self::J {
            return f64::from(order.re == 0.0).into();
        }
        let Ok(pair) = bessel(&Native, order.re as i64, z) else { return f64::NAN.into() };
        let (j, h) = (pair.j.to_complex(), pair.h.to_complex());
        match self {
            Self::J => j,
            Self::Y if z.im == 0.0 && z.re > 0.0 => h.im.into(),
            Self::Y => C::I * (j - h),
            Self::Hankel => h,
        }
    }

    /// The derivative with respect to `z`, by DLMF 10.6.1.
    pub(super) fn derivative(self, order: C, z: C) -> C {
        0.5 * (self.at(order - 1.0, z) - self.at(order + 1.0, z))
    }
}
