//! Where the bodies of a cluster lie, for its pictures.

use radscat_modes::Medium;
use radscat_problem::ProblemFile;

use crate::failure::Outcome;
use crate::space::Point;

/// A source is shown unless it lies this many times further out than the bodies reach.
const FARTHEST_SOURCE: f64 = 5.0;

/// The centre and the medium of each body of a cluster; empty for a lone body.
pub(crate) struct Members(pub(crate) Vec<([f64; 2], Medium)>);

impl Members {
    pub(crate) fn of(file: &ProblemFile) -> Outcome<Self> {
        let Some(cluster) = file.cluster()? else { return Ok(Self(Vec::new())) };
        let own = Medium::new();
        Ok(Self(cluster.members(&own).map(|(centre, medium)| (centre, medium.clone())).collect()))
    }

    /// The least and the greatest x and y that they cover.
    fn corners(&self) -> Option<[[f64; 2]; 2]> {
        let of_body = |(centre, medium): &([f64; 2], Medium)| {
            [-1.0, 1.0].map(|side| centre.map(|at| at + side * medium.radius()))
        };
        self.0.iter().map(of_body).reduce(enclosing)
    }

    /// The diagonal of the box around them.
    pub(crate) fn width(&self) -> f64 {
        self.corners().map_or(0.0, |[low, high]| (high[0] - low[0]).hypot(high[1] - low[1]))
    }

    /// A square around them and a nearby source, with a margin.
    pub(crate) fn bounds(&self, source: Option<Point>) -> Option<[f64; 4]> {
        let square = |[low, high]: [[f64; 2]; 2]| {
            let centre = [0, 1].map(|axis| 0.5 * (low[axis] + high[axis]));
            (centre, 0.5 * (high[0] - low[0]).max(high[1] - low[1]))
        };
        let bodies = self.corners()?;
        let with_source = source.map_or(bodies, |[x, y, _]| enclosing(bodies, [[x, y]; 2]));
        let is_near = 2.0 * square(with_source).1 <= FARTHEST_SOURCE * square(bodies).1;
        let ([x, y], half) = square(if is_near { with_source } else { bodies });
        let half = 1.25 * half;
        Some([x - half, x + half, y - half, y + half])
    }
}

fn enclosing([low, high]: [[f64; 2]; 2], [other_low, other_high]: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
    [[0, 1].map(|i| low[i].min(other_low[i])), [0, 1].map(|i| high[i].max(other_high[i]))]
}
