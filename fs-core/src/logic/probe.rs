//! A quick look at whether a cell already fits a term, with no search and no change.

use super::atoms::{covers, meet, unresolved_default};
use super::matching::{cancel_equal, has_perfect_matching};
use super::store::{CellId, Content, Members, Store, Term};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::{Atom, Head, Name, NodeId, Org};

/// Past this many members, an alternation is looked into by hashing.
const FEW_MEMBERS: usize = 16;

/// Whether a cell fits a term. `Yes` and `No` stay true however the cell is narrowed later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    No,
    Maybe,
    Yes,
}

impl<'a> Store<'a> {
    /// Judges a term's content, leaving aside a label on the term itself.
    pub fn probe(&mut self, term: Term, cell: CellId) -> Result<Verdict> {
        self.logic.spend(1)?;
        let node = self.node(term);
        let cell = self.find(cell);
        match (node.head(), &self.cell(cell).content) {
            (Head::Any, _) => Ok(Verdict::Yes),
            (Head::Atom(atom), Content::Atom(own)) => Ok(match meet(atom, own)? {
                None => Verdict::No,
                // Bare text has yet to take the atom's kind.
                Some(met) if *met == **own && covers(atom, own) => Verdict::Yes,
                Some(_) => Verdict::Maybe,
            }),
            (Head::Atom(_) | Head::Structure(_) | Head::Collection(_), Content::Open) => Ok(Verdict::Maybe),
            (Head::Atom(Atom::Default), _) => Err(unresolved_default()),
            _ => deeper(|| self.probe_compound(term, cell)),
        }
    }

    /// Judges a part of a term. Whether a label fits takes more than a look.
    pub fn probe_part(&mut self, term: Term, cell: CellId) -> Result<Verdict> {
        if self.node(term).is_shared() { Ok(Verdict::Maybe) } else { self.probe(term, cell) }
    }

    fn probe_compound(&mut self, term: Term, cell: CellId) -> Result<Verdict> {
        let node = self.node(term);
        match (node.head(), &self.cell(cell).content) {
            (Head::Structure(wanted), &Content::Structure { type_name, .. }) => {
                let own = self.probe_type(wanted.as_ref(), type_name);
                self.all(own, node.edges(), |store, edge| match store.feature(cell, edge) {
                    Some(target) => store.probe_part(term.part(edge.target()), target),
                    None => Ok(Verdict::Maybe),
                })
            }
            (Head::Collection(org), &Content::Collection(own, members))
                if *org == own && members.len as usize == node.edges().len() =>
            {
                if own == Org::List {
                    self.probe_in_order(term, members)
                } else {
                    self.probe_unordered(term, members)
                }
            }
            (Head::Alternation, _) => self.probe_alternation(term, cell),
            (Head::Negation, _) => self.all(Verdict::Yes, node.children(), |store, inner| {
                store.probe_part(term.part(inner), cell).map(Verdict::opposite)
            }),
            (Head::Conjunction, _) => {
                self.all(Verdict::Yes, node.children(), |store, operand| store.probe_part(term.part(operand), cell))
            }
            _ => {
                self.refuse_default(cell)?;
                Ok(Verdict::No)
            }
        }
    }

    /// The weakest of `verdict` and the verdicts on all the parts.
    fn all<T>(
        &mut self,
        mut verdict: Verdict,
        parts: impl IntoIterator<Item = T>,
        mut judge: impl FnMut(&mut Self, T) -> Result<Verdict>,
    ) -> Result<Verdict> {
        for part in parts {
            if verdict == Verdict::No {
                break;
            }
            verdict = verdict.min(judge(self, part)?);
        }
        Ok(verdict)
    }

    pub fn probe_type(&self, wanted: Option<&Name>, own: Option<&Name>) -> Verdict {
        match (wanted, own) {
            (None, _) => Verdict::Yes,
            (Some(wanted), Some(own)) if self.logic.hierarchy.is_subtype(own, wanted) => Verdict::Yes,
            (Some(wanted), Some(own)) if self.logic.hierarchy.meet(own, wanted).is_empty() => Verdict::No,
            _ => Verdict::Maybe,
        }
    }

    fn probe_alternation(&mut self, term: Term, cell: CellId) -> Result<Verdict> {
        let node = self.node(term);
        // A cell fits an alternation unless it misses all the members.
        let misses = |store: &mut Self, member| store.probe_part(term.part(member), cell).map(Verdict::opposite);
        if node.edges().len() <= FEW_MEMBERS || self.definite_atom(cell).is_none() {
            return self.all(Verdict::Yes, node.children(), misses).map(Verdict::opposite);
        }
        let index = self.word_index(term);
        if self.definite_atom(cell).is_some_and(|atom| index.words.contains(atom)) {
            return Ok(Verdict::Yes);
        }
        self.all(Verdict::Yes, index.others.iter().copied(), misses).map(Verdict::opposite)
    }

    fn probe_in_order(&mut self, term: Term, members: Members) -> Result<Verdict> {
        self.all(Verdict::Yes, self.node(term).children().enumerate(), |store, (index, member)| {
            store.probe_part(term.part(member), store.members(members)[index])
        })
    }

    fn probe_unordered(&mut self, term: Term, members: Members) -> Result<Verdict> {
        if self.probe_in_order(term, members)? == Verdict::Yes {
            return Ok(Verdict::Yes);
        }
        let (wanted, own) = self.unmatched_members(term, members);
        let mut verdicts = Vec::new();
        for &member in &wanted {
            let row = own.iter().map(|&cell| self.probe_part(term.part(member), cell));
            let row = row.collect::<Result<Vec<_>>>()?;
            if row.iter().all(|&verdict| verdict == Verdict::No) {
                return Ok(Verdict::No);
            }
            verdicts.push(row);
        }
        // The verdict is the best one for which every member finds a partner of its own.
        for least in [Verdict::Yes, Verdict::Maybe] {
            let partners = |row: &Vec<Verdict>| (0..row.len()).filter(|&index| row[index] >= least).collect();
            if has_perfect_matching(self.logic, &verdicts.iter().map(partners).collect::<Vec<_>>())? {
                return Ok(least);
            }
        }
        Ok(Verdict::No)
    }

    /// The members of a set or bag term and of a cell, without the lone atoms that both have.
    pub fn unmatched_members(&self, term: Term, members: Members) -> (Vec<NodeId>, Vec<CellId>) {
        let value = self.value(term);
        let wanted = value.node(term.node).children().map(|id| (id, value.node(id).lone_atom()));
        cancel_equal(wanted, self.members(members).iter().map(|&cell| (cell, self.lone_atom(cell))))
    }

    /// The atom in a cell, if it is exactly one thing that nothing else bears on.
    pub fn lone_atom(&self, cell: CellId) -> Option<&Atom> {
        let cell = self.find(cell);
        self.definite_atom(cell).filter(|_| !self.cell(cell).is_shared && self.requirements(cell).next().is_none())
    }
}

impl Verdict {
    fn opposite(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Maybe => Self::Maybe,
            Self::Yes => Self::No,
        }
    }
}
