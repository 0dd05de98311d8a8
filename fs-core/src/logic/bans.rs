//! The part of negation that needs no search.

use super::atoms::{Remainder, subtract, unresolved_default};
use super::probe::Verdict;
use super::store::{Ban, CellId, Content, Opponent, Requirement, Step, Store, Term};
use crate::error::Result;
use crate::value::{Atom, Head};

impl<'a> Store<'a> {
    /// Takes what a term describes out of a cell.
    pub fn exclude(&mut self, cell: CellId, term: Term, opponent: Opponent) -> Step {
        let node = self.node(term);
        match node.head() {
            Head::Atom(atom) if !node.is_shared() => self.ban(cell, Ban::Atom(atom), opponent),
            Head::Alternation if !node.is_shared() => {
                for member in node.children() {
                    self.exclude(cell, term.part(member), opponent)?;
                }
                Ok(())
            }
            _ => {
                match self.probe_part(term, cell)? {
                    Verdict::Yes => return self.fail(cell, opponent),
                    Verdict::No => {}
                    Verdict::Maybe => self.require(cell, Requirement::Not(term)),
                }
                Ok(())
            }
        }
    }

    /// Bans something on a cell from now on. Fails if that leaves nothing.
    pub fn ban(&mut self, cell: CellId, ban: Ban<'a>, opponent: Opponent) -> Step {
        let cell = self.find(cell);
        let is_broken = match (ban, &self.cell(cell).content) {
            // Several bans may together cover an interval that none covers alone.
            (Ban::Atom(atom), Content::Atom(own)) if matches!(**own, Atom::Interval(_)) => {
                let mut banned = self.banned_atoms(cell);
                banned.push(atom);
                !self.leaves_some(own, &banned)?
            }
            (Ban::Atom(atom), Content::Atom(own)) => !self.leaves_some(own, &[atom])?,
            _ => self.breaks(cell, ban)?,
        };
        if is_broken {
            return self.fail(cell, opponent);
        }
        self.require(cell, Requirement::Ban(ban));
        if let Ban::Same(other) = ban {
            self.require(self.find(other), Requirement::Ban(Ban::Same(cell)));
        }
        Ok(())
    }

    /// Fails if a cell that has just changed breaks one of its bans.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check_bans(&mut self, cell: CellId, opponent: Opponent) -> Step {
        if self.cell(cell).ever_had_requirements() && self.breaks_any_ban(cell)? {
            self.fail(cell, opponent)
        } else {
            Ok(())
        }
    }

    fn breaks_any_ban(&self, cell: CellId) -> Result<bool> {
        for (_, requirement) in self.requirements(cell) {
            self.logic.spend(1)?;
            if let Requirement::Ban(ban) = requirement
                && self.breaks(cell, *ban)?
            {
                return Ok(true);
            }
        }
        match &self.cell(cell).content {
            Content::Atom(own) => Ok(!self.leaves_some(own, &self.banned_atoms(cell))?),
            _ => Ok(false),
        }
    }

    /// Whether a cell breaks one ban. Bans on an atom are left out, to be weighed together by [`Self::leaves_some`].
    fn breaks(&self, cell: CellId, ban: Ban<'a>) -> Result<bool> {
        Ok(match (ban, &self.cell(cell).content) {
            (Ban::Same(other), _) => self.find(other) == cell,
            (Ban::Atom(Atom::Default), Content::Structure { .. } | Content::Collection(..)) => {
                return Err(unresolved_default());
            }
            (Ban::Structure(banned), Content::Structure { type_name, .. }) => {
                banned.is_none_or(|banned| type_name.is_some_and(|own| self.logic.hierarchy.is_subtype(own, banned)))
            }
            (Ban::Feature(edge), _) => self.feature(cell, edge).is_some(),
            (Ban::Collection(org, len), Content::Collection(own, members)) => org == *own && len == members.len,
            _ => false,
        })
    }

    /// Whether anything is left of an atom once the banned ones are taken out.
    pub fn leaves_some(&self, atom: &Atom, banned: &[&Atom]) -> Result<bool> {
        self.logic.spend(banned.len())?;
        Ok(banned.is_empty() || !matches!(subtract(atom, banned)?, Remainder::Atoms(left) if left.is_empty()))
    }
}
