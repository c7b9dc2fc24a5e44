//! How the coefficients of the equation follow a change of one of a layer's profiles.

use super::form::Form;
use crate::medium::{Layer, Material, Medium, Polarization, Quantity};
use num_complex::Complex64;

/// The derivatives of the squared index and of the density, both relative to the host.
#[derive(Clone, Copy)]
pub(super) struct Response {
    eps: Complex64,
    density: Complex64,
}

impl Response {
    /// To the absolute permittivity of `layer`, where it is `material`.
    pub(super) fn to_permittivity(medium: &Medium, layer: &Layer, material: &Material) -> Self {
        let (eps, density) = match medium.polarization {
            Polarization::Hz => (material.eps / material.density, Complex64::ONE),
            Polarization::Ez if layer.mu.is_some() => (material.density, Complex64::ZERO),
            Polarization::Ez => (Complex64::ONE, Complex64::ZERO),
        };
        Self { eps, density }.times(medium.host.eps.inv())
    }

    /// To the layer's own q, n or eps, where that has this `value`.
    pub(super) fn to_value(
        medium: &Medium,
        layer: &Layer,
        material: &Material,
        value: Complex64,
    ) -> Self {
        Self::to_permittivity(medium, layer, material).times(match layer.quantity {
            Quantity::Contrast => medium.host.eps,
            Quantity::Index => 2.0 * value,
            Quantity::Permittivity => Complex64::ONE,
        })
    }

    /// To the layer's mu if it has one, and otherwise to its density.
    pub(super) fn to_second_profile(medium: &Medium, layer: &Layer, material: &Material) -> Self {
        let (eps, density) = match (medium.polarization, layer.mu.is_some()) {
            (Polarization::Ez, true) => (material.eps / material.density, Complex64::ONE),
            (Polarization::Hz, true) => (material.density, Complex64::ZERO),
            (Polarization::Ez, false) => (Complex64::ZERO, medium.host.density.inv()),
            (Polarization::Hz, false) => (Complex64::ZERO, Complex64::ZERO),
        };
        Self { eps, density }
    }

    fn times(self, factor: Complex64) -> Self {
        Self { eps: self.eps * factor, density: self.density * factor }
    }

    /// Its form at `r`, per unit width.
    pub(super) fn form(self, k: Complex64, r: f64, material: &Material) -> Form {
        let of_eps = Form::of_eps(k, r, material) * self.eps;
        if self.density == Complex64::ZERO {
            return of_eps;
        }
        of_eps + Form::of_density(k, r, material) * self.density
    }

    /// The antiderivative of that form in a constant layer.
    pub(super) fn antiderivative(
        self,
        k: Complex64,
        r: f64,
        material: &Material,
        shift: f64,
    ) -> Form {
        let of_eps = Form::lommel(k, r, material, shift) * (0.5 * self.eps / material.eps);
        of_eps + Form::flux(material) * self.density
    }
}
