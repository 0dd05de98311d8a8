//! Adding elements to others.
//!
//! An inserted element is one patch, or one for each of its two tags if more may go between them.
//! Its children take their keys from a range that it owns, so handles stay in document order.

use super::draft::{Draft, Located, Touches, in_entity, margin_before};
use super::handle::{Handle, Target};
use super::read::Document;
use super::state::Opening;
use crate::error::{Error, Result};
use crate::file::{Patch, RowKind};
use crate::limits::exceeded;
use crate::markup::{MarkupWriter, Style};
use crate::value::{Name, Sink, Value};
use crate::xml::{Element, ElementKey};

/// Elements whose children stand on lines of their own, since white space in them is no text.
const BLOCKS: [&str; 8] = ["fvLib", "standOff", "encodingDesc", "fsdDecl", "body", "p", "ab", "s"];

/// How many keys an inserted element owns at each level: a paragraph, a sentence, a word, a structure.
const WIDTHS: [u64; 4] = [u64::MAX, 1 << 38, 1 << 14, 1];

/// How the first child of an empty element is laid out.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// It gets a line of its own, if its parent has one.
    Block,
    /// It gets no white space, which would be text there.
    Inline,
}

/// The level of an inserted element, which the low bits of its key show.
fn level_of(key: ElementKey) -> usize {
    WIDTHS.iter().position(|&width| key.inner().is_multiple_of(width)).unwrap_or(0)
}

fn end_of(key: ElementKey) -> ElementKey {
    key.plus(WIDTHS[level_of(key)] - 1)
}

impl Document {
    /// Adds a structure at the end of an element, or of the last `fvLib`, which is made if there is none.
    pub fn add(&mut self, parent: Option<Target<'_>>, value: &Value) -> Result<Handle> {
        self.add_checked(parent, value).map_err(|error| error.in_file(self.file()))
    }

    fn add_checked(&mut self, parent: Option<Target<'_>>, value: &Value) -> Result<Handle> {
        let parent = parent.map(|parent| self.draft(parent)).transpose()?;
        refuse_other_than_structure(value)?;
        let ids = self.ids_to_write(value)?;
        self.refuse_taken_ids(&ids, None, Some(value))?;
        let parent = match parent {
            Some(parent) => parent,
            None => self.last_library().and_then(|library| self.draft_at(library, None))?,
        };
        let tag = &parent.element().tag;
        if !matches!(tag.element, Element::FvLib | Element::Other) {
            return Err(Error::data(format!("a structure cannot be added to `{}`", tag.name)));
        }
        self.refuse_structure_in(parent.key, tag).map_err(|error| error.at(tag.position))?;
        if RowKind::named(tag.local_name()).is_described_by_content() {
            self.refuse_answering(&ids, parent.key)?;
        }
        let key = self.add_structure(&parent, value)?;
        self.claim_ids(&ids);
        self.note_entry(key);
        Ok(self.own_handle(key))
    }

    /// The ids in a structure, in order. Fails if it cannot be written into this file.
    pub(super) fn ids_to_write(&self, value: &Value) -> Result<Vec<Name>> {
        let mut writer = MarkupWriter::new(Style { limits: self.options().limits, ..Style::compact() });
        writer.value(value)?;
        let mut ids: Vec<Name> = writer.ids.drain().collect();
        ids.sort_unstable();
        self.encodable(writer.finish())?;
        Ok(ids)
    }

    /// Writes a structure at the end of an element. The caller has made sure that it may go there.
    pub(super) fn add_structure(&mut self, parent: &Draft, value: &Value) -> Result<ElementKey> {
        let is_entry = parent.element().tag.element == Element::FvLib;
        let opening = self.opening(parent, if is_entry { Layout::Block } else { Layout::Inline })?;
        let mut writer = MarkupWriter::new(Style { limits: self.options().limits, ..opening.style.clone() });
        writer.value(value)?;
        let ids: Vec<Name> = writer.ids.drain().collect();
        let markup = self.encodable(writer.finish())?;
        let key = self.insert(parent, &opening, &markup, None, &ids)?;
        let edits = &mut self.source_mut(Touches::Targets).edits;
        edits.structures.insert(key);
        if is_entry {
            edits.entries.insert(key);
        }
        self.note_references(key);
        Ok(key)
    }

    /// An element whose children stand on lines of their own, with the opening at its end.
    pub(super) fn block(&mut self, key: ElementKey) -> Result<(Draft, Opening)> {
        let draft = self.draft_at(key, None)?;
        let opening = self.opening(&draft, Layout::Block)?;
        Ok((draft, opening))
    }

    /// [`block`](Self::block), with the opening before one of its [children](Self::children_of).
    pub(super) fn block_before(&mut self, key: ElementKey, child: Option<&Located>) -> Result<(Draft, Opening)> {
        let (draft, mut opening) = self.block(key)?;
        if let Some(child) = child {
            if child.is_in_entity {
                return Err(in_entity());
            }
            let margin = margin_before(self.source().text.as_str(), child.start_tag.start);
            opening.offset = child.start_tag.start - margin.map_or(0, str::len);
            opening.margin = margin.map(Name::new);
            opening.is_before_child = true;
        }
        Ok((draft, opening))
    }

    /// Adds an empty element at the end of a block.
    pub(super) fn add_block(&mut self, parent: ElementKey, name: &str) -> Result<ElementKey> {
        self.add_block_before(parent, None, name)
    }

    /// Adds an empty element before a child of a block, or with none at its end.
    pub(super) fn add_block_before(
        &mut self,
        parent: ElementKey,
        child: Option<&Located>,
        name: &str,
    ) -> Result<ElementKey> {
        let (draft, opening) = self.block_before(parent, child)?;
        self.add_element(&draft, &opening, name, "")
    }

    /// The children that an element had when the file was read.
    pub(super) fn children_of(&self, key: ElementKey) -> Result<Vec<Located>> {
        if key.is_in_entity() {
            return Err(in_entity());
        }
        let mut elements = self.locate(key, self.source().text.as_str(), key.offset(), 2)?;
        elements.remove(0);
        Ok(elements)
    }

    /// Adds an element that others can be added to. `text` is escaped already.
    pub(super) fn add_element(
        &mut self,
        parent: &Draft,
        opening: &Opening,
        name: &str,
        text: &str,
    ) -> Result<ElementKey> {
        let prefix = &opening.prefix;
        let margin = opening.margin.as_deref().filter(|_| BLOCKS.contains(&name)).unwrap_or_default();
        let start = ["<", prefix, name, ">", text].concat();
        let end_tag = [margin, "</", prefix, name, ">"].concat();
        self.insert(parent, opening, &start, Some(end_tag), &[])
    }

    /// Puts markup at an opening, and with it the end tag of an element that can be added to.
    pub(super) fn insert(
        &mut self,
        parent: &Draft,
        opening: &Opening,
        markup: &str,
        end_tag: Option<String>,
        ids: &[Name],
    ) -> Result<ElementKey> {
        let (key, offset) = if parent.key.is_mark() {
            self.place_in_mark(parent.key)?
        } else {
            (self.next_key(parent.key, opening)?, opening.offset)
        };
        let here = offset..offset;
        if !parent.key.is_inserted() && !opening.is_before_child && !self.state.openings.contains_key(&parent.key) {
            self.open_up(parent, opening);
        }
        if let Some(parents) = &mut self.state.needy_parents {
            parents.note_child(parent.key, key);
        }
        let text = [opening.margin.as_deref().unwrap_or_default(), markup].concat();
        self.lay(key, Patch { replaces: here.clone(), text }, ids, Touches::Text);
        if let Some(text) = end_tag {
            self.lay(end_of(key), Patch { replaces: here, text }, &[], Touches::Text);
        }
        Ok(key)
    }

    fn next_key(&mut self, parent: ElementKey, opening: &Opening) -> Result<ElementKey> {
        let too_many = |most: u64| exceeded("the number of elements added", most as usize);
        let edits = &mut self.source_mut(Touches::Text).edits;
        if !parent.is_inserted() {
            edits.insertions += 1;
            if edits.insertions >= ElementKey::MOST_INSERTIONS {
                return Err(too_many(ElementKey::MOST_INSERTIONS));
            }
            // The children of `<a/>` are keyed by its `>`, so that they precede whatever is inserted after it.
            let key = ElementKey::inserted(opening.offset - usize::from(opening.was_empty), edits.insertions);
            return Ok(key);
        }
        let level = level_of(parent);
        let end = end_of(parent);
        let width = *WIDTHS.get(level + 1).ok_or_else(|| too_many(0))?;
        let last = edits.patches.range(parent..end).next_back().map_or(parent, |(&last, _)| last);
        let steps = ((last.inner() - parent.inner()) / width + 1) * width;
        if steps < WIDTHS[level] - width { Ok(parent.plus(steps)) } else { Err(too_many(WIDTHS[level] / width - 2)) }
    }

    /// Makes a written element ready for its first new child.
    fn open_up(&mut self, parent: &Draft, opening: &Opening) {
        let element = parent.element();
        let here = opening.offset..opening.offset;
        let own_margin = margin_before(&parent.text, element.start_tag.start)
            .filter(|_| opening.margin.is_some())
            .unwrap_or_default();
        // What closes the element takes the last rank at its offset, so that every child comes before it.
        let last_at = |offset| ElementKey::inserted(offset, ElementKey::MOST_INSERTIONS);
        let has_no_content =
            opening.offset == parent.replaces.end && self.source().text.as_str()[opening.offset..].starts_with("</");
        if opening.was_empty {
            let mut start_tag = parent.text.clone();
            start_tag.remove(element.start_tag.end - "/>".len());
            let end_tag = format!("{own_margin}</{}>", element.tag.name);
            self.lay(parent.key, Patch { replaces: parent.replaces.clone(), text: start_tag }, &[], Touches::Text);
            self.lay(last_at(opening.offset - 1), Patch { replaces: here, text: end_tag }, &[], Touches::Text);
        } else if has_no_content && !own_margin.is_empty() {
            // The end tag moves to a line of its own.
            self.lay(last_at(opening.offset), Patch { replaces: here, text: own_margin.into() }, &[], Touches::Text);
        }
        self.state.openings.insert(parent.key, opening.clone());
    }

    /// Where new children go at the end of an element.
    fn opening(&mut self, parent: &Draft, layout: Layout) -> Result<Opening> {
        if let Some(known) = self.state.openings.get(&parent.key) {
            return Ok(known.clone());
        }
        let indent = self.indent();
        let source = self.source();
        let deeper = |margin: &str| Name::from(format!("{margin}{indent}"));
        let offset;
        let margin;
        let mut was_empty = false;
        if parent.key.is_inserted() {
            let end_tag = source.edits.patches.get(&end_of(parent.key)).map_or("", |patch| &patch.text);
            offset = parent.replaces.start;
            margin = margin_before(end_tag, end_tag.find('<').unwrap_or(0)).map(deeper);
        } else {
            let text = source.text.as_str();
            let elements = self.locate(parent.key, text, parent.key.offset(), 2)?;
            let element = &elements[0];
            was_empty = element.end_tag.is_empty();
            if let Some(closing_margin) = margin_before(text, element.end_tag.start).filter(|_| !was_empty) {
                let last_child = elements[1..].iter().rfind(|child| !child.is_in_entity);
                let child_margin = last_child.and_then(|child| margin_before(text, child.start_tag.start));
                offset = element.end_tag.start - closing_margin.len();
                margin = Some(child_margin.map_or_else(|| deeper(closing_margin), Name::new));
            } else {
                let gets_lines = layout == Layout::Block && element.start_tag.end == element.end_tag.start;
                offset = element.end_tag.start;
                margin = margin_before(text, element.start_tag.start).filter(|_| gets_lines).map(deeper);
            }
        }
        let style = self.structure_style(parent.element(), margin.as_deref(), &indent);
        let prefix = parent.element().tag.prefix().into();
        Ok(Opening { offset, is_before_child: false, was_empty, margin, prefix, style })
    }

    /// Structures often have a prefix or a namespace that the text around them lacks, so new ones
    /// follow the file's first.
    fn structure_style(&self, parent: &Located, margin: Option<&str>, indent: &str) -> Style {
        let source = self.source();
        let first = source.index.structures.first().filter(|key| !key.is_in_entity());
        let model = first.and_then(|&key| self.locate(key, source.text.as_str(), key.offset(), 0).ok()?.pop());
        let is_usable = |model: &Located| {
            let declaration = model.tag.scope.declaration_for(&model.tag.name);
            declaration.is_none_or(|own| {
                model.tag.attributes.contains(own) || parent.tag.scope.declaration_for(&model.tag.name) == Some(own)
            })
        };
        match model.filter(is_usable) {
            Some(model) => model.style(margin, indent),
            None => Style { declarations: String::new(), ..parent.style(margin, indent) },
        }
    }
}

pub(super) fn refuse_other_than_structure(value: &Value) -> Result<()> {
    if !value.root().is_structure() || value.root().is_shared() {
        return Err(Error::data(format!("expected a structure to put in the document, found {}", value.brief())));
    }
    Ok(())
}
