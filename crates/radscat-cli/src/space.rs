//! The coordinates that a geometry has, and the planes that cut it.

use clap::ValueEnum;
use radscat_problem::Geometry;

use crate::failure::{Outcome, bad_input};

pub(crate) type Point = [f64; 3];

const COORDINATES: [&str; 3] = ["x", "y", "z"];

/// The coordinates on which the field depends.
pub(crate) fn coordinates(geometry: Geometry) -> &'static [&'static str] {
    let has_z = geometry.is_sphere() || geometry.is_electromagnetic();
    &COORDINATES[..if has_z { 3 } else { 2 }]
}

/// A plane through the origin. Its first axis runs across a picture, and its second up.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Plane {
    Xz,
    Yz,
    Xy,
}

impl Plane {
    /// The plane that was `chosen`, or else the one that holds the default wave's direction.
    pub(crate) fn new(chosen: Option<Self>, geometry: Geometry) -> Outcome<Self> {
        match chosen {
            Some(Self::Xz | Self::Yz) if !coordinates(geometry).contains(&"z") => bad_input(
                "a scalar wave on a cylinder does not depend on z, so --plane can only be xy",
            ),
            Some(plane) => Ok(plane),
            None => Ok(if geometry.is_sphere() { Self::Xz } else { Self::Xy }),
        }
    }

    /// The places in a point of the first axis, the second, and the normal.
    fn axes(self) -> [usize; 3] {
        match self {
            Self::Xz => [0, 2, 1],
            Self::Yz => [1, 2, 0],
            Self::Xy => [0, 1, 2],
        }
    }

    pub(crate) fn axis_names(self) -> [&'static str; 2] {
        let [across, up, _] = self.axes();
        [COORDINATES[across], COORDINATES[up]]
    }

    pub(crate) fn point(self, across: f64, up: f64) -> Point {
        match self {
            Self::Xz => [across, 0.0, up],
            Self::Yz => [0.0, across, up],
            Self::Xy => [across, up, 0.0],
        }
    }

    /// Where a point lies in the plane, if it is `within` this distance of it.
    pub(crate) fn projection(self, point: Point, within: f64) -> Option<[f64; 2]> {
        let [across, up, normal] = self.axes().map(|axis| point[axis]);
        (normal.abs() <= within).then_some([across, up])
    }
}
