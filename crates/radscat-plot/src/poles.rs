//! Poles in the complex plane.

use crate::line::{LinePlot, Series};
use crate::picture::Picture;

/// Past this ratio of the largest to the smallest distance from the axis, the scale is logarithmic.
const LINEAR_RANGE: f64 = 100.0;

/// One point of [`pole_plot`].
#[derive(Clone, Copy, Debug)]
pub struct Pole<'a> {
    /// Its real and imaginary parts.
    pub at: [f64; 2],
    /// Its entry in the legend, or nothing.
    pub kind: &'a str,
}

/// Poles of `k` whose real parts lie in `range`.
///
/// Sharp ones would all sit on the real axis, so if there are any, the plot shows `|Im k|` on a
/// logarithmic scale, and the poles above the axis in a colour of their own.
pub fn pole_plot(poles: &[Pole], range: [f64; 2]) -> Picture {
    let heights = || poles.iter().map(|pole| pole.at[1].abs());
    let highest = heights().fold(0.0, f64::max);
    let is_log = heights().any(|height| LINEAR_RANGE * height < highest);
    let is_above = |pole: &Pole| is_log && pole.at[1] > 0.0;
    let label = match (is_log, poles.iter().any(is_above)) {
        (false, _) => "Im *k*",
        (true, false) => "−Im *k*",
        (true, true) => "|Im *k*|",
    };
    // One that has underflowed is drawn at the least double.
    let place = |&Pole { at: [re, im], .. }: &Pole| {
        [re, if is_log { im.abs().max(f64::MIN_POSITIVE) } else { im }]
    };

    let mut groups: Vec<_> = poles.iter().map(|pole| (is_above(pole), pole.kind)).collect();
    groups.sort_unstable();
    groups.dedup();
    let title = format!("{} resonance{}", poles.len(), if poles.len() == 1 { "" } else { "s" });
    let mut plot = LinePlot::new("Re *k*", label).logarithmic(false, is_log).title(title);
    for (above, kind) in groups {
        let members = poles.iter().filter(|pole| (is_above(pole), pole.kind) == (above, kind));
        let name = if above { format!("{kind} above the axis") } else { kind.into() };
        plot = plot.series(Series::dots(members.map(place)).name(name.trim()));
    }
    range.into_iter().fold(plot, |plot, re| plot.showing([re, 0.0])).draw()
}
