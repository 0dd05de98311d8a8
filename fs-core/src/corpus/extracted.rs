//! A word that was read from an extract, and the way back from it to the whole text.

use super::annotated::Annotated;
use super::maker::WordMaker;
use super::memo::Memo;
use super::words::{FoundWord, WordElements};
use crate::document::Document;
use crate::file::{ElementTable, Known, RowId};
use crate::warning::Warnings;

impl Document {
    /// The word that starts at this row of the file's table, or of an extract.
    pub(crate) fn word_in<'d>(&'d self, table: &'d ElementTable, row: RowId) -> Option<Annotated<'d>> {
        let standing = Memo::of(table).standing(self, WordElements::new(table, self.options()), row)?;
        let found = FoundWord { row, standing, analyses: None };
        Some(WordMaker::new(self, table).make(found, &mut Warnings::default()))
    }
}

impl Annotated<'_> {
    /// For a word from an extract, the same word in the table of the whole file. An extract has no other
    /// words, and its rows have other numbers. So whatever looks beyond a word must start with this.
    #[inline]
    pub(super) fn in_whole_text(&self) -> Option<Self> {
        if self.table.is_extract { self.look_up_again() } else { None }
    }

    #[cold]
    fn look_up_again(&self) -> Option<Self> {
        let word = self.document.word_in_whole_text(self.handle().at).ok()??;
        Some(Self { analyses: self.analyses.clone(), completed_by: self.completed_by.clone(), ..word })
    }

    /// [`in_whole_text`](Self::in_whole_text), if the word's sentence may have begun outside the extract.
    #[inline]
    pub(super) fn with_whole_sentence(&self) -> Option<Self> {
        if !self.table.is_extract {
            return None;
        }
        let sentence = self.standing.sentence_row?;
        let is_fragment = [Known::Part, Known::Prev].iter().any(|&name| self.table.known(sentence, name).is_some());
        if is_fragment { self.look_up_again() } else { None }
    }
}
