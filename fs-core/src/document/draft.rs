//! The text that an edit works on, and laying the result over the file.

use std::ops::Range;
use std::sync::Arc;

use super::handle::{Key, Target};
use super::ids::shown;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::{Patch, Source, no_such_element};
use crate::markup::{Style, escape_attribute};
use crate::place::LineColumn;
use crate::pointers::{Home, bad_pointer};
use crate::value::{Name, XML_ID};
use crate::xml::{Element, ElementKey, EndTag, Handler, StartTag, Tag};

/// The least and the most levels to [locate](Document::locate).
const START_TAG_ONLY: usize = 0;
const ALL_LEVELS: usize = usize::MAX;

/// What an edit changes, and so what has to be worked out again after it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Touches {
    /// Only the elements around the values, and none of their ids.
    Text,
    /// Something that a pointer can lead to: a value, a declaration or an id.
    Targets,
}

/// An element, and where it stands in some text.
pub(super) struct Located {
    pub tag: StartTag,
    pub start_tag: Range<usize>,
    /// It has no bytes if the element is empty, or if the end was not looked for.
    pub end_tag: Range<usize>,
    /// Indices among the elements that were located with it.
    pub children: Vec<usize>,
    /// Whether an entity produces it, so that it has no bytes of its own.
    pub is_in_entity: bool,
    pub has_text: bool,
}

/// Lists an element and those in it, down to some depth.
struct Locator {
    elements: Vec<Located>,
    /// `None` for an element that lies too deep to be listed.
    open: Vec<Option<usize>>,
    /// How many levels of elements are listed. With [`START_TAG_ONLY`], no end is looked for.
    levels: usize,
}

/// A unit or a start tag as it now stands, and the element in it that is to change.
pub(super) struct Draft {
    pub key: ElementKey,
    pub replaces: Range<usize>,
    /// It starts with the margin of its first element.
    pub text: String,
    pub elements: Vec<Located>,
    /// An index of `elements`.
    pub target: usize,
}

impl Handler for Locator {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.wants_pause() {
            return Ok(());
        }
        if self.open.len() >= self.levels.max(1) {
            self.open.push(None);
            return Ok(());
        }
        let index = self.elements.len();
        if let Some(&Some(parent)) = self.open.last() {
            self.elements[parent].children.push(index);
        }
        self.elements.push(Located {
            tag: StartTag::of(tag),
            start_tag: tag.range.clone(),
            end_tag: tag.range.end..tag.range.end,
            children: Vec::new(),
            is_in_entity: tag.key.is_in_entity(),
            has_text: false,
        });
        self.open.push(Some(index));
        Ok(())
    }

    fn text(&mut self, text: &str, _: usize, _: LineColumn) {
        if let Some(&Some(index)) = self.open.last() {
            self.elements[index].has_text |= !text.trim_ascii().is_empty();
        }
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if let Some(Some(index)) = self.open.pop() {
            self.elements[index].end_tag = tag.range.clone();
        }
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        !self.elements.is_empty() && (self.open.is_empty() || self.levels == START_TAG_ONLY)
    }
}

pub(super) fn in_entity() -> Error {
    Error::data("this element comes from an entity, so it cannot be edited in place")
}

/// The line end and the white space before `offset`, if nothing else precedes it on its line.
pub(super) fn margin_before(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| before.ends_with(end))?;
    Some(&text[before.len() - line_end.len()..offset])
}

impl Located {
    pub fn range(&self) -> Range<usize> {
        self.start_tag.start..self.end_tag.end
    }

    /// The style for markup that takes this element's place.
    pub fn style(&self, margin: Option<&str>, indent: &str) -> Style {
        let mut declarations = String::new();
        for (name, address) in &self.tag.attributes {
            if (name == "xmlns" || name.starts_with("xmlns:"))
                && let Ok(address) = escape_attribute(address)
            {
                declarations += &format!(" {name}=\"{address}\"");
            }
        }
        Style {
            indent: margin.map(|_| indent.into()),
            line_start: margin.unwrap_or_default().into(),
            prefix: self.tag.prefix().into(),
            declarations,
            ..Style::compact()
        }
    }
}

impl Draft {
    pub fn element(&self) -> &Located {
        &self.elements[self.target]
    }
}

impl Document {
    /// The element that starts at or after `from`, and those in it down to so many levels.
    pub(super) fn locate(&self, key: ElementKey, text: &str, from: usize, levels: usize) -> Result<Vec<Located>> {
        let source = self.source();
        let mut locator = Locator { elements: Vec::new(), open: Vec::new(), levels };
        source.tokenizer_at(key, source.scope_around(key)).run(text, from..text.len(), &mut locator)?;
        if locator.elements.is_empty() { Err(no_such_element()) } else { Ok(locator.elements) }
    }

    /// The unit or tag of the document's own file that a target names. For an id, it may be one that has lost
    /// that id since, which [`draft`](Self::draft) finds out.
    pub(super) fn key_of(&self, target: Target<'_>) -> Result<ElementKey> {
        let elsewhere = |member: usize| {
            let file = shown(&self.view.members[member].source.file);
            Error::data(format!(
                "this element lies in the included file {file}: open that with `Document::open`, and find the element there"
            ))
        };
        let id = match target.0 {
            Key::Id(id) => id,
            Key::Own(key) => return Ok(key),
            Key::Handle(handle) => {
                let at = self.element_of(handle)?;
                return if at.member == 0 { Ok(at.key) } else { Err(elsewhere(at.member)) };
            }
        };
        let mut keys = self.source().candidates(id);
        if keys.len() > 1 {
            keys.retain(|&key| self.draft_at(key, Some(id)).is_ok());
        }
        match keys[..] {
            [only] => Ok(only),
            [] if let Some(member) = self.view.fragment_with_id(id) => Err(elsewhere(member)),
            [] => Err(bad_pointer(self.home(0).describe_missing(id))),
            _ => Err(bad_pointer(format!("the id `{id}` is used more than once"))),
        }
    }

    /// [`key_of`](Self::key_of), which also makes sure that the element still has the id.
    pub(super) fn checked_key_of(&self, target: Target<'_>) -> Result<ElementKey> {
        let key = self.key_of(target)?;
        if let Key::Id(id) = target.0
            && !self.home(0).ids_at(key).is_some_and(|ids| ids.iter().any(|own| own == id))
        {
            return Err(bad_pointer(self.home(0).describe_missing(id)));
        }
        Ok(key)
    }

    pub(super) fn draft(&self, target: Target<'_>) -> Result<Draft> {
        let id = if let Key::Id(id) = target.0 { Some(id) } else { None };
        self.key_of(target).and_then(|key| self.draft_at(key, id)).map_err(|error| error.in_file(self.file()))
    }

    /// The draft of the unit or tag with this key. Its target is the element with the id, or else the outermost.
    pub(super) fn draft_at(&self, key: ElementKey, id: Option<&str>) -> Result<Draft> {
        let source = self.source();
        let patch = source.edits.patches.get(&key);
        // For anything but a unit, the tag in a patch is the whole draft and need not be read again.
        let start_tag = match patch {
            Some(patch) => self.locate(key, &patch.text, 0, START_TAG_ONLY)?,
            None => Vec::new(),
        };
        let element = match start_tag.first() {
            Some(located) => located.tag.element,
            None => source.start_tag(key)?.element,
        };
        if key.is_in_entity() {
            return Err(in_entity());
        }
        if element.is_value() && element != Element::Fs {
            return Err(Error::data("only structures, and the elements around them, can be edited"));
        }
        let is_unit = element.is_value_or_feature();
        let original = source.text.as_str();
        let (replaces, text) = match patch {
            Some(patch) => (patch.replaces.clone(), patch.text.clone()),
            None => {
                let levels = if is_unit { 1 } else { START_TAG_ONLY };
                let end = self.locate(key, original, key.offset(), levels)?[0].end_tag.end;
                // The draft takes in the white space before the element, which shows its margin.
                let start = key.offset() - margin_before(original, key.offset()).map_or(0, str::len);
                (start..end, original[start..end].to_owned())
            }
        };
        let elements = match patch {
            _ if is_unit => self.locate(key, &text, 0, ALL_LEVELS)?,
            Some(_) => start_tag,
            None => self.locate(key, &text, 0, START_TAG_ONLY)?,
        };
        let target = elements
            .iter()
            .position(|element| id.is_none() || element.tag.attribute(XML_ID) == id)
            .ok_or_else(no_such_element)?;
        if elements[target].is_in_entity {
            return Err(in_entity());
        }
        Ok(Draft { key, replaces, text, elements, target })
    }

    pub(super) fn structure_draft(&self, target: Target<'_>) -> Result<Draft> {
        let draft = self.draft(target)?;
        let tag = &draft.element().tag;
        if tag.element != Element::Fs {
            return Err(Error::data(format!("expected an `fs` to edit, found `{}`", tag.name)).in_file(self.file()));
        }
        Ok(draft)
    }

    /// Gives the file for a change, and forgets what was worked out from the part that is to change.
    pub(super) fn source_mut(&mut self, touches: Touches) -> &mut Source {
        self.extracts = Default::default();
        let view = Arc::make_mut(&mut self.view);
        view.derived.table.take();
        if touches == Touches::Targets {
            view.derived.targets = Default::default();
            view.derived.declared.take();
            view.derived.fsds = Default::default();
        }
        Arc::make_mut(&mut view.members[0].source)
    }

    /// Lays a patch over the file, notes the ids in it, and returns the patch that was there.
    pub(super) fn lay(&mut self, key: ElementKey, patch: Patch, ids: &[Name], touches: Touches) -> Option<Patch> {
        let source = self.source_mut(if ids.is_empty() { touches } else { Touches::Targets });
        let old = source.edits.patches.insert(key, patch);
        for id in ids {
            if !source.candidates(id).contains(&key) {
                source.edits.ids.entry(id.clone()).or_default().push(key);
            }
        }
        old
    }

    /// Whether an element other than the unit or tag at `except` has the id.
    pub(super) fn is_id_in_use(&self, id: &str, except: Option<ElementKey>) -> bool {
        let home = self.home(0);
        // An element that cannot be read is taken to have it still.
        let still_has_it = |key| home.ids_at(key).is_none_or(|ids| ids.iter().any(|own| own == id));
        let mut others = self.source().candidates(id).into_iter().filter(|&key| Some(key) != except);
        if others.any(still_has_it) {
            return true;
        }
        home.neighbours(id).iter().any(|other| other.find(id).is_ok_and(|found| !found.is_empty()))
    }

    pub(super) fn refuse_ids_in_use(&self, ids: &[Name], except: Option<ElementKey>) -> Result<()> {
        match ids.iter().find(|id| self.is_id_in_use(id, except)) {
            Some(taken) => Err(id_in_use(taken).in_file(self.file())),
            None => Ok(()),
        }
    }
}

pub(super) fn id_in_use(id: &str) -> Error {
    bad_pointer(format!("the id `{id}` is already in use"))
}
