//! The line `Im k = σ` on which a pulse is transformed, and the frequencies on it.
//!
//! There the transform is smooth even for a medium that rings. The trapezoid rule with spacing
//! `2π/P` then aliases by `e^{−σP}`, and every other error grows by `e^{σt}`.

use super::signal::SAMPLED_HORIZONS;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The rounding error of one frequency's field.
const ROUNDING: f64 = 2e-15;
/// The share of the digits between rounding and the tolerance that `e^{σt}` may use up.
const GROWTH_SHARE: f64 = 0.8;
/// The bounds on `σ·horizon`. Less makes the period very long, and more no longer shortens it much.
const LEAST_GROWTH: f64 = 2.5;
const MAX_GROWTH: f64 = 9.0;
/// The share of the tolerance for aliasing. The period grows only with its logarithm.
const ALIASING_SHARE: f64 = 1.0 / 64.0;
/// The period holds the signal and its fade, with a little to spare.
const LEAST_HORIZONS: f64 = SAMPLED_HORIZONS + 0.1;
/// The low bits of the period that are cleared, so that every sample's time is exact.
const CLEARED_BITS: u32 = 40;
/// The modes that a frequency costs however low it is.
const LEAST_MODES: f64 = 20.0;

/// The limit on a pulse's frequencies: the modes that are solved, over all of them.
pub(super) const MAX_MODE_SOLVES: f64 = 3e7;
/// The mode solves, a few seconds' worth, that are spent on a tail that yields digits slowly.
pub(super) const TAIL_MODE_SOLVES: f64 = 2e6;

#[derive(Clone, Copy)]
pub(super) struct Contour {
    /// The last time at which the wave is right.
    pub(super) horizon: f64,
    /// `P`.
    pub(super) period: f64,
    /// `σ`.
    pub(super) damping: f64,
    /// `e^{−σP}`.
    pub(super) aliasing: f64,
}

impl Contour {
    pub(super) fn new(horizon: f64, tolerance: f64) -> Self {
        // Rounding may grow as far as the tolerance allows, since that shortens the period.
        let growth = (GROWTH_SHARE * (tolerance / ROUNDING).ln()).clamp(LEAST_GROWTH, MAX_GROWTH);
        let aliasing = ALIASING_SHARE * tolerance;
        let period = horizon * (-aliasing.ln() / growth).max(LEAST_HORIZONS);
        let period = f64::from_bits(period.to_bits() >> CLEARED_BITS << CLEARED_BITS);
        Self { horizon, period, damping: -aliasing.ln() / period, aliasing }
    }

    /// `k_j = (j + ½)·2π/P + iσ`.
    pub(super) fn wavenumber(&self, frequency: usize) -> Complex64 {
        Complex64::new((frequency as f64 + 0.5) * TAU / self.period, self.damping)
    }

    /// `e^{−i k_j t}`. Whole periods are removed exactly, so that late times keep their phase.
    pub(super) fn time_factor(&self, frequency: usize, t: f64) -> Complex64 {
        let cycles = frequency as f64 + 0.5;
        let product = cycles * t;
        let product_error = cycles.mul_add(t, -product);
        let turns = (product % self.period + product_error) / self.period;
        Complex64::from_polar((self.damping * t).exp(), -TAU * turns)
    }

    /// About the mean number of modes of the first `count` frequencies, for a medium of this radius.
    pub(super) fn mean_modes(&self, count: usize, radius: f64) -> f64 {
        LEAST_MODES + 0.5 * self.wavenumber(count).re * radius
    }

    /// About their total.
    pub(super) fn mode_solves(&self, count: usize, radius: f64) -> f64 {
        count as f64 * self.mean_modes(count, radius)
    }
}
