//! Halves a layer until every piece is a polynomial. Each round samples the profile in one batch.

use super::candidate::{Candidate, Cut};
use super::crossings::Crossings;
use super::fit::Sampled;
use super::fitter::{Accepted, Effort, Fitter};
use super::survey::Survey;
use crate::error::Error;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};

/// The candidates sampled in one call, which bounds the memory for a long table.
const BATCH: usize = 1024;

pub(super) enum Outcome {
    /// In order.
    Pieces(Vec<Accepted>),
    /// Too many pieces; the radius is where they were smallest.
    Crowded(f64),
}

pub(super) fn bisect(
    survey: &Survey,
    crossings: &Crossings,
    cuts: &[Cut],
    effort: Effort,
) -> Result<Outcome, Error> {
    // Between a table's rows the fewest nodes hold a cubic.
    let nodes = if survey.layer().has_function() { MAX_NODES } else { NODE_COUNTS[0] };
    let mut round: Vec<_> =
        cuts.windows(2).map(|ends| Candidate { ends: [ends[0], ends[1]], nodes }).collect();
    let mut fitter = Fitter::new(survey, crossings, effort);
    let mut pieces = Vec::with_capacity(round.len());
    while let Some(&first) = round.first() {
        if pieces.len() + round.len() > cuts.len() + effort.pieces {
            return Ok(Outcome::Crowded(first.span().end));
        }
        let mut next_round = Vec::new();
        for batch in round.chunks(BATCH) {
            let radii: Vec<f64> = batch.iter().flat_map(Candidate::radii).collect();
            let materials = survey.sample(&radii)?;
            let mut own = 0..0;
            for candidate in batch {
                own = own.end..own.end + candidate.samples();
                let sampled = Sampled {
                    candidate,
                    radii: &radii[own.clone()],
                    materials: &materials[own.clone()],
                };
                match fitter.piece(&sampled)? {
                    Some(piece) => pieces.push(piece),
                    None => next_round.extend(candidate.refined()),
                }
            }
        }
        round = next_round;
    }
    pieces.sort_by(|a, b| a.piece.inner.total_cmp(&b.piece.inner));
    Ok(Outcome::Pieces(pieces))
}
