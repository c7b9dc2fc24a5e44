//! The command line. Each command's own options are beside its code.

mod groups;
pub(crate) mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{
    ArgAction, ArgGroup, Args, CommandFactory, FromArgMatches, Parser, Subcommand, value_parser,
};
use radscat_modes::{Complex64 as C, Method};

use crate::commands::{
    Bessel, Compare, Completions, Example, FarField, Field, Guided, Material, Pulse, Report,
    Resonances, Solve, Sweep,
};
use crate::limits;
use crate::space::Plane;

const GETTING_STARTED: &str = "\
To begin:
  radscat example gaussian > gaussian.toml
  radscat solve gaussian.toml
  radscat field gaussian.toml --grid 1000 -o field.png

`radscat COMMAND --help` has a command's options, and `radscat example` an example of each kind.
Any input file may be -, standard input. Any number may be a formula, such as 2*pi.
Exit status: 0 done, 2 bad input, 1 anything else.";

/// Waves in radially symmetric media: cylinders, spheres, fibres and clusters of rods
#[derive(Parser)]
#[command(name = "radscat", version, after_help = GETTING_STARTED, max_term_width = 100)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Number of threads; the results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(limits::THREADS)))]
    pub(crate) threads: Option<u32>,
    /// Show each stage and its time on standard error
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "General")]
    pub(crate) verbose: u8,
}

impl Arguments {
    /// Reads the process's arguments, and exits if they are wrong or ask for help.
    pub(crate) fn read() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        // Four bounds may be separate words, which clap cannot tell from a file or an option.
        let is_number =
            |word: &OsString| word.to_str().is_some_and(|text| values::real(text).is_ok());
        let starts_bounds =
            |run: &[OsString]| run[0] == "--extent" && run[1..].iter().all(is_number);
        if let Some(at) = words.windows(5).position(starts_bounds) {
            let joined = words[at + 1..at + 5].join(",".as_ref());
            words.splice(at + 1..at + 5, [joined]);
        }
        let matches = groups::grouped(Self::command()).get_matches_from(words);
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Solve(Solve),
    Field(Field),
    FarField(FarField),
    Sweep(Sweep),
    Resonances(Resonances),
    Guided(Guided),
    Pulse(Pulse),
    Report(Report),
    Compare(Compare),
    Material(Material),
    Bessel(Bessel),
    Example(Example),
    Completions(Completions),
}

/// A problem file and the values that replace its own.
#[derive(Args)]
pub(crate) struct ProblemOptions {
    /// The problem file (TOML); `radscat example` has some
    pub(crate) file: PathBuf,
    /// Wavenumber outside the medium, real or complex
    #[arg(short, value_parser = values::complex, allow_hyphen_values = true)]
    #[arg(help_heading = "Changes to the file")]
    pub(crate) k: Option<C>,
    /// Set a parameter, k or wavelength; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::setting)]
    #[arg(help_heading = "Changes to the file")]
    pub(crate) set: Vec<(String, C)>,
    /// Error allowed, relative to the largest value [default: 1e-12]
    #[arg(long, value_parser = values::real, allow_hyphen_values = true)]
    #[arg(help_heading = "Changes to the file")]
    pub(crate) tolerance: Option<f64>,
    /// Source of Bessel values: native, amos, or another that is built in [default: native]
    #[arg(long, value_name = "NAME", help_heading = "Changes to the file")]
    pub(crate) backend: Option<String>,
    /// The algorithm: fast, or paper for that of Hoskins and Rokhlin as written [default: fast]
    #[arg(long, value_name = "NAME", value_parser = radscat_problem::method_named)]
    #[arg(help_heading = "Changes to the file")]
    pub(crate) method: Option<Method>,
}

/// Where a field is wanted.
#[derive(Args)]
#[command(group = ArgGroup::new("places").required(true).args(["points", "grid"]))]
pub(crate) struct PlaceOptions {
    /// A table of points, with the columns x and y, and z for a sphere
    #[arg(long, value_name = "FILE")]
    #[arg(help_heading = "Where")]
    pub(crate) points: Option<PathBuf>,
    /// N × N points, the outermost on the edges of the extent
    #[arg(long, value_name = "N", value_parser = values::grid_size())]
    #[arg(help_heading = "Where")]
    pub(crate) grid: Option<u32>,
    /// X for [-X, X]², or XMIN,XMAX,YMIN,YMAX [default: the medium and a near source]
    #[arg(long, conflicts_with = "points", value_name = "BOUNDS")]
    #[arg(value_parser = values::bounds, allow_hyphen_values = true)]
    #[arg(help_heading = "Where")]
    pub(crate) extent: Option<[f64; 4]>,
    /// The grid's plane, through the origin [default: xy for a cylinder, xz for a sphere]
    #[arg(long, conflicts_with = "points", ignore_case = true)]
    #[arg(help_heading = "Where")]
    pub(crate) plane: Option<Plane>,
}
