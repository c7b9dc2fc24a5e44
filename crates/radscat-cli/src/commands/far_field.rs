use std::path::PathBuf;

use radscat_modes::Complex64 as C;
use radscat_plot::{Picture, polar_plot};

use crate::args::ProblemOptions;
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::input::Job;
use crate::limits;
use crate::output::{Csv, Destination, Format, write_npy};
use crate::pictures::quantile;

/// The far field F, where the scattered field tends to F(θ) exp(ikr)/√r
#[derive(clap::Args)]
pub(crate) struct FarField {
    /// N angles, at 360j/N degrees [default: 360; for a picture, enough for every lobe]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::VALUES)))]
    angles: Option<u32>,
    /// A .csv (angle,re,im), .npy (complex128) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Plot |F| itself, not |F|² in decibels
    #[arg(long)]
    linear: bool,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl FarField {
    pub(crate) fn run(self) -> Outcome {
        let format = Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])?;
        if self.linear && format != Format::Png {
            return bad_input("--linear is for pictures; add -o FILE.png");
        }
        let job = Job::load(&self.problem)?;
        let incident = job.file.incident()?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let (solution, _) = job.solve()?;
        let for_every_lobe =
            (16 * solution.t_matrix().len()).next_multiple_of(360).clamp(1440, 36_000);
        let default = if format == Format::Png { for_every_lobe } else { 360 };
        let count = self.angles.map_or(default, |count| count as usize);
        let angles: Vec<f64> = (0..count).map(|j| 360.0 * j as f64 / count as f64).collect();
        let far = job.run(|| solution.field(&incident)?.far_field(&angles))?;
        Demand::of(&solution).check_samples(&far);
        destination.write(|out| match format {
            Format::Png => self.draw(&angles, &far.values).write_png(out),
            Format::Npy => write_npy(out, &[count], &far.values),
            _ => {
                let mut csv = Csv::new(out, "angle,re,im")?;
                angles
                    .iter()
                    .zip(&far.values)
                    .try_for_each(|(&angle, f)| csv.row(&[angle, f.re, f.im]))
            }
        })
    }

    fn draw(&self, angles: &[f64], far: &[C]) -> Picture {
        let level =
            |f: &C| if self.linear { f.norm() } else { 20.0 * f.norm().max(1e-300).log10() };
        let levels: Vec<f64> = far.iter().map(level).collect();
        let points: Vec<_> =
            angles.iter().zip(&levels).map(|(&angle, &level)| [angle, level]).collect();
        let peak = levels.iter().copied().fold(f64::MIN, f64::max);
        if self.linear {
            return polar_plot(&points, [0.0, 1.05 * peak.max(1e-280)], "|*F*(*θ*)|");
        }
        // The range reaches under all but the nulls, within reason.
        let top = 5.0 * ((peak + 1.0) / 5.0).ceil();
        let depth = 10.0 * ((top + 5.0 - quantile(levels, 0.05).unwrap_or(peak)) / 10.0).ceil();
        polar_plot(&points, [top - depth.clamp(20.0, 80.0), top], "|*F*(*θ*)|^{2} (dB)")
    }
}
