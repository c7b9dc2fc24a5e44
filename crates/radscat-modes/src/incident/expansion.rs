//! A regular wave as a series of modes.

use crate::synthesis::{AngularFactors, Excitation, RadialFunctions};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, Place};
use radscat_special::Scaled;
use std::f64::consts::LN_2;

/// `Σ weight_m·J_m(kr)·angular_m(θ)`.
pub(crate) struct Expansion {
    pub(crate) weights: Vec<Scaled>,
    pub(crate) angular: AngularFactors,
    /// The error of the series, relative to the field on the disc.
    pub(crate) error: f64,
}

/// Refuses an incident field.
pub(crate) fn invalid<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::invalid(Place::Incident, message))
}

impl Expansion {
    /// From the coefficients of `J_m(kr) e^{imθ}` and of `J_m(kr) e^{−imθ}`, for each `m ≥ 0`.
    ///
    /// They may be past the range of doubles, so the larger one's power of two becomes the weight.
    pub(super) fn from_coefficients(coefficients: &[[Scaled; 2]], error: f64) -> Self {
        let mut weights = Vec::with_capacity(coefficients.len());
        let mut factors = Vec::with_capacity(coefficients.len());
        for pair in coefficients {
            let nonzero = pair.iter().filter(|c| c.mantissa() != Complex64::ZERO);
            let weight = nonzero.map(|c| c.exponent()).max();
            let exponent = weight.unwrap_or(0);
            let mantissa = if weight.is_some() { Complex64::ONE } else { Complex64::ZERO };
            weights.push(Scaled::new(mantissa, exponent));
            factors.push(pair.map(|c| over_power_of_two(c, exponent)));
        }
        Self { weights, angular: AngularFactors::new(factors.into_iter()), error }
    }

    /// The radial functions of this field falling on `equation`'s medium.
    pub(crate) fn radial_functions<'a>(&self, equation: Equation<'a>) -> RadialFunctions<'a> {
        let weights = self.weights.clone();
        RadialFunctions { equation, excitation: Excitation::Incident, weights }
    }

    /// The logarithm of each mode's magnitude at the rim, without the algebraic factor of `J_m`.
    pub(super) fn log_magnitudes(&self, equation: &Equation) -> impl Iterator<Item = f64> {
        self.weights.iter().enumerate().map(move |(order, weight)| {
            let mean_square = weight.mantissa().norm_sqr() * self.angular.mean_square(order);
            let of_coefficient = 0.5 * mean_square.ln() + weight.exponent() as f64 * LN_2;
            of_coefficient + equation.log_size_at_rim(order)
        })
    }

    /// The root mean square of the field around the rim, roughly.
    pub(crate) fn magnitude(&self, equation: &Equation) -> f64 {
        // A sphere's only regular wave is a plane wave.
        if equation.family() != Family::Cylinder {
            return plane_wave_magnitude(equation);
        }
        let sum_of_squares: f64 = self.log_magnitudes(equation).map(|log| (2.0 * log).exp()).sum();
        // Σ J_m² = 1 (DLMF 10.23.3), shared among the 1 + 2kR orders that oscillate.
        let oscillating = 1.0 + 2.0 * equation.wavenumber().norm() * equation.radius();
        (sum_of_squares / oscillating).sqrt()
    }
}

/// The largest modulus of a unit plane wave on the body.
pub(crate) fn plane_wave_magnitude(equation: &Equation) -> f64 {
    (equation.wavenumber().im.abs() * equation.radius()).exp()
}

/// `number / 2^exponent`.
pub(super) fn over_power_of_two(number: Scaled, exponent: i64) -> Complex64 {
    Scaled::new(number.mantissa(), number.exponent() - exponent).to_complex()
}
