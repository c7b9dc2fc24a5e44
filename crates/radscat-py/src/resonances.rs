//! A problem's body at every wavenumber, and the search for its resonances.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use radscat_modes::{self as modes, CallbackError, Complex64 as C, Resonance, SearchBox};
use radscat_problem::ProblemFile;

use crate::error::exception;
use crate::objects::Objects;
use crate::points::Points;
use crate::problem::Problem;
use crate::run::monitor;

/// The order, the family or nothing, `k`, its relative error, and that of `Im k` if it is too large.
type Row = (u32, String, C, f64, f64);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Resonator {
    body: modes::Resonator,
    problem: Py<Problem>,
}

#[pymethods]
impl Resonator {
    /// `formulas` is a file with the problem's parameters, if any of them is a formula.
    #[new]
    fn new(problem: Bound<'_, Problem>, formulas: Option<Bound<'_, Problem>>) -> PyResult<Self> {
        problem.get().require_lone_body("a search for resonances")?;
        let body = match problem.get().objects() {
            Some(objects) => {
                let formulas =
                    formulas.map(|file| file.get().require_file().cloned()).transpose()?;
                let body = of_objects(problem.clone().unbind(), objects, formulas);
                let body = objects.setup.geometry.resonator(body, objects.setup.method);
                body.map_err(exception)?.backend(objects.backend.clone())
            }
            None => problem.get().require_file()?.resonator().map_err(exception)?,
        };
        Ok(Self { body: body.monitor(monitor()), problem: problem.unbind() })
    }

    fn resonances(
        &self,
        py: Python<'_>,
        ends: (f64, f64),
        is_wavelengths: bool,
        depth: Option<f64>,
        min_q: Option<f64>,
        orders: Option<(u32, u32)>,
    ) -> PyResult<Vec<Row>> {
        let across = if is_wavelengths { SearchBox::wavelengths } else { SearchBox::range };
        let search = depth.into_iter().fold(across(ends.0, ends.1), SearchBox::depth);
        let search = min_q.into_iter().fold(search, SearchBox::min_q);
        let search = orders.into_iter().fold(search, |search, (a, b)| search.orders(a..=b));
        let body = self.body.clone();
        let poles = self.problem.get().run(py, true, move || body.resonances(&search))?;
        let row = |pole: &Resonance| {
            let family = pole.family.map_or(String::new(), |family| family.to_string());
            let doubt = if pole.has_accurate_q() { 0.0 } else { pole.q_error };
            (pole.order, family, pole.k, pole.error, doubt)
        };
        Ok(poles.iter().map(row).collect())
    }

    /// The field of the resonance nearest `k`, and how many values each point has.
    fn field<'py>(
        &self,
        py: Python<'py>,
        order: u32,
        k: C,
        points: Points,
    ) -> PyResult<(Bound<'py, PyArray1<C>>, usize)> {
        let body = self.body.clone();
        let (values, components) = self.problem.get().run(py, true, move || {
            let field = body.field(&body.nearest(order, k)?)?;
            Ok((field.sample_with(points.count(), &|index| points.at(index))?, field.components()))
        })?;
        Ok((PyArray1::from_vec(py, values), components))
    }
}

/// `objects` are those of `problem`.
fn of_objects(
    problem: Py<Problem>,
    objects: &Objects,
    formulas: Option<ProblemFile>,
) -> modes::Resonator {
    // Whatever else keeps a medium from being built, the search reports at its first wavenumber.
    match objects.steady_medium(&[], &objects.tolerance) {
        Ok(medium) => modes::Resonator::new(medium),
        Err(_) => modes::Resonator::dispersive(move |k| {
            let medium = problem.get().medium_at(formulas.as_ref(), k);
            medium.map_err(|error| Arc::new(error) as CallbackError)
        }),
    }
}
