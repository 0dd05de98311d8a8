//! Getting at a word out of its turn, at no more cost than in its turn.

use super::store::Store;
use crate::corpus::annotated::Annotated;
use crate::corpus::carriers::{Analyses, Carriers};
use crate::corpus::maker::WordMaker;
use crate::corpus::memo::Memo;
use crate::corpus::stand_off::Purpose;
use crate::corpus::words::{FoundWord, Standing, WordElements};
use crate::document::Document;
use crate::file::{ElementTable, RowId};
use crate::warning::Warnings;

/// Finds the words of a document by their rows. What is odd about them is left to the main pass to report.
#[derive(Clone, Copy)]
pub(super) struct WordLookup<'d> {
    document: &'d Document,
    elements: WordElements<'d>,
}

impl<'d> WordLookup<'d> {
    #[inline]
    pub fn new(document: &'d Document, table: &'d ElementTable) -> Self {
        Self { document, elements: WordElements::new(table, document.options()) }
    }

    /// `None` if the row is no word.
    #[inline]
    pub fn standing(self, row: RowId) -> Option<Standing> {
        Memo::of(self.elements.table).standing(self.document, self.elements, row)
    }

    /// The word at a row, for its text and its spacing alone.
    pub fn without_analyses(self, row: RowId) -> Option<Annotated<'d>> {
        Some(self.make(FoundWord { row, standing: self.standing(row)?, analyses: Some(Analyses::new()) }))
    }

    /// A word that is the head of another. `heads` lists the rows of all such words.
    pub fn head<I: Iterator<Item = RowId>>(
        self,
        row: RowId,
        standing: Standing,
        heads: impl FnOnce() -> I,
    ) -> Annotated<'d> {
        // To follow a pointer for each word would take long. One pass follows each distinct pointer once.
        let read_all = || {
            let mut carriers = Carriers::new(self.document, self.elements.table, Purpose::of(self.elements));
            let mut analyses = foldhash::HashMap::default();
            for head in heads() {
                analyses.entry(head).or_insert_with(|| carriers.analyses(head, &mut Warnings::default()));
            }
            analyses
        };
        let analyses = Store::of(self.elements.table).analyses_of_heads.get_or_init(read_all).get(&row).cloned();
        self.make(FoundWord { row, standing, analyses })
    }

    fn make(self, found: FoundWord) -> Annotated<'d> {
        WordMaker::new(self.document, self.elements.table).make(found, &mut Warnings::default())
    }
}
