//! Sentence ids that are unique in a run.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;

use super::sentence::Sentence;
use super::text::tag;

/// The ids that have been given out. Only their hashes are kept, so a sentence costs a few bytes. If two ids
/// had one hash, the second would be lengthened for nothing, and still be unique.
#[derive(Default)]
pub struct SentenceIds(HashSet<u64>);

impl SentenceIds {
    /// The sentence's own id if that is free, or else with its file before it. If a file has the id twice, or
    /// is read twice, the number of the sentence in the run follows.
    pub fn unique(&mut self, sentence: &Sentence) -> String {
        let place = &sentence.place;
        let mut id = match &sentence.id {
            Some(id) => cleaned(id),
            None => cleaned(&place.to_string()),
        };
        if self.take(&id) {
            return id;
        }
        if let (Some(_), Some(file)) = (&sentence.id, place.file()) {
            id = cleaned(&format!("{}:{id}", file.display()));
        }
        while !self.take(&id) {
            id += &format!("-{}", self.0.len() + 1);
        }
        id
    }

    /// Returns whether the id was free.
    fn take(&mut self, id: &str) -> bool {
        self.0.insert(FixedState::default().hash_one(id))
    }
}

/// A slash in an id is reserved for parallel treebanks.
fn cleaned(id: &str) -> String {
    tag(id).replace('/', "_")
}
