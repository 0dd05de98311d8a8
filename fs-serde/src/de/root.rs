//! The deserializer of one outermost value.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use serde::de::{Deserializer, Visitor};
use tei_fs_core::internal::{Linked, ROOT, handoff};
use tei_fs_core::{Error, Result};

use super::buffered::Buffered;
use super::node::Part;
use super::session::Session;
use crate::wrappers::Allocations;

pub struct Root<'a, 'de> {
    pub session: &'a Session<'de>,
    pub linked: Linked,
    /// Whether the parts are described as they were to serde's buffer, whatever the visitor.
    pub is_retracing: bool,
    /// How many parts have been read. Labels can make a small value stand for a huge one.
    pub visits: Cell<usize>,
    /// The dangling pointers that were wanted as text only.
    pub excused: RefCell<foldhash::HashSet<String>>,
    /// The dangling pointer that was wanted as a value.
    pub stumbled_on: Cell<Option<usize>>,
    pub buffered: OnceCell<Rc<Buffered>>,
    pub allocations: OnceCell<Allocations>,
}

impl<'a, 'de> Root<'a, 'de> {
    #[inline]
    pub fn new(session: &'a Session<'de>, linked: Linked) -> Self {
        let (visits, excused, stumbled_on, buffered, allocations) = Default::default();
        Self { session, linked, is_retracing: false, visits, excused, stumbled_on, buffered, allocations }
    }

    #[inline]
    fn with_part<T>(&self, read: impl FnOnce(Part<'_, 'de>) -> Result<T>) -> Result<T> {
        let outcome = read(Part { root: self, id: ROOT, depth: 1 });
        if let Some(buffered) = self.buffered.get() {
            buffered.close();
        }
        let (value, dangling) = (&self.linked.value, &self.linked.dangling);
        let unexcused = || dangling.iter().find(|(pointer, _)| !self.excused.borrow().contains(pointer.as_str()));
        match outcome {
            Ok(read) => unexcused().map_or(Ok(read), |(_, error)| Err(error.clone())),
            Err(error) => Err(match self.stumbled_on.get() {
                Some(index) => dangling[index].1.clone(),
                None => error.at(value.node(ROOT).mark.position).in_file(value.file()),
            }),
        }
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

    super::with_methods!(to_part);

    to_part! {
        deserialize_seq() deserialize_option() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name != handoff::VALUE {
            return self.with_part(|part| part.deserialize_newtype_struct(name, visitor));
        }
        handoff::put(self.linked.whole()?);
        visitor.visit_unit()
    }
}
