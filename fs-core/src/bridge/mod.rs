//! The serde impls that Rust lets only this crate write: those of `Value`, `Fs` and `Error`, and
//! the deserializer that a `ValueRef` is.
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod budget;
pub mod de;
pub mod gather;
mod json_shape;
mod loose;
pub mod markers;
pub mod serde_internals;

use std::fmt::Display;

pub use budget::Budget;
pub use json_shape::{JsonShape, JsonStyle};
pub use loose::LooseCopy;
use serde_core::de::{Expected, Unexpected};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer, ser};

use self::serde_internals::attempts::note_refusal;
use self::serde_internals::{recognise, state};
use crate::error::{Error, Found, Wanted};
use crate::suggest::suggestion;
use crate::value::{Fs, Value, ValueRef, shorten};

/// Markup holds a value unchanged. Other formats get the command line's JSON shape, except that a
/// symbol is `{"@symbol": …}` and bare text `{"@text": …}`, so that it reads back equal.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        JsonShape::new(self, JsonStyle::Exact).serialize(serializer)
    }
}

impl Serialize for ValueRef<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl Value {
    /// The value in the shape that the command prints as JSON, which is made for `jq` and data frames:
    /// symbols, strings and bare text are all strings. Serializing the value itself tells them apart.
    pub fn simplified(&self) -> impl Serialize + '_ {
        JsonShape::new(self, JsonStyle::Loose)
    }
}

impl Serialize for Fs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        gather::value(deserializer, JsonStyle::Exact, gather::Guide::None)
    }
}

impl<'de> Deserialize<'de> for Fs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer)?.try_into().map_err(state::raise)
    }
}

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

fn refused(message: String, found: Option<Found>, wanted: Option<Wanted>) -> Error {
    note_refusal(found.as_ref(), wanted);
    Error::data(message).refusing(found, wanted)
}

impl serde_core::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        let error: Self = ser::Error::custom(message);
        // This is how a struct with flattened fields refuses an unknown one.
        let unknown = error.message().strip_prefix("unknown field `").and_then(|rest| rest.strip_suffix('`'));
        unknown.map(|name| refused(error.message().into(), Some(Found::Feature(name.into())), None)).unwrap_or(error)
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
