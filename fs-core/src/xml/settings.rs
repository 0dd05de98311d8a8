//! What is needed, besides its text, to read a document.

use std::path::PathBuf;
use std::sync::Arc;

use super::entities::EntitySet;
use crate::error::Result;
use crate::limits::Limits;

#[derive(Clone, Default)]
pub(crate) struct XmlSettings {
    pub limits: Limits,
    pub(super) entity_sets: Vec<Arc<EntitySet>>,
}

impl XmlSettings {
    /// Reads the entity sets in these files.
    pub fn new(limits: Limits, entity_files: &[PathBuf]) -> Result<Self> {
        let mut settings = Self::without_entities(limits);
        for path in entity_files {
            settings.entity_sets.push(Arc::new(EntitySet::open(path, limits)?));
        }
        Ok(settings)
    }

    pub fn without_entities(limits: Limits) -> Self {
        Self { limits, entity_sets: Vec::new() }
    }
}
