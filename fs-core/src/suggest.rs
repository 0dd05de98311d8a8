//! Suggestions for near misses.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

/// Longer words are no typing slips, and comparing them costs the square of their length.
const LONGEST_WORD: usize = 64;

/// Up to this many candidates, comparing a word with each is quick enough.
const FEW_CANDIDATES: usize = 256;

/// Of the words that share one shortening, only so many are compared.
const MOST_ALIKE: usize = 8;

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
    let mut nearest: Option<(usize, &str)> = None;
    for candidate in candidates {
        if candidate.chars().count().abs_diff(length) > tolerance {
            continue;
        }
        let lowercase_candidate = candidate.to_lowercase();
        // Each letter that the candidate lacks takes an edit, and counting those is quicker.
        if lowercase.chars().filter(|&letter| !lowercase_candidate.contains(letter)).count() > tolerance {
            continue;
        }
        let distance = strsim::osa_distance(&lowercase, &lowercase_candidate);
        let is_near = distance <= tolerance && distance < length;
        if is_near && nearest.is_none_or(|(least, _)| distance < least) {
            nearest = Some((distance, candidate));
        }
    }
    nearest.map(|(_, candidate)| candidate)
}

/// Suggests from long lists in a time that does not grow with them. Two words that are one slip apart
/// become equal if each loses at most one letter, so a list is indexed by what its words can become.
#[derive(Default)]
pub(crate) struct Suggester {
    /// The index of each list, by the address of the list, which must not move or change.
    indexes: Mutex<HashMap<usize, Arc<Index>>>,
}

/// Hashes of shortened words, each with the word's number, in order.
type Index = Vec<(u64, usize)>;

/// The hashes of the word in lower case, whole and without each one of its letters.
fn shortenings(word: &str) -> Vec<u64> {
    let word = word.to_lowercase();
    let hash = |text: &str| foldhash::quality::FixedState::default().hash_one(text);
    let mut hashes = vec![hash(&word)];
    for (offset, letter) in word.char_indices().take(LONGEST_WORD) {
        hashes.push(hash(&[&word[..offset], &word[offset + letter.len_utf8()..]].concat()));
    }
    hashes
}

fn build_index<'a>(count: usize, get: &dyn Fn(usize) -> Option<&'a str>) -> Index {
    let mut index = Index::new();
    for number in 0..count {
        if let Some(word) = get(number) {
            index.extend(shortenings(word).into_iter().map(|hash| (hash, number)));
        }
    }
    index.sort_unstable();
    index
}

impl Suggester {
    /// [`suggestion`] among the `count` words that `list` has, which `get` gives by number.
    pub fn suggest<'a, L>(&self, word: &str, list: &L, count: usize, get: impl Fn(usize) -> Option<&'a str>) -> String {
        self.suggest_from(word, std::ptr::from_ref(list).addr(), count, &get)
    }

    fn suggest_from<'a>(
        &self,
        word: &str,
        address: usize,
        count: usize,
        get: &dyn Fn(usize) -> Option<&'a str>,
    ) -> String {
        if count <= FEW_CANDIDATES {
            return suggestion(word, (0..count).filter_map(get));
        }
        let index = {
            let mut indexes = self.indexes.lock().unwrap_or_else(PoisonError::into_inner);
            Arc::clone(indexes.entry(address).or_insert_with(|| Arc::new(build_index(count, get))))
        };
        let mut near = Vec::new();
        for hash in shortenings(word) {
            let start = index.partition_point(|&(own, _)| own < hash);
            let alike = index[start..].iter().take_while(|&&(own, _)| own == hash);
            near.extend(alike.take(MOST_ALIKE).map(|&(_, number)| number));
        }
        near.sort_unstable();
        near.dedup();
        suggestion(word, near.into_iter().filter_map(get))
    }
}
