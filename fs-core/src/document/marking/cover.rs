//! Planning where the tags of a mark go.
//!
//! Take the word "bold" in `<hi>so bo</hi><lb break="no"/>l<add>d</add>`. The `p` around it has three
//! children in the range. The last two can go into a `w` whole. The `hi` cannot, since "so" is no part of
//! the word. So the word is cut after `</hi>`, and its first fragment is planned in the same way inside.

use std::ops::{Range, RangeInclusive};

use super::outline::{Node, NodeId, Outline, Role};
use super::schema::{Content, TeiElement};
use super::spots::{Form, MappedText};
use crate::error::{Error, Result};
use crate::file::{Gap, Source, end_of_tag};
use crate::limits::deeper;
use crate::value::shorten;
use crate::xml::ElementKey;

/// One pair of tags.
pub(super) struct Fragment {
    pub parent: NodeId,
    pub start: Gap,
    pub end: Gap,
}

/// A mark that is about to be made.
pub(super) struct Cover<'a> {
    pub source: &'a Source,
    pub outline: &'a Outline,
    /// The element of the passage.
    pub root: NodeId,
    pub text: &'a MappedText,
    /// It has no space at either end.
    pub range: Range<usize>,
    pub element: TeiElement,
    /// Whether the mark will be a word, whose text must read back as that of the range.
    pub is_word: bool,
}

impl Cover<'_> {
    pub fn fragments(&self) -> Result<Vec<Fragment>> {
        self.fragments_in(self.root, self.range.clone())
    }

    /// The keys from the first character of a range to its last.
    pub fn keys_of(&self, range: &Range<usize>) -> RangeInclusive<ElementKey> {
        self.text.first_key(range.start)..=self.text.last_key(range.end)
    }

    /// The share that a node has of the passage's text.
    pub fn range_of(&self, node: &Node) -> Range<usize> {
        self.text.offset_of(node.key)..self.text.offset_of(node.end)
    }

    pub fn is_in_passage(&self, node: &Node) -> bool {
        node.passage == self.outline.node(self.root).passage
    }

    /// The error for a mark that cannot be made, and why.
    pub fn refusal(&self, why: impl std::fmt::Display) -> Error {
        let text = shorten(&self.text.as_str()[self.range.clone()]);
        let offset = self.text.first_key(self.range.start).offset();
        Error::data(format!("`{text}` cannot be marked as `{}`: {why}", self.element.name()))
            .at(self.source.text.position(offset))
    }

    /// The child of `parent` that has this key between its tags.
    fn child_around(&self, parent: NodeId, key: ElementKey) -> Option<NodeId> {
        self.outline.around(key).take_while(|&node| node != parent).last()
    }

    /// Covers a range that lies wholly in `parent`.
    fn fragments_in(&self, parent: NodeId, range: Range<usize>) -> Result<Vec<Fragment>> {
        let (first_key, last_key) = self.keys_of(&range).into_inner();
        let first_child = self.child_around(parent, first_key);
        let later_children =
            self.outline.siblings(first_child.map_or(first_key, |id| self.outline.node(id).end), last_key);
        let mut fragments = Vec::new();
        let mut start = range.start;
        for id in first_child.into_iter().chain(later_children) {
            let child = self.outline.node(id);
            let own = self.range_of(child);
            let share = own.start.max(range.start)..own.end.min(range.end);
            if self.can_take(parent, id, &own) {
                if self.is_better_inside(id, &own)
                    && let Ok(inside) = deeper(|| self.fragments_in(id, share))
                {
                    return Ok(inside);
                }
                continue;
            }
            if child.key.is_in_entity() {
                let inner = child.description();
                let outer = self.element.name();
                return Err(self.refusal(format_args!("an entity brings {inner}, which `{outer}` cannot hold")));
            }
            fragments.extend(self.fragment(parent, start..share.start)?);
            start = share.end;
            if !self.needed(share.clone()).is_empty() {
                fragments.extend(deeper(|| self.fragments_in(id, self.needed(share)))?);
            }
        }
        fragments.extend(self.fragment(parent, start..range.end)?);
        Ok(fragments)
    }

    /// What a fragment must have of a range. Only a word needs the spaces at its edges.
    fn needed(&self, range: Range<usize>) -> Range<usize> {
        if self.is_word { range } else { self.text.trimmed(range) }
    }

    /// Whether the mark can go around this child, whose share of the text is `own`.
    fn can_take(&self, parent: NodeId, id: NodeId, own: &Range<usize>) -> bool {
        let child = self.outline.node(id);
        let characters = self.text.trimmed(own.clone());
        if !characters.is_empty() && (characters.start < self.range.start || characters.end > self.range.end) {
            return false;
        }
        if child.role == Role::Structure {
            return self.source.edits.has_removed(child.key);
        }
        self.outline.node(parent).content.allows(Some(self.element))
            && self.element.content().allows(child.element)
            && !(self.is_word && self.would_spoil_word(id))
    }

    /// Whether a node is or holds a sentence, or a text that is no part of the passage and no note.
    fn would_spoil_word(&self, id: NodeId) -> bool {
        let mut nodes = std::iter::once(id).chain(self.outline.descendants(id)).map(|id| self.outline.node(id));
        let has_parent_in_passage =
            |node: &Node| node.parent.is_some_and(|id| self.is_in_passage(self.outline.node(id)));
        nodes.any(|node| matches!(node.role, Role::Sentence | Role::Apart | Role::Tier) && has_parent_in_passage(node))
    }

    /// Whether a child that has just the text of the mark is the larger unit of the two, as a sentence of one
    /// word is. Otherwise the mark goes around it.
    fn is_better_inside(&self, id: NodeId, own: &Range<usize>) -> bool {
        if self.text.trimmed(own.clone()) != self.range {
            return false;
        }
        let is_larger = |node: &Node| {
            let is_larger_than_word = |element: TeiElement| {
                matches!(element.name(), "seg" | "q")
                    || (element.is_phrase_level() && !self.element.content().allows(Some(element)))
            };
            node.role == Role::Sentence || (self.is_word && node.element.is_some_and(is_larger_than_word))
        };
        let mut nodes = std::iter::once(id).chain(self.outline.descendants(id)).map(|id| self.outline.node(id));
        let has_text = |node: &Node| !self.range_of(node).is_empty();
        (self.is_word && *own != self.range) || nodes.any(|node| is_larger(node) && has_text(node))
    }

    /// The tags around a range of `parent` in which each child can be taken whole.
    fn fragment(&self, parent: NodeId, range: Range<usize>) -> Result<Option<Fragment>> {
        let range = self.needed(range);
        if range.is_empty() {
            return Ok(None);
        }
        self.refuse_unfit(self.outline.node(parent))?;
        // A `pc` with no text is no word, and so would not join the fragments around it.
        if self.element.name() == "pc" && self.text.trimmed(range.clone()).is_empty() {
            return Err(self.refusal("markup cuts it on both sides of a space"));
        }
        for edge in [range.start, range.end - 1] {
            if self.text.as_str().as_bytes()[edge] == b' ' && self.text.form_at(edge) != Form::Literal {
                return Err(self.refusal("markup cuts it at a line break, so it would read as one without its space"));
            }
        }
        let original = self.source.text.as_str();
        let (first_key, last_key) = self.keys_of(&range).into_inner();
        let start = match self.child_around(parent, first_key).map(|id| self.outline.node(id).key) {
            Some(tag) if tag.is_inserted() => Some(Gap::Outside(tag)),
            Some(tag) => Some(Gap::Written(tag.offset())),
            None => self.text.gap_before(range.start),
        };
        let end = match self.child_around(parent, last_key).map(|id| self.outline.node(id).end) {
            Some(tag) if tag.is_inserted() => Some(Gap::Outside(tag)),
            Some(tag) => Some(Gap::Written(end_of_tag(original, tag.offset()))),
            None => self.text.gap_after(range.end, original),
        };
        match (start, end) {
            (Some(start), Some(end)) => Ok(Some(Fragment { parent, start, end })),
            _ => Err(self.refusal("it starts or ends inside the text of one reference")),
        }
    }

    fn refuse_unfit(&self, parent: &Node) -> Result<()> {
        if self.outline.surroundings[parent.surroundings as usize].prefix.is_none() {
            return Err(self.refusal("it lies in an element of another namespace"));
        }
        if parent.content == Content::Elements || !parent.content.allows(Some(self.element)) {
            return Err(self.refusal(format_args!("TEI does not allow that in {}", parent.description())));
        }
        Ok(())
    }
}
