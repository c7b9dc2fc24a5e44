//! A cluster in one incident field: its values at points, and its far field.

use super::bodies::Bodies;
use super::excitation::{Given, Illumination, expand};
use super::inside::{self, Inside};
use crate::angle::Angle;
use crate::incident::ScalarIncident;
use crate::meridian::Plane;
use crate::monitor::{Stage, in_parallel};
use crate::points::{Points, SpacePoints, ULPS_PER_RADIAN, distance};
use crate::scalar::far_field_of_lowest;
use crate::scatterer::{Illuminated, Part, UnitField};
use crate::source::{free_weight, on_the_source};
use num_complex::Complex64;
use radscat_cluster::{Incoming, Radiation, Scattered};
use radscat_core::{Error, Family};
use radscat_special::{Native, bessel};
use std::sync::{Arc, OnceLock};

/// The points of one fast sum. Its tree takes 250 bytes for each, and more points would gain little.
const POINTS_PER_SUM: usize = 1 << 15;
/// The points whose insides are found together. Each body is solved again for each such round.
const POINTS_PER_ROUND: usize = 1 << 21;
/// The terms, over bodies and angles, that one thread sums at a time: a few milliseconds.
const TERMS_PER_TASK: usize = 1 << 20;

pub(super) struct ClusterField {
    bodies: Arc<Bodies>,
    pub(super) illumination: Illumination,
    pub(super) scattered: Scattered,
    // Each is made when it is first needed.
    radiation: OnceLock<Radiation>,
    incoming: OnceLock<Incoming>,
}

/// The value in `cell`. A `make` that fails, or is cancelled, leaves it empty for the next call.
fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl ClusterField {
    pub(super) fn solve(bodies: Arc<Bodies>, incident: ScalarIncident) -> Result<Self, Error> {
        let (illumination, excitation) = expand(&bodies, incident)?;
        let scattered = bodies.run(|space| {
            radscat_cluster::solve(space, &bodies.arrangement, &*bodies, excitation)
        })?;
        let (radiation, incoming) = Default::default();
        Ok(Self { bodies, illumination, scattered, radiation, incoming })
    }

    pub(super) fn error_estimate(&self) -> f64 {
        self.scattered.error_estimate + self.illumination.error
    }

    fn radiation(&self) -> Result<&Radiation, Error> {
        kept(&self.radiation, || self.bodies.run(|space| self.scattered.radiation(space)))
    }

    fn incoming(&self) -> Result<&Incoming, Error> {
        let bodies = &*self.bodies;
        kept(&self.incoming, || bodies.run(|space| self.scattered.incoming(space, bodies)))
    }

    fn sample_in_plane(&self, points: Points, part: Part) -> Result<UnitField, Error> {
        let wavenumber = self.bodies.wavenumber().norm();
        let farthest = points.checked_radii(wavenumber)?.greatest;
        let mut field = self.lone_field(points, part)?;
        let mut of_insides: f64 = 0.0;

        let stage = self.bodies.options.stage("points", points.count);
        let radiation = self.radiation()?;
        for first in (0..points.count).step_by(POINTS_PER_ROUND) {
            let round = &mut field.values[first..points.count.min(first + POINTS_PER_ROUND)];
            let inside =
                in_parallel(round.chunks_mut(POINTS_PER_SUM).enumerate(), |(sum, values)| {
                    let first = first + sum * POINTS_PER_SUM;
                    self.add_outside(radiation, points, first, values, part, &stage)
                })?;
            let inside = inside.concat();
            if !inside.is_empty() {
                let incoming = self.incoming()?;
                let values = &mut field.values;
                let error = inside::add(&self.bodies, incoming, points, inside, values, &stage)?;
                field.error = field.error.max(error);
                of_insides = incoming.error;
            }
        }

        let of_phases = ULPS_PER_RADIAN * f64::EPSILON * wavenumber * farthest;
        field.relative_error += self.error_estimate() + radiation.error + of_insides + of_phases;
        field.magnitude = field.magnitude.max(self.illumination.magnitude);
        Ok(field)
    }

    /// The field of a source and its home alone, or else zeros.
    fn lone_field(&self, points: Points, part: Part) -> Result<UnitField, Error> {
        let Given::Source { at, home, lone } = &self.illumination.given else {
            let values = vec![Complex64::ZERO; points.count];
            return Ok(UnitField { values, error: 0.0, magnitude: 0.0, relative_error: 0.0 });
        };
        let is_infinite = part == Part::Total || self.bodies.arrangement.row_at(*at).is_some();
        if let Some(index) = points.find(|point| is_infinite && point == *at) {
            return Err(on_the_source(*at, index));
        }
        let position = |index| {
            let [x, y] = self.bodies.about(*home, points.at(index));
            [x, y, 0.0]
        };
        lone.sample(SpacePoints { count: points.count, position: &position }, part)
    }

    /// Completes `values`, those of the points from `first` on, but for the series inside the
    /// bodies. Gives the points that need one.
    fn add_outside(
        &self,
        radiation: &Radiation,
        points: Points,
        first: usize,
        values: &mut [Complex64],
        part: Part,
        stage: &Stage,
    ) -> Result<Vec<Inside>, Error> {
        // 1. Find each point's body, if it is in one.
        let mut outside = Vec::new();
        let mut inside = Vec::new();
        for index in first..first + values.len() {
            match self.bodies.arrangement.row_at(points.at(index)) {
                Some(row) => inside.push(Inside { row, index }),
                None => outside.push(index),
            }
        }
        let positions = |indices: &[usize]| -> Vec<[f64; 2]> {
            indices.iter().map(|&index| points.at(index)).collect()
        };

        // 2. Outside, the waves of all bodies are the scattered field.
        let sums = self.bodies.run_watched(&|_, _, _| stage.advance(0), |space| {
            self.scattered.at(space, radiation, &positions(&outside))
        })?;
        outside.iter().zip(sums).for_each(|(index, sum)| values[index - first] += sum);

        // 3. Inside, the series is the total field. Add the incident field, or take it away.
        let k = self.bodies.wavenumber();
        match &self.illumination.given {
            Given::Regular(wave) => {
                let within: Vec<usize> = inside.iter().map(|point| point.index).collect();
                let (indices, sign) =
                    if part == Part::Total { (&outside, 1.0) } else { (&within, -1.0) };
                if !indices.is_empty() {
                    let terms = indices.iter().zip(wave.evaluate(k, &positions(indices))?);
                    terms.for_each(|(index, term)| values[index - first] += sign * term);
                }
            }
            // The lone field holds everywhere but in the other bodies.
            Given::Source { at, home, .. } => {
                for point in inside.iter().filter(|point| point.row != *home) {
                    values[point.index - first] = Complex64::ZERO;
                    if part == Part::Scattered {
                        let phase = k * distance(points.at(point.index), *at);
                        let wave = bessel(&Native, 0, phase)?.h.to_complex();
                        values[point.index - first] -= free_weight(Family::Cylinder, k) * wave;
                    }
                }
            }
        }
        stage.advance(outside.len())?;
        Ok(inside)
    }
}

impl Illuminated for ClusterField {
    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error> {
        Plane::Xy.with_points(points, None, |points| self.sample_in_plane(points, part))
    }

    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        let k = self.bodies.wavenumber();
        let of_lowest = far_field_of_lowest(Family::Cylinder, k);
        let radiation = self.radiation()?;
        let stage = self.bodies.options.stage("angles", angles.len());
        let tasks = angles.chunks(1 + TERMS_PER_TASK / radiation.term_count());
        let sums = in_parallel(tasks, |angles| {
            let towards = |angle: &Angle| of_lowest * radiation.towards(k, angle.direction());
            stage.advance(angles.len()).map(|()| angles.iter().map(towards).collect::<Vec<_>>())
        })?;
        let mut field = UnitField {
            values: sums.concat(),
            error: 0.0,
            magnitude: of_lowest.norm() * radiation.far_magnitude(),
            relative_error: self.error_estimate(),
        };

        if let Given::Source { home, lone, .. } = &self.illumination.given {
            let [x, y] = self.bodies.placed[*home].centre;
            let lone = lone.far_field(angles)?;
            for ((value, own), angle) in field.values.iter_mut().zip(lone.values).zip(angles) {
                let ahead = x * angle.direction().re + y * angle.direction().im;
                *value += own * (-Complex64::I * k * ahead).exp();
            }
            field.error = lone.error;
            field.magnitude = field.magnitude.max(lone.magnitude);
        }
        Ok(field)
    }

    fn limited_by(&self) -> Option<String> {
        let of_insides = self.incoming.get().map_or(0.0, |incoming| incoming.error);
        let is_cut = of_insides.max(self.illumination.error) > self.bodies.options.tolerance;
        let of_orders =
            is_cut.then(|| "the limit on the orders of bodies that nearly touch".into());
        self.scattered.limited_by.clone().or(of_orders)
    }
}
