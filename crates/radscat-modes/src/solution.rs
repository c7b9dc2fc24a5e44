//! The T-matrix of a problem, and what follows from it directly.

use crate::Problem;
use crate::method::Method;
use crate::paper::PaperProblem;
use num_complex::Complex64;
use radscat_core::{Equation, Error, Medium, Place, Resolved, Target};
use std::fmt;
use std::sync::Arc;

/// A solved problem. It serves any number of incident fields, and is cheap to clone.
#[derive(Clone)]
pub struct Solution(pub(crate) Arc<Solved>);

pub(crate) struct Solved {
    pub(crate) problem: Problem,
    pub(crate) resolved: Resolved,
    pub(crate) target: Target,
    pub(crate) t_matrix: Vec<Complex64>,
    pub(crate) absorbed: Vec<f64>,
    pub(crate) nodes: Vec<usize>,
    pub(crate) error_estimate: f64,
    /// Present if the method is the paper's.
    pub(crate) paper: Option<PaperProblem>,
}

/// The widths that a medium presents to a unit plane wave, in the unit of its radii.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossSections {
    /// `(4/k) Σ |T_m|²`.
    pub scattering: f64,
    /// `−(4/k) Σ Re T_m`.
    pub extinction: f64,
    /// Their difference; exactly zero for a lossless medium.
    pub absorption: f64,
}

impl Solution {
    /// The wavenumber outside the medium.
    pub fn k(&self) -> Complex64 {
        self.0.problem.k
    }

    /// The medium.
    pub fn medium(&self) -> &Medium {
        &self.0.problem.medium
    }

    /// `T_m` for `m = 0, 1, …`; `T_−m = T_m`, and those past the end are negligible.
    ///
    /// The incident wave `J_m(kr) e^{imθ}` gives `(J_m + T_m H_m)(kr) e^{imθ}` outside the medium.
    pub fn t_matrix(&self) -> &[Complex64] {
        &self.0.t_matrix
    }

    /// The largest error of any `T_m`, from discretization and rounding, over the largest `|T_m|`.
    pub fn error_estimate(&self) -> f64 {
        self.0.error_estimate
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
        self.0.resolved.has_gain(self.k())
    }

    /// The name of the Bessel backend.
    pub fn backend_name(&self) -> &str {
        self.0.problem.options.backend.name()
    }

    /// The algorithm that gave it.
    pub fn method(&self) -> Method {
        self.0.problem.method
    }

    /// The radial nodes that each mode used; a constant layer counts as its two edges.
    pub fn nodes_per_mode(&self) -> Vec<usize> {
        self.0.nodes.clone()
    }

    /// The cross-sections, or `None` unless `k` is real.
    pub fn cross_sections(&self) -> Option<CrossSections> {
        let shares = self.t_matrix().iter().zip(&self.0.absorbed);
        let widths = self.widths(shares.map(|(t, &absorbed)| (t.norm_sqr(), absorbed)))?;
        let CrossSections { scattering, extinction: absorption, .. } = widths;
        Some(CrossSections { scattering, extinction: scattering + absorption, absorption })
    }

    /// Sums each order's share of the scattering and the extinction over all integers.
    pub(crate) fn widths(
        &self,
        shares: impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator,
    ) -> Option<CrossSections> {
        let (mut scattering, mut extinction) = (0.0, 0.0);
        for (order, share) in shares.enumerate().rev() {
            let weight = if order == 0 { 4.0 } else { 8.0 } / self.k().re.abs();
            (scattering, extinction) =
                (scattering + weight * share.0, extinction + weight * share.1);
        }
        (self.k().im == 0.0).then_some(CrossSections {
            scattering,
            extinction,
            absorption: extinction - scattering,
        })
    }

    pub(crate) fn refuse_in_paper_method(&self, what: &str) -> Result<(), Error> {
        match self.method() {
            Method::Paper => Err(radscat_paper::unsupported(Place::Medium, what)),
            Method::Fast => Ok(()),
        }
    }

    /// The radial equation, aiming at the field inside the medium.
    pub(crate) fn field_equation(&self, tolerance: f64) -> Equation<'_> {
        let Solved { problem, resolved, target, .. } = &*self.0;
        Equation::new(
            resolved,
            problem.k,
            &*problem.options.backend,
            Target { inside: true, tolerance, ..*target },
        )
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("k", &self.k())
            .field("modes", &self.t_matrix().len())
            .field("error_estimate", &self.error_estimate())
            .finish_non_exhaustive()
    }
}
