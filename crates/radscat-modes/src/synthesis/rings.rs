//! The modes on the rings of one cell, for every frame.

use super::angular::{Angular, Column, Spreader};
use super::cells::Cell;
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_core::Material;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Level, MAX_LANES, Number};

/// How a tone's value `x` enters a frame: `mix[0]·Re x + mix[1]·Im x`.
pub(crate) type Mix = [Complex64; 2];

/// Laid out by frame, ring, part and order.
pub(super) struct Rings {
    radii: [f64; MAX_NODES],
    half_width: f64,
    stride: usize,
    data: Vec<f64>,
}

impl Rings {
    pub(super) fn new(cell: &Cell, modes: usize, frames: usize) -> Self {
        let stride = modes.next_multiple_of(MAX_LANES);
        let (data, half_width) =
            (vec![0.0; frames * MAX_NODES * 2 * stride], 0.5 * (cell.span[1] - cell.span[0]));
        Self { radii: cell.rings(), half_width, stride, data }
    }

    pub(super) fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// Adds a tone's modes from the order `first`, which `row` gives on each ring.
    #[inline(always)]
    pub(super) fn add<'r, V: Lanes>(
        &mut self,
        zero: V,
        first: usize,
        row: impl Fn(usize) -> [&'r [f64]; 2],
        mixes: &[Mix],
    ) {
        for ring in 0..MAX_NODES {
            let [re, im] = row(ring);
            for (frame, [of_re, of_im]) in
                self.data.chunks_exact_mut(MAX_NODES * 2 * self.stride).zip(mixes)
            {
                let (real, imaginary) =
                    frame[ring * 2 * self.stride..][..2 * self.stride].split_at_mut(self.stride);
                let sums = real[first..]
                    .chunks_exact_mut(V::LEN)
                    .zip(imaginary[first..].chunks_exact_mut(V::LEN));
                let (of_re, of_im) =
                    (ComplexLanes::constant(zero, *of_re), ComplexLanes::constant(zero, *of_im));
                for ((real, imaginary), (re, im)) in
                    sums.zip(re.chunks_exact(V::LEN).zip(im.chunks_exact(V::LEN)))
                {
                    let sum = ComplexLanes { re: zero.load(real), im: zero.load(imaginary) };
                    let sum = of_im.scale_plus(zero.load(im), of_re.scale_plus(zero.load(re), sum));
                    sum.re.store(real);
                    sum.im.store(imaginary);
                }
            }
        }
    }

    /// The root mean square over angles of the field and of its Chebyshev tail, in the worst frame.
    pub(super) fn size_and_tail(&self, angular: &Angular) -> [f64; 2] {
        let (rule, mut worst) = (Rule::with(MAX_NODES), [0.0f64; 2]);
        let powers: Vec<f64> = (0..self.stride).map(|order| angular.power(order)).collect();
        let mean = |row: &[f64]| {
            row.iter().zip(powers.iter().cycle()).map(|(x, p)| x * x * p).sum::<f64>()
        };
        for frame in self.data.chunks_exact(MAX_NODES * 2 * self.stride) {
            let mut tail = 0.0;
            for degree in [MAX_NODES - 2, MAX_NODES - 1] {
                let mut coefficients = vec![0.0; 2 * self.stride];
                for (ring, weight) in frame.chunks_exact(2 * self.stride).zip(rule.analysis(degree))
                {
                    coefficients
                        .iter_mut()
                        .zip(ring)
                        .for_each(|(sum, value)| *sum += weight * value);
                }
                tail += mean(&coefficients);
            }
            let size = frame.chunks_exact(2 * self.stride).step_by(7).map(mean).fold(0.0, f64::max);
            worst = [worst[0].max(size.sqrt()), worst[1].max(tail.sqrt())];
        }
        worst
    }

    /// Replaces the field by `∇·(∇u/ρ)/k² + (eps/ρ) u`, differentiating the values on the rings.
    pub(super) fn apply_equation(&mut self, k: Complex64, materials: &[Material]) {
        let (rule, stride, radii) = (Rule::with(MAX_NODES), self.stride, self.radii);
        let differentiate = |values: [Complex64; MAX_NODES]| {
            let mut slopes = values;
            Series::fit(rule, &values).derivative().evaluate(
                Level::best(),
                rule.nodes(),
                &mut slopes,
            );
            slopes.map(|slope| slope / self.half_width)
        };
        for order in 0..stride {
            let at = |ring: usize| ring * 2 * stride + order;
            let u = std::array::from_fn(|i| {
                Complex64::new(self.data[at(i)], self.data[at(i) + stride])
            });
            let slope = differentiate(u);
            let flux =
                differentiate(std::array::from_fn(|i| slope[i] * radii[i] / materials[i].density));
            for (i, (r, Material { eps, density, .. })) in radii.iter().zip(materials).enumerate() {
                let z = k * r;
                let residual = flux[i] * r / (z * z)
                    + (eps - (order * order) as f64 / (z * z)) * u[i] / density;
                (self.data[at(i)], self.data[at(i) + stride]) = (residual.re, residual.im);
            }
        }
    }
}

/// Interpolates a cell's rings at points, given by radius and angle. The result is by frame.
pub(super) struct Interpolate<'a> {
    pub(super) rings: &'a Rings,
    pub(super) angular: &'a Angular,
    pub(super) spreader: &'a Spreader,
    pub(super) places: &'a [(f64, Angle)],
}

impl Kernel for Interpolate<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { rings, angular, spreader, places } = self;
        let frames = rings.data.chunks_exact(MAX_NODES * 2 * rings.stride);
        let (mut values, mut grid) =
            (Vec::with_capacity(frames.len() * places.len()), Vec::<Column>::new());
        // The rings' own rounded radii serve as nodes, so that their rounding moves nothing.
        let barycentric = Rule::with(MAX_NODES).barycentric.map(|weight| weight * rings.half_width);
        for frame in frames {
            if angular.modes() > 1 {
                spreader.spread(frame, rings.stride, &mut grid);
            }
            for &(radius, angle) in places {
                let weights =
                    radscat_cheb::interpolation_weights(zero, &rings.radii, &barycentric, radius);
                values.push(if angular.modes() > 1 {
                    spreader.gather(zero, &grid, angle, &weights)
                } else {
                    let value = |(ring, weight): (&[f64], f64)| {
                        Complex64::new(ring[0], ring[rings.stride]) * weight
                    };
                    frame.chunks_exact(2 * rings.stride).zip(weights).map(value).sum::<Complex64>()
                        * angular.factors(0)[0]
                });
            }
        }
        values
    }
}
