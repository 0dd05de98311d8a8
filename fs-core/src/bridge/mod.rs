//! The serde impls that Rust lets only this crate write: those of `Value`, `Fs` and `Error`.

pub mod gather;
pub mod handoff;
mod plain;

use std::fmt::Display;

pub use plain::{Plain, PlainStyle};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use self::handoff::Hint;
use crate::error::Error;
use crate::suggest::suggestion;
use crate::value::{Fs, Value, shorten};

/// Markup holds a value unchanged. Other formats get the command line's JSON shape, except that a
/// symbol is `{"@symbol": …}` and bare text `{"@text": …}`, so that it reads back equal.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Plain::new(self, PlainStyle::Exact).serialize(serializer)
    }
}

impl Serialize for Fs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        gather::value(deserializer, PlainStyle::Exact)
    }
}

impl<'de> Deserialize<'de> for Fs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer)?.try_into().map_err(handoff::raise)
    }
}

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        let message = message.to_string();
        handoff::raised(&message).unwrap_or_else(|| Self::data(message))
    }
}

fn one_of(found: &str, expected: &[&str]) -> String {
    let listed = expected.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let hint = suggestion(found, expected.iter().copied());
    if expected.is_empty() { "there are none".into() } else { format!("expected one of {listed}{hint}") }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        ser::Error::custom(message)
    }

    fn invalid_type(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        if found == de::Unexpected::Unit {
            handoff::hint(Hint::UnitRefused);
        }
        Self::data(format!("expected {expected}, found {}", shorten(&found.to_string())))
    }

    fn unknown_variant(found: &str, expected: &'static [&'static str]) -> Self {
        Self::data(format!("unknown variant `{}`: {}", shorten(found), one_of(found, expected)))
    }

    fn unknown_field(found: &str, expected: &'static [&'static str]) -> Self {
        Self::data(format!("unknown feature `{}`: {}", shorten(found), one_of(found, expected)))
    }

    fn missing_field(field: &'static str) -> Self {
        handoff::hint(Hint::Missing(field));
        let what = if field.starts_with('@') { "attribute" } else { "feature" };
        Self::data(format!("missing {what} `{}`", field.strip_prefix('@').unwrap_or(field)))
    }

    fn duplicate_field(field: &'static str) -> Self {
        if field.starts_with('@') {
            handoff::hint(Hint::Claimed(field.into()));
        }
        Self::data(format!("the field `{field}` is given twice"))
    }
}
