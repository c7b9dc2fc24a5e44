//! Groups points into annuli, each narrow enough for one Chebyshev panel in the radius.

use crate::points::Receiver;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_core::Resolved;
use std::ops::Range;

/// The factorial of [`MAX_NODES`].
const FACTORIAL_OF_NODES: f64 = 6.2e23;
/// The share of the tolerance for the first Chebyshev coefficient that the rings miss.
const INTERPOLATION_SHARE: f64 = 0.1;
/// Narrower annuli than this tolerance gives would gain nothing over rounding.
const LEAST_TOLERANCE: f64 = 1e-15;
/// An annulus's width over its distance from a singularity. The Chebyshev series then gains a factor
/// of 7 a term, which reaches rounding with room for a pole of high order.
const WIDTH_PER_DISTANCE: f64 = 0.75;

#[derive(Clone)]
pub(super) struct Annulus {
    pub(super) inner: f64,
    pub(super) outer: f64,
    /// Its receivers, in the list sorted by radius.
    pub(super) receivers: Range<usize>,
    /// All the frames, unless its rings would not fit in memory.
    pub(super) frames: Range<usize>,
    /// Whether it is sampled on rings and interpolated, and not at each receiver's own radius.
    pub(super) has_rings: bool,
}

impl Annulus {
    pub(super) fn width(&self) -> f64 {
        self.outer - self.inner
    }

    pub(super) fn ring_radii(&self) -> [f64; MAX_NODES] {
        let fractions = Rule::with(MAX_NODES).fractions();
        std::array::from_fn(|ring| self.inner + self.width() * fractions[ring])
    }

    /// Those of its two halves that hold any of `receivers`.
    pub(super) fn halves(&self, receivers: &[Receiver]) -> impl Iterator<Item = Self> {
        let Range { start, end } = self.receivers;
        let middle = 0.5 * (self.inner + self.outer);
        let split = start + receivers[start..end].partition_point(|point| point.radius <= middle);
        let lower = Self { outer: middle, receivers: start..split, ..self.clone() };
        let upper = Self { inner: middle, receivers: split..end, ..self.clone() };
        [lower, upper].into_iter().filter(|half| !half.receivers.is_empty())
    }
}

/// The lengths over which a field changes with the radius. They limit the width of an annulus.
#[derive(Clone, Copy)]
pub(crate) struct RadialScales<'a> {
    /// `None` in free space, around a source at the origin.
    pub(crate) medium: Option<&'a Resolved>,
    /// The largest `|k|`.
    pub(crate) wavenumber: f64,
    pub(crate) source: Option<SourceScale>,
}

/// A point source, near whose radius the modes change quickly.
#[derive(Clone, Copy)]
pub(crate) struct SourceScale {
    pub(crate) radius: f64,
    /// A width on which even the highest mode of its series is smooth.
    pub(crate) finest_width: f64,
}

impl RadialScales<'_> {
    /// Whether the annulus's rings need a solution of the radial equation, and not just `H_m`.
    pub(super) fn is_in_medium(&self, annulus: &Annulus) -> bool {
        self.medium.is_some_and(|medium| annulus.inner < medium.radius())
    }

    /// Annuli that cover `receivers`, which are sorted by radius.
    ///
    /// On a bare core the series is the total field, and just off it the scattered one. So its
    /// surface is an annulus of no width, unless every annulus `needs_rings`.
    pub(super) fn annuli(
        &self,
        receivers: &[Receiver],
        frames: usize,
        tolerance: f64,
        needs_rings: bool,
    ) -> Vec<Annulus> {
        let breakpoints = self.breakpoints();
        let phase = resolved_phase(tolerance);
        let mut annuli: Vec<Annulus> = Vec::new();
        let mut start = 0;
        let rim = self.rim();
        if !needs_rings && self.medium.is_some_and(|medium| medium.core_radius() == rim) {
            start = receivers.partition_point(|point| point.radius <= rim);
            let (receivers, frames) = (0..start, 0..frames);
            let surface = Annulus { inner: rim, outer: rim, receivers, frames, has_rings: false };
            annuli.extend((start > 0).then_some(surface));
        }
        while let Some(&Receiver { radius, .. }) = receivers.get(start) {
            // 1. Find the smooth interval of the first receiver that is left.
            let above = breakpoints.partition_point(|&point| point < radius).max(1);
            let smooth = breakpoints[above - 1]..breakpoints[above];
            let width = self.width(radius.min(smooth.end.next_down()), &smooth, phase);

            // 2. Go outwards from it. Two equal annuli up to a breakpoint leave no sliver.
            let room = smooth.end - radius;
            let outer = if room <= width { smooth.end } else { radius + width.min(0.5 * room) };
            let end = start + receivers[start..].partition_point(|point| point.radius <= outer);

            // 3. Widen a thin annulus inwards, but not into the last: the solver takes all the rings
            //    in ascending order.
            let covered = annuli.last().map_or(0.0, |last| last.outer);
            let inner = radius.min(outer - 0.5 * width).max(smooth.start).max(covered);
            let (receivers, frames) = (start..end, 0..frames);
            annuli.push(Annulus { inner, outer, receivers, frames, has_rings: false });
            start = end;
        }
        annuli
    }

    fn rim(&self) -> f64 {
        self.medium.map_or(0.0, Resolved::radius)
    }

    /// The radii at which the modes may not be smooth, from the centre or core to infinity.
    fn breakpoints(&self) -> Vec<f64> {
        let mut radii = self.medium.map_or(vec![0.0], Resolved::cuts);
        radii.extend(self.source.map(|source| source.radius).filter(|&r| r < self.rim()));
        radii.sort_by(f64::total_cmp);
        radii.push(f64::INFINITY);
        radii
    }

    /// The widest annulus outwards from `r`, which lies in the interval `smooth`.
    fn width(&self, r: f64, smooth: &Range<f64>, phase: f64) -> f64 {
        // 1. It spans at most `phase` radians, by the refractive index at either edge.
        let index = |r: f64| self.medium.map_or(1.0, |medium| medium.material(r).eps.norm().sqrt());
        let width_at = |r: f64| phase / (self.wavenumber * index(r));
        let by_inner_edge = width_at(r);
        let by_outer_edge = width_at((r + by_inner_edge).min(smooth.end.next_down()));
        let mut width = by_inner_edge.min(by_outer_edge);

        // 2. Waves that have passed a body are singular at the centre.
        if smooth.start > 0.0 || self.medium.is_none() {
            width = width.min(WIDTH_PER_DISTANCE * r);
        }

        // 3. So is a source's field at the source, and its scattered field at the source's image.
        if let Some(source) = self.source {
            let rim = self.rim();
            let sees_image = r > rim && source.radius > rim;
            let singular = if sees_image { rim * rim / source.radius } else { source.radius };
            // An annulus that grows towards the singularity halves its own distance.
            let distance = if r > singular { r - singular } else { 0.5 * (singular - r) };
            width = width.min((WIDTH_PER_DISTANCE * distance).max(source.finest_width));
        }
        width
    }
}

/// The phase across an annulus that its rings resolve.
///
/// A wave of phase `φ` has the Chebyshev coefficients `2 J_n(φ/2) ≈ 2 (φ/4)ⁿ/n!` (DLMF 10.12.3).
fn resolved_phase(tolerance: f64) -> f64 {
    let coefficient = INTERPOLATION_SHARE * tolerance.max(LEAST_TOLERANCE);
    4.0 * (0.5 * coefficient * FACTORIAL_OF_NODES).powf(1.0 / MAX_NODES as f64)
}
