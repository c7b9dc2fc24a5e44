//! Cross-sections, as sums over modes.

use num_complex::Complex64;
use radscat_core::Family;
use std::f64::consts::PI;

/// What a body presents to a unit plane wave: widths for a cylinder, and areas for a sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossSections {
    /// For a cylinder, `(4/k) Σ |T_m|²`.
    pub scattering: f64,
    /// For a cylinder, `−(4/k) Σ Re T_m`.
    pub extinction: f64,
    /// Their difference, with digits of its own; exactly zero for a lossless medium.
    pub absorption: f64,
    /// Of a sphere: 4π times the differential cross-section at 180°.
    pub backscattering: Option<f64>,
}

impl CrossSections {
    pub(crate) fn new(scattering: f64, absorption: f64) -> Self {
        Self { scattering, extinction: scattering + absorption, absorption, backscattering: None }
    }

    pub(crate) fn with_backscattering(self, backscattering: f64) -> Self {
        Self { backscattering: Some(backscattering), ..self }
    }

    /// These, and `factor` times the `others`.
    pub(crate) fn plus(self, factor: f64, others: Self) -> Self {
        let backscattering = self.backscattering.zip(others.backscattering);
        Self {
            scattering: self.scattering + factor * others.scattering,
            extinction: self.extinction + factor * others.extinction,
            absorption: self.absorption + factor * others.absorption,
            backscattering: backscattering.map(|(own, other)| own + factor * other),
        }
    }

    /// Each over the same `unit`.
    pub(crate) fn over(self, unit: f64) -> Self {
        Self {
            scattering: self.scattering / unit,
            extinction: self.extinction / unit,
            absorption: self.absorption / unit,
            backscattering: self.backscattering.map(|area| area / unit),
        }
    }
}

/// The sum of each mode's `share`, such as `|T|²`, times its cross-section at the host's real `k`.
pub(crate) fn sum_over_modes(
    family: Family,
    k: f64,
    shares: impl DoubleEndedIterator<Item = f64> + ExactSizeIterator,
) -> f64 {
    // The number of waves of each order: ±m, or 2l + 1.
    let degeneracy = |mode: usize| match family {
        Family::Cylinder => {
            if mode == 0 {
                1.0
            } else {
                2.0
            }
        }
        _ => 2.0 * family.order(mode),
    };
    let of_one_wave = match family {
        Family::Cylinder => 4.0 / k.abs(),
        Family::ScalarSphere => 4.0 * PI / (k * k),
        Family::VectorSphere => 2.0 * PI / (k * k),
    };
    // The high orders are the small terms, so they come first.
    of_one_wave
        * shares.enumerate().rev().map(|(mode, share)| degeneracy(mode) * share).sum::<f64>()
}

/// The derivatives of the scattering and the extinction, for the derivatives `changes` of `t`.
pub(crate) fn derivatives(
    family: Family,
    k: f64,
    t: &[Complex64],
    changes: &[Complex64],
) -> [f64; 2] {
    let of_scattering = t.iter().zip(changes).map(|(t, change)| 2.0 * (t.conj() * change).re);
    let of_extinction = changes.iter().map(|change| extinction_sign(family, k) * change.re);
    [sum_over_modes(family, k, of_scattering), sum_over_modes(family, k, of_extinction)]
}

/// A mode's share of the extinction is this times `Re T`. For a cylinder, H of a negative argument
/// is minus the conjugate of an outgoing wave (DLMF 10.11.5).
pub(crate) fn extinction_sign(family: Family, k: f64) -> f64 {
    if family == Family::Cylinder && k < 0.0 { 1.0 } else { -1.0 }
}

/// `Σ (2l + 1)(−1)^l T_l` over a sphere's modes: its pattern at 180°, up to a constant.
pub(crate) fn backward_sum(family: Family, t: &[Complex64]) -> Complex64 {
    let term = |(mode, t): (usize, &Complex64)| {
        let parity = if mode % 2 == 0 { 1.0 } else { -1.0 };
        t * (2.0 * family.order(mode) * parity)
    };
    t.iter().enumerate().rev().map(term).sum()
}

/// `Re(a b̄)`.
pub(crate) fn overlap(a: Complex64, b: Complex64) -> f64 {
    a.re * b.re + a.im * b.im
}
