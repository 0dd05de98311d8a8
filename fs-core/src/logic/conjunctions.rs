//! Unifying, in place, the several values that one place was given.

use std::str::FromStr;

use super::Logic;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::value::{Fs, Head, NodeId, ROOT, Regions, Value, parse_notation};

impl Logic<'_> {
    /// Evaluates every conjunction. The parts that none of them touches stay as written.
    pub(crate) fn resolve_conjunctions(&self, value: Value) -> Result<Value> {
        let mut value = value.without_trivial_conjunctions();
        if !value.is_known_to_be_plain() && value.has_head(|head| *head == Head::Conjunction) {
            self.normalize_owners_of_conjunctions(&mut value)?;
            value = value.extract(ROOT);
        }
        value.check_depth(&self.limits)?;
        Ok(value)
    }

    /// Replaces the smallest closed part around each conjunction by its normal form.
    fn normalize_owners_of_conjunctions(&self, value: &mut Value) -> Result<()> {
        let regions = Regions::of(value);
        let conjunctions = regions.nodes().iter().filter(|&&id| *value.node(id).head() == Head::Conjunction);
        let mut owners: Vec<(NodeId, NodeId)> = conjunctions.map(|&id| (regions.owner(id), id)).collect();
        // Inner ones come first, so that a clash is reported where it lies.
        owners.sort_by_key(|&(owner, _)| std::cmp::Reverse(owner));
        owners.dedup_by_key(|&mut (owner, _)| owner);
        for (owner, conjunction) in owners {
            let position = value.node(conjunction).metadata().position;
            let place = |error: Error| error.at(position).under(&regions.path(value, owner));
            let mut unified = self.normalize(&value.extract(owner)).map_err(place)?;
            let metadata = value.node(owner).metadata();
            if !metadata.is_plain() {
                *unified.node_mut(ROOT).metadata_mut() = metadata.clone();
            }
            value.graft(owner, unified);
        }
        Ok(())
    }
}

impl Value {
    /// Reads the text notation, like `str::parse` but with other limits.
    ///
    /// ```
    /// use tei_fs::{Limits, Value};
    ///
    /// assert!(Value::parse_within("[a: [b: c]]", Limits::default().depth(3)).is_ok());
    /// assert!(Value::parse_within("[a: [b: c]]", Limits::default().depth(2)).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the text is not in the notation, gives one label values that clash, or is past a limit.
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
