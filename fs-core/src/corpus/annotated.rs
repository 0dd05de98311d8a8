//! An element with its text and its analyses: a word, or an annotation.
#![allow(missing_docs, clippy::missing_errors_doc, reason = "only the workspace sees these items")]

use std::borrow::Cow;
use std::sync::Arc;

use super::analysis::{Analysis, Provenance};
use super::carriers::Analyses;
use super::memo::Memo;
use super::text::Texts;
use super::tiers::WordTiers;
use super::validator::Validator;
use super::words::{Spacing, Standing, WordElements};
use crate::document::{Document, Handle};
use crate::error::{Error, Result};
use crate::file::{ElementTable, Known, NameFilter, RowId, RowKind};
use crate::fsd::Fsd;
use crate::place::Place;
use crate::pointers::At;
use crate::warning::Warnings;

#[derive(Clone)]
pub struct Annotated<'d> {
    pub(super) document: &'d Document,
    pub(super) table: &'d ElementTable,
    pub(super) row: RowId,
    /// Only a word has one.
    pub(super) standing: Standing,
    pub(super) text: Cow<'d, str>,
    pub(super) analyses: Analyses,
    pub(super) tiers: Option<WordTiers<'d>>,
    /// What has completed its analyses, and is to complete those of the words that are reached from it.
    pub(super) completed_by: Option<Arc<Validator>>,
}

impl<'d> Annotated<'d> {
    /// An element by itself, with no sentence and no tiers.
    #[inline]
    pub(super) fn new(
        document: &'d Document,
        table: &'d ElementTable,
        row: RowId,
        text: Cow<'d, str>,
        analyses: Analyses,
    ) -> Self {
        Self { document, table, row, standing: Standing::default(), text, analyses, tiers: None, completed_by: None }
    }

    pub fn document(&self) -> &'d Document {
        self.document
    }

    #[inline]
    fn handle_of(&self, row: RowId) -> Handle {
        self.document.handle(At { member: self.table.context(row).member, key: self.table.key(row) })
    }

    pub fn handle(&self) -> Handle {
        self.handle_of(self.row)
    }

    #[inline]
    pub fn element(&self) -> &'d str {
        self.table.name(self.row)
    }

    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&'d str> {
        self.table.attribute(self.row, name).or_else(|| self.tiers.as_ref()?.get(name))
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&'d str, &'d str)> + use<'d> {
        self.table.attributes(self.row).chain(self.tiers.as_ref().map(WordTiers::iter).into_iter().flatten())
    }

    /// The names that its attributes and tiers may have.
    #[inline]
    pub(super) fn attribute_filter(&self) -> NameFilter {
        if self.tiers.is_some() { NameFilter::ALL } else { self.table.attribute_filter(self.row) }
    }

    /// Formats that are not TEI, such as KorAP's, have a plain `id`.
    #[inline]
    pub fn any_id(&self) -> Option<&'d str> {
        self.id_of(self.row)
    }

    #[inline]
    fn id_of(&self, row: RowId) -> Option<&'d str> {
        self.table.known(row, Known::XmlId).or_else(|| self.table.attribute(row, "id"))
    }

    #[inline]
    pub fn file(&self) -> Option<&'d std::path::Path> {
        self.document.view.members[self.table.context(self.row).member].source.file.as_deref()
    }

    #[inline]
    pub fn line(&self) -> usize {
        self.table.position(self.row).line as usize
    }

    pub fn place(&self) -> Place {
        self.document.place_of(self.table, self.row)
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn analyses(&self) -> &[Analysis] {
        &self.analyses
    }

    /// The one analysis that the element must have.
    pub fn only_analysis(&self) -> Result<&Analysis> {
        match &self.analyses[..] {
            [only] => Ok(only),
            all => {
                Err(Error::data(format!("expected one structure for this `{}`, found {}", self.element(), all.len()))
                    .placed(&self.place()))
            }
        }
    }

    /// The structures that lie in the element, or in a `span` that covers it.
    pub fn held(&self) -> impl Iterator<Item = Handle> {
        self.analyses
            .iter()
            .filter_map(|analysis| if let Provenance::Held(handle) = analysis.0.source { Some(handle) } else { None })
    }

    /// The structures of its own file that it points at.
    pub fn targets(&self) -> impl Iterator<Item = Handle> {
        self.analyses
            .iter()
            .filter_map(|analysis| if let Provenance::Own { handle, .. } = analysis.0.source { handle } else { None })
    }

    #[inline]
    pub(super) fn sentence_row(&self) -> Option<RowId> {
        self.standing.sentence_row
    }

    #[inline]
    pub fn sentence_id(&self) -> Option<&'d str> {
        if let Some(word) = self.with_whole_sentence() {
            return word.sentence_id();
        }
        self.id_of(self.sentence_row()?)
    }

    #[inline]
    pub fn sentence_handle(&self) -> Option<Handle> {
        if let Some(word) = self.with_whole_sentence() {
            return word.sentence_handle();
        }
        self.sentence_row().map(|row| self.handle_of(row))
    }

    #[inline]
    fn standing_in_text(&self) -> Standing {
        self.in_whole_text().map_or(self.standing, |word| word.standing)
    }

    #[inline]
    pub fn sentence_number(&self) -> usize {
        self.standing_in_text().sentence_number as usize
    }

    #[inline]
    pub fn sentence_position(&self) -> usize {
        self.standing_in_text().position as usize
    }

    #[inline]
    pub fn ends_sentence(&self) -> bool {
        self.standing_in_text().ends_sentence
    }

    #[inline]
    pub fn follows_stray_text(&self) -> bool {
        self.standing_in_text().follows_stray_text
    }

    #[inline]
    pub fn has_space_after(&self) -> bool {
        if let Some(word) = self.in_whole_text() {
            return word.has_space_after();
        }
        Memo::of(self.table).spacing(self.document, self.table).has_space(self.standing.gap_after)
    }

    #[inline]
    pub(super) fn is_in_sentence_of(&self, other: &Self) -> bool {
        if let Some(word) = self.in_whole_text() {
            return word.is_in_sentence_of(other);
        }
        if let Some(other) = other.in_whole_text() {
            return self.is_in_sentence_of(&other);
        }
        std::ptr::eq(self.table, other.table) && self.standing.sentence_number == other.standing.sentence_number
    }

    /// The outermost `w` that this word is a part of, with no analyses. A word in a note is no part of a word
    /// around the note.
    pub fn token(&self) -> Option<Self> {
        let around = self.table.ancestors(self.row).take_while(|&row| self.table.kind(row) != RowKind::Note);
        let row = around.filter(|&row| self.table.kind(row) == RowKind::Word).last()?;
        if let Some(word) = self.in_whole_text() {
            return word.token();
        }
        let token = Self::new(self.document, self.table, row, self.text_of_token(row), Analyses::new());
        Some(Self { standing: self.standing, ..token })
    }

    /// In a file that marks its spaces, the white space between the parts of a token is mere layout.
    fn text_of_token(&self, token: RowId) -> Cow<'d, str> {
        let table = self.table;
        let mut texts = Texts::new(self.document);
        let mut text_of = |row| texts.own(table, row, &mut Warnings::default());
        let spacing = Memo::of(table).spacing(self.document, table);
        let elements = WordElements::new(table, self.document.options());
        let has_blank_c = || {
            table
                .descendants(token)
                .any(|row| table.kind(row) == RowKind::Character && !table.has_text(row, elements.reading))
        };
        if spacing == Spacing::Join || (spacing == Spacing::BlankC && !has_blank_c()) {
            let parts: String = elements.parts(token).map(&mut text_of).collect();
            if !parts.is_empty() {
                return parts.into();
            }
        }
        text_of(token)
    }

    /// The declaration that holds where the element stands.
    pub fn fsd(&self) -> Result<Fsd> {
        self.document.fsd_at(self.handle().at)
    }
}
