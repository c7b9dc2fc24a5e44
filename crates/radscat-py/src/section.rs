//! Materials, and the parts of a medium that the reader of problem files builds.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use radscat_modes::Complex64 as C;
use radscat_problem::{ProblemFile, Snapshot, limits};

use crate::error::exception;
use crate::value::Names;

/// The text of a table's file, or of a material's.
#[pyfunction]
pub(crate) fn read_text(path: PathBuf, is_material: bool) -> PyResult<String> {
    let limit = if is_material { limits::MATERIAL_BYTES } else { limits::TABLE_BYTES };
    radscat_problem::read_text(&path, limit).map_err(exception)
}

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Material(radscat_problem::Material);

#[pymethods]
impl Material {
    #[new]
    fn new(name: &str, text: &str) -> PyResult<Self> {
        radscat_problem::Material::parse(name, text.as_bytes()).map(Self).map_err(exception)
    }

    fn range(&self) -> (f64, f64) {
        self.0.range().into_inner()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn index<'py>(
        &self,
        wavelengths: PyReadonlyArray1<'py, C>,
    ) -> PyResult<Bound<'py, PyArray1<C>>> {
        let found = wavelengths.as_slice()?.iter().map(|&wavelength| self.0.index(wavelength));
        let found = found.collect::<Result<Vec<_>, _>>().map_err(exception)?;
        Ok(PyArray1::from_vec(wavelengths.py(), found))
    }
}

/// A layer or the host, as a problem file of its own that declares the problem's parameters.
#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Section {
    pub(crate) file: ProblemFile,
    /// Lines in its table.
    pub(crate) rows: usize,
}

#[pymethods]
impl Section {
    #[new]
    fn new(text: String, files: Vec<(String, String)>) -> PyResult<Self> {
        let rows = files.iter().map(|(_, text)| text.lines().count()).sum();
        let mut snapshot = Snapshot::default();
        snapshot.name = "Problem".into();
        snapshot.text = text;
        snapshot.tables.extend(files);
        Ok(Self { file: ProblemFile::from_snapshot(snapshot).map_err(exception)?, rows })
    }

    fn notes(&self) -> Vec<String> {
        self.file.notes().to_vec()
    }
}

impl Section {
    /// The file with these values for its wavenumber and parameters.
    pub(crate) fn at(&self, names: &Names) -> PyResult<ProblemFile> {
        let with = |file: ProblemFile, &(name, value): &(&str, C)| file.with(name, value);
        names.iter().try_fold(self.file.clone(), with).map_err(exception)
    }
}
