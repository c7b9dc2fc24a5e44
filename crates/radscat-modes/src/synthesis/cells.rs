//! Groups points into annuli, each short enough for one Chebyshev panel in the radius.

use radscat_cheb::{MAX_NODES, Rule};
use radscat_core::Resolved;
use std::ops::Range;

/// A point to evaluate, by its radius and its place in the caller's list.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) radius: f64,
    pub(crate) index: usize,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) span: [f64; 2],
    /// Its sites, in the list sorted by radius.
    pub(super) sites: Range<usize>,
    /// Whether it is sampled on rings and interpolated, and not at each site's own radius.
    pub(super) has_rings: bool,
}

impl Cell {
    pub(super) fn rings(&self) -> [f64; MAX_NODES] {
        let (fractions, [inner, outer]) = (Rule::with(MAX_NODES).fractions(), self.span);
        std::array::from_fn(|i| inner + (outer - inner) * fractions[i])
    }

    pub(super) fn halves(&self, sites: &[Site]) -> impl Iterator<Item = Self> {
        let ([inner, outer], Range { start, end }) = (self.span, self.sites.clone());
        let middle = 0.5 * (inner + outer);
        let split = start + sites[start..end].partition_point(|site| site.radius <= middle);
        let halves = [([inner, middle], start..split), ([middle, outer], split..end)];
        halves.into_iter().filter(|half| !half.1.is_empty()).map(|(span, sites)| Self {
            span,
            sites,
            has_rings: false,
        })
    }
}

/// What limits the width of a cell.
pub(crate) struct Scales<'a> {
    /// `None` in free space, around a source at the origin.
    pub(crate) medium: Option<&'a Resolved>,
    /// The largest `|k|`.
    pub(crate) wavenumber: f64,
    /// The radius of a point source, and the finest detail of its series.
    pub(crate) source: Option<(f64, f64)>,
}

impl Scales<'_> {
    pub(super) fn cells(&self, sites: &[Site], tolerance: f64) -> Vec<Cell> {
        let mut cuts = self.medium.map_or(vec![0.0], Resolved::cuts);
        let rim = cuts[cuts.len() - 1];
        cuts.extend(self.source.map(|source| source.0).filter(|&radius| radius < rim));
        cuts.sort_by(f64::total_cmp);
        cuts.push(f64::INFINITY);
        // Where 2 J_24, the first coefficient of a wave that the rings miss, is tolerance/10.
        let half_phase = 2.0 * (3.1e22 * tolerance.max(1e-15)).powf(1.0 / MAX_NODES as f64);
        let (mut cells, mut start) = (Vec::new(), 0);
        while let Some(&Site { radius, .. }) = sites.get(start) {
            let above = cuts.partition_point(|&cut| cut < radius).max(1);
            let (floor, ceiling) = (cuts[above - 1], cuts[above]);
            let width =
                self.width(radius.min(ceiling.next_down()), [floor, ceiling], rim, half_phase);
            // Two equal cells up to a cut leave no sliver.
            let room = ceiling - radius;
            let outer = if room <= width { ceiling } else { radius + width.min(0.5 * room) };
            let end = start + sites[start..].partition_point(|site| site.radius <= outer);
            // Cells must not overlap: the solver takes their rings in ascending order.
            let taken = cells.last().map_or(0.0, |last: &Cell| last.span[1]);
            let inner = radius.min(outer - 0.5 * width).max(floor).max(taken);
            cells.push(Cell { span: [inner, outer], sites: start..end, has_rings: false });
            start = end;
        }
        cells
    }

    fn width(&self, r: f64, [floor, ceiling]: [f64; 2], rim: f64, half_phase: f64) -> f64 {
        let index = |r: f64| self.medium.map_or(1.0, |medium| medium.material(r).eps.norm().sqrt());
        let reach = 2.0 * half_phase / (self.wavenumber * index(r));
        let mut width = reach.min(
            2.0 * half_phase / (self.wavenumber * index((r + reach).min(ceiling.next_down()))),
        );
        // Waves that have passed a body are singular at the centre.
        if floor > 0.0 || self.medium.is_none() {
            width = width.min(0.75 * r);
        }
        if let Some((source, detail)) = self.source {
            let image = if r > rim && source > rim { rim * rim / source } else { source };
            let distance = if r > image { r - image } else { 0.5 * (image - r) };
            width = width.min((0.75 * distance).max(detail));
        }
        width
    }
}
