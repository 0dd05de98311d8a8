//! Which elements are outermost structures, and which can be read by themselves.

use crate::error::Result;
use crate::limits::{Limits, exceeded};
use crate::xml::{Element, ElementKey, Tag};

/// How deep the elements around values may nest, unless values may nest deeper still.
const SURROUNDING_DEPTH: usize = 4096;

/// Follows a document's start and end tags.
#[derive(Default)]
pub(crate) struct Nesting {
    depth: usize,
    /// The depth of the outermost element in which no `fs` is an outermost structure.
    hidden_from: Option<usize>,
    /// The depth of the outermost `fLib` or `fvLib` that is open.
    library_from: Option<usize>,
    /// The depth of the open `egXML`, whose content is an example and no data.
    example_from: Option<usize>,
    /// The depth and key of each open unit. Only an outermost structure starts one in another.
    units: Vec<(usize, ElementKey)>,
}

/// What an element is to the document.
#[derive(Clone, Copy, Default)]
pub(crate) struct Role {
    pub is_outermost: bool,
    /// It is a value or a feature that bounds the scope of the labels in it.
    pub starts_unit: bool,
    /// It is a value that lies in no other, and in no `fLib` or declaration.
    pub is_free_value: bool,
}

impl Nesting {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, tag: &Tag<'_>, limits: &Limits) -> Result<Role> {
        self.depth += 1;
        // Most tags lie inside a structure, where nothing starts that matters here.
        if self.hidden_from.is_some() && !self.units.is_empty() {
            return Ok(Role::default());
        }
        if tag.local_name == "egXML" {
            self.example_from.get_or_insert(self.depth);
        }
        let role = self.role_at_this_depth(tag.element, limits)?;
        if role.starts_unit {
            self.units.push((self.depth, tag.key));
        }
        if matches!(tag.element, Element::Fs | Element::F | Element::FLib | Element::Declaration)
            && !self.is_in_example()
        {
            self.hidden_from.get_or_insert(self.depth);
        }
        if matches!(tag.element, Element::FLib | Element::FvLib) {
            self.library_from.get_or_insert(self.depth);
        }
        Ok(role)
    }

    /// Takes a whole `fs` that [is a unit](Self::is_between_units).
    #[inline]
    pub fn pass_structure(&mut self, limits: &Limits) -> Result<Role> {
        self.depth += 1;
        let role = self.role_at_this_depth(Element::Fs, limits);
        self.depth -= 1;
        role
    }

    #[inline]
    fn role_at_this_depth(&self, element: Element, limits: &Limits) -> Result<Role> {
        let allowed = SURROUNDING_DEPTH.max(limits.depth.saturating_mul(4));
        if self.depth > allowed {
            return Err(exceeded("the nesting depth of elements", allowed));
        }
        if self.is_in_example() {
            return Ok(Role::default());
        }
        let is_outermost = element == Element::Fs && self.hidden_from.is_none();
        let starts_unit = is_outermost || (self.units.is_empty() && element.is_value_or_feature());
        let is_free_value = element.is_value() && self.hidden_from.is_none() && self.units.is_empty();
        Ok(Role { is_outermost, starts_unit, is_free_value })
    }

    /// Whether a value that starts here is a unit.
    #[inline]
    pub fn is_between_units(&self) -> bool {
        self.units.is_empty() && !self.is_in_example()
    }

    /// Whether an element that starts here, and is no value and holds nothing, would change nothing.
    #[inline]
    pub fn can_pass_leaf(&self) -> bool {
        self.is_between_units() && (1..SURROUNDING_DEPTH).contains(&self.depth)
    }

    /// Whether an `fs` that starts here is no outermost structure.
    pub fn hides_structures(&self) -> bool {
        self.hidden_from.is_some()
    }

    #[inline]
    pub fn is_in_example(&self) -> bool {
        self.example_from.is_some()
    }

    #[inline]
    pub fn leave(&mut self) {
        let depth = self.depth;
        self.hidden_from.take_if(|from| *from == depth);
        self.library_from.take_if(|from| *from == depth);
        self.example_from.take_if(|from| *from == depth);
        self.units.pop_if(|(from, _)| *from == depth);
        self.depth -= 1;
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The innermost open unit.
    pub fn unit(&self) -> Option<ElementKey> {
        self.units.last().map(|&(_, key)| key)
    }

    pub fn is_in_library(&self) -> bool {
        self.library_from.is_some()
    }
}
