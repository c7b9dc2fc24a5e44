//! An interval that may become a piece.

use radscat_cheb::{MAX_NODES, Rule};
use std::ops::Range;

/// How far, relative to its radius, a located kink may be from the true one.
const LOCATED_WITHIN: f64 = 1e-11;

/// A radius where pieces meet.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) radius: f64,
    /// It stands for a kink or a jump within a negligible distance, so values at it prove nothing.
    pub(super) is_located: bool,
}

impl Cut {
    pub(super) fn at(radius: f64) -> Self {
        Self { radius, is_located: false }
    }

    pub(super) fn located(radius: f64) -> Self {
        Self { radius, is_located: true }
    }

    fn uncertainty(self) -> f64 {
        if self.is_located { LOCATED_WITHIN * self.radius } else { 0.0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) ends: [Cut; 2],
    pub(super) nodes: usize,
}

impl Candidate {
    pub(super) fn span(&self) -> Range<f64> {
        self.ends[0].radius..self.ends[1].radius
    }

    pub(super) fn width(&self) -> f64 {
        self.ends[1].radius - self.ends[0].radius
    }

    /// The number of [`Self::radii`].
    pub(super) fn samples(&self) -> usize {
        self.nodes + 2
    }

    /// The nodes, then a radius just inside each end.
    pub(super) fn radii(&self) -> impl Iterator<Item = f64> + use<> {
        let Range { start, end } = self.span();
        let fractions = Rule::with(self.nodes).fractions();
        // The profile may be infinite at an end, onto which a node could round.
        let low = start.next_up().min(end);
        let high = end.next_down().max(low);
        let node = move |fraction: &f64| (start + (end - start) * fraction).clamp(low, high);

        let first = node(&fractions[0]);
        let last = node(&fractions[self.nodes - 1]);
        let inner =
            if start == 0.0 { first } else { (low + self.ends[0].uncertainty()).min(first) };
        let outer = (high - self.ends[1].uncertainty()).max(last);
        fractions.iter().map(node).chain([inner, outer])
    }

    /// The same interval with all the nodes, or if it had them its two halves.
    pub(super) fn refined(self) -> impl Iterator<Item = Self> {
        let [inner, outer] = self.ends;
        let middle = Cut::at(0.5 * (inner.radius + outer.radius));
        let between = |ends| Some(Self { ends, nodes: MAX_NODES });
        let parts = if self.nodes < MAX_NODES {
            [between(self.ends), None]
        } else {
            [between([inner, middle]), between([middle, outer])]
        };
        parts.into_iter().flatten()
    }
}
