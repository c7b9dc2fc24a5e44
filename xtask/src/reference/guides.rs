//! Cases that list every guided mode of a cylinder.

use super::listed::Expectation;
use super::{Check, Outcome};
use crate::timing::best_of;
use anyhow::Result;
use radscat_modes::{Complex64, GuidedMode, Problem, Waveguide};

/// Runs the search for `budget` seconds, and checks its list.
pub(super) fn run(
    expectation: &Expectation,
    problem: Problem,
    allowance: f64,
    budget: f64,
) -> Result<Outcome> {
    let mut guide = Waveguide::new(problem);
    if let Some([low, high]) = expectation.pair("--range")? {
        guide = guide.range(low, high);
    }
    if let Some(depth) = expectation.option("--depth") {
        guide = guide.depth(depth.parse()?);
    }
    let (seconds, modes) = best_of(budget, || guide.modes());

    // The case lists them by order, and then by rising index.
    let mut modes = modes?;
    modes.reverse();
    modes.sort_by_key(GuidedMode::order);
    let row = |mode: &GuidedMode| {
        [mode.order().into(), mode.n_eff().re, mode.n_eff().im, mode.group_index()]
    };
    let listed = expectation.compare("a mode", &Vec::from_iter(modes.iter().flat_map(row)))?;
    let listed =
        Check::tightest(listed).map(|check| Check { bound: check.bound * allowance, ..check });
    let mut checks = Vec::from_iter(listed);
    let mut worst: f64 = 0.0;
    for (mode, wanted) in modes.iter().zip(expectation.values().chunks(4)) {
        let error = (mode.n_eff() - Complex64::new(wanted[1], wanted[2])).norm();
        checks.push(Check::new(
            "the error against 3 × its estimate",
            error,
            3.0 * mode.error_estimate(),
        ));
        worst = worst.max(error / mode.n_eff().norm());
    }
    Ok(Outcome { seconds, error: worst, checks })
}
