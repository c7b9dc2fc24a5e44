//! The secant method, for cells that hold one zero.

use crate::cell::Cell;
use crate::rectangle::Rectangle;
use crate::sampler::{Evaluate, Point, Value, sample};
use num_complex::Complex64;

/// The second point's distance from the first, as a share of the cell's width or of the step.
const FIRST_STEP: f64 = 1e-3;
/// From a fair guess the method needs five values. After this many, a smaller cell is cheaper.
const MAX_VALUES: usize = 16;
/// An iteration that stalls with steps this small, relative to `|z|`, has met the function's noise.
const NOISE: f64 = 1e-9;
/// Over this share of the distance to a singularity, a slope changes by a few per cent.
const NEAR: f64 = 1.0 / 64.0;
/// A zero belongs to a cell if it is this many times its error inside.
const CLEARANCE: f64 = 4.0;

/// A zero and its error.
pub(crate) type Root = (Complex64, f64);

struct Secant {
    cell: usize,
    room: Rectangle,
    /// The distance between the first two points.
    first_step: f64,
    previous: Option<(Complex64, Value)>,
    /// The point whose value is awaited.
    z: Complex64,
    /// Whether `z` came from a slope near enough to the derivative that `|f|` must fall.
    is_newton_step: bool,
}

enum Outcome {
    Continue,
    Found(Root),
    Lost,
}

impl Secant {
    fn advance(&mut self, value: Value, tolerance: f64) -> Outcome {
        let z = self.z;
        if value.mantissa == Complex64::ZERO {
            return Outcome::Found((z, f64::EPSILON * z.norm()));
        }
        let inwards = (self.room.centre() - z).re.signum();
        let Some((before, value_before)) = self.previous.replace((z, value)) else {
            self.z += inwards * self.first_step;
            return Outcome::Continue;
        };

        // 1. The slope is the derivative's if both points are close, and far from whatever
        //    singularity may lie just outside the cell.
        let near = (2.0 * self.first_step).min(NEAR * self.room.clearance(z));
        let gap = (z - before).norm();
        let ratio = value_before.over(value);
        let step = (z - before) / (ratio - 1.0);
        if gap <= near && step.norm() <= tolerance * z.norm() {
            return Outcome::Found((z + step, step.norm().max(f64::EPSILON * z.norm())));
        }
        if self.is_newton_step && ratio.norm() < 2.0 && gap <= NOISE * z.norm().max(near) {
            return Outcome::Found((0.5 * (z + before), 2.0 * gap));
        }

        // 2. The function may have no meaning outside, so a step that leaves stops at the side.
        let Rectangle { low, high } = self.room;
        let next = z + step;
        self.z = Complex64::new(next.re.clamp(low.re, high.re), next.im.clamp(low.im, high.im));
        self.is_newton_step = gap <= near && step.norm() <= near;

        // 3. A point that was right by luck is confirmed with a slope from nearby.
        if self.z == z && gap > near {
            self.z += inwards * 0.5 * near;
        }
        if next.is_finite() && self.z != z { Outcome::Continue } else { Outcome::Lost }
    }
}

/// Each cell's zero, unless the iteration fails to settle inside it.
pub(crate) fn polish<E>(
    evaluate: &mut Evaluate<E>,
    cells: &[Cell],
    step: f64,
    tolerance: f64,
) -> Result<Vec<Option<Root>>, E> {
    let start = |(index, cell): (usize, &Cell)| Secant {
        cell: index,
        room: cell.rectangle,
        first_step: FIRST_STEP * cell.rectangle.diagonal().re.min(step),
        previous: None,
        z: cell.centroid(),
        is_newton_step: false,
    };
    let mut secants: Vec<_> = cells.iter().enumerate().map(start).collect();
    let mut roots = vec![None; cells.len()];
    for _ in 0..MAX_VALUES {
        let point = |secant: &Secant| Point { function: cells[secant.cell].function, z: secant.z };
        let values = sample(evaluate, &secants.iter().map(point).collect::<Vec<_>>())?;
        let mut unfinished = Vec::new();
        for (mut secant, value) in secants.into_iter().zip(values) {
            match secant.advance(value, tolerance) {
                Outcome::Continue => unfinished.push(secant),
                Outcome::Found((z, error)) if secant.room.clearance(z) > CLEARANCE * error => {
                    roots[secant.cell] = Some((z, error));
                }
                Outcome::Found(_) | Outcome::Lost => {}
            }
        }
        secants = unfinished;
    }
    Ok(roots)
}
