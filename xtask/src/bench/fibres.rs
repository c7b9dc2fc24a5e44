//! Guided modes, scalar and vector, beside SciPy on the closed form that `parabolic.py` solves.

use crate::report::{duration, rounded, table};
use crate::timing::{best_of, on_threads};
use crate::workspace::{output_of, root, succeeds};
use anyhow::{Result, ensure};
use radscat_modes::{GuidedMode, Host, Layer, Medium, Problem, Profile, Wave, Waveguide};
use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;

/// Seconds spent on each time.
const BUDGET: f64 = 0.5;
/// Of 850 nm, in µm.
const K: f64 = TAU / 0.85;
const CLADDING: f64 = 1.45;
const APERTURE: f64 = 0.2;

#[derive(serde::Deserialize)]
struct Peer {
    seconds: f64,
    n_eff: Vec<f64>,
}

pub(super) fn run(python: &Path) -> Result<String> {
    let eps = |share: f64| CLADDING.powi(2) + APERTURE.powi(2) * share;
    let graded = Layer::eps(25.0, Profile::function(move |r: f64| eps(1.0 - (r / 25.0).powi(2))));
    let step = |v: f64| Layer::eps(v / (K * APERTURE), eps(1.0));
    let fibres = [
        ("parabolic, 50 µm at 850 nm", graded, u32::MAX, peer(python)?),
        ("step, V = 200", step(200.0), u32::MAX, None),
        ("step, V = 1,600, orders 0 and 1", step(1600.0), 1, None),
    ];
    let mut rows = Vec::new();
    for (name, core, last, peer) in fibres {
        eprintln!("Timing the modes of a fibre: {name}");
        let problem = Problem::new(K, Medium::from(core).host(Host::n(CLADDING)));
        let timed = |wave: Wave| -> Result<(f64, Vec<GuidedMode>)> {
            let guide = Waveguide::new(problem.clone().wave(wave)).orders(0..=last);
            let (seconds, modes) = on_threads(1, || best_of(BUDGET, || guide.modes()))?;
            Ok((seconds, modes?))
        };
        let (scalar_seconds, scalar) = timed(Wave::Scalar)?;
        let (vector_seconds, vector) = timed(Wave::Electromagnetic)?;
        let mut row = vec![name.into(), scalar.len().to_string(), duration(scalar_seconds)];
        row.extend([vector.len().to_string(), duration(vector_seconds)]);
        row.push(rounded(vector_seconds / scalar_seconds));
        if let Some(Peer { seconds, n_eff }) = peer {
            ensure!(n_eff.len() == scalar.len(), "SciPy found another number of modes");
            let gaps =
                scalar.iter().zip(n_eff).map(|(mode, theirs)| (mode.n_eff() - theirs).norm());
            let difference = format!("{:.0e}", gaps.fold(0.0, f64::max));
            row.extend([duration(seconds), difference, rounded(seconds / scalar_seconds)]);
        }
        row.resize(9, String::new());
        rows.push(row);
    }
    let head = "fibre|LP modes|time|vector modes|time|over LP|SciPy's LP|difference|ratio";
    Ok(table(head.split('|'), &rows))
}

fn peer(python: &Path) -> Result<Option<Peer>> {
    if !succeeds(Command::new(python).args(["-c", "import scipy"])) {
        return Ok(None);
    }
    let script = root().join("xtask/src/bench/parabolic.py");
    Ok(Some(serde_json::from_str(&output_of(Command::new(python).arg(script))?)?))
}
