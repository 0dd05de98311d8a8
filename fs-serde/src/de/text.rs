//! Attribute values and the keys of maps, which are text.

use serde::de::value::StrDeserializer;
use serde::de::{Deserializer, Error as _, Unexpected, Visitor};
use tei_fs_core::internal::Atom;
use tei_fs_core::{Error, Number, Result};

use super::node::visit_integer;
use super::session::Session;
use crate::markers;

#[derive(Clone, Copy)]
pub struct Text<'a, 'de> {
    pub text: &'a str,
    /// Where it may be borrowed from.
    pub source: Option<(&'a Session<'de>, u32)>,
}

impl<'a, 'de> Text<'a, 'de> {
    pub fn new(text: &'a str) -> Self {
        Self { text, source: None }
    }

    fn parsed<V: Visitor<'de>, T>(
        self,
        parsed: Option<T>,
        visitor: V,
        visit: impl FnOnce(T, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        match parsed {
            Some(parsed) => visit(parsed, visitor),
            None => Err(Error::invalid_type(Unexpected::Str(self.text), &visitor)),
        }
    }

    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.number().filter(Number::is_integer), visitor, |number, visitor| {
            visit_integer(&number, visitor)
        })
    }

    fn number(self) -> Option<Number> {
        self.text.trim_ascii().parse().ok()
    }
}

impl<'de> Deserializer<'de> for Text<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.source.and_then(|(session, offset)| session.borrow(self.text, offset)) {
            Some(borrowed) => visitor.visit_borrowed_str(borrowed),
            None => visitor.visit_str(self.text),
        }
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A struct's field is a small enum. Only one with flattened fields keeps the name.
        if size_of::<V::Value>() <= size_of::<u32>() {
            visitor.visit_str(self.text)
        } else {
            self.deserialize_any(visitor)
        }
    }

    super::integer_methods!();

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(Atom::truth(self.text.trim_ascii()), visitor, |truth, visitor| visitor.visit_bool(truth))
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.number(), visitor, |number, visitor| visitor.visit_f32(number.to_f32()))
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.number(), visitor, |number, visitor| visitor.visit_f64(number.to_f64()))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name == markers::POINTER { visitor.visit_str(self.text) } else { visitor.visit_newtype_struct(self) }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(StrDeserializer::new(self.text))
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
