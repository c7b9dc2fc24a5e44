//! Spheres, beside the other Mie codes that `mie_codes.py` runs.

use crate::report::{duration, rounded, table};
use crate::timing::{best_of, on_threads};
use crate::workspace::{output_of, root, succeeds};
use anyhow::{Result, ensure};
use radscat_modes::{
    Complex64, Incident, Layer, Problem, Profile, Shape, Solution, Wave, mie, mie_many,
};
use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

/// Seconds spent on each time.
const BUDGET: f64 = 1.0;
const WATER: Complex64 = Complex64::new(1.33, 1e-5);
const GLASS: Complex64 = Complex64::new(1.5, 0.01);

type Values = Result<Vec<Complex64>>;
/// Its name in `mie_codes.py`, its work in words, and that work.
type Race = (&'static str, &'static str, fn() -> Values);

const RACES: [Race; 5] = [
    ("batch", "10,000 spheres", batch),
    ("drop", "one of size 10,000", || Ok(vec![mie(WATER, 1e4)?.extinction.into()])),
    ("angles", "1,801 angles at size 1,000", angles),
    ("lens", "a Luneburg lens, against 500 layers", lens),
    ("near", "E and H on a 300 × 300 cut", near),
];

#[derive(serde::Deserialize)]
struct Peer {
    code: String,
    seconds: f64,
    values: Vec<[f64; 2]>,
}

/// The races as a table. A peer that `python` lacks leaves its cells empty.
pub(super) fn run(python: &Path) -> Result<String> {
    let peers = peers(python)?;
    let mut rows = Vec::new();
    for (name, work, job) in RACES {
        eprintln!("Timing {work}");
        let (seconds, values) = on_threads(1, || best_of(BUDGET, job))?;
        let values = values?;
        let mut row = vec![work.into(), duration(seconds)];
        if let Some(peer) = peers.get(name) {
            let difference = format!("{:.0e}", peer.difference(&values)?);
            let ratio = rounded(peer.seconds / seconds);
            row.extend([peer.code.clone(), duration(peer.seconds), difference, ratio]);
        }
        row.resize(6, String::new());
        rows.push(row);
    }
    Ok(table(["spheres", "time", "peer", "its time", "difference", "ratio"], &rows))
}

fn peers(python: &Path) -> Result<HashMap<String, Peer>> {
    if !succeeds(Command::new(python).args(["-c", "import numpy"])) {
        return Ok(HashMap::new());
    }
    let mut command = Command::new(python);
    command.arg(root().join("xtask/src/bench/mie_codes.py"));
    command.envs(["OPENBLAS", "OMP", "RAYON"].map(|pool| (format!("{pool}_NUM_THREADS"), "1")));
    Ok(serde_json::from_str(&output_of(&mut command)?)?)
}

impl Peer {
    /// The largest difference, over the largest value.
    fn difference(&self, ours: &[Complex64]) -> Result<f64> {
        ensure!(ours.len() == self.values.len(), "{} gave another number of values", self.code);
        let theirs = self.values.iter().map(|&[re, im]| Complex64::new(re, im));
        let gap = theirs.zip(ours).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        Ok(gap / ours.iter().map(|value| value.norm()).fold(0.0, f64::max))
    }
}

fn linspace(first: f64, last: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| first + (last - first) * f64::from(i) / f64::from(count - 1))
}

fn ball(n: impl Into<Profile>, x: f64) -> Result<Solution> {
    let problem = Problem::new(x, Layer::n(1.0, n)).shape(Shape::Sphere);
    Ok(problem.wave(Wave::Electromagnetic).solve()?)
}

fn batch() -> Values {
    let spheres = Vec::from_iter(linspace(-1.0, 2.0, 10_000).map(|log| (GLASS, 10f64.powf(log))));
    Ok(mie_many(&spheres, None)?.iter().map(|sphere| sphere.extinction.into()).collect())
}

/// S1.
fn angles() -> Values {
    let field = ball(WATER, 1000.0)?.field(&Incident::plane_3d([0.0, 0.0, 1.0]))?;
    let amplitudes = field.far_field(&Vec::from_iter(linspace(0.0, 180.0, 1801)))?;
    Ok(amplitudes.values.into_iter().step_by(2).collect())
}

fn lens() -> Values {
    let lens = ball(Profile::function(|r: f64| (2.0 - r * r).sqrt()), 60.0)?;
    Ok(lens.efficiencies().iter().map(|found| found.extinction.into()).collect())
}

/// E, of the six components that are found.
fn near() -> Values {
    let axis = linspace(-1.5, 1.5, 300);
    let points = Vec::from_iter(axis.clone().flat_map(|z| axis.clone().map(move |x| [x, 0.0, z])));
    let field =
        ball(GLASS, 20.0)?.field(&Incident::plane_3d([0.0, 0.0, 1.0]))?.total_3d(&points)?;
    Ok(field.values.chunks(6).flat_map(|components| &components[..3]).copied().collect())
}
