//! Reading the sides of rules, and defaults, as their types mean them.

use std::sync::Arc;

use super::declaration::DefaultDecl;
use super::definition::{Absence, DefaultCase, FeatureDef, Rule, RuleSide, TypeDef};
use super::names::NameMap;
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::logic::Logic;
use crate::value::{Atom, Edges, Fs, Head, Name, NodeId, Origin, ROOT, Value};

impl TypeDef {
    /// The same type with its rules and defaults read, which needs the ranges of every type.
    pub(super) fn with_rules(&self, types: &NameMap<TypeDef>, logic: &Logic<'_>) -> Result<Self> {
        let mut compiled = self.clone();
        for source in &self.constraints {
            let when = RuleSide::read(&source.when, self, types, logic)?;
            let then = RuleSide::read(&source.then, self, types, logic)?;
            compiled.add_rule(Rule { when: when.clone(), then: then.clone(), source: Arc::clone(source) });
            if source.both_ways {
                compiled.add_rule(Rule { when: then, then: when, source: Arc::clone(source) });
            }
        }

        let mut conditional = Vec::new();
        for (index, feature) in compiled.features.values_mut().enumerate() {
            for declared in feature.declared_defaults.iter() {
                let case = DefaultCase::read(declared, feature, self, types, logic)?;
                feature.defaults.push(case);
            }
            if feature.defaults.iter().any(|case| case.condition.is_some()) {
                conditional.push(index);
            } else if !feature.defaults.is_empty() {
                compiled.defaulted.push(index);
            }
        }
        compiled.is_interdependent = !compiled.rules.is_empty() || !conditional.is_empty();
        // Conditions are tested last, so that they see the other defaults.
        compiled.defaulted.extend(conditional);
        Ok(compiled)
    }

    fn add_rule(&mut self, rule: Rule) {
        if rule.when.absences.is_empty() {
            for (name, _) in &rule.when.parts {
                self.rules_testing.entry(name.clone()).or_default().push(self.rules.len());
            }
        }
        self.rules.push(rule);
    }
}

impl DefaultCase {
    fn read(
        declared: &DefaultDecl,
        feature: &FeatureDef,
        owner: &TypeDef,
        types: &NameMap<TypeDef>,
        logic: &Logic<'_>,
    ) -> Result<Self> {
        let value = read_default(&declared.value, feature, types, logic)?;
        let condition = match &declared.condition {
            // An empty structure always holds.
            Some(condition) if *condition != *Fs::new() => Some(RuleSide::read(condition, owner, types, logic)?),
            _ => None,
        };
        Ok(Self { condition, value: value.map(|value| value.supplied_as(Origin::Defaulted)) })
    }
}

/// Rewrites a value from a declaration by the ranges of its features.
struct PatternReader<'a> {
    value: Value,
    types: &'a NameMap<TypeDef>,
    path: Vec<Name>,
    absences: Vec<Absence>,
    seen: foldhash::HashSet<NodeId>,
}

impl RuleSide {
    fn read(value: &Value, owner: &TypeDef, types: &NameMap<TypeDef>, logic: &Logic<'_>) -> Result<Self> {
        let mut reader = PatternReader::new(value, types, logic)?;
        let has_default = reader.value.reaches(ROOT, |node| node.atom() == Some(&Atom::Default));
        if !reader.value.root().is_structure() || has_default {
            let message = format!("a condition or a rule must be a structure without `default`, not {}", value.brief());
            return Err(Error::new(Category::Declaration, message));
        }
        reader.structure(ROOT, owner);
        let positive = reader.value.extract(ROOT).supplied_as(Origin::Demanded);
        let edges = positive.root().edges();
        let parts = edges.iter().map(|edge| (edge.name().clone(), positive.extract(edge.target()))).collect();
        let has_labels = positive.has_labels();
        let is_only_parts = !has_labels && positive.type_name().is_none() && reader.absences.is_empty();
        let slots = if is_only_parts {
            edges.iter().map(|edge| owner.features.get_index_of(edge.name())).collect()
        } else {
            None
        };
        Ok(Self { positive, parts, slots, has_labels, absences: reader.absences })
    }
}

/// The value that a default gives, or `None` if it says that the feature is absent.
fn read_default(
    value: &Value,
    feature: &FeatureDef,
    types: &NameMap<TypeDef>,
    logic: &Logic<'_>,
) -> Result<Option<Value>> {
    let mut reader = PatternReader::new(value, types, logic)?;
    let is_default = |id| reader.value.node(id).atom() == Some(&Atom::Default);
    if reader.value.open_parts(ROOT).into_iter().any(is_default) {
        let message = format!("the default of `{}` cannot be `default`", feature.name);
        return Err(Error::new(Category::Declaration, message));
    }
    let Some(id) = reader.feature(ROOT, feature) else { return Ok(None) };
    let value = reader.value.extract(id);
    if value.has_tangled_alternation() { logic.normalize(&value).map(Some) } else { Ok(Some(value)) }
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
        let mut kept_edges = Edges::new();
        let edges = self.value.node(id).edges().to_vec();
        for mut edge in edges {
            if let Some(feature) = definition.features.get(edge.name()).filter(|feature| !feature.implicit) {
                self.path.push(edge.name().clone());
                let kept = deeper(|| self.feature(edge.target(), feature));
                self.path.pop();
                let Some(target) = kept else { continue };
                edge.set_target(target);
            }
            kept_edges.push(edge);
        }
        self.value.node_mut(id).set_edges(kept_edges);
    }

    /// The node that stands for a feature's value, or `None` if the feature need not be there.
    fn feature(&mut self, id: NodeId, feature: &FeatureDef) -> Option<NodeId> {
        let members = self.value.members_or_self(id);
        // Of a feature that has no binary values, `+` says that it is there and `-` that it is not.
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
        let node = self.value.node(id);
        let type_name = match &feature.range.shapes[..] {
            [only] => node.type_name().or(only.value.root().type_name()),
            _ => node.type_name(),
        };
        let types = self.types;
        if node.is_structure()
            && let Some(definition) = type_name.and_then(|name| types.get(name))
        {
            self.structure(id, definition);
        }
        Some(feature.range.organise(&mut self.value, id))
    }

    /// The truth of a binary value, or of its negation.
    fn presence(&self, id: NodeId) -> Option<bool> {
        let truth = |id| if let Some(Atom::Binary(truth)) = self.value.node(id).atom() { Some(*truth) } else { None };
        match self.value.node(id).head() {
            Head::Negation => self.value.node(id).children().next().and_then(truth).map(|truth| !truth),
            _ => truth(id),
        }
    }
}
