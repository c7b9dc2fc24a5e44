//! The modes on the Chebyshev rings of one annulus, summed over the frequencies for each frame.

use super::angular::AngularFactors;
use super::annuli::Annulus;
use super::spectrum::FrameWeight;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_core::{Family, Material};
use radscat_simd::{ComplexLanes, Lanes, Level, MAX_LANES, Number};

/// The field's magnitude is read from every seventh ring: four, spread over the annulus.
const MAGNITUDE_RING_STEP: usize = 7;

pub(super) struct Rings {
    pub(super) radii: [f64; MAX_NODES],
    pub(super) half_width: f64,
    /// The number of modes, padded to whole vectors.
    pub(super) stride: usize,
    /// By frame, then ring, then real or imaginary part, then order.
    data: Vec<f64>,
}

/// How well rings resolve their field. Both are of the worst frame.
pub(super) struct Resolution {
    /// The root mean square over directions.
    pub(super) magnitude: f64,
    /// Of the last two Chebyshev coefficients.
    pub(super) tail: f64,
}

impl Rings {
    pub(super) fn new(annulus: &Annulus, modes: usize) -> Self {
        let stride = modes.next_multiple_of(MAX_LANES);
        let data = vec![0.0; annulus.frames.len() * MAX_NODES * 2 * stride];
        Self { radii: annulus.ring_radii(), half_width: 0.5 * annulus.width(), stride, data }
    }

    /// For each frame, all its rings.
    pub(super) fn frames(&self) -> impl Iterator<Item = &[f64]> {
        self.data.chunks_exact(MAX_NODES * 2 * self.stride)
    }

    /// Adds one frequency's modes from the order `first`, which `on_ring` gives for each of its
    /// frames and rings.
    #[inline(always)]
    pub(super) fn add<'r, V: Lanes>(
        &mut self,
        zero: V,
        first: usize,
        on_ring: impl Fn(usize, usize) -> [&'r [f64]; 2],
        weights: &[FrameWeight],
    ) {
        let stride = self.stride;
        for ring in 0..MAX_NODES {
            let frames = self.data.chunks_exact_mut(MAX_NODES * 2 * stride);
            for (index, (frame, weight)) in frames.zip(weights).enumerate() {
                let [re, im] = on_ring(index, ring);
                let of_re = ComplexLanes::constant(zero, weight.of_re);
                let of_im = ComplexLanes::constant(zero, weight.of_im);
                let (sum_re, sum_im) =
                    frame[ring * 2 * stride..][..2 * stride].split_at_mut(stride);
                let sum_re = sum_re[first..].chunks_exact_mut(V::LEN);
                let sum_im = sum_im[first..].chunks_exact_mut(V::LEN);
                let terms = re.chunks_exact(V::LEN).zip(im.chunks_exact(V::LEN));
                for ((sum_re, sum_im), (re, im)) in sum_re.zip(sum_im).zip(terms) {
                    let sum = ComplexLanes { re: zero.load(sum_re), im: zero.load(sum_im) };
                    let sum = of_re.scale_plus(zero.load(re), sum);
                    let sum = of_im.scale_plus(zero.load(im), sum);
                    sum.re.store(sum_re);
                    sum.im.store(sum_im);
                }
            }
        }
    }

    pub(super) fn resolution(&self, angular: &AngularFactors) -> Resolution {
        // By Parseval's identity, from a ring's modes.
        let mean: Vec<f64> = (0..self.stride).map(|order| angular.mean_square(order)).collect();
        let worst_case: Vec<f64> =
            (0..self.stride).map(|order| angular.worst_square(order)).collect();
        let square = |ring: &[f64], of_modes: &[f64]| -> f64 {
            ring.iter()
                .zip(of_modes.iter().cycle())
                .map(|(part, factor)| part * part * factor)
                .sum()
        };
        let mut worst = Resolution { magnitude: 0.0, tail: 0.0 };
        for frame in self.frames() {
            let rings = frame.chunks_exact(2 * self.stride).step_by(MAGNITUDE_RING_STEP);
            let largest = rings.map(|ring| square(ring, &mean)).fold(0.0, f64::max);
            worst.magnitude = worst.magnitude.max(largest.sqrt());

            let [even, odd] = [MAX_NODES - 2, MAX_NODES - 1]
                .map(|degree| square(&self.chebyshev_coefficients(frame, degree), &worst_case));
            worst.tail = worst.tail.max((even + odd).sqrt());
        }
        worst
    }

    /// Each mode's coefficient of `T_degree`, laid out as a ring.
    fn chebyshev_coefficients(&self, frame: &[f64], degree: usize) -> Vec<f64> {
        let mut coefficients = vec![0.0; 2 * self.stride];
        let weights = Rule::with(MAX_NODES).analysis(degree);
        for (ring, weight) in frame.chunks_exact(2 * self.stride).zip(weights) {
            coefficients.iter_mut().zip(ring).for_each(|(sum, value)| *sum += weight * value);
        }
        coefficients
    }

    /// Replaces the one frame's field by `∇·(∇u/ρ)/k² + (eps/ρ) u`, given each ring's material.
    ///
    /// For one mode that is `(r v′ + 2s v)/z² + (eps − (ν² − s²)/z²) u/ρ`, with `v = r u′/ρ` and
    /// `z = kr`.
    pub(super) fn replace_by_residual(
        &mut self,
        family: Family,
        k: Complex64,
        materials: &[Material],
    ) {
        let shift = family.shift();
        let stride = self.stride;
        for order in 0..stride {
            let re_at = |ring: usize| ring * 2 * stride + order;
            let im_at = |ring: usize| re_at(ring) + stride;
            let u = std::array::from_fn(|ring| {
                Complex64::new(self.data[re_at(ring)], self.data[im_at(ring)])
            });
            let u_slope = self.differentiate(u);
            let v = std::array::from_fn(|ring| {
                u_slope[ring] * self.radii[ring] / materials[ring].density
            });
            let v_slope = self.differentiate(v);
            for (ring, (r, material)) in self.radii.iter().zip(materials).enumerate() {
                let z = k * r;
                let centrifugal = (family.order(order).powi(2) - shift * shift) / (z * z);
                let residual = (v_slope[ring] * r + v[ring] * (2.0 * shift)) / (z * z)
                    + (material.eps - centrifugal) * u[ring] / material.density;
                self.data[re_at(ring)] = residual.re;
                self.data[im_at(ring)] = residual.im;
            }
        }
    }

    /// The derivative in `r` of values on the rings.
    fn differentiate(&self, values: [Complex64; MAX_NODES]) -> [Complex64; MAX_NODES] {
        let rule = Rule::with(MAX_NODES);
        let mut slopes = [Complex64::ZERO; MAX_NODES];
        Series::fit(rule, &values).derivative().evaluate(Level::best(), rule.nodes(), &mut slopes);
        slopes.map(|slope| slope / self.half_width)
    }
}
