//! Deserializing a structure straight off its tape.
//!
//! It knows only the plain cases: an atom into its own kind of field, a structure into a struct or a
//! map, a list into a sequence. For anything else it builds that part's `Value` and asks the general
//! deserializer, so no rule is stated twice. Errors get no place here: the session reads again.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::access::Variant;
use super::root::Root;
use super::session::Session;
use super::text::{Attribute, Attributes, Text, wanted_attributes};
use crate::bridge::markers;
use crate::bridge::serde_internals::recognise::{is_buffer, is_flattening_struct};
use crate::bridge::serde_internals::state;
use crate::error::{Error, Result};
use crate::value::{Number, Org};
use crate::xml::{Entry, EntryKind, TapeStructure, TapeValue};

/// One value on a tape.
#[derive(Clone, Copy)]
pub(super) struct TapeDeserializer<'a, 'de> {
    session: &'a Session<'de>,
    structure: &'a TapeStructure<'a>,
    index: usize,
}

impl<'a, 'de> TapeDeserializer<'a, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(session: &'a Session<'de>, structure: &'a TapeStructure<'a>) -> Self {
        Self { session, structure, index: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entry(self) -> &'a Entry {
        &self.structure.entries()[self.index]
    }

    /// Builds this part, for the general deserializer to read.
    #[inline(never)]
    fn general(self) -> Root<'a, 'de> {
        Root::new(self.session, self.structure.to_value(self.index, &None).into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(self) -> Option<&'a str> {
        let entry = self.entry();
        matches!(entry.kind, EntryKind::Symbol | EntryKind::String | EntryKind::Text)
            .then(|| self.structure.text_of(entry))
    }

    /// Some text of the structure, as a deserializer that borrows it if it can.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn borrowed(self, text: &'a str) -> Text<'a, 'de> {
        Text::within(text, Some(self.source_of(text)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn source_of(self, text: &str) -> (&'a Session<'de>, u32) {
        (self.session, self.structure.offset_of(text) as u32)
    }

    /// Whether it is a structure that stands for a struct or a map, and for none of the serializer's own marks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_unmarked_structure(self) -> bool {
        let entry = self.entry();
        let has_mark = || {
            self.structure
                .attributes_of(entry)
                .any(|(name, text)| name == "n" && (text == markers::UNIT || text.contains("::")))
        };
        let is_none = || entry.parts == 0 && self.structure.text_of(entry) == markers::NONE;
        matches!(entry.kind, EntryKind::Typed | EntryKind::Untyped)
            && !(entry.has_attributes() && has_mark())
            && !is_none()
    }

    fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let entry = self.entry();
        let type_attribute = (entry.kind == EntryKind::Typed).then(|| ("type", self.structure.text_of(entry)));
        type_attribute.into_iter().chain(self.structure.attributes_of(entry))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parts(self) -> Parts<'a, 'de> {
        Parts { next: Self { index: self.index + 1, ..self }, left: self.entry().parts as usize }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_features<V: Visitor<'de>>(self, attributes: Attributes<'a>, visitor: V) -> Result<V::Value> {
        if attributes.is_empty() {
            visitor.visit_map(self.parts())
        } else {
            self.visit_with_attributes(attributes, visitor)
        }
    }

    #[inline(never)]
    fn visit_with_attributes<V: Visitor<'de>>(self, attributes: Attributes<'a>, visitor: V) -> Result<V::Value> {
        visitor.visit_map(WithAttributes { attributes, pending: None, features: self.parts() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.entry() {
            entry if entry.kind != EntryKind::Integer => self.general().deserialize_i64(visitor),
            entry => match self.structure.integer_of(entry) {
                natural @ 0.. => visitor.visit_u64(natural.cast_unsigned()),
                negative => visitor.visit_i64(negative),
            },
        }
    }

    /// A `Value` that comes out of serde's buffer is found again only by the general path.
    #[inline]
    fn note_buffering() {
        state::in_attempt(|attempt| attempt.has_buffered_tape = true);
    }
}

macro_rules! to_general {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.general().$method($($argument,)* visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for TapeDeserializer<'_, 'de> {
    type Error = Error;

    super::integer_methods!();

    to_general! {
        deserialize_f32() deserialize_char() deserialize_bytes() deserialize_byte_buf() deserialize_unit()
        deserialize_identifier() deserialize_unit_struct(name: &'static str) deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !is_buffer::<V>() {
            return self.general().deserialize_any(visitor);
        }
        Self::note_buffering();
        match self.entry().kind {
            EntryKind::Symbol | EntryKind::String | EntryKind::Text => self.deserialize_str(visitor),
            EntryKind::True | EntryKind::False => self.deserialize_bool(visitor),
            EntryKind::Integer => self.integer(visitor),
            EntryKind::Decimal => self.deserialize_f64(visitor),
            EntryKind::Collection(Org::List) => self.deserialize_seq(visitor),
            _ if self.is_unmarked_structure() => {
                self.visit_features(self.session.offered_attributes(self.attributes()), visitor)
            }
            _ => {
                state::in_attempt(|attempt| attempt.needs_general_path = true);
                Err(Error::data(String::new()))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.entry().kind {
            kind @ (EntryKind::True | EntryKind::False) => visitor.visit_bool(kind == EntryKind::True),
            _ => self.general().deserialize_bool(visitor),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let entry = self.entry();
        if entry.kind == EntryKind::Decimal
            && let Ok(number) = self.structure.text_of(entry).parse::<Number>()
        {
            return visitor.visit_f64(number.to_f64());
        }
        self.general().deserialize_f64(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => self.borrowed(text).deserialize_str(visitor),
            None => self.general().deserialize_str(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => visitor.visit_str(text),
            None => self.general().deserialize_string(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.entry().kind {
            EntryKind::Typed | EntryKind::Untyped if !self.is_unmarked_structure() => {
                self.general().deserialize_option(visitor)
            }
            _ => visitor.visit_some(self),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        match name {
            state::VALUE if state::read_tape(TapeValue::at(self.structure, self.index)) => visitor.visit_none(),
            state::VALUE => state::offering(self.structure.to_value(self.index, &None), || visitor.visit_unit()),
            _ if name.starts_with('$') => self.general().deserialize_newtype_struct(name, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.entry().kind != EntryKind::Collection(Org::List) {
            return self.general().deserialize_seq(visitor);
        }
        let mut members = self.parts();
        let count = self.entry().parts as usize;
        let value = visitor.visit_seq(&mut members)?;
        if members.left == 0 {
            Ok(value)
        } else {
            Err(Error::invalid_length(count, &format!("{} members", count - members.left).as_str()))
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.is_unmarked_structure() {
            return self.general().deserialize_map(visitor);
        }
        if !is_flattening_struct::<V>() {
            return visitor.visit_map(self.parts());
        }
        Self::note_buffering();
        self.visit_features(self.session.offered_attributes(self.attributes()), visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if !self.is_unmarked_structure() {
            return self.general().deserialize_struct(name, fields, visitor);
        }
        self.visit_features(
            wanted_attributes(fields, |name| self.attributes().find(|&(own, _)| own == name).map(|(_, text)| text)),
            visitor,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.text() {
            Some(text) => visitor.visit_enum(Word { part: self, text }),
            None => self.general().deserialize_enum(name, variants, visitor),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

/// The features of a structure, or the members of a list.
struct Parts<'a, 'de> {
    next: TapeDeserializer<'a, 'de>,
    left: usize,
}

impl<'a, 'de> Parts<'a, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self) -> Option<TapeDeserializer<'a, 'de>> {
        self.left = self.left.checked_sub(1)?;
        let part = self.next;
        self.next.index = part.entry().end as usize;
        Some(part)
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.take().map(|member| seed.deserialize(member)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de> MapAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        seed.deserialize(self.next.borrowed(self.next.structure.name_of(self.next.entry()))).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        seed.deserialize(self.take().ok_or_else(|| Error::data("a value was asked for before its key"))?)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

/// A structure's attributes, last first, and then its features.
struct WithAttributes<'a, 'de> {
    attributes: Attributes<'a>,
    pending: Option<Attribute<'a>>,
    features: Parts<'a, 'de>,
}

impl<'de> MapAccess<'de> for WithAttributes<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.pending = self.attributes.pop();
        match &self.pending {
            Some(attribute) => attribute.read_key(seed).map(Some),
            None => self.features.next_key_seed(seed),
        }
    }

    #[inline]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match self.pending.take() {
            Some(attribute) => seed.deserialize(attribute.value(Some(self.features.next.source_of(attribute.text)))),
            None => self.features.next_value_seed(seed),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.attributes.len() + self.features.left)
    }
}

/// An atom as the variant of an enum.
struct Word<'a, 'de> {
    part: TapeDeserializer<'a, 'de>,
    text: &'a str,
}

impl<'de> EnumAccess<'de> for Word<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        seed.deserialize(StrDeserializer::new(self.text)).map(|variant| (variant, self))
    }
}

impl<'de> VariantAccess<'de> for Word<'_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.part.general().with_part(|part| Variant { part, name: self.text }.newtype_variant_seed(seed))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.part.general().with_part(|part| Variant { part, name: self.text }.tuple_variant(len, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.part.general().deserialize_struct("", fields, visitor)
    }
}
