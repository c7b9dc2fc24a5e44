//! What follows from a solve: fields, far fields and derivatives.

use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use radscat_modes::{self as modes, Complex64 as C, Unknown};

use crate::error::{bad_input, exception};
use crate::incident::Wave;
use crate::points::Points;
use crate::problem::Problem;
use crate::results;

/// This many points, angles or radii repay waking other threads, however small the medium.
const MANY: usize = 2000;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// Values as [place, component], the estimate of their error, and its cause if the solver names one.
pub(crate) type Samples<'py, T> = (Bound<'py, PyArray2<T>>, f64, Option<String>);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Solution {
    pub(crate) solved: modes::Solution,
    /// That of the plane waves for which it was solved.
    pub(crate) elevation: f64,
    pub(crate) is_large: bool,
    pub(crate) problem: Py<Problem>,
}

/// The kind of an unknown, its layer, and for parameters their names.
#[derive(FromPyObject)]
struct Wanted(String, usize, Vec<String>);

#[pymethods]
impl Solution {
    /// The results by name, the tolerance, and whether there is gain.
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyDict>, f64, bool)> {
        let solved = &self.solved;
        Ok((results::of_solution(py, solved)?, solved.tolerance(), solved.has_gain()))
    }

    fn field<'py>(
        &self,
        py: Python<'py>,
        wave: Option<Wave>,
        points: Points,
        scattered: bool,
    ) -> PyResult<Samples<'py, C>> {
        let incident = self.incident(wave)?;
        let (found, components) = self.run(py, points.count(), move |solved| {
            let field = solved.field(&incident)?;
            let position = |index| points.at(index);
            let found = match scattered {
                true => field.scattered_3d_with(points.count(), &position),
                false => field.total_3d_with(points.count(), &position),
            };
            Ok((found?, field.components()))
        })?;
        samples(py, found, components)
    }

    fn far_field<'py>(
        &self,
        wave: Option<Wave>,
        angles: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Samples<'py, C>> {
        let (py, incident) = (angles.py(), self.incident(wave)?);
        let angles = angles.as_slice()?.to_vec();
        let (found, components) = self.run(py, angles.len(), move |solved| {
            let field = solved.field(&incident)?;
            Ok((field.far_field(&angles)?, field.far_field_components()))
        })?;
        samples(py, found, components)
    }

    /// By radius, then by mode.
    fn sensitivity<'py>(&self, r: PyReadonlyArray1<'py, f64>) -> PyResult<(Array<'py, C>, usize)> {
        let (py, radii) = (r.py(), r.as_slice()?.to_vec());
        let rows = self.run(py, radii.len(), move |solved| solved.sensitivity(&radii))?;
        Ok((PyArray1::from_vec(py, rows.concat()), self.solved.t_matrix().len()))
    }

    /// The derivatives of formulas come from `formulas`, a problem file with the same layers.
    fn jacobian(
        this: Bound<'_, Self>,
        wanted: Vec<Wanted>,
        formulas: &Problem,
    ) -> PyResult<Jacobian> {
        let unknown = |Wanted(kind, layer, names)| match kind.as_str() {
            "value" => Ok(Unknown::layer_value(layer)),
            "density" => Ok(Unknown::layer_density(layer)),
            "radius" => Ok(Unknown::layer_radius(layer)),
            "core_radius" => Ok(Unknown::core_radius()),
            "table" => Ok(Unknown::table_entries(layer)),
            "column" => {
                let column = names.first().map(String::as_str);
                formulas.require_file()?.table_entries(layer, column).map_err(exception)
            }
            _ => formulas.require_file()?.unknown(&names).map_err(exception),
        };
        let unknowns = wanted.into_iter().map(unknown).collect::<PyResult<Vec<_>>>()?;
        let found = this.get().run(this.py(), 0, move |solved| solved.jacobian(&unknowns))?;
        Ok(Jacobian { found, solution: this.unbind() })
    }
}

impl Solution {
    fn incident(&self, wave: Option<Wave>) -> PyResult<modes::Incident> {
        let problem = self.problem.get();
        if problem.elevation(wave.as_ref())? != self.elevation {
            return bad_input(format!(
                "this solution is for the elevation {}; for another, solve problem.replace(incident=...)",
                self.elevation
            ));
        }
        problem.incident(wave)
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        items: usize,
        work: impl FnOnce(modes::Solution) -> Result<T, modes::Error> + Send + 'static,
    ) -> PyResult<T> {
        let solved = self.solved.clone();
        self.problem.get().run(py, self.is_large || items >= MANY, move || work(solved))
    }
}

/// Its arrays run by unknown first.
#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Jacobian {
    found: modes::Jacobian,
    solution: Py<Solution>,
}

#[pymethods]
impl Jacobian {
    /// The derivatives by name, and the number of unknowns.
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyDict>, usize)> {
        Ok((results::of_jacobian(py, &self.found)?, self.found.unknowns()))
    }

    fn imaginary(&self, py: Python<'_>) -> Self {
        Self { found: self.found.imaginary(), solution: self.solution.clone_ref(py) }
    }

    fn far_field<'py>(
        this: Bound<'py, Self>,
        wave: Option<Wave>,
        angles: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Array<'py, C>> {
        let (py, solution, own) = (this.py(), this.get().solution.get(), this.clone().unbind());
        let (incident, angles) = (solution.incident(wave)?, angles.as_slice()?.to_vec());
        let columns = solution
            .run(py, angles.len(), move |_| own.get().found.far_field(&incident, &angles))?;
        Ok(PyArray1::from_vec(py, columns.concat()))
    }
}

/// NumPy takes over the values without a copy.
pub(crate) fn samples<T: Element>(
    py: Python<'_>,
    found: modes::Samples<T>,
    components: usize,
) -> PyResult<Samples<'_, T>> {
    let shape = [found.values.len() / components, components];
    let values = PyArray1::from_vec(py, found.values).reshape(shape)?;
    Ok((values, found.error_estimate, found.limited_by))
}
