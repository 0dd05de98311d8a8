//! The paths that are asked of one element, as a tree.

use crate::error::Result;
use crate::limits::exceeded;
use crate::value::Name;

const MOST_STEPS: usize = 32;

/// A pattern may ask both for an element's value and for what lies behind it, as in
/// `[in.name: Ely, in.name.type: LOC]`. The element is then a structure, with its value under this name,
/// which no feature can have.
pub(in crate::corpus) const OWN_VALUE: &str = "\0";

pub(in crate::corpus) fn check_path(path: &str) -> Result<()> {
    if path.split('.').count() > MOST_STEPS {
        return Err(exceeded("the number of steps in a path", MOST_STEPS));
    }
    Ok(())
}

/// The first step of a path, and the rest, which may be empty.
#[inline]
pub(super) fn first_step(path: &str) -> (&str, &str) {
    path.split_once('.').unwrap_or((path, ""))
}

/// What is wanted at the end of a path.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::corpus) enum End {
    Value,
    /// A structure whose features do not matter, as in `[dep.head: noun[]]`.
    Structure,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::corpus) struct Steps {
    pub(super) wants_value: bool,
    pub(super) wants_structure: bool,
    pub(super) next: Vec<(Name, Steps)>,
}

impl Steps {
    /// The steps to the value at the end of one path.
    pub fn to_value_at(path: &str) -> Self {
        let mut steps = Self::default();
        steps.add(path, End::Value);
        steps
    }

    pub(super) fn add(&mut self, path: &str, end: End) {
        self.wants_value |= path.is_empty() && end == End::Value;
        self.wants_structure |= !path.is_empty() || end == End::Structure;
        if path.is_empty() {
            return;
        }
        let (step, rest) = first_step(path);
        let index = self.next.iter().position(|(known, _)| known == step).unwrap_or(self.next.len());
        if index == self.next.len() {
            self.next.push((step.into(), Self::default()));
        }
        self.next[index].1.add(rest, end);
    }
}
