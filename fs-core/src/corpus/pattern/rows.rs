//! Matching a row of slots against the words from some start on.
//!
//! An optional or repeated slot leaves several possibilities open. All of them are followed at once, and two
//! that have taken the same words and left the labels in the same state are one. So there is no backtracking.

use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use smallvec::SmallVec;

use super::agreement::Agreement;
use super::slots::Slots;
use super::syntax::Row;
use super::word::{Certainty, Outcome};
use crate::corpus::annotated::Annotated;
use crate::error::Result;
use crate::file::RowKind;
use crate::limits::Limits;

/// The words that a match from some start can have. They are read only as far as they are needed.
pub(super) struct Neighbours<'w, 'd, I> {
    /// `None` once no more can follow.
    source: Option<I>,
    /// Each with the number of words of the source up to and including it.
    words: SmallVec<[(&'w Annotated<'d>, usize); 4]>,
}

impl<'w, 'd, I: Iterator<Item = &'w Annotated<'d>>> Neighbours<'w, 'd, I> {
    #[inline]
    pub fn new(first: &'w Annotated<'d>, following: I) -> Self {
        let mut words = SmallVec::new();
        words.push((first, 1));
        Self { source: Some(following), words }
    }

    #[inline]
    fn get(&mut self, index: usize) -> Option<&'w Annotated<'d>> {
        while self.words.len() <= index {
            let next = self.read_next();
            if next.is_none() {
                self.source = None;
            }
            self.words.push(next?);
        }
        Some(self.words[index].0)
    }

    fn read_next(&mut self) -> Option<(&'w Annotated<'d>, usize)> {
        let &(last, mut count) = self.words.last()?;
        if last.ends_sentence() {
            return None;
        }
        for word in self.source.as_mut()? {
            count += 1;
            if word.is_in_sentence_of(last) {
                return (!word.follows_stray_text()).then_some((word, count));
            }
            if !interrupts(word, last) {
                break;
            }
        }
        None
    }

    /// How many words of the source a match of this length spans.
    #[inline]
    pub fn span(&self, length: usize) -> usize {
        self.words[length - 1].1
    }
}

/// Whether a word lies in a note, or in a sentence within that of `earlier`, which may go on after it.
fn interrupts(word: &Annotated<'_>, earlier: &Annotated<'_>) -> bool {
    if let Some(word) = word.in_whole_text() {
        return interrupts(&word, earlier);
    }
    if let Some(earlier) = earlier.in_whole_text() {
        return interrupts(word, &earlier);
    }
    let is_interruption = |row| word.table.kind(row) == RowKind::Note || earlier.sentence_row() == Some(row);
    std::ptr::eq(word.table, earlier.table) && word.table.ancestors(word.row).any(is_interruption)
}

/// One way in which the slots so far have matched.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    length: usize,
    /// `None` if the pattern has no labels.
    agreement: Option<Agreement>,
}

/// Whether a word fits a slot.
#[derive(Clone)]
enum Fit {
    No,
    Yes,
    /// It does, and the pattern has labels.
    Labelled(Arc<Outcome>),
}

impl Slots {
    /// The number of words in the longest match of a row.
    #[inline]
    pub fn longest_match<'w, 'd: 'w>(
        &self,
        row: &Row,
        words: &mut Neighbours<'w, 'd, impl Iterator<Item = &'w Annotated<'d>>>,
    ) -> Result<Option<usize>> {
        // Most starts fail at one of the first slots. While those take one word each, nothing is built.
        let mut outcomes = SmallVec::<[Arc<Outcome>; 4]>::new();
        let mut length = 0;
        for slot in row.slots.clone().take_while(|&slot| self.syntax.slots[slot].times == (1..=1)) {
            let Some(word) = words.get(length) else { return Ok(None) };
            if !self.fits(slot, word, |outcome| outcomes.push(Arc::clone(outcome)))? {
                return Ok(None);
            }
            length += 1;
        }
        if length == row.slots.len() && !self.syntax.has_labels {
            return Ok(Some(length));
        }
        self.match_rest(row, length, &outcomes, words)
    }

    /// Goes on after the first `length` slots, which have each taken one word with these outcomes.
    #[inline(never)]
    fn match_rest<'w, 'd: 'w>(
        &self,
        row: &Row,
        length: usize,
        outcomes: &[Arc<Outcome>],
        words: &mut Neighbours<'w, 'd, impl Iterator<Item = &'w Annotated<'d>>>,
    ) -> Result<Option<usize>> {
        let limits = words.words[0].0.document.options().limits;
        let mut agreement = match self.certainty {
            _ if !self.syntax.has_labels => None,
            Certainty::Possible => Some(Agreement::possible()),
            Certainty::Certain => Some(Agreement::certain()),
        };
        for outcome in outcomes {
            agreement = agreement.map_or(Ok(None), |agreement| agreement.with(outcome, &limits))?;
            if agreement.is_none() {
                return Ok(None);
            }
        }
        let mut open = vec![Progress { length, agreement }];
        for slot in row.slots.clone().skip(length) {
            open = self.fill_slot(slot, open, words, &limits)?;
            if open.is_empty() {
                return Ok(None);
            }
        }
        open.sort_by_key(|progress| std::cmp::Reverse(progress.length));
        for Progress { length, agreement } in open {
            if length > 0 && agreement.map_or(Ok(true), |agreement| agreement.holds(&limits))? {
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    /// Each way to go on from those that are open by filling one slot.
    fn fill_slot<'w, 'd: 'w>(
        &self,
        slot: usize,
        mut open: Vec<Progress>,
        words: &mut Neighbours<'w, 'd, impl Iterator<Item = &'w Annotated<'d>>>,
        limits: &Limits,
    ) -> Result<Vec<Progress>> {
        let times = &self.syntax.slots[slot].times;
        let mut filled = IndexSet::<Progress, RandomState>::default();
        // For each word, whether it fits, once that has been asked.
        let mut fits: Vec<Option<Fit>> = Vec::new();
        for taken in 0..=*times.end() {
            if taken >= *times.start() {
                // What has been reached with fewer repeats can go on to all that this could.
                open.retain(|progress| filled.insert(progress.clone()));
                if self.syntax.has_labels {
                    limits.check_alternatives(filled.len())?;
                }
            }
            if taken == *times.end() || open.is_empty() {
                break;
            }
            let mut longer = Vec::new();
            for progress in open {
                let Some(word) = words.get(progress.length) else { continue };
                if fits.len() <= progress.length {
                    fits.resize(progress.length + 1, None);
                }
                let fit = match &mut fits[progress.length] {
                    Some(known) => known,
                    unknown => unknown.insert(self.fit(slot, word)?),
                };
                longer.extend(progress.with(fit, limits)?);
            }
            open = longer;
        }
        Ok(filled.into_iter().collect())
    }

    fn fit(&self, slot: usize, word: &Annotated<'_>) -> Result<Fit> {
        let mut fit = Fit::Yes;
        let fits = self.fits(slot, word, |outcome| fit = Fit::Labelled(Arc::clone(outcome)))?;
        Ok(if fits { fit } else { Fit::No })
    }
}

impl Progress {
    /// Takes the next word, if it fits and can agree.
    fn with(self, fit: &Fit, limits: &Limits) -> Result<Option<Self>> {
        let length = self.length + 1;
        Ok(match (fit, self.agreement) {
            (Fit::No, _) => None,
            (Fit::Labelled(outcome), Some(agreement)) => {
                agreement.with(outcome, limits)?.map(|agreement| Self { length, agreement: Some(agreement) })
            }
            (_, agreement) => Some(Self { length, agreement }),
        })
    }
}
