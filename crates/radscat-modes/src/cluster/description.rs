//! A cluster as its user describes it, and what its solution adds to a lone body's.

use crate::incident::Incident;
use radscat_core::Medium;
use std::fmt;

/// Parallel cylinders that scatter onto each other. They may touch, but not overlap.
///
/// ```
/// use radscat_modes::{Cluster, Incident, Layer, Problem};
///
/// let rods = Cluster::new([[0.0, -1.5], [0.0, 1.5]]).bodies(Layer::n(0.5, 3.0), [[3.0, 0.0]]);
/// let solution = Problem::new(2.0, Layer::n(1.0, 1.5)).cluster(rods).solve()?;
/// let widths = solution.cross_sections().unwrap();
/// assert!((widths.scattering / widths.extinction - 1.0).abs() < 1e-12);
/// let in_the_gap = solution.field(&Incident::plane(0.0))?.at([0.0, 0.0])?;
/// # Ok::<(), radscat_modes::Error>(())
/// ```
#[derive(Clone)]
pub struct Cluster {
    /// Each body's centre, and its place in `media`; `None` stands for the problem's own medium.
    rows: Vec<([f64; 2], Option<usize>)>,
    media: Vec<Medium>,
    pub(super) incident: Incident,
}

impl Cluster {
    /// The most bodies that a cluster may have.
    pub const MAX_BODIES: usize = radscat_cluster::limits::BODIES;

    /// A copy of the problem's medium at each of `centres`.
    pub fn new(centres: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let rows = centres.into_iter().map(|centre| (centre, None)).collect();
        Self { rows, media: Vec::new(), incident: Incident::plane(0.0) }
    }

    /// Adds a copy of another `medium` at each of `centres`. It is solved once for all of them.
    ///
    /// All bodies must have the same host and polarization.
    #[must_use]
    pub fn bodies(
        mut self,
        medium: impl Into<Medium>,
        centres: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let kind = Some(self.media.len());
        self.media.push(medium.into());
        self.rows.extend(centres.into_iter().map(|centre| (centre, kind)));
        self
    }

    /// Sets the field that [`Problem::solve`](crate::Problem::solve) solves for, which is otherwise
    /// a plane wave along +x. Only a plane wave has cross-sections, and they depend on its angle.
    ///
    /// The solution serves other incident fields too, at the cost of another solve for each.
    #[must_use]
    pub fn incident(self, incident: Incident) -> Self {
        Self { incident, ..self }
    }

    /// Bodies in any order, each with its place among `media`.
    #[doc(hidden)]
    pub fn of_rows(media: Vec<Medium>, rows: impl IntoIterator<Item = ([f64; 2], usize)>) -> Self {
        let rows = rows.into_iter().map(|(centre, kind)| (centre, Some(kind))).collect();
        Self { rows, media, ..Self::new([]) }
    }

    /// Each body's centre and medium, where `own` is the problem's.
    #[doc(hidden)]
    pub fn members<'a>(
        &'a self,
        own: &'a Medium,
    ) -> impl ExactSizeIterator<Item = ([f64; 2], &'a Medium)> {
        self.rows.iter().map(move |&(centre, kind)| (centre, kind.map_or(own, |i| &self.media[i])))
    }

    /// For each body, a number that it shares with its equals.
    pub(super) fn labels(&self) -> impl Iterator<Item = Option<usize>> {
        self.rows.iter().map(|&(_, kind)| kind)
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("bodies", &self.rows.len()).finish_non_exhaustive()
    }
}

/// What it took to solve a cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterSummary {
    /// The number of bodies.
    pub bodies: usize,
    /// The size of the linear system: the orders of all bodies.
    pub unknowns: usize,
    /// The steps of the iteration; 0 if the system was solved directly.
    pub iterations: usize,
    /// What puts the tolerance out of reach, unless it is rounding. The words may change.
    pub limited_by: Option<String>,
}
