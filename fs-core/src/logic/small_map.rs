//! A map for the labels of one operation, which are nearly always few.

use std::hash::Hash;

use foldhash::HashMap;

/// So many entries are searched one by one, with no hashing and no allocation.
const FEW_ENTRIES: usize = 8;

#[derive(Default)]
pub(super) struct SmallMap<K, V> {
    first: [(K, V); FEW_ENTRIES],
    /// How many entries of `first` are in use.
    used: usize,
    overflow: Option<HashMap<K, V>>,
}

impl<K: Copy + Eq + Hash, V: Copy> SmallMap<K, V> {
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        for &(known, value) in &self.first[..self.used] {
            if known == key {
                return Some(value);
            }
        }
        if self.used < FEW_ENTRIES { None } else { self.get_from_overflow(key) }
    }

    #[inline(never)]
    fn get_from_overflow(&self, key: K) -> Option<V> {
        self.overflow.as_ref()?.get(&key).copied()
    }

    /// Adds a key that the map lacks.
    #[inline]
    pub fn add(&mut self, key: K, value: V) {
        if self.used < FEW_ENTRIES {
            self.first[self.used] = (key, value);
            self.used += 1;
        } else {
            self.add_to_overflow(key, value);
        }
    }

    #[inline(never)]
    fn add_to_overflow(&mut self, key: K, value: V) {
        self.overflow.get_or_insert_default().insert(key, value);
    }

    /// Takes out the key that was added last.
    pub fn remove_newest(&mut self, key: K) {
        let overflowed = self.overflow.as_mut().and_then(|overflow| overflow.remove(&key));
        if overflowed.is_none() {
            self.used -= 1;
        }
    }
}
