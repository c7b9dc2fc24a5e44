//! Errors that show their place in the input.

use std::fmt;
use std::ops::Range;

/// What went wrong, and where in the input if it has a place there.
///
/// `Display` gives the cause and the remedy, then the file, the line and an excerpt.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    location: Option<Location>,
    cause: Option<radscat_modes::Error>,
}

#[derive(Clone, Debug)]
struct Location {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    /// The characters of the excerpt to underline.
    marked: Range<usize>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), location: None, cause: None }))
    }

    /// The error with a `remark` in brackets.
    pub(crate) fn remark(mut self, remark: &str) -> Self {
        self.0.message = format!("{} ({remark})", self.0.message);
        self
    }

    /// The cause and the remedy, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.location.as_ref().map(|location| location.line)
    }

    /// Whether the input is at fault, rather than the solver's reach or the machine.
    pub fn is_bad_input(&self) -> bool {
        match &self.0.cause {
            None | Some(radscat_modes::Error::InvalidInput { .. }) => true,
            Some(radscat_modes::Error::Backend(error)) => error.is_unknown_backend(),
            Some(_) => false,
        }
    }

    /// The solver's own error, if this one came from it.
    pub fn solver_error(&self) -> Option<&radscat_modes::Error> {
        self.0.cause.as_ref()
    }
}

impl From<radscat_modes::Error> for Error {
    fn from(error: radscat_modes::Error) -> Self {
        // A formula's own complaint may have passed through the solver.
        if let radscat_modes::Error::Callback(inner) = &error
            && let Some(own) = inner.downcast_ref::<Self>()
        {
            return own.clone();
        }
        Self(Box::new(Details { message: error.to_string(), location: None, cause: Some(error) }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", printable(&self.0.message))?;
        let Some(Location { file, line, column, excerpt, marked }) = &self.0.location else {
            return Ok(());
        };
        let margin = " ".repeat(line.to_string().len());
        let (indent, carets) = (" ".repeat(marked.start), "^".repeat(marked.len().max(1)));
        write!(out, "\n{margin}--> {}:{line}:{column}", printable(file))?;
        write!(out, "\n{line} | {}\n{margin} | {indent}{carets}", printable(excerpt))
    }
}

impl std::error::Error for Error {}

/// Keeps a file's control characters from acting on the terminal.
fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' | '\n' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(shown).collect()
}

/// The user's text in backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// A complaint about some bytes of a text that the complainer does not hold.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
}

impl Fault {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }
}

/// Decoded text and the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Source {
    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        self.place(Error::new(message), Some(span))
    }

    /// An error about `part`, a slice of the text.
    pub(crate) fn error_at(&self, part: &str, message: impl Into<String>) -> Error {
        self.error(self.span_of(part), message)
    }

    pub(crate) fn place(&self, mut error: Error, span: Option<Range<usize>>) -> Error {
        if let Some(span) = span {
            error.0.location = Some(self.locate(span));
        }
        error
    }

    pub(crate) fn report(&self, fault: Fault) -> Error {
        self.error(fault.span, fault.message)
    }

    /// A remark about `part`, a slice of the text, on one line.
    pub(crate) fn note(&self, part: &str, message: impl fmt::Display) -> String {
        let line = self.locate(self.span_of(part)).line;
        printable(&format!("{}:{line}: {message}", self.name))
    }

    /// An error about the file as a whole.
    pub(crate) fn whole(&self, message: impl fmt::Display) -> Error {
        Error::new(format!("{}: {message}", self.name))
    }

    /// Where `part`, a slice of the text, lies in it.
    pub(crate) fn span_of(&self, part: &str) -> Range<usize> {
        let start = (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize);
        start..start + part.len()
    }

    /// The span of the line that holds the byte `at`.
    pub(crate) fn line_around(&self, at: usize) -> Range<usize> {
        let (before, after) = self.text.as_bytes().split_at(at.min(self.text.len()));
        let is_end = |&byte: &u8| byte == b'\n';
        let start = before.iter().rposition(is_end).map_or(0, |end| end + 1);
        start..before.len() + after.iter().position(is_end).unwrap_or(after.len())
    }

    fn locate(&self, span: Range<usize>) -> Location {
        const BEFORE: usize = 50;
        const WIDTH: usize = 100;
        let text = &self.text;
        let boundary =
            |at: usize| (0..=at.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let start = boundary(span.start);
        let line = self.line_around(start);
        let column = text[line.start..start].chars().count();
        let width = text[start..boundary(span.end).clamp(start, line.end)].chars().count();
        let skipped = if column < WIDTH - 20 { 0 } else { column - BEFORE };
        Location {
            file: self.name.clone(),
            line: text[..start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: column + 1,
            excerpt: text[line].chars().skip(skipped).take(WIDTH).collect(),
            marked: column - skipped..(column - skipped + width).min(WIDTH),
        }
    }
}
