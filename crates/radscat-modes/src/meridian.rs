//! From points in space to the plane in which a series of modes is summed.
//!
//! For a cylinder that is the xy plane. A sphere's field is symmetric about an axis, or has a known
//! dependence on the azimuth, so its plane is the meridian: along the axis, and away from it.

use crate::points::{Points, SpacePoints, radius};
use radscat_core::{Error, Place};

pub(crate) type Vector = [f64; 3];

pub(crate) const Z: Vector = [0.0, 0.0, 1.0];

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(crate) fn length([x, y, z]: Vector) -> f64 {
    radius([radius([x, y]), z])
}

/// The unit vector along `vector`, unless that is zero or not finite.
pub(crate) fn unit(vector: Vector) -> Option<Vector> {
    let length = length(vector);
    length.is_normal().then(|| vector.map(|part| part / length))
}

/// A right-handed frame about an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// At the azimuths 0 and 90°.
    pub(crate) across: [Vector; 2],
    pub(crate) axis: Vector,
}

impl Frame {
    /// The azimuth 0 is towards x, or towards y if the unit vector `axis` is along x.
    pub(crate) fn about(axis: Vector) -> Self {
        let second = unit(cross(axis, [1.0, 0.0, 0.0])).unwrap_or(cross(axis, [0.0, 1.0, 0.0]));
        Self { across: [cross(second, axis), second], axis }
    }

    /// The parts of `point` across the axis.
    #[inline]
    pub(crate) fn transverse(&self, point: Vector) -> [f64; 2] {
        self.across.map(|across| dot(point, across))
    }

    /// `[r cos θ, r sin θ]`.
    #[inline]
    fn in_meridian(&self, point: Vector) -> [f64; 2] {
        [dot(point, self.axis), radius(self.transverse(point))]
    }
}

/// The plane of a series.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Plane {
    Xy,
    Meridian(Frame),
}

impl Plane {
    /// The meridian of a source `at` a point, and its place there.
    pub(crate) fn of_source(at: Vector) -> (Self, [f64; 2]) {
        // From the centre, the wave is taken to travel along +z.
        let axis = unit(at).unwrap_or(Z.map(|part| -part));
        (Self::Meridian(Frame::about(axis)), [length(at), 0.0])
    }

    /// Runs `job` on `points` as they lie in this plane. `source` is a source's place in space and
    /// in the plane: a point there stays exactly there, whatever the rounding of the frame.
    pub(crate) fn with_points<T>(
        &self,
        points: SpacePoints,
        source: Option<(Vector, [f64; 2])>,
        job: impl FnOnce(Points) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let SpacePoints { count, position } = points;
        let Self::Meridian(frame) = self else {
            let in_plane = |index: usize| {
                let [x, y, _] = position(index);
                [x, y]
            };
            return job(Points { count, position: &in_plane });
        };
        let in_meridian = |index: usize| match (position(index), source) {
            (point, Some((at, in_plane))) if point == at => in_plane,
            (point, _) => frame.in_meridian(point),
        };
        job(Points { count, position: &in_meridian }).map_err(|error| in_space(error, points))
    }
}

/// A message about a point quotes it as its user gave it.
fn in_space(error: Error, points: SpacePoints) -> Error {
    if let Error::InvalidInput { place: Place::Point(index), message, .. } = &error
        && let Some((_, fault)) = message.strip_prefix('[').and_then(|rest| rest.split_once(']'))
    {
        return Error::invalid(
            Place::Point(*index),
            format!("{:?}{fault}", (points.position)(*index)),
        );
    }
    error
}
