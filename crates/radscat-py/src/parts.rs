//! A medium made of Python objects.

use pyo3::prelude::*;
use radscat_modes::{self as modes, Medium, Polarization, Profile};
use radscat_problem::BOUNDARIES;

use crate::error::{bad_input, exception};
use crate::section::Section;
use crate::setup::named;
use crate::value::{Names, Value};

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Layer {
    radius: Value,
    make: fn(f64, Profile) -> modes::Layer,
    value: Value,
    density: Option<Value>,
    mu: Option<Value>,
    breakpoints: Vec<Value>,
}

#[pymethods]
impl Layer {
    #[new]
    fn new(
        radius: Value,
        quantity: &str,
        value: Value,
        density: Option<Value>,
        mu: Option<Value>,
        breakpoints: Vec<Value>,
    ) -> Self {
        let make = match quantity {
            "q" => modes::Layer::q,
            "n" => modes::Layer::n,
            _ => modes::Layer::eps,
        };
        Self { radius, make, value, density, mu, breakpoints }
    }
}

impl Layer {
    fn build(&self, inner: f64, names: &Names) -> PyResult<modes::Layer> {
        let outer = self.radius.real("a radius", names)?;
        let breakpoint = |value: &Value| match value.real("a breakpoint", names)? {
            // Radii out of order are the solver's to report.
            r if outer <= inner || (inner..=outer).contains(&r) => Ok(r),
            r => {
                bad_input(format!("the breakpoint {r} lies outside its layer, {inner} to {outer}"))
            }
        };
        let breakpoints = self.breakpoints.iter().map(breakpoint).collect::<PyResult<Vec<_>>>()?;
        let profile = |value: &Value| {
            value.profile(names).map(|profile| profile.breakpoints(breakpoints.iter().copied()))
        };
        let mut layer = (self.make)(outer, profile(&self.value)?);
        if let Some(density) = &self.density {
            layer = layer.density(profile(density)?);
        }
        if let Some(mu) = &self.mu {
            layer = layer.mu(profile(mu)?);
        }
        Ok(layer)
    }
}

#[derive(FromPyObject)]
pub(crate) enum AnyLayer {
    Given(Py<Layer>),
    /// With a material or a table's columns.
    Read(Py<Section>),
}

/// From a dict with these keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Parts {
    pub(crate) layers: Vec<AnyLayer>,
    /// Its radius, and the name of its condition.
    pub(crate) core: Option<(Value, String)>,
    pub(crate) host: Option<Py<Section>>,
    pub(crate) is_hz: bool,
}

impl Parts {
    pub(crate) fn medium(&self, names: &Names, is_for_pulse: bool) -> PyResult<Medium> {
        let polarization = if self.is_hz { Polarization::Hz } else { Polarization::Ez };
        let mut medium = Medium::new().polarization(polarization);
        if let Some(host) = &self.host {
            medium = medium.host(host.get().at(names)?.host(is_for_pulse).map_err(exception)?);
        }
        if let Some((radius, boundary)) = &self.core {
            medium = medium.core(radius.real("a radius", names)?, named(&BOUNDARIES, boundary)?);
        }
        self.layers.iter().try_fold(medium, |medium, layer| {
            let inner = medium.radius();
            let layer = match layer {
                AnyLayer::Given(layer) => layer.get().build(inner, names)?,
                AnyLayer::Read(section) => {
                    section.get().at(names)?.first_layer(inner, is_for_pulse).map_err(exception)?
                }
            };
            Ok(medium.layer(layer))
        })
    }

    /// How many values describe the medium, counting each row of a table.
    pub(crate) fn entries(&self) -> usize {
        let rows = |value: &Value| if let Value::Table(_, rows) = value { *rows } else { 1 };
        self.values().map(rows).chain(self.sections().map(|section| section.rows)).sum()
    }

    pub(crate) fn sections(&self) -> impl Iterator<Item = &Section> {
        let of_layers = self.layers.iter().filter_map(|layer| match layer {
            AnyLayer::Read(section) => Some(section),
            AnyLayer::Given(_) => None,
        });
        of_layers.chain(&self.host).map(Py::get)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> {
        let layers = self.layers.iter().filter_map(|layer| match layer {
            AnyLayer::Given(layer) => Some(layer.get()),
            AnyLayer::Read(_) => None,
        });
        let of_layers = layers.flat_map(|layer| {
            [&layer.radius, &layer.value]
                .into_iter()
                .chain(&layer.density)
                .chain(&layer.mu)
                .chain(&layer.breakpoints)
        });
        of_layers.chain(self.core.iter().map(|core| &core.0))
    }
}
