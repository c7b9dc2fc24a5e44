use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::ArgGroup;
use radscat_modes::{Complex64 as C, Medium, Resonance, SearchBox};
use radscat_plot::{Pole, pole_plot};

use crate::args::{ProblemOptions, values};
use crate::console::{self, Demand};
use crate::failure::{Outcome, bad_input};
use crate::grid::{Places, Position};
use crate::input::{Job, is_wave};
use crate::output::{Destination, Format, number};

/// A guess with three right digits names its resonance. For a rougher one, a note says which it got.
const NEAR: f64 = 1e-3;

/// Every resonance in a box of complex k, with its Q
#[derive(clap::Args)]
#[command(group = ArgGroup::new("across").required(true).args(["range", "wavelengths"]))]
#[command(group = ArgGroup::new("down").required(true).multiple(true).args(["depth", "min_q"]))]
pub(crate) struct Resonances {
    /// Re k from A to B, in vacuum
    #[arg(long, value_name = "A:B", value_parser = values::interval, allow_hyphen_values = true)]
    #[arg(help_heading = "The box")]
    range: Option<[f64; 2]>,
    /// Or the vacuum wavelength from A to B, in the unit of the radii
    #[arg(long, value_name = "A:B", value_parser = values::interval, allow_hyphen_values = true)]
    #[arg(help_heading = "The box")]
    wavelengths: Option<[f64; 2]>,
    /// The largest |Im k|
    #[arg(long, value_name = "D", value_parser = values::real, allow_hyphen_values = true)]
    #[arg(help_heading = "The box")]
    depth: Option<f64>,
    /// The least quality factor, Re k/(2|Im k|)
    #[arg(long, value_name = "Q", value_parser = values::real, allow_hyphen_values = true)]
    #[arg(help_heading = "The box")]
    min_q: Option<f64>,
    /// Only the orders from A to B, or one order [default: all that can have a resonance]
    #[arg(long, value_name = "A:B", value_parser = values::orders, allow_hyphen_values = true)]
    #[arg(help_heading = "The box")]
    orders: Option<RangeInclusive<u32>>,
    /// A .csv (order,family,k_re,k_im,q,error) or .png file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Resonances {
    pub(crate) fn run(self) -> Outcome {
        let format = Format::of(self.output.as_deref(), &[Format::Csv, Format::Png])?;
        refuse_wavenumber(&self.problem)?;
        let search = self.search();
        let job = Job::load(&self.problem)?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let resonator = job.file.resonator()?.monitor(job.bar.clone());
        let poles = job.run(|| resonator.resonances(&search))?;
        comment_on(&poles, &job)?;
        destination.write(|out| match format {
            Format::Png => draw(&poles, search.wavenumbers(), out),
            _ => self.write_table(&poles, out),
        })
    }

    fn search(&self) -> SearchBox {
        let mut search = match (self.range, self.wavelengths.unwrap_or_default()) {
            (Some([from, to]), _) => SearchBox::range(from, to),
            (None, [from, to]) => SearchBox::wavelengths(from, to),
        };
        if let Some(depth) = self.depth {
            search = search.depth(depth);
        }
        if let Some(q) = self.min_q {
            search = search.min_q(q);
        }
        match self.orders.clone() {
            Some(orders) => search.orders(orders),
            None => search,
        }
    }

    /// Whoever asks in wavelengths gets them as a last column.
    fn write_table(&self, poles: &[Resonance], out: &mut dyn Write) -> io::Result<()> {
        let has_wavelength = self.wavelengths.is_some();
        writeln!(
            out,
            "order,family,k_re,k_im,q,error{}",
            if has_wavelength { ",wavelength" } else { "" }
        )?;
        for pole in poles {
            let mut cells = vec![pole.order.to_string(), family(pole)];
            cells.extend([pole.k.re, pole.k.im, pole.q(), pole.error].map(number));
            cells.extend(has_wavelength.then(|| number(pole.wavelength())));
            writeln!(out, "{}", cells.join(","))?;
        }
        Ok(())
    }
}

fn family(pole: &Resonance) -> String {
    pole.family.map_or(String::new(), |family| family.to_string())
}

fn draw(poles: &[Resonance], range: [f64; 2], out: &mut dyn Write) -> io::Result<()> {
    let kinds: Vec<_> = poles.iter().map(family).collect();
    let points =
        poles.iter().zip(&kinds).map(|(pole, kind)| Pole { at: [pole.k.re, pole.k.im], kind });
    pole_plot(&points.collect::<Vec<_>>(), range).write_png(out)
}

/// The medium whose outlines go with the field of a resonance near `k`.
pub(super) fn medium_near(k: C, job: &Job, problem: &ProblemOptions) -> Outcome<Medium> {
    refuse_wavenumber(problem)?;
    Ok(job.file.with("k", k)?.medium()?)
}

/// The field of the resonance nearest `k`, and how many values each point has.
pub(super) fn sample_nearest(
    order: u32,
    k: C,
    job: &Job,
    places: &Places,
) -> Outcome<(Vec<C>, usize)> {
    let resonator = job.file.resonator()?.monitor(job.bar.clone());
    let pole = job.run(|| resonator.nearest(order, k))?;
    if (pole.k.re - k.re).abs() > NEAR * k.re {
        let found = format!("Re k = {} and Q = {:.4e}", number(pole.k.re), pole.q());
        console::say("note", format_args!("the nearest resonance of order {order} has {found}"));
    }
    comment_on(&[pole], job)?;
    let field = job.run(|| resonator.field(&pole))?;
    let sample = |count, position: Position| field.sample_with(count, position);
    let values = job.run(|| places.evaluate(None, C::ZERO, sample, |values| values))?;
    Ok((values, field.components()))
}

/// A resonance has a wavenumber of its own, so one that is set would be ignored.
fn refuse_wavenumber(problem: &ProblemOptions) -> Outcome {
    match problem.sets(is_wave) {
        true => bad_input("a resonance has its own wavenumber; leave out k and wavelength"),
        false => Ok(()),
    }
}

fn comment_on(poles: &[Resonance], job: &Job) -> Outcome {
    if poles.iter().any(|pole| pole.k.im > pole.q_error * pole.k.im.abs()) {
        console::note_gain();
    }
    let Some(first) = poles.first() else { return Ok(()) };
    let tolerance = job.file.with("k", first.k.re)?.tolerance()?;
    let worst = poles.iter().map(|pole| pole.error).fold(0.0, f64::max);
    Demand { tolerance, backend: job.file.backend()?.name() }.check(worst, None);
    let doubt = |pole: &Resonance| {
        let Resonance { order, k, q_error, .. } = *pole;
        format!("order {order} at k = {}: Im k and Q have the relative error {q_error:.1e}", k.re)
    };
    console::list_failures(
        "warning",
        poles.iter().filter(|pole| !pole.has_accurate_q()).map(doubt),
    );
    Ok(())
}

/// `order:k`.
pub(super) fn guess(text: &str) -> Result<(u32, C), String> {
    let (first, k) = text.split_once(':').ok_or("write it as ORDER:K, such as 5:1.1")?;
    Ok((values::order(first)?, values::complex(k)?))
}
