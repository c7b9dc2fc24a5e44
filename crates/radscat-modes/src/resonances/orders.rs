//! The highest order that can have a pole in a rectangle.
//!
//! A pole is a wave that oscillates in the medium, one that creeps around the rim, or a surface
//! wave on an interface where the density changes sign. Each kind has its own bound.

use super::channel::Channel;
use super::search_box::{refuse, shown};
use super::survey::{Snapshot, Survey};
use num_complex::Complex64;
use radscat_core::{Error, Material, Station};

/// A factor on every bound, which covers a maximum between two samples.
const MARGIN: f64 = 1.03;
/// The zeros of `H_ν(z)` lie on a curve from `z = ν` to `−0.663iν` (DLMF 10.21(ix)), along which
/// `ν` is at most `Re z` and this many times `|Im z|`.
const CREEPING: f64 = 1.51;
/// Surface waves past this order, beyond those that oscillate, are taken to accumulate.
const MOST_SURFACE_ORDERS: f64 = 1e4;

/// The medium on one side of an interface: a station, or `None` for the host.
type Side = Option<usize>;

/// The sides of each interface, from the inside outwards.
fn interfaces(stations: &[Station]) -> Vec<(usize, Side)> {
    let interface = |inner: usize| match stations.get(inner + 1) {
        Some(next) if next.layer == stations[inner].layer => None,
        next => Some((inner, next.map(|_| inner + 1))),
    };
    (0..stations.len()).filter_map(interface).collect()
}

/// The eps and the density on one side.
fn material(materials: &[Material], side: Side) -> [Complex64; 2] {
    side.map_or([Complex64::ONE; 2], |at| [materials[at].eps, materials[at].density])
}

/// A bound on `ν`. Refuses a rectangle in which every high order has a pole.
pub(super) fn highest_order(channel: &Channel, survey: &Survey) -> Result<f64, Error> {
    let stations = &survey.stations;
    let interfaces = interfaces(stations);
    if channel.is_dispersive() {
        refuse_accumulation(channel, survey, &interfaces)?;
    }
    let radius = channel.resolved.radius();
    let thinnest = thinnest_layer(stations);
    let mut oscillating: f64 = 0.0;
    let mut surface = (0.0, 0, Complex64::ZERO);
    for &k in &survey.outline {
        let Snapshot { host_index, materials } = survey.snapshot(channel, k)?;
        let in_host = k * host_index;
        oscillating = oscillating.max(radius * (in_host.re + CREEPING * in_host.im.abs()));
        for (station, material) in stations.iter().zip(&materials) {
            let square = in_host * in_host * material.eps;
            oscillating = oscillating.max(station.radius * square.re.max(0.0).sqrt());
        }
        for &interface in &interfaces {
            let order = surface_order(stations, &materials, interface, in_host, thinnest);
            if order > surface.0 {
                surface = (order, interface.0, k);
            }
        }
    }
    let (order, station, k) = surface;
    if order > oscillating + MOST_SURFACE_ORDERS {
        return accumulation(stations[station].radius, channel.is_dispersive().then_some(k));
    }
    Ok(MARGIN * oscillating.max(order))
}

/// The least `ln(outer/inner)` of any layer.
fn thinnest_layer(stations: &[Station]) -> f64 {
    let log_ratio = |layer: &[Station]| (layer[layer.len() - 1].radius / layer[0].radius).ln();
    stations.chunk_by(|a, b| a.layer == b.layer).map(log_ratio).fold(f64::INFINITY, f64::min)
}

/// A bound on the order of a surface wave on one interface; `k` is the host's wavenumber.
///
/// At high order the interface reflects by `Γ = (ρ₁ − ρ₂)/(ρ₁ + ρ₂)`. A pole needs something to
/// make up the `1/Γ` by which the densities fail to cancel.
fn surface_order(
    stations: &[Station],
    materials: &[Material],
    (inner, outer): (usize, Side),
    k: Complex64,
    thinnest: f64,
) -> f64 {
    let [inner_eps, inner_density] = material(materials, Some(inner));
    let [outer_eps, outer_density] = material(materials, outer);
    if (inner_density * outer_density.conj()).re >= 0.0 {
        return 0.0;
    }
    let sum = inner_density + outer_density;
    let difference = inner_density - outer_density;
    let reflection = difference.norm() / sum.norm();

    // 1. Retardation: the dispersion relation of a flat interface.
    let mixed = outer_eps * inner_density.powi(2) - inner_eps * outer_density.powi(2);
    let flat =
        k.norm() * stations[inner].radius * (mixed.norm() / (sum * difference).norm()).sqrt();

    // 2. Curvature, and the slope of either density, which act as 1/ν.
    let slope = |from: usize, to: usize| {
        let change = (materials[to].density / materials[from].density - 1.0).norm();
        change * stations[from].radius / (stations[to].radius - stations[from].radius).abs()
    };
    let slopes = slope(inner, inner - 1) + outer.map_or(0.0, |outer| slope(outer, outer + 1));
    let curved = reflection * (1.0 + if slopes.is_finite() { slopes } else { 0.0 });

    // 3. The next interface, whose echo falls as the ratio of the radii to the power 2ν. The 3 is
    //    for the echoes of a whole stack.
    let coupled = (3.0 * reflection).ln() / thinnest;
    if reflection.is_finite() { flat + curved + coupled } else { f64::INFINITY }
}

/// Refuses a rectangle that holds a wavenumber at which two densities cancel.
fn refuse_accumulation(
    channel: &Channel,
    survey: &Survey,
    interfaces: &[(usize, Side)],
) -> Result<(), Error> {
    let sum = |materials: &[Material], function: usize| {
        let (inner, outer) = interfaces[function];
        materials[inner].density + material(materials, outer)[1]
    };
    let found = match survey.zeros_of(channel, interfaces.len(), sum)? {
        Ok(zeros) => zeros.iter().enumerate().find_map(|(at, zeros)| Some((at, zeros.first()?.z))),
        Err(on_side) => Some(on_side),
    };
    found.map_or(Ok(()), |(at, k)| accumulation(survey.stations[interfaces[at].0].radius, Some(k)))
}

fn accumulation<T>(radius: f64, k: Option<Complex64>) -> Result<T, Error> {
    let place = k.map_or(String::new(), |k| format!(" for k near {}", shown(k)));
    refuse(format!(
        "the eps, mu or density on the two sides of r = {radius} are equal and opposite{place}, so \
         surface waves of ever higher order accumulate in the box; give the orders to search"
    ))
}
