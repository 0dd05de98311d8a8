//! The fast path by which the first input goes into an empty store.
//!
//! Constraining an empty store by a value of atoms, structures, lists and bags cannot fail, and gives
//! one cell for each node. So such a value, the *seed*, is not walked. Node `n` simply becomes cell
//! `n`, and each structure borrows its edges from the value.

use std::borrow::Cow;

use super::cells::Cell;
use super::features::FEW_FEATURES;
use super::{CellId, Content, Features, Step, Store};
use crate::value::{Head, Name, NodeId, ROOT, Value};

/// The cell that the inputs constrain.
pub(in crate::logic) const ROOT_CELL: CellId = ROOT;

impl<'a> Store<'a> {
    /// Gives an empty store its [`ROOT_CELL`], narrowed to what `value` describes.
    pub fn start_with(&mut self, value: &'a Value) -> Step {
        if value.is_known_to_be_plain() && self.logic.limits.allows_fast_path {
            self.seed_with(value);
            return Ok(());
        }
        let root = self.new_root();
        let term = self.load(value);
        self.constrain(root, term)
    }

    fn seed_with(&mut self, value: &'a Value) {
        let mut needs_second_look = false;
        self.cells.extend(value.nodes().enumerate().map(|(id, node)| {
            let content = match node.head() {
                Head::Atom(atom) => Content::Atom(Cow::Borrowed(atom)),
                Head::Structure(type_name) => {
                    needs_second_look |= node.edges().len() > FEW_FEATURES;
                    Content::Structure { type_name: type_name.as_ref(), features: Features::seeded(node.edges()) }
                }
                Head::Any => Content::Open,
                _ => {
                    needs_second_look = true;
                    Content::Open
                }
            };
            let mut cell = Cell::new(id as CellId, content, Some(node.metadata()));
            cell.is_shared = node.is_shared();
            cell
        }));
        if needs_second_look {
            self.list_members_and_index_features(value);
        }
        self.seed = Some(value);
    }

    fn list_members_and_index_features(&mut self, seed: &'a Value) {
        for (id, node) in (ROOT..).zip(seed.nodes()) {
            if let &Head::Collection(org) = node.head() {
                self.edit(id).content = Content::Collection(org, self.list_members(node.children()));
            } else if node.edges().len() > FEW_FEATURES {
                self.index_features(id);
            }
        }
    }

    /// Adds the features by which a walk of the seed first reaches `goal`, innermost first.
    pub(super) fn add_path_in_seed(&self, goal: NodeId, path: &mut Vec<&'a Name>) {
        let Some(seed) = self.seed else { return };
        let mut seen_labels = super::SmallMap::default();
        seed.add_path_to(goal, ROOT, &mut seen_labels, path);
    }
}

impl Value {
    /// Whether `goal` lies at or below `from`. If so, the features between them are added, innermost first.
    fn add_path_to<'a>(
        &'a self,
        goal: NodeId,
        from: NodeId,
        seen_labels: &mut super::SmallMap<NodeId, ()>,
        path: &mut Vec<&'a Name>,
    ) -> bool {
        if from == goal {
            return true;
        }
        let node = self.node(from);
        if node.is_shared() {
            if seen_labels.get(from).is_some() {
                return false;
            }
            seen_labels.add(from, ());
        }
        for edge in node.edges() {
            let part = edge.target();
            let leads_there = part == goal
                || (self.node(part).atom().is_none()
                    && crate::limits::deeper(|| self.add_path_to(goal, part, seen_labels, path)));
            if leads_there {
                if node.is_structure() {
                    path.push(edge.name());
                }
                return true;
            }
        }
        false
    }
}
