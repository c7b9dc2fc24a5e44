//! Files that appear whole or not at all: each is written under a temporary name, then renamed.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::interrupt::unfinished;
use super::{buffered, write_failure};
use crate::failure::{Failure, Outcome, bad_input};

/// As many symbolic links in a row as Linux follows.
const LINKS: usize = 40;

/// Where `name` leads, also if that is through a link to what does not exist yet.
pub(crate) fn followed(name: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let chain = std::iter::successors(Some(name.to_owned()), next);
    fs::canonicalize(name).unwrap_or_else(|_| chain.take(LINKS + 1).last().unwrap_or_default())
}

/// Whether `path` is something like `/dev/null` or a named pipe, which must not be replaced.
pub(super) fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A path that could be written when the work began.
pub(crate) struct Target {
    pub(crate) name: PathBuf,
    /// With symbolic links followed.
    path: PathBuf,
}

impl Target {
    pub(crate) fn new(name: &Path, inputs: &[PathBuf]) -> Outcome<Self> {
        let target = Self { name: name.into(), path: followed(name) };
        let refuse = |why: &str| bad_input(format!("cannot write {}: {why}", name.display()));
        if is_device(name) {
            return Ok(Self { path: name.into(), ..target });
        }
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|path| path == target.path))
        {
            return refuse("it is an input of this command; choose another name");
        }
        if name.is_dir() || target.path.to_string_lossy().ends_with(std::path::is_separator) {
            return refuse("it is a folder; give a file's name");
        }
        let existing = match OpenOptions::new().write(true).open(&target.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => Ok(()),
        };
        match existing.and_then(|()| tempfile::tempfile_in(target.folder())) {
            Ok(_) => Ok(target),
            Err(error) if error.kind() == io::ErrorKind::NotFound && name.is_symlink() => refuse(
                &format!("it links to {}, whose folder does not exist", target.path.display()),
            ),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                refuse("its folder does not exist; create it first")
            }
            Err(error) => refuse(&error.kind().to_string()),
        }
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
    }

    /// Writes the contents where nobody looks for them yet.
    pub(crate) fn stage(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Outcome<Staged<'_>> {
        let mut staged = Staged { target: self, temporary: None };
        let write = || {
            if is_device(&self.path) {
                return buffered(OpenOptions::new().write(true).open(&self.path)?, contents);
            }
            let file = staged.create()?;
            if let Ok(old) = fs::metadata(&self.path) {
                _ = file.set_permissions(old.permissions());
            }
            buffered(&file, contents)?;
            // Network file systems report a full disk only now.
            file.sync_data()
        };
        write().map_err(|error| self.failure(&error))?;
        Ok(staged)
    }

    fn failure(&self, error: &io::Error) -> Failure {
        write_failure(self.name.display(), error)
    }
}

/// Contents that wait to take their target's place. Dropping them leaves the target as it was.
pub(crate) struct Staged<'a> {
    target: &'a Target,
    temporary: Option<PathBuf>,
}

impl Staged<'_> {
    fn create(&mut self) -> io::Result<File> {
        let mut paths = unfinished();
        let create = |path: &Path| File::create_new(path);
        let made =
            tempfile::Builder::new().prefix(".radscat-").make_in(self.target.folder(), create)?;
        let (file, path) = made.keep()?;
        paths.push(path.clone());
        self.temporary = Some(path);
        Ok(file)
    }

    /// Puts the files in place. An interrupt waits until all of them are.
    pub(crate) fn commit(mut files: Vec<Self>) -> Outcome {
        let _held = unfinished();
        for file in &mut files {
            let Some(temporary) = &file.temporary else { continue };
            fs::rename(temporary, &file.target.path)
                .map_err(|error| file.target.failure(&error))?;
            file.temporary = None;
        }
        Ok(())
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            _ = fs::remove_file(temporary);
        }
    }
}
