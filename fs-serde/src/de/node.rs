//! The mapping from feature values to serde's data model.

use serde::de::{Deserializer, Error as _, Expected, Visitor};
use tei_fs_core::internal::{Atom, AtomKind, Head, Node, NodeId, deeper, handoff};
use tei_fs_core::{Error, Number, Org, Result};

use super::access::{Features, Members, Variant};
use super::root::Root;
use crate::markers::{self, Marker};

/// One node of the value that is being read.
#[derive(Clone, Copy)]
pub struct Part<'a, 'de> {
    pub root: &'a Root<'a, 'de>,
    pub id: NodeId,
    pub depth: u32,
}

/// What to use instead of a plain field, for a value that none can hold.
pub(crate) fn advice(head: &Head) -> &'static str {
    match head {
        Head::Alternation => ": read an alternation into a `OneOf<T>`",
        Head::Negation => ": read a negation into a `Not<T>`",
        Head::Collection(_) => ": read several values, or a repeated feature, into a `Vec<T>`",
        Head::Atom(Atom::Interval(_)) | Head::Merge(_) => ": read it into a `Value`",
        Head::Atom(Atom::Default) => ": complete the structure by its `Fsd` first, or read it into a `Value`",
        Head::Atom(Atom::Pointer(_)) => ": read a pointer into a `Pointer`",
        Head::Any => ": read an empty `f` into an `Option<T>`",
        _ => "",
    }
}

impl<'a, 'de> Part<'a, 'de> {
    #[inline]
    pub fn node(self) -> &'a Node {
        self.root.linked.value.node(self.id)
    }

    /// Reads a part of this node, or this node again as the content of itself.
    #[inline(always)]
    pub fn descend<T>(self, id: NodeId, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let part = Self { id, depth: self.depth + 1, ..self };
        let node = part.node();
        let outcome = if node.edges.is_empty() && id != self.id { read(part) } else { part.guarded(read) };
        outcome.map_err(|error| error.at(node.mark.position))
    }

    #[inline(never)]
    fn guarded<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        self.guard().and_then(|()| deeper(|| read(self)))
    }

    /// Ends the reading of a cycle. A node may be read twice, as a variant and as its struct.
    fn guard(self) -> Result<()> {
        let (limits, visits) = (&self.root.session.limits, &self.root.visits);
        visits.set(visits.get() + 1 + self.node().edges.len());
        limits.check_depth(self.depth as usize / 2)?;
        limits.check_nodes(visits.get().saturating_sub(self.root.linked.value.node_count() * 4))
    }

    #[cold]
    pub fn mismatch(self, expected: &dyn Expected) -> Error {
        if let Some(Atom::Pointer(pointer)) = self.node().atom() {
            self.root.stumbled_on.set(self.root.linked.dangling.iter().position(|(dangling, _)| dangling == pointer));
        }
        let found = self.root.linked.value.extract(self.id).brief();
        Error::data(format!("expected {expected}, found {found}{}", advice(&self.node().head)))
    }

    /// Notes that a pointer is wanted as text, so that it need not lead anywhere.
    pub fn excuse(self, pointer: &str) {
        if !self.root.linked.dangling.is_empty() {
            self.root.excused.borrow_mut().insert(pointer.to_owned());
        }
    }

    #[inline]
    pub fn text(self) -> Option<&'a str> {
        self.root.linked.value.view().sibling(self.id).as_str()
    }

    #[inline]
    pub fn visit_text<V: Visitor<'de>>(self, text: &str, visitor: V) -> Result<V::Value> {
        match self.root.session.borrow(text, self.node().mark.text_offset) {
            Some(borrowed) => visitor.visit_borrowed_str(borrowed),
            None => visitor.visit_str(text),
        }
    }

    #[inline]
    fn number<V: Visitor<'de>>(
        self,
        visitor: V,
        visit: impl FnOnce(&Number, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        match self.node().atom() {
            Some(Atom::Number(number)) => visit(number, visitor),
            Some(Atom::Text(text)) => {
                visit(&text.parse().map_err(|error: Error| Error::data(error.message()))?, visitor)
            }
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| match number.is_integer() {
            true => visit_integer(number, visitor),
            false => Err(self.mismatch(&visitor)),
        })
    }

    /// A collection's members; none of an empty `f`; any other single value by itself.
    fn members(self, expected: &dyn Expected) -> Result<Vec<NodeId>> {
        match &self.node().head {
            Head::Collection(_) => Ok(self.node().children().collect()),
            Head::Any => Ok(Vec::new()),
            Head::Merge(_) => Err(self.mismatch(expected)),
            _ => Ok(vec![self.id]),
        }
    }

    pub fn visit_members<V: Visitor<'de>>(self, ids: Vec<NodeId>, visitor: V) -> Result<V::Value> {
        let (count, mut members) = (ids.len(), Members { parent: self, ids: ids.into_iter() });
        let value = visitor.visit_seq(&mut members)?;
        match members.ids.len() {
            0 => Ok(value),
            left => Err(Error::invalid_length(count, &format!("{} members", count - left).as_str())),
        }
    }

    fn whole<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (value, visits) = (self.root.linked.value.extract(self.id), &self.root.visits);
        visits.set(visits.get() + value.node_count());
        self.guard()?;
        handoff::put(value);
        visitor.visit_unit()
    }
}

#[inline]
pub(super) fn visit_integer<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value> {
    match (number.as_i128(), number) {
        (Some(integer), _) if let Ok(unsigned) = u64::try_from(integer) => visitor.visit_u64(unsigned),
        (Some(integer), _) if let Ok(signed) = i64::try_from(integer) => visitor.visit_i64(signed),
        (Some(integer), _) if integer < 0 => visitor.visit_i128(integer),
        (_, number) if let Some(integer) = number.as_u128() => visitor.visit_u128(integer),
        _ => Err(Error::data(format!(
            "expected {}, found {number}, which no Rust integer can hold",
            &visitor as &dyn Expected
        ))),
    }
}

impl<'de> Deserializer<'de> for Part<'_, 'de> {
    type Error = Error;

    super::integer_methods!();

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.describe(visitor)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node().atom() {
            Some(Atom::Binary(truth)) => visitor.visit_bool(*truth),
            Some(Atom::Text(text)) if let Some(Atom::Binary(truth)) = Atom::from_text(text, AtomKind::Binary) => {
                visitor.visit_bool(truth)
            }
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| match number.to_f32() {
            float if float.is_finite() == number.is_finite() => visitor.visit_f32(float),
            _ => Err(self.mismatch(&visitor)),
        })
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| match number.to_f64() {
            float if float.is_finite() == number.is_finite() => visitor.visit_f64(float),
            _ => Err(self.mismatch(&visitor)),
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => self.visit_text(text, visitor),
            None if self.node().head == Head::Any => visitor.visit_borrowed_str(""),
            None => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => visitor.visit_str(text),
            None => self.deserialize_str(visitor),
        }
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => self.visit_text(text, visitor),
            None => visitor.visit_byte_buf(serde::Deserialize::deserialize(self)?),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match Marker::of(self.node()) {
            Some(Marker::None) => visitor.visit_none(),
            Some(Marker::Some(inner)) => self.descend(inner, |inner| visitor.visit_some(inner)),
            _ if self.node().head == Head::Any => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self.node().head, Head::Structure(_) | Head::Any) {
            visitor.visit_unit()
        } else {
            Err(self.mismatch(&visitor))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        let (node, value) = (self.node(), &self.root.linked.value);
        match name {
            _ if !name.starts_with('$') => visitor.visit_newtype_struct(self),
            handoff::VALUE => self.whole(visitor),
            markers::SET if matches!(node.head, Head::Collection(_)) => {
                self.visit_members(value.distinct_members(self.id), visitor)
            }
            markers::SET | markers::BAG => self.deserialize_seq(visitor),
            markers::ONE_OF => self.visit_members(value.alternatives(self.id), visitor),
            markers::NOT if node.head == Head::Negation => self.visit_members(node.children().collect(), visitor),
            markers::POINTER => match (node.mark.pointer(), node.atom()) {
                (Some(pointer), _) => {
                    self.excuse(pointer);
                    visitor.visit_str(pointer)
                }
                (None, Some(Atom::Pointer(pointer))) => visitor.visit_str(pointer),
                _ => Err(self.mismatch(&visitor)),
            },
            markers::NOT => Err(self.mismatch(&visitor)),
            markers::SHARED => {
                self.root.allocations.get_or_init(Default::default).announce(self.id);
                visitor.visit_newtype_struct(self)
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_set = self.node().head == Head::Collection(Org::Set);
        let members = if is_set { self.root.linked.value.distinct_members(self.id) } else { self.members(&visitor)? };
        self.visit_members(members, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &'static str, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A struct with flattened fields asks for a map too, with a visitor that serde derived.
        let is_struct = std::any::type_name::<V>().split('<').any(|path| path.ends_with("__Visitor"));
        Features::new(self, if is_struct { self.offered_attributes() } else { Vec::new() }).visit(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let wants_attributes = fields.iter().any(|field| field.as_bytes().first() == Some(&b'@'));
        Features::new(self, if wants_attributes { self.attributes_for(fields) } else { Vec::new() }).visit(visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.text().or_else(|| self.node().type_name().map(|name| name.as_str())) {
            Some(name) => visitor.visit_enum(Variant { part: self, name }),
            None if self.node().is_structure() => {
                Err(Error::data(format!("expected {}, found a structure with no `type`", &visitor as &dyn Expected)))
            }
            None => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}
