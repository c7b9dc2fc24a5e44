//! How the modes depend on the angle, and their sum term by term.

use crate::angle::Angle;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES, Number};
use std::ops::Range;

/// The angular factor of each order `m ≥ 0`: `plus·e^{imθ} + minus·e^{−imθ}`.
pub(crate) struct AngularFactors {
    plus: SplitComplex,
    minus: SplitComplex,
    modes: usize,
}

/// Complex numbers with their parts apart, and padded with zeros so that vectors can load them.
pub(crate) struct SplitComplex {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl SplitComplex {
    pub(crate) fn new(numbers: impl Iterator<Item = Complex64>) -> Self {
        let padded = numbers.chain([Complex64::ZERO; MAX_LANES]);
        let (re, im) = padded.map(|number| (number.re, number.im)).unzip();
        Self { re, im }
    }

    #[inline]
    pub(crate) fn parts(&self) -> [&[f64]; 2] {
        [&self.re, &self.im]
    }

    fn get(&self, index: usize) -> Complex64 {
        Complex64::new(self.re[index], self.im[index])
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, zero: V, first: usize) -> ComplexLanes<V> {
        ComplexLanes { re: zero.load(&self.re[first..]), im: zero.load(&self.im[first..]) }
    }
}

impl AngularFactors {
    /// From `[plus, minus]` for each order.
    pub(crate) fn new(coefficients: impl Iterator<Item = [Complex64; 2]>) -> Self {
        let coefficients: Vec<_> = coefficients.collect();
        Self {
            plus: SplitComplex::new(coefficients.iter().map(|&[plus, _]| plus)),
            minus: SplitComplex::new(coefficients.iter().map(|&[_, minus]| minus)),
            modes: coefficients.len(),
        }
    }

    /// `cos m(θ − axis)`, counted for both `m` and `−m`.
    pub(crate) fn symmetric(axis: Angle, modes: usize) -> Self {
        Self::new((0..modes).map(|order| {
            let phasor = axis.phasor(order);
            [phasor.conj(), if order > 0 { phasor } else { Complex64::ZERO }]
        }))
    }

    pub(crate) fn modes(&self) -> usize {
        self.modes
    }

    /// `[plus, minus]` of one order.
    pub(crate) fn coefficients(&self, order: usize) -> [Complex64; 2] {
        [self.plus.get(order), self.minus.get(order)]
    }

    /// The mean square of a mode's factor over all angles.
    pub(crate) fn mean_square(&self, order: usize) -> f64 {
        self.coefficients(order).iter().map(Complex64::norm_sqr).sum()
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
        let lanes = zero.generate(|lane| lane as f64);
        factors.clear();
        for first in orders.step_by(V::LEN) {
            // (plus + minus) cos mθ + i (plus − minus) sin mθ.
            let plus = self.plus.load(zero, first);
            let minus = self.minus.load(zero, first);
            let difference = plus - minus;
            let of_sine = ComplexLanes { re: -difference.im, im: difference.re };
            let phasor = angle.phasors(lanes + zero.splat(first as f64));
            factors.push((plus + minus).scale_plus(phasor.re, of_sine.scale(phasor.im)));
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
    let radial = re.chunks_exact(V::LEN).zip(im.chunks_exact(V::LEN));
    let mut sum = ComplexLanes::real(zero);
    for (factor, (re, im)) in factors.iter().zip(radial) {
        sum = sum + *factor * ComplexLanes { re: zero.load(re), im: zero.load(im) };
    }
    Complex64::new(sum.re.sum(), sum.im.sum())
}
