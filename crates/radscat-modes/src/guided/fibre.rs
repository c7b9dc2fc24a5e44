//! A guide at one wavenumber, and the waves that are tried on it.

use crate::options::Options;
use num_complex::Complex64;
use radscat_core::coupled::{Guide, Harmonic, Radial, Spread, System};
use radscat_core::{Error, Medium};
use std::cmp::Ordering;
use std::sync::Arc;

/// The modes that are searched for together: one order, and for order 0 one polarization.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    pub(super) order: u32,
    pub(super) system: System,
}

impl Channel {
    /// The error for a count that cannot be vouched for.
    pub(super) fn uncounted(self, cause: impl std::fmt::Display) -> Error {
        Error::uncounted(format!("the guided modes of order {}: {cause}", self.order))
    }
}

/// A wave that may be a mode.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub(super) wave: Harmonic,
    /// `κkR`, the argument of its Hankel function at the rim. For a bound mode it is `iW`.
    pub(super) argument: Complex64,
    /// `ln W`, which near a cut-off outlasts `W` itself.
    pub(super) log: Complex64,
}

#[derive(Clone, Debug)]
pub(super) struct Fibre {
    pub(super) guide: Arc<Guide>,
    pub(super) is_scalar: bool,
    /// In vacuum.
    pub(super) k: f64,
    pub(super) host_index: Complex64,
    /// The core's radius, if there is one, and each layer's.
    pub(super) interfaces: Vec<f64>,
    pub(super) options: Options,
}

impl Fibre {
    pub(super) fn new(
        medium: &Medium,
        k: f64,
        is_scalar: bool,
        options: &Options,
    ) -> Result<Self, Error> {
        let resolve = if is_scalar { Guide::scalar } else { Guide::electromagnetic };
        Ok(Self {
            guide: Arc::new(resolve(medium, k.into())?),
            is_scalar,
            k,
            host_index: medium.surroundings().index(),
            interfaces: medium.core_radius().into_iter().chain(medium.interfaces()).collect(),
            options: options.clone(),
        })
    }

    pub(super) fn radius(&self) -> f64 {
        self.guide.resolved().radius()
    }

    /// The wavenumber in the host.
    pub(super) fn host_k(&self) -> Complex64 {
        self.k * self.host_index
    }

    /// `kR` in the host.
    pub(super) fn size(&self) -> Complex64 {
        self.host_k() * self.radius()
    }

    /// Whether the medium is lossless and positive, so that its bound modes can be counted by angles.
    pub(super) fn is_dielectric(&self) -> bool {
        self.is_lossless() && self.guide.is_positive()
    }

    pub(super) fn is_lossless(&self) -> bool {
        self.host_index.im == 0.0 && self.guide.is_lossless()
    }

    /// A bound on the real index of a dielectric.
    pub(super) fn highest_index(&self) -> f64 {
        self.host_index.re * (1.0 + self.guide.highest_contrast()).sqrt()
    }

    /// The real part of `n_eff` under which a dielectric's mode may be backward or complex.
    ///
    /// With X and Y the shares of the electric and the magnetic energy that are along the axis, the
    /// power goes as `1 − X − Y`. Maxwell's equations and Cauchy's inequality give
    /// `(1 − X)(1 − Y) ≥ (Re n_eff/n_max)²`, so above `n_max/2` the power is positive.
    pub(super) fn forward_above(&self, channel: Channel) -> f64 {
        // The other systems are Sturm and Liouville's, in β².
        if channel.system == System::Hybrid { 0.5 * self.highest_index() } else { 0.0 }
    }

    pub(super) fn channels(&self, order: u32) -> Vec<Channel> {
        let systems: &[System] = match (self.is_scalar, order) {
            (true, _) => &[System::Scalar],
            (false, 0) => &[System::TransverseElectric, System::TransverseMagnetic],
            (false, _) => &[System::Hybrid],
        };
        systems.iter().map(|&system| Channel { order, system }).collect()
    }

    /// The wave that decays in the host as `K_m(W r/R)`, where `log` is `ln W`.
    pub(super) fn bound_trial(&self, order: u32, w: f64, log: f64) -> Trial {
        let decay = w / self.size().re;
        let wave = Harmonic {
            order,
            b: decay.hypot(1.0).into(),
            host_kappa_squared: (-decay * decay).into(),
        };
        Trial { wave, argument: Complex64::new(0.0, w), log: log.into() }
    }

    /// The wave with `n_eff = n_host + root²`. The sign of `root` picks the wave in the host.
    pub(super) fn trial(&self, order: u32, root: Complex64) -> Trial {
        let offset = root * root;
        let sum = 2.0 * self.host_index + offset;
        let w = self.k * self.radius() * root * sum.sqrt();
        let wave = Harmonic {
            order,
            b: 1.0 + offset / self.host_index,
            host_kappa_squared: -offset * sum / (self.host_index * self.host_index),
        };
        Trial { wave, argument: Complex64::I * w, log: w.ln() }
    }

    /// The wave that has this `ln W`.
    pub(super) fn trial_at_log(&self, order: u32, log: Complex64) -> Trial {
        let argument = Complex64::I * log.exp();
        let host_kappa_squared = (argument / self.size()).powu(2);
        let wave = Harmonic { order, b: (1.0 - host_kappa_squared).sqrt(), host_kappa_squared };
        Trial { wave, argument, log }
    }

    /// The wave whose `ln W` is that of `trial` plus `step`. `trial` may be of another wavenumber.
    pub(super) fn shifted(&self, trial: &Trial, step: Complex64) -> Trial {
        let argument = trial.argument * step.exp();
        let host_kappa_squared = (argument / self.size()).powu(2);
        let b = trial.wave.b * ((1.0 - host_kappa_squared) / trial.wave.b.powu(2)).sqrt();
        Trial {
            wave: Harmonic { b, host_kappa_squared, ..trial.wave },
            argument,
            log: trial.log + step,
        }
    }

    pub(super) fn n_eff(&self, trial: &Trial) -> Complex64 {
        let Harmonic { b, host_kappa_squared, .. } = trial.wave;
        // b − 1 has digits of its own, so the sum is rounded once.
        self.host_index - self.host_index * host_kappa_squared / (1.0 + b)
    }

    /// How `Re n_eff` compares with `index`. With the host's, `ln W` tells where `n_eff` cannot.
    pub(super) fn compare(&self, trial: &Trial, index: f64) -> Ordering {
        if index != self.host_index.re {
            return self.n_eff(trial).re.total_cmp(&index);
        }
        let direction =
            Complex64::cis(2.0 * trial.log.im) / (self.host_index * (1.0 + trial.wave.b));
        direction.re.total_cmp(&0.0)
    }

    /// A plan that serves every wave whose `1 − b²` is within the bounds of these.
    pub(super) fn plan(
        &self,
        channel: Channel,
        host_kappa_squared: impl Iterator<Item = Complex64>,
        inside: bool,
    ) -> Result<Radial<'_>, Error> {
        let mut low = Complex64::new(f64::MAX, f64::MAX);
        let mut high = -low;
        for value in host_kappa_squared {
            low = Complex64::new(low.re.min(value.re), low.im.min(value.im));
            high = Complex64::new(high.re.max(value.re), high.im.max(value.im));
        }
        let mut corners =
            vec![low, Complex64::new(high.re, low.im), high, Complex64::new(low.re, high.im)];
        corners.dedup();
        let spread = Spread {
            orders: [channel.order; 2],
            host_kappa_squared: corners,
            inside,
            absorption: false,
        };
        Radial::new(&self.guide, self.k.into(), &*self.options.backend, channel.system, &spread)
    }
}
