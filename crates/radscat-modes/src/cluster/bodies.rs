//! A cluster's bodies: checked, arranged, and each kind solved alone.

use super::description::Cluster;
use crate::cross_sections::extinction_sign;
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::points::{MAX_PHASE, distance, radius};
use crate::scalar::ScalarBody;
use crate::synthesis::Spectrum;
use num_complex::Complex64;
use radscat_cluster::{Arrangement, Body, Kinds, Response, Space, limits};
use radscat_core::{Equation, Error, Family, Medium, Mode, Place, Request, Target};
use radscat_special::{Scaled, bessel};
use std::collections::HashMap;
use std::sync::Arc;

/// The share of the tolerance for the field inside a body, and for a lone body's answer to a source.
const LONE_SHARE: f64 = 0.03;
/// The share for each `T_m`. It is small because a wave is scattered many times.
const RESPONSE_SHARE: f64 = 1e-3;
/// A body's solve that aims under this only takes longer.
const LEAST_TOLERANCE: f64 = 1e-14;
/// Under this power of two, a mode's absorption has underflowed, and `|T|²` is nothing beside it.
const LEAST_EXPONENT: i64 = -800;
/// The most interfaces at which a surface wave's amplitude is looked up.
const SAMPLED_INTERFACES: usize = 64;

pub(super) struct Bodies {
    /// By row.
    pub(super) placed: Vec<Body>,
    pub(super) arrangement: Arc<Arrangement>,
    /// Each kind, and the first row that has it.
    kinds: Vec<(Arc<ScalarBody>, usize)>,
    vacuum_k: Complex64,
    pub(super) options: Options,
}

impl Bodies {
    pub(super) fn solve(
        cluster: &Cluster,
        own: &Medium,
        vacuum_k: Complex64,
        options: &Options,
    ) -> Result<Self, Error> {
        // 1. Whatever can be refused without a solve.
        Arrangement::check_count(cluster.members(own).len()).map_err(translated)?;
        let mut media: Vec<(&Medium, usize)> = Vec::new();
        let mut kind_of_label = HashMap::new();
        let mut placed = Vec::new();
        for (row, ((centre, medium), label)) in
            cluster.members(own).zip(cluster.labels()).enumerate()
        {
            let kind = *kind_of_label.entry(label).or_insert(media.len());
            if kind == media.len() {
                media.push((medium, row));
                check_medium(medium, media[0].0, vacuum_k, row)?;
            }
            let k = medium.surroundings().wavenumber(vacuum_k);
            if !centre.iter().all(|x| x.is_finite()) || k.norm() * radius(centre) > MAX_PHASE {
                let message = format!("its centre must be finite, with k·r at most {MAX_PHASE:e}");
                return Err(Error::invalid(Place::Body(row), message));
            }
            placed.push(Body { centre, radius: medium.radius(), kind });
        }
        if placed.is_empty() {
            return Err(Error::invalid(Place::Cluster, "it has no bodies"));
        }
        let arrangement = Arrangement::new(&placed).map_err(|error| match error {
            radscat_cluster::Error::Overlap { rows } => overlap(&placed, rows),
            other => translated(other),
        })?;

        // 2. Each kind alone.
        let tolerance = (LONE_SHARE * options.tolerance).max(LEAST_TOLERANCE);
        let lone = Options { tolerance, monitor: None, ..options.clone() };
        let stage = options.stage("kinds of body", media.len());
        let kinds = in_parallel(media.iter(), |&(medium, row)| {
            let body = ScalarBody::solve(medium, vacuum_k, Family::Cylinder, &lone);
            let body = body.map_err(|error| in_body(error, row))?;
            stage.advance(1).map(|()| (Arc::new(body), row))
        })?;
        let arrangement = Arc::new(arrangement);
        Ok(Self { placed, arrangement, kinds, vacuum_k, options: options.clone() })
    }

    /// The body in `row`, alone at the origin.
    pub(super) fn lone(&self, row: usize) -> &Arc<ScalarBody> {
        &self.kinds[self.placed[row].kind].0
    }

    /// `point` as that body sees it.
    pub(super) fn about(&self, row: usize, [x, y]: [f64; 2]) -> [f64; 2] {
        let centre = self.placed[row].centre;
        [x - centre[0], y - centre[1]]
    }

    /// The wavenumber between the bodies.
    pub(super) fn wavenumber(&self) -> Complex64 {
        self.lone(0).multipoles.wavenumber()
    }

    pub(super) fn has_gain(&self) -> bool {
        self.kinds.iter().any(|(body, _)| body.multipoles.has_gain())
    }

    /// Runs a step of `radscat-cluster`, which reports to the monitor.
    pub(super) fn run<T>(
        &self,
        step: impl FnOnce(&Space) -> Result<T, radscat_cluster::Error>,
    ) -> Result<T, Error> {
        self.run_watched(&|name, done, total| self.options.stage(name, total).advance(done), step)
    }

    /// The same, with a `watcher` in the monitor's place.
    pub(super) fn run_watched<T>(
        &self,
        watcher: &(dyn Fn(&'static str, usize, usize) -> Result<(), Error> + Sync),
        step: impl FnOnce(&Space) -> Result<T, radscat_cluster::Error>,
    ) -> Result<T, Error> {
        let Options { tolerance, backend, .. } = &self.options;
        let watcher = |name, done, total| watcher(name, done, total).map_err(carried);
        step(&Space::new(self.wavenumber(), *tolerance, &**backend, &watcher)).map_err(translated)
    }

    fn responses(&self, kind: usize, first: usize, scales: &[f64]) -> Result<Vec<Response>, Error> {
        let body = &self.kinds[kind].0;
        let medium = body.medium();
        let backend = &*self.options.backend;
        let tolerance = (RESPONSE_SHARE * self.options.tolerance).max(LEAST_TOLERANCE);
        let target = Target::new(medium, self.vacuum_k, tolerance);
        let equation = Equation::new(medium, self.vacuum_k, backend, target);
        let modes = equation.solve_each_mode(first as u32..scales.len() as u32)?;
        let at_interfaces = surface_waves(body, first, scales)?;

        let size = equation.wavenumber() * medium.radius();
        let response = |(order, mode): (usize, &Mode)| {
            let scale = scales[order] as i64;
            let t = times_power_of_two(mode.outgoing, 2 * scale);
            let on_rim = times_power_of_two(bessel(backend, order as i64, size)?.j, scale);
            let absorbed = if medium.is_lossless() {
                0.0
            } else if equation.finds_absorption() && mode.outgoing.exponent() > LEAST_EXPONENT {
                times_power_of_two(Complex64::from(mode.absorbed).into(), 2 * scale).re
            } else {
                let sign = extinction_sign(Family::Cylinder, size.re);
                sign * t.re - t.norm() * mode.outgoing.to_complex().norm()
            };
            let error = if t == Complex64::ZERO { 0.0 } else { mode.relative_error };
            let inside = t.norm().max(on_rim.norm()).max(at_interfaces[order - first]);
            Ok(Response { t, error, absorbed, inside })
        };
        (first..).zip(&modes).map(response).collect()
    }
}

impl Kinds for Bodies {
    fn lone_order(&self, kind: usize) -> usize {
        let medium = self.kinds[kind].0.medium();
        let target = Target::new(medium, self.vacuum_k, self.options.tolerance);
        Equation::new(medium, self.vacuum_k, &*self.options.backend, target).mode_count() - 1
    }

    fn last_resonant_order(&self, kind: usize) -> usize {
        self.kinds[kind].0.equation(0).oscillating_count()
    }

    fn respond(
        &self,
        kind: usize,
        first: usize,
        scales: &[f64],
    ) -> Result<Vec<Response>, radscat_cluster::Error> {
        let row = self.kinds[kind].1;
        self.responses(kind, first, scales).map_err(|error| carried(in_body(error, row)))
    }
}

/// The largest field on an interface, for the regular waves `2^scale·J_m` from the order `first`.
/// It is 0 unless a surface wave can make it much larger than on the rim.
fn surface_waves(body: &ScalarBody, first: usize, scales: &[f64]) -> Result<Vec<f64>, Error> {
    let mut largest = vec![0.0f64; scales.len() - first];
    if !body.medium().binds_surface_waves() {
        return Ok(largest);
    }
    let cuts = &body.medium().cuts()[1..];
    let stride = cuts.len().div_ceil(SAMPLED_INTERFACES).max(1);
    let radii: Vec<f64> = cuts.iter().copied().step_by(stride).collect();
    let weights: Vec<Scaled> =
        scales.iter().map(|&scale| Scaled::new(Complex64::ONE, scale as i64)).collect();
    let request = Request { radii: &radii, weights: &weights, ..Request::default() };
    let block = body.equation(0).solve(first as u32..scales.len() as u32, &request)?;
    for [re, im] in (0..radii.len()).map(|row| block.samples.values(row)) {
        for (largest, (re, im)) in largest.iter_mut().zip(re.iter().zip(im)) {
            *largest = largest.max(re.hypot(*im));
        }
    }
    Ok(largest)
}

fn times_power_of_two(number: Scaled, power: i64) -> Complex64 {
    Scaled::new(number.mantissa(), number.exponent() + power).to_complex()
}

fn check_medium(medium: &Medium, first: &Medium, k: Complex64, row: usize) -> Result<(), Error> {
    let radius = medium.checked_radius().map_err(|error| in_body(error, row))?;
    if medium.surroundings() != first.surroundings() || medium.is_hz() != first.is_hz() {
        let message = "its host or its polarization is not that of body 1; all bodies share them";
        return Err(Error::invalid(Place::Body(row), message));
    }
    let size = medium.surroundings().wavenumber(k).norm() * radius;
    if size > limits::ORDER as f64 {
        let message = format!(
            "its k·radius is {size:.4e}; in a cluster the limit is {} orders, a few more than that",
            limits::ORDER
        );
        return Err(Error::invalid(Place::Body(row), message));
    }
    Ok(())
}

fn overlap(placed: &[Body], rows: [usize; 2]) -> Error {
    let [earlier, later] = rows.map(|row| placed[row]);
    let message = format!(
        "the bodies in rows {} and {} overlap: their centres are {} apart, but their radii add up to {}",
        rows[0] + 1,
        rows[1] + 1,
        distance(earlier.centre, later.centre),
        earlier.radius + later.radius
    );
    Error::invalid(Place::Body(rows[1]), message)
}

/// Says which body a lone body's `error` is about, if the fault is its own.
pub(super) fn in_body(mut error: Error, row: usize) -> Error {
    match &mut error {
        Error::InvalidInput { place: Place::Wavenumber | Place::Host, .. } => {}
        Error::InvalidInput { message: text, .. } | Error::Unresolved { cause: text, .. } => {
            *text = format!("{text} (body {} of the cluster, about its own centre)", row + 1);
        }
        _ => {}
    }
    error
}

/// Wraps an error for its way through `radscat-cluster`.
fn carried(error: Error) -> radscat_cluster::Error {
    radscat_cluster::Error::Caller(Box::new(error))
}

fn translated(error: radscat_cluster::Error) -> Error {
    use radscat_cluster::Error::{Backend, Caller, Overlap, TooLarge, Unresolved};
    match error {
        Backend(error) => error.into(),
        Caller(error) => error.downcast().map_or_else(|e| Error::Callback(e.into()), |own| *own),
        Overlap { .. } | TooLarge(_) => Error::invalid(Place::Cluster, error.to_string()),
        Unresolved(cause) => Error::cluster(cause),
    }
}
