//! Which modes are alive at each radius.
//!
//! Going inwards through its barrier a mode decays. Once it has decayed enough, and nothing further
//! in could trap it, it can start there from almost any values.

use crate::basis::log_size;
use crate::equation::Equation;
use num_complex::Complex64;
use std::ops::Range;

/// The decay needed inside a well, so that a start cannot detune a resonance by more than rounding.
const INSIDE_A_WELL: f64 = 18.5;

/// The e-foldings that each live mode of a block has yet to decay.
pub(super) struct Depths<'a> {
    equation: &'a Equation<'a>,
    first: f64,
    needs: Vec<f64>,
}

impl<'a> Depths<'a> {
    pub(super) fn at_rim(equation: &'a Equation<'a>, orders: Range<u32>) -> Self {
        let first = f64::from(orders.start);
        Self {
            equation,
            first,
            needs: orders.map(|m| need_at_rim(equation, f64::from(m))).collect(),
        }
    }

    pub(super) fn alive(&self) -> usize {
        self.needs.len()
    }

    /// Books the decay over `log_ratio` of `ln r`, where `z² eps` takes the values `squares`.
    pub(super) fn descend(&mut self, squares: [Complex64; 3], log_ratio: f64) {
        let highest = squares.iter().fold(f64::MIN, |highest, square| square.re.max(highest));
        let loss = squares.iter().fold(f64::MAX, |least, square| square.im.abs().min(least));
        let (mut order, behind_barrier) = (self.first, self.equation.depth - 1.0);
        for need in &mut self.needs {
            // The real part of the root of m² − z² eps, at its least.
            let barrier = order * order - highest;
            let gain = match (barrier > 0.0, loss > 0.0) {
                (true, false) => barrier.sqrt(),
                (false, false) => 0.0,
                _ => (0.5 * ((barrier * barrier + loss * loss).sqrt() + barrier)).sqrt(),
            } * log_ratio;
            let in_well = barrier <= 0.0 && gain < 1e-3 && *need < behind_barrier;
            *need = if in_well { need.max(INSIDE_A_WELL) } else { *need - gain };
            order += 1.0;
        }
    }

    /// Drops the highest modes that no longer matter inside `r`.
    pub(super) fn retire(&mut self, r: f64) {
        let trapped = self.equation.medium.peaks.highest_trapped(self.equation.size, r);
        while let Some(&need) = self.needs.last()
            && is_spent(self.equation, need, self.first + (self.needs.len() - 1) as f64 > trapped)
        {
            self.needs.pop();
        }
    }
}

fn need_at_rim(equation: &Equation, order: f64) -> f64 {
    let z = equation.k * equation.medium.radius;
    let decay = if equation.target.inside { 0.0 } else { z.im - log_size(order, z) };
    equation.depth - decay
}

fn is_spent(equation: &Equation, need: f64, is_free: bool) -> bool {
    need <= if is_free { 0.0 } else { -equation.target.resonance_depth() }
}

/// The number of orders, from 0, whose waves reach the medium with enough strength to matter.
pub(crate) fn mode_count(equation: &Equation) -> usize {
    let z = equation.k * equation.medium.radius;
    let trapped = equation.medium.peaks.highest_trapped(equation.size, equation.medium.radius);
    let is_cut = |order: usize| {
        let need = equation.depth - z.im + log_size(order as f64, z);
        is_spent(equation, need, order as f64 > trapped)
    };
    let (mut kept, mut cut) = (1, 2);
    while !is_cut(cut) {
        (kept, cut) = (cut, 2 * cut);
    }
    while cut - kept > 1 {
        let middle = kept.midpoint(cut);
        *(if is_cut(middle) { &mut cut } else { &mut kept }) = middle;
    }
    cut
}
