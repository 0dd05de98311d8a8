//! Patterns over words.
//!
//! A pattern is [parsed](syntax) into slots, one for each word of a sequence. Each slot is
//! [matched](word) against a word by itself, which gives the values that its labels stand for. Then
//! the words' results are [combined](agreement).
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod advice;
mod agreement;
mod syntax;
mod word;

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use smallvec::SmallVec;

use self::syntax::Syntax;
use self::word::{Outcome, WordMatcher};
use super::annotated::Annotated;
use crate::error::Result;
use crate::fsd::Fsd;

/// Bounds the memory for what slots have made of words.
const MOST_REMEMBERED: usize = 1 << 15;

pub struct Pattern {
    syntax: Arc<Syntax>,
    is_certain: bool,
    fsd: Option<Fsd>,
    remembered: Mutex<Remembered>,
}

#[derive(Default)]
struct Remembered {
    /// For the usual word, of which the slot sees only its one tag: by slot, declaration and tag.
    /// Whether it fits is repeated beside the outcome, which then seldom has to be fetched.
    by_tag: HashMap<(usize, u64, u64), (bool, Arc<Outcome>)>,
    by_signature: HashMap<Signature, Arc<Outcome>>,
    /// The last one, for its memory.
    signature: Signature,
}
/// All that a slot's outcome depends on: the slot, the declaration, the word's analyses, and its own
/// values for the names in the slot.
type Signature = Vec<u8>;

impl Clone for Pattern {
    /// The clone remembers nothing, so threads with a clone each never wait for one another.
    fn clone(&self) -> Self {
        Self {
            syntax: Arc::clone(&self.syntax),
            is_certain: self.is_certain,
            fsd: self.fsd.clone(),
            remembered: Mutex::default(),
        }
    }
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self { syntax: Arc::new(Syntax::parse(text)?), is_certain: false, fsd: None, remembered: Mutex::default() })
    }

    pub fn text(&self) -> &str {
        &self.syntax.text
    }

    pub fn certain(self, is_certain: bool) -> Self {
        Self { is_certain, ..self.clone() }
    }

    pub fn with_fsd(self, fsd: Fsd) -> Self {
        Self { fsd: Some(fsd), ..self.clone() }
    }

    /// The most words that a match can have.
    pub fn longest(&self) -> usize {
        self.syntax.sequences.first().map_or(0, std::ops::Range::len)
    }

    /// How many of the first words make a match, if any do. The longest match counts.
    #[inline]
    pub fn match_length<'w, 'd: 'w>(
        &self,
        words: impl Iterator<Item = &'w Annotated<'d>> + Clone,
    ) -> Result<Option<usize>> {
        'sequences: for slots in &self.syntax.sequences {
            let mut outcomes = SmallVec::<[Arc<Outcome>; 4]>::new();
            let mut previous = None;
            let mut words = words.clone();
            for slot in slots.clone() {
                let Some(word) =
                    words.next().filter(|word| previous.is_none_or(|previous| word.is_in_sentence_of(previous)))
                else {
                    continue 'sequences;
                };
                match self.outcome(slot, word, &mut outcomes)? {
                    true => previous = Some(word),
                    false => continue 'sequences,
                }
            }
            if !self.syntax.has_labels
                || agreement::holds(
                    &outcomes,
                    self.is_certain,
                    &previous.map(|word| word.document.options().limits).unwrap_or_default(),
                )?
            {
                return Ok(Some(slots.len()));
            }
        }
        Ok(None)
    }

    /// Whether a word can fill a slot. If the pattern has labels, adds the ways in which it can.
    #[inline]
    fn outcome(&self, slot: usize, word: &Annotated<'_>, outcomes: &mut SmallVec<[Arc<Outcome>; 4]>) -> Result<bool> {
        let own_fsd = (self.fsd.is_none() && self.syntax.has_types).then(|| word.fsd()).transpose()?;
        let fsd = self.fsd.as_ref().or(own_fsd.as_ref());
        let mut take = |fits: bool, outcome: &Arc<Outcome>| {
            outcomes.extend((self.syntax.has_labels && fits).then(|| Arc::clone(outcome)));
            fits
        };
        let compute = || {
            WordMatcher::outcome(&self.syntax, slot, word, fsd, self.is_certain)
                .map(Arc::new)
                .map_err(|error| error.placed(&word.place()))
        };
        let mut remembered = self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        let Remembered { by_tag, by_signature, signature } = &mut *remembered;
        if by_tag.len() + by_signature.len() >= MOST_REMEMBERED {
            (*by_tag, *by_signature) = Default::default();
        }
        let is_about_tag = || self.syntax.slots[slot].names.iter().all(|name| word.own_text_for(name).is_none());
        if let [only] = word.analyses()
            && let Some(key) = only.key()
            && is_about_tag()
        {
            let (fits, outcome) = match by_tag.entry((slot, fsd.map_or(0, Fsd::key), key)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(compute().map(|outcome| (outcome.fits, outcome))?),
            };
            return Ok(take(*fits, outcome));
        }
        if self.write_signature(signature, slot, word, fsd).is_none() {
            return compute().map(|outcome| take(outcome.fits, &outcome));
        }
        if let Some(outcome) = by_signature.get(signature) {
            return Ok(take(outcome.fits, outcome));
        }
        let outcome = by_signature.entry(signature.clone()).or_insert(compute()?);
        Ok(take(outcome.fits, outcome))
    }

    /// `None` if the word has an analysis that is its alone, so that there is nothing to remember.
    #[inline]
    fn write_signature(
        &self,
        signature: &mut Signature,
        slot: usize,
        word: &Annotated<'_>,
        fsd: Option<&Fsd>,
    ) -> Option<()> {
        let names = &self.syntax.slots[slot].names;
        signature.clear();
        signature.extend_from_slice(&(slot as u32).to_le_bytes());
        signature.extend_from_slice(&fsd.map_or(0, Fsd::key).to_le_bytes());
        let mut needs_analyses = self.syntax.has_types;
        for name in names {
            let own = word.own_text_for(name);
            needs_analyses |= own.is_none();
            // Neither byte occurs in UTF-8.
            signature.extend_from_slice(own.map_or(&[0xFE], str::as_bytes));
            signature.push(0xFF);
        }
        for analysis in word.analyses().iter().filter(|_| needs_analyses) {
            signature.extend_from_slice(&analysis.key()?.to_le_bytes());
        }
        Some(())
    }
}
