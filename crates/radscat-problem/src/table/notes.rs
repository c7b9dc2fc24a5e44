//! Notes on what a table holds but is not read, or may be read otherwise than it was meant.

use super::header::length_unit;
use super::layout::Layout;
use super::number::{marks_missing, parse_number};
use super::read::Column;
use super::role::whole_role;
use crate::error::quoted;
use crate::suggest::list;
use crate::unit::Unit;

/// Columns with these names are meant for the reader's eye.
const REMARKS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];

impl Layout<'_> {
    /// Notes on the lines that fit the columns but are taken as comments, or as quoted text.
    pub(super) fn skipped_rows(&self, used: &[Column]) -> Vec<String> {
        let top = self.header.as_ref().map_or(self.block.text, |header| header.line);
        let (mut comments, mut inside_quotes) = (Vec::new(), Vec::new());
        if self.block.text.contains(['#', '"']) {
            for line in self.block.starting_at(top).lines() {
                if line.is_comment && line.is_numbered() && self.fits(line.whole, used) {
                    comments.push(line.whole);
                }
                let later = line.whole.split('\n').skip(1);
                inside_quotes.extend(later.filter(|text| self.fits(text, used)));
            }
        }
        let note = |lines: &[&str], why: &str| {
            let first = lines.first()?;
            let more = match lines.len() - 1 {
                0 => String::new(),
                count => format!(", like {count} more below,"),
            };
            let message = format!("{} fits the columns but{more} is skipped {why}", quoted(first));
            Some(self.source.note(first, message))
        };
        let as_comment = "as a comment; remove the # to read it, or put a space after the # if not";
        let as_text = "as part of a cell in quotes; if it is a row, remove the quote above it";
        note(&comments, as_comment).into_iter().chain(note(&inside_quotes, as_text)).collect()
    }

    /// Whether `line` could be a row, with `#3` as its label or as the whole number 3.
    fn fits(&self, line: &str, used: &[Column]) -> bool {
        let is_number = |cell: &&str| match cell.strip_prefix('#') {
            Some(label) => label.parse::<u64>().is_ok(),
            None => parse_number(cell.trim_end_matches('"')).is_some(),
        };
        let mut cells = Vec::new();
        self.split(line, &mut cells).is_ok()
            && used.iter().all(|column| cells.get(column.index).is_some_and(is_number))
    }

    /// A note on the named columns that are not `used`, `matter`, and hold mostly numbers.
    pub(super) fn unused_columns(
        &self,
        used: &[Column],
        matters: impl Fn(&str) -> bool,
        advice: &str,
    ) -> Option<String> {
        let names = self.names();
        let is_unused = |&index: &usize| {
            let is_named = !self.heading(index).is_empty() && !REMARKS.contains(&&*names[index]);
            is_named && used.iter().all(|column| column.index != index) && matters(&names[index])
        };
        let unused: Vec<usize> = (0..self.width).filter(is_unused).collect();
        // For each of them, how many more numbers than words it holds.
        let mut leads = vec![0i64; unused.len()];
        let mut cells = Vec::new();
        for row in self.rows().take_while(|_| !unused.is_empty()) {
            self.split(row, &mut cells).ok()?;
            let present = unused.iter().map_while(|&index| cells.get(index));
            for (lead, cell) in leads.iter_mut().zip(present) {
                if parse_number(cell).is_some() {
                    *lead += 1;
                } else if cell.contains(char::is_alphabetic) && !marks_missing(cell) {
                    *lead -= 1;
                }
            }
        }
        let numeric = unused.iter().zip(leads).filter(|&(_, lead)| lead > 0);
        let headings: Vec<&str> = numeric.map(|(&index, _)| self.heading(index)).collect();
        let subject = match headings.len() {
            1 => format!("the column {} is", quoted(headings[0])),
            _ => format!("the columns {} are", list(&headings, "and")),
        };
        Some(self.source.note(headings.first()?, format!("{subject} not used; {advice}")))
    }

    /// A note if the header says something of `column` that may change its meaning.
    pub(super) fn qualified(
        &self,
        column: &Column,
        is_length: bool,
        advice: &str,
    ) -> Option<String> {
        let qualifiers = self.header.as_ref()?.qualifiers(column.index);
        let is_plain = |text: &str| match is_length {
            true => length_unit(text).is_some() || matches!(text, "in" | "inch" | "a.u." | "r"),
            false => leaves_a_ratio(text),
        };
        let qualifier = qualifiers.into_iter().find(|text| !is_plain(text))?;
        let heading = self.heading(column.index);
        let message = format!(
            "the column {} is read as plain `{}`, without regard to {}; {advice}",
            quoted(heading),
            column.name,
            quoted(&qualifier)
        );
        Some(self.source.note(heading, message))
    }
}

/// Whether a qualifier only says that a value has no unit, gives its symbol, or gives the
/// wavelength at which it was measured.
fn leaves_a_ratio(qualifier: &str) -> bool {
    const PLAIN: [&str; 9] =
        ["1", "unitless", "dimensionless", "none", "riu", "relative", "rel.", "k", "κ"];
    let wavelength = qualifier.trim_start_matches("at").trim_start_matches(['@', ' ']);
    let unit = wavelength.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_wavelength = unit.len() < wavelength.len() && Unit::named(unit).is_some();
    PLAIN.contains(&qualifier) || whole_role(qualifier).is_some() || is_wavelength
}
