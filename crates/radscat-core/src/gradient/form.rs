//! The quadratic forms in `(u, v)` that perturbations of the medium give, without their `iπ/2`.
//!
//! `ρ` is the density, `v = r u'/ρ` and `z = kr`.

use crate::samples::Samples;
use crate::{Material, Polarization};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::ops::{Add, Mul};

/// `(uu + m²·centrifugal) u² + vv·v² + uv·u v`.
#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    uu: Complex64,
    centrifugal: Complex64,
    vv: Complex64,
    uv: Complex64,
}

impl Form {
    /// For a change of eps at `r`, per unit width: `k² r u²/ρ`.
    pub(super) fn of_eps(
        k: Complex64,
        r: f64,
        material: &Material,
        polarization: Polarization,
    ) -> Self {
        if polarization == Polarization::Hz {
            // The density is eps and changes with it, so eps/ρ stays 1.
            Self { uu: Complex64::ZERO, ..Self::of_density(k, r, material) }
        } else {
            Self { uu: k * k * r / material.density, ..Self::default() }
        }
    }

    /// For a change of the density at `r`, per unit width: `((m² − z² eps) u²/ρ² + v²)/r`.
    pub(super) fn of_density(k: Complex64, r: f64, material: &Material) -> Self {
        let inverse_square = (material.density * material.density).inv();
        Self {
            uu: -k * k * r * material.eps * inverse_square,
            centrifugal: inverse_square / r,
            vv: (1.0 / r).into(),
            uv: Complex64::ZERO,
        }
    }

    /// Lommel's `(z² eps − m²)u²/ρ + ρv²` (DLMF 10.22.5). In a constant layer its derivative is
    /// `2 eps` times the form of eps, and its jump over `r` is the form of a moving interface.
    pub(super) fn lommel(k: Complex64, r: f64, material: &Material) -> Self {
        let inverse_density = material.density.inv();
        Self {
            uu: (k * r).powi(2) * material.eps * inverse_density,
            centrifugal: -inverse_density,
            vv: material.density,
            uv: Complex64::ZERO,
        }
    }

    /// `u v/ρ`. In a constant layer its derivative is the form of the density.
    pub(super) fn flux(material: &Material) -> Self {
        Self { uv: material.density.inv(), ..Self::default() }
    }

    pub(super) fn needs_slopes(&self) -> bool {
        self.vv != Complex64::ZERO || self.uv != Complex64::ZERO
    }

    /// Its value at a row of `samples`, for the vector of modes from the place `first` in the block.
    #[inline(always)]
    pub(super) fn apply<V: Lanes>(
        &self,
        samples: &Samples,
        row: usize,
        first: usize,
        order: V,
    ) -> ComplexLanes<V> {
        let u = load(order, samples.values(row), first);
        let centrifugal = ComplexLanes::constant(order, self.centrifugal);
        let uu = centrifugal.scale_plus(order * order, Number::constant(order, self.uu));
        if !self.needs_slopes() {
            return uu * u * u;
        }
        let v = load(order, samples.slopes(row), first);
        let factor_of_u = uu.times_plus(u, v * Number::constant(order, self.uv));
        factor_of_u.times_plus(u, v * v * Number::constant(order, self.vv))
    }
}

/// The vector from the place `first`. `like` only gives the type of the lanes.
#[inline(always)]
fn load<V: Lanes>(like: V, [re, im]: [&[f64]; 2], first: usize) -> ComplexLanes<V> {
    ComplexLanes { re: like.load(&re[first..]), im: like.load(&im[first..]) }
}

impl Add for Form {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            uu: self.uu + other.uu,
            centrifugal: self.centrifugal + other.centrifugal,
            vv: self.vv + other.vv,
            uv: self.uv + other.uv,
        }
    }
}

impl Mul<Complex64> for Form {
    type Output = Self;

    fn mul(self, factor: Complex64) -> Self {
        Self {
            uu: self.uu * factor,
            centrifugal: self.centrifugal * factor,
            vv: self.vv * factor,
            uv: self.uv * factor,
        }
    }
}
