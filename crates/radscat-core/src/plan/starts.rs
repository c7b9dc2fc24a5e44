//! A plan whose modes start at given radii, and not where they cease to matter at this `k`.

use super::{INTERVALS, INTERVALS_PER_PIECE, Plan, next_step};
use crate::equation::Equation;
use crate::error::Error;
use crate::resolve::Centre;

impl Plan {
    /// The modes from `first` start at the ascending radii `starts`. An interval ends at `cut`.
    pub(crate) fn with_starts(
        equation: &Equation,
        first: u32,
        starts: &[f64],
        cut: f64,
    ) -> Result<Self, Error> {
        let pieces = &equation.medium.pieces;
        let started_before = |r: f64| starts.partition_point(|&start| start < r);
        let mut steps = Vec::new();
        for (index, piece) in pieces.iter().enumerate().rev() {
            let mut outer = piece.outer;
            while outer > piece.inner && started_before(outer) > 0 {
                let active = started_before(outer);
                let floor = piece.inner.max(starts[active - 1]);
                let floor = if cut < outer { floor.max(cut) } else { floor };
                let step = next_step(equation, index, [floor, outer], first, active)?;
                outer = step.span[0];
                steps.push(step);
                if steps.len() > INTERVALS + INTERVALS_PER_PIECE * pieces.len() {
                    let cause = format!("it needs more than the limit of {INTERVALS} intervals");
                    return Err(Error::unresolved(outer, Some(first as usize), cause));
                }
            }
        }
        steps.reverse();
        let at_inner_boundary = match equation.medium.centre {
            Centre::Regular => 0,
            Centre::Core { radius, .. } | Centre::Barrier { radius, .. } => {
                started_before(radius.next_up())
            }
        };
        Ok(Self { steps, at_inner_boundary })
    }
}
