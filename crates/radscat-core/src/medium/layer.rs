//! One annulus of a medium.

use super::{Polarization, Profile, Table};
use crate::{Error, Place};
use num_complex::Complex64;

/// Stands in for eps = 0, whose solution is the limit of that for small eps.
pub(crate) const LEAST_EPS: f64 = 1e-30;

/// The part of a medium from the layer before it, the core or the centre, out to its own radius.
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) radius: f64,
    pub(crate) quantity: Quantity,
    pub(crate) value: Profile,
    pub(crate) density: Option<Profile>,
}

/// Which of the three equivalent quantities a layer was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Contrast,
    Index,
    Permittivity,
}

/// The coefficients of the equation at one radius, relative to the exterior.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The squared refractive index.
    pub eps: Complex64,
    /// `eps − 1`, with all its digits when it is small.
    pub q: Complex64,
    /// The density; in Hz polarization it equals `eps`.
    pub density: Complex64,
}

impl Layer {
    /// A layer with the contrast `q = eps − 1`.
    pub fn q(radius: f64, q: impl Into<Profile>) -> Self {
        Self { radius, quantity: Quantity::Contrast, value: q.into(), density: None }
    }

    /// A layer with the refractive index `n`. Loss is `Im n > 0`.
    pub fn n(radius: f64, n: impl Into<Profile>) -> Self {
        Self { quantity: Quantity::Index, ..Self::q(radius, n) }
    }

    /// A layer with the permittivity `eps = n²`. Loss is `Im eps > 0`.
    pub fn eps(radius: f64, eps: impl Into<Profile>) -> Self {
        Self { quantity: Quantity::Permittivity, ..Self::q(radius, eps) }
    }

    /// Sets the acoustic density, which is otherwise 1.
    #[must_use]
    pub fn density(self, density: impl Into<Profile>) -> Self {
        Self { density: Some(density.into()), ..self }
    }

    pub(crate) fn profiles(&self) -> impl Iterator<Item = &Profile> {
        std::iter::once(&self.value).chain(&self.density)
    }

    #[inline]
    pub(crate) fn material(
        &self,
        value: Complex64,
        density: Complex64,
        polarization: Polarization,
    ) -> Material {
        let (eps, q) = match self.quantity {
            Quantity::Contrast => (value + 1.0, value),
            Quantity::Index => (value * value, (value - 1.0) * (value + 1.0)),
            Quantity::Permittivity => (value, value - 1.0),
        };
        match polarization {
            Polarization::Ez => Material { eps, q, density },
            Polarization::Hz if eps.l1_norm() < LEAST_EPS => {
                Material { eps: LEAST_EPS.into(), q, density: LEAST_EPS.into() }
            }
            Polarization::Hz => Material { eps, q, density: eps },
        }
    }

    /// The layer's own quantity and its density at `radii`. `index` is its place in the medium.
    pub(crate) fn evaluate(
        &self,
        index: usize,
        radii: &[f64],
    ) -> Result<[Vec<Complex64>; 2], Error> {
        let mut columns = [vec![Complex64::ONE; radii.len()], vec![Complex64::ONE; radii.len()]];
        let places = [Place::Value(index), Place::Density(index)];
        for ((profile, values), place) in self.profiles().zip(&mut columns).zip(places) {
            profile.evaluate(radii, values)?;
            let undefined = |value: &Complex64| value.is_nan() && !value.is_infinite();
            if let Some(at) = values.iter().position(undefined) {
                let message = format!(
                    "the value is NaN at r = {}; it must be a number throughout the layer",
                    radii[at]
                );
                return Err(Error::invalid(place, message));
            }
        }
        Ok(columns)
    }

    pub(crate) fn check(
        &self,
        index: usize,
        inner: f64,
        polarization: Polarization,
    ) -> Result<(), Error> {
        super::check_radius(self.radius, Place::Radius(index))?;
        if self.radius <= inner {
            let message = format!(
                "{} is not larger than the radius before it, {inner}; list the layers from the \
                 centre outwards, each with its outer radius",
                self.radius
            );
            return Err(Error::invalid(Place::Radius(index), message));
        }
        for (profile, place) in self.profiles().zip([Place::Value(index), Place::Density(index)]) {
            self.check_profile(profile, inner).map_err(|message| Error::invalid(place, message))?;
        }
        let fault = match &self.density {
            Some(density) if density.constant() == Some(Complex64::ONE) => return Ok(()),
            Some(_) if polarization == Polarization::Hz => {
                "Hz polarization sets the density to eps; remove the density, or use Ez"
            }
            Some(density) if density.constant() == Some(Complex64::ZERO) => {
                "the density must not be zero; for a pressure-release body use a Dirichlet core"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(Place::Density(index), fault))
    }

    fn check_profile(&self, profile: &Profile, inner: f64) -> Result<(), String> {
        if let Some(value) = profile.constant().filter(|value| !value.is_finite()) {
            let value = if value.is_nan() { "NaN" } else { "infinite" };
            return Err(format!("the value is {value}; give a finite number"));
        }
        if profile.declared().iter().any(|r| !r.is_finite()) {
            return Err("every breakpoint must be a finite radius".into());
        }
        // A table's last radius may differ from the layer's by the rounding of its text.
        let slack = 8.0 * f64::EPSILON * self.radius;
        match profile.rows().map(Table::radii) {
            Some(&[first, .., last]) if first > inner + slack || last < self.radius - slack => {
                Err(format!(
                    "the table covers r = {first} to {last}, but the layer runs from {inner} to {}; \
                 add rows or change the radii, since tables are not extrapolated",
                    self.radius
                ))
            }
            _ => Ok(()),
        }
    }
}
