//! The `[cluster]` section: a table with a row for each copy of the file's body.

use std::collections::HashMap;
use std::ops::Range;

use radscat_modes::{Complex64 as C, Place};

use super::document::Section;
use super::keys::top_level;
use super::layer::Context;
use super::scope::WAVELENGTH;
use crate::error::{Error, Source};
use crate::table::BodyRows;

pub(super) struct ClusterDescription {
    table: Source,
    rows: BodyRows,
    /// The variables that the columns set.
    pub(super) variables: Vec<usize>,
    /// For each set of values, the first row that has it.
    firsts: Vec<usize>,
    /// For each row, its place among those.
    kinds: Vec<usize>,
    pub(super) span: Range<usize>,
}

impl ClusterDescription {
    pub(super) fn read(section: &Section, context: &mut Context) -> Result<Self, Error> {
        section.allow(&["table"], |key| match key {
            "x" | "y" => Some("list the bodies in a `table` with the columns x and y".into()),
            _ => top_level(key),
        })?;
        let table = context.tables.rows(section.require("table", "\"rods.csv\"")?)?;
        let names = &context.variables.names[WAVELENGTH + 1..];
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let mut rows = BodyRows::parse(&table, &names, context.unit)?;
        context.tables.notes.append(&mut rows.notes);

        let mut firsts = Vec::new();
        let mut known = HashMap::new();
        let mut kinds = Vec::new();
        for (row, values) in rows.values.iter().enumerate() {
            let bits: Vec<_> = values.iter().map(|z| [z.re.to_bits(), z.im.to_bits()]).collect();
            kinds.push(*known.entry(bits).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            }));
        }
        let variables = rows.parameters.iter().map(|place| place + WAVELENGTH + 1).collect();
        Ok(Self { table, rows, variables, firsts, kinds, span: section.span.clone() })
    }

    /// For each kind of body, its first row and the values of [`Self::variables`].
    pub(super) fn kinds(&self) -> impl Iterator<Item = (usize, &[C])> {
        self.firsts.iter().map(|&row| (row, &self.rows.values[row][..]))
    }

    /// Each body's centre and kind.
    pub(super) fn bodies(&self) -> impl Iterator<Item = ([f64; 2], usize)> {
        self.rows.centres.iter().copied().zip(self.kinds.iter().copied())
    }

    /// Each column under its name. `names` are those of all the file's variables.
    pub(super) fn columns(&self, names: &[String]) -> Vec<(String, Vec<C>)> {
        let BodyRows { centres, values, .. } = &self.rows;
        let along = |axis: usize| centres.iter().map(|centre| centre[axis].into()).collect();
        let mut columns = vec![("x".into(), along(0)), ("y".into(), along(1))];
        for (place, &variable) in self.variables.iter().enumerate() {
            columns.push((names[variable].clone(), values.iter().map(|row| row[place]).collect()));
        }
        columns
    }

    pub(super) fn row_error(&self, row: usize, message: impl Into<String>) -> Error {
        self.table.error(self.rows.spans[row].clone(), message)
    }

    /// A solver's error about one body, shown with its row.
    pub(super) fn explain(&self, error: &radscat_modes::Error) -> Option<Error> {
        let radscat_modes::Error::InvalidInput { place: Place::Body(row), .. } = error else {
            return None;
        };
        Some(self.table.place(error.clone().into(), self.rows.spans.get(*row).cloned()))
    }
}
