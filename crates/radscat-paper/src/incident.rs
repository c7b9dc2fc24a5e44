//! Step 1: the Fourier coefficients of the incident field.

use crate::potential::unsupported;
use crate::problem::Problem;
use crate::unbounded::Unbounded;
use num_complex::Complex64;
use radscat_cheb::forward_fft;
use radscat_core::{Error, Place};
use std::f64::consts::{FRAC_PI_2, TAU};

/// The paper starts from 4000 points.
const FIRST_SAMPLES: usize = 4096;
/// A quarter as many modes take about a minute.
const MOST_SAMPLES: usize = 1 << 16;

/// The incident field u_i at some points. It must solve the free equation for r ≤ b.
pub type IncidentField<'a> = dyn Fn(&[[f64; 2]]) -> Result<Vec<Complex64>, Error> + 'a;

/// The incident field as a sum of modes.
pub struct Expansion {
    pub(crate) terms: Vec<Term>,
    /// The largest |u_i| on the rim.
    pub size: f64,
    /// The error of each term's coefficients.
    pub(crate) noise: f64,
    /// The sum of the coefficients that are left out.
    pub(crate) neglected: f64,
}

/// The incident modes ±m: `scale`·J_m(kr)·(`plus`·e^{imθ} + `minus`·e^{−imθ}).
pub(crate) struct Term {
    /// It makes J_m about one near the rim.
    pub(crate) scale: Unbounded,
    pub(crate) plus: Complex64,
    pub(crate) minus: Complex64,
}

impl Expansion {
    /// Samples `incident`, and finds the orders that it or the medium needs.
    pub fn new(problem: &Problem, incident: &IncidentField) -> Result<Self, Error> {
        let (b, least) = (problem.radius, problem.mode_count()?);
        let mut samples = FIRST_SAMPLES.max(4 * least).next_power_of_two();
        let rim = loop {
            let rim = Circle::sample(incident, b, samples)?;
            if 4 * rim.orders(problem) <= samples {
                break rim;
            } else if samples >= MOST_SAMPLES {
                let what = format!(
                    "a field of over {} orders, as of a source beside the rim",
                    samples / 4
                );
                return Err(unsupported(Place::Incident, &what));
            }
            samples *= 2;
        };
        let orders = rim.orders(problem).max(least);

        // Correction: Step 5 divides by J_m(kb), which has zeros. A quarter wave further in it has
        // none nearby, so each coefficient is fitted to both circles.
        let depth = (FRAC_PI_2 / problem.k.norm()).min(b / 4.0);
        let inner = Circle::sample(incident, b - depth, samples)?;
        let term = |order: usize| {
            let waves = [problem.waves(order, b)?[0], problem.waves(order, b - depth)?[0]];
            let exponents = waves.iter().filter(|j| j.0.mantissa() != Complex64::ZERO);
            let unit = exponents.map(|j| j.0.exponent()).max().unwrap_or(0);
            let [j_rim, j_inner] = waves.map(|j| j.in_units(unit));
            let fit = |index: usize| {
                (rim.coefficients[index] * j_rim.conj()
                    + inner.coefficients[index] * j_inner.conj())
                    / (j_rim.norm_sqr() + j_inner.norm_sqr())
            };
            let minus = if order == 0 { Complex64::ZERO } else { fit(samples - order) };
            Ok(Term { scale: Unbounded::new(1.0, -unit), plus: fit(order), minus })
        };
        // The next few orders hold nearly all that is left out, and the highest only noise.
        let largest =
            |orders: std::ops::Range<usize>| orders.map(|m| rim.at(m)).fold(0.0, f64::max);
        Ok(Self {
            terms: (0..orders).map(term).collect::<Result<_, Error>>()?,
            size: rim.size,
            noise: largest(samples / 4..samples / 2).max(f64::EPSILON * rim.size / 8.0),
            neglected: (orders..orders + orders / 8 + 4).map(|m| rim.at(m)).sum(),
        })
    }

    /// The number of orders m ≥ 0.
    pub fn mode_count(&self) -> usize {
        self.terms.len()
    }
}

/// The incident field on one circle.
struct Circle {
    coefficients: Vec<Complex64>,
    size: f64,
}

impl Circle {
    fn sample(incident: &IncidentField, radius: f64, samples: usize) -> Result<Self, Error> {
        let point = |i: usize| Complex64::from_polar(radius, TAU * i as f64 / samples as f64);
        let points: Vec<_> = (0..samples).map(point).map(|z| [z.re, z.im]).collect();
        let mut values = incident(&points)?;
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::invalid(Place::Incident, "it must be finite on the medium's disc"));
        }
        let size = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        forward_fft(samples).process(&mut values);
        // Correction: a Fourier coefficient is the mean over θ, not the integral.
        Ok(Self { coefficients: values.iter().map(|sum| sum / samples as f64).collect(), size })
    }

    /// The size of the modes ±m together.
    fn at(&self, order: usize) -> f64 {
        let samples = self.coefficients.len();
        self.coefficients[order].norm() + self.coefficients[(samples - order) % samples].norm()
    }

    /// The paper's M. Correction: the test is on the coefficients, not on the samples.
    fn orders(&self, problem: &Problem) -> usize {
        // Each sample's phase is off by about kb ulp, which the mean over kb or more of them thins.
        let noise = f64::EPSILON * (4.0 + (problem.k.norm() * problem.radius).sqrt());
        let floor = self.size * noise.max(problem.tolerance / 10.0);
        let highest = (0..=self.coefficients.len() / 2).rfind(|&order| self.at(order) > floor);
        highest.map_or(0, |order| order + 1)
    }
}
