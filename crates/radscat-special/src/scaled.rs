//! Complex numbers of unlimited range.

use num_complex::Complex64;

/// A complex number `mantissa * 2^exponent`, which neither overflows nor underflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaled {
    // Each part has its own exponent: on the real axis Re H = J can be 1e-800 of Im H.
    re: Part,
    im: Part,
}

/// `fraction * 2^exponent`, with a fraction of size in [1, 2) unless it is zero or not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Part {
    fraction: f64,
    exponent: i64,
}

/// Below every true exponent, yet safe to add and subtract.
const EXPONENT_OF_ZERO: i64 = i64::MIN / 4;

impl Part {
    #[inline]
    fn new(value: f64, exponent: i64) -> Self {
        if value.is_normal() {
            let bits = value.to_bits();
            let own = (bits >> 52 & 0x7ff) as i64 - 1023;
            let fraction = f64::from_bits(bits & !(0x7ff << 52) | 1023 << 52);
            let exponent = exponent.saturating_add(own).clamp(EXPONENT_OF_ZERO, -EXPONENT_OF_ZERO);
            Self { fraction, exponent }
        } else if value.is_subnormal() {
            Self::new(value * power_of_two(64), exponent.saturating_sub(64))
        } else {
            Self { fraction: value + 0.0, exponent: EXPONENT_OF_ZERO }
        }
    }

    /// The value in units of `2^unit`.
    #[inline]
    fn in_units(self, unit: i64) -> f64 {
        let power = (self.exponent - unit).clamp(-2000, 2000);
        self.fraction * power_of_two(power / 2) * power_of_two(power - power / 2)
    }

    fn text(self) -> String {
        let value = self.in_units(0);
        if self.fraction == 0.0 {
            return "0".into();
        } else if value.is_normal() || !self.fraction.is_finite() {
            return format!("{value:e}");
        }
        let decade = (self.exponent as f64 * std::f64::consts::LOG10_2) as i64;
        let (high, low, exponent) = power_of_ten(decade.unsigned_abs());
        let near_one = if decade > 0 {
            let quotient = self.fraction / high;
            let rest = (-quotient).mul_add(high, self.fraction) - quotient * low;
            Self::new(quotient + rest / high, self.exponent - exponent)
        } else {
            Self::new(self.fraction.mul_add(high, self.fraction * low), self.exponent + exponent)
        };
        let text = format!("{:.16e}", near_one.in_units(0));
        let (digits, shift) = text.split_once('e').unwrap_or((&text, "0"));
        format!("{digits}e{}", decade + shift.parse::<i64>().unwrap_or(0))
    }
}

/// 2^power, for a power in the range of normal doubles.
#[inline]
pub(crate) fn power_of_two(power: i64) -> f64 {
    f64::from_bits(((power + 1023) as u64) << 52)
}

/// 10^power as `(high + low) * 2^exponent`, by squaring in double-double.
fn power_of_ten(power: u64) -> (f64, f64, i64) {
    let (mut high, mut low, mut exponent) = (1.0f64, 0.0f64, 0);
    for bit in (0..u64::BITS - power.leading_zeros()).rev() {
        let square = high * high;
        let square_low = high.mul_add(high, -square) + 2.0 * high * low;
        let factor = if power >> bit & 1 == 1 { 10.0 } else { 1.0 };
        let product = square * factor;
        let product_low = square.mul_add(factor, -product) + square_low * factor;
        let sum = Part::new(product + product_low, 0);
        low = (product - sum.in_units(0) + product_low) * power_of_two(-sum.exponent);
        (high, exponent) = (sum.fraction, 2 * exponent + sum.exponent);
    }
    (high, low, exponent)
}

impl Scaled {
    /// The number `mantissa * 2^exponent`.
    #[inline]
    pub fn new(mantissa: Complex64, exponent: i64) -> Self {
        Self { re: Part::new(mantissa.re, exponent), im: Part::new(mantissa.im, exponent) }
    }

    /// The mantissa. Its larger part has a size in [1, 2), unless the number is zero.
    #[inline]
    pub fn mantissa(self) -> Complex64 {
        self.in_units(self.exponent())
    }

    /// The power of two that goes with [`mantissa`](Self::mantissa).
    #[inline]
    pub fn exponent(self) -> i64 {
        match self.re.exponent.max(self.im.exponent) {
            EXPONENT_OF_ZERO => 0,
            exponent => exponent,
        }
    }

    /// The plain number, which may overflow to infinity or underflow to zero.
    #[inline]
    pub fn to_complex(self) -> Complex64 {
        self.in_units(0)
    }

    /// The real part in decimal, such as `1.5e-4000`. A double reads back exactly.
    pub fn re_text(self) -> String {
        self.re.text()
    }

    /// The imaginary part in decimal, such as `1.5e-4000`. A double reads back exactly.
    pub fn im_text(self) -> String {
        self.im.text()
    }

    /// The value in units of `2^unit`.
    #[inline]
    pub(crate) fn in_units(self, unit: i64) -> Complex64 {
        Complex64::new(self.re.in_units(unit), self.im.in_units(unit))
    }

    pub(crate) fn is_finite(self) -> bool {
        self.re.fraction.is_finite() && self.im.fraction.is_finite()
    }

    /// Multiplies the two parts by small factors of their own.
    #[inline]
    pub(crate) fn scale_parts(self, re: f64, im: f64) -> Self {
        Self {
            re: Part::new(self.re.fraction * re, self.re.exponent),
            im: Part::new(self.im.fraction * im, self.im.exponent),
        }
    }

    #[inline]
    pub(crate) fn conj(self) -> Self {
        self.scale_parts(1.0, -1.0)
    }

    #[inline]
    pub(crate) fn times_power_of_i(self, power: i64) -> Self {
        let swapped = Self { re: self.im, im: self.re };
        match power.rem_euclid(4) {
            0 => self,
            1 => swapped.scale_parts(-1.0, 1.0),
            2 => self.scale_parts(-1.0, -1.0),
            _ => swapped.scale_parts(1.0, -1.0),
        }
    }

    #[inline]
    pub(crate) fn real_part(self) -> Self {
        Self { im: Part::new(0.0, 0), ..self }
    }

    /// This number with the real part of `other`.
    #[inline]
    pub(crate) fn with_re_of(self, other: Self) -> Self {
        Self { re: other.re, ..self }
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.scale_parts(-1.0, -1.0))
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let sum = |a: Part, b: Part| {
            let unit = a.exponent.max(b.exponent);
            Part::new(a.in_units(unit) + b.in_units(unit), unit)
        };
        Self { re: sum(self.re, other.re), im: sum(self.im, other.im) }
    }
}

impl From<Complex64> for Scaled {
    #[inline]
    fn from(value: Complex64) -> Self {
        Self::new(value, 0)
    }
}
