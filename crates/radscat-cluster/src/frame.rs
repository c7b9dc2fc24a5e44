//! Series of cylindrical waves about a centre, scaled so that high orders keep their digits.
//!
//! An outgoing coefficient is stored times `2^scale ≈ |H_m(kR)|`, which makes it about the wave's
//! value on the rim. A regular one is stored over the same number.

use crate::error::Error;
use crate::space::{Function, Space, Values};
use num_complex::Complex64;
use radscat_simd::MAX_LANES;
use radscat_special::Scaled;
use std::ops::Range;
use std::sync::Arc;

/// An exponent that makes zero of whatever it scales.
const NOTHING: f64 = -1e18;

/// Whether a series holds outside its circle or inside.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    /// Of `H_m(kr) e^{imθ}`.
    Outgoing,
    /// Of `J_m(kr) e^{imθ}`.
    Regular,
}

/// A circle, with the orders `−order..=order` about its centre.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) centre: Complex64,
    pub(crate) radius: f64,
    pub(crate) order: usize,
    /// For each order from 0; there may be more than are used.
    pub(crate) scales: Arc<[f64]>,
}

/// The whole number nearest `log2 |H_m(k·radius)|`, for the orders up to `highest`.
pub(crate) fn scales(space: &Space, radius: f64, highest: usize) -> Result<Arc<[f64]>, Error> {
    let mut values = Values::new();
    values.compute(space, highest, [radius].into_iter())?;
    Ok(values.log_moduli(Function::Hankel, 0, highest).into_iter().map(f64::round).collect())
}

/// `|m|` for each `m` from `−order` to `order`.
pub(crate) fn moduli(order: usize) -> impl Iterator<Item = usize> + Clone {
    (0..2 * order + 1).map(move |place| place.abs_diff(order))
}

impl Frame {
    pub(crate) fn len(&self) -> usize {
        2 * self.order + 1
    }

    /// The power of two that turns each stored coefficient into the true one.
    pub(crate) fn exponents(&self, side: Side) -> impl Iterator<Item = f64> {
        let sign = if side == Side::Outgoing { -1.0 } else { 1.0 };
        moduli(self.order).map(move |m| sign * self.scales[m])
    }
}

/// A series as vectors load it: real parts, imaginary parts and exponents, each padded.
pub(crate) struct Series {
    pub(crate) centre: Complex64,
    pub(crate) radius: f64,
    pub(crate) order: usize,
    planes: Vec<f64>,
}

impl Series {
    pub(crate) fn new(frame: &Frame, side: Side, stored: &[Complex64]) -> Self {
        let terms = stored.iter().copied().zip(frame.exponents(side));
        Self::of_terms(frame.centre, frame.radius, frame.order, terms)
    }

    /// From an odd number of true coefficients.
    pub(crate) fn unscaled(centre: Complex64, coefficients: &[Scaled]) -> Self {
        let term = |c: &Scaled| match c.mantissa() {
            Complex64::ZERO => (Complex64::ZERO, NOTHING),
            mantissa => (mantissa, c.exponent() as f64),
        };
        Self::of_terms(centre, 0.0, coefficients.len() / 2, coefficients.iter().map(term))
    }

    fn of_terms(
        centre: Complex64,
        radius: f64,
        order: usize,
        terms: impl Iterator<Item = (Complex64, f64)>,
    ) -> Self {
        let stride = (2 * order + 1).next_multiple_of(MAX_LANES);
        let mut planes = vec![0.0; 3 * stride];
        planes[2 * stride..].fill(NOTHING);
        for (place, (value, exponent)) in terms.enumerate() {
            planes[place] = value.re;
            planes[stride + place] = value.im;
            planes[2 * stride + place] = exponent;
        }
        Self { centre, radius, order, planes }
    }

    #[inline(always)]
    pub(crate) fn planes(&self) -> [&[f64]; 3] {
        let stride = self.planes.len() / 3;
        [&self.planes[..stride], &self.planes[stride..2 * stride], &self.planes[2 * stride..]]
    }
}

/// Where each body's coefficients lie in one long vector.
#[derive(Clone, PartialEq)]
pub(crate) struct Layout {
    starts: Vec<usize>,
}

impl Layout {
    pub(crate) fn new(orders: impl IntoIterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        for order in orders {
            starts.push(starts[starts.len() - 1] + 2 * order + 1);
        }
        Self { starts }
    }

    pub(crate) fn bodies(&self) -> Range<usize> {
        0..self.starts.len() - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(crate) fn order(&self, body: usize) -> usize {
        self.of(body).len() / 2
    }

    pub(crate) fn of(&self, body: usize) -> Range<usize> {
        self.of_all(body..body + 1)
    }

    pub(crate) fn of_all(&self, bodies: Range<usize>) -> Range<usize> {
        self.starts[bodies.start]..self.starts[bodies.end]
    }

    /// The places of a body's orders up to `order`.
    fn middle(&self, body: usize, order: usize) -> Range<usize> {
        let zero = self.starts[body] + self.order(body);
        zero - order..zero + order + 1
    }

    /// Overwrites in `values` the orders that `other` has too.
    pub(crate) fn paste(&self, values: &mut [Complex64], other: &Self, from: &[Complex64]) {
        for body in self.bodies() {
            let shared = self.order(body).min(other.order(body));
            values[self.middle(body, shared)].copy_from_slice(&from[other.middle(body, shared)]);
        }
    }

    /// The vector `from`, laid out as `other`, cut or padded with zeros to this layout.
    pub(crate) fn adopt(&self, other: &Self, from: &[Complex64]) -> Vec<Complex64> {
        let mut values = vec![Complex64::ZERO; self.len()];
        self.paste(&mut values, other, from);
        values
    }
}
