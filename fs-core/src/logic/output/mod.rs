//! Writing cells out as a value.

mod clash;
mod requirements;

use smallvec::SmallVec;

use super::layout::Layout;
use super::small_map::SmallMap;
use super::store::{CellId, Content, Fail, Features, Members, Step, Store};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::{Atom, Edge, Edges, Head, Name, Node, NodeId, ROOT, Value};

/// A value that is being written.
struct Output<'s, 'a> {
    store: &'s mut Store<'a>,
    value: Value,
    /// The node of each shared cell that has been written.
    written: SmallMap<CellId, NodeId>,
    /// The root and layout of a settled part. A sketch has none, and shows requirements as they stand.
    settled: Option<(CellId, &'s Layout)>,
}

impl<'a> Store<'a> {
    /// Writes a part whose own choices have been made. It lies at `depth` in the result.
    pub fn write(&mut self, root: CellId, layout: &Layout, depth: usize) -> Step<Value> {
        let root = self.find(root);
        let nodes = if depth == 1 { self.cell_count() } else { 1 };
        // Shared values have several edges that lead to them.
        let value = Value::with_room(nodes, nodes + nodes / 4);
        let mut output = Output { store: self, value, written: SmallMap::default(), settled: Some((root, layout)) };
        output.cell(root, depth)?;
        Ok(output.value)
    }

    /// Writes something without settling any requirement, to be shown or compared.
    fn sketch(&mut self, draw: impl FnOnce(&mut Output<'_, 'a>) -> Step<NodeId>) -> Result<Value> {
        let value = Value::with_capacity(1);
        let mut output = Output { store: self, value, written: SmallMap::default(), settled: None };
        match draw(&mut output) {
            Ok(ROOT) => Ok(output.value),
            Ok(root) => Ok(output.value.extract(root)),
            Err(Fail::Clash) => Ok(Value::any().negated()),
            Err(Fail::Error(error)) => Err(error),
        }
    }

    /// Whether no two members of a set are already the same thing.
    pub fn has_distinct_members(&mut self, cell: CellId) -> Result<bool> {
        let set = self.sketch(|output| output.content(cell, 0))?;
        Ok(set.distinct_members(ROOT).len() == set.root().edges().len())
    }
}

impl<'a> Output<'_, 'a> {
    /// Writes a cell with its requirements, or refers to it if it is shared and has been written.
    fn cell(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        let cell = self.store.find(cell);
        let is_shared = self.store.cell(cell).is_shared;
        if is_shared && let Some(id) = self.written.get(cell) {
            self.value.node_mut(id).mark_shared();
            return Ok(id);
        }
        if let Some((root, layout)) = self.settled {
            self.store.logic.limits.check_depth(depth)?;
            if !layout.owners.is_empty() && cell != root && layout.owners.contains(&cell) {
                return self.settle_apart(cell, depth);
            }
        }
        if is_shared {
            self.written.add(cell, self.value.next_id());
        }
        if self.store.cell(cell).ever_had_requirements() {
            self.with_requirements(cell, depth)
        } else {
            self.content(cell, depth)
        }
    }

    /// The fast path of [`content_node`](Self::content_node), which writes a structure straight into the value.
    fn structure(
        &mut self,
        cell: CellId,
        type_name: Option<&Name>,
        mut features: Features<'a>,
        depth: usize,
    ) -> Step<NodeId> {
        self.store.logic.spend(1 + features.len())?;
        if self.settled.is_some() && features.len() > 0 {
            self.store.logic.limits.check_depth(depth + 1)?;
        }
        let metadata = self.store.cell(cell).metadata;
        let id = self.value.push_leaf(|| (Head::Structure(None), metadata.cloned().unwrap_or_default()));
        if let Some(name) = type_name {
            self.value.node_mut(id).set_head(Head::Structure(Some(name.clone())));
        }

        // The edges must form one run, so a part that may have edges of its own waits until all are made.
        let mut waiting = SmallVec::<[(u32, CellId); 16]>::new();
        let store = &*self.store;
        self.value.make_edges(id, features.len(), |index, leaves| {
            let (edge, target) = features.take_first(store).expect("the features were counted");
            let target = store.find(target);
            let cell = store.cell(target);
            match (&cell.content, cell.metadata) {
                (Content::Atom(atom), Some(metadata)) if !cell.is_shared && !cell.ever_had_requirements() => {
                    edge.leading_to(leaves.push_atom(atom, metadata))
                }
                _ => {
                    waiting.push((index as u32, target));
                    edge.leading_to(ROOT)
                }
            }
        });
        for &(index, part) in &waiting {
            let written = self.cell(part, depth + 1)?;
            self.value.node_mut(id).edges_mut()[index as usize].set_target(written);
        }
        Ok(id)
    }

    /// Writes a closed part that has choices of its own to make.
    #[inline(never)]
    fn settle_apart(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        let part = deeper(|| self.store.normal_form(cell, depth))?;
        self.store.logic.spend(part.node_count())?;
        let id = self.value.adopt(part);
        self.written.add(self.store.find(cell), id);
        Ok(id)
    }

    /// Writes a node whose parts may lead back to it. It is any value until it is whole.
    fn compound(&mut self, fill: impl FnOnce(&mut Self) -> Step<Node>) -> Step<NodeId> {
        let id = self.value.push(Node::new(Head::Any));
        let node = deeper(|| fill(self))?;
        self.value.node_mut(id).overwrite(node);
        Ok(id)
    }

    /// Writes a cell without its requirements.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        match self.store.cell(cell).content {
            Content::Open | Content::Atom(_) => {
                let node = self.content_node(cell, depth)?;
                Ok(self.value.push(node))
            }
            Content::Structure { type_name, features } => deeper(|| self.structure(cell, type_name, features, depth)),
            Content::Collection(..) => self.compound(|output| output.content_node(cell, depth)),
        }
    }

    /// Writes the parts of a cell, and returns its own node, which the caller may yet change.
    #[inline(never)]
    fn content_node(&mut self, cell: CellId, depth: usize) -> Step<Node> {
        self.store.logic.spend(1)?;
        let metadata = self.store.cell(cell).metadata.cloned().unwrap_or_default();
        let (head, edges) = match &self.store.cell(cell).content {
            Content::Open => (Head::Any, Edges::new()),
            Content::Atom(atom) => (Head::Atom(Atom::clone(atom)), Edges::new()),
            &Content::Collection(org, members) => (Head::Collection(org), self.members(members, depth)?),
            &Content::Structure { type_name, mut features } => {
                let mut edges = Edges::with_capacity(features.len());
                while let Some((edge, target)) = features.take_first(self.store) {
                    edges.push(edge.leading_to(self.cell(target, depth + 1)?));
                }
                (Head::Structure(type_name.cloned()), edges)
            }
        };
        Ok(Node::from_parts(head, edges, metadata))
    }

    fn members(&mut self, members: Members, depth: usize) -> Step<Edges> {
        let mut edges = Edges::with_capacity(members.len as usize);
        for index in 0..members.len as usize {
            let member = self.store.members(members)[index];
            edges.push(Edge::member(self.cell(member, depth + 1)?));
        }
        Ok(edges)
    }
}
