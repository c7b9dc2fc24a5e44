use std::io::{self, Write};

use radscat_modes::{Complex64 as C, Solution};
use serde::Serialize;

use crate::args::ProblemOptions;
use crate::console::Demand;
use crate::failure::Outcome;
use crate::input::Job;
use crate::output::{Destination, number};

/// Solve a problem: the T-matrix, its error estimate and the cross-sections
#[derive(clap::Args)]
pub(crate) struct Solve {
    /// Print one JSON object, with the whole T-matrix
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

#[derive(Serialize)]
struct Answer<'a> {
    k: [f64; 2],
    modes: usize,
    t_matrix: Vec<[f64; 2]>,
    error_estimate: f64,
    cross_sections: Option<CrossSections>,
    backend: &'a str,
    seconds: f64,
}

#[derive(Serialize)]
struct CrossSections {
    scattering: f64,
    extinction: f64,
    absorption: f64,
}

impl Solve {
    pub(crate) fn run(self) -> Outcome {
        let (solution, seconds) = Job::load(&self.problem)?.solve()?;
        Demand::of(&solution).check(solution.error_estimate(), None);
        let answer = Answer::new(&solution, seconds);
        Destination::STDOUT.write(|out| match self.json {
            true => writeln!(out, "{}", serde_json::to_string(&answer)?),
            false => answer.summarise(out, solution.tolerance()),
        })
    }
}

impl<'a> Answer<'a> {
    fn new(solution: &'a Solution, seconds: f64) -> Self {
        let parts = |z: &C| [z.re, z.im];
        Self {
            k: parts(&solution.k()),
            modes: solution.t_matrix().len(),
            t_matrix: solution.t_matrix().iter().map(parts).collect(),
            error_estimate: solution.error_estimate(),
            cross_sections: solution.cross_sections().map(|widths| CrossSections {
                scattering: widths.scattering,
                extinction: widths.extinction,
                absorption: widths.absorption,
            }),
            backend: solution.backend_name(),
            seconds,
        }
    }

    fn summarise(&self, out: &mut dyn Write, tolerance: f64) -> io::Result<()> {
        let mut line = |name: &str, value: String| writeln!(out, "{name:16}{value}");
        line("k", complex(self.k))?;
        line("modes", self.modes.to_string())?;
        line("T_0", complex(self.t_matrix.first().copied().unwrap_or_default()))?;
        if let Some(widths) = &self.cross_sections {
            line("scattering", number(widths.scattering))?;
            line("extinction", number(widths.extinction))?;
            line("absorption", number(widths.absorption))?;
        }
        line("error estimate", format!("{:.1e} (tolerance {tolerance:e})", self.error_estimate))?;
        line("backend", self.backend.into())?;
        line("time", duration(self.seconds))
    }
}

fn complex([re, im]: [f64; 2]) -> String {
    match im {
        0.0 => number(re),
        _ => format!("{} {} {}i", number(re), if im < 0.0 { '-' } else { '+' }, number(im.abs())),
    }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.3} ms", 1e3 * seconds),
        ..1.0 => format!("{:.1} ms", 1e3 * seconds),
        _ => format!("{seconds:.2} s"),
    }
}
