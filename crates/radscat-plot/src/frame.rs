//! The box around a plot, with its ticks, labels and title.

use crate::axis::{Axis, Tick, widest};
use crate::canvas::{Area, Canvas, LABEL_SIZE, Pen, TICK_SIZE, polygon};

pub(crate) const TICK_LENGTH: f32 = 12.0;
/// From an axis to its tick labels.
pub(crate) const TICK_GAP: f32 = 22.0;
/// The room for an axis label beside the tick labels, the edge of the picture included.
pub(crate) const LABEL_ROOM: f32 = 76.0;

pub(crate) struct Frame<'a> {
    pub(crate) area: Area,
    axes: [Axis; 2],
    pub(crate) ticks: [Vec<Tick>; 2],
    labels: [&'a str; 2],
    title: &'a str,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        size: [f32; 2],
        axes: [Axis; 2],
        labels: [&'a str; 2],
        title: &'a str,
    ) -> Self {
        let ticks = [axes[0].horizontal_ticks(size[0]), axes[1].vertical_ticks(size[1])];
        let left = (LABEL_ROOM + widest(&ticks[1]) + TICK_GAP).round();
        let top = if title.is_empty() { 36.0 } else { 80.0 };
        Self { area: Area::new([left, top], size), axes, ticks, labels, title }
    }

    /// The size of a picture that has at least `right` free beside the frame.
    pub(crate) fn picture_size(&self, right: f32) -> [f32; 2] {
        let overhang = 0.5 * widest(&self.ticks[0]) + 12.0;
        [self.area.right + right.max(overhang), self.area.bottom + TICK_GAP + 28.0 + LABEL_ROOM]
    }

    pub(crate) fn place(&self, [x, y]: [f64; 2]) -> [f32; 2] {
        self.at([self.axes[0].fraction(x), self.axes[1].fraction(y)])
    }

    /// The place of a point given in fractions of the frame, from its lower left corner.
    pub(crate) fn at(&self, [across, up]: [f32; 2]) -> [f32; 2] {
        let Area { left, top, right, bottom } = self.area;
        [left + across * (right - left), bottom - up * (bottom - top)]
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas) {
        canvas.stroke(polygon(&self.area.corners()), Pen::AXIS);
        for tick in &self.ticks[0] {
            let [x, y] = self.at([tick.fraction, 0.0]).map(f32::round);
            tick.draw(canvas, [x, y], [0.0, 1.0]);
        }
        for tick in &self.ticks[1] {
            let [x, y] = self.at([0.0, tick.fraction]).map(f32::round);
            tick.draw(canvas, [x, y], [-1.0, 0.0]);
        }
        let [x, y] = self.area.centre();
        canvas.text(self.labels[0], LABEL_SIZE, [x, self.area.bottom + 88.0], [0.5, 0.5]);
        canvas.upward_text(self.labels[1], LABEL_SIZE, [0.5 * LABEL_ROOM - 2.0, y]);
        canvas.text(self.title, LABEL_SIZE, [x, 0.5 * self.area.top], [0.5, 0.5]);
    }
}

impl Tick {
    /// Draws the mark from `[x, y]` in the direction `[dx, dy]`, and the label beyond it.
    pub(crate) fn draw(&self, canvas: &mut Canvas, [x, y]: [f32; 2], [dx, dy]: [f32; 2]) {
        let out = |distance: f32| [x + distance * dx, y + distance * dy];
        let length = if self.label.is_some() { TICK_LENGTH } else { 0.5 * TICK_LENGTH };
        canvas.line(&[[x, y], out(length)], Pen::AXIS);
        if let Some(label) = &self.label {
            let anchor = [0.5 - 0.5 * dx, 0.5 - 0.5 * dy];
            canvas.text(label, TICK_SIZE, out(TICK_GAP + 4.0 * dy), anchor);
        }
    }
}
