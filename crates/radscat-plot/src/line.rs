//! Curves and markers against two axes.

use crate::axis::Axis;
use crate::canvas::{Canvas, GRID, Pen, Rgba, TICK_SIZE, circle, text_width};
use crate::frame::Frame;
use crate::picture::Picture;

const SIZE: [f32; 2] = [1200.0, 780.0];
const LEGEND_ROW: f32 = 48.0;
const LEGEND_SAMPLE: f32 = 72.0;

/// The colours of Okabe and Ito, which colour-blind readers tell apart; dashes serve in grey print.
const STYLES: [(Rgba, &[f32]); 6] = [
    ([0, 114, 178, 255], &[]),
    ([213, 94, 0, 255], &[18.0, 9.0]),
    ([0, 158, 115, 255], &[24.0, 7.0, 5.0, 7.0]),
    ([204, 121, 167, 255], &[5.0, 6.0]),
    ([230, 159, 0, 255], &[]),
    ([64, 64, 64, 255], &[18.0, 9.0]),
];

/// One curve. A point that cannot be shown, such as a NaN, leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    points: Vec<[f64; 2]>,
    name: String,
    has_markers: bool,
    is_joined: bool,
}

impl Series {
    /// A line through the points.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            points: points.into_iter().collect(),
            name: String::new(),
            has_markers: false,
            is_joined: true,
        }
    }

    /// A dot on each point, and no line.
    pub fn dots(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { is_joined: false, ..Self::line(points).markers() }
    }

    /// Lists the curve in the legend.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Puts a dot on each point.
    pub fn markers(self) -> Self {
        Self { has_markers: true, ..self }
    }
}

/// Curves on common axes.
#[derive(Clone, Debug, Default)]
pub struct LinePlot {
    labels: [String; 2],
    title: String,
    is_log: [bool; 2],
    series: Vec<Series>,
    shown: Vec<[f64; 2]>,
}

impl LinePlot {
    /// An empty plot with these labels on its axes.
    pub fn new(x: impl Into<String>, y: impl Into<String>) -> Self {
        Self { labels: [x.into(), y.into()], ..Self::default() }
    }

    /// Writes a line above the plot.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Makes either axis logarithmic.
    pub fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { is_log: [x, y], ..self }
    }

    /// Stretches the axes to reach a point, such as the origin.
    pub fn showing(mut self, point: [f64; 2]) -> Self {
        self.shown.push(point);
        self
    }

    /// Adds a curve.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Draws the plot.
    pub fn draw(&self) -> Picture {
        let has_markers = self.series.iter().any(|series| series.has_markers);
        let margins = [if has_markers { 0.04 } else { 0.0 }, 0.05];
        let axes = [0, 1].map(|axis| {
            let points = self.series.iter().flat_map(|series| &series.points).chain(&self.shown);
            Axis::around(points.map(|point| point[axis]), self.is_log[axis], margins[axis])
        });
        let mut frame = Frame::new(SIZE, axes, [&self.labels[0], &self.labels[1]], &self.title);
        let legend = self.legend();
        let legend_height = legend.last().map_or(0.0, |entry| entry.1[1] + LEGEND_ROW);
        let legend_top = frame.area.top - 16.0;
        frame.area.top += legend_height;
        frame.area.bottom += legend_height;
        let mut canvas = Canvas::new(frame.picture_size(36.0), 1.0);
        draw_grid(&mut canvas, &frame);
        for (index, series) in self.series.iter().enumerate() {
            let places: Vec<_> = series.points.iter().map(|&point| frame.place(point)).collect();
            for run in places.chunks(if series.is_joined { usize::MAX } else { 1 }) {
                draw_curve(&mut canvas, run, pen(index), series.has_markers);
            }
        }
        frame.draw(&mut canvas);
        for (index, [x, y]) in legend {
            let (x, y) = (frame.area.left + x, legend_top + y + 0.5 * LEGEND_ROW);
            let series = &self.series[index];
            if series.is_joined {
                canvas.line(&[[x, y], [x + LEGEND_SAMPLE, y]], pen(index));
            }
            draw_curve(
                &mut canvas,
                &[[x + 0.5 * LEGEND_SAMPLE, y]][..usize::from(series.has_markers)],
                pen(index),
                true,
            );
            canvas.text(&series.name, TICK_SIZE, [x + LEGEND_SAMPLE + 14.0, y], [0.0, 0.5]);
        }
        canvas.finish()
    }

    /// The named curves and their places in rows above the plot, where they hide no data.
    fn legend(&self) -> Vec<(usize, [f32; 2])> {
        let (mut entries, mut x, mut y) = (Vec::new(), 0.0, 0.0);
        for (index, series) in
            self.series.iter().enumerate().filter(|entry| !entry.1.name.is_empty())
        {
            let width = LEGEND_SAMPLE + 14.0 + text_width(&series.name, TICK_SIZE);
            if x > 0.0 && x + width > SIZE[0] {
                (x, y) = (0.0, y + LEGEND_ROW);
            }
            entries.push((index, [x, y]));
            x += width + 48.0;
        }
        entries
    }
}

pub(crate) fn pen(index: usize) -> Pen {
    // When the colours come round again, they take other dashes.
    let color = STYLES[index % STYLES.len()].0;
    let dashes = STYLES[(index + index / STYLES.len()) % STYLES.len()].1;
    Pen { color, width: 3.6, dashes }
}

fn draw_grid(canvas: &mut Canvas, frame: &Frame) {
    for (axis, ticks) in frame.ticks.iter().enumerate() {
        for tick in ticks.iter().filter(|tick| tick.label.is_some()) {
            let ends = [0.0, 1.0].map(|end| match axis {
                0 => frame.at([tick.fraction, end]).map(f32::round),
                _ => frame.at([end, tick.fraction]).map(f32::round),
            });
            canvas.line(&ends, Pen::solid(GRID, 1.4));
        }
    }
}

fn draw_curve(canvas: &mut Canvas, places: &[[f32; 2]], pen: Pen, has_markers: bool) {
    for run in places.split(|place| !place.iter().all(|value| value.is_finite())) {
        // Short pieces keep the rasteriser's cost in step with the length of a jagged curve.
        let outline = envelope(run);
        for start in (0..outline.len()).step_by(4096) {
            canvas.line(&outline[start..outline.len().min(start + 4097)], pen);
        }
        for &place in run.iter().filter(|_| has_markers || run.len() == 1) {
            canvas.fill(circle(place, 8.0), pen.color);
        }
    }
}

/// Of the points within half a pixel across, keeps the first, the extremes and the last.
fn envelope(points: &[[f32; 2]]) -> Vec<[f32; 2]> {
    let column = |point: &[f32; 2]| (2.0 * point[0]).floor();
    let mut kept = Vec::new();
    for group in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |&a: &usize, &b: &usize| group[a][1].total_cmp(&group[b][1]);
        let extremes = [(0..group.len()).min_by(by_height), (0..group.len()).max_by(by_height)];
        let mut chosen = [0, extremes[0].unwrap_or(0), extremes[1].unwrap_or(0), group.len() - 1];
        chosen.sort_unstable();
        kept.extend(chosen.map(|index| group[index]));
    }
    kept.dedup();
    kept
}
