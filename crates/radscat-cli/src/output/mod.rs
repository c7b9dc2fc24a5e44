//! Where results go.

mod csv;
mod file;
mod interrupt;
mod npy;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Outcome, bad_input};
use crate::input::is_standard_stream;
pub(crate) use csv::{Csv, number};
pub(crate) use file::{Staged, Target, followed};
pub(crate) use npy::write_npy;

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Csv,
    Npy,
    Png,
    Gif,
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Npy => "npy",
            Self::Png => "png",
            Self::Gif => "gif",
        }
    }

    /// The format that the extension of `path` asks for. Streams and devices get CSV.
    pub(crate) fn of(path: Option<&Path>, offered: &[Self]) -> Outcome<Self> {
        let Some(path) = file_named(path) else {
            return Ok(Self::Csv);
        };
        let extension = path.extension().unwrap_or_default();
        match offered.iter().find(|format| extension.eq_ignore_ascii_case(format.extension())) {
            Some(&format) => Ok(format),
            None if extension.is_empty() && file::is_device(path) => Ok(Self::Csv),
            None => {
                let offered: Vec<_> = offered.iter().map(|format| format.extension()).collect();
                let (path, offered) = (path.display(), offered.join(", ."));
                bad_input(format!("the output {path} must end in one of .{offered}"))
            }
        }
    }
}

/// A file that is known to be writable, or standard output.
pub(crate) struct Destination(Option<Target>);

impl Destination {
    pub(crate) const STDOUT: Self = Self(None);

    pub(crate) fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Outcome<Self> {
        let path = file_named(path);
        Ok(Self(path.map(|path| Target::new(path, inputs)).transpose()?))
    }

    pub(crate) fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        let _span = tracing::info_span!("write").entered();
        match &self.0 {
            Some(target) => Staged::commit(vec![target.stage(contents)?]),
            None => buffered(io::stdout().lock(), contents)
                .map_err(|error| write_failure("standard output", &error)),
        }
    }
}

fn file_named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| !is_standard_stream(path) && *path != Path::new("/dev/stdout"))
}

fn buffered(
    out: impl Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    contents(&mut out)?;
    out.flush()
}

fn write_failure(name: impl std::fmt::Display, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Other(format!("cannot write {name}: {error}")),
    }
}
