//! Types for the values that plain Rust has no form for.

mod collections;
mod expressions;
mod shared;
mod words;

use std::fmt;
use std::marker::PhantomData;

pub use collections::{Bag, OneOf, Set};
pub use expressions::Not;
use serde::de::{Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
pub use shared::Shared;
use tei_fs_core::internal::state;
pub use words::{Pointer, Symbol};

/// The content itself in markup, and `{key: content}` in any other format.
struct Keyed<'a, T: ?Sized>(&'static str, &'a T);

impl<T: Serialize + ?Sized> Serialize for Keyed<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if state::is_asked() { self.1.serialize(serializer) } else { serializer.collect_map([(self.0, self.1)]) }
    }
}

/// Reads `{key: content}`.
struct KeyedVisitor<T>(&'static str, PhantomData<T>);

impl<T> KeyedVisitor<T> {
    fn new(key: &'static str) -> Self {
        Self(key, PhantomData)
    }

    /// Reads the rest of the map once its first key is known.
    fn after_key<'de, A: MapAccess<'de>>(&self, key: Option<&str>, mut map: A) -> Result<T, A::Error>
    where
        T: Deserialize<'de>,
    {
        if key == Some(self.0) {
            let content = map.next_value()?;
            if map.next_key::<IgnoredAny>()?.is_none() {
                return Ok(content);
            }
        }
        Err(A::Error::custom(format_args!("expected a map whose one key is `{}`", self.0)))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for KeyedVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a map whose one key is `{}`", self.0)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        self.after_key(map.next_key::<String>()?.as_deref(), map)
    }
}
