//! A problem made of Python objects, and the values of the names in its formulas.

use std::f64::consts::TAU;
use std::sync::Arc;

use pyo3::prelude::*;
use radscat_modes::{Backend, Complex64 as C, Medium};

use crate::error::{bad_input, exception};
use crate::parts::Parts;
use crate::setup::Setup;
use crate::value::Value;

pub(crate) const NO_WAVENUMBER: &str = "the wavenumber is missing; give k or wavelength";

pub(crate) struct Objects {
    pub(crate) parts: Parts,
    pub(crate) setup: Setup,
    pub(crate) variables: Variables,
    pub(crate) tolerance: Value,
    pub(crate) backend: Arc<dyn Backend>,
}

pub(crate) struct Variables {
    /// `k` and `wavelength`.
    wave: Option<[C; 2]>,
    parameters: Vec<(String, C)>,
    /// The parameters that are written in the frequency. Without one they have no value.
    dispersive: Vec<String>,
}

impl Variables {
    /// `wave` is the wavenumber, or the wavelength if its flag is set.
    pub(crate) fn new(
        wave: Option<(Value, bool)>,
        parameters: Vec<(String, C)>,
        dispersive: Vec<String>,
    ) -> PyResult<Self> {
        let mut variables = Self { wave: None, parameters, dispersive };
        if let Some((value, is_wavelength)) = wave {
            let name = if is_wavelength { "the wavelength" } else { "k" };
            let given = value.number(name, &variables.parameters())?;
            if is_wavelength && given == C::ZERO {
                return bad_input("the wavelength must not be zero");
            }
            let other = if given.im == 0.0 { (TAU / given.re).into() } else { TAU * given.finv() };
            variables.wave = Some(if is_wavelength { [other, given] } else { [given, other] });
        }
        Ok(variables)
    }

    pub(crate) fn k(&self) -> Option<C> {
        self.wave.map(|[k, _]| k)
    }

    pub(crate) fn parameters(&self) -> Vec<(&str, C)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), *value)).collect()
    }

    pub(crate) fn names(&self) -> Vec<(&str, C)> {
        let mut names = self.parameters();
        names.extend(["k", "wavelength"].into_iter().zip(self.wave.into_iter().flatten()));
        names
    }

    /// Whether `value` depends on the frequency, perhaps through a parameter.
    pub(crate) fn is_dispersive(&self, value: &Value) -> bool {
        let through = self.dispersive.iter().map(String::as_str);
        through.chain(["k", "wavelength"]).any(|name| value.uses(name))
    }
}

impl Objects {
    pub(crate) fn medium(&self) -> PyResult<Medium> {
        let Self { parts, variables, .. } = self;
        if variables.k().is_none() && parts.values().any(|value| variables.is_dispersive(value)) {
            return bad_input(NO_WAVENUMBER);
        }
        parts.medium(&variables.names(), false)
    }

    pub(crate) fn check_materials(&self) -> PyResult<()> {
        let names = self.variables.names();
        let mut sections = self.parts.sections();
        sections.try_for_each(|section| section.at(&names)?.check_materials().map_err(exception))
    }

    /// The medium, if neither it nor its source depends on the frequency.
    pub(crate) fn steady_medium(&self, at: &[Value], signal: &Value) -> PyResult<Medium> {
        let mut values = self.parts.values().chain(at).chain([signal, &self.tolerance]);
        if values.any(|value| self.variables.is_dispersive(value)) {
            return bad_input("a pulse has many frequencies; describe it without k and wavelength");
        }
        let mut steady = self.variables.parameters();
        steady.retain(|(name, _)| !self.variables.dispersive.iter().any(|other| other == name));
        self.parts.medium(&steady, true)
    }
}
