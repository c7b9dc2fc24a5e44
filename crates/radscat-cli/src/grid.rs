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

    /// Row by row from the lowest y.
    pub(crate) fn points(self) -> Vec<[f64; 2]> {
        let [x_min, x_max, y_min, y_max] = self.bounds;
        let mut points = Vec::with_capacity(self.size * self.size);
        for y in spaced(y_min, y_max, self.size) {
            points.extend(spaced(x_min, x_max, self.size).map(|x| [x, y]));
        }
        points
    }
}

/// The medium with a margin, and the source too unless the medium would shrink to a dot.
fn default_extent(medium: &Medium, source: Option<[f64; 2]>) -> f64 {
    let reach = source.map(|[x, y]| x.abs().max(y.abs())).filter(|&r| r <= 5.0 * medium.radius());
    (1.5 * medium.radius()).max(1.2 * reach.unwrap_or(0.0))
}

pub(crate) struct Places {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) grid: Option<Grid>,
}

impl Places {
    pub(crate) fn new(
        options: &PlaceOptions,
        job: &mut Job,
        (medium, source): (&Medium, Option<[f64; 2]>),
    ) -> Outcome<Self> {
        match (&options.points, options.grid) {
            (Some(path), _) => Ok(Self { points: job.read_points(path)?, grid: None }),
            (None, Some(size)) => Ok(Grid::new(size, options.extent, medium, source).into()),
            (None, None) => bad_input("give --points FILE or --grid N"),
        }
    }

    /// The shape of an array with one value for each point.
    pub(crate) fn shape(&self) -> Vec<usize> {
        self.grid.map_or(vec![self.points.len()], |grid| vec![grid.size; 2])
    }

    /// Evaluates a field, once or at several times. A grid's sample on the source, where the
    /// field is infinite, becomes `missing`; a listed point there is an error.
    pub(crate) fn evaluate<T: Copy>(
        &mut self,
        source: Option<[f64; 2]>,
        missing: T,
        field: impl Fn(&[[f64; 2]]) -> Result<Vec<T>, Error>,
    ) -> Result<Vec<T>, Error> {
        let refused = match field(&self.points) {
            Err(Error::InvalidInput { place: Place::Point(index), .. })
                if self.grid.is_some() && Some(self.points[index]) == source =>
            {
                index
            }
            result => return result,
        };
        let (point, count) = (self.points[refused], self.points.len());
        self.points[refused] = self.points[(refused + 1) % count];
        let result = field(&self.points);
        self.points[refused] = point;
        let mut values = result?;
        values.iter_mut().skip(refused).step_by(count).for_each(|value| *value = missing);
        Ok(values)
    }

    /// As `evaluate`, for a field that comes with an error estimate.
    pub(crate) fn sample<T: Copy>(
        &mut self,
        source: Option<[f64; 2]>,
        missing: T,
        field: impl Fn(&[[f64; 2]]) -> Result<Samples<T>, Error>,
    ) -> Result<(Vec<T>, f64), Error> {
        let estimate = std::cell::Cell::new(0.0);
        let values = self.evaluate(source, missing, |points| {
            let samples = field(points)?;
            estimate.set(samples.error_estimate);
            Ok(samples.values)
        })?;
        Ok((values, estimate.get()))
    }
}

impl From<Grid> for Places {
    fn from(grid: Grid) -> Self {
        Self { points: grid.points(), grid: Some(grid) }
    }
}

pub(crate) fn note_missing_sample() {
    let message = "one grid point lies on the source, where the field is infinite; its value is \
                   NaN in an array and empty in a table";
    console::say("note", message);
}
