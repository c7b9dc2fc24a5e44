//! What follows from a solve: fields, far fields and derivatives.

use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use radscat_modes::{self as modes, Complex64 as C, CrossSections, Unknown};

use crate::error::exception;
use crate::incident::Wave;
use crate::points::Points;
use crate::problem::Problem;

/// This many points, angles or radii repay waking other threads, however small the medium.
const MANY: usize = 2000;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// Values, the estimate of their error, and its cause if the solver names one.
pub(crate) type Samples<'py, T> = (Array<'py, T>, f64, Option<String>);
type Widths = (f64, f64, f64);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Solution {
    pub(crate) solved: modes::Solution,
    pub(crate) is_large: bool,
    pub(crate) problem: Py<Problem>,
}

/// The kind of an unknown, its layer, and for parameters their names.
#[derive(FromPyObject)]
struct Wanted(String, usize, Vec<String>);

#[pymethods]
impl Solution {
    /// The T-matrix, its error estimate, the tolerance, the cross-sections, and whether there is gain.
    fn summary<'py>(&self, py: Python<'py>) -> (Array<'py, C>, f64, f64, Option<Widths>, bool) {
        let solved = &self.solved;
        (
            PyArray1::from_slice(py, solved.t_matrix()),
            solved.error_estimate(),
            solved.tolerance(),
            solved.cross_sections().map(widths),
            solved.has_gain(),
        )
    }

    fn field<'py>(
        &self,
        py: Python<'py>,
        wave: Option<Wave>,
        points: Points,
        scattered: bool,
    ) -> PyResult<Samples<'py, C>> {
        let incident = self.problem.get().incident(wave)?;
        let found = self.run(py, points.count(), move |solved| {
            let field = solved.field(&incident)?;
            let position = |index| points.at(index);
            match scattered {
                true => field.scattered_with(points.count(), &position),
                false => field.total_with(points.count(), &position),
            }
        })?;
        Ok(samples(py, found))
    }

    fn far_field<'py>(
        &self,
        wave: Option<Wave>,
        angles: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Samples<'py, C>> {
        let (py, incident) = (angles.py(), self.problem.get().incident(wave)?);
        let angles = angles.as_slice()?.to_vec();
        let found =
            self.run(py, angles.len(), move |solved| solved.field(&incident)?.far_field(&angles))?;
        Ok(samples(py, found))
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
    /// The derivatives of the T-matrix, the number of unknowns, and those of the cross-sections.
    fn summary<'py>(&self, py: Python<'py>) -> (Array<'py, C>, usize, Option<Vec<Widths>>) {
        let sections = self.found.cross_sections().map(|all| all.into_iter().map(widths).collect());
        (PyArray1::from_vec(py, self.found.t_matrix().concat()), self.found.unknowns(), sections)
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
        let (incident, angles) =
            (solution.problem.get().incident(wave)?, angles.as_slice()?.to_vec());
        let columns = solution
            .run(py, angles.len(), move |_| own.get().found.far_field(&incident, &angles))?;
        Ok(PyArray1::from_vec(py, columns.concat()))
    }
}

/// NumPy takes over the values without a copy.
pub(crate) fn samples<T: Element>(py: Python<'_>, found: modes::Samples<T>) -> Samples<'_, T> {
    (PyArray1::from_vec(py, found.values), found.error_estimate, found.limited_by)
}

fn widths(sections: CrossSections) -> Widths {
    (sections.scattering, sections.extinction, sections.absorption)
}
