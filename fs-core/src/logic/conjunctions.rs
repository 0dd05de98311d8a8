//! Unifying, in place, the several values that one place was given.

use std::str::FromStr;

use foldhash::HashSet;

use super::Logic;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::value::{Fs, Head, NodeId, ROOT, Regions, Value, parse_notation};

impl Logic<'_> {
    /// Evaluates every conjunction. The parts that none of them touches stay as written.
    pub(crate) fn resolve_conjunctions(&self, value: Value) -> Result<Value> {
        let mut value = value.without_trivial_conjunctions();
        if value.has_head(|head| *head == Head::Conjunction) {
            let regions = Regions::of(&value);
            let conjunctions = regions.nodes().iter().filter(|&&id| *value.node(id).head() == Head::Conjunction);
            let mut owners: Vec<(NodeId, NodeId)> = conjunctions.map(|&id| (regions.owner(id), id)).collect();
            // Inner ones first, so that a clash is reported where it lies.
            owners.sort_by_key(|&(owner, _)| std::cmp::Reverse(owner));
            let mut done = HashSet::default();
            for (owner, id) in owners.into_iter().filter(|&(owner, _)| done.insert(owner)) {
                let metadata = value.node(owner).metadata().clone();
                let mut unified = self.normalize(&value.extract(owner)).map_err(|error| {
                    error.at(value.node(id).metadata().position).under(&regions.path(&value, owner))
                })?;
                if !metadata.is_plain() {
                    *unified.node_mut(ROOT).metadata_mut() = metadata;
                }
                value.graft(owner, unified);
            }
            value = value.extract(ROOT);
        }
        value.check_depth(&self.limits).map(|()| value)
    }
}

impl Value {
    /// Reads the text notation, like `str::parse` but with other limits.
    pub fn parse_within(notation: &str, limits: Limits) -> Result<Self> {
        Logic::untyped(limits).resolve_conjunctions(parse_notation(notation, &limits)?)
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(notation: &str) -> Result<Self> {
        Self::parse_within(notation, Limits::default())
    }
}

impl FromStr for Fs {
    type Err = Error;

    fn from_str(notation: &str) -> Result<Self> {
        notation.parse::<Value>()?.try_into()
    }
}
