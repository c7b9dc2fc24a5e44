//! The entries under `DATA` in a YAML file. They are taken from the parser's events, so no tree is
//! built and no alias is ever expanded.

use saphyr_parser::{Event, Marker, Parser};

use crate::error::{Error, Source};
use crate::limits::MATERIAL_DEPTH;
use crate::text::folded;

/// A key of an entry and its text. The items of a list are joined by spaces.
pub(super) struct Field {
    pub(super) key: String,
    pub(super) text: String,
    start: Marker,
}

impl Field {
    /// An error about `part`, a slice of the field's text.
    pub(super) fn error(&self, source: &Source, part: &str, message: impl Into<String>) -> Error {
        let start = offset(source, self.start);
        let at = source.text[start..].find(part).map_or(start, |at| start + at);
        source.error(at..at + part.len(), message)
    }
}

enum Level {
    List,
    /// With the key whose value comes next, if that has been read.
    Map(Option<String>),
}

/// The fields of each entry.
pub(super) fn entries(source: &Source) -> Result<Vec<Vec<Field>>, Error> {
    let refuse = |marker: Marker, message: String| {
        let at = offset(source, marker);
        source.error(at..at, message)
    };
    let mut entries: Vec<Vec<Field>> = Vec::new();
    let mut levels = Vec::new();
    for event in Parser::new_from_str(&source.text) {
        let (event, span) = event.map_err(|error| {
            refuse(*error.marker(), format!("not valid YAML: {}", error.info()))
        })?;
        match event {
            Event::Alias(_) => {
                let message = "YAML aliases are not expanded; write the value out";
                return Err(refuse(span.start, message.into()));
            }
            Event::SequenceStart(..) => levels.push(Level::List),
            Event::MappingStart(..) => {
                if let Some([Level::List]) = inside_data(&levels) {
                    entries.push(Vec::new());
                }
                levels.push(Level::Map(None));
            }
            Event::SequenceEnd | Event::MappingEnd => {
                levels.pop();
                end_value(&mut levels);
            }
            Event::Scalar(text, ..) => {
                if let Some(Level::Map(key @ None)) = levels.last_mut() {
                    *key = Some(folded(&text));
                    continue;
                }
                if let Some([Level::List, Level::Map(Some(key)), deeper @ ..]) =
                    inside_data(&levels)
                    && let Some(entry) = entries.last_mut()
                {
                    match entry.last_mut().filter(|last| !deeper.is_empty() && last.key == *key) {
                        Some(list) => list.text.extend([" ", &text]),
                        None => {
                            entry.push(Field {
                                key: key.clone(),
                                text: text.into(),
                                start: span.start,
                            });
                        }
                    }
                }
                end_value(&mut levels);
            }
            _ => {}
        }
        if levels.len() > MATERIAL_DEPTH {
            let message = format!("the YAML nests deeper than the limit of {MATERIAL_DEPTH}");
            return Err(refuse(span.start, message));
        }
    }
    Ok(entries)
}

/// The levels within the file's `DATA`, if that is where the parser is.
fn inside_data(levels: &[Level]) -> Option<&[Level]> {
    match levels {
        [Level::Map(Some(key)), inner @ ..] if key == "data" => Some(inner),
        _ => None,
    }
}

fn end_value(levels: &mut [Level]) {
    if let Some(Level::Map(key)) = levels.last_mut() {
        *key = None;
    }
}

/// The byte that the parser's line and column stand for.
fn offset(source: &Source, marker: Marker) -> usize {
    let line = source.text.split('\n').nth(marker.line().saturating_sub(1));
    line.map_or(source.text.len(), |line| {
        let column = line.char_indices().nth(marker.col()).map_or(line.len(), |(at, _)| at);
        source.span_of(line).start + column
    })
}
