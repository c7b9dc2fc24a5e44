//! The guided modes of a cylinder.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use radscat_modes::{CallbackError, Complex64 as C, GuidedMode, Waveguide};
use radscat_problem::ProblemFile;

use crate::error::exception;
use crate::objects::Objects;
use crate::points::Points;
use crate::problem::Problem;
use crate::run::monitor;
use crate::solution::{Samples, samples};

/// The range of `n_eff`, the depth, and the first and last order.
type Search = (Option<(f64, f64)>, Option<f64>, Option<(u32, u32)>);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Guided {
    modes: Vec<GuidedMode>,
    problem: Py<Problem>,
}

#[pymethods]
impl Guided {
    /// A problem of Python objects comes with the length of its unit, and with a file of its
    /// parameters if any of them is a formula.
    #[new]
    fn new(
        problem: Bound<'_, Problem>,
        search: Search,
        unit: Option<f64>,
        formulas: Option<Bound<'_, Problem>>,
    ) -> PyResult<Self> {
        let own = problem.get();
        own.require_lone_body("a search for guided modes")?;
        let formulas = formulas.map(|file| file.get().require_file().cloned()).transpose()?;
        let mut guide = match own.objects() {
            Some(objects) => of_objects(problem.clone().unbind(), objects, unit, formulas)?,
            None => own.require_file()?.waveguide().map_err(exception)?,
        };
        let (range, depth, orders) = search;
        if let Some((low, high)) = range {
            guide = guide.range(low, high);
        }
        if let Some(depth) = depth {
            guide = guide.depth(depth);
        }
        if let Some((first, last)) = orders {
            guide = guide.orders(first..=last);
        }
        let modes = own.run(problem.py(), true, move || guide.monitor(monitor()).modes())?;
        Ok(Self { modes, problem: problem.unbind() })
    }

    /// The columns by name, and whether there is gain.
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyDict>, bool)> {
        let modes = || self.modes.iter();
        let columns = PyDict::new(py);
        let set = |name: &str, value: fn(&GuidedMode) -> f64| {
            columns.set_item(name, PyArray1::from_iter(py, modes().map(value)))
        };
        set("group_index", GuidedMode::group_index)?;
        set("dispersion", |mode| mode.dispersion().unwrap_or(f64::NAN))?;
        set("effective_area", GuidedMode::effective_area)?;
        set("error", GuidedMode::error_estimate)?;
        let orders = modes().map(|mode| i64::from(mode.order()));
        columns.set_item("order", PyArray1::from_iter(py, orders))?;
        columns.set_item("n_eff", PyArray1::from_iter(py, modes().map(GuidedMode::n_eff)))?;
        columns.set_item("name", modes().map(GuidedMode::name).collect::<Vec<_>>())?;
        Ok((columns, modes().any(GuidedMode::has_gain)))
    }

    /// Python has checked the `index`.
    fn field<'py>(
        &self,
        py: Python<'py>,
        index: usize,
        points: Points,
    ) -> PyResult<Samples<'py, C>> {
        let mode = self.modes[index].clone();
        let components = mode.components();
        let sample = move || mode.field_with(points.count(), &|index| points.at(index));
        samples(py, self.problem.get().run(py, true, sample)?, components)
    }
}

/// `objects` are those of `problem`.
fn of_objects(
    problem: Py<Problem>,
    objects: &Objects,
    unit: Option<f64>,
    formulas: Option<ProblemFile>,
) -> PyResult<Waveguide> {
    let is_tabulated = objects.parts.sections().any(|section| section.file.has_tabulated_index());
    let guide = Waveguide::new(problem.get().harmonic()?.0);
    let guide = unit.filter(|_| !is_tabulated).into_iter().fold(guide, Waveguide::unit);
    if objects.steady_medium(&[], &objects.tolerance).is_ok() {
        return Ok(guide);
    }
    Ok(guide.dispersive(move |k| {
        let medium = problem.get().medium_at(formulas.as_ref(), k.into());
        medium.map_err(|error| Arc::new(error) as CallbackError)
    }))
}
