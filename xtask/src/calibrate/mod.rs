//! `cargo xtask calibrate`: the constants of `radscat_core::tuning`, measured again.

#[allow(dead_code)]
#[path = "../../../tests/solver/oracle.rs"]
mod oracle;
pub(crate) mod truth;
#[path = "../../../tests/solver/wide.rs"]
pub(crate) mod wide;

use crate::launch::Calibrate;
use crate::report::{rounded, table};
use crate::timing::{best_of, machine};
use anyhow::{Result, ensure};
use oracle::{Body, Shell};
use radscat_cheb::MAX_NODES;
use radscat_core::tuning::{
    BESSEL_NOISE, LONGEST_SERIES_PANEL, MEDIUM_BIAS, MERGE_NOISE, NOISE_SPREAD, PHASE_NOISE,
    SERIES_NOISE, SHORTEST_PHASE_LEAF,
};
use radscat_core::{Equation, Leaves, Mode, Request, Resolved, Target};
use radscat_modes::{Boundary, Native};

/// Seconds spent on each time.
const BUDGET: f64 = 0.2;
/// The lowest modes, which oscillate throughout every shell here.
const MODES: u32 = 32;
/// So tight that only rounding is left.
const ROUNDING_ONLY: f64 = 1e-16;
/// A tolerance at which series panels have their longest span.
const USUAL: f64 = 1e-12;

impl Calibrate {
    /// Prints each constant beside its measurement.
    pub fn run(self) -> Result<()> {
        let phase = noise(Leaves::Phase, 2.25)?;
        let series = noise(Leaves::SeriesPanels, 2.25)?;
        // Bessel panels serve weak media.
        let bessel = noise(Leaves::BesselPanels, 1.0 + 1.0 / 16.0)?;
        let worst = series.iter().fold(0.0, |worst: f64, &ratio| worst.max(ratio));
        let [short, long] = [panel_cost(ROUNDING_ONLY)?, panel_cost(USUAL)?];
        let panels = format!(
            "the planner spans no more; a radian costs {:.2} times as much at {:.1} as at {:.1}",
            long.seconds_per_radian / short.seconds_per_radian,
            long.half_phase,
            short.half_phase,
        );
        let of_noise = "root mean square of true error over booked noise";
        let rows = [
            ("SHORTEST_PHASE_LEAF", SHORTEST_PHASE_LEAF, Some(break_even()?), "equal times"),
            ("LONGEST_SERIES_PANEL", LONGEST_SERIES_PANEL, None, &panels),
            ("PHASE_NOISE", PHASE_NOISE, Some(PHASE_NOISE * rms(&phase)), of_noise),
            ("SERIES_NOISE", SERIES_NOISE, Some(SERIES_NOISE * rms(&series)), of_noise),
            ("BESSEL_NOISE", BESSEL_NOISE, Some(BESSEL_NOISE * rms(&bessel)), of_noise),
            ("MERGE_NOISE", MERGE_NOISE, None, "no merge is booked without a leaf's noise"),
            ("MEDIUM_BIAS", MEDIUM_BIAS, Some(MEDIUM_BIAS * rms(&bias()?)), "the same, over bias"),
            ("NOISE_SPREAD", NOISE_SPREAD, Some(worst / rms(&series)), "worst mode over typical"),
        ];
        let rows = rows.map(|(name, code, found, method)| {
            vec![
                name.into(),
                code.to_string(),
                found.map(rounded).unwrap_or_default(),
                method.into(),
            ]
        });
        println!(
            "{}\n\n{}",
            machine(),
            table(["constant", "in the code", "measured", "method"], &rows)
        );
        Ok(())
    }
}

/// A shell from `inner` to 1 around a soft core. Its eps has these coefficients of 1, r and r².
fn shell(inner: f64, eps: [f64; 3]) -> Body {
    Body { core: Some((inner, Boundary::Dirichlet)), ..Body::new([Shell::new(1.0, eps)]) }
}

/// The best time of runs that fill `budget`, and the modes.
fn solve(
    body: &Body,
    k: f64,
    leaves: Leaves,
    tolerance: f64,
    budget: f64,
) -> Result<(f64, Vec<Mode>)> {
    let resolved = Resolved::new(&body.medium(), k.into())?;
    let target = Target { leaves, ..Target::new(&resolved, k.into(), tolerance) };
    let equation = Equation::new(&resolved, k.into(), &Native, target);
    let (seconds, block) = best_of(budget, || equation.solve(0..MODES, &Request::default()));
    Ok((seconds, block?.modes))
}

/// The time and the number of the leaves that span `half_phase` of a graded shell, less the time
/// of the exact leaf, which stands for the start and the rim.
fn cost(leaves: Leaves, half_phase: f64, tolerance: f64) -> Result<(f64, usize)> {
    // The shell is a quarter thick, and its index is 1.5 in the middle.
    let k = 2.0 * half_phase / (0.25 * 1.5);
    let graded = shell(0.75, [2.425, -0.2, 0.0]);
    let (seconds, modes) = solve(&graded, k, leaves, tolerance, BUDGET)?;
    let (rest, _) = solve(&shell(0.75, [2.25, 0.0, 0.0]), k, Leaves::Any, tolerance, BUDGET)?;
    Ok((seconds - rest, modes[0].nodes / MAX_NODES))
}

struct PanelCost {
    half_phase: f64,
    seconds_per_radian: f64,
}

/// The tolerance sets the span of series panels.
fn panel_cost(tolerance: f64) -> Result<PanelCost> {
    let whole = 240.0;
    let (seconds, panels) = cost(Leaves::SeriesPanels, whole, tolerance)?;
    Ok(PanelCost { half_phase: whole / panels as f64, seconds_per_radian: seconds / whole })
}

/// The half phase of the series panels that cost as much as one short phase leaf.
fn break_even() -> Result<f64> {
    let (seconds, leaves) = cost(Leaves::Phase, 1.5 * SHORTEST_PHASE_LEAF, USUAL)?;
    ensure!(leaves == 1, "the shell took {leaves} leaves, and not one phase leaf");
    Ok(seconds / panel_cost(USUAL)?.seconds_per_radian)
}

fn wavenumbers() -> impl Iterator<Item = f64> {
    (0..6).map(|step| 201.3 * 1.3f64.powi(step))
}

fn true_error(body: &Body, k: f64, order: usize, mode: &Mode) -> f64 {
    (mode.outgoing.to_complex() - body.t(k.into(), order)).norm()
}

/// Each mode's true error over one standard deviation of its booked noise. A constant eps is exact,
/// so there is no bias.
fn noise(leaves: Leaves, eps: f64) -> Result<Vec<f64>> {
    let body = shell(0.5, [eps, 0.0, 0.0]);
    let mut ratios = Vec::new();
    for k in wavenumbers() {
        let (_, modes) = solve(&body, k, leaves, ROUNDING_ONLY, 0.0)?;
        for (order, mode) in modes.iter().enumerate() {
            ratios.push(true_error(&body, k, order, mode) / (mode.noise / NOISE_SPREAD));
        }
    }
    Ok(ratios)
}

/// Each mode's true error over its booked rounding, in graded shells of so many panels that their
/// bias outgrows their noise.
fn bias() -> Result<Vec<f64>> {
    let mut ratios = Vec::new();
    for k in wavenumbers() {
        let body = shell(0.5, [2.0 + k / 1000.0, 0.1, -0.7]);
        let (_, modes) = solve(&body, 8.0 * k, Leaves::SeriesPanels, ROUNDING_ONLY, 0.0)?;
        let ratio =
            |(order, mode): (usize, &Mode)| true_error(&body, 8.0 * k, order, mode) / mode.rounding;
        ratios.extend(modes.iter().enumerate().step_by(8).map(ratio));
    }
    Ok(ratios)
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}
