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

/// A part of the store as a graph, whose vertices are numbered in the order of a depth-first walk.
#[derive(Default)]
struct Outline {
    tree: DepthFirstTree,
    vertices: HashMap<CellId, u32>,
    cells: Vec<CellId>,
    /// Each open requirement with its vertex, oldest first.
    requirements: Vec<(RequirementId, u32)>,
}

impl Store<'_> {
    #[inline]
    pub fn layout(&mut self, root: CellId) -> Result<Layout> {
        if self.pending.is_empty() { Ok(Layout::default()) } else { self.layout_of_requirements(root) }
    }

    fn layout_of_requirements(&mut self, root: CellId) -> Result<Layout> {
        let mut outline = self.outline(root)?;
        self.add_ties_by_labels(&mut outline)?;
        let owners = outline.tree.owners();
        let mut layout = Layout::default();
        for (requirement, vertex) in outline.requirements {
            layout.all.push(requirement);
            // These are checked where they stand, and need no part to be settled in.
            if matches!(self.pending(requirement).requirement, Requirement::Ban(_) | Requirement::Distinct) {
                continue;
            }
            let owner = outline.cells[owners[vertex as usize] as usize];
            if owner == outline.cells[0] {
                layout.own.push(requirement);
            } else {
                layout.owners.insert(owner);
            }
        }
        Ok(layout)
    }

    fn outline(&self, root: CellId) -> Result<Outline> {
        let mut outline = Outline::default();
        let mut stack = vec![(root, 0)];
        while let Some((cell, parent)) = stack.pop() {
            self.logic.spend(1)?;
            let cell = self.find(cell);
            if let Some(&vertex) = outline.vertices.get(&cell) {
                outline.tree.other_edges.push((parent, vertex));
                continue;
            }
            let vertex = outline.cells.len() as u32;
            outline.vertices.insert(cell, vertex);
            outline.cells.push(cell);
            outline.tree.parents.push(parent);
            outline.requirements.extend(self.requirements(cell).map(|(requirement, _)| (requirement, vertex)));
            stack.extend(self.parts(cell).into_iter().rev().map(|part| (part, vertex)));
        }
        outline.requirements.sort_unstable();
        Ok(outline)
    }

    /// Ties each requirement to the cells of its bound labels, and to the other requirements that
    /// hold one of its unbound labels.
    fn add_ties_by_labels(&mut self, outline: &mut Outline) -> Result<()> {
        let ties = &mut outline.tree.other_edges;
        let mut first_users: HashMap<Term, u32> = HashMap::default();
        for &(requirement, vertex) in &outline.requirements {
            for label in self.labels_in(requirement)? {
                let Some(cell) = self.binding(label) else {
                    let first = *first_users.entry(label).or_insert(vertex);
                    ties.extend([(vertex, first), (first, vertex)]);
                    continue;
                };
                if let Some(&bound) = outline.vertices.get(&self.find(cell)) {
                    ties.push((vertex, bound));
                }
            }
        }
        Ok(())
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
            if node.is_shared() {
                let is_new = labels.insert(term);
                // What lies below a bound label is in the store, where the outline finds it.
                if !is_new || self.binding(term).is_some() {
                    continue;
                }
            }
            stack.extend(node.children().map(|part| term.part(part)));
        }
        Ok(labels)
    }
}
