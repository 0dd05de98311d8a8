//! Telling from its tape that a structure needs nothing from completion but some defaults.
//!
//! Like [`flat`](super::flat), it may give up at any point, and then the general walk decides. It never
//! applies a rule: it only sees that each one is met already.

use smallvec::SmallVec;

use super::definition::{RuleSide, TypeDef};
use super::flat::definite_default;
use super::operations::Fsd;
use super::system::System;
use crate::logic::covers;
use crate::value::{Atom, Head, Value, ValueRef};
use crate::xml::TapeValue;

/// What a structure has for one feature of its type.
enum Slot<'a> {
    Missing,
    Default(&'a Atom),
    Atom(Atom),
    Structure(TapeValue<'a>),
}

impl Fsd {
    /// Whether the completion of this structure is just itself with [these](Self::usual_default) added.
    #[doc(hidden)]
    #[inline]
    pub fn takes_as_it_is(&self, structure: TapeValue<'_>, type_name: &str) -> bool {
        self.system
            .definition(type_name)
            .is_some_and(|definition| self.system.is_settled(structure, definition).is_some())
    }

    #[doc(hidden)]
    #[inline]
    pub fn usual_default(&self, type_name: &str, feature: &str, expected: usize) -> Option<&Value> {
        self.system.definition(type_name)?.find_feature(feature, expected)?.1.unconditional_default()
    }
}

impl System {
    fn is_settled<'a>(&'a self, structure: TapeValue<'a>, definition: &'a TypeDef) -> Option<()> {
        let mut missing = 1u64.checked_shl(definition.features.len().try_into().ok()?)? - 1;
        let mut slots = SmallVec::<[Slot<'a>; 16]>::new();
        if definition.is_interdependent {
            slots.resize_with(definition.features.len(), || Slot::Missing);
        }
        let mut expected = 0;
        for part in structure.parts() {
            let next = definition.features.get_index(expected).filter(|(name, _)| part.is_named(name));
            let (index, feature) = next.map_or_else(
                || definition.find_feature(part.name(), expected),
                |(_, feature)| Some((expected, feature)),
            )?;
            let range = &feature.range;
            let is_admitted = match part.word() {
                Some((text, is_string)) => {
                    range.any || if is_string { &range.strings } else { &range.symbols }.contains(text)
                }
                None if let Some(name) = part.type_name() => {
                    let inner = self.definition(name)?;
                    range.admits_type(Some(&inner.name), &self.hierarchy) && self.is_settled(part, inner).is_some()
                }
                None if let Some(truth) = part.truth() => range.surely_admits(&Atom::Binary(truth)),
                None => range.surely_admits(&part.atom()?),
            };
            is_admitted.then_some(())?;
            if definition.is_interdependent && definition.features_in_rules & (1 << index) != 0 {
                slots[index] = part.atom().map_or(Slot::Structure(part), Slot::Atom);
            }
            missing = missing & !(1 << index);
            expected = index + 1;
        }
        while missing != 0 {
            let index = missing.trailing_zeros() as usize;
            let feature = &definition.features[index];
            if feature.obligatory || !feature.defaults.is_empty() {
                let default = definite_default(feature)?.root().atom()?;
                slots.get_mut(index).into_iter().for_each(|slot| *slot = Slot::Default(default));
            }
            missing &= missing - 1;
        }
        for rule in &definition.rules {
            if holds(&rule.when, &slots, true)? && !holds(&rule.then, &slots, false)? {
                return None;
            }
        }
        Some(())
    }
}

/// `None` if that is not simple to say. What a rule demands may differ from a default, and wins over it.
#[inline]
fn holds(side: &RuleSide, slots: &[Slot<'_>], counts_defaults: bool) -> Option<bool> {
    for ((_, wanted), &index) in side.parts.iter().zip(side.slots.as_ref()?) {
        let is_met = match &slots[index] {
            Slot::Atom(atom) => covers_atom(wanted.view(), atom)?,
            Slot::Default(atom) if counts_defaults => covers_atom(wanted.view(), atom)?,
            Slot::Structure(structure) => covers_structure(wanted.view(), *structure)?,
            _ => false,
        };
        if !is_met {
            return Some(false);
        }
    }
    Some(true)
}

#[inline]
fn covers_atom(wanted: ValueRef<'_>, own: &Atom) -> Option<bool> {
    match wanted.node().head() {
        _ if !own.is_definite() => None,
        Head::Any => Some(true),
        Head::Atom(atom) if !matches!(atom, Atom::Text(_)) => Some(covers(atom, own)),
        Head::Alternation => wanted.members().try_fold(false, |found, member| Some(found || covers_atom(member, own)?)),
        _ => None,
    }
}

fn covers_structure(wanted: ValueRef<'_>, own: TapeValue<'_>) -> Option<bool> {
    match wanted.node().head() {
        Head::Any => Some(true),
        Head::Structure(None) => wanted.features().try_fold(true, |is_met, (name, wanted)| {
            let part = own.parts().find(|part| part.name() == name)?;
            Some(
                is_met
                    & part.atom().map_or_else(|| covers_structure(wanted, part), |atom| covers_atom(wanted, &atom))?,
            )
        }),
        _ => None,
    }
}
