//! What a medium is made of at one radius, and the host that this is relative to.

use crate::{Error, Place};
use num_complex::Complex64;

/// Stands in for eps = 0, whose solution is the limit of that for small eps. It is far under
/// rounding beside 1, and its square is far from underflow.
pub(crate) const LEAST_EPS: f64 = 1e-30;

/// Which field lies along the axis of the cylinder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polarization {
    /// The electric field: the density equals mu. This is also the choice for acoustics.
    #[default]
    Ez,
    /// The magnetic field: the density equals eps.
    Hz,
}

/// The coefficients of the equation at one radius, relative to the exterior.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The squared refractive index, which in a magnetic layer is the permittivity times mu.
    pub eps: Complex64,
    /// `eps − 1`, with all its digits when it is small.
    pub q: Complex64,
    /// The density; in Hz polarization it is the permittivity.
    pub density: Complex64,
}

impl Material {
    pub(crate) const VACUUM: Self =
        Self { eps: Complex64::ONE, q: Complex64::ZERO, density: Complex64::ONE };

    /// How far it is from the exterior.
    pub(crate) fn contrast(&self) -> f64 {
        self.q.l1_norm() + (self.density - 1.0).l1_norm()
    }

    /// The size of its imaginary parts.
    pub(crate) fn loss(&self) -> f64 {
        self.q.im.abs() + self.density.im.abs()
    }
}

/// The uniform medium around a body. By default it is vacuum, with density 1.
///
/// In a host, a layer's n, eps and density stay absolute, and its q is the contrast with the host:
/// `eps = eps_host·(1 + q)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Host {
    pub(crate) index: Complex64,
    pub(crate) eps: Complex64,
    pub(crate) density: Complex64,
}

impl Default for Host {
    fn default() -> Self {
        Self::n(1.0)
    }
}

impl Host {
    /// A host with the refractive index `n`. Loss is `Im n > 0`.
    pub fn n(n: impl Into<Complex64>) -> Self {
        let index = n.into();
        Self { index, eps: index * index, density: Complex64::ONE }
    }

    /// A host with the permittivity `eps = n²`. Loss is `Im eps > 0`.
    pub fn eps(eps: impl Into<Complex64>) -> Self {
        // Adding zero turns an imaginary part of −0 into +0, which picks the decaying root.
        let eps = eps.into() + Complex64::ZERO;
        Self { index: eps.sqrt(), eps, density: Complex64::ONE }
    }

    /// Sets the acoustic density, which is otherwise 1.
    #[must_use]
    pub fn density(self, density: impl Into<Complex64>) -> Self {
        Self { density: density.into(), ..self }
    }

    /// The refractive index.
    #[doc(hidden)]
    pub fn index(&self) -> Complex64 {
        self.index
    }

    /// The wavenumber in the host of a wave that has the wavenumber `k` in vacuum.
    #[doc(hidden)]
    pub fn wavenumber(&self, k: Complex64) -> Complex64 {
        if self.index == Complex64::ONE { k } else { k * self.index }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_usable = |value: Complex64| value.norm_sqr().is_normal();
        let message = if !is_usable(self.eps) {
            format!("its index must be finite and not zero, but is {}", self.index)
        } else if self.index.re < 0.0 {
            format!("the real part of its index must not be negative, but is {}", self.index.re)
        } else if !is_usable(self.density) {
            format!("its density must be finite and not zero, but is {}", self.density)
        } else {
            return Ok(());
        };
        Err(Error::invalid(Place::Host, message))
    }
}
