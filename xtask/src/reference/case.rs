//! Scattering problems with their reference solutions.
//!
//! A value holds when its error is at most (tolerance + 2 ulp × |k| × radius) × the largest value,
//! plus ten times its slack, which is what one ulp of k changes.

use super::listed::{self, Expectation};
use super::{Check, Outcome, guides, poles};
use crate::timing::best_of;
use anyhow::{Context, Result};
use radscat_modes::{Backend, Complex64, Solution};
use radscat_problem::ProblemFile;
use std::path::Path;
use std::sync::Arc;

/// A problem file and its reference values.
pub struct Case {
    /// The folder and the file's stem, such as `paper/gaussian`.
    pub name: String,
    /// The problem.
    pub file: ProblemFile,
    values: Values,
}

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Values {
    tolerance: f64,
    /// |k| times the radius.
    size: f64,
    /// The largest incident field on the rim.
    incident: f64,
    /// Order, value and slack.
    t: Vec<(usize, f64, f64, f64)>,
    /// Point, value and slack.
    field: Vec<[f64; 5]>,
    /// Time, point and value, with points varying fastest.
    pulse: Vec<[f64; 4]>,
    /// In place of all those, results that come with their own bounds.
    expect: Vec<Expectation>,
}

impl Case {
    /// The case of this name.
    pub fn load(name: &str) -> Result<Self> {
        let path = super::folder().join(name);
        let values = serde_json::from_str(&super::read(&path.with_extension("json"))?);
        let values = values.with_context(|| format!("{name}.json"))?;
        Ok(Self {
            name: name.into(),
            file: ProblemFile::load(path.with_extension("toml"))?,
            values,
        })
    }

    /// Every case in a folder of `tests/reference`, by name.
    pub fn load_folder(folder: &str) -> Result<Vec<Self>> {
        let mut names = Vec::new();
        for entry in std::fs::read_dir(super::folder().join(folder))? {
            let file = Path::new(folder).join(entry?.file_name());
            names.extend(file.to_string_lossy().strip_suffix(".toml").map(String::from));
        }
        names.sort();
        names.iter().map(|name| Self::load(name)).collect()
    }

    /// Solves or searches for `budget` seconds, and checks the result within `allowance` times its
    /// bounds.
    pub fn run(&self, backend: Arc<dyn Backend>, allowance: f64, budget: f64) -> Result<Outcome> {
        let expectations = &self.values.expect;
        if expectations.first().is_some_and(|first| first.command() == "resonances") {
            return poles::run(expectations, &self.file, backend, allowance, budget);
        }
        let problem = self.file.problem()?.backend(backend);
        if let Some(modes) = expectations.first().filter(|first| first.command() == "guided") {
            return guides::run(modes, problem, allowance, budget);
        }
        let (seconds, solution) = best_of(budget, || problem.solve());
        let solution = solution?;
        let error = self.coefficient_error(&solution)?;
        Ok(Outcome { seconds, error, checks: self.check(&solution, allowance)? })
    }

    /// The T-matrix, its error estimate and the field. No allowance excuses too small an estimate.
    pub fn check(&self, solution: &Solution, allowance: f64) -> Result<Vec<Check>> {
        if !self.values.expect.is_empty() {
            return listed::check(&self.values.expect, &self.file, solution, allowance);
        }
        let (t, estimate) = (self.t_checks(solution.t_matrix()), solution.error_estimate());
        let error = self.t_error(solution.t_matrix());
        let mut checks = Vec::from_iter(Check::tightest(t.iter().copied()));
        if !self.values.field.is_empty() {
            // All orders are listed, so the largest slack is known.
            let widest = t.iter().map(|check| check.bound).fold(0.0, f64::max);
            checks.push(Check::new("the error estimate", estimate, 100.0 * widest));
            let field = solution.field(&self.file.incident()?)?.total(&self.points())?;
            checks.push(self.field_check(&field.values));
        }
        checks.iter_mut().for_each(|check| check.bound *= allowance);
        checks.push(Check::new("the error against 3 × its estimate", error, 3.0 * estimate));
        Ok(checks)
    }

    /// The worst error of the listed coefficients, whatever the geometry, relative to the largest.
    pub fn coefficient_error(&self, solution: &Solution) -> Result<f64> {
        match self.values.expect.is_empty() {
            true => Ok(self.t_error(solution.t_matrix())),
            false => listed::coefficient_error(&self.values.expect, &self.file, solution),
        }
    }

    /// The worst error of the listed T_m, relative to the largest.
    pub fn t_error(&self, t_matrix: &[Complex64]) -> f64 {
        self.t_checks(t_matrix).iter().map(|check| check.error).fold(0.0, f64::max)
    }

    fn t_checks(&self, t_matrix: &[Complex64]) -> Vec<Check> {
        let scale = self.values.t.iter().map(|&(_, re, im, _)| re.hypot(im)).fold(0.0, f64::max);
        let check = |&(order, re, im, slack): &(usize, f64, f64, f64)| {
            let found = t_matrix.get(order).copied().unwrap_or_default();
            Check::new(
                "T",
                (found - Complex64::new(re, im)).norm() / scale,
                self.bound(slack / scale),
            )
        };
        self.values.t.iter().map(check).collect()
    }

    /// Where the field is known.
    pub fn points(&self) -> Vec<[f64; 2]> {
        self.values.field.iter().map(|&[x, y, ..]| [x, y]).collect()
    }

    /// The total field, given at [`Self::points`].
    pub fn field_check(&self, found: &[Complex64]) -> Check {
        let wanted = || self.values.field.iter().map(|row| Complex64::new(row[2], row[3]));
        let scale = wanted().map(Complex64::norm).fold(self.values.incident, f64::max);
        let slack = self.values.field.iter().map(|row| row[4]).fold(0.0, f64::max);
        let errors = found.iter().zip(wanted()).map(|(found, wanted)| (found - wanted).norm());
        Check::new("the field", worst(errors) / scale, self.bound(slack / scale))
    }

    /// Solves a case in the time domain.
    pub fn check_pulse(&self) -> Result<Check> {
        let rows = &self.values.pulse;
        let frames: Vec<_> = rows.chunk_by(|a, b| a[0] == b[0]).collect();
        let first = frames.first().with_context(|| format!("{} has no pulse", self.name))?;
        let points: Vec<_> = first.iter().map(|&[_, x, y, _]| [x, y]).collect();
        let times: Vec<_> = frames.iter().map(|frame| frame[0][0]).collect();
        let found = self.file.pulse()?.field(&points, &times)?.values;
        let error = worst(found.iter().zip(rows).map(|(found, row)| (found - row[3]).abs()));
        let scale = worst(rows.iter().map(|row| row[3].abs()));
        Ok(Check::new("the pulse", error / scale, self.values.tolerance))
    }

    fn bound(&self, slack: f64) -> f64 {
        self.values.tolerance + 2.0 * f64::EPSILON * self.values.size + 10.0 * slack
    }
}

/// The largest of some sizes; NaN if there is one among them, or none at all.
fn worst(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}
