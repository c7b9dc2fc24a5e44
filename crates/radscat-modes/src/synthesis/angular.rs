//! Sums over the modes at given angles: term by term for a few, and by a non-uniform FFT for many.

use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES, Number, split_exp};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

/// Grid steps under the interpolation kernel. With twofold oversampling the error is near rounding.
const TAPS: usize = 16;
/// The kernel is `exp(SHARPNESS·(√(1 − x²) − 1))` (Barnett, Magland and af Klinteberg, 2019).
const SHARPNESS: f64 = 2.3 * TAPS as f64;
/// The rings of one cell, real parts first.
pub(super) type Column = [f64; 2 * MAX_NODES];

/// How each mode depends on the angle: `plus·e^{imθ} + minus·e^{−imθ}`.
pub(crate) struct Angular {
    /// The real and imaginary parts of `plus`, then of `minus`, padded to whole vectors.
    parts: [Vec<f64>; 4],
    modes: usize,
}

impl Angular {
    pub(crate) fn new(factors: impl Iterator<Item = [Complex64; 2]>) -> Self {
        let mut parts: [Vec<f64>; 4] = Default::default();
        for [plus, minus] in factors {
            parts
                .iter_mut()
                .zip([plus.re, plus.im, minus.re, minus.im])
                .for_each(|(part, x)| part.push(x));
        }
        let modes = parts[0].len();
        parts.iter_mut().for_each(|part| part.resize(modes + MAX_LANES, 0.0));
        Self { parts, modes }
    }

    /// `cos m(θ − axis)`, counted for both `m` and `−m`.
    pub(crate) fn symmetric(axis: Angle, modes: usize) -> Self {
        Self::new((0..modes).map(|m| [axis.turn(m).conj(), axis.turn(m) * f64::from(m > 0)]))
    }

    pub(crate) fn modes(&self) -> usize {
        self.modes
    }

    pub(crate) fn factors(&self, order: usize) -> [Complex64; 2] {
        [0, 2].map(|i| Complex64::new(self.parts[i][order], self.parts[i + 1][order]))
    }

    /// The mean square of a mode's factor over all angles.
    pub(crate) fn power(&self, order: usize) -> f64 {
        self.factors(order).iter().map(Complex64::norm_sqr).sum()
    }

    /// The factors at `angle` of the modes with these `orders`, a vector at a time.
    #[inline(always)]
    pub(crate) fn at<V: Lanes>(
        &self,
        zero: V,
        angle: Angle,
        orders: Range<usize>,
        factors: &mut Vec<ComplexLanes<V>>,
    ) {
        let (lanes, [a, b, c, d]) = (zero.generate(|lane| lane as f64), &self.parts);
        factors.clear();
        for order in orders.step_by(V::LEN) {
            let plus = ComplexLanes { re: zero.load(&a[order..]), im: zero.load(&b[order..]) };
            let minus = ComplexLanes { re: zero.load(&c[order..]), im: zero.load(&d[order..]) };
            let (turn, odd) = (angle.turns(lanes + zero.splat(order as f64)), plus - minus);
            factors.push(
                (plus + minus)
                    .scale_plus(turn.re, ComplexLanes { re: -odd.im, im: odd.re }.scale(turn.im)),
            );
        }
    }
}

/// The sum of `factors` times radial values, which are padded with zeros.
#[inline(always)]
pub(crate) fn sum_modes<V: Lanes>(
    zero: V,
    factors: &[ComplexLanes<V>],
    [re, im]: [&[f64]; 2],
) -> Complex64 {
    let mut sum = ComplexLanes::real(zero);
    for (factor, (re, im)) in
        factors.iter().zip(re.chunks_exact(V::LEN).zip(im.chunks_exact(V::LEN)))
    {
        sum = sum + *factor * ComplexLanes { re: zero.load(re), im: zero.load(im) };
    }
    Complex64::new(sum.re.sum(), sum.im.sum())
}

/// Turns the modes on a cell's rings into an oversampled grid of angles, to interpolate from.
pub(super) struct Spreader {
    fft: Arc<dyn Fft<f64>>,
    /// Each mode's factors, over the kernel's transform.
    factors: Vec<[Complex64; 2]>,
}

impl Spreader {
    pub(super) fn new(angular: &Angular) -> Self {
        let least = (4 * angular.modes).max(2 * TAPS);
        let sizes = [4, 5, 6, 7].map(|odd: usize| odd * least.div_ceil(odd).next_power_of_two());
        let steps = sizes.into_iter().min().unwrap_or(least);
        // The trapezoid rule is exact to rounding, since the kernel and its transform die out.
        let samples: Vec<f64> = (0..2 * TAPS).map(|i| kernel((i as f64 + 0.5) / 4.0)).collect();
        let factors = (0..angular.modes).map(|order| {
            let frequency = TAU * order as f64 / steps as f64;
            let term =
                |(i, sample): (usize, &f64)| sample * (frequency * (i as f64 + 0.5) / 4.0).cos();
            let transform = samples.iter().enumerate().rev().map(term).sum::<f64>() / 2.0;
            angular.factors(order).map(|factor| factor / transform)
        });
        Self { fft: FftPlanner::new().plan_fft_inverse(steps), factors: factors.collect() }
    }

    /// Fills `grid` from `rings`, each of which holds `stride` real parts and then the imaginary.
    pub(super) fn spread(&self, rings: &[f64], stride: usize, grid: &mut Vec<Column>) {
        let steps = self.fft.len();
        let mut lines = vec![Complex64::ZERO; MAX_LANES * steps];
        let mut scratch = vec![Complex64::ZERO; self.fft.get_inplace_scratch_len()];
        grid.resize(steps + TAPS, [0.0; 2 * MAX_NODES]);
        // Eight rings at a time fill whole cache lines of the grid.
        for (group, rings) in rings.chunks_exact(MAX_LANES * 2 * stride).enumerate() {
            for (line, ring) in lines.chunks_exact_mut(steps).zip(rings.chunks_exact(2 * stride)) {
                line.fill(Complex64::ZERO);
                for (order, [plus, minus]) in self.factors.iter().enumerate() {
                    let value = Complex64::new(ring[order], ring[stride + order]);
                    line[order] = value * plus;
                    line[if order == 0 { 0 } else { steps - order }] += value * minus;
                }
            }
            self.fft.process_with_scratch(&mut lines, &mut scratch);
            for (step, column) in grid[TAPS / 2 - 1..][..steps].iter_mut().enumerate() {
                for lane in 0..MAX_LANES {
                    let (value, ring) = (lines[lane * steps + step], group * MAX_LANES + lane);
                    (column[ring], column[MAX_NODES + ring]) = (value.re, value.im);
                }
            }
        }
        grid.copy_within(steps..steps + TAPS / 2 - 1, 0);
        grid.copy_within(TAPS / 2 - 1..TAPS, steps + TAPS / 2 - 1);
    }

    /// The value at `angle`, combining the rings with `weights`.
    #[inline(always)]
    pub(super) fn gather<V: Lanes>(
        &self,
        zero: V,
        grid: &[Column],
        angle: Angle,
        weights: &[f64; MAX_NODES],
    ) -> Complex64 {
        let (whole, fraction) = angle.in_steps(self.fft.len());
        let (mut taps, lanes) = ([0.0; TAPS], zero.generate(|lane| lane as f64));
        for at in (0..TAPS).step_by(V::LEN) {
            let offset =
                lanes + zero.splat(at as f64 + 1.0 - (TAPS / 2) as f64) - zero.splat(fraction);
            kernel(offset).store(&mut taps[at..]);
        }
        let (mut re, mut im) = (zero, zero);
        for first in (0..MAX_NODES).step_by(3 * V::LEN) {
            let mut sums = [[zero; 2]; 3];
            for (column, &tap) in grid[whole..whole + TAPS].iter().zip(&taps) {
                for (i, sums) in sums.iter_mut().enumerate() {
                    let at = first + i * V::LEN;
                    sums[0] = zero.load(&column[at..]).mul_add(zero.splat(tap), sums[0]);
                    sums[1] =
                        zero.load(&column[MAX_NODES + at..]).mul_add(zero.splat(tap), sums[1]);
                }
            }
            for (i, sums) in sums.iter().enumerate() {
                let weight = zero.load(&weights[first + i * V::LEN..]);
                (re, im) = (sums[0].mul_add(weight, re), sums[1].mul_add(weight, im));
            }
        }
        Complex64::new(re.sum(), im.sum())
    }
}

/// The kernel at `offset` grid steps from its middle.
#[inline(always)]
fn kernel<V: Lanes>(offset: V) -> V {
    let (zero, one) = (offset.splat(0.0), offset.splat(1.0));
    let square = offset * offset * offset.splat(4.0 / (TAPS * TAPS) as f64);
    let (factor, exponent) = split_exp(
        square * offset.splat(-SHARPNESS) / (one + (one - square).max(zero).sqrt()),
        zero,
    );
    factor * exponent.exp2()
}
