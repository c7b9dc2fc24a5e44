//! The matrix's row for the paper's method.

use crate::reference::{Case, Check, LIBRARY_ALLOWANCE};
use crate::report::table;
use anyhow::Result;
use radscat_modes::{Backend, Error, Method};
use std::fmt;
use std::sync::Arc;

/// The other backends are slow at single values, so they solve only these: real and complex k.
const LIBRARY_CASES: [&str; 2] = ["paper/bessel-zero", "paper/damped"];

/// A cell for each backend.
#[derive(serde::Serialize)]
pub(super) struct PaperMethod(Vec<Cell>);

#[derive(Default, serde::Serialize)]
struct Cell {
    backend: String,
    solved: usize,
    declined: usize,
    /// The worst error of T_m, relative to the largest.
    error: f64,
    failures: Vec<String>,
}

impl PaperMethod {
    pub(super) fn measure(backends: &[Arc<dyn Backend>], cases: &[Case]) -> Self {
        Self(backends.iter().map(|backend| Cell::measure(backend, cases)).collect())
    }

    pub(super) fn failures(&self) -> Vec<String> {
        self.0.iter().flat_map(|cell| cell.failures.clone()).collect()
    }
}

impl Cell {
    fn measure(backend: &Arc<dyn Backend>, cases: &[Case]) -> Self {
        let name = backend.name();
        let mut cell = Self { backend: name.into(), ..Self::default() };
        for case in
            cases.iter().filter(|case| name == "native" || LIBRARY_CASES.contains(&&*case.name))
        {
            match cell.solve(backend, case) {
                Ok(()) => {}
                Err(error)
                    if name != "native"
                        && matches!(error.downcast_ref(), Some(Error::Backend(_))) =>
                {
                    cell.declined += 1;
                }
                Err(error) => cell
                    .failures
                    .push(format!("`{name}`, the paper's method, {}: {error}", case.name)),
            }
        }
        cell
    }

    fn solve(&mut self, backend: &Arc<dyn Backend>, case: &Case) -> Result<()> {
        let solution =
            case.file.problem()?.backend(backend.clone()).method(Method::Paper).solve()?;
        self.solved += 1;
        self.error = self.error.max(case.t_error(solution.t_matrix()));
        // Like a library, this method rounds every phase kr.
        for check in case.check(&solution, LIBRARY_ALLOWANCE)? {
            let Check { what, error, bound } = check;
            anyhow::ensure!(check.holds(), "{what}: {error:.1e} > {bound:.1e}");
        }
        Ok(())
    }

    fn text(&self) -> String {
        let declined =
            if self.declined > 0 { format!(", {} declined", self.declined) } else { String::new() };
        let failed = if self.failures.is_empty() { "" } else { ", **FAILS**" };
        format!("{:.0e}, {} solved{declined}{failed}", self.error, self.solved)
    }
}

impl fmt::Display for PaperMethod {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().map(|cell| cell.backend.as_str());
        let row = ["paper".into()].into_iter().chain(self.0.iter().map(Cell::text)).collect();
        write!(
            out,
            "The same error for the paper's method, over the cases of `paper`, with \
             {LIBRARY_ALLOWANCE} times the bounds.\n\n{}",
            table(["method"].into_iter().chain(names), &[row])
        )
    }
}
