//! What will become of a unit's pointers, worked out before anything is copied.
//!
//! A plan shares the plans of its targets, so the size of a result is known, and can be refused,
//! in time linear in the markup.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::address::Address;
use super::relocate::Viewpoint;
use crate::error::{Error, Result};
use crate::markup::{Link, Unit, UnitElement};
use crate::value::{Name, NodeId, Value};
use crate::warning::Warnings;

/// A value whose pointers have been followed as far as they can be.
#[derive(Clone)]
pub struct Linked {
    pub value: Value,
    /// The pointers that lead nowhere and stand in the value as they were written. Each is an
    /// error, unless the reader wants no more than its text.
    pub dangling: Vec<(Name, Error)>,
}

impl Linked {
    #[inline]
    pub fn whole(self) -> Result<Value> {
        match self.dangling.into_iter().next() {
            Some((_, error)) => Err(error),
            None => Ok(self.value),
        }
    }
}

impl From<Value> for Linked {
    #[inline]
    fn from(value: Value) -> Self {
        Self { value, dangling: Vec::new() }
    }
}

/// An element with an id.
#[derive(Clone)]
pub(crate) enum Found {
    Part(UnitElement, Arc<Unit>),
    Other,
}

/// What a pointer leads to.
#[derive(Clone)]
pub(crate) enum Referent {
    /// A value or a feature.
    Part(Arc<Plan>),
    /// Another element, such as a word.
    Other,
    /// Something that holds a pointer which is being followed.
    Cycle,
    /// Something that we cannot look at, or need not.
    Remote,
    /// No element has the id.
    Missing,
}

impl Referent {
    /// About how many bytes it takes, once its value has been built.
    pub fn weight(&self) -> usize {
        128 + if let Self::Part(plan) = self { 384 + plan.steps.len() * 96 + plan.size.min(64) * 128 } else { 0 }
    }
}

/// What becomes of a pointer.
pub(super) enum Action {
    Copy(Arc<Plan>),
    /// It is kept as it is written.
    Stay,
    /// It is no pointer, but bare text.
    Text,
    /// The text of a glyph.
    Glyph(Name),
    Fault(Error),
}

pub(super) struct Step {
    /// The index of the link in the unit.
    pub link: usize,
    pub action: Action,
    /// Where it points, if its text may end up in the value.
    pub address: Option<Address>,
}

/// An element, with a step for each pointer that its value depends on.
pub(crate) struct Plan {
    pub unit: Arc<Unit>,
    pub element: UnitElement,
    pub warnings: Warnings,
    /// No other plan of this process has the same.
    pub serial: u64,
    /// Sorted by link.
    pub(super) steps: Vec<Step>,
    /// Where the unit lies, if a step has an address.
    pub(super) origin: Option<Viewpoint>,
    /// Whether the value holds the text of a pointer, which depends on where it is seen from.
    pub(super) shows_pointers: bool,
    /// How many nodes the value has.
    pub(super) size: usize,
    /// The most pointers that lie one behind another.
    pub(super) hops: usize,
    /// The value and the warnings of building it, so that a tag is built once for all its words.
    pub(super) built: OnceLock<Arc<(Result<Linked>, Warnings)>>,
}

/// A number that has not been given out before. It is never 0.
pub(crate) fn new_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Plan {
    pub(super) fn new(element: UnitElement, unit: Arc<Unit>, size: usize) -> Self {
        Self {
            unit,
            element,
            warnings: Warnings::default(),
            serial: new_serial(),
            steps: Vec::new(),
            origin: None,
            shows_pointers: false,
            size,
            hops: 0,
            built: OnceLock::new(),
        }
    }

    pub fn without_pointers(unit: Unit) -> Self {
        let element = unit.whole();
        let size = unit.value.node_count();
        Self::new(element, Arc::new(unit), size)
    }

    /// The pointers on the value at a node, and what becomes of them.
    pub(super) fn steps_on_value(&self, node: NodeId) -> impl Iterator<Item = (&Link, &Step)> {
        self.steps_at(node).filter(|(link, _)| !link.element().is_feature)
    }

    /// The pointers on the `f` that holds a node, and what becomes of them.
    pub(super) fn steps_on_feature(&self, node: NodeId) -> impl Iterator<Item = (&Link, &Step)> {
        self.steps_at(node).filter(|(link, _)| link.element().is_feature)
    }

    fn steps_at(&self, node: NodeId) -> impl Iterator<Item = (&Link, &Step)> {
        let links = self.unit.links_at(node);
        let first = self.steps.partition_point(|step| step.link < links.start);
        let steps = self.steps[first..].iter().take_while(move |step| step.link < links.end);
        steps.map(|step| (&self.unit.links[step.link], step))
    }
}
