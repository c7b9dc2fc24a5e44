//! Values of a block's modes at a list of radii.

use crate::Error;
use crate::basis::Waves;
use crate::equation::Equation;
use crate::leaf::Sample;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{ComplexLanes, Kernel, Lanes, MAX_LANES, Number};
use radscat_special::{Node, Scaled, Table};

/// The columns of a row: `u`, then its exponent until it is normalised, then `v`.
const EXPONENT: usize = 2;
const SLOPE: usize = 3;

/// One row for each radius. Each column is padded with zeros to a whole number of vectors.
#[derive(Default)]
pub struct Samples {
    data: Vec<f64>,
    stride: usize,
    columns: usize,
}

impl Samples {
    pub(crate) fn new(radii: usize, orders: usize, slopes: bool) -> Self {
        let (stride, columns) =
            (orders.next_multiple_of(MAX_LANES), if slopes { SLOPE + 2 } else { SLOPE });
        Self { data: vec![0.0; radii * stride * columns], stride, columns }
    }

    /// The real and the imaginary parts of `u` at a radius, by order.
    #[inline]
    pub fn values(&self, radius: usize) -> [&[f64]; 2] {
        self.pair(radius, 0)
    }

    /// The same for `v = r u'/density`, if slopes were asked for.
    #[inline]
    pub fn slopes(&self, radius: usize) -> [&[f64]; 2] {
        self.pair(radius, SLOPE)
    }

    #[inline]
    fn pair(&self, radius: usize, column: usize) -> [&[f64]; 2] {
        let start = (radius * self.columns + column) * self.stride;
        let (re, im) = self.data[start..start + 2 * self.stride].split_at(self.stride);
        [re, im]
    }

    /// The rows of the radii up to `split`, and those of the rest.
    pub(crate) fn split<'a>(&'a mut self, radii: &'a [f64], split: usize) -> [Rows<'a>; 2] {
        let (stride, columns) = (self.stride, self.columns);
        let (low, high) = self.data.split_at_mut(split * stride * columns);
        [(&radii[..split], low), (&radii[split..], high)].map(|(radii, data)| Rows {
            radii,
            data,
            stride,
            columns,
        })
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

    #[inline(always)]
    pub(crate) fn put<V: Lanes, N: Number<V>>(
        &mut self,
        radius: usize,
        at: usize,
        sample: Sample<V, N>,
    ) {
        let (stride, has_slopes) = (self.stride, self.has_slopes());
        let row = &mut self.data[radius * self.columns * stride + at..];
        sample.u.re().store(row);
        sample.u.im().store(&mut row[stride..]);
        sample.exponent.store(&mut row[EXPONENT * stride..]);
        if has_slopes {
            sample.v.re().store(&mut row[SLOPE * stride..]);
            sample.v.im().store(&mut row[(SLOPE + 1) * stride..]);
        }
    }

    /// Multiplies each vector of modes by its factor and by two to the power of its exponent.
    #[inline(always)]
    pub(crate) fn normalise<V: Lanes>(&mut self, factors: &[(ComplexLanes<V>, V)], mirrored: bool) {
        let (stride, columns) =
            (self.stride, if self.has_slopes() { &[0, SLOPE][..] } else { &[0][..] });
        for row in self.data.chunks_exact_mut(self.columns * stride) {
            for (vector, &(factor, exponent)) in factors.iter().enumerate() {
                let row = &mut row[vector * V::LEN..];
                let power = (exponent + exponent.load(&row[EXPONENT * stride..])).exp2();
                for column in columns {
                    let (re, im) = row[column * stride..].split_at_mut(stride);
                    let value = (ComplexLanes { re: power.load(re), im: power.load(im) } * factor)
                        .scale(power);
                    value.re.store(re);
                    if mirrored { -value.im } else { value.im }.store(im);
                }
            }
        }
    }
}

/// The mantissas and exponents of one vector of `numbers`, with `padding` past their end.
#[inline(always)]
pub(crate) fn lanes_of<V: Lanes>(
    zero: V,
    numbers: &[Scaled],
    vector: usize,
    padding: Complex64,
    conjugate: bool,
) -> (ComplexLanes<V>, V) {
    let numbers = numbers.get(vector * V::LEN..).unwrap_or_default();
    if numbers.is_empty() && padding != Complex64::ZERO {
        return (Number::constant(zero, padding), zero);
    }
    let mantissa = |lane: usize| numbers.get(lane).map_or(padding, |number| number.mantissa());
    let (re, im) =
        (zero.generate(|lane| mantissa(lane).re), zero.generate(|lane| mantissa(lane).im));
    let exponent =
        zero.generate(|lane| numbers.get(lane).map_or(0.0, |number| number.exponent() as f64));
    // A zero must stay zero beside a wave that overflows.
    let exponent = zero.if_less(re.abs() + im.abs(), exponent, zero.splat(-1e15));
    (ComplexLanes { re, im: if conjugate { -im } else { im } }, exponent)
}

/// Outgoing waves outside the medium.
pub(crate) struct Exterior<'a> {
    pub(crate) equation: &'a Equation<'a>,
    pub(crate) first: u32,
    pub(crate) amplitudes: &'a [Scaled],
    pub(crate) radii: &'a [f64],
}

impl Kernel for Exterior<'_> {
    type Output = Result<Samples, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { equation, first, amplitudes, radii } = self;
        let (basis, [of_j, of_g]) = (equation.exterior(), equation.outgoing_wave());
        let sign = if equation.mirrored { -1.0 } else { 1.0 };
        let mut factors = Vec::with_capacity(amplitudes.len().div_ceil(V::LEN));
        for vector in 0..amplitudes.len().div_ceil(V::LEN) {
            let (mantissa, exponent) =
                lanes_of(zero, amplitudes, vector, Complex64::ZERO, equation.mirrored);
            factors.push((
                mantissa * Number::constant(zero, of_j),
                mantissa * Number::constant(zero, of_g),
                exponent,
            ));
        }
        let mut samples = Samples::new(radii.len(), amplitudes.len(), false);
        let [mut rows, _] = samples.split(radii, radii.len());
        let (mut table, mut nodes) = (Table::new(equation.level), Vec::<Node>::new());
        for (batch, radii) in radii.chunks(MAX_NODES).enumerate() {
            nodes.clear();
            nodes.extend(radii.iter().map(|&r| basis.node(r, 0.0)));
            table.compute(equation.backend, first..first + amplitudes.len() as u32, &nodes)?;
            for (i, node) in nodes.iter().enumerate() {
                let waves = Waves { row: table.row(i), z: node.z, is_real: basis.is_real() };
                for (vector, &(of_j, of_g, exponent)) in factors.iter().enumerate() {
                    let [j, _] = waves.values::<V, ComplexLanes<V>>(vector * V::LEN, exponent);
                    let [_, g] = waves.values::<V, ComplexLanes<V>>(vector * V::LEN, -exponent);
                    let mut u = of_j.times_plus(j, of_g * g);
                    u.im = u.im * zero.splat(sign);
                    rows.put(
                        batch * MAX_NODES + i,
                        vector * V::LEN,
                        Sample { u, v: u, exponent: zero },
                    );
                }
            }
        }
        Ok(samples)
    }
}
