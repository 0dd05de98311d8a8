//! Going through a file's stretches and the parts between them, at any depth, in the order of the text.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use super::tasks::Corpus;
use crate::document::Document;
use crate::error::Result;
use crate::pointers::{self, At, View};

/// A document, or a file that has yet to be opened.
pub(super) enum Work {
    Ready(Result<Box<Document>>),
    Input(PathBuf),
    /// The part of that view with this index.
    Part(Arc<View>, usize, Arc<Applications>),
}

/// How often each `xi:include` of a part has been applied for one input.
#[derive(Default)]
pub(super) struct Applications {
    counts: Mutex<pointers::Applications>,
    /// Whether one has been applied too often, which ends the input on every thread.
    is_refused: AtomicBool,
}

impl Applications {
    fn count(&self, view: &View, At { member, key }: At) -> Result<()> {
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = counts.count(&view.members[member].source, key);
        if outcome.is_err() {
            self.is_refused.store(true, Relaxed);
        }
        outcome
    }
}

/// What a walk does with a part that is a single text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Texts {
    Open,
    /// It is left unopened, as work for another thread.
    Defer,
}

pub(super) struct Walk<'c> {
    corpus: &'c Corpus,
    /// It comes before all else.
    first: Option<Work>,
    /// Each file includes the next.
    open: Vec<OpenFile>,
    applications: Arc<Applications>,
    texts: Texts,
}

struct OpenFile {
    document: Document,
    next: Next,
}

/// A file with `n` parts has `n + 1` stretches, of which the first comes before the first part.
#[derive(Clone, Copy)]
enum Next {
    Stretch(usize),
    Part(usize),
}

impl<'c> Walk<'c> {
    /// A walk that gives just this work, as it is.
    pub fn only(corpus: &'c Corpus, work: Work) -> Self {
        Self { corpus, first: Some(work), open: Vec::new(), applications: Arc::default(), texts: Texts::Defer }
    }

    /// Opens the work's file, if it has one, and walks through that.
    pub fn through(corpus: &'c Corpus, work: Work, texts: Texts) -> Self {
        let mut walk = Self { corpus, first: None, open: Vec::new(), applications: Arc::default(), texts };
        match work {
            Work::Ready(_) => walk.first = Some(work),
            Work::Input(path) => walk.first = walk.enter(corpus.document(&path, None)),
            Work::Part(outer, index, applications) => {
                walk.applications = applications;
                if !walk.applications.is_refused.load(Relaxed) {
                    walk.first = walk.enter_part(&outer, index);
                }
            }
        }
        walk
    }

    /// Gives work only if the file could not be opened: its error.
    fn enter(&mut self, opened: Result<Document>) -> Option<Work> {
        match opened {
            Ok(document) => {
                self.open.push(OpenFile { document, next: Next::Stretch(0) });
                None
            }
            Err(error) => Some(Work::Ready(Err(error))),
        }
    }

    fn enter_part(&mut self, outer: &Arc<View>, index: usize) -> Option<Work> {
        let part = &outer.parts[index];
        self.enter(self.corpus.document(&part.path, Some((outer, part))))
    }

    /// A stretch with no elements is passed over, unless it is the first, which speaks for its file.
    fn pass_stretch(&mut self, view: &View, index: usize) -> Option<Work> {
        let mut stretch = if index == view.parts.len() {
            self.open.pop()?.document
        } else {
            let file = self.open.last_mut()?;
            file.next = Next::Part(index);
            file.document.clone()
        };
        stretch.stretch = Some(index);
        if index > 0 && view.table().is_ok_and(|table| stretch.rows_in(table).is_empty()) {
            return None;
        }
        Some(Work::Ready(Ok(Box::new(stretch))))
    }

    fn pass_part(&mut self, view: &Arc<View>, index: usize) -> Option<Work> {
        self.open.last_mut()?.next = Next::Stretch(index + 1);
        let part = &view.parts[index];
        if let Err(error) = self.applications.count(view, part.include) {
            return Some(Work::Ready(Err(error)));
        }
        if self.texts == Texts::Defer && !part.is_corpus {
            return Some(Work::Part(Arc::clone(view), index, Arc::clone(&self.applications)));
        }
        self.enter_part(view, index)
    }
}

impl Iterator for Walk<'_> {
    type Item = Work;

    fn next(&mut self) -> Option<Work> {
        let mut work = self.first.take();
        while work.is_none() && !self.applications.is_refused.load(Relaxed) {
            let file = self.open.last()?;
            let view = Arc::clone(&file.document.view);
            work = match file.next {
                Next::Stretch(index) => self.pass_stretch(&view, index),
                Next::Part(index) => self.pass_part(&view, index),
            };
        }
        work
    }
}
