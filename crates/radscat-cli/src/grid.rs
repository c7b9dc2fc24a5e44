//! The points at which a field is wanted: a list, or a regular grid.

use radscat_modes::{Error, Medium, Place, Samples};
use radscat_problem::Geometry;

use crate::args::PlaceOptions;
use crate::bodies::Members;
use crate::console;
use crate::failure::{Outcome, bad_input};
use crate::input::Job;
use crate::limits;
use crate::space::{Plane, Point};

/// `count` values from `first` to `last`, rounded as NumPy's `linspace` rounds them.
pub(crate) fn spaced(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let step = (last - first) / (count - 1) as f64;
    (0..count).map(move |index| match index {
        0 => first,
        _ if index + 1 == count => last,
        _ => first + index as f64 * step,
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) size: usize,
    /// Across, from and to; then up, from and to.
    pub(crate) bounds: [f64; 4],
    pub(crate) plane: Plane,
    pub(crate) geometry: Geometry,
}

impl Grid {
    /// `half` is half the side of the square that it covers without an `extent`.
    pub(crate) fn new(
        size: u32,
        extent: Option<[f64; 4]>,
        half: f64,
        plane: Option<Plane>,
        geometry: Geometry,
    ) -> Outcome<Self> {
        if geometry.is_electromagnetic() && size > limits::VECTOR_GRID {
            let limit = limits::VECTOR_GRID;
            return bad_input(format!("--grid {size} is past the limit of {limit} for E and H"));
        }
        Ok(Self {
            size: size as usize,
            bounds: extent.unwrap_or([-half, half, -half, half]),
            plane: Plane::new(plane, geometry)?,
            geometry,
        })
    }
}

/// The medium with a margin, and the source too unless the medium would shrink to a dot.
pub(crate) fn default_extent(medium: &Medium, source: Option<Point>) -> f64 {
    let reach = source.map(|at| at.into_iter().map(f64::abs).fold(0.0, f64::max));
    let reach = reach.filter(|&r| r <= 5.0 * medium.radius());
    (1.5 * medium.radius()).max(1.2 * reach.unwrap_or(0.0))
}

/// Gives the point that has an index, so that a grid needs no list of them.
pub(crate) type Position<'a> = &'a (dyn Fn(usize) -> Point + Sync);

pub(crate) enum Places {
    Listed(Vec<Point>),
    /// Row by row from the lowest.
    Gridded {
        grid: Grid,
        xs: Vec<f64>,
        ys: Vec<f64>,
    },
}

impl Places {
    pub(crate) fn new(
        options: &PlaceOptions,
        job: &mut Job,
        (medium, source): (&Medium, Option<Point>),
    ) -> Outcome<Self> {
        match (&options.points, options.grid) {
            (Some(path), _) => Ok(Self::Listed(job.read_points(path)?)),
            (None, Some(size)) => {
                let half = default_extent(medium, source);
                let extent = options.extent.or(Members::of(&job.file)?.bounds(source));
                Grid::new(size, extent, half, options.plane, job.file.geometry()).map(Self::from)
            }
            (None, None) => bad_input("give --points FILE or --grid N"),
        }
    }

    pub(crate) fn grid(&self) -> Option<Grid> {
        match self {
            Self::Listed(_) => None,
            Self::Gridded { grid, .. } => Some(*grid),
        }
    }

    /// The shape of an array with one value for each point.
    pub(crate) fn shape(&self) -> Vec<usize> {
        match self {
            Self::Listed(points) => vec![points.len()],
            Self::Gridded { grid, .. } => vec![grid.size; 2],
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.shape().iter().product()
    }

    fn at(&self, index: usize) -> Point {
        match self {
            Self::Listed(points) => points[index],
            Self::Gridded { grid, xs, ys } => {
                grid.plane.point(xs[index % xs.len()], ys[index / xs.len()])
            }
        }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        (0..self.count()).map(|index| self.at(index))
    }

    /// Evaluates a field, once or at several times. A grid's sample on the source, where the
    /// field is infinite, becomes `missing`; a listed point there is an error.
    pub(crate) fn evaluate<Found, T: Copy>(
        &self,
        source: Option<Point>,
        missing: T,
        field: impl Fn(usize, Position) -> Result<Found, Error>,
        values_of: impl Fn(&mut Found) -> &mut [T],
    ) -> Result<Found, Error> {
        let count = self.count();
        let refused = match field(count, &|index| self.at(index)) {
            Err(Error::InvalidInput { place: Place::Point(index), .. })
                if self.grid().is_some() && Some(self.at(index)) == source =>
            {
                index
            }
            result => return result,
        };
        let neighbour = (refused + 1) % count;
        let position = |index| self.at(if index == refused { neighbour } else { index });
        let mut found = field(count, &position)?;
        let on_source = values_of(&mut found).iter_mut().skip(refused).step_by(count);
        on_source.for_each(|value| *value = missing);
        Ok(found)
    }

    /// As `evaluate`, for a field that comes with an error estimate.
    pub(crate) fn sample<T: Copy>(
        &self,
        source: Option<Point>,
        missing: T,
        field: impl Fn(usize, Position) -> Result<Samples<T>, Error>,
    ) -> Result<Samples<T>, Error> {
        self.evaluate(source, missing, field, |samples| &mut samples.values)
    }
}

impl From<Grid> for Places {
    fn from(grid: Grid) -> Self {
        let [x_min, x_max, y_min, y_max] = grid.bounds;
        let xs = spaced(x_min, x_max, grid.size).collect();
        let ys = spaced(y_min, y_max, grid.size).collect();
        Self::Gridded { grid, xs, ys }
    }
}

pub(crate) fn note_missing_sample() {
    let message = "one grid point lies on the source, where the field is infinite; its value is \
                   NaN in an array and empty in a table";
    console::say("note", message);
}
