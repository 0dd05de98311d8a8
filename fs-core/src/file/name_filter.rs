//! Telling in one step that a tag has none of some attributes.

use crate::value::fingerprint;

/// A set of names, kept as one bit for each. Different names may have the same bit.
#[derive(Clone, Copy)]
pub(crate) struct NameFilter(u64);

impl NameFilter {
    pub const ALL: Self = Self(u64::MAX);

    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(names.into_iter().fold(0, |bits, name| bits | 1 << (fingerprint(name) % u64::BITS)))
    }

    /// `false` only if the two have no name in common.
    #[inline]
    pub fn may_overlap(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}
