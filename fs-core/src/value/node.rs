//! What nodes and edges are, apart from where a value keeps them.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::{Atom, Metadata, Name, Org, fingerprint, inline_name};

/// The index of a node in its value.
pub type NodeId = u32;
/// The node that a value starts at.
pub const ROOT: NodeId = 0;
/// Edges that belong to no value yet.
pub type Edges = Vec<Edge>;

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

impl Head {
    /// Bare text is trimmed, and says nothing if nothing is left.
    pub(crate) fn bare_text(text: &str) -> Self {
        match text.trim_ascii() {
            "" => Self::Any,
            trimmed => Self::Atom(Atom::Text(trimmed.into())),
        }
    }

    /// Whether it can be unified with no rewriting, no choice and no negation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_plain(&self) -> bool {
        matches!(self, Self::Any | Self::Atom(_) | Self::Structure(_) | Self::Collection(Org::List | Org::Bag))
    }
}

/// A node that is in no value yet, or a copy of one that is. A value shows its own nodes as a
/// [`NodeRef`](super::NodeRef).
#[derive(Clone, Debug)]
pub struct Node {
    pub(super) head: Head,
    pub(super) edges: Edges,
    pub(super) metadata: Metadata,
    pub(super) is_shared: bool,
}

impl Node {
    #[inline]
    pub(crate) fn new(head: Head) -> Self {
        Self::with_edges(head, Edges::new())
    }

    #[inline]
    pub(crate) fn with_edges(head: Head, edges: Edges) -> Self {
        Self::from_parts(head, edges, Metadata::default())
    }

    #[inline]
    pub(crate) fn from_parts(head: Head, edges: Edges, metadata: Metadata) -> Self {
        Self { head, edges, metadata, is_shared: false }
    }

    pub(crate) fn with_members(head: Head, members: impl IntoIterator<Item = NodeId>) -> Self {
        Self::with_edges(head, members.into_iter().map(Edge::member).collect())
    }

    #[inline]
    pub(crate) fn with_metadata(self, metadata: Metadata) -> Self {
        Self { metadata, ..self }
    }

    /// The same node with a label.
    pub(crate) fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    pub(crate) fn head(&self) -> &Head {
        &self.head
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.is_shared
    }

    /// The nodes that its edges lead to.
    pub(crate) fn children(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.edges.iter().map(Edge::target)
    }

    pub(crate) fn set_head(&mut self, head: Head) {
        self.head = head;
    }

    pub(crate) fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }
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

impl Edge {
    #[inline]
    pub fn name(&self) -> &Name {
        &self.name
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

    /// [`new`](Self::new), but the fingerprint need not wait for the name to be copied.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn named(name: &str, target: NodeId, metadata: Metadata) -> Self {
        Self { fingerprint: fingerprint(name), name: inline_name(name), target, metadata }
    }

    #[inline]
    pub(crate) fn member(target: NodeId) -> Self {
        Self::feature(Name::default(), target)
    }

    #[inline]
    pub(crate) fn feature(name: Name, target: NodeId) -> Self {
        Self::new(name, target, Metadata::default())
    }

    /// Whether both have one name. Most names that differ are told apart by comparing two integers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_name_of(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.name == other.name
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
