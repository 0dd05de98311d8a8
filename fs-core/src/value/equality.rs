//! Equality and hashing: the same graph, but for order where it means nothing.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::{Edge, Head, NodeId, Org, ROOT, Value};
use crate::limits::deeper;

impl Head {
    fn is_unordered(&self) -> bool {
        matches!(self, Self::Structure(_) | Self::Alternation | Self::Collection(Org::Set | Org::Bag))
    }
}

/// A hash of a part that does not look through labels. Equal parts have equal shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    hash: u64,
    has_label: bool,
}

impl Value {
    pub(super) fn shape(&self, id: NodeId) -> Shape {
        let node = self.node(id);
        if node.is_shared() {
            return Shape { hash: FixedState::default().hash_one(node.head()), has_label: true };
        }
        self.shape_of_content(id)
    }

    fn shape_of_content(&self, id: NodeId) -> Shape {
        let node = self.node(id);
        let hasher = FixedState::default();
        let mut sum = 0u64;
        let mut has_label = false;
        for (index, edge) in node.edges().iter().enumerate() {
            let part = deeper(|| self.shape(edge.target()));
            let rank = if node.head().is_unordered() { 0 } else { index };
            sum = sum.wrapping_add(hasher.hash_one((rank, edge.name(), part.hash)));
            has_label |= part.has_label;
        }
        Shape { hash: hasher.hash_one((node.head(), sum)), has_label }
    }

    /// The hash of the whole value: its shape, and the shapes of what its labels stand for.
    fn whole_hash(&self) -> u64 {
        let mut sum = self.shape(ROOT).hash;
        for (id, node) in (ROOT..).zip(self.nodes()) {
            if node.is_shared() {
                sum = sum.wrapping_add(self.shape_of_content(id).hash);
            }
        }
        sum
    }

    /// Whether the part at `id` equals the part of `other` at `other_id`.
    pub(crate) fn same(&self, id: NodeId, other: &Self, other_id: NodeId) -> bool {
        let mut comparison = Comparison { left: self, right: other, pairs: Pairs::default() };
        let mut undecided = Vec::new();
        comparison.nodes(id, other_id, &mut undecided) && comparison.decide(undecided)
    }

    /// For each of `members` that is fully specified, the index of the first that equals it.
    pub(crate) fn first_equals(&self, members: &[NodeId]) -> Vec<Option<usize>> {
        let mut atoms = HashMap::default();
        let mut parts = HashMap::default();
        let mut firsts = Vec::with_capacity(members.len());
        for (index, &member) in members.iter().enumerate() {
            firsts.push(match self.node(member).atom() {
                _ if !self.is_fully_specified(member) => None,
                Some(atom) => Some(*atoms.entry(atom).or_insert(index)),
                None => Some(*parts.entry(self.extract(member)).or_insert(index)),
            });
        }
        firsts
    }

    /// The members of a set, where those that are equal and fully specified count once.
    #[doc(hidden)]
    pub fn distinct_members(&self, id: NodeId) -> Vec<NodeId> {
        let mut seen = foldhash::HashSet::default();
        let mut members: Vec<NodeId> = self.node(id).children().collect();
        members.retain(|&member| seen.insert(member));
        let firsts = self.first_equals(&members);
        for (index, first) in firsts.iter().enumerate() {
            // Of equal members, one with a label says the most.
            if let Some(first) = *first
                && !self.node(members[first]).is_shared()
                && self.node(members[index]).is_shared()
            {
                members[first] = members[index];
            }
        }
        let is_first = |&(index, _): &(usize, NodeId)| firsts[index].is_none_or(|first| first == index);
        members.into_iter().enumerate().filter(is_first).map(|(_, member)| member).collect()
    }
}

/// Labels that have been matched, in a form that can be taken back.
#[derive(Default)]
struct Pairs {
    /// The partner on the right of each label on the left, in the order in which they were matched.
    forward: indexmap::IndexMap<NodeId, NodeId, foldhash::fast::RandomState>,
    /// The labels on the right that have a partner.
    taken: foldhash::HashSet<NodeId>,
}

/// Members that look alike and hold labels, so that only a search can pair them off.
type Lookalikes = (Vec<NodeId>, Vec<NodeId>);

struct Comparison<'a> {
    left: &'a Value,
    right: &'a Value,
    pairs: Pairs,
}

impl Comparison<'_> {
    /// Whether two nodes can be equal. Members that only a search can pair off are left in `undecided`.
    fn nodes(&mut self, a: NodeId, b: NodeId, undecided: &mut Vec<Lookalikes>) -> bool {
        let left = self.left.node(a);
        let right = self.right.node(b);
        if left.head() != right.head()
            || left.is_shared() != right.is_shared()
            || left.edges().len() != right.edges().len()
        {
            return false;
        }
        if left.is_shared() {
            if let Some(&partner) = self.pairs.forward.get(&a) {
                return partner == b;
            }
            if !self.pairs.taken.insert(b) {
                return false;
            }
            self.pairs.forward.insert(a, b);
        }
        left.edges().is_empty()
            || deeper(|| match left.head() {
                Head::Structure(_) => self.features(left.edges(), right.edges(), undecided),
                head if head.is_unordered() => self.members(left.edges(), right.edges(), undecided),
                _ => left.children().zip(right.children()).all(|(a, b)| self.nodes(a, b, undecided)),
            })
    }

    fn features(&mut self, left: &[Edge], right: &[Edge], undecided: &mut Vec<Lookalikes>) -> bool {
        // Equal structures nearly always have their features in one order, which spares sorting them.
        if left.iter().zip(right).all(|(a, b)| a.has_name_of(b)) {
            return left.iter().zip(right).all(|(a, b)| self.nodes(a.target(), b.target(), undecided));
        }
        let mut left = Vec::from_iter(left);
        let mut right = Vec::from_iter(right);
        left.sort_by_key(|edge| edge.name());
        right.sort_by_key(|edge| edge.name());
        left.iter().zip(right).all(|(a, b)| a.name() == b.name() && self.nodes(a.target(), b.target(), undecided))
    }

    fn members(&mut self, left: &[Edge], right: &[Edge], undecided: &mut Vec<Lookalikes>) -> bool {
        let mut groups: HashMap<Shape, Lookalikes> = HashMap::default();
        for (a, b) in left.iter().zip(right) {
            groups.entry(self.left.shape(a.target())).or_default().0.push(a.target());
            groups.entry(self.right.shape(b.target())).or_default().1.push(b.target());
        }
        for (shape, (left, mut right)) in groups {
            if left.len() != right.len() {
                return false;
            }
            if shape.has_label && left.len() > 1 {
                undecided.push((left, right));
                continue;
            }
            for a in left {
                let Some(partner) = right.iter().position(|&b| self.nodes(a, b, undecided)) else { return false };
                right.swap_remove(partner);
            }
        }
        true
    }

    /// Whether all the lookalikes can be paired off. Each partner is tried for one, and then the rest.
    fn decide(&mut self, mut undecided: Vec<Lookalikes>) -> bool {
        let Some((mut left, right)) = undecided.pop() else { return true };
        let Some(a) = left.pop() else { return self.decide(undecided) };
        for index in (0..right.len()).rev() {
            let known = self.pairs.forward.len();
            let mut found = Vec::new();
            if self.nodes(a, right[index], &mut found) {
                let mut others = right.clone();
                others.remove(index);
                let mut rest = undecided.clone();
                rest.push((left.clone(), others));
                rest.extend(found);
                if deeper(|| self.decide(rest)) {
                    return true;
                }
            }
            for (_, b) in self.pairs.forward.drain(known..) {
                self.pairs.taken.remove(&b);
            }
        }
        false
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        // Unequal hashes spare nearly every search among labelled members that would fail.
        (!self.has_labels() || self.whole_hash() == other.whole_hash()) && self.same(ROOT, other, ROOT)
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.whole_hash());
    }
}
