//! One radial equation of a resonator, at any complex wavenumber.

use super::resonance::Multipole;
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::{
    CallbackError, Equation, Error, Family, Medium, Place, Polarization, Resolved, Target,
};
use std::sync::Arc;

/// Near rounding, whatever `Re k` is wanted to: a small `Im k` takes its digits from differences.
const TOLERANCE: f64 = 1e-14;
/// A medium that scatters less than this needs the leaves that hold only the scattered wave.
const WEAK: f64 = 1e-3;

pub(super) type MediumAt = dyn Fn(Complex64) -> Result<Medium, CallbackError> + Send + Sync;

#[derive(Clone)]
pub(super) enum Substance {
    Fixed(Medium),
    Dispersive(Arc<MediumAt>),
}

impl Substance {
    pub(super) fn at(&self, k: Complex64) -> Result<Medium, Error> {
        match self {
            Self::Fixed(medium) => Ok(medium.clone()),
            Self::Dispersive(medium_at) => medium_at(k).map_err(Error::Callback),
        }
    }
}

/// A scalar body has one channel, and an electromagnetic sphere one for each kind of multipole.
pub(super) struct Channel {
    substance: Substance,
    pub(super) options: Options,
    pub(super) family: Family,
    pub(super) multipole: Option<Multipole>,
    /// The largest wavenumber of the search. Every fit is made for it, so that all are cut alike.
    pub(super) reference: Complex64,
    /// The medium at that wavenumber.
    pub(super) resolved: Resolved,
}

impl Channel {
    pub(super) fn new(
        substance: &Substance,
        options: &Options,
        family: Family,
        multipole: Option<Multipole>,
        reference: Complex64,
    ) -> Result<Self, Error> {
        let medium = polarized(substance.at(reference)?, multipole);
        let resolved = Resolved::for_family(&medium, reference, family).map_err(of_search)?;
        let substance = match substance {
            Substance::Fixed(_) => Substance::Fixed(medium),
            dispersive => dispersive.clone(),
        };
        Ok(Self { substance, options: options.clone(), family, multipole, reference, resolved })
    }

    pub(super) fn is_dispersive(&self) -> bool {
        matches!(self.substance, Substance::Dispersive(_))
    }

    pub(super) fn medium_at(&self, k: Complex64) -> Result<Medium, Error> {
        Ok(polarized(self.substance.at(k)?, self.multipole))
    }

    /// The host's refractive index.
    pub(super) fn host_at(&self, k: Complex64) -> Result<Complex64, Error> {
        Ok(self.substance.at(k)?.surroundings().index())
    }

    /// Runs `job` on the equation at the vacuum wavenumber `k`.
    pub(super) fn at<T>(
        &self,
        k: Complex64,
        job: impl FnOnce(Equation) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let backend = &*self.options.backend;
        if !self.is_dispersive() {
            return job(Equation::new(&self.resolved, k, backend, target(&self.resolved, k)));
        }
        let resolved = Resolved::for_family(&self.medium_at(k)?, self.reference, self.family);
        let resolved = resolved.map_err(of_search)?;
        job(Equation::new(&resolved, k, backend, target(&resolved, k)))
    }

    /// An order as people know it, with its kind of multipole.
    pub(super) fn name(&self, mode: u32) -> String {
        let kind = self.multipole.map_or(String::new(), |multipole| format!("{multipole} "));
        format!("{kind}order {}", self.family.whole_order(mode))
    }
}

/// Below the axis the outgoing wave grows, and a faint tail of the medium may reflect it.
fn target(medium: &Resolved, k: Complex64) -> Target {
    // A small body scatters little, but its resonances are no perturbation.
    let size = k.l1_norm() * medium.radius();
    let guess = Target::new(medium, k / size.min(1.0), TOLERANCE);
    Target { scale: (guess.scale / WEAK).min(1.0), each_mode: true, ..guess }
}

fn polarized(medium: Medium, multipole: Option<Multipole>) -> Medium {
    match multipole {
        Some(Multipole::Electric) => medium.polarization(Polarization::Hz),
        Some(Multipole::Magnetic) | None => medium,
    }
}

/// A wavenumber that is past a limit comes from the box, and not from a problem's own `k`.
fn of_search(error: Error) -> Error {
    match error {
        Error::InvalidInput { place: Place::Wavenumber, message, .. } => {
            Error::invalid(Place::Search, message)
        }
        other => other,
    }
}
