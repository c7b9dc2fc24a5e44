//! Incident fields and signals.

use pyo3::prelude::*;
use radscat_modes::{Complex64 as C, Incident, Signal};

use crate::error::{bad_input, exception};
use crate::parts::{Names, Value};

/// The kind of an incident field, its numbers, its function and its amplitude.
#[derive(FromPyObject)]
pub(crate) struct Wave(String, Vec<f64>, Option<Value>, C);

impl Wave {
    pub(crate) fn build(self, names: &Names) -> PyResult<Incident> {
        let Self(kind, numbers, function, amplitude) = self;
        let incident = match (kind.as_str(), numbers.as_slice(), function) {
            ("plane", &[angle], _) => Incident::plane(angle),
            ("point", &[x, y], _) => Incident::point([x, y]),
            ("beam", &[x, y, angle, rayleigh], _) => Incident::beam([x, y], angle, rayleigh),
            ("mode", &[order], _) => Incident::mode(order as i64),
            (_, _, Some(Value::Formula(formula))) => formula.incident(names).map_err(exception)?,
            (_, _, Some(Value::Function(function))) => function.incident(),
            _ => return bad_input(format!("`{kind}` is not a kind of incident field")),
        };
        Ok(incident.amplitude(amplitude))
    }
}

pub(crate) fn signal(value: Value, names: &Names) -> PyResult<Signal> {
    match value {
        Value::Formula(formula) => formula.signal(names).map_err(exception),
        Value::Function(function) => Ok(function.signal()),
        _ => bad_input("the signal must be a formula in t, or a function"),
    }
}
