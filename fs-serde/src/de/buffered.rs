//! Values that describe themselves, as `flatten` and the untagged and internally tagged enums need.
//!
//! serde reads these into a buffer of its own data model, which cannot tell a symbol from a string
//! or a set from a list. So the parts that go in are remembered, and a `Value` that is read from
//! the buffer is looked up among them.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};
use tei_fs_core::internal::handoff::{self, Recovery};
use tei_fs_core::internal::{Atom, Head, NodeId, gather};
use tei_fs_core::{Error, Limits, Result, Value};

use super::access::{Attribute, Features};
use super::node::{Part, visit_integer};
use super::root::Root;
use super::session::{Lessons, Session};
use crate::markers::{self, Marker};

/// Whether the visitor fills serde's buffer.
pub fn is_buffer<V>() -> bool {
    std::any::type_name::<V>().split('<').next().is_some_and(|path| path.ends_with("ContentVisitor"))
}

/// The parts of one value that went into a buffer.
pub struct Buffered {
    value: Value,
    limits: Limits,
    lessons: Lessons,
    parts: RefCell<Vec<NodeId>>,
    /// The parts by what they look like from the buffer; `None` where two look alike.
    by_shape: RefCell<HashMap<Value, Option<Value>>>,
    outer: OnceCell<Option<Recovery>>,
}

impl Buffered {
    fn open(root: &Root<'_, '_>) -> Rc<Self> {
        let (limits, lessons) = (root.session.limits, root.session.lessons.clone());
        let (parts, by_shape, outer) = Default::default();
        let buffered = Rc::new(Self { value: root.linked.value.clone(), limits, lessons, parts, by_shape, outer });
        let own = Rc::clone(&buffered);
        buffered.outer.get_or_init(|| handoff::set_recovery(Some(Rc::new(move |shape| own.recover(shape)))));
        buffered
    }

    pub fn close(&self) {
        handoff::set_recovery(self.outer.get().cloned().flatten());
    }

    fn recover(&self, shape: &Value) -> Result<Option<Value>> {
        let (parts, mut by_shape) = (self.parts.take(), self.by_shape.borrow_mut());
        if !parts.is_empty() {
            let session = Session { lessons: self.lessons.clone(), ..Session::new("", self.limits.nodes(usize::MAX)) };
            let root = Root { is_retracing: true, ..Root::new(&session, self.value.clone().into()) };
            for id in parts {
                let Ok(shape) = gather::plain(Part { root: &root, id, depth: 1 }) else { continue };
                let original = Some(self.value.extract(id));
                let known = by_shape.entry(shape).or_insert_with(|| original.clone());
                *known = original.filter(|original| known.as_ref() == Some(original));
            }
        }
        let alike = || {
            Error::data(format!(
                "serde's buffer cannot tell which of two different values that both look like {} this is",
                shape.brief()
            ))
        };
        by_shape.get(shape).map(|original| original.clone().ok_or_else(alike)).transpose()
    }
}

impl<'a, 'de> Part<'a, 'de> {
    /// The attributes for a struct whose fields are not known.
    pub fn offered_attributes(self) -> Vec<Attribute<'a>> {
        let session = self.root.session;
        let names = ["type"].into_iter().chain(self.node().mark.attributes().map(|(name, _)| name));
        let mut offered = Vec::new();
        for (name, text) in names.filter_map(|name| Some((name, self.attribute(name)?))) {
            let key = format!("@{name}");
            let times = session.lessons.times_offered(&key);
            offered.extend(std::iter::repeat_n((key.into(), text), times));
        }
        offered
    }

    /// `deserialize_any`.
    pub fn describe<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (node, session) = (self.node(), self.root.session);
        // A marked `Some` looks like its content, which is remembered in its turn.
        if is_buffer::<V>() && !matches!(Marker::of(node), Some(Marker::Some(_))) {
            self.root.buffered.get_or_init(|| Buffered::open(self.root)).parts.borrow_mut().push(self.id);
        }
        let buffers = is_buffer::<V>() || self.root.is_retracing;
        let key = match (&node.head, Marker::of(node)) {
            (_, Some(Marker::None)) => return visitor.visit_none(),
            (_, Some(Marker::Unit)) => return visitor.visit_unit(),
            (_, Some(Marker::Some(inner))) => return self.descend(inner, |inner| visitor.visit_some(inner)),
            (_, Some(Marker::Variant(name))) => return visitor.visit_map(Tagged { part: self, key: Some(name) }),
            (Head::Structure(_), _) => return self.describe_features(visitor, buffers),
            (Head::Collection(_), _) => return self.deserialize_seq(visitor),
            (Head::Any, _) if buffers && session.lessons.empty_is_text => return visitor.visit_borrowed_str(""),
            (Head::Any, _) => {
                session.has_buffered_empty.set(true);
                return visitor.visit_unit();
            }
            (Head::Atom(Atom::Binary(truth)), _) => return visitor.visit_bool(*truth),
            (Head::Atom(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)), _) => {
                return self.visit_text(text, visitor);
            }
            (Head::Atom(Atom::Number(number)), _) => {
                let fits = number.is_spelled_as_integer()
                    && number.as_i128().is_some_and(|integer| (i64::MIN.into()..=u64::MAX.into()).contains(&integer));
                return if fits || (number.is_spelled_as_integer() && !buffers) {
                    visit_integer(number, visitor)
                } else {
                    visitor.visit_f64(number.to_f64())
                };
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
        Features::new(self, if buffers { self.offered_attributes() } else { Vec::new() }).visit(visitor)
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
        let (part, node) = (self.part, self.part.node());
        match (&node.head, markers::content(node)) {
            (_, Some(content)) => part.descend(content, |content| seed.deserialize(content)),
            (Head::Negation, _) => part.descend(node.edges[0].to, |operand| seed.deserialize(operand)),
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

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
