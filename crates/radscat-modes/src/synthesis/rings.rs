//! The modes on the Chebyshev rings of one annulus, summed over the frequencies for each frame.

use super::angular::AngularFactors;
use super::annuli::Annulus;
use super::spectrum::FrameWeight;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_core::Material;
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

/// How well rings resolve their field. Both are root mean squares over angles, in the worst frame.
pub(super) struct Resolution {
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

    /// Adds one frequency's modes from the order `first`, which `on_ring` gives for each ring.
    #[inline(always)]
    pub(super) fn add<'r, V: Lanes>(
        &mut self,
        zero: V,
        first: usize,
        on_ring: impl Fn(usize) -> [&'r [f64]; 2],
        weights: &[FrameWeight],
    ) {
        let stride = self.stride;
        for ring in 0..MAX_NODES {
            let [re, im] = on_ring(ring);
            let frames = self.data.chunks_exact_mut(MAX_NODES * 2 * stride);
            for (frame, weight) in frames.zip(weights) {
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
        let of_modes: Vec<f64> = (0..self.stride).map(|order| angular.mean_square(order)).collect();
        let mean_square = |ring: &[f64]| -> f64 {
            ring.iter()
                .zip(of_modes.iter().cycle())
                .map(|(part, factor)| part * part * factor)
                .sum()
        };
        let mut worst = Resolution { magnitude: 0.0, tail: 0.0 };
        for frame in self.frames() {
            let rings = frame.chunks_exact(2 * self.stride).step_by(MAGNITUDE_RING_STEP);
            let largest = rings.map(mean_square).fold(0.0, f64::max);
            worst.magnitude = worst.magnitude.max(largest.sqrt());

            let [even, odd] = [MAX_NODES - 2, MAX_NODES - 1]
                .map(|degree| mean_square(&self.chebyshev_coefficients(frame, degree)));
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
    /// For the mode `m` that is `r v′/z² + (eps − m²/z²) u/ρ`, with `v = r u′/ρ` and `z = kr`.
    pub(super) fn replace_by_residual(&mut self, k: Complex64, materials: &[Material]) {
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
                let centrifugal = (order * order) as f64 / (z * z);
                let residual = v_slope[ring] * r / (z * z)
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
