//! Values of a block's modes at a list of radii.

use crate::transfer::{Amplitudes, EXPONENT_OF_ZERO};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES, Number};
use radscat_special::Scaled;

// The columns of a row. A complex value takes two.
const VALUE: usize = 0;
/// Used until the row is normalised.
const EXPONENT: usize = 2;
const SLOPE: usize = 3;

/// `w` and `y` at one radius, both times `2^exponent`.
#[derive(Clone, Copy)]
pub(crate) struct Sample<V, N> {
    pub(crate) w: N,
    pub(crate) y: N,
    pub(crate) exponent: V,
}

impl<V: Lanes, N: Number<V>> Sample<V, N> {
    /// From amplitudes in the frame `(w, y)`.
    #[inline(always)]
    pub(crate) fn of(pair: &Amplitudes<V, N>) -> Self {
        let [w, y] = pair.columns[0];
        let balance = pair.balance_out;
        Self { w, y: y.scale((-(balance + balance)).exp2()), exponent: pair.exponent + balance }
    }
}

/// A complex number in each lane, times `2^exponent`.
#[derive(Clone, Copy)]
pub(crate) struct ScaledLanes<V> {
    pub(crate) mantissa: ComplexLanes<V>,
    pub(crate) exponent: V,
}

impl<V: Lanes> ScaledLanes<V> {
    /// One vector of `numbers`, or of their conjugates, with `padding` past their end.
    #[inline(always)]
    pub(crate) fn load(
        zero: V,
        numbers: &[Scaled],
        vector: usize,
        padding: Complex64,
        conjugate: bool,
    ) -> Self {
        let numbers = numbers.get(vector * V::LEN..).unwrap_or_default();
        if numbers.is_empty() && padding != Complex64::ZERO {
            return Self { mantissa: Number::constant(zero, padding), exponent: zero };
        }
        let mantissa = |lane: usize| numbers.get(lane).map_or(padding, |number| number.mantissa());
        let re = zero.generate(|lane| mantissa(lane).re);
        let im = zero.generate(|lane| mantissa(lane).im);
        let exponent =
            zero.generate(|lane| numbers.get(lane).map_or(0.0, |number| number.exponent() as f64));
        // A zero must stay zero beside a wave that overflows.
        let exponent = zero.if_less(re.abs() + im.abs(), exponent, zero.splat(EXPONENT_OF_ZERO));
        Self { mantissa: ComplexLanes { re, im: if conjugate { -im } else { im } }, exponent }
    }
}

/// One row for each radius. Each column is padded with zeros to a whole number of vectors.
#[derive(Default)]
pub struct Samples {
    data: Vec<f64>,
    stride: usize,
    columns: usize,
}

impl Samples {
    /// Zeros, for this many radii and modes.
    pub fn new(radii: usize, modes: usize, slopes: bool) -> Self {
        let stride = modes.next_multiple_of(MAX_LANES);
        let columns = if slopes { SLOPE + 2 } else { SLOPE };
        Self { data: vec![0.0; radii * stride * columns], stride, columns }
    }

    /// The real and the imaginary parts of `w` at a radius, by mode.
    #[inline]
    pub fn values(&self, radius: usize) -> [&[f64]; 2] {
        self.parts(radius, VALUE)
    }

    /// The same for `y = (r w' − s w)/ρ`, if slopes were asked for.
    #[inline]
    pub fn slopes(&self, radius: usize) -> [&[f64]; 2] {
        self.parts(radius, SLOPE)
    }

    /// [`Self::values`], to change.
    #[inline]
    pub fn values_mut(&mut self, radius: usize) -> [&mut [f64]; 2] {
        let start = (radius * self.columns + VALUE) * self.stride;
        self.data[start..start + 2 * self.stride].split_at_mut(self.stride).into()
    }

    /// [`Self::values_mut`] at each radius in turn.
    pub fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = [&mut [f64]; 2]> {
        let stride = self.stride;
        let rows = self.data.chunks_exact_mut(self.columns * stride);
        rows.map(move |row| row[VALUE * stride..][..2 * stride].split_at_mut(stride).into())
    }

    #[inline]
    fn parts(&self, radius: usize, column: usize) -> [&[f64]; 2] {
        let start = (radius * self.columns + column) * self.stride;
        self.data[start..start + 2 * self.stride].split_at(self.stride).into()
    }

    /// The rows of the radii up to `split`, and those of the rest.
    pub(crate) fn split<'a>(&'a mut self, radii: &'a [f64], split: usize) -> [Rows<'a>; 2] {
        let Self { stride, columns, .. } = *self;
        let (low, high) = self.data.split_at_mut(split * stride * columns);
        let rows = |radii, data| Rows { radii, data, stride, columns };
        [rows(&radii[..split], low), rows(&radii[split..], high)]
    }
}

/// Some rows of [`Samples`], being filled in.
pub(crate) struct Rows<'a> {
    pub(crate) radii: &'a [f64],
    data: &'a mut [f64],
    stride: usize,
    columns: usize,
}

impl Rows<'_> {
    pub(crate) fn has_slopes(&self) -> bool {
        self.columns > SLOPE
    }

    /// Stores the vector of modes from the place `at` of the block.
    #[inline(always)]
    pub(crate) fn put<V: Lanes, N: Number<V>>(
        &mut self,
        radius: usize,
        at: usize,
        sample: Sample<V, N>,
    ) {
        let stride = self.stride;
        let has_slopes = self.has_slopes();
        let row = &mut self.data[radius * self.columns * stride + at..];
        sample.w.re().store(row);
        sample.w.im().store(&mut row[stride..]);
        sample.exponent.store(&mut row[EXPONENT * stride..]);
        if has_slopes {
            sample.y.re().store(&mut row[SLOPE * stride..]);
            sample.y.im().store(&mut row[(SLOPE + 1) * stride..]);
        }
    }

    /// Multiplies each vector of modes by its factor, and applies the samples' own exponents.
    #[inline(always)]
    pub(crate) fn normalise<V: Lanes>(&mut self, factors: &[ScaledLanes<V>], conjugate: bool) {
        let stride = self.stride;
        let columns = if self.has_slopes() { &[VALUE, SLOPE][..] } else { &[VALUE][..] };
        for row in self.data.chunks_exact_mut(self.columns * stride) {
            for (vector, &ScaledLanes { mantissa, exponent }) in factors.iter().enumerate() {
                let row = &mut row[vector * V::LEN..];
                let power = (exponent + exponent.load(&row[EXPONENT * stride..])).exp2();
                for column in columns {
                    let (re, im) = row[column * stride..].split_at_mut(stride);
                    let value = ComplexLanes { re: power.load(re), im: power.load(im) };
                    let value = (value * mantissa).scale(power);
                    value.re.store(re);
                    if conjugate { -value.im } else { value.im }.store(im);
                }
            }
        }
    }
}
