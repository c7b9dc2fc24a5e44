//! The tables and materials that a problem file names, each read once.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::document::Entry;
use crate::error::{Error, Source};
use crate::limits::{MATERIAL_BYTES, TABLE_BYTES};
use crate::material::Material;
use crate::measured::{ProfileTable, Reading};
use crate::text::read_text;

pub(super) struct Tables<'a> {
    /// Without a folder only the texts that are already here can be used.
    folder: Option<&'a Path>,
    /// By the path as the problem file gives it.
    pub(super) texts: BTreeMap<String, Source>,
    pub(super) notes: Vec<String>,
    profiles: HashMap<(String, Reading), Arc<ProfileTable>>,
    materials: HashMap<String, Material>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(folder: Option<&'a Path>, texts: BTreeMap<String, Source>) -> Self {
        Self {
            folder,
            texts,
            notes: Vec::new(),
            profiles: HashMap::new(),
            materials: HashMap::new(),
        }
    }

    pub(super) fn profile(
        &mut self,
        entry: &Entry,
        reading: Reading,
    ) -> Result<Arc<ProfileTable>, Error> {
        if let Some(rows) = entry.block() {
            let table = ProfileTable::parse(&rows, &reading)?;
            self.notes.extend_from_slice(&table.notes);
            return Ok(Arc::new(table));
        }
        let key = (entry.path()?, reading);
        if let Some(table) = self.profiles.get(&key) {
            return Ok(table.clone());
        }
        let table = Arc::new(ProfileTable::parse(self.text(entry, TABLE_BYTES)?, &key.1)?);
        self.notes.extend_from_slice(&table.notes);
        self.profiles.insert(key, table.clone());
        Ok(table)
    }

    /// The rows that `entry` holds or names.
    pub(super) fn rows(&mut self, entry: &Entry) -> Result<Source, Error> {
        entry.block().map_or_else(|| self.text(entry, TABLE_BYTES).cloned(), Ok)
    }

    pub(super) fn material(&mut self, entry: &Entry) -> Result<Material, Error> {
        if let Some(text) = entry.block() {
            let material = Material::new(text)?;
            self.notes.extend_from_slice(material.notes());
            return Ok(material);
        }
        let path = entry.path()?;
        if let Some(material) = self.materials.get(&path) {
            return Ok(material.clone());
        }
        let material = Material::new(self.text(entry, MATERIAL_BYTES)?.clone())?;
        self.notes.extend_from_slice(material.notes());
        self.materials.insert(path, material.clone());
        Ok(material)
    }

    /// The text of the file that `entry` names.
    fn text(&mut self, entry: &Entry, limit: u64) -> Result<&Source, Error> {
        let path = entry.path()?;
        if !self.texts.contains_key(&path) {
            let source = self.read(&path, limit).map_err(|error| entry.error(error.message()))?;
            self.texts.insert(path.clone(), source);
        }
        Ok(&self.texts[&path])
    }

    fn read(&self, path: &str, limit: u64) -> Result<Source, Error> {
        let folder = self.folder.ok_or_else(|| Error::new("the snapshot lacks this file"))?;
        if path.is_empty() {
            return Err(Error::new("the path is empty; give the file's name"));
        }
        let path = folder.join(path);
        Ok(Source { name: path.display().to_string(), text: read_text(&path, limit)? })
    }
}
