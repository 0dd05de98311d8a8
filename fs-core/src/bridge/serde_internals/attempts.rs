//! Learning from errors what a buffered struct wants, and reading again.
//!
//! **Attributes.** serde does not say which `@` fields a flattened or buffered struct has, and a
//! flattened map would swallow any attribute that it was offered. So each attribute is first put on
//! *trial*: it is offered twice, which a struct with such a field complains of. If its text is
//! refused before that, the field is no string, and the trial goes on with a number, a truth value
//! and `None`. The result of an attempt with a trial in it is thrown away.
//!
//! **Conversions.** A plain field parses bare text and takes a single value for a sequence, but a
//! buffered one gets only what went into the buffer. If that is refused, the features that hold such a
//! value are converted on the next attempt. Where several were suspected, each is then tried without.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use super::state::{self, Hints};
use crate::error::{Found, Result, Wanted};
use crate::value::Name;

/// Each takes an attempt or more, so input must not be able to ask for thousands.
const MOST_ATTRIBUTES: usize = 16;
const MOST_CONVERSIONS: usize = 32;
const MOST_TRIAL_TEXTS: usize = 4096;

/// The form in which an attribute goes into the buffer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Text,
    Number,
    Truth,
    Nothing,
}

/// How an attribute is offered to a struct whose fields are not known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Offer {
    Trial(Form),
    Once(Form),
    Withheld,
}

/// A feature, by the type of its structure and its name.
pub(crate) type Feature = (Option<Name>, Name);

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It was one of several suspects.
    Doubtful,
    /// It is left out of this attempt, to see whether it is needed.
    Suspended,
    Needed,
    Dropped,
}

/// What decides how values go into serde's buffer.
#[derive(Clone, Default)]
pub(crate) struct Presentation {
    /// Whether there can be another attempt.
    can_retry: bool,
    /// The attributes that have been met, by their keys.
    attributes: RefCell<Vec<(Name, Offer)>>,
    /// Whether only the first attribute on trial is offered, since one may hide the complaint about another.
    tries_one_at_a_time: bool,
    had_trial: Cell<bool>,
    conversions: Vec<(Feature, Wanted, Standing)>,
    /// Whether an empty `f` is `""` and not a unit.
    pub empty_is_text: bool,
    pub has_buffered_empty: Cell<bool>,
    /// Fields, by their visitor's type, that are to be `None` where their feature is missing.
    pub absent: RefCell<Vec<(&'static str, &'static str)>>,
    /// The features that hold what the last error refused, each with what was wanted in its place, or
    /// with `None` if it is a conversion that was refused.
    pub suspects: RefCell<Vec<(Feature, Option<Wanted>)>>,
}

fn hash(text: &str) -> u64 {
    foldhash::fast::FixedState::default().hash_one(text)
}

/// Notes that a visitor has refused something, whether or not the error comes to light.
pub(crate) fn note_refusal(found: Option<&Found>, wanted: Option<Wanted>) {
    state::in_attempt(|state::Attempt { hints, .. }| {
        hints.was_unit_refused |= found == Some(&Found::Empty) && wanted != Some(Wanted::Sequence);
        hints.was_trial_refused |= match found {
            Some(Found::Feature(key)) => key.starts_with('@'),
            Some(Found::Text(text)) => hints.suspects_any_refusal || hints.trial_texts.contains(&hash(text)),
            _ => hints.suspects_any_refusal,
        };
    });
}

impl Presentation {
    pub fn retrying() -> Self {
        Self { can_retry: true, ..Self::default() }
    }

    /// How the attribute with this key and text is offered.
    pub fn offer(&self, key: &str, text: &str) -> Offer {
        if !self.can_retry {
            return if key == "@type" { Offer::Withheld } else { Offer::Once(Form::Text) };
        }
        let mut attributes = self.attributes.borrow_mut();
        let index = attributes.iter().position(|(known, _)| known == key).unwrap_or(attributes.len());
        if index == attributes.len() && index < MOST_ATTRIBUTES {
            attributes.push((key.into(), Offer::Trial(Form::Text)));
        }
        let is_on_trial = |(_, offer): &(Name, Offer)| matches!(offer, Offer::Trial(_));
        match attributes.get(index).map_or(Offer::Withheld, |&(_, offer)| offer) {
            Offer::Trial(_) if self.tries_one_at_a_time && attributes[..index].iter().any(is_on_trial) => {
                Offer::Withheld
            }
            trial @ Offer::Trial(form) => {
                self.had_trial.set(true);
                state::in_attempt(|state::Attempt { hints, .. }| {
                    hints.suspects_any_refusal |= form != Form::Text || hints.trial_texts.len() >= MOST_TRIAL_TEXTS;
                    hints.trial_texts.extend((!hints.suspects_any_refusal).then(|| hash(text)));
                });
                trial
            }
            decided => decided,
        }
    }

    /// Whether something has been learned that only the general deserializer applies.
    pub fn needs_general_path(&self) -> bool {
        self.has_conversions() || self.empty_is_text || self.progress() > 0
    }

    pub fn has_conversions(&self) -> bool {
        !self.conversions.is_empty()
    }

    pub fn converts(&self, type_name: Option<&Name>, name: &Name, wanted: Wanted) -> bool {
        let is_active = |standing| matches!(standing, Standing::Doubtful | Standing::Needed);
        self.conversions.iter().any(|(feature, own, standing)| {
            (feature.0.as_ref(), &feature.1, *own) == (type_name, name, wanted) && is_active(*standing)
        })
    }

    /// What has been learned that does not concern attributes, as something to compare.
    pub fn progress(&self) -> usize {
        self.absent.borrow().len()
    }

    /// Learns from an attempt, and says whether there has to be another. `before` is the
    /// [`progress`](Self::progress) at its start.
    pub fn learn<T>(&mut self, outcome: &Result<T>, hints: &Hints, before: usize) -> bool {
        let had_trial = self.had_trial.take();
        let mut is_new = false;
        for (_, offer) in
            self.attributes.get_mut().iter_mut().filter(|(key, _)| hints.claimed.iter().any(|claimed| claimed == key))
        {
            if let Offer::Trial(form) = *offer {
                *offer = Offer::Once(form);
                is_new = true;
            }
        }
        let suspects = self.suspects.take();
        if is_new {
            return true;
        }
        // Only where the error was swallowed, so that no feature is under suspicion, does it hold for all.
        let text_is_new = outcome.is_err()
            && hints.was_unit_refused
            && suspects.is_empty()
            && self.conversions.iter().all(|&(_, wanted, _)| wanted != Wanted::Text)
            && self.has_buffered_empty.get()
            && !std::mem::replace(&mut self.empty_is_text, true);
        let is_about_data = !(had_trial && hints.was_trial_refused);
        if outcome.is_err() && (text_is_new || self.progress() != before || (is_about_data && self.convert(suspects))) {
            // What failed may have hidden the fields that come after it.
            self.attributes
                .get_mut()
                .iter_mut()
                .filter(|(_, offer)| *offer == Offer::Withheld)
                .for_each(|(_, offer)| *offer = Offer::Trial(Form::Text));
            return true;
        }
        if had_trial {
            self.end_trial(outcome.is_err(), hints.was_trial_refused);
            return true;
        }
        outcome.is_ok() && self.suspend_doubtful()
    }

    /// No struct has claimed an attribute on trial.
    fn end_trial(&mut self, has_failed: bool, was_refused: bool) {
        let mut trials: Vec<&mut Offer> = self
            .attributes
            .get_mut()
            .iter_mut()
            .map(|(_, offer)| offer)
            .filter(|offer| matches!(offer, Offer::Trial(_)))
            .collect();
        if trials.len() > 1 && (has_failed || was_refused) && !std::mem::replace(&mut self.tries_one_at_a_time, true) {
            return;
        }
        trials.truncate(if self.tries_one_at_a_time { 1 } else { trials.len() });
        for offer in trials {
            *offer = match *offer {
                Offer::Trial(Form::Text) if was_refused => Offer::Trial(Form::Number),
                Offer::Trial(Form::Number) if was_refused => Offer::Trial(Form::Truth),
                Offer::Trial(Form::Truth) if was_refused => Offer::Trial(Form::Nothing),
                _ => Offer::Withheld,
            };
        }
    }

    /// Says whether anything has changed.
    fn convert(&mut self, suspects: Vec<(Feature, Option<Wanted>)>) -> bool {
        if let Some((.., standing)) =
            self.conversions.iter_mut().find(|(.., standing)| *standing == Standing::Suspended)
        {
            *standing = Standing::Needed;
            return true;
        }
        let known = self.conversions.len();
        let is_certain = suspects.len() == 1;
        let mut has_dropped = false;
        for (feature, wanted) in suspects {
            let has_room = self.conversions.len() < MOST_CONVERSIONS;
            let mut own = self.conversions.iter_mut().filter(|(own, ..)| *own == feature);
            match wanted {
                Some(wanted) if own.all(|(_, own, _)| *own != wanted) && has_room => {
                    self.conversions.push((
                        feature,
                        wanted,
                        if is_certain { Standing::Needed } else { Standing::Doubtful },
                    ));
                }
                None if !has_dropped => {
                    let refused = own
                        .filter(|(.., standing)| {
                            *standing == Standing::Doubtful || (is_certain && *standing == Standing::Needed)
                        })
                        .last();
                    has_dropped = refused.map(|(.., standing)| *standing = Standing::Dropped).is_some();
                }
                _ => {}
            }
        }
        has_dropped || self.conversions.len() > known
    }

    fn suspend_doubtful(&mut self) -> bool {
        let mut standings: Vec<&mut Standing> = self.conversions.iter_mut().map(|(.., standing)| standing).collect();
        standings
            .iter_mut()
            .filter(|standing| ***standing == Standing::Suspended)
            .for_each(|standing| **standing = Standing::Dropped);
        standings
            .into_iter()
            .find(|standing| **standing == Standing::Doubtful)
            .map(|standing| *standing = Standing::Suspended)
            .is_some()
    }
}
