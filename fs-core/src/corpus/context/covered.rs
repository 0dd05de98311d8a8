//! `covered` and `value`: the text of a row that stands for an annotation, and not for a word.

use std::borrow::Cow;

use std::ops::Range;

use foldhash::HashMap;

use super::lookup::WordLookup;
use super::phrase::phrase;
use super::store::Store;
use crate::corpus::analysis::Provenance;
use crate::corpus::annotated::Annotated;
use crate::document::Document;
use crate::file::{ElementTable, RowId, RowKind, TextRange};
use crate::markup::UNKNOWN_GLYPH;
use crate::value::{Name, XML_ID};
use crate::warning::Warnings;

/// Stands between two pieces of text that are no neighbours.
const GAP: &str = " … ";

impl Annotated<'_> {
    /// A `span`'s own text, as opposed to the text that it points at.
    pub(super) fn span_value(&self) -> Option<Cow<'_, str>> {
        let reading = self.document.options().reading;
        (self.element() == "span").then(|| self.table.text_of(self.row, reading, &mut |_| UNKNOWN_GLYPH.into()))
    }

    /// What a `span` covers, or the text of the elements that carry a structure.
    pub(super) fn covered(&self) -> Option<String> {
        if self.element() == "span" {
            return Some(self.text().to_owned());
        }
        if self.table.kind(self.row) != RowKind::Structure {
            return None;
        }
        let document = self.document;
        let mut pieces = Vec::new();
        if let Some(id) = self.table.attribute(self.row, XML_ID) {
            let by_id = Store::of(self.table).carriers.get_or_init(|| document.carriers_by_id());
            pieces.extend(by_id.get(id).into_iter().flatten().cloned());
        }
        let holder = self.table.parent(self.row);
        if self.table.kind(holder).is_described_by_content() {
            pieces.push((holder, document.carried_text(holder)));
            pieces.sort_by_key(|&(row, _)| row);
        }
        Some(document.joined(self.table, &pieces))
    }
}

impl Document {
    fn carried_text(&self, row: RowId) -> String {
        let mut warnings = Warnings::default();
        let text = phrase(self, row, &mut warnings);
        self.report_all(&warnings);
        text
    }

    /// For the id of each structure of this file, the elements that point at it, with their texts.
    fn carriers_by_id(&self) -> HashMap<Name, Vec<(RowId, String)>> {
        let mut carriers = HashMap::<Name, Vec<(RowId, String)>>::default();
        for stretch in 0..=self.view.parts.len() {
            let mut document = self.clone();
            document.stretch = Some(stretch);
            for element in document.annotations_to_check() {
                for analysis in element.analyses() {
                    if let Provenance::Own { .. } = analysis.0.source
                        && let Some(id) = analysis.id()
                    {
                        carriers.entry(id.into()).or_default().push((element.row, self.carried_text(element.row)));
                    }
                }
            }
        }
        carriers
    }

    /// The texts of some elements, which are in the order of the file.
    fn joined(&self, table: &ElementTable, pieces: &[(RowId, String)]) -> String {
        let mut joined = String::new();
        let mut previous = None;
        for (row, text) in pieces.iter().filter(|(_, text)| !text.is_empty()) {
            if let Some(previous) = previous {
                // An element within the last one adds nothing.
                if *row < table.end(previous) {
                    continue;
                }
                joined.push_str(self.separator(table, previous, *row));
            }
            joined.push_str(text);
            previous = Some(*row);
        }
        joined
    }

    /// What stands between the texts of two elements.
    fn separator(&self, table: &ElementTable, first: RowId, second: RowId) -> &'static str {
        if let (Some(first), Some(second)) = (character_range(table, first), character_range(table, second)) {
            return if first.end == second.start { self.separator_at_character(first.end) } else { GAP };
        }
        let reading = self.options().reading;
        let first_bytes = table.bytes_of(first);
        let second_bytes = table.bytes_of(second);
        // Where a text comes by a pointer, the order of the markup says little about it.
        if table.kind(first).may_point() || table.kind(second).may_point() {
            return GAP;
        }
        if !table.has_text(first, reading) || !table.has_text(second, reading) {
            return if table.end(first) == second { " " } else { GAP };
        }
        let between = TextRange { bytes: first_bytes.end..second_bytes.start, ends: [None, None] };
        if !table.text_in(&between, reading, &mut |_| UNKNOWN_GLYPH.into()).is_empty() {
            return GAP;
        }
        let word = (table.kind(first) == RowKind::Word).then(|| WordLookup::new(self, table).without_analyses(first));
        let has_space = match word.flatten() {
            Some(word) => word.has_space_after(),
            None => {
                !between.bytes.is_empty()
                    || table.text[first_bytes].ends_with(char::is_whitespace)
                    || table.text[second_bytes].starts_with(char::is_whitespace)
                    || (table.end(first)..=second)
                        .any(|row| table.kind(row).is_block() || table.kind(row) == RowKind::Line)
            }
        };
        if has_space { " " } else { "" }
    }

    /// What stands between two texts that meet at this character of the base text. Both have been trimmed.
    fn separator_at_character(&self, offset: i64) -> &'static str {
        let text = self.options().base_text.as_ref().and_then(|path| self.files.commons.base_text(path).ok());
        let around = text.as_ref().and_then(|text| text.between(offset - 1, offset.saturating_add(1)));
        if around.is_some_and(|around| around.contains(char::is_whitespace)) { " " } else { "" }
    }
}

/// The characters that an element's `ptr`s name with `#char=4,11`, from the first to the last.
fn character_range(table: &ElementTable, row: RowId) -> Option<Range<i64>> {
    let range_of = |pointer: RowId| {
        let (_, range) = table.attribute(pointer, "target")?.rsplit_once("#char=")?;
        let (from, to) = range.split_once(',')?;
        Some(from.parse::<u32>().ok()?.into()..to.parse::<u32>().ok()?.into())
    };
    let ranges: Vec<Range<i64>> = table.children(row).filter_map(range_of).collect();
    Some(ranges.first()?.start..ranges.last()?.end)
}
