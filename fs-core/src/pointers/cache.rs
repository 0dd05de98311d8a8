//! Files that many documents of one run need, kept so that each is read once.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use crate::error::Result;

/// So many files stay whatever their size, since a layer and its library take turns.
const ALWAYS_KEPT: usize = 6;
const MOST_BYTES: u64 = 8 << 20;
/// What even a tiny file is taken to cost, which bounds the number of entries.
const LEAST_BYTES: u64 = 32 << 10;

/// The files that were used last. Threads that want the same file wait for one to read it.
pub(crate) struct FileCache<K, T>(Mutex<Entries<K, T>>);

struct Entries<K, T> {
    by_key: HashMap<K, Entry<T>>,
    clock: u64,
    bytes: u64,
}

struct Entry<T> {
    content: Arc<OnceLock<Result<Arc<T>>>>,
    last_use: u64,
    bytes: u64,
}

impl<K, T> Default for FileCache<K, T> {
    fn default() -> Self {
        Self(Mutex::new(Entries { by_key: HashMap::default(), clock: 0, bytes: 0 }))
    }
}

impl<K: Hash + Eq + Clone, T> FileCache<K, T> {
    pub fn get_or_read(&self, key: K, path: &std::path::Path, read: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let content = {
            let Entries { by_key, clock, bytes } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
            *clock += 1;
            let entry = by_key.entry(key).or_insert_with(|| {
                let size = path.metadata().map_or(0, |metadata| metadata.len()).max(LEAST_BYTES);
                *bytes += size;
                Entry { content: Arc::default(), last_use: 0, bytes: size }
            });
            entry.last_use = *clock;
            let content = Arc::clone(&entry.content);
            while *bytes > MOST_BYTES && by_key.len() > ALWAYS_KEPT {
                let oldest = by_key.iter().min_by_key(|(_, entry)| entry.last_use).map(|(key, _)| key.clone());
                *bytes -= oldest.and_then(|key| by_key.remove(&key)).map_or(0, |entry| entry.bytes);
            }
            content
        };
        content.get_or_init(|| read().map(Arc::new)).clone()
    }
}
