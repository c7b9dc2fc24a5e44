//! Reads the chosen columns of a table's rows.

use radscat_modes::Complex64 as C;

use super::cells::Separator;
use super::header::column_name;
use super::layout::Layout;
use super::number::{DecimalMarks, parse_number};
use crate::error::{Error, quoted};

/// A column to read.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) index: usize,
    pub(super) name: &'a str,
    pub(super) is_complex: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn rows(&self) -> impl Iterator<Item = &'a str> + Clone {
        let header = self.header.as_ref().map(|header| header.line);
        // Files that were joined repeat their header.
        self.block.starting_at(self.first_row).rows().filter(move |&row| Some(row) != header)
    }

    /// Calls `each(line, values)` for every row, of which there may be `limit`.
    pub(super) fn read(
        &self,
        columns: &[Column],
        limit: usize,
        mut each: impl FnMut(&'a str, &[C]),
    ) -> Result<(), Error> {
        let source = self.source;
        let line_count = self.block.text.bytes().filter(|&byte| byte == b'\n').count();
        if line_count >= limit && self.rows().nth(limit).is_some() {
            return Err(source.whole(format!("it has more rows than the limit of {limit}")));
        }
        let (mut cells, mut values, mut marks) = (Vec::new(), Vec::new(), DecimalMarks::default());
        for row in self.rows() {
            self.split(row, &mut cells)?;
            values.clear();
            for column in columns {
                let cell = cells.get(column.index).copied().unwrap_or(&row[row.len()..]);
                values.push(column.value(cell).map_err(|why| source.error_at(cell, why))?);
                marks.note(cell);
            }
            each(row, &values);
        }
        marks.doubt(self.separator == Separator::Mark(';')).map_or(Ok(()), |(cell, why)| {
            let advice = "write every number with a decimal point and no thousands mark";
            Err(source.error_at(cell, format!("{} {why}; {advice}", quoted(cell))))
        })
    }

    pub(super) fn split(&self, row: &'a str, cells: &mut Vec<&'a str>) -> Result<(), Error> {
        self.separator.split_into(row, cells);
        // Several tabs may have been typed to line the columns up.
        if self.separator == Separator::TAB
            && cells.iter().filter(|cell| !cell.is_empty()).count() == self.width
        {
            cells.retain(|cell| !cell.is_empty());
        }
        let advice = match self.separator {
            Separator::Mark(',') if cells.len() > self.width => {
                "with decimal commas, separate the columns by semicolons"
            }
            Separator::Mark(_) if cells.len() <= self.width => return Ok(()),
            Separator::Space if cells.len() == self.width => return Ok(()),
            _ => "give every row the same columns, with the same separator",
        };
        let model = if self.header.is_some() { "the header" } else { "the first row" };
        let (count, width) = (cells.len(), self.width);
        let message = format!("{model} has {width} columns but this row has {count}; {advice}");
        Err(self.source.error_at(row, message))
    }

    /// The name of each column, as `column_name` spells it; empty without a header.
    pub(super) fn names(&self) -> Vec<String> {
        (0..self.width).map(|index| column_name(self.heading(index))).collect()
    }

    /// The header's cell for a column; empty without a header.
    pub(super) fn heading(&self, index: usize) -> &'a str {
        let cell = self.header.as_ref().and_then(|header| header.cells.get(index));
        cell.copied().unwrap_or(&self.first_row[..0])
    }

    /// The place of the one column that is `wanted`.
    pub(super) fn position(&self, wanted: impl Fn(usize) -> bool) -> Result<Option<usize>, Error> {
        let mut found = (0..self.width).filter(|&index| wanted(index));
        let first = found.next();
        let Some((first, second)) = first.zip(found.next()) else { return Ok(first) };
        let [one, other] = [first, second].map(|index| quoted(self.heading(index)));
        let message = format!("columns {one} and {other} give the same thing; keep one");
        Err(self.source.error_at(self.heading(second), message))
    }

    /// A complaint about the header, or about the first row if there is none.
    pub(super) fn header_error(&self, message: impl Into<String>) -> Error {
        let line = self.header.as_ref().map_or(self.first_row, |header| header.line);
        self.source.error_at(line, message)
    }
}

impl Column<'_> {
    fn value(&self, cell: &str) -> Result<C, String> {
        let name = self.name;
        match parse_number(cell) {
            Some(value) if self.is_complex || value.im == 0.0 => Ok(value),
            Some(_) => Err(format!("`{name}` must be real, not {}", quoted(cell))),
            None if cell.is_empty() => {
                Err(format!("this row has no `{name}`; fill it in or remove the row"))
            }
            None => Err(format!(
                "`{name}` is {}, which is not a finite number; mend the row, or start it with #",
                quoted(cell)
            )),
        }
    }
}
