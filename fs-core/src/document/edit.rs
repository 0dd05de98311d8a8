//! Setting an attribute.

use super::draft::{Draft, Touches};
use super::handle::Target;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::{Patch, RowKind};
use crate::markup::{check_attribute_name, check_id};
use crate::value::{Name, XML_ID};
use crate::xml::{Element, ElementKey, StartTag};

fn refuse_attribute(tag: &StartTag, name: &str) -> Result<()> {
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
    Ok(())
}

impl Document {
    /// Sets an attribute of any element, or with `None` removes it.
    pub fn set_attribute(&mut self, target: Target<'_>, name: &str, value: Option<&str>) -> Result<()> {
        let draft = self.draft(target)?;
        self.set_attribute_in(&draft, name, value).map_err(|error| error.in_file(self.file()))
    }

    pub(super) fn set_attribute_in(&mut self, draft: &Draft, name: &str, value: Option<&str>) -> Result<()> {
        let element = draft.element();
        let tag = &element.tag;
        let old = element.tag.attributes.iter().find(|(own, _)| own == name).map(|(_, old)| old.as_str());
        if old == value {
            return Ok(());
        }
        refuse_attribute(tag, name)?;
        if value.is_none() {
            self.refuse_dropping(tag, name)?;
        }
        let as_id = |text: Option<&str>| text.filter(|_| name == XML_ID).map(|id| Name::new(id.trim_ascii()));
        let dropped = as_id(old);
        let added = as_id(value).filter(|id| Some(id) != dropped.as_ref());
        if let Some(id) = &added {
            check_id(id)?;
            self.refuse_taken_ids(added.as_slice(), None, None)?;
            if RowKind::named(tag.local_name()) == RowKind::Word {
                self.refuse_answering(added.as_slice(), draft.key)?;
            }
        }
        self.note_attribute(tag, name);
        let mut text = draft.text.clone();
        let start_tag = self.tag_with(&draft.text[element.start_tag.clone()], tag, name, value)?;
        text.replace_range(element.start_tag.clone(), &start_tag);
        let is_value = tag.element != Element::Other;
        let patch = Patch { replaces: draft.replaces.clone(), text };
        let touches = if is_value || name == XML_ID { Touches::Targets } else { Touches::Text };
        let before = self.lay(draft.key, patch, added.as_slice(), touches);
        self.note_references_in(draft.key, tag, name, value.unwrap_or_default());
        if let Err(error) = self.refuse_dangling(dropped.as_slice()) {
            self.take_back(draft.key, before);
            return Err(error);
        }
        self.claim_ids(added.as_slice());
        if is_value {
            self.note_entry(draft.key);
        }
        Ok(())
    }

    /// Puts back the patch that an edit has replaced.
    pub(super) fn take_back(&mut self, key: ElementKey, before: Option<Patch>) {
        let patches = &mut self.source_mut(Touches::Targets).edits.patches;
        match before {
            Some(patch) => patches.insert(key, patch),
            None => patches.remove(&key),
        };
        self.note_references(key);
    }
}
