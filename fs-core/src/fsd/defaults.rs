//! Supplying what was left out: defaults, then obligatory features.

use super::complete::{Completion, Flow, Slot, Slots};
use super::definition::{FeatureDef, TypeDef};
use crate::error::Result;
use crate::value::{Atom, Head, NodeId, Origin, Value};

impl<'a> Completion<'a> {
    /// Whether a value is or holds a `default` of its own feature.
    #[inline]
    pub fn awaits_default(&self, id: NodeId) -> bool {
        let is_default = |id| self.value.node(id).atom() == Some(&Atom::Default);
        let node = self.value.node(id);
        if node.edges().is_empty() || node.is_structure() {
            is_default(id)
        } else {
            self.value.open_parts(id).into_iter().any(is_default)
        }
    }

    /// Supplies defaults, and says whether the structure has to be looked at again before any more is supplied.
    pub fn apply_defaults(&mut self, id: NodeId, definition: &'a TypeDef, mut slots: Slots) -> Flow<bool> {
        let mut look_again = false;
        for &index in &definition.defaulted {
            let feature = &definition.features[index];
            let default = match slots[index] {
                Slot::Missing | Slot::Waiting(_) => self.applicable_default(id, feature)?,
                _ => continue,
            };
            match (slots[index], default) {
                (Slot::Waiting(part), _) => self.resolve_default(id, feature, part, default),
                (_, Some(default)) => self.add_feature(id, &feature.name, default, Origin::Defaulted),
                (_, None) => continue,
            }
            if definition.is_interdependent || slots[index] != Slot::Missing {
                return Ok(true);
            }
            let atom = default.and_then(|value| value.root().atom());
            let surely_fits = atom.is_some_and(|atom| feature.range.surely_admits(atom));
            look_again |= !surely_fits;
            slots[index] = Slot::Atom;
        }
        Ok(look_again || self.supply_without_defaults(id, definition, &slots))
    }

    /// Deals with the features that no default applies to, and says whether that has changed anything.
    fn supply_without_defaults(&mut self, id: NodeId, definition: &TypeDef, slots: &Slots) -> bool {
        let mut has_changed = false;
        for (feature, &slot) in definition.features.values().zip(slots) {
            match slot {
                Slot::Waiting(part) => {
                    self.resolve_default(id, feature, part, None);
                    has_changed = true;
                }
                Slot::Missing => has_changed |= self.add_obligatory(id, feature),
                Slot::Atom | Slot::Compound(_) => {}
            }
            // The change may set off a rule, which comes before the next feature.
            if has_changed && definition.is_interdependent {
                break;
            }
        }
        has_changed
    }

    fn applicable_default(&self, id: NodeId, feature: &'a FeatureDef) -> Result<Option<&'a Value>> {
        for case in &feature.defaults {
            if let Some(condition) = &case.condition
                && !self.holds(id, condition)?
            {
                continue;
            }
            let unwanted = if self.unwanted.is_empty() { None } else { self.unwanted.get(&(id, feature.name.clone())) };
            return Ok(match (&case.value, unwanted) {
                (Some(value), None) => Some(value),
                (Some(value), Some(Some(allowed))) => self.logic.try_unify(value, allowed)?.and(Some(value)),
                _ => None,
            });
        }
        Ok(None)
    }

    /// Replaces each `default` in a feature's value. If none applies, an alternation loses that
    /// member, and any other value is left out.
    fn resolve_default(&mut self, id: NodeId, feature: &FeatureDef, part: NodeId, default: Option<&Value>) {
        if let Some(default) = default {
            for inner in self.value.open_parts(part) {
                if self.value.node(inner).atom() == Some(&Atom::Default) {
                    self.overwrite(inner, default.clone());
                }
                self.reopen(inner);
            }
            return;
        }
        let others: Vec<NodeId> =
            self.value.members_or_self(part).into_iter().filter(|&member| !self.awaits_default(member)).collect();
        match Value::one_of(others.into_iter().map(|member| self.value.extract(member))) {
            Ok(rest) => self.value.graft(part, rest),
            // Other places of a label must still agree with an obligatory feature.
            Err(_) if feature.obligatory && self.value.node(part).is_shared() => self.value.graft(part, Value::any()),
            Err(_) => {
                self.value.node_mut(id).retain_edges(|edge| *edge.name() != feature.name);
                self.written_defaults.insert((id, feature.name.clone()));
                self.replaced(id);
            }
        }
        self.replaced(part);
    }

    /// Adds the feature if it is obligatory, unless that would nest a type in itself. Says whether it has.
    fn add_obligatory(&mut self, id: NodeId, feature: &FeatureDef) -> bool {
        if !feature.obligatory {
            return false;
        }
        let mut range = &*feature.range;
        let mut value = Value::any();
        let mut orgs = Vec::new();
        while let Some((org, members)) = range.collections.first().filter(|_| !range.has_singles()) {
            orgs.push(*org);
            range = members;
        }
        let lies_in = |name| self.visiting.iter().any(|&outer| self.value.node(outer).type_name() == Some(name));
        if range.shapes.iter().flat_map(|shape| shape.value.nodes()).filter_map(|node| node.type_name()).any(lies_in) {
            return false;
        }
        for org in orgs.into_iter().rev() {
            value = Value::group(Head::Collection(org), [value]);
        }
        self.add_feature(id, &feature.name, &value.supplied_as(Origin::Demanded), Origin::Demanded);
        true
    }
}
