//! One call of a deserializing function, which may take [more than one attempt](attempts).

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use serde_core::Deserialize;
use serde_core::de::DeserializeSeed;

use super::root::Root;
use super::tape::TapeDeserializer;
#[cfg(doc)]
use crate::bridge::serde_internals::attempts;
use crate::bridge::serde_internals::attempts::{Ending, Presentation};
use crate::bridge::serde_internals::state::{self, Attempt, UnknownFeatures};
use crate::document::Item;
use crate::error::Result;
use crate::limits::Limits;
use crate::pointers::Linked;
use crate::value::ROOT;

pub struct Session<'de> {
    /// The markup, if text may be borrowed from it.
    pub(super) input: &'de str,
    pub(super) limits: Limits,
    pub(super) presentation: Rc<Presentation>,
    pub(super) unknown_features: UnknownFeatures,
    /// The value of which a part last went into serde's buffer.
    pub(super) buffered: RefCell<Option<Rc<Linked>>>,
    /// Whether structures may be read off their tapes.
    allows_tapes: bool,
    /// Whether one has been in this attempt.
    has_used_tape: Cell<bool>,
}

impl<'de> Session<'de> {
    pub fn new(input: &'de str, limits: Limits) -> Self {
        Self {
            input,
            limits,
            presentation: Rc::default(),
            unknown_features: UnknownFeatures::Offer,
            buffered: RefCell::new(None),
            allows_tapes: false,
            has_used_tape: Cell::new(false),
        }
    }

    #[must_use]
    pub fn passing_over_unknown(self) -> Self {
        Self { unknown_features: UnknownFeatures::PassOver, ..self }
    }

    /// Reads a value that `fetch` can give anew for each attempt.
    #[inline]
    pub fn read<T: Deserialize<'de>>(self, mut fetch: impl FnMut() -> Result<Linked>) -> Result<T> {
        self.attempt(|session| session.read_root(fetch()?, std::marker::PhantomData))
    }

    #[inline]
    fn read_root<S: DeserializeSeed<'de>>(&self, linked: Linked, seed: S) -> Result<S::Value> {
        let position = linked.value.root().metadata().position;
        let file = linked.value.file.clone();
        seed.deserialize(Root::new(self, linked)).map_err(|error| self.locate(error, ROOT).at(position).in_file(&file))
    }

    /// Reads one value of a text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_item<S: DeserializeSeed<'de>>(&self, item: Item<'_>, seed: S) -> Result<S::Value> {
        match item {
            Item::Tape(structure) if self.allows_tapes => {
                self.has_used_tape.set(true);
                seed.deserialize(TapeDeserializer::root(self, &structure))
            }
            item => self.read_root(item.built(), seed),
        }
    }

    /// Runs a deserializer that cannot be run again.
    pub fn once<T>(&self, run: impl FnOnce() -> Result<T>) -> Result<T> {
        let (outcome, _) = state::attempting(UnknownFeatures::Offer, run);
        outcome
    }

    /// Runs a deserializer again and again, until there is nothing more to learn from its errors.
    #[inline]
    pub fn attempt<T>(mut self, mut run: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        *Rc::make_mut(&mut self.presentation) = Presentation::retrying();
        self.allows_tapes = true;
        loop {
            let absent_before = self.presentation.absent_count();
            let (outcome, mut attempt) =
                state::attempting(self.unknown_features, || run(&self).map_err(|error| self.locate_at_root(error)));
            let ending = if outcome.is_ok() { Ending::Success } else { Ending::Failure };
            if !self.prepares_another(ending, &mut attempt, absent_before) {
                return outcome;
            }
        }
    }

    /// Learns from an attempt, and says whether there has to be another.
    fn prepares_another(&mut self, ending: Ending, attempt: &mut Attempt, absent_before: usize) -> bool {
        // The recovery holds the presentation too, which could then not be changed in place.
        attempt.recovery = None;
        *self.buffered.get_mut() = None;
        let has_learned = Rc::make_mut(&mut self.presentation).learn(ending, &attempt.hints, absent_before);

        // A tape keeps no track of paths, so a final error is made again by the general path.
        let has_final_error = ending == Ending::Failure && !has_learned;
        let needs_general_path =
            attempt.needs_general_path || self.presentation.needs_general_path() || has_final_error;
        let has_used_tape = self.has_used_tape.take();
        if has_used_tape && needs_general_path {
            self.presentation = Rc::new(Presentation::retrying());
            self.allows_tapes = false;
            return true;
        }
        has_learned
    }

    /// The same text within the input, if it stands there unchanged.
    #[inline]
    pub(super) fn borrow(&self, text: &str, offset: u32) -> Option<&'de str> {
        let written = self.input.get(offset as usize..).and_then(|rest| rest.get(..text.len()));
        match written {
            Some(written) if std::ptr::eq(written, text) || written == text => Some(written),
            _ if text.is_empty() => Some(""),
            _ => None,
        }
    }
}
