use std::io::{self, Write};
use std::path::{Path, PathBuf};

use radscat_modes::limits::PULSE_SAMPLES;
use radscat_plot::{LinePlot, Picture, Series};

use crate::args::{PlaceOptions, ProblemOptions, values};
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::film::Film;
use crate::grid::{Places, note_missing_sample};
use crate::input::{Job, is_wave};
use crate::limits;
use crate::output::{Csv, Destination, Format, Target, write_npy};
use crate::pictures::{Scene, Show, short};
use crate::space::coordinates;

/// More traces than this cannot be told apart in one plot.
const TRACES: usize = 12;

/// The wave that the file's [pulse] source sends out: traces, snapshots or an animation
#[derive(clap::Args)]
#[command(mut_arg("k", |k| k.hide(true)))]
pub(crate) struct Pulse {
    /// A list such as 13.6,19, or A:B:N for N times from A to B
    #[arg(long, value_parser = values::range_or_list, allow_hyphen_values = true)]
    times: values::Values,
    #[command(flatten)]
    places: PlaceOptions,
    /// A .csv (t,x,y,u; a sphere adds z), .npy (float64, [t, y, x]), .png or .gif file. Several frames of
    /// u.png are u-1.png, u-2.png, ... [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    /// What a picture shows: the field with its sign, or its size [default: re]
    #[arg(long, ignore_case = true, value_parser = ["re", "abs"])]
    #[arg(help_heading = "Output")]
    show: Option<String>,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Pulse {
    pub(crate) fn run(self) -> Outcome {
        let (format, times) = (self.format()?, &self.times.0);
        let mut job = Job::load(&self.problem)?;
        let ((medium, at), pulse) = (job.file.pulse_geometry()?, job.file.pulse()?);
        let places = Places::new(&self.places, &mut job, (&medium, Some(at)))?;
        if format == Format::Png && places.grid().is_none() && places.count() > TRACES {
            return bad_input(format!("a plot holds at most {TRACES} traces; give fewer points"));
        }
        let frames = self.frame_paths(format).map(|path| Target::new(&path, &job.inputs));
        let frames = frames.collect::<Outcome<Vec<_>>>()?;
        let whole = self.output.as_deref().filter(|_| frames.is_empty());
        let destination = Destination::new(whole, &job.inputs)?;

        let pulse = pulse.monitor(job.bar.clone());
        let samples = job.run(|| {
            places.sample(Some(at), f64::NAN, |count, position| {
                pulse.field_3d_with(count, position, times)
            })
        })?;
        let backend = job.file.backend()?;
        Demand { tolerance: job.file.tolerance()?, backend: backend.name() }
            .check_samples(&samples);
        let mut values = samples.values;
        if self.shows_size() {
            values.iter_mut().for_each(|value| *value = value.abs());
        }
        let axes = coordinates(job.file.geometry());
        match (format, places.grid()) {
            (Format::Png | Format::Gif, Some(grid)) => {
                let scene = Scene { grid, medium: &medium, source: Some(at) };
                let show = if self.shows_size() { Show::Abs } else { Show::Re };
                let film = Film::new(scene, &values, times, show, self.label());
                job.bar.during(|| match format {
                    Format::Gif => destination.write(|out| film.write_gif(out, &job.bar)),
                    _ => film.write_frames(&frames, &job.bar),
                })
            }
            (Format::Png, None) => {
                destination.write(|out| self.traces(&places, axes.len(), &values).write_png(out))
            }
            _ => destination.write(|out| self.write_numbers(out, format, axes, &places, &values)),
        }
    }

    fn format(&self) -> Outcome<Format> {
        let offered = [Format::Csv, Format::Npy, Format::Png, Format::Gif];
        let format = Format::of(self.output.as_deref(), &offered)?;
        let is_picture = matches!(format, Format::Png | Format::Gif);
        let (count, side) = (self.times.0.len(), self.places.grid.unwrap_or(0) as usize);
        match format {
            _ if self.problem.sets(is_wave) => {
                bad_input("a pulse has many frequencies, so k and wavelength cannot be set")
            }
            _ if count.saturating_mul(side * side) > PULSE_SAMPLES => bad_input(format!(
                "{count} times on {side} × {side} points is past the limit of {PULSE_SAMPLES} \
                 values; use fewer of either"
            )),
            _ if is_picture && side > 0 && count > limits::FRAMES => {
                bad_input(format!("{count} frames is past the limit of {}", limits::FRAMES))
            }
            _ if !is_picture && self.show.is_some() => {
                bad_input("--show is for pictures; add -o FILE.png")
            }
            Format::Gif if side == 0 => {
                bad_input("an animation needs --grid N in place of --points")
            }
            format => Ok(format),
        }
    }

    /// The file of each snapshot, if snapshots are wanted.
    fn frame_paths(&self, format: Format) -> impl Iterator<Item = PathBuf> {
        let is_wanted = format == Format::Png && self.places.grid.is_some();
        let count = if is_wanted { self.times.0.len() } else { 0 };
        let path = self.output.as_deref().unwrap_or(Path::new(""));
        (1..=count).map(move |index| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{index:0digits$}.png", digits = count.to_string().len()));
            if count == 1 { path.into() } else { path.with_file_name(name) }
        })
    }

    fn shows_size(&self) -> bool {
        self.show.as_ref().is_some_and(|show| show.eq_ignore_ascii_case("abs"))
    }

    fn label(&self) -> &'static str {
        if self.shows_size() { "|*u*|" } else { "*u*" }
    }

    fn write_numbers(
        &self,
        out: &mut dyn Write,
        format: Format,
        axes: &[&str],
        places: &Places,
        values: &[f64],
    ) -> io::Result<()> {
        let times = &self.times.0;
        if values.iter().any(|value| value.is_nan()) {
            note_missing_sample();
        }
        if format == Format::Npy {
            return write_npy(out, &[vec![times.len()], places.shape()].concat(), values);
        }
        let mut csv = Csv::new(out, &format!("t,{},u", axes.join(",")))?;
        let rows = times.iter().flat_map(|&t| places.points().map(move |point| (t, point)));
        rows.zip(values).try_for_each(|((t, point), &u)| {
            csv.cells([t].into_iter().chain(point.into_iter().take(axes.len())).chain([u]))
        })
    }

    fn traces(&self, places: &Places, dimensions: usize, values: &[f64]) -> Picture {
        let mut plot = LinePlot::new("*t*", self.label());
        for (index, point) in places.points().enumerate() {
            let trace = values.iter().skip(index).step_by(places.count());
            let mut points: Vec<_> =
                self.times.0.iter().zip(trace).map(|(&t, &u)| [t, u]).collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let place = point.map(short)[..dimensions].join(", ");
            plot = plot.series(Series::line(points).name(format!("({place})")));
        }
        plot.draw()
    }
}
