//! The operators and functions of formulas, and their values.
//!
//! Each has a real form that gives NaN outside its real domain, and a complex form that is tried
//! then. A real number counts as lying just above a branch cut, whatever the sign of its zero.

use std::f64::consts::{LN_2, LN_10, PI};

use radscat_modes::Complex64 as C;

use super::{bessel::Bessel, complex, eaton::eaton90};

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate, Square, Sqrt, Cbrt, Exp, Expm1, Log, Log1p, Log2, Log10,
    Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Sech, Asinh, Acosh, Atanh,
    Erf, Erfc, Abs, Re, Im, Conj, Arg, Sign, Step, Floor, Ceil, Round, Eaton90,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add, Subtract, Multiply, Divide, Power, Min, Max, Mod, Atan2, Hypot, Bessel(Bessel),
    Less, AtMost, Greater, AtLeast, Equal, Unequal, And, Or,
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(Unary),
    Binary(Binary),
    If,
}

#[rustfmt::skip]
const UNARY: &[(&str, Unary)] = {
    use Unary::*;
    &[
        ("sqrt", Sqrt), ("cbrt", Cbrt), ("exp", Exp), ("expm1", Expm1), ("log", Log), ("ln", Log),
        ("log1p", Log1p), ("log2", Log2), ("log10", Log10), ("sin", Sin), ("cos", Cos),
        ("tan", Tan), ("asin", Asin), ("acos", Acos), ("atan", Atan), ("sinh", Sinh),
        ("cosh", Cosh), ("tanh", Tanh), ("sech", Sech), ("asinh", Asinh), ("acosh", Acosh),
        ("atanh", Atanh), ("erf", Erf), ("erfc", Erfc), ("abs", Abs), ("real", Re), ("imag", Im),
        ("conj", Conj), ("arg", Arg), ("sign", Sign), ("heaviside", Step), ("floor", Floor),
        ("ceil", Ceil), ("round", Round), ("eaton90", Eaton90),
    ]
};

#[rustfmt::skip]
const BINARY: &[(&str, Binary)] = &[
    ("min", Binary::Min), ("max", Binary::Max), ("pow", Binary::Power), ("mod", Binary::Mod),
    ("atan2", Binary::Atan2), ("hypot", Binary::Hypot), ("besselj", Binary::Bessel(Bessel::J)),
    ("bessely", Binary::Bessel(Bessel::Y)), ("hankel1", Binary::Bessel(Bessel::Hankel)),
];

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = match name.to_lowercase().as_str() {
            "if" | "where" => return Some(Self::If),
            "re" => "real".into(),
            "im" => "imag".into(),
            name => name.replacen("arc", "a", 1),
        };
        let unary = UNARY.iter().find(|entry| entry.0 == name).map(|entry| Self::Unary(entry.1));
        unary.or(BINARY.iter().find(|entry| entry.0 == name).map(|entry| Self::Binary(entry.1)))
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        UNARY.iter().map(|entry| entry.0).chain(BINARY.iter().map(|entry| entry.0)).chain(["if"])
    }

    pub(super) fn usage(self, name: &str) -> String {
        match self {
            Self::Unary(_) => "one argument".into(),
            Self::Binary(Binary::Bessel(_)) => format!("two arguments, as in {name}(order, x)"),
            Self::Binary(_) => format!("two arguments, as in {name}(a, b)"),
            Self::If => "three arguments, as in if(r < 1, a, b)".into(),
        }
    }
}

impl Unary {
    pub(super) fn real(self) -> fn(f64) -> f64 {
        match self {
            Self::Negate => |x| -x,
            Self::Square => |x| x * x,
            Self::Sqrt => f64::sqrt,
            Self::Cbrt => f64::cbrt,
            Self::Exp => f64::exp,
            Self::Expm1 => f64::exp_m1,
            Self::Log => f64::ln,
            Self::Log1p => f64::ln_1p,
            Self::Log2 => f64::log2,
            Self::Log10 => f64::log10,
            Self::Sin => f64::sin,
            Self::Cos => f64::cos,
            Self::Tan => f64::tan,
            Self::Asin => f64::asin,
            Self::Acos => f64::acos,
            Self::Atan => f64::atan,
            Self::Sinh => f64::sinh,
            Self::Cosh => f64::cosh,
            Self::Tanh => f64::tanh,
            Self::Sech => |x| x.cosh().recip(),
            Self::Asinh => libm::asinh,
            Self::Acosh => |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) },
            Self::Atanh => libm::atanh,
            Self::Erf => libm::erf,
            Self::Erfc => libm::erfc,
            Self::Abs => f64::abs,
            Self::Re | Self::Conj => |x| x,
            Self::Im => |x| if x.is_nan() { x } else { 0.0 },
            Self::Arg => |x| PI * compare(x, 0.0, x < 0.0),
            Self::Sign => |x| if x == 0.0 { 0.0 } else { x.signum() },
            Self::Step => |x| if x == 0.0 { 0.5 } else { compare(x, 0.0, x > 0.0) },
            Self::Floor => f64::floor,
            Self::Ceil => f64::ceil,
            Self::Round => f64::round,
            Self::Eaton90 => eaton90,
        }
    }

    pub(super) fn apply(self, z: C) -> C {
        if z.im == 0.0 {
            let value = self.real()(z.re);
            if !value.is_nan() {
                return value.into();
            }
        }
        self.complex(above_cut(z))
    }

    fn complex(self, z: C) -> C {
        match self {
            Self::Negate => -z,
            Self::Square => z * z,
            Self::Sqrt => complex::sqrt(z),
            Self::Cbrt => z.cbrt(),
            Self::Exp => z.exp(),
            Self::Expm1 => complex::expm1(z),
            Self::Log => z.ln(),
            Self::Log1p => complex::log1p(z),
            Self::Log2 => z.ln() / LN_2,
            Self::Log10 => z.ln() / LN_10,
            Self::Sin => z.sin(),
            Self::Cos => z.cos(),
            Self::Tan => -C::I * complex::tanh(C::I * z),
            Self::Asin => complex::asin(z),
            Self::Acos => complex::acos(z),
            Self::Atan => -C::I * complex::atanh(C::new(-z.im, z.re)),
            Self::Sinh => z.sinh(),
            Self::Cosh => z.cosh(),
            Self::Tanh => complex::tanh(z),
            Self::Sech => complex::sech(z),
            Self::Asinh => -C::I * complex::asin(C::new(-z.im, z.re)),
            Self::Acosh => complex::acos(z) * C::new(0.0, z.im.signum()),
            Self::Atanh => complex::atanh(z),
            Self::Abs => z.norm().into(),
            Self::Re => z.re.into(),
            Self::Im if !z.is_nan() => z.im.into(),
            Self::Conj => z.conj(),
            Self::Arg => z.arg().into(),
            _ => f64::NAN.into(),
        }
    }

    pub(super) fn jumps(self) -> bool {
        matches!(self, Self::Sign | Self::Step | Self::Floor | Self::Ceil | Self::Round)
    }
}

impl Binary {
    pub(super) fn real(self) -> fn(f64, f64) -> f64 {
        match self {
            Self::Add => |a, b| a + b,
            Self::Subtract => |a, b| a - b,
            Self::Multiply => |a, b| a * b,
            Self::Divide => |a, b| a / b,
            Self::Power => |a, b| if b == 2.0 { a * a } else { a.powf(b) },
            Self::Min => |a, b| if a < b || a.is_nan() { a } else { b },
            Self::Max => |a, b| if a > b || a.is_nan() { a } else { b },
            Self::Mod => |a, b| if a % b * b < 0.0 { a % b + b } else { a % b },
            Self::Atan2 => |a, b| (a + 0.0).atan2(b),
            Self::Hypot => f64::hypot,
            // One evaluation gives the complex value; `apply` goes straight to it.
            Self::Bessel(_) => |_, _| f64::NAN,
            Self::Less => |a, b| compare(a, b, a < b),
            Self::AtMost => |a, b| compare(a, b, a <= b),
            Self::Greater => |a, b| compare(a, b, a > b),
            Self::AtLeast => |a, b| compare(a, b, a >= b),
            Self::Equal => |a, b| compare(a, b, a == b),
            Self::Unequal => |a, b| compare(a, b, a != b),
            Self::And => |a, b| compare(a, b, a != 0.0 && b != 0.0),
            Self::Or => |a, b| compare(a, b, a != 0.0 || b != 0.0),
        }
    }

    pub(super) fn apply(self, a: C, b: C) -> C {
        if let Self::Bessel(kind) = self {
            return kind.at(a, above_cut(b));
        }
        if a.im == 0.0 && b.im == 0.0 {
            let value = self.real()(a.re, b.re);
            if !value.is_nan() || self != Self::Power {
                return value.into();
            }
        }
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => complex::divide(a, b),
            Self::Power => complex::power(above_cut(a), b),
            // Complex numbers have no order.
            _ => f64::NAN.into(),
        }
    }

    pub(super) fn jumps(self) -> bool {
        use Binary::*;
        matches!(self, Mod | Less | AtMost | Greater | AtLeast | Equal | Unequal | And | Or)
    }
}

/// `yes` where the condition is not zero, and NaN where it is NaN.
pub(super) fn select(condition: C, yes: C, no: C) -> C {
    match condition {
        _ if condition.is_nan() => f64::NAN.into(),
        C::ZERO => no,
        _ => yes,
    }
}

/// 1 or 0; but a NaN must not vanish into a condition.
fn compare(a: f64, b: f64, holds: bool) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(holds) }
}

/// Turns an imaginary part of −0 into +0.
pub(super) fn above_cut(z: C) -> C {
    C::new(z.re, z.im + 0.0)
}
