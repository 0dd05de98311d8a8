//! The answers to a query that are made of cells: rows, frequency lists, and the default columns.

use std::fmt;
use std::ops::Index;

use foldhash::HashMap;
use tei_fs_core::Result;

use super::matches::Matches;
use super::query::Query;
use super::run::{Run, Sink};
use super::{ColumnFinder, Columns, Word};

/// The cells of one word, in the order of their columns. A cell that the word does not fill is empty.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Row {
    /// All cells, one after another.
    text: String,
    ends: Vec<usize>,
}

impl Row {
    /// The cells.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|index| &self[index])
    }

    fn fill(&mut self, columns: &mut Columns, word: &Word<'_>) {
        self.text.clear();
        self.ends.clear();
        columns.each_cell(word, |_, cell| {
            self.text.push_str(cell);
            self.ends.push(self.text.len());
        });
    }
}

impl Index<usize> for Row {
    type Output = str;

    #[inline]
    fn index(&self, index: usize) -> &str {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start..self.ends[index]]
    }
}

impl fmt::Debug for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

type Counts = HashMap<Row, u64>;

impl Query {
    /// A row for each word, or for the first word of each match. It has the cells of `tei-fs words`.
    ///
    /// ```
    /// let corpus = tei_fs::corpus::Corpus::open(["../examples/data/msd.xml"])?;
    /// let row = corpus.query().rows(["text", "msd.Number"])?.next().unwrap()?;
    /// assert_eq!([&row[0], &row[1]], ["Herons", "Plur"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a column's path has too many steps.
    pub fn rows(&self, columns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Run<Row>> {
        let columns = self.columns_named(columns)?;
        Ok(self.run(Some(columns.clone()), move || {
            let mut columns = columns.clone();
            let mut row = Row::default();
            move |matches: &mut Matches<'_>, sink: &mut Sink<'_, Row>| {
                matches.each_word(sink, |word, _, sink| {
                    row.fill(&mut columns, word);
                    sink.push(row.clone());
                })
            }
        }))
    }

    /// Each distinct [row](Self::rows) with how often it occurs, the most frequent first.
    ///
    /// # Errors
    /// If a column's path has too many steps.
    pub fn frequencies(&self, columns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Run<(Row, u64)>> {
        let columns = self.columns_named(columns)?;
        let query = self.clone();
        Ok(Run::spawn(move |sink| {
            let new_worker = || {
                let mut columns = columns.clone();
                move |matches: &mut Matches<'_>, sink: &mut Sink<'_, Counts>| count_rows(matches, &mut columns, sink)
            };
            let mut total = Counts::default();
            let notes = query.gather(Some(&columns), sink, new_worker, |counts, _| {
                for (row, count) in counts {
                    *total.entry(row).or_default() += count;
                }
            });
            let mut list = Vec::from_iter(total);
            list.sort_unstable_by(|(row, count), (other_row, other_count)| {
                other_count.cmp(count).then_with(|| row.iter().cmp(other_row.iter()))
            });
            for entry in list {
                sink.push(entry);
            }
            sink.report_all(notes);
        }))
    }

    /// How many words or matches there are, as the run's one result.
    pub fn count(&self) -> Run<u64> {
        let query = self.clone();
        Run::spawn(move |sink| {
            let worker = |matches: &mut Matches<'_>, sink: &mut Sink<'_, u64>| {
                let mut count = 0;
                let outcome = matches.each_word(sink, |_, _, _| count += 1);
                sink.push(count);
                outcome
            };
            let mut total = 0;
            let notes = query.gather(None, sink, || worker, |count, _| total += count);
            sink.push(total);
            sink.report_all(notes);
        })
    }

    /// The names of the columns that `tei-fs words` has by default: all that some [row](Self::rows) fills
    /// with its attributes or its analysis. It takes a pass over the corpus to find them.
    pub fn columns(&self) -> Run<String> {
        let query = self.clone();
        Run::spawn(move |sink| {
            let worker = |matches: &mut Matches<'_>, sink: &mut Sink<'_, ColumnFinder>| {
                let mut finder = ColumnFinder::new();
                let outcome = matches.each_word(sink, |word, _, _| finder.see(word));
                sink.push(finder);
                sink.flush();
                outcome
            };
            let mut all = ColumnFinder::new();
            let notes = query.gather(None, sink, || worker, |later, _| all.merge(later));
            for name in all.columns().names() {
                sink.push(name.to_owned());
            }
            sink.report_all(notes);
        })
    }
}

fn count_rows(matches: &mut Matches<'_>, columns: &mut Columns, sink: &mut Sink<'_, Counts>) -> Result<()> {
    let mut counts = Counts::default();
    let mut row = Row::default();
    let outcome = matches.each_word(sink, |word, _, _| {
        row.fill(columns, word);
        match counts.get_mut(&row) {
            Some(count) => *count += 1,
            None => drop(counts.insert(row.clone(), 1)),
        }
    });
    sink.push(counts);
    sink.flush();
    outcome
}
