//! The choices and negations that wait on cells.

use std::ops::Range;
use std::rc::Rc;

use super::{CellId, DutyId, END, Link, Members, Store, Term, Undo};
use crate::value::{Atom, Name, Org};

/// What a cell has yet to satisfy.
#[derive(Clone)]
pub(in crate::logic) enum Duty<'a> {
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
    Feature(&'a Name),
    Collection(Org, u32),
    Same(CellId),
}

impl Duty<'_> {
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Either(_) | Self::Types(_) | Self::Pairing(..))
    }
}

pub(in crate::logic) struct Assignment<'a> {
    pub cell: CellId,
    pub duty: Duty<'a>,
    pub done: bool,
}

impl<'a> Store<'a> {
    pub fn assign(&mut self, cell: CellId, duty: Duty<'a>) {
        self.assignments.push(Assignment { cell, duty, done: false });
        self.attach(cell, self.duty_ids().end - 1);
    }

    pub fn attach(&mut self, cell: CellId, duty: DutyId) {
        let link = self.duty_links.len() as Link;
        let older = std::mem::replace(&mut self.edit(cell).duties, link);
        self.duty_links.push((duty, older));
    }

    pub fn finish(&mut self, duty: DutyId) {
        if !std::mem::replace(&mut self.assignments[duty as usize].done, true) {
            self.log(Undo::Done(duty));
        }
    }

    pub fn assignment(&self, duty: DutyId) -> &Assignment<'a> {
        &self.assignments[duty as usize]
    }

    pub fn duty_ids(&self) -> Range<DutyId> {
        0..self.assignments.len() as DutyId
    }

    #[inline]
    pub fn ever_had_duties(&self, id: CellId) -> bool {
        self.cell(id).duties != END
    }

    /// A cell's open duties, newest first.
    pub fn duties(&self, id: CellId) -> impl Iterator<Item = (DutyId, &Duty<'a>)> {
        let first = self.duty_links.get(self.cell(id).duties as usize);
        std::iter::successors(first, |(_, older)| self.duty_links.get(*older as usize))
            .filter(|(duty, _)| !self.assignment(*duty).done)
            .map(|&(duty, _)| (duty, &self.assignment(duty).duty))
    }

    pub fn banned_atoms(&self, id: CellId) -> Vec<&'a Atom> {
        let atom =
            |(_, duty): (DutyId, &Duty<'a>)| if let Duty::Ban(Ban::Atom(atom)) = *duty { Some(atom) } else { None };
        self.duties(id).filter_map(atom).collect()
    }
}
