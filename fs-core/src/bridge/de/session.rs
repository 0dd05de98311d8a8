//! One call of a deserializing function, which may take [more than one attempt](attempts).

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use serde_core::Deserialize;
use serde_core::de::DeserializeSeed;

use super::root::Root;
use super::tape::TapeDeserializer;
#[cfg(doc)]
use crate::bridge::serde_internals::attempts;
use crate::bridge::serde_internals::attempts::Presentation;
use crate::bridge::serde_internals::state;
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
    /// Whether a struct gets only the features that it has fields for, even if it denies others.
    pub(super) passes_over_unknown: bool,
    /// The value of which a part last went into serde's buffer.
    pub(super) buffered: RefCell<Option<Rc<Linked>>>,
    /// Whether structures may be read off their tapes, and whether one has been in this attempt.
    allows_tapes: bool,
    has_used_tape: Cell<bool>,
    /// A copy of the attempt's own flag, which is slower to reach.
    pub(super) has_buffered_tape: Cell<bool>,
}

impl<'de> Session<'de> {
    pub fn new(input: &'de str, limits: Limits) -> Self {
        let (presentation, buffered, has_used_tape, has_buffered_tape) = Default::default();
        Self {
            input,
            limits,
            presentation,
            passes_over_unknown: false,
            buffered,
            allows_tapes: false,
            has_used_tape,
            has_buffered_tape,
        }
    }

    #[must_use]
    pub fn passing_over_unknown(self) -> Self {
        Self { passes_over_unknown: true, ..self }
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
        state::attempting(false, run).0
    }

    #[inline]
    pub fn attempt<T>(mut self, mut run: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        *Rc::make_mut(&mut self.presentation) = Presentation::retrying();
        self.allows_tapes = true;
        loop {
            let before = self.presentation.progress();
            let (outcome, mut attempt) =
                state::attempting(self.passes_over_unknown, || run(&self).map_err(|error| self.locate_at_root(error)));
            attempt.recovery = None;
            *self.buffered.get_mut() = None;
            *self.has_buffered_tape.get_mut() = false;
            let goes_on = Rc::make_mut(&mut self.presentation).learn(&outcome, &attempt.hints, before);
            // A tape keeps no track of paths, so an error is made again by the general path.
            if self.has_used_tape.take()
                && (attempt.needs_general_path
                    || self.presentation.needs_general_path()
                    || (outcome.is_err() && !goes_on))
            {
                self.presentation = Rc::new(Presentation::retrying());
                self.allows_tapes = false;
            } else if !goes_on {
                return outcome;
            }
        }
    }

    /// The same text within the input, if it stands there unchanged.
    #[inline]
    pub(super) fn borrow(&self, text: &str, offset: u32) -> Option<&'de str> {
        let written = self.input.get(offset as usize..).and_then(|rest| rest.get(..text.len()));
        written.filter(|written| std::ptr::eq(*written, text) || *written == text).or(text.is_empty().then_some(""))
    }
}
