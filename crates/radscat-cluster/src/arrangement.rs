//! Where the bodies lie.

use crate::error::Error;
use crate::limits;
use crate::tree::{Disc, Tree};
use num_complex::Complex64;

/// Bodies that overlap by no more than this many ulps of their coordinates only touch.
const TOUCHING_ULPS: f64 = 8.0;

/// One cylinder of a cluster.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    /// Its centre, which is finite.
    pub centre: [f64; 2],
    /// Its outer radius, which is positive.
    pub radius: f64,
    /// Bodies of one kind are equal. Kinds count from 0.
    pub kind: usize,
}

/// Bodies that do not overlap. Within this crate they are numbered in the order of their tree.
pub struct Arrangement {
    pub(crate) tree: Tree,
    pub(crate) kinds: Vec<usize>,
    /// From each rim to the nearest other rim; infinite for a lone body.
    pub(crate) gaps: Vec<f64>,
    /// The least radius.
    pub(crate) smallest: f64,
    /// The number of the body in each row.
    of_row: Vec<usize>,
}

impl Arrangement {
    /// Refuses more bodies than the limit.
    pub fn check_count(bodies: usize) -> Result<(), Error> {
        if bodies <= limits::BODIES {
            return Ok(());
        }
        Err(Error::TooLarge(format!("it has {bodies} bodies; the limit is {}", limits::BODIES)))
    }

    /// There must be at least one body.
    pub fn new(bodies: &[Body]) -> Result<Self, Error> {
        Self::check_count(bodies.len())?;
        let disc = |(row, body): (usize, &Body)| Disc {
            centre: Complex64::new(body.centre[0], body.centre[1]),
            radius: body.radius,
            row,
        };
        let tree = Tree::new(bodies.iter().enumerate().map(disc).collect());
        let mut of_row = vec![0; bodies.len()];
        for (body, disc) in tree.discs.iter().enumerate() {
            of_row[disc.row] = body;
        }

        let mut gaps = vec![f64::INFINITY; bodies.len()];
        for &body in &of_row {
            let Disc { centre, radius, row } = tree.discs[body];
            let Some((other, distance)) = tree.nearest(centre, f64::INFINITY, Some(body)) else {
                continue;
            };
            let other = tree.discs[other];
            let rounding = f64::EPSILON * (centre.l1_norm() + radius + other.radius);
            if distance - radius < -TOUCHING_ULPS * rounding {
                return Err(Error::Overlap { rows: [row.min(other.row), row.max(other.row)] });
            }
            gaps[body] = (distance - radius).max(0.0);
        }

        let kinds = tree.discs.iter().map(|disc| bodies[disc.row].kind).collect();
        let smallest = bodies.iter().map(|body| body.radius).fold(f64::INFINITY, f64::min);
        Ok(Self { tree, kinds, gaps, smallest, of_row })
    }

    /// The row of the body that holds `point`, inside or on its rim.
    pub fn row_at(&self, point: [f64; 2]) -> Option<usize> {
        self.nearest(point, 0.0, None).map(|(row, _)| row)
    }

    /// The row of the body whose rim is nearest `point`, and the distance, negative inside.
    /// Only bodies no further than `within` count, and not that in the row `except`.
    pub fn nearest(
        &self,
        [x, y]: [f64; 2],
        within: f64,
        except: Option<usize>,
    ) -> Option<(usize, f64)> {
        let except = except.map(|row| self.of_row[row]);
        let (body, distance) = self.tree.nearest(Complex64::new(x, y), within, except)?;
        Some((self.tree.discs[body].row, distance))
    }

    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    /// The radius of a circle around all the bodies.
    pub(crate) fn radius(&self) -> f64 {
        self.tree.cells[self.tree.root()].radius
    }

    /// How far the bodies reach from the origin, at most.
    pub(crate) fn reach(&self) -> f64 {
        self.tree.cells[self.tree.root()].centre.norm() + self.radius()
    }
}
