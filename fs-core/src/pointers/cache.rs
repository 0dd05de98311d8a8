//! Files that many documents of one corpus need, kept so that each is read once.

use std::hash::Hash;
use std::path::Path;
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
    /// It ticks once for each use.
    clock: u64,
    bytes: u64,
}

/// It is empty until the file has been read.
type Content<T> = Arc<OnceLock<Result<Arc<T>>>>;

struct Entry<T> {
    content: Content<T>,
    last_use: u64,
    bytes: u64,
}

impl<K, T> Default for FileCache<K, T> {
    fn default() -> Self {
        Self(Mutex::new(Entries { by_key: HashMap::default(), clock: 0, bytes: 0 }))
    }
}

impl<K: Hash + Eq + Clone, T> FileCache<K, T> {
    /// What is kept under `key`, or else what `read` gives. The size of the file at `path` stands for its own.
    pub fn get_or_read(&self, key: K, path: &Path, read: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        // The lock is released before the file is read, so that other files can be read meanwhile.
        let content = self.0.lock().unwrap_or_else(PoisonError::into_inner).content_for(key, path);
        content.get_or_init(|| read().map(Arc::new)).clone()
    }
}

impl<K: Hash + Eq + Clone, T> Entries<K, T> {
    fn content_for(&mut self, key: K, path: &Path) -> Content<T> {
        self.clock += 1;
        let entry = self.by_key.entry(key).or_insert_with(|| {
            let bytes = path.metadata().map_or(0, |metadata| metadata.len()).max(LEAST_BYTES);
            self.bytes += bytes;
            Entry { content: Arc::default(), last_use: 0, bytes }
        });
        entry.last_use = self.clock;
        let content = Arc::clone(&entry.content);
        while self.bytes > MOST_BYTES && self.by_key.len() > ALWAYS_KEPT {
            self.drop_oldest();
        }
        content
    }

    fn drop_oldest(&mut self) {
        let Some((key, entry)) = self.by_key.iter().min_by_key(|(_, entry)| entry.last_use) else { return };
        self.bytes -= entry.bytes;
        let key = key.clone();
        self.by_key.remove(&key);
    }
}
