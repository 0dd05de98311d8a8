//! Which part of a store each choice or negation has to be settled in.

use foldhash::{HashMap, HashSet};

use super::store::{CellId, Requirement, RequirementId, Store, Term};
use crate::error::Result;
use crate::value::DepthFirstTree;

/// The open requirements at and below one cell, whose part of the store is closed.
#[derive(Default)]
pub(super) struct Layout {
    /// The choices and negations that no smaller part can settle.
    pub own: Vec<RequirementId>,
    /// Every open requirement.
    pub all: Vec<RequirementId>,
    /// The cells below that settle requirements by themselves.
    pub owners: HashSet<CellId>,
}

impl Store<'_> {
    pub fn layout(&mut self, root: CellId) -> Result<Layout> {
        if self.pending.is_empty() {
            return Ok(Layout::default());
        }
        let mut outline = DepthFirstTree::default();
        let mut vertices: HashMap<CellId, u32> = HashMap::default();
        let mut cells = Vec::new();
        let mut requirements = Vec::new();
        let mut stack = vec![(root, 0)];
        while let Some((cell, parent)) = stack.pop() {
            self.logic.spend(1)?;
            let cell = self.find(cell);
            let fresh = cells.len() as u32;
            let vertex = *vertices.entry(cell).or_insert(fresh);
            if vertex != fresh {
                outline.other_edges.push((parent, vertex));
                continue;
            }
            cells.push(cell);
            outline.parents.push(parent);
            requirements.extend(self.requirements(cell).map(|(requirement, _)| (requirement, vertex)));
            stack.extend(self.parts(cell).into_iter().rev().map(|part| (part, vertex)));
        }
        requirements.sort_unstable();

        let mut first_users: HashMap<Term, u32> = HashMap::default();
        for &(requirement, vertex) in &requirements {
            for label in self.labels_in(requirement)? {
                match self.binding(label) {
                    Some(cell) => outline.other_edges.extend(vertices.get(&self.find(cell)).map(|&to| (vertex, to))),
                    None => {
                        let first = *first_users.entry(label).or_insert(vertex);
                        outline.other_edges.extend([(vertex, first), (first, vertex)]);
                    }
                }
            }
        }

        let owners = outline.owners();
        let mut layout = Layout::default();
        for (requirement, vertex) in requirements {
            layout.all.push(requirement);
            match owners[vertex as usize] {
                _ if matches!(self.pending(requirement).requirement, Requirement::Ban(_) | Requirement::Distinct) => {}
                0 => layout.own.push(requirement),
                owner => drop(layout.owners.insert(cells[owner as usize])),
            }
        }
        Ok(layout)
    }

    /// The labels that may tie a requirement to something outside it.
    fn labels_in(&mut self, requirement: RequirementId) -> Result<HashSet<Term>> {
        let mut labels = HashSet::default();
        let mut stack: Vec<Term> = match self.pending(requirement).requirement.clone() {
            Requirement::Either(term) if !self.is_closed(term) => {
                self.node(term).children().map(|member| term.part(member)).collect()
            }
            Requirement::Not(term) => vec![term],
            _ => Vec::new(),
        };
        while let Some(term) = stack.pop() {
            self.logic.spend(1)?;
            let node = self.node(term);
            if !node.is_shared() || (labels.insert(term) && self.binding(term).is_none()) {
                stack.extend(node.children().map(|part| term.part(part)));
            }
        }
        Ok(labels)
    }
}
