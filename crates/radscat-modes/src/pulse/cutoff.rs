//! Where to cut the spectrum of a smooth signal. The signal alone decides it.

use super::contour::{MAX_MODE_SOLVES, TAIL_MODE_SOLVES};
use super::transform::{MAIN_PARTS_BEFORE_TAIL, Transform, envelope};
use std::f64::consts::PI;

/// The share of the tolerance for the frequencies that are left out. A smooth spectrum falls so
/// fast that a small share costs little.
const TRUNCATION_SHARE: f64 = 1.0 / 16.0;
/// Where the tolerance is out of reach, an error within this factor of the least is good enough.
const NEAR_LEAST: f64 = 2.0;
/// With this many samples to a cycle of every frequency that matters, more would change nothing.
const AMPLE_SAMPLES_PER_CYCLE: usize = 64;

pub(super) struct Cutoff {
    /// The frequencies that are kept.
    pub(super) count: usize,
    /// The error from those left out, relative to the signal's peak.
    pub(super) error: f64,
    /// Whether the error is over the tolerance, and more samples might lower it.
    pub(super) wants_more_samples: bool,
}

impl Cutoff {
    /// The fewest frequencies that meet the tolerance, or do nearly as well as the limit allows.
    pub(super) fn new(transform: &Transform, radius: f64, tolerance: f64) -> Self {
        let contour = transform.contour;
        let main_count = transform.main_count();

        // 1. A cut leaves an error near each arrival, and a ripple that falls as 1/t and grows as e^{σt}.
        let damped_envelope = envelope(&transform.amplitudes);
        let growth = (contour.damping * contour.horizon).exp();
        let ripple = growth * contour.period / (PI * contour.horizon) / transform.peak;
        let error_of = |count: usize| transform.tail(count) + damped_envelope[count] * ripple;

        // 2. The counts that the limits allow.
        let is_affordable = |&count: &usize| {
            let is_tail = count > MAIN_PARTS_BEFORE_TAIL * main_count;
            let limit = if is_tail { TAIL_MODE_SOLVES } else { MAX_MODE_SOLVES };
            contour.mode_solves(count, radius) <= limit
        };
        let mut counts = (1..transform.usable_count()).take_while(is_affordable);

        // 3. The first of them that is good enough.
        let least = counts.clone().map(error_of).fold(f64::MAX, f64::min);
        let goal = (TRUNCATION_SHARE * tolerance).max(NEAR_LEAST * least);
        let count = counts.find(|&count| error_of(count) <= goal).unwrap_or(1);
        let error = error_of(count);

        let is_ample = count.max(main_count) < transform.samples / AMPLE_SAMPLES_PER_CYCLE;
        let wants_more_samples =
            error > tolerance && !is_ample && is_affordable(&transform.usable_count());
        Self { count, error, wants_more_samples }
    }
}
