//! The cells of many words in the same columns.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::caches::{FileName, MsdCache, TagCache};
use super::cells::Cells;
use super::column::{Column, Computed, Source};
use super::finder::ColumnFinder;
use super::nearest::hints;
use crate::corpus::annotated::Annotated;
use crate::corpus::context::{Anchor, Steps};

use crate::corpus::tasks::Corpus;
use crate::corpus::validator::Validator;
use crate::error::Result;
use crate::file::RowId;
use crate::fsd::Fsd;
use crate::value::{Name, shorten};

pub struct Columns {
    columns: Arc<[Column]>,
    /// For each column, whether any word has had a cell in it, on any thread.
    filled: Arc<[AtomicBool]>,
    fsd: Option<Fsd>,
    reader: Reader,
}

/// What one thread remembers from word to word.
#[derive(Default)]
struct Reader {
    /// For each tag, what it has for each column. That is `None` if the column is to be worked out.
    features: TagCache<Vec<Option<Name>>>,
    msd: MsdCache,
    file: FileName,
    /// For each column that is worked out, by its index.
    computed: Vec<ComputedReader>,
}

#[derive(Default)]
struct ComputedReader {
    /// The last cell, and the element around the word that it is from.
    cell: String,
    anchor: Option<(u64, RowId)>,
    /// An element whose own words all have that anchor.
    parent: Option<(u64, RowId)>,
    head: Option<Box<Reader>>,
}

impl Clone for Columns {
    /// The clone remembers no cells, but shares the record of which columns have been filled.
    fn clone(&self) -> Self {
        Self {
            columns: Arc::clone(&self.columns),
            filled: Arc::clone(&self.filled),
            fsd: self.fsd.clone(),
            reader: Reader::default(),
        }
    }
}

impl Columns {
    pub fn new(names: impl Iterator<Item = impl AsRef<str>>) -> Result<Self> {
        let parse = |name: &str| Column::parse(name).map_err(|error| error.under(&[shorten(name)]));
        Ok(Self::of(names.map(|name| parse(name.as_ref())).collect::<Result<_>>()?))
    }

    pub fn found_by(finder: &ColumnFinder) -> Self {
        Self::of(finder.found())
    }

    fn of(columns: Vec<Column>) -> Self {
        let filled = columns.iter().map(|_| AtomicBool::new(false)).collect();
        Self { columns: columns.into(), filled, fsd: None, reader: Reader::default() }
    }

    pub fn with_fsd(self, fsd: Fsd) -> Self {
        Self { fsd: Some(fsd), ..self }
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    pub fn unfilled(&self) -> impl Iterator<Item = &str> {
        self.names().zip(&*self.filled).filter(|(_, is_filled)| !is_filled.load(Relaxed)).map(|(name, _)| name)
    }

    /// A sentence for each column that no word has filled, with the nearest path that some word has.
    pub fn advice(&self, corpus: &Corpus, validator: Option<&Validator>) -> Vec<String> {
        let names: Vec<&str> = self.unfilled().collect();
        let hints = hints(&names, corpus, validator);
        names.iter().zip(hints).map(|(name, hint)| format!("the column `{name}` is empty{hint}")).collect()
    }

    pub fn is_integer(&self, index: usize) -> bool {
        self.columns.get(index).is_some_and(Column::is_integer)
    }

    #[inline]
    pub fn each_cell(&mut self, word: &Annotated<'_>, mut take: impl FnMut(usize, &str)) {
        self.reader.each_cell(&self.columns, word, self.fsd.as_ref(), |index, cell| {
            // Threads share the flag, so it is written only once.
            if !cell.is_empty() && !self.filled[index].load(Relaxed) {
                self.filled[index].store(true, Relaxed);
            }
            take(index, cell);
        });
    }
}

/// What a word's analyses have for each column.
fn feature_cells(columns: &[Column], word: &Annotated<'_>) -> Vec<Option<Name>> {
    let cells = Cells::of_analyses(word.analyses());
    let cell = |column: &Column| match column.source {
        Source::Computed(_) if !word.has_feature_for(&column.name) => None,
        _ => Some(cells.get(&column.feature).into()),
    };
    columns.iter().map(cell).collect()
}

impl Reader {
    #[inline]
    fn each_cell(
        &mut self,
        columns: &[Column],
        word: &Annotated<'_>,
        fsd: Option<&Fsd>,
        mut take: impl FnMut(usize, &str),
    ) {
        let features = self.features.get(word.analyses(), || feature_cells(columns, word));
        let attributes = word.attribute_filter();
        for (index, (column, own_feature)) in columns.iter().zip(features).enumerate() {
            let feature = own_feature.as_deref().unwrap_or_default();
            let may_have_attribute = attributes.may_overlap(column.attribute_filter);
            let cell = match &column.source {
                Source::File => self.file.of(word.file()),
                Source::Sentence => word.sentence_id().unwrap_or_default(),
                Source::Id => word.any_id().unwrap_or_default(),
                Source::Text => word.text(),
                Source::Msd(name) => self.msd.get(word).map_or(feature, |cells| cells.get(name)),
                Source::Attribute(name) if may_have_attribute => word.attribute(name).unwrap_or(feature),
                Source::Attribute(_) | Source::Feature => feature,
                Source::OnlyAttribute(name) => self.msd.attribute_cell(word, name),
                Source::Computed(computed) => {
                    let has_attribute = may_have_attribute
                        && column.hiding_attributes.iter().any(|name| word.attribute(name).is_some());
                    if own_feature.is_some() || has_attribute {
                        word.attribute(&column.name).unwrap_or(feature)
                    } else {
                        if self.computed.len() <= index {
                            self.computed.resize_with(columns.len(), ComputedReader::default);
                        }
                        self.computed[index].cell(computed, word, fsd)
                    }
                }
            };
            take(index, cell);
        }
    }
}

impl ComputedReader {
    #[inline(never)]
    fn cell<'a>(&'a mut self, computed: &Computed, word: &Annotated<'a>, fsd: Option<&Fsd>) -> &'a str {
        match computed {
            Computed::Fact(fact) => {
                self.cell.clear();
                for text in fact.texts(word, word.analyses(), fsd) {
                    if !self.cell.is_empty() {
                        self.cell.push('|');
                    }
                    self.cell.push_str(&text);
                }
            }
            Computed::Around { element, path, steps } => {
                let parent = word.parent_key();
                if parent.is_some() && parent == self.parent {
                    return &self.cell;
                }
                let Some(anchor) = word.anchor(element) else { return "" };
                self.parent = parent.filter(|_| !anchor.is_milestone());
                if self.anchor != Some(anchor.key()) {
                    self.anchor = Some(anchor.key());
                    self.cell = cell_around(word, anchor, path, steps);
                }
            }
            Computed::Head(column) => {
                if let Source::Attribute(name) = &column.source
                    && let Some(written) = word.written_attribute_of_head(name)
                {
                    return written;
                }
                self.cell.clear();
                let Some(head) = word.head() else { return "" };
                let reader = self.head.get_or_insert_default();
                reader.each_cell(std::slice::from_ref(column), &head, fsd, |_, cell| self.cell.push_str(cell));
            }
        }
        &self.cell
    }
}

fn cell_around(word: &Annotated<'_>, anchor: Anchor<'_>, path: &str, steps: &Steps) -> String {
    match anchor.answer(steps, word.document) {
        Ok(answer) => Cells::of(&answer.value).get(path).to_owned(),
        Err(error) => {
            anchor.report(&error, word.document);
            String::new()
        }
    }
}
