//! The words or the matches of a corpus, one after another.

use std::sync::{Arc, Mutex};
use std::task::Poll;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use tei_fs::corpus::{self, Event, Query, Sink};
use tei_fs::{Category, Document};

use crate::messages::OnFault;
use crate::waiting::{Appetite, Reader, lock};
use crate::word::{Extent, Lookups, Match, OwnedWords, Word};

/// What Python is given for each match.
#[derive(Clone, Copy, PartialEq)]
pub enum Yields {
    Words,
    Matches,
}

/// Some matches in one document.
struct Batch {
    words: Arc<OwnedWords>,
    extents: Vec<Extent>,
}

/// A batch has at most this many matches, so that the reader holds its lock only briefly.
const MATCHES_PER_BATCH: usize = 1024;

fn append<'d>(words: &mut Vec<corpus::Word<'d>>, found: &corpus::Match<'d>) -> Extent {
    let first = words.len();
    words.extend_from_slice(found.left());
    let start = words.len();
    words.extend_from_slice(found.words());
    let end = words.len();
    words.extend_from_slice(found.right());
    Extent { with_context: first..words.len(), matched: start..end }
}

fn search(query: &Query, yields: Yields, document: &Document, sink: &mut Sink<'_, Batch>) {
    let mut extents = Vec::new();
    let words = Arc::new(OwnedWords::new(document.clone(), |document| {
        let mut words = Vec::new();
        let mut matches = query.matches(document);
        while sink.goes_on() {
            match matches.next_event() {
                Poll::Pending => {}
                Poll::Ready(None) => break,
                // A word raises for an unreadable analysis when it is asked for that. It cannot tell an invalid one.
                Poll::Ready(Some(Event::Fault(fault)))
                    if yields == Yields::Words && fault.classify() != Category::Invalid => {}
                Poll::Ready(Some(event)) => match event.into_item() {
                    Ok(found) => extents.push(append(&mut words, &found)),
                    Err(message) => sink.report(message),
                },
            }
        }
        words
    }));
    for extents in extents.chunks(MATCHES_PER_BATCH) {
        sink.push(Batch { words: Arc::clone(&words), extents: extents.to_vec() });
    }
    sink.flush();
}

struct Position {
    reader: Reader<Batch>,
    batch: Option<Batch>,
    /// The index in the batch of the next match.
    next: usize,
}

/// An iterator over the words or the matches of a corpus.
#[pyclass(frozen, module = "tei_fs._native")]
pub struct Found {
    position: Mutex<Position>,
    yields: Yields,
    lookups: Arc<Lookups>,
}

impl Found {
    pub fn start(query: Query, yields: Yields, on_fault: OnFault) -> Self {
        let run = query.corpus().clone().run(move || {
            let query = query.clone();
            move |document: &Document, sink: &mut Sink<'_, Batch>| {
                search(&query, yields, document, sink);
                Ok(())
            }
        });
        let position = Position { reader: Reader::new(run, on_fault), batch: None, next: 0 };
        Self { position: Mutex::new(position), yields, lookups: Lookups::new(on_fault) }
    }

    fn next_match(&self, py: Python<'_>) -> PyResult<Option<Match>> {
        let mut guard = lock(py, &self.position);
        let position = &mut *guard;
        if position.batch.as_ref().is_none_or(|batch| position.next == batch.extents.len()) {
            position.batch = None;
            position.next = 0;
            position.reader.read(py, |batch| {
                position.batch = Some(batch);
                Appetite::Enough
            })?;
        }
        let found = position.batch.as_ref().map(|batch| Match {
            all: Arc::clone(&batch.words),
            extent: batch.extents[position.next].clone(),
            lookups: Arc::clone(&self.lookups),
        });
        position.next += 1;
        let warnings = position.reader.warnings.take_new();
        drop(guard);
        warnings.issue(py)?;
        Ok(found)
    }
}

#[pymethods]
impl Found {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(found) = self.next_match(py)? else { return Ok(None) };
        match self.yields {
            Yields::Matches => found.into_bound_py_any(py).map(Some),
            Yields::Words => {
                Word::new(&found.all, found.extent.matched.start, &found.lookups).into_bound_py_any(py).map(Some)
            }
        }
    }
}
