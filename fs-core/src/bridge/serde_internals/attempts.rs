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
use crate::error::{Found, Wanted};
use crate::value::Name;

// Each attribute and each conversion takes an attempt or more, so input must not be able to ask for thousands.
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

impl Offer {
    fn is_trial(self) -> bool {
        matches!(self, Self::Trial(_))
    }
}

/// A feature, by the type of its structure and its name.
pub(crate) type Feature = (Option<Name>, Name);

/// A feature that holds what the last error refused.
#[derive(Clone, PartialEq)]
pub(crate) enum Suspect {
    /// It could be converted to what was wanted.
    Unconverted(Feature, Wanted),
    /// It was converted, and the result was refused.
    WronglyConverted(Feature),
}

/// A feature whose value goes into the buffer as something else.
#[derive(Clone)]
struct Conversion {
    feature: Feature,
    wanted: Wanted,
    standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It was one of several suspects.
    Doubtful,
    /// It is left out of this attempt, to see whether it is needed.
    Suspended,
    Needed,
    Dropped,
}

/// How an attempt has ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Success,
    Failure,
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
    conversions: Vec<Conversion>,
    /// Whether an empty `f` is `""` and not a unit.
    pub empty_is_text: bool,
    pub has_buffered_empty: Cell<bool>,
    /// Fields, by their visitor's type, that are to be `None` where their feature is missing.
    pub absent: RefCell<Vec<(&'static str, &'static str)>>,
    pub suspects: RefCell<Vec<Suspect>>,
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
        let index = match attributes.iter().position(|(known, _)| known == key) {
            Some(index) => index,
            None if attributes.len() >= MOST_ATTRIBUTES => return Offer::Withheld,
            None => {
                attributes.push((key.into(), Offer::Trial(Form::Text)));
                attributes.len() - 1
            }
        };
        let (_, offer) = attributes[index];
        let Offer::Trial(form) = offer else { return offer };
        if self.tries_one_at_a_time && attributes[..index].iter().any(|(_, earlier)| earlier.is_trial()) {
            return Offer::Withheld;
        }
        self.had_trial.set(true);
        state::in_attempt(|state::Attempt { hints, .. }| {
            hints.suspects_any_refusal |= form != Form::Text || hints.trial_texts.len() >= MOST_TRIAL_TEXTS;
            if !hints.suspects_any_refusal {
                hints.trial_texts.insert(hash(text));
            }
        });
        offer
    }

    /// Whether something has been learned that only the general deserializer applies.
    pub fn needs_general_path(&self) -> bool {
        self.has_conversions() || self.empty_is_text || self.absent_count() > 0
    }

    pub fn has_conversions(&self) -> bool {
        !self.conversions.is_empty()
    }

    /// Whether the feature `name` of a structure of this type goes into the buffer as what is wanted.
    pub fn converts(&self, type_name: Option<&Name>, name: &Name, wanted: Wanted) -> bool {
        self.conversions.iter().any(|conversion| {
            let (own_type, own_name) = &conversion.feature;
            let is_active = matches!(conversion.standing, Standing::Doubtful | Standing::Needed);
            is_active && conversion.wanted == wanted && own_type.as_ref() == type_name && own_name == name
        })
    }

    pub fn converts_feature(&self, (type_name, name): &Feature, wanted: Wanted) -> bool {
        self.converts(type_name.as_ref(), name, wanted)
    }

    /// How many fields are known to be `None` where their feature is missing.
    pub fn absent_count(&self) -> usize {
        self.absent.borrow().len()
    }

    /// Learns from an attempt, and says whether there has to be another. `absent_before` is the
    /// [`absent_count`](Self::absent_count) at its start.
    pub fn learn(&mut self, ending: Ending, hints: &Hints, absent_before: usize) -> bool {
        let had_trial = self.had_trial.take();
        let suspects = self.suspects.take();
        if self.accept_claims(hints) {
            return true;
        }
        if ending == Ending::Failure {
            let has_learned = if self.should_make_empty_text(hints, &suspects) {
                self.empty_is_text = true;
                true
            } else if self.absent_count() != absent_before {
                true
            } else if had_trial && hints.was_trial_refused {
                // The error is about an attribute on trial, and says nothing of the features.
                false
            } else {
                self.convert(suspects)
            };
            if has_learned {
                self.retry_withheld();
                return true;
            }
        }
        if had_trial {
            self.end_trial(ending, hints);
            return true;
        }
        ending == Ending::Success && self.suspend_doubtful()
    }

    /// Ends the trial of each attribute that a struct has complained of getting twice. Says whether there was one.
    fn accept_claims(&mut self, hints: &Hints) -> bool {
        let mut has_accepted = false;
        for (key, offer) in self.attributes.get_mut() {
            if let Offer::Trial(form) = *offer
                && hints.claimed.iter().any(|claimed| claimed == key)
            {
                *offer = Offer::Once(form);
                has_accepted = true;
            }
        }
        has_accepted
    }

    /// Whether every empty `f` is to be `""` from now on. That is the last resort where a unit was refused and
    /// the error was swallowed, so that no one feature is under suspicion.
    fn should_make_empty_text(&self, hints: &Hints, suspects: &[Suspect]) -> bool {
        let was_empty_refused = hints.was_unit_refused && self.has_buffered_empty.get();
        let has_tried =
            self.empty_is_text || self.conversions.iter().any(|conversion| conversion.wanted == Wanted::Text);
        was_empty_refused && suspects.is_empty() && !has_tried
    }

    /// Puts the withheld attributes on trial again, since what failed may have hidden the fields after it.
    fn retry_withheld(&mut self) {
        for (_, offer) in self.attributes.get_mut() {
            if *offer == Offer::Withheld {
                *offer = Offer::Trial(Form::Text);
            }
        }
    }

    /// Moves on from a trial in which no struct has claimed an attribute.
    fn end_trial(&mut self, ending: Ending, hints: &Hints) {
        let was_refused = hints.was_trial_refused;
        let offers = self.attributes.get_mut().iter_mut().map(|(_, offer)| offer);
        let mut trials: Vec<&mut Offer> = offers.filter(|offer| offer.is_trial()).collect();
        if self.tries_one_at_a_time {
            trials.truncate(1);
        } else if trials.len() > 1 && (ending == Ending::Failure || was_refused) {
            self.tries_one_at_a_time = true;
            return;
        }
        for offer in trials {
            *offer = match *offer {
                Offer::Trial(Form::Text) if was_refused => Offer::Trial(Form::Number),
                Offer::Trial(Form::Number) if was_refused => Offer::Trial(Form::Truth),
                Offer::Trial(Form::Truth) if was_refused => Offer::Trial(Form::Nothing),
                _ => Offer::Withheld,
            };
        }
    }

    /// Changes the conversions after a failure, and says whether there was anything to change.
    fn convert(&mut self, suspects: Vec<Suspect>) -> bool {
        if let Some(suspended) = self.first_with(Standing::Suspended) {
            suspended.standing = Standing::Needed;
            return true;
        }
        let standing = if suspects.len() == 1 { Standing::Needed } else { Standing::Doubtful };
        let mut has_added = false;
        let mut has_dropped = false;
        for suspect in suspects {
            match suspect {
                Suspect::Unconverted(feature, wanted) => {
                    has_added |= self.add(Conversion { feature, wanted, standing });
                }
                Suspect::WronglyConverted(feature) if !has_dropped => has_dropped = self.drop_last(&feature, standing),
                Suspect::WronglyConverted(_) => {}
            }
        }
        has_added || has_dropped
    }

    /// Adds a conversion, unless it has been tried or there are too many. Says whether it has.
    fn add(&mut self, new: Conversion) -> bool {
        let is_known = self.conversions.iter().any(|known| known.feature == new.feature && known.wanted == new.wanted);
        if is_known || self.conversions.len() >= MOST_CONVERSIONS {
            return false;
        }
        self.conversions.push(new);
        true
    }

    /// Drops the feature's last conversion that is doubtful or has this standing. Says whether it had one.
    fn drop_last(&mut self, feature: &Feature, standing: Standing) -> bool {
        for conversion in self.conversions.iter_mut().rev() {
            if conversion.feature == *feature && [Standing::Doubtful, standing].contains(&conversion.standing) {
                conversion.standing = Standing::Dropped;
                return true;
            }
        }
        false
    }

    /// After a success, drops the conversion that was left out and leaves out the next doubtful one. Says whether
    /// there is one.
    fn suspend_doubtful(&mut self) -> bool {
        if let Some(unneeded) = self.first_with(Standing::Suspended) {
            unneeded.standing = Standing::Dropped;
        }
        let Some(next) = self.first_with(Standing::Doubtful) else { return false };
        next.standing = Standing::Suspended;
        true
    }

    fn first_with(&mut self, standing: Standing) -> Option<&mut Conversion> {
        self.conversions.iter_mut().find(|conversion| conversion.standing == standing)
    }
}
