//! The nodes and edges that a value consists of. Only this file knows how they are laid out.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::{Atom, Metadata, Name, Org, fingerprint, same_name};

/// The index of a node in its value.
pub type NodeId = u32;
/// The node that a value starts at.
pub const ROOT: NodeId = 0;
/// A list of edges that a node can take over. It is one word long, which keeps nodes small.
pub type Edges = thin_vec::ThinVec<Edge>;

/// One value in the graph.
#[derive(Clone, Debug)]
pub struct Node {
    head: Head,
    edges: Edges,
    metadata: Metadata,
    is_shared: bool,
}

/// What a node is, apart from its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Any,
    Atom(Atom),
    Structure(Option<Name>),
    Collection(Org),
    Alternation,
    Negation,
    Merge(Org),
    /// All of its operands at once. It exists only while a value is being worked on.
    Conjunction,
}

/// A feature, or with an empty name a member or an operand.
#[derive(Clone, Debug)]
pub struct Edge {
    name: Name,
    /// The fingerprint of the name, which fits in what would be padding.
    fingerprint: u32,
    target: NodeId,
    metadata: Metadata,
}

/// Reading a node.
impl Node {
    #[inline]
    pub fn head(&self) -> &Head {
        &self.head
    }

    /// Its features, members or operands.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline]
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Whether more than one place leads here, so that the node has a label.
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }

    #[inline]
    pub fn atom(&self) -> Option<&Atom> {
        match &self.head {
            Head::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    #[inline]
    pub fn is_structure(&self) -> bool {
        matches!(self.head, Head::Structure(_))
    }

    #[inline]
    pub fn type_name(&self) -> Option<&Name> {
        match &self.head {
            Head::Structure(name) => name.as_ref(),
            _ => None,
        }
    }

    pub fn feature(&self, name: &str) -> Option<&Edge> {
        if !self.is_structure() {
            return None;
        }
        self.edges.iter().find(|edge| same_name(&edge.name, name))
    }

    /// The nodes that its edges lead to.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        self.edges.iter().map(Edge::target)
    }
}

/// Making and changing a node.
impl Node {
    #[inline]
    pub(crate) fn new(head: Head) -> Self {
        Self::with_edges(head, Edges::new())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn with_edges(head: Head, edges: Edges) -> Self {
        Self::from_parts(head, edges, Metadata::default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn from_parts(head: Head, edges: Edges, metadata: Metadata) -> Self {
        Self { head, edges, metadata, is_shared: false }
    }

    pub(crate) fn with_members(head: Head, members: impl IntoIterator<Item = NodeId>) -> Self {
        Self::with_edges(head, members.into_iter().map(Edge::member).collect())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn with_metadata(self, metadata: Metadata) -> Self {
        Self { metadata, ..self }
    }

    /// The same node with a label.
    pub(crate) fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    /// The same node without a label.
    pub(crate) fn unshared(self) -> Self {
        Self { is_shared: false, ..self }
    }

    #[inline]
    pub(crate) fn mark_shared(&mut self) {
        self.is_shared = true;
    }

    /// Becomes `other`, but keeps its own label if it has one.
    #[inline]
    pub(crate) fn overwrite(&mut self, other: Self) {
        *self = Self { is_shared: self.is_shared || other.is_shared, ..other };
    }

    #[inline]
    pub(crate) fn set_head(&mut self, head: Head) {
        self.head = head;
    }

    #[inline]
    pub(crate) fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }

    /// The metadata of its edges, and then its own.
    pub(crate) fn all_metadata_mut(&mut self) -> impl Iterator<Item = &mut Metadata> {
        self.edges.iter_mut().map(Edge::metadata_mut).chain([&mut self.metadata])
    }

    #[inline]
    pub(crate) fn edges_mut(&mut self) -> &mut Edges {
        &mut self.edges
    }

    #[inline]
    pub(crate) fn set_edges(&mut self, edges: Edges) {
        self.edges = edges;
    }

    #[inline]
    pub(crate) fn push_edge(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    pub(crate) fn set_members(&mut self, members: impl IntoIterator<Item = NodeId>) {
        self.edges = members.into_iter().map(Edge::member).collect();
    }
}

impl Edge {
    #[inline]
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Whether both have one name. Most names that differ are told apart by comparing two integers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_name_of(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.name == other.name
    }

    /// The node that it leads to.
    #[inline]
    pub fn target(&self) -> NodeId {
        self.target
    }

    #[inline]
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(name: Name, target: NodeId, metadata: Metadata) -> Self {
        Self { fingerprint: fingerprint(&name), name, target, metadata }
    }

    pub(crate) fn member(target: NodeId) -> Self {
        Self::feature(Name::default(), target)
    }

    pub(crate) fn feature(name: Name, target: NodeId) -> Self {
        Self::new(name, target, Metadata::default())
    }

    /// A copy that leads to another node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leading_to(&self, target: NodeId) -> Self {
        Self { name: self.name.clone(), fingerprint: self.fingerprint, target, metadata: self.metadata.clone() }
    }

    /// A copy with another name.
    pub(crate) fn renamed(&self, name: Name) -> Self {
        Self::new(name, self.target, self.metadata.clone())
    }

    #[inline]
    pub(crate) fn set_target(&mut self, target: NodeId) {
        self.target = target;
    }

    #[inline]
    pub(crate) fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }
}
