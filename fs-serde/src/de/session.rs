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
    pub lessons: Lessons,
    /// Fields, by their visitor's type, that are to be `None` where their feature is missing.
    pub absent: RefCell<Vec<(&'static str, &'static str)>>,
    pub has_buffered_empty: Cell<bool>,
}

/// What decides how values go into serde's buffer.
#[derive(Clone, Default)]
pub struct Lessons {
    /// Whether there can be another attempt.
    can_retry: bool,
    /// The keys of the attributes that have been met, and how many of them have been probed.
    met: RefCell<Vec<String>>,
    probed: usize,
    /// The keys that some struct has a field for.
    claimed: Vec<String>,
    /// Whether an empty `f` is `""` and not a unit.
    pub empty_is_text: bool,
}

impl Lessons {
    /// How many times an attribute goes to a struct whose fields are not known. Each attempt gives
    /// one attribute twice, so that a struct with such a field complains.
    pub fn times_offered(&self, key: &str) -> usize {
        // Each takes an attempt, so input must not be able to ask for thousands.
        const MOST_PROBED: usize = 16;
        if !self.can_retry {
            return usize::from(key != "@type");
        }
        let mut met = self.met.borrow_mut();
        if met.len() < MOST_PROBED && met.iter().all(|known| known != key) {
            met.push(key.to_owned());
        }
        let is_claimed = self.claimed.iter().any(|known| known == key);
        if met.get(self.probed).is_some_and(|probed| probed == key) { 2 } else { usize::from(is_claimed) }
    }
}

impl<'de> Session<'de> {
    pub fn new(input: &'de str, limits: Limits) -> Self {
        Self {
            input,
            limits,
            lessons: Lessons::default(),
            absent: RefCell::default(),
            has_buffered_empty: Cell::new(false),
        }
    }

    /// Reads a value that `fetch` can give anew for each attempt.
    pub fn read<T: Deserialize<'de>>(self, mut fetch: impl FnMut() -> Result<Linked>) -> Result<T> {
        self.attempt(|session| T::deserialize(Root::new(session, fetch()?)))
    }

    pub fn attempt<T>(mut self, mut run: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        self.lessons.can_retry = true;
        loop {
            handoff::take_hints();
            let known = (self.absent.borrow().len(), self.lessons.empty_is_text);
            let outcome = run(&self);
            let lessons = &mut self.lessons;
            let was_probe = lessons.probed < lessons.met.get_mut().len();
            for hint in handoff::take_hints() {
                match hint {
                    Hint::Claimed(key) => lessons.claimed.push(key),
                    Hint::UnitRefused => lessons.empty_is_text |= outcome.is_err() && self.has_buffered_empty.get(),
                    Hint::Missing(_) => {}
                }
            }
            lessons.probed += usize::from(was_probe);
            if !was_probe && (outcome.is_ok() || known == (self.absent.borrow().len(), lessons.empty_is_text)) {
                return outcome;
            }
            // What failed before may have hidden the fields that come after it.
            if known != (self.absent.borrow().len(), lessons.empty_is_text) {
                lessons.probed = 0;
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
