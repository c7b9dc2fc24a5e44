//! The tables that a problem file names, each read once.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use radscat_modes::Interpolation;

use super::document::Entry;
use crate::error::{Error, Source};
use crate::limits::TABLE_BYTES;
use crate::table::ProfileTable;
use crate::text::{decode, read_file};

pub(super) struct Tables<'a> {
    /// Without a folder only the texts that are already here can be used.
    folder: Option<&'a Path>,
    /// By the path as the problem file gives it.
    pub(super) texts: BTreeMap<String, Source>,
    /// By that path, and whether the interpolation is linear.
    parsed: HashMap<(String, bool), Arc<ProfileTable>>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(folder: Option<&'a Path>, texts: BTreeMap<String, Source>) -> Self {
        Self { folder, texts, parsed: HashMap::new() }
    }

    pub(super) fn load(
        &mut self,
        entry: &Entry,
        interpolation: Interpolation,
    ) -> Result<Arc<ProfileTable>, Error> {
        if let Some(rows) = entry.block() {
            return ProfileTable::parse(&rows, interpolation).map(Arc::new);
        }
        let path = entry.path()?;
        let key = (path.clone(), matches!(interpolation, Interpolation::Linear));
        if let Some(table) = self.parsed.get(&key) {
            return Ok(table.clone());
        }
        if !self.texts.contains_key(&path) {
            let source = self.read(&path).map_err(|error| entry.error(error.message()))?;
            self.texts.insert(path.clone(), source);
        }
        let table = Arc::new(ProfileTable::parse(&self.texts[&path], interpolation)?);
        self.parsed.insert(key, table.clone());
        Ok(table)
    }

    fn read(&self, path: &str) -> Result<Source, Error> {
        let folder = self.folder.ok_or_else(|| Error::new("the snapshot lacks this table"))?;
        if path.is_empty() {
            return Err(Error::new("the path is empty; give the table's file"));
        }
        let path = folder.join(path);
        decode(&path.display().to_string(), &read_file(&path, TABLE_BYTES)?, TABLE_BYTES)
    }
}
