//! The rule that names the parts of a word.
//!
//! A word is one structure, made of its text, its attributes and the features of its analysis. Two of
//! these may have the same name. Tables, patterns and `Word::features` all settle that here.

use std::borrow::Cow;

use super::annotated::Annotated;
use crate::value::{Value, XML_ID};

/// The columns that a table has for every word.
pub const FIRST_COLUMNS: [&str; 4] = ["file", "sentence", "id", "text"];
/// The column that holds the type of the analysis.
pub(super) const TYPE_COLUMN: &str = "fs";
/// Stands before the name of a feature, where that name is taken.
pub(super) const FEATURE_PREFIX: &str = "fs:";
/// Stands before the name of an attribute, where that name is taken.
const ATTRIBUTE_PREFIX: &str = "@";

/// What a name asks for.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// `fs:NAME`: the feature, whatever attributes the word has.
    Feature(&'a str),
    /// `@NAME`: the attribute.
    Attribute(&'a str),
    /// A bare name: the attribute if the word has it, and otherwise the feature.
    Either(&'a str),
}

impl<'a> Meaning<'a> {
    #[inline]
    pub fn of(name: &'a str) -> Self {
        if let Some(feature) = name.strip_prefix(FEATURE_PREFIX) {
            Self::Feature(feature)
        } else if let Some(attribute) = name.strip_prefix(ATTRIBUTE_PREFIX) {
            Self::Attribute(attribute)
        } else {
            Self::Either(name)
        }
    }
}

/// The name under which a feature is shown. `is_taken` tells the names that are in use besides those of
/// the first columns.
pub(super) fn feature_name(name: &str, is_taken: impl Fn(&str) -> bool) -> Cow<'_, str> {
    if FIRST_COLUMNS.contains(&name) || is_taken(name) { format!("{FEATURE_PREFIX}{name}").into() } else { name.into() }
}

/// The name under which a table shows an attribute.
pub(super) fn attribute_name(name: &str) -> Cow<'_, str> {
    if FIRST_COLUMNS.contains(&name) || name == TYPE_COLUMN {
        format!("{ATTRIBUTE_PREFIX}{name}").into()
    } else {
        name.into()
    }
}

/// Each way to read a path as one name and a rest, the longest name first. A name may have dots in it.
#[inline]
pub(super) fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let at_dots = path.rmatch_indices('.').map(|(dot, _)| (&path[..dot], &path[dot + 1..]));
    std::iter::once((path, "")).chain(at_dots.filter(|(_, rest)| !rest.is_empty()))
}

/// A path with one more step. The path may be empty, or just the prefix of a feature.
pub(super) fn joined(path: &str, step: &str) -> String {
    if path.is_empty() || path == FEATURE_PREFIX { format!("{path}{step}") } else { format!("{path}.{step}") }
}

/// The names that a path may start with.
#[inline]
pub(super) fn leading_names(path: &str) -> impl Iterator<Item = &str> {
    splits(path).map(|(name, _)| name)
}

impl Annotated<'_> {
    /// The word's text or attribute of this name. It hides a feature of the same name.
    #[inline]
    pub(super) fn own_text_for(&self, name: &str) -> Option<&str> {
        match name {
            "text" if !self.text().is_empty() => Some(self.text()),
            XML_ID => None,
            _ => self.attribute(name.strip_prefix(ATTRIBUTE_PREFIX).unwrap_or(name)),
        }
    }

    /// Whether a path starts with one of the word's own attributes or features. Those win over the names of
    /// what is worked out, such as `in` and `dep`.
    #[inline]
    pub(super) fn owns(&self, path: &str) -> bool {
        leading_names(path).any(|name| self.attribute(name).is_some()) || self.has_feature_for(path)
    }

    /// Whether a path starts with a feature of one of the word's analyses.
    #[inline]
    pub(super) fn has_feature_for(&self, path: &str) -> bool {
        let values = self.analyses().iter().filter_map(|analysis| analysis.value().ok());
        let mut readings = values.flat_map(Value::alternatives);
        readings.any(|reading| leading_names(path).any(|name| reading.get(name).is_some()))
    }

    /// Whether a name stands for the feature `feature` of this word's analysis.
    pub(super) fn means_feature(&self, name: &str, feature: &str) -> bool {
        matches!(Meaning::of(name), Meaning::Feature(meant) if meant == feature)
            || (name == feature && self.own_text_for(name).is_none())
    }
}
