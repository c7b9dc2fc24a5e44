//! The far field: `u_s ≈ F(θ) e^{ikr}/√r`.

use crate::angle::Angle;
use crate::field::{Field, Illumination, UnitField};
use crate::incident::{Expansion, RegularWave};
use crate::monitor::in_parallel;
use crate::samples::Samples;
use crate::source::{PointSource, QUARTER_I};
use crate::synthesis::{AngularFactors, RadialFunctions, Spectrum, SplitComplex, sum_modes};
use num_complex::Complex64;
use radscat_core::{Error, Place};
use radscat_simd::{Kernel, Lanes, Level};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4};

/// The terms, over modes and angles, that one thread sums at a time: a few milliseconds.
const TERMS_PER_TASK: usize = 1 << 20;

/// The amplitude of `H_m(kr)` for each order.
struct OutgoingWaves {
    amplitudes: Vec<Complex64>,
    /// The root mean square of their sum over all angles.
    magnitude: f64,
    /// The same for their error.
    error: f64,
}

impl Field {
    /// The far-field pattern `F` of the scattered field, at angles in degrees.
    pub fn far_field(&self, angles: &[f64]) -> Result<Samples<Complex64>, Error> {
        let angles = checked_angles(angles)?;
        let pattern = match &self.illumination {
            // A plane wave has no large coefficients, so the T-matrix is accurate enough for it.
            Illumination::Regular(RegularWave::Plane(_), expansion) => {
                self.pattern(self.outgoing_by_t_matrix(expansion), &expansion.angular, &angles)?
            }
            Illumination::Regular(_, expansion) => {
                let radial = expansion.radial_functions(self.solution.equation(0));
                let outgoing = self.solve_outgoing(&radial, &expansion.angular)?;
                self.pattern(outgoing, &expansion.angular, &angles)?
            }
            Illumination::Point(at) => {
                let source = PointSource::new(&self.solution, *at)?;
                let (radial, angular) = source.radiating_modes()?;
                let outgoing = self.solve_outgoing(&radial, &angular)?;
                let mut pattern = self.pattern(outgoing, &angular, &angles)?;
                // The series of a source inside the medium holds its total field.
                if source.is_inside() {
                    self.subtract_free_source(*at, &angles, &mut pattern.values);
                }
                pattern
            }
        };
        self.finish(pattern)
    }

    fn outgoing_by_t_matrix(&self, expansion: &Expansion) -> OutgoingWaves {
        let terms = self.solution.t_matrix().iter().zip(&expansion.weights);
        let amplitudes: Vec<_> = terms.map(|(t, weight)| t * weight.to_complex()).collect();
        let magnitude = amplitudes.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        OutgoingWaves { amplitudes, magnitude, error: magnitude * self.solution.error_estimate() }
    }

    fn solve_outgoing(
        &self,
        radial: &RadialFunctions,
        angular: &AngularFactors,
    ) -> Result<OutgoingWaves, Error> {
        let stage = self.solution.options().stage("modes", angular.modes());
        let mut amplitudes = vec![Complex64::ZERO; angular.modes()];
        let mut mean_square = 0.0;
        let mut error_squared = 0.0;
        for block in radial.sample(&[], Some(&stage))? {
            for ((order, amplitude), error) in block.orders.zip(block.outgoing).zip(block.errors) {
                amplitudes[order] = amplitude.to_complex();
                let of_mode = amplitudes[order].norm_sqr() * angular.mean_square(order);
                mean_square += of_mode;
                error_squared += error * error * of_mode;
            }
        }
        Ok(OutgoingWaves { amplitudes, magnitude: mean_square.sqrt(), error: error_squared.sqrt() })
    }

    fn pattern(
        &self,
        outgoing: OutgoingWaves,
        angular: &AngularFactors,
        angles: &[Angle],
    ) -> Result<UnitField, Error> {
        let scale = self.far_field_of_h0().norm();
        Ok(UnitField {
            values: self.patterns(&[outgoing.amplitudes], angular, angles)?.concat(),
            error: outgoing.error * scale,
            magnitude: outgoing.magnitude * scale,
        })
    }

    /// For each column of amplitudes, the far field of `Σ amplitude_m·H_m(kr)·angular_m(θ)`.
    pub(crate) fn patterns(
        &self,
        columns: &[Vec<Complex64>],
        angular: &AngularFactors,
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        // 1. Far away H_m is (−i)^m H_0 (DLMF 10.17.5).
        let modes = columns.first().map_or(0, Vec::len).min(angular.modes());
        let of_order = [0, 1, 2, 3].map(|m| self.far_field_of_h0() * (-Complex64::I).powu(m));
        let far_terms = |amplitudes: &Vec<Complex64>| {
            SplitComplex::new((0..modes).map(|order| amplitudes[order] * of_order[order % 4]))
        };
        let columns: Vec<_> = columns.iter().map(far_terms).collect();

        // 2. Sum them at each angle.
        let stage = self.solution.options().stage("angles", angles.len());
        let angles_per_task = 1 + TERMS_PER_TASK / (modes + 1);
        let tasks = in_parallel(angles.chunks(angles_per_task), |angles| {
            let sums = Level::best().run(SumAtAngles { angular, columns: &columns, modes, angles });
            stage.advance(angles.len()).map(|()| sums)
        })?;
        let pattern =
            |column: usize| tasks.iter().flat_map(|sums| &sums[column]).copied().collect();
        Ok((0..columns.len()).map(pattern).collect())
    }

    fn subtract_free_source(&self, [x, y]: [f64; 2], angles: &[Angle], values: &mut [Complex64]) {
        for (value, angle) in values.iter_mut().zip(angles) {
            let direction = angle.direction();
            let along = x * direction.re + y * direction.im;
            let phasor = (-Complex64::I * self.solution.k() * along).exp();
            *value -= self.far_field_of_h0() * QUARTER_I * phasor;
        }
    }

    /// `√(2/πk) e^{−iπ/4}` (DLMF 10.17.5).
    fn far_field_of_h0(&self) -> Complex64 {
        // Adding zero turns a −0 into +0, so that a negative k lies above the root's cut.
        let root = (self.solution.k() + Complex64::ZERO).sqrt();
        FRAC_2_PI.sqrt() / root * Complex64::cis(-FRAC_PI_4)
    }
}

pub(crate) fn checked_angles(degrees: &[f64]) -> Result<Vec<Angle>, Error> {
    if let Some(at) = degrees.iter().position(|angle| !angle.is_finite()) {
        let message = format!("angle {} is not a finite number", at + 1);
        return Err(Error::invalid(Place::Angles, message));
    }
    Ok(degrees.iter().map(|&angle| Angle::degrees(angle)).collect())
}

/// The sum over the modes of each column, at each angle.
struct SumAtAngles<'a> {
    angular: &'a AngularFactors,
    columns: &'a [SplitComplex],
    modes: usize,
    angles: &'a [Angle],
}

impl Kernel for SumAtAngles<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut patterns = vec![Vec::new(); self.columns.len()];
        let mut factors = Vec::new();
        for &angle in self.angles {
            self.angular.at(zero, angle, 0..self.modes, &mut factors);
            for (pattern, terms) in patterns.iter_mut().zip(self.columns) {
                pattern.push(sum_modes(zero, &factors, terms.parts()));
            }
        }
        patterns
    }
}
