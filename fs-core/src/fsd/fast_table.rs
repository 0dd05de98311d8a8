//! What the [fast path](super::fast_path) asks of a declaration, worked out once.

use std::ops::RangeInclusive;

use super::definition::{FeatureDef, TypeDef};
use super::names::NameMap;
use super::range::{Range, Shape, Words};
use crate::value::{Atom, ROOT};

/// Among more words than this, one is found sooner by hashing.
const MOST_LISTED: usize = 16;

pub(super) struct FastType {
    pub name: Box<str>,
    /// Its features, in the order of [`TypeDef::features`].
    pub features: Box<[FastFeature]>,
    /// The indexes of the features that completion supplies if they are missing, since they are obligatory or
    /// have defaults. There are fewer than a `u64` has bits.
    pub supplied: Box<[usize]>,
}

/// The commonest values of a range. A value that is not among them may still lie in it.
pub(super) struct FastFeature {
    pub name: Box<str>,
    /// The bit for its place in [`FastType::supplied`], or 0.
    pub supplied_bit: u64,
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
    /// Short words, each [packed](pack).
    Listed(Box<[u128]>),
}

/// A number that no other word has, if the word has from 1 to 15 bytes. Pieces that overlap cover it with no loop.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pack(word: &[u8]) -> Option<u128> {
    let length = word.len();
    let (start, end): (u64, u64) = match length {
        1..=3 => (u16::from_le_bytes([word[0], word[length / 2]]).into(), word[length - 1].into()),
        4..=7 => (u32::from_le_bytes(*word.first_chunk()?).into(), u32::from_le_bytes(*word.last_chunk()?).into()),
        // The first eight bytes and the last seven.
        8..=15 => (u64::from_le_bytes(*word.first_chunk()?), u64::from_le_bytes(*word.last_chunk()?) >> 8),
        _ => return None,
    };
    Some(u128::from(start) << 64 | u128::from(end << 8 | length as u64))
}

impl FastWords {
    fn new(words: &Words, range: &Range) -> Self {
        if range.any || (words.all_but && words.listed.is_empty()) {
            Self::All
        } else if words.all_but || words.listed.len() > MOST_LISTED {
            Self::Listed(Box::default())
        } else {
            Self::Listed(words.listed.iter().filter_map(|word| pack(word.as_bytes())).collect())
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(&self, word: &[u8]) -> bool {
        let Self::Listed(listed) = self else { return true };
        let Some(packed) = pack(word) else { return false };
        // With no early exit, there is no branch on the word to mispredict.
        let mut is_found = false;
        for &other in listed {
            is_found |= other == packed;
        }
        is_found
    }
}

impl FastType {
    /// There is none for a type with too many features that completion may supply.
    pub fn new(definition: &TypeDef, types: &NameMap<TypeDef>) -> Option<Self> {
        let mut features = Vec::new();
        let mut supplied = Vec::new();
        for (index, feature) in definition.features.values().enumerate() {
            let mut fast = FastFeature::new(feature, types);
            if feature.obligatory || !feature.defaults.is_empty() {
                if supplied.len() + 1 == u64::BITS as usize {
                    return None;
                }
                fast.supplied_bit = 1 << supplied.len();
                supplied.push(index);
            }
            features.push(fast);
        }
        Some(Self { name: definition.name.as_str().into(), features: features.into(), supplied: supplied.into() })
    }
}

impl FastFeature {
    fn new(feature: &FeatureDef, types: &NameMap<TypeDef>) -> Self {
        let range = &*feature.range;
        let default = feature.unconditional_default().and_then(|default| default.root().atom());
        let first_type = range.shapes.iter().filter_map(Shape::bare_type).flatten().next();
        Self {
            name: feature.name.as_str().into(),
            supplied_bit: 0,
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

#[cfg(test)]
mod tests {
    use super::pack;

    #[test]
    fn words_that_differ_in_any_byte_or_in_length_pack_differently() {
        let mut seen = std::collections::HashSet::new();
        for length in 1..=15 {
            assert!(seen.insert(pack(&vec![0; length]).unwrap()));
            for index in 0..length {
                let mut word = vec![0; length];
                word[index] = 0x80;
                assert!(seen.insert(pack(&word).unwrap()), "{word:?}");
            }
        }
        assert_eq!([pack(b""), pack(&[0; 16])], [None; 2]);
    }
}
