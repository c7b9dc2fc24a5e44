use std::path::PathBuf;

use radscat_modes::{Monitor, SweepPoint};
use radscat_plot::{LinePlot, Picture, Series};
use radscat_problem::{Error, ProblemFile};

use crate::args::{ProblemOptions, values};
use crate::console::{self, Demand};
use crate::failure::{Failure, Outcome, bad_input};
use crate::input::{Job, is_wave};
use crate::output::{Csv, Destination, Format, number, write_npy};

/// A cylinder has the first three.
const COLUMNS: [&str; 5] =
    ["scattering", "extinction", "absorption", "backscattering", "asymmetry"];
const NEEDS_REAL_K: &str = "cross-sections need a real k, and a host without loss";

/// The varied value, then the columns.
type Row = [f64; 1 + COLUMNS.len()];

/// Cross-sections against k, the wavelength or a parameter
#[derive(clap::Args)]
pub(crate) struct Sweep {
    /// N values from A to B, such as k=1:50:1000, or a list, such as height=1,2,5
    #[arg(long, value_name = "NAME=A:B:N", value_parser = values::variation)]
    vary: (String, values::Values),
    /// A .csv, .npy (float64, the same columns) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    /// Plot the cross-sections on a logarithmic axis
    #[arg(long)]
    #[arg(help_heading = "Output")]
    log: bool,
    /// Divide a sphere's cross-sections by πR², with R its outer radius
    #[arg(long)]
    #[arg(help_heading = "Output")]
    efficiencies: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Sweep {
    pub(crate) fn run(self) -> Outcome {
        let (name, values) = (self.vary.0.as_str(), &self.vary.1.0);
        let format = self.format()?;
        let job = Job::load(&self.problem)?;
        let at = |value: f64| job.file.with(name, value);
        self.check(&job.file)?;
        let is_sphere = job.file.geometry().is_sphere();
        let columns = &COLUMNS[..if is_sphere { COLUMNS.len() } else { 3 }];
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let monitor: &dyn Monitor = &*job.bar;
        let problem = |index: usize| at(values[index])?.problem();
        let points = job.bar.during(|| radscat_modes::sweep(values.len(), problem, Some(monitor)));
        let rows: Vec<_> =
            values.iter().zip(&points).map(|(&value, point)| self.row(value, point)).collect();
        let failed = rows.iter().filter(|row| row[1].is_nan()).count();
        if let Some(Err(error)) = points.first().filter(|_| failed == rows.len()) {
            return Err(placed(&at(values[0])?, error).into());
        }
        comment_on(&points, &at(values[0])?);
        let mut filled = rows.iter().map(|row| &row[..=columns.len()]);
        destination.write(|out| match format {
            Format::Png => self.draw(&rows, is_sphere).write_png(out),
            Format::Npy => {
                let cells: Vec<f64> = filled.flatten().copied().collect();
                write_npy(out, &[rows.len(), 1 + columns.len()], &cells)
            }
            _ => {
                let mut csv = Csv::new(out, &format!("{name},{}", columns.join(",")))?;
                filled.try_for_each(|row| csv.row(row))
            }
        })?;
        if failed == 0 {
            return Ok(());
        }
        let gaps = rows.iter().zip(&points).filter(|(row, _)| row[1].is_nan());
        console::list_failures(
            "error",
            gaps.map(|(row, point)| {
                let why = point.as_ref().err().map_or(NEEDS_REAL_K, Error::message);
                format!("at {name} = {}: {why}", number(row[0]))
            }),
        );
        Err(Failure::Other(format!("{failed} of {} points failed and are left blank", rows.len())))
    }

    fn format(&self) -> Outcome<Format> {
        let name = &self.vary.0;
        if self.problem.sets(|set| set == name || (is_wave(set) && is_wave(name))) {
            return bad_input(format!("{name} is both varied and set; do one or the other"));
        }
        match Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])? {
            Format::Csv | Format::Npy if self.log => {
                bad_input("--log is for pictures; add -o FILE.png")
            }
            format => Ok(format),
        }
    }

    /// Refuses, before any point is solved, what is bound to fail.
    fn check(&self, file: &ProblemFile) -> Outcome {
        let (name, values) = (&self.vary.0, &self.vary.1.0);
        let at = |value: f64| file.with(name, value);
        if self.efficiencies && !file.geometry().is_sphere() {
            return bad_input(
                "--efficiencies needs a sphere; a cylinder's cross-sections are widths",
            );
        }
        if at(values[0])?.k().is_ok_and(|k| k.im.abs() > 0.0) {
            return bad_input("cross-sections need a real k; give one with -k");
        }
        if file.has_cluster() && at(values[0])?.incident().is_ok_and(|wave| !wave.is_plane()) {
            return bad_input(
                "a cluster has cross-sections only under a plane wave; change [incident]",
            );
        }
        values.iter().try_for_each(|&value| at(value)?.check_materials())?;
        let has_lossy_host = |&value: &f64| {
            at(value).and_then(|file| file.host(false)).is_ok_and(|host| host.index().im != 0.0)
        };
        if values.iter().all(has_lossy_host) {
            return bad_input("an absorbing host has no cross-sections; give [host] a real `n`");
        }
        Ok(())
    }

    fn row(&self, value: f64, point: &Result<SweepPoint, Error>) -> Row {
        let mut row = [f64::NAN; _];
        row[0] = value;
        if let Ok(point) = point
            && let Some(sizes) =
                if self.efficiencies { point.efficiencies } else { point.cross_sections }
        {
            row[1..].copy_from_slice(&[
                sizes.scattering,
                sizes.extinction,
                sizes.absorption,
                sizes.backscattering.unwrap_or(f64::NAN),
                point.asymmetry.unwrap_or(f64::NAN),
            ]);
        }
        row
    }

    fn draw(&self, rows: &[Row], is_sphere: bool) -> Picture {
        let name = &self.vary.0;
        let label = if name.chars().count() == 1 { format!("*{name}*") } else { name.clone() };
        let mut rows = rows.to_vec();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Without loss the absorption is rounding noise, which a logarithm would magnify.
        let absorbs = rows.iter().any(|row| row[3].abs() > 1e-10 * row[1]);
        let is_shown = |&(&name, _): &(&&str, usize)| match name {
            "absorption" => absorbs || !self.log,
            "backscattering" => is_sphere,
            _ => name != "asymmetry",
        };
        let shown = COLUMNS.iter().zip(1..).filter(is_shown);
        let quantity = match is_sphere {
            true if self.efficiencies => "efficiency",
            true => "cross-section (area)",
            false => "cross-section (width)",
        };
        let plot = LinePlot::new(label, quantity).logarithmic(false, self.log);
        let plot = shown.fold(plot, |plot, (&name, column)| {
            let series = Series::line(rows.iter().map(|row| [row[0], row[column]])).name(name);
            plot.series(if rows.len() <= 25 { series.markers() } else { series })
        });
        plot.draw()
    }
}

fn placed(file: &ProblemFile, error: &Error) -> Error {
    match error.solver_error() {
        Some(cause) if error.line().is_none() => file.explain(cause.clone()),
        _ => error.clone(),
    }
}

fn comment_on(points: &[Result<SweepPoint, Error>], file: &ProblemFile) {
    if points.iter().flatten().any(|point| point.has_gain) {
        console::note_gain();
    }
    let short = points.iter().flatten().filter(|point| !point.meets_tolerance);
    let worst = short.map(|point| point.error_estimate).fold(0.0, f64::max);
    let cause = file.has_cluster().then_some("rounding, or a gap that `radscat solve` would name,");
    if let (Ok(tolerance), Ok(backend)) = (file.tolerance(), file.backend()) {
        Demand { tolerance, backend: backend.name() }.check(worst, cause);
    }
}
