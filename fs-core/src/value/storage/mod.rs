//! How a value keeps its nodes and edges. No other file knows the layout.
//!
//! There are two flat lists, so a value of any size takes two allocations, and a walk reads memory
//! in order. The edges of one node are a *run* in the list of edges. A run that has to grow and has
//! no room moves to the end of the list. What it leaves behind is *vacant*, and the run before it can
//! grow into that.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::ops::Range;

use super::{Atom, Edge, Head, Metadata, Name, Node, NodeId, ROOT, Value, push_in_place, same_name};

/// The target of an edge that is only room for another. No value has so many nodes.
const VACANT: NodeId = NodeId::MAX;

/// The nodes and edges of a value.
#[derive(Clone, Default)]
pub(super) struct Storage {
    nodes: Vec<StoredNode>,
    edges: Vec<Edge>,
    /// Whether any node ever had a head that is not [plain](Head::is_plain).
    has_had_intricate_head: bool,
}

#[derive(Clone)]
struct StoredNode {
    head: Head,
    metadata: Metadata,
    links: Links,
}

impl StoredNode {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(head: Head, metadata: Metadata) -> Self {
        Self { head, metadata, links: Links::default() }
    }
}

/// Where the run of a node lies, and whether the node is shared. Packing both into one word makes a
/// node as long as a cache line.
#[derive(Clone, Copy, Default)]
struct Links {
    start: u32,
    /// The top bit is [`Self::SHARED`], and the others are the length of the run.
    length_and_label: u32,
}

impl Links {
    const SHARED: u32 = 1 << 31;

    #[inline]
    fn run(self) -> Range<usize> {
        let start = self.start as usize;
        start..start + (self.length_and_label & !Self::SHARED) as usize
    }

    #[inline]
    fn set_run(&mut self, run: Range<usize>) {
        assert!(run.end < Self::SHARED as usize, "a value has fewer than 2^31 edges");
        // An empty run must stay within the list, however much that shrinks.
        self.start = if run.is_empty() { 0 } else { run.start as u32 };
        self.length_and_label = (self.length_and_label & Self::SHARED) | run.len() as u32;
    }

    #[inline]
    fn is_shared(self) -> bool {
        self.length_and_label & Self::SHARED != 0
    }

    #[inline]
    fn mark_shared(&mut self) {
        self.length_and_label |= Self::SHARED;
    }
}

/// A node of a value.
#[derive(Clone, Copy)]
pub struct NodeRef<'a> {
    node: &'a StoredNode,
    storage: &'a Storage,
}

impl<'a> NodeRef<'a> {
    #[inline]
    pub fn head(self) -> &'a Head {
        &self.node.head
    }

    /// Its features, members or operands.
    #[inline]
    pub fn edges(self) -> &'a [Edge] {
        &self.storage.edges[self.node.links.run()]
    }

    #[inline]
    pub fn metadata(self) -> &'a Metadata {
        &self.node.metadata
    }

    /// Whether more than one place leads here, so that the node has a label.
    #[inline]
    pub fn is_shared(self) -> bool {
        self.node.links.is_shared()
    }

    #[inline]
    pub fn atom(self) -> Option<&'a Atom> {
        match self.head() {
            Head::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    #[inline]
    pub fn is_structure(self) -> bool {
        matches!(self.head(), Head::Structure(_))
    }

    #[inline]
    pub fn type_name(self) -> Option<&'a Name> {
        match self.head() {
            Head::Structure(name) => name.as_ref(),
            _ => None,
        }
    }

    pub fn feature(self, name: &str) -> Option<&'a Edge> {
        if !self.is_structure() {
            return None;
        }
        self.edges().iter().find(|edge| same_name(edge.name(), name))
    }

    /// The nodes that its edges lead to.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<'a> {
        self.edges().iter().map(Edge::target)
    }

    /// Whether both are one node of one value.
    pub(crate) fn is(self, other: Self) -> bool {
        std::ptr::eq(self.node, other.node)
    }

    /// A copy that can be kept while the value changes.
    pub(crate) fn to_node(self) -> Node {
        let StoredNode { head, metadata, links } = self.node.clone();
        Node { head, edges: self.edges().to_vec(), metadata, is_shared: links.is_shared() }
    }
}

/// A node of a value, to be changed.
pub(crate) struct NodeMut<'a> {
    node: &'a mut StoredNode,
    edges: &'a mut Vec<Edge>,
    has_had_intricate_head: &'a mut bool,
}

impl<'a> NodeMut<'a> {
    #[inline]
    pub fn set_head(self, head: Head) {
        *self.has_had_intricate_head |= !head.is_plain();
        self.node.head = head;
    }

    #[inline]
    pub fn mark_shared(self) {
        self.node.links.mark_shared();
    }

    #[inline]
    pub fn metadata_mut(self) -> &'a mut Metadata {
        &mut self.node.metadata
    }

    #[inline]
    pub fn edges_mut(self) -> &'a mut [Edge] {
        &mut self.edges[self.node.links.run()]
    }

    /// Becomes `other`, but keeps its own label if it has one.
    pub fn overwrite(self, other: Node) {
        *self.has_had_intricate_head |= !other.head.is_plain();
        self.node.head = other.head;
        self.node.metadata = other.metadata;
        if other.is_shared {
            self.node.links.mark_shared();
        }
        self.set_edges(other.edges);
    }

    #[inline]
    pub fn push_edge(self, edge: Edge) {
        self.push_edge_with(|| edge);
    }

    /// [`push_edge`](Self::push_edge), but the edge is built [in place](push_in_place).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_edge_with(mut self, edge: impl FnOnce() -> Edge) {
        let mut run = self.node.links.run();
        if run.is_empty() {
            run = self.edges.len()..self.edges.len();
        }
        if run.end == self.edges.len() {
            push_in_place(self.edges, edge);
        } else {
            if self.edges[run.end].target() != VACANT {
                run = self.move_run_to_end(run);
            }
            self.edges[run.end] = edge();
        }
        self.node.links.set_run(run.start..run.end + 1);
    }

    /// Leaves room after the run in proportion to its length, so that all its moves take linear time.
    #[inline(never)]
    fn move_run_to_end(&mut self, run: Range<usize>) -> Range<usize> {
        let start = self.edges.len();
        let end = start + run.len();
        self.edges.resize_with(end + run.len() / 2 + 1, || Edge::member(VACANT));
        let (old, new) = self.edges.split_at_mut(start);
        new[..run.len()].swap_with_slice(&mut old[run]);
        start..end
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_edges(self, edges: impl IntoIterator<Item = Edge>) {
        let old = self.node.links.run();
        if !old.is_empty() {
            vacate(self.edges, old);
        }
        let start = self.edges.len();
        self.edges.extend(edges);
        self.node.links.set_run(start..self.edges.len());
    }

    pub fn set_members(self, members: impl IntoIterator<Item = NodeId>) {
        self.set_edges(members.into_iter().map(Edge::member));
    }

    /// Keeps the edges that pass the test, in their order.
    pub fn retain_edges(self, mut keep: impl FnMut(&Edge) -> bool) {
        let run = self.node.links.run();
        let mut end = run.start;
        for index in run.clone() {
            if keep(&self.edges[index]) {
                self.edges.swap(end, index);
                end += 1;
            }
        }
        self.shorten_run(run, end);
    }

    pub fn remove_edge(self, index: usize) {
        let run = self.node.links.run();
        self.edges[run.clone()][index..].rotate_left(1);
        let end = run.end - 1;
        self.shorten_run(run, end);
    }

    fn shorten_run(self, run: Range<usize>, end: usize) {
        if end < run.end {
            vacate(self.edges, end..run.end);
            self.node.links.set_run(run.start..end);
        }
    }
}

/// Drops some edges that no node has any more.
#[inline(never)]
fn vacate(edges: &mut Vec<Edge>, range: Range<usize>) {
    if range.end == edges.len() {
        edges.truncate(range.start);
    } else {
        edges[range].fill_with(|| Edge::member(VACANT));
    }
}

/// Adds nodes to a value while the edges of another node are being made.
pub(crate) struct Leaves<'a>(&'a mut Vec<StoredNode>);

impl Leaves<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_atom(&mut self, atom: &Atom, metadata: &Metadata) -> NodeId {
        let id = self.0.len();
        let Atom::Symbol(symbol) = atom else {
            self.0.push(StoredNode::new(Head::Atom(atom.clone()), metadata.clone()));
            return id as NodeId;
        };
        // Most atoms are symbols. The name goes in last: a head that is put together on the stack is
        // copied in overlapping pieces, on which the processor stalls.
        push_in_place(self.0, || StoredNode::new(Head::Atom(Atom::Symbol(Name::default())), metadata.clone()));
        if let Head::Atom(Atom::Symbol(name)) = &mut self.0[id].head {
            *name = symbol.clone();
        }
        id as NodeId
    }
}

#[doc(hidden)]
impl Value {
    #[inline]
    pub fn node(&self, id: NodeId) -> NodeRef<'_> {
        NodeRef { node: &self.storage.nodes[id as usize], storage: &self.storage }
    }

    /// How many nodes it holds, those that nothing leads to any more included.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.storage.nodes.len()
    }
}

impl Value {
    /// The bytes that one node and the edge to it take.
    pub(crate) const BYTES_PER_NODE: usize = size_of::<StoredNode>() + size_of::<Edge>();

    /// A graph that is no value until it has its first node. It has room for a tree of so many nodes.
    #[inline]
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        Self::with_room(nodes, nodes.saturating_sub(1))
    }

    #[inline]
    pub(crate) fn with_room(nodes: usize, edges: usize) -> Self {
        let storage = Storage {
            nodes: Vec::with_capacity(nodes),
            edges: Vec::with_capacity(edges),
            has_had_intricate_head: false,
        };
        Self { storage, file: None }
    }

    /// Every node, in the order of their ids.
    #[inline]
    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = NodeRef<'_>> + Clone {
        self.storage.nodes.iter().map(|node| NodeRef { node, storage: &self.storage })
    }

    /// At least as many as the edges of all its nodes.
    #[inline]
    pub(crate) fn edge_room(&self) -> usize {
        self.storage.edges.len()
    }

    /// Whether it is known, without a look at the nodes, that each has a [plain](Head::is_plain) head.
    #[inline]
    pub(crate) fn is_known_to_be_plain(&self) -> bool {
        !self.storage.has_had_intricate_head
    }

    #[inline]
    pub(crate) fn node_mut(&mut self, id: NodeId) -> NodeMut<'_> {
        let Storage { nodes, edges, has_had_intricate_head } = &mut self.storage;
        NodeMut { node: &mut nodes[id as usize], edges, has_had_intricate_head }
    }

    /// The metadata of every node and every edge, in no order.
    pub(crate) fn all_metadata_mut(&mut self) -> impl Iterator<Item = &mut Metadata> {
        let of_nodes = self.storage.nodes.iter_mut().map(|node| &mut node.metadata);
        of_nodes.chain(self.storage.edges.iter_mut().map(Edge::metadata_mut))
    }

    #[inline]
    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        let id = self.push_leaf(|| (node.head, node.metadata));
        if node.is_shared {
            self.node_mut(id).mark_shared();
        }
        if !node.edges.is_empty() {
            self.node_mut(id).set_edges(node.edges);
        }
        id
    }

    /// Adds a node that has no edges yet. It is built [in place](push_in_place).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_leaf(&mut self, parts: impl FnOnce() -> (Head, Metadata)) -> NodeId {
        let id = self.next_id();
        let Storage { nodes, has_had_intricate_head, .. } = &mut self.storage;
        push_in_place(nodes, || {
            let (head, metadata) = parts();
            if !head.is_plain() {
                *has_had_intricate_head = true;
            }
            StoredNode::new(head, metadata)
        });
        id
    }

    /// Gives a node that has no edges so many of them. `edge` makes the one at an index, and may add
    /// the atom that it leads to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn make_edges(
        &mut self,
        id: NodeId,
        count: usize,
        mut edge: impl FnMut(usize, &mut Leaves<'_>) -> Edge,
    ) {
        let Storage { nodes, edges, .. } = &mut self.storage;
        let start = edges.len();
        nodes[id as usize].links.set_run(start..start + count);
        let mut leaves = Leaves(nodes);
        edges.extend((0..count).map(|index| edge(index, &mut leaves)));
    }

    /// Swaps two nodes with their edges. The edges that lead to them stay as they are.
    pub(crate) fn swap_nodes(&mut self, a: NodeId, b: NodeId) {
        self.storage.nodes.swap(a as usize, b as usize);
    }

    /// Moves all of `other` in, and returns where its root went.
    pub(crate) fn adopt(&mut self, other: Self) -> NodeId {
        let base = self.next_id();
        let nodes = self.adopt_edges(other, |id| base + id);
        self.storage.nodes.extend(nodes);
        base
    }

    /// Puts `other` where `target` is, so that every place that led there leads to it.
    pub(crate) fn graft(&mut self, target: NodeId, other: Self) {
        let base = self.next_id() - 1;
        let mut nodes = self.adopt_edges(other, |id| if id == ROOT { target } else { base + id }).into_iter();
        if let Some(mut root) = nodes.next() {
            if self.node(target).is_shared() {
                root.links.mark_shared();
            }
            self.node_mut(target).set_edges([]);
            self.storage.nodes[target as usize] = root;
        }
        self.storage.nodes.extend(nodes);
    }

    /// Moves the edges of `other` in, with their targets renumbered. Returns its nodes, whose runs now
    /// lie in this value.
    fn adopt_edges(&mut self, other: Self, renumber: impl Fn(NodeId) -> NodeId) -> Vec<StoredNode> {
        let Storage { mut nodes, mut edges, has_had_intricate_head } = other.storage;
        self.storage.has_had_intricate_head |= has_had_intricate_head;
        let offset = self.storage.edges.len();
        for node in &mut nodes {
            let run = node.links.run();
            node.links.set_run(offset + run.start..offset + run.end);
            for edge in &mut edges[run] {
                edge.set_target(renumber(edge.target()));
            }
        }
        self.storage.edges.append(&mut edges);
        nodes
    }

    /// The part at `root` as it would be if the node `id` in it also had to fit `demand`. The two are
    /// joined by a conjunction, which is left to be evaluated. This value ends as it was.
    pub(crate) fn extract_conjoined(&mut self, root: NodeId, id: NodeId, demand: &Self) -> Self {
        let node_count = self.storage.nodes.len();
        let edge_count = self.storage.edges.len();
        let has_had_intricate_head = self.storage.has_had_intricate_head;

        // The conjunction takes the place and the label of the node, which becomes its first operand.
        let moved = self.next_id();
        self.push(Node::new(Head::Conjunction));
        let demand = self.adopt(demand.clone());
        self.node_mut(moved).set_members([moved, demand]);
        let links = self.storage.nodes[id as usize].links;
        self.swap_nodes(id, moved);
        if links.is_shared() {
            self.node_mut(id).mark_shared();
            self.storage.nodes[moved as usize].links.length_and_label &= !Links::SHARED;
        }
        let part = self.extract(root);

        self.swap_nodes(id, moved);
        self.storage.nodes[id as usize].links = links;
        self.storage.nodes.truncate(node_count);
        self.storage.edges.truncate(edge_count);
        self.storage.has_had_intricate_head = has_had_intricate_head;
        part
    }

    /// Gives back all spare room. The ids of the nodes stay.
    pub(crate) fn shrink_to_fit(&mut self) {
        let Storage { nodes, edges, .. } = &mut self.storage;
        let in_use = nodes.iter().map(|node| node.links.run().len()).sum();
        if in_use < edges.len() {
            let mut old = std::mem::replace(edges, Vec::with_capacity(in_use));
            for node in nodes.iter_mut() {
                let run = node.links.run();
                node.links.set_run(edges.len()..edges.len() + run.len());
                edges.extend(old[run].iter_mut().map(|edge| std::mem::replace(edge, Edge::member(VACANT))));
            }
        }
        nodes.shrink_to_fit();
        edges.shrink_to_fit();
    }
}

#[cfg(test)]
mod tests;
