//! Negation, and reading an alternation from a format that is not markup.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, SeqAccessDeserializer, StringDeserializer};
use serde::de::{self, DeserializeSeed, Error as _, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::internal::markers;
use tei_fs_core::internal::recognise::EXACT_JSON_NUMBER;

use super::{Keyed, KeyedVisitor};

/// A `vNot`: anything but this value.
///
/// ```
/// use tei_fs::{Not, OneOf};
///
/// let case: Not<OneOf<String>> = tei_fs::from_value("~(gen | dat)".parse()?)?;
/// assert_eq!(case.0.len(), 2);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Not<T>(pub T);

impl<T> Not<T> {
    /// Anything but `excluded`.
    pub fn new(excluded: T) -> Self {
        Self(excluded)
    }
}

impl<T: Serialize> Serialize for Not<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::NOT, &Keyed("@not", &self.0))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Not<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(markers::NOT, Excluded(PhantomData)).map(Self)
    }
}

struct Excluded<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Excluded<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a negation")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut operands: A) -> Result<T, A::Error> {
        operands.next_element()?.ok_or_else(|| A::Error::invalid_length(0, &self))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_map(KeyedVisitor::new("@not"))
    }
}

/// Reads `{"@alt": […]}`, or anything else as a single value.
pub(super) struct Alternatives<T>(pub PhantomData<T>);

/// A deserializer of what is known to be no `None`, for any type that may ask for a newtype or an
/// `Option`. serde's own deserializers of single values refuse both.
struct Single<D>(D);

fn single<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    T::deserialize(Single(deserializer)).map(|only| vec![only])
}

macro_rules! visit_singles {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Vec<T>, E> {
            single(value.into_deserializer())
        }
    )*};
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Alternatives<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an alternation or a single value")
    }

    visit_singles! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) visit_f64(f64) visit_str(&str)
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Vec<T>, E> {
        single(BorrowedStrDeserializer::new(text))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Vec<T>, E> {
        T::deserialize(().into_deserializer()).map(|only| vec![only])
    }

    fn visit_none<E: de::Error>(self) -> Result<Vec<T>, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<T>, D::Error> {
        single(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, members: A) -> Result<Vec<T>, A::Error> {
        single(SeqAccessDeserializer::new(members))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<T>, A::Error> {
        match map.next_key::<String>()? {
            Some(key) if key == "@alt" => KeyedVisitor::new("@alt").after_key(Some(&key), map),
            Some(key) if key == EXACT_JSON_NUMBER => {
                let digits: String = map.next_value()?;
                if let Ok(unsigned) = digits.parse() {
                    self.visit_u64(unsigned)
                } else if let Ok(signed) = digits.parse() {
                    self.visit_i64(signed)
                } else {
                    self.visit_f64(digits.parse().map_err(A::Error::custom)?)
                }
            }
            first => single(MapAccessDeserializer::new(Resumed { first: Some(first), map })),
        }
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Single<D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_enum(name, variants, visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct identifier ignored_any
    }
}

/// A map whose first key has been read already.
struct Resumed<A> {
    /// What asking for the first key gave, until that has been passed on.
    first: Option<Option<String>>,
    map: A,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Resumed<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        match self.first.take() {
            Some(first) => first.map(|key| seed.deserialize(StringDeserializer::new(key))).transpose(),
            None => self.map.next_key_seed(seed),
        }
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}
