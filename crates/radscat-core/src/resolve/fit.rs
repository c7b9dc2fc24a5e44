//! The polynomial through one interval's samples, and how well it holds.

use super::piece::Coefficient;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_simd::Level;

/// Samples that a fit was not made from, with their places in [−1, 1].
pub(super) struct Checks<'a> {
    pub(super) places: &'a [f64],
    pub(super) values: &'a [Complex64],
}

/// The fit of one coefficient on one interval.
#[derive(Clone)]
pub(super) struct Fit {
    pub(super) coefficient: Coefficient,
    /// The largest of the samples.
    pub(super) size: f64,
    /// What the tail, or a check, says is missing.
    pub(super) error: f64,
    /// The part of that which rounding in the samples explains.
    pub(super) noise: f64,
}

impl Fit {
    /// `jitter` is how far rounding moved each radius from its node, in units of [−1, 1].
    /// `leverage` is the radius in those units, and `unit` the size at which samples were rounded.
    pub(super) fn new(
        rule: &Rule,
        values: &[Complex64],
        jitter: &[f64],
        leverage: f64,
        unit: f64,
    ) -> Self {
        let mut series = Series::fit(rule, values);
        let size = values.iter().fold(0.0, |size, value| value.l1_norm().max(size));
        let terms = series.coefficients().iter().enumerate();
        let slope: f64 = terms.take(values.len() / 2).map(|(d, c)| d as f64 * c.l1_norm()).sum();
        let rounding = size.max(unit);
        if slope * leverage > 2.0 * rounding && leverage < 1e9 {
            let derivative = series.derivative();
            let mut moved = [Complex64::ZERO; MAX_NODES];
            for (i, &x) in rule.nodes().iter().enumerate() {
                moved[i] = values[i] - derivative.at(x) * jitter[i];
            }
            series = Series::fit(rule, &moved[..values.len()]);
        }
        let error = series.tail();
        let mut noise = f64::EPSILON * (2.0 * rounding + slope * leverage.min(1e9) / 2.0);
        if error <= (64.0 * f64::EPSILON * size.max(1.0)).min(1e-8 * size) && is_flat(&series) {
            noise = noise.max(error);
        }
        Self { coefficient: Coefficient { series, is_excess: false }, size, error, noise }
    }

    pub(super) fn exact(coefficient: Coefficient) -> Self {
        let size = coefficient.series.at(0.0).l1_norm();
        Self { coefficient, size, error: 0.0, noise: 0.0 }
    }

    pub(super) fn is_resolved(&self) -> bool {
        self.error <= self.noise
    }

    /// How far the error of the fit may exceed its tail: at a kink the coefficients fall slowly.
    pub(super) fn roughness(&self) -> f64 {
        let terms = self.coefficient.series.coefficients();
        let earlier: f64 = terms.iter().rev().skip(6).take(2).map(|c| c.l1_norm()).sum();
        if terms.len() == MAX_NODES && self.error < 1e-3 * self.size && earlier < 30.0 * self.error
        {
            16.0
        } else {
            1.0
        }
    }

    /// Raises the error to what `checks` show, since a feature can fall between the nodes.
    pub(super) fn confirm(&mut self, level: Level, checks: &Checks, scratch: &mut Vec<Complex64>) {
        scratch.resize(checks.places.len(), Complex64::ZERO);
        self.coefficient.series.evaluate(level, checks.places, scratch);
        let misses = scratch.iter().zip(checks.values).map(|(fit, value)| (fit - value).l1_norm());
        let worst = misses.fold(0.0, |worst, miss| if miss > worst { miss } else { worst });
        // Interpolation and the check's own rounding make honest misses some ten times the tail.
        if worst > 16.0 * self.error.max(self.noise) {
            self.error = worst;
        }
    }

    /// The coefficient without the terms that are noise, or under `negligible`.
    pub(super) fn chopped(mut self, negligible: f64) -> Coefficient {
        let noise = self.error.min(self.noise).max(f64::EPSILON * self.size / 8.0);
        self.coefficient.series.chop(noise.max(negligible));
        if self.coefficient.is_excess && self.size <= negligible {
            self.coefficient.series = Series::constant(Complex64::ZERO);
        }
        self.coefficient
    }
}

/// Whether the last half of the coefficients has stopped falling: a formula that cancels.
fn is_flat(series: &Series) -> bool {
    let sizes = |terms: &[Complex64]| terms.iter().map(|c| c.l1_norm()).sum::<f64>();
    let terms = series.coefficients();
    terms.len() == MAX_NODES && sizes(&terms[12..18]) <= 4.0 * sizes(&terms[18..])
}
