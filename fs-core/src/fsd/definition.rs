//! Types and features with all that they inherit, and their rules.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::sync::Arc;

use super::declaration::{Constraint, DefaultDecl};
use super::names::NameMap;
use super::range::Range;
use crate::place::Place;
use crate::value::{Name, Value, same_name};

/// A type with all that it inherits.
#[derive(Clone, Default)]
pub struct TypeDef {
    pub name: Name,
    pub place: Place,
    /// The inherited features come first, and the implicit ones last.
    pub features: NameMap<FeatureDef>,
    pub(super) constraints: Vec<Arc<Constraint>>,
    pub(super) rules: Vec<Rule>,
    /// For each feature, the rules that test it and no absence, by their indexes.
    pub(super) rules_testing: NameMap<Vec<usize>>,
    /// The features that have defaults, in the order in which these apply.
    pub(super) defaulted: Vec<usize>,
    /// Whether one feature's value can bear on another's.
    pub is_interdependent: bool,
}

/// A feature with all that it inherits.
#[derive(Clone, Default)]
pub struct FeatureDef {
    pub name: Name,
    pub description: Arc<str>,
    pub obligatory: bool,
    /// Whether only the type's rules or conditional defaults name it.
    pub implicit: bool,
    pub range: Arc<Range>,
    /// The type that last narrowed the range.
    pub range_from: Name,
    /// Whether no value fits because a subtype's range contradicts its base's.
    pub(super) could_be_overridden: bool,
    pub place: Place,
    pub(super) declared_defaults: Arc<[DefaultDecl]>,
    /// The nearest types that declare these defaults.
    pub(super) defaults_from: Vec<Name>,
    pub(super) defaults: Vec<DefaultCase>,
}

#[derive(Clone)]
pub(super) struct DefaultCase {
    pub condition: Option<RuleSide>,
    /// `None` leaves the feature out.
    pub value: Option<Value>,
}

/// One direction of a constraint.
#[derive(Clone)]
pub(super) struct Rule {
    pub when: RuleSide,
    pub then: RuleSide,
    pub source: Arc<Constraint>,
}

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
    /// The value that it may have instead, as in `- | past`.
    pub or_else: Option<Value>,
}

impl FeatureDef {
    /// The default that applies whatever the other features are.
    pub fn unconditional_default(&self) -> Option<&Value> {
        self.defaults.first().filter(|case| case.condition.is_none())?.value.as_ref()
    }

    /// Whether some default gives it a value in every structure.
    pub fn is_always_defaulted(&self) -> bool {
        let Some(last) = self.defaults.iter().position(|case| case.condition.is_none()) else { return false };
        self.defaults[..=last].iter().all(|case| case.value.is_some())
    }
}

impl TypeDef {
    /// A feature and its index, which is mostly the `expected` one: the next in the declaration.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_feature(&self, name: &str, expected: usize) -> Option<(usize, &FeatureDef)> {
        match self.features.get_index(expected) {
            Some((own, feature)) if same_name(own, name) => Some((expected, feature)),
            _ => self.features.get_full(name).map(|(index, _, feature)| (index, feature)),
        }
    }

    /// Whether a rule can demand that the feature be absent.
    pub fn may_forbid(&self, feature: &str) -> bool {
        self.rules.iter().flat_map(|rule| &rule.then.absences).any(|absence| absence.path == [feature])
    }
}
