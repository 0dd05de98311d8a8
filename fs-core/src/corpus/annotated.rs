//! An element with its text and its analyses: a word, or an annotation.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::borrow::Cow;

use super::analysis::{Analysis, Provenance};
use super::carriers::Analyses;
use crate::document::{Document, Handle};
use crate::error::{Error, Result};
use crate::file::{ElementTable, RowId, RowKind};
use crate::fsd::Fsd;
use crate::place::Place;
use crate::pointers::At;
use crate::value::XML_ID;

#[derive(Clone)]
pub struct Annotated<'d> {
    pub(super) document: &'d Document,
    pub(super) table: &'d ElementTable,
    pub(super) row: RowId,
    pub(super) text: Cow<'d, str>,
    pub(super) analyses: Analyses,
}

impl<'d> Annotated<'d> {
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
        self.table.attribute(self.row, name)
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&'d str, &'d str)> + use<'d> {
        self.table.attributes(self.row)
    }

    /// Formats that are not TEI, such as KorAP's, have a plain `id`.
    #[inline]
    pub fn any_id(&self) -> Option<&'d str> {
        self.id_of(self.row)
    }

    #[inline]
    fn id_of(&self, row: RowId) -> Option<&'d str> {
        self.table.attribute(row, XML_ID).or_else(|| self.table.attribute(row, "id"))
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
    fn nearest(&self, is_wanted: impl Fn(RowKind) -> bool) -> Option<RowId> {
        self.table.ancestors(self.row).find(|&row| is_wanted(self.table.kind(row)))
    }

    #[inline]
    pub fn sentence_id(&self) -> Option<&'d str> {
        self.id_of(self.nearest(|kind| kind == RowKind::Sentence)?)
    }

    #[inline]
    pub fn sentence_handle(&self) -> Option<Handle> {
        self.nearest(|kind| kind == RowKind::Sentence).map(|row| self.handle_of(row))
    }

    /// Whether both lie in one sentence, or outside all sentences in one text.
    #[inline]
    pub(super) fn is_in_sentence_of(&self, other: &Self) -> bool {
        let bounds = |kind| matches!(kind, RowKind::Sentence | RowKind::Text);
        std::ptr::eq(self.table, other.table) && self.nearest(bounds) == other.nearest(bounds)
    }

    /// The outermost `w` that this word is a part of, with no analyses.
    pub fn token(&self) -> Option<Self> {
        let row = self.table.ancestors(self.row).filter(|&row| self.table.kind(row) == RowKind::Word).last()?;
        let text =
            self.table.text_of(row, self.document.options().reading, &mut |_| crate::markup::UNKNOWN_GLYPH.into());
        Some(Self { document: self.document, table: self.table, row, text, analyses: Analyses::new() })
    }

    /// The declaration that holds where the element stands.
    pub fn fsd(&self) -> Result<Fsd> {
        self.document.fsd_at(self.handle().at)
    }
}
