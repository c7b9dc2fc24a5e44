//! Gives each point the window that it needs, and sums a source's series there.

use super::point::PointSource;
use super::windowed::Window;
use crate::points::{Points, Receiver};
use crate::synthesis::Output;
use radscat_core::{Error, Medium};
use std::collections::BTreeMap;

/// The most modes past those that oscillate. Their grid of angles takes 170 MB.
const LONGEST_TAIL: usize = 1 << 16;
/// Points whose tails are this short are never worth a solve of their own.
const SHORT_TAIL: usize = 128;
/// Each group of points solves the modes again, so one takes tails that differ by up to this factor.
const GROUP_RATIO: usize = 4;
/// A sharper window than this tolerance gives would gain nothing over rounding.
const LEAST_TOLERANCE: f64 = 1e-15;

/// Receivers that share a window.
#[derive(Default)]
struct Group {
    /// The longest tail that any of them needs. It may be infinite.
    tail: f64,
    receivers: Vec<Receiver>,
}

impl PointSource<'_> {
    /// Adds the series outside the core, or with a `residual` medium that of the equation.
    pub(crate) fn add_series(
        &self,
        output: &mut Output,
        points: Points,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let oscillating = self.oscillating_count()?;
        let attenuation = self.attenuation();
        // A superlens can amplify the orders that the window would otherwise end.
        let amplified = attenuation + self.spectrum.equation(0).surface_wave_depth();
        for zone in points.zones_outside(self.spectrum.medium().core_radius()) {
            for Group { tail, receivers } in self.groups(points, zone, oscillating, amplified) {
                let is_blurred = tail > LONGEST_TAIL as f64;
                let attenuation = if is_blurred { attenuation } else { amplified };
                let tail = (tail.ceil() as usize).clamp(Window::LEAST_TAIL, LONGEST_TAIL);
                let window = Window { oscillating, tail, attenuation };
                if is_blurred && residual.is_none() {
                    self.add_nearest(output, points, &receivers, window)?;
                } else {
                    self.add_windowed(output, points, receivers, window, residual)?;
                }
            }
        }
        Ok(())
    }

    /// The e-foldings by which the window must reduce the error, at the most demanding frequency.
    fn attenuation(&self) -> f64 {
        let tolerance_at = |frequency| self.spectrum.equation(frequency).tolerance();
        let tightest = (0..self.spectrum.frequency_count()).map(tolerance_at).fold(1.0, f64::min);
        self.extra_e_foldings() - tightest.max(LEAST_TOLERANCE).ln()
    }

    /// Groups `receivers` by the length of their tail. Those past the longest come last, together.
    fn groups(
        &self,
        points: Points,
        receivers: Vec<Receiver>,
        oscillating: usize,
        attenuation: f64,
    ) -> impl Iterator<Item = Group> {
        // A tail of half the oscillating modes adds little to their cost.
        let first_bound = (oscillating / 2).clamp(SHORT_TAIL, LONGEST_TAIL / GROUP_RATIO);
        let bound_of = |tail: f64| {
            if tail > LONGEST_TAIL as f64 {
                return usize::MAX;
            }
            let mut bound = first_bound;
            while (bound as f64) < tail {
                bound *= GROUP_RATIO;
            }
            bound
        };
        let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
        for receiver in receivers {
            let rate = self.convergence_rate(points.at(receiver.index), receiver.radius);
            let tail = attenuation / rate;
            let group = groups.entry(bound_of(tail)).or_default();
            group.tail = group.tail.max(tail);
            group.receivers.push(receiver);
        }
        groups.into_values()
    }
}
