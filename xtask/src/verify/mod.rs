//! `cargo xtask verify`: every backend against extended-precision values.

mod error_map;
mod features;
mod matrix;
mod regimes;
mod speed;

pub use matrix::Matrix;

use crate::reference::{Case, Value};
use crate::report::{self, Output};
use crate::timing::{machine, on_threads};
use anyhow::{Result, ensure};

/// Seconds spent on timing each cell.
const BUDGET: f64 = 0.05;

/// The error and the time of every Bessel backend, by regime and by scattering case
#[derive(clap::Args)]
pub struct Verify {
    /// Fail if a backend cannot be built on this machine
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Output,
}

impl Verify {
    /// Prints and writes the report. It is an error if anything passes its bound.
    pub fn run(self) -> Result<()> {
        let folder = self.output.create("verify")?;
        let left_out = features::rerun_with_all_that_build()?;
        let names = radscat_modes::backend_names();
        let backends: Vec<_> =
            names.iter().map(|name| radscat_modes::backend(name)).collect::<Result<_, _>>()?;
        let (values, mut cases) = (Value::load_all()?, Case::load_folder("paper")?);
        cases.extend(Case::load_folder("media")?);
        let matrix = on_threads(1, || Matrix::measure(&backends, &values, &cases, BUDGET))?;
        let speed = speed::against_amos(&values)?;

        let mut failures = matrix.failures();
        failures.extend(left_out.iter().filter(|_| self.all).cloned());
        let notes: String = left_out.iter().map(|note| format!("\n{note}.\n")).collect();
        let text = format!("One thread; {}.\n\n{}\n{speed}{notes}", machine(), matrix.markdown());
        let json = serde_json::json!({
            "machine": machine(),
            "backends": names,
            "left_out": left_out,
            "rows": matrix.rows(),
            "speed": speed,
            "failures": failures,
        });
        report::write(&folder.join("matrix.md"), &text)?;
        report::write(&folder.join("matrix.json"), format!("{json:#}\n"))?;
        for backend in &backends {
            let path = folder.join(format!("error-{}.png", backend.name()));
            report::write_picture(&path, &error_map::draw(&**backend, &values))?;
        }
        println!("{text}\nThe report and the error maps are in {}.", folder.display());
        ensure!(failures.is_empty(), "verification failed:\n{}", failures.join("\n"));
        Ok(())
    }
}
