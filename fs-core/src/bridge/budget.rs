//! The bound on reading a value into Rust types, which cannot hold a cycle.

use std::cell::Cell;

use crate::error::Result;
use crate::limits::Limits;
use crate::value::Value;

/// A node may be read this many times without counting: as a variant, as its struct, and by each
/// test of whether it is the variant to read.
const FREE_VISITS: usize = 4;

/// Labels can make a small value stand for a huge or an endless one. This ends the reading of such.
#[derive(Default)]
pub struct Budget {
    visits: Cell<usize>,
}

impl Budget {
    /// Counts the reading of so many parts of a value. One level of the value may take two of `depth`.
    #[inline]
    pub fn spend(&self, parts: usize, depth: usize, value: &Value, limits: &Limits) -> Result<()> {
        self.visits.set(self.visits.get() + 1 + parts);
        limits.check_depth(depth / 2)?;
        limits.check_nodes(self.visits.get().saturating_sub(value.node_count() * FREE_VISITS))
    }
}
