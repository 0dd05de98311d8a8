//! The events of well-formed XML, and what takes them.

use std::ops::Range;
use std::sync::Arc;

use super::attributes::Attribute;
use super::element::Element;
use super::scope::Scope;
use crate::error::Result;
use crate::place::Position;
use crate::value::Name;

/// Where an element starts, in document order: a byte offset, and a rank among the elements that
/// were inserted before that offset or that an entity there produces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Spot(u64);

impl Spot {
    const RANK_BITS: u32 = 24;
    /// The rank of the element that is written at the offset.
    const WRITTEN: u64 = 1 << (Self::RANK_BITS - 1);
    pub const MOST_INSERTIONS: u64 = Self::WRITTEN - 1;

    pub fn written(offset: usize) -> Self {
        Self::inserted(offset, Self::WRITTEN)
    }

    pub fn inserted(offset: usize, rank: u64) -> Self {
        Self((offset as u64) << Self::RANK_BITS | rank)
    }

    pub fn offset(self) -> usize {
        (self.0 >> Self::RANK_BITS) as usize
    }

    pub fn rank(self) -> u64 {
        self.0 & ((1 << Self::RANK_BITS) - 1)
    }

    pub fn is_inserted(self) -> bool {
        self.rank() < Self::WRITTEN
    }

    pub fn is_in_entity(self) -> bool {
        self.rank() > Self::WRITTEN
    }

    /// The spot of the next element that the entity at this offset produces, if there is room.
    pub(super) fn next_in_entity(self) -> Option<Self> {
        Some(Self(self.0 + 1)).filter(|next| next.is_in_entity())
    }
}

/// A start tag, or an empty element's tag.
pub(crate) struct Tag<'t> {
    pub element: Element,
    pub is_empty: bool,
    /// The value of the element's [main attribute](Element::main_attribute).
    pub main: Option<&'t str>,
    pub spot: Spot,
    /// Its bytes in the text being read.
    pub range: Range<usize>,
    pub position: Position,
    pub outer_scope: &'t Arc<Scope>,
    /// `None` if `element` and `main` say it all.
    pub(super) details: Option<&'t Details<'t>>,
    pub(super) text: &'t str,
}

/// What a tag has that is not [plain](super::attributes::plain_tag).
pub(super) struct Details<'t> {
    pub name: &'t str,
    pub local_name: &'t str,
    pub attributes: &'t [Attribute<'t>],
    pub scope: &'t Arc<Scope>,
}

impl<'t> Tag<'t> {
    pub fn name(&self) -> &'t str {
        self.details.map_or(self.element.plain_name(), |details| details.name)
    }

    pub fn local_name(&self) -> &'t str {
        self.details.map_or(self.element.plain_name(), |details| details.local_name)
    }

    pub fn scope(&self) -> &'t Arc<Scope> {
        self.details.map_or(self.outer_scope, |details| details.scope)
    }

    #[inline(always)]
    pub fn attribute(&self, name: &str) -> Option<&'t str> {
        match self.details {
            Some(details) => Attribute::find(details.attributes, name),
            None => self.main.filter(|_| self.element.main_attribute() == Some(name)),
        }
    }

    /// Whether it has any attribute but the main one.
    #[inline(always)]
    pub fn has_other_attributes(&self) -> bool {
        self.details.is_some_and(|details| details.attributes.len() > usize::from(self.main.is_some()))
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&'t str, &'t str)> {
        let listed = self.details.map_or(&[][..], |details| details.attributes);
        let lone = self.element.main_attribute().zip(self.main).filter(|_| self.details.is_none());
        listed.iter().map(|attribute| (attribute.name, &*attribute.value)).chain(lone)
    }

    pub fn owned_attributes(&self) -> Vec<(Name, Name)> {
        self.attributes().map(|(name, value)| (name.into(), value.into())).collect()
    }

    /// The bytes of an attribute other than the main one, from its name to its closing quote.
    pub fn attribute_range(&self, name: &str) -> Option<Range<usize>> {
        let written = self.details?.attributes.iter().find(|attribute| attribute.name == name)?.name;
        let start = written.as_ptr().addr() - self.text.as_ptr().addr();
        let opening = start + self.text[start..].find(['"', '\''])?;
        Some(start..opening + self.text[opening + 1..].find(&self.text[opening..=opening])? + 2)
    }

    /// Where an attribute's value lies in the text, if it was not changed on the way.
    #[inline]
    pub fn offset_of(&self, value: &str) -> u32 {
        value.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()) as u32
    }
}

/// An end tag's bytes. An empty element ends with no bytes.
pub(crate) struct EndTag {
    pub range: Range<usize>,
}

pub(crate) trait Handler {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()>;

    /// Some text, with references replaced. It comes in pieces.
    fn text(&mut self, _text: &str, _offset: usize, _position: Position) {}

    fn end(&mut self, tag: &EndTag) -> Result<()>;

    /// Whether [`Tokenizer::run`](super::Tokenizer::run) should return for now.
    fn wants_pause(&self) -> bool {
        false
    }
}
