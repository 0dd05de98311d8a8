//! Text that is no string: symbols and pointers.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::Value;
use tei_fs_core::internal::markers;

use super::{Keyed, KeyedVisitor};

/// A `symbol` from an open set. For a closed set, use an enum of unit variants.
///
/// ```
/// let tag = tei_fs::Symbol::new("NN");
/// assert_eq!(tei_fs::to_value(&tag)?.to_string(), "NN");
/// assert_eq!(tag, "NN");
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(String);

/// An `fVal` or a `copyOf` as it is written. It need not lead anywhere.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Edge { head: tei_fs::Pointer }
///
/// let edge: Edge = tei_fs::from_str(r##"<fs><f name="head" fVal="#w12"/></fs>"##)?;
/// assert_eq!(edge.head, "#w12");
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pointer(String);

macro_rules! text_wrappers {
    ($($wrapper:ident)*) => {$(
        impl $wrapper {
            /// Wraps the text.
            pub fn new(text: impl Into<String>) -> Self {
                Self(text.into())
            }

            /// The text.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::ops::Deref for $wrapper {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl AsRef<str> for $wrapper {
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $wrapper {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }

        impl From<&str> for $wrapper {
            fn from(text: &str) -> Self {
                Self::new(text)
            }
        }

        impl From<String> for $wrapper {
            fn from(text: String) -> Self {
                Self(text)
            }
        }

        impl From<$wrapper> for String {
            fn from(wrapper: $wrapper) -> Self {
                wrapper.0
            }
        }

        impl PartialEq<&str> for $wrapper {
            fn eq(&self, text: &&str) -> bool {
                self.0 == *text
            }
        }
    )*};
}

text_wrappers!(Symbol Pointer);

impl std::borrow::Borrow<str> for Symbol {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Self {
        Self::symbol(symbol)
    }
}

impl From<&Symbol> for Value {
    fn from(symbol: &Symbol) -> Self {
        Self::symbol(symbol)
    }
}

impl From<Pointer> for Value {
    fn from(pointer: Pointer) -> Self {
        Self::pointer(pointer)
    }
}

impl Serialize for Symbol {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::SYMBOL, self.as_str())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Self)
    }
}

impl Serialize for Pointer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::POINTER, &Keyed("@pointer", self.as_str()))
    }
}

impl<'de> Deserialize<'de> for Pointer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(markers::POINTER, PointerVisitor).map(Self)
    }
}

struct PointerVisitor;

impl<'de> Visitor<'de> for PointerVisitor {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pointer")
    }

    fn visit_str<E: de::Error>(self, pointer: &str) -> Result<String, E> {
        Ok(pointer.to_owned())
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_map(KeyedVisitor::new("@pointer"))
    }
}
