//! Lines and their cells.

use super::number::{is_spreadsheet_error, parse_number};
use super::quoting::{quoted_cell, row_length};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Mark(char),
    Space,
}

impl Separator {
    /// In the order in which they are tried.
    pub(super) const ALL: [Self; 5] =
        [Self::Mark(';'), Self::Mark('\t'), Self::Mark(','), Self::Mark('|'), Self::Space];
    pub(super) const TAB: Self = Self::Mark('\t');

    /// Replaces `cells` by those of `line`: trimmed, unquoted, and without empty ones at the end.
    pub(super) fn split_into<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let separates = |c: char| match self {
            Self::Mark(mark) => c == mark,
            Self::Space => c.is_whitespace(),
        };
        let mut rest = line;
        loop {
            rest = rest.trim_start_matches(|c: char| match self {
                Self::Mark(mark) => c != mark && c.is_whitespace(),
                Self::Space => c.is_whitespace(),
            });
            let quoted = self.quoted_length(rest);
            let end = rest[quoted..].char_indices().find(|&(_, c)| separates(c));
            let end = end.map(|(at, c)| (quoted + at, c));
            let cell = rest[..end.map_or(rest.len(), |(at, _)| at)].trim_end();
            let unquoted = cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
            cells.push(unquoted.map_or(cell, str::trim));
            let Some((at, c)) = end else { break };
            rest = &rest[at + c.len_utf8()..];
        }
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
    }

    /// The length of the cell in quotes that `text` starts with, or 0.
    fn quoted_length(self, text: &str) -> usize {
        let cell = match self {
            Self::Mark(mark) => quoted_cell(text, &[mark]),
            Self::Space => quoted_cell(text, &[' ', '\t']),
        };
        cell.map_or(0, str::len)
    }

    pub(super) fn split(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split_into(line, &mut cells);
        cells
    }

    /// The separator that makes `line` two or more numbers and nothing else.
    pub(super) fn of_numbers(line: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|separator| {
            let mut cells = separator.split(line);
            cells.retain(|cell| !cell.is_empty());
            cells.len() >= 2 && cells.iter().all(|cell| parse_number(cell).is_some())
        })
    }

    /// The first separator that divides `line` at all.
    pub(super) fn likeliest(line: &str) -> Self {
        let divides = |separator: &Self| separator.split(line).len() >= 2;
        let any = || Self::ALL.into_iter().find(divides).unwrap_or(Self::Space);
        Self::of_numbers(line).unwrap_or_else(any)
    }
}

/// Whether `line` has two or more numbers, whatever else it has.
pub(super) fn holds_numbers(line: &str) -> bool {
    let cells = Separator::likeliest(line).split(line);
    cells.into_iter().filter_map(parse_number).nth(1).is_some()
}

/// A line that is not blank. It goes on past a line break inside quotes.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) whole: &'a str,
    /// Without its comment mark or its trailing comment.
    pub(super) text: &'a str,
    pub(super) is_comment: bool,
}

impl Line<'_> {
    /// Whether it starts like `#1`, which may be a sample's number as well as a comment.
    pub(super) fn is_numbered(&self) -> bool {
        let start = self.whole.trim_start().trim_start_matches('"');
        start.strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    }
}

/// The part of a file that holds one table.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) text: &'a str,
    /// Lines that start like `#1` are the rows if there are no others.
    has_numbered_rows: bool,
}

impl<'a> Block<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let has_numbered_rows = !lines(text)
            .any(|line| !line.is_comment && holds_numbers(line.text))
            && lines(text).filter(|line| line.is_numbered() && holds_numbers(line.text)).count()
                > 1;
        Self { text, has_numbered_rows }
    }

    /// The block from `part`, a slice of its text, onwards.
    pub(super) fn starting_at(self, part: &str) -> Self {
        let start = part.as_ptr() as usize - self.text.as_ptr() as usize;
        Self { text: &self.text[start..], ..self }
    }

    pub(super) fn lines(self) -> impl Iterator<Item = Line<'a>> + Clone {
        lines(self.text).map(move |line| match self.has_numbered_rows && line.is_numbered() {
            true => Line { text: line.whole.trim_start(), is_comment: false, ..line },
            false => line,
        })
    }

    /// The lines that are not comments.
    pub(super) fn rows(self) -> impl Iterator<Item = &'a str> + Clone {
        self.lines().filter(|line| !line.is_comment).map(|line| line.text)
    }
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut rest = text;
    let all = std::iter::from_fn(move || {
        let line = (!rest.is_empty()).then(|| first_line(rest))?;
        rest = rest.get(line.whole.len() + 1..).unwrap_or_default();
        Some(line)
    });
    let is_filler = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|');
    all.filter(move |line| !line.text.chars().all(is_filler))
}

fn first_line(text: &str) -> Line<'_> {
    let whole = text.split_once('\n').map_or(text, |(line, _)| line);
    let start = whole.trim_start();
    let is_comment = (start.starts_with(['#', '%', '!']) && !is_spreadsheet_error(start))
        || ["//", "```", "\"#"].iter().any(|mark| start.starts_with(mark));
    if is_comment {
        return Line {
            whole,
            text: start.trim_start_matches(['#', '%', '!', '/', ' ']),
            is_comment,
        };
    }
    let content = without_comment(whole);
    if content.len() < whole.len() || !whole.contains('"') {
        return Line { whole, text: content, is_comment };
    }
    let whole = &text[..row_length(text)];
    Line { whole, text: without_comment(whole), is_comment }
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        line[..at].ends_with([' ', '\t'])
            && !is_spreadsheet_error(&line[at..])
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    &line[..line.find('#').filter(starts_comment).unwrap_or(line.len())]
}
