//! A word as a row of cells.
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod caches;
mod cells;
mod finder;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub use self::caches::{FileName, MOST_REMEMBERED, MsdCache, TagCache};
pub use self::cells::{Cell, Cells, WHOLE, readable};
pub use self::finder::{ColumnFinder, Group, headings};
use super::annotated::Annotated;
pub use super::names::FIRST_COLUMNS;
use super::names::{Meaning, TYPE_COLUMN};
use crate::error::Result;

/// Where the cells of a column come from.
enum Source {
    File,
    Sentence,
    Id,
    Text,
    Feature,
    /// A feature that `msd` spells, or else one of the analysis.
    Msd(String),
    /// The attribute where the word has it, or else the feature.
    Attribute(String),
    /// The attribute, in a table that has another column for the feature.
    OnlyAttribute(String),
}

struct Column {
    name: String,
    source: Source,
    /// The path of the feature that the column shows, or falls back to.
    feature: String,
    /// Whether any word has had a cell in it, on any thread.
    is_filled: AtomicBool,
}

impl Column {
    fn new(name: &str, source: Source, feature: &str) -> Self {
        Self { name: name.to_owned(), source, feature: feature.to_owned(), is_filled: AtomicBool::new(false) }
    }

    fn named(name: &str) -> Self {
        let (source, feature) = match Meaning::of(name) {
            Meaning::Feature(path) => (Source::Feature, path),
            Meaning::Attribute(attribute) => (Source::Attribute(attribute.to_owned()), name),
            Meaning::Either("file") => (Source::File, name),
            Meaning::Either("sentence") => (Source::Sentence, name),
            Meaning::Either("id") => (Source::Id, name),
            Meaning::Either("text") => (Source::Text, name),
            Meaning::Either(TYPE_COLUMN) => (Source::Feature, WHOLE),
            Meaning::Either(name) => match name.strip_prefix("msd.") {
                Some(feature) => (Source::Msd(feature.to_owned()), name),
                None => (Source::Attribute(name.to_owned()), name),
            },
        };
        Self::new(name, source, feature)
    }
}

pub struct Columns {
    columns: Arc<[Column]>,
    /// For each tag, its cell in each column.
    features: TagCache<Vec<String>>,
    msd: MsdCache,
    file: FileName,
}

impl Clone for Columns {
    /// The clone remembers no cells, but shares the record of which columns have been filled.
    fn clone(&self) -> Self {
        Self::of(Arc::clone(&self.columns))
    }
}

impl Columns {
    pub fn new(names: impl Iterator<Item = impl AsRef<str>>) -> Result<Self> {
        Ok(Self::of(Vec::from_iter(names.map(|name| Column::named(name.as_ref().trim())))))
    }

    fn of(columns: impl Into<Arc<[Column]>>) -> Self {
        Self {
            columns: columns.into(),
            features: TagCache::default(),
            msd: MsdCache::default(),
            file: FileName::default(),
        }
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    pub fn unfilled(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().filter(|column| !column.is_filled.load(Relaxed)).map(|column| column.name.as_str())
    }

    pub fn is_integer(&self, index: usize) -> bool {
        self.columns.get(index).is_some_and(|column| matches!(&*column.name, "sentence.number" | "sentence.position"))
    }

    #[inline]
    pub fn each_cell(&mut self, word: &Annotated<'_>, mut take: impl FnMut(usize, &str)) {
        let features = self.features.get(word.analyses(), || {
            let cells = Cells::of_analyses(word.analyses());
            self.columns.iter().map(|column| cells.get(&column.feature).to_owned()).collect()
        });
        for (index, (column, feature)) in self.columns.iter().zip(features).enumerate() {
            let cell = match &column.source {
                Source::File => self.file.of(word.file()),
                Source::Sentence => word.sentence_id().unwrap_or_default(),
                Source::Id => word.any_id().unwrap_or_default(),
                Source::Text => word.text(),
                Source::Feature => feature,
                Source::Msd(name) => self.msd.get(word).map_or(feature.as_str(), |cells| cells.get(name)),
                Source::Attribute(name) => word.attribute(name).unwrap_or(feature),
                Source::OnlyAttribute(name) => self.msd.attribute_cell(word, name),
            };
            // Threads share the flag, so it is written only once.
            if !cell.is_empty() && !column.is_filled.load(Relaxed) {
                column.is_filled.store(true, Relaxed);
            }
            take(index, cell);
        }
    }
}
