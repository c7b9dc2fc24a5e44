//! A scalar far field: `u_s ≈ F(θ) e^{ikr}/√r` for a cylinder, and `f(θ) e^{ikr}/r` for a sphere.

use super::illumination::{Illumination, ScalarField};
use crate::angle::Angle;
use crate::incident::{Expansion, RegularWave, invalid};
use crate::multipoles::error_estimate;
use crate::scatterer::{Coefficients, UnitField};
use crate::source::{PointSource, free_weight};
use crate::synthesis::{AngularFactors, RadialFunctions, Spectrum, sum_at_angles};
use num_complex::Complex64;
use radscat_core::{Error, Family};
use radscat_special::Scaled;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4};

/// The amplitude of `H_ν(kr)` for each mode.
struct OutgoingWaves {
    amplitudes: Vec<Complex64>,
    /// The root mean square of their sum over all angles.
    magnitude: f64,
    /// The error of that sum.
    error: f64,
}

impl ScalarField {
    pub(super) fn pattern(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        let angles = &self.in_plane(angles);
        match &self.illumination {
            // A plane wave has no large coefficients, so the T-matrix is accurate enough for it.
            Illumination::Regular(RegularWave::Plane(_), expansion) => {
                self.sum(self.outgoing_by_t_matrix(expansion), &expansion.angular, angles)
            }
            Illumination::Regular(_, expansion) => {
                let radial = expansion.radial_functions(self.body.equation(0));
                let outgoing = self.solve_outgoing(&radial, &expansion.angular)?;
                self.sum(outgoing, &expansion.angular, angles)
            }
            Illumination::Point(at, _) => {
                let source = PointSource::new(&*self.body, *at)?;
                let (radial, angular) = source.radiating_modes()?;
                let outgoing = self.solve_outgoing(&radial, &angular)?;
                let mut pattern = self.sum(outgoing, &angular, angles)?;
                // The series of a source inside the medium holds its total field.
                if source.is_inside() {
                    self.subtract_free_source(*at, angles, &mut pattern.values);
                }
                Ok(pattern)
            }
        }
    }

    /// The derivatives of the pattern, for each column of derivatives of T.
    pub(super) fn pattern_derivatives(
        &self,
        columns: &[Coefficients],
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let angles = &self.in_plane(angles);
        let amplitudes = |weights: &[Scaled]| -> Vec<Vec<Complex64>> {
            let of_mode = |(derivative, weight): (&Complex64, &Scaled)| {
                Scaled::new(derivative * weight.mantissa(), weight.exponent()).to_complex()
            };
            let of_column =
                |column: &Coefficients| column.t_matrix.iter().zip(weights).map(of_mode).collect();
            columns.iter().map(of_column).collect()
        };
        match &self.illumination {
            Illumination::Regular(_, expansion) => {
                self.patterns(amplitudes(&expansion.weights), &expansion.angular, angles)
            }
            Illumination::Point(at, _) => {
                let source = PointSource::new(&*self.body, *at)?;
                if source.is_inside() {
                    return invalid("the far field's derivatives need a source outside the medium");
                }
                let (radial, angular) = source.radiating_modes()?;
                self.patterns(amplitudes(&radial.weights), &angular, angles)
            }
        }
    }

    /// A sphere's angles count from the direction of travel, but its axis points at a source.
    fn in_plane(&self, angles: &[Angle]) -> Vec<Angle> {
        let is_reversed = self.body.is_sphere() && self.source().is_some();
        angles.iter().map(|&angle| if is_reversed { angle.opposite() } else { angle }).collect()
    }

    fn outgoing_by_t_matrix(&self, expansion: &Expansion) -> OutgoingWaves {
        let multipoles = &self.body.multipoles;
        let terms = multipoles.t.iter().zip(&expansion.weights);
        let amplitudes: Vec<_> = terms.map(|(t, weight)| t * weight.to_complex()).collect();
        let magnitude = expansion.angular.root_mean_square(&amplitudes);
        OutgoingWaves { amplitudes, magnitude, error: magnitude * error_estimate(&[multipoles]) }
    }

    fn solve_outgoing(
        &self,
        radial: &RadialFunctions,
        angular: &AngularFactors,
    ) -> Result<OutgoingWaves, Error> {
        let stage = self.body.options().stage("modes", angular.modes());
        let mut amplitudes = vec![Complex64::ZERO; angular.modes()];
        let mut error_squared = 0.0;
        for block in radial.sample_blocks(&[], Some(&stage))? {
            for ((order, amplitude), error) in block.orders.zip(block.outgoing).zip(block.errors) {
                amplitudes[order] = amplitude.to_complex();
                error_squared +=
                    error * error * amplitudes[order].norm_sqr() * angular.worst_square(order);
            }
        }
        let magnitude = angular.root_mean_square(&amplitudes);
        Ok(OutgoingWaves { amplitudes, magnitude, error: error_squared.sqrt() })
    }

    fn sum(
        &self,
        outgoing: OutgoingWaves,
        angular: &AngularFactors,
        angles: &[Angle],
    ) -> Result<UnitField, Error> {
        let scale = self.far_field_of_lowest().norm();
        Ok(UnitField {
            values: self.patterns(vec![outgoing.amplitudes], angular, angles)?.concat(),
            error: outgoing.error * scale,
            magnitude: outgoing.magnitude * scale,
            relative_error: self.incident_error(),
        })
    }

    /// For each column of amplitudes, the far field of `Σ amplitude·H_ν(kr)·angular(θ)`.
    fn patterns(
        &self,
        mut columns: Vec<Vec<Complex64>>,
        angular: &AngularFactors,
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        // Far away each order is −i times the one before (DLMF 10.17.5).
        let of_mode = [0, 1, 2, 3].map(|m| self.far_field_of_lowest() * (-Complex64::I).powu(m));
        for column in &mut columns {
            column
                .iter_mut()
                .zip(of_mode.iter().cycle())
                .for_each(|(term, factor)| *term *= factor);
        }
        sum_at_angles(&columns, angular, angles, self.body.options())
    }

    fn subtract_free_source(&self, [x, y]: [f64; 2], angles: &[Angle], values: &mut [Complex64]) {
        let k = self.body.multipoles.wavenumber();
        let at_origin = self.far_field_of_lowest() * free_weight(self.body.multipoles.family(), k);
        for (value, angle) in values.iter_mut().zip(angles) {
            let direction = angle.direction();
            let along = x * direction.re + y * direction.im;
            *value -= at_origin * (-Complex64::I * k * along).exp();
        }
    }

    fn far_field_of_lowest(&self) -> Complex64 {
        far_field_of_lowest(self.body.multipoles.family(), self.body.multipoles.wavenumber())
    }
}

/// `√(2/πk) exp(−iπ(2ν + 1)/4)`: the far field of the lowest outgoing wave (DLMF 10.17.5).
pub(crate) fn far_field_of_lowest(family: Family, k: Complex64) -> Complex64 {
    let phase = if family == Family::Cylinder { Complex64::cis(-FRAC_PI_4) } else { -Complex64::I };
    // Adding zero turns a −0 into +0, so that a negative k lies above the root's cut.
    FRAC_2_PI.sqrt() / (k + Complex64::ZERO).sqrt() * phase
}
