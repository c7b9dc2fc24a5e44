use std::path::PathBuf;

use radscat_modes::Complex64 as C;

use crate::args::{PlaceOptions, ProblemOptions};
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::grid::{Places, note_missing_sample};
use crate::input::Job;
use crate::output::{Csv, Destination, Format, write_npy};
use crate::pictures::{Scene, Show};

pub(super) const MISSING: C = C::new(f64::NAN, f64::NAN);

/// The field at points or on a grid, as numbers or a picture
#[derive(clap::Args)]
pub(crate) struct Field {
    #[command(flatten)]
    places: PlaceOptions,
    /// The scattered field alone, without the incident one
    #[arg(long)]
    scattered: bool,
    /// A .csv (x,y,re,im), .npy (complex128, [y, x]) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What a picture shows [default: abs]
    #[arg(long, ignore_case = true)]
    show: Option<Show>,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Field {
    pub(crate) fn run(self) -> Outcome {
        let format = self.format()?;
        let mut job = Job::load(&self.problem)?;
        let (medium, incident) = (job.file.medium()?, job.file.incident()?);
        let source = incident.source();
        let places = Places::new(&self.places, &mut job, (&medium, source))?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let (solution, _) = job.solve()?;
        let samples = job.run(|| {
            let field = solution.field(&incident)?;
            places.sample(source, MISSING, |count, position| match self.scattered {
                true => field.scattered_with(count, position),
                false => field.total_with(count, position),
            })
        })?;
        Demand::of(&solution).check_samples(&samples);
        let values = samples.values;
        if format != Format::Png && values.iter().any(|value| value.is_nan()) {
            note_missing_sample();
        }
        destination.write(|out| match (format, places.grid()) {
            (Format::Png, Some(grid)) => {
                let symbol = if self.scattered { "*u*_{s}" } else { "*u*" };
                let scene = Scene { grid, medium: &medium, source };
                scene.draw_field(values, self.show.unwrap_or(Show::Abs), symbol).write_png(out)
            }
            (Format::Npy, _) => write_npy(out, &places.shape(), &values),
            _ => {
                let mut csv = Csv::new(out, "x,y,re,im")?;
                let mut rows = places.points().zip(&values);
                rows.try_for_each(|([x, y], u)| csv.row(&[x, y, u.re, u.im]))
            }
        })
    }

    fn format(&self) -> Outcome<Format> {
        match Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])? {
            Format::Png if self.places.grid.is_none() => {
                bad_input("a picture needs --grid N in place of --points")
            }
            Format::Csv | Format::Npy if self.show.is_some() => {
                bad_input("--show is for pictures; add -o FILE.png")
            }
            format => Ok(format),
        }
    }
}
