//! The driver: it corrects the unknowns and raises the orders, in turn, until both are good enough.

use crate::arrangement::Arrangement;
use crate::dense::{largest, norm};
use crate::error::Error;
use crate::estimate::{Errors, Solved};
use crate::excitation::Excitation;
use crate::frame::Layout;
use crate::gmres;
use crate::orders::{self, Bounds, Verdict};
use crate::response::{Kinds, Responses};
use crate::scattered::Scattered;
use crate::shifts::length;
use crate::skeleton::{DIRECT_UNKNOWNS, Inverse, ORDER_SQUARES};
use crate::space::{Function, Space};
use crate::system::{System, difference, sum};
use num_complex::Complex64;
use std::sync::Arc;

/// The shares of the tolerance for the orders that are left out, and for the iteration.
const TRUNCATION_SHARE: f64 = 0.2;
const ITERATION_SHARE: f64 = 0.03;
/// Neither aims under this: rounding would hide it.
const LEAST_GOAL: f64 = 2.0 * f64::EPSILON;
/// The first solution only has to show which orders are needed.
const FIRST_GOAL: f64 = 1e-3;
/// A cycle aims this much lower than needed, since its own measure of the error is a little kind.
const CYCLE_MARGIN: f64 = 2.0;
/// A correction that leaves more than this share of the error has stalled.
const STALLED: f64 = 0.5;
/// No cycle starts after this many steps.
const MAX_STEPS: usize = 3000;
/// A preconditioner is kept until the strong orders have grown by this factor: the steps that a few
/// more would save cost less than factoring again.
const KEPT_GROWTH: f64 = 1.03;
/// A result with a larger estimate has no digit, and is an error.
const NO_DIGITS: f64 = 0.1;

/// The state between two corrections.
struct Iteration<'a> {
    space: &'a Space<'a>,
    orders: Layout,
    unknowns: Vec<Complex64>,
    inverse: Option<Inverse>,
    steps: usize,
    /// How much the inverse understates an error, as far as the iteration has seen.
    amplification: f64,
}

/// Finds the waves that the bodies send out under `excitation`.
pub fn solve(
    space: &Space,
    arrangement: &Arc<Arrangement>,
    kinds: &dyn Kinds,
    excitation: Excitation,
) -> Result<Scattered, Error> {
    let _span = tracing::info_span!("cluster", bodies = arrangement.len()).entered();
    let mut responses = Responses::new(arrangement.clone());
    let bounds = Bounds::new(&responses, kinds, &excitation)?;
    let orders = bounds.least.clone();
    let unknowns = vec![Complex64::ZERO; orders.len()];
    let mut state =
        Iteration { space, orders, unknowns, inverse: None, steps: 0, amplification: 1.0 };
    let goal = (ITERATION_SHARE * space.tolerance).max(LEAST_GOAL);
    let mut last_error = f64::INFINITY;

    loop {
        // 1. What the bodies receive, for more orders than they answer so far.
        let probed = bounds.probe(&state.orders);
        responses.extend(space, kinds, &probed)?;
        let probe = System::new(space, &responses, &probed)?;
        let is_first = state.inverse.is_none();
        let mut received = excitation.received(space, &responses, &probed)?;
        if !is_first {
            let system = System::new(space, &responses, &state.orders)?;
            received = sum(&received, &system.send(&state.unknowns, Function::Hankel, &probe)?);
        }

        // 2. The orders that this asks for.
        let answers = probe.answer(&received);
        let verdict = judge(&bounds, &state.orders, &probe, &answers)?;
        let has_grown = verdict.orders != state.orders;
        state.unknowns = verdict.orders.adopt(&state.orders, &state.unknowns);
        state.orders = verdict.orders;
        let system = System::new(space, &responses, &state.orders)?;

        // 3. The error of the unknowns, as the inverse sees it.
        let residual = difference(&state.orders.adopt(&probed, &answers), &state.unknowns);
        let inverse = state.take_inverse(&responses)?;
        let correction = inverse.apply(&state.orders, residual);
        let size = norm(&sum(&state.unknowns, &correction));
        let error = if size == 0.0 { 0.0 } else { norm(&correction) / size };
        if !error.is_finite() {
            return Err(not_finite());
        }

        // 4. Stop, if that is small or will not get smaller.
        let has_stalled = error > STALLED * last_error || state.steps >= MAX_STEPS;
        if !has_grown && (error * state.amplification <= goal || has_stalled) {
            let Iteration { unknowns, steps, amplification, .. } = state;
            let solved = Solved {
                system: &system,
                probe: &probe,
                inverse: &inverse,
                amplification,
                unknowns: &unknowns,
                received: &received,
            };
            let errors = solved.errors(&excitation, verdict.tail)?;
            let limited_by = cause(&errors, arrangement, verdict.worst, steps);
            let error_estimate = errors.total();
            if error_estimate.is_nan() || error_estimate > NO_DIGITS.max(space.tolerance) {
                let cause =
                    limited_by.unwrap_or_else(|| "a resonance too sharp for doubles".into());
                return Err(Error::Unresolved(format!("no digit is left, because of {cause}")));
            }
            let orders = system.layout().clone();
            return Ok(Scattered {
                limited_by: limited_by.filter(|_| error_estimate > space.tolerance),
                received: orders.adopt(&probed, &received),
                responses,
                bounds,
                excitation,
                orders,
                unknowns,
                steps,
                error_estimate,
            });
        }
        last_error = if has_grown { f64::INFINITY } else { error };

        // 5. Correct them. While orders are missing, more digits would be wasted.
        let goal = match (is_first, has_grown) {
            (true, _) => goal.max(FIRST_GOAL),
            (false, true) => goal.max(ITERATION_SHARE * verdict.tail.min(FIRST_GOAL)),
            (false, false) => goal,
        };
        state.correct(&system, &inverse, correction, [goal, size])?;
        state.inverse = Some(inverse);
    }
}

/// The verdict on the bodies' `answers` to a probe, with its tail relative to the largest.
fn judge(
    bounds: &Bounds,
    orders: &Layout,
    probe: &System,
    answers: &[Complex64],
) -> Result<Verdict, Error> {
    let on_rim = probe.outgoing(answers);
    let scale = largest(on_rim.iter().copied());
    if !scale.is_finite() {
        return Err(not_finite());
    }
    let relative = |value: Complex64| if scale > 0.0 { length(value) / scale } else { 0.0 };
    let sizes: Vec<f64> = on_rim.into_iter().map(relative).collect();
    let allowed = (TRUNCATION_SHARE * probe.space.tolerance).max(LEAST_GOAL);
    let verdict = bounds.judge(orders, probe.layout(), &sizes, allowed);
    orders::check_unknowns(&verdict.orders)?;
    Ok(verdict)
}

fn not_finite() -> Error {
    let cause = "its waves are past the range of doubles: k is at a pole, or the waves grow or \
                 decay too much across it";
    Error::Unresolved(cause.into())
}

/// What limits the accuracy, unless it is rounding.
fn cause(errors: &Errors, arrangement: &Arrangement, worst: usize, steps: usize) -> Option<String> {
    if errors.rounding >= errors.truncation.max(errors.iteration) {
        return None;
    }
    if errors.iteration > errors.truncation {
        return Some(format!("the iteration, which stalled after {steps} steps"));
    }
    let disc = &arrangement.tree.discs[worst];
    let (other, _) = arrangement.tree.nearest(disc.centre, f64::INFINITY, Some(worst))?;
    let rows = [disc.row + 1, arrangement.tree.discs[other].row + 1];
    Some(format!(
        "the limit on the orders of body {}, whose gap to body {} is {:.1e}",
        rows[0], rows[1], arrangement.gaps[worst]
    ))
}

impl Iteration<'_> {
    fn is_direct(&self) -> bool {
        self.orders.len() <= DIRECT_UNKNOWNS
    }

    /// The inverse among all the orders if they are few, or else among the strong ones.
    fn take_inverse(&mut self, responses: &Responses) -> Result<Inverse, Error> {
        let layout = if self.is_direct() {
            self.orders.clone()
        } else {
            orders::strong(responses, self.space.k.norm(), &self.orders, ORDER_SQUARES)
        };
        let growth = if self.is_direct() { 1.0 } else { KEPT_GROWTH };
        let serves =
            |inverse: &Inverse| layout.len() as f64 <= growth * inverse.layout.len() as f64;
        match self.inverse.take().filter(serves) {
            Some(inverse) => Ok(inverse),
            None => Inverse::new(self.space, responses, layout),
        }
    }

    /// Improves the unknowns, of norm `size`, to the relative error `goal`. `correction` is the
    /// inverse times their residual.
    fn correct(
        &mut self,
        system: &System,
        inverse: &Inverse,
        mut correction: Vec<Complex64>,
        [goal, size]: [f64; 2],
    ) -> Result<(), Error> {
        if !self.is_direct() {
            let _span = tracing::info_span!("iterate", unknowns = self.orders.len()).entered();
            let digits = |error: f64| -error.max(LEAST_GOAL).log10().floor() as usize;
            let wanted = digits(ITERATION_SHARE * self.space.tolerance);
            let mut product = |vector: &[Complex64], error: f64| {
                self.space.report(
                    "digits",
                    digits(error / size).saturating_sub(1).min(wanted),
                    wanted,
                )?;
                Ok(inverse.apply(system.layout(), system.apply(vector)?))
            };
            let goal = goal * size / CYCLE_MARGIN;
            let cycle = gmres::cycle(&mut product, &correction, goal, self.amplification)?;
            correction = cycle.solution;
            self.steps += cycle.steps;
            self.amplification = cycle.amplification;
        }
        self.unknowns = sum(&self.unknowns, &correction);
        Ok(())
    }
}
