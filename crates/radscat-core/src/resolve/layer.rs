//! The pieces of one graded layer.

use super::bisect::{Outcome, bisect};
use super::candidate::Cut;
use super::crossings::Crossings;
use super::fitter::{Effort, NEGLIGIBLE};
use super::piece::Piece;
use super::survey::Survey;
use super::{causes, locate};
use crate::error::Error;
use crate::medium::Material;

/// The most pieces that one layer may need, and the most that a noisy profile is given.
const PIECES: usize = 20_000;
const QUICK_PIECES: usize = 4096;
/// Tried in turn. A profile with noise above rounding passes a later one, and reports its misfit.
/// The last admits one computed in single precision.
const EFFORTS: [Effort; 5] = [
    Effort { noise: NEGLIGIBLE, pieces: QUICK_PIECES, resolves_loss: true },
    Effort { noise: 1e-16, pieces: PIECES, resolves_loss: false },
    Effort { noise: 1e-13, pieces: QUICK_PIECES, resolves_loss: false },
    Effort { noise: 1e-10, pieces: QUICK_PIECES, resolves_loss: false },
    Effort { noise: 1e-8, pieces: QUICK_PIECES, resolves_loss: false },
];
/// Where pieces crowd, a value this many times the layer's usual one shows a pole.
const POLE: f64 = 1e6;

pub(super) fn resolve_layer(survey: &Survey) -> Result<Vec<Piece>, Error> {
    let breakpoints = survey.breakpoints();
    let crossings = &Crossings::find(survey, &breakpoints)?;
    let mut cuts: Vec<_> = breakpoints.into_iter().map(Cut::at).collect();
    add_cuts(&mut cuts, crossings.cuts());

    let mut crowded_at = None;
    for effort in EFFORTS {
        // 1. Halve until every piece passes. Too many may mean jumps, which can be cut out.
        let mut pieces = match bisect(survey, crossings, &cuts, effort)? {
            Outcome::Pieces(pieces) => pieces,
            Outcome::Crowded(radius) => {
                if crowded_at.replace(radius).is_none() {
                    add_cuts(&mut cuts, locate::jumps(survey));
                }
                continue;
            }
        };

        // 2. Cut at the kinks and jumps that this showed, and keep the result if it is simpler.
        let rough_points = locate::rough_points(survey, &pieces, &cuts);
        if add_cuts(&mut cuts, rough_points)
            && let Ok(Outcome::Pieces(fewer)) = bisect(survey, crossings, &cuts, effort)
            && fewer.len() < pieces.len()
        {
            pieces = fewer;
        }
        let mut pieces: Vec<_> = pieces.into_iter().map(|accepted| accepted.piece).collect();
        merge_equal_constants(&mut pieces);
        if survey.layer().value.is_function() {
            blur_jumps(&mut pieces);
        }
        return Ok(pieces);
    }
    Err(cause_of_crowding(survey, crowded_at.unwrap_or(survey.span.start)))
}

/// Gives whether any of `found` was new.
fn add_cuts(cuts: &mut Vec<Cut>, found: impl IntoIterator<Item = Cut>) -> bool {
    let before = cuts.len();
    cuts.extend(found);
    if cuts.len() > before {
        cuts.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        cuts.dedup_by_key(|cut| cut.radius);
    }
    cuts.len() > before
}

fn merge_equal_constants(pieces: &mut Vec<Piece>) {
    pieces.dedup_by(|next, last| {
        let is_same = last.is_constant()
            && next.is_constant()
            && last.misfit == next.misfit
            && last.at(last.inner) == next.at(next.inner);
        if is_same {
            last.outer = next.outer;
        }
        is_same
    });
}

/// A function's own rounding blurs the place of its jumps by an ulp.
fn blur_jumps(pieces: &mut [Piece]) {
    for outer in 1..pieces.len() {
        let [a, b] = [&pieces[outer - 1], &pieces[outer]];
        let jump = (a.at(a.outer).q - b.at(b.inner).q).l1_norm();
        let blur = jump * f64::EPSILON * b.inner;
        let narrower = if a.width() < b.width() { outer - 1 } else { outer };
        let narrower = &mut pieces[narrower];
        narrower.misfit.eps += blur / narrower.width();
    }
}

fn cause_of_crowding(survey: &Survey, radius: f64) -> Error {
    let size = |material: &Material| 1.0 + material.contrast();
    let mut sizes: Vec<f64> = survey.materials.iter().map(size).collect();
    let middle = sizes.len() / 2;
    let median = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
    match survey.sample(&[radius]) {
        Ok(materials) if size(&materials[0]) < POLE * median => causes::too_rough(radius, PIECES),
        Ok(_) if radius < survey.radii[0] && survey.span.start == 0.0 => {
            causes::singular_centre(radius)
        }
        Ok(_) => causes::pole(radius),
        Err(error) => error,
    }
}
