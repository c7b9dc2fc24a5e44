//! A binary tree of circles around discs, which are bodies or points.

use crate::shifts::length;
use num_complex::Complex64;
use std::ops::Range;

/// A cell is cut through its middle, unless that leaves less than this share of it on one side.
/// So the tree's depth is bounded however the discs clump.
const LEAST_SHARE: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub(crate) centre: Complex64,
    pub(crate) radius: f64,
    /// Its place in the caller's list.
    pub(crate) row: usize,
}

pub(crate) struct Cell {
    /// The circle that holds all of its discs.
    pub(crate) centre: Complex64,
    pub(crate) radius: f64,
    pub(crate) discs: Range<usize>,
    /// A leaf has none, and is one disc.
    pub(crate) children: Option<[usize; 2]>,
}

pub(crate) struct Tree {
    /// In the order of the leaves.
    pub(crate) discs: Vec<Disc>,
    /// Children come before their parent.
    pub(crate) cells: Vec<Cell>,
}

/// The lower left and the upper right corner of the box around some discs.
pub(crate) fn corners(discs: &[Disc]) -> [Complex64; 2] {
    let mut low = Complex64::new(f64::INFINITY, f64::INFINITY);
    let mut high = -low;
    for Disc { centre, radius, .. } in discs {
        low = Complex64::new(low.re.min(centre.re - radius), low.im.min(centre.im - radius));
        high = Complex64::new(high.re.max(centre.re + radius), high.im.max(centre.im + radius));
    }
    [low, high]
}

impl Tree {
    /// There must be at least one disc.
    pub(crate) fn new(discs: Vec<Disc>) -> Self {
        let mut tree = Self { cells: Vec::with_capacity(2 * discs.len()), discs };
        tree.grow(0..tree.discs.len());
        tree
    }

    pub(crate) fn root(&self) -> usize {
        self.cells.len() - 1
    }

    fn grow(&mut self, range: Range<usize>) -> usize {
        let discs = &mut self.discs[range.clone()];
        let cell = if let [Disc { centre, radius, .. }] = *discs {
            Cell { centre, radius, discs: range, children: None }
        } else {
            let [low, high] = corners(discs);
            let centre = 0.5 * (low + high);
            let reach = |disc: &Disc| length(disc.centre - centre) + disc.radius;
            let radius = discs.iter().map(reach).fold(0.0, f64::max);

            let is_wide = high.re - low.re >= high.im - low.im;
            let along = |point: Complex64| if is_wide { point.re } else { point.im };
            let below = discs.iter().filter(|disc| along(disc.centre) < along(centre)).count();
            let least = discs.len().div_ceil(LEAST_SHARE);
            let count = below.clamp(least, discs.len() - least);
            discs.select_nth_unstable_by(count, |a, b| along(a.centre).total_cmp(&along(b.centre)));

            let split = range.start + count;
            let children = [self.grow(range.start..split), self.grow(split..range.end)];
            Cell { centre, radius, discs: range, children: Some(children) }
        };
        self.cells.push(cell);
        self.root()
    }

    /// The disc whose rim is nearest `point`, and the distance to it, which is negative inside.
    /// Only discs no further than `within` count, and not the one `except`.
    pub(crate) fn nearest(
        &self,
        point: Complex64,
        within: f64,
        except: Option<usize>,
    ) -> Option<(usize, f64)> {
        let mut search = Search { tree: self, point, except, bound: within, found: None };
        search.visit(self.root());
        search.found.map(|disc| (disc, search.bound))
    }
}

struct Search<'a> {
    tree: &'a Tree,
    point: Complex64,
    except: Option<usize>,
    bound: f64,
    found: Option<usize>,
}

impl Search<'_> {
    fn distance(&self, cell: usize) -> f64 {
        let Cell { centre, radius, children, .. } = self.tree.cells[cell];
        // A circle around several discs is widened by its rounding, so that it misses no rim.
        let rounding = if children.is_some() { radius + centre.l1_norm() } else { 0.0 };
        length(self.point - centre) - radius - 4.0 * f64::EPSILON * rounding
    }

    fn visit(&mut self, cell: usize) {
        let Some(children) = self.tree.cells[cell].children else {
            let disc = Some(self.tree.cells[cell].discs.start);
            if disc != self.except && self.distance(cell) <= self.bound {
                self.bound = self.distance(cell);
                self.found = disc;
            }
            return;
        };
        let mut children = children.map(|child| (self.distance(child), child));
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (distance, child) in children {
            if distance <= self.bound {
                self.visit(child);
            }
        }
    }
}
