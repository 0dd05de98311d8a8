//! The deserializer of one outermost value.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::allocations::Allocations;
use super::buffered::Buffered;
use super::node::Part;
use super::session::Session;
use crate::bridge::Budget;
use crate::bridge::serde_internals::state;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::pointers::Linked;
use crate::value::{ROOT, ValueRef};
use serde_core::de::{Deserializer, Visitor};

pub struct Root<'a, 'de> {
    pub(super) session: &'a Session<'de>,
    pub(super) linked: Held,
    /// Whether the parts are described as they were to serde's buffer, whatever the visitor.
    pub(super) is_retracing: bool,
    pub(super) budget: Budget,
    /// The dangling pointers that were wanted as text only.
    pub(super) excused: RefCell<foldhash::HashSet<crate::value::Name>>,
    /// The index of the dangling pointer that was wanted as a value.
    pub(super) stumbled_on: Cell<Option<usize>>,
    pub(super) buffered: OnceCell<Rc<Buffered>>,
    pub(super) allocations: OnceCell<Allocations>,
}

/// The value, which outlives the deserializer if parts of it go into serde's buffer.
pub(super) type Held = Rc<Linked>;

impl<'a, 'de> Root<'a, 'de> {
    #[inline]
    pub fn new(session: &'a Session<'de>, linked: Linked) -> Self {
        Self::of_held(session, Rc::new(linked))
    }

    #[inline]
    pub(super) fn of_held(session: &'a Session<'de>, linked: Held) -> Self {
        Self {
            session,
            linked,
            is_retracing: false,
            budget: Budget::default(),
            excused: RefCell::default(),
            stumbled_on: Cell::new(None),
            buffered: OnceCell::new(),
            allocations: OnceCell::new(),
        }
    }

    /// Reads the outermost node. A dangling pointer is an error, unless it was wanted as text only.
    #[inline]
    pub(super) fn with_part<T>(&self, read: impl FnOnce(Part<'_, 'de>) -> Result<T>) -> Result<T> {
        let read = read(Part::new(self, ROOT)).map_err(|error| self.explain(error))?;
        match self.linked.dangling.iter().find(|(pointer, _)| !self.excused.borrow().contains(pointer)) {
            Some((_, error)) => Err(error.clone()),
            None => Ok(read),
        }
    }

    /// The error of the dangling pointer that caused this one, or else this one with its place.
    #[cold]
    fn explain(&self, error: Error) -> Error {
        if let Some(index) = self.stumbled_on.get() {
            return self.linked.dangling[index].1.clone();
        }
        let value = &self.linked.value;
        Part::new(self, ROOT).located(error).at(value.root().metadata().position).in_file(value.file())
    }
}

macro_rules! to_part {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.with_part(|part| part.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for Root<'_, 'de> {
    type Error = Error;

    crate::with_deserializer_methods!(to_part);

    to_part! {
        deserialize_seq() deserialize_option() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name != state::VALUE {
            return self.with_part(|part| part.deserialize_newtype_struct(name, visitor));
        }
        state::offering(Rc::unwrap_or_clone(self.linked).whole()?, || visitor.visit_unit())
    }
}

macro_rules! to_root {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            let session = Session::new("", Limits::default());
            session.once(|| Root::new(&session, self.to_value().into()).$method($($argument,)* visitor))
        }
    )*};
}

/// `T::deserialize(part)` reads a Rust type from a part of a value. For a type with flattened or
/// buffered fields, prefer `from_value(part.to_value())`, which may read twice to find out what they want.
impl<'de> Deserializer<'de> for ValueRef<'_> {
    type Error = Error;

    crate::with_deserializer_methods!(to_root);

    to_root! {
        deserialize_seq() deserialize_option() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize) deserialize_newtype_struct(name: &'static str)
    }
}
