//! Which parts of a graph are self-contained.
//!
//! A node is *closed* if everything that it leads to can be reached only through it. It can then
//! be worked on and replaced by itself. The *owner* of a node is the nearest closed node at or
//! above it: the smallest structure that holds all the places of the labels in it.

use super::{Name, NodeId, ROOT, Value};

/// A graph as a depth-first tree, whose vertices are numbered in preorder, and its other edges.
#[derive(Default)]
pub(crate) struct DepthFirstTree {
    pub parents: Vec<u32>,
    pub other_edges: Vec<(u32, u32)>,
}

/// The lowest and highest of some vertex numbers.
#[derive(Clone, Copy)]
struct Span {
    low: u32,
    high: u32,
}

impl Span {
    fn only(vertex: u32) -> Self {
        Self { low: vertex, high: vertex }
    }

    fn add(&mut self, other: Self) {
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
    }

    fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }
}

impl DepthFirstTree {
    /// The owner of each vertex.
    pub fn owners(&self) -> Vec<u32> {
        let count = self.parents.len() as u32;
        let mut subtree: Vec<Span> = (0..count).map(Span::only).collect();
        // The vertices that must lie in a subtree for it to be closed.
        let mut needed = subtree.clone();
        for &(from, to) in &self.other_edges {
            needed[from as usize].add(Span::only(to));
            needed[self.parents[to as usize] as usize].add(Span::only(from));
        }
        for vertex in (1..count as usize).rev() {
            let parent = self.parents[vertex] as usize;
            let own = subtree[vertex];
            let own_needs = needed[vertex];
            subtree[parent].add(own);
            needed[parent].add(own_needs);
        }
        let mut owners: Vec<u32> = (0..count).collect();
        for vertex in 1..count as usize {
            if !subtree[vertex].contains(needed[vertex]) {
                owners[vertex] = owners[self.parents[vertex] as usize];
            }
        }
        owners
    }
}

/// The owners of a value's nodes.
pub(crate) struct Regions {
    /// The vertex of each node that can be reached.
    vertices: Vec<Option<u32>>,
    /// The node of each vertex.
    nodes: Vec<NodeId>,
    parents: Vec<u32>,
    owners: Vec<u32>,
}

impl Regions {
    pub fn of(value: &Value) -> Self {
        let mut vertices = vec![None; value.node_count()];
        let mut nodes = Vec::new();
        let mut outline = DepthFirstTree::default();
        let mut stack = vec![(ROOT, 0)];
        while let Some((id, parent)) = stack.pop() {
            if let Some(vertex) = vertices[id as usize] {
                outline.other_edges.push((parent, vertex));
                continue;
            }
            let vertex = nodes.len() as u32;
            vertices[id as usize] = Some(vertex);
            nodes.push(id);
            outline.parents.push(parent);
            stack.extend(value.node(id).children().rev().map(|child| (child, vertex)));
        }
        Self { vertices, nodes, owners: outline.owners(), parents: outline.parents }
    }

    /// The reachable nodes, each before its parts.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    pub fn owner(&self, id: NodeId) -> NodeId {
        self.vertices[id as usize].map_or(id, |vertex| self.nodes[self.owners[vertex as usize] as usize])
    }

    pub fn is_closed(&self, id: NodeId) -> bool {
        self.owner(id) == id
    }

    /// The node through which `id` is first reached.
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        let vertex = self.vertices[id as usize].filter(|&vertex| vertex > 0)?;
        Some(self.nodes[self.parents[vertex as usize] as usize])
    }

    /// The features by which `id` is first reached.
    pub fn path(&self, value: &Value, mut id: NodeId) -> Vec<Name> {
        let mut path = Vec::new();
        while let Some(parent) = self.parent(id) {
            let node = value.node(parent);
            if node.is_structure()
                && let Some(edge) = node.edges().iter().find(|edge| edge.target() == id)
            {
                path.push(edge.name().clone());
            }
            id = parent;
        }
        path.reverse();
        path
    }
}
