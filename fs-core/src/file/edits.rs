//! The changes that lie over a file's text, which itself never changes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use foldhash::HashMap;

use crate::value::Name;
use crate::xml::ElementKey;

/// New text for a unit or a start tag, or between elements. It starts with the margin of its
/// element, and is empty if that was removed.
#[derive(Clone)]
pub(crate) struct Patch {
    /// The bytes of the original text that it stands for.
    pub replaces: Range<usize>,
    pub text: String,
}

/// The patches, and what the index would say about them.
#[derive(Clone, Default)]
pub(crate) struct Edits {
    pub patches: BTreeMap<ElementKey, Patch>,
    pub structures: BTreeSet<ElementKey>,
    /// The added structures that lie in an `fvLib`.
    pub entries: BTreeSet<ElementKey>,
    pub declarations: Vec<ElementKey>,
    pub ids: HashMap<Name, Vec<ElementKey>>,
    /// How many ranks have been given out to inserted elements.
    pub insertions: u64,
}

/// A stretch of the current text.
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub range: Range<usize>,
    /// The key of the patch that it comes from, if any.
    pub patch: Option<ElementKey>,
    /// Where it stands in the original text.
    pub offset: usize,
}

impl Edits {
    /// The current text from an element on, or all of it, given the original `text`.
    pub fn pieces<'a>(&'a self, text: &'a str, from: ElementKey) -> impl Iterator<Item = Piece<'a>> {
        let mut offset = self.patches.get(&from).map_or(from.offset(), |patch| patch.replaces.start);
        let patches = self.patches.range(from..).map(Some).chain([None]);
        patches.flat_map(move |patch| {
            let until = patch.map_or(text.len(), |(_, patch)| patch.replaces.start).max(offset);
            let original = Piece { text, range: offset..until, patch: None, offset };
            offset = patch.map_or(until, |(_, patch)| patch.replaces.end.max(until));
            let patch = patch.map(|(&key, patch)| Piece {
                text: &patch.text,
                range: 0..patch.text.len(),
                patch: Some(key),
                offset: until,
            });
            [Some(original), patch].into_iter().flatten().filter(|piece| !piece.range.is_empty())
        })
    }

    /// Whether the element was removed, by itself or with one around it.
    #[inline]
    pub fn has_removed(&self, key: ElementKey) -> bool {
        let Some((&at, patch)) = self.patches.range(..=key).next_back() else { return false };
        patch.text.is_empty() && (at == key || (!key.is_inserted() && patch.replaces.contains(&key.offset())))
    }
}
