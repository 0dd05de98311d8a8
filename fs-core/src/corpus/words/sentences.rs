//! Putting words into sentences, and holding each back until it is known what follows it.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::fragments::Fragments;
use super::gap::Gap;
use crate::corpus::carriers::Analyses;
use crate::file::RowId;

/// Where a word stands among the others.
#[derive(Clone, Copy, Default)]
pub(in crate::corpus) struct Standing {
    /// How many further fragments belong to it.
    pub continuations: u32,
    /// The `s` around it, or the first fragment of that.
    pub sentence_row: Option<RowId>,
    /// From 1 in the file.
    pub sentence_number: u32,
    /// From 1 in the sentence.
    pub position: u32,
    pub gap_after: Gap,
    pub ends_sentence: bool,
    pub follows_stray_text: bool,
}

pub(in crate::corpus) struct FoundWord {
    pub row: RowId,
    pub standing: Standing,
    /// Its analyses, if they were needed to tell that it is a word.
    pub analyses: Option<Analyses>,
}

/// A word that cannot be handed on yet.
struct HeldWord {
    word: FoundWord,
    awaits_gap: bool,
    /// Whether it is still open if another word of its sentence follows.
    awaits_successor: bool,
    awaited_fragment: Option<RowId>,
}

/// The number of a word among all that have been added.
type Ticket = usize;

#[derive(Default)]
struct Sentence {
    row: Option<RowId>,
    /// It gets one with its first word.
    number: u32,
    length: u32,
    last_word: Option<Ticket>,
    has_stray_text_since: bool,
}

/// The main text or one note. Words are neighbours only within a flow.
#[derive(Default)]
struct Flow {
    /// The sentence of the innermost open `s`, or else that of the words outside any.
    sentence: Sentence,
    /// The sentences that open `s` elements interrupt, innermost last.
    interrupted: Vec<Sentence>,
    last_word: Option<Ticket>,
    /// What has come since that word.
    gap: Gap,
}

pub(super) struct Sentences<'d> {
    fragments: &'d Fragments,
    flow: Flow,
    /// The flows that open notes interrupt, innermost last.
    interrupted_flows: Vec<Flow>,
    /// The sentences that a later fragment continues, by the row of that fragment.
    unfinished: HashMap<RowId, Sentence>,
    /// The words that a later fragment continues, by the row of that fragment.
    unfinished_words: HashMap<RowId, Ticket>,
    held: VecDeque<HeldWord>,
    /// The ticket of the first word that is held.
    handed_on: Ticket,
    /// How many sentences have got a number.
    count: u32,
}

impl<'d> Sentences<'d> {
    pub fn new(fragments: &'d Fragments, earlier_sentences: u32) -> Self {
        Self {
            fragments,
            flow: Flow::default(),
            interrupted_flows: Vec::new(),
            unfinished: HashMap::default(),
            unfinished_words: HashMap::default(),
            held: VecDeque::new(),
            handed_on: 0,
            count: earlier_sentences,
        }
    }

    /// The next word in the order of the file, if nothing about it is open any more.
    #[inline]
    pub fn take_settled(&mut self) -> Option<FoundWord> {
        let is_settled =
            |held: &mut HeldWord| !held.awaits_gap && !held.awaits_successor && held.awaited_fragment.is_none();
        let held = self.held.pop_front_if(is_settled)?;
        self.handed_on += 1;
        Some(held.word)
    }

    /// How many words have been added.
    pub fn word_count(&self) -> usize {
        self.handed_on + self.held.len()
    }

    fn is_in_sentence_element(&self) -> bool {
        !self.flow.interrupted.is_empty()
    }

    /// A word that something still waits for, so that it has not been handed on.
    #[inline]
    fn held(&mut self, ticket: Ticket) -> &mut HeldWord {
        &mut self.held[ticket - self.handed_on]
    }

    #[inline]
    pub fn add_to_gap(&mut self, gap: Gap) {
        self.flow.gap |= gap;
    }

    pub fn pass_token(&mut self) {
        self.flow.gap = self.flow.gap.across_token();
    }

    pub fn pass_stray_text(&mut self) {
        self.flow.sentence.has_stray_text_since = true;
    }

    #[inline]
    pub fn add_word(&mut self, row: RowId, analyses: Option<Analyses>) {
        if !self.unfinished_words.is_empty() && self.continues_word(row) {
            return;
        }
        let ticket = self.word_count();
        let gap = std::mem::take(&mut self.flow.gap);
        if let Some(neighbour) = self.flow.last_word.replace(ticket) {
            self.settle_gap(neighbour, gap);
        }
        match self.flow.sentence.last_word.replace(ticket) {
            Some(previous) => self.settle_successor(previous, gap),
            None => self.number_sentence(),
        }
        let awaited_fragment = self.await_fragment(row, ticket);
        let sentence = &mut self.flow.sentence;
        sentence.length += 1;
        let follows_stray_text = std::mem::take(&mut sentence.has_stray_text_since) && sentence.length > 1;
        let standing = Standing {
            sentence_row: sentence.row,
            sentence_number: sentence.number,
            position: sentence.length,
            follows_stray_text,
            ..Standing::default()
        };
        let word = FoundWord { row, standing, analyses };
        self.held.push_back(HeldWord { word, awaits_gap: true, awaits_successor: true, awaited_fragment });
    }

    #[inline]
    fn settle_gap(&mut self, ticket: Ticket, gap: Gap) {
        let held = self.held(ticket);
        held.word.standing.gap_after |= gap;
        held.awaits_gap = false;
    }

    /// Notes that another word of its sentence follows a word, after `gap`.
    #[inline]
    fn settle_successor(&mut self, ticket: Ticket, gap: Gap) {
        let held = self.held(ticket);
        // If an inner `s` lies between the two, a space on either side of that parts them.
        held.word.standing.gap_after |= gap;
        held.awaits_successor = false;
        // Fragments with a word between them stay apart.
        if let Some(fragment) = held.awaited_fragment.take() {
            self.unfinished_words.remove(&fragment);
        }
    }

    fn number_sentence(&mut self) {
        self.count += 1;
        self.flow.sentence.number = self.count;
        // Words outside any `s` are no sentence that an `s` could interrupt.
        if let Some(outside) = self.flow.interrupted.first_mut() {
            let outside = std::mem::take(outside);
            self.finish(&outside);
        }
    }

    #[inline]
    fn await_fragment(&mut self, row: RowId, ticket: Ticket) -> Option<RowId> {
        let fragment = self.fragments.next(row)?;
        self.unfinished_words.insert(fragment, ticket);
        Some(fragment)
    }

    /// Adds the element to the word that it is a fragment of, and says whether there is one.
    fn continues_word(&mut self, row: RowId) -> bool {
        let Some(ticket) = self.unfinished_words.remove(&row) else { return false };
        if self.flow.sentence.last_word.is_some_and(|last| last != ticket) {
            self.held(ticket).awaited_fragment = None;
            return false;
        }
        let awaited_fragment = self.await_fragment(row, ticket);
        let held = self.held(ticket);
        held.awaited_fragment = awaited_fragment;
        held.word.standing.continuations += 1;
        if self.flow.last_word == Some(ticket) {
            self.flow.gap = Gap::default();
        }
        true
    }

    fn finish(&mut self, sentence: &Sentence) {
        if let Some(last) = sentence.last_word {
            let held = self.held(last);
            held.word.standing.ends_sentence = true;
            held.awaits_successor = false;
        }
    }

    /// Ends the sentence of the words that lie outside any `s`, if that is where we are.
    pub fn end_unmarked_sentence(&mut self) {
        if !self.is_in_sentence_element() {
            let sentence = std::mem::take(&mut self.flow.sentence);
            self.finish(&sentence);
        }
    }

    pub fn enter_sentence(&mut self, row: RowId) {
        let sentence =
            self.unfinished.remove(&row).unwrap_or_else(|| Sentence { row: Some(row), ..Sentence::default() });
        self.flow.interrupted.push(std::mem::replace(&mut self.flow.sentence, sentence));
    }

    pub fn leave_sentence(&mut self, row: RowId) {
        let outer = self.flow.interrupted.pop().unwrap_or_default();
        let sentence = std::mem::replace(&mut self.flow.sentence, outer);
        match self.fragments.next(row) {
            Some(fragment) => {
                self.unfinished.insert(fragment, sentence);
            }
            None => self.finish(&sentence),
        }
    }

    pub fn enter_note(&mut self) {
        self.interrupted_flows.push(std::mem::take(&mut self.flow));
    }

    pub fn leave_note(&mut self) {
        let outer = self.interrupted_flows.pop().unwrap_or_default();
        let mut flow = std::mem::replace(&mut self.flow, outer);
        flow.gap |= Gap::EDGE;
        if let Some(last) = flow.last_word {
            self.settle_gap(last, flow.gap);
        }
        self.finish(&flow.sentence);
    }

    /// Settles every word, since nothing more follows.
    pub fn end_text(&mut self) {
        // The main text ends as a note does.
        self.leave_note();
        for sentence in std::mem::take(&mut self.unfinished).values() {
            self.finish(sentence);
        }
        for held in &mut self.held {
            held.awaited_fragment = None;
        }
    }
}
