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

/// The entries that are no features, each last first. Most structures have none.
#[derive(Default)]
struct Extras<'a> {
    attributes: Attributes<'a>,
    absent: Vec<&'static str>,
    /// The attribute, or the absent field, whose key was given last.
    pending: Option<Result<Attribute<'a>, &'static str>>,
    /// The only features to give, if not all.
    fields: Option<&'static [&'static str]>,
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
        let known = &part.root.session.presentation.absent;
        if !known.borrow().is_empty() {
            self.add_absent_fields(owner);
        }
        visitor.visit_map(&mut self).inspect_err(|error| {
            let missing = state::in_attempt(|attempt| attempt.hints.last_missing.take())
                .flatten()
                .filter(|_| error.path().is_empty() && error.line() == 0);
            if let Some(field) = missing.filter(|&field| !known.borrow().contains(&(owner, field))) {
                known.borrow_mut().push((owner, field));
            }
        })
    }

    fn add_absent_fields(&mut self, owner: &str) {
        let known = self.part.root.session.presentation.absent.borrow();
        let node = self.part.node();
        for &(_, field) in known.iter().filter(|(known, field)| *known == owner && node.feature(field).is_none()) {
            let extras = self.extras.get_or_insert_default();
            if extras.attributes.iter().all(|attribute| attribute.key != field) {
                extras.absent.push(field);
            }
        }
    }

    #[inline(never)]
    fn extra_value<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match self.extras.as_mut().and_then(|extras| extras.pending.take()) {
            Some(Ok(attribute)) => {
                let source = self.part.attribute_offset(attribute.text).map(|offset| (self.part.root.session, offset));
                seed.deserialize(attribute.value(source)).map_err(|error| error.under(&[attribute.key]))
            }
            Some(Err(field)) => seed.deserialize(Absent).map_err(|_| Error::missing_field(field)),
            _ => Err(Error::data("a value was asked for before its key")),
        }
    }
}

impl Extras<'_> {
    fn next_key(&mut self, features: &mut std::slice::Iter<'_, Edge>) -> Option<&str> {
        while self
            .fields
            .zip(features.as_slice().first())
            .is_some_and(|(fields, edge)| !fields.contains(&edge.name().as_str()))
        {
            features.next();
        }
        self.pending = self.attributes.pop().map(Ok).or_else(|| self.absent.pop_if(|_| features.len() == 0).map(Err));
        self.pending.as_ref().map(|pending| pending.as_ref().map_or_else(|field| *field, |attribute| &attribute.key))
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
            [part.as_sequence, part.as_number, part.as_truth, part.as_text] =
                [Wanted::Sequence, Wanted::Number, Wanted::Truth, Wanted::Text].map(converts);
        }
        part.descend(edge.target(), |value| seed.deserialize(value)).map_err(|error| error.under(&[edge.name()]))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.extras.as_ref().map_or(0, |extras| extras.attributes.len()) + self.edges.len())
    }
}

impl Part<'_, '_> {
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
