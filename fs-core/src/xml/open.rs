//! The elements that are open, for matching end tags.

use std::sync::Arc;

use super::scope::Scope;
use crate::place::LineColumn;
use crate::value::{same_name, shorten};

#[derive(Default)]
pub(super) struct OpenElements {
    tags: Vec<OpenElement>,
    /// Their names, one after another.
    names: String,
}

struct OpenElement {
    position: LineColumn,
    name_start: usize,
    /// The scope that it replaced, if it has one of its own.
    outer_scope: Option<Arc<Scope>>,
}

impl OpenElements {
    #[inline]
    pub fn depth(&self) -> usize {
        self.tags.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, name: &str, position: LineColumn, outer_scope: Option<Arc<Scope>>) {
        self.tags.push(OpenElement { position, name_start: self.names.len(), outer_scope });
        // Names such as `w` and `f` are most of all markup, and one byte needs no call to copy it.
        match name.as_bytes() {
            &[letter] => self.names.push(letter.into()),
            _ => self.names.push_str(name),
        }
    }

    /// Closes the innermost element if it has this name, and puts back the scope around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, name: &str, scope: &mut Arc<Scope>) -> bool {
        // `pop_if` would not be inlined, and would cost a call for each end tag.
        if !self.tags.last().is_some_and(|open| same_name(&self.names[open.name_start..], name)) {
            return false;
        }
        let Some(closed) = self.tags.pop() else { return false };
        self.names.truncate(closed.name_start);
        if let Some(outer_scope) = closed.outer_scope {
            *scope = outer_scope;
        }
        true
    }

    pub fn describe_innermost(&self) -> Option<String> {
        let open = self.tags.last()?;
        Some(format!("the `{}` element of line {}", shorten(&self.names[open.name_start..]), open.position.line))
    }
}
