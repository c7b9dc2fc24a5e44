//! A problem's shape, wave and method, which cross to and from Python by name.

use pyo3::prelude::*;
use radscat_modes::Method;
use radscat_problem::{Geometry, SHAPES, WAVES, method_named};

use crate::error::bad_input;

#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub(crate) geometry: Geometry,
    pub(crate) method: Method,
}

/// The shape, the wave if there is one, and the method.
pub(crate) type SetupNames = (&'static str, Option<&'static str>, String);

impl FromPyObject<'_, '_> for Setup {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (shape, wave, method): (String, Option<String>, String) = object.extract()?;
        let geometry = Geometry {
            shape: named(&SHAPES, &shape)?,
            wave: wave.map(|wave| named(&WAVES, &wave)).transpose()?,
        };
        geometry.check().or_else(bad_input)?;
        Ok(Self { geometry, method: method_named(&method).or_else(bad_input)? })
    }
}

impl Setup {
    pub(crate) fn names(self) -> SetupNames {
        let Geometry { shape, wave } = self.geometry;
        let shape = SHAPES.iter().find(|known| known.1 == shape).map_or("", |known| known.0);
        let wave = WAVES.iter().find(|known| Some(known.1) == wave).map(|known| known.0);
        (shape, wave, self.method.to_string())
    }
}

/// The meaning of a name that the Python source has checked.
pub(crate) fn named<T: Copy>(choices: &[(&str, T)], name: &str) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map_or_else(|| bad_input(format!("`{name}` is not known")), |choice| Ok(choice.1))
}
