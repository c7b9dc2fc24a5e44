//! The bodies of a cluster that is made of Python objects.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use radscat_modes::{self as modes, Complex64 as C};

use crate::error::bad_input;
use crate::objects::Variables;
use crate::value::Value;

/// The parameters' values, and the names of those that depend on the frequency.
type Parameters = (Vec<(String, C)>, Vec<String>);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Cluster {
    centres: Vec<[f64; 2]>,
    /// For each body, its place among `variables`.
    kinds: Vec<usize>,
    variables: Vec<Variables>,
}

#[pymethods]
impl Cluster {
    #[classattr]
    const MAX_BODIES: usize = modes::Cluster::MAX_BODIES;

    /// `wave` is as for a problem, and `parameters` are those of each kind of body.
    #[new]
    fn new(
        centres: Vec<[f64; 2]>,
        kinds: Vec<usize>,
        wave: Bound<'_, PyAny>,
        parameters: Vec<Parameters>,
    ) -> PyResult<Self> {
        let of_kind = |(values, dispersive): Parameters| {
            Variables::new(wave.extract::<Option<(Value, bool)>>()?, values, dispersive)
        };
        let variables = parameters.into_iter().map(of_kind).collect::<PyResult<_>>()?;
        Ok(Self { centres, kinds, variables })
    }
}

impl Cluster {
    /// At each centre, the body that `build` makes of its variables. `k` is the problem's.
    pub(crate) fn of(
        &self,
        py: Python<'_>,
        k: C,
        build: impl Fn(&Variables) -> PyResult<modes::Medium>,
    ) -> PyResult<modes::Cluster> {
        let medium = |(kind, variables): (usize, &Variables)| {
            let row = || 1 + self.kinds.iter().position(|&own| own == kind).unwrap_or(0);
            if variables.k() != Some(k) {
                let fault = "changes the wavenumber, which all bodies share";
                return bad_input(format!("row {} of the cluster {fault}", row()));
            }
            build(variables).map_err(|error| {
                match error.is_instance_of::<PyValueError>(py) && self.variables.len() > 1 {
                    true => PyValueError::new_err(format!(
                        "{} (with the values in row {} of the cluster)",
                        error.value(py),
                        row()
                    )),
                    false => error,
                }
            })
        };
        let media = self.variables.iter().enumerate().map(medium).collect::<PyResult<_>>()?;
        let bodies = self.centres.iter().copied().zip(self.kinds.iter().copied());
        Ok(modes::Cluster::of_rows(media, bodies))
    }
}
