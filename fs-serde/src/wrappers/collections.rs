//! Several values in no order: sets, bags and alternations.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::internal::markers;

use super::Keyed;
use super::expressions::Alternatives;

/// A `vColl` with `org="set"`: members in no order, without repeats. It keeps the order in which
/// they came, and needs of them only `PartialEq`.
///
/// ```
/// use tei_fs::Set;
///
/// assert_eq!(Set::from([1, 2, 1]), Set::from([2, 1]));
/// assert_eq!(tei_fs::to_value(Set::from([1, 2]))?.to_string(), "{1, 2}");
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Set<T>(pub(crate) Vec<T>);

/// A `vColl` with `org="bag"`: members in no order, with repeats.
///
/// ```
/// assert_eq!(tei_fs::to_value(tei_fs::Bag::from([1, 1]))?.to_string(), "{|1, 1|}");
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bag<T>(pub(crate) Vec<T>);

/// A `vAlt`: one of these values. It also reads a single value, and one member is written as one.
///
/// ```
/// use tei_fs::OneOf;
///
/// let person: OneOf<u8> = tei_fs::from_value("1 | 3".parse()?)?;
/// assert!(person.contains(&3) && person.single().is_none());
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OneOf<T>(pub(crate) Vec<T>);

impl<T> Set<T> {
    /// An empty set.
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Adds a member unless it is there, and says whether it was new.
    ///
    /// ```
    /// let mut cases = tei_fs::Set::new();
    /// assert!(cases.insert("nom"));
    /// assert!(!cases.insert("nom"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn insert(&mut self, member: T) -> bool
    where
        T: PartialEq,
    {
        let is_new = !self.contains(&member);
        if is_new {
            self.0.push(member);
        }
        is_new
    }
}

impl<T> Bag<T> {
    /// An empty bag.
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Adds a member.
    pub fn insert(&mut self, member: T) {
        self.0.push(member);
    }
}

impl<T> OneOf<T> {
    /// Exactly this value.
    pub fn new(member: T) -> Self {
        Self(vec![member])
    }

    /// Adds an alternative.
    pub fn insert(&mut self, member: T) {
        self.0.push(member);
    }

    /// The value, if there is no choice.
    ///
    /// ```
    /// let mut number = tei_fs::OneOf::new("sg");
    /// assert_eq!(number.single(), Some(&"sg"));
    /// number.insert("pl");
    /// assert_eq!(number.single(), None);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn single(&self) -> Option<&T> {
        self.first().filter(|_| self.len() == 1)
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Default for Bag<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// Whether both have the same members as often, in any order.
fn same_members<T: PartialEq>(left: &[T], right: &[T]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let in_step = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    let mut unmatched: Vec<&T> = right[in_step..].iter().collect();
    for member in &left[in_step..] {
        let Some(index) = unmatched.iter().rposition(|&other| other == member) else { return false };
        unmatched.swap_remove(index);
    }
    true
}

macro_rules! collections {
    ($($wrapper:ident $(: $bound:ident)?),*) => {$(
        impl<T> $wrapper<T> {
            /// Keeps only the members that pass the test.
            pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
                self.0.retain(keep);
            }
        }

        impl<T> std::ops::Deref for $wrapper<T> {
            type Target = [T];

            fn deref(&self) -> &[T] {
                &self.0
            }
        }

        impl<T $(: $bound)?> FromIterator<T> for $wrapper<T> {
            fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
                let mut all = Self(Vec::new());
                for member in members {
                    all.insert(member);
                }
                all
            }
        }

        impl<T $(: $bound)?> From<Vec<T>> for $wrapper<T> {
            fn from(members: Vec<T>) -> Self {
                members.into_iter().collect()
            }
        }

        impl<T $(: $bound)?, const N: usize> From<[T; N]> for $wrapper<T> {
            fn from(members: [T; N]) -> Self {
                members.into_iter().collect()
            }
        }

        impl<T> IntoIterator for $wrapper<T> {
            type Item = T;
            type IntoIter = std::vec::IntoIter<T>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }

        impl<'a, T> IntoIterator for &'a $wrapper<T> {
            type Item = &'a T;
            type IntoIter = std::slice::Iter<'a, T>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }

        impl<T: PartialEq> PartialEq for $wrapper<T> {
            fn eq(&self, other: &Self) -> bool {
                same_members(self, other)
            }
        }

        impl<T: Eq> Eq for $wrapper<T> {}

        impl<T: Hash> Hash for $wrapper<T> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                let hashes = self.iter().map(|member| foldhash::quality::FixedState::default().hash_one(member));
                state.write_u64(hashes.fold(0, u64::wrapping_add));
            }
        }
    )*};
}

collections!(Set: PartialEq, Bag, OneOf);

/// The members of a wrapper, as they have been read.
struct Members<T> {
    list: Vec<T>,
    is_from_markup: bool,
}

/// Reads the members that markup gives, or what another format wrote for the wrapper.
struct MembersVisitor<T> {
    wrapper: &'static str,
    members: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>> Members<T> {
    fn read<D: Deserializer<'de>>(wrapper: &'static str, deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(wrapper, MembersVisitor { wrapper, members: PhantomData })
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for MembersVisitor<T> {
    type Value = Members<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a collection")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, members: A) -> Result<Members<T>, A::Error> {
        Ok(Members { list: Vec::deserialize(SeqAccessDeserializer::new(members))?, is_from_markup: true })
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Members<T>, D::Error> {
        let list = if self.wrapper == markers::ONE_OF {
            deserializer.deserialize_any(Alternatives(PhantomData))?
        } else {
            Vec::deserialize(deserializer)?
        };
        Ok(Members { list, is_from_markup: false })
    }
}

impl<T: Serialize> Serialize for Set<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::SET, &self.0)
    }
}

impl<T: Serialize> Serialize for Bag<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::BAG, &self.0)
    }
}

impl<T: Serialize> Serialize for OneOf<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::ONE_OF, &Keyed("@alt", &self.0))
    }
}

impl<'de, T: Deserialize<'de> + PartialEq> Deserialize<'de> for Set<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Markup comes without repeats, found by hashing. Comparing all pairs is kept for sets so
        // small that it is cheap: two different values can still be one `T`.
        const FEW: usize = 256;
        let Members { list, is_from_markup } = Members::read(markers::SET, deserializer)?;
        Ok(if is_from_markup && list.len() > FEW { Self(list) } else { list.into() })
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Bag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Members::read(markers::BAG, deserializer).map(|members| Self(members.list))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOf<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Members::read(markers::ONE_OF, deserializer).map(|members| Self(members.list))
    }
}
