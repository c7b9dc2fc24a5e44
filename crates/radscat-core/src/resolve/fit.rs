//! The polynomial through one interval's samples, and how well it holds.

use super::candidate::Candidate;
use super::piece::Coefficient;
use super::survey::Survey;
use crate::medium::Material;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_simd::Level;

/// The rounding of a sample, in ulp of its size: that of a formula of a few operations.
const SAMPLE_ULPS: f64 = 2.0;
/// Past this radius over half width, nodes are too few ulp apart to move values between them.
const LARGEST_R_OVER_H: f64 = 1e9;
/// A tail that has stopped falling is a formula's cancellation, if it is under this many ulp and
/// this share of the values.
const PLATEAU_ULPS: f64 = 64.0;
const PLATEAU_SHARE: f64 = 1e-8;
/// The last quarter of a plateau is within this factor of the quarter before it.
const PLATEAU_FALL: f64 = 4.0;
/// A small tail that fell by less than this over six degrees is algebraic, as at a kink.
const ALGEBRAIC_FALL: f64 = 30.0;
pub(super) const SMALL_TAIL: f64 = 1e-3;
/// How far an error can exceed the last two coefficients: if all that follow fall as slowly, or
/// at a check, which adds the Lebesgue constant and its own rounding.
const ERROR_OVER_TAIL: f64 = 16.0;
/// A coefficient under this many ulp of the values is lost when they are summed.
const LOST_ULPS: f64 = 0.125;

/// A candidate with the medium at each of its radii.
pub(super) struct Sampled<'a> {
    pub(super) candidate: &'a Candidate,
    pub(super) radii: &'a [f64],
    pub(super) materials: &'a [Material],
}

/// Space for the samples that a fit was not made from.
#[derive(Default)]
pub(super) struct Checks {
    /// In [−1, 1].
    places: Vec<f64>,
    values: Vec<Complex64>,
    fitted: Vec<Complex64>,
}

/// The fit of one coefficient on one interval.
#[derive(Clone)]
pub(super) struct Fit {
    pub(super) coefficient: Coefficient,
    /// The largest of the samples.
    pub(super) size: f64,
    /// What the tail, or a check, says is missing.
    pub(super) error: f64,
    /// The part of that which rounding in the samples could explain.
    noise: f64,
}

impl Fit {
    /// Fits `quantity`, which was rounded at the size `unit` if that is more than its own.
    pub(super) fn of_samples(
        sampled: &Sampled,
        quantity: impl Fn(&Material) -> Complex64,
        unit: f64,
    ) -> Self {
        let Sampled { candidate, radii, materials } = *sampled;
        let rule = Rule::with(candidate.nodes);
        let mut values = [Complex64::ZERO; MAX_NODES];
        let values = &mut values[..candidate.nodes];
        values.iter_mut().zip(materials).for_each(|(value, material)| *value = quantity(material));
        let mut fit = Self::of_values(rule, values);

        // 1. An ulp of the radius moves a sample by its slope.
        let terms = fit.coefficient.series.coefficients().iter().enumerate();
        let slope: f64 = terms.take(values.len() / 2).map(|(n, c)| n as f64 * c.l1_norm()).sum();
        let per_radius = 2.0 / candidate.width();
        let r_over_h = candidate.span().end * per_radius;
        let rounding = SAMPLE_ULPS * fit.size.max(unit);

        // 2. Where that is more than its own rounding, move it from its radius to its true node.
        if slope * r_over_h > rounding && r_over_h < LARGEST_R_OVER_H {
            let derivative = fit.coefficient.series.derivative();
            for (i, value) in values.iter_mut().enumerate() {
                let offset = radii[i] - candidate.span().start;
                let jitter = (offset - candidate.width() * rule.fractions()[i]) * per_radius;
                *value -= derivative.at(rule.nodes()[i]) * jitter;
            }
            fit.coefficient.series = Series::fit(rule, values);
            fit.error = fit.coefficient.series.tail();
        }

        // 3. The formula rounds the radius again, and may cancel.
        fit.noise = f64::EPSILON * (rounding + 0.5 * slope * r_over_h.min(LARGEST_R_OVER_H));
        if fit.is_on_plateau() {
            fit.noise = fit.noise.max(fit.error);
        }
        fit
    }

    /// Fits values at the exact nodes of `rule`, each right to its own rounding.
    pub(super) fn of_values(rule: &Rule, values: &[Complex64]) -> Self {
        let series = Series::fit(rule, values);
        let size = values.iter().fold(0.0, |size, value| value.l1_norm().max(size));
        let error = series.tail();
        let noise = f64::EPSILON * SAMPLE_ULPS * size;
        Self { coefficient: Coefficient { series, is_excess: false }, size, error, noise }
    }

    pub(super) fn exact(coefficient: Coefficient) -> Self {
        let size = coefficient.series.at(0.0).l1_norm();
        Self { coefficient, size, error: 0.0, noise: 0.0 }
    }

    pub(super) fn is_resolved(&self) -> bool {
        self.error <= self.noise
    }

    /// The error that a shorter interval would remove.
    pub(super) fn misfit(&self) -> f64 {
        if self.is_resolved() {
            return 0.0;
        }
        let terms = self.coefficient.series.coefficients();
        let six_earlier: f64 = terms.iter().rev().skip(6).take(2).map(|c| c.l1_norm()).sum();
        let is_algebraic = terms.len() == MAX_NODES
            && self.error < SMALL_TAIL * self.size
            && six_earlier < ALGEBRAIC_FALL * self.error;
        if is_algebraic { ERROR_OVER_TAIL * self.error } else { self.error }
    }

    /// The noise that the tail shows beyond the rounding of a value of this `size`, which comes
    /// from a formula that cancels.
    pub(super) fn excess_noise(&self, size: f64) -> f64 {
        (self.error.min(self.noise) - ERROR_OVER_TAIL * f64::EPSILON * size).max(0.0)
    }

    fn is_on_plateau(&self) -> bool {
        let highest =
            (PLATEAU_ULPS * f64::EPSILON * self.size.max(1.0)).min(PLATEAU_SHARE * self.size);
        let sum = |terms: &[Complex64]| terms.iter().map(|c| c.l1_norm()).sum::<f64>();
        let terms = self.coefficient.series.coefficients();
        self.error <= highest
            && terms.len() == MAX_NODES
            && sum(&terms[12..18]) <= PLATEAU_FALL * sum(&terms[18..])
    }

    /// Raises the error to what the interval's ends and probes show, since a feature can fall
    /// between the nodes.
    pub(super) fn confirm(
        &mut self,
        survey: &Survey,
        sampled: &Sampled,
        quantity: impl Fn(&Material) -> Complex64,
        checks: &mut Checks,
    ) {
        let span = sampled.candidate.span();
        let ends = sampled.candidate.nodes..;
        let probes = survey.within(&span);
        let per_radius = 2.0 / sampled.candidate.width();
        let radii = sampled.radii[ends.clone()].iter().chain(&survey.radii[probes.clone()]);
        checks.places.clear();
        checks.places.extend(radii.map(|r| (r - span.start) * per_radius - 1.0));
        checks.values.clear();
        checks
            .values
            .extend(sampled.materials[ends].iter().chain(&survey.materials[probes]).map(quantity));

        checks.fitted.resize(checks.places.len(), Complex64::ZERO);
        self.coefficient.series.evaluate(Level::best(), &checks.places, &mut checks.fitted);
        let misses = checks.fitted.iter().zip(&checks.values).map(|(a, b)| (a - b).l1_norm());
        let worst = misses.fold(0.0, |worst, miss| if miss > worst { miss } else { worst });
        if worst > ERROR_OVER_TAIL * self.error.max(self.noise) {
            self.error = worst;
        }
    }

    /// The number of terms that are neither noise nor under `negligible`.
    pub(super) fn significant_terms(&self, negligible: f64) -> usize {
        let noise = self.error.min(self.noise).max(LOST_ULPS * f64::EPSILON * self.size);
        let terms = self.coefficient.series.coefficients();
        let last = terms.iter().rposition(|term| term.l1_norm() > noise.max(negligible));
        last.map_or(0, |last| last + 1)
    }

    /// The coefficient with its significant terms, and at least `least_terms`.
    pub(super) fn chopped(mut self, negligible: f64, least_terms: usize) -> Coefficient {
        if self.coefficient.is_excess && self.size <= negligible && least_terms == 0 {
            self.coefficient.series = Series::constant(Complex64::ZERO);
        } else {
            let terms = self.significant_terms(negligible).max(least_terms);
            self.coefficient.series.truncate(terms);
        }
        self.coefficient
    }
}
