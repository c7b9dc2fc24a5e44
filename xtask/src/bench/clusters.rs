//! How a cluster's time and memory grow with its number of rods.

use crate::report::{duration, table};
use crate::timing::{best_of, on_threads};
use anyhow::{Context, Result};
use radscat_modes::{Cluster, Complex64, Incident, Layer, Problem};

/// The sides of the square lattices.
const SIDES: [u32; 5] = [10, 20, 32, 50, 100];
const SPACING: f64 = 5.0;
/// How far each rod lies from its place in the lattice.
const SHAKE: f64 = 0.9;
const PICTURE_SIDE: u32 = 500;
/// Seconds spent on each time.
const BUDGET: f64 = 1.0;

const COLUMNS: [&str; 8] =
    ["rods", "unknowns", "iterations", "time", "memory", "2 threads", "energy balance", "picture"];

/// The table for the lattices of up to `most` rods.
pub(super) fn report(most: u32) -> Result<String> {
    let sides = SIDES.into_iter().filter(|side| side * side <= most);
    let rows = sides.map(row).collect::<Result<Vec<_>>>()?;
    Ok(format!(
        "Clusters of rods with n = 1.5 and k·radius = 0.5, on a shaken lattice {SPACING} radii \
         apart, to a tolerance of 1e-8. The picture has {PICTURE_SIDE} × {PICTURE_SIDE} points.\n\n{}",
        table(COLUMNS, &rows)
    ))
}

fn row(side: u32) -> Result<Vec<String>> {
    eprintln!("Timing {} rods", side * side);
    let centre = |rod: u32| {
        // The squares, as angles, have no pattern.
        let shake = SHAKE * Complex64::cis(f64::from(rod).powi(2));
        [SPACING * f64::from(rod % side) + shake.re, SPACING * f64::from(rod / side) + shake.im]
    };
    let rods = Cluster::new((0..side * side).map(centre));
    let problem = Problem::new(0.5, Layer::n(1.0, 1.5)).cluster(rods).tolerance(1e-8);

    // Where the system does not let the peak be reset, the rows before are smaller anyway.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let (one, solution) = on_threads(1, || best_of(BUDGET, || problem.solve()))?;
    let memory = peak_megabytes().map_or(String::new(), |peak| format!("{peak:.0} MB"));
    let solution = solution?;
    let (two, _) = on_threads(2, || best_of(BUDGET, || problem.solve()))?;

    let along = |pixel: u32| SPACING * f64::from(side * pixel) / f64::from(PICTURE_SIDE);
    let pixel = |index: u32| [index % PICTURE_SIDE, index / PICTURE_SIDE].map(along);
    let pixels: Vec<_> = (0..PICTURE_SIDE.pow(2)).map(pixel).collect();
    let draw = || solution.field(&Incident::plane(0.0))?.total(&pixels);
    let (picture, field) = on_threads(1, || best_of(0.0, draw))?;
    field?;

    let summary = solution.cluster().context("the solution is not that of a cluster")?;
    let widths = solution.cross_sections().context("a real k has cross-sections")?;
    Ok(vec![
        summary.bodies.to_string(),
        summary.unknowns.to_string(),
        summary.iterations.to_string(),
        duration(one),
        memory,
        format!("{:.2}×", one / two),
        format!("{:.0e}", (widths.scattering / widths.extinction - 1.0).abs()),
        duration(picture),
    ])
}

/// The most memory that this process has held, where Linux tells it.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
