//! The points at which a field is wanted, handed out in zones of bounded size.

use radscat_core::{Error, Place};
use rayon::prelude::*;
use std::ops::Range;

/// The largest `|k|` times a point's distance; past it a double cannot place a wave's phase.
pub(crate) const MAX_PHASE: f64 = 1e14;
/// The ulps that a value loses for each radian of `kr`, as its radius is rounded.
pub(crate) const ULPS_PER_RADIAN: f64 = 0.25;
/// How far rounding may move a point such as `(R cos θ, R sin θ)` off its circle.
const SURFACE_ULPS: f64 = 4.0;
/// The points in a zone: 32 MB of receivers. Each zone solves the modes again, so few are best.
const ZONE_POINTS: usize = 1 << 21;
/// The points drawn for each zone to place its edges, which fixes its count to about 3%.
const DRAWS_PER_ZONE: usize = 1024;
/// Consecutive points whose range of radii is kept, so that a zone can skip them: 12 MB for 1e8.
const RUN_POINTS: usize = 128;
/// The fewest points that are worth handing to another thread.
const POINTS_PER_TASK: usize = 1 << 14;
/// The multiples of this number fill [0, 1) evenly, and fall in step with no grid.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_894_9;

/// Points in space, given by a rule so that a grid needs no list.
#[derive(Clone, Copy)]
pub(crate) struct SpacePoints<'a> {
    pub(crate) count: usize,
    pub(crate) position: &'a (dyn Fn(usize) -> [f64; 3] + Sync),
}

/// The same in the plane of a series.
#[derive(Clone, Copy)]
pub(crate) struct Points<'a> {
    pub(crate) count: usize,
    pub(crate) position: &'a (dyn Fn(usize) -> [f64; 2] + Sync),
}

/// A point to evaluate, by its distance from the centre of a series and its index among the points.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Receiver {
    pub(crate) radius: f64,
    pub(crate) index: usize,
}

/// The least and the greatest of some distances.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) least: f64,
    pub(crate) greatest: f64,
}

impl Extent {
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    fn of(distance: f64) -> Self {
        let distance = if distance.is_nan() { f64::INFINITY } else { distance };
        Self { least: distance, greatest: distance }
    }

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }
}

/// The distance from the origin.
#[inline]
pub(crate) fn radius([x, y]: [f64; 2]) -> f64 {
    let square = x * x + y * y;
    if square.is_normal() { square.sqrt() } else { x.hypot(y) }
}

/// `r`, or the radius of the `core` if only rounding puts `r` inside it, where the field is 0.
#[inline]
pub(crate) fn onto_core(r: f64, core: f64) -> f64 {
    if r >= core * (1.0 - SURFACE_ULPS * f64::EPSILON) { r.max(core) } else { r }
}

/// The distance between two points.
#[inline]
pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    radius([a[0] - b[0], a[1] - b[1]])
}

impl Points<'_> {
    #[inline]
    pub(crate) fn at(&self, index: usize) -> [f64; 2] {
        (self.position)(index)
    }

    /// The points' distances from `centre`. One that is not a number counts as infinite.
    pub(crate) fn distances_from(&self, centre: [f64; 2]) -> Extent {
        let indices = (0..self.count).into_par_iter().with_min_len(POINTS_PER_TASK);
        let distances = indices.map(|index| Extent::of(distance(self.at(index), centre)));
        distances.reduce(|| Extent::EMPTY, Extent::union)
    }

    /// The index of the first point that passes `test`.
    pub(crate) fn find(&self, test: impl Fn([f64; 2]) -> bool + Sync) -> Option<usize> {
        let indices = (0..self.count).into_par_iter().with_min_len(POINTS_PER_TASK);
        indices.find_first(|&index| test(self.at(index)))
    }

    /// The points' radii. A point that is not finite, or too far for this `|k|`, is an error.
    pub(crate) fn checked_radii(&self, wavenumber: f64) -> Result<Extent, Error> {
        let radii = self.distances_from([0.0; 2]);
        let is_too_far = |r: f64| !r.is_finite() || r > MAX_PHASE / wavenumber;
        if is_too_far(radii.greatest)
            && let Some(index) = self.find(|point| is_too_far(radius(point)))
        {
            let message = format!(
                "{:?} must be finite, with k·r at most {MAX_PHASE:e}; for distant points use the far field",
                self.at(index)
            );
            return Err(Error::invalid(Place::Point(index), message));
        }
        Ok(radii)
    }

    /// The points to which `radius_of` gives a radius, in zones of about [`ZONE_POINTS`].
    ///
    /// Zones do not overlap in radius, so the modes are sampled once at each, as if there were one.
    pub(crate) fn zones(
        self,
        radius_of: impl Fn([f64; 2]) -> Option<f64> + Sync,
    ) -> impl Iterator<Item = Vec<Receiver>> {
        let receiver =
            move |index: usize| radius_of(self.at(index)).map(|radius| Receiver { radius, index });
        let edges = self.zone_edges(&receiver);
        let extent_of = |run: Range<usize>| {
            let radii = run.filter_map(&receiver).map(|receiver| Extent::of(receiver.radius));
            radii.fold(Extent::EMPTY, Extent::union)
        };
        let extents: Vec<Extent> = self.runs().map(extent_of).collect();
        (1..edges.len()).map(move |zone| {
            let zone = edges[zone - 1]..edges[zone];
            let meets_zone = |extent: &Extent| {
                extent.least <= zone.end.radius && extent.greatest >= zone.start.radius
            };
            let runs = self.runs().zip(&extents).filter(|(_, extent)| meets_zone(extent));
            let receivers = runs.flat_map_iter(|(run, _)| run.filter_map(&receiver));
            receivers.filter(|receiver| zone.contains(receiver)).collect()
        })
    }

    /// The points that are not inside a core of this radius, in zones about the origin.
    pub(crate) fn zones_outside(self, core: f64) -> impl Iterator<Item = Vec<Receiver>> {
        self.zones(move |point| Some(onto_core(radius(point), core)).filter(|&r| r >= core))
    }

    fn runs(&self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let count = self.count;
        let runs = (0..count.div_ceil(RUN_POINTS)).into_par_iter();
        runs.with_min_len(POINTS_PER_TASK / RUN_POINTS)
            .map(move |run| run * RUN_POINTS..count.min((run + 1) * RUN_POINTS))
    }

    /// Quantiles of a sample of the receivers. The index breaks ties, so even a circle is divided.
    fn zone_edges(&self, receiver: impl Fn(usize) -> Option<Receiver>) -> Vec<Receiver> {
        let zones = self.count.div_ceil(ZONE_POINTS);
        let draws = if zones > 1 { zones * DRAWS_PER_ZONE } else { 0 };
        let index_of = |draw: usize| (draw as f64 * GOLDEN_RATIO).fract() * self.count as f64;
        let mut sample: Vec<Receiver> =
            (0..draws).filter_map(|draw| receiver(index_of(draw) as usize)).collect();
        sample.sort_by(|a, b| a.radius.total_cmp(&b.radius).then(a.index.cmp(&b.index)));

        let mut edges = vec![Receiver { radius: 0.0, index: 0 }];
        edges.extend(sample.into_iter().step_by(DRAWS_PER_ZONE).skip(1));
        edges.push(Receiver { radius: f64::INFINITY, index: usize::MAX });
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_are_bounded_and_hold_every_point_once() {
        let side = 2100;
        let grid = |index: usize| [(index % side) as f64 - 700.0, (index / side) as f64];
        let one_radius = |_| [3.0, 4.0];
        for position in [&grid as &(dyn Fn(usize) -> [f64; 2] + Sync), &one_radius] {
            let points = Points { count: side * side, position };
            let mut visits = vec![0u8; points.count];
            for zone in points.zones(|point| Some(radius(point))) {
                assert!(zone.len() < ZONE_POINTS + ZONE_POINTS / 10);
                zone.iter().for_each(|receiver| visits[receiver.index] += 1);
            }
            assert!(visits.iter().all(|&count| count == 1));
        }
    }
}
