//! Bounds on the work that input can cause.

use crate::error::{Category, Error, Result};

/// Bounds on the work that input can cause. Past one, the result is an error in the category
/// [`Category::Limit`] that names it.
///
/// ```
/// use tei_fs::{Category, Limits, Value};
///
/// let (a, b): (Value, Value) = ("a | b | c".parse()?, "_".parse()?);
/// let error = a.unify_within(&b, Limits::default().alternatives(2)).unwrap_err();
/// assert_eq!(error.classify(), Category::Limit);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) nodes: usize,
    pub(crate) alternatives: usize,
    pub(crate) entity_text: usize,
    pub(crate) allows_fast_path: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: 256, nodes: 1_000_000, alternatives: 10_000, entity_text: 1_000_000, allows_fast_path: true }
    }
}

/// Search steps allowed for each alternative allowed.
const STEPS_PER_ALTERNATIVE: usize = 1_000;
/// A low limit on alternatives must not starve ordinary work.
const FEWEST_STEPS: usize = 100_000;

impl Limits {
    /// Sets how deep values may nest, pointers followed included. The default is 256.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// Sets how many values one structure may hold once pointers are followed. The default is
    /// 1,000,000.
    #[must_use]
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes: nodes.min(u32::MAX as usize / 4), ..self }
    }

    /// Sets how many alternatives one operation may produce. It may search 1,000 steps for each.
    /// The default is 10,000.
    #[must_use]
    pub fn alternatives(self, alternatives: usize) -> Self {
        Self { alternatives, ..self }
    }

    /// Sets how many bytes DOCTYPE entities may produce, on top of ten times the input. The
    /// default is 1,000,000.
    #[must_use]
    pub fn entity_text(self, entity_text: usize) -> Self {
        Self { entity_text, ..self }
    }

    /// Leaves all markup to quick-xml, so that tests can compare the fast path with it.
    #[doc(hidden)]
    #[must_use]
    pub fn general_way_only(self) -> Self {
        Self { allows_fast_path: false, ..self }
    }

    #[doc(hidden)]
    #[inline]
    pub fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > self.depth {
            return Err(exceeded("the nesting depth", self.depth));
        }
        Ok(())
    }

    #[doc(hidden)]
    #[inline]
    pub fn check_nodes(&self, nodes: usize) -> Result<()> {
        if nodes > self.nodes {
            return Err(exceeded("the number of nodes in one structure", self.nodes));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn check_alternatives(&self, alternatives: usize) -> Result<()> {
        if alternatives > self.alternatives {
            return Err(exceeded("the number of alternatives", self.alternatives));
        }
        Ok(())
    }

    pub(crate) fn steps(&self) -> usize {
        self.alternatives.saturating_mul(STEPS_PER_ALTERNATIVE).max(FEWEST_STEPS)
    }
}

#[cold]
pub(crate) fn exceeded(what: &str, limit: usize) -> Error {
    Error::new(Category::Limit, format!("{what} is past the limit of {limit}"))
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly used up. So no
/// limit that a user sets, and no value built in code, can overflow the stack.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
