//! Labels, as outlines of the built-in font.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, OutlineCurve, Point};
use tiny_skia::{Path, PathBuilder};

/// Upright and italic.
static FONTS: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
    [dejavu::sans::regular(), dejavu::sans::oblique()]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the built-in fonts are valid"))
});

/// The height of a digit, in units of the font size.
pub(crate) const DIGIT_HEIGHT: f32 = 0.73;

/// A label of size 1 whose baseline starts at the origin, with y downwards.
pub(crate) struct Outline {
    pub(crate) path: Option<Path>,
    pub(crate) width: f32,
}

pub(crate) fn outline(label: &str) -> Outline {
    let (mut path, mut width) = (PathBuilder::new(), 0.0);
    let (mut is_italic, mut rise) = (false, 0.0);
    let mut chars = label.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '*' => is_italic = !is_italic,
            '^' | '_' if chars.next_if_eq(&'{').is_some() => {
                rise = if c == '^' { 0.4 } else { -0.2 };
            }
            '}' if rise != 0.0 => rise = 0.0,
            _ => {
                let size = if rise == 0.0 { 1.0 } else { 0.7 };
                width += glyph(&mut path, &FONTS[usize::from(is_italic)], c, size, [width, -rise]);
            }
        }
    }
    Outline { path: path.finish(), width }
}

/// Appends one character and returns its advance.
fn glyph(path: &mut PathBuilder, font: &FontRef, c: char, size: f32, origin: [f32; 2]) -> f32 {
    let (id, scale) = (font.glyph_id(c), size / font.units_per_em().unwrap_or(2048.0));
    let place = |point: Point| (origin[0] + scale * point.x, origin[1] - scale * point.y);
    let mut pen = None;
    for curve in font.outline(id).into_iter().flat_map(|outline| outline.curves) {
        let [start, first, second, end] = match curve {
            OutlineCurve::Line(start, end) => [start, start, end, end],
            OutlineCurve::Cubic(start, first, second, end) => [start, first, second, end],
            OutlineCurve::Quad(start, control, end) => {
                let towards = |from: Point| Point {
                    x: (from.x + 2.0 * control.x) / 3.0,
                    y: (from.y + 2.0 * control.y) / 3.0,
                };
                [start, towards(start), towards(end), end]
            }
        }
        .map(place);
        if pen.replace(end) != Some(start) {
            path.move_to(start.0, start.1);
        }
        path.cubic_to(first.0, first.1, second.0, second.1, end.0, end.1);
    }
    scale * font.h_advance_unscaled(id)
}
