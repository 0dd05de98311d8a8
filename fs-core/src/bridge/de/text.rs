//! Attribute values and the keys of maps, which are text.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserializer, Error as _, Unexpected, Visitor};
use smallvec::SmallVec;

use super::node::visit_integer;
use super::session::Session;
use crate::bridge::markers;
use crate::bridge::serde_internals::attempts::{Form, Offer};
use crate::bridge::serde_internals::recognise::{is_buffer, is_field_index};
use crate::error::{Error, Result};
use crate::value::{Atom, Name, Number};

/// An attribute on its way to a struct.
pub(super) struct Attribute<'a> {
    /// Its name, after an `@`.
    pub key: Name,
    pub text: &'a str,
    offer: Offer,
}

pub(super) type Attributes<'a> = SmallVec<[Attribute<'a>; 4]>;

/// The attributes that these fields of a struct ask for.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn wanted_attributes<'a>(fields: &[&'static str], get: impl Fn(&str) -> Option<&'a str>) -> Attributes<'a> {
    let mut attributes = Attributes::new();
    if fields.iter().any(|field| field.as_bytes().first() == Some(&b'@')) {
        let attribute = |field: &&'static str| {
            Some(Attribute {
                key: Name::new_static(field),
                text: get(field.strip_prefix('@')?)?,
                offer: Offer::Once(Form::Text),
            })
        };
        attributes.extend(fields.iter().filter_map(attribute));
    }
    attributes
}

impl Session<'_> {
    /// Those of these attributes that go to a struct whose fields are not known.
    pub(super) fn offered_attributes<'a>(&self, all: impl Iterator<Item = (&'a str, &'a str)>) -> Attributes<'a> {
        let mut offered = Attributes::new();
        for (name, text) in all {
            let key = match name {
                "type" => Name::new_static("@type"),
                "xml:id" => Name::new_static("@xml:id"),
                _ => Name::from_iter(["@", name]),
            };
            let offer = self.presentation.offer(&key, text);
            let times = match offer {
                Offer::Withheld => 0,
                Offer::Once(_) => 1,
                Offer::Trial(_) => 2,
            };
            for _ in 0..times {
                offered.push(Attribute { key: key.clone(), text, offer });
            }
        }
        offered
    }
}

impl<'a> Attribute<'a> {
    /// The commonest keys are lent, so that serde's buffer need not copy them.
    #[inline]
    pub fn read_key<'de, K: serde_core::de::DeserializeSeed<'de>>(&self, seed: K) -> Result<K::Value> {
        match ["@type", "@xml:id", "@xml:lang", "@n"].into_iter().find(|&key| self.key == key) {
            Some(key) => seed.deserialize(serde_core::de::value::BorrowedStrDeserializer::new(key)),
            None => seed.deserialize(Text::new(&self.key)),
        }
    }

    pub fn value<'de>(&self, source: Option<(&'a Session<'de>, u32)>) -> Text<'a, 'de> {
        match self.offer {
            // "1" spells both a number and a truth value, so the trial does not depend on the real text.
            Offer::Trial(form @ (Form::Number | Form::Truth)) => Text { text: "1", source: None, form },
            Offer::Trial(form) => Text { text: self.text, source, form },
            Offer::Once(form) if form != Form::Nothing => Text { text: self.text, source, form },
            _ => Text::within(self.text, source),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Text<'a, 'de> {
    text: &'a str,
    /// The session whose input may hold the text, and the offset at which it probably does.
    source: Option<(&'a Session<'de>, u32)>,
    /// The form in which it goes into serde's buffer, if it spells a value of that form.
    form: Form,
}

impl<'a, 'de> Text<'a, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(text: &'a str) -> Self {
        Self::within(text, None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within(text: &'a str, source: Option<(&'a Session<'de>, u32)>) -> Self {
        Self { text, source, form: Form::Text }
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

    fn as_bare_text(self) -> Atom {
        Atom::Text(self.text.trim_ascii().into())
    }

    fn number(self) -> Option<Number> {
        Some(self.as_bare_text().to_number()?.ok()?.into_owned())
    }

    #[inline(never)]
    fn spelled<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.form {
            Form::Number
                if let Some(number) = self.number()
                    && number.checked_f64().is_some() =>
            {
                super::buffered::visit_converted_number(&number, visitor)
            }
            Form::Truth if let Some(truth) = self.as_bare_text().to_truth() => visitor.visit_bool(truth),
            Form::Nothing => visitor.visit_none(),
            _ => visitor.visit_str(self.text),
        }
    }
}

impl<'de> Deserializer<'de> for Text<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.form != Form::Text && is_buffer::<V>() {
            return self.spelled(visitor);
        }
        match self.source.and_then(|(session, offset)| session.borrow(self.text, offset)) {
            Some(borrowed) => visitor.visit_borrowed_str(borrowed),
            None => visitor.visit_str(self.text),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if is_field_index::<V::Value>() { visitor.visit_str(self.text) } else { self.deserialize_any(visitor) }
    }

    super::integer_methods!();

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.as_bare_text().to_truth(), visitor, |truth, visitor| visitor.visit_bool(truth))
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.number().and_then(|number| number.checked_f32()), visitor, |float, visitor| {
            visitor.visit_f32(float)
        })
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.parsed(self.number().and_then(|number| number.checked_f64()), visitor, |float, visitor| {
            visitor.visit_f64(float)
        })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.form == Form::Nothing { visitor.visit_none() } else { visitor.visit_some(self) }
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

    serde_core::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
