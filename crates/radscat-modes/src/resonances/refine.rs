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
/// Likewise for `k`. A mode that is weak at the rim has a larger error there.
const ENOUGH_AT_RIM: f64 = 2e-14;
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

impl Width {
    /// It is 0 if `Im k` is under the range of doubles.
    fn relative_error(self) -> f64 {
        if self.error < f64::MIN_POSITIVE {
            0.0
        } else {
            self.error / self.im.abs().max(f64::MIN_POSITIVE)
        }
    }
}

impl Pole<'_> {
    pub(super) fn resonance(&self) -> Result<Resonance, Error> {
        let Self { channel, mode, zero, reach, .. } = *self;
        let (error, width) = self.best_estimate()?;
        // An error of Re k changes the flux, and how two close modes share it.
        let of_position = 2.0 * error / reach;
        Ok(Resonance {
            order: channel.family.whole_order(mode),
            family: channel.multipole,
            k: Complex64::new(zero.z.re, width.im),
            error: error / zero.z.norm() + f64::EPSILON,
            q_error: width.relative_error() + of_position,
        })
    }

    /// The absolute error of `k`, and the width.
    fn best_estimate(&self) -> Result<(f64, Width), Error> {
        let Self { channel, mode, start, zero, .. } = *self;
        let as_found = (zero.error, Width { im: zero.z.im, error: zero.error });
        let rim = channel.resolved.radius();
        if zero.multiplicity > 1 || rim == channel.resolved.core_radius() {
            return Ok(as_found);
        }
        // Most modes are strong at the rim, which saves looking for their peak.
        let at_rim = channel.at(zero.z, |equation| equation.junction(mode, start, rim))?;
        let (error, width) = self.estimate(&at_rim, &SPACINGS[..1])?;
        if error <= ENOUGH_AT_RIM * zero.z.norm() && width.relative_error() <= ENOUGH {
            return Ok((error, width));
        }
        match channel.at(zero.z, |equation| equation.junction_at_peak(mode, start))? {
            Some(peak) => self.estimate(&peak, &SPACINGS),
            None => Ok(as_found),
        }
    }

    /// The same, from the junction at one radius.
    fn estimate(&self, junction: &Junction, spacings: &[f64]) -> Result<(f64, Width), Error> {
        let Self { channel, mode, start, zero, reach } = *self;
        let k = zero.z;

        // 1. The errors of the mismatch, and what is left of it, over its slope.
        let beside = k + (SLOPE_STEP * reach).max(LEAST_STEP * k.norm());
        let next =
            channel.at(beside, |equation| equation.junction(mode, start, junction.radius))?;
        let run = (beside - k) / (next.mismatch - junction.mismatch);
        let left = junction.mismatch * run;
        let error = junction.error * run.norm() + left.norm();
        // The medium's rounding moves a pole along the axis.
        let across = junction.noise * run.norm() + left.im.abs() + FLUX_ERROR * k.im.abs();
        let mut width = Width { im: k.im, error: across };

        // 2. The flux, if those errors hide Im k.
        for share in spacings {
            if width.relative_error() <= ENOUGH || k.im.abs() > reach {
                break;
            }
            let spacing = (share * reach).max(0.5 * k.im.abs()).max(LEAST_STEP * k.re);
            match self.width_from_flux(junction, spacing)? {
                Some(better) if better.relative_error() < width.relative_error() => width = better,
                _ => {}
            }
        }
        Ok((error, width))
    }

    /// `None` if the host is so dispersive that its wavenumber cannot be made real.
    fn width_from_flux(&self, junction: &Junction, spacing: f64) -> Result<Option<Width>, Error> {
        let Self { channel, mode, start, zero, .. } = *self;

        // 1. The mismatch where the host's wavenumber is real, since the flux needs that.
        let index = channel.host_at(zero.z.re.into())?;
        let centre = (zero.z * index).re;
        let mut offsets = [0.0; NODES.len()];
        let mut junctions = [*junction; NODES.len()];
        for (at, node) in NODES.iter().enumerate() {
            let in_host = centre + node * spacing * index.re;
            let Some(k) = self.in_vacuum(in_host.into(), index)? else { return Ok(None) };
            (offsets[at], junctions[at]) = channel.at(k, |equation| {
                let equation = equation.on_real_axis();
                Ok((
                    equation.wavenumber().re - centre,
                    equation.junction(mode, start, junction.radius)?,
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
