//! Asks the caller for values, a batch at a time.

use num_complex::Complex64;
use std::f64::consts::LN_2;

/// A point at which one of the functions is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Which function, from 0.
    pub function: usize,
    /// Its argument.
    pub z: Complex64,
}

/// A function's value, `mantissa · 2^exponent`. NaN says that it has none at this point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Value {
    /// Of any size whose square is a double.
    pub mantissa: Complex64,
    /// It need not be whole.
    pub exponent: f64,
}

impl From<Complex64> for Value {
    fn from(value: Complex64) -> Self {
        let size = value.l1_norm();
        let exponent = if size.is_normal() { size.log2().floor() } else { 0.0 };
        Self { mantissa: value * (-exponent).exp2(), exponent }
    }
}

impl Value {
    /// The quotient by `other`.
    pub fn over(self, other: Self) -> Complex64 {
        self.mantissa / other.mantissa * (self.exponent - other.exponent).exp2()
    }

    /// The principal logarithm.
    pub(crate) fn ln(self) -> Complex64 {
        let modulus = 0.5 * self.mantissa.norm_sqr().ln() + LN_2 * self.exponent;
        Complex64::new(modulus, self.mantissa.arg())
    }
}

pub(crate) type Evaluate<'a, E> = dyn FnMut(&[Point]) -> Result<Vec<Value>, E> + 'a;

/// The values at `points`. The caller sees each once, with equal `z` together by rising function.
pub(crate) fn sample<E>(evaluate: &mut Evaluate<E>, points: &[Point]) -> Result<Vec<Value>, E> {
    if points.is_empty() {
        return Ok(Vec::new());
    }
    let key = |(at, point): (usize, &Point)| {
        (point.z.im.to_bits(), point.z.re.to_bits(), point.function, at)
    };
    let mut keys: Vec<_> = points.iter().enumerate().map(key).collect();
    keys.sort_unstable();

    let mut distinct = Vec::with_capacity(points.len());
    let mut places = vec![0; points.len()];
    for (.., at) in keys {
        if distinct.last() != Some(&points[at]) {
            distinct.push(points[at]);
        }
        places[at] = distinct.len() - 1;
    }
    let values = evaluate(&distinct)?;
    assert_eq!(values.len(), distinct.len(), "each point needs one value");
    Ok(places.into_iter().map(|place| values[place]).collect())
}
