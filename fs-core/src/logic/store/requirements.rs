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
    Collection(Org, u32),
    Same(CellId),
}

impl Requirement<'_> {
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Either(_) | Self::Types(_) | Self::Pairing(..))
    }
}

pub(in crate::logic) struct Pending<'a> {
    pub cell: CellId,
    pub requirement: Requirement<'a>,
    pub is_done: bool,
}

impl<'a> Store<'a> {
    pub fn require(&mut self, cell: CellId, requirement: Requirement<'a>) {
        self.pending.push(Pending { cell, requirement, is_done: false });
        self.attach(cell, self.requirement_ids().end - 1);
    }

    pub fn attach(&mut self, cell: CellId, requirement: RequirementId) {
        let link = self.requirement_links.len() as Link;
        let older = std::mem::replace(&mut self.edit(cell).requirements, link);
        self.requirement_links.push((requirement, older));
    }

    pub fn finish(&mut self, requirement: RequirementId) {
        if !std::mem::replace(&mut self.pending[requirement as usize].is_done, true) {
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

    pub fn banned_atoms(&self, id: CellId) -> Vec<&'a Atom> {
        let atom = |(_, requirement): (RequirementId, &Requirement<'a>)| {
            if let Requirement::Ban(Ban::Atom(atom)) = *requirement { Some(atom) } else { None }
        };
        self.requirements(id).filter_map(atom).collect()
    }
}
