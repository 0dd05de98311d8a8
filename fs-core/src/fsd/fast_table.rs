//! What the [fast path](super::fast_path) asks of a declaration, worked out once.

use std::ops::RangeInclusive;

use super::definition::{FeatureDef, TypeDef};
use super::names::{FEW_NAMES, NameMap};
use super::range::{Range, Shape, Words};
use crate::value::{Atom, ROOT, same_name};

/// A set of one type's features, with a bit for the index of each.
pub(super) type FeatureSet = u128;

pub(super) struct FastType {
    pub name: Box<str>,
    /// Its features, in the order of [`TypeDef::features`].
    pub features: Box<[FastFeature]>,
    /// The features that completion supplies if they are missing, since they are obligatory or have defaults.
    pub supplied: FeatureSet,
}

/// The commonest values of a range. A value that is not among them may still lie in it.
pub(super) struct FastFeature {
    pub name: Box<str>,
    pub symbols: FastWords,
    pub strings: FastWords,
    /// Whether false, and whether true, is allowed.
    pub truths: [bool; 2],
    pub integers: Option<RangeInclusive<i64>>,
    /// The index of a type whose every structure is allowed.
    pub nested_type: Option<usize>,
    /// Whether its default is an atom in its range, whatever the other features are.
    pub has_definite_default: bool,
}

pub(super) enum FastWords {
    All,
    Few(Box<[Box<str>]>),
}

impl FastWords {
    fn new(words: &Words, range: &Range) -> Self {
        if range.any || (words.all_but && words.listed.is_empty()) {
            Self::All
        } else if words.all_but || words.listed.len() > FEW_NAMES {
            Self::Few(Box::default())
        } else {
            Self::Few(words.listed.iter().map(|word| word.as_str().into()).collect())
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(&self, word: &str) -> bool {
        match self {
            Self::All => true,
            // With no early exit, there is no branch on the word to mispredict.
            Self::Few(listed) => listed.iter().fold(false, |found, listed| found | same_name(listed, word)),
        }
    }
}

impl FastType {
    /// There is none for a type with more features than a [`FeatureSet`] holds.
    pub fn new(definition: &TypeDef, types: &NameMap<TypeDef>) -> Option<Self> {
        if definition.features.len() > FeatureSet::BITS as usize {
            return None;
        }
        let mut supplied = 0;
        for (index, feature) in definition.features.values().enumerate() {
            if feature.obligatory || !feature.defaults.is_empty() {
                supplied |= 1 << index;
            }
        }
        let features = definition.features.values().map(|feature| FastFeature::new(feature, types)).collect();
        Some(Self { name: definition.name.as_str().into(), features, supplied })
    }
}

impl FastFeature {
    fn new(feature: &FeatureDef, types: &NameMap<TypeDef>) -> Self {
        let range = &*feature.range;
        let default = feature.unconditional_default().and_then(|default| default.root().atom());
        let first_type = range.shapes.iter().filter_map(Shape::bare_type).flatten().next();
        Self {
            name: feature.name.as_str().into(),
            symbols: FastWords::new(&range.symbols, range),
            strings: FastWords::new(&range.strings, range),
            truths: [false, true].map(|truth| range.surely_admits(&Atom::Binary(truth))),
            integers: integers_in(range),
            nested_type: first_type.and_then(|name| types.get_index_of(name)),
            has_definite_default: default.is_some_and(|atom| range.surely_admits(atom)),
        }
    }
}

/// The integers of the range, if its numbers are one interval with whole ends.
fn integers_in(range: &Range) -> Option<RangeInclusive<i64>> {
    let (low, high, _) = range.numbers.as_ref()?.node(ROOT).atom()?.bounds()?;
    let high = high.as_i128()?.min(i64::MAX.into());
    Some(low.as_i64()?..=high.try_into().ok()?)
}
