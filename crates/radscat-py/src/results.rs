//! What a solution or a Jacobian has, as a dict. Its keys are those of their pickles.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use radscat_modes::{CrossSections, Jacobian, Shape, Solution};

pub(crate) fn of_solution<'py>(py: Python<'py>, solved: &Solution) -> PyResult<Bound<'py, PyDict>> {
    let results = PyDict::new(py);
    for (name, values) in [("t_matrix", solved.t_matrix()), ("a", solved.a()), ("b", solved.b())] {
        if !values.is_empty() {
            results.set_item(name, PyArray1::from_slice(py, values))?;
        }
    }
    if !solved.t_matrices().is_empty() {
        let entries = PyArray1::from_slice(py, solved.t_matrices().as_flattened());
        results.set_item("t_matrices", entries.reshape([solved.t_matrices().len(), 2, 2])?)?;
    }
    let tuple = |sections: Option<_>| sections.map(|all| PyTuple::new(py, listed(all))).transpose();
    results.set_item("error_estimate", solved.error_estimate())?;
    results.set_item("cross_sections", tuple(solved.cross_sections())?)?;
    if let Some(cluster) = solved.cluster() {
        results.set_item("bodies", cluster.bodies)?;
        results.set_item("unknowns", cluster.unknowns)?;
        results.set_item("iterations", cluster.iterations)?;
        results.set_item("limited_by", cluster.limited_by)?;
    }
    if solved.shape() == Shape::Sphere {
        results.set_item("efficiencies", tuple(solved.efficiencies())?)?;
        results.set_item("asymmetry", solved.asymmetry())?;
        results.set_item("target_strength", solved.target_strength())?;
    }
    Ok(results)
}

/// Its lists run by unknown first.
pub(crate) fn of_jacobian<'py>(py: Python<'py>, found: &Jacobian) -> PyResult<Bound<'py, PyDict>> {
    let results = PyDict::new(py);
    for (name, columns) in [("t_matrix", found.t_matrix()), ("a", found.a()), ("b", found.b())] {
        if columns.iter().any(|column| !column.is_empty()) {
            results.set_item(name, PyArray1::from_vec(py, columns.concat()))?;
        }
    }
    let sections =
        found.cross_sections().map(|all| all.into_iter().map(listed).collect::<Vec<_>>());
    results.set_item("cross_sections", sections)?;
    Ok(results)
}

fn listed(sections: CrossSections) -> Vec<f64> {
    let of_all = [sections.scattering, sections.extinction, sections.absorption];
    of_all.into_iter().chain(sections.backscattering).collect()
}
