//! Turning the last clash of a store into an error.

use super::Output;
use super::requirements::LocalLabels;
use crate::error::{Category, Error, Result};
use crate::logic::store::{Content, Opponent, Requirement, RequirementId, Step, Store};
use crate::value::{Head, Node};

impl Store<'_> {
    /// The last clash, with its path and both values.
    pub fn describe_clash(&mut self) -> Error {
        let path = self.path(self.clash.0);
        match self.clash_without_path() {
            Ok(clash) => clash.under(&path),
            Err(past_limit) => past_limit,
        }
    }

    fn clash_without_path(&mut self) -> Result<Error> {
        let (cell, opponent) = self.clash;
        let right = self.sketch(|output| output.compound(|output| output.opponent(opponent)));
        // A requirement that is shown on the right must not be shown on the left too.
        if let Opponent::Requirement(requirement) = opponent {
            self.finish(requirement);
        }
        let left = self.sketch(|output| output.cell(cell, 0))?;
        if matches!(opponent, Opponent::Cell(other) if other == cell) {
            let message = format!("the members of the set {} cannot all differ", left.brief());
            return Ok(Error::new(Category::Clash, message));
        }
        Ok(Error::clash(left, right?))
    }
}

impl Output<'_, '_> {
    fn opponent(&mut self, opponent: Opponent) -> Step<Node> {
        match opponent {
            Opponent::Term(term) => self.term_content(term, &mut LocalLabels::default(), 0),
            Opponent::Cell(cell) if self.store.cell(cell).ever_had_requirements() => {
                let id = self.with_requirements(cell, 0)?;
                Ok(self.value.node(id).to_node())
            }
            Opponent::Cell(cell) => self.content_node(cell, 0),
            Opponent::Requirement(requirement) => self.requirement(requirement),
        }
    }

    fn requirement(&mut self, requirement: RequirementId) -> Step<Node> {
        let pending = self.store.pending(requirement);
        let content = &self.store.cell(self.store.find(pending.cell)).content;
        match (pending.requirement.clone(), content) {
            (Requirement::Either(term), _) => self.term_content(term, &mut LocalLabels::default(), 0),
            (Requirement::Not(term), _) => {
                let excluded = self.term(term, &mut LocalLabels::default(), 0)?;
                Ok(Node::with_members(Head::Negation, [excluded]))
            }
            (Requirement::Pairing(_, others), &Content::Collection(org, _)) => {
                Ok(Node::with_edges(Head::Collection(org), self.members(others, 0)?))
            }
            (Requirement::Types(names), _) => {
                let mut structures = Vec::new();
                for &name in names.iter() {
                    structures.push(self.value.push(Node::new(Head::Structure(Some(name.clone())))));
                }
                Ok(Node::with_members(Head::Alternation, structures))
            }
            _ => Ok(Node::new(Head::Any)),
        }
    }
}
