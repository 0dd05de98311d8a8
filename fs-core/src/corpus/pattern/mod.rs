//! Patterns over words.
//!
//! A pattern is [parsed](syntax) into rows of slots. Each slot is [matched](word) against a word by itself,
//! which gives the values that its labels stand for. A [row](rows) takes one word after another, and keeps
//! track of whether they [agree](agreement).
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod advice;
mod agreement;
mod expression;
mod leaves;
mod rows;
mod slots;
mod syntax;
mod word;

use std::sync::Arc;

use self::advice::Outcome;
use self::rows::Neighbours;
use self::slots::Slots;
use self::syntax::Syntax;
use self::word::Certainty;
use super::annotated::Annotated;
use super::tasks::Corpus;
use super::validator::Validator;
use crate::error::Result;
use crate::fsd::Fsd;

#[derive(Clone)]
pub struct Pattern(Slots);

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(Slots::new(Arc::new(Syntax::parse(text)?))))
    }

    pub fn text(&self) -> &str {
        &self.0.syntax.text
    }

    pub fn certain(self, is_certain: bool) -> Self {
        // A clone has forgotten the answers under the old setting.
        let mut slots = self.0.clone();
        slots.certainty = if is_certain { Certainty::Certain } else { Certainty::Possible };
        Self(slots)
    }

    pub fn with_fsd(self, fsd: Fsd) -> Self {
        let mut slots = self.0.clone();
        slots.fsd = Some(fsd);
        Self(slots)
    }

    /// The most words that a match can have.
    pub fn longest(&self) -> usize {
        self.0.syntax.rows.first().map_or(0, |row| row.longest)
    }

    /// How many of the first words the longest match spans, if there is a match.
    #[inline]
    pub fn match_length<'w, 'd: 'w>(
        &self,
        mut words: impl Iterator<Item = &'w Annotated<'d>>,
    ) -> Result<Option<usize>> {
        let Some(first) = words.next() else { return Ok(None) };
        let mut words = Neighbours::new(first, words);
        let mut best = None;
        for row in &self.0.syntax.rows {
            if best >= Some(row.longest) {
                break;
            }
            best = best.max(self.0.longest_match(row, &mut words)?);
        }
        Ok(best.map(|length| words.span(length)))
    }

    /// The first thing that the pattern names and no word of the corpus has, with the nearest that one has.
    /// It gives up when `goes_on` says so, which it is asked for each document.
    pub fn advice(&self, corpus: &Corpus, validator: Option<&Validator>, goes_on: &dyn Fn() -> bool) -> Option<String> {
        advice::advice(&self.0, corpus, validator, Outcome::NothingFound, goes_on)
    }

    /// [`advice`](Self::advice) for a pattern that has matches. A misspelt name does not keep it from those
    /// if it stands in a negation, an alternative or an optional word.
    pub fn advice_on_options(
        &self,
        corpus: &Corpus,
        validator: Option<&Validator>,
        goes_on: &dyn Fn() -> bool,
    ) -> Option<String> {
        advice::advice(&self.0, corpus, validator, Outcome::Found, goes_on)
    }
}
