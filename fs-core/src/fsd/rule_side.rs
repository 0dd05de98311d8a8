//! One side of a rule, or the condition of a default.

use super::system::{FeatureDef, NameMap, TypeDef};
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::logic::Logic;
use crate::value::{Atom, Head, Name, NodeId, Origin, ROOT, Value};

/// A structure as a rule means it: with presence read, and values converted to collections.
#[derive(Clone)]
pub(super) struct RuleSide {
    /// What must be there.
    pub positive: Value,
    /// The features of `positive`, each by itself.
    pub parts: Vec<(Name, Value)>,
    /// The index of each part among its type's features, unless the side asks for more than its parts.
    pub slots: Option<Vec<usize>>,
    pub has_labels: bool,
    pub absences: Vec<Absence>,
}

/// A feature that must be absent.
#[derive(Clone)]
pub(super) struct Absence {
    pub path: Vec<Name>,
    /// From `- | past`: the value that it may have instead.
    pub or_else: Option<Value>,
}

struct PatternReader<'a> {
    value: Value,
    types: &'a NameMap<TypeDef>,
    path: Vec<Name>,
    absences: Vec<Absence>,
    seen: foldhash::HashSet<NodeId>,
}

impl RuleSide {
    pub fn read(value: &Value, owner: &TypeDef, types: &NameMap<TypeDef>, logic: &Logic<'_>) -> Result<Self> {
        let mut reader = PatternReader::new(value, types, logic)?;
        if !reader.value.root().is_structure() || reader.value.reaches(ROOT, |node| node.atom() == Some(&Atom::Default))
        {
            let message = format!("a condition or a rule must be a structure without `default`, not {}", value.brief());
            return Err(Error::new(Category::Declaration, message));
        }
        reader.structure(ROOT, owner);
        let positive = reader.value.extract(ROOT).supplied_as(Origin::Demanded);
        let parts =
            positive.root().edges().iter().map(|edge| (edge.name().clone(), positive.extract(edge.target()))).collect();
        let is_only_parts = !positive.has_labels() && positive.type_name().is_none() && reader.absences.is_empty();
        let slots = positive
            .features()
            .map(|(name, _)| owner.features.get_index_of(name))
            .collect::<Option<_>>()
            .filter(|_| is_only_parts);
        Ok(Self { has_labels: positive.has_labels(), slots, parts, positive, absences: reader.absences })
    }

    /// The value that a default gives, or `None` if it says that the feature is absent.
    pub fn read_default(
        value: &Value,
        feature: &FeatureDef,
        types: &NameMap<TypeDef>,
        logic: &Logic<'_>,
    ) -> Result<Option<Value>> {
        let mut reader = PatternReader::new(value, types, logic)?;
        let is_default = |id| reader.value.node(id).atom() == Some(&Atom::Default);
        if reader.value.open_parts(ROOT).into_iter().any(is_default) {
            return Err(Error::new(
                Category::Declaration,
                format!("the default of `{}` cannot be `default`", feature.name),
            ));
        }
        let Some(value) = reader.feature(ROOT, feature).map(|id| reader.value.extract(id)) else { return Ok(None) };
        if value.has_tangled_alternation() { logic.normalize(&value) } else { Ok(value) }.map(Some)
    }
}

impl<'a> PatternReader<'a> {
    fn new(value: &Value, types: &'a NameMap<TypeDef>, logic: &Logic<'_>) -> Result<Self> {
        let value = logic.evaluate_merges(value.clone())?;
        Ok(Self { value, types, path: Vec::new(), absences: Vec::new(), seen: Default::default() })
    }

    fn structure(&mut self, id: NodeId, definition: &TypeDef) {
        if !self.seen.insert(id) {
            return;
        }
        let mut edges = self.value.node(id).edges().to_vec();
        self.value.node_mut(id).set_edges([]);
        edges.retain_mut(|edge| {
            let Some(feature) = definition.features.get(edge.name()).filter(|feature| !feature.implicit) else {
                return true;
            };
            self.path.push(edge.name().clone());
            let kept = deeper(|| self.feature(edge.target(), feature));
            self.path.pop();
            kept.map(|to| edge.set_target(to)).is_some()
        });
        self.value.node_mut(id).set_edges(edges);
    }

    /// The node that stands for a feature's value, or `None` if the feature need not be there.
    fn feature(&mut self, id: NodeId, feature: &FeatureDef) -> Option<NodeId> {
        let members = self.value.members_or_self(id);
        let says =
            |truth| members.iter().any(|&member| self.presence(member) == Some(truth)) && !feature.range.has_binary();
        let may_be_anything = says(true);
        let may_be_absent = says(false);
        if may_be_absent {
            let others = members
                .iter()
                .filter(|&&member| self.presence(member).is_none())
                .map(|&member| self.value.extract(member));
            let or_else = if may_be_anything { Some(Value::any()) } else { Value::one_of(others).ok() };
            let or_else = or_else.map(|mut value| {
                let organised = feature.range.organise(&mut value, ROOT);
                value.extract(organised).supplied_as(Origin::Demanded)
            });
            self.absences.push(Absence { path: self.path.clone(), or_else });
            return None;
        }
        if may_be_anything {
            self.value.graft(id, Value::any());
        }
        let only_type = || match &feature.range.shapes[..] {
            [only] => only.value.root().type_name(),
            _ => None,
        };
        let node = self.value.node(id);
        let types = self.types;
        if let Some(definition) =
            node.type_name().or_else(only_type).and_then(|name| types.get(name)).filter(|_| node.is_structure())
        {
            self.structure(id, definition);
        }
        Some(feature.range.organise(&mut self.value, id))
    }

    fn presence(&self, id: NodeId) -> Option<bool> {
        let truth = |id| if let Some(Atom::Binary(truth)) = self.value.node(id).atom() { Some(*truth) } else { None };
        match self.value.node(id).head() {
            Head::Negation => self.value.node(id).children().next().and_then(truth).map(|truth| !truth),
            _ => truth(id),
        }
    }
}
