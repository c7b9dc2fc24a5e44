//! Snapshots of a pulse, on one colour scale.

use std::io::{self, Write};

use radscat_plot::{Animation, ColorScale, Picture};
use rayon::prelude::*;

use crate::failure::Outcome;
use crate::output::{Staged, Target};
use crate::pictures::{Scene, Show, quantile, short};
use crate::progress::Bar;

const ANIMATION_PIXELS: usize = 600;
/// The frames that are drawn at once have at most this many pixels in their maps: about 100 MB.
const PIXELS_AT_ONCE: usize = 16_000_000;

pub(crate) struct Film<'a> {
    scene: Scene<'a>,
    values: &'a [f64],
    times: &'a [f64],
    scale: ColorScale,
    label: &'static str,
}

impl<'a> Film<'a> {
    pub(crate) fn new(
        scene: Scene<'a>,
        values: &'a [f64],
        times: &'a [f64],
        show: Show,
        label: &'static str,
    ) -> Self {
        let peaks: Vec<f64> =
            values.chunks(scene.grid.size.pow(2)).map(|frame| scene.limit(frame)).collect();
        // The brightest frames may pass the end of the scale, or the rest would be pale.
        let visible = 1e-3 * peaks.iter().copied().fold(0.0, f64::max);
        let limit = quantile(peaks.into_iter().filter(|&peak| peak >= visible).collect(), 0.5);
        Self { scene, values, times, scale: show.scale(limit.unwrap_or(0.0)), label }
    }

    /// Draws a few frames at a time, in parallel, and hands them over in order.
    fn each_frame<E>(
        &self,
        pixels: Option<usize>,
        bar: &Bar,
        mut take: impl FnMut(usize, Picture) -> Result<(), E>,
    ) -> Result<(), E> {
        let frames: Vec<_> =
            self.values.chunks(self.scene.grid.size.pow(2)).zip(self.times).collect();
        let map = self.scene.map(frames[0].0, self.scale).label(self.label).bar_for(self.values);
        let map = pixels.into_iter().fold(map, |map, pixels| map.pixels(pixels));
        let title = time_titles(self.times);
        let at_once =
            (PIXELS_AT_ONCE / map.side().pow(2)).clamp(1, 2 * rayon::current_num_threads());
        let mut done = 0;
        for batch in frames.chunks(at_once) {
            let draw = |&(values, &t): &(_, &f64)| map.with_values(values).title(title(t)).draw();
            for picture in batch.par_iter().map(draw).collect::<Vec<_>>() {
                take(done, picture)?;
                done += 1;
                bar.show("drawing", done, frames.len());
            }
        }
        Ok(())
    }

    pub(crate) fn write_frames(&self, targets: &[Target], bar: &Bar) -> Outcome {
        let mut staged = Vec::new();
        self.each_frame(None, bar, |index, picture| {
            targets[index].stage(|out| picture.write_png(out)).map(|file| staged.push(file))
        })?;
        Staged::commit(staged)
    }

    pub(crate) fn write_gif(&self, out: &mut dyn Write, bar: &Bar) -> io::Result<()> {
        let seconds = (6.0 / self.times.len() as f64).clamp(0.04, 0.8);
        let mut animation = Animation::new(out, self.scale, seconds);
        self.each_frame(Some(ANIMATION_PIXELS), bar, |_, picture| animation.push(&picture))?;
        animation.finish()
    }
}

/// Titles with the same number of decimals, so that they hold still in an animation.
fn time_titles(times: &[f64]) -> impl Fn(f64) -> String + Sync {
    let gaps = times.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&gap| gap > 0.0);
    let decimals = gaps.reduce(f64::min).map(|gap| (1.0 - gap.log10().floor()).max(0.0));
    let decimals = decimals.filter(|&decimals| decimals <= 6.0 && times.len() > 12);
    move |t| match decimals {
        Some(decimals) => format!("*t* = {t:.*}", decimals as usize),
        None => format!("*t* = {}", short(t)),
    }
}
