//! Removing a structure, and setting an attribute.

use super::draft::{Draft, id_in_use, margin_before};
use super::handle::Target;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::Patch;
use crate::markup::{check_attribute_name, check_id};
use crate::value::{Name, XML_ID};
use crate::xml::{Element, ElementKey};

impl Document {
    /// Removes a structure, and its line if it had one to itself.
    pub fn remove(&mut self, target: Target<'_>) -> Result<()> {
        let draft = self.structure_draft(target)?;
        self.forget_entries_in(&draft);
        let Draft { key, replaces, mut text, elements, target } = draft;
        if target == 0 {
            if key == self.source().index.root {
                return Err(Error::data("the root element cannot be removed").in_file(self.file()));
            }
            self.remove_whole(key, replaces.start + elements[0].start_tag.start..replaces.end);
            return Ok(());
        }
        let range = elements[target].range();
        text.replace_range(range.start - own_line(&text, &range)..range.end, "");
        self.lay(key, Patch { replaces, text }, &[], true);
        Ok(())
    }

    /// Removes an element that has a key of its own. Unless it was inserted, `range` ends where it
    /// does in the original text.
    pub(super) fn remove_whole(&mut self, key: ElementKey, range: std::ops::Range<usize>) {
        let source = self.source();
        let replaces = match source.edits.patches.get(&key).filter(|_| key.is_inserted()) {
            Some(patch) => patch.replaces.clone(),
            None => key.offset() - own_line(source.text.as_str(), &(key.offset()..range.end))..range.end,
        };
        let inner: Vec<ElementKey> = source
            .edits
            .patches
            .range(key..)
            .map(|(&inner, _)| inner)
            .take_while(|inner| !key.is_inserted() && inner.offset() < range.end)
            .collect();
        inner.iter().for_each(|inner| drop(self.source_mut(true).edits.patches.remove(inner)));
        self.lay(key, Patch { replaces, text: String::new() }, &[], true);
    }

    /// An edit of a library's entry, or of what one may point at, outdates the list of entries.
    pub(super) fn forget_entries_in(&mut self, draft: &Draft) {
        if self.state.entries.is_some() && draft.elements.iter().any(|element| element.tag.attribute(XML_ID).is_some())
        {
            self.state.entries = None;
        }
    }

    /// Sets an attribute of any element, or with `None` removes it.
    pub fn set_attribute(&mut self, target: Target<'_>, name: &str, value: Option<&str>) -> Result<()> {
        let draft = self.draft(target)?;
        self.set_attribute_in(draft, name, value).map_err(|error| error.in_file(self.file()))
    }

    pub(super) fn set_attribute_in(&mut self, draft: Draft, name: &str, value: Option<&str>) -> Result<()> {
        let element = draft.element();
        let tag = &element.tag;
        let old = element.tag.attributes.iter().find(|(own, _)| own == name).map(|(_, old)| old.as_str());
        if old == value {
            return Ok(());
        }
        check_attribute_name(name)?;
        if name == "xml:base" || name.starts_with("xmlns:") || matches!(tag.local_name(), "prefixDef" | "include") {
            return Err(Error::data(format!(
                "`{name}` on `{}` bears on how the rest of the file is read, so it cannot be edited in place",
                tag.name
            )));
        }
        if name.contains(':') && !name.starts_with("xml:") && tag.scope.declaration_for(name).is_none() {
            return Err(Error::data(format!("the prefix of `{name}` is not declared at this element")));
        }
        let ids = |id: Option<&str>| Vec::from_iter(id.filter(|_| name == XML_ID).map(|id| Name::new(id.trim_ascii())));
        let dropped = ids(old);
        let added = ids(value);
        for id in added.iter().filter(|id| !dropped.contains(id)) {
            check_id(id)?;
            if self.is_id_in_use(id, None) {
                return Err(id_in_use(id));
            }
        }
        self.note_attribute(tag, name);
        let mut text = draft.text.clone();
        let touches_values = name == XML_ID || tag.element != Element::Other;
        text.replace_range(
            element.start_tag.clone(),
            &self.tag_with(&draft.text[element.start_tag.clone()], tag, name, value)?,
        );
        if touches_values {
            self.state.entries = None;
        }
        let before = self.lay(draft.key, Patch { replaces: draft.replaces, text }, &added, touches_values);
        self.note_references(draft.key);
        self.refuse_dangling(&dropped).inspect_err(|_| self.take_back(draft.key, before))
    }

    /// Puts back the patch that an edit has replaced.
    pub(super) fn take_back(&mut self, key: ElementKey, before: Option<Patch>) {
        let patches = &mut self.source_mut(true).edits.patches;
        match before {
            Some(patch) => patches.insert(key, patch),
            None => patches.remove(&key),
        };
        self.note_references(key);
    }
}

/// The length of the margin before an element, if it has its lines to itself.
pub(super) fn own_line(text: &str, element: &std::ops::Range<usize>) -> usize {
    let ends_line = text[element.end..].trim_start_matches([' ', '\t']).starts_with(['\r', '\n']);
    margin_before(text, element.start).filter(|_| ends_line).map_or(0, str::len)
}
