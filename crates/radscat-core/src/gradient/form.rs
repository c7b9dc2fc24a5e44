//! The quadratic forms in `(w, y)` that perturbations of the medium give, without their `iπ/2`.
//!
//! `ρ` is the density, `y = r w'/ρ` and `z = kr`.

use crate::medium::Material;
use crate::resolve::Local;
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::ops::{Add, Mul};

/// `(ww + (ν² − s²)·centrifugal) w² + yy·y² + wy·w y`.
#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    ww: Complex64,
    centrifugal: Complex64,
    yy: Complex64,
    wy: Complex64,
}

impl Form {
    /// For a change of the squared index at `r`, per unit width: `k² r w²/ρ`.
    pub(super) fn of_eps(k: Complex64, r: f64, material: &Material) -> Self {
        Self { ww: k * k * r / material.density, ..Self::default() }
    }

    /// For a change of the density at `r`, per unit width: `((ν² − s² − z² eps) w²/ρ² + y²)/r`.
    pub(super) fn of_density(k: Complex64, r: f64, material: &Material) -> Self {
        let inverse_square = (material.density * material.density).inv();
        Self {
            ww: -k * k * r * material.eps * inverse_square,
            centrifugal: inverse_square / r,
            yy: (1.0 / r).into(),
            wy: Complex64::ZERO,
        }
    }

    /// Lommel's `((z² eps − ν²) w² + (r w')²)/ρ` (DLMF 10.22.5). In a constant layer its derivative is
    /// `2 eps` times the form of eps, and its jump over `r` is the form of a moving interface.
    pub(super) fn lommel(k: Complex64, r: f64, material: &Material, shift: f64) -> Self {
        let inverse_density = material.density.inv();
        Self {
            ww: (k * r).powi(2) * material.eps * inverse_density,
            centrifugal: -inverse_density,
            yy: material.density,
            wy: (2.0 * shift).into(),
        }
    }

    /// That form less the vacuum's, with all its digits in a weak medium.
    pub(super) fn lommel_excess(k: Complex64, r: f64, local: &Local) -> Self {
        Self {
            ww: (k * r).powi(2) * local.compressibility_excess(),
            centrifugal: local.density_excess / local.density,
            yy: local.density_excess,
            wy: Complex64::ZERO,
        }
    }

    /// `w y/ρ`. In a constant layer its derivative is the form of the density.
    pub(super) fn flux(material: &Material) -> Self {
        Self { wy: material.density.inv(), ..Self::default() }
    }

    /// The factors of `w²`, of `(ν² − s²) w²` and of `y²`. A form per unit width has no other.
    pub(super) fn in_volume(&self) -> [Complex64; 3] {
        [self.ww, self.centrifugal, self.yy]
    }

    pub(super) fn from_volume([ww, centrifugal, yy]: [Complex64; 3]) -> Self {
        Self { ww, centrifugal, yy, wy: Complex64::ZERO }
    }

    pub(super) fn needs_slopes(&self) -> bool {
        self.yy != Complex64::ZERO || self.wy != Complex64::ZERO
    }

    /// Its value at a row of `samples`, for the vector of modes from the place `first` in the block.
    /// `barrier` is their `ν² − s²`.
    #[inline(always)]
    pub(super) fn apply<V: Lanes>(
        &self,
        samples: &Samples,
        row: usize,
        first: usize,
        barrier: V,
    ) -> ComplexLanes<V> {
        let w = load(barrier, samples.values(row), first);
        let centrifugal = ComplexLanes::constant(barrier, self.centrifugal);
        let ww = centrifugal.scale_plus(barrier, Number::constant(barrier, self.ww));
        if !self.needs_slopes() {
            return ww * w * w;
        }
        let y = load(barrier, samples.slopes(row), first);
        let factor_of_w = ww.times_plus(w, y * Number::constant(barrier, self.wy));
        factor_of_w.times_plus(w, y * y * Number::constant(barrier, self.yy))
    }
}

/// The vector from the place `first`. `like` only gives the type of the lanes.
#[inline(always)]
pub(super) fn load<V: Lanes>(like: V, [re, im]: [&[f64]; 2], first: usize) -> ComplexLanes<V> {
    ComplexLanes { re: like.load(&re[first..]), im: like.load(&im[first..]) }
}

impl Add for Form {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            ww: self.ww + other.ww,
            centrifugal: self.centrifugal + other.centrifugal,
            yy: self.yy + other.yy,
            wy: self.wy + other.wy,
        }
    }
}

impl Mul<Complex64> for Form {
    type Output = Self;

    fn mul(self, factor: Complex64) -> Self {
        Self {
            ww: self.ww * factor,
            centrifugal: self.centrifugal * factor,
            yy: self.yy * factor,
            wy: self.wy * factor,
        }
    }
}
