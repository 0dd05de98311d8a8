//! The text that an edit works on, and laying the result over the file.

use std::ops::Range;
use std::sync::Arc;

use super::handle::{Key, Target};
use super::read::Document;
use super::tag_text::with_attribute;
use crate::error::{Error, Result};
use crate::file::{Patch, Source, no_such_element};
use crate::markup::{Style, escape_attribute};
use crate::place::LineColumn;
use crate::pointers::{Home, bad_pointer};
use crate::value::{Name, XML_ID, shorten};
use crate::xml::{Element, ElementKey, EndTag, Handler, StartTag, TEI_NAMESPACE, Tag};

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
    /// With none, only the first start tag is read.
    levels: usize,
}

/// A unit or a start tag as it now stands, and the element in it that is to change.
pub(super) struct Draft {
    pub key: ElementKey,
    pub replaces: Range<usize>,
    /// It starts with the margin of its first element.
    pub text: String,
    pub elements: Vec<Located>,
    pub target: usize,
}

impl Handler for Locator {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.wants_pause() {
            return Ok(());
        }
        let index = (self.open.len() < self.levels.max(1)).then_some(self.elements.len());
        if let Some(index) = index {
            self.open.last().into_iter().flatten().for_each(|&parent| self.elements[parent].children.push(index));
            let start_tag = tag.range.clone();
            let end_tag = tag.range.end..tag.range.end;
            let is_in_entity = tag.key.is_in_entity();
            self.elements.push(Located {
                tag: StartTag::of(tag),
                start_tag,
                end_tag,
                children: Vec::new(),
                is_in_entity,
                has_text: false,
            });
        }
        self.open.push(index);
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
        !self.elements.is_empty() && (self.open.is_empty() || self.levels == 0)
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
        let declares = |(name, _): &&(Name, Name)| name == "xmlns" || name.starts_with("xmlns:");
        let declaration =
            |(name, address): &(Name, Name)| Some(format!(" {name}=\"{}\"", escape_attribute(address).ok()?));
        Style {
            indent: margin.map(|_| indent.into()),
            line_start: margin.unwrap_or_default().into(),
            prefix: self.tag.prefix().into(),
            declarations: self.tag.attributes.iter().filter(declares).filter_map(declaration).collect(),
            ..Style::new(false)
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
        Some(locator.elements).filter(|elements| !elements.is_empty()).ok_or_else(no_such_element)
    }

    pub(super) fn key_of(&self, target: Target<'_>) -> Result<ElementKey> {
        let elsewhere = |member: usize| {
            let file = self.view.members[member].source.file.as_deref().unwrap_or("".as_ref()).display();
            Error::data(format!(
                "this element lies in the included file `{file}`: open that with `Document::open`, and find the element there"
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

    pub(super) fn draft(&self, target: Target<'_>) -> Result<Draft> {
        let id = if let Key::Id(id) = target.0 { Some(id) } else { None };
        self.key_of(target).and_then(|key| self.draft_at(key, id)).map_err(|error| error.in_file(self.file()))
    }

    pub(super) fn draft_at(&self, key: ElementKey, id: Option<&str>) -> Result<Draft> {
        let source = self.source();
        let element = source.start_tag(key)?.element;
        if key.is_in_entity() {
            return Err(in_entity());
        }
        if element.is_value() && element != Element::Fs {
            return Err(Error::data("only structures, and the elements around them, can be edited"));
        }
        let is_unit = element.is_value_or_feature();
        let original = source.text.as_str();
        let (replaces, text) = match source.edits.patches.get(&key) {
            Some(patch) => (patch.replaces.clone(), patch.text.clone()),
            None => {
                let end = self.locate(key, original, key.offset(), is_unit.into())?[0].end_tag.end;
                // With the white space before it, which shows its margin.
                let start = key.offset() - margin_before(original, key.offset()).map_or(0, str::len);
                (start..end, original[start..end].to_owned())
            }
        };
        let elements = self.locate(key, &text, 0, if is_unit { usize::MAX } else { 0 })?;
        let target = elements
            .iter()
            .position(|element| id.is_none() || element.tag.attribute(XML_ID) == id)
            .ok_or_else(no_such_element)?;
        if elements[target].is_in_entity {
            Err(in_entity())
        } else {
            Ok(Draft { key, replaces, text, elements, target })
        }
    }

    pub(super) fn structure_draft(&self, target: Target<'_>) -> Result<Draft> {
        let draft = self.draft(target)?;
        match &draft.element().tag {
            tag if tag.element == Element::Fs => Ok(draft),
            tag => Err(Error::data(format!("expected an `fs` to edit, found `{}`", tag.name)).in_file(self.file())),
        }
    }

    /// The file, for a change. With `touches_values`, what pointers led to is forgotten too.
    pub(super) fn source_mut(&mut self, touches_values: bool) -> &mut Source {
        let view = Arc::make_mut(&mut self.view);
        view.derived.table.take();
        if touches_values {
            view.derived.targets = Default::default();
            view.derived.declared.take();
            view.derived.fsds = Default::default();
        }
        Arc::make_mut(&mut view.members[0].source)
    }

    /// Lays a patch over the file, notes the ids in it, and returns the patch that was there.
    pub(super) fn lay(&mut self, key: ElementKey, patch: Patch, ids: &[Name], touches_values: bool) -> Option<Patch> {
        let source = self.source_mut(touches_values || !ids.is_empty());
        let old = source.edits.patches.insert(key, patch);
        for id in ids {
            if !source.candidates(id).contains(&key) {
                source.edits.ids.entry(id.clone()).or_default().push(key);
            }
        }
        old
    }

    /// What the document adds to the margin for each level.
    pub(super) fn indent(&mut self) -> Name {
        let text = self.view.source().text.as_str();
        let measure = || {
            let lines = text[..text.floor_char_boundary(1 << 16)]
                .lines()
                .filter(|line| line.trim_ascii_start().starts_with('<'));
            let margins = lines.map(|line| &line[..line.len() - line.trim_ascii_start().len()]);
            margins
                .filter(|margin| !margin.is_empty())
                .take(50)
                .min_by_key(|margin| margin.len())
                .unwrap_or("  ")
                .into()
        };
        self.state.indent.get_or_insert_with(measure).clone()
    }

    /// Our own markup with the file's line ends, also where a string has a line break.
    fn with_own_line_ends(&self, markup: String) -> String {
        if !markup.contains('\n') {
            return markup;
        }
        match self.source().line_end() {
            "\n" => markup,
            line_end => markup.replace("\r\n", "\n").replace('\n', line_end),
        }
    }

    /// Our own markup with the file's line ends, and with a reference for each character that the file's
    /// encoding does not hold.
    pub(super) fn encodable(&self, markup: String) -> Result<String> {
        let markup = self.with_own_line_ends(markup);
        let encoding = self.source().text.encoding;
        if encoding.holds_everything() {
            return Ok(markup);
        }
        let mut out = String::new();
        let mut is_in_tag = false;
        let mut is_in_quotes = false;
        for character in markup.chars() {
            is_in_tag = character == '<' || (is_in_tag && character != '>');
            is_in_quotes ^= is_in_tag && character == '"';
            match encoding.holds(character) {
                true => out.push(character),
                false if is_in_tag && !is_in_quotes => {
                    return Err(Error::data(format!(
                        "the file's encoding has no `{character}` for a name in `{}`",
                        shorten(&markup)
                    )));
                }
                false => out += &format!("&#{};", u32::from(character)),
            }
        }
        Ok(out)
    }

    /// The text of a start tag with one attribute set or removed.
    pub(super) fn tag_with(&self, written: &str, tag: &StartTag, name: &str, value: Option<&str>) -> Result<String> {
        let escaped = value.map(|value| self.encodable(escape_attribute(value)?)).transpose()?;
        if !name.is_ascii() {
            self.encodable(format!("<{name}"))?;
        }
        Ok(with_attribute(written, name, escaped.as_deref(), |alias| {
            tag.scope.namespace_of(alias) == Some(TEI_NAMESPACE)
        }))
    }

    /// Whether an element other than the unit or tag at `except` has the id.
    pub(super) fn is_id_in_use(&self, id: &str, except: Option<ElementKey>) -> bool {
        let home = self.home(0);
        let others = self.source().candidates(id).into_iter().filter(|&key| Some(key) != except);
        let has_it = |key| home.ids_at(key).is_none_or(|ids| ids.iter().any(|own| own == id));
        others.into_iter().any(has_it)
            || home.neighbours(id).iter().any(|other| other.find(id).is_ok_and(|found| !found.is_empty()))
    }

    pub(super) fn refuse_ids_in_use(&self, ids: &[Name], except: Option<ElementKey>) -> Result<()> {
        let taken = ids.iter().find(|id| self.is_id_in_use(id, except));
        taken.map_or(Ok(()), |id| Err(id_in_use(id).in_file(self.file())))
    }
}

pub(super) fn id_in_use(id: &str) -> Error {
    bad_pointer(format!("the id `{id}` is already in use"))
}
