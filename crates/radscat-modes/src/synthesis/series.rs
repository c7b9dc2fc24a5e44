//! A series of modes: `Σ radial_m(r)·angular_m(θ)` at each frequency of a spectrum.

use super::angular::AngularFactors;
use super::annuli::RadialScales;
use super::radial::Radial;
use super::spectrum::Spectrum;
use radscat_core::{Error, Medium};

/// The radial functions at the frequency with a given index.
pub(crate) type RadialByFrequency<'a, 'e> =
    dyn Fn(usize) -> Result<Box<dyn Radial + 'e>, Error> + Sync + 'a;

pub(crate) struct Series<'a, 'e> {
    pub(crate) spectrum: &'a dyn Spectrum,
    pub(crate) radial: &'a RadialByFrequency<'a, 'e>,
    pub(crate) angular: &'a AngularFactors,
    pub(crate) scales: RadialScales<'a>,
    /// A magnitude that the field is known to reach, even if not at the points; or 0.
    pub(crate) magnitude: f64,
    /// Gives the residual of the equation for this medium, in place of the field.
    pub(crate) residual: Option<&'a Medium>,
}
