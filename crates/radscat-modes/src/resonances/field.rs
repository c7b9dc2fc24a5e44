//! A resonant mode in space.
//!
//! At a pole, the Green's function of a source at the mode's peak is the mode itself: the regular
//! solution inside that radius, and the outgoing one beyond.

use super::channel::Channel;
use super::resonance::Multipole;
use crate::monitor::in_parallel;
use crate::points::onto_core;
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, Place, Request, Samples, Target};
use radscat_special::Scaled;

/// The points that share a solve.
const CHUNK: usize = 1 << 13;
/// At this share of the radius every mode has its value at the centre, where the angles have none.
const AT_CENTRE: f64 = 1e-18;
/// The Green's function is infinite if the Wronskian rounds to zero, so `k` moves by these ulps.
const DETUNINGS: [f64; 3] = [0.0, 2.0, -3.0];

/// The field of a [`Resonance`](super::Resonance). It is outgoing, and so grows far from the body.
///
/// A cylinder's goes as `exp(imθ)`. A sphere's is the one that is symmetric about the z axis: a
/// scalar one goes as `P_l(cos θ)`, a magnetic one has E along φ, and an electric one H. The scale is
/// arbitrary: the radial factor is 1 at a radius near its peak.
pub struct ResonantField {
    channel: Channel,
    mode: u32,
    k: Complex64,
    /// Where the radial factor is 1. `None` for a bare core.
    peak: Option<f64>,
}

/// `w` and `y` of the radial equation.
type Radial = [Complex64; 2];

impl ResonantField {
    /// The channel's reference wavenumber is the pole.
    pub(super) fn new(channel: Channel, mode: u32) -> Result<Self, Error> {
        let pole = channel.reference;
        let peak = channel.at(pole, |equation| equation.junction_at_peak(mode, 0.0))?;
        let mut field = Self { channel, mode, k: pole, peak: peak.map(|peak| peak.radius) };
        for ulps in DETUNINGS {
            field.k = pole * (1.0 + ulps * f64::EPSILON);
            if field.radial(&[]).is_ok() {
                break;
            }
        }
        Ok(field)
    }

    /// The values at each point: 1, or for an electromagnetic sphere the 6 of E and then H.
    pub fn components(&self) -> usize {
        if self.channel.multipole.is_some() { 6 } else { 1 }
    }

    /// The field at points `[x, y, z]`, with the components varying fastest. It is 0 inside a core.
    pub fn sample(&self, points: &[[f64; 3]]) -> Result<Vec<Complex64>, Error> {
        self.sample_with(points.len(), &|index| points[index])
    }

    /// [`Self::sample`] at `count` points that need no list.
    #[doc(hidden)]
    pub fn sample_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
    ) -> Result<Vec<Complex64>, Error> {
        let components = self.components();
        let mut values = vec![Complex64::ZERO; count * components];
        let stage = self.channel.options.stage("points", count);
        in_parallel(values.chunks_mut(CHUNK * components).enumerate(), |(chunk, values)| {
            let indices = chunk * CHUNK..count.min((chunk + 1) * CHUNK);
            let points: Vec<_> = indices.clone().map(position).collect();
            self.fill(&points, values).map_err(|error| match error {
                Error::InvalidInput { place: Place::Point(at), message, .. } => {
                    Error::invalid(Place::Point(indices.start + at), message)
                }
                other => other,
            })?;
            stage.advance(points.len())
        })?;
        Ok(values)
    }

    fn fill(&self, points: &[[f64; 3]], values: &mut [Complex64]) -> Result<(), Error> {
        let medium = &self.channel.resolved;
        let refuse = |at: usize, message: &str| Err(Error::invalid(Place::Point(at), message));
        let mut by_radius = Vec::with_capacity(points.len());
        for (at, &[x, y, z]) in points.iter().enumerate() {
            let across = x.hypot(y);
            let r = if self.channel.family == Family::Cylinder { across } else { across.hypot(z) };
            if !(r.is_finite() && z.is_finite()) {
                return refuse(at, "its coordinates must be finite");
            }
            let r = onto_core(r, medium.core_radius());
            if r >= medium.core_radius() {
                by_radius.push((r.max(AT_CENTRE * medium.radius()), at));
            }
        }
        by_radius.sort_by(|a, b| a.0.total_cmp(&b.0));
        let radii: Vec<_> = by_radius.iter().map(|&(r, _)| r).collect();

        let components = self.components();
        let wavenumber = self.k * self.channel.host_at(self.k)?;
        for (&(r, at), radial) in by_radius.iter().zip(self.radial(&radii)?) {
            let own = &mut values[at * components..][..components];
            self.at_point(points[at], r, radial, wavenumber, own);
            if !own.iter().all(|value| value.is_finite()) {
                return refuse(
                    at,
                    "a decaying mode grows outwards, and is past the range of doubles there",
                );
            }
        }
        Ok(())
    }

    /// The radial solution at ascending radii outside the core, with the radial factor 1 at the peak.
    fn radial(&self, radii: &[f64]) -> Result<Vec<Radial>, Error> {
        let Channel { resolved, options, family, .. } = &self.channel;
        let target =
            Target { inside: true, scale: 1.0, ..Target::new(resolved, self.k, options.tolerance) };
        let equation = Equation::new(resolved, self.k, &*options.backend, target);
        let (inside, outside) = radii
            .split_at(radii.partition_point(|&r| self.peak.is_some() && r <= resolved.radius()));
        let row = |samples: &Samples, at: usize| {
            [samples.values(at), samples.slopes(at)].map(|[re, im]| Complex64::new(re[0], im[0]))
        };

        // 1. Inside, with the peak among the radii. Around a bare core the wave is H alone.
        let mut radial = Vec::with_capacity(radii.len());
        let (amplitude, peak, at_peak) = match self.peak {
            Some(peak) => {
                let place = inside.partition_point(|&r| r < peak);
                let radii = [&inside[..place], &[peak], &inside[place..]].concat();
                let request =
                    Request { radii: &radii, slopes: true, source: Some(peak), weights: &[] };
                let block = equation.solve(self.mode..self.mode + 1, &request)?;
                radial.extend((0..radii.len()).map(|at| row(&block.samples, at)));
                (block.modes[0].outgoing, peak, radial.remove(place)[0])
            }
            None => {
                let unit = Scaled::new(Complex64::ONE, 0);
                let near = resolved.radius() + 1.0 / equation.wavenumber().norm();
                (
                    unit,
                    near,
                    row(&equation.outgoing_with_slopes(self.mode, &[unit], &[near])?, 0)[0],
                )
            }
        };

        // 2. Outside.
        let samples = equation.outgoing_with_slopes(self.mode, &[amplitude], outside)?;
        radial.extend((0..outside.len()).map(|at| row(&samples, at)));

        let factor = at_peak.finv() * if *family == Family::Cylinder { 1.0 } else { peak.sqrt() };
        Ok(radial.into_iter().map(|pair| pair.map(|value| value * factor)).collect())
    }

    /// Puts the angles to the radial solution at the radius `r`. `k` is the host's wavenumber.
    fn at_point(
        &self,
        [x, y, z]: [f64; 3],
        r: f64,
        radial: Radial,
        k: Complex64,
        values: &mut [Complex64],
    ) {
        let order = self.channel.family.whole_order(self.mode);
        let azimuth = y.atan2(x);
        if self.channel.family == Family::Cylinder {
            values[0] = radial[0] * Complex64::cis(f64::from(order) * azimuth);
            return;
        }
        let [w, slope] = radial.map(|value| value / r.sqrt());
        let (sin, cos) = x.hypot(y).atan2(z).sin_cos();
        let (legendre, derivative) = legendre(order, cos);
        let Some(multipole) = self.channel.multipole else {
            values[0] = w * legendre;
            return;
        };

        // One field lies along φ, and the other is its curl over ik·mu, or over −ik·eps.
        let density = self.channel.resolved.material_inside(r).density;
        let sign = if multipole == Multipole::Magnetic { 1.0 } else { -1.0 };
        let per_ikr = sign / (Complex64::I * k * r);
        let along_phi = w * sin * derivative;
        let along_r = per_ikr * w / density * (f64::from(order) * f64::from(order + 1) * legendre);
        let along_theta = -per_ikr * slope * sin * derivative;

        let (sin_phi, cos_phi) = azimuth.sin_cos();
        let outwards = along_r * sin + along_theta * cos;
        let circling = [-along_phi * sin_phi, along_phi * cos_phi, Complex64::ZERO];
        let curl = [outwards * cos_phi, outwards * sin_phi, along_r * cos - along_theta * sin];
        let fields =
            if multipole == Multipole::Magnetic { [circling, curl] } else { [curl, circling] };
        values.copy_from_slice(fields.as_flattened());
    }
}

/// `P_l(x)` and its derivative, by Bonnet's recurrence (DLMF 14.10.3) and `P′_(l+1) = x P′_l + (l+1) P_l`.
fn legendre(degree: u32, x: f64) -> (f64, f64) {
    let mut before = 0.0;
    let mut value = 1.0;
    let mut derivative = 0.0;
    for l in (0..degree).map(f64::from) {
        derivative = x * derivative + (l + 1.0) * value;
        (before, value) = (value, ((2.0 * l + 1.0) * x * value - l * before) / (l + 1.0));
    }
    (value, derivative)
}

impl std::fmt::Debug for ResonantField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ResonantField").field("k", &self.k).finish_non_exhaustive()
    }
}
