//! Cells in quotes, which may hold separators, doubled quotes and line breaks (RFC 4180).

use std::cell::RefCell;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

const MARKS: [char; 5] = [';', '\t', ',', '|', ' '];

thread_local! {
    /// One for each mark. Building a reader costs far more than reading a cell.
    static READERS: RefCell<[Reader; 5]> =
        RefCell::new(MARKS.map(|mark| ReaderBuilder::new().delimiter(mark as u8).build()));
}

/// The cell in quotes that `text` starts with, up to one of `marks` or the end of its row.
pub(super) fn quoted_cell<'a>(text: &'a str, marks: &[char]) -> Option<&'a str> {
    if !text.starts_with('"') {
        return None;
    }
    let length = READERS.with_borrow_mut(|readers| {
        let wanted = readers.iter_mut().zip(MARKS).filter(|(_, mark)| marks.contains(mark));
        wanted.map(|(reader, _)| cell_length(reader, text)).min()
    })?;
    let cell = &text[..length];
    cell.matches('"').count().is_multiple_of(2).then_some(cell)
}

fn cell_length(reader: &mut Reader, text: &str) -> usize {
    reader.reset();
    let mut length = 0;
    loop {
        // Messages point into the file, so only the cell's extent is kept.
        let (result, read, _) = reader.read_field(&text.as_bytes()[length..], &mut [0; 64]);
        length += read;
        match result {
            ReadFieldResult::OutputFull => {}
            ReadFieldResult::Field { .. } if read > 0 => return length - 1,
            _ => return text.len(),
        }
    }
}

/// The length of the first row of `text`: its first line, and those that its cells run on to.
pub(super) fn row_length(text: &str) -> usize {
    let mut start = 0;
    loop {
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let open = open_quote(&text[start..end]).map(|at| start + at);
        match open.and_then(|open| Some(open + cell_over_lines(text, open)?.len())) {
            Some(after) => start = after,
            None => return end,
        }
    }
}

/// The quote that starts a cell of `line` and is not closed there.
fn open_quote(line: &str) -> Option<usize> {
    if line.matches('"').count().is_multiple_of(2) {
        return None;
    }
    let opening = line.match_indices('"').step_by(2).map(|(at, _)| at);
    opening.filter(|&at| at == 0 || line[..at].ends_with(MARKS)).last()
}

/// A stray quote must not swallow rows, so only a cell that is closed as the RFC says counts.
fn cell_over_lines(text: &str, open: usize) -> Option<&str> {
    let before = text[..open].trim_end_matches(' ').chars().next_back();
    let cell = match before.filter(|mark| MARKS.contains(mark)) {
        Some(mark) => quoted_cell(&text[open..], &[mark])?,
        None => quoted_cell(&text[open..], &MARKS)?,
    };
    let inside = cell.trim_end().strip_prefix('"')?.strip_suffix('"')?;
    let are_ditto_marks = inside.starts_with('\n') && inside.ends_with(MARKS);
    (!are_ditto_marks && !inside.replace("\"\"", "").contains('"')).then_some(cell)
}
