//! One value in a store, and how cells are found and changed.

use std::borrow::Cow;

use super::{END, Features, Link, Requirement, Store, Undo};
use crate::value::{Atom, Metadata, Name, Org, push_in_place};

pub(in crate::logic) type CellId = u32;

/// A run of cells in the store's list of members.
#[derive(Clone, Copy)]
pub(in crate::logic) struct Members {
    start: u32,
    pub len: u32,
}

/// What is known of a cell without making a choice.
#[derive(Clone)]
pub(in crate::logic) enum Content<'a> {
    Open,
    Atom(Cow<'a, Atom>),
    Structure { type_name: Option<&'a Name>, features: Features<'a> },
    Collection(Org, Members),
}

#[derive(Clone)]
pub(in crate::logic) struct Cell<'a> {
    /// The cell that this one was merged into, or itself.
    forward: CellId,
    pub content: Content<'a>,
    pub metadata: Option<&'a Metadata>,
    /// Whether a label is bound to it.
    pub is_shared: bool,
    /// The newest of its requirements.
    pub(super) requirements: Link,
    /// The cell from which it was first reached. The root and the cells of a seed name themselves.
    parent: CellId,
    /// The feature by which it was first reached.
    feature: Option<&'a Name>,
}

impl<'a> Cell<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(id: CellId, content: Content<'a>, metadata: Option<&'a Metadata>) -> Self {
        Self { forward: id, content, metadata, is_shared: false, requirements: END, parent: id, feature: None }
    }

    #[inline]
    pub fn ever_had_requirements(&self) -> bool {
        self.requirements != END
    }
}

impl<'a> Store<'a> {
    pub fn new_root(&mut self) -> CellId {
        self.new_cell(self.cells.len() as CellId, None, None)
    }

    /// A new cell, which is open or holds an atom with its metadata.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new_cell(
        &mut self,
        parent: CellId,
        feature: Option<&'a Name>,
        atom: Option<(&'a Atom, &'a Metadata)>,
    ) -> CellId {
        let id = self.cells.len() as CellId;
        push_in_place(&mut self.cells, || {
            let cell = match atom {
                Some((atom, metadata)) => Cell::new(id, Content::Atom(Cow::Borrowed(atom)), Some(metadata)),
                None => Cell::new(id, Content::Open, None),
            };
            Cell { parent, feature, ..cell }
        });
        id
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// The cell that stands for all those that were merged with this one.
    #[inline]
    pub fn find(&self, mut id: CellId) -> CellId {
        while self.cell(id).forward != id {
            id = self.cell(id).forward;
        }
        id
    }

    #[inline]
    pub fn cell(&self, id: CellId) -> &Cell<'a> {
        &self.cells[id as usize]
    }

    /// A cell to change. A trial that is under way can take the change back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn edit(&mut self, id: CellId) -> &mut Cell<'a> {
        if id < self.logged_below {
            self.log_cell(id);
        }
        &mut self.cells[id as usize]
    }

    #[inline(never)]
    fn log_cell(&mut self, id: CellId) {
        self.trail.push(Undo::Cell(id, self.cell(id).clone()));
    }

    pub fn forward(&mut self, from: CellId, to: CellId) {
        self.edit(from).forward = to;
    }

    /// The features by which a cell was first reached.
    pub fn path(&self, mut id: CellId) -> Vec<&'a Name> {
        let mut path = Vec::new();
        while self.cell(id).parent != id {
            path.extend(self.cell(id).feature);
            id = self.cell(id).parent;
        }
        self.add_path_in_seed(id, &mut path);
        path.reverse();
        path
    }

    /// So many open cells, to be the members of `parent`.
    pub fn new_members(&mut self, parent: CellId, count: usize) -> Members {
        let first = self.cells.len() as CellId;
        for _ in 0..count {
            self.new_cell(parent, None, None);
        }
        self.list_members(first..self.cells.len() as CellId)
    }

    pub fn list_members(&mut self, cells: impl IntoIterator<Item = CellId>) -> Members {
        let start = self.members.len() as u32;
        self.members.extend(cells);
        Members { start, len: self.members.len() as u32 - start }
    }

    pub fn members(&self, members: Members) -> &[CellId] {
        &self.members[members.start as usize..][..members.len as usize]
    }

    /// The cells that a cell leads to, those that wait to be paired with its members included.
    pub fn parts(&self, id: CellId) -> Vec<CellId> {
        let mut parts: Vec<CellId> = self.features(id).map(|(_, cell)| cell).collect();
        if let Content::Collection(_, members) = self.cell(id).content {
            parts.extend(self.members(members));
        }
        for (_, requirement) in self.requirements(id) {
            if let Requirement::Pairing(left, right) = *requirement {
                parts.extend(self.members(left));
                parts.extend(self.members(right));
            }
        }
        parts
    }
}
