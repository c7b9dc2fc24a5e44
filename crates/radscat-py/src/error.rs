//! The libraries' errors as Python exceptions.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use radscat_modes::Error;
use radscat_problem::ProblemFile;

pyo3::import_exception!(radscat._errors, UnresolvedError);

pub(crate) fn bad_input<T>(message: impl Into<String>) -> PyResult<T> {
    Err(PyValueError::new_err(message.into()))
}

/// An exception from a callback comes back as itself.
pub(crate) fn exception(error: impl Into<radscat_problem::Error>) -> PyErr {
    let error = error.into();
    if let Some(Error::Callback(inner)) = error.solver_error()
        && let Some(raised) = inner.downcast_ref::<PyErr>()
    {
        return Python::attach(|py| raised.clone_ref(py));
    }
    match error.is_bad_input() {
        true => PyValueError::new_err(error.to_string()),
        false => UnresolvedError::new_err(error.to_string()),
    }
}

/// A solver's error, with its place in the problem's file if there is one.
pub(crate) fn explained(file: Option<&ProblemFile>, error: Error) -> PyErr {
    match file {
        Some(file) => exception(file.explain(error)),
        None => exception(error),
    }
}
