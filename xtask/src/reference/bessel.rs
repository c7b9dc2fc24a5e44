//! Reference values of J and H.

use anyhow::{Context, Result};
use radscat_modes::{Backend, BesselError, Complex64, Pair, Scaled};
use radscat_special::{bessel, bessel_half_integer};

/// J and H at one order and argument.
#[derive(Clone, Debug)]
pub struct Value {
    /// The order, whole or half-integer.
    pub order: f64,
    /// The argument.
    pub z: Complex64,
    /// Whether the argument is a zero of J or Y, of this order or of a lower one.
    pub at_zero: bool,
    /// For J and for H: the real part, the imaginary part and the envelope.
    functions: [[Decimal; 3]; 2],
}

/// `digits * 10^exponent` with 19 digits, since neither the range nor the precision of a double
/// would do.
#[derive(Clone, Copy, Debug)]
struct Decimal {
    digits: i128,
    exponent: i64,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (number, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
        let Some(length) = digits.unsigned_abs().checked_ilog10() else {
            return Some(Self { digits, exponent: i64::MIN / 2 });
        };
        let padding = 18u32.checked_sub(length)?;
        let exponent = exponent.parse::<i64>().ok()? - fraction.len() as i64 - i64::from(padding);
        Some(Self { digits: digits * 10i128.pow(padding), exponent })
    }

    /// The difference from `other`, as a fraction of `unit`.
    fn distance(self, other: Self, unit: Self) -> f64 {
        let top = self.exponent.max(other.exponent);
        let aligned = |x: Self| x.digits * 100 / 10i128.pow((top - x.exponent).min(30) as u32);
        let scale = 10f64.powi((top - unit.exponent - 2).clamp(-400, 300) as i32);
        (aligned(self) - aligned(other)) as f64 / unit.digits as f64 * scale
    }
}

impl Value {
    /// The rows of every table in `tests/reference/bessel`.
    pub fn load_all() -> Result<Vec<Self>> {
        let mut values = Vec::new();
        for name in ["grid.csv", "real.csv", "complex.csv", "half.csv", "zeros.csv"] {
            for line in super::read(&super::folder().join("bessel").join(name))?.lines().skip(1) {
                let value = Self::parse(line).with_context(|| format!("{name}: bad row {line}"))?;
                values.push(Self { at_zero: name == "zeros.csv", ..value });
            }
        }
        Ok(values)
    }

    fn parse(line: &str) -> Option<Self> {
        let cells: [&str; 9] = line.split(',').collect::<Vec<_>>().try_into().ok()?;
        let function = |[re, im, size]: [usize; 3]| {
            Some([
                Decimal::parse(cells[re])?,
                Decimal::parse(cells[im])?,
                Decimal::parse(cells[size])?,
            ])
        };
        Some(Self {
            order: cells[0].parse().ok()?,
            z: Complex64::new(cells[1].parse().ok()?, cells[2].parse().ok()?),
            at_zero: false,
            functions: [function([3, 4, 7])?, function([5, 6, 8])?],
        })
    }

    /// What `backend` gives for this order and argument.
    pub fn compute(&self, backend: &dyn Backend) -> Result<Pair, BesselError> {
        match self.order.fract() {
            0.0 => bessel(backend, self.order as i64, self.z),
            _ => bessel_half_integer(backend, self.order.floor() as i64, self.z),
        }
    }

    /// The larger of the order and |z|.
    pub fn reach(&self) -> f64 {
        self.z.norm().max(self.order.abs())
    }

    /// The larger error of J and H, each relative to its envelope.
    pub fn error(&self, found: Pair) -> f64 {
        let error = |found: Scaled, [re, im, size]: [Decimal; 3]| {
            let part = |text: String, wanted| {
                Decimal::parse(&text).map_or(f64::INFINITY, |part| part.distance(wanted, size))
            };
            part(found.re_text(), re).hypot(part(found.im_text(), im))
        };
        error(found.j, self.functions[0]).max(error(found.h, self.functions[1]))
    }
}
