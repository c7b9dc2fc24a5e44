//! Lines and their cells.

use super::number::{is_spreadsheet_error, parse_number};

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
            let quoted = rest.strip_prefix('"').and_then(|inner| inner.find('"')).unwrap_or(0);
            let end = rest.char_indices().skip_while(|&(at, _)| at <= quoted && quoted > 0);
            let end = end.into_iter().find(|&(_, c)| separates(c));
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

/// A line that is not blank, without its comment mark or its trailing comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) is_comment: bool,
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    text.lines().filter_map(|line| {
        let start = line.trim_start();
        let is_comment = (start.starts_with(['#', '%', '!']) && !is_spreadsheet_error(start))
            || ["//", "```", "\"#"].iter().any(|mark| start.starts_with(mark));
        let text = match is_comment {
            true => start.trim_start_matches(['#', '%', '!', '/', ' ']),
            false => without_comment(line),
        };
        let is_filler = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|');
        (!text.chars().all(is_filler)).then_some(Line { text, is_comment })
    })
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        line[..at].ends_with([' ', '\t'])
            && !is_spreadsheet_error(&line[at..])
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    &line[..line.find('#').filter(starts_comment).unwrap_or(line.len())]
}
