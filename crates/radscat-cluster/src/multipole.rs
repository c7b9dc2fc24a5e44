//! The fast multipole method: the sum of all bodies' waves at every body, or at many points.
//!
//! A cell of the tree has a series of its own if that is shorter than those of its discs together.
//! Outgoing series are merged up the sources' tree, handed across between cells that lie well
//! apart, and passed down the targets' tree. Where no cell gains, this is the direct sum.

use crate::error::Error;
use crate::frame::{Frame, Layout, Series, Side, scales};
use crate::graf::Translator;
use crate::shifts::length;
use crate::space::{Function, Space, Values};
use crate::tree::{Cell, Tree};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A cell's series is used no nearer than its radius over this, and so gains this factor with each
/// order. A greater one needs longer series, and a smaller one more of them.
const SEPARATION: f64 = 0.45;
/// A translation costs about as much as if both series had this many more terms.
const OVERHEAD: usize = 8;
/// A cell's series must be shorter than its discs' by this factor, to pay for making it.
const LEAST_GAIN: f64 = 1.5;
/// The share of the tolerance for the first term that a cell's series leaves out. That term is a
/// worst case, for a source on the cell's rim that faces the nearest target.
const TRUNCATION_SHARE: f64 = 0.01;
/// Cells whose radii agree to one of this many steps of an octave share their order and scales.
const STEPS_PER_OCTAVE: f64 = 8.0;
/// No cell counts as smaller than this share of the wavelength or of the tree's sources.
const LEAST_RADIUS: f64 = 1e-6;
/// The longest series of a cell. One translation then takes some seconds.
const MAX_ORDER: f64 = 20_000.0;
/// The fewest coefficients that are worth handing to another thread.
const TERMS_PER_TASK: usize = 512;

/// A tree with a frame for each disc, and for each cell that gains by one.
pub(crate) struct Frames<'a> {
    tree: &'a Tree,
    pub(crate) layout: Layout,
    of_cell: Vec<Option<Frame>>,
}

/// The outgoing series of every cell that has a frame.
pub(crate) struct Sources(Vec<Option<Series>>);

/// The error, relative to the field, that the fast sums aim for.
pub(crate) fn accuracy(space: &Space) -> f64 {
    (TRUNCATION_SHARE * space.tolerance).max(f64::EPSILON)
}

/// The order and scales of a cell. The terms of Graf's series go as `J_p(k·radius) H_p(k·distance)`.
fn cell_series(space: &Space, radius: f64) -> Result<(usize, Arc<[f64]>), Error> {
    let size = space.k.norm() * radius;
    let goal = accuracy(space).log2();
    // Past the order k·distance every term gains at least the factor of the separation.
    let enough = (size / SEPARATION + goal / SEPARATION.log2()) as usize + 1;
    let mut values = Values::new();
    values.compute(space, enough, [radius, radius / SEPARATION].into_iter())?;
    let j = values.log_moduli(Function::Bessel, 0, enough);
    let h = values.log_moduli(Function::Hankel, 1, enough);
    let is_negligible = |&p: &usize| j[p] + h[p] < goal + h[0].min(0.0);
    let order = (size as usize + 1..enough).find(is_negligible).unwrap_or(enough);
    Ok((order, scales(space, radius, order)?))
}

impl<'a> Frames<'a> {
    /// `discs` has the frame of each of the tree's discs. `smallest` is the least radius of a body.
    pub(crate) fn new(
        space: &Space,
        tree: &'a Tree,
        discs: &[Frame],
        smallest: f64,
    ) -> Result<Self, Error> {
        let layout = Layout::new(discs.iter().map(|frame| frame.order));
        let least_radius = LEAST_RADIUS * smallest.min(1.0 / space.k.norm());
        let mut known = BTreeMap::new();
        let mut of_cell = Vec::with_capacity(tree.cells.len());
        for cell in &tree.cells {
            if cell.children.is_none() {
                of_cell.push(Some(discs[cell.discs.start].clone()));
                continue;
            }
            let of_discs = layout.of_all(cell.discs.clone()).len() + OVERHEAD * cell.discs.len();
            let gains = |order: f64| {
                order < MAX_ORDER && LEAST_GAIN * (2.0 * order + OVERHEAD as f64) < of_discs as f64
            };
            if !gains(space.k.norm() * cell.radius) {
                of_cell.push(None);
                continue;
            }
            let radius = cell.radius.max(least_radius);
            let step = (STEPS_PER_OCTAVE * radius.log2()).ceil();
            if let std::collections::btree_map::Entry::Vacant(entry) = known.entry(step as i64) {
                entry.insert(cell_series(space, (step / STEPS_PER_OCTAVE).exp2())?);
            }
            let (order, scales) = known[&(step as i64)].clone();
            let frame = Frame { centre: cell.centre, radius, order, scales };
            of_cell.push(gains(order as f64).then_some(frame));
        }
        Ok(Self { tree, layout, of_cell })
    }

    /// The upward pass, from the `stored` outgoing coefficients of the discs.
    pub(crate) fn merge(&self, space: &Space, stored: &[Complex64]) -> Result<Sources, Error> {
        let mut series: Vec<Option<Series>> = Vec::new();
        series.resize_with(self.of_cell.len(), || None);
        self.merge_below(&mut Translator::new(space), stored, 0, &mut series)?;
        Ok(Sources(series))
    }

    /// Fills in `series`, which holds the cells of one subtree from the cell `first` on.
    fn merge_below(
        &self,
        translator: &mut Translator,
        stored: &[Complex64],
        first: usize,
        series: &mut [Option<Series>],
    ) -> Result<(), Error> {
        let Some((own, below)) = series.split_last_mut() else { return Ok(()) };
        let index = first + below.len();
        let cell = &self.tree.cells[index];
        let places = self.layout.of_all(cell.discs.clone());
        if let Some([left, _]) = cell.children {
            let (of_left, of_right) = below.split_at_mut(left + 1 - first);
            both(
                translator,
                places.len(),
                |translator| self.merge_below(translator, stored, first, of_left),
                |translator| self.merge_below(translator, stored, left + 1, of_right),
            )?;
        }
        let Some(frame) = &self.of_cell[index] else { return Ok(()) };
        let Some(children) = cell.children else {
            *own = Some(Series::new(frame, Side::Outgoing, &stored[places]));
            return Ok(());
        };
        let mut parts = Vec::new();
        let mut pending = children.to_vec();
        while let Some(part) = pending.pop() {
            match &below[part - first] {
                Some(series) => parts.push(series),
                None => pending.extend(self.tree.cells[part].children.iter().flatten()),
            }
        }
        let mut merged = vec![Complex64::ZERO; frame.len()];
        translator.add(Function::Bessel, &parts, (frame, Side::Outgoing), &mut merged)?;
        *own = Some(Series::new(frame, Side::Outgoing, &merged));
        Ok(())
    }

    /// The stored regular coefficients at these discs of the `sources` in the tree `from`.
    /// If that is this tree, each disc's own waves are left out.
    ///
    /// With [`Function::Bessel`] only the standing part of each wave is summed.
    pub(crate) fn receive(
        &self,
        space: &Space,
        function: Function,
        from: &Tree,
        sources: &Sources,
    ) -> Result<Vec<Complex64>, Error> {
        let mut stored = vec![Complex64::ZERO; self.layout.len()];
        let pass = DownwardPass { targets: self, function, from, sources };
        let translator = &mut Translator::new(space);
        pass.visit(translator, self.tree.root(), None, &[from.root()], &mut stored)?;
        Ok(stored)
    }
}

/// Runs two jobs, on two threads if their `terms` are worth it.
fn both(
    translator: &mut Translator,
    terms: usize,
    first: impl FnOnce(&mut Translator) -> Result<(), Error> + Send,
    second: impl FnOnce(&mut Translator) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    if terms < TERMS_PER_TASK {
        first(translator)?;
        return second(translator);
    }
    let space = translator.space;
    space.poll()?;
    let results = rayon::join(|| first(translator), || second(&mut Translator::new(space)));
    results.0.and(results.1)
}

struct DownwardPass<'a> {
    targets: &'a Frames<'a>,
    function: Function,
    from: &'a Tree,
    sources: &'a Sources,
}

/// Whether the series of two cells converge fast enough on each other. A disc's own is exact.
fn lie_apart(a: &Cell, b: &Cell) -> bool {
    let distance = length(a.centre - b.centre);
    let converges =
        |a: &Cell, b: &Cell| a.children.is_none() || a.radius < SEPARATION * (distance - b.radius);
    converges(a, b) && converges(b, a)
}

impl DownwardPass<'_> {
    /// Gives the cell `index` the series that it has `inherited` and the cells that are `pending`.
    fn visit(
        &self,
        translator: &mut Translator,
        index: usize,
        inherited: Option<&Series>,
        pending: &[usize],
        stored: &mut [Complex64],
    ) -> Result<(), Error> {
        let Some(frame) = &self.targets.of_cell[index] else {
            return self.visit_children(translator, index, inherited, pending, stored);
        };
        let (apart, near) = self.sort(index, pending);
        let mut receive = |stored: &mut [Complex64]| {
            translator.add(
                Function::Bessel,
                inherited.as_slice(),
                (frame, Side::Regular),
                stored,
            )?;
            translator.add(self.function, &apart, (frame, Side::Regular), stored)
        };
        if self.targets.tree.cells[index].children.is_none() {
            return receive(stored);
        }
        if apart.is_empty() {
            return self.visit_children(translator, index, inherited, &near, stored);
        }
        let mut own = vec![Complex64::ZERO; frame.len()];
        receive(&mut own)?;
        let own = Series::new(frame, Side::Regular, &own);
        self.visit_children(translator, index, Some(&own), &near, stored)
    }

    fn visit_children(
        &self,
        translator: &mut Translator,
        index: usize,
        inherited: Option<&Series>,
        pending: &[usize],
        stored: &mut [Complex64],
    ) -> Result<(), Error> {
        let Frames { tree, layout, .. } = self.targets;
        let Some([left, right]) = tree.cells[index].children else { return Ok(()) };
        let terms = stored.len();
        let (of_left, of_right) =
            stored.split_at_mut(layout.of_all(tree.cells[left].discs.clone()).len());
        both(
            translator,
            terms,
            |translator| self.visit(translator, left, inherited, pending, of_left),
            |translator| self.visit(translator, right, inherited, pending, of_right),
        )
    }

    /// Parts `pending` into the series that reach the cell `index`, and the cells that its
    /// children must take. Of two cells that are too near, the larger is split.
    fn sort(&self, index: usize, pending: &[usize]) -> (Vec<&Series>, Vec<usize>) {
        let target = &self.targets.tree.cells[index];
        let is_leaf = target.children.is_none();
        let is_same_tree = std::ptr::eq(self.targets.tree, self.from);
        let mut apart = Vec::new();
        let mut near = Vec::new();
        let mut pending = pending.to_vec();
        while let Some(candidate) = pending.pop() {
            let source = &self.from.cells[candidate];
            match (&self.sources.0[candidate], source.children) {
                (_, None) if is_same_tree && candidate == index => {}
                (Some(series), _) if lie_apart(source, target) => apart.push(series),
                (None, Some(children)) => pending.extend(children),
                (_, Some(children)) if is_leaf || source.radius > target.radius => {
                    pending.extend(children);
                }
                _ => near.push(candidate),
            }
        }
        (apart, near)
    }
}
