//! An interval whose outer end is known and whose width is yet to be chosen.

use crate::equation::Equation;
use crate::leaf::ErrorBudget;
use crate::resolve::{Local, Piece};
use num_complex::Complex64;

/// The share of the allowed error for each unit of `h/r`. A mode that matters crosses a few units
/// of `ln r`, and each leaf's error is booked at both edges.
const SHARE_PER_LOG: f64 = 1.0 / 8.0;
/// A short leaf has at least this part of that share for each radian of its half phase, since
/// errors on many oscillating leaves do not add up in phase.
const SHARE_PER_RADIAN: f64 = 1.0 / 256.0;
/// The same where weak phase leaves leave only the hundred radians around a turning point to
/// panels. A piece must hold this many radians for that.
const SHARE_PER_RADIAN_NEAR_TURNING: f64 = 1.0 / 32.0;
const LONG_PIECE: f64 = 2000.0;
/// The most radians that count so: those of a usual panel.
const MOST_RADIANS: f64 = 4.0;

pub(crate) struct NextInterval<'a> {
    pub(super) equation: &'a Equation<'a>,
    pub(super) piece: &'a Piece,
    pub(super) outer: f64,
    /// The most that the interval may span.
    pub(super) room: f64,
    /// The lowest and the highest active order.
    pub(super) orders: [f64; 2],
    /// The medium at `outer`.
    pub(super) local: Local,
}

impl<'a> NextInterval<'a> {
    pub(crate) fn new(
        equation: &'a Equation<'a>,
        piece: &'a Piece,
        [floor, outer]: [f64; 2],
        orders: [f64; 2],
    ) -> Self {
        let local = equation.local(piece, outer);
        Self { equation, piece, outer, room: outer - floor, orders, local }
    }

    pub(super) fn local_at(&self, r: f64) -> Local {
        if r == self.outer { self.local } else { self.equation.local(self.piece, r) }
    }

    pub(super) fn knr_squared(&self, r: f64) -> Complex64 {
        let z = self.equation.k * r;
        z * z * self.local_at(r).eps
    }

    /// `h/r` in the middle, if the interval has this width.
    pub(super) fn h_over_r(&self, width: f64) -> f64 {
        0.5 * width / (self.outer - 0.5 * width)
    }

    /// The fastest change in `ln r` of any active mode: the largest `√|(knr)² − ν²|`.
    pub(super) fn fastest_rate(&self, knr_squared: Complex64) -> f64 {
        let gaps = self.orders.map(|order| (knr_squared.re - order * order).abs());
        modulus(gaps[0].max(gaps[1]), knr_squared.im).sqrt()
    }

    /// The least `|(knr)² − ν²|` of any active mode, which is 0 at its turning point.
    pub(super) fn gap_to_turning(&self, knr_squared: Complex64) -> f64 {
        let [lowest, highest] = self.orders;
        let nearest = knr_squared.re.clamp(lowest * lowest, highest * highest);
        modulus(knr_squared.re - nearest, knr_squared.im)
    }

    /// The slowest change in `ln r` of any active mode in the exterior: one over `|J|²`.
    pub(super) fn slowest_exterior_rate(&self, z_squared: Complex64) -> f64 {
        let rate = self.gap_to_turning(z_squared).sqrt().max(1.0);
        // At a turning point the wave is an Airy function, whose rate is z^(2/3).
        let cube_of_least = z_squared.l1_norm();
        if rate * rate * rate < cube_of_least { cube_of_least.cbrt() } else { rate }
    }

    /// A width on which no active mode turns or grows by more than `phase`, clear of the centre.
    pub(crate) fn width_of_phase(&self, phase: f64) -> f64 {
        let width_at = |r: f64| phase * r / self.fastest_rate(self.knr_squared(r));
        let most = width_at(self.outer).min(self.room).min(0.5 * self.outer);
        let further_in =
            [0.25, 0.5, 1.0].map(|share| (share * most, width_at(self.outer - share * most)));
        // The waves at a radius only limit the widths that reach it.
        let mut reached = 0.0;
        further_in.into_iter().fold(most, |width, (depth, limit)| {
            width.min(limit.max(std::mem::replace(&mut reached, depth)))
        })
    }

    /// The interval's share of the error, by its length in `ln r` or in phase.
    pub(super) fn budget(&self, h_over_r: f64, half_phase: f64) -> ErrorBudget {
        let is_long = self.equation.k_modulus * self.piece.width() > LONG_PIECE;
        let has_few_panels = is_long && self.allows_weak_phase();
        let share = if has_few_panels { SHARE_PER_RADIAN_NEAR_TURNING } else { SHARE_PER_RADIAN };
        let length = h_over_r.max(half_phase.min(MOST_RADIANS) * share);
        let error = self.equation.allowed * SHARE_PER_LOG * length;
        ErrorBudget { error, inside: self.equation.target.inside }
    }
}

/// Cheaper than `hypot`, and these squares cannot overflow.
fn modulus(re: f64, im: f64) -> f64 {
    if im == 0.0 { re.abs() } else { (re * re + im * im).sqrt() }
}
