//! Many independent solves, in parallel.

use crate::monitor::Stage;
use crate::{CrossSections, Monitor, Problem};
use radscat_core::Error;
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};
use std::sync::atomic::{AtomicBool, Ordering};

/// What a sweep keeps of one solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// See [`Solution::cross_sections`](crate::Solution::cross_sections).
    pub cross_sections: Option<CrossSections>,
    /// See [`Solution::efficiencies`](crate::Solution::efficiencies).
    pub efficiencies: Option<CrossSections>,
    /// See [`Solution::asymmetry`](crate::Solution::asymmetry).
    pub asymmetry: Option<f64>,
    /// See [`Solution::error_estimate`](crate::Solution::error_estimate).
    pub error_estimate: f64,
    /// See [`Solution::meets_tolerance`](crate::Solution::meets_tolerance).
    pub meets_tolerance: bool,
    /// See [`Solution::has_gain`](crate::Solution::has_gain).
    pub has_gain: bool,
}

/// Solves `problem(0)` to `problem(count − 1)` in parallel. A point that fails keeps its error, and
/// does not stop the rest. Once `monitor` cancels, the points left are [`Error::Cancelled`].
///
/// ```
/// use radscat_modes::{Error, Layer, Problem, sweep};
///
/// let problem = |i: usize| Ok::<_, Error>(Problem::new(i as f64, Layer::n(1.0, 1.5)));
/// let spectrum = sweep(20, problem, None);
/// assert!(spectrum[0].is_err()); // k = 0
/// assert!(spectrum[1..].iter().all(Result::is_ok));
/// ```
pub fn sweep<E: From<Error> + Send>(
    count: usize,
    problem: impl Fn(usize) -> Result<Problem, E> + Sync,
    monitor: Option<&dyn Monitor>,
) -> Vec<Result<SweepPoint, E>> {
    let _span = tracing::info_span!("sweep", count).entered();
    let (stage, cancelled) = (Stage::new(monitor, "points", count), AtomicBool::new(false));
    let solve = |index| -> Result<SweepPoint, E> {
        let solution = problem(index)?.solve()?;
        Ok(SweepPoint {
            cross_sections: solution.cross_sections(),
            efficiencies: solution.efficiencies(),
            asymmetry: solution.asymmetry(),
            error_estimate: solution.error_estimate(),
            meets_tolerance: solution.meets_tolerance(),
            has_gain: solution.has_gain(),
        })
    };
    let point = |index| {
        if cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled.into());
        }
        let point = solve(index);
        cancelled.fetch_or(stage.advance(1).is_err(), Ordering::Relaxed);
        point
    };
    (0..count).into_par_iter().with_max_len(4).map(point).collect()
}
