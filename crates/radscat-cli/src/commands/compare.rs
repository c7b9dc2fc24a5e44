use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Instant;

use radscat_modes::{Complex64 as C, Solution, backend_names};
use serde::Serialize;

use super::solve::duration;
use crate::args::ProblemOptions;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::input::Job;
use crate::output::Destination;

/// A short solve is repeated up to this many times, within this many seconds, for its best time.
const REPEATS: (usize, f64) = (5, 0.3);

/// Solve with every Bessel backend that is built in: the times, and how the T-matrices differ
#[derive(clap::Args)]
#[command(mut_arg("backend", |backend| backend.hide(true)))]
pub(crate) struct Compare {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

#[derive(Serialize)]
struct Comparison<'a> {
    backends: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    backend: &'a str,
    seconds: Option<f64>,
    modes: Option<usize>,
    error_estimate: Option<f64>,
    /// From each other backend's T-matrix, in the units of the tolerance.
    difference: BTreeMap<&'a str, f64>,
    /// Why the backend has no result.
    error: Option<&'a str>,
}

type Trial = Outcome<(Solution, f64)>;

impl Compare {
    pub(crate) fn run(self) -> Outcome {
        let job = Job::load(&self.problem)?;
        job.file.backend()?;
        let mut trials: Vec<(&str, Trial)> =
            backend_names().into_iter().map(|name| (name, timed(&job, name))).collect();
        match trials.iter().find_map(|trial| trial.1.as_ref().ok()) {
            Some((solution, _)) if solution.has_gain() => console::note_gain(),
            Some(_) => {}
            None => return trials.swap_remove(0).1.map(drop),
        }
        let backends = trials.iter().map(|(name, trial)| Entry::new(name, trial, &trials));
        let comparison = Comparison { backends: backends.collect() };
        Destination::STDOUT.write(|out| match self.json {
            true => writeln!(out, "{}", serde_json::to_string(&comparison)?),
            false => comparison.tabulate(out),
        })
    }
}

fn timed(job: &Job, backend: &str) -> Trial {
    let problem = job.file.with_backend(backend).problem()?.monitor(job.bar.clone());
    let (first, mut times) = (Instant::now(), Vec::new());
    loop {
        let start = Instant::now();
        let solution = job.run(|| problem.solve())?;
        times.push(start.elapsed().as_secs_f64());
        if times.len() == REPEATS.0 || first.elapsed().as_secs_f64() > REPEATS.1 {
            return Ok((solution, times.into_iter().fold(f64::INFINITY, f64::min)));
        }
    }
}

impl<'a> Entry<'a> {
    fn new(backend: &'a str, trial: &'a Trial, trials: &[(&'a str, Trial)]) -> Self {
        let solution = trial.as_ref().ok().map(|solved| &solved.0);
        let from = |(other, trial): &(&'a str, Trial)| {
            Some((*other, difference(solution?.t_matrix(), trial.as_ref().ok()?.0.t_matrix())))
        };
        Self {
            backend,
            seconds: trial.as_ref().ok().map(|solved| solved.1),
            modes: solution.map(|solution| solution.t_matrix().len()),
            error_estimate: solution.map(Solution::error_estimate),
            difference: trials.iter().filter(|other| other.0 != backend).filter_map(from).collect(),
            error: match trial {
                Err(Failure::BadInput(why) | Failure::Other(why)) => why.lines().next(),
                _ => None,
            },
        }
    }
}

fn difference(a: &[C], b: &[C]) -> f64 {
    let at = |t: &[C], mode: usize| t.get(mode).copied().unwrap_or_default();
    let scale = a.iter().chain(b).map(|t| t.norm()).fold(f64::MIN_POSITIVE, f64::max);
    let gaps = (0..a.len().max(b.len())).map(|mode| (at(a, mode) - at(b, mode)).norm());
    gaps.fold(0.0, f64::max) / scale
}

impl Comparison<'_> {
    fn tabulate(&self, out: &mut dyn Write) -> io::Result<()> {
        let solved = self.backends.iter().filter(|entry| entry.error.is_none());
        let titles: Vec<_> =
            solved.map(|entry| (entry.backend, format!("vs {}", entry.backend))).collect();
        write!(out, "{:14}{:>10}{:>8}{:>10}", "backend", "time", "modes", "estimate")?;
        titles.iter().try_for_each(|(_, title)| write!(out, "  {title:>9}"))?;
        for entry in &self.backends {
            write!(out, "\n{:14}", entry.backend)?;
            let (Some(seconds), Some(modes), Some(estimate)) =
                (entry.seconds, entry.modes, entry.error_estimate)
            else {
                write!(out, "{}", entry.error.unwrap_or_default())?;
                continue;
            };
            write!(out, "{:>10}{modes:>8}{estimate:>10.1e}", duration(seconds))?;
            for (other, title) in &titles {
                let cell =
                    entry.difference.get(other).map_or("-".into(), |gap| format!("{gap:.1e}"));
                write!(out, "  {cell:>0$}", title.len().max(9))?;
            }
        }
        writeln!(out)
    }
}
