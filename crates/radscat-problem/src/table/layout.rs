//! Finds a table's header, its separator and its first row.

use super::cells::{Line, Separator, lines};
use super::number::{marks_missing, parse_number};
use crate::error::{Error, Source};
use crate::limits::LINE_BYTES;
use crate::text::{LENGTH_UNITS, folded};

/// How far down a header is looked for, in lines that are neither blank nor comments.
const PREAMBLE_LINES: usize = 1000;

pub(super) struct Layout<'a> {
    pub(super) header: Option<Header<'a>>,
    pub(super) separator: Separator,
    pub(super) first_row: &'a str,
    /// Cells in the header, or else in the first row.
    pub(super) width: usize,
}

pub(super) struct Header<'a> {
    pub(super) line: &'a str,
    pub(super) cells: Vec<&'a str>,
}

impl<'a> Layout<'a> {
    /// `is_known` tells the names of columns, as `column_name` spells them, from other words.
    pub(super) fn find(source: &'a Source, is_known: &dyn Fn(&str) -> bool) -> Result<Self, Error> {
        if let Some(line) = source.text.lines().find(|line| line.len() > LINE_BYTES) {
            let message = format!(
                "this line is longer than the limit of {LINE_BYTES} bytes; give each row a line"
            );
            return Err(source.error_at(line, message));
        }
        let preamble = preamble(&source.text);
        let rows = || lines(&source.text).filter(|line| !line.is_comment).map(|line| line.text);
        let mut candidates: Vec<_> = preamble
            .iter()
            .filter_map(|&line| Some((line, known_names(line.text, is_known)?)))
            .collect();
        // The best comes last. Among equals that is the lowest comment, or the highest plain line.
        candidates.retain(|&(line, (count, _))| count >= 2 || !line.is_comment);
        candidates.sort_by_key(|&(line, (count, _))| {
            let start = source.span_of(line.text).start;
            (!line.is_comment, count, if line.is_comment { start } else { usize::MAX - start })
        });
        for (line, (_, separator)) in candidates.into_iter().rev().take(20) {
            let below = rows().skip_while(|row| row.as_ptr() <= line.text.as_ptr());
            if let Some(layout) = Self::under(line, separator, below) {
                return Ok(layout);
            }
        }
        let start = |row: &&str| Separator::of_numbers(row).is_some();
        let Some(first_row) = rows().take(PREAMBLE_LINES + 1).find(start) else {
            return Err(source.whole(match rows().next() {
                Some(_) => "found no row of two or more numbers",
                None => "the file is empty",
            }));
        };
        let titles = preamble.iter().filter(|line| !line.is_comment).map(|line| line.text);
        Ok(Self::without_known_header(first_row, titles))
    }

    /// The layout if `line` heads the rows below it.
    fn under(
        line: Line<'a>,
        own_separator: Separator,
        below: impl Iterator<Item = &'a str>,
    ) -> Option<Self> {
        let mut below = below.enumerate().skip_while(|&(index, row)| index < 2 && holds_units(row));
        let first_row = below.next()?.1;
        let mut cells = header_cells(line.text, own_separator);
        let is_sure = !line.is_comment && own_separator != Separator::Space;
        let separator = match own_separator {
            Separator::Mark(mark) if is_sure && first_row.contains(mark) => own_separator,
            _ => Separator::likeliest(first_row),
        };
        let row = separator.split(first_row);
        let filled = |cells: &[&str]| cells.iter().filter(|cell| !cell.is_empty()).count();
        if separator == Separator::TAB && filled(&cells) == filled(&row) {
            cells.retain(|cell| !cell.is_empty());
        }
        // A comment or a title may mention a column without being the header.
        let width = cells.len();
        let header = Some(Header { line: line.text, cells });
        (is_sure || width == filled(&row)).then_some(Self { header, separator, first_row, width })
    }

    /// A line that has the shape of a row is not a title: it is a spoilt row or a foreign header.
    fn without_known_header(numbers: &'a str, titles: impl Iterator<Item = &'a str>) -> Self {
        let separator = Separator::likeliest(numbers);
        let mut cells = separator.split(numbers);
        cells.retain(|cell| separator != Separator::TAB || !cell.is_empty());
        let mut layout = Self { header: None, separator, first_row: numbers, width: cells.len() };
        for line in titles {
            let cells = separator.split(line);
            let is_value = |cell: &&str| parse_number(cell).is_some() || marks_missing(cell);
            let is_aligned = cells.len() == layout.width;
            if cells.first().is_some_and(is_value) || (is_aligned && cells.iter().any(is_value)) {
                layout.first_row = line;
                break;
            }
            if is_aligned {
                layout.header = Some(Header { line, cells });
            }
        }
        layout
    }
}

/// The lines above the first one that is all numbers.
fn preamble(text: &str) -> Vec<Line<'_>> {
    let mut budget = PREAMBLE_LINES;
    let above = lines(text).take_while(|line| {
        budget = budget.saturating_sub(usize::from(!line.is_comment));
        line.is_comment || (budget > 0 && Separator::of_numbers(line.text).is_none())
    });
    let mut above: Vec<_> = above.collect();
    // A header may follow a long run of comments, but is not lost inside one.
    let distant = above.len().saturating_sub(2 * PREAMBLE_LINES);
    let mut index = 0..;
    above.retain(|line| index.next() >= Some(distant) || !line.is_comment);
    for line in above.iter_mut().filter(|line| line.is_comment) {
        line.text = line.text.split_once(": ").map_or(line.text, |(_, names)| names);
    }
    above
}

/// How many known names the line holds, with the separator that shows most of them.
fn known_names(line: &str, is_known: &dyn Fn(&str) -> bool) -> Option<(usize, Separator)> {
    let count = |separator| {
        let cells = header_cells(line, separator);
        let known = cells.iter().filter(|cell| is_known(&column_name(cell))).count();
        (if cells.len() >= 2 { known } else { 0 }, separator)
    };
    // Of equal counts `max_by_key` takes the last.
    let best = Separator::ALL.into_iter().rev().map(count).max_by_key(|&(known, _)| known);
    best.filter(|&(known, _)| known > 0)
}

fn header_cells(line: &str, separator: Separator) -> Vec<&str> {
    let mut cells = separator.split(line);
    cells.retain(|cell| separator != Separator::Space || !cell.starts_with(['(', '[']));
    cells
}

/// Whether a line under the header gives units or draws a rule.
fn holds_units(line: &str) -> bool {
    let units = [&LENGTH_UNITS[..], &["in", "a.u.", "unitless", "dimensionless"]].concat();
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric);
        is_bracketed || units.contains(&&*folded(cell)) || cell.chars().all(|c| "-:=".contains(c))
    };
    Separator::likeliest(line).split(line).into_iter().all(is_unit)
}

/// A header's cell without its case and its unit: `Im(n)` gives `im_n`, and `r [µm]` gives `r`.
pub(super) fn column_name(cell: &str) -> String {
    let name = folded(cell);
    let name = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(&name);
    let stem = name.split(['(', '[']).next().unwrap_or_default().trim();
    let name = if matches!(stem, "re" | "im" | "real" | "imag") { name } else { stem };
    let words = name.split([' ', '_', '-', '.', '/', '(', ')', '[', ']']);
    match &words.filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        [word, unit] | [word, "in", unit] if LENGTH_UNITS.contains(unit) => (*word).into(),
        words => words.join("_"),
    }
}
