//! The changes that lie over a file's text, which itself never changes.

use std::collections::{BTreeMap, BTreeSet, btree_map};
use std::iter::Peekable;
use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use crate::value::Name;
use crate::xml::{ElementKey, Scope};

pub(crate) const CDATA_START: &str = "<![CDATA[";
pub(crate) const CDATA_END: &str = "]]>";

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
    /// The scope around each mark for which the index, knowing only of start tags, would give another.
    pub scopes: HashMap<ElementKey, Arc<Scope>>,
    /// For each fragment of a mark, all the fragments of that mark.
    pub fragments: HashMap<ElementKey, Arc<[ElementKey]>>,
    /// How many ranks have been given out to inserted elements.
    pub insertions: u64,
    /// How many marks have been taken away again.
    pub(super) removed_marks: u64,
}

/// A stretch of the current text.
#[derive(Clone)]
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub range: Range<usize>,
    /// The key of the patch that it comes from, if any.
    pub patch: Option<ElementKey>,
    /// Where it stands in the original text.
    pub offset: usize,
}

/// The original text and the patches, in turns.
struct Pieces<'a> {
    original: &'a str,
    /// How much of the original text has been given or replaced.
    offset: usize,
    patches: Peekable<btree_map::Range<'a, ElementKey, Patch>>,
}

impl Edits {
    /// The current text from an element on, or all of it.
    pub fn pieces<'a>(&'a self, original: &'a str, from: ElementKey) -> impl Iterator<Item = Piece<'a>> {
        let mut patches = self.patches.range(from..).peekable();
        let offset = match patches.peek() {
            Some((key, patch)) if **key == from => patch.replaces.start,
            _ => from.offset(),
        };
        Pieces { original, offset, patches }.filter(|piece| !piece.range.is_empty())
    }

    /// Whether the element was removed, by itself or with one around it.
    #[inline]
    pub fn has_removed(&self, key: ElementKey) -> bool {
        match self.patches.range(..=key).next_back() {
            Some((&at, patch)) if at == key => patch.text.is_empty(),
            Some((_, patch)) if !key.is_inserted() => patch.text.is_empty() && patch.replaces.contains(&key.offset()),
            // A mark leaves no patch behind, and nor does what was added to it.
            _ => key != key.anchor(),
        }
    }
}

impl Piece<'_> {
    /// Whether it ends a CDATA section before the tags of marks, or starts it again after them.
    #[inline]
    pub fn is_seam(&self) -> bool {
        self.patch.is_some() && matches!(self.text, CDATA_START | CDATA_END)
    }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        let offset = self.offset;
        let until = self.patches.peek().map_or(self.original.len(), |(_, patch)| patch.replaces.start);
        if offset < until {
            self.offset = until;
            return Some(Piece { text: self.original, range: offset..until, patch: None, offset });
        }
        let (&key, patch) = self.patches.next()?;
        self.offset = patch.replaces.end.max(offset);
        // If a mark stands in the margin that the patch starts with, that much of it has been given.
        let given = offset.min(key.offset()).saturating_sub(patch.replaces.start).min(patch.text.len());
        Some(Piece { text: &patch.text, range: given..patch.text.len(), patch: Some(key), offset })
    }
}
