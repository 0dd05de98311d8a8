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
    /// The parts by what they look like from the buffer, with and without the name of their feature;
    /// `None` where two look alike.
    by_shape: RefCell<HashMap<Shape, Option<Value>>>,
}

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

    fn recover(&self, shape: &Value, name: Option<&str>) -> Result<Option<Value>> {
        let parts = self.parts.take();
        let mut by_shape = self.by_shape.borrow_mut();
        let value = &self.linked.value;
        if !parts.is_empty() {
            let mut session = Session::new("", self.limits.nodes(usize::MAX));
            session.presentation = Rc::clone(&self.presentation);
            let root = Root { is_retracing: true, ..Root::of_held(&session, Rc::clone(&self.linked)) };
            let names: HashMap<NodeId, &Name> =
                value.nodes().flat_map(|node| node.edges()).map(|edge| (edge.target(), edge.name())).collect();
            for id in parts {
                let Ok(shape) = gather::from_json_shape(Part::new(&root, id)) else { continue };
                let original = value.extract(id);
                for name in [None, Some(names.get(&id).map_or_else(Name::default, |&name| name.clone()))] {
                    let known = by_shape.entry((shape.clone(), name)).or_insert_with(|| Some(original.clone()));
                    known.take_if(|known| *known != original);
                }
            }
        }
        let alike = || {
            Error::data(format!(
                "serde's buffer cannot tell which of two different values that both look like {} this is",
                shape.brief()
            ))
        };
        let found =
            by_shape.get(&(shape.clone(), name.map(Name::new))).or_else(|| by_shape.get(&(shape.clone(), None)));
        found.map(|original| original.clone().ok_or_else(alike)).transpose()
    }
}

/// Gives a number as an integer if it is spelled as one, or with `if_whole` if it is one. serde's
/// buffer holds no integer past 64 bits.
pub(super) fn visit_number<'de, V: Visitor<'de>>(
    number: &Number,
    if_whole: bool,
    buffers: bool,
    visitor: V,
) -> Result<V::Value> {
    let is_integer = number.is_spelled_as_integer() || (if_whole && number.is_integer());
    let fits = || number.as_i128().is_some_and(|integer| (i64::MIN.into()..=u64::MAX.into()).contains(&integer));
    if is_integer && (!buffers || fits()) { visit_integer(number, visitor) } else { visitor.visit_f64(number.to_f64()) }
}

impl<'a, 'de> Part<'a, 'de> {
    /// The attributes for a struct whose fields are not known.
    pub(super) fn offered_attributes(self) -> Attributes<'a> {
        let names = ["type"].into_iter().chain(self.node().metadata().attributes().map(|(name, _)| name));
        self.root.session.offered_attributes(names.filter_map(|name| Some((name, self.attribute(name)?))))
    }

    /// `deserialize_any`.
    pub fn describe<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let node = self.node();
        let session = self.root.session;
        // A marked `Some` looks like its content, which is remembered in its turn.
        if is_buffer::<V>() && !matches!(Marker::of(node), Some(Marker::Some(_))) {
            self.root.buffered.get_or_init(|| Buffered::open(self.root)).parts.borrow_mut().push(self.id);
        }
        let buffers = is_buffer::<V>() || self.root.is_retracing;
        let key = match (node.head(), Marker::of(node)) {
            _ if buffers && self.as_sequence => return self.deserialize_seq(visitor),
            (Head::Atom(atom), _)
                if buffers
                    && self.as_number
                    && let Some(Ok(number)) = atom.to_number()
                    && number.checked_f64().is_some() =>
            {
                return visit_number(&number, true, true, visitor);
            }
            (Head::Atom(atom), _)
                if buffers
                    && self.as_truth
                    && let Some(truth) = atom.to_truth() =>
            {
                return visitor.visit_bool(truth);
            }
            (_, Some(Marker::None)) => return visitor.visit_none(),
            (_, Some(Marker::Unit)) => return visitor.visit_unit(),
            (_, Some(Marker::UnitVariant(name))) => return visitor.visit_str(name),
            (_, Some(Marker::Some(inner))) => return self.descend(inner, |inner| visitor.visit_some(inner)),
            (_, Some(Marker::Variant(name))) => return visitor.visit_map(Tagged { part: self, key: Some(name) }),
            (Head::Structure(_), _) => return self.describe_features(visitor, buffers),
            (Head::Collection(_), _) => return self.deserialize_seq(visitor),
            (Head::Any, _) if buffers && (self.as_text || session.presentation.empty_is_text) => {
                return visitor.visit_borrowed_str("");
            }
            (Head::Any, _) => {
                session.presentation.has_buffered_empty.set(true);
                return visitor.visit_unit();
            }
            (Head::Atom(Atom::Binary(truth)), _) => return visitor.visit_bool(*truth),
            (Head::Atom(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)), _) => {
                return self.visit_text(text, visitor);
            }
            // A number that is too big for an `f64` would pass for infinity.
            (Head::Atom(Atom::Number(number)), _) if number.checked_f64().is_some() => {
                return visit_number(number, false, buffers, visitor);
            }
            (Head::Alternation, _) => "@alt",
            (Head::Negation, _) => "@not",
            (Head::Atom(Atom::Pointer(_)), _) => "@pointer",
            _ => "@value",
        };
        let tagged = Tagged { part: self, key: Some(key) };
        // Within a newtype, so that no struct whose fields are all optional takes it for itself.
        if buffers {
            visitor.visit_newtype_struct(MapAccessDeserializer::new(tagged))
        } else {
            visitor.visit_map(tagged)
        }
    }

    fn describe_features<V: Visitor<'de>>(self, visitor: V, buffers: bool) -> Result<V::Value> {
        Features::new(self, if buffers { self.offered_attributes() } else { Attributes::new() }).visit(visitor)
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
        match self.0.node() {
            node if node.is_structure() => {
                self.0.describe_features(visitor, is_buffer::<V>() || self.0.root.is_retracing)
            }
            node => self.0.visit_members(node.children().collect(), visitor),
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
