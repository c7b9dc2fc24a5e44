//! What the user gave for one quantity.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use radscat_modes::{Complex64 as C, Interpolation, Profile};
use radscat_problem::Formula;

use crate::callback::Callback;
use crate::error::{bad_input, exception};

/// The values of the names that formulas may use.
pub(crate) type Names<'a> = [(&'a str, C)];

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
    pub(crate) fn uses(&self, name: &str) -> bool {
        matches!(self, Self::Formula(formula) if formula.uses(name))
    }

    /// Refuses a formula in which one of its `coordinates` could also mean a parameter.
    pub(crate) fn check_coordinates(&self, coordinates: &[&str], names: &Names) -> PyResult<()> {
        match names.iter().find(|(name, _)| coordinates.contains(name) && self.uses(name)) {
            Some((name, _)) => bad_input(format!(
                "`{name}` is both a coordinate and a parameter; rename the latter"
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn profile(&self, names: &Names) -> PyResult<Profile> {
        self.check_coordinates(&["r"], names)?;
        match self {
            Self::Number(value) => Ok((*value).into()),
            Self::Formula(formula) => formula.profile(names).map_err(exception),
            Self::Table(profile, _) => Ok(profile.clone()),
            Self::Function(function) => Ok(function.clone().profile()),
        }
    }

    /// `what` is the quantity's name in a message.
    pub(crate) fn number(&self, what: &str, names: &Names) -> PyResult<C> {
        match self {
            Self::Number(value) => Ok(*value),
            Self::Formula(formula) => formula.value(names).map_err(exception),
            _ => bad_input(format!("{what} must be a number or a formula")),
        }
    }

    pub(crate) fn real(&self, what: &str, names: &Names) -> PyResult<f64> {
        match self.number(what, names)? {
            value if value.im == 0.0 => Ok(value.re),
            value => bad_input(format!("{what} must be real, but is {value}")),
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
