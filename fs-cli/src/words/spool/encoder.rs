//! Putting words into the form of the spool, and numbering their columns on the way.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use tei_fs::corpus::cells::{Cells, FileName, Group, MOST_REMEMBERED, MsdCache, TagCache};
use tei_fs::corpus::{Matches, Word};
use tei_fs::{Analysis, Result};

use super::field::{END_OF_ROW, START_OF_ROW, TAG, push_field};
use crate::output::Pieces;
use crate::words::delimited::Dialect;
use crate::words::{WordWriter, write_each};

/// What all threads have met.
#[derive(Default)]
pub struct Known {
    /// A column's index here is its number.
    pub columns: IndexMap<(Group, String), FirstMet>,
    /// The fields of each tag. Its index here is its number.
    pub tags: IndexSet<Vec<u8>>,
}

/// Puts columns in the order of the text, whichever thread came to them first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FirstMet {
    task: usize,
    /// How many columns of the group that task's thread had met before.
    rank: usize,
}

/// One thread's writer.
pub struct Encoder {
    numbers: Numbers,
    analyses: TagCache<Vec<u8>>,
    msd: MsdCache,
    file: FileName,
}

/// One thread's copy of the columns' numbers, which it can read with no lock.
struct Numbers {
    known: Arc<Mutex<Known>>,
    by_group: [HashMap<String, u32>; 3],
    dialect: Dialect,
    task: usize,
}

impl Numbers {
    #[inline]
    fn push_cell(&mut self, out: &mut Vec<u8>, group: Group, name: &str, cell: &str) {
        let number = match self.by_group[group as usize].get(name) {
            Some(&number) => number,
            None => self.meet(group, name),
        };
        push_field(out, number, |out| self.dialect.push_cell(out, cell));
    }

    #[cold]
    fn meet(&mut self, group: Group, name: &str) -> u32 {
        let numbers = &mut self.by_group[group as usize];
        let now = FirstMet { task: self.task, rank: numbers.len() };
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = known.columns.entry((group, name.to_owned()));
        let number = entry.index() as u32;
        let first = entry.or_insert(now);
        *first = now.min(*first);
        numbers.insert(name.to_owned(), number);
        number
    }

    /// The fields of a word's analyses, or one that names them as a tag.
    fn encode(&mut self, analyses: &[Analysis]) -> Vec<u8> {
        let mut fields = Vec::new();
        for cell in Cells::of_analyses(analyses).iter() {
            self.push_cell(&mut fields, Group::of_path(&cell.path), &cell.path, &cell.text);
        }
        if analyses.iter().any(|analysis| analysis.key().is_none()) {
            return fields;
        }
        let tags = &mut self.known.lock().unwrap_or_else(PoisonError::into_inner).tags;
        if tags.len() >= MOST_REMEMBERED {
            return fields;
        }
        let (number, _) = tags.insert_full(fields);
        let mut tag = Vec::new();
        push_field(&mut tag, TAG, |out| out.extend_from_slice(&(number as u32).to_le_bytes()));
        tag
    }
}

impl Encoder {
    pub fn new(known: Arc<Mutex<Known>>, dialect: Dialect) -> Self {
        Self {
            numbers: Numbers { known, by_group: Default::default(), dialect, task: 0 },
            analyses: TagCache::default(),
            msd: MsdCache::default(),
            file: FileName::default(),
        }
    }

    #[inline]
    fn push_row(&mut self, out: &mut Vec<u8>, word: &Word<'_>) {
        let numbers = &mut self.numbers;
        push_field(out, START_OF_ROW, |out| {
            numbers.dialect.push_cell(out, self.file.of(word.file()));
            numbers.dialect.push_next_cell(out, word.sentence().unwrap_or_default());
            numbers.dialect.push_next_cell(out, word.id().unwrap_or_default());
            numbers.dialect.push_next_cell(out, word.text());
        });
        self.msd.each_attribute_cell(word, |name, cell| numbers.push_cell(out, Group::Attribute, name, cell));
        out.extend_from_slice(self.analyses.get(word.analyses(), || numbers.encode(word.analyses())));
        push_field(out, END_OF_ROW, |_| {});
    }
}

impl WordWriter for Encoder {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        self.numbers.task = sink.task();
        write_each(words, sink, |out, word, _| self.push_row(out, word))
    }
}
