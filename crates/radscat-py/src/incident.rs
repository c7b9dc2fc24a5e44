//! Incident fields and signals.

use pyo3::prelude::*;
use radscat_modes::{Incident, Signal};
use radscat_problem::{ALONG_Z, Geometry};

use crate::error::{bad_input, exception};
use crate::value::{Names, Value};

/// The kind of an incident field, its real numbers with their names, its function, its amplitude
/// and its polarization.
#[derive(FromPyObject)]
pub(crate) struct Wave(String, Vec<(String, Value)>, Option<Value>, Value, Option<[Value; 3]>);

impl Wave {
    /// In degrees. It belongs to the problem, whose T-matrices depend on it.
    pub(crate) fn elevation(&self, names: &Names) -> PyResult<f64> {
        let given = self.1.iter().find(|(name, _)| name == "elevation");
        given.map_or(Ok(0.0), |(name, value)| value.real(name, names))
    }

    pub(crate) fn build(self, names: &Names, geometry: Geometry) -> PyResult<Incident> {
        let Self(kind, numbers, function, amplitude, e) = self;
        let numbers = numbers.iter().map(|(name, value)| value.real(name, names));
        let numbers = numbers.collect::<PyResult<Vec<_>>>()?;
        function.iter().try_for_each(|u| u.check_coordinates(&["x", "y"], names))?;
        let is_sphere = geometry.is_sphere();
        let mut incident = match (kind.as_str(), numbers.as_slice(), function) {
            ("plane", &[x, y, z], _) => Incident::plane_3d([x, y, z]),
            ("plane", &[0.0], _) if is_sphere => Incident::plane_3d(ALONG_Z),
            ("plane", _, _) if is_sphere => {
                return bad_input(
                    "a plane wave on a sphere takes direction=(x, y, z), not an angle",
                );
            }
            ("plane", &[angle] | &[angle, _], _) => Incident::plane(angle),
            ("point", at, _) => Incident::point_3d(source_position(at, geometry)?),
            ("beam", &[x, y, angle, rayleigh], _) => Incident::beam([x, y], angle, rayleigh),
            ("mode", &[order], _) if order.fract() == 0.0 => Incident::mode(order as i64),
            ("mode", &[order], _) => {
                return bad_input(format!("order must be a whole number, not {order}"));
            }
            (_, _, Some(Value::Formula(formula))) => formula.incident(names).map_err(exception)?,
            (_, _, Some(Value::Function(function))) => function.incident(),
            _ => return bad_input(format!("`{kind}` is not a kind of incident field")),
        };
        if let Some([x, y, z]) = e {
            let part = |value: Value| value.number("e", names);
            incident = incident.e([part(x)?, part(y)?, part(z)?]);
        }
        Ok(incident.amplitude(amplitude.number("amplitude", names)?))
    }
}

/// A source's place in space, from three coordinates about a sphere or two about a cylinder.
pub(crate) fn source_position(at: &[f64], geometry: Geometry) -> PyResult<[f64; 3]> {
    match (at, geometry.is_sphere()) {
        (&[x, y], false) => Ok([x, y, 0.0]),
        (&[x, y, z], true) => Ok([x, y, z]),
        (_, false) => {
            bad_input("a cylinder's source is a line along z, so at must be a point (x, y)")
        }
        (_, true) => bad_input("about a sphere, at must be a point (x, y, z)"),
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
