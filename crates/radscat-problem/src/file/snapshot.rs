//! A loaded problem as plain data.

use std::collections::BTreeMap;

use radscat_modes::{Complex64 as C, Method};

use super::{ProblemFile, Tables};
use crate::error::{Error, Source};

/// Everything that a [`ProblemFile`] was made from, so that another process can make it again
/// without the files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// What messages call the file.
    pub name: String,
    /// The file's text.
    pub text: String,
    /// The text of each table and material, by the path that the file gives for it.
    pub tables: BTreeMap<String, String>,
    /// What was set by [`ProblemFile::with`].
    pub values: BTreeMap<String, C>,
    /// What was set by [`ProblemFile::with_tolerance`].
    pub tolerance: Option<f64>,
    /// What was set by [`ProblemFile::with_backend`].
    pub backend: Option<String>,
    /// What was set by [`ProblemFile::with_method`].
    pub method: Option<Method>,
}

impl ProblemFile {
    /// The problem as self-contained data.
    pub fn snapshot(&self) -> Snapshot {
        let shared = &self.shared;
        let name = |index: usize| shared.description.variables.names[index].clone();
        let tables = shared.tables.iter().map(|(path, table)| (path.clone(), table.text.clone()));
        Snapshot {
            name: shared.source.name.clone(),
            text: shared.source.text.clone(),
            tables: tables.collect(),
            values: self.values.iter().map(|(&index, &value)| (name(index), value)).collect(),
            tolerance: self.tolerance,
            backend: self.backend.clone(),
            method: self.method,
        }
    }

    /// The problem that a snapshot was taken of. Reads no file.
    pub fn from_snapshot(snapshot: Snapshot) -> Result<Self, Error> {
        let Snapshot { name, text, tables, values, tolerance, backend, method } = snapshot;
        let tables = tables.into_iter().map(|(name, text)| (name.clone(), Source { name, text }));
        let file = Self::new(Source { name, text }, Tables::new(None, tables.collect()))?;
        let file = Self { tolerance, backend, method, ..file };
        values.iter().try_fold(file, |file, (name, &value)| file.with(name, value))
    }
}
