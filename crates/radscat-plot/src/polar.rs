//! A pattern against angle.

use crate::axis::Axis;
use crate::canvas::{Canvas, GRID, LABEL_SIZE, Pen, TICK_SIZE, circle, polygon, text_width};
use crate::line::pen;
use crate::picture::Picture;

const RADIUS: f32 = 470.0;
const CENTRE: [f32; 2] = [590.0, 635.0];

/// Draws `[degrees, value]` pairs as a closed curve, with `range` running from the centre to the
/// rim. Lower values are drawn at the centre.
pub fn polar_plot(points: &[[f64; 2]], range: [f64; 2], title: &str) -> Picture {
    let mut canvas = Canvas::new([2.0 * CENTRE[0], CENTRE[1] + RADIUS + 75.0], 1.0);
    let axis = Axis::linear(range[0], range[1]);
    let ticks = axis.vertical_ticks(1.25 * RADIUS);
    for tick in &ticks {
        canvas.stroke(circle(CENTRE, RADIUS * tick.fraction), Pen::solid(GRID, 1.6));
    }
    for degrees in (0..360).step_by(30).map(f64::from) {
        canvas.line(&[CENTRE, place(degrees, RADIUS)], Pen::solid(GRID, 1.6));
        let (sin, cos) = (degrees as f32).to_radians().sin_cos();
        let anchor = [0.5 - 0.5 * cos, 0.5 + 0.5 * sin];
        canvas.text(&format!("{degrees}°"), TICK_SIZE, place(degrees, RADIUS + 20.0), anchor);
    }
    canvas.stroke(circle(CENTRE, RADIUS), Pen::AXIS);
    let on_curve =
        |&[degrees, value]: &[f64; 2]| place(degrees, RADIUS * axis.fraction(value).max(0.0));
    let mut curve: Vec<_> = points.iter().map(on_curve).collect();
    curve.extend(curve.first().copied());
    let width = if points.len() > 1500 { 1.8 } else { 3.2 };
    for start in (0..curve.len()).step_by(256) {
        canvas.line(&curve[start..curve.len().min(start + 257)], Pen { width, ..pen(0) });
    }
    let spoke = quietest_spoke(points);
    for tick in ticks.iter().filter(|tick| (0.1..0.97).contains(&tick.fraction)) {
        let label = tick.label.as_deref().unwrap_or_default();
        draw_ring_label(&mut canvas, label, place(spoke, RADIUS * tick.fraction));
    }
    canvas.text(title, LABEL_SIZE, [CENTRE[0], 48.0], [0.5, 0.5]);
    canvas.finish()
}

fn place(degrees: f64, distance: f32) -> [f32; 2] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [CENTRE[0] + distance * cos as f32, CENTRE[1] - distance * sin as f32]
}

/// The near-vertical direction in which labels hide least of the curve.
fn quietest_spoke(points: &[[f64; 2]]) -> f64 {
    let height = |spoke: f64| {
        let near = points.iter().filter(|point| (point[0] - spoke).abs() < 15.0);
        near.map(|point| point[1]).fold(f64::MIN, f64::max)
    };
    [75.0, 105.0, 255.0, 285.0]
        .into_iter()
        .min_by(|&a, &b| height(a).total_cmp(&height(b)))
        .unwrap_or(75.0)
}

fn draw_ring_label(canvas: &mut Canvas, label: &str, [x, y]: [f32; 2]) {
    let (across, up) = (0.5 * text_width(label, TICK_SIZE) + 4.0, 17.0);
    let corners =
        [[x - across, y - up], [x + across, y - up], [x + across, y + up], [x - across, y + up]];
    canvas.fill(polygon(&corners), [255, 255, 255, 215]);
    canvas.text(label, TICK_SIZE, [x, y], [0.5, 0.5]);
}
