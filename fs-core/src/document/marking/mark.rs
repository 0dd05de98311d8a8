//! Putting an element around a range of a passage.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::ops::Range;
use std::sync::Arc;

use super::cover::{Cover, Fragment};
use super::outline::{Node, NodeId, Outline, Role};
use super::schema::{Content, TeiElement};
use super::spots::MappedText;
use crate::document::draft::Touches;
use crate::document::{Document, Handle, Target};
use crate::error::{Error, Result};
use crate::file::RowKind;
use crate::value::{Name, shorten};
use crate::xml::ElementKey;

/// Phrase elements that cannot be marks although a reading passes through them: `expan` decides on the `am`
/// in it, and the others need an attribute, stand apart from the text, or hold something else than text.
const UNFIT: [&str; 7] = ["expan", "interp", "binaryObject", "formula", "geo", "rb", "rt"];

/// A fragment with the keys that its tags will have.
struct Planned {
    fragment: Fragment,
    start: ElementKey,
    end: ElementKey,
}

/// The element with this name, if it can be put around text and taken away with no change to that text.
pub(super) fn markable(name: &str) -> Option<TeiElement> {
    let element = TeiElement::named(name)?;
    let keeps_text =
        matches!(RowKind::named(name), RowKind::Word | RowKind::Character | RowKind::Sentence | RowKind::Other);
    let is_phrase = element.is_phrase_level() && element.content() != Content::Elements;
    (keeps_text && is_phrase && !UNFIT.contains(&name)).then_some(element)
}

/// The range without the spaces at its ends. Fails if it has no characters, or is no range of the text.
fn checked_range(text: &MappedText, range: Range<usize>) -> Result<Range<usize>> {
    let refusal = |why: &str| Error::data(format!("the range {range:?} of `{}` {why}", shorten(text.as_str())));
    let length = text.as_str().len();
    if range.start > range.end {
        return Err(refusal("ends before it starts"));
    }
    if range.end > length {
        return Err(refusal(&format!("goes past its {length} bytes")));
    }
    if text.as_str().get(range.clone()).is_none() {
        return Err(refusal("starts or ends inside a character: offsets count bytes"));
    }
    let trimmed = text.trimmed(range.clone());
    if trimmed.is_empty() { Err(refusal("has no text to mark")) } else { Ok(trimmed) }
}

impl Document {
    /// Puts an element around some bytes of a passage's text.
    pub fn mark(&mut self, passage: Target<'_>, element: &str, range: Range<usize>) -> Result<Handle> {
        self.try_mark(passage, element, range).map_err(|error| error.in_file(self.file()))
    }

    fn try_mark(&mut self, passage: Target<'_>, name: &str, range: Range<usize>) -> Result<Handle> {
        let element = markable(name).ok_or_else(|| {
            Error::data(format!(
                "expected a phrase element of TEI to mark with, such as `s`, `w`, `pc`, `name` or `seg`, found `{}`",
                shorten(name)
            ))
        })?;
        let (planned, role) = self.plan(self.checked_key_of(passage)?, element, range)?;
        let ids = if planned.len() > 1 && !element.has_part() { self.ids_for(name, &planned) } else { Vec::new() };
        for (index, fragment) in planned.iter().enumerate() {
            let attributes = joining_attributes(index, planned.len(), &ids);
            self.lay_fragment(fragment, element, role, &attributes)?;
        }
        if planned.len() > 1 {
            self.note_fragments(planned.iter().map(|fragment| fragment.start).collect(), ids);
        }
        Ok(self.own_handle(planned[0].start))
    }

    /// Does all that can fail, so that a refusal changes nothing.
    fn plan(&self, passage: ElementKey, element: TeiElement, range: Range<usize>) -> Result<(Vec<Planned>, Role)> {
        let source = self.source();
        let outline = self.outline()?;
        let root = self.passage_at(outline, passage)?;
        let text = outline.text_around(root);
        let range = checked_range(text, range).map_err(|error| error.at(source.text.position(passage.offset())))?;
        let named_words = &self.options().word_elements;
        let is_word = matches!(element.name(), "w" | "pc") || named_words.iter().any(|name| name == element.name());
        let cover = Cover { source, outline, root, text, range, element, is_word };
        let role = cover.check_overlaps(named_words)?;
        let mut planned = Vec::new();
        for fragment in cover.fragments()? {
            let start = source.edits.key_for_start(fragment.start)?;
            let end = source.edits.key_for_end(fragment.end)?;
            planned.push(Planned { fragment, start, end });
        }
        Ok((planned, role))
    }

    fn passage_at(&self, outline: &Outline, key: ElementKey) -> Result<NodeId> {
        let has_text = |id: NodeId| outline.is_read(outline.node(id)) && !outline.text_around(id).as_str().is_empty();
        let is_passage = |&id: &NodeId| outline.is_passage(id) && has_text(id);
        let root = outline.find(key).filter(is_passage);
        if let Some(root) = root.filter(|_| !key.is_in_entity()) {
            return Ok(root);
        }
        let tag = self.source().start_tag(key)?;
        let message = match root {
            Some(_) => format!("this `{}` comes from an entity, so it cannot be edited in place", tag.name),
            None => format!("expected a passage to mark text in, found a `{}` that is none", tag.name),
        };
        Err(Error::data(message).at(tag.position))
    }

    /// An id for each fragment of an element that has no `part`.
    fn ids_for(&mut self, name: &str, planned: &[Planned]) -> Vec<Name> {
        // The checksum of the file keeps them apart from those in the other parts of a corpus.
        let stem = format!("{name}.{:x}.{}", self.source().fingerprint() as u32, planned[0].start.offset());
        let mut ids = Vec::new();
        let mut number = 0;
        while ids.len() < planned.len() {
            number += 1;
            let id = format!("{stem}.{number}");
            if self.is_unheard_of(&id) {
                ids.push(id.into());
            }
        }
        ids
    }

    fn lay_fragment(&mut self, planned: &Planned, element: TeiElement, role: Role, attributes: &str) -> Result<()> {
        let &Planned { ref fragment, start, end } = planned;
        let outline = self.outline_mut()?;
        let parent = outline.node(fragment.parent);
        let surroundings = outline.surroundings[parent.surroundings as usize].clone();
        outline.wrap(Node {
            key: start,
            end,
            parent: Some(fragment.parent),
            element: Some(element),
            content: element.content(),
            role,
            ..*parent
        });
        let source = self.source_mut(Touches::Text);
        let prefix = surroundings.prefix.as_deref().unwrap_or_default();
        let name = element.name();
        source.edits.lay_tag(fragment.start, start, ["<", prefix, name, attributes, ">"].concat());
        source.edits.lay_tag(fragment.end, end, ["</", prefix, name, ">"].concat());
        if source.index.scope_around(start) != surroundings.scope {
            source.edits.scopes.insert(start, surroundings.scope);
        }
        Ok(())
    }

    fn note_fragments(&mut self, keys: Arc<[ElementKey]>, ids: Vec<Name>) {
        for &key in keys.iter() {
            self.source_mut(Touches::Text).edits.fragments.insert(key, Arc::clone(&keys));
        }
        for (&key, id) in keys.iter().zip(ids) {
            self.source_mut(Touches::Text).edits.ids.entry(id).or_default().push(key);
            self.note_references(key);
        }
    }

    /// The key and the offset for a structure that is added to a mark.
    pub(in crate::document) fn place_in_mark(&self, mark: ElementKey) -> Result<(ElementKey, usize)> {
        let outline = self.outline()?;
        let node = outline.find(mark).ok_or_else(crate::file::no_such_element)?;
        self.source().edits.place_before(outline.node(node).end)
    }
}

/// The attributes that join a fragment to the others: `next` and `prev` if there are ids, and else `part`.
fn joining_attributes(index: usize, count: usize, ids: &[Name]) -> String {
    if let Some(id) = ids.get(index) {
        let previous = index.checked_sub(1).map(|previous| format!(" prev=\"#{}\"", ids[previous]));
        let next = ids.get(index + 1).map(|next| format!(" next=\"#{next}\""));
        return format!(" xml:id=\"{id}\"{}{}", previous.unwrap_or_default(), next.unwrap_or_default());
    }
    match index {
        _ if count == 1 => "",
        0 => " part=\"I\"",
        _ if index + 1 < count => " part=\"M\"",
        _ => " part=\"F\"",
    }
    .into()
}
