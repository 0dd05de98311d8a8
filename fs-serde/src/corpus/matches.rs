//! Going through one document's words for a query: their analyses, the matches, and the words around those.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::task::Poll;

use tei_fs_core::{Analysis, Error, Result, Validator, Warning};

use super::query::Query;
use super::run::{Event, Sink};
use super::{Pattern, Word, Words};
use crate::Document;

/// [`Matches::next_event`] gives way after trying this many words.
const WORDS_PER_POLL: usize = 4096;

/// The words that match a pattern, with those around them.
#[derive(Clone, Debug)]
pub struct Match<'d> {
    /// The left context, the match and the right context.
    all: Vec<Word<'d>>,
    start: usize,
    end: usize,
}

impl<'d> Match<'d> {
    /// The words that match. There is at least one. Those of a note between them are left out.
    pub fn words(&self) -> &[Word<'d>] {
        &self.all[self.start..self.end]
    }

    /// The words before the match, which may be of an earlier sentence.
    pub fn left(&self) -> &[Word<'d>] {
        &self.all[..self.start]
    }

    /// The words after the match, which may be of a later sentence.
    pub fn right(&self) -> &[Word<'d>] {
        &self.all[self.end..]
    }
}

/// The matches in one document, in order. See [`Query::matches`].
///
/// It yields an error for each faulty analysis, and goes on. It ends after an error in the declaration.
pub struct Matches<'d> {
    pub(super) document: &'d Document,
    /// Whether the run has so few files that each may take two threads.
    pub(super) has_spare_thread: bool,
    words: AnalysedWords<'d>,
    pattern: Option<Arc<Pattern>>,
    context: usize,
    /// The left context, the word that is being tried, and as many words after it as have been needed.
    window: VecDeque<Word<'d>>,
    /// The index in the window of the next word to be tried.
    next: usize,
    /// The indices in the window of the words that have matched last.
    matched: Vec<usize>,
    has_matched: bool,
    /// What `next_event` has yet to give out.
    events: VecDeque<Event<Match<'d>>>,
    has_ended: bool,
}

/// A document's words, with the analyses that are to be shown.
struct AnalysedWords<'d> {
    words: Words<'d>,
    validator: Option<Validator>,
    /// Without this, the validator only finds faults.
    completes: bool,
    /// The faults that have not been reported yet.
    faults: Vec<Error>,
    has_had_any: bool,
}

impl<'d> AnalysedWords<'d> {
    /// Fails if the declaration is faulty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Result<Option<Word<'d>>> {
        let Some(word) = self.words.next() else { return Ok(None) };
        self.has_had_any = true;
        if self.validator.is_some() || word.analyses().iter().any(Analysis::is_faulty) {
            return self.analysed(word).map(Some);
        }
        Ok(Some(word))
    }

    /// An invalid analysis stays as it is written.
    #[inline(never)]
    fn analysed(&mut self, word: Word<'d>) -> Result<Word<'d>> {
        let Some(validator) = &self.validator else {
            self.note_faults(&word);
            return Ok(word);
        };
        let completed = word.clone().completed(validator)?;
        self.note_faults(&completed);
        let is_valid = !completed.analyses().iter().any(Analysis::is_faulty);
        Ok(if self.completes && is_valid { completed } else { word })
    }

    fn note_faults(&mut self, word: &Word<'_>) {
        for analysis in word.analyses() {
            if let Err(fault) = analysis.value() {
                self.faults.push(fault.clone());
            }
        }
    }

    #[inline]
    fn report_faults<T: Send + 'static>(&mut self, sink: &mut Sink<'_, T>) {
        if self.faults.is_empty() {
            return;
        }
        for fault in self.faults.drain(..) {
            sink.report(Event::Fault(fault));
        }
    }
}

/// What has come of trying one word as the start of a match.
enum Step {
    Match,
    NoMatch,
    End,
}

impl<'d> Matches<'d> {
    pub(super) fn new(query: &Query, document: &'d Document) -> Self {
        let words = AnalysedWords {
            words: document.words(),
            validator: query.validator().cloned(),
            completes: query.completes,
            faults: Vec::new(),
            has_had_any: false,
        };
        Self {
            document,
            has_spare_thread: false,
            words,
            pattern: query.pattern.clone(),
            context: query.context,
            window: VecDeque::new(),
            next: 0,
            matched: Vec::new(),
            has_matched: false,
            events: VecDeque::new(),
            has_ended: false,
        }
    }

    /// What has been odd so far, one warning for each cause.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.words.words.warnings().to_vec();
        warnings.extend(self.document.context_warnings());
        warnings
    }

    /// The next event, or `None` at the end. The warnings come last. It is pending after some thousand words
    /// with no match, so that a program can heed an interrupt.
    pub fn next_event(&mut self) -> Poll<Option<Event<Match<'d>>>> {
        for _ in 0..WORDS_PER_POLL {
            if self.has_ended || !self.events.is_empty() {
                return Poll::Ready(self.events.pop_front());
            }
            self.queue_events();
        }
        Poll::Pending
    }

    fn queue_events(&mut self) {
        let step = self.step();
        self.events.extend(self.words.faults.drain(..).map(Event::Fault));
        match step {
            Ok(Step::NoMatch) => return,
            Ok(Step::Match) => {
                self.events.push_back(Event::Item(self.last_match()));
                return;
            }
            Ok(Step::End) => {}
            Err(error) => self.events.push_back(Event::Failure(error)),
        }
        self.has_ended = true;
        self.events.extend(self.warnings().into_iter().map(Event::Warning));
    }

    pub(super) fn has_seen_words(&self) -> bool {
        self.words.has_had_any
    }

    pub(super) fn has_seen_matches(&self) -> bool {
        self.has_matched || (self.pattern.is_none() && self.has_seen_words())
    }

    /// Reads words until the window has this index. Returns whether the document has so many.
    #[inline]
    fn reach(&mut self, index: usize) -> Result<bool> {
        while self.window.len() <= index {
            let Some(word) = self.words.next()? else { return Ok(false) };
            self.window.push_back(word);
        }
        Ok(true)
    }

    fn step(&mut self) -> Result<Step> {
        if self.next > self.context {
            self.window.pop_front();
            self.next -= 1;
        }
        let start = self.next;
        if !self.reach(start)? {
            return Ok(Step::End);
        }
        self.next += 1;
        self.list_candidates(start)?;
        if let Some(pattern) = &self.pattern {
            let candidates = self.matched.iter().map(|&index| &self.window[index]);
            let length = match_length(pattern, candidates, &mut self.words.faults);
            self.matched.truncate(length);
        }
        let Some(&last) = self.matched.last() else { return Ok(Step::NoMatch) };
        self.has_matched = true;
        self.reach(last.saturating_add(self.context))?;
        Ok(Step::Match)
    }

    /// Puts into `matched` the words that the longest match from `start` could have. They are those of its
    /// sentence, which goes on after any note that interrupts it.
    fn list_candidates(&mut self, start: usize) -> Result<()> {
        let longest = self.pattern.as_deref().map_or(1, Pattern::longest);
        let sentence = self.window[start].sentence_number();
        self.matched.clear();
        let mut index = start;
        while self.matched.len() < longest && self.reach(index)? {
            let word = &self.window[index];
            if word.sentence_number() == sentence {
                self.matched.push(index);
                if word.ends_sentence() {
                    break;
                }
            }
            index += 1;
        }
        Ok(())
    }

    fn last_match(&self) -> Match<'d> {
        let start = self.matched[0];
        let after = self.matched[self.matched.len() - 1] + 1;
        let left = self.window.range(..start);
        let matched = self.matched.iter().map(|&index| &self.window[index]);
        let right = self.window.range(after..).take(self.context);
        Match { all: left.chain(matched).chain(right).cloned().collect(), start, end: start + self.matched.len() }
    }
}

/// How many of the words match, which is 0 if there is no match or no answer.
#[inline]
fn match_length<'w, 'd: 'w>(
    pattern: &Pattern,
    words: impl IntoIterator<Item = &'w Word<'d>, IntoIter: Clone>,
    faults: &mut Vec<Error>,
) -> usize {
    match pattern.match_length(words) {
        Ok(length) => length.unwrap_or(0),
        Err(fault) => {
            faults.push(fault);
            0
        }
    }
}

/// The loops of a worker. They report faults to its sink, end when the run is stopped, and fail if the
/// declaration is faulty.
#[doc(hidden)]
impl<'d> Matches<'d> {
    /// Passes on the first word of each match. Without a pattern, its faults come with it.
    #[inline]
    pub fn each_word<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        mut take: impl FnMut(&Word<'d>, &[Error], &mut Sink<'_, T>),
    ) -> Result<()> {
        if self.pattern.as_deref().is_some_and(|pattern| pattern.longest() > 1) {
            self.context = 0;
            return self.each_step(sink, |matches, sink| take(&matches.window[0], &[], sink));
        }
        // A match of one word needs no window.
        while sink.goes_on()
            && let Some(word) = &self.words.next()?
        {
            if let Some(pattern) = &self.pattern
                && match_length(pattern, [word], &mut self.words.faults) == 0
            {
                self.words.report_faults(sink);
                continue;
            }
            self.has_matched = true;
            for fault in &self.words.faults {
                sink.report(Event::Fault(fault.clone()));
            }
            take(word, &self.words.faults, sink);
            self.words.faults.clear();
        }
        Ok(())
    }

    /// Passes on each match with the words around it.
    pub fn each_match<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        mut take: impl FnMut(&Match<'d>, &mut Sink<'_, T>),
    ) -> Result<()> {
        self.each_step(sink, |matches, sink| take(&matches.last_match(), sink))
    }

    fn each_step<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        mut take: impl FnMut(&Self, &mut Sink<'_, T>),
    ) -> Result<()> {
        while sink.goes_on() {
            let step = self.step();
            self.words.report_faults(sink);
            match step? {
                Step::Match => take(self, sink),
                Step::NoMatch => {}
                Step::End => break,
            }
        }
        Ok(())
    }
}

impl<'d> Iterator for Matches<'d> {
    type Item = Result<Match<'d>>;

    fn next(&mut self) -> Option<Result<Match<'d>>> {
        loop {
            match self.next_event() {
                Poll::Ready(None) => return None,
                Poll::Ready(Some(Event::Item(found))) => return Some(Ok(found)),
                Poll::Ready(Some(Event::Fault(error) | Event::Failure(error))) => return Some(Err(error)),
                Poll::Ready(Some(Event::Warning(_) | Event::Note(_))) | Poll::Pending => {}
            }
        }
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}
