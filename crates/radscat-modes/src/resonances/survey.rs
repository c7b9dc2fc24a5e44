//! What a medium does on a rectangle of wavenumbers.
//!
//! Every bound here is on the modulus or the real part of an analytic function, so its values on
//! the rectangle's sides settle it.

use super::analytic::{Singularity, singularity};
use super::channel::Channel;
use super::search_box::{refuse, shown};
use num_complex::Complex64;
use radscat_core::{Error, Material, Station};
use radscat_zeros::{Point, Rectangle, Search, Value, Zero};

/// A mode starts where `|knr|` is under this share of its order, so that it grows at least as fast
/// as `r^(0.6ν)`.
const SHARE_OF_ORDER: f64 = 0.8;
/// The e-foldings of that growth, after which a wrong start has shrunk by `e^−44`, or 1e-19.
const START_DEPTH: f64 = 22.0;
/// This many orders share a start, and so their intervals. The lowest start at the centre.
const ORDERS_PER_START: u32 = 8;
/// A function of the materials is sampled at least this often along the rectangle's diagonal.
const STEPS_ACROSS: f64 = 16.0;
/// Zeros of two densities this close, relative to `|k|`, are those of one material.
pub(super) const SAME_ZERO: f64 = 1e-10;

/// The extremes of the medium at one station.
#[derive(Clone, Copy, Default)]
struct Extremes {
    /// The largest `|n|`, not relative to the host.
    index: f64,
    /// The largest `|kn|`.
    wavenumber: f64,
    has_negative_density: bool,
}

pub(super) struct Survey {
    pub(super) rectangle: Rectangle,
    pub(super) stations: Vec<Station>,
    extremes: Vec<Extremes>,
    /// The largest `|n|` of the host.
    host_index: f64,
    radius: f64,
    /// Wavenumbers around the rectangle, dense enough to show those extremes.
    pub(super) outline: Vec<Complex64>,
    /// Where the density of a constant layer vanishes, which gives the Jost function a pole.
    pub(super) density_zeros: Vec<Complex64>,
}

/// The zeros of each of some functions; or one that is zero on a side, and where.
pub(super) type ZerosInside = Result<Vec<Vec<Zero>>, (usize, Complex64)>;

/// The medium at one wavenumber.
pub(super) struct Snapshot {
    pub(super) host_index: Complex64,
    /// One for each station.
    pub(super) materials: Vec<Material>,
}

impl Survey {
    /// Refuses a rectangle on which the poles cannot be counted.
    pub(super) fn new(channel: &Channel, rectangle: Rectangle) -> Result<Self, Error> {
        let stations = channel.resolved.stations(&channel.medium_at(channel.reference)?);
        let mut survey = Self {
            rectangle,
            extremes: vec![Extremes::default(); stations.len()],
            stations,
            host_index: 0.0,
            radius: channel.resolved.radius(),
            outline: Vec::new(),
            density_zeros: Vec::new(),
        };
        let Rectangle { low, high } = rectangle;
        for k in [low, high, Complex64::new(low.re, high.im), Complex64::new(high.re, low.im)] {
            survey.include(channel, k)?;
        }
        if channel.is_dispersive() {
            if let Some(found) = singularity(rectangle, |k| survey.include(channel, k))? {
                return survey.refuse_singularity(&found);
            }
            survey.density_zeros = survey.find_density_zeros(channel)?;
        }
        Ok(survey)
    }

    pub(super) fn snapshot(&self, channel: &Channel, k: Complex64) -> Result<Snapshot, Error> {
        let medium = channel.medium_at(k)?;
        let radii: Vec<_> = self.stations.iter().map(|station| station.radius).collect();
        let materials: Vec<_> = medium.sample(&radii)?.into_iter().flatten().collect();
        if materials.len() < radii.len() || medium.radius() != self.radius {
            return refuse("the radii depend on k; give them as numbers");
        }
        Ok(Snapshot { host_index: medium.surroundings().index(), materials })
    }

    /// Widens the extremes to hold those at `k`. Gives the host's index there, and then each
    /// station's eps and density.
    fn include(&mut self, channel: &Channel, k: Complex64) -> Result<Vec<Complex64>, Error> {
        let Snapshot { host_index, materials } = self.snapshot(channel, k)?;
        self.outline.push(k);
        self.host_index = self.host_index.max(host_index.norm());
        for (extremes, material) in self.extremes.iter_mut().zip(&materials) {
            let index = host_index.norm() * material.eps.norm().sqrt();
            extremes.index = extremes.index.max(index);
            extremes.wavenumber = extremes.wavenumber.max(index * k.norm());
            extremes.has_negative_density |= material.density.re <= 0.0;
        }
        let values = materials.iter().flat_map(|material| [material.eps, material.density]);
        Ok(std::iter::once(host_index).chain(values).collect())
    }

    fn refuse_singularity<T>(&self, found: &Singularity) -> Result<T, Error> {
        let part = match found.function.checked_sub(1) {
            Some(column) => format!("layer {}", self.stations[column / 2].layer + 1),
            None => "the host".into(),
        };
        refuse(match found.at {
            Some(k) => format!(
                "the material of {part} is singular at k = {}, and resonances accumulate there \
                 without end; choose a box that leaves it out",
                shown(k)
            ),
            None => format!(
                "the material of {part} is not analytic in the box: either it has poles there, at \
                 which resonances accumulate without end, or its formula takes abs, re, im or \
                 conj of k"
            ),
        })
    }

    /// The zeros in the rectangle of `count` functions of the materials.
    pub(super) fn zeros_of(
        &self,
        channel: &Channel,
        count: usize,
        function: impl Fn(&[Material], usize) -> Complex64,
    ) -> Result<ZerosInside, Error> {
        let evaluate = |points: &[Point]| {
            let mut values = Vec::with_capacity(points.len());
            for run in points.chunk_by(|a, b| a.z == b.z) {
                let materials = self.snapshot(channel, run[0].z)?.materials;
                values.extend(run.iter().map(|at| Value::from(function(&materials, at.function))));
            }
            Ok(values)
        };
        let step = self.rectangle.diagonal().norm() / STEPS_ACROSS;
        match Search::new(self.rectangle, step).zeros(count, evaluate) {
            Ok(zeros) => Ok(Ok(zeros)),
            Err(radscat_zeros::Error::Function(error)) => Err(error),
            Err(radscat_zeros::Error::Uncounted { function, region, cause }) => match cause {
                radscat_zeros::Cause::Contour(k) => Ok(Err((function, k))),
                _ => Ok(Err((function, region.centre()))),
            },
        }
    }

    fn find_density_zeros(&self, channel: &Channel) -> Result<Vec<Complex64>, Error> {
        let Rectangle { low, high } = self.rectangle;
        let [one, other] = [self.snapshot(channel, low)?, self.snapshot(channel, high)?];
        let varies = |&at: &usize| one.materials[at].density != other.materials[at].density;
        let varying: Vec<_> = (0..self.stations.len()).filter(varies).collect();
        let density =
            |materials: &[Material], function: usize| materials[varying[function]].density;
        let name = |function: usize| {
            format!(
                "the eps, mu or density of layer {}",
                self.stations[varying[function]].layer + 1
            )
        };

        let mut distinct: Vec<Complex64> = Vec::new();
        let zeros = match self.zeros_of(channel, varying.len(), density)? {
            Ok(zeros) => zeros,
            Err((function, k)) => {
                let (name, k) = (name(function), shown(k));
                return refuse(format!(
                    "{name} vanishes on the box's edge, at k = {k}; move the edge"
                ));
            }
        };
        for (function, zeros) in zeros.iter().enumerate() {
            let Station { radius, is_constant, .. } = self.stations[varying[function]];
            for zero in zeros {
                if !is_constant {
                    return refuse(format!(
                        "{} vanishes at r = {radius:.6} for k = {}. In a graded layer that makes a \
                         continuous spectrum, a cut across which T jumps; choose a box that leaves \
                         it out",
                        name(function),
                        shown(zero.z)
                    ));
                }
                let is_same = |k: &Complex64| (k - zero.z).norm() <= SAME_ZERO * k.norm();
                if !distinct.iter().any(is_same) {
                    distinct.push(zero.z);
                }
            }
        }
        Ok(distinct)
    }

    /// The most that the phase of a Jost function turns for each unit of `k`, away from its zeros:
    /// that of the regular wave through the medium, and that of the outgoing one at the rim.
    pub(super) fn optical_length(&self) -> f64 {
        let across = |(stations, extremes): (&[Station], &[Extremes])| {
            // At a singular centre the index is large only on a tiny disc.
            let index = extremes[0].index.min(extremes[1].index);
            index * (stations[1].radius - stations[0].radius)
        };
        let inside: f64 = self.stations.windows(2).zip(self.extremes.windows(2)).map(across).sum();
        inside + self.host_index * self.radius
    }

    /// A radius that is deep in the barrier of `mode` for every wavenumber in the rectangle, or 0.
    pub(super) fn start(&self, channel: &Channel, mode: u32) -> f64 {
        let lowest = mode - mode % ORDERS_PER_START;
        if lowest == 0 {
            return 0.0;
        }
        let order = channel.family.order(lowest as usize);
        let rate = order * (1.0 - SHARE_OF_ORDER * SHARE_OF_ORDER).sqrt();
        let start = self.end_of_barrier(order) * (-START_DEPTH / rate).exp();

        // A constant layer costs no more whole than in part.
        let inside = self.stations.partition_point(|station| station.radius <= start);
        match self.stations[..inside].last() {
            None => 0.0,
            Some(station) if station.is_constant => {
                let first = self.stations.partition_point(|other| other.layer < station.layer);
                self.stations[first].radius.next_down()
            }
            Some(_) => start,
        }
    }

    /// The radius out to which nothing can trap a wave of this order.
    fn end_of_barrier(&self, order: f64) -> f64 {
        for (stations, extremes) in self.stations.windows(2).zip(self.extremes.windows(2)) {
            let turning =
                SHARE_OF_ORDER * order / extremes[0].wavenumber.max(extremes[1].wavenumber);
            if extremes.iter().any(|extremes| extremes.has_negative_density) {
                return stations[0].radius;
            }
            if turning < stations[1].radius {
                return turning.max(stations[0].radius);
            }
        }
        self.radius
    }
}
