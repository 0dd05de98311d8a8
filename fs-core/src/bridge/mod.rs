//! The serde impls that Rust lets only this crate write: those of `Value`, `Fs` and `Error`, and
//! the deserializer that a `ValueRef` is.
#![allow(missing_docs, clippy::missing_errors_doc, reason = "only the workspace sees these items")]

mod budget;
pub mod de;
mod errors;
pub mod gather;
mod json_shape;
mod loose;
pub mod markers;
mod one_string;
pub mod serde_internals;

pub use budget::Budget;
pub use json_shape::{JsonShape, JsonStyle};
pub use loose::LooseCopy;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use self::serde_internals::state;
use crate::value::{Fs, Value, ValueRef};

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
