//! An inverse of the system among some of its orders: exact if they are few, and otherwise by
//! recursive skeletonization (Martinsson and Rokhlin, J. Comput. Phys. 205, 2005).
//!
//! Seen from outside, a group of bodies acts through a few of its unknowns, its skeleton, which lie
//! near its edge. The group is replaced by a scattering matrix on those, and groups merge in pairs.
//! For N bodies that fill an area this costs about `N^1.5`.

use crate::coupling::{Unknown, block, scatter, unknowns};
use crate::dense::{Lu, Matrix};
use crate::error::Error;
use crate::frame::Layout;
use crate::response::Responses;
use crate::shifts::length;
use crate::space::Space;
use crate::tree::corners;
use num_complex::Complex64;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Up to this many unknowns, one LU takes less time than the steps of an iteration.
pub(crate) const DIRECT_UNKNOWNS: usize = 1000;
/// A group with fewer unknowns has nearly all of them in its skeleton.
const LEAF_UNKNOWNS: usize = 128;
/// The coupling that a skeleton may miss. The iteration gains two or three digits a step from it.
const MISSED_COUPLING: f64 = 1e-4;
/// The entries, of 16 bytes, that the factors of one level of the tree may take: 500 MB.
const ENTRIES_PER_LEVEL: f64 = 3.2e7;
/// A group of n unknowns keeps about this many times n² entries.
const ENTRIES_PER_SQUARE: f64 = 2.25;
/// The rows that stand for the outside are taken from ever wider belts. Each belt gives this share
/// of the group's unknowns, and is twice as wide as the last; the first two are taken whole.
const ROWS_PER_BELT: f64 = 0.75;
/// The bodies' highest orders, squared and summed, at which the leaves fill their level's memory.
pub(crate) const ORDER_SQUARES: usize = (ENTRIES_PER_LEVEL / ENTRIES_PER_SQUARE / 4.0) as usize;

pub(crate) struct Inverse {
    pub(crate) layout: Layout,
    root: Group,
}

/// Its unknowns are those of its bodies, or the skeletons of its two halves.
struct Group {
    /// The places of all its bodies' unknowns.
    places: Range<usize>,
    /// Of `1 − S C` among its unknowns.
    factors: Lu,
    halves: Option<Box<Halves>>,
    /// From its unknowns to the skeleton that stands for them. The transpose brings waves in.
    interpolation: Matrix,
    /// Its unknowns, for a unit wave on each of the skeleton.
    answers: Matrix,
}

struct Halves {
    groups: [Group; 2],
    /// C from the second's skeleton to the first's.
    coupling: Matrix,
}

/// A group as its parent sees it.
struct Outside {
    skeleton: Vec<Unknown>,
    scattering: Matrix,
}

/// A group's unknowns under its own right-hand side alone, and those of its halves.
struct Alone {
    unknowns: Matrix,
    halves: Vec<Alone>,
}

impl Inverse {
    pub(crate) fn new(space: &Space, responses: &Responses, layout: Layout) -> Result<Self, Error> {
        let _span = tracing::info_span!("factor", unknowns = layout.len()).entered();
        let unknowns = unknowns(responses, &layout);
        let done = AtomicUsize::new(0);
        let builder = Builder { space, responses, layout: &layout, unknowns, done };
        let (root, _) = builder.group(responses.arrangement.tree.root())?;
        Ok(Self { layout, root })
    }

    /// Applies the inverse to its own orders of `vector`, and leaves the others as they are.
    pub(crate) fn apply(&self, layout: &Layout, mut vector: Vec<Complex64>) -> Vec<Complex64> {
        let mut own = self.layout.adopt(layout, &vector);
        let alone = self.root.solve_alone(&own);
        self.root.solve_within(&alone, &Matrix::zeros(0, 1), &mut own);
        layout.paste(&mut vector, &self.layout, &own);
        vector
    }
}

impl Group {
    /// The upward pass.
    fn solve_alone(&self, right: &[Complex64]) -> Alone {
        let Some(halves) = &self.halves else {
            let own = Matrix::vector(right[self.places.clone()].to_vec());
            return Alone { unknowns: self.factors.solve(own), halves: Vec::new() };
        };
        let [first, second] = &halves.groups;
        let (a, b) = rayon::join(|| first.solve_alone(right), || second.solve_alone(right));
        let sent = first.interpolation.times(&a.unknowns);
        let sent = sent.above(&second.interpolation.times(&b.unknowns));
        Alone { unknowns: self.factors.solve(sent), halves: vec![a, b] }
    }

    /// The downward pass, with the waves that come in on the skeleton from outside.
    fn solve_within(&self, alone: &Alone, incoming: &Matrix, solution: &mut [Complex64]) {
        let unknowns = self.answers.times(incoming).plus(&alone.unknowns);
        let Some(halves) = &self.halves else {
            return solution.copy_from_slice(&unknowns.entries);
        };
        let Halves { groups: [first, second], coupling } = &**halves;
        let [of_first, of_second] = [0..coupling.rows, coupling.rows..unknowns.rows];
        let from_outside = self.interpolation.transpose_times(incoming);
        let on_first = coupling.times(&unknowns.part(of_second.clone()));
        let on_second = coupling.transpose_times(&unknowns.part(of_first.clone()));
        let on_first = on_first.plus(&from_outside.part(of_first));
        let on_second = on_second.plus(&from_outside.part(of_second));
        let (a, b) = solution.split_at_mut(first.places.len());
        rayon::join(
            || first.solve_within(&alone.halves[0], &on_first, a),
            || second.solve_within(&alone.halves[1], &on_second, b),
        );
    }
}

struct Builder<'a> {
    space: &'a Space<'a>,
    responses: &'a Responses,
    layout: &'a Layout,
    unknowns: Vec<Unknown>,
    /// The cells of the tree that are finished.
    done: AtomicUsize,
}

impl Builder<'_> {
    fn block(&self, rows: &[Unknown], columns: &[Unknown]) -> Result<Matrix, Error> {
        self.space.poll()?;
        block(self.space, self.responses, rows, columns)
    }

    fn group(&self, index: usize) -> Result<(Group, Outside), Error> {
        let cells = &self.responses.arrangement.tree.cells;
        let bodies = cells[index].discs.clone();
        let places = self.layout.of_all(bodies.clone());
        let is_split = places.len() > LEAF_UNKNOWNS && self.layout.len() > DIRECT_UNKNOWNS;

        // 1. The group's unknowns, S C among them, and the product with S.
        let own: Vec<Unknown>;
        let mut system: Matrix;
        let scatter_own: Box<dyn Fn(&Matrix) -> Matrix>;
        let mut halves = None;
        if let Some([first, second]) = cells[index].children.filter(|_| is_split) {
            let (first, second) = rayon::join(|| self.group(first), || self.group(second));
            let ((first, a), (second, b)) = (first?, second?);
            own = [&a.skeleton[..], &b.skeleton[..]].concat();
            let coupling = self.block(&a.skeleton, &b.skeleton)?;
            system = off_diagonal(
                &a.scattering.times(&coupling),
                &b.scattering.times(&coupling.transposed()),
            );
            halves = Some(Box::new(Halves { groups: [first, second], coupling }));
            scatter_own = Box::new(move |matrix| {
                let split = a.skeleton.len();
                let upper = a.scattering.times(&matrix.part(0..split));
                upper.above(&b.scattering.times(&matrix.part(split..matrix.rows)))
            });
        } else {
            let all = &self.unknowns[places.clone()];
            own = all.to_vec();
            system = scatter(all, &self.block(all, all)?);
            scatter_own = Box::new(move |matrix| scatter(all, matrix));
        }

        // 2. The factors of 1 − S C.
        system.entries.iter_mut().for_each(|entry| *entry = -*entry);
        (0..own.len()).for_each(|place| system[[place, place]] += 1.0);
        let factors = Lu::new(system);

        // 3. The skeleton, and the group's scattering matrix on it.
        let to_outside = self.block(&self.outside(bodies.clone(), own.len()), &own)?;
        let (chosen, interpolation) = interpolate(&to_outside, self.highest_rank(places.len()));
        self.space.poll()?;
        let answers = factors.solve(scatter_own(&interpolation.transposed()));
        let skeleton = chosen.iter().map(|&place| own[place]).collect();
        let outside = Outside { skeleton, scattering: interpolation.times(&answers) };

        let finished = if halves.is_some() { 1 } else { 2 * bodies.len() - 1 };
        let done = self.done.fetch_add(finished, Ordering::Relaxed) + finished;
        self.space.report("groups of bodies", done, cells.len())?;
        Ok((Group { places, factors, halves, interpolation, answers }, outside))
    }

    /// The largest skeleton for a group with this many `unknowns` beneath it. Its parent has twice
    /// its share of the level's memory, for twice its skeleton.
    fn highest_rank(&self, unknowns: usize) -> usize {
        let share = unknowns as f64 / self.layout.len() as f64;
        (share * ENTRIES_PER_LEVEL / ENTRIES_PER_SQUARE / 2.0).sqrt() as usize
    }

    /// Unknowns that stand for all those outside `bodies`: the nearest, and ever fewer of the rest.
    fn outside(&self, bodies: Range<usize>, own_unknowns: usize) -> Vec<Unknown> {
        let discs = &self.responses.arrangement.tree.discs;
        let [low, high] = corners(&discs[bodies.clone()]);
        let distance = |body: usize| {
            let centre = discs[body].centre;
            let nearest = (centre.re.clamp(low.re, high.re), centre.im.clamp(low.im, high.im));
            length(centre - Complex64::new(nearest.0, nearest.1)) - discs[body].radius
        };
        let others = (0..bodies.start).chain(bodies.end..discs.len());
        let mut others: Vec<(f64, usize)> = others.map(|body| (distance(body), body)).collect();
        others.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        // A stride that is a power of two takes each order of the bodies in turn.
        let per_belt = (ROWS_PER_BELT * own_unknowns as f64) as usize + 1;
        let mut rows = Vec::new();
        let mut candidates =
            others.iter().flat_map(|&(_, body)| &self.unknowns[self.layout.of(body)]);
        let mut stride = 1;
        while let Some(&(mut unknown)) = candidates.nth(stride - 1) {
            // Each row weighs as much as those that it stands for.
            unknown.strength *= (stride as f64).sqrt();
            rows.push(unknown);
            stride = 1 << (rows.len() / per_belt).saturating_sub(1);
        }
        rows
    }
}

/// The matrix `[0, upper; lower, 0]`.
fn off_diagonal(upper: &Matrix, lower: &Matrix) -> Matrix {
    let split = upper.rows;
    let size = split + lower.rows;
    Matrix::from_fn(size, size, |row, column| match (row < split, column < split) {
        (true, false) => upper[[row, column - split]],
        (false, true) => lower[[row - split, column]],
        _ => Complex64::ZERO,
    })
}

/// An interpolative decomposition: some columns, ascending, and the matrix that gives all from them.
///
/// They are the pivots of a Cholesky factorization of the Gram matrix. That squares the condition
/// number, which the few digits of a preconditioner can afford.
fn interpolate(matrix: &Matrix, highest_rank: usize) -> (Vec<usize>, Matrix) {
    /// What rounding leaves of a column's squared norm, with a margin.
    const NOISE: f64 = 1e-13;
    let size = matrix.columns;
    if matrix.rows == 0 {
        return (Vec::new(), Matrix::zeros(0, size));
    }
    let gram = matrix.adjoint_times(matrix);
    let mut left: Vec<f64> = (0..size).map(|place| gram[[place, place]].re).collect();
    let floor = left.iter().fold(MISSED_COUPLING.powi(2), |floor, left| floor.max(NOISE * left));

    let mut chosen = Vec::new();
    let mut factor = Matrix::zeros(size, 0);
    while chosen.len() < highest_rank {
        let pivot = (0..size).max_by(|&a, &b| left[a].total_cmp(&left[b]));
        let Some(pivot) = pivot.filter(|&pivot| left[pivot] > floor) else { break };
        let pivot_row = Matrix::from_fn(factor.columns, 1, |step, _| factor[[pivot, step]].conj());
        let known = factor.times(&pivot_row);
        let root = left[pivot].sqrt();
        factor.push((0..size).map(|place| (gram[[place, pivot]] - known[[place, 0]]) / root));
        for (place, left) in left.iter_mut().enumerate() {
            *left -= factor[[place, chosen.len()]].norm_sqr();
        }
        left[pivot] = 0.0;
        chosen.push(pivot);
    }

    chosen.sort_unstable();
    let rank = chosen.len();
    let among_chosen =
        Matrix::from_fn(rank, rank, |row, column| gram[[chosen[row], chosen[column]]]);
    let with_all = Matrix::from_fn(rank, size, |row, column| gram[[chosen[row], column]]);
    (chosen, Lu::new(among_chosen).solve(with_all))
}
