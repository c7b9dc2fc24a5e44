//! One annulus of a medium.

use super::material::{Host, LEAST_EPS, Material, Polarization};
use super::profile::Profile;
use super::table::Table;
use crate::{Error, Place};
use num_complex::Complex64;

/// Radii in this range leave room for the panels near the centre, and for their squares.
const RADII: std::ops::RangeInclusive<f64> = 1e-100..=1e100;
/// A table's first and last radius may differ from its layer's by the rounding of their text.
const TABLE_SLACK: f64 = 8.0 * f64::EPSILON;

/// The part of a medium from the layer before it, the core or the centre, out to its own radius.
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) radius: f64,
    pub(crate) quantity: Quantity,
    pub(crate) value: Profile,
    pub(crate) density: Option<Profile>,
    pub(crate) mu: Option<Profile>,
}

/// Which of the three equivalent quantities a layer was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Contrast,
    Index,
    Permittivity,
}

impl Layer {
    /// A layer with the contrast `q = eps − 1`.
    pub fn q(radius: f64, q: impl Into<Profile>) -> Self {
        Self { radius, quantity: Quantity::Contrast, value: q.into(), density: None, mu: None }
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

    /// Sets the permeability of a layer made by [`Self::eps`], so that `n² = eps·mu`.
    #[must_use]
    pub fn mu(self, mu: impl Into<Profile>) -> Self {
        Self { mu: Some(mu.into()), ..self }
    }

    /// The density or mu. A sound layer does not have both.
    pub(crate) fn second_profile(&self) -> Option<&Profile> {
        self.mu.as_ref().or(self.density.as_ref())
    }

    /// The layer's own quantity, and its density or mu if it has one.
    pub(crate) fn profiles(&self) -> impl Iterator<Item = &Profile> {
        std::iter::once(&self.value).chain(self.second_profile())
    }

    /// Whether a profile is a function, which may hide features between any samples.
    pub(crate) fn has_function(&self) -> bool {
        self.profiles().any(Profile::is_function)
    }

    /// The material, relative to `host`, where the layer's profiles have these values.
    #[inline]
    pub(crate) fn material(
        &self,
        host: &Host,
        [value, second]: [Complex64; 2],
        polarization: Polarization,
    ) -> Material {
        let (mut eps, q) = self.relative_eps(host, value);
        let density = match polarization {
            Polarization::Ez => relative(second, host.density),
            Polarization::Hz => {
                if eps.l1_norm() < LEAST_EPS {
                    eps = LEAST_EPS.into();
                }
                eps
            }
        };
        match self.mu {
            Some(_) => Material { eps: eps * second, q: q * second + (second - 1.0), density },
            None => Material { eps, q, density },
        }
    }

    /// The permittivity over the host's, and the excess of that over 1.
    #[inline]
    fn relative_eps(&self, host: &Host, value: Complex64) -> (Complex64, Complex64) {
        let (eps, excess) = match self.quantity {
            Quantity::Contrast => return (value + 1.0, value),
            Quantity::Index => (value * value, (value - host.index) * (value + host.index)),
            Quantity::Permittivity => (value, value - host.eps),
        };
        (relative(eps, host.eps), relative(excess, host.eps))
    }

    /// The layer's own quantity, and its density or mu, at `radii`. `index` is its place in the
    /// medium.
    pub(crate) fn evaluate(
        &self,
        index: usize,
        radii: &[f64],
    ) -> Result<[Vec<Complex64>; 2], Error> {
        let mut columns = [vec![Complex64::ONE; radii.len()], vec![Complex64::ONE; radii.len()]];
        for ((profile, values), place) in self.profiles().zip(&mut columns).zip(self.places(index))
        {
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

    /// Where each of [`Self::profiles`] stands in the input.
    fn places(&self, index: usize) -> [Place; 2] {
        let second = if self.mu.is_some() { Place::Mu(index) } else { Place::Density(index) };
        [Place::Value(index), second]
    }

    pub(crate) fn check(
        &self,
        index: usize,
        inner: f64,
        polarization: Polarization,
    ) -> Result<(), Error> {
        check_radius(self.radius, Place::Radius(index))?;
        if self.radius <= inner {
            let message = format!(
                "{} is not larger than the radius before it, {inner}; list the layers from the \
                 centre outwards, each with its outer radius",
                self.radius
            );
            return Err(Error::invalid(Place::Radius(index), message));
        }
        for (profile, place) in self.profiles().zip(self.places(index)) {
            self.check_profile(profile, inner).map_err(|message| Error::invalid(place, message))?;
        }
        self.check_mu(index)?;
        self.check_density(index, polarization)
    }

    /// Whether it was given a density other than 1.
    pub(crate) fn has_density(&self) -> bool {
        self.density.as_ref().is_some_and(|density| density.constant() != Some(Complex64::ONE))
    }

    fn check_mu(&self, index: usize) -> Result<(), Error> {
        let fault = match &self.mu {
            Some(_) if self.quantity != Quantity::Permittivity => {
                "mu goes only beside eps, since n and q leave the permittivity unsaid"
            }
            Some(_) if self.has_density() => {
                "mu is electromagnetic and a density is acoustic; give one of them"
            }
            Some(mu) if mu.constant() == Some(Complex64::ZERO) => "mu must not be zero",
            _ => return Ok(()),
        };
        Err(Error::invalid(Place::Mu(index), fault))
    }

    fn check_density(&self, index: usize, polarization: Polarization) -> Result<(), Error> {
        let fault = match &self.density {
            _ if !self.has_density() => return Ok(()),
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
        let slack = TABLE_SLACK * self.radius;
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

/// `value/unit`. A real unit leaves a small imaginary part its digits, and 1 changes nothing.
#[inline]
fn relative(value: Complex64, unit: Complex64) -> Complex64 {
    match unit {
        Complex64::ONE => value,
        Complex64 { re, im: 0.0 } => value / re,
        _ => value / unit,
    }
}

pub(super) fn check_radius(radius: f64, place: Place) -> Result<(), Error> {
    if RADII.contains(&radius) {
        return Ok(());
    }
    let (least, most) = RADII.into_inner();
    Err(Error::invalid(
        place,
        format!("a radius must be positive, from {least:e} to {most:e}, but is {radius:?}"),
    ))
}
