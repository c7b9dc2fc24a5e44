use std::io::{self, Write};
use std::path::PathBuf;

use radscat_modes::Complex64 as C;
use radscat_problem::Geometry;

use super::{guided, resonances};
use crate::args::{PlaceOptions, ProblemOptions};
use crate::bodies::Members;
use crate::components::{Component, Shown, field_headings};
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::grid::{Places, note_missing_sample};
use crate::input::Job;
use crate::output::{Csv, Destination, Format, write_npy};
use crate::pictures::{Scene, Show};
use crate::space::coordinates;

pub(super) const MISSING: C = C::new(f64::NAN, f64::NAN);

/// The field at points or on a grid, as numbers or a picture
#[derive(clap::Args)]
pub(crate) struct Field {
    #[command(flatten)]
    places: PlaceOptions,
    /// The scattered field alone, without the incident one
    #[arg(long)]
    #[arg(help_heading = "Which field")]
    scattered: bool,
    /// In place of a scattering problem, the resonance of this order that is nearest K
    #[arg(long, value_name = "ORDER:K", value_parser = resonances::guess)]
    #[arg(conflicts_with = "scattered", allow_hyphen_values = true)]
    #[arg(help_heading = "Which field")]
    resonance: Option<(u32, C)>,
    /// In place of a scattering problem, the guided mode of this name, such as HE11 or LP01
    #[arg(long, value_name = "NAME", conflicts_with_all = ["scattered", "resonance"])]
    #[arg(help_heading = "Which field")]
    guided: Option<String>,
    #[command(flatten)]
    region: guided::Region,
    /// A .csv (x,y,re,im), .npy (complex128, [y, x]) or .png file. A sphere adds z, and an
    /// electromagnetic wave has six components [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    /// What a picture shows [default: abs]
    #[arg(long, ignore_case = true)]
    #[arg(help_heading = "Output")]
    show: Option<Show>,
    /// The component of an electromagnetic wave in a picture; e and h are the lengths [default: e]
    #[arg(long, ignore_case = true)]
    #[arg(help_heading = "Output")]
    component: Option<Component>,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Field {
    pub(crate) fn run(self) -> Outcome {
        let format = self.format()?;
        if self.region.is_given() && self.guided.is_none() {
            return bad_input("--range and --depth say where a guided mode is; add --guided NAME");
        }
        let mut job = Job::load(&self.problem)?;
        let geometry = job.file.geometry();
        self.check_component(geometry)?;
        if self.resonance.is_some() {
            job.file.require_lone_body("--resonance")?;
        } else if self.guided.is_some() {
            job.file.require_lone_body("--guided")?;
        }
        let (medium, source) = match self.resonance {
            Some((_, k)) => (resonances::medium_near(k, &job, &self.problem)?, None),
            None if self.guided.is_some() => (job.file.medium()?, None),
            None => (job.file.medium()?, job.file.incident()?.source_3d()),
        };
        let places = Places::new(&self.places, &mut job, (&medium, source))?;
        let members = Members::of(&job.file)?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let (values, components) = match (self.resonance, &self.guided) {
            (Some((order, k)), _) => resonances::sample_nearest(order, k, &job, &places)?,
            (None, Some(name)) => self.region.sample(name, &job, &places)?,
            (None, None) => self.sample(&job, &places)?,
        };
        destination.write(|out| match (format, places.grid()) {
            (Format::Png, Some(grid)) => {
                let scene = Scene { grid, medium: &medium, source };
                self.draw(&scene, &members, values, components, out)
            }
            _ => write_numbers(out, format, geometry, &places, &values, components),
        })
    }

    /// The values, and how many of them each point has.
    fn sample(&self, job: &Job, places: &Places) -> Outcome<(Vec<C>, usize)> {
        let incident = job.file.incident()?;
        let (solution, _) = job.solve()?;
        let field = job.run(|| solution.field(&incident))?;
        let samples = job.run(|| {
            places.sample(incident.source_3d(), MISSING, |count, position| match self.scattered {
                true => field.scattered_3d_with(count, position),
                false => field.total_3d_with(count, position),
            })
        })?;
        Demand::of(&solution).check_samples(&samples);
        Ok((samples.values, field.components()))
    }

    fn draw(
        &self,
        scene: &Scene,
        members: &Members,
        values: Vec<C>,
        components: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let shown = Shown::new(values, components, self.component, self.scattered);
        scene.draw_field_among(members, shown, self.show.unwrap_or(Show::Abs)).write_png(out)
    }

    fn check_component(&self, geometry: Geometry) -> Outcome {
        let has_phase = self.component.is_some_and(|component| !component.is_length());
        let needs_phase = self.show.is_some_and(|show| show != Show::Abs);
        match geometry.is_electromagnetic() {
            false if self.component.is_some() => bad_input(
                "--component needs wave = \"electromagnetic\"; a scalar wave has only one",
            ),
            true if needs_phase && !has_phase => {
                bad_input("the length of E or H has no phase; add a --component such as ex")
            }
            _ => Ok(()),
        }
    }

    fn format(&self) -> Outcome<Format> {
        match Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])? {
            Format::Png if self.places.grid.is_none() => {
                bad_input("a picture needs --grid N in place of --points")
            }
            Format::Csv | Format::Npy if self.show.is_some() => {
                bad_input("--show is for pictures; add -o FILE.png")
            }
            Format::Csv | Format::Npy if self.component.is_some() => {
                bad_input("--component is for pictures, and numbers have all six; add -o FILE.png")
            }
            format => Ok(format),
        }
    }
}

/// `values` has the `components` of one point after another.
fn write_numbers(
    out: &mut dyn Write,
    format: Format,
    geometry: Geometry,
    places: &Places,
    values: &[C],
    components: usize,
) -> io::Result<()> {
    if values.iter().any(|value| value.is_nan()) {
        note_missing_sample();
    }
    if format == Format::Npy {
        let mut shape = places.shape();
        shape.extend((components > 1).then_some(components));
        return write_npy(out, &shape, values);
    }
    let axes = coordinates(geometry);
    let mut csv = Csv::new(out, &format!("{},{}", axes.join(","), field_headings(components)))?;
    places.points().zip(values.chunks(components)).try_for_each(|(point, values)| {
        let parts = values.iter().flat_map(|value| [value.re, value.im]);
        csv.cells(point.into_iter().take(axes.len()).chain(parts))
    })
}
