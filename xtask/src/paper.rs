//! `cargo xtask paper`: the figures and the table of Hoskins and Rokhlin, on one page.

use crate::launch::Paper;
use crate::report::{self, duration};
use crate::timing::{best_of, machine, on_threads};
use crate::workspace::{cargo, output_of, root};
use anyhow::Result;
use radscat_cheb::MAX_NODES;
use radscat_modes::Method;
use radscat_problem::ProblemFile;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A row of the paper's table, with the figure that goes with it.
struct Experiment {
    example: &'static str,
    medium: &'static str,
    source: &'static str,
    k: u32,
    extent: &'static str,
    published_modes: u32,
    published_seconds: f64,
}

#[rustfmt::skip]
const EXPERIMENTS: [Experiment; 3] = [
    Experiment { example: "gaussian", medium: "Gaussian bump", source: "plane wave", k: 100,
        extent: "8", published_modes: 711, published_seconds: 36.07 },
    Experiment { example: "random", medium: "Random layers", source: "plane wave", k: 30,
        extent: "10", published_modes: 245, published_seconds: 7.551 },
    Experiment { example: "eaton", medium: "Eaton lens", source: "beam", k: 30,
        extent: "10", published_modes: 233, published_seconds: 6.684 },
];

const SNAPSHOTS: [&str; 5] = ["13.6", "19", "28", "34", "37"];
/// Seconds spent on timing each solve.
const BUDGET: f64 = 0.2;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>The figures of Hoskins and Rokhlin, redrawn by radscat</title>
<style>
body { font-family: serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; border-block: 2px solid }
th, td { padding: .3rem .8rem; text-align: right }
th { border-bottom: 1px solid }
section { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem; align-items: end }
figure { margin: 0; text-align: center }
img { width: 100% }
</style>
<h1>The figures of Hoskins and Rokhlin, redrawn by radscat</h1>
<p>From <cite>A fast adaptive algorithm for scattering from a two dimensional radially-symmetric
potential</cite>.</p>
"#;

impl Paper {
    /// Runs `radscat` on the examples, and writes `index.html` beside the pictures.
    pub fn run(self) -> Result<()> {
        let folder = self.output.create("paper")?;
        let mut page = format!("{HEAD}{}", timings()?);
        for Experiment { example, medium, source, k, extent, .. } in EXPERIMENTS {
            draw_report(example, extent, &folder)?;
            page += &format!("<h2>{medium}: {source}, <i>k</i> = {k}</h2>\n<section>\n");
            page += &figure(&format!("{example}/profile"), "The medium");
            page += &figure(&format!("{example}/field"), "Magnitude of the total field");
            page += &figure(&format!("{example}/residual"), "Residual of the equation");
            page += &figure(&format!("{example}/nodes"), "Radial nodes of each mode");
            page += "</section>\n";
        }
        page += &time_domain(&folder)?;
        let index = folder.join("index.html");
        report::write(&index, page + "</html>\n")?;
        println!("{}", index.display());
        Ok(())
    }
}

fn example_path(example: &str) -> PathBuf {
    root().join(format!("examples/{example}.toml"))
}

fn radscat(command: &str, example: &str) -> Command {
    let mut run = cargo("run", "radscat-cli");
    run.args(["--", command]).arg(example_path(example));
    run
}

/// The paper's table, with each of our methods under each published row.
fn timings() -> Result<String> {
    let mut rows = String::new();
    for experiment in EXPERIMENTS {
        let Experiment { example, medium, source, k, published_modes, published_seconds, .. } =
            experiment;
        println!("{medium}, published: {published_modes} modes in {published_seconds} s");
        rows += &format!(
            "<tr><td>{medium}<td>{source}<td>{k}<td>published<td>{published_modes}<td><td>\
             <td>{published_seconds} s<td>\n"
        );
        for method in [Method::Paper, Method::Fast] {
            let problem = ProblemFile::load(example_path(example))?.problem()?.method(method);
            let problem = problem.tolerance(1e-13);
            let (seconds, solution) = on_threads(1, || best_of(BUDGET, || problem.solve()))?;
            let solution = solution?;
            let modes = solution.t_matrix().len();
            let nodes: usize = solution.nodes_per_mode().iter().sum();
            // The fast method's leaves differ in size.
            let panels = (method == Method::Paper).then(|| (nodes / MAX_NODES).to_string());
            let panels = panels.unwrap_or_default();
            let time = duration(seconds);
            let estimate = solution.error_estimate();
            println!("{medium}, {method}: {modes} modes and {nodes} nodes in {time}");
            rows += &format!(
                "<tr><td><td><td><td>{method}<td>{modes}<td>{panels}<td>{nodes}<td>{time}<td>{estimate:.0e}\n"
            );
        }
    }
    Ok(format!(
        "<table>\n<tr><th>medium<th>source<th><i>k</i><th>method<th>modes<th>panels<th>nodes\
         <th>time<th>error estimate\n{rows}</table>\n\
         <p>The tolerance is 1e-13. The published times are from a 2.7 GHz laptop; the published \
         table has no panel counts. Ours are for the T-matrix, the best over at least {BUDGET} s on \
         one thread ({}). Panels and nodes are summed over the modes. The time of the method \
         <code>paper</code> includes a second solve on the halves of its panels, for the estimate.</p>\n",
        machine()
    ))
}

fn draw_report(example: &str, extent: &str, folder: &Path) -> Result<()> {
    let mut report = radscat("report", example);
    output_of(report.args(["--extent", extent, "-o"]).arg(folder.join(example))).map(drop)
}

fn time_domain(folder: &Path) -> Result<String> {
    draw_report("luneburg", "15", folder)?;
    let mut pulse = radscat("pulse", "luneburg");
    pulse.args(["--times", &SNAPSHOTS.join(","), "--grid", "500", "--extent", "15"]);
    output_of(pulse.args(["--show", "abs", "-o"]).arg(folder.join("luneburg/pulse.png")))?;
    let snapshot = |(index, time)| {
        figure(&format!("luneburg/pulse-{}", index + 1), &format!("Magnitude at time {time}"))
    };
    let snapshots: String = SNAPSHOTS.into_iter().enumerate().map(snapshot).collect();
    let profile = figure("luneburg/profile", "The medium");
    Ok(format!("<h2>Luneburg lens: a pulse</h2>\n<section>\n{profile}{snapshots}</section>\n"))
}

fn figure(stem: &str, caption: &str) -> String {
    format!(
        "<figure><a href=\"{stem}.png\"><img src=\"{stem}.png\" alt=\"{caption}\"></a>\
         <figcaption>{caption}</figcaption></figure>\n"
    )
}
