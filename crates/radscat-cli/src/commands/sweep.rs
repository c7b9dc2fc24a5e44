use std::path::PathBuf;

use radscat_modes::{Monitor, SweepPoint};
use radscat_plot::{LinePlot, Picture, Series};
use radscat_problem::{Error, ProblemFile};

use crate::args::{ProblemOptions, values};
use crate::console::{self, Demand};
use crate::failure::{Failure, Outcome, bad_input};
use crate::input::{Job, is_wave};
use crate::output::{Csv, Destination, Format, number, write_npy};

const COLUMNS: [&str; 3] = ["scattering", "extinction", "absorption"];

/// Cross-sections against k, the wavelength or a parameter
#[derive(clap::Args)]
pub(crate) struct Sweep {
    /// N values from A to B, such as k=1:50:1000, or a list, such as height=1,2,5
    #[arg(long, value_name = "NAME=A:B:N", value_parser = values::variation)]
    vary: (String, values::Values),
    /// A .csv, .npy (float64, the same four columns) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Plot the cross-sections on a logarithmic axis
    #[arg(long)]
    log: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Sweep {
    pub(crate) fn run(self) -> Outcome {
        let (name, values) = (self.vary.0.as_str(), &self.vary.1.0);
        let format = self.format()?;
        let job = Job::load(&self.problem)?;
        let at = |value: f64| job.file.with(name, value);
        if at(values[0])?.k().is_ok_and(|k| k.im.abs() > 0.0) {
            return bad_input("cross-sections need a real k; give one with -k");
        }
        values.iter().try_for_each(|&value| at(value)?.check_materials())?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let monitor: &dyn Monitor = &*job.bar;
        let problem = |index: usize| at(values[index])?.problem();
        let points = job.bar.during(|| radscat_modes::sweep(values.len(), problem, Some(monitor)));
        let rows: Vec<_> =
            values.iter().zip(&points).map(|(&value, point)| row(value, point)).collect();
        let failed = rows.iter().filter(|row| row[1].is_nan()).count();
        if let Some(Err(error)) = points.first().filter(|_| failed == rows.len()) {
            return Err(placed(&at(values[0])?, error).into());
        }
        comment_on(&points, &at(values[0])?);
        destination.write(|out| match format {
            Format::Png => self.draw(&rows).write_png(out),
            Format::Npy => write_npy(out, &[rows.len(), 4], rows.as_flattened()),
            _ => {
                let mut csv = Csv::new(out, &format!("{name},{}", COLUMNS.join(",")))?;
                rows.iter().try_for_each(|row| csv.row(row))
            }
        })?;
        if failed == 0 {
            return Ok(());
        }
        let gaps = rows.iter().zip(&points).filter(|(row, _)| row[1].is_nan());
        console::list_failures(
            "error",
            gaps.map(|(row, point)| {
                let why =
                    point.as_ref().err().map_or("cross-sections need a real k", Error::message);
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

    fn draw(&self, rows: &[[f64; 4]]) -> Picture {
        let name = &self.vary.0;
        let label = if name.chars().count() == 1 { format!("*{name}*") } else { name.clone() };
        let mut rows = rows.to_vec();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Without loss the absorption is rounding noise, which a logarithm would magnify.
        let absorbs = rows.iter().any(|row| row[3].abs() > 1e-10 * row[1]);
        let shown = COLUMNS.iter().zip(1..).take(if self.log && !absorbs { 2 } else { 3 });
        let plot = LinePlot::new(label, "cross-section (width)").logarithmic(false, self.log);
        let plot = shown.fold(plot, |plot, (&name, column)| {
            let series = Series::line(rows.iter().map(|row| [row[0], row[column]])).name(name);
            plot.series(if rows.len() <= 25 { series.markers() } else { series })
        });
        plot.draw()
    }
}

fn row(value: f64, point: &Result<SweepPoint, Error>) -> [f64; 4] {
    match point.as_ref().ok().and_then(|point| point.cross_sections) {
        Some(widths) => [value, widths.scattering, widths.extinction, widths.absorption],
        None => [value, f64::NAN, f64::NAN, f64::NAN],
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
    if let (Ok(tolerance), Ok(backend)) = (file.tolerance(), file.backend()) {
        Demand { tolerance, backend: backend.name() }.check(worst, None);
    }
}
