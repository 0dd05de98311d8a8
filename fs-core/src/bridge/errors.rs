//! The errors that serde and derived code make, as our [`Error`].

use std::fmt::Display;

use serde_core::de::{Expected, Unexpected};
use serde_core::ser;

use super::serde_internals::attempts::note_refusal;
use super::serde_internals::{recognise, state};
use crate::error::{Error, Found, Wanted};
use crate::suggest::suggestion;
use crate::value::shorten;

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        let message = message.to_string();
        state::raised(&message).unwrap_or_else(|| Self::data(message))
    }
}

fn one_of(found: &str, expected: &[&str]) -> String {
    let listed = expected.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let hint = suggestion(found, expected.iter().copied());
    if expected.is_empty() { "there are none".into() } else { format!("expected one of {listed}{hint}") }
}

/// The error for something that a visitor has refused, of which the next attempt may learn.
fn refused(message: String, found: Option<Found>, wanted: Option<Wanted>) -> Error {
    note_refusal(found.as_ref(), wanted);
    Error::data(message).refusing(found, wanted)
}

impl serde_core::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        let message = message.to_string();
        // serde's derive calls `unknown_field` for a plain struct, but has only these words of its own for one
        // with flattened fields.
        let unknown = message.strip_prefix("unknown field `").and_then(|rest| rest.strip_suffix('`'));
        match unknown.map(str::to_owned) {
            Some(name) => refused(message, Some(Found::Feature(name)), None),
            None => ser::Error::custom(message),
        }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        refused(
            format!("expected {expected}, found {}", shorten(&found.to_string())),
            recognise::found(found),
            recognise::wanted(expected),
        )
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        refused(format!("invalid value: {found}, expected {expected}"), recognise::found(found), None)
    }

    fn unknown_variant(found: &str, expected: &'static [&'static str]) -> Self {
        refused(
            format!("unknown variant `{}`: {}", shorten(found), one_of(found, expected)),
            Some(Found::Text(found.into())),
            None,
        )
    }

    fn unknown_field(found: &str, expected: &'static [&'static str]) -> Self {
        refused(
            format!("unknown feature `{}`: {}", shorten(found), one_of(found, expected)),
            Some(Found::Feature(found.into())),
            None,
        )
    }

    fn missing_field(field: &'static str) -> Self {
        state::in_attempt(|attempt| attempt.hints.last_missing = Some(field));
        let what = if field.starts_with('@') { "attribute" } else { "feature" };
        Self::data(format!("missing {what} `{}`", field.strip_prefix('@').unwrap_or(field)))
    }

    fn duplicate_field(field: &'static str) -> Self {
        if field.starts_with('@') {
            state::in_attempt(|attempt| attempt.hints.claim(field));
        }
        Self::data(format!("the field `{field}` is given twice"))
    }
}
