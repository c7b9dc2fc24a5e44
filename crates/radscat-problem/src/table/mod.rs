//! Tables of numbers, as spreadsheets, programs and people write them.

mod cells;
mod layout;
mod number;
mod profile;
mod rows;

use radscat_modes::Complex64 as C;

use crate::error::{Error, Source, quoted};
use cells::{Separator, lines};
use layout::Layout;
use number::{DecimalMarks, parse_number};
pub(crate) use profile::{ProfileTable, Quantity};
pub use rows::{parse_points, parse_rows};

/// A column to read.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    name: &'static str,
    is_complex: bool,
}

impl<'a> Layout<'a> {
    /// Calls `each(line, values)` for every row, of which there may be `limit`.
    fn read(
        &self,
        source: &'a Source,
        columns: &[Column],
        limit: usize,
        mut each: impl FnMut(&'a str, &[C]),
    ) -> Result<(), Error> {
        let before = &source.text[..source.span_of(self.first_row).start];
        let body = &source.text[before.len()..];
        let header = self.header.as_ref().map(|header| header.line);
        // Files that were joined repeat their header.
        let rows = lines(body).filter(|line| !line.is_comment && Some(line.text) != header);
        let line_count = body.bytes().filter(|&byte| byte == b'\n').count();
        if line_count >= limit && rows.clone().nth(limit).is_some() {
            return Err(source.whole(format!("it has more rows than the limit of {limit}")));
        }
        let (mut cells, mut values, mut marks) = (Vec::new(), Vec::new(), DecimalMarks::default());
        for row in rows {
            self.split(source, row.text, &mut cells)?;
            values.clear();
            for column in columns {
                let cell = cells.get(column.index).copied().unwrap_or(&row.text[row.text.len()..]);
                values.push(column.value(cell).map_err(|why| source.error_at(cell, why))?);
                marks.note(cell);
            }
            each(row.text, &values);
        }
        marks.doubt(self.separator == Separator::Mark(';')).map_or(Ok(()), |(cell, why)| {
            let advice = "write every number with a decimal point and no thousands mark";
            Err(source.error_at(cell, format!("{} {why}; {advice}", quoted(cell))))
        })
    }

    fn split(&self, source: &Source, row: &'a str, cells: &mut Vec<&'a str>) -> Result<(), Error> {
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
        Err(source.error_at(row, message))
    }

    /// The place of the one column whose name is `wanted`.
    fn position(
        &self,
        source: &Source,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Option<usize>, Error> {
        let cells = self.header.iter().flat_map(|header| header.cells.iter().enumerate());
        let mut found = cells.filter(|(_, cell)| wanted(&layout::column_name(cell)));
        match (found.next(), found.next()) {
            (Some((_, first)), Some((_, second))) => {
                let (one, other) = (quoted(first), quoted(second));
                let message = format!("columns {one} and {other} give the same thing; keep one");
                Err(source.error_at(second, message))
            }
            (first, _) => Ok(first.map(|(index, _)| index)),
        }
    }

    /// A complaint about the header, or about the first row if there is none.
    fn header_error(&self, source: &Source, message: String) -> Error {
        source.error_at(self.header.as_ref().map_or(self.first_row, |header| header.line), message)
    }
}

impl Column {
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

#[cfg(test)]
mod tests;
