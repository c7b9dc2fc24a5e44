//! Which series panels are taken together, as one leaf.

use super::step::{LeafKind, Step};
use crate::equation::Equation;
use crate::leaf::{KNOTS, LEAST_MODES_FOR_KNOTS};
use num_complex::Complex64;

/// With fewer panels than these, a stack saves too little.
const LEAST_PANELS: usize = 4;
/// `(KNOTS − 1)!`.
const FACTORIAL: f64 = 1.3e12;
/// The most that the phases of a stack's modes may lie on either side of their mean.
const WIDEST_SPREAD: f64 = 4.0;
/// The nepers of loss across a stack.
const MOST_LOSS: f64 = 0.5;
/// The slowest mode's rate must be this share of the fastest's, so that one balance suits all.
const LEAST_RATE_SHARE: f64 = 0.5;

/// The panels of one stack.
pub(crate) struct StackPlan {
    pub(crate) panels: usize,
    pub(crate) balance: f64,
    /// The error that its interpolation may have.
    pub(crate) allowed: f64,
}

impl StackPlan {
    /// The longest stack of the first `steps`, if there is one. Its modes start at the order
    /// `lowest`, and it ends before the radius `end`.
    pub(crate) fn new(equation: &Equation, steps: &[Step], lowest: f64, end: f64) -> Option<Self> {
        let active = steps[0].active;
        let may_join = |step: &&Step| {
            matches!(step.leaf, LeafKind::Series) && step.active == active && step.span[1] < end
        };
        let has_enough = steps.iter().take(LEAST_PANELS).filter(may_join).count() == LEAST_PANELS;
        if active < LEAST_MODES_FOR_KNOTS || !has_enough || equation.target.each_mode {
            return None;
        }

        // The last Chebyshev coefficient of a wave is 2 (spread/2)^n/n! (DLMF 10.14.4).
        let tail = steps[0].budget.error.max(f64::EPSILON);
        let widest = 2.0 * (0.5 * tail * FACTORIAL).powf(1.0 / (KNOTS - 1) as f64);
        let mut plan = Self { panels: 0, balance: 0.0, allowed: 0.0 };
        let [mut spread, mut loss] = [0.0; 2];
        for step in steps.iter().take_while(may_join) {
            let [inner, outer] = step.span;
            let middle = inner.midpoint(outer);
            let local = equation.local(&equation.medium.pieces[step.piece], middle);
            let knr_squared = (equation.k * middle).powi(2) * local.eps;
            let [fastest, slowest] = [lowest, lowest + (active - 1) as f64]
                .map(|order| oscillation_rate(knr_squared - order * order));
            let length = (outer - inner) / middle;
            spread += 0.5 * length * (fastest - slowest);
            loss += 0.5 * length * knr_squared.im.abs() / slowest;
            let oscillates = slowest > LEAST_RATE_SHARE * fastest;
            if !(oscillates && spread <= widest.min(WIDEST_SPREAD) && loss <= MOST_LOSS) {
                break;
            }
            if plan.panels == 0 {
                plan.balance = (0.5 * (local.density.l1_norm() / slowest).log2()).round();
            }
            plan.panels += 1;
            plan.allowed += step.budget.error;
        }
        (plan.panels >= LEAST_PANELS).then_some(plan)
    }
}

/// The radians for each unit of `ln r`, without the loss; 0 behind a barrier.
fn oscillation_rate(square: Complex64) -> f64 {
    square.re.max(0.0).sqrt()
}
