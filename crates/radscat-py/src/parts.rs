//! A medium made of Python objects.

use pyo3::prelude::*;
use radscat_modes::{self as modes, Boundary, Medium, Polarization, Profile};

use crate::error::bad_input;
use crate::value::{Names, Value};

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Layer {
    radius: Value,
    make: fn(f64, Profile) -> modes::Layer,
    value: Value,
    density: Option<Value>,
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
        breakpoints: Vec<Value>,
    ) -> Self {
        let make = match quantity {
            "q" => modes::Layer::q,
            "n" => modes::Layer::n,
            _ => modes::Layer::eps,
        };
        Self { radius, make, value, density, breakpoints }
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
        let layer = (self.make)(outer, profile(&self.value)?);
        Ok(match &self.density {
            Some(density) => layer.density(profile(density)?),
            None => layer,
        })
    }
}

pub(crate) struct Parts {
    pub(crate) layers: Vec<Py<Layer>>,
    /// Its radius, and whether its condition is Neumann's.
    pub(crate) core: Option<(Value, bool)>,
    pub(crate) is_hz: bool,
}

impl Parts {
    pub(crate) fn medium(&self, names: &Names) -> PyResult<Medium> {
        let polarization = if self.is_hz { Polarization::Hz } else { Polarization::Ez };
        let mut medium = Medium::new().polarization(polarization);
        if let Some((radius, is_neumann)) = &self.core {
            let boundary = if *is_neumann { Boundary::Neumann } else { Boundary::Dirichlet };
            medium = medium.core(radius.real("a radius", names)?, boundary);
        }
        self.layers.iter().try_fold(medium, |medium, layer| {
            let layer = layer.get().build(medium.radius(), names)?;
            Ok(medium.layer(layer))
        })
    }

    /// How many values describe the medium, counting each row of a table.
    pub(crate) fn entries(&self) -> usize {
        self.values().map(|value| if let Value::Table(_, rows) = value { *rows } else { 1 }).sum()
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> {
        let layers = self.layers.iter().map(Py::get);
        let of_layers = layers.flat_map(|layer| {
            [&layer.radius, &layer.value]
                .into_iter()
                .chain(&layer.density)
                .chain(&layer.breakpoints)
        });
        of_layers.chain(self.core.iter().map(|core| &core.0))
    }
}
