//! Complex functions whose textbook forms overflow or lose a small part, such as a weak loss.
//! The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987).

use std::f64::consts::PI;

use radscat_modes::Complex64 as C;

pub(super) fn sqrt(z: C) -> C {
    let large = (0.5 * z.norm() + 0.5 * z.re.abs()).sqrt();
    let small = if large == 0.0 { 0.0 } else { 0.5 * z.im.abs() / large };
    let (re, im) = if z.re >= 0.0 { (large, small) } else { (small, large) };
    C::new(re, im.copysign(z.im))
}

/// The root of a number that, if it is negative, lies just above the cut.
pub(crate) fn square_root(z: C) -> C {
    sqrt(C::new(z.re, z.im + 0.0))
}

/// Smith's division, which does not square the divisor.
pub(crate) fn divide(a: C, b: C) -> C {
    if b.im == 0.0 {
        a / b.re
    } else if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        C::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio)
    } else {
        let ratio = b.re / b.im;
        C::new(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im)
    }
}

pub(crate) fn power(base: C, exponent: C) -> C {
    if base == C::ZERO && exponent.re > 0.0 {
        return C::ZERO;
    }
    if exponent.im != 0.0 {
        return (exponent * base.ln()).exp();
    }
    let p = exponent.re;
    if (2.0 * p).fract() == 0.0 && p.abs() <= 64.0 {
        // Products keep i^2 and (-4)^1.5 exactly on an axis.
        let whole = base.powu(p.abs() as u32);
        let product = if p.fract() == 0.0 { whole } else { whole * sqrt(base) };
        return if p < 0.0 { divide(C::ONE, product) } else { product };
    }
    let angle = if base.im == 0.0 && base.re < 0.0 { PI * (p % 2.0) } else { p * base.arg() };
    C::from_polar(base.norm().powf(p), angle)
}

pub(super) fn expm1(z: C) -> C {
    let half = (0.5 * z.im).sin();
    C::new(z.re.exp_m1() * z.im.cos() - 2.0 * half * half, z.re.exp() * z.im.sin())
}

pub(super) fn log1p(z: C) -> C {
    let shifted = C::new(1.0 + z.re, z.im);
    if z.norm_sqr() > 0.25 {
        return shifted.ln();
    }
    C::new(0.5 * (2.0 * z.re + z.norm_sqr()).ln_1p(), shifted.arg())
}

pub(super) fn tanh(z: C) -> C {
    let sign = z.re.signum();
    let decayed = expm1(-2.0 * sign * z);
    -sign * divide(decayed, decayed + 2.0)
}

pub(super) fn sech(z: C) -> C {
    let decayed = (-z.re.signum() * z).exp();
    divide(2.0 * decayed, 1.0 + decayed * decayed)
}

/// √(1 − z) and √(1 + z).
fn roots(z: C) -> (C, C) {
    (sqrt(C::new(1.0 - z.re, -z.im)), sqrt(C::new(1.0 + z.re, z.im)))
}

pub(super) fn asin(z: C) -> C {
    let (minus, plus) = roots(z);
    C::new(z.re.atan2((minus * plus).re), libm::asinh((minus.conj() * plus).im))
}

pub(super) fn acos(z: C) -> C {
    let (minus, plus) = roots(z);
    C::new(2.0 * minus.re.atan2(plus.re), libm::asinh((plus.conj() * minus).im))
}

pub(super) fn atanh(z: C) -> C {
    0.5 * (log1p(z) - log1p(-z))
}
