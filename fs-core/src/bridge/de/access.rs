//! The parts of structures, collections and variants.

use super::node::Part;
use super::text::{Attribute, Attributes, Text};
use crate::bridge::markers::{self, Marker};
use crate::bridge::serde_internals::recognise::is_buffer;
use crate::bridge::serde_internals::state;
use crate::error::{Error, Result, Wanted};
use crate::value::{Edge, NodeId};
use serde_core::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess, Visitor,
};

/// The members of a collection, or whatever else is read as a sequence.
pub struct Members<'a, 'de> {
    pub parent: Part<'a, 'de>,
    pub ids: std::vec::IntoIter<NodeId>,
}

impl<'de> SeqAccess<'de> for Members<'_, 'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.ids.next().map(|id| self.parent.descend(id, |member| seed.deserialize(member))).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.ids.len())
    }
}

/// A structure's attributes, then its features, then the fields that are to be `None`.
pub struct Features<'a, 'de> {
    part: Part<'a, 'de>,
    edges: std::slice::Iter<'a, Edge>,
    /// The feature whose key was given last.
    pending: Option<&'a Edge>,
    extras: Option<Box<Extras<'a>>>,
}

/// The entries that are no features. Most structures have none. Both lists are given from their ends.
#[derive(Default)]
struct Extras<'a> {
    attributes: Attributes<'a>,
    absent: Vec<&'static str>,
    /// The entry whose key was given last.
    pending: Option<Extra<'a>>,
    /// The only features to give, if not all.
    fields: Option<&'static [&'static str]>,
}

enum Extra<'a> {
    Attribute(Attribute<'a>),
    /// A field whose feature is missing, and which is to be `None`.
    Absent(&'static str),
}

impl<'a, 'de> Part<'a, 'de> {
    /// An attribute of a structure, unless it is one of the serializer's own marks.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        match name {
            "type" => self.node().type_name().map(|name| name.as_str()),
            "n" if Marker::of(self.node()).is_some() => None,
            _ => self.root.linked.value.view().sibling(self.id).attribute(name),
        }
    }
}

impl<'a, 'de> Features<'a, 'de> {
    #[inline]
    pub fn new(part: Part<'a, 'de>, attributes: Attributes<'a>) -> Self {
        let extras = (!attributes.is_empty()).then(|| Box::new(Extras { attributes, ..Extras::default() }));
        Self { part, edges: part.node().edges().iter(), pending: None, extras }
    }

    /// Passes over the features that are not among these.
    pub fn only(mut self, fields: &'static [&'static str]) -> Self {
        self.extras.get_or_insert_default().fields = Some(fields);
        self
    }

    #[inline]
    pub fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let part = self.part;
        let owner = std::any::type_name::<V>();
        if !part.node().is_structure() {
            return Err(part.mismatch(&visitor));
        }
        if !part.root.session.presentation.absent.borrow().is_empty() {
            self.add_absent_fields(owner);
        }
        visitor.visit_map(&mut self).inspect_err(|error| part.note_missing_field(error, owner))
    }

    /// Adds the fields that earlier attempts have shown the visitor `owner` to miss.
    fn add_absent_fields(&mut self, owner: &str) {
        for &(visitor, field) in self.part.root.session.presentation.absent.borrow().iter() {
            if visitor != owner || self.part.node().feature(field).is_some() {
                continue;
            }
            let extras = self.extras.get_or_insert_default();
            if extras.attributes.iter().all(|attribute| attribute.key != field) {
                extras.absent.push(field);
            }
        }
    }

    #[inline(never)]
    fn extra_value<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match self.extras.as_mut().and_then(|extras| extras.pending.take()) {
            Some(Extra::Attribute(attribute)) => {
                let source = self.part.attribute_offset(attribute.text).map(|offset| (self.part.root.session, offset));
                seed.deserialize(attribute.value(source)).map_err(|error| error.under(&[attribute.key]))
            }
            Some(Extra::Absent(field)) => seed.deserialize(Absent).map_err(|_| Error::missing_field(field)),
            None => Err(Error::data("a value was asked for before its key")),
        }
    }
}

impl Extras<'_> {
    /// The key of the next entry, unless a feature comes next. The features that are not wanted are skipped.
    fn next_key(&mut self, features: &mut std::slice::Iter<'_, Edge>) -> Option<&str> {
        if let Some(fields) = self.fields {
            while features.as_slice().first().is_some_and(|edge| !fields.contains(&edge.name().as_str())) {
                features.next();
            }
        }
        self.pending = match self.attributes.pop() {
            Some(attribute) => Some(Extra::Attribute(attribute)),
            None if features.as_slice().is_empty() => self.absent.pop().map(Extra::Absent),
            None => None,
        };
        match self.pending.as_ref()? {
            Extra::Attribute(attribute) => Some(&attribute.key),
            Extra::Absent(field) => Some(field),
        }
    }
}

impl<'de> MapAccess<'de> for Features<'_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if let Some(key) = self.extras.as_mut().and_then(|extras| extras.next_key(&mut self.edges)) {
            self.pending = None;
            return seed.deserialize(Text::new(key)).map(Some);
        }
        self.pending = self.edges.next();
        let Some(edge) = self.pending else { return Ok(None) };
        let key = Text::within(edge.name(), Some((self.part.root.session, edge.metadata().text_offset)));
        seed.deserialize(key).map(Some).map_err(|error| error.at(edge.metadata().position).under(&[edge.name()]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let Some(edge) = self.pending.take() else { return self.extra_value(seed) };
        let mut part = self.part;
        let presentation = &self.part.root.session.presentation;
        if presentation.has_conversions() {
            let converts = |wanted| presentation.converts(self.part.node().type_name(), edge.name(), wanted);
            part.as_sequence = converts(Wanted::Sequence);
            part.as_number = converts(Wanted::Number);
            part.as_truth = converts(Wanted::Truth);
            part.as_text = converts(Wanted::Text);
        }
        part.descend(edge.target(), |value| seed.deserialize(value)).map_err(|error| error.under(&[edge.name()]))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.extras.as_ref().map_or(0, |extras| extras.attributes.len()) + self.edges.len())
    }
}

impl Part<'_, '_> {
    /// If the visitor `owner` has failed for want of a field, the next attempt offers it that field as `None`.
    #[cold]
    fn note_missing_field(self, error: &Error, owner: &'static str) {
        let Some(field) = state::in_attempt(|attempt| attempt.hints.last_missing.take()).flatten() else { return };
        // An error that has a path or a line comes from a structure further in.
        let is_own = error.path().is_empty() && error.line() == 0;
        let mut absent = self.root.session.presentation.absent.borrow_mut();
        if is_own && !absent.contains(&(owner, field)) {
            absent.push((owner, field));
        }
    }

    /// Where the text stands in the structure's start tag, if it does.
    fn attribute_offset(self, text: &str) -> Option<u32> {
        let start = self.node().metadata().text_offset;
        let tag = self.root.session.input.get(start as usize..)?.split('<').nth(1)?;
        start.checked_add(u32::try_from(1 + tag.find(text)?).ok()?)
    }
}

/// The value of a missing feature, which only an `Option` takes.
struct Absent;

impl<'de> Deserializer<'de> for Absent {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if is_buffer::<V>() { visitor.visit_none() } else { Err(Error::data("there is no value")) }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_none()
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// A symbol or a typed structure, as the variant of this name.
pub struct Variant<'a, 'de> {
    pub part: Part<'a, 'de>,
    pub name: &'a str,
}

impl<'a, 'de> Variant<'a, 'de> {
    /// Reads the feature `_0`, or else the structure itself.
    fn content<T>(self, read: impl FnOnce(Part<'a, 'de>) -> Result<T>) -> Result<T> {
        match markers::content(self.part.node()) {
            Some(content) => self.part.descend(content, read).map_err(|error| error.under(&[markers::CONTENT])),
            None if self.part.node().is_structure() => self.part.descend(self.part.id, read),
            None => Err(self.part.mismatch(&format!("a structure of the type `{}`", self.name).as_str())),
        }
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        seed.deserialize(de::value::StrDeserializer::new(self.name)).map(|variant| (variant, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.content(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.content(|content| content.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.part.deserialize_struct("", fields, visitor)
    }
}
