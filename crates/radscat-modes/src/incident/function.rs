//! Expands an incident field that the user gives as a function, by FFTs on circles.
//!
//! One circle is not enough, since `J_m(kR)` has zeros. Four fix every coefficient, and their
//! disagreement shows a field that does not solve the free equation.

use super::expansion::{Expansion, invalid, over_power_of_two};
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::forward_fft;
use radscat_core::{CallbackError, Equation, Error};
use radscat_special::{Native, Scaled, bessel};

/// Fills in a field's values at some points.
pub(super) type FieldFunction =
    dyn Fn(&[[f64; 2]], &mut [Complex64]) -> Result<(), CallbackError> + Send + Sync;

const CIRCLES: usize = 4;
/// A quarter wave, in radians: where `J_m` vanishes on the rim, it peaks this far inside.
const QUARTER_WAVE: f64 = 1.57;
/// The same for grazing waves, `m ≈ kR`, is about this times `(kR)^⅓` (DLMF 10.19.8).
const GRAZING_QUARTER_WAVE: f64 = 1.5;
/// The inner circles' greatest depths, as shares of the radius. They keep the circles apart at low
/// frequency. The last is irrational, so that no field's zeros fall in step with it.
const MAX_DEPTHS: [f64; CIRCLES - 1] = [0.2, 0.35, 0.618];

/// The fewest samples on a circle, so that a field of low frequency is still seen in detail.
const LEAST_SAMPLES: usize = 64;
/// The first try has a sample for each of the orders `±m` of a plane wave, and half as many more.
const SAMPLES_PER_MODE: usize = 3;
/// A field is resolved if its orders fill at most this share of those that the samples can show.
const MAX_FILL: f64 = 0.75;
/// A field that is not resolved by this many samples, and this many to a wavelength, is not smooth.
const ENOUGH_SAMPLES: usize = 1 << 17;
const ENOUGH_PER_WAVELENGTH: usize = 16;
/// Enough for the limit on `k·radius`, at 134 MB a circle.
const MAX_SAMPLES: usize = 1 << 23;

/// An order is dropped under this share of the tolerance, since many are dropped.
const NEGLIGIBLE_SHARE: f64 = 0.01;
/// The ulps of noise in a Fourier coefficient, besides `√(kR)` from the rounding of the phases.
const NOISE_ULPS: f64 = 4.0;
/// Orders that are kept past the last one that is seen: one of each parity.
const SPARE_MODES: usize = 2;
/// A misfit under this, or under this many ulps for each radian of `kR`, is the function's own
/// inaccuracy. It goes into the error estimate, and the field is not refused.
const ACCEPTED_MISFIT: f64 = 1e-9;
const ACCEPTED_ULPS_PER_RADIAN: f64 = 100.0;
/// The squares of larger values could overflow.
const LARGEST_VALUE: f64 = 1e150;

pub(super) fn evaluate(
    field: &FieldFunction,
    points: &[[f64; 2]],
) -> Result<Vec<Complex64>, Error> {
    let mut values = vec![Complex64::ZERO; points.len()];
    field(points, &mut values).map_err(Error::Callback)?;
    Ok(values)
}

pub(super) fn expand(
    field: &FieldFunction,
    equation: &Equation,
    tolerance: f64,
) -> Result<Expansion, Error> {
    let k = equation.wavenumber();
    let rim = equation.radius();
    let kr = k.norm() * rim;

    // 1. Find the orders that the field has on the rim.
    let (on_rim, modes) = resolve_rim(field, equation, tolerance)?;
    let magnitude = on_rim.magnitude();
    let samples = on_rim.coefficients.len();

    // 2. Sample it on the inner circles too.
    let mut circles = vec![on_rim];
    for depth in inner_depths(kr) {
        circles.push(Circle::sample(field, rim * (1.0 - depth), samples)?);
    }

    // 3. Fit each order's multiple of J_m(kr) to all the circles.
    let mut coefficients = Vec::with_capacity(modes);
    let mut misfit_squared = circles.iter().map(|circle| circle.power_from(modes)).sum::<f64>();
    for order in 0..modes {
        let (pair, squared) = fit_order(&circles, k, order)?;
        coefficients.push(pair);
        misfit_squared += squared;
    }

    // 4. What is left over does not solve the free equation.
    let misfit = misfit_squared.sqrt();
    let accepted = tolerance.max(ACCEPTED_MISFIT).max(ACCEPTED_ULPS_PER_RADIAN * f64::EPSILON * kr);
    if misfit > magnitude * accepted {
        let share = (misfit / magnitude).min(1.0);
        return invalid(format!(
            "it does not solve Δu + k²u = 0 on the disc r ≤ {rim}: it is off by {share:.0e} of its size. \
             Check its wavenumber, and that it has no source on the disc"
        ));
    }
    let error = if magnitude > 0.0 { misfit / magnitude } else { 0.0 };
    Ok(Expansion::from_coefficients(&coefficients, error))
}

/// A quarter wave inside the rim, the same for grazing waves, and well inside: shares of the radius.
fn inner_depths(kr: f64) -> [f64; CIRCLES - 1] {
    let [first, second, third] = MAX_DEPTHS;
    [(QUARTER_WAVE / kr).min(first), (GRAZING_QUARTER_WAVE * kr.cbrt() / kr).min(second), third]
}

/// Doubles the samples on the rim until they resolve the field. Gives them, and its number of modes.
fn resolve_rim(
    field: &FieldFunction,
    equation: &Equation,
    tolerance: f64,
) -> Result<(Circle, usize), Error> {
    let kr = equation.wavenumber().norm() * equation.radius();
    let noise = f64::EPSILON * (NOISE_ULPS + kr.sqrt());
    let negligible = noise.max(NEGLIGIBLE_SHARE * tolerance);
    let enough = ENOUGH_SAMPLES.max(ENOUGH_PER_WAVELENGTH * kr as usize).min(MAX_SAMPLES);
    let mut samples =
        (SAMPLES_PER_MODE * equation.mode_count()).next_power_of_two().max(LEAST_SAMPLES);
    loop {
        let circle = Circle::sample(field, equation.radius(), samples)?;
        let modes = circle.modes_over(negligible * circle.magnitude());
        if (2 * modes) as f64 <= MAX_FILL * samples as f64 {
            return Ok((circle, modes + SPARE_MODES));
        }
        if samples >= enough {
            return invalid(
                "it is not smooth around the rim of the medium; for a source on the disc use a point source",
            );
        }
        samples *= 2;
    }
}

/// The least-squares coefficients of `J_m(kr) e^{±imθ}`, and the sum of their squared misfits.
fn fit_order(circles: &[Circle], k: Complex64, order: usize) -> Result<([Scaled; 2], f64), Error> {
    // J_m may underflow, so a common power of two is taken out.
    let mut scaled = [Scaled::from(Complex64::ZERO); CIRCLES];
    for (j, circle) in scaled.iter_mut().zip(circles) {
        *j = bessel(&Native, order as i64, k * circle.radius)?.j;
    }
    let exponent = scaled.iter().map(|j| j.exponent()).max().unwrap_or(0);
    let j = scaled.map(|j| over_power_of_two(j, exponent));
    let j_squared: f64 = j.iter().map(Complex64::norm_sqr).sum();

    let mut pair = [Scaled::from(Complex64::ZERO); 2];
    let mut misfit_squared = 0.0;
    let signs = if order == 0 { 1 } else { 2 };
    for (sign, coefficient) in pair[..signs].iter_mut().enumerate() {
        let data = circles.iter().map(|circle| circle.pair(order)[sign]).zip(j);
        let best = data.clone().map(|(u, j)| u * j.conj()).sum::<Complex64>() / j_squared;
        misfit_squared += data.map(|(u, j)| (u - best * j).norm_sqr()).sum::<f64>();
        *coefficient = Scaled::new(best, -exponent);
    }
    Ok((pair, misfit_squared))
}

/// The Fourier coefficients of the field on a circle, in the order of an FFT.
struct Circle {
    radius: f64,
    coefficients: Vec<Complex64>,
}

impl Circle {
    fn sample(field: &FieldFunction, radius: f64, samples: usize) -> Result<Self, Error> {
        let point = |i: usize| {
            let point = Angle::degrees(360.0 * i as f64 / samples as f64).direction() * radius;
            [point.re, point.im]
        };
        let points: Vec<_> = (0..samples).map(point).collect();
        let mut values = evaluate(field, &points)?;
        let is_usable = |value: &Complex64| value.is_finite() && value.l1_norm() < LARGEST_VALUE;
        if let Some(at) = values.iter().position(|value| !is_usable(value)) {
            return invalid(format!(
                "it is {} at {:?}; it must be finite, and under {LARGEST_VALUE:e}, on the disc",
                values[at], points[at]
            ));
        }
        forward_fft(samples).process(&mut values);
        values.iter_mut().for_each(|value| *value /= samples as f64);
        Ok(Self { radius, coefficients: values })
    }

    /// The coefficients of `e^{imθ}` and of `e^{−imθ}`.
    fn pair(&self, order: usize) -> [Complex64; 2] {
        let samples = self.coefficients.len();
        [self.coefficients[order], self.coefficients[(samples - order) % samples]]
    }

    /// The root mean square of the field.
    fn magnitude(&self) -> f64 {
        self.coefficients.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
    }

    /// The mean square of the orders from `±first` on, where `first` is not 0.
    fn power_from(&self, first: usize) -> f64 {
        let last = self.coefficients.len() - first;
        self.coefficients[first..=last].iter().map(Complex64::norm_sqr).sum()
    }

    /// The number of orders up to the last with a coefficient over `floor`; at least 1.
    fn modes_over(&self, floor: f64) -> usize {
        let is_over = |&order: &usize| self.pair(order).iter().any(|c| c.norm() > floor);
        (0..=self.coefficients.len() / 2).rfind(is_over).map_or(1, |order| order + 1)
    }
}
