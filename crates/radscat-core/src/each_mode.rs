//! Every `T_m` to an accuracy relative to itself, as coupling to a close neighbour needs.

use crate::equation::Equation;
use crate::error::Error;
use crate::march::{Mode, Request};
use crate::target::Target;
use radscat_simd::MAX_LANES;
use std::f64::consts::LN_2;
use std::ops::Range;

/// The modes that share a target. `T_m H_m/J_m` changes little over so few.
const BLOCK: usize = 2 * MAX_LANES;
/// The most solves of one block.
const ATTEMPTS: usize = 6;
/// How far below its need a repeated solve aims, so that one repeat is usually enough.
const MARGIN: f64 = 4.0;
/// Over this `|T H/J|` at the rim, at most one digit cancels between the incident and total waves.
const STRONG_SCALE: f64 = 0.1;
/// For such a mode, an error under this is rounding that no panel removes.
const USUAL_ROUNDING: f64 = 1000.0 * f64::EPSILON;

impl Equation<'_> {
    /// The modes in `range`, however high, each with [`Mode::relative_error`] within the tolerance
    /// unless rounding prevents it. That error takes the fitted medium as exact.
    pub fn solve_each_mode(&self, range: Range<u32>) -> Result<Vec<Mode>, Error> {
        let mut modes = Vec::with_capacity(range.len());
        // In Hz a small body's monopole is far weaker than its dipole, and needs costly panels.
        let monopole = range.start..range.end.min(1);
        if !monopole.is_empty() {
            modes = self.solve_until_accurate(monopole, &mut 1.0)?;
        }
        let mut scale = 1.0;
        for first in (range.start.max(1)..range.end).step_by(BLOCK) {
            let block = first..range.end.min(first + BLOCK as u32);
            modes.extend(self.solve_until_accurate(block, &mut scale)?);
        }
        Ok(modes)
    }

    /// Lowers `scale` until the block's worst mode meets the tolerance, or stops gaining.
    fn solve_until_accurate(&self, block: Range<u32>, scale: &mut f64) -> Result<Vec<Mode>, Error> {
        let worst =
            |modes: &[Mode]| modes.iter().map(|mode| mode.relative_error).fold(0.0, f64::max);
        let mut best = self.aimed_at(*scale).solve(block.clone(), &Request::default())?.modes;
        for _ in 1..ATTEMPTS {
            let error = worst(&best);
            if error <= self.tolerance() {
                break;
            }
            // An error of 1 or more says only that T is below what this solve could see.
            let by_error = *scale * self.tolerance() / error.min(1.0);
            let by_size = if error < 1.0 { self.least_scale(block.start, &best) } else { 1.0 };
            if error < USUAL_ROUNDING && by_size > STRONG_SCALE {
                break;
            }
            let lower = (by_error.min(by_size) / MARGIN).max(Target::LEAST_SCALE);
            let modes = self.aimed_at(lower).solve(block.clone(), &Request::default())?.modes;
            if error < 1.0 && worst(&modes) > 0.5 * error {
                break;
            }
            best = modes;
            *scale = lower;
        }
        Ok(best)
    }

    /// The least `|T H/J|` at the rim, among the modes from `first`.
    fn least_scale(&self, first: u32, modes: &[Mode]) -> f64 {
        let log_scale = |(mode, found): (usize, &Mode)| {
            let log_t =
                found.outgoing.mantissa().norm().ln() + found.outgoing.exponent() as f64 * LN_2;
            log_t - 2.0 * self.log_size_at_rim(mode)
        };
        (first as usize..).zip(modes).map(log_scale).fold(0.0, f64::min).exp()
    }

    fn aimed_at(&self, scale: f64) -> Self {
        let target = Target { scale, each_mode: true, ..self.target };
        let allowed = self.allowed / self.target.scale * scale;
        Self { target, allowed, depth: target.depth(), ..*self }
    }
}
