//! The sums over orders, and the efficiencies that they give (Bohren and Huffman, 4.4 to 4.6).

use num_complex::Complex64;

/// The rounding of the steps from Bessel values to an efficiency, which squares a quotient.
const FINAL_ULPS: f64 = 16.0;

/// What a homogeneous sphere does to light. Efficiencies are cross-sections over `πR²`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mie {
    /// `Q_sca`.
    pub scattering: f64,
    /// `Q_ext`, the sum of scattering and absorption.
    pub extinction: f64,
    /// `Q_abs`, with digits of its own; exactly zero without loss.
    pub absorption: f64,
    /// `Q_back = 4|S_1(180°)|²/x²`.
    pub backscattering: f64,
    /// `g`, the mean cosine of the scattering angle.
    pub asymmetry: f64,
    /// The relative error of the scattering and the extinction. It also bounds that of the
    /// backscattering over the larger of itself and the scattering, and the absolute error of `g`.
    pub error_estimate: f64,
}

impl Mie {
    /// A sphere with the host's index.
    pub(super) const NOTHING: Self = Self {
        scattering: 0.0,
        extinction: 0.0,
        absorption: 0.0,
        backscattering: 0.0,
        asymmetry: 0.0,
        error_estimate: 0.0,
    };
}

/// Sums over the orders `l` and both families, with `a` and `b` in a unit of their size.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// `Σ (2l + 1)|a|²`.
    pub(super) scattered: f64,
    /// `Σ (2l + 1)(Re a − |a|²)`, in no unit.
    pub(super) absorbed: f64,
    /// `Σ (2l + 1)(−1)^l (a − b)`.
    pub(super) backward: Complex64,
    /// `g` times half of `scattered`.
    pub(super) forward: f64,
    pub(super) scattered_error: f64,
    pub(super) absorbed_error: f64,
    /// The terms of that sum alternate, so their errors add in squares.
    pub(super) backward_error_squared: f64,
}

impl Sums {
    /// The efficiencies at the size `x`, if `a` and `b` were in this `unit`.
    pub(super) fn efficiencies(&self, x: f64, unit: f64) -> Mie {
        let per_square = (unit / x) * (unit / x);
        let scattering = 2.0 * self.scattered * per_square;
        // Adding zero turns a −0 into +0.
        let absorption = 2.0 * self.absorbed / (x * x) + 0.0;
        let extinction = scattering + absorption;
        let backward = self.backward.norm_sqr();

        let of_scattering = self.scattered_error / self.scattered;
        let of_absorption = 2.0 * self.absorbed_error / (x * x);
        let of_extinction = (of_scattering * scattering + of_absorption) / extinction.abs();
        let of_backward = self.backward_error_squared / backward.max(2.0 * self.scattered);
        Mie {
            scattering,
            extinction,
            absorption,
            backscattering: backward * per_square,
            asymmetry: 2.0 * self.forward / self.scattered,
            error_estimate: FINAL_ULPS * f64::EPSILON
                + of_scattering.max(of_extinction).max(2.0 * of_backward.sqrt()),
        }
    }
}
