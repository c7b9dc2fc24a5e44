//! One row of the benchmark.

use super::scipy::Baseline;
use crate::reference::Case;
use crate::report::{duration, rounded};
use crate::timing::{best_of, on_threads};
use anyhow::Result;
use radscat_modes::{Problem, Solution};

/// Seconds spent on each time.
const BUDGET: f64 = 1.0;
const GRID_SIDE: u32 = 1000;
const GRID_EXTENT: f64 = 8.0;

pub(super) const COLUMNS: [&str; 9] =
    ["problem", "modes", "time", "error", "estimate", "2 threads", "SciPy", "its error", "ratio"];

pub(super) struct Measurement {
    name: String,
    modes: usize,
    /// On one thread and on two.
    pub(super) seconds: [f64; 2],
    /// Against the reference values, where there are some.
    error: Option<f64>,
    estimate: f64,
    /// SciPy's time and error.
    pub(super) baseline: Option<(f64, f64)>,
}

fn timed<T: Send>(job: impl Fn() -> Result<T> + Sync) -> Result<([f64; 2], T)> {
    let (one, result) = on_threads(1, || best_of(BUDGET, &job))?;
    let result = result?;
    Ok(([one, on_threads(2, || best_of(BUDGET, &job).0)?], result))
}

impl Measurement {
    /// A problem that has no reference values.
    pub(super) fn of_problem(name: &str, problem: &Problem) -> Result<(Self, Solution)> {
        eprintln!("Timing {name}");
        let (seconds, solution) = timed(|| Ok(problem.solve()?))?;
        let (modes, estimate) = (solution.t_matrix().len(), solution.error_estimate());
        let row = Self { name: name.into(), modes, seconds, error: None, estimate, baseline: None };
        Ok((row, solution))
    }

    pub(super) fn of_case(name: &str, case: &Case, baseline: Option<&Baseline>) -> Result<Self> {
        let (row, solution) = Self::of_problem(name, &case.file.problem()?)?;
        let baseline = baseline.map(|theirs| (theirs.seconds, case.t_error(&theirs.t_matrix())));
        Ok(Self { error: Some(case.t_error(solution.t_matrix())), baseline, ..row })
    }

    /// The solve and the total field on a grid. The case's own points go along, for the error.
    pub(super) fn of_grid(name: &str, case: &Case) -> Result<Self> {
        eprintln!("Timing {name}");
        let along = |i| GRID_EXTENT * (2.0 * f64::from(i) / f64::from(GRID_SIDE - 1) - 1.0);
        let mut points = case.points();
        let known = points.len();
        points.extend((0..GRID_SIDE.pow(2)).map(|i| [i % GRID_SIDE, i / GRID_SIDE].map(along)));
        let (problem, incident) = (case.file.problem()?, case.file.incident()?);
        let (seconds, (modes, field)) = timed(|| {
            let solution = problem.solve()?;
            Ok((solution.t_matrix().len(), solution.field(&incident)?.total(&points)?))
        })?;
        let error = Some(case.field_check(&field.values[..known]).error);
        let estimate = field.error_estimate;
        Ok(Self { name: name.into(), modes, seconds, error, estimate, baseline: None })
    }

    pub(super) fn cells(&self) -> Vec<String> {
        let [one, two] = self.seconds;
        let cells = [
            Some(self.name.clone()),
            Some(self.modes.to_string()),
            Some(duration(one)),
            self.error.map(|error| format!("{error:.0e}")),
            Some(format!("{:.0e}", self.estimate)),
            Some(format!("{:.2}×", one / two)),
            self.baseline.map(|(seconds, _)| duration(seconds)),
            self.baseline.map(|(_, error)| format!("{error:.0e}")),
            self.baseline.map(|(seconds, _)| rounded(seconds / one)),
        ];
        cells.map(Option::unwrap_or_default).into()
    }
}
