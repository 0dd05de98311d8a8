//! Removing an element, without leaving its parent with less than TEI asks for.

use std::ops::Range;

use foldhash::HashMap;

use super::draft::{Draft, Touches, margin_before};
use super::handle::Target;
use super::ids::would_dangle;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::Patch;
use crate::value::{Name, XML_ID};
use crate::xml::ElementKey;

/// The elements outside units that must not lose all of their children.
#[derive(Clone, Default)]
pub(super) struct NeedyParents {
    of_child: HashMap<ElementKey, ElementKey>,
    by_key: HashMap<ElementKey, NeedyParent>,
}

#[derive(Clone)]
struct NeedyParent {
    name: Name,
    need: Need,
    children: usize,
}

/// What an element needs of its children.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// It needs so many values.
    Values(usize),
    /// It needs some child, and an empty `fvLib` will do.
    AnyChild,
    /// It needs a link, and is of no use without one.
    Link,
}

impl Need {
    fn of(local_name: &str) -> Option<Self> {
        Some(match local_name {
            "vAlt" => Self::Values(2),
            "vNot" | "vMerge" | "vRange" | "vDefault" => Self::Values(1),
            "if" | "cond" | "bicond" => Self::Values(usize::MAX),
            "standOff" | "cit" | "entry" | "msItem" | "sourceDoc" | "spGrp" | "surfaceGrp" => Self::AnyChild,
            "linkGrp" => Self::Link,
            _ => return None,
        })
    }
}

fn would_lack_value(parent: &str) -> Error {
    Error::data(format!("the `{parent}` around this structure would lack a value: `replace` the structure instead"))
}

impl NeedyParents {
    pub fn note_child(&mut self, parent: ElementKey, child: ElementKey) {
        if let Some(known) = self.by_key.get_mut(&parent) {
            known.children += 1;
            self.of_child.insert(child, parent);
        }
    }
}

impl Document {
    /// Removes a structure, and its line if it had one to itself.
    pub fn remove(&mut self, target: Target<'_>) -> Result<()> {
        let draft = self.structure_draft(target)?;
        let position = draft.element().tag.position;
        let outcome = if draft.target > 0 {
            self.remove_inner(draft)
        } else if draft.key == self.source().index.root {
            Err(Error::data("the root element cannot be removed"))
        } else {
            self.remove_child(draft.key)
        };
        outcome.map_err(|error| error.at(position).in_file(self.file()))
    }

    /// Removes a structure that lies in another. An alternation of two gives way to its other member.
    fn remove_inner(&mut self, draft: Draft) -> Result<()> {
        let Draft { key, replaces, mut text, elements, target } = draft;
        let mut removed = vec![elements[target].range()];
        if let Some(parent) = elements.iter().find(|element| element.children.contains(&target))
            && let Some(Need::Values(least)) = Need::of(parent.tag.local_name())
            && parent.children.len() <= least
        {
            if parent.children.len() != 2 || !parent.tag.attributes.is_empty() {
                return Err(would_lack_value(&parent.tag.name));
            }
            removed = vec![parent.end_tag.clone(), elements[target].range(), parent.start_tag.clone()];
        }
        for range in removed {
            text.replace_range(range.start - own_line(&text, &range)..range.end, "");
        }
        self.lay(key, Patch { replaces, text }, &[], Touches::Targets);
        self.note_entry(key);
        Ok(())
    }

    /// Removes an element that has a key of its own, and sees to its parent.
    pub(super) fn remove_child(&mut self, key: ElementKey) -> Result<()> {
        let parents = self.needy_parents()?;
        let Some(&parent_key) = parents.of_child.get(&key) else { return self.remove_whole(key) };
        let parent = parents.by_key[&parent_key].clone();
        match parent.need {
            Need::Values(least) if parent.children <= least => return Err(would_lack_value(&parent.name)),
            Need::Link if parent.children == 1 => return self.remove_child(parent_key),
            Need::AnyChild if parent.children == 1 && self.is_of_tei(&self.source().start_tag(parent_key)?) => {
                self.add_block(parent_key, "fvLib")?;
            }
            _ => {}
        }
        if let Some(parent) = self.needy_parents()?.by_key.get_mut(&parent_key) {
            parent.children -= 1;
        }
        self.remove_whole(key)
    }

    /// Fails if the text points at one of these elements, or at a parent that would go with them.
    pub(super) fn refuse_removing_pointed_at(&mut self, keys: &[ElementKey]) -> Result<()> {
        for &key in keys {
            let parents = self.needy_parents()?;
            let goes_too = |parent: &ElementKey| {
                let going = keys.iter().filter(|key| parents.of_child.get(key) == Some(parent)).count();
                parents.by_key[parent].need == Need::Link && parents.by_key[parent].children == going
            };
            let parent = parents.of_child.get(&key).copied().filter(goes_too);
            for key in [key].into_iter().chain(parent) {
                let tag = self.source().start_tag(key)?;
                let Some(id) = tag.attribute(XML_ID) else { continue };
                if let Some(reference) = self.references_to(id).first() {
                    return Err(would_dangle(id, &self.place_of_element(reference.at)));
                }
            }
        }
        Ok(())
    }

    fn needy_parents(&mut self) -> Result<&mut NeedyParents> {
        if self.state.needy_parents.is_none() {
            let table = self.view.table()?;
            let mut parents = NeedyParents::default();
            for row in 0..table.len() {
                let Some(need) = Need::of(table.name(row)).filter(|_| table.context(row).member == 0) else { continue };
                let mut children = 0;
                for child in table.children(row).filter(|&child| !matches!(table.name(child), "desc" | "head")) {
                    children += 1;
                    if table.context(child).member == 0 {
                        parents.of_child.insert(table.key(child), table.key(row));
                    }
                }
                // The table has no rows for the atoms in a unit, so an alternation may have more members.
                if need == Need::Values(2) && !table.key(row).is_in_entity() {
                    children = self.children_of(table.key(row))?.len();
                }
                parents.by_key.insert(table.key(row), NeedyParent { name: table.name(row).into(), need, children });
            }
            self.state.needy_parents = Some(parents);
        }
        Ok(self.state.needy_parents.get_or_insert_default())
    }

    /// Removes an element that has a key of its own, with all that edits have put into it. If an edit has
    /// inserted it, it must be a single patch.
    pub(super) fn remove_whole(&mut self, key: ElementKey) -> Result<()> {
        let source = self.source();
        let replaces = if key.is_inserted() {
            self.draft_at(key, None)?.replaces
        } else {
            let text = source.text.as_str();
            let range = self.locate(key, text, key.offset(), 1)?[0].range();
            range.start - own_line(text, &range)..range.end
        };
        if !key.is_inserted() {
            let patches = &mut self.source_mut(Touches::Targets).edits.patches;
            let inner = patches.range(key..).map(|(&inner, _)| inner);
            for inner in inner.take_while(|inner| inner.offset() < replaces.end).collect::<Vec<_>>() {
                patches.remove(&inner);
            }
        }
        self.lay(key, Patch { replaces, text: String::new() }, &[], Touches::Targets);
        Ok(())
    }
}

/// The length of the margin before an element, if it has its lines to itself.
pub(super) fn own_line(text: &str, element: &Range<usize>) -> usize {
    let ends_line = text[element.end..].trim_start_matches([' ', '\t']).starts_with(['\r', '\n']);
    margin_before(text, element.start).filter(|_| ends_line).map_or(0, str::len)
}
