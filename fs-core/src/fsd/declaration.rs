//! A declaration as it is written.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::Range;
use crate::place::Place;
use crate::value::{Head, Name, Value};

/// An `fsDecl`.
#[derive(Clone, Debug, Default)]
pub struct TypeDecl {
    pub name: Name,
    pub bases: Vec<Name>,
    pub description: String,
    pub features: Vec<FeatureDecl>,
    pub constraints: Vec<Constraint>,
    pub place: Place,
}

/// An `fDecl`.
#[derive(Clone, Debug, Default)]
pub struct FeatureDecl {
    pub name: Name,
    pub description: String,
    pub obligatory: bool,
    pub range: Option<Range>,
    /// The first whose condition holds applies.
    pub defaults: Vec<DefaultDecl>,
    pub place: Place,
}

/// A `vDefault`, or one `if` in it.
#[derive(Clone, Debug, PartialEq)]
pub struct DefaultDecl {
    pub condition: Option<Value>,
    pub value: Value,
}

/// A `cond`, or with `both_ways` a `bicond`.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub when: Value,
    pub then: Value,
    pub both_ways: bool,
    pub place: Place,
}

impl TypeDecl {
    /// Whether both declare the same, wherever they stand and however they describe it.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let feature = |(a, b): (&FeatureDecl, &FeatureDecl)| {
            (&a.name, a.obligatory, &a.range, &a.defaults) == (&b.name, b.obligatory, &b.range, &b.defaults)
        };
        let rule =
            |(a, b): (&Constraint, &Constraint)| (&a.when, &a.then, a.both_ways) == (&b.when, &b.then, b.both_ways);
        self.bases == other.bases
            && (self.features.len(), self.constraints.len()) == (other.features.len(), other.constraints.len())
            && self.features.iter().zip(&other.features).all(feature)
            && self.constraints.iter().zip(&other.constraints).all(rule)
    }

    /// The types that its bases, ranges, defaults and rules name.
    pub(crate) fn needed_types(&self) -> Vec<Name> {
        let ranges: Vec<Value> =
            self.features.iter().filter_map(|feature| feature.range.as_ref().map(Range::to_value)).collect();
        let defaults = self.features.iter().flat_map(|feature| &feature.defaults);
        let defaults = defaults.flat_map(|default| default.condition.iter().chain([&default.value]));
        let rules = self.constraints.iter().flat_map(|rule| [&rule.when, &rule.then]);
        let nodes = ranges.iter().chain(defaults).chain(rules).flat_map(|value| value.nodes());
        let named = nodes.filter_map(|node| if let Head::Structure(name) = node.head() { name.clone() } else { None });
        self.bases.iter().cloned().chain(named).collect()
    }
}
