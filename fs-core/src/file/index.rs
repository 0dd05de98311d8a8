//! Where things are in a file: its structures, ids, libraries, declarations, prefixes and includes.

mod ids;
mod indexer;

use std::ops::Range;
use std::sync::Arc;

use self::ids::Ids;
pub(crate) use self::ids::short_id_hash;
pub(crate) use self::indexer::is_include;
use crate::markup::{Glyphs, PrefixDef};
use crate::warning::Warnings;
use crate::xml::{ElementKey, Entities, Scope, StartTag};

#[derive(Default)]
pub(crate) struct Index {
    pub root: ElementKey,
    /// The outermost structures.
    pub structures: Vec<ElementKey>,
    /// Whether any of them lies in no library.
    pub has_loose_structures: bool,
    /// How many values lie in no other and in no `fLib` or declaration, and the first.
    pub values: (usize, Option<ElementKey>),
    /// The features and values in libraries that are no outermost structures.
    pub entries: Vec<ElementKey>,
    /// The structures among the entries that lie in an `fvLib` of a declaration.
    pub declared_structures: Vec<ElementKey>,
    /// Whether an element outside the values has `ana` or `msd`, or may point at text.
    pub has_links: bool,
    /// Whether there is a `link` or a `span`.
    pub has_stand_off: bool,
    /// The `fsDecl` and `fsdLink` elements.
    pub declarations: Vec<ElementKey>,
    /// The `fvLib` that starts last.
    pub last_library: Option<ElementKey>,
    /// The `fvLib`s that lie in no other.
    pub libraries: Vec<Extent>,
    /// The `TEI` and `teiCorpus` elements, each of which has a header of its own.
    pub texts: Vec<Extent>,
    pub prefixes: Vec<(ElementKey, PrefixDef)>,
    pub includes: Vec<Include>,
    pub glyphs: Arc<Glyphs>,
    pub entities: Arc<Entities>,
    pub warnings: Warnings,
    ids: Ids,
    /// The scope around the elements from each key on.
    scopes: Vec<(ElementKey, Arc<Scope>)>,
}

/// An element with all that is in it.
pub(crate) struct Extent {
    pub keys: Range<ElementKey>,
    /// The index of the nearest one of its kind around it.
    pub parent: Option<usize>,
}

/// An `xi:include`.
pub(crate) struct Include {
    pub keys: Range<ElementKey>,
    pub tag: StartTag,
    /// Its `fallback` element, with all that this holds.
    pub fallback: Option<Range<ElementKey>>,
    /// The index of the nearest include around it.
    parent: Option<usize>,
    /// Whether it lies in a value or an `fsDecl`, of which the included element becomes a part.
    pub is_inside_markup: bool,
    /// Whether an `fs` in its place would be no outermost structure.
    pub hides_structures: bool,
}

impl Index {
    /// The hash of an id is the same in every file, so that the indexes of several can be merged.
    #[inline]
    pub fn hash(id: &str) -> u64 {
        ids::hash(id)
    }

    pub fn id_hashes(&self) -> impl Iterator<Item = u64> {
        self.ids.hashes()
    }

    /// The elements and units that had this id when the text was read.
    pub fn keys(&self, id: &str) -> impl Iterator<Item = ElementKey> {
        self.keys_with_hash(ids::hash(id))
    }

    pub fn keys_with_hash(&self, hash: u64) -> impl Iterator<Item = ElementKey> {
        self.ids.keys(hash)
    }

    /// The [`short_id_hash`] of each id, which is had without a look at the text.
    pub fn short_id_hashes(&self) -> impl Iterator<Item = u32> {
        self.ids.short_hashes()
    }

    /// The hash and the key of each id that an earlier element has too.
    pub fn repeated_ids(&self) -> impl Iterator<Item = (u64, ElementKey)> {
        self.ids.repeated()
    }

    pub fn scope_around(&self, key: ElementKey) -> Arc<Scope> {
        let known = self.scopes.partition_point(|&(from, _)| from <= key);
        self.scopes[..known].last().map(|(_, scope)| Arc::clone(scope)).unwrap_or_default()
    }

    /// The indices of the texts around an element, innermost first.
    pub fn texts_around(&self, key: ElementKey) -> impl Iterator<Item = usize> {
        let last_begun = self.texts.partition_point(|text| text.keys.start <= key).checked_sub(1);
        std::iter::successors(last_begun, |&text| self.texts[text].parent)
            .filter(move |&text| self.texts[text].keys.contains(&key))
    }

    /// The includes that are the element or lie around it, innermost first.
    pub fn includes_around(&self, key: ElementKey) -> impl Iterator<Item = &Include> {
        let last_begun = self.includes.partition_point(|include| include.keys.start <= key).checked_sub(1);
        std::iter::successors(last_begun, |&include| self.includes[include].parent)
            .map(|include| &self.includes[include])
            .filter(move |include| include.keys.contains(&key))
    }

    /// The first include that starts among these keys.
    pub fn first_include(&self, keys: Range<ElementKey>) -> Option<&Include> {
        let earlier = self.includes.partition_point(|include| include.keys.start < keys.start);
        self.includes.get(earlier).filter(|include| include.keys.start < keys.end)
    }

    pub fn is_in_library(&self, key: ElementKey) -> bool {
        let begun = self.libraries.partition_point(|library| library.keys.start <= key);
        self.libraries[..begun].last().is_some_and(|library| library.keys.contains(&key))
    }
}
