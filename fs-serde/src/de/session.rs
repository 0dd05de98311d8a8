//! One call of a deserializing function, which may take more than one attempt.
//!
//! serde does not tell a format which attributes a flattened or buffered struct has fields for,
//! nor that a field with `deserialize_with` is an `Option`. Both show in the errors of derived
//! code, so such input is read again with what those errors taught.

use std::cell::{Cell, RefCell};

use serde::Deserialize;
use tei_fs_core::internal::Linked;
use tei_fs_core::internal::handoff::{self, Hint};
use tei_fs_core::{Limits, Result};

use super::root::Root;

pub struct Session<'de> {
    /// The markup, if text may be borrowed from it.
    pub input: &'de str,
    pub limits: Limits,
    pub offer: Offer,
    /// The attributes, each with its `@`, that some buffered struct has a field for.
    pub claimed: Vec<String>,
    /// Fields, by their visitor's type, that are to be `None` where their feature is missing.
    pub absent: RefCell<Vec<(&'static str, &'static str)>>,
    /// Whether an empty `f` goes into serde's buffer as `""` and not as a unit.
    pub buffers_empty_as_text: bool,
    pub has_offered: Cell<bool>,
    pub has_buffered_empty: Cell<bool>,
}

/// Which attributes go to a struct whose fields are not known.
#[derive(Clone, Copy, PartialEq)]
pub enum Offer {
    /// The unclaimed ones twice over, so that a struct with such a field complains.
    Probe,
    Claimed,
    /// All but the type, where there can be no second attempt.
    Guess,
}

impl<'de> Session<'de> {
    pub fn new(input: &'de str, limits: Limits) -> Self {
        Self {
            input,
            limits,
            offer: Offer::Guess,
            claimed: Vec::new(),
            absent: RefCell::default(),
            buffers_empty_as_text: false,
            has_offered: Cell::new(false),
            has_buffered_empty: Cell::new(false),
        }
    }

    /// Reads a value that `fetch` can give anew for each attempt.
    pub fn read<T: Deserialize<'de>>(self, mut fetch: impl FnMut() -> Result<Linked>) -> Result<T> {
        self.attempt(|session| T::deserialize(Root::new(session, fetch()?)))
    }

    pub fn attempt<T>(mut self, mut run: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        self.offer = Offer::Probe;
        loop {
            handoff::take_hints();
            let known = (self.claimed.len(), self.absent.borrow().len(), self.buffers_empty_as_text);
            let outcome = run(&self);
            let was_probe = self.has_offered.take() && self.offer == Offer::Probe;
            for hint in handoff::take_hints() {
                match hint {
                    Hint::Claimed(key) if !self.claimed.contains(&key) => self.claimed.push(key),
                    Hint::UnitRefused if outcome.is_err() && !was_probe => {
                        self.buffers_empty_as_text |= self.has_buffered_empty.get()
                    }
                    _ => {}
                }
            }
            let has_learnt = known != (self.claimed.len(), self.absent.borrow().len(), self.buffers_empty_as_text);
            match (was_probe, has_learnt) {
                (true, false) => self.offer = Offer::Claimed,
                (true, true) => {}
                (false, true) if outcome.is_err() => self.offer = Offer::Probe,
                (false, _) => return outcome,
            }
        }
    }

    /// The same text within the input, if it stands there unchanged.
    #[inline]
    pub fn borrow(&self, text: &str, offset: u32) -> Option<&'de str> {
        let written = self.input.get(offset as usize..).and_then(|rest| rest.get(..text.len()));
        written.filter(|written| *written == text).or(text.is_empty().then_some(""))
    }
}
