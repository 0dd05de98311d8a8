//! Values that describe themselves, as `flatten` and the untagged and internally tagged enums need.
//!
//! serde reads these into a buffer of its own data model, which cannot tell a symbol from a string
//! or a set from a list. So the parts that go in are remembered, and a `Value` that is read from
//! the buffer is looked up among them.

use std::cell::RefCell;
use std::rc::Rc;

use super::access::Features;
use super::node::{Part, visit_integer};
use super::root::{Held, Root};
use super::session::Session;
use super::text::Attributes;
use crate::bridge::gather;
use crate::bridge::markers::{self, Marker};
use crate::bridge::serde_internals::attempts::Presentation;
use crate::bridge::serde_internals::recognise::is_buffer;
use crate::bridge::serde_internals::state;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::value::{Atom, Head, Name, NodeId, Number, Value};
use foldhash::HashMap;
use serde_core::de::value::{MapAccessDeserializer, StrDeserializer};
use serde_core::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};

/// The parts of one value that went into a buffer.
pub struct Buffered {
    linked: Held,
    limits: Limits,
    presentation: Rc<Presentation>,
    parts: RefCell<Vec<NodeId>>,
    /// The parts by what they look like from the buffer. The entry is `None` where two different ones look alike.
    by_shape: RefCell<HashMap<Shape, Option<Value>>>,
}

/// A value as it comes out of the buffer. Each part is listed with the name of its feature, and without.
type Shape = (Value, Option<Name>);

impl Buffered {
    /// From now on, a `Value` that comes out of a buffer is looked for among the parts of this root.
    fn open(root: &Root<'_, '_>) -> Rc<Self> {
        let linked = Rc::clone(&root.linked);
        let limits = root.session.limits;
        let presentation = Rc::clone(&root.session.presentation);
        root.session.buffered.replace(Some(Rc::clone(&linked)));
        let buffered =
            Rc::new(Self { linked, limits, presentation, parts: RefCell::default(), by_shape: RefCell::default() });
        let own = Rc::clone(&buffered);
        state::in_attempt(|attempt| attempt.recovery = Some(Rc::new(move |shape, name| own.recover(shape, name))));
        buffered
    }

    /// The part that looks like `shape` from the buffer, if there is one. `name` is that of its feature.
    fn recover(&self, shape: &Value, name: Option<&str>) -> Result<Option<Value>> {
        self.index_new_parts();
        let by_shape = self.by_shape.borrow();
        let by_name = by_shape.get(&(shape.clone(), name.map(Name::new)));
        match by_name.or_else(|| by_shape.get(&(shape.clone(), None))) {
            None => Ok(None),
            Some(Some(original)) => Ok(Some(original.clone())),
            Some(None) => Err(Error::data(format!(
                "serde's buffer cannot tell which of two different values that both look like {} this is",
                shape.brief()
            ))),
        }
    }

    /// Finds the shape of each part that has gone into the buffer since the last call, by describing it again.
    fn index_new_parts(&self) {
        let parts = self.parts.take();
        if parts.is_empty() {
            return;
        }
        let value = &self.linked.value;
        let mut session = Session::new("", self.limits.nodes(usize::MAX));
        session.presentation = Rc::clone(&self.presentation);
        let root = Root { is_retracing: true, ..Root::of_held(&session, Rc::clone(&self.linked)) };
        let names: HashMap<NodeId, &Name> =
            value.nodes().flat_map(|node| node.edges()).map(|edge| (edge.target(), edge.name())).collect();
        let mut by_shape = self.by_shape.borrow_mut();
        for id in parts {
            let Ok(shape) = gather::from_json_shape(Part::new(&root, id)) else { continue };
            let original = value.extract(id);
            let own_name = names.get(&id).map_or_else(Name::default, |&name| name.clone());
            for name in [None, Some(own_name)] {
                let known = by_shape.entry((shape.clone(), name)).or_insert_with(|| Some(original.clone()));
                if known.as_ref() != Some(&original) {
                    *known = None;
                }
            }
        }
    }
}

/// Gives serde's buffer a number that was text, as an integer if it is whole, so that any field of a number takes it.
pub(super) fn visit_converted_number<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value> {
    if fits_buffer(number) { visit_integer(number, visitor) } else { visitor.visit_f64(number.to_f64()) }
}

/// Whether the number is an integer that serde's buffer can hold, which is one of at most 64 bits.
fn fits_buffer(number: &Number) -> bool {
    number.as_i128().is_some_and(|integer| (i64::MIN.into()..=u64::MAX.into()).contains(&integer))
}

impl<'a, 'de> Part<'a, 'de> {
    /// The attributes for a struct whose fields are not known.
    pub(super) fn offered_attributes(self) -> Attributes<'a> {
        let names = ["type"].into_iter().chain(self.node().metadata().attributes().map(|(name, _)| name));
        self.root.session.offered_attributes(names.filter_map(|name| Some((name, self.attribute(name)?))))
    }

    /// Whether the visitor is serde's buffer, or is to see what that has seen.
    fn goes_into_buffer<V>(self) -> bool {
        is_buffer::<V>() || self.root.is_retracing
    }

    /// Tells the visitor what the node is. This is `deserialize_any`.
    pub fn describe<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let node = self.node();
        let marker = Marker::of(node);
        // A marked `Some` looks like its content, which is remembered in its turn.
        if is_buffer::<V>() && !matches!(marker, Some(Marker::Some(_))) {
            self.root.buffered.get_or_init(|| Buffered::open(self.root)).parts.borrow_mut().push(self.id);
        }
        if self.goes_into_buffer::<V>() {
            // Earlier attempts may have shown that the field wants the value converted.
            if self.as_sequence {
                return self.deserialize_seq(visitor);
            }
            if self.as_number
                && let Some(Ok(number)) = node.atom().and_then(Atom::to_number)
                && number.checked_f64().is_some()
            {
                return visit_converted_number(&number, visitor);
            }
            if self.as_truth
                && let Some(truth) = node.atom().and_then(Atom::to_truth)
            {
                return visitor.visit_bool(truth);
            }
            if *node.head() == Head::Any && (self.as_text || self.root.session.presentation.empty_is_text) {
                return visitor.visit_borrowed_str("");
            }
        }
        match marker {
            Some(Marker::None) => visitor.visit_none(),
            Some(Marker::Unit) => visitor.visit_unit(),
            Some(Marker::UnitVariant(name)) => visitor.visit_str(name),
            Some(Marker::Some(inner)) => self.descend(inner, |inner| visitor.visit_some(inner)),
            Some(Marker::Variant(name)) => visitor.visit_map(Tagged { part: self, key: Some(name) }),
            None => self.describe_unmarked(visitor),
        }
    }

    fn describe_unmarked<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node().head() {
            Head::Structure(_) => self.describe_features(visitor),
            Head::Collection(_) => self.deserialize_seq(visitor),
            Head::Any => {
                self.root.session.presentation.has_buffered_empty.set(true);
                visitor.visit_unit()
            }
            Head::Atom(Atom::Binary(truth)) => visitor.visit_bool(*truth),
            Head::Atom(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)) => self.visit_text(text, visitor),
            // A number that is too big for an `f64` would pass for infinity.
            Head::Atom(Atom::Number(number)) if let Some(float) = number.checked_f64() => {
                let is_integer =
                    number.is_spelled_as_integer() && (fits_buffer(number) || !self.goes_into_buffer::<V>());
                if is_integer { visit_integer(number, visitor) } else { visitor.visit_f64(float) }
            }
            Head::Alternation => self.describe_expression("@alt", visitor),
            Head::Negation => self.describe_expression("@not", visitor),
            Head::Atom(Atom::Pointer(_)) => self.describe_expression("@pointer", visitor),
            _ => self.describe_expression("@value", visitor),
        }
    }

    fn describe_expression<V: Visitor<'de>>(self, key: &'static str, visitor: V) -> Result<V::Value> {
        let tagged = Tagged { part: self, key: Some(key) };
        // The buffer gets it within a newtype, so that no struct whose fields are all optional takes it for itself.
        if self.goes_into_buffer::<V>() {
            visitor.visit_newtype_struct(MapAccessDeserializer::new(tagged))
        } else {
            visitor.visit_map(tagged)
        }
    }

    fn describe_features<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let attributes = if self.goes_into_buffer::<V>() { self.offered_attributes() } else { Attributes::new() };
        Features::new(self, attributes).visit(visitor)
    }
}

/// A map of one entry: a variant and its content, or an expression and its operands.
struct Tagged<'a, 'de> {
    part: Part<'a, 'de>,
    key: Option<&'a str>,
}

impl<'de> MapAccess<'de> for Tagged<'_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.key.take().map(|key| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let part = self.part;
        let node = self.part.node();
        match (node.head(), markers::content(node)) {
            (_, Some(content)) => part.descend(content, |content| seed.deserialize(content)),
            (Head::Negation, _) => part.descend(node.edges()[0].target(), |operand| seed.deserialize(operand)),
            (Head::Structure(_) | Head::Alternation, _) => seed.deserialize(Inside(part)),
            (Head::Atom(Atom::Pointer(pointer)), _) => {
                part.excuse(pointer);
                seed.deserialize(StrDeserializer::new(pointer))
            }
            _ => seed.deserialize(StrDeserializer::new(&part.root.linked.value.extract(part.id).to_string())),
        }
    }
}

/// The fields of a variant, or the members of an alternation.
struct Inside<'a, 'de>(Part<'a, 'de>);

impl<'de> Deserializer<'de> for Inside<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let node = self.0.node();
        if node.is_structure() {
            self.0.describe_features(visitor)
        } else {
            self.0.visit_members(node.children().collect(), visitor)
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
