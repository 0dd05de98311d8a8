//! Replacing a structure so that only what differs changes.
//!
//! Whether a kept pointer or label still gives the right value is not foreseen but tried: each
//! round lays the [differences](super::difference) over the file and reads the structure again.
//! Say `[a: x, b: x]` is written with `b` pointing at `a`'s symbol, and `[a: y, b: x]` is put. The
//! first round changes `a`, after which `b` reads as `y`; so the second writes `b` out as `x`.

use super::difference::{Difference, Keeping};
use super::draft::{Draft, id_in_use};
use super::handle::Target;
use super::insert::refuse_other_than_structure;
use super::read::Document;
use crate::error::Result;
use crate::file::Patch;
use crate::pointers::Linked;
use crate::value::{Atom, Name, ROOT, Value, XML_ID};

/// What each round keeps of the old markup. A chain of pointers can need a round for each link.
const ROUNDS: [Keeping; 9] = {
    use Keeping::{All, NoLabels, NoPointers, Nothing};
    [All, All, All, NoLabels, NoLabels, NoLabels, NoPointers, NoPointers, Nothing]
};

fn ids_in(draft: &Draft) -> Vec<Name> {
    draft.elements.iter().filter_map(|element| element.tag.attribute(XML_ID)).map(Name::new).collect()
}

/// The new value as it should read: where it has a pointer that the old one has followed, with
/// that pointer's value. Its nodes keep their ids.
fn expected_reading(new: &Value, old: &Value) -> Value {
    let mut expected = new.clone();
    if new.nodes.iter().any(|node| matches!(node.atom(), Some(Atom::Pointer(_)))) {
        expected.walk_beside(old, ROOT, &mut |expected, id, old_id, _| {
            if matches!(expected.node(id).atom(), Some(Atom::Pointer(pointer)) if old.node(old_id).metadata().pointer() == Some(pointer)) {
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
        let mut is_changed = false;
        let outcome = self.replace_in_rounds(draft, inner_id.as_deref(), value, &mut is_changed).and_then(|draft| {
            if !is_changed {
                return Ok(());
            }
            self.forget_entries_in(&draft);
            let (ids, count) = (ids_in(&draft), |ids: &[Name]| {
                let mut counts = foldhash::HashMap::<Name, usize>::default();
                ids.iter().for_each(|id| *counts.entry(id.clone()).or_default() += 1);
                counts
            });
            let old_counts = count(&old_ids);
            let counts = count(&ids);
            let added: Vec<Name> = ids.iter().filter(|&id| counts.get(id) > old_counts.get(id)).cloned().collect();
            added.iter().find(|&id| counts[id] > 1).map_or(Ok(()), |id| Err(id_in_use(id)))?;
            self.refuse_ids_in_use(&added, Some(key))?;
            self.note_references(key);
            self.refuse_dangling(&Vec::from_iter(old_ids.iter().filter(|&id| !counts.contains_key(id)).cloned()))
        });
        if outcome.is_err() && is_changed {
            self.take_back(key, before);
        }
        outcome.map_err(|error| error.in_file(self.file()))
    }

    fn replace_in_rounds(
        &mut self,
        mut draft: Draft,
        inner_id: Option<&str>,
        value: Value,
        is_changed: &mut bool,
    ) -> Result<Draft> {
        let key = draft.key;
        let indent = self.indent();
        let reading = |this: &Self| this.get(inner_id.map_or(Target::own(key), Target::from)).ok();
        let mut new = value.into_written_form();
        if let Some(id) = draft.element().tag.attributes.iter().find(|(name, _)| name == XML_ID).map(|(_, id)| id) {
            new.retain_ids(|own| own != id);
            new.set_attribute(XML_ID, Some(id));
        }
        let mut current = reading(self);
        current.iter().for_each(|old| new.keep_ids_of(&old.value, ROOT));
        let new = new.into_written_form();
        // The last text that could be read, from which a round that breaks the reading is tried again.
        let mut last_readable = None;
        for keeping in ROUNDS {
            match (current.take(), last_readable.take()) {
                (Some(Linked { value, .. }), _) => last_readable = Some((value, draft.text.clone())),
                (None, Some((value, text))) if keeping >= Keeping::NoPointers => {
                    self.lay(key, Patch { replaces: draft.replaces.clone(), text: text.clone() }, &[], true);
                    draft = self.draft_at(key, inner_id)?;
                    last_readable = Some((value, text));
                }
                (None, last) if keeping != Keeping::Nothing => {
                    last_readable = last;
                    continue;
                }
                (None, _) => {}
            }
            let old = last_readable.as_ref().map_or(&new, |(value, _)| value);
            let expected = expected_reading(&new, old);
            let difference = Difference::new(self, &draft, &indent, keeping, [old, &expected, &new]);
            if last_readable.is_some() && difference.is_same(ROOT, ROOT) {
                break;
            }
            let (text, ids) = difference.applied()?;
            *is_changed = true;
            self.lay(key, Patch { replaces: draft.replaces.clone(), text }, &ids, true);
            draft = self.draft_at(key, inner_id)?;
            current = reading(self);
        }
        Ok(draft)
    }
}
