//! The mapping from feature values to serde's data model.

use super::access::{Features, Members, Variant};
use super::root::Root;
use super::text::{Attributes, wanted_attributes};
use crate::bridge::markers::{self, Marker};
use crate::bridge::serde_internals::recognise;
use crate::bridge::serde_internals::state::{self, UnknownFeatures};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::value::{Atom, Head, NodeId, NodeRef, Number, Org};
use serde_core::de::{Deserializer, Error as _, Expected, Visitor};

/// One node of the value that is being read.
#[derive(Clone, Copy)]
pub struct Part<'a, 'de> {
    pub root: &'a Root<'a, 'de>,
    pub id: NodeId,
    pub depth: u32,
    /// Whether an empty `f` goes into serde's buffer as `""`.
    pub as_text: bool,
    /// Whether a single value goes into the buffer as a sequence.
    pub as_sequence: bool,
    /// Whether bare text goes into the buffer as the number that it spells.
    pub as_number: bool,
    /// Whether bare text goes into the buffer as the truth value that it spells.
    pub as_truth: bool,
    /// Whether it is a single value that is being read as the member of a sequence.
    pub is_member_of_itself: bool,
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
    pub fn new(root: &'a Root<'a, 'de>, id: NodeId) -> Self {
        Self {
            root,
            id,
            depth: 1,
            as_text: false,
            as_sequence: false,
            as_number: false,
            as_truth: false,
            is_member_of_itself: false,
        }
    }

    /// Finds the place of an error that may have arisen in serde's buffer.
    #[cold]
    pub fn located(self, error: Error) -> Error {
        if self.root.buffered.get().is_some() { self.root.session.locate(error, self.id) } else { error }
    }

    #[inline]
    pub fn node(self) -> NodeRef<'a> {
        self.root.linked.value.node(self.id)
    }

    /// Reads a part of this node, or this node again as the content of itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend<T>(self, id: NodeId, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let part = Self { id, depth: self.depth + 1, is_member_of_itself: id == self.id, ..self };
        let node = part.node();
        let outcome = if node.edges().is_empty() && id != self.id { read(part) } else { part.guarded(read) };
        outcome.map_err(|error| part.located(error).at(node.metadata().position))
    }

    /// Reads a node that may lead deep or back to itself, within the budget and with room on the stack.
    #[inline(never)]
    fn guarded<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        self.spend(self.node().edges().len()).and_then(|()| deeper(|| read(self)))
    }

    fn spend(self, parts: usize) -> Result<()> {
        self.root.budget.spend(parts, self.depth as usize, &self.root.linked.value, &self.root.session.limits)
    }

    #[cold]
    pub fn mismatch(self, expected: &dyn Expected) -> Error {
        if let Some(Atom::Pointer(pointer)) = self.node().atom() {
            self.root.stumbled_on.set(self.root.linked.dangling.iter().position(|(dangling, _)| dangling == pointer));
        }
        let found = self.root.linked.value.extract(self.id).brief();
        Error::data(format!("expected {expected}, found {found}{}", advice(self.node().head())))
    }

    /// Notes that a pointer is wanted as text, so that it need not lead anywhere.
    pub fn excuse(self, pointer: &str) {
        if !self.root.linked.dangling.is_empty() {
            self.root.excused.borrow_mut().insert(pointer.into());
        }
    }

    #[inline]
    pub fn text(self) -> Option<&'a str> {
        self.root.linked.value.view().sibling(self.id).as_str()
    }

    #[inline]
    pub fn visit_text<V: Visitor<'de>>(self, text: &str, visitor: V) -> Result<V::Value> {
        match self.root.session.borrow(text, self.node().metadata().text_offset) {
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
        match self.node().atom().and_then(Atom::to_number) {
            Some(number) => visit(&*number?, visitor),
            None => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| {
            if number.is_integer() { visit_integer(number, visitor) } else { Err(self.mismatch(&visitor)) }
        })
    }

    /// A collection's members; none of an empty `f`; any other single value by itself, as often as
    /// its feature was given.
    fn members(self, expected: &dyn Expected) -> Result<Vec<NodeId>> {
        match self.node().head() {
            Head::Collection(_) => Ok(self.node().children().collect()),
            Head::Any => Ok(Vec::new()),
            Head::Merge(_) => Err(self.mismatch(expected)),
            // Once it is a member, it stands for one of those times.
            _ => Ok(vec![self.id; if self.is_member_of_itself { 1 } else { self.node().metadata().times_given() }]),
        }
    }

    pub fn visit_members<V: Visitor<'de>>(self, ids: Vec<NodeId>, visitor: V) -> Result<V::Value> {
        let count = ids.len();
        let mut members = Members { parent: Self { as_sequence: false, ..self }, ids: ids.into_iter() };
        let value = visitor.visit_seq(&mut members)?;
        match members.ids.len() {
            0 => Ok(value),
            left => Err(Error::invalid_length(count, &format!("{} members", count - left).as_str())),
        }
    }

    fn whole<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.root.linked.value.extract(self.id);
        self.spend(value.node_count())?;
        state::offering(value, || visitor.visit_unit())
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
        match self.node().atom().and_then(Atom::to_truth) {
            Some(truth) => visitor.visit_bool(truth),
            None => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| match number.checked_f32() {
            Some(float) => visitor.visit_f32(float),
            None => Err(self.mismatch(&visitor)),
        })
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.number(visitor, |number, visitor| match number.checked_f64() {
            Some(float) => visitor.visit_f64(float),
            None => Err(self.mismatch(&visitor)),
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text() {
            Some(text) => self.visit_text(text, visitor),
            None if *self.node().head() == Head::Any => visitor.visit_borrowed_str(""),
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
            None => visitor.visit_byte_buf(serde_core::Deserialize::deserialize(self)?),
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
            _ if *self.node().head() == Head::Any => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self.node().head(), Head::Structure(_) | Head::Any) {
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
        let node = self.node();
        let value = &self.root.linked.value;
        match name {
            _ if !name.starts_with('$') => visitor.visit_newtype_struct(self),
            state::VALUE => self.whole(visitor),
            markers::SET if matches!(node.head(), Head::Collection(_)) => {
                self.visit_members(value.distinct_members(self.id), visitor)
            }
            markers::SET => Self { is_member_of_itself: true, ..self }.deserialize_seq(visitor),
            markers::BAG => self.deserialize_seq(visitor),
            markers::ONE_OF => self.visit_members(value.members_or_self(self.id), visitor),
            markers::NOT if *node.head() == Head::Negation => self.visit_members(node.children().collect(), visitor),
            markers::POINTER => match (node.metadata().pointer(), node.atom()) {
                (Some(pointer), _) => {
                    self.excuse(pointer);
                    visitor.visit_str(pointer)
                }
                (None, Some(Atom::Pointer(pointer))) => visitor.visit_str(pointer),
                _ => Err(self.mismatch(&visitor)),
            },
            markers::NOT => Err(self.mismatch(&visitor)),
            markers::SHARED => {
                let allocations = self.root.allocations.get_or_init(Default::default).clone();
                state::offering_shared((allocations, self.id), || visitor.visit_newtype_struct(self))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_set = *self.node().head() == Head::Collection(Org::Set);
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
        // A plain map would take an attribute for one of its entries.
        let attributes =
            if recognise::is_flattening_struct::<V>() { self.offered_attributes() } else { Attributes::new() };
        Features::new(self, attributes).visit(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let mut features = Features::new(self, wanted_attributes(fields, |name| self.attribute(name)));
        if self.root.session.unknown_features == UnknownFeatures::PassOver {
            features = features.only(fields);
        }
        features.visit(visitor)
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
