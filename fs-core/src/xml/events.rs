//! The events of well-formed XML, and what takes them.

use std::ops::Range;
use std::sync::Arc;

use super::attributes::Attribute;
use super::element::Element;
use super::fast::{LeafScanner, TapeStructure};
use super::key::ElementKey;
use super::scope::Scope;
use crate::error::Result;
use crate::place::LineColumn;
use crate::value::Name;

/// A start tag, or an empty element's tag.
#[derive(Clone)]
pub(crate) struct Tag<'t> {
    pub element: Element,
    pub is_empty: bool,
    /// The value of the element's [main attribute](Element::main_attribute).
    pub main: Option<&'t str>,
    pub key: ElementKey,
    /// Its bytes in the text being read.
    pub range: Range<usize>,
    pub position: LineColumn,
    pub name: &'t str,
    pub local_name: &'t str,
    pub scope: &'t Arc<Scope>,
    pub outer_scope: &'t Arc<Scope>,
    pub(super) attributes: &'t [Attribute<'t>],
    pub(super) text: &'t str,
}

impl<'t> Tag<'t> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attribute(&self, name: &str) -> Option<&'t str> {
        Attribute::find(self.attributes, name)
    }

    pub fn placed_at(&self, position: LineColumn) -> Self {
        Self { position, ..self.clone() }
    }

    /// Whether it has any attribute but the main one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has_other_attributes(&self) -> bool {
        self.attributes.len() > usize::from(self.main.is_some())
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&'t str, &'t str)> {
        self.attributes.iter().map(|attribute| (attribute.name, &*attribute.value))
    }

    pub fn owned_attributes(&self) -> Vec<(Name, Name)> {
        self.attributes().map(|(name, value)| (name.into(), value.into())).collect()
    }

    /// Where an attribute's value lies in the text, if it was not changed on the way.
    #[inline]
    pub fn offset_of(&self, value: &str) -> u32 {
        value.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()) as u32
    }
}

/// A [`Tag`] that is kept.
#[derive(Clone)]
pub(crate) struct StartTag {
    pub name: Name,
    pub element: Element,
    pub attributes: Vec<(Name, Name)>,
    pub position: LineColumn,
    pub scope: Arc<Scope>,
}

impl StartTag {
    pub fn of(tag: &Tag<'_>) -> Self {
        let name = tag.name.into();
        let scope = Arc::clone(tag.scope);
        Self { name, element: tag.element, attributes: tag.owned_attributes(), position: tag.position, scope }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim_ascii())
    }

    pub fn local_name(&self) -> &str {
        self.name.rsplit(':').next().unwrap_or_default()
    }

    /// The namespace prefix with its colon, or nothing.
    pub fn prefix(&self) -> &str {
        &self.name[..self.name.len() - self.local_name().len()]
    }
}

/// An end tag's bytes. An empty element ends with no bytes.
pub(crate) struct EndTag {
    pub range: Range<usize>,
}

impl EndTag {
    /// A key after all those in the element that this ends. `first` is the key of that element, and
    /// `last` is that of the latest start tag.
    pub fn key_after(&self, first: ElementKey, last: ElementKey) -> ElementKey {
        // The bytes of a tag in an entity are not those of the file.
        if first.is_in_entity() { last.plus(1) } else { ElementKey::inserted(self.range.end, 0) }
    }
}

pub(crate) trait Handler {
    /// Whether an `fs` that starts here may come as one [`structure`](Self::structure), and not as events.
    fn takes_structure(&self) -> bool {
        false
    }

    fn structure(&mut self, _structure: TapeStructure<'_>, _key: ElementKey, _scope: &Arc<Scope>) -> Result<()> {
        Ok(())
    }

    /// Takes as many of the elements ahead as it can, in place of their events.
    fn leaves(&mut self, _ahead: &mut LeafScanner<'_>, _scope: &Arc<Scope>) {}

    fn start(&mut self, tag: &Tag<'_>) -> Result<()>;

    /// Some text, with references replaced. It comes in pieces.
    fn text(&mut self, _text: &str, _offset: usize, _position: LineColumn) {}

    /// The events up to the matching [`leave_reference`](Self::leave_reference) are what the reference
    /// in these bytes stands for.
    fn enter_reference(&mut self, _bytes: Range<usize>) {}

    fn leave_reference(&mut self) {}

    fn end(&mut self, tag: &EndTag) -> Result<()>;

    /// Whether [`Tokenizer::run`](super::Tokenizer::run) should return for now.
    fn wants_pause(&self) -> bool {
        false
    }
}
