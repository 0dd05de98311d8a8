//! The choices and negations that wait on cells.

use std::ops::Range;
use std::rc::Rc;

use super::{CellId, Link, Members, Store, Term, Undo};
use crate::value::{Atom, Edge, Name, Org};

pub(in crate::logic) type RequirementId = u32;

/// What a cell has yet to satisfy.
#[derive(Clone)]
pub(in crate::logic) enum Requirement<'a> {
    /// One member of an alternation.
    Either(Term),
    /// One of several most general common subtypes.
    Types(Rc<[&'a Name]>),
    /// The members of two sets or bags, paired off.
    Pairing(Members, Members),
    /// Not this term.
    Not(Term),
    /// The members of this set all differ.
    Distinct,
    Ban(Ban<'a>),
}

/// A negation simple enough to be checked whenever its cell changes.
#[derive(Clone, Copy)]
pub(in crate::logic) enum Ban<'a> {
    Atom(&'a Atom),
    /// Any structure, or one of this type.
    Structure(Option<&'a Name>),
    /// A feature with the name of this one.
    Feature(&'a Edge),
    /// A collection of this organisation and size.
    Collection(Org, u32),
    /// Being one value with this cell.
    Same(CellId),
}

impl Requirement<'_> {
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Either(_) | Self::Types(_) | Self::Pairing(..))
    }
}

/// A requirement, and the cell on which it was put.
pub(in crate::logic) struct Pending<'a> {
    pub cell: CellId,
    pub requirement: Requirement<'a>,
    pub is_done: bool,
}

impl<'a> Store<'a> {
    /// Puts a new requirement on a cell.
    pub fn require(&mut self, cell: CellId, requirement: Requirement<'a>) {
        self.pending.push(Pending { cell, requirement, is_done: false });
        self.attach(cell, self.requirement_ids().end - 1);
    }

    /// Lists a requirement among those of a cell.
    pub fn attach(&mut self, cell: CellId, requirement: RequirementId) {
        let link = self.requirement_links.len() as Link;
        let older = std::mem::replace(&mut self.edit(cell).requirements, link);
        self.requirement_links.push((requirement, older));
    }

    /// Marks a requirement as met, or as replaced by others.
    pub fn finish(&mut self, requirement: RequirementId) {
        let pending = &mut self.pending[requirement as usize];
        if !pending.is_done {
            pending.is_done = true;
            self.log(|| Undo::Done(requirement));
        }
    }

    pub fn pending(&self, requirement: RequirementId) -> &Pending<'a> {
        &self.pending[requirement as usize]
    }

    pub fn requirement_ids(&self) -> Range<RequirementId> {
        0..self.pending.len() as RequirementId
    }

    /// A cell's open requirements, newest first.
    pub fn requirements(&self, id: CellId) -> impl Iterator<Item = (RequirementId, &Requirement<'a>)> {
        let first = self.requirement_links.get(self.cell(id).requirements as usize);
        std::iter::successors(first, |(_, older)| self.requirement_links.get(*older as usize))
            .filter(|(requirement, _)| !self.pending(*requirement).is_done)
            .map(|&(requirement, _)| (requirement, &self.pending(requirement).requirement))
    }

    /// The newest choice that waits on a cell.
    pub fn open_choice(&self, id: CellId) -> Option<RequirementId> {
        let (choice, _) = self.requirements(id).find(|(_, requirement)| requirement.is_choice())?;
        Some(choice)
    }

    /// The atoms that a cell must not be, newest first.
    pub fn banned_atoms(&self, id: CellId) -> Vec<&'a Atom> {
        let mut atoms = Vec::new();
        for (_, requirement) in self.requirements(id) {
            if let Requirement::Ban(Ban::Atom(atom)) = *requirement {
                atoms.push(atom);
            }
        }
        atoms
    }
}
