//! The adaptive interval builder. It works from the rim inwards, for one block of modes.

mod choose;
mod depth;
mod panels;

pub(crate) use depth::mode_count;

use crate::Error;
use crate::basis::Basis;
use crate::equation::Equation;
use crate::leaf::Goal;
use choose::Spot;
use depth::Depths;
use radscat_cheb::MAX_NODES;
use std::ops::Range;

/// The most intervals for one block of modes, beyond four for each piece of the medium.
const INTERVALS: usize = 200_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Method {
    /// A constant medium, whose waves are known.
    Exact(Basis),
    /// A panel in the exterior's waves, with this many nodes.
    Bessel(usize),
    /// A panel in `(u, v)`.
    Series,
    Phase,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) span: [f64; 2],
    pub(crate) piece: usize,
    /// How many of the block's modes, from its lowest, cross the interval.
    pub(crate) alive: usize,
    pub(crate) method: Method,
    /// For an exact step, the error of taking the medium as constant.
    pub(crate) goal: Goal,
}

impl Step {
    /// The errors in the medium that the step sees, relative to the norm at one edge: a constant,
    /// and a factor of the order.
    pub(crate) fn bias(&self, equation: &Equation) -> [f64; 2] {
        let (piece, [inner, outer]) = (&equation.medium.pieces[self.piece], self.span);
        let local = equation.local(piece, 0.5 * (inner + outer));
        let eps_error = piece.misfit[0] + 0.25 * f64::EPSILON * piece.eps.size();
        let (z, stretch) = (equation.size * outer, (outer - inner) / (inner + outer));
        let local_z = z * local.eps.l1_norm().sqrt();
        let (least_rate, stretch) = match &self.method {
            Method::Exact(basis) => (1.0, stretch.min(0.5 / (basis.wavenumber().im * outer))),
            Method::Bessel(_) => (1.0, stretch),
            Method::Series | Method::Phase => (z.min(1.0), stretch),
        };
        let of_eps = 0.5 * eps_error * z * z / local_z.max(least_rate);
        [stretch * (of_eps + piece.misfit[1] * local_z), stretch * piece.misfit[1]]
    }

    pub(crate) fn nodes(&self) -> usize {
        match self.method {
            Method::Exact(_) => 2,
            Method::Bessel(nodes) => nodes,
            Method::Series | Method::Phase => MAX_NODES,
        }
    }
}

pub(crate) struct Plan {
    /// From the inside outwards.
    pub(crate) steps: Vec<Step>,
    /// How many modes reach the core.
    pub(crate) at_core: usize,
}

impl Plan {
    /// With a `source` inside the medium, an interval ends at it and every mode reaches it.
    pub(crate) fn new(
        equation: &Equation,
        orders: Range<u32>,
        source: Option<f64>,
    ) -> Result<Self, Error> {
        let (first, pieces) = (orders.start, &equation.medium.pieces);
        let mut depths = Depths::at_rim(equation, orders);
        let (mut steps, source) = (Vec::new(), source.unwrap_or(f64::INFINITY));
        for (index, piece) in pieces.iter().enumerate().rev() {
            let mut outer = piece.outer;
            while outer > piece.inner && depths.alive() > 0 {
                let floor = if source < outer { source.max(piece.inner) } else { piece.inner };
                let step = next_step(equation, index, [floor, outer], first, depths.alive())?;
                let inner = step.span[0];
                if outer <= source && inner > 0.0 {
                    let square = |r: f64| (equation.k * r).powi(2) * equation.local(piece, r).eps;
                    depths.descend(
                        [inner, 0.5 * (inner + outer), outer].map(square),
                        (outer / inner).ln(),
                    );
                    depths.retire(inner);
                }
                steps.push(step);
                outer = inner;
                if steps.len() > INTERVALS + 4 * pieces.len() {
                    let cause = format!("it needs more than the limit of {INTERVALS} intervals");
                    return Err(Error::unresolved(outer, Some(first as usize), cause));
                }
            }
        }
        steps.reverse();
        Ok(Self { steps, at_core: if equation.medium.core.is_some() { depths.alive() } else { 0 } })
    }
}

/// The interval that ends at `span[1]`, and starts at `span[0]` or further out.
fn next_step(
    equation: &Equation,
    piece: usize,
    span: [f64; 2],
    first: u32,
    alive: usize,
) -> Result<Step, Error> {
    let orders = [f64::from(first), f64::from(first) + (alive - 1) as f64];
    let spot = Spot::new(equation, &equation.medium.pieces[piece], span, orders);
    let (width, method, goal) = spot.choose();
    let inner = if width < spot.room { (span[1] - width).max(span[0]) } else { span[0] };
    if !(inner < span[1] && width > 0.0) {
        return Err(too_short(span[1], first));
    }
    Ok(Step { span: [inner, span[1]], piece, alive, method, goal })
}

/// What to try in place of a step whose leaf failed, from the inside outwards.
pub(crate) fn refine(equation: &Equation, step: &Step, first: u32) -> Result<Vec<Step>, Error> {
    if let Method::Bessel(..MAX_NODES) = step.method {
        return Ok(vec![Step { method: Method::Bessel(MAX_NODES), ..*step }]);
    }
    let [inner, mut outer] = step.span;
    let mut steps = Vec::new();
    for floor in [0.5 * (inner + outer), inner] {
        if floor >= outer || steps.len() > INTERVALS {
            return Err(too_short(outer, first));
        }
        while outer > floor {
            let step = next_step(equation, step.piece, [floor, outer], first, step.alive)?;
            outer = step.span[0];
            steps.push(step);
        }
    }
    steps.reverse();
    Ok(steps)
}

pub(crate) fn too_short(radius: f64, order: u32) -> Error {
    let cause =
        "the solution varies faster than the spacing of doubles, the limit on a panel's width";
    Error::unresolved(radius, Some(order as usize), cause)
}
