//! One word, by its id or its handle.
//!
//! Words are read from the table of the whole file, which every edit drops. So between edits a word is read
//! from an *extract*: a table of just that word and the start tags around it. This is a shortcut. It is taken
//! only where it gives the same text, attributes and analyses, and a word that is asked for anything
//! beyond those turns to the whole table (`corpus/extracted.rs`).
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::extracts::extract;
use super::outline::{NodeId, Outline, Role};
use crate::corpus::Annotated;
use crate::document::handle::Key;
use crate::document::{Document, Target};
use crate::error::{Error, Result};
use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::pointers::At;
use crate::reading::Reading;
use crate::xml::ElementKey;

impl Document {
    pub fn word(&self, target: Target<'_>) -> Result<Annotated<'_>> {
        self.find_word(target).map_err(|error| error.in_file(self.file()))
    }

    /// Whether a later fragment is read as a part of the word at `first`. It is not if another word lies
    /// between them.
    pub(in crate::document) fn continues_word(&self, first: ElementKey, later: ElementKey) -> bool {
        let starts_word = |key| self.word(Target::own(key)).is_ok_and(|word| word.handle().at.key == key);
        let fragments = self.fragments_of(first).unwrap_or_default();
        starts_word(first) && !fragments.into_iter().any(|key| first < key && key <= later && starts_word(key))
    }

    fn find_word(&self, target: Target<'_>) -> Result<Annotated<'_>> {
        let at = self.element_named_by(target)?;
        if let Some(word) = self.word_from_extract(at) {
            return Ok(word);
        }
        if let Some(word) = self.word_in_whole_text(at)? {
            return Ok(word);
        }
        let source = &self.view.members[at.member].source;
        let tag = source.start_tag(at.key)?;
        let message = format!("expected a word, but this `{}` is none of the document's words", tag.name);
        Err(Error::data(message).at(tag.position).in_file(&source.file))
    }

    /// Unlike an edit, this can name an element of an included file.
    fn element_named_by(&self, target: Target<'_>) -> Result<At> {
        match target.0 {
            Key::Handle(handle) => return self.element_of(handle),
            Key::Id(id) if self.source().candidates(id).is_empty() => {
                // Formats that are not TEI have a plain `id`, which is not indexed.
                let table = self.view.table()?;
                let has_plain_id = |&row: &RowId| table.attribute(row, "id") == Some(id);
                if let Some(row) = table.with_id(id).or_else(|| (0..table.len()).find(has_plain_id)) {
                    return Ok(At { member: table.context(row).member, key: table.key(row) });
                }
            }
            _ => {}
        }
        Ok(At { member: 0, key: self.checked_key_of(target)? })
    }

    pub(crate) fn word_in_whole_text(&self, at: At) -> Result<Option<Annotated<'_>>> {
        let table = self.view.table()?;
        Ok(table.row_with_key(at.member, at.key).and_then(|row| self.word_in(table, row)))
    }

    fn word_from_extract(&self, at: At) -> Option<Annotated<'_>> {
        let source = self.source();
        let options = self.options();
        let is_worth_it = !source.edits.patches.is_empty()
            && self.view.derived.table.get().is_none()
            && !self.extracts.are_enough(source);
        let has_only_tokens = options.word_elements.iter().all(|name| name == "w" || name == "pc");
        if !is_worth_it || !has_only_tokens || at.member != 0 {
            return None;
        }
        let outline = self.outline().ok()?;
        let word = outline.find(at.key).filter(|&id| outline.node(id).role == Role::Word)?;
        if !outline.is_read(outline.node(word)) {
            return None;
        }
        let (outermost, elements) = self.elements_of_word(outline, word)?;
        let mut ancestors: Vec<ElementKey> =
            outline.outwards(outermost).skip(1).map(|id| outline.node(id).key).collect();
        ancestors.reverse();
        if elements.iter().any(|key| key.is_in_entity()) {
            return None;
        }
        let table = extract(source, &ancestors, &elements).ok()?;
        if !stands_alone(&table, ancestors.len() as RowId, outline, options.reading) {
            return None;
        }
        let table = self.extracts.keep(table);
        self.word_in(table, table.row_with_key(0, at.key)?)
    }

    /// The elements that decide what a word is: its fragments, or else the outermost word that it is a part of.
    /// With them comes the node of the first.
    fn elements_of_word(&self, outline: &Outline, word: NodeId) -> Option<(NodeId, Vec<ElementKey>)> {
        let is_word = |&id: &NodeId| outline.node(id).role == Role::Word;
        let passage = outline.node(word).passage;
        let is_word_of_passage = |id: &NodeId| is_word(id) && outline.node(*id).passage == passage;
        let outermost = outline.outwards(word).filter(is_word_of_passage).last()?;
        let key = outline.node(word).key;
        let fragments = self.fragments_of(key).ok()?;
        if fragments == [key] {
            return Some((outermost, vec![outline.node(outermost).key]));
        }
        // Another word or a block between two fragments may keep them apart.
        let last = outline.node(outline.find(*fragments.last()?)?);
        let words = outline.starting_in(key..=last.key).filter(is_word_of_passage).map(|id| outline.node(id).key);
        let is_plain = outermost == word && last.passage == passage && words.eq(fragments.iter().copied());
        is_plain.then_some((word, fragments))
    }
}

/// Whether the elements of an extract, from the row `first` on, read as they do in the whole file.
fn stands_alone(table: &ElementTable, first: RowId, outline: &Outline, reading: Reading) -> bool {
    let depends_on_others = |row: RowId| match table.kind(row) {
        RowKind::Word | RowKind::Character => {
            outline.ties.hold(table.known(row, Known::XmlId))
                || [Known::Next, Known::Prev].iter().any(|&name| table.known(row, name).is_some())
                // It takes its text from elsewhere.
                || (table.kind(row) == RowKind::Word && !table.has_text(row, reading))
        }
        // An `am` beside the word decides on it.
        RowKind::Expansion => reading == Reading::Original,
        _ => false,
    };
    // A `c` is a word only if there is a `w` anywhere.
    table.kind(first) == RowKind::Word
        && table.links_and_spans.is_empty()
        && !table.has_element("include")
        && !(first..table.len()).any(depends_on_others)
}
