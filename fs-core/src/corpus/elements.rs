//! Going through a document's words, or its annotated elements.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::borrow::Cow;
use std::ops::Range;

use super::analysis::{Analysis, Provenance};
use super::annotated::Annotated;
use super::carriers::{Analyses, Carriers};
use super::text::Texts;
use crate::document::Document;
use crate::file::{ElementTable, RowId, RowKind};
use crate::pointers::At;
use crate::warning::{Warning, WarningKind, Warnings};

/// The words or the annotated elements of a document, in order.
pub struct Elements<'d> {
    document: &'d Document,
    /// `None` if the file is too big for a table.
    reading: Option<(&'d ElementTable, Carriers<'d>)>,
    selection: Selection<'d>,
    rows: Range<RowId>,
    texts: Texts<'d>,
    pub(super) warnings: Warnings,
}

#[derive(Clone, Copy, PartialEq)]
enum Selection<'d> {
    Annotated,
    /// The annotated elements as words, in a file that has no others. Those of a header are none.
    AnnotatedText,
    /// `w` and `pc`.
    Words,
    Named(&'d str),
    Structures,
}

impl Document {
    pub fn annotations(&self) -> Elements<'_> {
        Elements::new(self, Selection::Annotated, false, self.file_warnings())
    }

    pub fn words(&self) -> Elements<'_> {
        let selection = match self.options().word_elements.first().map(String::as_str) {
            Some("fs") => Selection::Structures,
            Some(name) => Selection::Named(name),
            None if self.view.table().is_ok_and(|table| table.has_words) => Selection::Words,
            None => Selection::AnnotatedText,
        };
        Elements::new(self, selection, false, self.file_warnings())
    }

    /// The annotated elements, for a check: without their texts, and without the file's own warnings.
    pub(super) fn annotations_to_check(&self) -> Elements<'_> {
        Elements::new(self, Selection::Annotated, true, Warnings::default())
    }

    /// The rows of the stretch that this document covers.
    pub(super) fn rows_in(&self, table: &ElementTable) -> Range<RowId> {
        let end_of = |stretch: usize| table.part_ends.get(stretch).copied().unwrap_or(table.len());
        self.stretch.map_or(0..table.len(), |stretch| stretch.checked_sub(1).map_or(0, end_of)..end_of(stretch))
    }
}

impl<'d> Elements<'d> {
    fn new(document: &'d Document, selection: Selection<'d>, only_checks: bool, mut warnings: Warnings) -> Self {
        let warn = |error: crate::error::Error| {
            warnings.add(WarningKind::LostText, || {
                Warning::new(WarningKind::LostText, error.to_message(), error.place().clone())
            })
        };
        let table = document.view.table().map_err(warn).ok();
        let rows = table.map_or(0..0, |table| document.rows_in(table));
        let with_spans = matches!(selection, Selection::Words | Selection::Named(_));
        let reading = table.map(|table| (table, Carriers::new(document, table, with_spans, &rows, &mut warnings)));
        Self { document, reading, selection, rows, texts: Texts::new(document, only_checks), warnings }
    }

    /// What has been odd so far, one warning for each cause.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }
}

impl Selection<'_> {
    #[inline]
    fn takes(self, table: &ElementTable, row: RowId) -> bool {
        match (self, table.kind(row)) {
            (Self::Words, kind) => kind == RowKind::Word,
            (Self::Structures, kind) => kind == RowKind::Structure,
            (_, RowKind::Structure | RowKind::Opaque) => false,
            (Self::Named(name), _) => table.name(row) == name,
            _ => true,
        }
    }
}

impl<'d> Iterator for Elements<'d> {
    type Item = Annotated<'d>;

    #[inline]
    fn next(&mut self) -> Option<Annotated<'d>> {
        let document = self.document;
        let selection = self.selection;
        let (table, carriers) = self.reading.as_mut()?;
        let table = *table;
        loop {
            let row = self.rows.next()?;
            let member = || table.context(row).member;
            if selection == Selection::AnnotatedText && table.name(row) == "teiHeader" {
                self.rows.start = table.end(row);
                continue;
            }
            if !selection.takes(table, row) || (document.stretch.is_none() && member() != 0) {
                continue;
            }
            if selection == Selection::Structures {
                let handle = document.handle(At { member: member(), key: table.key(row) });
                let analysis = Analysis::new(
                    document.read(handle, &mut self.warnings),
                    Warnings::default(),
                    Provenance::Held(handle),
                );
                return Some(Annotated {
                    document,
                    table,
                    row,
                    text: Cow::Borrowed(""),
                    analyses: Analyses::from_buf([analysis]),
                });
            }
            let analyses = carriers.analyses(row, &mut self.warnings);
            let is_word = matches!(selection, Selection::Words | Selection::Named(_));
            if analyses.is_empty() && (!is_word || (row + 1..table.end(row)).any(|part| selection.takes(table, part))) {
                continue;
            }
            if is_word {
                self.rows.start = table.end(row);
            }
            let mut text = self.texts.of(table, row, &mut self.warnings);
            if is_word && text.is_empty() {
                text = table.attribute(row, "norm").unwrap_or_default().into();
            }
            return Some(Annotated { document, table, row, text, analyses });
        }
    }
}
