//! The sum over the modes at many angles, by a non-uniform FFT of type 2 on each ring.
//!
//! The method and its kernel are those of Barnett, Magland and af Klinteberg (2019): divide each
//! mode by the kernel's transform, take an FFT onto an oversampled grid of angles, and convolve with
//! the kernel at each angle that is wanted.

use super::angular::AngularFactors;
use super::legendre::{ToCosines, cosine_weights};
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Level, MAX_LANES, split_exp};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;

/// Grid steps for each of the orders `±m`.
const OVERSAMPLING: usize = 2;
/// Grid steps under the kernel. At that oversampling each gives a digit, so the error is rounding.
const KERNEL_WIDTH: usize = 16;
/// The kernel is `exp(β(√(1 − x²) − 1))`, with the paper's `β` for that oversampling.
const KERNEL_BETA: f64 = 2.3 * KERNEL_WIDTH as f64;
/// The grid is periodic, and repeats this many steps before its start so that no kernel wraps round.
const GRID_MARGIN: usize = KERNEL_WIDTH / 2 - 1;
/// Nodes to a grid step in the kernel's transform. The midpoint rule is then exact to rounding,
/// since both the kernel and its transform die out.
const NODES_PER_STEP: usize = 4;
/// Vectors of rings that are convolved at once, to hide the latency of an FMA. Three divide the
/// rings evenly at every width of vector.
const VECTORS_AT_ONCE: usize = 3;

/// The values on all the rings at one angle of the grid: the real parts, then the imaginary.
pub(super) type Spoke = [f64; 2 * MAX_NODES];

pub(super) struct Nufft {
    fft: Arc<dyn Fft<f64>>,
    /// Each mode's `[plus, minus]`, over the kernel's transform.
    coefficients: Vec<[Complex64; 2]>,
    /// What turns a sphere's series into one of cosines.
    cosine_weights: Option<Vec<f64>>,
}

impl Nufft {
    pub(super) fn new(angular: &AngularFactors) -> Self {
        let steps = grid_steps(angular.modes());
        let offset = |node: usize| (node as f64 + 0.5) / NODES_PER_STEP as f64;
        let half_kernel: Vec<f64> =
            (0..NODES_PER_STEP * KERNEL_WIDTH / 2).map(|node| kernel(offset(node))).collect();
        let coefficients = (0..angular.modes()).map(|order| {
            let phase_per_step = TAU * order as f64 / steps as f64;
            let term = |(node, value): (usize, &f64)| value * (phase_per_step * offset(node)).cos();
            let half_sum: f64 = half_kernel.iter().enumerate().rev().map(term).sum();
            let transform = 2.0 * half_sum / NODES_PER_STEP as f64;
            angular.coefficients(order).map(|coefficient| coefficient / transform)
        });
        let fft = FftPlanner::new().plan_fft_inverse(steps);
        let cosine_weights = angular.legendre().map(|_| cosine_weights(angular.modes()));
        Self { fft, coefficients: coefficients.collect(), cosine_weights }
    }

    /// The memory that [`Self::fill_grid`] takes, with the grid.
    pub(super) fn bytes(&self) -> usize {
        self.fft.len() * (size_of::<Spoke>() + (MAX_LANES + 1) * size_of::<Complex64>())
    }

    /// Fills `grid` from `rings`, each of which holds `stride` real parts and then the imaginary.
    pub(super) fn fill_grid(&self, rings: &[f64], stride: usize, grid: &mut Vec<Spoke>) {
        let cosines = self
            .cosine_weights
            .as_ref()
            .map(|weights| Level::best().run(ToCosines { weights, rows: rings, stride }));
        let rings = cosines.as_deref().unwrap_or(rings);
        let steps = self.fft.len();
        let mut circles = vec![Complex64::ZERO; MAX_LANES * steps];
        let mut scratch = vec![Complex64::ZERO; self.fft.get_inplace_scratch_len()];
        grid.resize(steps + KERNEL_WIDTH, [0.0; 2 * MAX_NODES]);
        // Eight rings at a time fill whole cache lines of the grid.
        for (group, rings) in rings.chunks_exact(MAX_LANES * 2 * stride).enumerate() {
            // 1. Put the orders ±m in their places.
            let rings = rings.chunks_exact(2 * stride);
            for (circle, ring) in circles.chunks_exact_mut(steps).zip(rings) {
                circle.fill(Complex64::ZERO);
                for (order, [plus, minus]) in self.coefficients.iter().enumerate() {
                    let radial = Complex64::new(ring[order], ring[stride + order]);
                    circle[order] = radial * plus;
                    circle[if order == 0 { 0 } else { steps - order }] += radial * minus;
                }
            }
            // 2. Sum them at the grid's angles.
            self.fft.process_with_scratch(&mut circles, &mut scratch);
            // 3. Transpose, so that the rings at one angle lie together.
            for (step, spoke) in grid[GRID_MARGIN..][..steps].iter_mut().enumerate() {
                for lane in 0..MAX_LANES {
                    let value = circles[lane * steps + step];
                    let ring = group * MAX_LANES + lane;
                    spoke[ring] = value.re;
                    spoke[MAX_NODES + ring] = value.im;
                }
            }
        }
        // 4. Repeat each end of the period beyond the other.
        grid.copy_within(steps..steps + GRID_MARGIN, 0);
        grid.copy_within(GRID_MARGIN..KERNEL_WIDTH, steps + GRID_MARGIN);
    }

    /// The value at `angle`, combining the rings with `ring_weights`.
    #[inline(always)]
    pub(super) fn evaluate<V: Lanes>(
        &self,
        zero: V,
        grid: &[Spoke],
        angle: Angle,
        ring_weights: &[f64; MAX_NODES],
    ) -> Complex64 {
        // 1. The kernel at the spokes around the angle.
        let (step, fraction) = angle.in_steps(self.fft.len());
        let spokes = &grid[step..step + KERNEL_WIDTH];
        let lanes = zero.generate(|lane| lane as f64);
        let mut spoke_weights = [0.0; KERNEL_WIDTH];
        for first in (0..KERNEL_WIDTH).step_by(V::LEN) {
            let whole_steps = lanes + zero.splat(first as f64 - GRID_MARGIN as f64);
            kernel(whole_steps - zero.splat(fraction)).store(&mut spoke_weights[first..]);
        }
        let (mut re, mut im) = (zero, zero);
        for first in (0..MAX_NODES).step_by(VECTORS_AT_ONCE * V::LEN) {
            // 2. Convolve in the angle, on each of these rings.
            let mut on_rings = [[zero; 2]; VECTORS_AT_ONCE];
            for (spoke, &weight) in spokes.iter().zip(&spoke_weights) {
                let weight = zero.splat(weight);
                for (vector, [ring_re, ring_im]) in on_rings.iter_mut().enumerate() {
                    let ring = first + vector * V::LEN;
                    *ring_re = zero.load(&spoke[ring..]).mul_add(weight, *ring_re);
                    *ring_im = zero.load(&spoke[MAX_NODES + ring..]).mul_add(weight, *ring_im);
                }
            }
            // 3. Interpolate in the radius.
            for (vector, [ring_re, ring_im]) in on_rings.iter().enumerate() {
                let weight = zero.load(&ring_weights[first + vector * V::LEN..]);
                re = ring_re.mul_add(weight, re);
                im = ring_im.mul_add(weight, im);
            }
        }
        Complex64::new(re.sum(), im.sum())
    }
}

/// The least grid for these modes whose FFT is fast: 4, 5, 6 or 7 times a power of two.
fn grid_steps(modes: usize) -> usize {
    let least = (2 * OVERSAMPLING * modes).max(2 * KERNEL_WIDTH);
    let fast = |factor: usize| factor * least.div_ceil(factor).next_power_of_two();
    (4..=7).map(fast).min().unwrap_or(least)
}

/// The kernel at `offset` grid steps from its middle.
#[inline(always)]
fn kernel<V: Lanes>(offset: V) -> V {
    let (zero, one) = (offset.splat(0.0), offset.splat(1.0));
    let square = offset * offset * offset.splat(4.0 / (KERNEL_WIDTH * KERNEL_WIDTH) as f64);
    // √(1 − x²) − 1 = −x²/(1 + √(1 − x²)), which does not cancel.
    let root = (one - square).max(zero).sqrt();
    let (factor, exponent) = split_exp(square * offset.splat(-KERNEL_BETA) / (one + root), zero);
    factor * exponent.exp2()
}
