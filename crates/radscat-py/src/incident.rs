//! Incident fields and signals.

use pyo3::prelude::*;
use radscat_modes::{Incident, Signal};

use crate::error::{bad_input, exception};
use crate::value::{Names, Value};

/// The kind of an incident field, its real numbers with their names, its function and its amplitude.
#[derive(FromPyObject)]
pub(crate) struct Wave(String, Vec<(String, Value)>, Option<Value>, Value);

impl Wave {
    pub(crate) fn build(self, names: &Names) -> PyResult<Incident> {
        let Self(kind, numbers, function, amplitude) = self;
        let numbers = numbers.iter().map(|(name, value)| value.real(name, names));
        let numbers = numbers.collect::<PyResult<Vec<_>>>()?;
        function.iter().try_for_each(|u| u.check_coordinates(&["x", "y"], names))?;
        let incident = match (kind.as_str(), numbers.as_slice(), function) {
            ("plane", &[angle], _) => Incident::plane(angle),
            ("point", &[x, y], _) => Incident::point([x, y]),
            ("beam", &[x, y, angle, rayleigh], _) => Incident::beam([x, y], angle, rayleigh),
            ("mode", &[order], _) if order.fract() == 0.0 => Incident::mode(order as i64),
            ("mode", &[order], _) => {
                return bad_input(format!("order must be a whole number, not {order}"));
            }
            (_, _, Some(Value::Formula(formula))) => formula.incident(names).map_err(exception)?,
            (_, _, Some(Value::Function(function))) => function.incident(),
            _ => return bad_input(format!("`{kind}` is not a kind of incident field")),
        };
        Ok(incident.amplitude(amplitude.number("amplitude", names)?))
    }
}

pub(crate) fn signal(value: Value, names: &Names) -> PyResult<Signal> {
    value.check_coordinates(&["t"], names)?;
    match value {
        Value::Formula(formula) => formula.signal(names).map_err(exception),
        Value::Function(function) => Ok(function.signal()),
        _ => bad_input("the signal must be a formula in t, or a function"),
    }
}
