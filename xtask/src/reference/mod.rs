//! The extended-precision values in `tests/reference`, and the bounds that results must keep.

mod bessel;
mod case;
mod guides;
mod listed;
mod poles;

pub use bessel::Value;
pub use case::Case;

use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// Backends other than the native one round the phase, and get this many times the bounds.
pub const LIBRARY_ALLOWANCE: f64 = 30.0;

/// An error, and the most that it may be.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Check {
    /// What was compared.
    pub what: &'static str,
    /// The error.
    pub error: f64,
    /// Its bound.
    pub bound: f64,
}

impl Check {
    /// A NaN counts as an infinite error.
    pub(crate) fn new(what: &'static str, error: f64, bound: f64) -> Self {
        Self { what, error: if error.is_nan() { f64::INFINITY } else { error }, bound }
    }

    /// Whether the error is within its bound.
    pub fn holds(&self) -> bool {
        self.error <= self.bound
    }

    /// The check that comes closest to its bound, or is furthest past it.
    pub fn tightest(checks: impl IntoIterator<Item = Self>) -> Option<Self> {
        checks.into_iter().max_by(|a, b| (a.error / a.bound).total_cmp(&(b.error / b.bound)))
    }
}

/// How a backend did on a case.
pub struct Outcome {
    /// The best time of the solve or the search.
    pub seconds: f64,
    /// The worst error of a coefficient relative to the largest, or of a pole relative to itself.
    pub error: f64,
    /// Everything that was compared.
    pub checks: Vec<Check>,
}

fn folder() -> PathBuf {
    crate::workspace::root().join("tests/reference")
}

fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
