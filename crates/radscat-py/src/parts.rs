//! A medium made of Python objects.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use radscat_modes::{
    self as modes, Boundary, Complex64 as C, Interpolation, Medium, Polarization, Profile,
};
use radscat_problem::Formula;

use crate::callback::Callback;
use crate::error::{bad_input, exception};

/// The values of the names that formulas may use.
pub(crate) type Names<'a> = [(&'a str, C)];

/// What the user gave for one quantity.
#[derive(Clone)]
pub(crate) enum Value {
    Number(C),
    Formula(Formula),
    /// With its number of rows.
    Table(Profile, usize),
    Function(Callback),
}

impl FromPyObject<'_, '_> for Value {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(text) = object.cast::<PyString>() {
            Self::Formula(Formula::parse(&text.to_cow()?).map_err(exception)?)
        } else if let Ok(table) = object.cast::<Table>() {
            Self::Table(table.get().0.clone(), table.get().1)
        } else if object.is_callable() {
            Self::Function(Callback::new(&object))
        } else {
            Self::Number(object.extract()?)
        })
    }
}

impl Value {
    fn profile(&self, names: &Names) -> PyResult<Profile> {
        match self {
            Self::Number(value) => Ok((*value).into()),
            Self::Formula(formula) => formula.profile(names).map_err(exception),
            Self::Table(profile, _) => Ok(profile.clone()),
            Self::Function(function) => Ok(function.clone().profile()),
        }
    }

    fn length(&self, names: &Names) -> PyResult<f64> {
        let value = match self {
            Self::Number(value) => *value,
            Self::Formula(formula) => formula.value(names).map_err(exception)?,
            _ => return bad_input("a radius must be a number or a formula"),
        };
        match value.im == 0.0 {
            true => Ok(value.re),
            false => bad_input(format!("a radius must be real, but is {value}")),
        }
    }
}

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Table(Profile, usize);

#[pymethods]
impl Table {
    #[new]
    fn new(r: PyReadonlyArray1<f64>, values: PyReadonlyArray1<C>, linear: bool) -> PyResult<Self> {
        let interpolation = if linear { Interpolation::Linear } else { Interpolation::Cubic };
        let r = r.as_slice()?;
        Ok(Self(Profile::table(r, values.as_slice()?, interpolation).map_err(exception)?, r.len()))
    }
}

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
        let outer = self.radius.length(names)?;
        let breakpoint = |value: &Value| match value.length(names)? {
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
            medium = medium.core(radius.length(names)?, boundary);
        }
        self.layers.iter().try_fold(medium, |medium, layer| {
            let layer = layer.get().build(medium.radius(), names)?;
            Ok(medium.layer(layer))
        })
    }

    /// Whether a formula for a material or a radius mentions the frequency.
    pub(crate) fn is_dispersive(&self) -> bool {
        self.values().any(|value| {
            matches!(value, Value::Formula(text) if text.uses("k") || text.uses("wavelength"))
        })
    }

    /// How many values describe the medium, counting each row of a table.
    pub(crate) fn entries(&self) -> usize {
        self.values().map(|value| if let Value::Table(_, rows) = value { *rows } else { 1 }).sum()
    }

    fn values(&self) -> impl Iterator<Item = &Value> {
        let layers = self.layers.iter().map(Py::get);
        let of_layers = layers.flat_map(|l| [&l.radius, &l.value].into_iter().chain(&l.density));
        of_layers.chain(self.core.iter().map(|core| &core.0))
    }
}
