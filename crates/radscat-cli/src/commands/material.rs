use std::path::PathBuf;

use radscat_plot::{LinePlot, Picture, Series};
use radscat_problem::limits::MATERIAL_BYTES;

use crate::args::values;
use crate::failure::Outcome;
use crate::output::{Csv, Destination, Format, write_npy};
use crate::{console, input};

/// Wavelengths over the whole range, if none are given.
const SAMPLES: u32 = 1000;

/// A material's refractive index against the wavelength
#[derive(clap::Args)]
pub(crate) struct Material {
    /// A YAML, CSV or TXT file of refractiveindex.info, or a table of wavelength, n and k
    file: PathBuf,
    /// In µm: a list such as 0.5,0.6, or A:B:N for N values from A to B [default: the data's range]
    #[arg(long, value_name = "LIST", value_parser = values::range_or_list)]
    #[arg(allow_hyphen_values = true)]
    wavelengths: Option<values::Values>,
    /// A .csv, .npy (float64, the same three columns) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Material {
    pub(crate) fn run(self) -> Outcome {
        let format = Format::of(self.output.as_deref(), &[Format::Csv, Format::Npy, Format::Png])?;
        let (name, bytes) = input::read(&self.file, MATERIAL_BYTES)?;
        let material = radscat_problem::Material::parse(&name, &bytes)?;
        console::notes(material.notes());
        let destination = Destination::new(self.output.as_deref(), &[self.file])?;
        let wavelengths = match self.wavelengths {
            Some(given) => given.0,
            None => even_ratios(material.range().into_inner()),
        };
        let row = |&wavelength: &f64| material.index(wavelength).map(|n| [wavelength, n.re, n.im]);
        let rows: Vec<_> = wavelengths.iter().map(row).collect::<Result<_, _>>()?;
        if rows.iter().any(|row| row[2] < 0.0) {
            console::note_gain();
        }
        destination.write(|out| match format {
            Format::Png => draw(rows).write_png(out),
            Format::Npy => write_npy(out, &[rows.len(), 3], rows.as_flattened()),
            _ => {
                let mut csv = Csv::new(out, "wavelength,n,n_im")?;
                rows.iter().try_for_each(|row| csv.row(row))
            }
        })
    }
}

/// Data may run from X-rays to microwaves, so the steps are equal in the logarithm.
fn even_ratios((shortest, longest): (f64, f64)) -> Vec<f64> {
    if shortest == longest {
        return vec![longest];
    }
    let at =
        |step: u32| shortest * (longest / shortest).powf(f64::from(step) / f64::from(SAMPLES - 1));
    (0..SAMPLES - 1).map(at).chain([longest]).collect()
}

fn draw(mut rows: Vec<[f64; 3]>) -> Picture {
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let spans_decades = rows[rows.len() - 1][0] > 20.0 * rows[0][0];
    let absorbs = rows.iter().any(|row| row[2] != 0.0);
    let mut plot =
        LinePlot::new("wavelength (µm)", "refractive index").logarithmic(spans_decades, false);
    for (name, column) in [("n", 1), ("k", 2)].into_iter().take(if absorbs { 2 } else { 1 }) {
        let series = Series::line(rows.iter().map(|row| [row[0], row[column]])).name(name);
        plot = plot.series(if rows.len() <= 25 { series.markers() } else { series });
    }
    plot.draw()
}
