//! An independent solver: short Taylor steps in double-double arithmetic, for layers whose eps is
//! a quadratic in r. It shares only the Bessel values outside the body with the solver under test.

use crate::wide::Wide;
use crate::{complex, family_waves};
use qd::Quad;
use radscat_core::Family;
use radscat_modes::{Boundary, Complex64, Layer, Medium, Polarization, Profile};
use std::f64::consts::FRAC_PI_2;

const TERMS: usize = 44;

#[derive(Clone, Debug)]
pub(crate) struct Shell {
    pub(crate) radius: f64,
    /// The coefficients of 1, r and r².
    pub(crate) eps: [Complex64; 3],
    /// In Hz polarization it must be 1, and eps takes its place.
    pub(crate) density: f64,
}

impl Shell {
    pub(crate) fn new(radius: f64, eps: [impl Into<Complex64>; 3]) -> Self {
        Self { radius, eps: eps.map(Into::into), density: 1.0 }
    }

    pub(crate) fn constant(radius: f64, eps: impl Into<Complex64>) -> Self {
        Self::new(radius, [eps.into(), Complex64::ZERO, Complex64::ZERO])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub(crate) core: Option<(f64, Boundary)>,
    pub(crate) shells: Vec<Shell>,
    pub(crate) polarization: Polarization,
}

/// One mode, for the incident wave `J`.
pub(crate) struct Exact {
    pub(crate) t: Complex64,
    /// `−Re T − |T|²`, for a real k.
    pub(crate) absorbed: f64,
    /// `w` at the radii asked for.
    pub(crate) samples: Vec<Complex64>,
}

/// `r w' = s w + ρ y` and `ρ r y' = (ν² − s² − (kr)² eps) w − s ρ y` on one shell.
struct Equation {
    k: Complex64,
    order: f64,
    shift: f64,
    eps: [Complex64; 3],
    density: [Complex64; 3],
}

/// The polynomial with these `coefficients`, in powers of `x` where `r = start + step·x`.
fn shifted(coefficients: &[Complex64], start: f64, step: Quad) -> Vec<Wide> {
    let mut terms = vec![Wide::ZERO; coefficients.len()];
    for &constant in coefficients.iter().rev() {
        for j in (1..terms.len()).rev() {
            terms[j] = terms[j].times(start) + terms[j - 1].times(step);
        }
        terms[0] = terms[0].times(start) + constant.into();
    }
    terms
}

/// The last coefficient of the product of two series, of which `b` is the longer.
fn convolve(a: &[Wide], b: &[Wide]) -> Wide {
    a.iter().zip(b.iter().rev()).fold(Wide::ZERO, |sum, (&a, &b)| sum + a * b)
}

fn sum(terms: &[Wide]) -> Wide {
    terms.iter().fold(Wide::ZERO, |sum, &term| sum + term)
}

impl Equation {
    fn knr_squared(&self, start: f64, step: Quad) -> Vec<Wide> {
        let [a, b, c] = self.eps;
        let terms = shifted(&[Complex64::ZERO, Complex64::ZERO, a, b, c], start, step);
        terms.into_iter().map(|term| term * self.k.into() * self.k.into()).collect()
    }

    /// `(w, y)` of the regular solution at `end`, by Frobenius' series.
    fn start(&self, end: f64) -> [Wide; 2] {
        let Self { order, shift, .. } = *self;
        let knr_squared = self.knr_squared(0.0, end.into());
        let density = shifted(&self.density, 0.0, end.into());
        let mut w = vec![Wide::ONE];
        let mut y = vec![density[0].inverse().times(order - shift)];
        let mut y_times_power = vec![y[0].times(order + shift)];
        for n in (1..TERMS).map(|n| n as f64) {
            let first = convolve(&density[1..], &y);
            let second = convolve(&density[1..], &y_times_power) + convolve(&knr_squared[1..], &w);
            let next = (first.times(order + n + shift) - second).over(n * (2.0 * order + n));
            let next_y = (next.times(order + n - shift) - first) * density[0].inverse();
            w.push(next);
            y.push(next_y);
            y_times_power.push(next_y.times(order + n + shift));
        }
        [sum(&w), sum(&y)]
    }

    /// Carries `(w, y)` from `start` to `end`.
    fn step(&self, [start, end]: [f64; 2], values: [Wide; 2]) -> [Wide; 2] {
        let Self { order, shift, .. } = *self;
        let step = Quad::from(end) - Quad::from(start);
        let delta = step / Quad::from(start);
        let knr_squared = self.knr_squared(start, step);
        let density = shifted(&self.density, start, step);
        let inverse_density = density[0].inverse();
        let (mut w, mut y) = (vec![values[0]], vec![values[1]]);
        // The coefficients of r y'.
        let mut y_rate = Vec::new();
        for n in 0..TERMS {
            let power = n as f64;
            let rho_y = convolve(&density, &y);
            let w_rate = w[n].times(shift) + rho_y;
            let right = w[n].times(order * order - shift * shift)
                - convolve(&knr_squared, &w)
                - rho_y.times(shift);
            y_rate.push((right - convolve(&density[1..], &y_rate)) * inverse_density);
            w.push((w_rate - w[n].times(power)).times(delta).over(power + 1.0));
            y.push((y_rate[n] - y[n].times(power)).times(delta).over(power + 1.0));
        }
        [sum(&w), sum(&y)]
    }

    /// A step from `r` that keeps well within a wavelength, and clear of every singularity.
    fn reach(&self, r: f64, outer: f64) -> f64 {
        let index = self.eps.iter().rev().fold(0.0, |sum, term| sum * outer + term.norm()).sqrt();
        let [value, slope, bend] = shifted(&self.density, r, Quad::ONE)[..] else { unreachable!() };
        let [value, slope, bend] = [value, slope, bend].map(|term| term.rounded().norm());
        let to_zero = (value / slope).min((value / bend).sqrt());
        let to_centre = if r > 0.0 { r * (2.5 / self.order).min(0.2) } else { f64::INFINITY };
        (4.0 / (self.k.norm() * index)).min(0.2 * to_zero).min(to_centre)
    }
}

impl Body {
    pub(crate) fn new(shells: impl Into<Vec<Shell>>) -> Self {
        Self { shells: shells.into(), ..Self::default() }
    }

    pub(crate) fn in_hz(self) -> Self {
        Self { polarization: Polarization::Hz, ..self }
    }

    pub(crate) fn medium(&self) -> Medium {
        let mut medium = Medium::new().polarization(self.polarization);
        if let Some((radius, boundary)) = self.core {
            medium = medium.core(radius, boundary);
        }
        self.shells.iter().fold(medium, |medium, &Shell { radius, eps: [a, b, c], density }| {
            let is_constant = b == Complex64::ZERO && c == Complex64::ZERO;
            let eps = if is_constant {
                a.into()
            } else {
                Profile::function(move |r| a + r * (b + r * c))
            };
            medium.layer(Layer::eps(radius, eps).density(density))
        })
    }

    pub(crate) fn t(&self, k: Complex64, mode: usize) -> Complex64 {
        self.solve(k, Family::Cylinder, mode, &[]).t
    }

    /// `radii` ascend, and lie in the shells.
    pub(crate) fn solve(&self, k: Complex64, family: Family, mode: usize, radii: &[f64]) -> Exact {
        let (mut r, mut values) = match self.core {
            Some((radius, Boundary::Dirichlet)) => (radius, [Wide::ZERO, Wide::ONE]),
            Some((radius, _)) => (radius, [Wide::ONE, Wide::ZERO]),
            None => (0.0, [Wide::ZERO; 2]),
        };
        let mut samples: Vec<Complex64> = Vec::new();
        for &Shell { radius, eps, density } in &self.shells {
            let density = match self.polarization {
                Polarization::Hz => eps,
                _ => [density, 0.0, 0.0].map(Complex64::from),
            };
            let equation =
                Equation { k, order: family.order(mode), shift: family.shift(), eps, density };
            while r < radius {
                let stop = radii.get(samples.len()).copied().unwrap_or(f64::INFINITY);
                let end = radius.min(stop).min(r + equation.reach(r, radius));
                values =
                    if r == 0.0 { equation.start(end) } else { equation.step([r, end], values) };
                r = end;
                samples.extend((r == stop).then(|| values[0].rounded()));
                // A power of two keeps high orders in range, without rounding.
                let scale = (-values[0].rounded().l1_norm().max(1.0).log2().floor()).exp2();
                values = values.map(|value| value.times(scale));
                samples.iter_mut().for_each(|sample| *sample *= scale);
            }
        }
        let [w, y] = values;
        let [j, j_slope, h, h_slope] = family_waves(family, mode, k * r).map(Wide::from);
        let scattered = (y * j - w * j_slope).rounded();
        let denominator = (w * h_slope - y * h).rounded();
        // The Wronskian of J and H is 2i/π.
        let incident = denominator * complex(0.0, -FRAC_PI_2);
        Exact {
            t: scattered.fdiv(denominator),
            absorbed: -FRAC_PI_2 * (y * w.conj()).rounded().im / incident.norm() / incident.norm(),
            samples: samples.into_iter().map(|sample| sample.fdiv(incident)).collect(),
        }
    }
}
