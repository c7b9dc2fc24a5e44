//! Backends that need a system package, and so a build of this program with their features.

use crate::workspace::{cargo, succeeds};
use anyhow::Result;
use std::process::Command;

/// Each feature, its system package, and a command that succeeds where that is installed.
const OPTIONAL: [(&str, &str, [&str; 2]); 2] = [
    ("amos-fortran", "gfortran", ["gfortran", "--version"]),
    ("gsl", "libgsl-dev", ["gsl-config", "--version"]),
];

/// Hands over to a build with more backends, if there can be one. Otherwise says which are left
/// out, and why.
pub(super) fn rerun_with_all_that_build() -> Result<Vec<String>> {
    let built_in = radscat_modes::backend_names();
    let (mut features, mut left_out) = (Vec::new(), Vec::new());
    for (name, package, [program, argument]) in OPTIONAL {
        if built_in.contains(&name) {
            features.push(name);
        } else if !succeeds(Command::new(program).arg(argument)) {
            left_out.push(format!("`{name}` is left out: {package} is not installed"));
        } else if succeeds(cargo("build", "radscat-special").args(["--features", name])) {
            features.push(name);
        } else {
            let command = format!("cargo build -p radscat-special --features {name}");
            left_out.push(format!("`{name}` is left out: `{command}` fails"));
        }
    }
    if features.iter().all(|name| built_in.contains(name)) {
        return Ok(left_out);
    }
    eprintln!("Building with {}", features.join(" and "));
    let mut rerun = cargo("run", "xtask");
    rerun.args(["--features", &features.join(","), "--"]).args(std::env::args_os().skip(1));
    std::process::exit(rerun.status()?.code().unwrap_or(1))
}
