//! A value as a graph: copying its parts, and walking it.

use foldhash::HashMap;

use super::storage::Storage;
use super::{Atom, Edge, Head, Metadata, Node, NodeId, NodeRef, Origin, ROOT};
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
    pub(super) storage: Storage,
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
    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn has_labels(&self) -> bool {
        self.nodes().any(NodeRef::is_shared)
    }

    pub fn from_atom(atom: Atom) -> Self {
        Self::leaf(Head::Atom(atom))
    }

    /// The part that starts at `root` as a value of its own, without what nothing leads to.
    pub fn extract(&self, root: NodeId) -> Self {
        let mut part = Self::with_capacity(self.tree_size(root)).read_from(self.file.clone());
        part.append(self, root);
        part
    }

    /// Whether nothing is left open: no choice, interval, `_` or `default`.
    pub fn is_fully_specified(&self, id: NodeId) -> bool {
        !self.reaches(id, |node| match node.head() {
            Head::Atom(atom) => !atom.is_definite() && !matches!(atom, Atom::Text(_)),
            head => !matches!(head, Head::Structure(_) | Head::Collection(_)),
        })
    }

    /// The members of an alternation, or else the value alone.
    pub fn members_or_self(&self, id: NodeId) -> Vec<NodeId> {
        match self.node(id).head() {
            Head::Alternation => self.node(id).children().collect(),
            _ => vec![id],
        }
    }
}

impl Value {
    pub(crate) fn leaf(head: Head) -> Self {
        let mut leaf = Self::with_capacity(1);
        leaf.push_leaf(|| (head, Metadata::default()));
        leaf
    }

    pub(crate) fn group(head: Head, members: impl IntoIterator<Item = Self>) -> Self {
        let mut group = Self::leaf(head);
        for member in members {
            let target = group.adopt(member);
            group.node_mut(ROOT).push_edge(Edge::member(target));
        }
        group
    }

    /// The same value, with its positions in this file.
    #[inline]
    pub(crate) fn read_from(mut self, file: File) -> Self {
        self.file = file;
        self
    }

    #[inline]
    pub(crate) fn root(&self) -> NodeRef<'_> {
        self.node(ROOT)
    }

    #[inline]
    pub(crate) fn next_id(&self) -> NodeId {
        self.node_count() as NodeId
    }

    pub(crate) fn has_head(&self, wanted: impl Fn(&Head) -> bool) -> bool {
        self.nodes().any(|node| wanted(node.head()))
    }

    /// A guess at how many nodes the part at `root` has, which takes no walk.
    fn tree_size(&self, root: NodeId) -> usize {
        1 + self.node(root).edges().len()
    }

    /// Copies in the part of `source` that starts at `root`, with labels of its own.
    pub(crate) fn append(&mut self, source: &Self, root: NodeId) -> NodeId {
        self.append_with(source, root, &mut HashMap::default())
    }

    /// `copies` has the copy of each shared node that has been met.
    fn append_with(&mut self, source: &Self, id: NodeId, copies: &mut HashMap<NodeId, NodeId>) -> NodeId {
        let original = source.node(id);
        if original.is_shared() {
            if let Some(&copy) = copies.get(&id) {
                self.node_mut(copy).mark_shared();
                return copy;
            }
            copies.insert(id, self.next_id());
        }
        let copy = self.push_leaf(|| (original.head().clone(), original.metadata().clone()));
        if original.edges().is_empty() {
            return copy;
        }
        // The edges come before those of the parts, so that they form one run. Their targets follow.
        self.node_mut(copy).set_edges(original.edges().iter().cloned());
        deeper(|| {
            for (index, child) in original.children().enumerate() {
                let target = self.append_with(source, child, copies);
                self.node_mut(copy).edges_mut()[index].set_target(target);
            }
        });
        copy
    }

    /// Makes every place that leads to a node lead to `replacement(node)`, where there is one,
    /// and drops what is then unreachable. Of a ring of replacements, any value is left.
    pub(crate) fn redirect(mut self, replacement: impl Fn(NodeRef<'_>) -> Option<NodeId>) -> Self {
        let ends = self.follow_replacements(replacement);
        for id in 0..self.next_id() {
            if self.node(id).is_shared() {
                self.node_mut(ends[id as usize]).mark_shared();
            }
            for edge in self.node_mut(id).edges_mut() {
                edge.set_target(ends[edge.target() as usize]);
            }
        }
        let mut redirected = Self::with_room(self.node_count(), self.edge_room()).read_from(self.file.clone());
        redirected.append(&self, ends[ROOT as usize]);
        redirected
    }

    /// For each node, the one at which its chain of replacements ends.
    fn follow_replacements(&mut self, replacement: impl Fn(NodeRef<'_>) -> Option<NodeId>) -> Vec<NodeId> {
        #[derive(Clone, Copy)]
        enum Progress {
            Unseen,
            OnChain,
            Done,
        }
        let mut ends: Vec<NodeId> = (0..self.next_id()).collect();
        let mut progress = vec![Progress::Unseen; self.node_count()];
        let mut chain = Vec::new();
        for start in 0..self.next_id() {
            let mut id = start;
            let end = loop {
                match progress[id as usize] {
                    Progress::Done => break ends[id as usize],
                    Progress::OnChain => {
                        self.node_mut(id).overwrite(Node::new(Head::Any));
                        break id;
                    }
                    Progress::Unseen => progress[id as usize] = Progress::OnChain,
                }
                chain.push(id);
                match replacement(self.node(id)) {
                    Some(next) => id = next,
                    None => break id,
                }
            };
            for id in chain.drain(..) {
                ends[id as usize] = end;
                progress[id as usize] = Progress::Done;
            }
        }
        ends
    }

    /// Fails if the value, written out, would nest past the limit.
    #[inline]
    pub(crate) fn check_depth(&self, limits: &Limits) -> Result<()> {
        if self.node_count() <= limits.depth { Ok(()) } else { self.check_depth_by_walking(limits) }
    }

    fn check_depth_by_walking(&self, limits: &Limits) -> Result<()> {
        let mut seen = vec![false; self.node_count()];
        let mut stack = vec![(ROOT, 1)];
        while let Some((id, depth)) = stack.pop() {
            if seen[id as usize] {
                continue;
            }
            seen[id as usize] = true;
            let node = self.node(id);
            limits.check_depth(depth).map_err(|error| error.at(node.metadata().position))?;
            stack.extend(node.children().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }

    /// Whether `id`, or any node that it leads to, passes the test.
    pub(crate) fn reaches(&self, id: NodeId, mut test: impl FnMut(NodeRef<'_>) -> bool) -> bool {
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

    /// Marks the whole value as coming from a declaration.
    pub(crate) fn supplied_as(mut self, origin: Origin) -> Self {
        for metadata in self.all_metadata_mut() {
            *metadata = Metadata { origin, ..Metadata::default() };
        }
        self.read_from(None)
    }
}

/// `push`, but the item is built once there is room. `push` builds it on the stack and copies it,
/// and the processor stalls on reading a node or an edge that it has just written in pieces.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn push_in_place<T>(list: &mut impl Extend<T>, item: impl FnOnce() -> T) {
    list.extend(std::iter::once_with(item));
}
