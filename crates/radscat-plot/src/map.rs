//! A field on a grid, with axes, a colour bar and the outlines of the medium.

use crate::axis::{Axis, widest};
use crate::canvas::{Area, BLACK, Canvas, LABEL_SIZE, Pen, circle, polygon};
use crate::colors::ColorScale;
use crate::frame::{Frame, LABEL_ROOM, TICK_GAP};
use crate::picture::Picture;
use crate::raster::Raster;

/// The longer side of the map, in layout units.
const SIDE: f32 = 1000.0;
const BAR_GAP: f32 = 36.0;
const BAR_WIDTH: f32 = 38.0;
/// Outlines closer than this would hide the field.
const OUTLINE_SPACING: f32 = 9.0;
/// Nor may a small body's outline be wider than this share of its radius, if it can still be seen.
const RIM_SHARE: f32 = 0.12;
const THINNEST: f32 = 0.4;

/// A colour map of values on a regular grid.
#[derive(Clone, Debug)]
pub struct FieldMap<'a> {
    values: &'a [f64],
    shape: [usize; 2],
    bounds: [f64; 4],
    scale: ColorScale,
    axes: [String; 2],
    label: String,
    title: String,
    bodies: Vec<Body>,
    source: Option<[f64; 2]>,
    pixels: usize,
    overflow: Option<[bool; 2]>,
}

/// Concentric circles.
#[derive(Clone, Debug)]
struct Body {
    centre: [f64; 2],
    outlines: Vec<f64>,
    core: Option<f64>,
}

impl<'a> FieldMap<'a> {
    /// `values` holds rows of `columns` samples from the lowest y up, and NaN where there is none.
    /// The outermost samples lie on `bounds`, which are `[x_min, x_max, y_min, y_max]`.
    ///
    /// # Panics
    /// Unless there are two or more whole rows of two or more samples.
    pub fn new(values: &'a [f64], columns: usize, bounds: [f64; 4], scale: ColorScale) -> Self {
        assert!(
            columns >= 2 && values.len() >= 2 * columns && values.len().is_multiple_of(columns)
        );
        let shape = [columns, values.len() / columns];
        let pixels = shape[0].max(shape[1]).clamp(SIDE as usize, 4000);
        let (label, title, bodies) = Default::default();
        let (source, overflow) = (None, None);
        Self {
            values,
            shape,
            bounds,
            scale,
            axes: ["*x*".into(), "*y*".into()],
            label,
            title,
            bodies,
            source,
            pixels,
            overflow,
        }
    }

    /// Names the axes, which are otherwise x and y.
    pub fn axes(self, x: impl Into<String>, y: impl Into<String>) -> Self {
        Self { axes: [x.into(), y.into()], ..self }
    }

    /// Names the quantity beside the colour bar.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Writes a line above the map.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Outlines circles about the origin, given in ascending order, and fills the core's.
    pub fn outlines(self, radii: &[f64], core: Option<f64>) -> Self {
        self.outlines_about([0.0; 2], radii, core)
    }

    /// The same about another `centre`. Each call adds a body.
    pub fn outlines_about(mut self, centre: [f64; 2], radii: &[f64], core: Option<f64>) -> Self {
        self.bodies.push(Body { centre, outlines: radii.into(), core });
        self
    }

    /// Marks a point source.
    pub fn source(self, source: Option<[f64; 2]>) -> Self {
        Self { source, ..self }
    }

    /// Sets the longer side of the map in pixels. The rest of the picture is scaled with it.
    pub fn pixels(self, pixels: usize) -> Self {
        Self { pixels: pixels.clamp(100, 8000), ..self }
    }

    /// The longer side of the map in pixels.
    pub fn side(&self) -> usize {
        self.pixels
    }

    /// Points the ends of the colour bar where any of `values` passes them, and not only this
    /// map's own, so that the frames of an animation share one bar.
    pub fn bar_for(self, values: &[f64]) -> Self {
        let [low, high] = self.scale.range();
        let overflow = [values.iter().any(|&v| v < low), values.iter().any(|&v| v > high)];
        Self { overflow: Some(overflow), ..self }
    }

    /// The same map of other values on the same grid.
    pub fn with_values(&self, values: &'a [f64]) -> Self {
        assert_eq!(values.len(), self.values.len());
        Self { values, ..self.clone() }
    }

    /// Draws the map.
    pub fn draw(&self) -> Picture {
        let Some(overflow) = self.overflow else {
            return self.clone().bar_for(self.values).draw();
        };
        let [x_min, x_max, y_min, y_max] = self.bounds;
        // Past this a true aspect would leave no room for the labels.
        let aspect = (((y_max - y_min) / (x_max - x_min)) as f32).clamp(0.25, 4.0);
        let size = [SIDE / aspect.max(1.0), SIDE * aspect.min(1.0)].map(f32::round);
        let axes = [Axis::linear(x_min, x_max), Axis::linear(y_min, y_max)];
        let frame = Frame::new(size, axes, [&self.axes[0], &self.axes[1]], &self.title);
        let bar_room = widest(&self.scale.ticks(size[1])) + BAR_GAP + BAR_WIDTH + TICK_GAP;
        let picture_size = frame.picture_size(bar_room + LABEL_ROOM);
        let mut canvas = Canvas::new(picture_size, self.pixels as f32 / SIDE);
        let raster = Raster::new(self.values, self.shape, self.scale);
        canvas.shade(frame.area, |centre, size| raster.pixel(centre, size));
        canvas.within(frame.area, |canvas| self.draw_geometry(canvas, &frame));
        frame.draw(&mut canvas);
        self.draw_bar(&mut canvas, frame.area, &raster, overflow);
        let label_at = [frame.area.right + bar_room + 0.5 * LABEL_ROOM, frame.area.centre()[1]];
        canvas.upward_text(&self.label, LABEL_SIZE, label_at);
        canvas.finish()
    }

    fn draw_geometry(&self, canvas: &mut Canvas, frame: &Frame) {
        self.bodies.iter().for_each(|body| self.draw_body(canvas, frame, body));
        if let Some(dot) = self.source.map(|at| circle(frame.place(at), 6.0)) {
            canvas.fill(dot.clone(), [255; 4]);
            canvas.stroke(dot, Pen::solid(BLACK, 2.0));
        }
    }

    fn draw_body(&self, canvas: &mut Canvas, frame: &Frame, body: &Body) {
        let centre = frame.place(body.centre);
        let half_axes = |radius: f64| {
            let corner = frame.place(body.centre.map(|coordinate| coordinate + radius));
            [corner[0] - centre[0], centre[1] - corner[1]]
        };
        let ellipse = |radius: f64| {
            let [a, b] = half_axes(radius);
            let stretch =
                tiny_skia::Transform::from_row(1.0, 0.0, 0.0, b / a, centre[0], centre[1]);
            circle([0.0, 0.0], a).filter(|_| a < 1e6)?.transform(stretch)
        };
        let color = match self.scale {
            ColorScale::Sequential(..) => [255, 255, 255, 190],
            _ => [0, 0, 0, 190],
        };
        canvas.fill(body.core.and_then(ellipse), [176, 176, 176, 255]);
        let rim = body.outlines.last().copied().or(body.core).unwrap_or(0.0);
        let width: f32 = if body.outlines.len() > 4 { 1.2 } else { 2.0 };
        let width = width.min((RIM_SHARE * half_axes(rim)[0]).max(THINNEST));
        // A dense stack of layers is outlined as a whole.
        let size = |index: usize| body.outlines.get(index).map(|&radius| half_axes(radius)[0]);
        for (index, &radius) in body.outlines.iter().enumerate() {
            let is_near = |other: usize| {
                size(other).zip(size(index)).is_some_and(|(a, b)| (a - b).abs() < OUTLINE_SPACING)
            };
            if !(is_near(index.wrapping_sub(1)) && is_near(index + 1)) {
                canvas.stroke(ellipse(radius), Pen::solid(color, width));
            }
        }
        canvas.stroke(body.core.and_then(ellipse), Pen::solid(color, width));
    }

    /// An end is pointed if some values lie beyond it.
    fn draw_bar(&self, canvas: &mut Canvas, map: Area, raster: &Raster, overflow: [bool; 2]) {
        let [below, above] = overflow.map(|overflows| if overflows { BAR_WIDTH } else { 0.0 });
        let length = map.bottom - map.top - below - above;
        let bar = Area::new([map.right + BAR_GAP, map.top + above], [BAR_WIDTH, length]);
        let [top_left, top_right, bottom_right, bottom_left] = bar.corners();
        let (peak, foot) = ([bar.centre()[0], map.top], [bar.centre()[0], map.bottom]);
        // Each tip runs on under the bar, so that no seam shows.
        let middle = bar.centre();
        let tips = [[top_left, peak, top_right, middle], [bottom_left, foot, bottom_right, middle]];
        for (tip, level) in tips.into_iter().zip([1.0, 0.0]) {
            let [r, g, b] = raster.level(level);
            canvas.fill(polygon(&tip), [r, g, b, 255]);
        }
        canvas.shade(bar, |centre, _| raster.level(centre[1]));
        let edge = [top_left, peak, top_right, bottom_right, foot, bottom_left];
        canvas.stroke(polygon(&edge), Pen::AXIS);
        for tick in self.scale.ticks(map.bottom - map.top) {
            tick.draw(
                canvas,
                [bar.right, (bar.bottom - tick.fraction * length).round()],
                [1.0, 0.0],
            );
        }
    }
}
