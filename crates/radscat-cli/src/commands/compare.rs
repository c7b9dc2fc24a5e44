use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Instant;

use radscat_modes::{Complex64 as C, Method, Solution, backend_names};
use radscat_problem::ProblemFile;
use serde::Serialize;

use super::solve::duration;
use crate::args::ProblemOptions;
use crate::coefficients::{coefficients, mode_count};
use crate::console;
use crate::failure::{Failure, Outcome, bad_input};
use crate::input::Job;
use crate::output::Destination;

/// A short solve is repeated up to this many times, within this many seconds, for its best time.
const REPEATS: (usize, f64) = (5, 0.3);

/// The times and the differences of every Bessel backend, or of every method
#[derive(clap::Args)]
#[command(mut_arg("backend", |backend| backend.hide(true)))]
pub(crate) struct Compare {
    /// Compare the methods, fast and paper, in place of the backends
    #[arg(long, conflicts_with = "method")]
    methods: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

#[derive(Serialize)]
struct Entry<'a> {
    /// Its name, under the key `backend` or `method`.
    #[serde(flatten)]
    label: BTreeMap<&'static str, &'a str>,
    #[serde(skip)]
    name: &'a str,
    seconds: Option<f64>,
    modes: Option<usize>,
    error_estimate: Option<f64>,
    /// From each other one's coefficients, in the units of the tolerance.
    difference: BTreeMap<&'a str, f64>,
    /// Why it has no result.
    error: Option<&'a str>,
}

type Trial = Outcome<(Solution, f64)>;

impl Compare {
    pub(crate) fn run(self) -> Outcome {
        let job = Job::load(&self.problem)?;
        job.file.backend()?;
        // A cluster has no coefficients, so its cross-sections are compared.
        if job.file.has_cluster() && !(job.file.incident()?.is_plane() && job.file.k()?.im == 0.0) {
            return bad_input(
                "a cluster is compared by its cross-sections, which need a plane wave and a real k",
            );
        }
        let (what, mut trials) = match self.methods {
            true => ("method", of_methods(&job)?),
            false => ("backend", of_backends(&job)),
        };
        match trials.iter().find_map(|trial| trial.1.as_ref().ok()) {
            Some((solution, _)) if solution.has_gain() => console::note_gain(),
            Some(_) => {}
            None => return trials.swap_remove(0).1.map(drop),
        }
        let entries: Vec<_> =
            trials.iter().map(|(name, trial)| Entry::new(what, name, trial, &trials)).collect();
        Destination::STDOUT.write(|out| match self.json {
            true => {
                let comparison = BTreeMap::from([(format!("{what}s"), &entries)]);
                writeln!(out, "{}", serde_json::to_string(&comparison)?)
            }
            false => tabulate(what, &entries, out),
        })
    }
}

fn of_backends(job: &Job) -> Vec<(String, Trial)> {
    let trial = |name: &str| (name.into(), timed(job, &job.file.with_backend(name)));
    backend_names().into_iter().map(trial).collect()
}

/// There are only two, so if one refuses the problem there is nothing to compare.
fn of_methods(job: &Job) -> Outcome<Vec<(String, Trial)>> {
    let trial = |&method: &Method| {
        let solved = timed(job, &job.file.with_method(method))?;
        Ok((method.to_string(), Ok(solved)))
    };
    Method::ALL.iter().map(trial).collect()
}

fn timed(job: &Job, file: &ProblemFile) -> Trial {
    let problem = file.problem()?.monitor(job.bar.clone());
    let repeats = if file.method() == Method::Fast { REPEATS.0 } else { 1 };
    let (first, mut times) = (Instant::now(), Vec::new());
    loop {
        let start = Instant::now();
        let solution = job.bar.during(|| problem.solve()).map_err(|error| file.explain(error))?;
        times.push(start.elapsed().as_secs_f64());
        if times.len() == repeats || first.elapsed().as_secs_f64() > REPEATS.1 {
            return Ok((solution, times.into_iter().fold(f64::INFINITY, f64::min)));
        }
    }
}

impl<'a> Entry<'a> {
    fn new(
        what: &'static str,
        name: &'a str,
        trial: &'a Trial,
        trials: &'a [(String, Trial)],
    ) -> Self {
        let solution = trial.as_ref().ok().map(|solved| &solved.0);
        let from = |(other, trial): &'a (String, Trial)| {
            Some((other.as_str(), difference(solution?, &trial.as_ref().ok()?.0)))
        };
        Self {
            label: BTreeMap::from([(what, name)]),
            name,
            seconds: trial.as_ref().ok().map(|solved| solved.1),
            modes: solution.and_then(mode_count),
            error_estimate: solution.map(Solution::error_estimate),
            difference: trials.iter().filter(|other| other.0 != name).filter_map(from).collect(),
            error: match trial {
                Err(Failure::BadInput(why) | Failure::Other(why)) => why.lines().next(),
                _ => None,
            },
        }
    }
}

/// The largest difference over the largest value. A list that is shorter goes on with zeros.
fn difference(one: &Solution, other: &Solution) -> f64 {
    let (one, other) = (compared(one), compared(other));
    let sizes = one.iter().chain(&other).flatten().map(|value| value.norm());
    let scale = sizes.fold(f64::MIN_POSITIVE, f64::max);
    let at = |list: &[C], index: usize| list.get(index).copied().unwrap_or_default();
    let gaps = one.iter().zip(&other).flat_map(|(a, b)| {
        (0..a.len().max(b.len())).map(move |index| (at(a, index) - at(b, index)).norm())
    });
    gaps.fold(0.0, f64::max) / scale
}

/// A solution's lists of coefficients, or its cross-sections if it has none.
fn compared(solution: &Solution) -> Vec<Vec<C>> {
    let lists = coefficients(solution);
    match solution.cross_sections().filter(|_| lists.is_empty()) {
        Some(sizes) => vec![vec![sizes.scattering.into(), sizes.extinction.into()]],
        None => lists.iter().map(|list| list.values.to_vec()).collect(),
    }
}

fn tabulate(what: &str, entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    let solved = entries.iter().filter(|entry| entry.error.is_none());
    let titles: Vec<_> = solved.map(|entry| (entry.name, format!("vs {}", entry.name))).collect();
    write!(out, "{what:14}{:>10}{:>8}{:>10}", "time", "modes", "estimate")?;
    titles.iter().try_for_each(|(_, title)| write!(out, "  {title:>9}"))?;
    for entry in entries {
        write!(out, "\n{:14}", entry.name)?;
        let (Some(seconds), Some(estimate)) = (entry.seconds, entry.error_estimate) else {
            write!(out, "{}", entry.error.unwrap_or_default())?;
            continue;
        };
        let modes = entry.modes.map_or("-".into(), |modes| modes.to_string());
        write!(out, "{:>10}{modes:>8}{estimate:>10.1e}", duration(seconds))?;
        for (other, title) in &titles {
            let cell = entry.difference.get(other).map_or("-".into(), |gap| format!("{gap:.1e}"));
            write!(out, "  {cell:>0$}", title.len().max(9))?;
        }
    }
    writeln!(out)
}
