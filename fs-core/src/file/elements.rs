//! The elements around the values as a flat table, with their attributes and their text.
//!
//! Words, annotations and their texts are all read from it, so that no element is parsed twice.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use indexmap::IndexSet;

use super::characters::CharacterIndex;
use crate::error::Result;
use crate::limits::exceeded;
use crate::markup::{Nesting, Role};
use crate::place::LineColumn;
use crate::value::{Name, XML_ID, fingerprint, push_in_place, same_name};
use crate::xml::{ElementKey, Scope, Tag};

pub(crate) type RowId = u32;

#[derive(Default)]
pub(crate) struct ElementTable {
    /// In document order. A unit has a row, and the elements in it have none.
    pub rows: Vec<Row>,
    /// Every character of the text, one after another.
    pub text: String,
    /// The rows that may give other elements their analyses.
    pub links_and_spans: Vec<RowId>,
    pub has_words: bool,
    /// The first row after each included part.
    pub part_ends: Vec<RowId>,
    /// Each attribute's name, and where its value ends in `values`.
    attributes: Vec<(u32, u32)>,
    values: String,
    names: IndexSet<Name, foldhash::fast::RandomState>,
    contexts: Vec<Context>,
    by_id: OnceLock<HashMap<u64, RowId>>,
    characters: OnceLock<CharacterIndex>,
}

pub(crate) struct Row {
    pub key: ElementKey,
    pub position: LineColumn,
    /// The root is its own parent.
    pub parent: RowId,
    /// The first row after those that it holds.
    pub end: RowId,
    /// Its share of [`ElementTable::text`].
    pub text: Range<u32>,
    /// Rows with the same context resolve a pointer in the same way.
    pub context: u32,
    pub kind: RowKind,
    name: u32,
    first_attribute: u32,
}

/// The file, the header and the base address of some rows.
pub(crate) struct Context {
    /// The file among those that are spliced together.
    pub member: usize,
    pub scope: Arc<Scope>,
}

/// What an element is to words and to their text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowKind {
    /// `w` or `pc`.
    Word,
    Sentence,
    /// `TEI` or `teiCorpus`.
    Text,
    /// An outermost structure.
    Structure,
    /// Any other unit, or an example.
    Opaque,
    /// `note` or `fw`.
    Aside,
    /// `choice` or `app`.
    Choice,
    /// An element with `break="no"`.
    NoBreak,
    Glyph,
    /// It holds structures without being what they describe.
    Container,
    Other,
}

impl RowKind {
    #[inline]
    pub fn named(local_name: &str) -> Self {
        match local_name {
            "w" | "pc" => Self::Word,
            "s" => Self::Sentence,
            "TEI" | "teiCorpus" => Self::Text,
            "note" | "fw" => Self::Aside,
            "choice" | "app" => Self::Choice,
            "g" => Self::Glyph,
            "fvLib" | "teiHeader" | "encodingDesc" | "standOff" | "text" | "front" | "body" | "back" | "group"
            | "div" | "div1" | "div2" | "div3" | "div4" | "div5" | "div6" | "div7" => Self::Container,
            _ => Self::Other,
        }
    }

    /// Whether the structures in such an element are its analyses.
    pub fn is_described_by_content(self) -> bool {
        !matches!(self, Self::Text | Self::Container | Self::Structure | Self::Opaque)
    }
}

impl ElementTable {
    #[inline]
    pub fn row(&self, id: RowId) -> &Row {
        &self.rows[id as usize]
    }

    #[inline]
    pub fn context(&self, id: RowId) -> &Context {
        &self.contexts[self.row(id).context as usize]
    }

    /// The local name.
    #[inline]
    pub fn name(&self, id: RowId) -> &str {
        &self.names[self.row(id).name as usize]
    }

    /// The attributes, with their values trimmed and without declarations of namespaces.
    #[inline]
    pub fn attributes(&self, id: RowId) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let first = self.row(id).first_attribute as usize;
        let end = self.rows.get(id as usize + 1).map_or(self.attributes.len(), |next| next.first_attribute as usize);
        let mut start = first.checked_sub(1).map_or(0, |before| self.attributes[before].1);
        self.attributes[first..end].iter().map(move |&(name, end)| {
            (
                self.names[name as usize].as_str(),
                &self.values[std::mem::replace(&mut start, end) as usize..end as usize],
            )
        })
    }

    #[inline]
    pub fn attribute(&self, id: RowId, name: &str) -> Option<&str> {
        self.attributes(id).find(|(own, _)| same_name(own, name)).map(|(_, value)| value)
    }

    pub fn children(&self, id: RowId) -> impl Iterator<Item = RowId> {
        let within = move |child: RowId| Some(child).filter(|&child| child < self.row(id).end);
        std::iter::successors(within(id + 1), move |&child| within(self.row(child).end))
    }

    /// The rows around one, innermost first.
    #[inline]
    pub fn ancestors(&self, id: RowId) -> impl Iterator<Item = RowId> {
        std::iter::successors(Some(id), |&id| Some(self.row(id).parent).filter(|&parent| parent != id)).skip(1)
    }

    /// The first row with this `xml:id`.
    pub fn with_id(&self, id: &str) -> Option<RowId> {
        use std::hash::BuildHasher;
        let by_id = self.by_id.get_or_init(|| {
            let mut by_id = HashMap::default();
            for row in (0..self.rows.len() as RowId).rev() {
                if let Some(id) = self.attribute(row, XML_ID) {
                    by_id.insert(by_id.hasher().hash_one(id), row);
                }
            }
            by_id
        });
        by_id.get(&by_id.hasher().hash_one(id)).copied().filter(|&row| self.attribute(row, XML_ID) == Some(id))
    }

    /// The offset in the text that lies so many characters after `from`.
    pub fn moved(&self, from: usize, characters: i64) -> Option<usize> {
        self.characters.get_or_init(|| CharacterIndex::of(&self.text)).moved(&self.text, from, characters)
    }
}

/// Fills an [`ElementTable`] from a document's events.
#[derive(Default)]
pub(crate) struct TableBuilder {
    pub table: ElementTable,
    /// The member whose events now come.
    pub member: usize,
    /// The open rows, each with the depth of its element.
    open: Vec<(RowId, usize)>,
    has_new_header: bool,
    /// The index of the name that last had each fingerprint, which spares most of the hashing.
    recent_names: [u32; 32],
}

impl TableBuilder {
    /// A builder with room for the usual tagged text of this many bytes, so that it seldom has to grow.
    pub fn for_text(bytes: usize) -> Self {
        let rows = Vec::with_capacity(bytes / 48);
        let attributes = Vec::with_capacity(bytes / 16);
        let table = ElementTable {
            rows,
            attributes,
            text: String::with_capacity(bytes / 4),
            values: String::with_capacity(bytes / 2),
            ..ElementTable::default()
        };
        Self { table, ..Self::default() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name(&mut self, name: &str) -> u32 {
        let recent = &mut self.recent_names[fingerprint(name) as usize % 32];
        if !self.table.names.get_index(*recent as usize).is_some_and(|known| same_name(known, name)) {
            *recent = self.table.names.get_index_of(name).unwrap_or_else(|| self.table.names.insert_full(name.into()).0)
                as u32;
        }
        *recent
    }

    /// Takes a start tag that `nesting` has just entered.
    #[inline]
    pub fn open(&mut self, tag: &Tag<'_>, role: Role, nesting: &Nesting) {
        let parent = self.open.last().map_or(0, |&(parent, _)| parent);
        let mut kind = if role.is_outermost {
            RowKind::Structure
        } else if nesting.is_between_units() {
            RowKind::named(tag.local_name)
        } else if role.starts_unit
            || (tag.local_name == "egXML"
                && self.open.last().is_none_or(|_| self.table.row(parent).kind != RowKind::Opaque))
        {
            RowKind::Opaque
        } else {
            return;
        };
        let id = self.table.rows.len() as RowId;
        let name = self.name(tag.local_name);
        let context = self.context(tag.scope, kind);
        let first_attribute = self.table.attributes.len() as u32;
        for (name, value) in tag.attributes().filter(|(name, _)| !name.starts_with("xmlns")) {
            if name == "break" && value == "no" && kind == RowKind::Other {
                kind = RowKind::NoBreak;
            }
            let name = self.name(name);
            self.table.values.push_str(value.trim_ascii());
            self.table.attributes.push((name, self.table.values.len() as u32));
        }
        self.table.has_words |= kind == RowKind::Word;
        if matches!(kind, RowKind::Other | RowKind::NoBreak) && matches!(tag.local_name, "link" | "span") {
            self.table.links_and_spans.push(id);
        }
        let text = self.table.text.len() as u32..self.table.text.len() as u32;
        push_in_place(&mut self.table.rows, || Row {
            key: tag.key,
            position: tag.position,
            parent,
            end: id + 1,
            text,
            context,
            kind,
            name,
            first_attribute,
        });
        self.open.push((id, nesting.depth()));
    }

    #[inline]
    fn context(&mut self, scope: &Arc<Scope>, kind: RowKind) -> u32 {
        let contexts = &mut self.table.contexts;
        let is_same = contexts.last().is_some_and(|last| last.member == self.member && Arc::ptr_eq(&last.scope, scope));
        if std::mem::take(&mut self.has_new_header) || kind == RowKind::Text || !is_same {
            contexts.push(Context { member: self.member, scope: Arc::clone(scope) });
        }
        contexts.len() as u32 - 1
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
        let Some((id, _)) = self.open.pop_if(|(_, own)| *own == depth) else { return Ok(()) };
        let table = &mut self.table;
        if table.text.len().max(table.values.len()).max(table.attributes.len()).max(table.rows.len())
            >= u32::MAX as usize
        {
            return Err(exceeded("the text of one file, or that of its attributes, in bytes", u32::MAX as usize));
        }
        let end = table.rows.len() as RowId;
        let row = &mut table.rows[id as usize];
        row.end = end;
        row.text.end = table.text.len() as u32;
        self.has_new_header |= row.kind == RowKind::Text;
        Ok(())
    }

    /// Notes that an included part stands here.
    pub fn pass_part(&mut self) {
        self.table.part_ends.push(self.table.rows.len() as RowId);
    }
}
