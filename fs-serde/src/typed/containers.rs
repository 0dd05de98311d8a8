//! The Rust types that hold other field types: wrappers, collections and maps.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use tei_fs_core::internal::{Group, Head, Origin, Range, Sink, TapeValue};
use tei_fs_core::{Error, Fsd, Kind, Limits, Org, Result, Value, ValueRef};

use super::reader::mismatch;
use super::structure::value_of;
use super::{Declarations, FeatureValue, Guide, OpenTypes, Outline, TypedReader, TypedWriter, kinds};
use crate::{Bag, OneOf, Set, Shared};

/// The items of a wrapper that takes the values of `T`.
macro_rules! like_content {
    () => {
        const KINDS: u8 = T::KINDS;
        const MEMBER_KINDS: u8 = T::MEMBER_KINDS;
        const TYPE: Option<&'static str> = T::TYPE;
        const SYMBOLS: Option<&'static [&'static str]> = T::SYMBOLS;
        const OUTLINE: Outline = T::OUTLINE;
        const HAS_OVERLAP: bool = T::HAS_OVERLAP;

        fn range(open: &mut OpenTypes) -> Result<Range> {
            T::range(open)
        }

        fn declare(declarations: &mut Declarations) {
            T::declare(declarations);
        }
    };
}

impl<T: FeatureValue> FeatureValue for Option<T> {
    const IS_OPTIONAL: bool = true;

    like_content!();

    fn guide() -> Guide {
        T::guide()
    }

    fn accepts(value: ValueRef<'_>) -> bool {
        T::accepts(value)
    }

    #[inline]
    fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
        let node = value.node();
        let is_empty = if T::TAKES_CHOICES {
            *node.head() == Head::Any && T::KINDS != kinds::ALL
        } else {
            matches!(node.head(), Head::Any) || node.metadata().origin == Origin::Filled
        };
        // What a rule or an obligation demands must not pass for an empty `f`.
        if is_empty && node.metadata().origin != Origin::Demanded { Ok(None) } else { T::read(value, reader).map(Some) }
    }

    #[inline]
    fn read_tape(value: TapeValue<'_>, fsd: &Fsd) -> Option<Self> {
        T::read_tape(value, fsd).map(Some)
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()> {
        match self {
            Some(value) if !value.is_absent() => value.write(out),
            _ => Err(Error::data("`None` can only leave a feature out: a declared structure has no value for it")),
        }
    }

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

macro_rules! pointers {
    ($($pointer:ident)*) => {$(
        impl<T: FeatureValue> FeatureValue for $pointer<T> {
            const TAKES_CHOICES: bool = T::TAKES_CHOICES;

            like_content!();

            fn guide() -> Guide {
                T::guide()
            }

            fn accepts(value: ValueRef<'_>) -> bool {
                T::accepts(value)
            }

            fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
                T::read(value, reader).map(Self::new)
            }

            fn read_tape(value: TapeValue<'_>, fsd: &Fsd) -> Option<Self> {
                T::read_tape(value, fsd).map(Self::new)
            }

            fn write(&self, out: &mut TypedWriter) -> Result<()> {
                T::write(self, out)
            }
        }
    )*};
}

pointers!(Box Rc Arc);

impl<T: FeatureValue + 'static> FeatureValue for Shared<T> {
    const TAKES_CHOICES: bool = T::TAKES_CHOICES;

    like_content!();

    fn accepts(value: ValueRef<'_>) -> bool {
        T::accepts(value)
    }

    fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
        let allocations = reader.allocations.get_or_insert_default().clone();
        allocations.get_or_read(value.node_id(), || T::read(value, reader).map(Self::new))
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()> {
        let is_new = out.builder.begin_label(Self::identity(self))?;
        if is_new {
            T::write(self, out)?;
            out.builder.end();
        }
        Ok(())
    }
}

impl<T: FeatureValue> FeatureValue for OneOf<T> {
    const TAKES_CHOICES: bool = true;

    like_content!();

    fn accepts(value: ValueRef<'_>) -> bool {
        value.alternatives().all(T::accepts)
    }

    fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
        let mut members = Vec::new();
        for member in value.alternatives() {
            match member.kind() {
                Kind::Interval { low, high, integers: true }
                    if let Some((low, high)) = low.as_i64().zip(high.as_i64()) =>
                {
                    Limits::default().check_alternatives(members.len().saturating_add(high.abs_diff(low) as usize))?;
                    for integer in low..=high {
                        members.push(T::read(Value::from(integer).view(), reader)?);
                    }
                }
                Kind::Any | Kind::Interval { .. } | Kind::Negation if !T::TAKES_CHOICES => {
                    return Err(Error::data(format!(
                        "{} stands for more values than a `OneOf` can list",
                        member.to_value().brief()
                    )));
                }
                _ => members.push(reader.part(member)?),
            }
        }
        Ok(Self(members))
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()> {
        match &self[..] {
            [] => Err(Error::data("a `OneOf` needs at least one member")),
            [only] => only.write(out),
            members => out.group(Group::Alternation, members),
        }
    }
}

fn exactly<T, const N: usize>(members: Vec<T>) -> Result<[T; N]> {
    members.try_into().map_err(|members: Vec<T>| Error::data(format!("expected {N} members, found {}", members.len())))
}

/// The members in an order that is the same in every run.
fn sorted<'a, T: FeatureValue + 'a>(members: impl IntoIterator<Item = &'a T>) -> Vec<&'a T> {
    let mut members = Vec::from_iter(members);
    members.sort_by_cached_key(|&member| value_of(member).map(|value| value.to_string()).ok());
    members
}

/// Each entry has the generics, the type, its organisation, a function that makes it from a `Vec`, and one
/// that gives its members.
macro_rules! collections {
    ($([$($generics:tt)*] $collection:ty => $org:ident $([$length:ident])?, $wrap:expr, $members:expr;)*) => {$(
        impl<$($generics)*> FeatureValue for $collection {
            const KINDS: u8 = kinds::COLLECTION;
            const MEMBER_KINDS: u8 = T::KINDS;
            const SYMBOLS: Option<&'static [&'static str]> = T::SYMBOLS;
            const OUTLINE: Outline = Outline::Collection(Org::$org);
            const HAS_OVERLAP: bool = T::HAS_OVERLAP;

            fn range(open: &mut OpenTypes) -> Result<Range> {
                T::range(open).map(|members| members.collected(Org::$org))
            }

            fn declare(declarations: &mut Declarations) {
                T::declare(declarations);
            }

            fn guide() -> Guide {
                // Other formats have a set or a bag under a key.
                if Org::$org == Org::List { Guide::Members(T::guide) } else { Guide::Features(|_| Guide::Members(T::guide)) }
            }

            fn accepts(value: ValueRef<'_>) -> bool {
                // Only atoms are tried, since a collection can hold itself.
                let fits = |member: ValueRef<'_>| member.node().atom().is_none() || T::accepts(member);
                value.kind() == Kind::Collection(Org::$org) $(&& value.members().len() == $length)? && value.members().all(fits)
            }

            fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
                if !matches!(value.kind(), Kind::Collection(_)) {
                    return Err(mismatch(value, "a collection"));
                }
                value.members().map(|member| reader.part(member)).collect::<Result<Vec<T>>>().and_then($wrap)
            }

            fn write(&self, out: &mut TypedWriter) -> Result<()> {
                out.group(Group::Collection(Org::$org), $members(self))
            }
        }
    )*};
}

collections! {
    [T: FeatureValue] Vec<T> => List, Ok, IntoIterator::into_iter;
    [T: FeatureValue] Box<[T]> => List, |members| Ok(members.into()), IntoIterator::into_iter;
    [T: FeatureValue, const N: usize] [T; N] => List [N], exactly, IntoIterator::into_iter;
    [T: FeatureValue] Set<T> => Set, |members| Ok(Set(members)), IntoIterator::into_iter;
    [T: FeatureValue] Bag<T> => Bag, |members| Ok(Bag(members)), IntoIterator::into_iter;
    [T: FeatureValue + Ord] BTreeSet<T> => Set, |members| Ok(Self::from_iter(members)), IntoIterator::into_iter;
    [T: FeatureValue + Eq + Hash, S: BuildHasher + Default] HashSet<T, S> => Set, |members| Ok(Self::from_iter(members)), sorted;
}

macro_rules! maps {
    ($([$($generics:tt)*] $map:ty;)*) => {$(
        impl<$($generics)*> FeatureValue for $map {
            const KINDS: u8 = kinds::STRUCTURE;

            fn range(_: &mut OpenTypes) -> Result<Range> {
                Ok(Range::structures(None))
            }

            fn declare(declarations: &mut Declarations) {
                T::declare(declarations);
            }

            fn guide() -> Guide {
                Guide::Features(|_| T::guide())
            }

            fn accepts(value: ValueRef<'_>) -> bool {
                value.kind() == Kind::Structure && value.type_name().is_none()
            }

            fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
                if !Self::accepts(value) {
                    return Err(mismatch(value, "a structure with no type"));
                }
                let mut map = Self::default();
                for (name, part) in value.features() {
                    let content = reader.part(part).map_err(|error| error.under(&[name]))?;
                    map.insert(name.to_owned().into(), content);
                }
                Ok(map)
            }

            fn write(&self, out: &mut TypedWriter) -> Result<()> {
                let mut entries = Vec::from_iter(self.iter().map(|(key, value)| (key.as_ref(), value)));
                entries.sort_by_key(|&(name, _)| name);
                out.structure(None, |out| entries.into_iter().try_for_each(|(name, value)| out.feature(name, value)))
            }
        }
    )*};
}

maps! {
    [K: AsRef<str> + From<String> + Ord, T: FeatureValue] BTreeMap<K, T>;
    [K: AsRef<str> + From<String> + Eq + Hash, T: FeatureValue, S: BuildHasher + Default] HashMap<K, T, S>;
}
