//! Halves a layer until every piece is a polynomial. Each round samples the profile in one batch.

use super::fit::{Checks, Fit};
use super::piece::Piece;
use super::survey::{Survey, unbounded};
use crate::medium::Quantity;
use crate::{Error, Material, Polarization};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, NODE_COUNTS, Rule};
use radscat_simd::Level;
use std::ops::Range;

/// The smallest radius of a piece, relative to its layer's.
const DEEPEST: f64 = 1e-110;
/// The share of a layer's strength that an error may have and still be ignored.
pub(super) const NEGLIGIBLE: f64 = 2e-17;

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The share of the layer's strength that a piece's noise may have.
    pub(super) noise: f64,
    /// The most pieces, beyond those that the cuts make.
    pub(super) pieces: usize,
}

/// A radius where pieces meet.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) radius: f64,
    /// It stands for a kink or a jump within a negligible distance, so values at it prove nothing.
    pub(super) located: bool,
}

pub(super) enum Outcome {
    /// The pieces in order, each with whether it holds a point that is not smooth.
    Pieces(Vec<(Piece, bool)>),
    /// Too many pieces; the radius is where they were smallest.
    Crowded(f64),
}

#[derive(Clone, Copy)]
struct Candidate {
    ends: [Cut; 2],
    nodes: usize,
}

impl Candidate {
    fn span(&self) -> Range<f64> {
        self.ends[0].radius..self.ends[1].radius
    }

    /// The nodes, then a radius just inside each end.
    fn radii(&self) -> impl Iterator<Item = f64> {
        let Range { start, end } = self.span();
        let fractions = Rule::with(self.nodes).fractions();
        // The profile may be infinite at an end, onto which a node could round.
        let (low, high) = (start.next_up().min(end), end.next_down().max(start.next_up().min(end)));
        let node = move |fraction: &f64| (start + (end - start) * fraction).clamp(low, high);
        let (first, last) = (node(&fractions[0]), node(&fractions[self.nodes - 1]));
        let doubt = |cut: Cut| if cut.located { 1e-11 * cut.radius } else { 0.0 };
        let inner = if start == 0.0 { first } else { (low + doubt(self.ends[0])).min(first) };
        fractions.iter().map(node).chain([inner, (high - doubt(self.ends[1])).max(last)])
    }

    fn refined(self) -> impl Iterator<Item = Self> {
        let Range { start, end } = self.span();
        let middle = Cut { radius: 0.5 * (start + end), located: false };
        let with = |ends| Some(Self { ends, nodes: MAX_NODES });
        let parts = if self.nodes < MAX_NODES {
            [with(self.ends), None]
        } else {
            [with([self.ends[0], middle]), with([middle, self.ends[1]])]
        };
        parts.into_iter().flatten()
    }
}

pub(super) fn bisect(
    survey: &Survey,
    cuts: &[Cut],
    effort: Effort,
    level: Level,
) -> Result<Outcome, Error> {
    let is_function = survey.layer().profiles().any(|profile| profile.is_function());
    let nodes = if is_function { MAX_NODES } else { NODE_COUNTS[0] };
    let mut round: Vec<_> =
        cuts.windows(2).map(|c| Candidate { ends: [c[0], c[1]], nodes }).collect();
    let mut judge =
        Judge { survey, effort, level, places: Vec::new(), values: Vec::new(), fitted: Vec::new() };
    let mut pieces = Vec::with_capacity(round.len());
    while let Some(&first) = round.first() {
        if pieces.len() + round.len() > cuts.len() + effort.pieces {
            return Ok(Outcome::Crowded(first.span().end));
        }
        let mut next = Vec::new();
        for batch in round.chunks(1024) {
            let radii: Vec<f64> = batch.iter().flat_map(Candidate::radii).collect();
            let (materials, mut at) = (survey.sample(&radii)?, 0);
            for candidate in batch {
                let own = at..at + candidate.nodes + 2;
                at = own.end;
                match judge.piece(candidate, &radii[own.clone()], &materials[own])? {
                    Some(piece) => pieces.push(piece),
                    None => next.extend(candidate.refined()),
                }
            }
        }
        round = next;
    }
    pieces.sort_by(|a, b| a.0.inner.total_cmp(&b.0.inner));
    Ok(Outcome::Pieces(pieces))
}

struct Judge<'a> {
    survey: &'a Survey<'a>,
    effort: Effort,
    level: Level,
    places: Vec<f64>,
    values: Vec<Complex64>,
    fitted: Vec<Complex64>,
}

impl Judge<'_> {
    /// The candidate as a piece, and whether it is rough; `None` if it must be refined.
    fn piece(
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
        let slack =
            NEGLIGIBLE * survey.strength * survey.width() / (width * survey.weight(span.end));
        let [eps, density] = self.fits(candidate, radii, samples, slack);
        let middle = samples[candidate.nodes / 2];
        let density_size = middle.density.l1_norm();
        // A density that stays clear of zero has a smooth reciprocal.
        let steady = density.coefficient.variation() <= 0.6 * density_size;
        let excess = |fit: &Fit| if fit.is_resolved() { 0.0 } else { fit.error * fit.roughness() };
        let misfit = [excess(&eps), if steady { excess(&density) / density_size } else { 1.0 }];
        let worst = misfit[0].max(misfit[1]) / density_size.min(1.0);
        let is_noise = misfit[0] <= 1e-3 * eps.size && misfit[1] <= 1e-3;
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
        if misfit[0] * width / survey.width() * survey.weight(span.end) > 1e-6 * survey.eps
            || (span.start == 0.0 && worst > allowed)
        {
            return Err(Error::unresolved(span.end, None, unbounded(span.start == 0.0)));
        }
        let rough = width < 1e-10 * span.end || (worst > 1e-13 && width < 1e-3 * survey.width());
        let mut piece = Piece::constant(span.start, span.end, survey.index, middle);
        if is_noise || (steady && !rough && span.start > 0.0) || worst < 1e-13 {
            let negligible = (slack / 8.0).min(NEGLIGIBLE);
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
            Fit::exact(
                Piece::constant(0.0, 1.0, 0, Material { eps: Complex64::ZERO, ..middle }).density,
            )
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
