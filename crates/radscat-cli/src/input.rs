//! Reads problems and tables from files or standard input.

use std::io::stdin;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use radscat_modes::Solution;
use radscat_problem::{ProblemFile, limits, parse_rows, parse_rows_padded, read_file, read_stream};

use crate::args::ProblemOptions;
use crate::console;
use crate::failure::{Failure, Outcome, bad_input};
use crate::progress::Bar;
use crate::space::{Point, coordinates};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name that messages use, and the contents.
pub(crate) fn read(path: &Path, limit: u64) -> Outcome<(String, Vec<u8>)> {
    Ok(match is_standard_stream(path) {
        true => ("standard input".into(), read_stream("standard input", stdin().lock(), limit)?),
        false => (path.display().to_string(), read_file(path, limit)?),
    })
}

/// The named columns of a table.
pub(crate) fn rows<const N: usize>(
    name: &str,
    bytes: &[u8],
    columns: [&'static str; N],
) -> Outcome<Vec<[f64; N]>> {
    let (rows, notes) = parse_rows(name, bytes, columns)?;
    console::notes(&notes);
    Ok(rows)
}

/// A problem file with the command line's changes.
pub(crate) struct Job {
    pub(crate) file: ProblemFile,
    pub(crate) bar: Arc<Bar>,
    /// The files that were read, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Job {
    pub(crate) fn load(options: &ProblemOptions) -> Outcome<Self> {
        let _span = tracing::info_span!("read").entered();
        let (name, bytes) = read(&options.file, limits::PROBLEM_BYTES)?;
        let folder = options.file.parent().unwrap_or(Path::new(""));
        let mut file = ProblemFile::parse(&name, &bytes, folder)?;
        console::notes(file.notes());
        let k = options.k.map(|k| ("k".to_owned(), k));
        let settings: Vec<_> = k.iter().chain(&options.set).collect();
        if settings.iter().filter(|setting| is_wave(&setting.0)).count() > 1 {
            return bad_input("the wavenumber is set twice; give one of k and wavelength, once");
        }
        for (name, value) in settings {
            file = file.with(name, *value)?;
        }
        if let Some(tolerance) = options.tolerance {
            file = file.with_tolerance(tolerance);
        }
        if let Some(backend) = &options.backend {
            file = file.with_backend(backend);
        }
        if let Some(method) = options.method {
            file = file.with_method(method);
        }
        let inputs = file.table_paths().chain([options.file.clone()]).collect();
        Ok(Self { file, bar: Bar::new(), inputs })
    }

    pub(crate) fn read_points(&mut self, path: &Path) -> Outcome<Vec<Point>> {
        let _span = tracing::info_span!("read points").entered();
        if is_standard_stream(path) && self.inputs.iter().any(|input| is_standard_stream(input)) {
            return bad_input("the problem and the points cannot both come from standard input");
        }
        self.inputs.push(path.into());
        let (name, bytes) = read(path, limits::POINTS_BYTES)?;
        let geometry = self.file.geometry();
        let needed = if geometry.is_sphere() { 3 } else { 2 };
        let (points, notes) = parse_rows_padded(&name, &bytes, coordinates(geometry), needed)?;
        console::notes(&notes);
        Ok(points)
    }

    /// Runs a step of the solver under the progress bar, and places its errors in the file.
    pub(crate) fn run<T>(
        &self,
        step: impl FnOnce() -> Result<T, radscat_modes::Error>,
    ) -> Outcome<T> {
        self.bar.during(step).map_err(|error| Failure::from(self.file.explain(error)))
    }

    /// The solution and the seconds that it took.
    pub(crate) fn solve(&self) -> Outcome<(Solution, f64)> {
        let problem = self.file.problem()?.monitor(self.bar.clone());
        let start = Instant::now();
        let solution = self.run(|| problem.solve())?;
        let seconds = start.elapsed().as_secs_f64();
        if solution.has_gain() {
            console::note_gain();
        }
        Ok((solution, seconds))
    }
}

pub(crate) fn is_wave(name: &str) -> bool {
    matches!(name, "k" | "wavelength")
}

impl ProblemOptions {
    pub(crate) fn sets(&self, wanted: impl Fn(&str) -> bool) -> bool {
        (self.k.is_some() && wanted("k")) || self.set.iter().any(|setting| wanted(&setting.0))
    }
}
