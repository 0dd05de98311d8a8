//! The one reading that we give of a text with editorial markup.

use std::borrow::Cow;
use std::ops::Range;

use super::elements::{ElementTable, RowId, RowKind};
use crate::limits::deeper;

/// Some of a table's text.
pub(crate) struct TextRange {
    pub bytes: Range<usize>,
    /// The elements that were named as its ends. They are read even where they would be left out.
    pub ends: [Option<RowId>; 2],
}

/// Gives the text for an empty `g`.
type GlyphText<'a> = &'a mut dyn FnMut(RowId) -> String;

struct Reader<'a, 'g> {
    table: &'a ElementTable,
    glyph_text: GlyphText<'g>,
    out: String,
    /// Whether white space is dropped until there is other text.
    joins: bool,
}

/// The text trimmed, with each run of white space as one space.
#[inline]
pub(crate) fn normalized(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte > b' ') {
        text.into()
    } else {
        text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
    }
}

impl ElementTable {
    #[inline]
    pub fn bytes_of(&self, id: RowId) -> Range<usize> {
        self.row(id).text.start as usize..self.row(id).text.end as usize
    }

    /// An element's own text.
    #[inline]
    pub fn text_of(&self, id: RowId, glyph_text: GlyphText<'_>) -> Cow<'_, str> {
        if self.row(id).end == id + 1 && self.row(id).kind != RowKind::Glyph {
            return normalized(&self.text[self.bytes_of(id)]);
        }
        let mut reader = Reader { table: self, glyph_text, out: String::new(), joins: false };
        reader.element(id);
        normalized(&reader.out).into_owned().into()
    }

    pub fn text_in(&self, range: &TextRange, glyph_text: GlyphText<'_>) -> String {
        let starting_from =
            |offset: usize| self.rows.partition_point(|row| (row.text.start as usize) < offset) as RowId;
        let first = range.ends[0].unwrap_or_else(|| starting_from(range.bytes.start));
        let end = range.ends[1].map_or_else(|| starting_from(range.bytes.end), |last| self.row(last).end);
        let mut reader = Reader { table: self, glyph_text, out: String::new(), joins: false };
        let is_asked_for = |id: RowId| match range.ends {
            [None, None] => self.bytes_of(id) == range.bytes,
            ends => ends.into_iter().flatten().any(|end| {
                (id + 1..self.row(id).end).contains(&end) || (end == id && self.row(id).kind == RowKind::Aside)
            }),
        };
        reader.read(range.bytes.clone(), first..end, &is_asked_for);
        normalized(&reader.out).into_owned()
    }

    /// The child of a `choice` or an `app` that is read.
    fn chosen(&self, id: RowId) -> Option<RowId> {
        let is_group = |id: RowId| self.name(id) == "rdgGrp";
        let options =
            || self.children(id).flat_map(|child| self.children(child).filter(move |_| is_group(child)).chain([child]));
        let named = |names: &[&str]| options().find(|&option| names.contains(&self.name(option)));
        let is_text =
            |&child: &RowId| !matches!(self.row(child).kind, RowKind::Aside | RowKind::Structure | RowKind::Opaque);
        named(&["corr", "reg", "expan", "lem"]).or_else(|| named(&["rdg"])).or_else(|| self.children(id).find(is_text))
    }
}

impl Reader<'_, '_> {
    fn push(&mut self, text: &str) {
        let text = if self.joins { text.trim_ascii_start() } else { text };
        self.joins &= text.is_empty();
        self.out.push_str(text);
    }

    fn element(&mut self, id: RowId) {
        let table = self.table;
        let row = self.table.row(id);
        match row.kind {
            RowKind::Choice if let Some(chosen) = table.chosen(id) => deeper(|| self.element(chosen)),
            RowKind::Glyph if row.text.is_empty() => {
                let text = (self.glyph_text)(id);
                self.push(&text);
            }
            _ => self.read(table.bytes_of(id), id + 1..row.end, &|_| false),
        }
    }

    /// Reads the bytes, but for what the elements among `rows` that lie wholly in them leave out.
    fn read(&mut self, bytes: Range<usize>, rows: Range<RowId>, is_asked_for: &dyn Fn(RowId) -> bool) {
        let table = self.table;
        let mut offset = bytes.start;
        let mut id = rows.start;
        while id < rows.end {
            let row = table.row(id);
            let own = table.bytes_of(id);
            let is_special = matches!(
                row.kind,
                RowKind::Structure
                    | RowKind::Opaque
                    | RowKind::Aside
                    | RowKind::Choice
                    | RowKind::NoBreak
                    | RowKind::Glyph
            );
            if !is_special || own.start < offset || own.end > bytes.end || is_asked_for(id) {
                id += 1;
                continue;
            }
            self.push(&table.text[offset..own.start]);
            match row.kind {
                RowKind::Choice | RowKind::Glyph => deeper(|| self.element(id)),
                RowKind::NoBreak => {
                    self.out.truncate(self.out.trim_ascii_end().len());
                    self.joins = true;
                    deeper(|| self.element(id));
                }
                _ => {}
            }
            offset = own.end;
            id = row.end;
        }
        self.push(&table.text[offset..bytes.end]);
    }
}
