//! The far field: `u_s ≈ F(θ) e^{ikr}/√r`.

use crate::angle::Angle;
use crate::field::{Cause, Field, Samples};
use crate::incident::Smooth;
use crate::monitor::in_parallel;
use crate::source::{PointSource, QUARTER_I};
use crate::synthesis::{Angular, Frames, Spectrum, Wave, sum_modes};
use num_complex::Complex64;
use radscat_core::{Error, Place};
use radscat_simd::{Kernel, Lanes, Level, MAX_LANES};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4};

impl Field {
    /// The far-field pattern `F` of the scattered field, at angles in degrees.
    pub fn far_field(&self, angles: &[f64]) -> Result<Samples<Complex64>, Error> {
        let (solution, angles) = (&self.solution, directions(angles)?);
        let (values, [size, error]) = match &self.cause {
            // A plane wave has no large coefficients, so the T-matrix is accurate enough for it.
            Cause::Smooth(Smooth::Plane(_), expansion) => {
                let terms: Vec<_> = solution
                    .t_matrix()
                    .iter()
                    .zip(&expansion.weights)
                    .map(|(t, weight)| t * weight.to_complex())
                    .collect();
                let size = terms.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
                (
                    self.patterns(&[terms], &expansion.angular, &angles)?.concat(),
                    [size, size * solution.error_estimate()],
                )
            }
            Cause::Smooth(_, expansion) => {
                self.radiate(&expansion.wave(solution.equation(0)), &expansion.angular, &angles)?
            }
            Cause::Point(at) => {
                let source = PointSource::new(solution, *at)?;
                let (wave, angular) = source.distant()?;
                let (mut values, sizes) = self.radiate(&wave, &angular, &angles)?;
                if source.is_inside() {
                    self.remove_free_source(*at, &angles, &mut values);
                }
                (values, sizes)
            }
        };
        let frames =
            Frames { points: values.len(), values, error: error * self.far_factor().norm() };
        let mut samples = self.finish(frames, size * self.far_factor().norm())?;
        samples.error_estimate += self.incident_error() + 4.0 * f64::EPSILON;
        Ok(samples)
    }

    /// The series of a source inside the medium holds its total field.
    fn remove_free_source(&self, [x, y]: [f64; 2], angles: &[Angle], values: &mut [Complex64]) {
        for (value, direction) in values.iter_mut().zip(angles.iter().map(|angle| angle.turn(1))) {
            let phase = -Complex64::I * self.solution.k() * (x * direction.re + y * direction.im);
            *value -= self.far_factor() * QUARTER_I * phase.exp();
        }
    }

    /// The far field of `H_0` (DLMF 10.17.5).
    fn far_factor(&self) -> Complex64 {
        FRAC_2_PI.sqrt() / (self.solution.k() + Complex64::ZERO).sqrt() * Complex64::cis(-FRAC_PI_4)
    }

    /// The pattern of a wave's outgoing part, and the size and error of its amplitudes.
    fn radiate(
        &self,
        wave: &Wave,
        angular: &Angular,
        angles: &[Angle],
    ) -> Result<(Vec<Complex64>, [f64; 2]), Error> {
        let (mut terms, mut size, mut error) = (vec![Complex64::ZERO; angular.modes()], 0.0, 0.0);
        let stage = self.solution.options().stage("modes", terms.len());
        for block in wave.sample(&[], Some(&stage))? {
            for ((order, amplitude), doubt) in block.orders.zip(block.outgoing).zip(block.doubts) {
                terms[order] = amplitude.to_complex();
                let power = terms[order].norm_sqr() * angular.power(order);
                (size, error) = (size + power, error + doubt * doubt * power);
            }
        }
        Ok((self.patterns(&[terms], angular, angles)?.concat(), [size, error].map(f64::sqrt)))
    }

    /// For each column of terms, the far field of `Σ term·H_m(kr)·angular(θ)`.
    pub(crate) fn patterns(
        &self,
        columns: &[Vec<Complex64>],
        angular: &Angular,
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let count = columns.first().map_or(0, Vec::len).min(angular.modes());
        let turns = [0, 1, 2, 3].map(|m| self.far_factor() * (-Complex64::I).powu(m));
        let parts = |terms: &Vec<Complex64>| {
            let turned =
                terms[..count].iter().zip(turns.iter().cycle()).map(|(term, turn)| term * turn);
            turned.chain([Complex64::ZERO; MAX_LANES]).map(|term| (term.re, term.im)).unzip()
        };
        let columns: Vec<_> = columns.iter().map(parts).collect();
        let stage = self.solution.options().stage("angles", angles.len());
        let runs = in_parallel(angles.chunks(1 + (1 << 20) / (count + 1)), |angles| {
            let values = Level::best().run(Patterns { angular, columns: &columns, count, angles });
            stage.advance(angles.len()).map(|()| values)
        })?;
        Ok((0..columns.len())
            .map(|column| runs.iter().flat_map(|run| &run[column]).copied().collect())
            .collect())
    }
}

pub(crate) fn directions(degrees: &[f64]) -> Result<Vec<Angle>, Error> {
    match degrees.iter().position(|angle| !angle.is_finite()) {
        Some(at) => {
            Err(Error::invalid(Place::Angles, format!("angle {} is not a finite number", at + 1)))
        }
        None => Ok(degrees.iter().map(|&angle| Angle::degrees(angle)).collect()),
    }
}

struct Patterns<'a> {
    angular: &'a Angular,
    /// The real and the imaginary parts of each column's terms.
    columns: &'a [(Vec<f64>, Vec<f64>)],
    count: usize,
    angles: &'a [Angle],
}

impl Kernel for Patterns<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let (mut patterns, mut factors) = (vec![Vec::new(); self.columns.len()], Vec::new());
        for &angle in self.angles {
            self.angular.at(zero, angle, 0..self.count, &mut factors);
            for (pattern, (re, im)) in patterns.iter_mut().zip(self.columns) {
                pattern.push(sum_modes(zero, &factors, [re, im]));
            }
        }
        patterns
    }
}
