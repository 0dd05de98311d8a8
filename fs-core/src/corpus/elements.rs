//! Going through a document's words, or its annotated elements.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::borrow::Cow;
use std::ops::Range;

use super::annotated::Annotated;
use super::carriers::{Analyses, Carriers};
use super::maker::WordMaker;
use super::memo::Memo;
use super::stand_off::Purpose;
use super::text::Texts;
use super::words::Walk;
use crate::document::Document;
use crate::file::{ElementTable, RowId};
use crate::warning::{Warning, WarningKind, Warnings};

/// The words or the annotated elements of a document, in order.
pub struct Elements<'d> {
    source: Source<'d>,
    pub(super) warnings: Warnings,
}

#[expect(clippy::large_enum_variant, reason = "there is one for a whole document, and it is hardly ever moved")]
enum Source<'d> {
    Words(Walk<'d>, WordMaker<'d>),
    Annotations(AnnotatedRows<'d>),
    /// The file is too big for a table.
    Nothing,
}

/// Finds every element that has an analysis, whatever the reading.
struct AnnotatedRows<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    rows: Range<RowId>,
    carriers: Carriers<'d>,
    texts: Texts<'d>,
}

impl Document {
    pub fn annotations(&self) -> Elements<'_> {
        self.annotated_elements(Texts::new(self), self.file_warnings())
    }

    /// The annotated elements, for a check: without their texts, and without the file's own warnings.
    pub(super) fn annotations_to_check(&self) -> Elements<'_> {
        self.annotated_elements(Texts::for_checking(self), Warnings::default())
    }

    fn annotated_elements<'d>(&'d self, texts: Texts<'d>, warnings: Warnings) -> Elements<'d> {
        self.elements(warnings, |table, warnings| {
            let carriers = Carriers::new(self, table, Purpose::Annotations);
            carriers.report_links(warnings);
            Source::Annotations(AnnotatedRows { document: self, table, rows: self.rows_in(table), carriers, texts })
        })
    }

    pub fn words(&self) -> Elements<'_> {
        self.elements(self.file_warnings(), |table, warnings| {
            let maker = WordMaker::new(self, table);
            maker.begin(warnings);
            let earlier_sentences = Memo::of(table).earlier_sentences(self, maker.elements, self.stretch.unwrap_or(0));
            Source::Words(Walk::new(self, maker.elements, self.rows_in(table), earlier_sentences), maker)
        })
    }

    fn elements<'d>(
        &'d self,
        mut warnings: Warnings,
        source_for: impl FnOnce(&'d ElementTable, &mut Warnings) -> Source<'d>,
    ) -> Elements<'d> {
        let source = match self.view.table() {
            Ok(table) => source_for(table, &mut warnings),
            Err(error) => {
                let warning = Warning::new(WarningKind::LostText, error.to_message(), error.place().clone());
                warnings.add(WarningKind::LostText, || warning);
                Source::Nothing
            }
        };
        Elements { source, warnings }
    }

    /// The rows of the stretch that this document covers.
    pub(super) fn rows_in(&self, table: &ElementTable) -> Range<RowId> {
        self.stretch.map_or(0..table.len(), |stretch| table.rows_of_stretch(stretch))
    }

    /// The analyses of any element.
    pub(super) fn analyses_of(&self, row: RowId, warnings: &mut Warnings) -> Analyses {
        let Ok(table) = self.view.table() else { return Analyses::new() };
        Carriers::new(self, table, Purpose::Words).analyses(row, warnings)
    }

    /// The text of any element.
    pub(super) fn text_of(&self, row: RowId, warnings: &mut Warnings) -> Cow<'_, str> {
        let Ok(table) = self.view.table() else { return "".into() };
        Texts::new(self).of(table, row, warnings)
    }
}

impl Elements<'_> {
    /// What has been odd so far, one warning for each cause.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }
}

impl<'d> AnnotatedRows<'d> {
    #[inline]
    fn next(&mut self, warnings: &mut Warnings) -> Option<Annotated<'d>> {
        let table = self.table;
        for row in self.rows.by_ref() {
            let is_own = self.document.stretch.is_some() || table.context(row).member == 0;
            if table.kind(row).is_value() || !is_own {
                continue;
            }
            let analyses = self.carriers.analyses(row, warnings);
            if !analyses.is_empty() {
                let text = self.texts.of(table, row, warnings);
                return Some(Annotated::new(self.document, table, row, text, analyses));
            }
        }
        None
    }
}

impl<'d> Iterator for Elements<'d> {
    type Item = Annotated<'d>;

    #[inline]
    fn next(&mut self) -> Option<Annotated<'d>> {
        match &mut self.source {
            Source::Words(walk, maker) => {
                let Some(found) = walk.next(&mut maker.carriers, &mut self.warnings) else {
                    maker.finish(&mut self.warnings);
                    return None;
                };
                Some(maker.make(found, &mut self.warnings))
            }
            Source::Annotations(rows) => rows.next(&mut self.warnings),
            Source::Nothing => None,
        }
    }
}
