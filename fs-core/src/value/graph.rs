//! The flat graph behind a value.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Atom, Name, same_name};
use crate::error::Result;
use crate::limits::{Limits, deeper};
use crate::place::{File, LineColumn};

/// The index of a node in its value.
pub type NodeId = u32;
/// The node that a value starts at.
pub const ROOT: NodeId = 0;
/// The attributes that have no meaning in the logic.
pub type Attributes = Option<Arc<Vec<(Name, Name)>>>;
/// Like [`Attributes`] it is one word in a node, since the logic is bound by the memory that it reads.
pub type Edges = thin_vec::ThinVec<Edge>;

pub(crate) const XML_ID: &str = "xml:id";
/// The key, which no XML attribute can have, of the pointer that a value was reached by.
pub(crate) const VIA_POINTER: &str = "";

/// The key of how often a feature was given with this same value. A key that starts with a space is a
/// note of ours, and no attribute.
const TIMES_GIVEN: &str = " ";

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

/// One value in the graph.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Node {
    pub head: Head,
    /// Features, members or operands.
    pub edges: Edges,
    pub metadata: Metadata,
    /// Whether more than one place leads here: the node has a label.
    pub shared: bool,
}

/// What a node is, apart from its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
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
#[doc(hidden)]
pub struct Edge {
    pub name: Name,
    pub to: NodeId,
    pub metadata: Metadata,
}

/// What is known about a node or a feature besides its meaning.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Metadata {
    pub attributes: Attributes,
    pub position: LineColumn,
    /// Where its text probably lies in the input, so that it can be borrowed from there.
    pub text_offset: u32,
    pub origin: Origin,
}

/// Who put a node or a feature there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum Origin {
    #[default]
    Written,
    Defaulted,
    /// A rule, a range or an obligation.
    Demanded,
    /// A range, in place of a written `_`.
    Filled,
}

impl Origin {
    /// Whether it says what is allowed, so that it may be cut to fit without an error.
    pub(crate) fn is_negotiable(self) -> bool {
        matches!(self, Self::Demanded | Self::Filled)
    }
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
impl Metadata {
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let attributes = self.attributes.as_deref()?;
        attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.attributes.iter().flat_map(|all| all.iter());
        all.map(|(name, value)| (name.as_str(), value.as_str()))
            .filter(|&(name, _)| name != VIA_POINTER && !name.starts_with(' '))
    }

    /// How often its feature was given with this same value. A sequence gets it that many times.
    pub fn times_given(&self) -> usize {
        self.attribute(TIMES_GIVEN).and_then(|times| times.parse().ok()).unwrap_or(1)
    }

    pub(crate) fn set_times_given(&mut self, times: usize) {
        self.set_attribute(TIMES_GIVEN, (times > 1).then(|| times.to_string()).as_deref());
    }

    /// The pointer that this value was copied from, or stands for, as it was written.
    pub fn pointer(&self) -> Option<&str> {
        self.attribute(VIA_POINTER)
    }

    pub(crate) fn set_attribute(&mut self, name: &str, value: Option<&str>) {
        if self.attribute(name) == value {
            return;
        }
        let mut all = self.attributes.take().map(Arc::unwrap_or_clone).unwrap_or_default();
        match (all.iter().position(|(key, _)| key == name), value) {
            (Some(index), Some(value)) => all[index].1 = value.into(),
            (None, Some(value)) => all.push((name.into(), value.into())),
            (_, None) => all.retain(|(key, _)| key != name),
        }
        self.attributes = (!all.is_empty()).then(|| all.into());
    }

    pub(crate) fn at(position: LineColumn) -> Self {
        Self { position, ..Self::default() }
    }
}

#[doc(hidden)]
impl Node {
    pub(crate) fn new(head: Head) -> Self {
        Self { head, edges: Edges::new(), metadata: Metadata::default(), shared: false }
    }

    pub(crate) fn with_members(head: Head, members: impl IntoIterator<Item = NodeId>) -> Self {
        Self { edges: members.into_iter().map(Edge::member).collect(), ..Self::new(head) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn with_metadata(self, metadata: Metadata) -> Self {
        Self { metadata, ..self }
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
        self.edges.iter().find(|edge| same_name(&edge.name, name)).filter(|_| self.is_structure())
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        self.edges.iter().map(|edge| edge.to)
    }
}

impl Edge {
    pub(crate) fn member(to: NodeId) -> Self {
        Self::feature(Name::default(), to)
    }

    pub(crate) fn feature(name: Name, to: NodeId) -> Self {
        Self { name, to, metadata: Metadata::default() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leading_to(&self, to: NodeId) -> Self {
        Self { to, ..self.clone() }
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
        self.nodes.iter().any(|node| node.shared)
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
            group.node_mut(ROOT).edges.push(Edge::member(to));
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

    pub(crate) fn has_head(&self, wanted: impl Fn(&Head) -> bool) -> bool {
        self.nodes.iter().any(|node| wanted(&node.head))
    }

    /// Moves all of `other` in, and returns where its root went.
    pub(crate) fn adopt(&mut self, mut other: Self) -> NodeId {
        let base = self.next_id();
        other.nodes.iter_mut().flat_map(|node| &mut node.edges).for_each(|edge| edge.to += base);
        self.nodes.append(&mut other.nodes);
        base
    }

    /// Copies in the part of `source` that starts at `root`, with labels of its own.
    pub(crate) fn append(&mut self, source: &Self, root: NodeId) -> NodeId {
        self.append_with(source, root, &mut HashMap::default())
    }

    fn append_with(&mut self, source: &Self, id: NodeId, copies: &mut HashMap<NodeId, NodeId>) -> NodeId {
        let original = source.node(id);
        if original.shared {
            let copy = *copies.entry(id).or_insert(self.next_id());
            if copy != self.next_id() {
                self.node_mut(copy).shared = true;
                return copy;
            }
        }
        let copy = self.push(Node::new(original.head.clone()).with_metadata(original.metadata.clone()));
        if !original.edges.is_empty() {
            let mut copy_edge = |edge: &Edge| edge.leading_to(self.append_with(source, edge.to, copies));
            let edges = deeper(|| original.edges.iter().map(&mut copy_edge).collect());
            self.node_mut(copy).edges = edges;
        }
        copy
    }

    /// Puts `other` where `target` is, so that every place that led there leads to it.
    pub(crate) fn graft(&mut self, target: NodeId, mut other: Self) {
        let base = self.next_id() - 1;
        for edge in other.nodes.iter_mut().flat_map(|node| &mut node.edges) {
            edge.to = if edge.to == ROOT { target } else { base + edge.to };
        }
        let mut nodes = other.nodes.into_iter();
        if let Some(mut root) = nodes.next() {
            root.shared |= self.node(target).shared;
            *self.node_mut(target) = root;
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
            let shared = self.node(id).shared;
            self.node_mut(resolved(id)).shared |= shared;
            self.node_mut(id).edges.iter_mut().for_each(|edge| edge.to = resolved(edge.to));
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
                limits.check_depth(depth).map_err(|error| error.at(self.node(id).metadata.position))?;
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
            if node.shared && !seen.insert(id) {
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
        !self.reaches(id, |node| match &node.head {
            Head::Atom(atom) => !atom.is_definite() && !matches!(atom, Atom::Text(_)),
            head => !matches!(head, Head::Structure(_) | Head::Collection(_)),
        })
    }

    /// The members of an alternation, or else the value alone.
    #[doc(hidden)]
    pub fn members_or_self(&self, id: NodeId) -> Vec<NodeId> {
        match self.node(id).head {
            Head::Alternation => self.node(id).children().collect(),
            _ => vec![id],
        }
    }

    /// Marks the whole value as coming from a declaration.
    pub(crate) fn supplied_as(mut self, origin: Origin) -> Self {
        let metadata = Metadata { origin, ..Metadata::default() };
        for node in &mut self.nodes {
            node.metadata = metadata.clone();
            node.edges.iter_mut().for_each(|edge| edge.metadata = metadata.clone());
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
