//! One guided mode, and its field.

use super::fibre::{Channel, Fibre, Trial};
use super::integrals::integrate;
use super::profile::Profiles;
use super::tail::{LEAST_LOG, Tail};
use crate::angle::Angle;
use crate::harmonics::{Harmonics, Polar, cartesian, checked_extent, polar, sample, sample_inside};
use crate::points::{SpacePoints, ULPS_PER_RADIAN};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_core::coupled::{Substance, System};
use radscat_core::{Error, Place};
use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

/// A mode `exp(i(mθ + k·n_eff·z))` of a [`Waveguide`](crate::Waveguide).
#[derive(Clone)]
pub struct GuidedMode {
    pub(super) fibre: Arc<Fibre>,
    pub(super) channel: Channel,
    pub(super) trial: Trial,
    pub(super) name: String,
    pub(super) n_eff: Complex64,
    pub(super) group_index: f64,
    pub(super) dispersion: Option<f64>,
    pub(super) effective_area: f64,
    /// Of `n_eff` before it was rounded, which is what the field feels.
    pub(super) error: f64,
}

impl GuidedMode {
    /// The order `m ≥ 0`. The mirror image, with `−m`, is a mode too.
    pub fn order(&self) -> u32 {
        self.channel.order
    }

    /// Such as `LP01`, `HE11`, `TE01`, `TM01` or `EH11`, and `LP10,2` past one digit.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The effective index. Loss and leakage are `Im n_eff > 0`.
    pub fn n_eff(&self) -> Complex64 {
        // Adding zero turns −0 into 0.
        self.n_eff + Complex64::ZERO
    }

    /// The real part of `d(k·n_eff)/dk`.
    pub fn group_index(&self) -> f64 {
        self.group_index
    }

    /// `D = (1/c) dn_g/dλ` in ps/(nm·km). It is `None` unless the guide has a
    /// [unit](crate::Waveguide::unit), and within 1e-8 of a cut-off, where it has no digits.
    pub fn dispersion(&self) -> Option<f64> {
        self.dispersion
    }

    /// `(∫|E|² dA)²/∫|E|⁴ dA`, in the square of the radii's unit. For a leaky mode the integrals end
    /// at the outer radius.
    pub fn effective_area(&self) -> f64 {
        self.effective_area
    }

    /// The absolute error of [`Self::n_eff`].
    pub fn error_estimate(&self) -> f64 {
        self.error + f64::EPSILON * self.n_eff.norm()
    }

    /// Whether it grows along the guide because the medium has gain, which may be loss written with the
    /// wrong sign.
    pub fn has_gain(&self) -> bool {
        self.n_eff().im < 0.0 && self.fibre.guide.resolved().has_gain(self.fibre.k.into())
    }

    /// The number of values at each point of the field: 1, or 6 for an electromagnetic wave.
    pub fn components(&self) -> usize {
        if self.fibre.is_scalar { 1 } else { 6 }
    }

    /// The field at points in space: `u`, or E and then H times the host's impedance.
    ///
    /// A lossless mode has `∫|u|²/ρ dA = 1`, or `∫(E × H*)·ẑ dA = ±1`. In a lossy or leaky one the
    /// mode of order `−m` takes the place of the conjugate.
    pub fn field(&self, points: &[[f64; 3]]) -> Result<Samples<Complex64>, Error> {
        self.field_with(points.len(), &|index| points[index])
    }

    /// [`Self::field`] at `count` points that need no list.
    #[doc(hidden)]
    pub fn field_with(
        &self,
        count: usize,
        position: &(dyn Fn(usize) -> [f64; 3] + Sync),
    ) -> Result<Samples<Complex64>, Error> {
        let fibre = &*self.fibre;
        let points = SpacePoints { count, position };
        let wavenumber = fibre.k * self.n_eff().norm().max(fibre.host_index.norm());
        let [_, farthest] = checked_extent(points, wavenumber)?;
        let components = if fibre.is_scalar { 2..3 } else { 0..6 };
        let field = ModeField::new(self)?;
        let span = [fibre.guide.resolved().core_radius(), fibre.radius()];
        let values = sample(&field, points, components, span, &fibre.options)?;
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            let message = "the mode has grown past the range of doubles there";
            return Err(Error::invalid(Place::Point(at / self.components()), message));
        }
        // An error of n_eff moves the phase along the axis, and the radial phase by R²k²n δn/W.
        let radial = fibre.k * fibre.radius().powi(2) * wavenumber / self.trial.argument.norm();
        let of_index = self.error * (fibre.k * farthest + radial);
        let error_estimate = of_index + ULPS_PER_RADIAN * f64::EPSILON * wavenumber * farthest;
        Ok(Samples { values, error_estimate: error_estimate.min(1.0), limited_by: None })
    }
}

impl fmt::Debug for GuidedMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GuidedMode")
            .field("name", &self.name)
            .field("n_eff", &self.n_eff())
            .finish_non_exhaustive()
    }
}

struct ModeField<'a> {
    mode: &'a GuidedMode,
    profiles: Profiles<'a>,
    tail: Tail<'a>,
    /// The factor that normalises it.
    amplitude: Complex64,
}

impl<'a> ModeField<'a> {
    fn new(mode: &'a GuidedMode) -> Result<Self, Error> {
        let GuidedMode { fibre, channel, trial, .. } = mode;
        if trial.log.re < LEAST_LOG {
            let cause =
                format!("{} is so near its cut-off that it spreads past 1e30 radii", mode.name);
            return Err(Error::unresolved(fibre.radius(), Some(channel.order as usize), cause));
        }
        let profiles = Profiles::new(fibre, *channel, &[*trial])?;
        let power = integrate(fibre, *channel, &[*trial], &profiles, None)?[0].power;
        let mut norm = TAU * power / fibre.host_k().powu(2);
        if fibre.is_scalar {
            norm /= trial.wave.b;
        }
        // A backward mode stays real, with the power −1.
        let amplitude = if norm.im == 0.0 { norm.re.abs().into() } else { norm }.sqrt().inv();
        let first = profiles.solutions[0].edges[0];
        let leading = match channel.system {
            System::TransverseElectric => first.h,
            _ if first.e == Complex64::ZERO => first.q,
            _ => first.e,
        };
        let amplitude = if (amplitude * leading).re < 0.0 { -amplitude } else { amplitude };
        Ok(Self { mode, profiles, tail: Tail::new(fibre, channel.system, trial)?, amplitude })
    }
}

impl Harmonics for ModeField<'_> {
    fn at_radii(&self, radii: &[f64]) -> Result<Vec<Polar>, Error> {
        let GuidedMode { fibre, trial, .. } = self.mode;
        let Profiles { radial, solutions, joints } = &self.profiles;
        let mut waves = vec![Polar::default(); radii.len()];
        sample_inside(radial, solutions, fibre.host_k(), radii, |at, _, fields| {
            waves[at] = fields
        })?;
        for (wave, &r) in waves.iter_mut().zip(radii).filter(|&(_, &r)| r > fibre.radius()) {
            let frame = self.tail.frame(r / fibre.radius())?;
            let fields = frame[0] * joints[0].in_host[0] + frame[1] * joints[0].in_host[1];
            *wave = polar(fields, &trial.wave, &Substance::HOST, fibre.host_k() * r);
        }
        Ok(waves)
    }

    fn sum(&self, waves: &[Polar], [x, y, z]: [f64; 3]) -> [Complex64; 6] {
        let angle = Angle::of([x, y]);
        let along = (Complex64::I * self.mode.n_eff() * (self.mode.fibre.k * z)).exp();
        let factor = self.amplitude * along * angle.phasor(self.mode.order() as usize);
        cartesian(waves[0], angle.direction()).map(|field| field * factor)
    }
}
