//! E and H at points in space, and the far field.

use super::angular::{plane_wave_weight, to_legendre};
use super::body::VectorSphere;
use super::components::{COMPONENTS, Components};
use crate::angle::Angle;
use crate::incident::{PlaneWave, plane_wave_magnitude};
use crate::meridian::{Frame, Plane, Vector, dot};
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::points::{SpacePoints, ULPS_PER_RADIAN, radius};
use crate::scatterer::{Coefficients, Illuminated, Part, UnitField};
use crate::synthesis::{
    AngularFactors, FrameWeight, Output, RadialScales, Series, Spectrum, Values, sum_at_angles,
};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Resolved};
use std::ops::Range;
use std::sync::Arc;

/// The points that one thread turns into Cartesian components at a time.
const POINTS_PER_TASK: usize = 1 << 13;

pub(super) struct VectorField {
    pub(super) sphere: Arc<VectorSphere>,
    pub(super) wave: PlaneWave,
}

impl Illuminated for VectorField {
    fn components(&self) -> [usize; 2] {
        [COMPONENTS, 2]
    }

    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error> {
        // 1. The six sums in the meridian.
        let mut values = vec![Complex64::ZERO; COMPONENTS * points.count];
        let mut output = Output::new(Values::Interleaved(&mut values), points.count);
        let medium = self.medium();
        let wavenumber = self.max_wavenumber();
        let series = Series {
            spectrum: self,
            radial: &|_| Ok(Box::new(Components::new(&self.sphere))),
            angular: &AngularFactors::spherical(Components::new(&self.sphere).orders()),
            scales: RadialScales { medium: Some(medium), wavenumber, source: None },
            magnitude: plane_wave_magnitude(&self.equation(0)),
            residual: None,
        };
        let farthest = Plane::Meridian(self.wave.frame).with_points(points, None, |points| {
            let farthest = points.checked_radii(wavenumber)?.greatest;
            for zone in points.zones_outside(medium.core_radius()) {
                series.add_to(&mut output, points, zone)?;
            }
            Ok(farthest)
        })?;
        let error = output.error();

        // 2. Their dependence on the azimuth, and the incident wave.
        let tasks = values.as_chunks_mut::<COMPONENTS>().0.chunks_mut(POINTS_PER_TASK).enumerate();
        in_parallel(tasks, |(task, values)| {
            for (index, sums) in (task * POINTS_PER_TASK..).zip(values) {
                *sums = self.cartesian(sums, (points.position)(index), part);
            }
            Ok(())
        })?;
        let relative_error = ULPS_PER_RADIAN * f64::EPSILON * wavenumber * farthest;
        Ok(UnitField { values, error, magnitude: series.magnitude, relative_error })
    }

    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        let series = amplitude_series(&self.sphere.coefficients());
        let angular = AngularFactors::spherical(series[0].len());
        let magnitude =
            angular.root_mean_square(&series[0]).max(angular.root_mean_square(&series[1]));
        let patterns = sum_at_angles(&series, &angular, angles, self.options())?;
        let error = magnitude * self.sphere.error_estimate();
        Ok(UnitField { values: interleaved(&patterns), error, magnitude, relative_error: 0.0 })
    }

    fn far_field_derivatives(
        &self,
        columns: &[Coefficients],
        angles: &[Angle],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let series: Vec<_> = columns.iter().flat_map(amplitude_series).collect();
        let angular = AngularFactors::spherical(series.first().map_or(0, Vec::len));
        let patterns = sum_at_angles(&series, &angular, angles, self.options())?;
        Ok(patterns.chunks(2).map(interleaved).collect())
    }
}

impl VectorField {
    /// `[Ex, Ey, Ez, Hx, Hy, Hz]` at `point`, from the `sums` of `components.rs` there.
    fn cartesian(
        &self,
        sums: &[Complex64; COMPONENTS],
        point: Vector,
        part: Part,
    ) -> [Complex64; COMPONENTS] {
        let PlaneWave { frame, jones } = self.wave;

        // 1. The angles. On the axis and at the centre any azimuth gives the same field.
        let [u, v] = frame.transverse(point);
        let along = dot(point, frame.axis);
        let across = radius([u, v]);
        let r = radius([along, across]);
        let [cos_phi, sin_phi] = if across > 0.0 { [u / across, v / across] } else { [1.0, 0.0] };
        let [cos_theta, sin_theta] = if r > 0.0 { [along / r, across / r] } else { [1.0, 0.0] };

        // 2. What stands for cos φ and sin φ, for this polarization.
        let cosine = jones[0] * cos_phi + jones[1] * sin_phi;
        let sine = jones[0] * sin_phi - jones[1] * cos_phi;

        // 3. The sums hold the total field inside the sphere, and the scattered field outside.
        let is_outside = r > self.medium().radius();
        let incident = || (Complex64::I * self.sphere.electric.wavenumber() * along).exp();
        let incident = match (part, is_outside) {
            (Part::Total, true) => incident(),
            (Part::Scattered, false) => -incident(),
            _ => Complex64::ZERO,
        };

        // 4. From the spherical components to the frame's, and then to x, y and z.
        let vector = |sums: &[Complex64],
                      [of_meridian, of_azimuth]: [Complex64; 2],
                      jones: [Complex64; 2]| {
            let radial = sums[0] * sin_theta * of_meridian;
            let polar = sums[1] * of_meridian;
            let azimuthal = sums[2] * of_azimuth;
            let outwards = radial * sin_theta + polar * cos_theta;
            let first = outwards * cos_phi - azimuthal * sin_phi + jones[0] * incident;
            let second = outwards * sin_phi + azimuthal * cos_phi + jones[1] * incident;
            in_space(&frame, [first, second, radial * cos_theta - polar * sin_theta])
        };
        let [ex, ey, ez] = vector(&sums[..3], [cosine, -sine], jones);
        let [hx, hy, hz] = vector(&sums[3..], [sine, cosine], [-jones[1], jones[0]]);
        [ex, ey, ez, hx, hy, hz]
    }
}

impl Spectrum for VectorField {
    fn medium(&self) -> &Resolved {
        &self.sphere.electric.resolved
    }
    fn options(&self) -> &Options {
        &self.sphere.electric.options
    }
    fn frequency_count(&self) -> usize {
        1
    }
    fn frame_count(&self) -> usize {
        COMPONENTS
    }
    fn components(&self) -> usize {
        COMPONENTS
    }
    fn max_wavenumber(&self) -> f64 {
        self.sphere.electric.wavenumber().norm()
    }
    fn equation(&self, _: usize) -> Equation<'_> {
        self.sphere.electric.field_equation()
    }
    fn frame_weights(&self, _: usize, frames: Range<usize>) -> Vec<FrameWeight> {
        vec![FrameWeight::product(Complex64::ONE); frames.len()]
    }
}

fn in_space(frame: &Frame, [first, second, axial]: [Complex64; 3]) -> [Complex64; 3] {
    [0, 1, 2]
        .map(|i| first * frame.across[0][i] + second * frame.across[1][i] + axial * frame.axis[i])
}

/// The Legendre series of `S1 = Σ (a π + b τ)` and `S2 = Σ (a τ + b π)`, with a plane wave's weights:
/// Bohren and Huffman's (4.74).
fn amplitude_series(Coefficients { a, b, .. }: &Coefficients) -> [Vec<Complex64>; 2] {
    [[a, b], [b, a]].map(|coefficients| {
        let mut series = vec![Complex64::ZERO; a.len() + 1];
        let terms = |n: usize| coefficients.map(|family| family[n - 1] * plane_wave_weight(n));
        to_legendre(a.len(), terms, |l, coefficient| series[l] = coefficient);
        series
    })
}

/// S1 and S2 at one angle after another.
fn interleaved(patterns: &[Vec<Complex64>]) -> Vec<Complex64> {
    patterns[0].iter().zip(&patterns[1]).flat_map(|(&s1, &s2)| [s1, s2]).collect()
}
