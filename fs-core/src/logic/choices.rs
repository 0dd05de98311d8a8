//! Requirements that can be met in several ways.

use super::matching::cancel_equal;
use super::probe::Verdict;
use super::store::{CellId, Content, Members, Opponent, Requirement, RequirementId, Step, Store, Term};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::Name;

/// One way to meet a requirement.
#[derive(Clone, Copy)]
pub(super) enum Choice<'a> {
    /// It is met already.
    Met,
    Member(Term),
    Type(&'a Name),
    /// Pair these two members, by their indices, and the others later.
    Pair(usize, usize),
}

impl<'a> Store<'a> {
    /// Demands that the members of two sets or bags pair off one to one.
    pub fn pair_off(&mut self, cell: CellId, left: Members, right: Members, opponent: Opponent) -> Step {
        let keyed = |members| self.members(members).iter().map(|&member| (member, self.lone_atom(member)));
        let (left, right) = cancel_equal(keyed(left), keyed(right));
        self.logic.spend(left.len() / 8)?;
        if left.is_empty() {
            return Ok(());
        }
        if left.iter().chain(&right).all(|&member| self.lone_atom(member).is_some()) {
            return self.fail(cell, opponent);
        }
        let requirement = Requirement::Pairing(self.list_members(left), self.list_members(right));
        self.require(cell, requirement);
        Ok(())
    }

    /// The ways in which a requirement could be met. Some of them may clash.
    pub fn choices(&mut self, requirement: RequirementId) -> Result<Vec<Choice<'a>>> {
        let cell = self.pending(requirement).cell;
        Ok(match self.pending(requirement).requirement.clone() {
            Requirement::Either(term) => match self.probe(term, cell)? {
                Verdict::No => Vec::new(),
                Verdict::Yes if self.is_closed(term) => vec![Choice::Met],
                _ => self.node(term).children().map(|member| Choice::Member(term.part(member))).collect(),
            },
            Requirement::Types(names) => names.iter().map(|name| Choice::Type(name)).collect(),
            Requirement::Pairing(left, right) => {
                let lefts = self.unlike_members(left)?;
                let rights = self.unlike_members(right)?;
                // One member of either side has to find a partner. The side with fewer to try offers them.
                if lefts.len() < rights.len() {
                    lefts.into_iter().map(|index| Choice::Pair(index, 0)).collect()
                } else {
                    rights.into_iter().map(|index| Choice::Pair(0, index)).collect()
                }
            }
            _ => vec![Choice::Met],
        })
    }

    /// Meets a requirement in one of its ways.
    pub fn choose(&mut self, requirement: RequirementId, choice: Choice<'a>) -> Step {
        self.finish(requirement);
        let cell = self.find(self.pending(requirement).cell);
        match (choice, &self.pending(requirement).requirement) {
            (Choice::Member(term), _) => self.constrain(cell, term),
            (Choice::Type(name), _) => self.meet_structure(cell, Some(name), Opponent::Requirement(requirement)),
            (Choice::Pair(a, b), &Requirement::Pairing(left, right)) => {
                self.merge(self.members(left)[a], self.members(right)[b])?;
                let left = self.without(left, a);
                let right = self.without(right, b);
                self.pair_off(self.find(cell), left, right, Opponent::Requirement(requirement))
            }
            _ => Ok(()),
        }
    }

    /// The members but for the one at `index`.
    pub fn without(&mut self, members: Members, index: usize) -> Members {
        let mut cells = self.members(members).to_vec();
        cells.remove(index);
        self.list_members(cells)
    }

    /// The indices of the members, leaving out those that could change places with one that is
    /// listed, since pairing them gives the same result.
    pub fn unlike_members(&self, members: Members) -> Result<Vec<usize>> {
        // A longer memory would cost more than it saves where all members differ.
        const REMEMBERED: usize = 4;
        let cells = self.members(members);
        self.logic.spend(cells.len())?;
        let mut kept: Vec<usize> = Vec::new();
        for (index, &cell) in cells.iter().enumerate() {
            if !kept.iter().take(REMEMBERED).any(|&known| self.are_twins(cells[known], cell)) {
                kept.push(index);
            }
        }
        Ok(kept)
    }

    /// Whether two cells say the same, and nothing else bears on either.
    fn are_twins(&self, a: CellId, b: CellId) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        if self.cell(a).is_shared || self.cell(b).is_shared || !self.have_same_requirements(a, b) {
            return false;
        }
        match (&self.cell(a).content, &self.cell(b).content) {
            (Content::Open, Content::Open) => true,
            (Content::Atom(own), Content::Atom(other)) => own == other,
            (
                Content::Structure { type_name, features },
                Content::Structure { type_name: other_type, features: other_features },
            ) => {
                let has_twin = |(edge, own)| self.feature(b, edge).is_some_and(|other| self.are_twins(own, other));
                type_name == other_type
                    && features.len() == other_features.len()
                    && deeper(|| self.features(a).all(has_twin))
            }
            (&Content::Collection(org, members), &Content::Collection(other_org, other_members)) => {
                let mut pairs = self.members(members).iter().zip(self.members(other_members));
                org == other_org
                    && members.len == other_members.len
                    && deeper(|| pairs.all(|(&own, &other)| self.are_twins(own, other)))
            }
            _ => false,
        }
    }

    /// Whether the requirements of two cells are equal alternations without labels, one by one.
    fn have_same_requirements(&self, a: CellId, b: CellId) -> bool {
        if self.requirements(a).count() != self.requirements(b).count() {
            return false;
        }
        self.requirements(a).zip(self.requirements(b)).all(|((_, own), (_, other))| {
            let (&Requirement::Either(own), &Requirement::Either(other)) = (own, other) else { return false };
            let has_label = self.value(own).reaches(own.node, |node| node.is_shared());
            !has_label && self.value(own).same(own.node, self.value(other), other.node)
        })
    }
}
