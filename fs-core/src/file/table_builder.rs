//! Filling the table of elements from a document's events.

mod leaves;

use std::ops::Range;
use std::sync::Arc;

use super::elements::{Branch, Context, CopiedTag, ElementTable, Row, RowId, SourceValue};
use super::kinds::RowKind;
use super::shapes::{Known, NamespaceId, ShapeFinder, ShapeId, Values, declares_namespace};
use crate::error::Result;
use crate::limits::exceeded;
use crate::markup::{Nesting, Role};
use crate::value::push_in_place;
use crate::xml::{ElementKey, Scope, SourceText, Tag};

/// A value in the source is found by adding up those before it, so a tag with more than these is copied.
const MOST_SOURCE_VALUES: usize = 32;

/// Fills an [`ElementTable`] from a document's events.
pub(crate) struct TableBuilder {
    pub table: ElementTable,
    /// The member whose events now come.
    pub member: usize,
    /// The open rows, each with the depth of its element.
    open: Vec<(RowId, usize)>,
    /// The default namespaces that open rows declare, innermost last.
    default_namespaces: Vec<(RowId, NamespaceId)>,
    shapes: ShapeFinder,
    open_headers: usize,
    /// Whether a text has just ended, so that the next row sees other headers.
    has_left_text: bool,
}

impl TableBuilder {
    /// A builder for the file with this text. It has room for a tagged text, so that it seldom has to grow.
    pub fn for_text(source: &Arc<SourceText>) -> Self {
        Self::with_room(source, source.as_str().len())
    }

    /// A builder for a few elements of the file with this text.
    pub fn for_extract(source: &Arc<SourceText>) -> Self {
        let mut builder = Self::with_room(source, 0);
        builder.table.is_extract = true;
        builder
    }

    fn with_room(source: &Arc<SourceText>, bytes: usize) -> Self {
        let mut table = ElementTable::default();
        table.source = Arc::clone(source);
        table.rows.reserve(bytes / 40);
        table.values.reserve(bytes / 16);
        table.text.reserve(bytes / 4);
        Self {
            table,
            member: 0,
            open: Vec::new(),
            default_namespaces: Vec::new(),
            shapes: ShapeFinder::new(),
            open_headers: 0,
            has_left_text: false,
        }
    }

    /// Takes a start tag that `nesting` has just entered.
    #[inline]
    pub fn open(&mut self, tag: &Tag<'_>, role: Role, nesting: &Nesting) {
        let value_kind = if role.is_outermost {
            Some(RowKind::Structure)
        } else if nesting.is_between_units() {
            None
        } else if role.starts_unit || self.starts_example(tag) {
            Some(RowKind::Opaque)
        } else {
            return;
        };
        let id = self.table.len();
        if !self.continues_context(tag.scope) {
            self.start_context(tag, id);
        }
        let (shape, index) = self.take_attributes(tag, id);
        let kind = value_kind.unwrap_or_else(|| self.note_kind(tag, id, shape));
        self.start_row(tag.range.start, shape, index, kind);
        self.open.push((id, nesting.depth()));
    }

    /// Adds a row, the rest of which is filled in when it [ends](Self::end_row).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_row(&mut self, offset: usize, shape: ShapeId, index: u32, kind: RowKind) {
        let text_start = self.table.text.len() as u32;
        push_in_place(&mut self.table.rows, || Row {
            offset: offset as u32,
            text_start,
            shape,
            index,
            parent_distance: 0,
            text_length: 0,
            kind,
        });
    }

    fn starts_example(&self, tag: &Tag<'_>) -> bool {
        tag.local_name == "egXML" && self.open.last().is_none_or(|&(row, _)| self.table.kind(row) != RowKind::Opaque)
    }

    /// Whether a row in this scope belongs to the context of the last one.
    #[inline]
    fn continues_context(&self, scope: &Arc<Scope>) -> bool {
        let last = self.table.contexts.last();
        last.is_some_and(|last| last.member == self.member && Arc::ptr_eq(&last.scope, scope)) && !self.has_left_text
    }

    fn start_context(&mut self, tag: &Tag<'_>, id: RowId) {
        if self.table.contexts.last().is_none_or(|last| last.first_row != id) {
            self.table.contexts.push(Context { first_row: id, member: self.member, scope: Arc::clone(tag.scope) });
            self.shapes.forget_recent();
        }
        self.has_left_text = false;
    }

    /// Keeps the attributes of a tag. Gives its shape, and its [`Branch::attributes`].
    #[inline]
    fn take_attributes(&mut self, tag: &Tag<'_>, id: RowId) -> (ShapeId, u32) {
        if let Some(shape) = self.shapes.recent(tag, Values::InSource, &self.table.shapes)
            && let Some(attributes) = self.refer_to_source(tag)
        {
            return (shape, attributes);
        }
        self.take_attributes_slowly(tag, id)
    }

    #[inline(never)]
    fn take_attributes_slowly(&mut self, tag: &Tag<'_>, id: RowId) -> (ShapeId, u32) {
        if let Some(uri) = tag.attribute("xmlns") {
            let namespace = self.shapes.namespace(uri);
            self.default_namespaces.push((id, namespace));
            self.shapes.forget_recent();
        }
        let namespace = match tag.name.split_once(':') {
            Some((prefix, _)) => self.shapes.namespace(tag.scope.namespace_of(tag.name).unwrap_or(prefix)),
            None => self.default_namespaces.last().map_or(0, |&(_, namespace)| namespace),
        };
        let is_plain = tag.attributes().count() <= MOST_SOURCE_VALUES
            && !tag.attributes().any(|(name, _)| declares_namespace(name));
        if is_plain && let Some(attributes) = self.refer_to_source(tag) {
            return (self.shapes.find(tag, namespace, Values::InSource, &mut self.table.shapes), attributes);
        }
        (self.shapes.find(tag, namespace, Values::Copied, &mut self.table.shapes), self.copy(tag))
    }

    /// Notes where the values lie in the source, if all of them lie there as they are. Gives the tag's
    /// [`Branch::attributes`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refer_to_source(&mut self, tag: &Tag<'_>) -> Option<u32> {
        let offset = tag.range.start;
        let address = self.table.source.as_str().as_ptr().addr() + offset;
        let is_in_source = tag.name.as_ptr().addr() == address + "<".len() && tag.key == ElementKey::written(offset);
        if !is_in_source || self.member != 0 {
            return None;
        }
        self.refer_to_values(&tag.range, tag.attributes().map(|(_, value)| value))
    }

    /// [`refer_to_source`](Self::refer_to_source) for a tag that is known to lie in these bytes of the source.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refer_to_values<'t>(&mut self, bytes: &Range<usize>, values: impl Iterator<Item = &'t str>) -> Option<u32> {
        u32::try_from(bytes.start).ok()?;
        let mut address = self.table.source.as_str().as_ptr().addr() + bytes.start;
        let tag_end = address + bytes.len();
        let first_value = self.table.values.len();
        for value in values {
            let value = value.trim_ascii();
            let start = value.as_ptr().addr();
            match (u8::try_from(start.wrapping_sub(address)), u8::try_from(value.len())) {
                (Ok(gap), Ok(length)) if start < tag_end => self.table.values.push(SourceValue { gap, length }),
                _ => {
                    self.table.values.truncate(first_value);
                    return None;
                }
            }
            address = start + value.len();
        }
        let packed = match self.table.values[first_value..] {
            [] => 0,
            [only] => SourceValue::packed([only, SourceValue::default()]),
            [first, second] => SourceValue::packed([first, second]),
            _ => return Some(first_value as u32),
        };
        self.table.values.truncate(first_value);
        Some(packed)
    }

    /// Copies a tag, and gives the index of the copy.
    fn copy(&mut self, tag: &Tag<'_>) -> u32 {
        let copies = &mut self.table.copies;
        copies.tags.push(CopiedTag { key: tag.key, position: tag.position, first_value: copies.values.len() as u32 });
        for (_, value) in tag.attributes().filter(|(name, _)| !declares_namespace(name)) {
            let start = copies.text.len() as u32;
            copies.text.push_str(value.trim_ascii());
            copies.values.push(start..copies.text.len() as u32);
        }
        copies.tags.len() as u32 - 1
    }

    /// The kind of an element that is no value. Notes what the table as a whole must know of it.
    #[inline]
    fn note_kind(&mut self, tag: &Tag<'_>, id: RowId, shape: ShapeId) -> RowKind {
        let shape = &self.table.shapes[shape as usize];
        let kind = shape.kind;
        match kind {
            RowKind::Word => self.table.has_words |= self.open_headers == 0,
            RowKind::Header => self.open_headers += 1,
            RowKind::Text => self.start_context(tag, id),
            RowKind::Pointer if matches!(tag.local_name, "link" | "span") => {
                self.table.links_and_spans.push(id);
                if tag.local_name == "span" && points_at_elements(tag) {
                    return RowKind::Span;
                }
            }
            RowKind::Break | RowKind::Other
                if shape.index_of_known(Known::Break).is_some() && tag.attribute("break") == Some("no") =>
            {
                return RowKind::NoBreak;
            }
            _ => {}
        }
        kind
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        match text.as_bytes() {
            &[only] => self.table.text.push(only.into()),
            _ => self.table.text.push_str(text),
        }
    }

    /// Takes the end of the element at this depth.
    #[inline]
    pub fn close(&mut self, depth: usize) -> Result<()> {
        let id = match self.open.last() {
            Some(&(id, own_depth)) if own_depth == depth => id,
            _ => return Ok(()),
        };
        self.open.pop();
        let table = &self.table;
        // Any other count in the table is smaller than one of these.
        let sizes = [table.text.len(), table.rows.len(), table.values.len(), table.copies.text.len()];
        if sizes.into_iter().fold(table.copies.values.len(), usize::max) >= u32::MAX as usize {
            return Err(exceeded("the text of one file, or that of its attributes, in bytes", u32::MAX as usize));
        }
        let parent = self.open.last().map_or(id, |&(parent, _)| parent);
        self.end_row(id, parent);
        match self.table.kind(id) {
            RowKind::Text => self.has_left_text = true,
            RowKind::Header => self.open_headers -= 1,
            _ => {}
        }
        if self.default_namespaces.last().is_some_and(|&(row, _)| row == id) {
            self.default_namespaces.pop();
            self.shapes.forget_recent();
        }
        Ok(())
    }

    /// Gives a row its parent, and all the rows and the text that have come since it started.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_row(&mut self, id: RowId, parent: RowId) {
        let table = &mut self.table;
        let end = table.len();
        let text_end = table.text.len() as u32;
        let row = &mut table.rows[id as usize];
        match (u16::try_from(id - parent), u8::try_from(text_end - row.text_start)) {
            (Ok(distance @ 1..), Ok(length)) if end == id + 1 => {
                row.parent_distance = distance;
                row.text_length = length;
            }
            _ => {
                table.branches.push(Branch { parent, end, text_end, attributes: row.index });
                row.index = table.branches.len() as u32 - 1;
            }
        }
    }

    /// Notes that an included part stands here.
    pub fn pass_part(&mut self) {
        self.table.part_ends.push(self.table.len());
        self.table.part_parents.push(self.open.last().map(|&(row, _)| row));
    }
}

/// Whether a `span` has pointers, as opposed to offsets or nothing.
fn points_at_elements(span: &Tag<'_>) -> bool {
    let is_offset = |from: &str| from.trim_ascii().bytes().all(|byte| byte.is_ascii_digit());
    span.attribute("from").is_some_and(|from| !is_offset(from))
        || span.attribute("target").is_some()
        || span.attribute("targets").is_some()
}
