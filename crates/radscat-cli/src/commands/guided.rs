use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::ValueEnum;
use radscat_modes::{Complex64 as C, GuidedMode};
use radscat_plot::{LinePlot, Picture, Series};
use radscat_problem::ProblemFile;

use crate::args::{ProblemOptions, values};
use crate::console::{self, Demand};
use crate::failure::{Failure, Outcome, bad_input};
use crate::grid::{Places, Position};
use crate::input::{Job, is_wave};
use crate::output::{Destination, Format, number};

const HEADINGS: &str = "order,name,n_eff_re,n_eff_im,group_index,dispersion,effective_area,error";
const FAMILIES: [&str; 5] = ["LP", "HE", "EH", "TE", "TM"];
const LEAKY: &str = "leaky modes need --range A:B and --depth D";
/// The modes that a legend or a message names, from the highest.
const NAMED: usize = 12;
/// Curves of up to this many points show them.
const MARKED: usize = 25;

/// Every mode that a cylinder guides, with its group index, dispersion and area
#[derive(clap::Args)]
pub(crate) struct Guided {
    #[command(flatten)]
    region: Region,
    /// Only the orders from A to B, or one order [default: all that can have a mode]
    #[arg(long, value_name = "A:B", value_parser = values::orders, allow_hyphen_values = true)]
    #[arg(help_heading = "Search for guided modes")]
    orders: Option<RangeInclusive<u32>>,
    /// Follow the modes through N values from A to B, such as wavelength=1.2:1.7:51, or a list
    #[arg(long, value_name = "NAME=A:B:N", value_parser = values::variation)]
    vary: Option<(String, values::Values)>,
    /// A .csv file, or with --vary a .png [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    #[arg(help_heading = "Output")]
    output: Option<PathBuf>,
    /// What a picture shows [default: n-eff]
    #[arg(long, ignore_case = true)]
    #[arg(help_heading = "Output")]
    show: Option<Curve>,
    #[command(flatten)]
    problem: ProblemOptions,
}

/// Where guided modes are looked for.
#[derive(clap::Args)]
pub(super) struct Region {
    /// The guided modes with Re n_eff from A to B [default: every bound mode]
    #[arg(long, value_name = "A:B", value_parser = values::interval, allow_hyphen_values = true)]
    #[arg(help_heading = "Search for guided modes")]
    range: Option<[f64; 2]>,
    /// Their largest |Im n_eff|, for lossy and leaky ones [default: only real ones]
    #[arg(long, value_name = "D", value_parser = values::real, allow_hyphen_values = true)]
    #[arg(requires = "range")]
    #[arg(help_heading = "Search for guided modes")]
    depth: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Curve {
    NEff,
    Loss,
    GroupIndex,
    Dispersion,
    EffectiveArea,
}

/// The modes at one value of what is varied.
struct Listing {
    value: Option<f64>,
    modes: Vec<GuidedMode>,
}

impl Guided {
    pub(crate) fn run(self) -> Outcome {
        let format = self.format()?;
        let job = Job::load(&self.problem)?;
        self.check_dispersion(&job.file, format)?;
        let destination = Destination::new(self.output.as_deref(), &job.inputs)?;

        let (listings, file) = match &self.vary {
            Some((name, values)) => {
                (self.follow(&job, name, &values.0)?, job.file.with(name, values.0[0])?)
            }
            None => {
                let modes = self.region.modes(&job, &job.file, self.orders.clone())?;
                (vec![Listing { value: None, modes }], job.file.clone())
            }
        };
        comment_on(listings.iter().flat_map(|listing| &listing.modes), &file)?;
        if self.region.depth.is_none() && listings.iter().all(|listing| listing.modes.is_empty()) {
            console::say("note", format_args!("there is no such bound mode; {LEAKY}"));
        }
        destination.write(|out| match (format, &self.vary) {
            (Format::Png, Some((name, _))) => self.draw(name, &listings).write_png(out),
            _ => self.write_table(&listings, out),
        })
    }

    fn format(&self) -> Outcome<Format> {
        if let Some((name, _)) = &self.vary
            && self.problem.sets(|set| set == name || (is_wave(set) && is_wave(name)))
        {
            return bad_input(format!("{name} is both varied and set; do one or the other"));
        }
        match Format::of(self.output.as_deref(), &[Format::Csv, Format::Png])? {
            Format::Png if self.vary.is_none() => {
                bad_input("curves need --vary; to draw one mode, use `field --guided NAME`")
            }
            Format::Csv if self.show.is_some() => {
                bad_input("--show is for pictures; add -o FILE.png")
            }
            format => Ok(format),
        }
    }

    /// Refuses a picture of a dispersion that there is none of, and explains an empty column.
    fn check_dispersion(&self, file: &ProblemFile, format: Format) -> Outcome {
        let is_shown = self.show == Some(Curve::Dispersion);
        let tabulated = "the dispersion needs each material's n as a formula, such as Sellmeier's; \
                         a table's rows are joined by straight lines";
        if is_shown && file.unit_in_metres().is_none() {
            return bad_input("the dispersion needs the file's `unit`, such as unit = \"um\"");
        } else if is_shown && file.has_tabulated_index() {
            return bad_input(tabulated);
        } else if format == Format::Csv && file.has_tabulated_index() {
            console::say("note", tabulated);
        }
        Ok(())
    }

    fn follow(&self, job: &Job, name: &str, values: &[f64]) -> Outcome<Vec<Listing>> {
        values.iter().try_for_each(|&value| job.file.with(name, value)?.check_materials())?;
        let listing = |&value: &f64| {
            let modes = self.region.modes(job, &job.file.with(name, value)?, self.orders.clone());
            let say_where = |_: &Failure| {
                console::say(
                    "note",
                    format_args!("the search failed at {name} = {}", number(value)),
                );
            };
            Ok(Listing { value: Some(value), modes: modes.inspect_err(say_where)? })
        };
        values.iter().map(listing).collect()
    }

    fn write_table(&self, listings: &[Listing], out: &mut dyn Write) -> io::Result<()> {
        let varied = self.vary.as_ref().map_or(String::new(), |(name, _)| format!("{name},"));
        writeln!(out, "{varied}{HEADINGS}")?;
        for Listing { value, modes } in listings {
            for mode in modes {
                let mut cells: Vec<_> = value.iter().map(|&value| number(value)).collect();
                cells.push(mode.order().to_string());
                // A name past one digit has a comma.
                let quote = if mode.name().contains(',') { "\"" } else { "" };
                cells.push(format!("{quote}{}{quote}", mode.name()));
                cells.extend([mode.n_eff().re, mode.n_eff().im, mode.group_index()].map(number));
                cells.push(mode.dispersion().map_or(String::new(), number));
                cells.extend([mode.effective_area(), mode.error_estimate()].map(number));
                writeln!(out, "{}", cells.join(","))?;
            }
        }
        Ok(())
    }

    fn draw(&self, varied: &str, listings: &[Listing]) -> Picture {
        let curve = self.show.unwrap_or(Curve::NEff);
        let mut listings: Vec<_> = listings.iter().collect();
        listings.sort_by(|a, b| a.value.unwrap_or(0.0).total_cmp(&b.value.unwrap_or(0.0)));

        // Each name's points, with a gap wherever it has no mode. The fullest list sets their order.
        let gaps: Vec<_> = listings.iter().map(|at| [at.value.unwrap_or(0.0), f64::NAN]).collect();
        let mut places: Vec<usize> = (0..listings.len()).collect();
        places.sort_by_key(|&place| std::cmp::Reverse(listings[place].modes.len()));
        let mut curves = Vec::new();
        let mut by_name = std::collections::HashMap::new();
        for place in places {
            for mode in &listings[place].modes {
                let index = *by_name.entry(mode.name()).or_insert_with(|| {
                    curves.push((mode.name(), gaps.clone()));
                    curves.len() - 1
                });
                curves[index].1[place][1] = curve.of(mode);
            }
        }

        let label = if varied.chars().count() == 1 { format!("*{varied}*") } else { varied.into() };
        let is_log = matches!(curve, Curve::Loss | Curve::EffectiveArea);
        let mut plot = LinePlot::new(label, curve.label()).logarithmic(false, is_log);
        for (index, (name, points)) in curves.into_iter().enumerate() {
            let series = Series::line(points).name(if index < NAMED { name } else { "" });
            plot = plot.series(if listings.len() <= MARKED { series.markers() } else { series });
        }
        plot.draw()
    }
}

impl Curve {
    fn of(self, mode: &GuidedMode) -> f64 {
        match self {
            Self::NEff => mode.n_eff().re,
            Self::Loss => mode.n_eff().im,
            Self::GroupIndex => mode.group_index(),
            Self::Dispersion => mode.dispersion().unwrap_or(f64::NAN),
            Self::EffectiveArea => mode.effective_area(),
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::NEff => "Re *n*_{eff}",
            Self::Loss => "Im *n*_{eff}",
            Self::GroupIndex => "group index",
            Self::Dispersion => "dispersion (ps/(nm·km))",
            Self::EffectiveArea => "effective area",
        }
    }
}

impl Region {
    pub(super) fn is_given(&self) -> bool {
        self.range.is_some()
    }

    fn modes(
        &self,
        job: &Job,
        file: &ProblemFile,
        orders: Option<RangeInclusive<u32>>,
    ) -> Outcome<Vec<GuidedMode>> {
        let mut guide = file.waveguide()?.monitor(job.bar.clone());
        if let Some([low, high]) = self.range {
            guide = guide.range(low, high);
        }
        if let Some(depth) = self.depth {
            guide = guide.depth(depth);
        }
        if let Some(orders) = orders {
            guide = guide.orders(orders);
        }
        job.bar.during(|| guide.modes()).map_err(|error| file.explain(error).into())
    }

    /// The field of the mode that has this `name`, and how many values each point has.
    pub(super) fn sample(
        &self,
        name: &str,
        job: &Job,
        places: &Places,
    ) -> Outcome<(Vec<C>, usize)> {
        let mode = self.mode(job, name)?;
        let field = |count, position: Position| mode.field_with(count, position);
        let samples = job.run(|| places.sample(None, C::ZERO, field))?;
        demand(&job.file, |demand| demand.check_samples(&samples))?;
        Ok((samples.values, mode.components()))
    }

    /// The mode that has this `name`, in any letter case.
    fn mode(&self, job: &Job, name: &str) -> Outcome<GuidedMode> {
        let Some(wanted @ (_, order, _)) = parts(name) else {
            return bad_input(format!(
                "{name:?} is not a mode's name; write one such as LP01, HE11, TE01 or LP10,2"
            ));
        };
        if job.file.wave().is_some()
            && (wanted.0 == "LP") == job.file.geometry().is_electromagnetic()
        {
            return bad_input(format!(
                "this wave has no mode {name}: LP modes need wave = \"scalar\", and HE, EH, TE and TM \
                 need wave = \"electromagnetic\""
            ));
        }
        let modes = self.modes(job, &job.file, Some(order..=order))?;
        if let Some(mode) = modes.iter().find(|mode| parts(mode.name()) == Some(wanted)) {
            comment_on([mode].into_iter(), &job.file)?;
            return Ok(mode.clone());
        }
        let mut names: Vec<_> = modes.iter().take(NAMED).map(GuidedMode::name).collect();
        names.extend((modes.len() > NAMED).then_some("and more"));
        let found = if names.is_empty() { "none".into() } else { names.join(" ") };
        let advice = match self.depth {
            None => format!(", and {LEAKY}"),
            Some(_) => String::new(),
        };
        bad_input(format!("there is no mode {name}; order {order} has {found}{advice}"))
    }
}

/// A name's family, its order and its radial number.
fn parts(name: &str) -> Option<(&'static str, u32, u32)> {
    let (family, numbers) = name.trim().split_at_checked(2)?;
    let two_digits = || numbers.split_at_checked(1).filter(|_| numbers.len() == 2);
    let (order, number) = numbers.split_once(',').or_else(two_digits)?;
    let family = FAMILIES.into_iter().find(|known| known.eq_ignore_ascii_case(family))?;
    Some((family, order.parse().ok()?, number.parse().ok()?))
}

fn comment_on<'a>(modes: impl Iterator<Item = &'a GuidedMode>, file: &ProblemFile) -> Outcome {
    let mut worst = 0.0_f64;
    let mut has_gain = false;
    for mode in modes {
        worst = worst.max(mode.error_estimate() / mode.n_eff().norm());
        has_gain |= mode.has_gain();
    }
    if has_gain {
        console::note_gain();
    }
    demand(file, |demand| demand.check(worst, None))
}

fn demand(file: &ProblemFile, check: impl FnOnce(Demand)) -> Outcome {
    check(Demand { tolerance: file.tolerance()?, backend: file.backend()?.name() });
    Ok(())
}
