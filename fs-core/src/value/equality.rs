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

impl Value {
    /// A hash of the part at `id` that does not look through labels, and whether it met one.
    pub(crate) fn shape(&self, id: NodeId) -> (u64, bool) {
        let node = self.node(id);
        if node.is_shared() { (FixedState::default().hash_one(node.head()), true) } else { self.shape_of_content(id) }
    }

    fn shape_of_content(&self, id: NodeId) -> (u64, bool) {
        let node = self.node(id);
        let hasher = FixedState::default();
        let mut sum = 0u64;
        let mut labelled = false;
        for (index, edge) in node.edges().iter().enumerate() {
            let (hash, has_label) = deeper(|| self.shape(edge.target()));
            let rank = if node.head().is_unordered() { 0 } else { index };
            sum = sum.wrapping_add(hasher.hash_one((rank, edge.name(), hash)));
            labelled |= has_label;
        }
        (hasher.hash_one((node.head(), sum)), labelled)
    }

    fn fingerprint(&self) -> u64 {
        let labels = (0..self.next_id()).filter(|&id| self.node(id).is_shared());
        labels.fold(self.shape(ROOT).0, |sum, id| sum.wrapping_add(self.shape_of_content(id).0))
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
        let first = |(index, &member): (usize, &NodeId)| {
            self.is_fully_specified(member).then(|| match self.node(member).atom() {
                Some(atom) => *atoms.entry(atom).or_insert(index),
                None => *parts.entry(self.extract(member)).or_insert(index),
            })
        };
        members.iter().enumerate().map(first).collect()
    }

    /// The members of a set, where those that are equal and fully specified count once.
    #[doc(hidden)]
    pub fn distinct_members(&self, id: NodeId) -> Vec<NodeId> {
        let mut seen = foldhash::HashSet::default();
        let mut members: Vec<NodeId> = self.node(id).children().filter(|&member| seen.insert(member)).collect();
        let firsts = self.first_equals(&members);
        for (index, first) in firsts.iter().enumerate() {
            // Of equal members, one with a label says the most.
            if let Some(first) = first.filter(|&first| !self.node(members[first]).is_shared()) {
                members[first] = if self.node(members[index]).is_shared() { members[index] } else { members[first] };
            }
        }
        let is_first = |&(index, _): &(usize, NodeId)| firsts[index].is_none_or(|first| first == index);
        members.into_iter().enumerate().filter(is_first).map(|(_, member)| member).collect()
    }
}

/// Labels that have been matched, in a form that can be taken back.
#[derive(Default)]
struct Pairs {
    forward: indexmap::IndexMap<NodeId, NodeId, foldhash::fast::RandomState>,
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
        let mut left = Vec::from_iter(left);
        let mut right = Vec::from_iter(right);
        left.sort_by_key(|edge| edge.name());
        right.sort_by_key(|edge| edge.name());
        left.iter().zip(right).all(|(a, b)| a.name() == b.name() && self.nodes(a.target(), b.target(), undecided))
    }

    fn members(&mut self, left: &[Edge], right: &[Edge], undecided: &mut Vec<Lookalikes>) -> bool {
        let mut groups: HashMap<(u64, bool), Lookalikes> = HashMap::default();
        for (a, b) in left.iter().zip(right) {
            groups.entry(self.left.shape(a.target())).or_default().0.push(a.target());
            groups.entry(self.right.shape(b.target())).or_default().1.push(b.target());
        }
        groups.into_iter().all(|((_, labelled), (left, mut right))| {
            if left.len() != right.len() {
                return false;
            }
            if labelled && left.len() > 1 {
                undecided.push((left, right));
                return true;
            }
            left.into_iter().all(|a| {
                let partner = right.iter().position(|&b| self.nodes(a, b, undecided));
                partner.map(|index| right.swap_remove(index)).is_some()
            })
        })
    }

    fn decide(&mut self, mut undecided: Vec<Lookalikes>) -> bool {
        let Some((mut left, right)) = undecided.pop() else { return true };
        let Some(a) = left.pop() else { return self.decide(undecided) };
        (0..right.len()).rev().any(|index| {
            let known = self.pairs.forward.len();
            let mut found = Vec::new();
            let matches = self.nodes(a, right[index], &mut found) && {
                let mut others = right.clone();
                others.remove(index);
                let rest = undecided.iter().cloned().chain([(left.clone(), others)]).chain(found);
                deeper(|| self.decide(rest.collect()))
            };
            if !matches {
                for (_, b) in self.pairs.forward.drain(known..) {
                    self.pairs.taken.remove(&b);
                }
            }
            matches
        })
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        // The fingerprints spare the search among labelled members nearly every failure.
        (!self.has_labels() || self.fingerprint() == other.fingerprint()) && self.same(ROOT, other, ROOT)
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}
