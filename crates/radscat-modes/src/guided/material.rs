//! How a guide's own materials change with the wavenumber. Derivatives are in `τ = ln k`.

use super::fibre::Fibre;
use num_complex::Complex64;
use radscat_core::coupled::Substance;
use radscat_core::{CallbackError, Error, Medium, Place};
use std::sync::Arc;

/// The medium at a vacuum wavenumber.
pub(super) type MediumAt = Arc<dyn Fn(f64) -> Result<Medium, CallbackError> + Send + Sync>;

/// The step in `τ` of a five-point difference. Its fourth power is the error of a smooth index, and
/// rounding over its square is that of a second derivative: both are about 1e-10.
const STEP: f64 = 2e-3;

/// The same guide at nearby wavenumbers.
pub(super) struct Materials {
    medium_at: MediumAt,
    /// At −2, −1, 0, 1 and 2 steps.
    nearby: Vec<Fibre>,
}

impl Materials {
    /// `None` if the medium does not depend on the wavenumber.
    pub(super) fn new(fibre: &Fibre, medium_at: &MediumAt) -> Result<Option<Self>, Error> {
        let mut materials = Self { medium_at: medium_at.clone(), nearby: Vec::new() };
        let next = materials.fibre_at(fibre, STEP)?;
        if next.host_index == fibre.host_index && next.guide.samples().eq(fibre.guide.samples()) {
            return Ok(None);
        }
        let at = |steps: f64| materials.fibre_at(fibre, steps * STEP);
        materials.nearby = vec![at(-2.0)?, at(-1.0)?, fibre.clone(), next, at(2.0)?];
        Ok(Some(materials))
    }

    /// `fibre` with `τ` greater by `shift`.
    pub(super) fn fibre_at(&self, fibre: &Fibre, shift: f64) -> Result<Fibre, Error> {
        let k = fibre.k * shift.exp();
        let medium = (self.medium_at)(k).map_err(Error::Callback)?;
        let other = Fibre::new(&medium, k, fibre.is_scalar, &fibre.options)?;
        if other.interfaces != fibre.interfaces {
            let message = "a radius depends on the wavelength, so a mode has no group index; give \
                           the radii as numbers";
            return Err(Error::invalid(Place::Medium, message));
        }
        Ok(other)
    }

    /// The derivatives of the host's index, first and second.
    pub(super) fn host_slopes(&self) -> [Complex64; 2] {
        slopes(std::array::from_fn(|at| self.nearby[at].host_index))
    }

    /// The derivatives of the substance at `r`, with `τ` greater by a small `shift`.
    pub(super) fn slope(&self, r: f64, shift: f64) -> Substance {
        let substances: [_; 5] = std::array::from_fn(|at| self.nearby[at].guide.at(r));
        let slope = |part: fn(Substance) -> Complex64| {
            let [first, second] = slopes(substances.map(part));
            first + shift * second
        };
        let contrast = slope(|substance| substance.contrast);
        let eps = slope(|substance| substance.eps);
        Substance { n_squared: contrast, contrast, eps, mu: slope(|substance| substance.mu) }
    }
}

/// The first two derivatives in the middle of five values, to fourth order in the step.
fn slopes(values: [Complex64; 5]) -> [Complex64; 2] {
    let [far_below, below, _, above, far_above] = values.map(|value| value - values[2]);
    [
        (8.0 * (above - below) - (far_above - far_below)) / (12.0 * STEP),
        (16.0 * (above + below) - (far_above + far_below)) / (12.0 * STEP * STEP),
    ]
}
