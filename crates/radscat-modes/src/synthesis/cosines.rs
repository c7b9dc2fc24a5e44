//! Turns a sphere's series `Σ c_l (2l + 1) P_l(cos θ)` into one of `exp(±imθ)`, in linear time.
//!
//! With `g_j = (½)_j/j!`, the order `m` takes `g_{(l−m)/2} g_{(l+m)/2}` of each order `l ≥ m` of its
//! own parity (DLMF 18.5.11). Away from `l = m` that factor is smooth in both orders, so there it is
//! interpolated on a tree of boxes of orders: the method of Alpert and Rokhlin (1991).

use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{Kernel, Lanes, Level};
use std::f64::consts::PI;

/// The orders of one parity in the smallest box. Near and far terms then cost about the same.
const LEAF: usize = 64;
/// From this index on, five terms of the expansion of `g` reach rounding.
const LEAST_ASYMPTOTIC: usize = 32;
/// A product of matrices is formed in tiles of this many rows and vectors, which fill the registers.
const TILE_ROWS: usize = 4;
const TILE_VECTORS: usize = 2;

/// `rows` are series of `c_l`, each `stride` long. So is the result.
pub(super) fn to_cosines(rows: &[f64], stride: usize) -> Vec<f64> {
    let level = Level::best();
    let width = (rows.len() / stride).next_multiple_of(TILE_VECTORS * level.lanes());
    let mut cosines = vec![0.0; rows.len()];
    for parity in 0..2 {
        // Each order's terms of all the rows lie together.
        let orders = (parity..stride).step_by(2);
        let mut terms = vec![0.0; orders.len().next_multiple_of(TILE_ROWS) * width];
        for (l, terms) in orders.clone().zip(terms.chunks_exact_mut(width)) {
            for (term, row) in terms.iter_mut().zip(rows.chunks_exact(stride)) {
                *term = (2 * l + 1) as f64 * row[l];
            }
        }
        let sums = level.run(OneParity { parity, width, terms: &terms });
        for (m, sums) in orders.zip(sums.chunks_exact(width)) {
            for (&sum, row) in sums.iter().zip(cosines.chunks_exact_mut(stride)) {
                row[m] = sum;
            }
        }
    }
    cosines
}

/// With `m = 2a + parity` and `l = 2b + parity`, the sums over `b ≥ a` of `g_{b−a} g_{a+b+parity}`
/// times the terms. Every list here has `width` numbers for each index or node.
#[derive(Clone, Copy)]
struct OneParity<'a> {
    parity: usize,
    width: usize,
    terms: &'a [f64],
}

impl Kernel for OneParity<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut sums = vec![0.0; self.terms.len()];
        self.add_near(zero, &mut sums);
        if self.terms.len() > 2 * LEAF * self.width {
            self.add_far(zero, &mut sums);
        }
        sums
    }
}

impl OneParity<'_> {
    /// The terms from each leaf itself and from the next.
    #[inline(always)]
    fn add_near<V: Lanes>(&self, zero: V, sums: &mut [f64]) {
        let count = self.terms.len() / self.width;
        let g = whole_g(2 * count + 1);
        let mut matrix = Vec::new();
        for (leaf, sums) in sums.chunks_mut(LEAF * self.width).enumerate() {
            let first = leaf * LEAF;
            let end = count.min(first + 2 * LEAF);
            matrix.clear();
            for a in first..first + sums.len() / self.width {
                matrix.extend(std::iter::repeat_n(0.0, a - first));
                let factors = g[..end - a].iter().zip(&g[2 * a + self.parity..]);
                matrix.extend(factors.map(|(of_difference, of_sum)| of_difference * of_sum));
            }
            let terms = &self.terms[first * self.width..end * self.width];
            self.add_product(zero, &matrix, end - first, terms, sums);
        }
    }

    /// The rest, through values at each box's Chebyshev nodes.
    #[inline(always)]
    fn add_far<V: Lanes>(&self, zero: V, sums: &mut [f64]) {
        let on_box = MAX_NODES * self.width;
        let fractions = Rule::with(MAX_NODES).fractions();
        let of_leaf = Interpolation::new((0..LEAF).map(|at| (at as f64 + 0.5) / LEAF as f64));
        let of_halves = Interpolation::new(
            [0.0, 0.5].into_iter().flat_map(|start| fractions.iter().map(move |x| start + 0.5 * x)),
        );

        // 1. Upwards: move the terms to the nodes of their leaf, and on to those of each parent.
        let mut levels = vec![self.gather(zero, &of_leaf, self.terms)];
        while levels[levels.len() - 1].len() > 4 * on_box {
            levels.push(self.gather(zero, &of_halves, &levels[levels.len() - 1]));
        }

        // 2. Downwards: each box takes its parent's sums, and adds the boxes that those leave out.
        let mut above = Vec::new();
        for (level, sources) in levels.iter().enumerate().rev() {
            let mut at_nodes = vec![0.0; sources.len()];
            self.scatter(zero, &of_halves, &above, &mut at_nodes);
            for (own, sums) in at_nodes.chunks_exact_mut(on_box).enumerate() {
                let end = (own / 2 * 2 + 4).min(sources.len() / on_box);
                for other in own + 2..end {
                    let matrix = self.between(zero, LEAF << level, [own, other]);
                    let terms = &sources[other * on_box..][..on_box];
                    self.add_product(zero, matrix.as_flattened(), MAX_NODES, terms, sums);
                }
            }
            above = at_nodes;
        }
        self.scatter(zero, &of_leaf, &above, sums);
    }

    /// The terms at the nodes of each box that stand for those at its places.
    #[inline(always)]
    fn gather<V: Lanes>(&self, zero: V, rule: &Interpolation, terms: &[f64]) -> Vec<f64> {
        let boxes = terms.chunks(rule.places * self.width);
        let mut at_nodes = vec![0.0; boxes.len() * MAX_NODES * self.width];
        for (terms, at_nodes) in boxes.zip(at_nodes.chunks_exact_mut(MAX_NODES * self.width)) {
            self.add_product(zero, &rule.transposed, rule.places, terms, at_nodes);
        }
        at_nodes
    }

    /// Adds to `sums` at each box's places those at its nodes.
    #[inline(always)]
    fn scatter<V: Lanes>(&self, zero: V, rule: &Interpolation, at_nodes: &[f64], sums: &mut [f64]) {
        let boxes = at_nodes.chunks_exact(MAX_NODES * self.width);
        for (at_nodes, sums) in boxes.zip(sums.chunks_mut(rule.places * self.width)) {
            self.add_product(zero, &rule.matrix, MAX_NODES, at_nodes, sums);
        }
    }

    /// The factors between the nodes of two boxes of this `size`.
    #[inline(always)]
    fn between<V: Lanes>(
        &self,
        zero: V,
        size: usize,
        [own, other]: [usize; 2],
    ) -> [[f64; MAX_NODES]; MAX_NODES] {
        let fractions = Rule::with(MAX_NODES).fractions();
        // A box starts half an index before its first.
        let difference = ((other - own) * size) as f64;
        let sum = ((other + own) * size + self.parity) as f64 - 1.0;
        let mut matrix = [[0.0; MAX_NODES]; MAX_NODES];
        for (row, fraction) in matrix.iter_mut().zip(fractions) {
            let a = size as f64 * fraction;
            for first in (0..MAX_NODES).step_by(V::LEN) {
                let b = zero.load(&fractions[first..]) * zero.splat(size as f64);
                let factor = g(b + zero.splat(difference - a)) * g(b + zero.splat(sum + a));
                factor.store(&mut row[first..]);
            }
        }
        matrix
    }

    /// Adds `matrix`, whose rows are `columns` long, times `terms` to `sums`. Either may end early.
    #[inline(always)]
    fn add_product<V: Lanes>(
        &self,
        zero: V,
        matrix: &[f64],
        columns: usize,
        terms: &[f64],
        sums: &mut [f64],
    ) {
        let width = self.width;
        let tiles = matrix.chunks_exact(TILE_ROWS * columns);
        for (rows, sums) in tiles.zip(sums.chunks_exact_mut(TILE_ROWS * width)) {
            for first in (0..width).step_by(TILE_VECTORS * V::LEN) {
                let mut tile = [[zero; TILE_VECTORS]; TILE_ROWS];
                for (column, terms) in terms.chunks_exact(width).enumerate() {
                    for (row, tile) in tile.iter_mut().enumerate() {
                        let factor = zero.splat(rows[row * columns + column]);
                        for (vector, sum) in tile.iter_mut().enumerate() {
                            *sum =
                                zero.load(&terms[first + vector * V::LEN..]).mul_add(factor, *sum);
                        }
                    }
                }
                for (tile, sums) in tile.iter().zip(sums.chunks_exact_mut(width)) {
                    for (vector, &sum) in tile.iter().enumerate() {
                        let sums = &mut sums[first + vector * V::LEN..];
                        (zero.load(sums) + sum).store(sums);
                    }
                }
            }
        }
    }
}

/// From a box's nodes to some places in it.
struct Interpolation {
    places: usize,
    matrix: Vec<f64>,
    transposed: Vec<f64>,
}

impl Interpolation {
    /// The places are `fractions` of the box.
    fn new(fractions: impl Iterator<Item = f64>) -> Self {
        let weights =
            |fraction: f64| Rule::with(MAX_NODES).interpolation(0.0, 2.0 * fraction - 1.0);
        let rows: Vec<_> = fractions.map(weights).collect();
        let transposed = (0..MAX_NODES).flat_map(|node| rows.iter().map(move |row| row[node]));
        Self { places: rows.len(), transposed: transposed.collect(), matrix: rows.concat() }
    }
}

/// `g_0, g_1, …`.
fn whole_g(count: usize) -> Vec<f64> {
    let next = |&(j, g): &(f64, f64)| Some((j + 1.0, g * (j + 0.5) / (j + 1.0)));
    let first = std::iter::successors(Some((0.0, 1.0)), next).map(|(_, g)| g);
    first.take(LEAST_ASYMPTOTIC).chain((LEAST_ASYMPTOTIC..count).map(|j| g(j as f64))).collect()
}

/// `Γ(j + ½)/(√π Γ(j + 1))` for a large `j`, in even powers of `j + ¼` (DLMF 5.11.14).
#[inline(always)]
fn g<V: Lanes>(j: V) -> V {
    const TERMS: [f64; 5] =
        [180_323.0 / 134_217_728.0, -671.0 / 524_288.0, 21.0 / 8192.0, -1.0 / 64.0, 1.0];
    let inverse = j.splat(1.0) / (j + j.splat(0.25));
    let mut sum = j.splat(0.0);
    for term in TERMS {
        sum = sum.mul_add(inverse * inverse, j.splat(term));
    }
    sum * (inverse * j.splat(1.0 / PI)).sqrt()
}
