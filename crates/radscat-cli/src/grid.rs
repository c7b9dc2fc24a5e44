//! The points at which a field is wanted: a list, or a regular grid.

use radscat_modes::{Error, Medium, Place, Samples};

use crate::args::PlaceOptions;
use crate::console;
use crate::failure::{Outcome, bad_input};
use crate::input::Job;

/// `count` values from `first` to `last`, rounded as NumPy's `linspace` rounds them.
pub(crate) fn spaced(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let step = (last - first) / (count - 1) as f64;
    (0..count).map(move |index| if index + 1 == count { last } else { first + index as f64 * step })
}

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) size: usize,
    /// x from and to, then y from and to.
    pub(crate) bounds: [f64; 4],
}

impl Grid {
    pub(crate) fn new(
        size: u32,
        extent: Option<[f64; 4]>,
        medium: &Medium,
        source: Option<[f64; 2]>,
    ) -> Self {
        let half = default_extent(medium, source);
        Self { size: size as usize, bounds: extent.unwrap_or([-half, half, -half, half]) }
    }
}

/// The medium with a margin, and the source too unless the medium would shrink to a dot.
fn default_extent(medium: &Medium, source: Option<[f64; 2]>) -> f64 {
    let reach = source.map(|[x, y]| x.abs().max(y.abs())).filter(|&r| r <= 5.0 * medium.radius());
    (1.5 * medium.radius()).max(1.2 * reach.unwrap_or(0.0))
}

/// Gives the point that has an index, so that a grid needs no list of them.
pub(crate) type Position<'a> = &'a (dyn Fn(usize) -> [f64; 2] + Sync);

pub(crate) enum Places {
    Listed(Vec<[f64; 2]>),
    /// Row by row from the lowest y.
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
        (medium, source): (&Medium, Option<[f64; 2]>),
    ) -> Outcome<Self> {
        match (&options.points, options.grid) {
            (Some(path), _) => Ok(Self::Listed(job.read_points(path)?)),
            (None, Some(size)) => Ok(Grid::new(size, options.extent, medium, source).into()),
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

    fn at(&self, index: usize) -> [f64; 2] {
        match self {
            Self::Listed(points) => points[index],
            Self::Gridded { xs, ys, .. } => [xs[index % xs.len()], ys[index / xs.len()]],
        }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.count()).map(|index| self.at(index))
    }

    /// Evaluates a field, once or at several times. A grid's sample on the source, where the
    /// field is infinite, becomes `missing`; a listed point there is an error.
    pub(crate) fn evaluate<Found, T: Copy>(
        &self,
        source: Option<[f64; 2]>,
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
        source: Option<[f64; 2]>,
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
