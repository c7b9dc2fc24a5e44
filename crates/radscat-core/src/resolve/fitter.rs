//! Decides whether one interval's samples make a piece.

use super::causes;
use super::crossings::Crossings;
use super::fit::{Checks, Fit, SMALL_TAIL, Sampled};
use super::piece::{Coefficient, Misfit, NEAR_ONE, Piece};
use super::survey::{Part, Survey};
use crate::error::Error;
use crate::medium::Material;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};

/// The share of a layer's strength that an error may have and still be ignored: a tenth of an ulp.
pub(super) const NEGLIGIBLE: f64 = 2e-17;
/// The same for weighted loss, which then keeps eleven digits.
const NEGLIGIBLE_LOSS: f64 = 1e-13;
/// The share of a piece's negligible error that each chopped term may have.
const SHARE_PER_TERM: f64 = 1.0 / 8.0;
/// A feature that the probes missed sets the layer's strength, at this share of its own.
const SHARE_OF_FEATURE: f64 = 1.0 / 64.0;
/// The most e-foldings by which a wave may grow on a piece, whose error is the same at both ends.
const MOST_GROWTH: f64 = 1.5;
/// A density that varies by less than this share stays clear of zero, so its reciprocal is smooth.
const STEADY_DENSITY: f64 = 0.6;

/// The smallest radius of a piece, relative to its layer's. Its square must not underflow.
const DEEPEST: f64 = 1e-110;
/// A density under this share of its mean, on a piece this narrow for its radius, is a zero.
const ZERO_DENSITY: f64 = 1e-9;
const ZERO_WIDTH: f64 = 1e-12;
/// A piece that cannot be halved, and whose misfit is this share of the layer's eps, holds an
/// infinity that doubles cannot integrate.
const UNBOUNDED: f64 = 1e-6;
/// A piece holds a kink or a jump if it is this narrow for its radius, or if it is a small part of
/// its layer and still misses by more than a smooth fit does.
const ROUGH_WIDTH: f64 = 1e-10;
const SMALL_PART: f64 = 1e-3;
const SMOOTH_MISFIT: f64 = 1e-13;

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The share of the layer's strength that a piece's noise may have.
    pub(super) noise: f64,
    /// The most pieces, beyond those that the cuts make.
    pub(super) pieces: usize,
    /// Whether weak loss must be resolved relative to itself.
    pub(super) resolves_loss: bool,
}

pub(super) struct Accepted {
    pub(super) piece: Piece,
    /// Whether it holds a point that is not smooth.
    pub(super) is_rough: bool,
}

pub(super) struct Fitter<'a> {
    survey: &'a Survey<'a>,
    crossings: &'a Crossings,
    effort: Effort,
    /// The survey's, or that of a feature which its probes missed.
    strength: f64,
    checks: Checks,
}

/// Both fits of a candidate, and how they compare with what is negligible on it.
struct Trial {
    eps: Fit,
    density: Fit,
    middle: Material,
    /// The candidate's share of the layer's influence.
    share: f64,
    /// The error that is negligible on it.
    negligible: f64,
}

impl Trial {
    fn density_size(&self) -> f64 {
        self.middle.density.l1_norm()
    }

    fn is_steady(&self) -> bool {
        self.density.coefficient.variation() <= STEADY_DENSITY * self.density_size()
    }

    fn misfit(&self) -> Misfit {
        let density =
            if self.is_steady() { self.density.misfit() / self.density_size() } else { 1.0 };
        Misfit { eps: self.eps.misfit(), density }
    }

    /// The larger misfit, as the equation has it: over the density.
    fn worst(&self) -> f64 {
        let Misfit { eps, density } = self.misfit();
        eps.max(density) / self.density_size().min(1.0)
    }
}

impl<'a> Fitter<'a> {
    pub(super) fn new(survey: &'a Survey<'a>, crossings: &'a Crossings, effort: Effort) -> Self {
        Self { survey, crossings, effort, strength: survey.strength, checks: Checks::default() }
    }

    /// The candidate as a piece, or `None` if it must be refined.
    pub(super) fn piece(&mut self, sampled: &Sampled) -> Result<Option<Accepted>, Error> {
        let span = sampled.candidate.span();
        let width = sampled.candidate.width();
        if width * self.survey.influence.growth > MOST_GROWTH {
            return Ok(None);
        }
        let trial = self.trial(sampled);
        self.check_density(sampled, &trial)?;

        // 1. Refine what misses, unless doubles allow no more.
        let allowed = if self.is_noise(&trial) {
            self.with_noise(trial.negligible)
        } else {
            trial.negligible
        };
        let misses = trial.worst() > allowed;
        let can_refine =
            width > 2.0 * f64::EPSILON * span.end && span.end >= DEEPEST * self.survey.span.end;
        if misses && can_refine {
            return Ok(None);
        }
        let loss_terms = self.loss_terms(sampled, trial.share);
        if loss_terms.is_none() && can_refine {
            return Ok(None);
        }

        // 2. What still misses must be too small a part of the layer to matter.
        let is_unbounded = trial.misfit().eps * trial.share > UNBOUNDED * self.survey.eps;
        if span.start == 0.0 && (misses || is_unbounded) {
            return Err(causes::singular_centre(span.end));
        }
        if is_unbounded {
            return Err(causes::pole(span.end));
        }
        Ok(Some(self.accept(sampled, trial, loss_terms.unwrap_or_default())))
    }

    fn trial(&mut self, sampled: &Sampled) -> Trial {
        let survey = self.survey;
        let candidate = sampled.candidate;
        let at_nodes = &sampled.materials[..candidate.nodes];
        let share = candidate.width() / survey.width() * survey.weight(candidate.span().end);
        let contrast = at_nodes.iter().map(Material::contrast).sum::<f64>() / at_nodes.len() as f64;
        self.strength = self.strength.max((SHARE_OF_FEATURE * share * contrast).min(1.0));
        let negligible = NEGLIGIBLE * self.strength / share;

        let middle = at_nodes[candidate.nodes / 2];
        let eps = self.fit(sampled, Part::Eps, negligible);
        let density = if survey.density_is_eps() {
            eps.clone()
        } else if survey.medium.has_constant_density(survey.index) {
            Fit::exact(Coefficient::constant(middle.density, middle.density - 1.0))
        } else {
            self.fit(sampled, Part::Density, negligible)
        };
        Trial { eps, density, middle, share, negligible }
    }

    fn fit(&mut self, sampled: &Sampled, part: Part, negligible: f64) -> Fit {
        let candidate = sampled.candidate;
        if let Some(window) = self.crossings.window(part, &candidate.span()) {
            let rule = Rule::with(candidate.nodes);
            let mut values = [Complex64::ZERO; MAX_NODES];
            for (value, fraction) in values.iter_mut().zip(rule.fractions()) {
                *value = window.at(candidate.span().start, candidate.width() * fraction);
            }
            return Fit::of_values(rule, &values[..candidate.nodes]);
        }
        let is_clear_of_zero = |material| part.of(material, false).l1_norm() > NEAR_ONE;
        let is_excess = sampled.materials.iter().all(is_clear_of_zero);
        let unit = match part {
            Part::Eps => self.survey.rounding_unit(is_excess),
            Part::Density => f64::from(is_excess),
        };
        let mut fit = Fit::of_samples(sampled, |material| part.of(material, is_excess), unit);
        if fit.is_resolved() || fit.error <= self.with_noise(negligible) {
            fit.confirm(self.survey, sampled, |m| part.of(m, is_excess), &mut self.checks);
        }
        fit.coefficient.is_excess = is_excess;
        fit
    }

    /// The terms that weak loss needs in eps and in the density, or `None` if it is not resolved.
    fn loss_terms(&mut self, sampled: &Sampled, share: f64) -> Option<[usize; 2]> {
        let weight = self.survey.loss_weight;
        if weight == 1.0 || !self.effort.resolves_loss {
            return Some([0; 2]);
        }
        let negligible = NEGLIGIBLE_LOSS * self.strength;
        let mut terms_of = |part: Part| {
            let loss = |material: &Material| (weight * part.of(material, false).im).into();
            let mut fit = Fit::of_samples(sampled, loss, 0.0);
            fit.confirm(self.survey, sampled, loss, &mut self.checks);
            let terms = fit.significant_terms(SHARE_PER_TERM * negligible);
            (fit.misfit() * share <= negligible).then_some(terms)
        };
        Some([terms_of(Part::Eps)?, terms_of(Part::Density)?])
    }

    /// Whether the misfit is small enough to be noise in the profile, and not a missed feature.
    fn is_noise(&self, trial: &Trial) -> bool {
        let Misfit { eps, density } = trial.misfit();
        eps <= SMALL_TAIL * trial.eps.size.max(self.strength) && density <= SMALL_TAIL
    }

    /// The misfit that this effort allows of noise, where `negligible` is allowed of anything.
    fn with_noise(&self, negligible: f64) -> f64 {
        negligible * self.effort.noise / NEGLIGIBLE
    }

    /// Refuses a density that touches zero. One that crosses it has been refused already.
    fn check_density(&self, sampled: &Sampled, trial: &Trial) -> Result<(), Error> {
        let span = sampled.candidate.span();
        let is_zero = |m: &Material| m.density.l1_norm() < ZERO_DENSITY * self.survey.density;
        let is_narrow = span.start > 0.0 && sampled.candidate.width() < ZERO_WIDTH * span.end;
        if is_narrow && !trial.is_steady() && sampled.materials.iter().all(is_zero) {
            return Err(causes::zero_density(span.end, self.survey.medium.polarization));
        }
        Ok(())
    }

    fn accept(&self, sampled: &Sampled, trial: Trial, loss_terms: [usize; 2]) -> Accepted {
        let survey = self.survey;
        let span = sampled.candidate.span();
        let width = sampled.candidate.width();
        let is_smooth = trial.worst() <= SMOOTH_MISFIT;
        let windows = [Part::Eps, Part::Density].map(|part| self.crossings.window(part, &span));
        let is_graded = windows.iter().any(Option::is_some);
        let is_narrow = width < ROUGH_WIDTH * span.end && !is_graded;
        let is_rough = is_narrow || (!is_smooth && width < SMALL_PART * survey.width());

        let mut piece = Piece::constant(
            [span.start, span.end],
            survey.index,
            trial.middle,
            survey.density_is_eps(),
        );
        piece.misfit = trial.misfit();
        piece.misfit.eps += trial.eps.excess_noise(trial.eps.size.max(1.0));
        piece.misfit.density +=
            trial.density.excess_noise(trial.density_size()) / trial.density_size();
        for window in windows.into_iter().flatten() {
            piece.misfit.density += window.slope_error;
        }

        // A polynomial through a jump or a singularity is wilder than the constant in its middle.
        let is_tame = trial.is_steady() && !is_rough && span.start > 0.0;
        if self.is_noise(&trial) || is_tame || is_smooth {
            let per_term = (SHARE_PER_TERM * trial.negligible).min(NEGLIGIBLE);
            let negligible = per_term * trial.density_size().min(1.0);
            piece.eps = trial.eps.chopped(negligible, loss_terms[0]);
            piece.density = trial.density.chopped(negligible, loss_terms[1]);
        }
        // Where the loss is strong it needs no weight, however weak it is on average.
        let loss = sampled.materials.iter().map(Material::loss).fold(0.0, f64::max);
        piece.loss_weight = survey.loss_weight.min(1.0 / loss).max(1.0);
        Accepted { piece, is_rough }
    }
}
