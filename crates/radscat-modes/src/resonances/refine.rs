//! A pole's error, and the digits of its imaginary part when that is far under an ulp of `Re k`.
//!
//! The mismatch of the regular and the outgoing solution vanishes at the pole. On the real axis its
//! imaginary part is a flux, which is accurate relative to itself. So is every coefficient of the
//! polynomial through those values, and so is the imaginary part of that polynomial's root.

use super::channel::Channel;
use super::resonance::{Q_TOLERANCE, Resonance};
use num_complex::Complex64;
use radscat_core::{Error, Junction};
use radscat_zeros::Zero;

/// The nodes on the real axis, in spacings from `Re k`. Each further one adds a term.
const NODES: [f64; 7] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0];
/// The spacings to try, as shares of the reach. At the first, both the last term and the rounding
/// of the slope are about 1e-12. The second suits a noisy solve, and the rest a pole of the mismatch
/// that is nearer than was thought.
const SPACINGS: [f64; 4] = [2e-3, 1.6e-2, 1e-4, 1e-6];
/// The step for the slope that turns an error of the mismatch into one of `k`, likewise.
const SLOPE_STEP: f64 = 1e-4;
/// No step is under this share of `|k|`.
const LEAST_STEP: f64 = 64.0 * f64::EPSILON;
/// The relative error of a flux, which sums the rounding of every interval.
const FLUX_ERROR: f64 = 1e-13;
/// An error of `Im k`, relative to itself, that needs no further work.
const ENOUGH: f64 = 0.1 * Q_TOLERANCE;
/// The most steps of either iteration here. Both gain a digit or more with each.
const ITERATIONS: usize = 40;

/// A zero of one mode's Jost function.
pub(super) struct Pole<'a> {
    pub(super) channel: &'a Channel,
    pub(super) mode: u32,
    pub(super) start: f64,
    pub(super) zero: Zero,
    /// The distance in `k` over which the mode's solutions change altogether.
    pub(super) reach: f64,
}

/// `Im k` and its absolute error.
#[derive(Clone, Copy)]
struct Width {
    im: f64,
    error: f64,
}

impl Pole<'_> {
    pub(super) fn resonance(&self) -> Result<Resonance, Error> {
        let Self { channel, mode, start, zero, reach } = *self;
        let k = zero.z;
        let mut error = zero.error;
        let mut width = Width { im: k.im, error };

        let peak = channel.at(k, |equation| equation.junction_at_peak(mode, start))?;
        if let Some(peak) = peak.filter(|_| zero.multiplicity == 1) {
            // 1. The errors of the mismatch, and what is left of it, over its slope.
            let beside = k + (SLOPE_STEP * reach).max(LEAST_STEP * k.norm());
            let next =
                channel.at(beside, |equation| equation.junction(mode, start, peak.radius))?;
            let run = (beside - k) / (next.mismatch - peak.mismatch);
            let left = peak.mismatch * run;
            error = peak.error * run.norm() + left.norm();
            // The medium's rounding moves a pole along the axis.
            width.error = peak.noise * run.norm() + left.im.abs() + FLUX_ERROR * k.im.abs();

            // 2. The flux, if those errors hide Im k.
            for share in SPACINGS {
                if width.error <= ENOUGH * width.im.abs().max(f64::MIN_POSITIVE)
                    || k.im.abs() > reach
                {
                    break;
                }
                let spacing = (share * reach).max(0.5 * k.im.abs()).max(LEAST_STEP * k.re);
                match self.width_from_flux(&peak, spacing)? {
                    Some(better) if better.error < width.error => width = better,
                    _ => {}
                }
            }
            // An error of Re k changes the flux, and how two close modes share it.
            width.error += 2.0 * error / reach * width.im.abs();
        }
        Ok(Resonance {
            order: channel.family.whole_order(mode),
            family: channel.multipole,
            k: Complex64::new(k.re, width.im),
            error: error / k.norm() + f64::EPSILON,
            q_error: if width.im.is_normal() { width.error / width.im.abs() } else { 0.0 },
        })
    }

    /// `None` if the host is so dispersive that its wavenumber cannot be made real.
    fn width_from_flux(&self, peak: &Junction, spacing: f64) -> Result<Option<Width>, Error> {
        let Self { channel, mode, start, zero, .. } = *self;

        // 1. The mismatch where the host's wavenumber is real, since the flux needs that.
        let index = channel.host_at(zero.z.re.into())?;
        let centre = (zero.z * index).re;
        let mut offsets = [0.0; NODES.len()];
        let mut junctions = [*peak; NODES.len()];
        for (at, node) in NODES.iter().enumerate() {
            let in_host = centre + node * spacing * index.re;
            let Some(k) = self.in_vacuum(in_host.into(), index)? else { return Ok(None) };
            (offsets[at], junctions[at]) = channel.at(k, |equation| {
                let equation = equation.on_real_axis();
                Ok((
                    equation.wavenumber().re - centre,
                    equation.junction(mode, start, peak.radius)?,
                ))
            })?;
        }

        // 2. The root of the polynomial through those values, with and without its last term.
        let terms = divided_differences(&offsets, junctions.map(|junction| junction.mismatch));
        let offset = root(&offsets, &terms);
        let truncation = (offset.im - root(&offsets, &terms[..NODES.len() - 1]).im).abs();
        let slope = terms[1].norm();
        let of_slope = junctions[0].noise / (slope * offsets[1]) * offset.im.abs();
        let of_flux =
            FLUX_ERROR * (junctions[0].flux / slope + centre * (index.im / index.re).abs());

        let error = (truncation + of_slope + of_flux) / index.norm();
        let k = self.in_vacuum(centre + offset, index)?;
        Ok(k.map(|k| Width { im: k.im, error }))
    }

    /// The vacuum wavenumber that gives the host this one. `index` is about the host's.
    fn in_vacuum(
        &self,
        in_host: Complex64,
        mut index: Complex64,
    ) -> Result<Option<Complex64>, Error> {
        let mut k = in_host / index;
        for _ in 0..ITERATIONS {
            if !k.is_finite() || (k - self.zero.z).norm() > 2.0 * self.reach + k.im.abs() {
                break;
            }
            index = self.channel.host_at(k)?;
            let step = in_host / index - k;
            k += step;
            let size_of_im = k.im.abs() + k.re * (index.im / index.re).abs();
            if step.re.abs() <= 4.0 * f64::EPSILON * k.re
                && step.im.abs() <= FLUX_ERROR * size_of_im
            {
                return Ok(Some(k));
            }
        }
        Ok(None)
    }
}

/// The coefficients of Newton's interpolating polynomial.
fn divided_differences<const N: usize>(
    nodes: &[f64; N],
    mut values: [Complex64; N],
) -> [Complex64; N] {
    for level in 1..N {
        for at in (level..N).rev() {
            values[at] = (values[at] - values[at - 1]) / (nodes[at] - nodes[at - level]);
        }
    }
    values
}

/// That polynomial's root nearest 0, by Newton's method.
fn root(nodes: &[f64], terms: &[Complex64]) -> Complex64 {
    let mut x = Complex64::ZERO;
    for _ in 0..ITERATIONS {
        let mut value = Complex64::ZERO;
        let mut slope = Complex64::ZERO;
        for (term, node) in terms.iter().zip(nodes).rev() {
            slope = slope * (x - node) + value;
            value = value * (x - node) + term;
        }
        let step = value.fdiv(slope);
        x -= step;
        if step.im.abs() <= f64::EPSILON * x.im.abs() {
            break;
        }
    }
    x
}
