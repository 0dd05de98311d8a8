//! Taking the tags of a word or a phrase away, and leaving its text.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::mark::markable;
use super::outline::{NodeId, Outline, Role};
use super::schema::Content;
use super::spots::Form;
use crate::document::draft::Touches;
use crate::document::ids::would_dangle;
use crate::document::{Document, Target};
use crate::error::{Error, Result};
use crate::file::{CDATA_END, end_of_tag};
use crate::value::Name;
use crate::xml::{ElementKey, StartTag};

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Backwards,
    Forwards,
}

impl Document {
    /// Takes away the tags of an element and of its other fragments, with the structures that they hold.
    pub fn unmark(&mut self, target: Target<'_>) -> Result<()> {
        self.try_unmark(target).map_err(|error| error.in_file(self.file()))
    }

    fn try_unmark(&mut self, target: Target<'_>) -> Result<()> {
        let key = self.checked_key_of(target)?;
        self.node_to_unmark(key)?;
        let fragments = self.fragments_of(key)?;
        let mut nodes = Vec::new();
        let mut held = Vec::new();
        for &fragment in &fragments {
            let node = self.node_to_unmark(fragment)?;
            nodes.push(node);
            held.extend(self.held_by(node)?);
        }
        let has_ids = self.refuse_pointers_into(&[fragments, held.clone()].concat())?;

        for structure in held {
            self.drop_structure(structure)?;
        }
        let mut is_read = true;
        for id in nodes {
            let outline = self.outline_mut()?;
            let node = outline.node(id).clone();
            is_read &= outline.is_read(&node);
            outline.unwrap(id);
            let source = self.source_mut(if has_ids { Touches::Targets } else { Touches::Text });
            let original = source.text.as_str();
            if node.key.is_mark() {
                source.edits.remove_mark(node.key, node.end);
                continue;
            }
            source.edits.remove_tag(original, node.key);
            let is_empty_element =
                !node.end.is_inserted() && node.end.offset() < end_of_tag(original, node.key.offset());
            if !is_empty_element {
                source.edits.remove_tag(original, node.end);
            }
        }
        if !is_read {
            // A choice around it may have had its words from there.
            self.forget_passages();
        }
        Ok(())
    }

    /// The node of an element, if the text and the document's validity can do without its tags.
    fn node_to_unmark(&self, key: ElementKey) -> Result<NodeId> {
        let tag = self.source().start_tag(key)?;
        let refusal =
            |why: &str| Error::data(format!("this `{}` cannot be unmarked: {why}", tag.name)).at(tag.position);
        if markable(tag.local_name()).is_none() {
            return Err(refusal("only phrase elements can, such as `s`, `w`, `pc`, `name` or `seg`"));
        }
        if key.is_in_entity() {
            return Err(refusal("it comes from an entity"));
        }
        let outline = self.outline()?;
        let id = outline.find(key).ok_or_else(|| refusal("it is no part of the running text in this reading"))?;
        match obstacle(outline, id, &tag) {
            Some(why) => Err(refusal(&why)),
            None => Ok(id),
        }
    }

    /// The structures that lie directly in a node.
    fn held_by(&self, id: NodeId) -> Result<Vec<ElementKey>> {
        let outline = self.outline()?;
        let node = outline.node(id);
        let structures = self.source().structures(node.key..node.end);
        Ok(structures.filter(|&key| outline.around(key).next() == Some(id)).collect())
    }

    fn drop_structure(&mut self, key: ElementKey) -> Result<()> {
        self.remove_whole(key)?;
        let outline = self.outline_mut()?;
        if let Some(id) = outline.find(key) {
            outline.forget(id);
        }
        Ok(())
    }

    /// Fails if any other element points at an id of these tags and units. Otherwise says whether they have ids.
    fn refuse_pointers_into(&mut self, keys: &[ElementKey]) -> Result<bool> {
        let ids: Vec<Name> = keys.iter().filter_map(|&key| self.home(0).ids_at(key)).flatten().collect();
        for id in &ids {
            let references = self.references_to(id);
            let outside =
                references.iter().find(|reference| reference.own_key().is_none_or(|key| !keys.contains(&key)));
            let nearby = outside.map(|reference| self.place_of_element(reference.at));
            if let Some(place) = nearby.or_else(|| self.part_pointing_at(id)) {
                return Err(would_dangle(id, &place));
            }
        }
        Ok(!ids.is_empty())
    }

    /// The element and its other fragments, in order.
    pub(in crate::document) fn fragments_of(&self, key: ElementKey) -> Result<Vec<ElementKey>> {
        if let Some(known) = self.source().edits.fragments.get(&key) {
            return Ok(known.to_vec());
        }
        let mut fragments = vec![key];
        let mut seen = foldhash::HashSet::from_iter([key]);
        for direction in [Direction::Backwards, Direction::Forwards] {
            let mut last = key;
            while let Some(next) = self.next_fragment(last, direction)?.filter(|&next| seen.insert(next)) {
                fragments.push(next);
                last = next;
            }
        }
        fragments.sort_unstable();
        Ok(fragments)
    }

    fn next_fragment(&self, key: ElementKey, direction: Direction) -> Result<Option<ElementKey>> {
        let source = self.source();
        let tag = source.start_tag(key)?;
        // Going backwards, the last fragment opens an element and the first one closes it.
        let (link, opening, closing) = match direction {
            Direction::Forwards => ("next", "I", "F"),
            Direction::Backwards => ("prev", "F", "I"),
        };
        if let Some(pointer) = tag.attribute(link) {
            let is_alike = |&other: &ElementKey| source.start_tag(other).is_ok_and(|other| other.name == tag.name);
            return Ok(self.checked_key_of(pointer.into()).ok().filter(is_alike));
        }
        if !tag.attribute("part").is_some_and(|part| part == opening || part == "M") {
            return Ok(None);
        }
        let outline = self.outline()?;
        let Some(own) = outline.find(key).map(|id| outline.node(id)) else { return Ok(None) };
        let others: Box<dyn Iterator<Item = NodeId>> = match direction {
            Direction::Forwards => Box::new(outline.starting_in(own.end..=ElementKey::END)),
            Direction::Backwards => Box::new(outline.starting_in(ElementKey::default()..=own.key).rev()),
        };
        // The fragments of another element may lie between, as in a note.
        let mut depth = 0_usize;
        for other in others.map(|id| outline.node(id)).filter(|other| {
            other.element == own.element && outline.is_read(other) == outline.is_read(own) && other.end != own.end
        }) {
            match source.start_tag(other.key)?.attribute("part") {
                Some(part) if part == opening => depth += 1,
                Some(part) if part == closing && depth > 0 => depth -= 1,
                Some(part) if depth == 0 && (part == closing || part == "M") => return Ok(Some(other.key)),
                None if other.passage == own.passage && own.role != Role::Other => break,
                _ => {}
            }
        }
        Ok(None)
    }
}

/// Why the content of a node cannot stand in its parent.
fn obstacle(outline: &Outline, id: NodeId, tag: &StartTag) -> Option<String> {
    let node = outline.node(id);
    let parent = node.parent.map(|parent| outline.node(parent)).filter(|_| !outline.is_passage(id));
    let Some(parent) = parent.filter(|parent| parent.content != Content::Elements) else {
        return Some("TEI allows no bare text in its place".into());
    };
    let is_inherited = |name: &str| name.starts_with("xmlns") || name == "xml:base";
    for child in outline.children(id).map(|child| outline.node(child)).filter(|child| child.role != Role::Structure) {
        if !parent.content.allows(child.element) {
            return Some(format!("TEI does not allow {} in {}", child.description(), parent.description()));
        }
        if let Some((name, _)) = tag.attributes.iter().find(|(name, _)| is_inherited(name)) {
            return Some(format!("the elements in it depend on its `{name}`"));
        }
    }
    if outline.descendants(id).any(|inner| outline.node(inner).role == Role::Tier) && node.role == Role::Word {
        return Some("its tiers would become running text".into());
    }
    let text = outline.text_around(id);
    let would_close_cdata = |tag: ElementKey| {
        let offset = text.offset_of(tag);
        (offset.saturating_sub(2)..offset).any(|start| {
            text.as_str().as_bytes()[start..].starts_with(CDATA_END.as_bytes())
                && text.form_at(start + 2) == Form::Literal
        })
    };
    (!node.key.is_mark() && (would_close_cdata(node.key) || would_close_cdata(node.end)))
        .then(|| "that would leave `]]>`, which XML forbids in text".into())
}
