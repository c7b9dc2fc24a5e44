//! The SciPy baselines, run by `baselines.py`.

use crate::workspace::{output_of, root, succeeds};
use anyhow::Result;
use radscat_modes::Complex64;
use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

#[derive(serde::Deserialize)]
pub(super) struct Baseline {
    pub(super) seconds: f64,
    t_matrix: Vec<[f64; 2]>,
}

impl Baseline {
    pub(super) fn t_matrix(&self) -> Vec<Complex64> {
        self.t_matrix.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    }
}

/// The baselines by the name of their case; none if `python` cannot run them.
pub(super) fn run(python: &Path) -> Result<HashMap<String, Baseline>> {
    if !succeeds(Command::new(python).args(["-c", "import scipy, tomllib"])) {
        eprintln!("No baselines: {} is not Python 3.11 or later with SciPy.", python.display());
        return Ok(HashMap::new());
    }
    let mut command = Command::new(python);
    command.args(["xtask/src/bench/baselines.py", "tests/reference"].map(|path| root().join(path)));
    command.envs([("OPENBLAS_NUM_THREADS", "1"), ("OMP_NUM_THREADS", "1")]);
    Ok(serde_json::from_str(&output_of(&mut command)?)?)
}
