//! Expands any smooth incident field by FFTs on circles.
//!
//! One circle is not enough, since `J_m(kR)` has zeros. Three fix every coefficient, and their
//! disagreement shows a field that does not solve the free equation.

use super::{Batch, Expansion, invalid};
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_core::{Equation, Error};
use radscat_special::{Native, Scaled, bessel};
use rustfft::FftPlanner;

const MOST_SAMPLES: usize = 1 << 23;
/// A field that is not yet resolved by this many samples, and 16 to a wavelength, is not smooth.
const ENOUGH_SAMPLES: usize = 1 << 17;

pub(super) fn expand(
    field: &Batch,
    equation: &Equation,
    tolerance: f64,
) -> Result<Expansion, Error> {
    let (k, rim) = (equation.wavenumber(), equation.radius());
    let z = k.norm() * rim;
    // A quarter wave inside the rim, the same for grazing waves, and well inside.
    let radii = [0.0, (1.57 / z).min(0.2), (1.5 * z.cbrt() / z).min(0.35), 0.618]
        .map(|depth| rim * (1.0 - depth));
    let noise = f64::EPSILON * (4.0 + z.sqrt());
    let mut samples = (3 * equation.mode_count()).next_power_of_two().max(64);
    let (size, modes) = loop {
        let spectrum = circle(field, rim, samples)?;
        let size = spectrum.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let floor = size * noise.max(tolerance / 100.0);
        let is_seen = |&order: &usize| {
            spectrum[order].norm().max(spectrum[(samples - order) % samples].norm()) > floor
        };
        let modes = (0..=samples / 2).rev().find(is_seen).map_or(1, |order| order + 1);
        if 8 * modes <= 3 * samples {
            break (size, modes + 2);
        }
        if samples >= ENOUGH_SAMPLES.max(16 * z as usize).min(MOST_SAMPLES) {
            return invalid(
                "it is not smooth around the rim of the medium; for a source on the disc use a point source",
            );
        }
        samples *= 2;
    };
    let circles =
        radii.iter().map(|&r| circle(field, r, samples)).collect::<Result<Vec<_>, _>>()?;
    let (mut coefficients, mut misfit) = (Vec::with_capacity(modes), 0.0);
    for order in 0..modes {
        let waves = radii
            .iter()
            .map(|r| Ok(bessel(&Native, order as i64, k * r)?.j))
            .collect::<Result<Vec<_>, Error>>()?;
        let exponent = waves.iter().map(|j| j.exponent()).max().unwrap_or(0);
        let waves: Vec<_> = waves
            .iter()
            .map(|j| Scaled::new(j.mantissa(), j.exponent() - exponent).to_complex())
            .collect();
        let mut fit = |at: usize| {
            let pairs = || circles.iter().map(|circle| circle[at]).zip(&waves);
            let best = pairs().map(|(u, j)| u * j.conj()).sum::<Complex64>()
                / waves.iter().map(Complex64::norm_sqr).sum::<f64>();
            misfit += pairs().map(|(u, j)| (u - best * j).norm_sqr()).sum::<f64>();
            Scaled::new(best, -exponent)
        };
        coefficients.push([
            fit(order),
            if order == 0 { Complex64::ZERO.into() } else { fit(samples - order) },
        ]);
    }
    let unexplained = circles.iter().flat_map(|circle| &circle[modes..=samples - modes]);
    let misfit = (misfit + unexplained.map(Complex64::norm_sqr).sum::<f64>()).sqrt();
    if misfit > size * tolerance.max(1e-9).max(100.0 * f64::EPSILON * z) {
        let share = (misfit / size).min(1.0);
        return invalid(format!(
            "it does not solve Δu + k²u = 0 on the disc r ≤ {rim}: it is off by {share:.0e} of its size. \
             Check its wavenumber, and that it has no source on the disc"
        ));
    }
    Ok(Expansion::from_coefficients(&coefficients, if size > 0.0 { misfit / size } else { 0.0 }))
}

/// The Fourier coefficients of the field on a circle.
fn circle(field: &Batch, radius: f64, samples: usize) -> Result<Vec<Complex64>, Error> {
    let turns =
        (0..samples).map(|i| Angle::degrees(360.0 * i as f64 / samples as f64).turn(1) * radius);
    let points: Vec<_> = turns.map(|point| [point.re, point.im]).collect();
    let mut values = vec![Complex64::ZERO; samples];
    field(&points, &mut values).map_err(Error::Callback)?;
    if let Some(at) =
        values.iter().position(|value| !(value.is_finite() && value.l1_norm() < 1e150))
    {
        return invalid(format!(
            "it is {} at {:?}; it must be finite, and under 1e150, on the disc",
            values[at], points[at]
        ));
    }
    FftPlanner::new().plan_fft_forward(samples).process(&mut values);
    Ok(values.into_iter().map(|value| value / samples as f64).collect())
}
