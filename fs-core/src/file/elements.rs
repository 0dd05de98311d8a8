//! The elements around the values as a flat table, with their attributes and their text.
//!
//! Words, annotations and their texts are all read from it, so that no element is parsed twice. It has
//! to be smaller than its file. So a row has 20 bytes, and the values of attributes stay in the source.

use std::any::Any;
use std::hash::BuildHasher;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::characters::CharacterIndex;
use super::kinds::RowKind;
use super::name_filter::NameFilter;
use super::shapes::{Known, NamespaceId, Shape, ShapeId, Values};
use crate::place::LineColumn;
use crate::xml::{ElementKey, Scope, SourceText};

/// The number of an element in document order. A unit has a row, and the elements in it have none.
pub(crate) type RowId = u32;

#[derive(Default)]
pub(crate) struct ElementTable {
    /// Every character of the text, one after another.
    pub text: String,
    /// The rows that may give other elements their analyses.
    pub links_and_spans: Vec<RowId>,
    /// Whether there is a `w` or a `pc` outside the headers.
    pub has_words: bool,
    /// Whether it holds just one word and the start tags around it, and not a whole file.
    pub is_extract: bool,
    /// The first row after each included part.
    pub part_ends: Vec<RowId>,
    /// The row that each included part lies in.
    pub part_parents: Vec<Option<RowId>>,
    /// The file's own text, as it was read.
    pub(super) source: Arc<SourceText>,
    pub(super) rows: Vec<Row>,
    pub(super) branches: Vec<Branch>,
    pub(super) shapes: Vec<Shape>,
    /// The values in the source of the tags that have too many to pack.
    pub(super) values: Vec<SourceValue>,
    pub(super) copies: Copies,
    pub(super) contexts: Vec<Context>,
    /// For the edited and the original reading, whether each row is left out in favour of another text.
    pub(super) rejected: [OnceLock<Vec<bool>>; 2],
    /// What the readers of words have worked out. They know its type.
    pub memo: OnceLock<Box<dyn Any + Send + Sync + UnwindSafe + RefUnwindSafe>>,
    by_id: OnceLock<HashMap<u64, RowId>>,
    characters: OnceLock<CharacterIndex>,
}

/// One element. Most are *leaves*, which hold no other row and only a short text. The rest need a [`Branch`].
pub(super) struct Row {
    /// Where its start tag is in the source, unless its shape is copied.
    pub offset: u32,
    /// Where its share of [`ElementTable::text`] starts.
    pub text_start: u32,
    pub shape: ShapeId,
    /// For a leaf, what [`Branch::attributes`] would be. Otherwise the index of its branch.
    pub index: u32,
    /// For a leaf, how many rows earlier its parent is. Otherwise 0.
    pub parent_distance: u16,
    /// For a leaf, the length of its text.
    pub text_length: u8,
    pub kind: RowKind,
}

const _: () = assert!(size_of::<Row>() == 20);

/// What does not fit in a [`Row`].
pub(super) struct Branch {
    /// The root is its own parent.
    pub parent: RowId,
    pub end: RowId,
    pub text_end: u32,
    /// If its shape is copied, the index of its [`CopiedTag`]. Otherwise its [`SourceValue`]s if they
    /// [fit](SourceValue::packed), or else the index of the first.
    pub attributes: u32,
}

/// Where the value of an attribute lies in the source.
#[derive(Clone, Copy, Default)]
pub(super) struct SourceValue {
    /// The bytes between it and the value before it, or the start of the tag.
    pub gap: u8,
    pub length: u8,
}

impl SourceValue {
    /// So many take no more room than an index would. Most words have an id and a tag, and no more.
    pub const PACKED: usize = 2;

    #[inline]
    pub fn packed([first, second]: [Self; Self::PACKED]) -> u32 {
        u32::from_le_bytes([first.gap, first.length, second.gap, second.length])
    }

    #[inline]
    fn unpacked(packed: u32) -> [Self; Self::PACKED] {
        let bytes = packed.to_le_bytes();
        [Self { gap: bytes[0], length: bytes[1] }, Self { gap: bytes[2], length: bytes[3] }]
    }
}

/// The start tags that cannot be read from the source: those of edits, entities and included files, and
/// those with references or long values.
#[derive(Default)]
pub(super) struct Copies {
    pub tags: Vec<CopiedTag>,
    /// Each value's share of `text`.
    pub values: Vec<Range<u32>>,
    pub text: String,
}

pub(super) struct CopiedTag {
    pub key: ElementKey,
    pub position: LineColumn,
    pub first_value: u32,
}

/// The file, the header and the base address of a run of rows, which all resolve a pointer in the same way.
pub(crate) struct Context {
    pub first_row: RowId,
    /// The file among those that are spliced together.
    pub member: usize,
    pub scope: Arc<Scope>,
}

impl ElementTable {
    /// The number of rows.
    #[inline]
    pub fn len(&self) -> RowId {
        self.rows.len() as RowId
    }

    #[inline]
    fn row(&self, id: RowId) -> &Row {
        &self.rows[id as usize]
    }

    #[inline]
    fn branch(&self, row: &Row) -> Option<&Branch> {
        (row.parent_distance == 0).then(|| &self.branches[row.index as usize])
    }

    #[inline]
    fn shape(&self, id: RowId) -> &Shape {
        &self.shapes[self.row(id).shape as usize]
    }

    #[inline]
    pub fn kind(&self, id: RowId) -> RowKind {
        self.row(id).kind
    }

    /// The local name.
    #[inline]
    pub fn name(&self, id: RowId) -> &str {
        &self.shape(id).local_name
    }

    #[inline]
    pub fn namespace(&self, id: RowId) -> NamespaceId {
        self.shape(id).namespace
    }

    /// The root is its own parent.
    #[inline]
    pub fn parent(&self, id: RowId) -> RowId {
        let row = self.row(id);
        self.branch(row).map_or_else(|| id - RowId::from(row.parent_distance), |branch| branch.parent)
    }

    /// The first row after those that the element holds.
    #[inline]
    pub fn end(&self, id: RowId) -> RowId {
        self.branch(self.row(id)).map_or(id + 1, |branch| branch.end)
    }

    /// The rows that the element holds, at any depth.
    #[inline]
    pub fn descendants(&self, id: RowId) -> Range<RowId> {
        id + 1..self.end(id)
    }

    pub fn children(&self, id: RowId) -> impl Iterator<Item = RowId> {
        let end = self.end(id);
        let within = move |child: RowId| (child < end).then_some(child);
        std::iter::successors(within(id + 1), move |&child| within(self.end(child)))
    }

    /// The rows around one, innermost first.
    #[inline]
    pub fn ancestors(&self, id: RowId) -> impl Iterator<Item = RowId> {
        let parent_of = |id: RowId| Some(self.parent(id)).filter(|&parent| parent != id);
        std::iter::successors(parent_of(id), move |&id| parent_of(id))
    }

    /// The element's share of [`text`](Self::text).
    #[inline]
    pub fn bytes_of(&self, id: RowId) -> Range<usize> {
        let row = self.row(id);
        let end =
            self.branch(row).map_or_else(|| row.text_start + u32::from(row.text_length), |branch| branch.text_end);
        row.text_start as usize..end as usize
    }

    /// The first row whose text starts at this offset or later.
    pub fn first_row_from(&self, offset: usize) -> RowId {
        self.rows.partition_point(|row| (row.text_start as usize) < offset) as RowId
    }

    #[inline]
    fn attributes_of(&self, row: &Row) -> u32 {
        self.branch(row).map_or(row.index, |branch| branch.attributes)
    }

    #[inline]
    fn copied_tag(&self, id: RowId) -> Option<&CopiedTag> {
        (self.shape(id).values == Values::Copied).then(|| &self.copies.tags[self.attributes_of(self.row(id)) as usize])
    }

    #[inline]
    pub fn key(&self, id: RowId) -> ElementKey {
        self.copied_tag(id).map_or_else(|| ElementKey::written(self.row(id).offset as usize), |tag| tag.key)
    }

    /// The line and the column of the start tag.
    pub fn position(&self, id: RowId) -> LineColumn {
        self.copied_tag(id).map_or_else(|| self.source.position(self.row(id).offset as usize), |tag| tag.position)
    }

    /// The value of the element's attribute with this index.
    #[inline]
    fn value(&self, id: RowId, shape: &Shape, index: usize) -> &str {
        let row = self.row(id);
        let attributes = self.attributes_of(row);
        if shape.values == Values::Copied {
            let bytes = &self.copies.values[self.copies.tags[attributes as usize].first_value as usize + index];
            return &self.copies.text[bytes.start as usize..bytes.end as usize];
        }
        let packed = SourceValue::unpacked(attributes);
        let is_packed = shape.attributes.len() <= SourceValue::PACKED;
        let values = if is_packed { &packed[..] } else { &self.values[attributes as usize..] };
        let mut start = row.offset as usize + usize::from(values[index].gap);
        for earlier in &values[..index] {
            start += usize::from(earlier.gap) + usize::from(earlier.length);
        }
        &self.source.as_str()[start..start + usize::from(values[index].length)]
    }

    /// The attributes, with their values trimmed and without declarations of namespaces.
    #[inline]
    pub fn attributes(&self, id: RowId) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let shape = self.shape(id);
        shape.attributes.iter().enumerate().map(move |(index, name)| (&**name, self.value(id, shape, index)))
    }

    #[inline]
    pub fn attribute(&self, id: RowId, name: &str) -> Option<&str> {
        let shape = self.shape(id);
        shape.index_of(name).map(|index| self.value(id, shape, index))
    }

    #[inline]
    pub fn attribute_filter(&self, id: RowId) -> NameFilter {
        self.shape(id).attribute_filter
    }

    /// [`attribute`](Self::attribute), but quicker.
    #[inline]
    pub fn known(&self, id: RowId, attribute: Known) -> Option<&str> {
        let shape = self.shape(id);
        shape.index_of_known(attribute).map(|index| self.value(id, shape, index))
    }

    /// Whether the element is a `w` or a `pc` with nothing but text in it.
    #[inline]
    pub fn is_plain_word(&self, id: RowId) -> bool {
        let starts_with_letter = self.text.as_bytes()[self.bytes_of(id)].first().is_some_and(|&byte| byte > b' ');
        starts_with_letter && self.descendants(id).is_empty() && self.kind(id) == RowKind::Word
    }

    /// Whether any element has this local name.
    pub fn has_element(&self, local_name: &str) -> bool {
        self.shapes.iter().any(|shape| *shape.local_name == *local_name)
    }

    /// The local names of the elements that have this attribute, perhaps more than once.
    pub fn elements_with(&self, attribute: Known) -> impl Iterator<Item = &str> {
        let shapes = self.shapes.iter().filter(move |shape| shape.index_of_known(attribute).is_some());
        shapes.map(|shape| &*shape.local_name)
    }

    pub fn has_several_namespaces(&self) -> bool {
        self.shapes.iter().any(|shape| shape.namespace != self.shapes[0].namespace)
    }

    #[inline]
    fn context_index(&self, id: RowId) -> usize {
        self.contexts.partition_point(|context| context.first_row <= id) - 1
    }

    #[inline]
    pub fn context(&self, id: RowId) -> &Context {
        &self.contexts[self.context_index(id)]
    }

    /// The rows that have the same context as this one.
    pub fn rows_of_context(&self, id: RowId) -> Range<RowId> {
        let index = self.context_index(id);
        self.contexts[index].first_row..self.contexts.get(index + 1).map_or(self.len(), |next| next.first_row)
    }

    /// The rows after so many included parts, up to the next.
    pub fn rows_of_stretch(&self, stretch: usize) -> Range<RowId> {
        let end_of = |stretch: usize| self.part_ends.get(stretch).copied().unwrap_or(self.len());
        stretch.checked_sub(1).map_or(0, end_of)..end_of(stretch)
    }

    /// The row of the element that has this key in this member.
    pub fn row_with_key(&self, member: usize, key: ElementKey) -> Option<RowId> {
        let contexts = self.contexts.iter().filter(|context| context.member == member);
        let context = contexts.take_while(|context| self.key(context.first_row) <= key).last()?;
        let mut rows = self.rows_of_context(context.first_row);
        while !rows.is_empty() {
            let middle = rows.start.midpoint(rows.end);
            match self.key(middle).cmp(&key) {
                std::cmp::Ordering::Less => rows.start = middle + 1,
                std::cmp::Ordering::Greater => rows.end = middle,
                std::cmp::Ordering::Equal => return Some(middle),
            }
        }
        None
    }

    /// Whether [`with_id`](Self::with_id) has been called, the first call of which goes through all rows.
    pub fn has_listed_ids(&self) -> bool {
        self.by_id.get().is_some()
    }

    /// The first row with this `xml:id`.
    pub fn with_id(&self, id: &str) -> Option<RowId> {
        let by_id = self.by_id.get_or_init(|| {
            let count = (0..self.len()).filter(|&row| self.shape(row).index_of_known(Known::XmlId).is_some()).count();
            let mut by_id = HashMap::with_capacity_and_hasher(count, foldhash::fast::RandomState::default());
            for row in (0..self.len()).rev() {
                if let Some(id) = self.known(row, Known::XmlId) {
                    by_id.insert(by_id.hasher().hash_one(id), row);
                }
            }
            by_id
        });
        let row = *by_id.get(&by_id.hasher().hash_one(id))?;
        (self.known(row, Known::XmlId) == Some(id)).then_some(row)
    }

    /// The offset in the text that lies so many characters after `from`.
    pub fn moved(&self, from: usize, characters: i64) -> Option<usize> {
        self.characters.get_or_init(|| CharacterIndex::of(&self.text)).moved(&self.text, from, characters)
    }
}
