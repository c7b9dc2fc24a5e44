//! The quadratic forms in `(u, v)` that perturbations of the medium give, without their `iπ/2`.

use crate::Material;
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};

/// `(uu + m²·barrier) u² + vv·v² + uv·u v`.
#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    uu: Complex64,
    barrier: Complex64,
    vv: Complex64,
    uv: Complex64,
}

impl Form {
    /// For a change of eps at `r`, per unit width.
    pub(super) fn of_eps(k: Complex64, r: f64, material: &Material, is_hz: bool) -> Self {
        let uu = k * k * r / material.density;
        if is_hz {
            Self { uu: Complex64::ZERO, ..Self::of_density(k, r, material) }
        } else {
            Self { uu, ..Self::default() }
        }
    }

    /// For a change of the density at `r`, per unit width.
    pub(super) fn of_density(k: Complex64, r: f64, material: &Material) -> Self {
        let squared = (material.density * material.density).inv();
        Self {
            uu: -k * k * r * material.eps * squared,
            barrier: squared / r,
            vv: (1.0 / r).into(),
            uv: Complex64::ZERO,
        }
    }

    /// Lommel's `(z² eps − m²)u²/ρ + ρv²`. In a constant layer its derivative is `2 eps` times the
    /// form of eps, and its jump over `r` is the form of a moving interface.
    pub(super) fn lommel(k: Complex64, r: f64, material: &Material) -> Self {
        let lightness = material.density.inv();
        Self {
            uu: (k * r).powi(2) * material.eps * lightness,
            barrier: -lightness,
            vv: material.density,
            uv: Complex64::ZERO,
        }
    }

    /// In a constant layer the derivative of this is the form of the density.
    pub(super) fn flux(material: &Material) -> Self {
        Self { uv: material.density.inv(), ..Self::default() }
    }

    pub(super) fn times(self, factor: Complex64) -> Self {
        Self {
            uu: self.uu * factor,
            barrier: self.barrier * factor,
            vv: self.vv * factor,
            uv: self.uv * factor,
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            uu: self.uu + other.uu,
            barrier: self.barrier + other.barrier,
            vv: self.vv + other.vv,
            uv: self.uv + other.uv,
        }
    }

    pub(super) fn needs_slopes(&self) -> bool {
        self.vv != Complex64::ZERO || self.uv != Complex64::ZERO
    }

    /// Its value for the vector of modes from the place `at` of a block.
    #[inline(always)]
    pub(super) fn apply<V: Lanes>(
        &self,
        samples: &Samples,
        row: usize,
        at: usize,
        order: V,
    ) -> ComplexLanes<V> {
        let [re, im] = samples.values(row);
        let u = ComplexLanes { re: order.load(&re[at..]), im: order.load(&im[at..]) };
        let uu = ComplexLanes::constant(order, self.barrier)
            .scale_plus(order * order, Number::constant(order, self.uu));
        if !self.needs_slopes() {
            return uu * u * u;
        }
        let [re, im] = samples.slopes(row);
        let v = ComplexLanes { re: order.load(&re[at..]), im: order.load(&im[at..]) };
        let of_u = uu.times_plus(u, v * Number::constant(order, self.uv));
        of_u.times_plus(u, v * v * Number::constant(order, self.vv))
    }
}
