//! Reads TOML as people type it: `q = 1.5+0.1j`, curly quotes, a title, a code fence.
//!
//! What TOML would refuse is blanked out byte for byte, so that every span still holds in the
//! original text, and a blanked value is later read from there as if it had been quoted.

use std::collections::HashMap;
use std::ops::Range;

use toml::de::DeValue;

use crate::error::Source;
use crate::suggest::nearest;

const QUOTES: [char; 8] = ['"', '\'', '“', '”', '„', '‘', '’', '＂'];

/// The original text of each blanked value, by the offset at which it starts.
pub(super) type BareValues = HashMap<usize, Range<usize>>;

struct Repair<'a> {
    source: &'a Source,
    bytes: Vec<u8>,
    bare: BareValues,
}

/// Valid TOML, as far as that can be had. A title must not start with one of the `keys`.
pub(super) fn repaired(source: &Source, keys: &[&str]) -> (String, BareValues) {
    let mut repair = Repair { source, bytes: source.text.clone().into(), bare: HashMap::new() };
    let (mut closer, mut has_begun) = (None, false);
    for line in source.text.lines() {
        if let Some(mark) = closer {
            closer = (!line.contains(mark)).then_some(mark);
            continue;
        }
        let content = line.trim();
        let is_note = ["#", ";", "%", "//", "```"].iter().any(|mark| content.starts_with(mark));
        if content.is_empty() || is_note || (!has_begun && is_title(content, keys)) {
            repair.blank(line);
            continue;
        }
        has_begun = true;
        let (key, value) = line.split_once('=').unwrap_or((line, ""));
        key.matches(char::is_whitespace).for_each(|space| repair.blank(space));
        if !value.is_empty() && !content.starts_with('[') {
            closer = repair.assignment(value);
        }
    }
    (String::from_utf8_lossy(&repair.bytes).into_owned(), repair.bare)
}

fn is_title(line: &str, keys: &[&str]) -> bool {
    let first = line.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    !line.contains(['=', '[', '{']) && nearest(first, keys.iter().copied()).is_none()
}

impl Repair<'_> {
    fn blank(&mut self, part: &str) {
        self.bytes[self.source.span_of(part)].fill(b' ');
    }

    /// Repairs what follows an `=`. Returns the mark that ends it, if that is on a later line.
    fn assignment(&mut self, rest: &str) -> Option<&'static str> {
        let start = rest.trim_start();
        self.blank(&rest[..rest.len() - start.len()]);
        for (open, close) in [("\"\"\"", "\"\"\""), ("'''", "'''"), ("{", "}")] {
            if let Some(inner) = start.strip_prefix(open) {
                return (!inner.contains(close)).then_some(close);
            }
        }
        let code = &start[..comment_start(start)];
        let value = code.trim_end().trim_end_matches(';').trim_end();
        self.blank(&code[value.len()..]);
        match value.strip_prefix('[').map(|inner| inner.strip_suffix(']')) {
            Some(Some(inner)) => items(inner).into_iter().for_each(|item| self.value(item)),
            Some(None) => return Some("]"),
            None => self.value(value),
        }
        None
    }

    fn value(&mut self, padded: &str) {
        let value = padded.trim();
        if value.is_empty() || DeValue::parse(value).is_ok() {
            return;
        }
        let unquoted = value.strip_prefix(QUOTES).and_then(|inner| inner.strip_suffix(QUOTES));
        // An unclosed quote is left for TOML to report.
        if unquoted.is_some() || !value.starts_with(QUOTES) {
            let start = self.source.span_of(value).start;
            self.blank(padded);
            self.bytes[start] = b'0';
            self.bare.insert(start, self.source.span_of(unquoted.unwrap_or(value)));
        }
    }
}

fn comment_start(text: &str) -> usize {
    let mut is_quoted = false;
    let comment = text.find(|c| {
        is_quoted ^= QUOTES.contains(&c);
        c == '#' && !is_quoted
    });
    comment.unwrap_or(text.len())
}

/// Splits at the commas that are outside brackets and quotes.
fn items(list: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0i64, false);
    let separates = |c: char| {
        is_quoted ^= QUOTES.contains(&c);
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0 && !is_quoted
    };
    list.split(separates).collect()
}
