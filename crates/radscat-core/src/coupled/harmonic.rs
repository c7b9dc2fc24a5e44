//! Which wave is solved for.

use super::guide::Substance;
use num_complex::Complex64;

/// Which fields a wave has, and so how many regular solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// A scalar wave, in `e` and `q`.
    Scalar,
    /// Order 0 without Ez.
    TransverseElectric,
    /// Order 0 without Hz.
    TransverseMagnetic,
    /// Both polarizations.
    Hybrid,
}

impl System {
    /// The number of solutions that are regular at the centre.
    pub fn columns(self) -> usize {
        if self == Self::Hybrid { 2 } else { 1 }
    }
}

/// The dependence `exp(i(mθ + kbz))` of a wave on the angle and along the axis.
#[derive(Clone, Copy, Debug)]
pub struct Harmonic {
    /// `m`.
    pub order: u32,
    /// The axial wavenumber over the host's wavenumber.
    pub b: Complex64,
    /// `1 − b²`, with all its digits near grazing incidence and near cut-off.
    pub host_kappa_squared: Complex64,
}

impl Harmonic {
    /// `κ² = n² − b²` in a substance, in the form that cancels less.
    pub fn kappa_squared(&self, substance: &Substance) -> Complex64 {
        let b_squared = self.b * self.b;
        let of_excess = substance.contrast.l1_norm() + self.host_kappa_squared.l1_norm();
        if of_excess <= substance.n_squared.l1_norm() + b_squared.l1_norm() {
            substance.contrast + self.host_kappa_squared
        } else {
            substance.n_squared - b_squared
        }
    }

    pub(super) fn is_real(&self) -> bool {
        self.b.im == 0.0 && self.host_kappa_squared.im == 0.0
    }
}
