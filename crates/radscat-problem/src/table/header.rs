//! The cells of a header: a name, and perhaps a unit or another qualifier.

use super::cells::Separator;
use super::role::{Role, whole_role};
use crate::text::folded;
use crate::unit::Unit;

const OPENING: [char; 2] = ['(', '['];
const CLOSING: [char; 2] = [')', ']'];
/// Words for the parts of a complex number.
const PARTS: [&str; 5] = ["re", "real", "im", "imag", "imaginary"];

pub(super) struct Header<'a> {
    pub(super) line: &'a str,
    pub(super) cells: Vec<&'a str>,
    /// The cells of a row of units under the header, if there is one.
    pub(super) units: Vec<&'a str>,
}

impl Header<'_> {
    /// What is said of a column beside its name, in its own cell and in the row of units.
    pub(super) fn qualifiers(&self, index: usize) -> Vec<String> {
        let mut found = self.cells.get(index).map_or(Vec::new(), |cell| parts(cell).1);
        let below = self.units.get(index).map(|unit| folded(unit));
        found.extend(below.map(|unit| unit.trim_matches(['(', '[', ')', ']', ' ']).into()));
        found.retain(|qualifier| !qualifier.chars().all(|c| "-:=".contains(c)));
        found
    }

    /// The unit of length that is given for a column.
    pub(super) fn unit(&self, index: usize) -> Option<Unit> {
        self.qualifiers(index).iter().find_map(|qualifier| length_unit(qualifier))
    }
}

/// The unit of a qualifier such as `nm` or `in nm`.
pub(super) fn length_unit(qualifier: &str) -> Option<Unit> {
    Unit::named(qualifier.strip_prefix("in ").unwrap_or(qualifier))
}

/// Splits a header. Where spaces separate, a bracket belongs to the cell before it.
pub(super) fn header_cells(line: &str, separator: Separator) -> Vec<&str> {
    let words = separator.split(line);
    if separator != Separator::Space {
        return words;
    }
    let offset = |word: &str| word.as_ptr() as usize - line.as_ptr() as usize;
    let mut cells: Vec<&str> = Vec::new();
    let mut is_open = false;
    for word in words {
        let is_bracketed = is_open || word.starts_with(OPENING);
        is_open = is_bracketed && !word.contains(CLOSING);
        match cells.last_mut() {
            Some(last) if is_bracketed => *last = &line[offset(last)..offset(word) + word.len()],
            None if is_bracketed => {}
            _ => cells.push(word),
        }
    }
    cells
}

/// A header's cell without its case and its unit: `Im(n)` gives `im_n`, and `r [µm]` gives `r`.
pub(super) fn column_name(cell: &str) -> String {
    parts(cell).0
}

/// A cell's name and its qualifiers.
fn parts(cell: &str) -> (String, Vec<String>) {
    let text = folded(cell);
    let text = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(&text);
    let mut pieces = text.split(OPENING);
    let mut name = words(pieces.next().unwrap_or_default());
    let mut qualifiers = Vec::new();
    for piece in pieces.flat_map(|piece| piece.split(CLOSING)).map(str::trim) {
        // In `Im(n)` and `n (imag)` the bracket is half of the name.
        if is_part(&name) || is_part(&words(piece)) {
            name.extend(words(piece));
        } else if !piece.is_empty() {
            qualifiers.push(piece.into());
        }
    }
    // Beside `n`, a word such as `meter` is no unit: it tells two columns apart.
    if let [stem, unit] | [stem, "in", unit] = name[..]
        && Unit::named(unit).is_some()
        && (unit.chars().count() <= 2 || whole_role(stem).is_none_or(|role| role == Role::Radius))
    {
        qualifiers.push(unit.into());
        name.truncate(1);
    }
    (name.join("_"), qualifiers)
}

/// The words of a name, with `real part of n` as `real n`.
fn words(text: &str) -> Vec<&str> {
    let mut words: Vec<_> =
        text.split([' ', '_', '-', '.', ',', '/', '{', '}', ')', ']']).collect();
    let names_a_part = words.iter().any(|word| PARTS.contains(word));
    words.retain(|word| !(word.is_empty() || names_a_part && matches!(*word, "part" | "of")));
    words
}

fn is_part(words: &[&str]) -> bool {
    matches!(words, [word] if PARTS.contains(word))
}
