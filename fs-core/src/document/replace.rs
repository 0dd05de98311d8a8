//! Replacing a structure so that only what differs changes.
//!
//! Whether a kept pointer or label still gives the right value is not foreseen but tried: each
//! round lays the [differences](super::difference) over the file and reads the structure again.
//! Say `[a: x, b: x]` is written with `b` pointing at `a`'s symbol, and `[a: y, b: x]` is put. The
//! first round changes `a`, after which `b` reads as `y`; so the second writes `b` out as `x`.

use foldhash::HashMap;

use super::difference::{Difference, Keeping, Versions};
use super::draft::{Draft, Touches, id_in_use};
use super::entries::is_in_library;
use super::handle::Target;
use super::insert::refuse_other_than_structure;
use super::kept_attributes::keep_unplaced_attributes;
use super::read::Document;
use crate::error::Result;
use crate::file::Patch;
use crate::value::{Atom, Name, ROOT, Value, XML_ID};

/// What each round keeps of the old markup. A chain of pointers can need a round for each link.
const ROUNDS: [Keeping; 9] = {
    use Keeping::{All, NoLabels, NoPointers, Nothing};
    [All, All, All, NoLabels, NoLabels, NoLabels, NoPointers, NoPointers, Nothing]
};

/// The text of a unit after some round, and what the structure in it read as.
struct Readable {
    value: Value,
    text: String,
}

fn ids_in(draft: &Draft) -> Vec<Name> {
    draft.elements.iter().filter_map(|element| element.tag.attribute(XML_ID)).map(Name::new).collect()
}

fn counted(ids: &[Name]) -> HashMap<&Name, usize> {
    let mut counts = HashMap::default();
    for id in ids {
        *counts.entry(id).or_default() += 1;
    }
    counts
}

/// The new value as it should read: where it has a pointer that the old one has followed, with
/// that pointer's value. Its nodes keep their ids.
fn expected_reading(new: &Value, old: &Value) -> Value {
    let mut expected = new.clone();
    if new.nodes().any(|node| matches!(node.atom(), Some(Atom::Pointer(_)))) {
        expected.walk_beside(old, ROOT, &mut |expected, id, old_id, _| {
            let Some(Atom::Pointer(pointer)) = expected.node(id).atom() else { return };
            if old.node(old_id).metadata().pointer() == Some(pointer) {
                expected.graft(id, old.extract(old_id));
            }
        });
    }
    expected
}

impl Document {
    /// Replaces a structure. Each element keeps its `xml:id`, and what is unchanged keeps its bytes.
    pub fn replace(&mut self, target: Target<'_>, value: Value) -> Result<()> {
        let draft = self.structure_draft(target)?;
        refuse_other_than_structure(&value)?;
        let key = draft.key;
        let before = self.source().edits.patches.get(&draft.key).cloned();
        let old_ids = ids_in(&draft);
        // An inner structure is found by its id, which it keeps.
        let inner_id = draft.element().tag.attribute(XML_ID).filter(|_| draft.target > 0).map(Name::new);
        // A structure that has an id keeps it, in place of any that the new value brings.
        let has_id = draft.element().tag.attribute(XML_ID).is_some();
        let mut given = self.ids_to_write(&value)?;
        let known = counted(&old_ids);
        given.retain(|id| !(known.contains_key(id) || (has_id && value.id() == Some(id))));
        self.refuse_taken_ids(&given, Some(key), Some(&value)).map_err(|error| error.in_file(self.file()))?;
        if !is_in_library(&self.home(0), key) {
            self.refuse_answering(&given, key)?;
        }
        let outcome = self.replace_in_rounds(draft, inner_id.as_deref(), value).and_then(|draft| {
            self.note_references(key);
            self.refuse_changed_ids(&old_ids, &ids_in(&draft))
        });
        if let Err(error) = outcome {
            self.take_back(key, before);
            return Err(error.in_file(self.file()));
        }
        self.claim_ids(&given);
        self.note_entry(key);
        Ok(())
    }

    /// Fails if a unit now has an id twice, or has lost one that the text points at.
    fn refuse_changed_ids(&mut self, old_ids: &[Name], ids: &[Name]) -> Result<()> {
        let old_counts = counted(old_ids);
        let counts = counted(ids);
        if let Some(id) = ids.iter().find(|&id| counts[id] > old_counts.get(id).copied().unwrap_or(1)) {
            return Err(id_in_use(id));
        }
        let dropped: Vec<Name> = old_ids.iter().filter(|&id| !counts.contains_key(id)).cloned().collect();
        self.refuse_dangling(&dropped)
    }

    fn replace_in_rounds(&mut self, mut draft: Draft, inner_id: Option<&str>, value: Value) -> Result<Draft> {
        let key = draft.key;
        let indent = self.indent();
        let target = inner_id.map_or(Target::own(key), Target::from);
        let reading = |this: &Self| this.get(target).ok().map(|linked| linked.value);
        let mut new = value.into_written_form();
        if let Some(id) = draft.element().tag.attributes.iter().find(|(name, _)| name == XML_ID).map(|(_, id)| id) {
            new.retain_ids(|own| own != id);
            new.set_attribute(XML_ID, Some(id));
        }
        let mut current = reading(self);
        if let Some(old) = &current {
            keep_unplaced_attributes(&mut new, old);
            new.keep_ids_of(old, ROOT);
        }
        let new = new.into_written_form();
        let mut last_readable: Option<Readable> = None;
        for keeping in ROUNDS {
            if let Some(value) = current.take() {
                last_readable = Some(Readable { value, text: draft.text.clone() });
            } else if let Some(last) = last_readable.as_ref().filter(|_| keeping >= Keeping::NoPointers) {
                // A round has broken the reading, so this one starts again from before it, and keeps less.
                let patch = Patch { replaces: draft.replaces.clone(), text: last.text.clone() };
                self.lay(key, patch, &[], Touches::Targets);
                draft = self.draft_at(key, inner_id)?;
            } else if keeping != Keeping::Nothing {
                continue;
            }
            // Markup that could never be read is written anew, and needs no old value.
            let old = last_readable.as_ref().map_or(&new, |last| &last.value);
            let expected = expected_reading(&new, old);
            let versions = Versions { old, expected: &expected, new: &new };
            let difference = Difference::new(self, &draft, &indent, keeping, versions);
            if last_readable.is_some() && difference.is_same(ROOT, ROOT) {
                break;
            }
            let (text, ids) = difference.applied()?;
            self.lay(key, Patch { replaces: draft.replaces.clone(), text }, &ids, Touches::Targets);
            draft = self.draft_at(key, inner_id)?;
            current = reading(self);
        }
        Ok(draft)
    }
}
