//! The fast path by which the first input goes into an empty store.
//!
//! Constraining an empty store by a value of atoms, structures, lists and bags cannot fail, and gives
//! one cell for each node. So such a value, the *seed*, is not walked. Node `n` simply becomes cell
//! `n`, and each structure borrows its edges from the value.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::cells::Cell;
use super::features::FEW_FEATURES;
use super::{CellId, Content, Features, Step, Store};
use crate::logic::small_map::SmallMap;
use crate::value::{Edge, Head, Name, NodeId, NodeRef, ROOT, Value};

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
        let Some(seed) = self.seed.filter(|_| goal != ROOT) else { return };
        let mut seen_labels = SmallMap::default();
        // The edges that are being followed, each at the head of those that are left to its node.
        let mut trail = SmallVec::<[(NodeRef<'a>, &'a [Edge]); 8]>::new();
        let mut node = seed.root();
        let mut edges = node.edges();
        seen_labels.add(ROOT, ());
        loop {
            let Some(edge) = edges.first() else {
                let Some(outer) = trail.pop() else { return };
                node = outer.0;
                edges = &outer.1[1..];
                continue;
            };
            if edge.target() == goal {
                break;
            }
            let part = seed.node(edge.target());
            if part.atom().is_some() || (part.is_shared() && seen_labels.get(edge.target()).is_some()) {
                edges = &edges[1..];
                continue;
            }
            if part.is_shared() {
                seen_labels.add(edge.target(), ());
            }
            trail.push((node, edges));
            node = part;
            edges = part.edges();
        }
        trail.push((node, edges));
        for (node, edges) in trail.iter().rev() {
            if node.is_structure() {
                path.push(edges[0].name());
            }
        }
    }
}
