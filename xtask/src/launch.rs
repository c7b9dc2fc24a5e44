//! The tasks that link the solver. `cargo xtask` itself does not: it first finds which backends
//! this machine can build, and then builds and runs this program again, once, with their features.

use crate::report::Output;
use std::path::PathBuf;
use std::process::Command;

#[cfg(feature = "solver")]
pub use crate::package::Package;
#[cfg(not(feature = "solver"))]
pub use without_solver::Package;

/// The error and the time of every Bessel backend, by regime and by scattering case
#[derive(clap::Args)]
pub struct Verify {
    /// Fail if a backend cannot be built on this machine
    #[arg(long)]
    pub(crate) all: bool,
    #[command(flatten)]
    pub(crate) output: Output,
}

/// Time the paper's problems and others, the Gaussian from k = 10 to 100,000, and clusters
#[derive(clap::Args)]
pub struct Bench {
    /// The Python that runs the baselines: SciPy, scatrs and scattnlay, where it has them
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    pub(crate) python: PathBuf,
    /// Leave out the Gaussians above this wavenumber
    #[arg(long, value_name = "K", default_value_t = 100_000)]
    pub(crate) max_k: u32,
    /// Leave out the clusters of more rods than this
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    pub(crate) max_rods: u32,
    #[command(flatten)]
    pub(crate) output: Output,
}

/// Measure the planner's costs and the ledger's factors, beside those in the code
#[derive(clap::Args)]
pub struct Calibrate {}

/// Redraw the paper's figures and its table into one page
#[derive(clap::Args)]
pub struct Paper {
    #[command(flatten)]
    pub(crate) output: Output,
}

/// Each backend that needs a system package, and why it cannot be built here, if it cannot.
pub(crate) fn optional_backends() -> [(&'static str, Option<&'static str>); 2] {
    let version = |program| {
        let output = Command::new(program).arg("--version").output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
    };
    let numbers =
        |text: String| Vec::from_iter(text.trim().split('.').map_while(|n| n.parse().ok()));
    let has_gsl = version("gsl-config").map(numbers) >= Some(vec![2u32, 7]);
    [
        ("amos-fortran", version("gfortran").is_none().then_some("gfortran is not installed")),
        ("gsl", (!has_gsl).then_some("libgsl-dev 2.7 or later is not installed")),
    ]
}

#[cfg(not(feature = "solver"))]
mod without_solver {
    use super::{Bench, Calibrate, Paper, Verify, optional_backends};
    use anyhow::Result;

    impl Verify {
        /// Hands over to a build with every backend that this machine has.
        pub fn run(self) -> Result<()> {
            let possible = optional_backends().into_iter().filter(|(_, lack)| lack.is_none());
            hand_over(possible.map(|(name, _)| name).chain(["solver"]).collect())
        }
    }

    impl Bench {
        /// Hands over to a build with the solver.
        pub fn run(self) -> Result<()> {
            hand_over(vec!["solver"])
        }
    }

    impl Calibrate {
        /// Hands over to a build with the solver.
        pub fn run(self) -> Result<()> {
            hand_over(vec!["solver"])
        }
    }

    impl Paper {
        /// Hands over to a build with the solver.
        pub fn run(self) -> Result<()> {
            hand_over(vec!["solver"])
        }
    }

    /// Installs the last commit in each way that a user can, and solves the paper's first problem
    #[derive(clap::Args)]
    #[command(disable_help_flag = true)]
    pub struct Package {
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    }

    impl Package {
        /// Hands over to a build with the solver, which reads the arguments.
        pub fn run(self) -> Result<()> {
            hand_over(vec!["solver"])
        }
    }

    fn hand_over(features: Vec<&str>) -> Result<()> {
        let features = features.join(",");
        eprintln!("Building with the features {features}");
        let mut run = crate::workspace::cargo("run", "xtask");
        run.args(["--features", &features, "--"]).args(std::env::args_os().skip(1));
        std::process::exit(run.status()?.code().unwrap_or(1))
    }
}
