//! Finds a table's header, its separator and its first row.

use super::cells::{Block, Line, Separator, holds_numbers};
use super::header::{Header, column_name, header_cells};
use super::number::{marks_missing, parse_number};
use crate::error::{Error, Source};
use crate::limits::LINE_BYTES;
use crate::text::folded;
use crate::unit::Unit;

/// How far down a header is looked for, in lines that are neither blank nor comments.
const PREAMBLE_LINES: usize = 1000;

pub(super) struct Layout<'a> {
    pub(super) source: &'a Source,
    pub(super) block: Block<'a>,
    pub(super) header: Option<Header<'a>>,
    pub(super) separator: Separator,
    pub(super) first_row: &'a str,
    /// Cells in the header, or else in the first row.
    pub(super) width: usize,
}

impl<'a> Layout<'a> {
    /// The table in `text`, a slice of the source. `is_known` tells the names of columns, as
    /// `column_name` spells them, from other words.
    pub(super) fn find(
        source: &'a Source,
        text: &'a str,
        is_known: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        if let Some(line) = text.lines().find(|line| line.len() > LINE_BYTES) {
            let message = format!(
                "this line is longer than the limit of {LINE_BYTES} bytes; give each row a line"
            );
            return Err(source.error_at(line, message));
        }
        let block = Block::new(text);
        let preamble = preamble(block);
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
            if let Some(layout) = Self::under(source, block, line, separator) {
                return Ok(layout);
            }
        }
        let top = || block.rows().take(PREAMBLE_LINES + 1);
        let numbers = top().find(|row| Separator::of_numbers(row).is_some());
        let Some(numbers) = numbers.or_else(|| top().find(|row| holds_numbers(row))) else {
            return Err(source.whole(match top().next() {
                Some(_) => "found no row of two or more numbers",
                None => "the file is empty",
            }));
        };
        let titles = preamble.iter().filter(|line| !line.is_comment).map(|line| line.text);
        Ok(Self::without_known_header(source, block, numbers, titles))
    }

    /// The layout if `line` heads the rows below it.
    fn under(
        source: &'a Source,
        block: Block<'a>,
        line: Line<'a>,
        own_separator: Separator,
    ) -> Option<Self> {
        let below = block.rows().skip_while(|row| row.as_ptr() <= line.text.as_ptr());
        // A row of units and a rule may stand between the header and the numbers.
        let between: Vec<_> = below.clone().take(2).take_while(|row| holds_units(row)).collect();
        let first_row = below.clone().nth(between.len())?;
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
        let units = between.iter().find(|row| row.contains(char::is_alphabetic));
        let units = units.map_or(Vec::new(), |row| unit_cells(row));
        let header = Some(Header { line: line.text, cells, units });
        let layout = Self { source, block, header, separator, first_row, width };
        (is_sure || width == filled(&row)).then_some(layout)
    }

    /// A line that has the shape of a row is not a title: it is a spoilt row or a foreign header.
    fn without_known_header(
        source: &'a Source,
        block: Block<'a>,
        numbers: &'a str,
        titles: impl Iterator<Item = &'a str>,
    ) -> Self {
        let separator = Separator::likeliest(numbers);
        let mut cells = separator.split(numbers);
        cells.retain(|cell| separator != Separator::TAB || !cell.is_empty());
        let width = cells.len();
        let mut layout = Self { source, block, header: None, separator, first_row: numbers, width };
        for line in titles {
            let cells = separator.split(line);
            let is_value = |cell: &&str| parse_number(cell).is_some() || marks_missing(cell);
            let is_aligned = cells.len() == layout.width;
            if cells.first().is_some_and(is_value) || (is_aligned && cells.iter().any(is_value)) {
                layout.first_row = line;
                break;
            }
            match &mut layout.header {
                Some(header) if holds_units(line) => header.units = cells,
                header if is_aligned => *header = Some(Header { line, cells, units: Vec::new() }),
                _ => {}
            }
        }
        layout
    }
}

/// The lines above the first one that is all numbers.
fn preamble(block: Block<'_>) -> Vec<Line<'_>> {
    let mut budget = PREAMBLE_LINES;
    let above = block.lines().take_while(|line| {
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

/// Whether a line under the header gives units or draws a rule.
fn holds_units(line: &str) -> bool {
    const OTHERS: [&str; 4] = ["in", "a.u.", "unitless", "dimensionless"];
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric);
        let is_named = Unit::named(cell).is_some() || OTHERS.contains(&&*folded(cell));
        is_bracketed || is_named || cell.chars().all(|c| "-:=".contains(c))
    };
    unit_cells(line).into_iter().all(is_unit)
}

/// Such a line may have one cell alone, as in `nm,,`.
fn unit_cells(line: &str) -> Vec<&str> {
    Separator::likeliest(line).split(line.trim_end_matches([',', ';', ' ']))
}
