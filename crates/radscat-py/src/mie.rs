//! Efficiencies of homogeneous spheres.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use radscat_modes::{Complex64, Error, Mie, MieError, mie_many};

use crate::error::{UnresolvedError, bad_input, exception};
use crate::run::{monitor, run};

/// Spheres with this many orders in all, about a millisecond's work, repay waking other threads.
const MANY_ORDERS: f64 = 50_000.0;
/// A sphere of size `x` costs about as much as `x` and this many orders.
const ORDERS_BESIDE_SIZE: f64 = 20.0;

const COLUMNS: usize = 6;

fn row(mie: &Mie) -> [f64; COLUMNS] {
    let &Mie { scattering, extinction, absorption, backscattering, asymmetry, .. } = mie;
    [scattering, extinction, absorption, backscattering, asymmetry, mie.error_estimate]
}

/// The columns of [`row`], one after another. `name` describes the sphere of an index, for an error.
#[pyfunction]
pub(crate) fn mie<'py>(
    py: Python<'py>,
    n: PyReadonlyArray1<'py, Complex64>,
    x: PyReadonlyArray1<'py, f64>,
    name: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (n, x) = (n.as_slice()?, x.as_slice()?);
    let spheres: Vec<_> = n.iter().copied().zip(x.iter().copied()).collect();
    let orders = x.iter().sum::<f64>() + ORDERS_BESIDE_SIZE * x.len() as f64;
    let found = match run(py, orders > MANY_ORDERS, move || mie_many(&spheres, Some(monitor())))? {
        Ok(found) => found,
        Err(error) => return refuse(error, name),
    };
    let mut columns = vec![0.0; COLUMNS * found.len()];
    for (sphere, mie) in found.iter().enumerate() {
        for (column, value) in row(mie).into_iter().enumerate() {
            columns[column * found.len() + sphere] = value;
        }
    }
    Ok(PyArray1::from_vec(py, columns))
}

fn refuse<T>(error: MieError, name: &Bound<'_, PyAny>) -> PyResult<T> {
    let Some(index) = error.sphere else { return Err(exception(error.cause)) };
    let message = format!("{}: {}", name.call1((index,))?, error.reason());
    match error.cause {
        Error::InvalidInput { .. } => bad_input(message),
        _ => Err(UnresolvedError::new_err(message)),
    }
}
