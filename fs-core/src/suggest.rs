//! Suggestions for near misses.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

/// Longer words are no typing slips, and comparing them costs the square of their length.
const LONGEST_WORD: usize = 64;

/// Up to this many candidates, comparing a word with each is quick enough.
const FEW_CANDIDATES: usize = 256;

/// `; did you mean …?` for the candidate nearest to `word`, or nothing if none is near.
pub fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(word, candidates).map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default()
}

/// The candidate nearest to `word`, if any is near.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > LONGEST_WORD {
        return None;
    }
    let tolerance = length.div_ceil(3);
    let lowercase = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance && distance < length)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, nearest)| nearest)
}

/// Suggests from long lists in a time that does not grow with them. Two words that are one slip apart
/// become equal if each loses at most one letter, so a list is indexed by what its words can become.
#[derive(Default)]
pub(crate) struct Suggester {
    /// By the address of the list, which must not move or change.
    indexes: Mutex<HashMap<usize, Arc<Index>>>,
}

/// Hashes of shortened words, each with the word's number, in order.
type Index = Vec<(u64, usize)>;

/// The hashes of the word in lower case, whole and without each one of its letters.
fn shortenings(word: &str) -> Vec<u64> {
    let word = word.to_lowercase();
    let without = |(at, letter): (usize, char)| [&word[..at], &word[at + letter.len_utf8()..]].concat();
    let shortened = word.char_indices().take(LONGEST_WORD).map(without).chain([word.clone()]);
    shortened.map(|text| foldhash::quality::FixedState::default().hash_one(text)).collect()
}

impl Suggester {
    /// [`suggestion`] among the `count` words that `list` has, which `get` gives by number.
    pub fn suggest<'a, L>(&self, word: &str, list: &L, count: usize, get: impl Fn(usize) -> Option<&'a str>) -> String {
        if count <= FEW_CANDIDATES {
            return suggestion(word, (0..count).filter_map(get));
        }
        let build = || {
            let entries = |number| get(number).into_iter().flat_map(shortenings).map(move |hash| (hash, number));
            let mut index: Index = (0..count).flat_map(entries).collect();
            index.sort_unstable();
            Arc::new(index)
        };
        let index = Arc::clone(
            self.indexes
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(std::ptr::from_ref(list).addr())
                .or_insert_with(build),
        );
        let with_hash = |hash| {
            index[index.partition_point(|&(own, _)| own < hash)..]
                .iter()
                .take_while(move |&&(own, _)| own == hash)
                .take(8)
        };
        let mut near: Vec<usize> =
            shortenings(word).into_iter().flat_map(with_hash).map(|&(_, number)| number).collect();
        near.sort_unstable();
        near.dedup();
        suggestion(word, near.into_iter().filter_map(get))
    }
}
