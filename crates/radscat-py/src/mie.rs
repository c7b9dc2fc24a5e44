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

fn row(mie: Mie) -> [f64; 6] {
    let Mie { scattering, extinction, absorption, backscattering, asymmetry, .. } = mie;
    [scattering, extinction, absorption, backscattering, asymmetry, mie.error_estimate]
}

/// A [`row`] for each sphere. One `n` may serve all.
/// `name` describes the sphere of an index, for an error.
#[pyfunction]
pub(crate) fn mie<'py>(
    py: Python<'py>,
    n: PyReadonlyArray1<'py, Complex64>,
    x: PyReadonlyArray1<'py, f64>,
    name: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (n, x) = (n.as_slice()?, x.as_slice()?);
    let spheres: Vec<_> = x.iter().zip(n.iter().cycle()).map(|(&x, &n)| (n, x)).collect();
    let orders = x.iter().sum::<f64>() + ORDERS_BESIDE_SIZE * x.len() as f64;
    let found = match run(py, orders > MANY_ORDERS, move || mie_many(&spheres, Some(monitor())))? {
        Ok(found) => found,
        Err(error) => return refuse(error, name),
    };
    // The rows take the place of the results, since fresh memory costs a fifth of the time.
    let rows: Vec<_> = found.into_iter().map(row).collect();
    Ok(PyArray1::from_vec(py, rows.into_flattened()))
}

fn refuse<T>(error: MieError, name: &Bound<'_, PyAny>) -> PyResult<T> {
    let Some(index) = error.sphere else { return Err(exception(error.cause)) };
    let message = format!("{}: {}", name.call1((index,))?, error.reason());
    match error.cause {
        Error::InvalidInput { .. } => bad_input(message),
        _ => Err(UnresolvedError::new_err(message)),
    }
}
