//! The elements that are open, for matching end tags.

use std::sync::Arc;

use super::element::Element;
use super::scope::Scope;
use crate::place::Position;
use crate::value::shorten;

#[derive(Default)]
pub(super) struct OpenElements {
    /// Each start tag's position, and its element if the tag was plain.
    tags: Vec<(Position, Option<Element>)>,
    /// For each other tag, where its name starts in `names`, and the scope that it replaced.
    others: Vec<(usize, Option<Arc<Scope>>)>,
    names: String,
}

impl OpenElements {
    #[inline]
    pub fn depth(&self) -> usize {
        self.tags.len()
    }

    #[inline]
    pub fn push_plain(&mut self, element: Element, position: Position) {
        self.tags.push((position, Some(element)));
    }

    pub fn push(&mut self, name: &str, position: Position, outer_scope: Option<Arc<Scope>>) {
        self.tags.push((position, None));
        self.others.push((self.names.len(), outer_scope));
        self.names.push_str(name);
    }

    /// Closes the innermost element if it has this name, and puts back the scope around it.
    #[inline(always)]
    pub fn close(&mut self, name: &str, scope: &mut Arc<Scope>) -> bool {
        let matches = match self.tags.last() {
            Some((_, Some(Element::F))) => name == "f",
            Some(&(_, Some(element))) => Element::named(name) == element,
            _ => self.close_other(name, scope),
        };
        if matches {
            self.tags.truncate(self.tags.len() - 1);
        }
        matches
    }

    fn close_other(&mut self, name: &str, scope: &mut Arc<Scope>) -> bool {
        let Some((start, outer_scope)) = self.others.pop_if(|(start, _)| self.names[*start..] == *name) else {
            return false;
        };
        self.names.truncate(start);
        if let Some(outer_scope) = outer_scope {
            *scope = outer_scope;
        }
        true
    }

    pub fn describe_innermost(&self) -> Option<String> {
        let (position, plain) = self.tags.last()?;
        let name = plain.map(Element::plain_name).or_else(|| Some(&self.names[self.others.last()?.0..]))?;
        Some(format!("the `{}` element of line {}", shorten(name), position.line))
    }
}
