//! The features of the structures in a store.

use super::{CellId, Content, END, Link, Store, Undo};
use crate::value::Edge;

/// Past this many features, a structure's features are found by hashing.
pub(super) const FEW_FEATURES: usize = 24;
/// The first room that is made for added features.
const USUAL_ADDED_FEATURES: usize = 32;

/// The features of one structure, in the order in which they came. A copy stays as it was when the
/// structure gains more.
#[derive(Clone, Copy)]
pub(in crate::logic) struct Features<'a> {
    /// Those that it has from the seed, whose node ids are cell ids too.
    seeded: &'a [Edge],
    /// How many were added to those. They form a list from `first_added` to `last_added`.
    added: u32,
    first_added: Link,
    last_added: Link,
}

#[derive(Clone, Copy)]
pub(super) struct AddedFeature<'a> {
    edge: &'a Edge,
    target: CellId,
    /// The feature that was added next. A list ends by its count, so no trial has to take this back.
    next: Link,
}

impl<'a> Features<'a> {
    pub const NONE: Self = Self::seeded(&[]);

    pub(super) const fn seeded(edges: &'a [Edge]) -> Self {
        Self { seeded: edges, added: 0, first_added: END, last_added: END }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.seeded.len() + self.added as usize
    }

    /// Takes the first feature off this copy. Unlike an iterator, it lets the store change between calls.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_first(&mut self, store: &Store<'a>) -> Option<(&'a Edge, CellId)> {
        if let Some(edge) = self.seeded.split_off_first() {
            return Some((edge, edge.target()));
        }
        self.added = self.added.checked_sub(1)?;
        let feature = store.added_features[self.first_added as usize];
        self.first_added = feature.next;
        Some((feature.edge, feature.target))
    }
}

impl<'a> Store<'a> {
    /// The features that a cell has now. Only a structure has any.
    #[inline]
    pub fn features_of(&self, id: CellId) -> Features<'a> {
        match self.cell(id).content {
            Content::Structure { features, .. } => features,
            _ => Features::NONE,
        }
    }

    /// Each feature of a cell, with the cell of its value.
    pub fn features(&self, id: CellId) -> impl Iterator<Item = (&'a Edge, CellId)> {
        let mut features = self.features_of(id);
        std::iter::from_fn(move || features.take_first(self))
    }

    /// The cell of the value of the feature that has the name of `like`.
    pub fn feature(&self, id: CellId, like: &'a Edge) -> Option<CellId> {
        self.feature_among(id, self.features_of(id), like)
    }

    /// [`feature`](Self::feature), where only `features` of the cell's features can have that name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feature_among(&self, id: CellId, features: Features<'a>, like: &'a Edge) -> Option<CellId> {
        if features.len() > FEW_FEATURES {
            return self.indexed_feature(id, like.name());
        }
        for edge in features.seeded {
            if edge.has_name_of(like) {
                return Some(edge.target());
            }
        }
        let mut added = Features { seeded: &[], ..features };
        while let Some((edge, target)) = added.take_first(self) {
            if edge.has_name_of(like) {
                return Some(target);
            }
        }
        None
    }

    #[inline(never)]
    fn indexed_feature(&self, id: CellId, name: &'a str) -> Option<CellId> {
        self.feature_index.get(&(id, name)).copied()
    }

    /// Gives a structure a feature that it lacks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_feature(&mut self, id: CellId, edge: &'a Edge, target: CellId) {
        let link = self.added_features.len() as Link;
        let Content::Structure { features, .. } = &mut self.edit(id).content else { return };
        let previous = std::mem::replace(&mut features.last_added, link);
        if previous == END {
            features.first_added = link;
        }
        features.added += 1;
        let count = features.len();

        if previous != END {
            self.added_features[previous as usize].next = link;
        } else if link == 0 {
            self.added_features.reserve(USUAL_ADDED_FEATURES);
        }
        self.added_features.push(AddedFeature { edge, target, next: END });
        if count == FEW_FEATURES + 1 {
            self.index_features(id);
        } else if count > FEW_FEATURES {
            self.index_feature(id, edge, target);
        }
    }

    #[inline(never)]
    pub(super) fn index_features(&mut self, id: CellId) {
        let mut features = self.features_of(id);
        while let Some((edge, target)) = features.take_first(self) {
            self.index_feature(id, edge, target);
        }
    }

    #[inline(never)]
    fn index_feature(&mut self, id: CellId, edge: &'a Edge, target: CellId) {
        self.feature_index.insert((id, edge.name()), target);
        self.log(|| Undo::Indexed(id, edge.name()));
    }
}
