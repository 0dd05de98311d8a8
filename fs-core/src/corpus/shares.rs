//! Cutting a corpus into shares of about equal size, which other processes can read.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::num::NonZeroUsize;
use std::path::Path;

use super::tasks::{Corpus, TaskIndex};
use crate::error::{Error, Result};

impl Corpus {
    /// At most `count` corpora, which together have each task once and in order.
    ///
    /// # Errors
    /// If a directory cannot be read, or if the corpus has standard input.
    pub fn split(&self, count: NonZeroUsize) -> Result<Vec<Self>> {
        for path in self.files() {
            if path? == Path::new("-") {
                return Err(Error::data("a corpus that has standard input cannot be split: save that in a file"));
            }
        }
        let sizes: Vec<(TaskIndex, u64)> = self.indexed_tasks().map(|(index, task)| (index, task.size())).collect();
        let starts = starts_of_shares(&sizes, count);
        let mut shares = Vec::new();
        for (number, &start) in starts.iter().enumerate() {
            let (first, _) = sizes[start];
            let Some(&next_start) = starts.get(number + 1) else {
                let (last, _) = sizes[sizes.len() - 1];
                let (_, end) = self.bounds();
                shares.push(self.share(first.input..last.input + 1, (first.task, end)));
                break;
            };
            let (last, _) = sizes[next_start - 1];
            let (next, _) = sizes[next_start];
            let end = (next.input == last.input).then_some(next.task);
            shares.push(self.share(first.input..last.input + 1, (first.task, end)));
        }
        Ok(shares)
    }
}

/// The index of each share's first task. All the bytes are divided into `count` equal spans, and a task goes to
/// the span in which its middle lies. A task of size 0, such as the header of a root, starts no share but the
/// first.
fn starts_of_shares(sizes: &[(TaskIndex, u64)], count: NonZeroUsize) -> Vec<usize> {
    if sizes.is_empty() {
        return Vec::new();
    }
    let total: u128 = sizes.iter().map(|&(_, size)| u128::from(size)).sum();
    let mut starts = vec![0];
    let mut passed = 0;
    let mut last_span = None;
    for (index, &(_, size)) in sizes.iter().enumerate().filter(|(_, (_, size))| *size > 0) {
        let middle = passed + u128::from(size / 2);
        let span = middle * count.get() as u128 / total;
        if last_span.is_some_and(|last_span| span > last_span) {
            starts.push(index);
        }
        last_span = Some(span);
        passed += u128::from(size);
    }
    starts
}
