//! The T-matrix of a problem, and what follows from it directly.

#[cfg(feature = "cluster")]
use crate::cluster::ClusterSummary;
use crate::cross_sections::CrossSections;
use crate::geometry::{Shape, Wave};
use crate::method::Method;
use crate::problem::Problem;
use crate::scatterer::{Scatterer, Summary};
use num_complex::Complex64;
use radscat_core::Medium;
use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

/// A solved problem. It serves any number of incident fields, and is cheap to clone.
#[derive(Clone)]
pub struct Solution(Arc<Solved>);

struct Solved {
    problem: Problem,
    scatterer: Arc<dyn Scatterer>,
    summary: Summary,
}

impl Solution {
    pub(crate) fn new(problem: Problem, scatterer: Arc<dyn Scatterer>) -> Self {
        Self(Arc::new(Solved { problem, summary: scatterer.summary(), scatterer }))
    }

    pub(crate) fn scatterer(&self) -> &Arc<dyn Scatterer> {
        &self.0.scatterer
    }

    /// The wavenumber that the problem was given, which with a host is that in vacuum.
    pub fn k(&self) -> Complex64 {
        self.0.problem.k
    }

    /// The medium.
    pub fn medium(&self) -> &Medium {
        &self.0.problem.medium
    }

    /// The shape of the body.
    pub fn shape(&self) -> Shape {
        self.0.problem.shape
    }

    /// The kind of wave.
    pub fn wave(&self) -> Wave {
        self.0.problem.wave.unwrap_or(Wave::Scalar)
    }

    /// `T_m` for `m = 0, 1, …`; `T_−m = T_m`, and those past the end are negligible.
    ///
    /// The incident wave `J_m(kr) e^{imθ}` gives `(J_m + T_m H_m)(kr) e^{imθ}` outside the medium.
    /// On a sphere `j_l` gives `j_l + T_l h_l`. It is empty unless the wave is scalar, and for a cluster.
    pub fn t_matrix(&self) -> &[Complex64] {
        &self.0.summary.coefficients.t_matrix
    }

    /// `[ee, eh, he, hh]` for `m = 0, 1, …`, of a cylinder in an electromagnetic wave; otherwise empty.
    ///
    /// With `κ = k cos(elevation)`, the wave `(Ez, Hz) J_m(κr)` gives the outgoing wave
    /// `(ee·Ez + eh·Hz, he·Ez + hh·Hz) H_m(κr)`. For `−m`, `eh` and `he` change sign.
    pub fn t_matrices(&self) -> &[[Complex64; 4]] {
        &self.0.summary.coefficients.t_matrices
    }

    /// The electric Mie coefficients `a_n` of Bohren and Huffman, from `n = 1`.
    ///
    /// They are empty except for a sphere in an electromagnetic wave.
    pub fn a(&self) -> &[Complex64] {
        &self.0.summary.coefficients.a
    }

    /// The magnetic Mie coefficients `b_n`, as many as [`Self::a`].
    pub fn b(&self) -> &[Complex64] {
        &self.0.summary.coefficients.b
    }

    /// The largest error of any coefficient, from discretization and rounding, over the largest
    /// coefficient.
    pub fn error_estimate(&self) -> f64 {
        self.0.summary.error_estimate
    }

    /// What it took to solve a cluster; `None` for a lone body.
    #[cfg(feature = "cluster")]
    pub fn cluster(&self) -> Option<ClusterSummary> {
        self.0.scatterer.cluster()
    }

    /// The tolerance that was asked for.
    pub fn tolerance(&self) -> f64 {
        self.0.problem.options.tolerance
    }

    /// Whether the error estimate is within the tolerance. High frequency or a sharp resonance
    /// can put it out of reach.
    pub fn meets_tolerance(&self) -> bool {
        self.error_estimate() <= self.tolerance()
    }

    /// Whether part of the medium amplifies waves, which may be loss written with the wrong sign.
    pub fn has_gain(&self) -> bool {
        self.0.summary.has_gain
    }

    /// The algorithm that gave it.
    pub fn method(&self) -> Method {
        self.0.problem.method
    }

    /// The name of the Bessel backend.
    pub fn backend_name(&self) -> &str {
        self.0.problem.options.backend.name()
    }

    /// The radial nodes that each mode used; a constant layer counts as its two edges.
    pub fn nodes_per_mode(&self) -> Vec<usize> {
        self.0.summary.nodes.clone()
    }

    /// The cross-sections, or `None` unless the wavenumber in the host is real.
    pub fn cross_sections(&self) -> Option<CrossSections> {
        self.0.summary.cross_sections
    }

    /// A sphere's cross-sections over `πR²`, with `R` its outer radius.
    pub fn efficiencies(&self) -> Option<CrossSections> {
        let area = PI * self.medium().radius().powi(2);
        self.cross_sections()
            .filter(|_| self.shape() == Shape::Sphere)
            .map(|areas| areas.over(area))
    }

    /// A sphere's asymmetry `g`, the mean cosine of the scattering angle, if it has cross-sections.
    pub fn asymmetry(&self) -> Option<f64> {
        self.0.summary.asymmetry
    }

    /// A sphere's target strength, `10 log₁₀(backscattering/4π)`: in dB re 1 m² if lengths are in
    /// metres. It is `None` without backscattering.
    pub fn target_strength(&self) -> Option<f64> {
        let backscattering = self.cross_sections()?.backscattering.filter(|&area| area > 0.0)?;
        Some(10.0 * (backscattering / (4.0 * PI)).log10())
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("k", &self.k())
            .field("modes", &self.0.summary.nodes.len())
            .field("error_estimate", &self.error_estimate())
            .finish_non_exhaustive()
    }
}
