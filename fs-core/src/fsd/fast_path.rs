//! The fast path through completion: seeing that a structure needs nothing but some defaults.
//!
//! It takes a tree of typed structures and atoms, whether that lies on a tape or in a [`Value`]. It never
//! applies a rule, and only sees that each is met already. It may give up at any point, having changed
//! nothing, and then the general walk decides. Functions that may give up do so by returning `None`.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::definition::{FeatureDef, RuleSide, TypeDef};
use super::fast_table::FastFeature;
use super::range::Range;
use super::system::System;
use crate::limits::Limits;
use crate::logic::covers;
use crate::value::{Atom, Edge, Head, NodeId, Origin, ROOT, Value, same_bytes, same_name};
use crate::xml::TapeValue;

/// Deeper trees are left to the general walk, which minds the stack.
const MOST_LEVELS: usize = 16;

/// One value of a tree, with the feature that holds it.
trait Part<'a>: Copy {
    fn name(self) -> &'a str;

    fn is_named(self, name: &str) -> bool;

    fn content(self) -> Content<'a>;

    /// The text of a symbol or a string.
    fn text(self) -> Option<&'a str>;

    fn atom(self) -> Option<Cow<'a, Atom>>;

    fn features(self) -> impl Iterator<Item = Self>;
}

/// What a part is, as far as that can be told without building anything.
#[derive(Clone, Copy)]
enum Content<'a> {
    Symbol(&'a [u8]),
    String(&'a [u8]),
    Truth(bool),
    Integer(i64),
    /// A structure of this type.
    Structure(&'a str),
    Other,
}

impl<'a> Part<'a> for TapeValue<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name(self) -> &'a str {
        TapeValue::name(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_named(self, name: &str) -> bool {
        TapeValue::is_named(self, name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(self) -> Content<'a> {
        if let Some((text, is_string)) = self.word_bytes() {
            if is_string { Content::String(text) } else { Content::Symbol(text) }
        } else if let Some(truth) = self.truth() {
            Content::Truth(truth)
        } else if let Some(integer) = self.integer() {
            Content::Integer(integer)
        } else {
            self.type_name().map_or(Content::Other, Content::Structure)
        }
    }

    fn text(self) -> Option<&'a str> {
        self.word().map(|(text, _)| text)
    }

    fn atom(self) -> Option<Cow<'a, Atom>> {
        TapeValue::atom(self).map(Cow::Owned)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn features(self) -> impl Iterator<Item = Self> {
        self.parts()
    }
}

/// A node of a value.
#[derive(Clone, Copy)]
struct NodePart<'a> {
    value: &'a Value,
    /// The feature that leads to it. The root has none.
    edge: Option<&'a Edge>,
}

impl<'a> NodePart<'a> {
    fn root(value: &'a Value) -> Self {
        Self { value, edge: None }
    }

    #[inline]
    fn id(self) -> NodeId {
        self.edge.map_or(ROOT, Edge::target)
    }

    /// Whether an earlier completion has added the feature, which is not strictly valid.
    #[inline]
    fn was_demanded(self) -> bool {
        self.edge.is_some_and(|edge| edge.metadata().origin == Origin::Demanded)
    }
}

impl<'a> Part<'a> for NodePart<'a> {
    #[inline]
    fn name(self) -> &'a str {
        self.edge.map_or("", |edge| edge.name())
    }

    #[inline]
    fn is_named(self, name: &str) -> bool {
        same_name(self.name(), name)
    }

    #[inline]
    fn content(self) -> Content<'a> {
        let node = self.value.node(self.id());
        match node.head() {
            _ if self.was_demanded() => Content::Other,
            Head::Atom(Atom::Symbol(symbol)) => Content::Symbol(symbol.as_bytes()),
            Head::Atom(Atom::String(text)) => Content::String(text.as_bytes()),
            Head::Atom(Atom::Binary(truth)) => Content::Truth(*truth),
            Head::Structure(Some(name)) if !node.is_shared() => Content::Structure(name),
            _ => Content::Other,
        }
    }

    fn text(self) -> Option<&'a str> {
        self.value.view().sibling(self.id()).as_str()
    }

    #[inline]
    fn atom(self) -> Option<Cow<'a, Atom>> {
        if self.was_demanded() { None } else { self.value.node(self.id()).atom().map(Cow::Borrowed) }
    }

    #[inline]
    fn features(self) -> impl Iterator<Item = Self> {
        self.value.node(self.id()).edges().iter().map(move |edge| Self { edge: Some(edge), ..self })
    }
}

/// What a structure has for one feature of its type.
#[derive(Clone, Copy)]
enum Slot<'a, P> {
    Missing,
    Written(P),
    Default(&'a Value),
}

impl System {
    /// Supplies the defaults, if the value is then complete and strictly valid. Returns whether it has.
    pub(super) fn complete_quickly(&self, value: &mut Value, limits: &Limits) -> bool {
        let root = NodePart::root(value);
        let Content::Structure(type_name) = root.content() else { return false };
        let Some(type_index) = self.type_index(type_name) else { return false };
        if !limits.allows_fast_path || value.node_count() > limits.nodes {
            return false;
        }
        let mut missing = SmallVec::<[(NodeId, &FeatureDef); 8]>::new();
        let mut walk =
            Walk { system: self, on_default: |part: NodePart<'_>, feature| missing.push((part.id(), feature)) };
        if walk.structure(root, type_index, limits.depth.min(MOST_LEVELS)).is_none() {
            return false;
        }
        for (id, feature) in missing {
            if let Some(default) = feature.unconditional_default() {
                value.supply(id, &feature.name, default, Origin::Defaulted);
            }
        }
        true
    }

    /// Whether the completion of a structure is just itself with its unconditional defaults.
    pub(super) fn needs_only_defaults(&self, structure: TapeValue<'_>, type_name: &str) -> bool {
        let mut walk = Walk { system: self, on_default: |_, _| {} };
        self.type_index(type_name).is_some_and(|index| walk.structure(structure, index, MOST_LEVELS).is_some())
    }
}

struct Walk<'s, F> {
    system: &'s System,
    /// It is called with each structure that lacks a feature, and that feature, whose default is to be supplied.
    on_default: F,
}

impl<'s, F> Walk<'s, F> {
    fn structure<'a, P: Part<'a>>(&mut self, structure: P, type_index: usize, levels_left: usize) -> Option<()>
    where
        F: FnMut(P, &'s FeatureDef),
    {
        let table = self.system.fast_types[type_index].as_ref()?;
        let definition = &self.system.types[type_index];
        // The structure takes one level, and its atoms another.
        if levels_left < 2 {
            return None;
        }
        let mut storage = SmallVec::<[Slot<'s, P>; 16]>::new();
        if !definition.rules.is_empty() {
            storage.resize(table.features.len(), Slot::Missing);
        }
        // It is empty unless there are rules to look at it.
        let slots = storage.as_mut_slice();

        let mut missing = (1u64 << table.supplied.len()) - 1;
        let mut index = 0;
        for part in structure.features() {
            // Features mostly come in the order of the declaration.
            let feature = match table.features.get(index) {
                Some(next) if part.is_named(&next.name) => next,
                _ => {
                    index = definition.features.get_index_of(part.name())?;
                    &table.features[index]
                }
            };
            match self.verdict(part.content(), feature) {
                Verdict::Admitted => {}
                Verdict::Nested(nested) => self.structure(part, nested, levels_left - 1)?,
                Verdict::Unknown => self.by_range(part, &definition.features[index].range, levels_left)?,
            }
            if let Some(slot) = slots.get_mut(index) {
                *slot = Slot::Written(part);
            }
            missing &= !feature.supplied_bit;
            index += 1;
        }

        while missing != 0 {
            let index = table.supplied[missing.trailing_zeros() as usize];
            if !table.features[index].has_definite_default {
                return None;
            }
            let feature = &definition.features[index];
            if let Some(slot) = slots.get_mut(index) {
                *slot = Slot::Default(feature.unconditional_default()?);
            }
            (self.on_default)(structure, feature);
            missing &= !table.features[index].supplied_bit;
        }
        if definition.rules.is_empty() { Some(()) } else { meets_rules(definition, slots) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn verdict(&self, content: Content<'_>, feature: &FastFeature) -> Verdict {
        match content {
            Content::Symbol(symbol) if feature.symbols.contains(symbol) => Verdict::Admitted,
            Content::String(text) if feature.strings.contains(text) => Verdict::Admitted,
            Content::Truth(truth) if feature.truths[usize::from(truth)] => Verdict::Admitted,
            Content::Integer(integer) if feature.integers.as_ref().is_some_and(|all| all.contains(&integer)) => {
                Verdict::Admitted
            }
            Content::Structure(name)
                if let Some(index) = feature.nested_type
                    && let Some(nested) = &self.system.fast_types[index]
                    && same_name(&nested.name, name) =>
            {
                Verdict::Nested(index)
            }
            _ => Verdict::Unknown,
        }
    }

    /// Sees that a value of which the table knows nothing lies in its range.
    #[inline(never)]
    fn by_range<'a, P: Part<'a>>(&mut self, part: P, range: &Range, levels_left: usize) -> Option<()>
    where
        F: FnMut(P, &'s FeatureDef),
    {
        let system = self.system;
        let is_admitted = match part.content() {
            Content::Symbol(_) => range.symbols.contains(part.text()?),
            Content::String(_) => range.strings.contains(part.text()?),
            Content::Structure(name) => {
                let nested = system.type_index(name)?;
                range.admits_type(Some(&system.types[nested].name), &system.hierarchy)
                    && self.structure(part, nested, levels_left - 1).is_some()
            }
            _ => range.surely_admits(&*part.atom()?),
        };
        is_admitted.then_some(())
    }
}

/// What the table says of a feature's value.
enum Verdict {
    Admitted,
    /// It is admitted if it is a valid structure of the type with this index.
    Nested(usize),
    /// Only the range can tell.
    Unknown,
}

/// Sees that no rule has anything to add.
#[inline(never)]
fn meets_rules<'a, P: Part<'a>>(definition: &TypeDef, slots: &[Slot<'_, P>]) -> Option<()> {
    for rule in &definition.rules {
        if holds(&rule.when, slots, Defaults::Count)? && !holds(&rule.then, slots, Defaults::Ignore)? {
            return None;
        }
    }
    Some(())
}

/// A default can set a rule off. It cannot satisfy one, since the rule would have put in its own value first.
#[derive(Clone, Copy, PartialEq)]
enum Defaults {
    Count,
    Ignore,
}

/// Whether one side of a rule subsumes the structure.
#[cfg_attr(not(debug_assertions), inline(always))]
fn holds<'a, P: Part<'a>>(side: &RuleSide, slots: &[Slot<'_, P>], defaults: Defaults) -> Option<bool> {
    for ((_, wanted), &index) in side.parts.iter().zip(side.slots.as_ref()?) {
        let wanted = NodePart::root(wanted);
        let is_met = match slots[index] {
            Slot::Written(part) => subsumes(wanted, part)?,
            Slot::Default(default) if defaults == Defaults::Count => subsumes(wanted, NodePart::root(default))?,
            Slot::Default(_) | Slot::Missing => false,
        };
        if !is_met {
            return Some(false);
        }
    }
    Some(true)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn subsumes<'a>(wanted: NodePart<'_>, own: impl Part<'a>) -> Option<bool> {
    match (wanted.value.node(wanted.id()).head(), own.content()) {
        (Head::Atom(Atom::Symbol(wanted)), Content::Symbol(own)) => Some(same_bytes(wanted.as_bytes(), own)),
        (Head::Atom(Atom::Binary(wanted)), Content::Truth(own)) => Some(*wanted == own),
        _ => subsumes_otherwise(wanted, own),
    }
}

#[inline(never)]
fn subsumes_otherwise<'a>(wanted: NodePart<'_>, own: impl Part<'a>) -> Option<bool> {
    let is_structure = matches!(own.content(), Content::Structure(_));
    match wanted.value.node(wanted.id()).head() {
        Head::Any => Some(true),
        Head::Atom(Atom::Text(_)) => None,
        Head::Atom(atom) => {
            let own = own.atom()?;
            own.is_definite().then(|| covers(atom, &own))
        }
        Head::Alternation if !is_structure => {
            for member in wanted.features() {
                if subsumes(member, own)? {
                    return Some(true);
                }
            }
            Some(false)
        }
        Head::Structure(None) if is_structure => {
            let mut is_met = true;
            for feature in wanted.features() {
                // A feature that is missing may yet come from a default.
                let part = own.features().find(|part| part.is_named(feature.name()))?;
                is_met &= subsumes(feature, part)?;
            }
            Some(is_met)
        }
        _ => None,
    }
}
