//! The sum over the modes at many angles, by a non-uniform FFT of type 2.
//!
//! Divide each mode by the kernel's transform, take an FFT onto an oversampled grid of angles, and
//! convolve with the kernel at each angle that is wanted.

use super::angular::AngularFactors;
use super::cosines::to_cosines;
use super::kernel;
use super::split::SplitComplex;
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::{Fft, MAX_NODES, inverse_fft};
use radscat_simd::{Lanes, MAX_LANES};
use std::borrow::Cow;
use std::f64::consts::TAU;

/// Vectors of rings that are convolved at once, to hide the latency of an FMA. Three divide the
/// rings evenly at every width of vector.
const VECTORS_AT_ONCE: usize = 3;

/// The values on all the rings at one angle of the grid: the real parts, then the imaginary.
/// It is aligned so that no vector straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Spoke([f64; 2 * MAX_NODES]);

pub(super) struct Nufft {
    fft: Fft,
    /// Each mode's `[plus, minus]`, over the kernel's transform.
    coefficients: Vec<[Complex64; 2]>,
    /// Whether the series is a sphere's, which must first become one of cosines.
    is_legendre: bool,
}

/// The angles of the grid around one that is wanted.
///
/// A grid repeats [`kernel::BEFORE`] steps before its start, and the rest of a kernel's width after
/// its end, so that no stencil wraps round.
pub(super) struct Stencil {
    first: usize,
    weights: [f64; kernel::WIDTH],
}

impl Nufft {
    pub(super) fn new(angular: &AngularFactors) -> Self {
        let steps = grid_steps(angular.modes());
        let coefficients = (0..angular.modes()).map(|order| {
            let transform = kernel::transform(TAU * order as f64 / steps as f64);
            angular.coefficients(order).map(|coefficient| coefficient / transform)
        });
        let fft = inverse_fft(steps);
        Self {
            fft,
            coefficients: coefficients.collect(),
            is_legendre: angular.legendre().is_some(),
        }
    }

    /// The memory of one grid of spokes.
    pub(super) fn grid_bytes(&self) -> usize {
        self.fft.len() * size_of::<Spoke>()
    }

    /// The memory that [`Self::fill_grid`] takes beside that.
    pub(super) fn work_bytes(&self) -> usize {
        self.fft.len() * (MAX_LANES + 1) * size_of::<Complex64>()
    }

    /// `rows`, each `stride` long, as the terms of a Fourier series.
    pub(super) fn fourier_terms<'r>(&self, rows: &'r [f64], stride: usize) -> Cow<'r, [f64]> {
        if self.is_legendre { to_cosines(rows, stride).into() } else { rows.into() }
    }

    /// The grid of one Fourier series, given as real parts and then as many imaginary ones.
    pub(super) fn circle(&self, terms: &[f64]) -> SplitComplex {
        let steps = self.fft.len();
        let mut circle = vec![Complex64::ZERO; steps];
        self.place(terms, &mut circle);
        self.fft.process(&mut circle);
        let from_before = circle.iter().cycle().skip(steps - kernel::BEFORE);
        SplitComplex::new(from_before.take(steps + kernel::WIDTH).copied())
    }

    /// Fills `grid` from `rings`, each of which holds `stride` real parts and then the imaginary.
    pub(super) fn fill_grid(&self, rings: &[f64], stride: usize, grid: &mut Vec<Spoke>) {
        let rings = self.fourier_terms(rings, stride);
        let steps = self.fft.len();
        let mut circles = vec![Complex64::ZERO; MAX_LANES * steps];
        let mut scratch = vec![Complex64::ZERO; self.fft.get_inplace_scratch_len()];
        grid.resize(steps + kernel::WIDTH, Spoke([0.0; 2 * MAX_NODES]));
        // Eight rings at a time fill whole cache lines of the grid.
        for (group, rings) in rings.chunks_exact(MAX_LANES * 2 * stride).enumerate() {
            // 1. Sum the modes at the grid's angles.
            let rings = rings.chunks_exact(2 * stride);
            for (circle, ring) in circles.chunks_exact_mut(steps).zip(rings) {
                self.place(ring, circle);
            }
            self.fft.process_with_scratch(&mut circles, &mut scratch);
            // 2. Transpose, so that the rings at one angle lie together.
            for (step, Spoke(spoke)) in grid[kernel::BEFORE..][..steps].iter_mut().enumerate() {
                for lane in 0..MAX_LANES {
                    let value = circles[lane * steps + step];
                    let ring = group * MAX_LANES + lane;
                    spoke[ring] = value.re;
                    spoke[MAX_NODES + ring] = value.im;
                }
            }
        }
        // 3. Repeat each end of the period beyond the other.
        grid.copy_within(steps..steps + kernel::BEFORE, 0);
        grid.copy_within(kernel::BEFORE..kernel::WIDTH, steps + kernel::BEFORE);
    }

    /// Puts the orders `±m` of one series in their places for the FFT.
    fn place(&self, terms: &[f64], circle: &mut [Complex64]) {
        let (re, im) = terms.split_at(terms.len() / 2);
        let steps = circle.len();
        circle.fill(Complex64::ZERO);
        for (order, [plus, minus]) in self.coefficients.iter().enumerate() {
            let term = Complex64::new(re[order], im[order]);
            circle[order] = term * plus;
            circle[if order == 0 { 0 } else { steps - order }] += term * minus;
        }
    }

    #[inline(always)]
    pub(super) fn stencil<V: Lanes>(&self, zero: V, angle: Angle) -> Stencil {
        let (first, fraction) = angle.in_steps(self.fft.len());
        Stencil { first, weights: kernel::weights(zero, fraction) }
    }
}

impl Stencil {
    /// The value from a [`Nufft::circle`].
    #[inline(always)]
    pub(super) fn on_circle<V: Lanes>(&self, zero: V, circle: &SplitComplex) -> Complex64 {
        let (mut re, mut im) = (zero, zero);
        for step in (0..kernel::WIDTH).step_by(V::LEN) {
            let weight = zero.load(&self.weights[step..]);
            let value = circle.load(zero, self.first + step);
            re = value.re.mul_add(weight, re);
            im = value.im.mul_add(weight, im);
        }
        Complex64::new(re.sum(), im.sum())
    }

    /// The value from a `grid` of spokes, combining the rings with `ring_weights`.
    #[inline(always)]
    pub(super) fn on_rings<V: Lanes>(
        &self,
        zero: V,
        grid: &[Spoke],
        ring_weights: &[f64; MAX_NODES],
    ) -> Complex64 {
        let spokes = &grid[self.first..self.first + kernel::WIDTH];
        let (mut re, mut im) = (zero, zero);
        for first in (0..MAX_NODES).step_by(VECTORS_AT_ONCE * V::LEN) {
            // 1. Convolve in the angle, on each of these rings.
            let mut on_rings = [[zero; 2]; VECTORS_AT_ONCE];
            for (Spoke(spoke), &weight) in spokes.iter().zip(&self.weights) {
                let weight = zero.splat(weight);
                for (vector, [ring_re, ring_im]) in on_rings.iter_mut().enumerate() {
                    let ring = first + vector * V::LEN;
                    *ring_re = zero.load(&spoke[ring..]).mul_add(weight, *ring_re);
                    *ring_im = zero.load(&spoke[MAX_NODES + ring..]).mul_add(weight, *ring_im);
                }
            }
            // 2. Interpolate in the radius.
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
    let per_mode = (TAU / kernel::MOST_PHASE) as usize;
    let least = (per_mode * modes).max(2 * kernel::WIDTH);
    let fast = |factor: usize| factor * least.div_ceil(factor).next_power_of_two();
    (4..=7).map(fast).min().unwrap_or(least)
}
