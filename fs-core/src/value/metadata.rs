//! What is known about a node or a feature besides its meaning.

use std::sync::Arc;

use super::{Name, NodeId};
use crate::place::LineColumn;

pub(crate) const XML_ID: &str = "xml:id";

/// What is known about a node or a feature besides its meaning.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Metadata {
    pub extras: Extras,
    pub position: LineColumn,
    /// Where its text probably lies in the input, so that it can be borrowed from there.
    pub text_offset: u32,
    pub origin: Origin,
    /// Whether a Rust type made the node. Unlike a `Value`, that has no place for most attributes.
    pub is_from_rust_type: bool,
}

/// The metadata that most nodes and features lack. It takes one word, and copies share it.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Extras(Option<Arc<ExtraFields>>);

#[derive(Clone, Debug, Default)]
struct ExtraFields {
    /// The attributes that have no meaning in the logic.
    attributes: Vec<(Name, Name)>,
    /// The pointer that the value was copied from, or stands for, as it was written.
    pointer: Option<Name>,
    /// How many more times its feature was given with this same value.
    repeats: usize,
    /// The node of another value that this one was made from.
    source_node: Option<NodeId>,
    /// The attributes that a Rust type has a field for, and has set to `None`.
    left_out: Vec<Name>,
}

/// Who put a node or a feature there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum Origin {
    #[default]
    Written,
    Defaulted,
    /// A rule, a range or an obligation.
    Demanded,
    /// A range, in place of a written `_`.
    Filled,
}

impl Origin {
    /// Whether it says what is allowed, so that it may be cut to fit without an error.
    pub(crate) fn is_negotiable(self) -> bool {
        matches!(self, Self::Demanded | Self::Filled)
    }
}

impl Extras {
    pub(crate) const NONE: Self = Self(None);

    #[inline]
    pub(crate) fn from_attributes(attributes: Vec<(Name, Name)>) -> Self {
        if attributes.is_empty() {
            return Self::NONE;
        }
        Self(Some(Arc::new(ExtraFields { attributes, ..ExtraFields::default() })))
    }

    /// A number that is the same in all unchanged copies of one element's extras.
    pub(crate) fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |fields| Arc::as_ptr(fields).addr())
    }

    #[inline]
    fn fields(&self) -> Option<&ExtraFields> {
        self.0.as_deref()
    }

    /// Changes the fields without touching any copy, and frees them if nothing is left.
    fn change(&mut self, change: impl FnOnce(&mut ExtraFields)) {
        let fields = Arc::make_mut(self.0.get_or_insert_default());
        change(fields);
        if !fields.come_from_markup() && fields.source_node.is_none() && fields.left_out.is_empty() {
            self.0 = None;
        }
    }
}

impl ExtraFields {
    fn come_from_markup(&self) -> bool {
        !self.attributes.is_empty() || self.pointer.is_some() || self.repeats > 0
    }
}

#[doc(hidden)]
impl Metadata {
    #[inline]
    pub(crate) fn at(position: LineColumn) -> Self {
        Self { position, ..Self::default() }
    }

    /// Whether it has no attribute, was reached by no pointer, and was given only once.
    #[inline]
    pub fn is_plain(&self) -> bool {
        !self.extras.fields().is_some_and(ExtraFields::come_from_markup)
    }

    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes().find(|&(key, _)| key == name).map(|(_, value)| value)
    }

    /// The attributes that have no meaning in the logic.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let attributes = self.extras.fields().map_or(&[][..], |fields| &fields.attributes);
        attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Sets an attribute, or with `None` removes it.
    pub(crate) fn set_attribute(&mut self, name: &str, value: Option<&str>) {
        if self.attribute(name) == value {
            return;
        }
        self.extras.change(|ExtraFields { attributes, .. }| {
            match (attributes.iter().position(|(key, _)| key == name), value) {
                (Some(index), Some(value)) => attributes[index].1 = value.into(),
                (None, Some(value)) => attributes.push((name.into(), value.into())),
                (_, None) => attributes.retain(|(key, _)| key != name),
            }
        });
    }

    /// Whether the attribute is absent on purpose, and not just unknown to the Rust type that made the node.
    pub fn leaves_out(&self, name: &str) -> bool {
        let is_noted = self.extras.fields().is_some_and(|fields| fields.left_out.iter().any(|known| known == name));
        is_noted && self.attribute(name).is_none()
    }

    /// Removes an attribute, and notes that it is [left out](Self::leaves_out).
    pub(crate) fn leave_out(&mut self, name: &str) {
        self.set_attribute(name, None);
        if !self.leaves_out(name) {
            self.extras.change(|fields| fields.left_out.push(name.into()));
        }
    }

    /// How often its feature was given with this same value. A sequence gets it that many times.
    pub fn times_given(&self) -> usize {
        1 + self.extras.fields().map_or(0, |fields| fields.repeats)
    }

    pub(crate) fn set_times_given(&mut self, times: usize) {
        if self.times_given() != times {
            self.extras.change(|fields| fields.repeats = times.saturating_sub(1));
        }
    }

    /// The pointer that this value was copied from, or stands for, as it was written.
    pub fn pointer(&self) -> Option<&str> {
        self.extras.fields()?.pointer.as_deref()
    }

    pub(crate) fn set_pointer(&mut self, pointer: &Name) {
        if self.pointer() != Some(pointer) {
            self.extras.change(|fields| fields.pointer = Some(pointer.clone()));
        }
    }

    /// The node of another value that this one was made from. It lasts through completion.
    pub(crate) fn source_node(&self) -> Option<NodeId> {
        self.extras.fields()?.source_node
    }

    pub(crate) fn set_source_node(&mut self, id: NodeId) {
        self.extras.change(|fields| fields.source_node = Some(id));
    }
}
