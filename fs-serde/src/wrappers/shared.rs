//! One value at several places.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::internal::{Allocations, NodeId, markers, state};

/// A `vLabel`: one value at several places. Clones share it, and so do the places of a label
/// after reading. Equality looks at the value only.
///
/// ```
/// use tei_fs::Shared;
///
/// let number = Shared::new(1);
/// let value = tei_fs::to_value([number.clone(), number])?;
/// assert_eq!(value.to_string(), "<#1 1, #1>");
///
/// let [a, b]: [Shared<u8>; 2] = tei_fs::from_value(value)?;
/// assert!(Shared::ptr_eq(&a, &b));
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub struct Shared<T> {
    value: Arc<T>,
    /// A number that tells this value from all others. Unlike an address, it is never used again.
    identity: u64,
}

impl<T> Shared<T> {
    /// A value that its clones will share.
    pub fn new(value: T) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self { value: Arc::new(value), identity: MADE.fetch_add(1, Ordering::Relaxed) }
    }

    /// Whether both are one value, and not merely equal.
    pub fn ptr_eq(this: &Self, other: &Self) -> bool {
        this.identity == other.identity
    }

    pub(crate) fn identity(this: &Self) -> u64 {
        this.identity
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self { value: Arc::clone(&self.value), identity: self.identity }
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Shared").field(&self.value).finish()
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T: Hash> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

/// Serializes the content, and then tells our own format which shared value that was.
struct Identified<'a, T>(&'a Shared<T>);

impl<T: Serialize> Serialize for Identified<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = T::serialize(self.0, serializer);
        state::tell_identity(self.0.identity);
        outcome
    }
}

impl<T: Serialize> Serialize for Shared<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::SHARED, &Identified(self))
    }
}

impl<'de, T: Deserialize<'de> + 'static> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(markers::SHARED, SharedVisitor(PhantomData))
    }
}

struct SharedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + 'static> Visitor<'de> for SharedVisitor<T> {
    type Value = Shared<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a shared value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shared<T>, D::Error> {
        match state::take_shared::<(Allocations, NodeId)>() {
            Some((allocations, id)) => allocations.get_or_read(id, || T::deserialize(deserializer).map(Shared::new)),
            None => T::deserialize(deserializer).map(Shared::new),
        }
    }
}
