//! The one place where bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Source};

/// The bytes of a file of at most `limit` bytes.
pub fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    check_size(&name, file.metadata().map_or(0, |metadata| metadata.len()), limit)?;
    read_stream(&name, file, limit)
}

/// The text of a file of at most `limit` bytes, in whichever encoding it was saved.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    Ok(decode(&path.display().to_string(), &read_file(path, limit)?, limit)?.text)
}

/// The bytes of a stream of at most `limit` bytes.
pub fn read_stream(name: &str, stream: impl Read, limit: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    check_size(name, bytes.len() as u64, limit)?;
    Ok(bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::new(match error.kind() {
        io::ErrorKind::NotFound => format!("cannot read {name}: no such file; check the path"),
        io::ErrorKind::IsADirectory => format!("cannot read {name}: it is a folder, not a file"),
        _ => format!("cannot read {name}: {error}"),
    })
}

fn check_size(name: &str, size: u64, limit: u64) -> Result<(), Error> {
    if size > limit {
        let limit = limit >> 20;
        return Err(Error::new(format!("{name} is larger than the limit of {limit} MiB")));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes every line end a line feed.
pub(crate) fn decode(name: &str, bytes: &[u8], limit: u64) -> Result<Source, Error> {
    check_size(name, bytes.len() as u64, limit)?;
    let refuse = |what: &str| Err(Error::new(format!("{name} is {what}")));
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return refuse("a workbook or an archive, not text; save it as CSV or plain text");
    }
    let mut text = match wide_encoding(bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        None => decode_narrow(bytes),
    };
    if text.contains('\0') {
        return refuse("not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8 text");
    }
    // Files that were joined have marks in the middle too; DOS editors end with Ctrl-Z.
    if !text.is_ascii() {
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Source { name: name.into(), text })
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => Some(UTF_16BE),
        // A header may start with λ.
        [_, 3, 1..=127, 0, ..] => Some(UTF_16LE),
        [3, _, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-8, with Windows-1252 for the bytes that are not. Numbers and keys are ASCII in every code
/// page, so a wrong guess changes only comments and titles.
fn decode_narrow(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The ASCII character that a typographic or full-width one stands for.
pub(crate) fn plain(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2014}' | '−' | '﹣' => '-',
        '×' | '·' | '⋅' | '∗' => '*',
        '÷' | '∕' => '/',
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        c if c.is_whitespace() => ' ',
        c => c,
    }
}

/// A key or keyword as it is compared: plain, trimmed and in lower case.
pub(crate) fn folded(word: &str) -> String {
    word.trim().chars().map(plain).flat_map(char::to_lowercase).collect()
}
