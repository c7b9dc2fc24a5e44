//! Halves a layer until every piece is a polynomial. Each round samples the profile in one batch.

use super::judge::Judge;
use super::piece::Piece;
use super::survey::Survey;
use crate::Error;
use radscat_cheb::{MAX_NODES, NODE_COUNTS, Rule};
use radscat_simd::Level;
use std::ops::Range;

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
pub(super) struct Candidate {
    ends: [Cut; 2],
    pub(super) nodes: usize,
}

impl Candidate {
    pub(super) fn span(&self) -> Range<f64> {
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
    let mut judge = Judge::new(survey, effort, level);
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
