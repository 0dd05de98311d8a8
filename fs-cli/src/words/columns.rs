//! Columns that the user has named, for `--columns` and `--by`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tei_fs::corpus::Word;
use tei_fs::{Document, Result};

use super::cells::{Cells, MsdCache, WHOLE};
use super::delimited::Dialect;
use super::{Analyser, FileName, TagCache, WordWriter, each_word, readable};
use crate::batch::Sink;

/// The names, each with whether any word has filled its column.
pub struct Filled<'a>(Vec<(&'a str, AtomicBool)>);

impl<'a> Filled<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(|name| (name.trim(), AtomicBool::new(false))).collect())
    }

    /// A column that stays empty may well be misspelled.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let empty = self.0.iter().filter(|(_, is_filled)| !is_filled.load(Relaxed));
        empty.map(|(name, _)| {
            format!("note: the column `{name}` is empty: `tei-fs words` without --columns shows those that there are")
        })
    }
}

enum Column<'a> {
    File,
    Sentence,
    Id,
    Text,
    Feature,
    /// A feature that `msd` spells, or else one of the analysis.
    Msd(&'a str),
    /// The attribute where the word has it, or else the feature.
    Attribute(&'a str),
}

pub struct Columns<'a> {
    /// Each with the path of the analysis's feature.
    columns: Vec<(Column<'a>, &'a str, &'a AtomicBool)>,
    features: TagCache<Vec<String>>,
    msd: MsdCache,
    file: FileName,
}

impl<'a> Columns<'a> {
    pub fn new(filled: &'a Filled<'a>) -> Self {
        let column = |(name, is_filled): &'a (&'a str, AtomicBool)| {
            let (column, path) = match *name {
                "file" => (Column::File, *name),
                "sentence" => (Column::Sentence, *name),
                "id" => (Column::Id, *name),
                "text" => (Column::Text, *name),
                "fs" => (Column::Feature, WHOLE),
                _ if let Some(path) = name.strip_prefix("fs:") => (Column::Feature, path),
                _ if let Some(feature) = name.strip_prefix("msd.") => (Column::Msd(feature), *name),
                _ => (Column::Attribute(name.strip_prefix('@').unwrap_or(name)), *name),
            };
            (column, path, is_filled)
        };
        Self {
            columns: filled.0.iter().map(column).collect(),
            features: TagCache::default(),
            msd: MsdCache::default(),
            file: FileName::default(),
        }
    }

    #[inline]
    pub fn each_cell(&mut self, word: &Word<'_>, mut take: impl FnMut(usize, &str)) {
        let features = self.features.get(word.analyses(), || {
            let cells = Cells::of(readable(word.analyses()));
            self.columns.iter().map(|(_, path, _)| cells.get(path).to_owned()).collect()
        });
        for (index, ((column, _, is_filled), feature)) in self.columns.iter().zip(features).enumerate() {
            let cell = match column {
                Column::File => self.file.of(word.file()),
                Column::Sentence => word.sentence().unwrap_or_default(),
                Column::Id => word.id().unwrap_or_default(),
                Column::Text => word.text(),
                Column::Feature => feature,
                Column::Msd(name) => self.msd.get(word).map_or(feature.as_str(), |cells| cells.get(name)),
                Column::Attribute(name) => word.attribute(name).unwrap_or(feature),
            };
            if !cell.is_empty() && !is_filled.load(Relaxed) {
                is_filled.store(true, Relaxed);
            }
            take(index, cell);
        }
    }

    pub fn rows(self, dialect: Dialect) -> Rows<'a> {
        Rows(self, dialect)
    }
}

pub struct Rows<'a>(Columns<'a>, Dialect);

impl WordWriter for Rows<'_> {
    fn document(&mut self, document: &Document, analyser: &Analyser, sink: &mut Sink<'_>) -> Result<()> {
        each_word(document, analyser, sink, |word, _, sink| {
            let start = sink.out.len();
            self.0.each_cell(&word, |index, cell| self.1.push_cell(&mut sink.out, index, cell));
            // Readers skip an empty line, so a row of one empty cell is quoted.
            if sink.out.len() == start {
                sink.out.extend_from_slice(b"\"\"");
            }
            sink.out.extend_from_slice(self.1.line_end());
        })
    }
}
