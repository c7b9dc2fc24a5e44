use std::io::{self, Write};
use std::path::PathBuf;

use radscat_modes::{Shape, Solution, mueller};
use radscat_plot::Picture;
use radscat_problem::Geometry;

use crate::args::ProblemOptions;
use crate::bodies::Members;
use crate::coefficients::mode_count;
use crate::components::headings;
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::grid::spaced;
use crate::input::Job;
use crate::limits;
use crate::output::{Csv, Destination, Format, write_npy};
use crate::patterns::Pattern;

/// The far field against the angle
///
/// A cylinder has F, where the scattered field tends to F(θ) exp(ikr)/√r, or that of Ez and of Hz.
/// A sphere has f, or S1 and S2.
#[derive(clap::Args)]
pub(crate) struct FarField {
    /// N angles: at 360j/N degrees, or for a sphere from 0 to 180 [default: one for each degree;
    /// for a picture, enough for every lobe]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::VALUES)))]
    angles: Option<u32>,
    /// A .csv (angle,re,im), .npy (complex128) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    /// Plot |F| itself, not |F|² on a logarithmic scale
    #[arg(long)]
    #[arg(help_heading = "Output")]
    linear: bool,
    /// Add the Mueller elements s11, s12, s33 and s34 of an electromagnetic sphere, or plot them
    #[arg(long, conflicts_with = "linear")]
    #[arg(help_heading = "Output")]
    mueller: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl FarField {
    pub(crate) fn run(self) -> Outcome {
        let format = self.format()?;
        let job = Job::load(&self.problem)?;
        let geometry = job.file.geometry();
        if self.mueller && !(geometry.is_sphere() && geometry.is_electromagnetic()) {
            return bad_input("--mueller needs a sphere in an electromagnetic wave");
        }
        let incident = job.file.incident()?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let (solution, _) = job.solve()?;
        let angles = self.angles(&solution, &Members::of(&job.file)?, format);
        let field = job.run(|| solution.field(&incident))?;
        let far = job.run(|| field.far_field(&angles))?;
        Demand::of(&solution).check_samples(&far);
        let components = field.far_field_components();
        let pattern = Pattern { angles: &angles, values: &far.values, components };
        destination.write(|out| match format {
            Format::Png => self.draw(&pattern, geometry).write_png(out),
            Format::Npy if components == 1 => write_npy(out, &[angles.len()], &far.values),
            Format::Npy => write_npy(out, &[angles.len(), components], &far.values),
            _ => self.write_table(&pattern, geometry, out),
        })
    }

    fn format(&self) -> Outcome<Format> {
        match Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])? {
            Format::Csv | Format::Npy if self.linear => {
                bad_input("--linear is for pictures; add -o FILE.png")
            }
            Format::Npy if self.mueller => {
                bad_input("--mueller is for a table or a picture; an array holds S1 and S2 alone")
            }
            format => Ok(format),
        }
    }

    fn angles(&self, solution: &Solution, members: &Members, format: Format) -> Vec<f64> {
        // A cluster has about the lobes of one body around it.
        let of_cluster = (0.5 * solution.k().norm() * members.width()).min(1e6) as usize;
        let modes = mode_count(solution).unwrap_or(of_cluster);
        let for_every_lobe = (16 * modes).next_multiple_of(360).clamp(1440, 36_000);
        let in_a_turn = if format == Format::Png { for_every_lobe } else { 360 };
        let asked = self.angles.map(|count| count as usize);
        if solution.shape() == Shape::Sphere {
            return spaced(0.0, 180.0, asked.unwrap_or(in_a_turn / 2 + 1)).collect();
        }
        let count = asked.unwrap_or(in_a_turn);
        (0..count).map(|j| 360.0 * j as f64 / count as f64).collect()
    }

    fn draw(&self, pattern: &Pattern, geometry: Geometry) -> Picture {
        match geometry.is_sphere() {
            true if self.mueller => pattern.draw_mueller(),
            true => pattern.draw_amplitudes(self.linear),
            false => pattern.draw_polar(self.linear),
        }
    }

    fn write_table(
        &self,
        pattern: &Pattern,
        geometry: Geometry,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let amplitudes = match pattern.components {
            1 => "re,im".into(),
            _ if geometry.is_sphere() => headings(&["s1", "s2"]),
            _ => headings(&["ez", "hz"]),
        };
        let elements = if self.mueller { ",s11,s12,s33,s34" } else { "" };
        let mut csv = Csv::new(out, &format!("angle,{amplitudes}{elements}"))?;
        pattern.rows().try_for_each(|(angle, far)| {
            let parts = far.iter().flat_map(|value| [value.re, value.im]);
            let elements = self.mueller.then(|| mueller([far[0], far[1]]));
            csv.cells([angle].into_iter().chain(parts).chain(elements.into_iter().flatten()))
        })
    }
}
