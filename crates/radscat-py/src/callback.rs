//! Python functions as the solver's batch functions.

use std::sync::Arc;

use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use radscat_modes::{CallbackError, Incident, Profile, Signal};

use crate::error::bad_input;
use crate::run::on_caller;

/// Takes an array for each coordinate, and gives a contiguous one of the same length.
#[derive(Clone)]
pub(crate) struct Callback(Arc<Py<PyAny>>);

impl Callback {
    pub(crate) fn new(function: &Bound<'_, PyAny>) -> Self {
        Self(Arc::new(function.clone().unbind()))
    }

    pub(crate) fn profile(self) -> Profile {
        Profile::batch(move |radii, values| self.fill(vec![radii.to_vec()], values))
    }

    pub(crate) fn signal(self) -> Signal {
        Signal::batch(move |times, values| self.fill(vec![times.to_vec()], values))
    }

    pub(crate) fn incident(self) -> Incident {
        Incident::batch(move |points, values| {
            let axis = |axis: usize| points.iter().map(|point| point[axis]).collect();
            self.fill(vec![axis(0), axis(1)], values)
        })
    }

    fn fill<T: Element + Copy + Send + 'static>(
        &self,
        coordinates: Vec<Vec<f64>>,
        values: &mut [T],
    ) -> Result<(), CallbackError> {
        let (function, count) = (self.0.clone(), values.len());
        let found = on_caller(move |py| {
            let arrays = coordinates.into_iter().map(|axis| PyArray1::from_vec(py, axis));
            let result = function.bind(py).call1(PyTuple::new(py, arrays)?)?;
            match result.extract::<PyReadonlyArray1<T>>()?.as_slice()? {
                found if found.len() == count => Ok(found.to_vec()),
                found => bad_input(format!("a function gave {} values for {count}", found.len())),
            }
        });
        values.copy_from_slice(&found.map_err(|raised| Arc::new(raised) as CallbackError)?);
        Ok(())
    }
}
