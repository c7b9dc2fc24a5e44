//! Searches for resonances: how their cost grows with what they find.

use crate::report::{duration, rounded, table};
use crate::timing::{best_of, on_threads};
use anyhow::Result;
use radscat_modes::{Layer, Profile, Resonator, SearchBox};

/// Seconds spent on each time.
const BUDGET: f64 = 0.5;
/// Deep enough for every pole of these discs but the creeping waves.
const DEPTH: f64 = 0.7;

pub(super) fn run() -> Result<String> {
    let disc = Resonator::new(Layer::n(1.0, 1.5));
    let graded = Resonator::new(Layer::n(1.0, Profile::function(|r: f64| 2.0 - 0.5 * r * r)));
    let searches =
        [("n = 1.5", &disc, 20.0), ("n = 1.5", &disc, 80.0), ("n = 2 − r²/2", &graded, 20.0)];
    let mut rows = Vec::new();
    for (medium, resonator, from) in searches {
        let name = format!("{medium}, Re k from {from} to {}", 2.0 * from);
        eprintln!("Timing the resonances of {name}");
        let search = SearchBox::range(from, 2.0 * from).depth(DEPTH);
        let timed =
            |threads| on_threads(threads, || best_of(BUDGET, || resonator.resonances(&search)));
        let (seconds, poles) = timed(1)?;
        let count = poles?.len();
        let gain = format!("{}×", rounded(seconds / timed(2)?.0));
        let each = duration(seconds / count as f64);
        rows.push(vec![name, count.to_string(), duration(seconds), each, gain]);
    }
    Ok(table(["resonances of a unit disc", "poles", "time", "for each", "2 threads"], &rows))
}
