//! Which element has which id. The ids themselves stay in the text, which keeps the table small.

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock};

use crate::xml::{ElementKey, SourceText};

#[derive(Default)]
pub(super) struct Ids {
    text: Arc<SourceText>,
    /// The ids that stand as they are in the tag of their own element, as those of words do. Once the
    /// table is [finished](Self::finish) they are sorted, and no other id has the short hash of one of them.
    written: Vec<WrittenId>,
    /// For every other id, its hash and the packed key of its element or of the unit that holds it. Sorted.
    others: Vec<(u64, u64)>,
}

/// The upper half of an id's hash, above the offset of the id in the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WrittenId(u64);

impl WrittenId {
    fn short_hash(self) -> u32 {
        short_hash(self.0)
    }

    fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The hash of an id is the same in every file, so that the tables of several can be merged.
#[inline]
pub(super) fn hash(id: &str) -> u64 {
    static HASHER: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);
    HASHER.hash_one(id.trim_ascii())
}

/// Half of the hash of an id. Different ids of one file may well have the same.
pub(crate) fn short_id_hash(id: &str) -> u32 {
    short_hash(hash(id))
}

fn short_hash(hash: u64) -> u32 {
    (hash >> u32::BITS) as u32
}

impl Ids {
    pub fn in_text(text: &Arc<SourceText>) -> Self {
        Self { text: Arc::clone(text), written: Vec::new(), others: Vec::new() }
    }

    /// Notes the id in the start tag of the element at `key`.
    #[inline]
    pub fn add_own(&mut self, id: &str, key: ElementKey) {
        match self.offset_of(id) {
            Some(offset) => {
                self.written.push(WrittenId(u64::from(short_hash(hash(id))) << u32::BITS | u64::from(offset)));
            }
            None => self.add_inner(id, key),
        }
    }

    /// Notes an id that is found by reading the unit at `key`.
    #[inline]
    pub fn add_inner(&mut self, id: &str, key: ElementKey) {
        self.others.push((hash(id), key.packed()));
    }

    /// Where the id lies in the text, unless it is a copy or lies too far in.
    #[inline]
    fn offset_of(&self, id: &str) -> Option<u32> {
        let text = self.text.as_str();
        let offset = id.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
        if offset < text.len() { u32::try_from(offset).ok() } else { None }
    }

    /// Sorts the table. Written ids that share their short hash with another move to `others`, where
    /// the whole hash tells them apart.
    pub fn finish(&mut self) {
        self.written.sort_unstable();
        self.others.sort_unstable();
        let mut moved = Vec::new();
        let mut other_hashes = self.others.iter().map(|&(hash, _)| short_hash(hash)).peekable();
        for alike in self.written.chunk_by(|a, b| a.short_hash() == b.short_hash()) {
            let own = alike[0].short_hash();
            while other_hashes.next_if(|&other| other < own).is_some() {}
            if alike.len() > 1 || other_hashes.peek() == Some(&own) {
                moved.extend_from_slice(alike);
            }
        }
        if !moved.is_empty() {
            let mut to_remove = moved.iter().peekable();
            self.written.retain(|id| to_remove.next_if_eq(&id).is_none());
            for id in moved {
                self.others.push((hash(self.text_of(id)), self.element_of(id).packed()));
            }
            // The stable sort merges the two sorted runs in one pass.
            self.others.sort();
        }
        self.written.shrink_to_fit();
        self.others.shrink_to_fit();
    }

    fn text_of(&self, id: WrittenId) -> &str {
        let text = self.text.as_str();
        let opening_quote = char::from(text.as_bytes()[id.offset() - 1]);
        text[id.offset()..].split(opening_quote).next().unwrap_or_default()
    }

    /// No attribute holds a `<`, so the last one before the id starts its tag.
    fn element_of(&self, id: WrittenId) -> ElementKey {
        let before = &self.text.as_str().as_bytes()[..id.offset()];
        ElementKey::written(memchr::memrchr(b'<', before).unwrap_or_default())
    }

    pub fn hashes(&self) -> impl Iterator<Item = u64> {
        let written = self.written.iter().map(|&id| hash(self.text_of(id)));
        written.chain(self.others.iter().map(|&(hash, _)| hash))
    }

    pub fn short_hashes(&self) -> impl Iterator<Item = u32> {
        let written = self.written.iter().map(|id| id.short_hash());
        written.chain(self.others.iter().map(|&(hash, _)| short_hash(hash)))
    }

    /// The elements and units that have an id with this hash.
    pub fn keys(&self, wanted: u64) -> impl Iterator<Item = ElementKey> {
        let found = self.written.binary_search_by_key(&short_hash(wanted), |id| id.short_hash()).ok();
        let written = found.map(|index| self.written[index]).filter(|&id| hash(self.text_of(id)) == wanted);
        let first_other = self.others.partition_point(|&(hash, _)| hash < wanted);
        let others = self.others[first_other..].iter().take_while(move |&&(hash, _)| hash == wanted);
        written.map(|id| self.element_of(id)).into_iter().chain(others.map(|&(_, key)| ElementKey::unpacked(key)))
    }

    /// The hash and the key of each id that an earlier element has too.
    pub fn repeated(&self) -> impl Iterator<Item = (u64, ElementKey)> {
        let repeats = self.others.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        repeats.map(|pair| (pair[1].0, ElementKey::unpacked(pair[1].1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_with_one_short_hash_are_told_apart() {
        let mut by_short_hash = std::collections::HashMap::new();
        let (first, second) = (0..)
            .map(|number| format!("w{number}"))
            .find_map(|id| Some((by_short_hash.insert(short_hash(hash(&id)), id.clone())?, id)))
            .unwrap();
        let table_of = |names: &[&str]| {
            let text: String = names.iter().map(|name| format!("<w xml:id='{name}'/>")).collect();
            let text = Arc::new(SourceText::new(&text));
            let mut ids = Ids::in_text(&text);
            for ((offset, _), id) in text.as_str().match_indices('<').zip(text.as_str().split('\'').skip(1).step_by(2))
            {
                ids.add_own(id, ElementKey::written(offset));
            }
            ids.finish();
            ids
        };
        let offsets = |ids: &Ids, id: &str| ids.keys(hash(id)).map(ElementKey::offset).collect::<Vec<_>>();

        let one = table_of(&[&first]);
        assert_eq!(offsets(&one, &first), [0]);
        assert!(offsets(&one, &second).is_empty());

        let both = table_of(&[&first, &second]);
        assert_eq!(offsets(&both, &first), [0]);
        assert_eq!(offsets(&both, &second), ["<w xml:id=''/>".len() + first.len()]);
        assert_eq!(both.repeated().count(), 0);
        assert_eq!(table_of(&[&first, &second, &first]).repeated().count(), 1);
    }
}
