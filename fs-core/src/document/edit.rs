//! Changing a document without disturbing the rest of it.

use std::ops::Range;

use super::address::bad_pointer;
use super::pieces::{Patch, no_such_element};
use super::plan::{Found, Home};
use super::source::{Source, StartTag};
use super::{Document, Handle, Key, Target};
use crate::error::{Error, Result};
use crate::limits::exceeded;
use crate::markup::{Element, EndTag, Handler, MarkupWriter, Spot, Style, Tag, escape_attribute};
use crate::value::{Name, Sink, Value, XML_ID};

/// Where and how structures are added to an element.
#[derive(Clone)]
pub(super) struct Opening {
    offset: usize,
    style: Style,
}

/// An element within the text that an edit works on.
struct Located {
    tag: StartTag,
    start_tag: Range<usize>,
    /// The attribute `ana`, from the white space before it.
    ana: Option<Range<usize>>,
    first_child: Option<usize>,
    last_child: Option<usize>,
    end_tag: Range<usize>,
}

/// Finds the first element, or the first with an id.
struct Locator<'a> {
    text: &'a str,
    id: Option<&'a str>,
    wants_end: bool,
    depth: usize,
    found: Option<Located>,
}

/// A unit or a start tag as it now stands, and the element in it that is to change.
struct Draft {
    spot: Spot,
    replaces: Range<usize>,
    text: String,
    element: Located,
}

impl Handler for Locator<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.wants_pause() {
            return Ok(());
        }
        match &mut self.found {
            Some(found) if self.depth == 1 && !tag.spot.is_in_entity() => {
                found.first_child.get_or_insert(tag.range.start);
                found.last_child = Some(tag.range.start);
            }
            Some(_) => {}
            None if self.id.is_some_and(|id| tag.attribute(XML_ID).map(str::trim_ascii) != Some(id)) => return Ok(()),
            None if tag.spot.is_in_entity() => return Err(in_entity()),
            None => {
                let ana =
                    tag.attribute_range("ana").map(|range| self.text[..range.start].trim_ascii_end().len()..range.end);
                let (start_tag, end_tag) = (tag.range.clone(), tag.range.end..tag.range.end);
                self.found = Some(Located {
                    tag: StartTag::of(tag),
                    start_tag,
                    ana,
                    first_child: None,
                    last_child: None,
                    end_tag,
                });
            }
        }
        self.depth += 1;
        Ok(())
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if let Some(found) = self.found.as_mut().filter(|_| self.depth > 0) {
            self.depth -= 1;
            found.end_tag = tag.range.clone();
        }
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.found.is_some() && (self.depth == 0 || !self.wants_end)
    }
}

fn in_entity() -> Error {
    Error::data("this element comes from an entity, so it cannot be edited in place")
}

/// The line end and the white space before `offset`, if nothing else precedes it on its line.
fn line_start(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| before.ends_with(end))?;
    Some(&text[before.len() - line_end.len()..offset])
}

impl Located {
    fn style(&self, line_start: Option<&str>, indent: &str) -> Style {
        let declares = |(name, _): &&(Name, Name)| name == "xmlns" || name.starts_with("xmlns:");
        let declaration =
            |(name, address): &(Name, Name)| Some(format!(" {name}=\"{}\"", escape_attribute(address).ok()?));
        Style {
            indent: line_start.map(|_| indent.into()),
            line_start: line_start.unwrap_or_default().into(),
            prefix: self.tag.name[..self.tag.name.len() - self.tag.local_name().len()].into(),
            declarations: self.tag.attributes.iter().filter(declares).filter_map(declaration).collect(),
            ..Style::new(false)
        }
    }
}

impl Source {
    fn locate(&self, spot: Spot, text: &str, from: usize, id: Option<&str>, wants_end: bool) -> Result<Located> {
        let mut locator = Locator { text, id, wants_end, depth: 0, found: None };
        self.tokenizer_at(spot).run(text, from..text.len(), &mut locator)?;
        locator.found.ok_or_else(no_such_element)
    }

    fn spot_of(&self, target: Target<'_>) -> Result<Spot> {
        let id = match target.0 {
            Key::Id(id) => id,
            Key::Handle(Handle(spot)) => return Ok(spot),
        };
        let mut spots = self.candidates(id);
        if spots.len() > 1 {
            spots.retain(|&spot| self.draft_at(spot, Some(id)).is_ok());
        }
        match spots[..] {
            [only] => Ok(only),
            [] => Err(bad_pointer(self.describe_missing(id))),
            _ => Err(bad_pointer(format!("the id `{id}` is used more than once"))),
        }
    }

    fn draft(&self, target: Target<'_>) -> Result<Draft> {
        let id = if let Key::Id(id) = target.0 { Some(id) } else { None };
        self.spot_of(target).and_then(|spot| self.draft_at(spot, id)).map_err(|error| error.in_file(&self.file))
    }

    fn draft_at(&self, spot: Spot, id: Option<&str>) -> Result<Draft> {
        let element = self.start_tag(spot)?.element;
        if spot.is_in_entity() {
            return Err(in_entity());
        }
        if element.is_value() && element != Element::Fs {
            return Err(Error::data("only structures, and the elements around them, can be edited"));
        }
        let (is_unit, original) = (element.is_value_or_feature(), self.text.as_str());
        let (replaces, text) = match self.patches.get(&spot) {
            Some(patch) => (patch.replaces.clone(), patch.text.clone()),
            None => {
                let whole = self.locate(spot, original, spot.offset(), None, is_unit)?;
                // With the white space before it, which shows its margin.
                let start = spot.offset() - line_start(original, spot.offset()).map_or(0, str::len);
                (start..whole.end_tag.end, original[start..whole.end_tag.end].to_owned())
            }
        };
        Ok(Draft { element: self.locate(spot, &text, 0, id, is_unit)?, spot, replaces, text })
    }

    fn structure_draft(&self, target: Target<'_>) -> Result<Draft> {
        let draft = self.draft(target)?;
        match &draft.element.tag {
            tag if tag.element == Element::Fs => Ok(draft),
            tag => Err(Error::data(format!("expected an `fs` to edit, found `{}`", tag.name)).in_file(&self.file)),
        }
    }

    fn apply(&mut self, mut draft: Draft, range: Range<usize>, new: &str) {
        draft.text.replace_range(range, new);
        self.patches.insert(draft.spot, Patch { replaces: draft.replaces, text: draft.text });
    }

    /// What the document adds to the margin for each level.
    fn indent(&self) -> &str {
        let text = self.text.as_str();
        let lines =
            text[..text.floor_char_boundary(1 << 16)].lines().filter(|line| line.trim_ascii_start().starts_with('<'));
        let margins = lines.map(|line| &line[..line.len() - line.trim_ascii_start().len()]);
        margins.filter(|margin| !margin.is_empty()).take(50).min_by_key(|margin| margin.len()).unwrap_or("  ")
    }

    /// The markup of a structure that goes to `spot`, and the ids in it.
    fn markup(&self, value: &Value, style: Style, spot: Spot) -> Result<(String, Vec<Name>)> {
        if !value.root().is_structure() || value.root().shared {
            return Err(Error::data(format!("expected a structure to put in the document, found {}", value.brief())));
        }
        let mut writer = MarkupWriter::new(Style { limits: self.limits, ..style });
        writer.value(value)?;
        let ids: Vec<Name> = writer.ids().cloned().collect();
        for id in ids.iter().filter(|id| self.candidates(id).iter().any(|&other| other != spot)) {
            let is_elsewhere = |found: &Found| !matches!(found, Found::Part(_, unit) if unit.spot == spot);
            if self.find(id).map_or(true, |found| found.iter().any(is_elsewhere)) {
                return Err(bad_pointer(format!("the id `{id}` is already in use")).in_file(&self.file));
            }
        }
        Ok((writer.finish(), ids))
    }

    fn note_change(&mut self, spot: Spot, ids: Vec<Name>) {
        for id in ids {
            if !self.candidates(&id).contains(&spot) {
                self.added_ids.entry(id).or_default().push(spot);
            }
        }
        self.forget_targets();
    }

    fn opening(&self, parent: Spot) -> Result<Opening> {
        if let Some(known) = self.openings.get(&parent) {
            return Ok(known.clone());
        }
        let text = self.text.as_str();
        let element = self.locate(parent, text, parent.offset(), None, true)?;
        let mut offset = element.end_tag.start;
        let own_margin = line_start(text, offset).filter(|_| !element.end_tag.is_empty());
        offset -= own_margin.map_or(0, str::len);
        let sibling_margin = element.last_child.and_then(|child| line_start(text, child)).map(str::to_owned);
        let margin = own_margin.map(|own| sibling_margin.unwrap_or_else(|| format!("{own}{}", self.indent())));

        // Structures often have a prefix or a namespace that the text around them lacks.
        let first = self.index.structures.first().filter(|spot| !spot.is_in_entity());
        let model = first.and_then(|&spot| self.locate(spot, text, spot.offset(), None, false).ok());
        let is_usable = |model: &Located| {
            let declaration = model.tag.scope.declaration_for(&model.tag.name);
            declaration.is_none_or(|own| {
                model.tag.attributes.contains(own) || element.tag.scope.declaration_for(&model.tag.name) == Some(own)
            })
        };
        let style = match model.filter(is_usable) {
            Some(model) => model.style(margin.as_deref(), self.indent()),
            None => Style { declarations: String::new(), ..element.style(margin.as_deref(), self.indent()) },
        };
        Ok(Opening { offset, style })
    }
}

impl Document {
    /// Replaces a structure. The element keeps its `xml:id`, if it has one.
    pub fn replace(&mut self, target: Target<'_>, mut value: Value) -> Result<()> {
        let draft = self.source.structure_draft(target)?;
        let old = &draft.element;
        if let Some(id) = old.tag.attribute(XML_ID) {
            value.set_attribute(XML_ID, Some(id));
        }
        let own_margin = line_start(&draft.text, old.start_tag.start);
        let child_margin = old.first_child.and_then(|child| line_start(&draft.text, child));
        let margin = match old.first_child {
            Some(_) => child_margin.and(line_start(&draft.text, old.end_tag.start).or(own_margin).or(child_margin)),
            None => own_margin,
        };
        let own_indent = child_margin.zip(margin).and_then(|(child, own)| child.strip_prefix(own));
        let style = old.style(margin, own_indent.unwrap_or_else(|| self.source.indent()));
        let (spot, range) = (draft.spot, old.start_tag.start..old.end_tag.end);
        let (markup, ids) = self.source.markup(&value, style, spot)?;
        self.source.apply(draft, range, &markup);
        self.source.note_change(spot, ids);
        Ok(())
    }

    /// Removes a structure, and its line if it had one to itself.
    pub fn remove(&mut self, target: Target<'_>) -> Result<()> {
        let draft = self.source.structure_draft(target)?;
        let (spot, start, end) = (draft.spot, draft.element.start_tag.start, draft.element.end_tag.end);
        let is_whole = draft.text[..start].trim_ascii().is_empty();
        if is_whole && spot == self.source.index.root {
            return Err(Error::data("the root element cannot be removed").in_file(self.file()));
        }
        let after = if is_whole { &self.source.text.as_str()[draft.replaces.end..] } else { &draft.text[end..] };
        let has_own_line = after.trim_start_matches([' ', '\t']).starts_with(['\r', '\n']);
        let margin = line_start(&draft.text, start).map_or(0, str::len);
        if is_whole {
            let keeps_margin = !has_own_line && !spot.is_inserted();
            let replaces = draft.replaces.start + if keeps_margin { margin } else { 0 }..draft.replaces.end;
            self.source.patches.insert(spot, Patch { replaces, text: String::new() });
        } else {
            self.source.apply(draft, start - if has_own_line { margin } else { 0 }..end, "");
        }
        self.source.note_change(spot, Vec::new());
        Ok(())
    }

    /// Adds a structure at the end of an element, or of the last `fvLib`.
    pub fn add(&mut self, parent: Option<Target<'_>>, value: &Value) -> Result<Handle> {
        let library = self.source.index.last_library.map(|spot| Handle(spot).into());
        let none = || Error::data("the document has no `fvLib`: name an element to add to").in_file(self.file());
        let draft = self.source.draft(parent.or(library).ok_or_else(none)?)?;
        let tag = &draft.element.tag;
        if !matches!(tag.element, Element::FvLib | Element::Other) {
            return Err(Error::data(format!("a structure cannot be added to `{}`", tag.name)).in_file(self.file()));
        }
        let (opening, rank) = (self.source.opening(draft.spot)?, self.source.added_structures.len() as u64);
        if rank >= Spot::MOST_INSERTIONS {
            return Err(exceeded("the number of structures added", Spot::MOST_INSERTIONS as usize));
        }
        let (spot, here) = (Spot::inserted(opening.offset, rank), opening.offset..opening.offset);
        let (markup, ids) = self.source.markup(value, opening.style.clone(), spot)?;

        let source = &mut self.source;
        source
            .patches
            .insert(spot, Patch { replaces: here.clone(), text: format!("{}{markup}", opening.style.line_start) });
        source.added_structures.insert(spot);
        source.note_change(spot, ids);
        source.openings.insert(draft.spot, opening);
        if draft.text.ends_with("/>") {
            let end_tag = Patch { replaces: here.clone(), text: format!("</{}>", tag.name) };
            source.patches.insert(Spot::inserted(here.start, Spot::MOST_INSERTIONS), end_tag);
            let slash = draft.text.len() - "/>".len();
            source.apply(draft, slash..slash + 1, "");
        }
        Ok(Handle(spot))
    }

    /// Sets an element's `ana`, or with empty text removes it.
    pub fn set_ana(&mut self, target: Target<'_>, pointers: &str) -> Result<()> {
        let draft = self.source.draft(target)?;
        let escaped = escape_attribute(pointers)?;
        let inside = draft.text[..draft.element.start_tag.end - 1].trim_end_matches('/').trim_ascii_end().len();
        let (range, new) = match draft.element.ana.clone() {
            Some(old) if pointers.is_empty() => (old, String::new()),
            Some(old) => {
                let quote = &draft.text[old.end - 1..old.end];
                let value_start = draft.text[..old.end - 1].rfind(quote).map_or(old.start, |opening| opening + 1);
                (value_start..old.end - 1, if quote == "'" { escaped.replace('\'', "&apos;") } else { escaped })
            }
            None if pointers.is_empty() => return Ok(()),
            None => (inside..inside, format!(" ana=\"{escaped}\"")),
        };
        if draft.element.tag.element.is_value_or_feature() {
            self.source.forget_targets();
        }
        self.source.apply(draft, range, &new);
        Ok(())
    }
}
