//! Which modes are active at each radius.
//!
//! Going inwards through its barrier a mode decays. Once it has decayed enough, and nothing further
//! in could trap it, it can start there from almost any values.

use crate::basis::log_bessel;
use crate::equation::Equation;
use crate::resolve::Piece;
use crate::target::SHARPEST_RESONANCE;
use std::ops::Range;

/// The decay needed inside a well, so that a start cannot detune a resonance by more than rounding.
const INSIDE_A_WELL: f64 = 0.5 * SHARPEST_RESONANCE;
/// A mode that decays by fewer e-foldings than this on an interval can ring there.
const UNDAMPED: f64 = 1e-3;
/// The e-foldings that a mode must have passed for them to be a barrier that can trap it.
const LEAST_BARRIER: f64 = 1.0;

/// The e-foldings that each active mode of a block has yet to decay.
pub(super) struct Depths<'a> {
    equation: &'a Equation<'a>,
    lowest_order: f64,
    remaining: Vec<f64>,
}

impl<'a> Depths<'a> {
    pub(super) fn at_rim(equation: &'a Equation<'a>, modes: Range<u32>) -> Self {
        let order = |mode: u32| equation.family().order(mode as usize);
        // Fields and single modes are relative to their own size at the rim.
        let is_from_rim = equation.target.inside || equation.target.each_mode;
        let remaining = |mode: u32| {
            equation.depth - if is_from_rim { 0.0 } else { decay_outside(equation, order(mode)) }
        };
        Self {
            equation,
            lowest_order: order(modes.start),
            remaining: modes.map(remaining).collect(),
        }
    }

    pub(super) fn active(&self) -> usize {
        self.remaining.len()
    }

    /// Books the decay across an interval of `piece`, and drops the modes that no longer matter.
    pub(super) fn descend(&mut self, piece: &Piece, [inner, outer]: [f64; 2]) {
        // A single mode's T comes from the first contrast that it meets, however deep that is.
        if inner == 0.0 || (self.equation.target.each_mode && piece.is_vacuum()) {
            return;
        }
        self.decay(piece, [inner, outer]);
        let trapped = self.equation.medium.wells.highest_trapped(self.equation.k_modulus, inner);
        while let Some(&remaining) = self.remaining.last() {
            let order = self.lowest_order + (self.remaining.len() - 1) as f64;
            if !is_spent(self.equation, remaining, order <= trapped) {
                break;
            }
            self.remaining.pop();
        }
    }

    fn decay(&mut self, piece: &Piece, [inner, outer]: [f64; 2]) {
        let samples =
            [inner, 0.5 * (inner + outer), outer].map(|r| self.equation.knr_squared(piece, r));
        let highest = samples.iter().fold(f64::MIN, |highest, sample| sample.re.max(highest));
        let loss = samples.iter().fold(f64::MAX, |least, sample| sample.im.abs().min(least));
        let log_ratio = (outer / inner).ln();
        // A sphere's field is w over a power of r, so it decays less than w does.
        let power =
            if self.equation.target.inside { self.equation.family().lowest_order() } else { 0.0 };
        let behind_barrier = self.equation.depth - LEAST_BARRIER;

        let mut order = self.lowest_order;
        for remaining in &mut self.remaining {
            // The real part of √(ν² − (knr)²), at its least.
            let barrier = order * order - highest;
            let rate = match (barrier > 0.0, loss > 0.0) {
                (true, false) => barrier.sqrt(),
                (false, false) => 0.0,
                _ => (0.5 * ((barrier * barrier + loss * loss).sqrt() + barrier)).sqrt(),
            };
            let can_ring = barrier <= 0.0 && rate * log_ratio < UNDAMPED;
            if can_ring && *remaining < behind_barrier {
                *remaining = remaining.max(INSIDE_A_WELL);
            } else {
                *remaining -= (rate - power).max(0.0) * log_ratio;
            }
            order += 1.0;
        }
    }
}

/// The e-foldings by which `J_ν` at the rim is under a plane wave there.
pub(super) fn decay_outside(equation: &Equation, order: f64) -> f64 {
    let z = equation.k * equation.medium.radius;
    z.im - log_bessel(order, z)
}

/// Whether a mode that has `remaining` e-foldings yet to decay can be left out further in.
pub(super) fn is_spent(equation: &Equation, remaining: f64, may_be_trapped: bool) -> bool {
    remaining <= if may_be_trapped { -equation.target.resonance_depth() } else { 0.0 }
}
