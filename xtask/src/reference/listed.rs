//! Cases that list their results by name, each with its own bound.

use super::Check;
use anyhow::{Context, Result, bail, ensure};
use radscat_modes::{Complex64, Shape, Solution};
use radscat_problem::{ProblemFile, parse_rows_padded};
use serde::Deserialize;
use std::collections::HashMap;
use std::str::FromStr;

/// One result, in the words of the command that prints it.
#[derive(Deserialize)]
pub(super) struct Expectation {
    what: String,
    /// The command and its options.
    run: Vec<String>,
    /// The cells that pick a table's rows, by column.
    #[serde(default, rename = "where")]
    only: HashMap<String, String>,
    /// The places of the listed coefficients; empty for any other result.
    #[serde(default)]
    index: Vec<usize>,
    /// A field's table of points.
    #[serde(default)]
    stdin: String,
    values: Numbers,
    /// The error allowed in each value, or in all.
    allowed: Numbers,
    /// What errors are relative to.
    scale: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Numbers {
    One(f64),
    Rows(Vec<Vec<f64>>),
}

pub(super) fn check(
    expectations: &[Expectation],
    file: &ProblemFile,
    solution: &Solution,
    allowance: f64,
) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for expectation in expectations {
        let tightest = Check::tightest(expectation.checks(file, solution)?);
        checks.extend(tightest.map(|check| Check { bound: check.bound * allowance, ..check }));
    }
    if file.has_cluster() {
        // These values come from a solve in doubles, which is too coarse to judge an estimate.
        let bound = solution.tolerance() * allowance;
        checks.push(Check::new("the error estimate", solution.error_estimate(), bound));
        return Ok(checks);
    }
    // The listed values are rounded to doubles too.
    let bound = 3.0 * solution.error_estimate() + f64::EPSILON;
    let error = coefficient_error(expectations, file, solution)?;
    checks.push(Check::new("the error against 3 × its estimate", error, bound));
    Ok(checks)
}

/// A cluster has no coefficients, so its far field stands for them.
pub(super) fn coefficient_error(
    expectations: &[Expectation],
    file: &ProblemFile,
    solution: &Solution,
) -> Result<f64> {
    let mut errors = Vec::new();
    let counts = |expectation: &&Expectation| match file.has_cluster() {
        true => expectation.what == "far",
        false => !expectation.index.is_empty(),
    };
    for expectation in expectations.iter().filter(counts) {
        errors.extend(expectation.checks(file, solution)?.iter().map(|check| check.error));
    }
    errors.into_iter().reduce(f64::max).context("the case lists no coefficients")
}

impl Expectation {
    pub(super) fn command(&self) -> &str {
        &self.run[0]
    }

    pub(super) fn option(&self, flag: &str) -> Option<&str> {
        self.run.windows(2).find(|pair| pair[0] == flag).map(|pair| pair[1].as_str())
    }

    /// The value of an option that is written `A:B`.
    pub(super) fn pair<T: FromStr>(&self, flag: &str) -> Result<Option<[T; 2]>> {
        let parse = |text: &str| {
            let (first, last) = text.split_once(':')?;
            Some([first.parse().ok()?, last.parse().ok()?])
        };
        self.option(flag).map(|text| parse(text).context("a range is written A:B")).transpose()
    }

    /// What the listed rows have in this column.
    pub(super) fn only(&self, column: &str) -> Option<&str> {
        self.only.get(column).map(String::as_str)
    }

    /// The right values, row by row.
    pub(super) fn values(&self) -> Vec<f64> {
        self.values.flat()
    }

    /// Each of the values `found` against its bound.
    pub(super) fn compare(&self, what: &'static str, found: &[f64]) -> Result<Vec<Check>> {
        let wanted = self.values();
        ensure!(
            found.len() == wanted.len(),
            "{what}: {} values, not {}",
            found.len(),
            wanted.len()
        );
        let scale = self.scale.unwrap_or(1.0);
        let errors = found.iter().zip(wanted).map(|(found, wanted)| (found - wanted).abs());
        let check = |(error, bound): (f64, f64)| Check::new(what, error / scale, bound / scale);
        Ok(errors.zip(self.allowed.flat().into_iter().cycle()).map(check).collect())
    }

    fn checks(&self, file: &ProblemFile, solution: &Solution) -> Result<Vec<Check>> {
        let (what, found) = self.found(file, solution)?;
        self.compare(what, &found)
    }

    /// The result's name, and the solver's values for it.
    fn found(&self, file: &ProblemFile, solution: &Solution) -> Result<(&'static str, Vec<f64>)> {
        let listed = |all: &[Complex64]| {
            parts(self.index.iter().map(|&place| all.get(place).copied().unwrap_or_default()))
        };
        let is_sphere = solution.shape() == Shape::Sphere;
        // A sphere's are listed as efficiencies.
        let sections = if is_sphere { solution.efficiencies() } else { solution.cross_sections() };
        let sections = || sections.context("there are no cross-sections");
        Ok(match self.what.as_str() {
            "t_matrix" => ("T", listed(solution.t_matrix())),
            "t_matrices" => {
                let matrix = |&place: &usize| solution.t_matrices().get(place).copied();
                ("T", parts(self.index.iter().flat_map(|place| matrix(place).unwrap_or_default())))
            }
            "a" => ("a", listed(solution.a())),
            "b" => ("b", listed(solution.b())),
            "scattering" => ("the scattering", vec![sections()?.scattering]),
            "extinction" => ("the extinction", vec![sections()?.extinction]),
            "absorption" => ("the absorption", vec![sections()?.absorption]),
            "backscattering" => ("the backscattering", Vec::from_iter(sections()?.backscattering)),
            "asymmetry" => ("the asymmetry", Vec::from_iter(solution.asymmetry())),
            "far" => {
                let Numbers::Rows(rows) = &self.values else { bail!("a far field needs rows") };
                let angle = |row: usize| match is_sphere {
                    true => 180.0 * row as f64 / (rows.len() - 1) as f64,
                    false => 360.0 * row as f64 / rows.len() as f64,
                };
                let angles: Vec<f64> = (0..rows.len()).map(angle).collect();
                let far = solution.field(&file.incident()?)?.far_field(&angles)?;
                ("the far field", parts(far.values))
            }
            "field" => {
                let table = self.stdin.as_bytes();
                let (points, _) = parse_rows_padded("points", table, &["x", "y", "z"], 2)?;
                ("the field", parts(solution.field(&file.incident()?)?.total_3d(&points)?.values))
            }
            other => bail!("there is no result `{other}`"),
        })
    }
}

impl Numbers {
    fn flat(&self) -> Vec<f64> {
        match self {
            Self::One(value) => vec![*value],
            Self::Rows(rows) => rows.concat(),
        }
    }
}

fn parts(values: impl IntoIterator<Item = Complex64>) -> Vec<f64> {
    values.into_iter().flat_map(|value| [value.re, value.im]).collect()
}
