//! Dividing the running text of a file into passages, by the reading that words have too.

use std::ops::Range;
use std::sync::Arc;

use super::outline::{Node, NodeId, Outline, PassageId, PassageText, Role, Surroundings};
use super::record::Record;
use super::schema::{Content, TeiElement};
use super::spots::{Form, MappedText, Origin, Spot};
use super::ties::Ties;
use crate::document::Document;
use crate::error::Result;
use crate::file::{ElementTable, RowId, RowKind};
use crate::limits::deeper;
use crate::markup::UNKNOWN_GLYPH;
use crate::reading::Reading;

/// What these hold is said about the text, or is no text at all.
const APART: [&str; 7] = ["standOff", "facsimile", "fsdDecl", "interp", "span", "binaryObject", "include"];

struct Reader<'a> {
    document: &'a Document,
    record: &'a Record,
    table: &'a ElementTable,
    reading: Reading,
    outline: Outline,
    /// The index of the first origin that may hold for text yet to be read.
    next_origin: usize,
    /// How many pieces of text other than white space have been read.
    pieces: usize,
}

/// A passage that is being read.
#[derive(Default)]
struct OpenPassage {
    text: MappedText,
    /// The space that goes before the next character.
    space: Option<Origin>,
    /// Whether that space stands for a block, so that no word can run across it.
    has_passed_block: bool,
    /// Whether white space is dropped until there is other text, as it is after `break="no"`.
    is_joining: bool,
    open_words: usize,
}

impl Outline {
    pub(super) fn of(document: &Document) -> Result<Self> {
        let record = Record::of(document.source(), document.view.members[0].keys.start)?;
        let mut reader = Reader {
            document,
            record: &record,
            table: &record.table,
            reading: document.options().reading,
            outline: Self::default(),
            next_origin: 0,
            pieces: 0,
        };
        let root = reader.add_node(0, None);
        reader.passage(0, root);
        reader.outline.ties = Ties::of(document, &record.table);
        Ok(reader.outline)
    }
}

impl OpenPassage {
    fn push_white_space(&mut self, written: &str, origin: Origin) {
        if self.is_joining || self.has_passed_block {
            return;
        }
        let mut space = self.space.filter(|space| space.form != Form::Implied).unwrap_or(origin);
        // A line break at the edge of a fragment reads as no space, so no tag may go beside one.
        if written.contains(['\n', '\r']) || origin.form != Form::Literal && space.spot == origin.spot {
            space.form = Form::Unplaced;
        }
        self.space = Some(space);
    }

    fn push_implied_space(&mut self, spot: Spot) {
        if !self.is_joining {
            self.space.get_or_insert(Origin { spot, form: Form::Implied });
        }
    }

    fn pass_block(&mut self, spot: Spot) {
        self.space = Some(Origin { spot: self.space.map_or(spot, |space| space.spot), form: Form::Implied });
        self.has_passed_block = true;
    }

    fn join(&mut self) {
        if !self.has_passed_block {
            self.space = None;
            self.is_joining = true;
        }
    }

    fn push_characters(&mut self, text: &str, origin: Origin) {
        if let Some(space) = self.space.take()
            && let Some(last) = self.text.last_origin()
        {
            // A space within an entity or a glyph is a part of it.
            let is_inner = last.spot == origin.spot && matches!(origin.form, Form::Reference(_) | Form::Unplaced);
            self.text.push(" ", if is_inner { origin } else { space });
        }
        self.text.push(text, origin);
        self.has_passed_block = false;
        self.is_joining = false;
    }
}

impl Reader<'_> {
    fn add_node(&mut self, row: RowId, parent: Option<NodeId>) -> NodeId {
        let table = self.table;
        let outer = parent.map(|parent| self.outline.node(parent).clone());
        let is_tei = table.namespace(row) == table.namespace(0) || self.is_in_tei_namespace(row);
        let element = TeiElement::named(table.name(row)).filter(|_| is_tei);
        // An element that TEI does not know may hold what its parent may, which in a `formula` is no word.
        let inherited = outer.as_ref().map(|outer| outer.content).filter(|&content| content != Content::Elements);
        let content = element.map(TeiElement::content).or(inherited).unwrap_or(Content::Anything);
        let role = match table.kind(row) {
            RowKind::Word => Role::Word,
            RowKind::Sentence => Role::Sentence,
            RowKind::Structure => Role::Structure,
            _ => Role::Other,
        };
        let prefix = &self.record.tags[row as usize].prefix;
        let outer_prefix = || self.outline.surroundings[outer.as_ref()?.surroundings as usize].prefix.clone();
        let surroundings = Surroundings {
            // A foreign element with no prefix has taken the default namespace for itself.
            prefix: if is_tei { Some(prefix.clone()) } else { outer_prefix().filter(|outer| outer != prefix) },
            scope: Arc::clone(&table.context(row).scope),
        };
        if self.outline.surroundings.last() != Some(&surroundings) {
            self.outline.surroundings.push(surroundings);
        }
        self.outline.add(Node {
            key: table.key(row),
            end: self.record.tags[row as usize].end,
            parent,
            passage: outer.map_or(0, |outer| outer.passage),
            surroundings: self.outline.surroundings.len() as u32 - 1,
            element,
            content,
            role,
        })
    }

    /// Whether the element is in the namespace of a `TEI` that lies in a wrapper of another kind.
    fn is_in_tei_namespace(&self, row: RowId) -> bool {
        let table = self.table;
        let mut outwards = std::iter::once(row).chain(table.ancestors(row));
        outwards.any(|text| table.kind(text) == RowKind::Text && table.namespace(text) == table.namespace(row))
    }

    fn passage(&mut self, row: RowId, node: NodeId) {
        let id = self.outline.passages.len();
        let parent = self.outline.node(node).parent.map(|parent| self.outline.node(parent));
        let is_read = !self.is_left_out(row) && parent.is_none_or(|parent| self.outline.is_read(parent));
        self.outline.passages.push(PassageText { root: node, text: MappedText::default(), is_read });
        self.outline.node_mut(node).passage = id as PassageId;
        let mut passage = OpenPassage::default();
        self.content(row, node, &mut passage);
        self.outline.passages[id].text = passage.text;
    }

    fn has_words(&self, row: RowId) -> bool {
        (row..self.table.end(row)).any(|row| matches!(self.table.kind(row), RowKind::Word | RowKind::Character))
    }

    fn is_left_out(&self, row: RowId) -> bool {
        self.table.is_left_out(row, self.reading) || self.table.kind(row) == RowKind::Header
    }

    /// Reads the text and the children of an element.
    fn content(&mut self, row: RowId, node: NodeId, passage: &mut OpenPassage) {
        let table = self.table;
        let bytes = table.bytes_of(row);
        if table.kind(row) == RowKind::Glyph && bytes.is_empty() {
            return self.glyph(row, passage);
        }
        let is_word = self.outline.node(node).role == Role::Word;
        passage.open_words += usize::from(is_word);
        let mut start = bytes.start;
        for child in table.children(row) {
            self.direct_text(row, node, start..table.bytes_of(child).start, passage);
            deeper(|| self.child(child, node, passage));
            start = table.bytes_of(child).end;
        }
        self.direct_text(row, node, start..bytes.end, passage);
        passage.open_words -= usize::from(is_word);
    }

    fn child(&mut self, row: RowId, parent: NodeId, passage: &mut OpenPassage) {
        let table = self.table;
        let node = self.add_node(row, Some(parent));
        let kind = table.kind(row);
        let reference = self.record.tags[row as usize].reference;
        let inside = reference.map_or(Spot(table.key(row).successor()), |reference| reference.spot);
        let pieces_before = self.pieces;
        if self.is_left_out(row) {
            if passage.open_words > 0 && self.outline.node(node).element.is_none() {
                self.outline.node_mut(node).role = Role::Tier;
            } else if self.has_words(row) {
                self.passage(row, node);
                self.pieces = pieces_before;
            }
            return;
        }
        if APART.contains(&table.name(row)) {
            self.outline.node_mut(node).role = Role::Apart;
            return;
        }
        if self.is_passage(row, parent) {
            self.passage(row, node);
            if kind == RowKind::Note {
                self.pieces = pieces_before;
            } else if kind.is_block() || self.pieces > pieces_before || !table.bytes_of(row).is_empty() {
                self.outline.node_mut(node).role = Role::Apart;
                // A ruby gloss stands over its base, and does not interrupt it.
                if table.name(row) != "rt" {
                    passage.pass_block(inside);
                }
            }
            return;
        }
        match kind {
            RowKind::Break => passage.push_implied_space(inside),
            RowKind::NoBreak => passage.join(),
            RowKind::Word | RowKind::Sentence => self.allow_text_in(parent, table.parent(row)),
            _ => {}
        }
        self.content(row, node, passage);
        if kind == RowKind::Character && passage.open_words == 0 && self.pieces > pieces_before {
            self.outline.node_mut(node).role = Role::Word;
        } else if kind == RowKind::Choice && self.borrows_words(row) {
            self.outline.node_mut(node).role = Role::BorrowedWords;
        }
    }

    /// Whether the element has a text of its own, as opposed to a share of its parent's.
    fn is_passage(&self, row: RowId, parent: NodeId) -> bool {
        let table = self.table;
        match table.kind(row) {
            RowKind::Line | RowKind::Note => true,
            RowKind::Word | RowKind::Character | RowKind::Sentence | RowKind::Break | RowKind::NoBreak => false,
            kind if kind.is_block() => true,
            _ if table.kind(table.parent(row)).drops_blank_text() || table.name(row) == "rb" => false,
            // Where TEI allows no text, as in a `div` or a `cit`, each child stands by itself.
            _ => self.outline.node(parent).content == Content::Elements,
        }
    }

    /// Whether the child that is read has text but no words, and just one other has words.
    fn borrows_words(&self, choice: RowId) -> bool {
        let table = self.table;
        let Some(chosen) = table.chosen(choice, self.reading) else { return false };
        let with_words = table.options(choice).filter(|&option| self.has_words(option));
        !self.has_words(chosen) && with_words.count() == 1 && table.has_text(chosen, self.reading)
    }

    /// An element that holds running text against TEI's rules can hold marks as well.
    fn allow_text_in(&mut self, node: NodeId, row: RowId) {
        let content = &mut self.outline.node_mut(node).content;
        if *content == Content::Elements && !self.table.kind(row).drops_blank_text() {
            *content = Content::Anything;
        }
    }

    fn direct_text(&mut self, row: RowId, node: NodeId, bytes: Range<usize>, passage: &mut OpenPassage) {
        let text = &self.table.text;
        if !text[bytes.clone()].trim_ascii().is_empty() {
            self.allow_text_in(node, row);
        } else if self.table.kind(row).drops_blank_text() {
            return;
        }
        let origins = &self.record.origins;
        while let Some(&(start, origin)) = origins.get(self.next_origin).filter(|(start, _)| *start < bytes.end) {
            self.next_origin += 1;
            if start >= bytes.start {
                let end = origins.get(self.next_origin).map_or(text.len(), |&(next, _)| next);
                self.push(&text[start..end], origin, passage);
            }
        }
    }

    fn push(&mut self, text: &str, origin: Origin, passage: &mut OpenPassage) {
        let mut offset = 0;
        for chunk in text.as_bytes().chunk_by(|a, b| a.is_ascii_whitespace() == b.is_ascii_whitespace()) {
            let piece = &text[offset..offset + chunk.len()];
            if chunk[0].is_ascii_whitespace() {
                passage.push_white_space(piece, origin.after(offset));
            } else {
                passage.push_characters(piece, origin.after(offset));
                self.pieces += 1;
            }
            offset += chunk.len();
        }
    }

    fn glyph(&mut self, row: RowId, passage: &mut OpenPassage) {
        let table = self.table;
        let key = table.key(row);
        let pointer = table.attribute(row, "ref").unwrap_or_default();
        let mapping = self.document.files.glyph(&self.document.home(0), pointer, &table.context(row).scope, key);
        let origin = match self.record.tags[row as usize].reference {
            Some(reference) => reference,
            None => Origin { spot: Spot(key.successor()), form: Form::Unplaced },
        };
        self.push(mapping.as_deref().unwrap_or(UNKNOWN_GLYPH), origin, passage);
    }
}
