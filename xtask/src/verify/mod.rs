//! `cargo xtask verify`: every backend against extended-precision values.

mod error_map;
mod matrix;
mod paper_method;
mod regimes;
mod speed;

pub use matrix::Matrix;

use crate::launch::{Verify, optional_backends};
use crate::reference::{Case, Value};
use crate::report;
use crate::timing::{machine, on_threads};
use anyhow::{Result, ensure};
use paper_method::PaperMethod;

/// Seconds spent on timing each cell.
const BUDGET: f64 = 0.05;
/// The cases beside the paper's.
const FOLDERS: &[&str] = &["media", "sphere", "resonances", "oblique", "guided", "cluster"];

impl Verify {
    /// Prints and writes the report. It is an error if anything passes its bound.
    pub fn run(self) -> Result<()> {
        let folder = self.output.create("verify")?;
        let names = radscat_modes::backend_names();
        let left_out = left_out(&names);
        let backends: Vec<_> =
            names.iter().map(|name| radscat_modes::backend(name)).collect::<Result<_, _>>()?;
        let (values, mut cases) = (Value::load_all()?, Case::load_folder("paper")?);
        let paper_method = PaperMethod::measure(&backends, &cases);
        for folder in FOLDERS {
            cases.extend(Case::load_folder(folder)?);
        }
        let matrix = on_threads(1, || Matrix::measure(&backends, &values, &cases, BUDGET))?;
        let speed = speed::against_amos(&values)?;

        let mut failures = [matrix.failures(), paper_method.failures()].concat();
        failures.extend(left_out.iter().filter(|_| self.all).cloned());
        let notes: String = left_out.iter().map(|note| format!("\n{note}.\n")).collect();
        let text = format!(
            "One thread; {}.\n\n{}\n{paper_method}\n{speed}{notes}",
            machine(),
            matrix.markdown()
        );
        let json = serde_json::json!({
            "machine": machine(),
            "backends": names,
            "left_out": left_out,
            "rows": matrix.rows(),
            "paper_method": paper_method,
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

fn left_out(built_in: &[&str]) -> Vec<String> {
    let missing = optional_backends().into_iter().filter(|(name, _)| !built_in.contains(name));
    let note = |(name, lack): (&str, Option<&str>)| {
        format!("`{name}` is left out: {}", lack.unwrap_or("its feature is off"))
    };
    missing.map(note).collect()
}
