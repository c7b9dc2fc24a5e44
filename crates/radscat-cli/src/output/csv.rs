//! Tables of numbers that read back exactly.

use std::io::{self, Write};

pub(crate) struct Csv<'a> {
    out: &'a mut dyn Write,
    line: Vec<u8>,
}

impl<'a> Csv<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, header: &str) -> io::Result<Self> {
        writeln!(out, "{header}")?;
        Ok(Self { out, line: Vec::new() })
    }

    /// A value that is missing, NaN, leaves its cell empty.
    pub(crate) fn row(&mut self, values: &[f64]) -> io::Result<()> {
        self.cells(values.iter().copied())
    }

    /// A row whose values are not in one list.
    pub(crate) fn cells(&mut self, values: impl Iterator<Item = f64>) -> io::Result<()> {
        let mut digits = zmij::Buffer::new();
        self.line.clear();
        for value in values {
            if !value.is_nan() {
                self.line.extend_from_slice(digits.format(value).as_bytes());
            }
            self.line.push(b',');
        }
        self.line.pop();
        self.line.push(b'\n');
        self.out.write_all(&self.line)
    }
}

/// The shortest text that reads back as `value`.
pub(crate) fn number(value: f64) -> String {
    let mut digits = zmij::Buffer::new();
    let text = digits.format(value);
    text.strip_suffix(".0").unwrap_or(text).into()
}
