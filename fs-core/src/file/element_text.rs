//! The text of an element or of a range, in one reading.

use std::borrow::Cow;
use std::ops::Range;

use super::elements::{ElementTable, RowId};
use super::kinds::RowKind;
use crate::limits::deeper;
use crate::reading::Reading;

/// Some of a table's text.
pub(crate) struct TextRange {
    pub bytes: Range<usize>,
    /// The elements that were named as its ends. They are read even where they would be left out.
    pub ends: [Option<RowId>; 2],
}

/// Gives the text for an empty `g`.
pub(crate) type GlyphText<'a> = &'a mut dyn FnMut(RowId) -> String;

struct Reader<'a, 'g> {
    table: &'a ElementTable,
    reading: Reading,
    glyph_text: GlyphText<'g>,
    out: String,
    /// Whether white space is dropped until there is other text, as it is after `break="no"`.
    is_joining: bool,
}

/// The text trimmed, with each run of white space as one space.
#[inline]
pub(crate) fn normalized(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte > b' ') {
        return text.into();
    }
    let text = text.trim_ascii();
    if text.bytes().all(|byte| byte >= b' ') && !text.contains("  ") {
        return text.into();
    }
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// [`normalized`] for a text that may be owned.
#[inline]
pub(crate) fn into_normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => normalized(text),
        Cow::Owned(text) if text.bytes().all(|byte| byte > b' ') => text.into(),
        Cow::Owned(text) => normalized(&text).into_owned().into(),
    }
}

impl ElementTable {
    /// An element's own text, with its white space normalised.
    #[inline]
    pub fn text_of(&self, id: RowId, reading: Reading, glyph_text: GlyphText<'_>) -> Cow<'_, str> {
        into_normalized(self.spaced_text_of(id, reading, glyph_text))
    }

    /// An element's own text, with its white space as it is written.
    #[inline]
    pub fn spaced_text_of(&self, id: RowId, reading: Reading, glyph_text: GlyphText<'_>) -> Cow<'_, str> {
        if self.descendants(id).is_empty() && self.kind(id) != RowKind::Glyph {
            return self.text[self.bytes_of(id)].into();
        }
        let mut reader = Reader { table: self, reading, glyph_text, out: String::new(), is_joining: false };
        reader.content(id);
        reader.out.into()
    }

    /// Whether the element has any text but white space. A glyph counts as text.
    pub fn has_text(&self, id: RowId, reading: Reading) -> bool {
        !self.spaced_text_of(id, reading, &mut |_| "?".into()).trim().is_empty()
    }

    /// The pieces of text that lie directly in an element, before, between and after its children.
    pub fn direct_text(&self, id: RowId) -> impl Iterator<Item = &str> {
        let own = self.bytes_of(id);
        let mut start = own.start;
        let children = self.children(id).map(|child| self.bytes_of(child));
        children.chain(std::iter::once(own.end..own.end)).map(move |child| {
            let piece = &self.text[start..child.start];
            start = child.end;
            piece
        })
    }

    /// Whether all of a word's text lies in morphs or characters, so that a line break between them is layout.
    fn is_spelled_in_pieces(&self, word: RowId) -> bool {
        self.children(word).any(|child| matches!(self.name(child), "m" | "c")) && !self.has_direct_text(word)
    }

    /// The text of a range, without those elements lying wholly in it that the reading leaves out.
    pub fn text_in(&self, range: &TextRange, reading: Reading, glyph_text: GlyphText<'_>) -> String {
        let bytes = &range.bytes;
        let first = range.ends[0].unwrap_or_else(|| self.first_row_from(bytes.start));
        let end = range.ends[1].map_or_else(|| self.first_row_from(bytes.end), |last| self.end(last));
        let lies_in_range = |id: RowId| bytes.start <= self.bytes_of(id).start && self.bytes_of(id).end <= bytes.end;
        let is_asked_for = |id: RowId| match range.ends {
            [None, None] => self.bytes_of(id) == *bytes,
            ends => ends.into_iter().flatten().any(|end| (id..self.end(id)).contains(&end)),
        };
        let holds_what_is_asked_for = |id: RowId| is_asked_for(id) && self.children(id).any(is_asked_for);

        let mut reader = Reader { table: self, reading, glyph_text, out: String::new(), is_joining: false };
        let mut offset = bytes.start;
        let mut id = first;
        while id < end {
            let own = self.bytes_of(id);
            // An element that the range only reaches into gives just those of its characters.
            if own.start < offset || !lies_in_range(id) || holds_what_is_asked_for(id) {
                id += 1;
                continue;
            }
            reader.push(&self.text[offset..own.start]);
            // With only a part of a choice in the range, there is nothing to choose.
            let is_lone_option = self.is_option(id) && range.ends == [None, None] && !lies_in_range(self.parent(id));
            if is_lone_option || (is_asked_for(id) && reader.skips(id)) {
                reader.content(id);
            } else {
                reader.element(id);
            }
            offset = own.end;
            id = self.end(id);
        }
        reader.push(&self.text[offset..bytes.end]);
        normalized(&reader.out).into_owned()
    }
}

impl Reader<'_, '_> {
    fn push(&mut self, text: &str) {
        let text = if self.is_joining { text.trim_ascii_start() } else { text };
        if !text.is_empty() {
            self.is_joining = false;
            self.out.push_str(text);
        }
    }

    /// Whether an element is no part of the text around it.
    fn skips(&self, id: RowId) -> bool {
        self.table.kind(id) == RowKind::Note || self.table.is_left_out(id, self.reading)
    }

    /// Reads an element as a part of the text around it.
    fn element(&mut self, id: RowId) {
        if self.skips(id) {
            return;
        }
        if self.table.kind(id) == RowKind::NoBreak {
            self.out.truncate(self.out.trim_ascii_end().len());
            self.is_joining = true;
        }
        if self.table.descendants(id).is_empty() {
            self.content(id);
        } else {
            deeper(|| self.content(id));
        }
    }

    /// Reads what an element holds, whether or not the element itself is left out.
    fn content(&mut self, id: RowId) {
        let table = self.table;
        let kind = table.kind(id);
        if kind == RowKind::Glyph && table.bytes_of(id).is_empty() {
            let text = (self.glyph_text)(id);
            return self.push(&text);
        }
        let has_indented_pieces = kind == RowKind::Word && table.is_spelled_in_pieces(id);
        let mut children = table.children(id).peekable();
        for (index, piece) in table.direct_text(id).enumerate() {
            let is_inner = index > 0 && children.peek().is_some();
            let is_layout = kind.drops_blank_text() || (has_indented_pieces && is_inner && piece.contains('\n'));
            if !is_layout || !piece.trim_ascii().is_empty() {
                self.push(piece);
            }
            if let Some(child) = children.next() {
                self.element(child);
            }
        }
    }
}
