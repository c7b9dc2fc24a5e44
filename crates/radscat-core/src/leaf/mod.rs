//! The ways in which a graded interval gets its scattering matrix.
//!
//! Each leaf finds two solutions of its own, and the matrices from their amplitudes to the frame
//! at each edge. On an interval `x ∈ [−1, 1]` of half width `h`, with `v = r u'/ρ` and `z = kr`:
//!
//! ```text
//! du/dx = a v,   a = ρ h/r          dv/dx = −b u,   b = (z² eps − m²)/ρ · h/r
//! ```

mod bessel_panel;
mod nodal;
mod phase;
mod polynomial;
mod series_panel;
#[cfg(test)]
mod tests;

pub(crate) use bessel_panel::BesselPanel;
pub(crate) use phase::PhaseLeaf;
pub(crate) use series_panel::{SeriesPanel, Term};

use crate::equation::Equation;
use crate::resolve::{Local, Piece};
use crate::scattering::{Amplitudes, Scattering};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{Lanes, Number};

/// The modes in one vector.
#[derive(Clone, Copy)]
pub(crate) struct Orders<V> {
    /// The place of the first in its block.
    pub(crate) at: usize,
    /// The orders; lanes past the last live mode repeat it.
    pub(crate) order: V,
    /// 1 in the lanes of live modes, and 0 in the rest.
    pub(crate) live: V,
}

/// A leaf's result for one vector of modes.
pub(crate) struct Crossing<V, N> {
    /// From the leaf's own amplitudes to the frame, at the inner and the outer edge.
    pub(crate) edges: [Scattering<V, N>; 2],
    /// Rounding, relative to the norm at an edge.
    pub(crate) noise: V,
    /// Discretization, likewise.
    pub(crate) truncation: V,
}

/// `u` and `v` at one radius, both times `2^exponent`.
#[derive(Clone, Copy)]
pub(crate) struct Sample<V, N> {
    pub(crate) u: N,
    pub(crate) v: N,
    pub(crate) exponent: V,
}

impl<V: Lanes, N: Number<V>> Sample<V, N> {
    /// From amplitudes in the frame `(u, v)`.
    #[inline(always)]
    pub(crate) fn of(pair: &Amplitudes<V, N>) -> Self {
        let ([u, v], tilt) = (pair.columns[0], pair.tilt_out);
        Self { u, v: v.scale((-(tilt + tilt)).exp2()), exponent: pair.size + tilt }
    }
}

/// The weights of the nodes in the value at one radius.
pub(crate) type Weights = [f64; MAX_NODES];

/// A radius at which to sample a leaf.
pub(crate) struct Probe {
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
    fn focus(&mut self, own: &Amplitudes<V, N>, orders: Orders<V>, slopes: bool);

    /// The solution in focus at one radius. `v` is only meaningful with `slopes`.
    fn sample(&self, probe: &Probe, slopes: bool) -> Sample<V, N>;
}

/// What a leaf must achieve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The error allowed in its matrix.
    pub(crate) error: f64,
    /// Whether the solution is also wanted between the edges.
    pub(crate) inside: bool,
}

impl Goal {
    /// The error of a panel whose integrand has the size `strength`, for each unit of its tail.
    ///
    /// At the edges the first aliased terms nearly integrate to zero; inside they do not.
    pub(crate) fn tail_gain(&self, nodes: usize, strength: f64) -> f64 {
        let nodes = nodes as f64;
        let at_edges = 0.2 / (nodes * nodes) * (1.0 + 4.0 * strength);
        if self.inside { at_edges.max(0.3 / nodes) } else { at_edges }
    }

    /// The allowed error, or what rounding leaves of an integrand of size `strength`.
    pub(crate) fn reachable(&self, strength: f64) -> f64 {
        self.error.max(f64::EPSILON / 4.0 * strength)
    }
}

/// The medium at the nodes of one interval, shared by all modes.
pub(crate) struct Nodes {
    pub(crate) rule: &'static Rule,
    pub(crate) len: usize,
    pub(crate) locals: [Local; MAX_NODES],
    /// `(kr)²`.
    pub(crate) z_squared: [Complex64; MAX_NODES],
    /// `h/r`.
    pub(crate) stretch: [f64; MAX_NODES],
    pub(crate) has_density: bool,
    /// The relative rounding of the contrast, which is large where it is small for its piece.
    pub(crate) contrast_error: f64,
}

impl Nodes {
    pub(crate) fn new(
        equation: &Equation,
        piece: &Piece,
        [inner, outer]: [f64; 2],
        len: usize,
    ) -> Self {
        let Equation { level, k, mirrored, .. } = *equation;
        let (rule, width) = (Rule::with(len), outer - inner);
        let mut nodes = Self {
            rule,
            len,
            locals: [Local::default(); MAX_NODES],
            z_squared: [Complex64::ZERO; MAX_NODES],
            stretch: [0.0; MAX_NODES],
            has_density: false,
            contrast_error: 0.0,
        };
        let mut places = [0.0; MAX_NODES];
        for (i, fraction) in rule.fractions().iter().enumerate() {
            let r = inner + width * fraction;
            places[i] = piece.coordinate(inner, width * fraction);
            (nodes.z_squared[i], nodes.stretch[i]) = ((k * r) * (k * r), 0.5 * width / r);
        }
        piece.evaluate(level, &places[..len], &mut nodes.locals);
        let mut contrast = f64::MIN_POSITIVE;
        for local in &mut nodes.locals[..len] {
            contrast = contrast.max(local.q.l1_norm() + local.density_excess.l1_norm());
            *local = if mirrored { local.conj() } else { *local };
            nodes.has_density |= local.density_excess != Complex64::ZERO;
        }
        nodes.contrast_error = f64::EPSILON * (piece.eps.size() + piece.density.size()) / contrast;
        nodes
    }
}
