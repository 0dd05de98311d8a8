//! What each slot makes of a word. That is remembered, since many words have the same tag.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

use super::syntax::Syntax;
use super::word::{Certainty, Outcome, WordMatcher};
use crate::corpus::annotated::Annotated;
use crate::corpus::context::SignatureScope;
use crate::error::Result;
use crate::fsd::Fsd;

/// Bounds the memory for what slots have made of words.
const MOST_REMEMBERED: usize = 1 << 15;

pub(super) struct Slots {
    pub syntax: Arc<Syntax>,
    pub certainty: Certainty,
    /// It stands in for each document's own declaration.
    pub fsd: Option<Fsd>,
    remembered: Mutex<Remembered>,
}

#[derive(Default)]
struct Remembered {
    /// The fast path, for a word of which the slot sees only its one tag: by slot, declaration and tag.
    /// Whether it fits is repeated beside the outcome, which then seldom has to be fetched.
    by_tag: HashMap<(usize, u64, u64), (bool, Arc<Outcome>)>,
    /// By slot, declaration, and all that the slot sees of the word.
    by_signature: HashMap<Vec<u8>, Arc<Outcome>>,
    /// The last signature, which is kept for its memory.
    signature: Vec<u8>,
}

impl Clone for Slots {
    /// The clone remembers nothing, so threads with a clone each never wait for one another.
    fn clone(&self) -> Self {
        Self { certainty: self.certainty, fsd: self.fsd.clone(), ..Self::new(Arc::clone(&self.syntax)) }
    }
}

impl Slots {
    pub fn new(syntax: Arc<Syntax>) -> Self {
        Self { syntax, certainty: Certainty::Possible, fsd: None, remembered: Mutex::default() }
    }

    /// Whether a word can fill a slot. If it can and the pattern has labels, `keep` gets the ways in which.
    #[inline]
    pub fn fits(&self, slot: usize, word: &Annotated<'_>, keep: impl FnOnce(&Arc<Outcome>)) -> Result<bool> {
        let own_fsd = if self.fsd.is_none() && self.syntax.has_types { Some(word.fsd()?) } else { None };
        let fsd = self.fsd.as_ref().or(own_fsd.as_ref());
        let fsd_key = fsd.map_or(0, Fsd::key);
        let request = &self.syntax.slots[slot].request;
        let finish = |fits: bool, outcome: &Arc<Outcome>| {
            if fits && self.syntax.has_labels {
                keep(outcome);
            }
            Ok(fits)
        };
        let compute = || {
            let outcome = WordMatcher::outcome(&self.syntax, slot, word, fsd, self.certainty);
            outcome.map(|outcome| Arc::new(outcome.compacted())).map_err(|error| error.placed(&word.place()))
        };

        let mut remembered = self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        if remembered.by_tag.len() + remembered.by_signature.len() >= MOST_REMEMBERED {
            *remembered = Remembered::default();
        }
        let Remembered { by_tag, by_signature, signature } = &mut *remembered;
        if let [only] = word.analyses()
            && let Some(key) = only.key()
            && request.is_about_analyses(word)
        {
            let (fits, outcome) = match by_tag.entry((slot, fsd_key, key)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(compute().map(|outcome| (outcome.fits, outcome))?),
            };
            return finish(*fits, outcome);
        }

        signature.clear();
        signature.extend_from_slice(&slot.to_le_bytes());
        signature.extend_from_slice(&fsd_key.to_le_bytes());
        let scope = SignatureScope { has_types: self.syntax.has_types, fsd };
        let has_signature =
            request.write_signature(word, &scope, signature).map_err(|error| error.placed(&word.place()))?;
        if has_signature && let Some(known) = by_signature.get(signature) {
            return finish(known.fits, known);
        }
        let outcome = compute()?;
        if has_signature {
            by_signature.insert(signature.clone(), Arc::clone(&outcome));
        }
        finish(outcome.fits, &outcome)
    }
}
