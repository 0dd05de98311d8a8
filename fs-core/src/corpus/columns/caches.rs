//! What one thread remembers from word to word, so that a tag is formatted once.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::cells::Cells;
use crate::corpus::analysis::Analysis;
use crate::corpus::annotated::Annotated;
use crate::value::Kind;

/// Bounds the memory of each cache.
pub const MOST_REMEMBERED: usize = 1 << 15;

/// What has been made of a word's analyses, by their keys.
#[derive(Default)]
pub struct TagCache<T> {
    single: HashMap<u64, T>,
    /// For words with no analysis.
    none: Option<T>,
    /// For words with several.
    others: HashMap<Vec<u64>, T>,
    /// For analyses that no other word has.
    last: T,
}

impl<T> TagCache<T> {
    #[inline]
    pub fn get(&mut self, analyses: &[Analysis], make: impl FnOnce() -> T) -> &T {
        if analyses.is_empty() {
            return self.none.get_or_insert_with(make);
        }
        if self.single.len() + self.others.len() >= MOST_REMEMBERED {
            self.single = HashMap::default();
            self.others = HashMap::default();
        }
        if let [only] = analyses
            && let Some(key) = only.key()
        {
            return self.single.entry(key).or_insert_with(make);
        }
        if let Some(keys) = analyses.iter().map(Analysis::key).collect() {
            return self.others.entry(keys).or_insert_with(make);
        }
        self.last = make();
        &self.last
    }
}

/// The features that each `msd` spells.
#[derive(Default)]
pub struct MsdCache {
    known: IndexMap<String, Option<Cells>, foldhash::fast::RandomState>,
    /// The index of the last one asked for. A word is asked once for each of its columns.
    last: usize,
}

impl MsdCache {
    /// `None` if the word has no `msd`, or one that is just a tag.
    #[inline]
    pub fn get(&mut self, word: &Annotated<'_>) -> Option<&Cells> {
        let msd = word.attribute("msd")?;
        if self.known.get_index(self.last).is_none_or(|(last, _)| last != msd) {
            self.last = self.known.get_index_of(msd).unwrap_or_else(|| self.add(word, msd));
        }
        self.known[self.last].as_ref()
    }

    fn add(&mut self, word: &Annotated<'_>, msd: &str) -> usize {
        if self.known.len() >= MOST_REMEMBERED {
            self.known.clear();
        }
        let structure = word.attribute_value("msd").filter(|value| value.kind() == Kind::Structure);
        self.known.insert_full(msd.to_owned(), structure.map(|structure| Cells::of([&structure]))).0
    }
}

/// The name of the file that the last word was in, as text.
#[derive(Default)]
pub struct FileName {
    path: PathBuf,
    text: String,
}

impl FileName {
    #[inline]
    pub fn of(&mut self, file: Option<&Path>) -> &str {
        let file = file.unwrap_or(Path::new(""));
        if self.path.as_os_str() != file.as_os_str() {
            *self = Self { path: file.into(), text: file.display().to_string() };
        }
        &self.text
    }
}
