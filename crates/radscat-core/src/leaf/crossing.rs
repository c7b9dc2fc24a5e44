//! What every leaf is asked, and what it answers.

use crate::samples::Sample;
use crate::transfer::{Amplitudes, Transfer};
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Number};

/// The error that a Chebyshev tail leaves at a panel's edges, times the nodes squared. The first
/// aliased terms nearly integrate to zero there.
const TAIL_AT_EDGES: f64 = 0.2;
/// The share of that error which each unit of the kernel's integral adds, by scattering it again.
const TAIL_RESCATTERED: f64 = 4.0;
/// The error that the tail leaves inside a panel, times the nodes: `∫T_n` is about `1/n`.
const TAIL_INSIDE: f64 = 0.3;

/// The modes in one vector.
#[derive(Clone, Copy)]
pub(crate) struct Orders<V> {
    /// The place of the first in its block.
    pub(crate) at: usize,
    /// The orders `ν`; lanes past the last active mode repeat it.
    pub(crate) order: V,
    /// 1 in the lanes of active modes, and 0 in the rest.
    pub(crate) is_active: V,
}

/// A leaf's result for one vector of modes.
pub(crate) struct Crossing<V, N> {
    /// From the leaf's own amplitudes to the frame, at the inner and the outer edge. Where the loss
    /// is weak they are real but for the loss, as `flux::at_edge` needs.
    pub(crate) edges: [Transfer<V, N>; 2],
    /// Rounding, relative to the norm at an edge.
    pub(crate) noise: V,
    /// Discretization, likewise.
    pub(crate) truncation: V,
}

/// The weights of the nodes in the value at one radius.
pub(crate) type Weights = [f64; MAX_NODES];

/// A radius at which to sample a leaf.
pub(crate) struct SamplePoint {
    /// Its place in [−1, 1].
    pub(crate) x: f64,
    pub(crate) weights: Weights,
}

pub(crate) trait Leaf<V: Lanes, N: Number<V>> {
    /// Whether it samples by interpolating between nodes.
    const NEEDS_WEIGHTS: bool = true;

    /// Solves for these modes, or gives `None` if the interval is too long for them.
    fn cross(&mut self, orders: Orders<V>) -> Option<Crossing<V, N>>;

    /// Prepares to sample the solution with the amplitudes `own`, for the modes last crossed.
    ///
    /// A leaf that knows only its edges is never taken where there are radii to sample.
    fn select(&mut self, _own: &Amplitudes<V, N>, _orders: Orders<V>, _slopes: bool) {}

    /// The selected solution at one radius. `y` is only meaningful with `slopes`.
    fn sample(&self, _point: &SamplePoint, _slopes: bool) -> Sample<V, N> {
        unreachable!("this leaf knows only its edges")
    }
}

/// The part of the tolerance that one leaf may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorBudget {
    /// The error allowed in its matrix.
    pub(crate) error: f64,
    /// Whether the solution is also wanted between the edges.
    pub(crate) inside: bool,
}

impl ErrorBudget {
    /// The error of a panel whose kernel has the integral `strength`, for each unit of its tail.
    pub(crate) fn error_per_tail(&self, nodes: usize, strength: f64) -> f64 {
        let nodes = nodes as f64;
        let at_edges = TAIL_AT_EDGES / (nodes * nodes) * (1.0 + TAIL_RESCATTERED * strength);
        if self.inside { at_edges.max(TAIL_INSIDE / nodes) } else { at_edges }
    }

    /// The allowed error, or the quarter ulp that rounding leaves of an integral of this size.
    pub(crate) fn reachable(&self, strength: f64) -> f64 {
        self.error.max(f64::EPSILON / 4.0 * strength)
    }
}
