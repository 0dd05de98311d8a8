//! A question about the words of a corpus, and the notes on its answer.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tei_fs_core::internal::notes;
use tei_fs_core::{Fsd, Result, Validator, Warning};

use super::matches::Matches;
use super::run::{Event, Run, Sink};
use super::{Columns, Corpus, Pattern};
use crate::Document;

/// How many words a match has on each side, unless it is told otherwise.
const DEFAULT_CONTEXT: usize = 5;

/// A question about the words of a corpus: which of them, and with what analyses. Its answer is a
/// [table](Self::rows), a [frequency list](Self::frequencies), a [count](Self::count) or a
/// [concordance](Self::matches).
///
/// ```
/// let corpus = tei_fs::corpus::Corpus::open(["../examples/data/text.xml"])?;
/// let nouns = corpus.query().pattern("[pos: noun]".parse()?);
/// let (cells, count) = nouns.frequencies(["lemma"])?.next().unwrap()?;
/// assert_eq!((&cells[0], count), ("fish", 2));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    corpus: Corpus,
    pub(super) pattern: Option<Arc<Pattern>>,
    pub(super) context: usize,
    pub(super) completes: bool,
    validator: Validator,
    fsd: Option<Fsd>,
    /// Whether a table shows which analyses are invalid, even if none is completed.
    validates: bool,
}

/// What the workers of a run have met, from which its notes are made.
#[derive(Default)]
struct Seen {
    words: AtomicBool,
    matches: AtomicBool,
    fsd: AtomicBool,
}

impl Corpus {
    /// Starts a question about all words, with their analyses as they are written.
    pub fn query(&self) -> Query {
        Query {
            corpus: self.clone(),
            pattern: None,
            context: DEFAULT_CONTEXT,
            completes: false,
            validator: Validator::new(),
            fsd: None,
            validates: false,
        }
    }
}

impl Query {
    /// Takes only the matches of this pattern. A table then has a row for the first word of each.
    pub fn pattern(mut self, mut pattern: Pattern) -> Self {
        if let Some(fsd) = &self.fsd {
            pattern = pattern.with_fsd(fsd.clone());
        }
        self.pattern = Some(Arc::new(pattern));
        self
    }

    /// Sets how many words a [match](Self::matches) has on each side. The default is 5.
    pub fn context(self, words: usize) -> Self {
        Self { context: words, ..self }
    }

    /// Uses this declaration in place of each document's own. A pattern takes its subtypes from it. Without
    /// a pattern, each analysis that breaks it is a fault.
    pub fn fsd(mut self, fsd: Fsd) -> Self {
        self.pattern = self.pattern.map(|pattern| Arc::new(Pattern::clone(&pattern).with_fsd(fsd.clone())));
        self.validator = self.validator.fsd(fsd.clone());
        self.fsd = Some(fsd);
        self.validated()
    }

    /// Takes untyped analyses to be of this type, when they are checked or completed.
    pub fn untyped(mut self, type_name: impl Into<String>) -> Self {
        self.validator = self.validator.untyped(type_name);
        self.validated()
    }

    /// With `true`, fills in what ranges, defaults and rules add. An invalid analysis is a fault, and stays as
    /// it is written.
    pub fn complete(self, completes: bool) -> Self {
        Self { completes, ..self }
    }

    /// The matches in one document, with the words around them. Without a pattern, each word is a match.
    ///
    /// ```
    /// let corpus = tei_fs::corpus::Corpus::open(["../examples/data/text.xml"])?;
    /// let query = corpus.query().pattern("<[pos: adj], [pos: noun]>".parse()?).context(1);
    /// for document in corpus.documents() {
    ///     for found in query.matches(&document?) {
    ///         let found = found?;
    ///         assert_eq!([found.left()[0].text(), found.words()[1].text()], ["The", "heron"]);
    ///     }
    /// }
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn matches<'d>(&self, document: &'d Document) -> Matches<'d> {
        Matches::new(self, document)
    }

    /// The validator that analyses go through, if any does. A search is not held up by invalid analyses
    /// unless it completes them.
    pub(super) fn validator(&self) -> Option<&Validator> {
        let validates = self.completes || (self.validates && self.pattern.is_none());
        validates.then_some(&self.validator)
    }

    /// A clone whose pattern has a memory of its own, so that threads do not wait for one another.
    fn for_thread(&self) -> Self {
        Self { pattern: self.pattern.as_deref().cloned().map(Arc::new), ..self.clone() }
    }

    /// Runs workers on the matches of each document, and gives `take` their items in order. Returns the notes,
    /// which the caller passes on after its results.
    pub(super) fn gather<P, T, W>(
        &self,
        columns: Option<&Columns>,
        sink: &mut Sink<'_, T>,
        new_worker: impl Fn() -> W + Sync,
        mut take: impl FnMut(P, &mut Sink<'_, T>),
    ) -> Vec<Event<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
        W: FnMut(&mut Matches<'_>, &mut Sink<'_, P>) -> Result<()>,
    {
        let seen = &Seen::default();
        let threads = self.corpus.thread_count() as u64;
        let new_document_worker = || {
            let query = self.for_thread();
            let mut worker = new_worker();
            move |document: &Document, sink: &mut Sink<'_, P>| {
                let mut matches = query.matches(document);
                let (_, files) = self.corpus.progress();
                matches.has_spare_thread = files <= threads / 2;
                let outcome = worker(&mut matches, sink);
                query.record(&matches, seen);
                sink.warn(&matches.warnings());
                outcome
            }
        };
        let errors = self.corpus.gather(sink, new_document_worker, |_, item, sink| take(item, sink));
        if !sink.goes_on() {
            return Vec::new();
        }
        self.notes(columns, seen, errors, sink.stop_flag()).into_iter().map(Event::Note).collect()
    }

    fn record(&self, matches: &Matches<'_>, seen: &Seen) {
        seen.words.fetch_or(matches.has_seen_words(), Relaxed);
        seen.matches.fetch_or(matches.has_seen_matches(), Relaxed);
        if self.lacks_fsd(seen) && matches.document.fsd().is_ok_and(|fsd| !fsd.is_empty()) {
            seen.fsd.store(true, Relaxed);
        }
    }

    /// Whether analyses are to be completed, but no declaration has been met so far.
    fn lacks_fsd(&self, seen: &Seen) -> bool {
        self.completes && self.fsd.is_none() && !seen.fsd.load(Relaxed)
    }

    /// Why the answer is empty or lacks something, where that may be a mistake in the question.
    fn notes(&self, columns: Option<&Columns>, seen: &Seen, errors: usize, is_stopped: &AtomicBool) -> Vec<Warning> {
        let mut found = Vec::new();
        // After an error, the words or the declaration may well have been in what could not be read.
        if !seen.words.load(Relaxed) {
            if errors == 0 {
                found.push(notes::no_words(self.corpus.inner.options()));
            }
            return found;
        }
        if errors == 0 && self.lacks_fsd(seen) {
            found.push(notes::no_fsd());
        }
        let completer = self.completes.then_some(&self.validator);
        let has_matches = seen.matches.load(Relaxed);
        if let Some(pattern) = &self.pattern {
            let goes_on = || !is_stopped.load(Relaxed);
            let advice = if has_matches {
                pattern.0.advice_on_options(&self.corpus.inner, completer, &goes_on)
            } else {
                pattern.0.advice(&self.corpus.inner, completer, &goes_on)
            };
            found.extend(advice.map(notes::advice));
        }
        if has_matches && let Some(columns) = columns {
            found.extend(columns.advice(&self.corpus, completer).into_iter().map(notes::advice));
        }
        found
    }
}

/// What the command's writers of formats build on.
#[doc(hidden)]
impl Query {
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The columns with these names, which take the names of types from the query's declaration.
    pub fn columns_named(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Columns> {
        let columns = Columns::new(names)?;
        Ok(match &self.fsd {
            Some(fsd) => columns.with_fsd(fsd.clone()),
            None => columns,
        })
    }

    pub fn has_pattern(&self) -> bool {
        self.pattern.is_some()
    }

    /// Makes each invalid analysis a fault, unless there is a pattern.
    pub fn validated(self) -> Self {
        Self { validates: true, ..self }
    }

    /// For a format that carries something over from each document to the next.
    pub fn on_one_thread(mut self) -> Self {
        self.corpus = self.corpus.jobs(NonZeroUsize::MIN);
        self
    }

    /// [`Corpus::run`] on the matches of each document, with their warnings, and with notes at the end. Those
    /// tell of any of `columns` that the workers' clones have left empty.
    pub fn run<T, W>(&self, columns: Option<Columns>, new_worker: impl Fn() -> W + Send + Sync + 'static) -> Run<T>
    where
        T: Send + 'static,
        W: FnMut(&mut Matches<'_>, &mut Sink<'_, T>) -> Result<()>,
    {
        let query = self.clone();
        Run::spawn(move |sink| {
            let notes = query.gather(columns.as_ref(), sink, new_worker, |item, sink| sink.push(item));
            sink.report_all(notes);
        })
    }
}
