//! How the modes depend on the angle, and their sum term by term.

use super::legendre::Legendre;
use super::split::SplitComplex;
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_core::Family;
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::ops::Range;

/// The angular factor of each order `m ≥ 0`: `plus·e^{imθ} + minus·e^{−imθ}` for a cylinder, and
/// `(2m + 1) P_m(cos θ)` for a sphere.
pub(crate) struct AngularFactors {
    /// For a sphere they are those of `cos mθ`, in which its series can be written.
    plus: SplitComplex,
    minus: SplitComplex,
    legendre: Option<Legendre>,
    modes: usize,
}

impl AngularFactors {
    /// From `[plus, minus]` for each order.
    pub(crate) fn new(coefficients: impl Iterator<Item = [Complex64; 2]>) -> Self {
        let coefficients: Vec<_> = coefficients.collect();
        Self {
            plus: SplitComplex::new(coefficients.iter().map(|&[plus, _]| plus)),
            minus: SplitComplex::new(coefficients.iter().map(|&[_, minus]| minus)),
            legendre: None,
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

    /// A sphere's, about the axis `θ = 0`.
    pub(crate) fn spherical(modes: usize) -> Self {
        let cosines = (0..modes).map(|order| [Complex64::ONE, f64::from(order > 0).into()]);
        Self { legendre: Some(Legendre::new(modes)), ..Self::new(cosines) }
    }

    /// Those of a field that is symmetric about `axis`, which for a sphere is `θ = 0`.
    pub(crate) fn about(family: Family, axis: Angle, modes: usize) -> Self {
        match family {
            Family::Cylinder => Self::symmetric(axis, modes),
            _ => Self::spherical(modes),
        }
    }

    /// Those of the first `count` orders.
    pub(super) fn first(&self, count: usize) -> Self {
        let modes = count.min(self.modes);
        let legendre = self.legendre.as_ref().map(|_| Legendre::new(modes));
        Self { legendre, ..Self::new((0..modes).map(|order| self.coefficients(order))) }
    }

    pub(super) fn legendre(&self) -> Option<&Legendre> {
        self.legendre.as_ref()
    }

    pub(crate) fn modes(&self) -> usize {
        self.modes
    }

    /// `[plus, minus]` of one order.
    pub(crate) fn coefficients(&self, order: usize) -> [Complex64; 2] {
        [self.plus.get(order), self.minus.get(order)]
    }

    /// The mean square of a mode's factor over all directions.
    pub(crate) fn mean_square(&self, order: usize) -> f64 {
        match self.legendre {
            Some(_) => (2 * order + 1) as f64,
            None => self.coefficients(order).iter().map(Complex64::norm_sqr).sum(),
        }
    }

    /// The same in the direction where errors add up most: for a sphere, its axis.
    pub(crate) fn worst_square(&self, order: usize) -> f64 {
        let mean_square = self.mean_square(order);
        if self.legendre.is_some() { mean_square * mean_square } else { mean_square }
    }

    /// The root mean square over all directions of the series with these terms.
    pub(crate) fn root_mean_square(&self, terms: &[Complex64]) -> f64 {
        // In units of the largest, so that a tiny body's squares do not underflow.
        let unit = terms.iter().map(Complex64::l1_norm).fold(f64::MIN_POSITIVE, f64::max);
        let square =
            |(order, term): (usize, &Complex64)| (term / unit).norm_sqr() * self.mean_square(order);
        unit * terms.iter().enumerate().map(square).sum::<f64>().sqrt()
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
        if let Some(legendre) = &self.legendre {
            let mut values = legendre.factors(angle).skip(orders.start);
            for _ in orders.step_by(V::LEN) {
                factors.push(ComplexLanes::real(zero.generate(|_| values.next().unwrap_or(0.0))));
            }
            return;
        }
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
pub(super) fn sum_modes<V: Lanes>(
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
