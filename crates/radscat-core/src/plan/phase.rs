//! How long a phase leaf may be.

use super::interval::NextInterval;
use crate::tuning::SHORTEST_PHASE_LEAF;
use num_complex::Complex64;

/// The phase from a turning point beyond which the iteration converges in a few steps.
const CLEAR_OF_TURNING: f64 = 30.0;
/// The same for a weak medium's leaf, which iterates at its knots only and can afford more steps.
const WEAK_CLEAR_OF_TURNING: f64 = 20.0;
/// How near an interval may come to a singularity of `√((knr)² − ν²)/r`: its width over its outer
/// radius, and the variation under the root over the value. 24 nodes then resolve it to rounding.
const NEAREST_SINGULARITY: f64 = 0.55;
/// How much the rate may grow inwards, while there is still hope of a leaf.
const RATE_GROWTH: f64 = 1.5;
/// The factor between one trial width and the next.
const SHRINK: f64 = 0.8;
/// Two leaves replace a leaf and a remainder if both would be this much over the shortest.
const HALVES_MARGIN: f64 = 1.15;

pub(crate) struct PhaseInterval {
    pub(crate) width: f64,
    pub(crate) half_phase: f64,
}

impl NextInterval<'_> {
    /// The longest interval that the phase leaf should manage, if that is worth one.
    pub(crate) fn phase_interval(&self) -> Option<PhaseInterval> {
        self.interval_clear_by(CLEAR_OF_TURNING)
    }

    pub(super) fn weak_phase_interval(&self) -> Option<PhaseInterval> {
        self.interval_clear_by(WEAK_CLEAR_OF_TURNING)
    }

    /// `clearance` is the least phase from a turning point.
    fn interval_clear_by(&self, clearance: f64) -> Option<PhaseInterval> {
        let mut width = self.room.min(NEAREST_SINGULARITY * self.outer);
        let slowest_rate = self.gap_to_turning(self.knr_squared(self.outer)).sqrt();
        let most_phase_per_width = RATE_GROWTH * slowest_rate / (self.outer - 0.5 * width);
        while 0.5 * width * most_phase_per_width >= SHORTEST_PHASE_LEAF {
            if let Some(half_phase) = self.half_phase_if_clear(width, clearance) {
                return Some(self.without_short_remainder(PhaseInterval { width, half_phase }));
            }
            width *= SHRINK;
        }
        None
    }

    /// The slowest mode's half phase, if that is long enough and no mode is near a turning point.
    fn half_phase_if_clear(&self, width: f64, clearance: f64) -> Option<f64> {
        let samples =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.knr_squared(self.outer - share * width));
        let middle = samples[2];
        let variation =
            samples.iter().map(|sample| (sample - middle).norm_sqr()).fold(0.0, f64::max).sqrt();
        let gap = self.gap_to_turning(middle);
        let h_over_r = self.h_over_r(width);
        let half_phase = h_over_r * gap.sqrt();

        // Were (knr)² to go on in a straight line, the phase from its turning point would be
        // (2/3) gap^(3/2) over its slope in ln r. Neighbouring samples are h/2r apart.
        let is_clear = |pair: &[Complex64]| {
            let least = self.gap_to_turning(pair[0]).min(self.gap_to_turning(pair[1]));
            let change = (pair[0] - pair[1]).l1_norm();
            h_over_r * least * least.sqrt() >= 3.0 * clearance * change
        };
        let is_good = variation <= NEAREST_SINGULARITY * gap
            && half_phase >= SHORTEST_PHASE_LEAF
            && samples.windows(2).all(is_clear);
        is_good.then_some(half_phase)
    }

    /// Two equal intervals are better than a long one and a remainder that needs panels.
    fn without_short_remainder(&self, interval: PhaseInterval) -> PhaseInterval {
        let remainder = (self.room - interval.width) / interval.width * interval.half_phase;
        let half_phase = 0.5 * (remainder + interval.half_phase);
        let is_short = remainder > 0.0 && remainder < SHORTEST_PHASE_LEAF;
        if is_short && half_phase > HALVES_MARGIN * SHORTEST_PHASE_LEAF {
            PhaseInterval { width: 0.5 * self.room, half_phase }
        } else {
            interval
        }
    }
}
