//! A declaration as it is written.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::range::Range;
use crate::error::{Category, Error};
use crate::place::Place;
use crate::value::{Name, Value};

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
        let same_feature = |(a, b): (&FeatureDecl, &FeatureDecl)| {
            a.name == b.name && a.obligatory == b.obligatory && a.range == b.range && a.defaults == b.defaults
        };
        let same_rule =
            |(a, b): (&Constraint, &Constraint)| a.when == b.when && a.then == b.then && a.both_ways == b.both_ways;
        self.bases == other.bases
            && self.features.len() == other.features.len()
            && self.constraints.len() == other.constraints.len()
            && self.features.iter().zip(&other.features).all(same_feature)
            && self.constraints.iter().zip(&other.constraints).all(same_rule)
    }

    /// The types that its bases, ranges, defaults and rules name.
    pub(crate) fn needed_types(&self) -> Vec<Name> {
        let mut names = self.bases.clone();
        let mut add = |value: &Value| names.extend(value.nodes().filter_map(|node| node.type_name().cloned()));
        for range in self.features.iter().filter_map(|feature| feature.range.as_ref()) {
            add(&range.to_value());
        }
        for default in self.features.iter().flat_map(|feature| &feature.defaults) {
            if let Some(condition) = &default.condition {
                add(condition);
            }
            add(&default.value);
        }
        for rule in &self.constraints {
            add(&rule.when);
            add(&rule.then);
        }
        names
    }
}

pub(super) fn bad_declaration(message: String, place: &Place) -> Error {
    Error::new(Category::Declaration, message).placed(place)
}
