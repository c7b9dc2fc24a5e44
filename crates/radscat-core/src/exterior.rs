//! Outgoing waves outside the medium.

use crate::basis::BesselRow;
use crate::equation::Equation;
use crate::error::Error;
use crate::samples::{Sample, Samples, ScaledLanes};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use radscat_special::{Node, Scaled};

impl Equation<'_> {
    /// The outgoing waves with these `amplitudes`, from the mode `first`, at positive `radii`.
    pub fn outgoing(
        &self,
        first: u32,
        amplitudes: &[Scaled],
        radii: &[f64],
    ) -> Result<Samples, Error> {
        self.level.run(Outgoing { equation: self, first, amplitudes, radii, slopes: false })
    }

    /// The same, with their slopes.
    pub fn outgoing_with_slopes(
        &self,
        first: u32,
        amplitudes: &[Scaled],
        radii: &[f64],
    ) -> Result<Samples, Error> {
        self.level.run(Outgoing { equation: self, first, amplitudes, radii, slopes: true })
    }
}

struct Outgoing<'a> {
    equation: &'a Equation<'a>,
    first: u32,
    amplitudes: &'a [Scaled],
    radii: &'a [f64],
    slopes: bool,
}

/// One vector of outgoing waves, as `2^exponent (of_j·J + of_g·G)`.
struct Coefficients<V> {
    of_j: ComplexLanes<V>,
    of_g: ComplexLanes<V>,
    exponent: V,
    order: V,
}

impl Outgoing<'_> {
    #[inline(always)]
    fn coefficients<V: Lanes>(&self, zero: V) -> Vec<Coefficients<V>> {
        let Self { equation, first, amplitudes, .. } = *self;
        let [of_j, of_g] = equation.outgoing_wave();
        let vectors = amplitudes.len().div_ceil(V::LEN);
        let mut coefficients = Vec::with_capacity(vectors);
        for vector in 0..vectors {
            let ScaledLanes { mantissa, exponent } =
                ScaledLanes::load(zero, amplitudes, vector, Complex64::ZERO, equation.conjugated);
            let lowest = equation.family().order(first as usize + vector * V::LEN);
            coefficients.push(Coefficients {
                of_j: mantissa * Number::constant(zero, of_j),
                of_g: mantissa * Number::constant(zero, of_g),
                exponent,
                order: zero.generate(|lane| lowest + lane as f64),
            });
        }
        coefficients
    }
}

impl<V: Lanes> Coefficients<V> {
    /// The waves at the argument of `row`, from its place `at`.
    #[inline(always)]
    fn sample(&self, row: &BesselRow, at: usize, slopes: bool) -> Sample<V, ComplexLanes<V>> {
        // A balance multiplies J and divides G, so each needs its own to take the exponent.
        let for_j = row.values::<V, ComplexLanes<V>>(at, self.exponent);
        let for_g = row.values::<V, ComplexLanes<V>>(at, -self.exponent);
        let w = self.of_j.times_plus(for_j[0], self.of_g * for_g[1]);
        let mut y = w;
        if slopes {
            let [j, _] = row.slopes(at, self.exponent, self.order, for_j);
            let [_, g] = row.slopes(at, -self.exponent, self.order, for_g);
            y = self.of_j.times_plus(j, self.of_g * g);
        }
        Sample { w, y, exponent: self.order.splat(0.0) }
    }
}

impl Kernel for Outgoing<'_> {
    type Output = Result<Samples, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { equation, first, amplitudes, radii, slopes } = self;
        let family = equation.family();
        let basis = equation.exterior();
        let coefficients = self.coefficients(zero);
        let im_sign = zero.splat(if equation.conjugated { -1.0 } else { 1.0 });
        let lowest = family.whole_order(first);
        // A slope needs the next order too.
        let orders = lowest..lowest + amplitudes.len() as u32 + u32::from(slopes);

        let mut samples = Samples::new(radii.len(), amplitudes.len(), slopes);
        let [mut rows, _] = samples.split(radii, radii.len());
        let mut table = family.table(equation.level);
        let mut nodes = Vec::<Node>::new();
        for (batch, radii) in radii.chunks(MAX_NODES).enumerate() {
            nodes.clear();
            nodes.extend(radii.iter().map(|&r| basis.node(r, 0.0)));
            table.compute(equation.backend, orders.clone(), &nodes)?;
            for (i, node) in nodes.iter().enumerate() {
                let row = BesselRow::new(table.row(i), &basis, node, family.shift());
                for (vector, coefficients) in coefficients.iter().enumerate() {
                    let mut sample = coefficients.sample(&row, vector * V::LEN, slopes);
                    sample.w.im = sample.w.im * im_sign;
                    sample.y.im = sample.y.im * im_sign;
                    rows.put(batch * MAX_NODES + i, vector * V::LEN, sample);
                }
            }
        }
        Ok(samples)
    }
}
