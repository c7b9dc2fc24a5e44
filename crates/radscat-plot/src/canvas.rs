//! Drawing in layout units, whatever the size in pixels.

use tiny_skia::{
    Color, FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, PremultipliedColorU8, Rect,
    Stroke, StrokeDash, Transform,
};

use crate::picture::Picture;
use crate::text::{DIGIT_HEIGHT, outline};

pub(crate) type Rgba = [u8; 4];
pub(crate) const BLACK: Rgba = [0, 0, 0, 255];
pub(crate) const GRID: Rgba = [222, 222, 222, 255];

/// Font sizes. At 300 dots an inch and one pixel a unit they are 7.7 and 9 points.
pub(crate) const TICK_SIZE: f32 = 32.0;
pub(crate) const LABEL_SIZE: f32 = 37.0;

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub(crate) color: Rgba,
    pub(crate) width: f32,
    /// Lengths on and off in turn; none for a solid line.
    pub(crate) dashes: &'static [f32],
}

impl Pen {
    pub(crate) const AXIS: Self = Self::solid(BLACK, 2.0);

    pub(crate) const fn solid(color: Rgba, width: f32) -> Self {
        Self { color, width, dashes: &[] }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub(crate) left: f32,
    pub(crate) top: f32,
    pub(crate) right: f32,
    pub(crate) bottom: f32,
}

impl Area {
    pub(crate) fn new([left, top]: [f32; 2], [width, height]: [f32; 2]) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(crate) fn corners(self) -> [[f32; 2]; 4] {
        let Self { left, top, right, bottom } = self;
        [[left, top], [right, top], [right, bottom], [left, bottom]]
    }

    pub(crate) fn centre(self) -> [f32; 2] {
        [0.5 * (self.left + self.right), 0.5 * (self.top + self.bottom)]
    }
}

pub(crate) struct Canvas {
    pixmap: Pixmap,
    /// Pixels a unit.
    zoom: f32,
    clip: Option<Mask>,
}

impl Canvas {
    pub(crate) fn new(size: [f32; 2], zoom: f32) -> Self {
        let [width, height] = size.map(|length| (length * zoom).ceil().max(1.0) as u32);
        let mut pixmap = Pixmap::new(width, height).expect("a picture's size is moderate");
        pixmap.fill(Color::WHITE);
        Self { pixmap, zoom, clip: None }
    }

    fn transform(&self) -> Transform {
        Transform::from_scale(self.zoom, self.zoom)
    }

    /// Runs `draw` with everything outside `area` protected.
    pub(crate) fn within(&mut self, area: Area, draw: impl FnOnce(&mut Self)) {
        let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height());
        let rect = Rect::from_ltrb(area.left, area.top, area.right, area.bottom);
        if let Some((mask, rect)) = mask.as_mut().zip(rect) {
            mask.fill_path(
                &PathBuilder::from_rect(rect),
                FillRule::Winding,
                false,
                self.transform(),
            );
        }
        self.clip = mask;
        draw(self);
        self.clip = None;
    }

    pub(crate) fn stroke(&mut self, path: Option<Path>, pen: Pen) {
        let Some(path) = path else { return };
        let dash = StrokeDash::new(pen.dashes.into(), 0.0);
        let stroke =
            Stroke { width: pen.width, line_join: LineJoin::Round, dash, ..Stroke::default() };
        let transform = self.transform();
        self.pixmap.stroke_path(&path, &paint(pen.color), &stroke, transform, self.clip.as_ref());
    }

    pub(crate) fn fill(&mut self, path: Option<Path>, color: Rgba) {
        let Some(path) = path else { return };
        let (transform, clip) = (self.transform(), self.clip.as_ref());
        self.pixmap.fill_path(&path, &paint(color), FillRule::Winding, transform, clip);
    }

    pub(crate) fn line(&mut self, points: &[[f32; 2]], pen: Pen) {
        self.stroke(through(points).finish(), pen);
    }

    /// Writes a label so that `anchor`, in fractions of its width and height, lies at `at`.
    pub(crate) fn text(&mut self, label: &str, size: f32, at: [f32; 2], anchor: [f32; 2]) {
        self.turned_text(label, size, at, anchor, 0.0);
    }

    /// Writes a label that reads upwards, centred on `at`. A lone symbol stays upright, since a
    /// turned u reads as n.
    pub(crate) fn upward_text(&mut self, label: &str, size: f32, at: [f32; 2]) {
        let turn = if text_width(label, 1.0) < 1.4 { 0.0 } else { -90.0 };
        self.turned_text(label, size, at, [0.5, 0.5], turn);
    }

    fn turned_text(&mut self, label: &str, size: f32, at: [f32; 2], anchor: [f32; 2], turn: f32) {
        let text = outline(label);
        let placement = Transform::from_translate(at[0], at[1])
            .pre_rotate(turn)
            .pre_scale(size, size)
            .pre_translate(-anchor[0] * text.width, (1.0 - anchor[1]) * DIGIT_HEIGHT);
        self.fill(text.path.and_then(|path| path.transform(placement)), BLACK);
    }

    /// Sets each pixel of `area` to `color(centre, size)`, in fractions of the area from its
    /// lower left corner.
    pub(crate) fn shade(&mut self, area: Area, color: impl Fn([f64; 2], [f64; 2]) -> [u8; 3]) {
        let pixel = |units: f32| (units * self.zoom).round() as usize;
        let (columns, rows) =
            (pixel(area.left)..pixel(area.right), pixel(area.top)..pixel(area.bottom));
        let size = [1.0 / columns.len() as f64, 1.0 / rows.len() as f64];
        let width = self.pixmap.width() as usize;
        for (up, row) in rows.rev().enumerate() {
            let pixels = &mut self.pixmap.pixels_mut()[row * width..][columns.clone()];
            for (across, pixel) in pixels.iter_mut().enumerate() {
                let centre = [(across as f64 + 0.5) * size[0], (up as f64 + 0.5) * size[1]];
                let [r, g, b] = color(centre, size);
                *pixel = PremultipliedColorU8::from_rgba(r, g, b, 255).unwrap_or(*pixel);
            }
        }
    }

    pub(crate) fn finish(self) -> Picture {
        let width = self.pixmap.width() as usize;
        // The opaque alpha is dropped in place, since a large picture takes 100 MB.
        let mut bytes = self.pixmap.take();
        let count = bytes.len() / 4;
        for pixel in 0..count {
            bytes.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel);
        }
        bytes.truncate(3 * count);
        bytes.shrink_to_fit();
        Picture { width, bytes }
    }
}

fn paint([r, g, b, a]: Rgba) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}

fn through(points: &[[f32; 2]]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (index, &[x, y]) in points.iter().enumerate() {
        if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path
}

pub(crate) fn polygon(points: &[[f32; 2]]) -> Option<Path> {
    let mut path = through(points);
    path.close();
    path.finish()
}

/// A polygon of many sides, which stays truer to a large circle than the usual four arcs do.
pub(crate) fn circle([x, y]: [f32; 2], radius: f32) -> Option<Path> {
    let sides = (12.0 * radius.sqrt()).clamp(24.0, 20_000.0) as u32;
    let corner = |side| {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(side) / f64::from(sides)).sin_cos();
        [x + radius * cos as f32, y + radius * sin as f32]
    };
    polygon(&(0..sides).map(corner).collect::<Vec<_>>())
}

pub(crate) fn text_width(label: &str, size: f32) -> f32 {
    size * outline(label).width
}
