//! Decides whether one interval's samples make a piece.

use super::bisect::{Candidate, Effort};
use super::fit::{Checks, Fit};
use super::piece::{Coefficient, Piece};
use super::survey::{Survey, unbounded};
use crate::medium::Quantity;
use crate::{Error, Material, Polarization};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::Level;

/// The smallest radius of a piece, relative to its layer's.
const DEEPEST: f64 = 1e-110;
/// The share of a layer's strength that an error may have and still be ignored.
pub(super) const NEGLIGIBLE: f64 = 2e-17;

pub(super) struct Judge<'a> {
    survey: &'a Survey<'a>,
    effort: Effort,
    level: Level,
    /// The survey's, or that of a feature which its probes missed.
    strength: f64,
    places: Vec<f64>,
    values: Vec<Complex64>,
    fitted: Vec<Complex64>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(survey: &'a Survey<'a>, effort: Effort, level: Level) -> Self {
        let (places, values, fitted) = Default::default();
        Self { survey, effort, level, strength: survey.strength, places, values, fitted }
    }

    /// The candidate as a piece, and whether it is rough; `None` if it must be refined.
    pub(super) fn piece(
        &mut self,
        candidate: &Candidate,
        radii: &[f64],
        samples: &[Material],
    ) -> Result<Option<(Piece, bool)>, Error> {
        let (survey, span) = (self.survey, candidate.span());
        let width = span.end - span.start;
        if width * survey.influence.growth > 1.5 {
            return Ok(None);
        }
        // The error that would be negligible on a piece of this width and influence.
        let share = width / survey.width() * survey.weight(span.end);
        let contrast = samples[..candidate.nodes].iter().map(Material::contrast).sum::<f64>()
            / candidate.nodes as f64;
        self.strength = self.strength.max((share * contrast / 64.0).min(1.0));
        let slack = NEGLIGIBLE * self.strength / share;
        let [eps, density] = self.fits(candidate, radii, samples, slack);
        let middle = samples[candidate.nodes / 2];
        let density_size = middle.density.l1_norm();
        // A density that stays clear of zero has a smooth reciprocal.
        let steady = density.coefficient.variation() <= 0.6 * density_size;
        let excess = |fit: &Fit| if fit.is_resolved() { 0.0 } else { fit.error * fit.roughness() };
        let misfit = [excess(&eps), if steady { excess(&density) / density_size } else { 1.0 }];
        let worst = misfit[0].max(misfit[1]) / density_size.min(1.0);
        let is_noise = misfit[0] <= 1e-3 * eps.size.max(self.strength) && misfit[1] <= 1e-3;
        let allowed = if is_noise { slack * self.effort.noise / NEGLIGIBLE } else { slack };
        let exhausted =
            width <= 2.0 * f64::EPSILON * span.end || span.end < DEEPEST * survey.span.end;
        let vanishes = samples.iter().all(|m| m.density.l1_norm() < 1e-9 * survey.density);
        if !steady && vanishes && span.start > 0.0 && width < 1e-12 * span.end {
            return Err(Error::unresolved(span.end, None, vanishing(survey.medium.polarization)));
        }
        if worst > allowed && !exhausted {
            return Ok(None);
        }
        if misfit[0] * share > 1e-6 * survey.eps || (span.start == 0.0 && worst > allowed) {
            return Err(Error::unresolved(span.end, None, unbounded(span.start == 0.0)));
        }
        let rough = width < 1e-10 * span.end || (worst > 1e-13 && width < 1e-3 * survey.width());
        let mut piece = Piece::constant(
            [span.start, span.end],
            survey.index,
            middle,
            survey.medium.polarization,
        );
        if is_noise || (steady && !rough && span.start > 0.0) || worst < 1e-13 {
            let negligible = (slack / 8.0).min(NEGLIGIBLE) * density_size.min(1.0);
            (piece.eps, piece.density) = (eps.chopped(negligible), density.chopped(negligible));
        }
        Ok(Some((Piece { misfit, ..piece }, rough)))
    }

    /// The fits of eps and of the density.
    fn fits(
        &mut self,
        candidate: &Candidate,
        radii: &[f64],
        samples: &[Material],
        slack: f64,
    ) -> [Fit; 2] {
        let layer = self.survey.layer();
        let middle = samples[candidate.nodes / 2];
        let unit = if layer.quantity == Quantity::Contrast { 0.0 } else { 1.0 };
        let varies = layer.value.constant().is_none();
        let near_one = samples.iter().all(|m| m.eps.l1_norm() > 0.5);
        let mut eps = if near_one {
            self.fit(candidate, radii, samples, varies.then_some(slack), unit, |m| m.q)
        } else {
            self.fit(candidate, radii, samples, varies.then_some(slack), 1.0 - unit, |m| m.eps)
        };
        eps.coefficient.is_excess = near_one;
        let density = if self.survey.medium.polarization == Polarization::Hz {
            eps.clone()
        } else if layer.density.as_ref().is_none_or(|profile| profile.constant().is_some()) {
            Fit::exact(Coefficient::constant(middle.density, middle.density - 1.0))
        } else {
            let near_one = samples.iter().all(|m| m.density.l1_norm() > 0.5);
            let offset = f64::from(near_one);
            let mut fit =
                self.fit(candidate, radii, samples, Some(slack), offset, |m| m.density - offset);
            fit.coefficient.is_excess = near_one;
            fit
        };
        [eps, density]
    }

    /// Fits one quantity. With a `slack`, a fit that could pass is checked at the ends and probes.
    fn fit(
        &mut self,
        candidate: &Candidate,
        radii: &[f64],
        samples: &[Material],
        slack: Option<f64>,
        unit: f64,
        quantity: impl Fn(&Material) -> Complex64,
    ) -> Fit {
        let (span, rule) = (candidate.span(), Rule::with(candidate.nodes));
        let scale = 2.0 / (span.end - span.start);
        let (mut values, mut jitter) = ([Complex64::ZERO; MAX_NODES], [0.0; MAX_NODES]);
        for (i, fraction) in rule.fractions().iter().enumerate() {
            values[i] = quantity(&samples[i]);
            jitter[i] = ((radii[i] - span.start) - (span.end - span.start) * fraction) * scale;
        }
        let mut fit = Fit::new(rule, &values[..candidate.nodes], &jitter, span.end * scale, unit);
        let could_pass =
            |slack: f64| fit.is_resolved() || fit.error <= slack * self.effort.noise / NEGLIGIBLE;
        if slack.is_some_and(could_pass) {
            let probes = self.survey.within(&span);
            let places = radii[candidate.nodes..].iter().chain(&self.survey.radii[probes.clone()]);
            self.places.clear();
            self.places.extend(places.map(|r| (r - span.start) * scale - 1.0));
            self.values.clear();
            self.values.extend(
                samples[candidate.nodes..]
                    .iter()
                    .chain(&self.survey.materials[probes])
                    .map(quantity),
            );
            fit.confirm(
                self.level,
                &Checks { places: &self.places, values: &self.values },
                &mut self.fitted,
            );
        }
        fit
    }
}

fn vanishing(polarization: Polarization) -> String {
    let name =
        if polarization == Polarization::Hz { "eps, in Hz polarization," } else { "the density" };
    format!("{name} reaches zero, where the field is singular; add loss of at least 1e-8i")
}
