//! `cargo xtask bench`: times and errors, beside SciPy's from the same run.

mod clusters;
mod fibres;
mod follow_ups;
mod measure;
mod scipy;
mod searches;
mod spheres;

use crate::launch::Bench;
use crate::reference::Case;
use crate::report::{self, table};
use crate::timing::machine;
use anyhow::Result;
use measure::{COLUMNS, Measurement};
use radscat_plot::{LinePlot, Picture, Series};

const PROBLEMS: [(&str, &str); 6] = [
    ("Gaussian, k = 100", "paper/gaussian"),
    ("21 random layers, k = 30", "paper/random"),
    ("Eaton lens, k = 30", "paper/eaton"),
    ("Bragg fibre, 200 layers", "media/bragg"),
    ("lossy Gaussian, k = 100", "speed/lossy-graded"),
    ("small lens, k = 6", "speed/small"),
];

/// The Gaussian's wavenumbers, and the cases that have reference values.
const SCALING: [(u32, Option<&str>); 9] = [
    (10, Some("speed/gaussian-10")),
    (30, Some("speed/gaussian-30")),
    (100, Some("paper/gaussian")),
    (300, Some("speed/gaussian-300")),
    (1_000, Some("high/gaussian-1000")),
    (3_000, None),
    (10_000, Some("high/gaussian-10000")),
    (30_000, None),
    (100_000, None),
];

impl Bench {
    /// Prints and writes the tables, and draws time against k.
    pub fn run(self) -> Result<()> {
        let folder = self.output.create("bench")?;
        let baselines = scipy::run(&self.python)?;
        let measure =
            |name: &str, case| Measurement::of_case(name, &Case::load(case)?, baselines.get(case));
        let mut problems: Vec<_> =
            PROBLEMS.iter().map(|(name, case)| measure(name, case)).collect::<Result<_>>()?;
        problems.push(Measurement::of_grid(
            "Gaussian, 1000 × 1000 field",
            &Case::load("paper/gaussian")?,
        )?);

        let (gaussian, mut scaling) = (Case::load("high/gaussian-1000")?.file, Vec::new());
        for (k, case) in SCALING.into_iter().filter(|&(k, _)| k <= self.max_k) {
            let name = format!("Gaussian, k = {k}");
            scaling.push(match case {
                Some(case) => measure(&name, case)?,
                None => {
                    Measurement::of_problem(&name, &gaussian.with("k", f64::from(k))?.problem()?)?.0
                }
            });
        }

        let markdown = |rows: &[Measurement]| {
            table(COLUMNS, &Vec::from_iter(rows.iter().map(Measurement::cells)))
        };
        let text = format!(
            "Best times on one thread ({}). Errors are against extended-precision values, where \
             there are some, and relative to the largest T_m or field.\n\n{}\n{}\n{}\n{}\n{}\n{}\n{}",
            machine(),
            markdown(&problems),
            markdown(&scaling),
            follow_ups::run()?,
            spheres::run(&self.python)?,
            searches::run()?,
            clusters::report(self.max_rods)?,
            fibres::run(&self.python)?,
        );
        report::write(&folder.join("bench.md"), &text)?;
        report::write_picture(&folder.join("scaling.png"), &plot(&scaling))?;
        println!("{text}\nThe tables and the plot are in {}.", folder.display());
        Ok(())
    }
}

fn plot(scaling: &[Measurement]) -> Picture {
    let curve = |seconds: fn(&Measurement) -> Option<f64>| {
        let points = SCALING.iter().zip(scaling);
        Series::line(points.filter_map(|(&(k, _), row)| Some([k.into(), seconds(row)?]))).markers()
    };
    let mut plot = LinePlot::new("wavenumber *k*", "seconds on one thread").logarithmic(true, true);
    plot = plot.series(curve(|row| Some(row.seconds[0])).name("radscat"));
    if scaling.iter().any(|row| row.baseline.is_some()) {
        plot = plot.series(curve(|row| Some(row.baseline?.0)).name("SciPy, DOP853"));
    }
    plot.draw()
}
