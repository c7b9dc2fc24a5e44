//! A small job of each kind, for every way of installing to do.

use super::user;
use crate::reference::Case;
use crate::workspace::output_of;
use anyhow::{Context, Result, ensure};
use radscat_modes::Complex64;
use std::path::Path;
use std::process::Command;

const AGREEMENT: f64 = 1e-12;
const GLASS: &str = "[[layer]]\nradius = 1\nn = 1.5\n";

/// The name of each job's file, what that adds to the glass rod, and its command.
const JOBS: [(&str, &str, &str); 5] = [
    ("sphere", "wave = 'electromagnetic'\nshape = 'sphere'", "solve --json"),
    ("oblique", "wave = 'electromagnetic'\n[incident]\nelevation = 30", "solve --json"),
    ("cluster", "[cluster]\ntable = '''\nx,y\n0,0\n3,0'''", "solve --json"),
    ("resonances", "", "resonances --range 3:4 --depth 0.5"),
    ("guided", "wave = 'electromagnetic'", "guided"),
];

/// The T-matrix of `problem.toml`, and the number that each job gives.
pub(super) type Answers = (Vec<[f64; 2]>, Vec<f64>);

pub(super) fn write_files(folder: &Path) -> Result<()> {
    for (name, head, _) in JOBS {
        std::fs::write(folder.join(format!("{name}.toml")), format!("k = 3\n{head}\n{GLASS}"))?;
    }
    Ok(())
}

/// Does the jobs, and draws a picture, with the command that `radscat` starts.
pub(super) fn by_command(radscat: impl Fn() -> Command) -> Result<Answers> {
    let run = |line: &str| output_of(radscat().args(line.split(' ')));
    run("field sphere.toml --grid 50 -o picture.png")?;
    let mut solved: serde_json::Value = serde_json::from_str(&run("solve --json problem.toml")?)?;
    let mut numbers = Vec::new();
    for (name, _, command) in JOBS {
        let printed = run(&format!("{command} {name}.toml"))?;
        let number = match serde_json::from_str::<serde_json::Value>(&printed) {
            Ok(answer) => answer["cross_sections"]["extinction"].as_f64(),
            // Both searches have the real part of a root in their third column.
            Err(_) => printed.lines().nth(1).and_then(|row| row.split(',').nth(2)?.parse().ok()),
        };
        numbers.push(number.with_context(|| format!("the job `{name}` printed {printed:?}"))?);
    }
    Ok((serde_json::from_value(solved["t_matrix"].take())?, numbers))
}

/// The error of T against the reference `case`. The other jobs must agree with this build.
pub(super) fn error_of((t_matrix, numbers): &Answers, case: &Case) -> Result<f64> {
    let t_matrix: Vec<_> = t_matrix.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
    let error = case.t_error(&t_matrix);
    ensure!(error <= AGREEMENT, "T is off by {error:.1e}");
    ensure!(numbers.len() == JOBS.len(), "a job is missing");
    for ((found, wanted), (name, ..)) in numbers.iter().zip(user::answers()?.1).zip(JOBS) {
        ensure!((found / wanted - 1.0).abs() <= AGREEMENT, "`{name}` gave {found}, not {wanted}");
    }
    Ok(error)
}
