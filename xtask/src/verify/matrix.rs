//! The accuracy matrix: a row for each regime and case, and a column for each backend.

use super::regimes::{REGIMES, regime};
use crate::reference::{Case, Check, LIBRARY_ALLOWANCE, Outcome, Value};
use crate::report::{duration, table};
use crate::timing::best_of;
use radscat_modes::{Backend, Error};
use serde::Serialize;
use std::hint::black_box;
use std::sync::Arc;

/// The bound on every native value, relative to the envelope.
const NATIVE_BOUND: f64 = 4e-15;
/// How far a native value may be behind the best of the others.
const NATIVE_MARGIN: f64 = 4.0 * f64::EPSILON;

/// The errors and times of some backends.
pub struct Matrix {
    backends: Vec<String>,
    regimes: Vec<Row>,
    cases: Vec<Row>,
}

#[derive(Serialize)]
pub(super) struct Row {
    name: String,
    /// The number of values, or one for a case.
    count: usize,
    cells: Vec<Cell>,
}

#[derive(Default, Serialize)]
struct Cell {
    /// The worst error; none if everything was declined.
    error: Option<f64>,
    /// For one pair of J and H, or for one solve.
    seconds: Option<f64>,
    declined: usize,
    /// The check that comes closest to its bound.
    tightest: Option<Check>,
    failure: Option<String>,
}

impl Matrix {
    /// Measures every cell, and times each for `budget` seconds.
    pub fn measure(
        backends: &[Arc<dyn Backend>],
        values: &[Value],
        cases: &[Case],
        budget: f64,
    ) -> Self {
        let regime_row = |name: &str| {
            let values: Vec<&Value> = values.iter().filter(|value| regime(value) == name).collect();
            let cells = backends.iter().map(|backend| Cell::of_values(&**backend, &values, budget));
            Row { name: name.into(), count: values.len(), cells: cells.collect() }
        };
        let case_row = |case: &Case| {
            let cell = |backend| Cell::of_case(backend, case, budget).unwrap_or_else(Cell::failed);
            Row { name: case.name.clone(), count: 1, cells: backends.iter().map(cell).collect() }
        };
        Self {
            backends: backends.iter().map(|backend| backend.name().into()).collect(),
            regimes: REGIMES.map(regime_row).into(),
            cases: cases.iter().map(case_row).collect(),
        }
    }

    pub(super) fn rows(&self) -> Vec<&Row> {
        self.regimes.iter().chain(&self.cases).collect()
    }

    /// Everything that passes a bound, in words.
    pub fn failures(&self) -> Vec<String> {
        let mut failures = Vec::new();
        for (column, backend) in self.backends.iter().enumerate() {
            for row in self.rows() {
                let failure = row.cells[column].failure.iter();
                failures.extend(failure.map(|why| format!("`{backend}`, {}: {why}", row.name)));
            }
            let declined: usize = self.rows().iter().map(|row| row.cells[column].declined).sum();
            let count: usize = self.rows().iter().map(|row| row.count).sum();
            if declined > if is_native(backend) { 0 } else { count / 2 } {
                failures
                    .push(format!("`{backend}` declines {declined} of {count} values and cases"));
            }
            if is_native(backend) {
                let behind = self.regimes.iter().filter(|row| row.is_behind(column));
                failures
                    .extend(behind.map(|row| format!("`native` is not the best: {}", row.name)));
            }
        }
        failures
    }

    pub(super) fn markdown(&self) -> String {
        let part = |first: &str, rows: &[Row]| {
            let rows: Vec<_> = rows.iter().map(Row::texts).collect();
            table([first].into_iter().chain(self.backends.iter().map(String::as_str)), &rows)
        };
        format!(
            "The worst error of J and H relative to the envelope, and the mean time of a pair. \
             The bound is {NATIVE_BOUND:e} for `native`, and \
             {LIBRARY_ALLOWANCE} × (20 + 4 max(order, |z|)) ulp for the others.\n\n{}\n\
             The worst error of a coefficient relative to the largest, or of a pole relative to itself, \
             and the time of the solve or the search. The bounds, which also hold the field and the error estimate, are in tests/reference/README.md.\n\n{}",
            part("regime (values)", &self.regimes),
            part("case", &self.cases),
        )
    }
}

fn is_native(backend: &str) -> bool {
    backend == "native"
}

impl Row {
    fn is_behind(&self, column: usize) -> bool {
        let best = self.cells.iter().filter_map(|cell| cell.error).fold(f64::INFINITY, f64::min);
        self.cells[column].error.is_some_and(|error| error > best.max(NATIVE_MARGIN))
    }

    fn texts(&self) -> Vec<String> {
        let name = match self.count {
            1 => self.name.clone(),
            count => format!("{} ({count})", self.name),
        };
        [name].into_iter().chain(self.cells.iter().map(Cell::text)).collect()
    }
}

impl Cell {
    fn of_values(backend: &dyn Backend, values: &[&Value], budget: f64) -> Self {
        let compute = |value: &Value| value.compute(backend);
        let bound = |value: &Value| match is_native(backend.name()) {
            true => NATIVE_BOUND,
            false => LIBRARY_ALLOWANCE * (20.0 + 4.0 * value.reach()) * f64::EPSILON,
        };
        let check = |value: &Value, pair| Check::new("J or H", value.error(pair), bound(value));
        let (given, checks): (Vec<&Value>, Vec<Check>) = values
            .iter()
            .filter_map(|&value| Some((value, check(value, compute(value).ok()?))))
            .unzip();
        let (seconds, ()) =
            best_of(budget, || given.iter().for_each(|value| _ = black_box(compute(value))));
        Self {
            error: checks.iter().map(|check| check.error).reduce(f64::max),
            seconds: (!given.is_empty()).then(|| seconds / given.len() as f64),
            declined: values.len() - given.len(),
            ..Self::checked(checks)
        }
    }

    fn of_case(backend: &Arc<dyn Backend>, case: &Case, budget: f64) -> anyhow::Result<Self> {
        let allowance = if is_native(backend.name()) { 1.0 } else { LIBRARY_ALLOWANCE };
        let Outcome { seconds, error, checks } = case.run(backend.clone(), allowance, budget)?;
        Ok(Self { error: Some(error), seconds: Some(seconds), ..Self::checked(checks) })
    }

    fn checked(checks: Vec<Check>) -> Self {
        let tightest = Check::tightest(checks);
        let describe = |Check { what, error, bound }| format!("{what}: {error:.1e} > {bound:.1e}");
        let failure = tightest.filter(|check| !check.holds()).map(describe);
        Self { tightest, failure, ..Self::default() }
    }

    fn failed(error: anyhow::Error) -> Self {
        match error.downcast_ref() {
            Some(Error::Backend(_)) => Self { declined: 1, ..Self::default() },
            _ => Self { failure: Some(error.to_string()), ..Self::default() },
        }
    }

    fn text(&self) -> String {
        let measured = self.error.zip(self.seconds);
        let declined = match self.declined {
            0 => None,
            count if measured.is_some() => Some(format!("{count} declined")),
            _ => Some("declined".into()),
        };
        let measured =
            measured.map(|(error, seconds)| format!("{error:.0e}, {}", duration(seconds)));
        let failed = self.failure.as_ref().map(|_| "**FAILS**".into());
        [measured, declined, failed].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
