//! The flat graph behind a value.

use foldhash::HashMap;

use super::{Atom, Edge, Edges, Head, Metadata, Node, NodeId, Origin, ROOT};
use crate::error::Result;
use crate::limits::{Limits, deeper};
use crate::place::File;

/// Any feature value: an atom, a structure, a collection or an expression, with its labels and
/// cycles.
///
/// `Display` and `FromStr` use the text notation; `{:#}` indents it. Equality and hashing ignore
/// attributes, label names, and the order of features and of the members of alternations, sets
/// and bags.
///
/// ```
/// use tei_fs::Value;
///
/// let clause: Value = "[agr: #1 [num: sg], subj: [agr: #1]]".parse()?;
/// let clause = clause.unify(&"[agr: [pers: 3]]".parse()?)?;
/// let person = clause.at(["subj", "agr", "pers"]).and_then(|person| person.as_i64());
/// assert_eq!(person, Some(3));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Value {
    pub(crate) nodes: Vec<Node>,
    pub(crate) file: File,
}

/// How the members of a collection are organised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Org {
    /// In order, with repeats.
    List,
    /// In no order, without repeats.
    Set,
    /// In no order, with repeats.
    Bag,
}

impl Org {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::List => "list",
            Self::Set => "set",
            Self::Bag => "bag",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::List, Self::Set, Self::Bag].into_iter().find(|org| org.name() == name)
    }
}

#[doc(hidden)]
impl Value {
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn has_labels(&self) -> bool {
        self.nodes.iter().any(|node| node.is_shared())
    }

    pub fn from_atom(atom: Atom) -> Self {
        Self::leaf(Head::Atom(atom))
    }

    /// The part that starts at `root` as a value of its own, without what nothing leads to.
    pub fn extract(&self, root: NodeId) -> Self {
        let mut part = Self { nodes: Vec::new(), file: self.file.clone() };
        part.append(self, root);
        part
    }
}

impl Value {
    /// A graph that is no value until it has its first node.
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { nodes: Vec::with_capacity(capacity), file: None }
    }

    pub(crate) fn leaf(head: Head) -> Self {
        Self { nodes: vec![Node::new(head)], file: None }
    }

    pub(crate) fn group(head: Head, members: impl IntoIterator<Item = Self>) -> Self {
        let mut group = Self::leaf(head);
        for member in members {
            let to = group.adopt(member);
            group.node_mut(ROOT).push_edge(Edge::member(to));
        }
        group
    }

    #[inline]
    pub(crate) fn root(&self) -> &Node {
        self.node(ROOT)
    }

    #[inline]
    pub(crate) fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    #[inline]
    pub(crate) fn next_id(&self) -> NodeId {
        self.nodes.len() as NodeId
    }

    #[inline]
    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.next_id() - 1
    }

    /// Adds a copy of an atom. Symbols are by far the most common, so they are copied without a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_atom(&mut self, atom: &Atom, metadata: &Metadata) -> NodeId {
        let id = self.next_id();
        let node = |atom| Node::from_parts(Head::Atom(atom), Edges::new(), metadata.clone());
        match atom {
            Atom::Symbol(symbol) => push_in_place(&mut self.nodes, || node(Atom::Symbol(symbol.clone()))),
            _ => self.nodes.push(node(atom.clone())),
        }
        id
    }

    pub(crate) fn has_head(&self, wanted: impl Fn(&Head) -> bool) -> bool {
        self.nodes.iter().any(|node| wanted(node.head()))
    }

    /// Moves all of `other` in, and returns where its root went.
    pub(crate) fn adopt(&mut self, mut other: Self) -> NodeId {
        let base = self.next_id();
        other.nodes.iter_mut().flat_map(|node| node.edges_mut()).for_each(|edge| edge.set_target(edge.target() + base));
        self.nodes.append(&mut other.nodes);
        base
    }

    /// Copies in the part of `source` that starts at `root`, with labels of its own.
    pub(crate) fn append(&mut self, source: &Self, root: NodeId) -> NodeId {
        self.append_with(source, root, &mut HashMap::default())
    }

    fn append_with(&mut self, source: &Self, id: NodeId, copies: &mut HashMap<NodeId, NodeId>) -> NodeId {
        let original = source.node(id);
        if original.is_shared() {
            let copy = *copies.entry(id).or_insert(self.next_id());
            if copy != self.next_id() {
                self.node_mut(copy).mark_shared();
                return copy;
            }
        }
        let copy = self.push(Node::new(original.head().clone()).with_metadata(original.metadata().clone()));
        if !original.edges().is_empty() {
            let mut copy_edge = |edge: &Edge| edge.leading_to(self.append_with(source, edge.target(), copies));
            let edges = deeper(|| original.edges().iter().map(&mut copy_edge).collect());
            self.node_mut(copy).set_edges(edges);
        }
        copy
    }

    /// Puts `other` where `target` is, so that every place that led there leads to it.
    pub(crate) fn graft(&mut self, target: NodeId, mut other: Self) {
        let base = self.next_id() - 1;
        for edge in other.nodes.iter_mut().flat_map(|node| node.edges_mut()) {
            edge.set_target(if edge.target() == ROOT { target } else { base + edge.target() });
        }
        let mut nodes = other.nodes.into_iter();
        if let Some(root) = nodes.next() {
            self.node_mut(target).overwrite(root);
        }
        self.nodes.extend(nodes);
    }

    /// Makes every place that leads to a node lead to `replacement(node)`, where there is one,
    /// and drops what is then unreachable. Of a ring of replacements, any value is left.
    pub(crate) fn redirect(mut self, replacement: impl Fn(&Node) -> Option<NodeId>) -> Self {
        let mut target: Vec<Option<NodeId>> = vec![None; self.nodes.len()];
        let mut visited = vec![false; self.nodes.len()];
        let mut chain = Vec::new();
        for start in 0..self.next_id() {
            let mut id = start;
            let end = loop {
                if let Some(end) = target[id as usize] {
                    break end;
                }
                if std::mem::replace(&mut visited[id as usize], true) {
                    *self.node_mut(id) = Node::new(Head::Any);
                    break id;
                }
                chain.push(id);
                match replacement(self.node(id)) {
                    Some(next) => id = next,
                    None => break id,
                }
            };
            chain.drain(..).for_each(|id| target[id as usize] = Some(end));
        }
        let resolved = |id: NodeId| target[id as usize].unwrap_or(id);
        for id in 0..self.next_id() {
            if self.node(id).is_shared() {
                self.node_mut(resolved(id)).mark_shared();
            }
            self.node_mut(id).edges_mut().iter_mut().for_each(|edge| edge.set_target(resolved(edge.target())));
        }
        self.extract(resolved(ROOT))
    }

    /// Fails if the value, written out, would nest past the limit.
    pub(crate) fn check_depth(&self, limits: &Limits) -> Result<()> {
        if self.nodes.len() <= limits.depth {
            return Ok(());
        }
        let mut seen = vec![false; self.nodes.len()];
        let mut stack = vec![(ROOT, 1)];
        while let Some((id, depth)) = stack.pop() {
            if !std::mem::replace(&mut seen[id as usize], true) {
                limits.check_depth(depth).map_err(|error| error.at(self.node(id).metadata().position))?;
                stack.extend(self.node(id).children().rev().map(|child| (child, depth + 1)));
            }
        }
        Ok(())
    }

    /// Whether `id`, or any node that it leads to, passes the test.
    pub(crate) fn reaches(&self, id: NodeId, mut test: impl FnMut(&Node) -> bool) -> bool {
        let mut seen = foldhash::HashSet::default();
        let mut stack = smallvec::SmallVec::<[NodeId; 16]>::from_elem(id, 1);
        while let Some(id) = stack.pop() {
            let node = self.node(id);
            if node.is_shared() && !seen.insert(id) {
                continue;
            }
            if test(node) {
                return true;
            }
            stack.extend(node.children());
        }
        false
    }

    /// Whether nothing is left open: no choice, interval, `_` or `default`.
    #[doc(hidden)]
    pub fn is_fully_specified(&self, id: NodeId) -> bool {
        !self.reaches(id, |node| match node.head() {
            Head::Atom(atom) => !atom.is_definite() && !matches!(atom, Atom::Text(_)),
            head => !matches!(head, Head::Structure(_) | Head::Collection(_)),
        })
    }

    /// The members of an alternation, or else the value alone.
    #[doc(hidden)]
    pub fn members_or_self(&self, id: NodeId) -> Vec<NodeId> {
        match self.node(id).head() {
            Head::Alternation => self.node(id).children().collect(),
            _ => vec![id],
        }
    }

    /// Marks the whole value as coming from a declaration.
    pub(crate) fn supplied_as(mut self, origin: Origin) -> Self {
        let metadata = Metadata { origin, ..Metadata::default() };
        for node in &mut self.nodes {
            *node.metadata_mut() = metadata.clone();
            node.edges_mut().iter_mut().for_each(|edge| *edge.metadata_mut() = metadata.clone());
        }
        self.file = None;
        self
    }
}

/// `push`, but the item is built once there is room. `push` builds it on the stack and copies it,
/// and the processor stalls on reading a node or an edge that it has just written in pieces.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn push_in_place<T>(list: &mut impl Extend<T>, item: impl FnOnce() -> T) {
    list.extend(std::iter::once_with(item));
}
