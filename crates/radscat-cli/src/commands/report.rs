use std::fs;
use std::path::PathBuf;

use radscat_modes::{Complex64 as C, Error, Material, Medium, Solution};
use radscat_plot::{ColorScale, LinePlot, Picture, Series};

use super::field::MISSING;
use crate::args::{ProblemOptions, values};
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::grid::{Grid, Places, Position, spaced};
use crate::input::Job;
use crate::output::{Destination, Staged, Target, followed};
use crate::pictures::{Scene, Show, quantile};

const FILES: [&str; 4] = ["profile.png", "field.png", "residual.png", "nodes.png"];

/// Four pictures of a solve: the profile, |u|, the residual, and the nodes of each mode
#[derive(clap::Args)]
pub(crate) struct Report {
    /// The folder for profile.png, field.png, residual.png and nodes.png; it is made if need be
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// N × N points for the two maps
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = values::grid_size())]
    grid: u32,
    /// X for [-X, X]², or XMIN,XMAX,YMIN,YMAX [default: the medium and a near source]
    #[arg(long, value_name = "BOUNDS", value_parser = values::bounds, allow_hyphen_values = true)]
    extent: Option<[f64; 4]>,
    #[command(flatten)]
    problem: ProblemOptions,
}

impl Report {
    pub(crate) fn run(self) -> Outcome {
        let job = Job::load(&self.problem)?;
        let folder = &followed(&self.output);
        let is_new = !folder.exists();
        if let Err(error) = fs::create_dir_all(folder) {
            return bad_input(format!("cannot make the folder {}: {error}", folder.display()));
        }
        // Only an empty folder can be removed.
        self.write(&job).inspect_err(|_| _ = is_new.then(|| fs::remove_dir(folder)))
    }

    fn write(&self, job: &Job) -> Outcome {
        let targets = FILES.iter().map(|name| Target::new(&self.output.join(name), &job.inputs));
        let targets = targets.collect::<Outcome<Vec<_>>>()?;
        let pictures = self.draw(job)?;
        let stage = targets
            .iter()
            .zip(pictures)
            .map(|(file, picture)| file.stage(|out| picture.write_png(out)));
        Staged::commit(stage.collect::<Outcome<_>>()?)?;
        Destination::STDOUT.write(|out| {
            targets.iter().try_for_each(|file| writeln!(out, "{}", file.name.display()))
        })
    }

    fn draw(&self, job: &Job) -> Outcome<[Picture; 4]> {
        let (medium, incident) = (job.file.medium()?, job.file.incident()?);
        let source = incident.source();
        let grid = Grid::new(self.grid, self.extent, &medium, source);
        let (solution, _) = job.solve()?;
        let places = Places::from(grid);
        let scene = Scene { grid, medium: &medium, source };
        let field = job.run(|| solution.field(&incident))?;

        // Each map is drawn before the next is computed, since a large grid fills the memory.
        let total = |count, position: Position| field.total_with(count, position);
        let total = job.run(|| places.sample(source, MISSING, total))?;
        let estimate = total.error_estimate.max(solution.error_estimate());
        Demand::of(&solution).check(estimate, total.limited_by.as_deref());
        let total = scene.draw_field(total.values, Show::Abs, "*u*");
        let residual = |count, position: Position| field.residual_with(count, position);
        let residual =
            job.run(|| places.evaluate(source, f64::NAN, residual, |all| &mut all[..]))?;
        let residual = draw_residual(&scene, residual);
        Ok([job.run(|| draw_profile(&medium))?, total, residual, draw_nodes(&solution)])
    }
}

fn draw_profile(medium: &Medium) -> Result<Picture, Error> {
    let rim = medium.radius();
    // A profile that is infinite at the centre would flatten the rest of the curve.
    let size =
        |material: &Option<Material>| material.map_or(0.0, |m| m.q.norm() + m.density.norm());
    let near_centre = medium.sample(&[0.0, 1e-8 * rim])?;
    let start = if size(&near_centre[0]) > 2.0 * size(&near_centre[1]) { 0.01 * rim } else { 0.0 };
    let mut radii: Vec<f64> = spaced(start, 1.1 * rim, 20_000).collect();
    radii.extend(medium.interfaces().into_iter().flat_map(|r| [r, r.next_up()]));
    radii.sort_by(f64::total_cmp);
    let materials = medium.sample(&radii)?;
    let curve = |part: &dyn Fn(&Material) -> f64| {
        let value = |material: &Option<Material>| material.as_ref().map_or(f64::NAN, part);
        Series::line(radii.iter().zip(&materials).map(|(&r, material)| [r, value(material)]))
    };
    let any = |holds: &dyn Fn(&Material) -> bool| materials.iter().flatten().any(holds);
    let is_complex = any(&|m| m.q.im != 0.0);
    let has_density = any(&|m| m.density != C::ONE) && any(&|m| m.density != m.eps);
    let axes = |label| LinePlot::new("*r*", label).showing([0.0, 0.0]);
    if !is_complex && !has_density {
        return Ok(axes("*q*(*r*)").series(curve(&|m| m.q.re)).draw());
    }
    let curves = [
        (true, curve(&|m| m.q.re).name(if is_complex { "Re *q*" } else { "*q*" })),
        (is_complex, curve(&|m| m.q.im).name("Im *q*")),
        (has_density, curve(&|m| m.density.re).name("density")),
        (has_density && any(&|m| m.density.im != 0.0), curve(&|m| m.density.im).name("Im density")),
    ];
    let shown = curves.into_iter().filter_map(|(is_shown, curve)| is_shown.then_some(curve));
    Ok(shown.fold(axes("profile"), LinePlot::series).draw())
}

fn draw_residual(scene: &Scene, mut values: Vec<f64>) -> Picture {
    values.iter_mut().for_each(|value| *value = value.log10());
    let typical = scene.typical(&values);
    let high = quantile(typical.clone(), 0.999).unwrap_or(-15.0).ceil();
    let low = quantile(typical, 0.02).unwrap_or(high).floor().clamp(high - 8.0, high - 2.0);
    values.iter_mut().filter(|value| **value < low).for_each(|value| *value = low - 1e-9);
    scene.map(&values, ColorScale::Sequential(low, high)).label("log_{10} residual").draw()
}

fn draw_nodes(solution: &Solution) -> Picture {
    let counts = solution.nodes_per_mode().into_iter().enumerate();
    let series = Series::line(counts.map(|(mode, nodes)| [mode as f64, nodes as f64]));
    LinePlot::new("mode *m*", "radial nodes").showing([0.0, 0.0]).series(series).draw()
}
