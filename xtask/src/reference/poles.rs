//! Cases that list every resonance in a box.

use super::listed::Expectation;
use super::{Check, Outcome};
use crate::timing::best_of;
use anyhow::{Context, Result};
use radscat_modes::{Backend, Complex64, Resonance, SearchBox};
use radscat_problem::ProblemFile;
use std::sync::Arc;

/// Runs the search that the `expectations` share, for `budget` seconds, and checks its list.
pub(super) fn run(
    expectations: &[Expectation],
    file: &ProblemFile,
    backend: Arc<dyn Backend>,
    allowance: f64,
    budget: f64,
) -> Result<Outcome> {
    let resonator = file.resonator()?.backend(backend);
    let search = search_box(&expectations[0])?;
    let (seconds, poles) = best_of(budget, || resonator.resonances(&search));
    let poles = poles?;

    let mut checks = Vec::new();
    let mut worst: f64 = 0.0;
    for expectation in expectations {
        let found = of_family(&poles, expectation);
        let rows: Vec<_> =
            found.iter().flat_map(|pole| [pole.order.into(), pole.k.re, pole.k.im]).collect();
        let listed = Check::tightest(expectation.compare("a pole", &rows)?);
        checks.extend(listed.map(|check| Check { bound: check.bound * allowance, ..check }));
        for (pole, wanted) in found.iter().zip(expectation.values().chunks(3)) {
            let error = (pole.k - Complex64::new(wanted[1], wanted[2])).norm() / pole.k.norm();
            checks.push(Check::new("the error against 3 × its estimate", error, 3.0 * pole.error));
            worst = worst.max(error);
        }
    }
    Ok(Outcome { seconds, error: worst, checks })
}

fn search_box(expectation: &Expectation) -> Result<SearchBox> {
    let [from, to] = expectation.pair("--range")?.context("a search needs --range")?;
    let depth = expectation.option("--depth").context("a search needs --depth")?.parse()?;
    let search = SearchBox::range(from, to).depth(depth);
    let Some([first, last]) = expectation.pair("--orders")? else { return Ok(search) };
    Ok(search.orders(first..=last))
}

/// The poles that one list is about, by order as it has them.
fn of_family(poles: &[Resonance], expectation: &Expectation) -> Vec<Resonance> {
    let family = |pole: &Resonance| pole.family.map(|family| family.to_string());
    let wanted = expectation.only("family");
    let mut own: Vec<_> =
        poles.iter().filter(|pole| family(pole).as_deref() == wanted).copied().collect();
    own.sort_by_key(|pole| pole.order);
    own
}
