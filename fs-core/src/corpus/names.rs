//! The rule that names the parts of a word.
//!
//! A word is one structure, made of its text, its attributes and the features of its analysis. Two of
//! these may have the same name. Tables, patterns and `Word::features` all settle that here.

use std::borrow::Cow;

use super::annotated::Annotated;
use crate::value::XML_ID;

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

impl Annotated<'_> {
    /// The word's text or attribute of this name. It hides a feature of the same name.
    #[inline]
    pub(super) fn own_text_for(&self, name: &str) -> Option<&str> {
        match name {
            "text" if !self.text().is_empty() => Some(self.text()),
            XML_ID => None,
            _ => self.attribute(name),
        }
    }

    /// Whether a name stands for the feature `feature` of this word's analysis.
    pub(super) fn means_feature(&self, name: &str, feature: &str) -> bool {
        matches!(Meaning::of(name), Meaning::Feature(meant) if meant == feature)
            || (name == feature && self.own_text_for(name).is_none())
    }
}
