//! Numbers as programs and people write them in tables.

use radscat_modes::Complex64 as C;

use crate::text::plain;

/// A finite real or complex number: `1.5`, `1.0D-3`, `−2`, `1,5`, `1.5 + 0.1i` or `(1.5+0.1j)`.
pub(crate) fn parse_number(cell: &str) -> Option<C> {
    if let Some(value) = real(cell) {
        return Some(value.into());
    }
    let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    // An accountant's (5) is −5, and Fortran's (1,5) is 1 + 5i.
    if bracketed.is_some_and(|inner| !inner.ends_with(['i', 'j'])) {
        return None;
    }
    let text = normalised(bracketed.unwrap_or(cell));
    let Some(body) = text.strip_suffix(['i', 'j']) else {
        return real(&text).map(C::from);
    };
    let body = body.trim_end().trim_end_matches('*');
    let starts_a_part = |&(at, _): &(usize, &str)| !body[..at].ends_with('e');
    let split = body.rmatch_indices(['+', '-']).find(starts_a_part).map_or(0, |(at, _)| at);
    let re = if split == 0 { 0.0 } else { real(&body[..split])? };
    Some(C::new(re, real(&body[split..])?))
}

fn real(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

fn normalised(cell: &str) -> String {
    let canonical = |c: char| match plain(c).to_ascii_lowercase() {
        'd' => 'e',
        ',' => '.',
        c => c,
    };
    let text: String = cell.chars().map(canonical).collect();
    // Spaces may stand beside a sign, but "1 5" is not a number.
    let pieces = text.split_inclusive(['+', '-']).flat_map(|piece| {
        let (digits, sign) = piece.split_at(piece.trim_end_matches(['+', '-']).len());
        [digits.trim(), sign]
    });
    pieces.collect::<String>().replace("+-", "-")
}

/// Whether a cell is one of the usual marks for a value that is missing.
pub(super) fn marks_missing(cell: &str) -> bool {
    const MARKS: [&str; 9] = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "?", "***"];
    let word = cell.trim_start_matches(['+', '-']);
    is_spreadsheet_error(cell) || MARKS.iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// Whether `text` starts with the likes of `#N/A` or `#DIV/0!`, which is not a comment.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let tail = rest.trim_start_matches(|c: char| c.is_uppercase() || matches!(c, '/' | '0'));
    let word = &rest[..rest.len() - tail.len()];
    matches!(word, "N/A" | "NV") || (word.len() >= 3 && tail.starts_with(['!', '?']))
}

/// What a table has shown so far of its decimal mark.
#[derive(Default)]
pub(super) struct DecimalMarks<'a> {
    point: Option<&'a str>,
    comma: Option<&'a str>,
    comma_is_surely_decimal: bool,
}

impl<'a> DecimalMarks<'a> {
    pub(super) fn note(&mut self, cell: &'a str) {
        if self.point.is_none() && cell.contains('.') {
            self.point = Some(cell);
        }
        if let Some((whole, fraction)) = cell.split_once(',') {
            let whole = whole.trim_start_matches(|c| matches!(plain(c), '+' | '-'));
            let grouped = matches!(whole.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
                && fraction.len() == 3
                && fraction.bytes().all(|byte| byte.is_ascii_digit());
            self.comma.get_or_insert(cell);
            self.comma_is_surely_decimal |= !grouped;
        }
    }

    /// A cell whose comma may not be a decimal mark, and why.
    pub(super) fn doubt(&self, has_semicolons: bool) -> Option<(&'a str, &'static str)> {
        let why = match self.point {
            Some(_) => "has a comma where other numbers have a decimal point",
            None if has_semicolons || self.comma_is_surely_decimal => return None,
            None => "may have a decimal comma or a comma between thousands",
        };
        Some((self.comma?, why))
    }
}
