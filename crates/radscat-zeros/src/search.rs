//! Counts the zeros, and cuts the rectangle until all are found.

use crate::cell::Cell;
use crate::error::{Cause, Error};
use crate::path::{Panel, Path, Segment, follow};
use crate::polish::polish;
use crate::rectangle::Rectangle;
use crate::sampler::{Evaluate, Point, Value};
use num_complex::Complex64;

/// How often a panel may be halved. The outer contour is followed to rounding, since a branch point
/// may lie just outside it. A cut that passes very near a zero is cheaper to move.
const HALVINGS_ON_CONTOUR: usize = 100;
const HALVINGS_ON_CUT: usize = 12;
/// How far the contour moves out when a zero lies on it, as shares of the step.
const MARGINS: [f64; 3] = [1.3e-6, 1.7e-4, 1.1e-2];
/// The largest cell, relative to `|z|` or the step, whose zeros may be reported as one cluster.
/// Rounding blurs a fourfold zero over about `ε^¼ = 1e-4`.
const LARGEST_CLUSTER: f64 = 2e-3;
/// The smallest cell that is cut, relative to `|z|`: its sides are a few of the shortest panels.
const SMALLEST_CELL: f64 = 1024.0 * f64::EPSILON;

/// A zero, or several that rounding cannot tell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zero {
    /// Where it is. For several, their mean.
    pub z: Complex64,
    /// How far it may be from the zero of the function as computed.
    pub error: f64,
    /// How many zeros lie within `error`.
    pub multiplicity: usize,
}

/// Where to look for zeros, and how closely.
///
/// Each function must be analytic in the rectangle, and continuous and not noisy on its sides. A
/// smooth positive factor does no harm to the count, but slows the search.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    rectangle: Rectangle,
    room: Rectangle,
    step: f64,
    tolerance: f64,
}

impl Search {
    /// A search of `rectangle`, with samples at most `step` apart.
    ///
    /// Away from zeros and singularities, the phase should turn by about a radian in a step. Where
    /// it turns faster the samples are refined, which is reliable up to 100 radians in a step.
    pub fn new(rectangle: Rectangle, step: f64) -> Self {
        let diagonal = rectangle.diagonal();
        assert!(diagonal.is_finite() && diagonal.re > 0.0 && diagonal.im > 0.0 && step > 0.0);
        let step = step.min(diagonal.norm());
        Self { rectangle, room: rectangle, step, tolerance: 2.0 * f64::EPSILON }
    }

    /// Lets the contour move out as far as `room` to avoid a zero on it, which is otherwise an
    /// error. No point outside `room` is ever asked for.
    #[must_use]
    pub fn room(self, room: Rectangle) -> Self {
        Self { room, ..self }
    }

    /// Stops at a step of this size relative to `|z|`, and not at rounding.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: tolerance.max(2.0 * f64::EPSILON), ..self }
    }

    /// How many zeros each of the `functions` has inside its contour, without finding them.
    pub fn count<E>(
        &self,
        functions: usize,
        mut evaluate: impl FnMut(&[Point]) -> Result<Vec<Value>, E>,
    ) -> Result<Vec<usize>, Error<E>> {
        self.contours(functions, &mut evaluate)?.iter().map(count).collect()
    }

    /// The zeros of each of the `functions` that are in the rectangle or within their error of it,
    /// by rising real part.
    ///
    /// `evaluate` gives a value for each point. Points with equal `z` come together, by rising
    /// function.
    pub fn zeros<E>(
        &self,
        functions: usize,
        mut evaluate: impl FnMut(&[Point]) -> Result<Vec<Value>, E>,
    ) -> Result<Vec<Vec<Zero>>, Error<E>> {
        let mut zeros = vec![Vec::new(); functions];
        let mut cells = self.contours(functions, &mut evaluate)?;
        while !cells.is_empty() {
            let mut crowded = self.find_lone_zeros(&mut evaluate, cells, &mut zeros)?;
            cells = Vec::new();
            while !crowded.is_empty() {
                crowded = self.cut(&mut evaluate, crowded, &mut cells, &mut zeros)?;
            }
        }
        for zeros in &mut zeros {
            zeros.retain(|zero| self.rectangle.clearance(zero.z) >= -zero.error);
            zeros.sort_by(|a, b| a.z.re.total_cmp(&b.z.re).then(a.z.im.total_cmp(&b.z.im)));
        }
        Ok(zeros)
    }

    /// Each function's first cell.
    fn contours<E>(
        &self,
        functions: usize,
        evaluate: &mut Evaluate<E>,
    ) -> Result<Vec<Cell>, Error<E>> {
        let all: Vec<_> = (0..functions).collect();
        let first = self.encircle(evaluate, &all, self.rectangle)?;
        let mut cells = Vec::with_capacity(functions);
        for (function, mut cell) in first.into_iter().enumerate() {
            for share in MARGINS {
                let wider = self.rectangle.widened(share * self.step, &self.room);
                if cell.is_err() && wider != self.rectangle {
                    cell = self.encircle(evaluate, &[function], wider)?.remove(0);
                }
            }
            let region = self.rectangle;
            cells.push(cell.map_err(|z| Error::Uncounted {
                function,
                region,
                cause: Cause::Contour(z),
            })?);
        }
        Ok(cells)
    }

    /// Follows `functions` around `rectangle`. Each gives a cell, or the point where it was given up.
    fn encircle<E>(
        &self,
        evaluate: &mut Evaluate<E>,
        functions: &[usize],
        rectangle: Rectangle,
    ) -> Result<Vec<Result<Cell, Complex64>>, Error<E>> {
        let around = |&function: &usize| {
            rectangle.sides().map(|ends| Segment { function, ends, halvings: HALVINGS_ON_CONTOUR })
        };
        let segments: Vec<_> = functions.iter().flat_map(around).collect();
        let mut paths =
            follow(evaluate, &segments, self.step).map_err(Error::Function)?.into_iter();
        let cell = |&function: &usize| {
            let mut sides = next_paths(&mut paths, 4)?;
            let sides = std::array::from_fn(|side| std::mem::take(&mut sides[side]));
            Ok(Cell { function, rectangle, sides, failed_cuts: 0 })
        };
        Ok(functions.iter().map(cell).collect())
    }

    /// Adds to `zeros` those that are alone in a cell. Returns the cells that must be cut.
    fn find_lone_zeros<E>(
        &self,
        evaluate: &mut Evaluate<E>,
        cells: Vec<Cell>,
        zeros: &mut [Vec<Zero>],
    ) -> Result<Vec<Cell>, Error<E>> {
        let mut lone = Vec::new();
        let mut crowded = Vec::new();
        for cell in cells {
            match count(&cell)? {
                0 => {}
                1 => lone.push(cell),
                _ => crowded.push(cell),
            }
        }
        let roots = polish(evaluate, &lone, self.step, self.tolerance).map_err(Error::Function)?;
        for (cell, root) in lone.into_iter().zip(roots) {
            match root {
                Some((z, error)) => zeros[cell.function].push(Zero { z, error, multiplicity: 1 }),
                None => crowded.push(cell),
            }
        }
        Ok(crowded)
    }

    /// Tries one cut of each cell, and adds to `parts`. Returns the cells whose cut failed. A small
    /// cell that cannot be cut is added to `zeros` as a cluster.
    fn cut<E>(
        &self,
        evaluate: &mut Evaluate<E>,
        cells: Vec<Cell>,
        parts: &mut Vec<Cell>,
        zeros: &mut [Vec<Zero>],
    ) -> Result<Vec<Cell>, Error<E>> {
        let mut cuts = Vec::new();
        let mut segments = Vec::new();
        for cell in cells {
            let Cell { function, rectangle, .. } = cell;
            let size = rectangle.diagonal().norm();
            let distance = rectangle.centre().norm();
            let is_small = size <= LARGEST_CLUSTER * distance.max(self.step);
            let is_smallest = size <= SMALLEST_CELL * distance.max(f64::EPSILON * self.step);
            let multiplicity = count(&cell)?;
            match cell.next_cut().filter(|_| !is_smallest) {
                Some(cut) => {
                    let segment = |&ends| Segment { function, ends, halvings: HALVINGS_ON_CUT };
                    segments.extend(cut.segments.iter().map(segment));
                    cuts.push((cell, cut));
                }
                None if is_small => {
                    zeros[function].push(Zero { z: cell.centroid(), error: size, multiplicity });
                }
                None => {
                    let cause = Cause::Inseparable(multiplicity);
                    return Err(Error::Uncounted { function, region: rectangle, cause });
                }
            }
        }
        let mut paths =
            follow(evaluate, &segments, self.step).map_err(Error::Function)?.into_iter();
        let mut failed = Vec::new();
        for (cell, cut) in cuts {
            match next_paths(&mut paths, cut.segments.len()) {
                Ok(paths) => parts.extend(cell.parts(&cut, paths)),
                Err(_) => failed.push(Cell { failed_cuts: cell.failed_cuts + 1, ..cell }),
            }
        }
        Ok(failed)
    }
}

/// Takes `count` paths, whether or not all were followed to their ends.
fn next_paths(
    paths: &mut impl Iterator<Item = Path>,
    count: usize,
) -> Result<Vec<Vec<Panel>>, Complex64> {
    let taken: Vec<_> = paths.take(count).collect();
    taken.into_iter().collect()
}

fn count<E>(cell: &Cell) -> Result<usize, Error<E>> {
    let Cell { function, rectangle: region, .. } = *cell;
    usize::try_from(cell.count()).map_err(|_| Error::Uncounted {
        function,
        region,
        cause: Cause::Pole,
    })
}
