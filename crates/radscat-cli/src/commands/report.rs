use std::fs;
use std::path::PathBuf;

use radscat_modes::{Complex64 as C, Error, Material, Medium, Place, Shape, Solution, Wave};
use radscat_plot::{ColorScale, LinePlot, Picture, Series};

use super::field::MISSING;
use crate::args::{ProblemOptions, values};
use crate::components::Shown;
use crate::console::Demand;
use crate::failure::{Outcome, bad_input};
use crate::grid::{Grid, Places, Position, default_extent, spaced};
use crate::input::Job;
use crate::output::{Destination, Staged, Target, followed};
use crate::pictures::{Scene, Show, quantile};
use crate::space::Plane;

const FILES: [&str; 4] = ["profile.png", "field.png", "residual.png", "nodes.png"];

/// Pictures of a solve: the profile, the field, its residual and the nodes of each mode
#[derive(clap::Args)]
pub(crate) struct Report {
    /// The folder for profile.png, field.png, residual.png and nodes.png; it is made if need be
    #[arg(short, long, value_name = "FOLDER")]
    #[arg(help_heading = "Output")]
    output: PathBuf,
    /// N × N points for the two maps
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = values::grid_size())]
    #[arg(help_heading = "Where")]
    grid: u32,
    /// X for [-X, X]², or XMIN,XMAX,YMIN,YMAX [default: the medium and a near source]
    #[arg(long, value_name = "BOUNDS", value_parser = values::bounds, allow_hyphen_values = true)]
    #[arg(help_heading = "Where")]
    extent: Option<[f64; 4]>,
    /// The maps' plane, through the origin [default: xy for a cylinder, xz for a sphere]
    #[arg(long, ignore_case = true)]
    #[arg(help_heading = "Where")]
    plane: Option<Plane>,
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
        let pictures = targets.iter().zip(self.draw(job)?);
        let drawn: Vec<_> = pictures.filter_map(|(file, picture)| Some((file, picture?))).collect();
        let stage = drawn.iter().map(|(file, picture)| file.stage(|out| picture.write_png(out)));
        Staged::commit(stage.collect::<Outcome<_>>()?)?;
        Destination::STDOUT.write(|out| {
            drawn.iter().try_for_each(|(file, _)| writeln!(out, "{}", file.name.display()))
        })
    }

    /// The picture for each of the files, if the solution has it.
    fn draw(&self, job: &Job) -> Outcome<[Option<Picture>; 4]> {
        job.file.require_lone_body("`report`")?;
        let (medium, incident) = (job.file.medium()?, job.file.incident()?);
        let source = incident.source_3d();
        let half = default_extent(&medium, source);
        let grid = Grid::new(self.grid, self.extent, half, self.plane, job.file.geometry())?;
        let (solution, _) = job.solve()?;
        let places = Places::from(grid);
        let scene = Scene { grid, medium: &medium, source };
        let field = job.run(|| solution.field(&incident))?;

        // Each map is drawn before the next is computed, since a large grid fills the memory.
        let total = |count, position: Position| field.total_3d_with(count, position);
        let total = job.run(|| places.sample(source, MISSING, total))?;
        let estimate = total.error_estimate.max(solution.error_estimate());
        Demand::of(&solution).check(estimate, total.limited_by.as_deref());
        let total =
            scene.draw_field(Shown::new(total.values, field.components(), None, false), Show::Abs);
        let residual = |count, position: Position| field.residual_3d_with(count, position);
        let residual = job.run(|| {
            match places.evaluate(source, f64::NAN, residual, |all| &mut all[..]) {
                // This geometry, or this method, has none.
                Err(Error::InvalidInput { place: Place::Geometry | Place::Medium, .. }) => Ok(None),
                found => found.map(Some),
            }
        })?;
        let residual = residual.map(|values| draw_residual(&scene, values));
        let profile = job.run(|| draw_profile(&medium, solution.wave()))?;
        Ok([Some(profile), Some(total), residual, draw_nodes(&solution)])
    }
}

fn draw_profile(medium: &Medium, wave: Wave) -> Result<Picture, Error> {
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
    // In Maxwell's equations mu takes the place of the density.
    let density = if wave == Wave::Scalar { "density" } else { "mu" };
    let curves = [
        (true, curve(&|m| m.q.re).name(if is_complex { "Re *q*" } else { "*q*" })),
        (is_complex, curve(&|m| m.q.im).name("Im *q*")),
        (has_density, curve(&|m| m.density.re).name(density)),
        (
            has_density && any(&|m| m.density.im != 0.0),
            curve(&|m| m.density.im).name(format!("Im {density}")),
        ),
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

fn draw_nodes(solution: &Solution) -> Option<Picture> {
    let (label, lowest) = match (solution.shape(), solution.wave()) {
        (Shape::Sphere, Wave::Scalar) => ("mode *l*", 0),
        (Shape::Sphere, _) => ("mode *n*", 1),
        _ => ("mode *m*", 0),
    };
    let counts = Some(solution.nodes_per_mode()).filter(|counts| !counts.is_empty())?;
    let points = (lowest..).zip(counts).map(|(mode, nodes)| [f64::from(mode), nodes as f64]);
    let axes = LinePlot::new(label, "radial nodes").showing([0.0, 0.0]);
    Some(axes.series(Series::line(points)).draw())
}
