//! What users do after a solve, and media that are hard for one, in units of a plain solve.

use crate::report::{duration, rounded, table};
use crate::timing::{best_of, on_threads};
use anyhow::Result;
use radscat_modes::{
    Complex64, Error, Incident, Interpolation, Layer, Problem, Profile, Shape, Solution, Unknown,
    Wave,
};
use std::f64::consts::TAU;

/// Seconds spent on each time.
const BUDGET: f64 = 1.0;
const ROWS: u32 = 1500;

type Work = fn(&Plain) -> Result<(), Error>;

/// The plain problem of one geometry, solved, and its plane wave.
struct Plain {
    shape: Shape,
    solution: Solution,
    incident: Incident,
}

pub(super) fn run() -> Result<String> {
    let bump = || Layer::q(TAU, Profile::function(|r: f64| (-r * r).exp()));
    let preform = Layer::n(1.0, Profile::function(|r: f64| 1.01 - 0.01 * r * r));
    let jobs: [(&str, f64, Layer, f64, Work); 6] = [
        ("the far field at 100,000 angles", 1e4, bump(), 1e-12, pattern),
        ("a 500 × 500 picture, 30 wavelengths wide", 1e4, bump(), 1e-12, close_up),
        ("the derivative for a graded layer", 3e3, bump(), 1e-12, |own| {
            own.solution.jacobian(&[Unknown::layer_value(0)]).map(drop)
        }),
        ("the derivative by k", 3e3, bump(), 1e-12, |own| {
            own.solution.jacobian(&[Unknown::wavenumber()]).map(drop)
        }),
        ("a lens with q = −2e-6, beside one with −0.2", 3e4, lens(-0.2), 1e-12, |own| {
            solve(own.shape, 3e4, lens(-2e-6), 1e-12).map(drop)
        }),
        ("1,500 noisy rows to six digits, beside their formula", 2.5e4, preform, 1e-6, noisy),
    ];
    let mut rows = Vec::new();
    for (name, k, layer, tolerance, work) in jobs {
        eprintln!("Timing {name}");
        let mut row = vec![name.into(), k.to_string()];
        for (shape, incident) in [
            (Shape::Cylinder, Incident::plane(0.0)),
            (Shape::Sphere, Incident::plane_3d([0.0, 0.0, 1.0])),
        ] {
            let plain = || solve(shape, k, layer.clone(), tolerance);
            let (unit, solution) = on_threads(1, || best_of(BUDGET, plain))?;
            let own = Plain { shape, solution: solution?, incident };
            let (seconds, done) = on_threads(1, || best_of(BUDGET, || work(&own)))?;
            done?;
            row.extend([duration(seconds), rounded(seconds / unit)]);
        }
        rows.push(row);
    }
    Ok(table(["work", "k", "cylinder", "in solves", "scalar sphere", "in solves"], &rows))
}

fn solve(shape: Shape, k: f64, layer: Layer, tolerance: f64) -> Result<Solution, Error> {
    Problem::new(k, layer).shape(shape).wave(Wave::Scalar).tolerance(tolerance).solve()
}

fn lens(q: f64) -> Layer {
    Layer::q(1.0, Profile::function(move |r: f64| q * (1.0 - r * r)))
}

fn pattern(own: &Plain) -> Result<(), Error> {
    // The squares have no pattern.
    let angles = Vec::from_iter((0..100_000).map(|i| (0.1 * f64::from(i)).powi(2) % 180.0));
    own.solution.field(&own.incident)?.far_field(&angles).map(drop)
}

fn close_up(own: &Plain) -> Result<(), Error> {
    let along = |i: u32| 4e-5 * f64::from(i);
    let point = |i: u32| match own.shape {
        Shape::Sphere => [0.5 + along(i / 500), 0.0, 2.0 + along(i % 500)],
        _ => [2.0 + along(i % 500), 0.5 + along(i / 500), 0.0],
    };
    own.solution.field(&own.incident)?.total_3d(&Vec::from_iter((0..250_000).map(point))).map(drop)
}

fn noisy(own: &Plain) -> Result<(), Error> {
    let radii = Vec::from_iter((0..ROWS).map(|row| f64::from(row) / f64::from(ROWS - 1)));
    let index = |&r: &f64| Complex64::from(1.01 - 0.01 * r * r + 3e-5 * (2e6 * r * r).sin());
    let table =
        Profile::table(&radii, &Vec::from_iter(radii.iter().map(index)), Interpolation::Cubic)?;
    solve(own.shape, 2.5e4, Layer::n(1.0, table), 1e-6).map(drop)
}
