//! The adaptive interval builder. It works from the rim inwards, for one block of modes.

mod choose;
mod counts;
mod depth;
mod interval;
mod panels;
mod phase;
mod stacks;
mod starts;
mod step;

pub(crate) use interval::NextInterval;
pub(crate) use panels::SHORTEST_SERIES_PANEL;
pub(crate) use stacks::StackPlan;
pub(crate) use step::{Bias, LeafKind, Step};

use crate::equation::Equation;
use crate::error::{Error, Place};
use crate::resolve::Centre;
use depth::Depths;
use radscat_cheb::MAX_NODES;
use std::ops::Range;

/// The most intervals for one block of modes, beyond those that its pieces force. The largest
/// problem of weak contrast needs about a hundredth of this.
const INTERVALS: usize = 200_000;
/// The intervals allowed for each piece, in addition.
const INTERVALS_PER_PIECE: usize = 4;

pub(crate) struct Plan {
    /// From the inside outwards.
    pub(crate) steps: Vec<Step>,
    /// How many modes reach a core, or the barrier around a singular centre.
    pub(crate) at_inner_boundary: usize,
}

impl Plan {
    /// With a `source` inside the medium, an interval ends at it and every mode reaches it.
    pub(crate) fn new(
        equation: &Equation,
        modes: Range<u32>,
        source: Option<f64>,
    ) -> Result<Self, Error> {
        let pieces = &equation.medium.pieces;
        let first = modes.start;
        let source = source.unwrap_or(f64::INFINITY);
        check_source(equation, source)?;

        let mut depths = Depths::at_rim(equation, modes);
        let mut steps = Vec::new();
        for (index, piece) in pieces.iter().enumerate().rev() {
            let mut outer = piece.outer;
            while outer > piece.inner && depths.active() > 0 {
                let floor = if source < outer { source.max(piece.inner) } else { piece.inner };
                let step = next_step(equation, index, [floor, outer], first, depths.active())?;
                if outer <= source {
                    depths.descend(piece, step.span);
                }
                outer = step.span[0];
                steps.push(step);
                if steps.len() > INTERVALS + INTERVALS_PER_PIECE * pieces.len() {
                    let cause = format!("it needs more than the limit of {INTERVALS} intervals");
                    return Err(Error::unresolved(outer, Some(first as usize), cause));
                }
            }
        }
        steps.reverse();
        let has_boundary = !matches!(equation.medium.centre, Centre::Regular);
        Ok(Self { steps, at_inner_boundary: if has_boundary { depths.active() } else { 0 } })
    }
}

impl Equation<'_> {
    /// How many of the first `count` modes have not decayed on their way in to `radius`.
    pub fn modes_within(&self, radius: f64, count: usize) -> Result<usize, Error> {
        // The monopole and the dipole make the field at the centre.
        let mut kept = count.min(2);
        let mut dropped = count;
        while radius < self.medium.radius && kept < dropped {
            let mode = kept.midpoint(dropped);
            let steps = Plan::new(self, mode as u32..mode as u32 + 1, None)?.steps;
            if steps.first().is_some_and(|innermost| innermost.span[0] <= radius) {
                kept = mode + 1;
            } else {
                dropped = mode;
            }
        }
        Ok(dropped)
    }
}

fn check_source(equation: &Equation, source: f64) -> Result<(), Error> {
    match equation.medium.centre {
        Centre::Barrier { radius, .. } if source <= radius => {
            let message = format!(
                "the source is behind the barrier around the centre, which no wave crosses; move \
                 it beyond r = {radius:.3e}"
            );
            Err(Error::invalid(Place::Incident, message))
        }
        _ => Ok(()),
    }
}

/// The interval that ends at `outer`, and starts at `floor` or further out.
fn next_step(
    equation: &Equation,
    piece: usize,
    [floor, outer]: [f64; 2],
    first: u32,
    active: usize,
) -> Result<Step, Error> {
    let lowest = equation.family().order(first as usize);
    let orders = [lowest, lowest + (active - 1) as f64];
    let interval =
        NextInterval::new(equation, &equation.medium.pieces[piece], [floor, outer], orders);
    let choose::Choice { width, leaf, budget } = interval.choose();
    let inner = if width < interval.room { (outer - width).max(floor) } else { floor };
    if !(inner < outer && width > 0.0) {
        return Err(too_short(outer, first));
    }
    Ok(Step { span: [inner, outer], piece, active, leaf, budget })
}

/// What to try in place of a step whose leaf failed, from the inside outwards.
pub(crate) fn refine(equation: &Equation, step: &Step, first: u32) -> Result<Vec<Step>, Error> {
    if let LeafKind::Bessel(..MAX_NODES) = step.leaf {
        return Ok(vec![Step { leaf: LeafKind::Bessel(MAX_NODES), ..*step }]);
    }
    let [inner, mut outer] = step.span;
    let mut steps = Vec::new();
    for floor in [0.5 * (inner + outer), inner] {
        if floor >= outer || steps.len() > INTERVALS {
            return Err(too_short(outer, first));
        }
        while outer > floor {
            let step = next_step(equation, step.piece, [floor, outer], first, step.active)?;
            outer = step.span[0];
            steps.push(step);
        }
    }
    steps.reverse();
    Ok(steps)
}

pub(crate) fn too_short(radius: f64, mode: u32) -> Error {
    let cause =
        "the solution varies faster than the spacing of doubles, the limit on a panel's width";
    Error::unresolved(radius, Some(mode as usize), cause)
}
