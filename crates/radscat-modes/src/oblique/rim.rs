//! Joins the solutions inside a cylinder to the waves of its host.
//!
//! The host's waves are taken by their helicity `σ = ±1`, with `h = σe` and `p = σq`. Unlike those
//! without Ez or without Hz, they stay apart at grazing incidence.

use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Frame, Harmonic, Tangential};
use radscat_special::{Backend, bessel};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

const HELICITIES: [f64; 2] = [1.0, -1.0];

/// `(1 + σb)/κ²`, in the form that does not cancel.
fn over_kappa_squared(wave: &Harmonic, helicity: f64) -> Complex64 {
    let along = helicity * wave.b;
    if along.re > 0.0 { (1.0 + along) / wave.host_kappa_squared } else { (1.0 - along).inv() }
}

fn helical(helicity: f64, e: Complex64, q: Complex64) -> Tangential {
    Tangential { e, h: helicity * e, p: helicity * q, q }
}

/// The outgoing waves of both helicities, from `H_m(κx)` and `x H_{m−1}(κx)/κ`.
pub(super) fn outgoing(wave: &Harmonic, value: Complex64, lower: Complex64) -> Frame {
    let m = f64::from(wave.order);
    HELICITIES.map(|sign| helical(sign, value, lower - m * over_kappa_squared(wave, sign) * value))
}

/// The regular waves, from `J_m(κx)` and `x J_{m+1}(κx)/κ`.
pub(super) fn regular(wave: &Harmonic, value: Complex64, upper: Complex64) -> Frame {
    let m = f64::from(wave.order);
    HELICITIES.map(|sign| helical(sign, value, m * over_kappa_squared(wave, -sign) * value - upper))
}

/// The Wronskian of a regular wave with the outgoing one of its helicity.
pub(super) fn host_wronskian(wave: &Harmonic) -> Complex64 {
    Complex64::new(0.0, 2.0 * FRAC_2_PI) / wave.host_kappa_squared
}

/// One order's answer to the incident wave `J_m` in `e` alone, or in `h` alone.
#[derive(Clone, Copy, Default)]
pub(super) struct Response {
    /// The amplitudes of the inner frame.
    pub(super) inside: [Complex64; 2],
    /// Those of the outgoing waves of each helicity.
    pub(super) outgoing: [Complex64; 2],
    /// What the Bessel values' errors add to them.
    pub(super) error: f64,
    /// `−Re T − |T|²`, summed over both outgoing waves.
    pub(super) absorbed: f64,
}

impl Response {
    /// The outgoing `e` and `h`.
    pub(super) fn axial(&self) -> [Complex64; 2] {
        let [right, left] = self.outgoing;
        [right + left, right - left]
    }
}

/// The responses to both incident waves, for the inner `frame` at the rim `x = kR`.
pub(super) fn join(
    backend: &dyn Backend,
    wave: &Harmonic,
    frame: &Frame,
    x: Complex64,
) -> Result<[Response; 2], Error> {
    // 1. The host's waves.
    let kappa = wave.host_kappa_squared.re.sqrt();
    let pair = |shift: i64| bessel(backend, i64::from(wave.order) + shift, kappa * x);
    let own = pair(0)?;
    let regular = regular(wave, own.j.to_complex(), x / kappa * pair(1)?.j.to_complex());
    let outgoing = outgoing(wave, own.h.to_complex(), x / kappa * pair(-1)?.h.to_complex());
    let wronskian = host_wronskian(wave);

    // 2. The incident amplitudes that each inner solution needs. Rows are scaled against overflow.
    let needs = outgoing.map(|outgoing| frame.map(|inner| inner.wronskian(outgoing) / wronskian));
    let scales = needs.map(|row| (row[0].l1_norm() + row[1].l1_norm()).recip());
    let [first, second] = [0, 1].map(|row| needs[row].map(|entry| entry * scales[row]));
    let determinant = first[0] * second[1] - first[1] * second[0];

    // 3. Solve, and read off the outgoing amplitudes.
    let size = kappa * x.norm();
    let accuracy = backend.accuracy(size.max(wave.order.into())) + 0.5 * f64::EPSILON * size;
    Ok(HELICITIES.map(|sign| {
        let incident = [0.5 * scales[0], 0.5 * sign * scales[1]];
        let inside = [
            (second[1] * incident[0] - first[1] * incident[1]) / determinant,
            (first[0] * incident[1] - second[0] * incident[0]) / determinant,
        ];
        let total = frame[0] * inside[0] + frame[1] * inside[1];
        let outgoing = regular.map(|regular| regular.wronskian(total) / wronskian);
        let terms = |regular: &Tangential| {
            (total.e.norm() + total.h.norm()) * regular.q.norm()
                + (total.p.norm() + total.q.norm()) * regular.e.norm()
        };
        let cancelled = 0.5 * regular.iter().map(terms).sum::<f64>() / wronskian.norm();
        let error = accuracy * (cancelled + outgoing[0].norm() + outgoing[1].norm());
        let absorbed = -FRAC_PI_2 * wave.host_kappa_squared.re * flux(frame, inside, total);
        Response { inside, outgoing, error, absorbed }
    }))
}

/// The outward flux `Im(ē q + h̄ p)` of `total`. The Wronskian of the frame's two solutions is zero,
/// so only their imaginary parts count, and those are in proportion to the loss.
fn flux(frame: &Frame, amplitudes: [Complex64; 2], total: Tangential) -> f64 {
    let of_loss = frame[0].im() * amplitudes[0].conj() + frame[1].im() * amplitudes[1].conj();
    -of_loss.wronskian(total).re
}
