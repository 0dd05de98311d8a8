//! Giving the unchanged parts of a value the attributes that its Rust type has no place for.
//!
//! A trip through a Rust type changes more than attributes: a symbol may come back as a string, a value as
//! a list of one, and a structure with a type and with its defaults. None of that counts as a change here.

use foldhash::{HashMap, HashSet};

use super::difference::is_group;
use crate::limits::deeper;
use crate::value::{Atom, Head, Name, NodeId, Org, ROOT, Value, XML_ID};

/// So many members of a set or an alternation are searched for one that has moved.
const MOST_SEARCHED: usize = 256;

struct Comparison<'a> {
    new: &'a Value,
    old: &'a Value,
    /// The pairs of a new and an old node that are unchanged.
    unchanged: Vec<(NodeId, NodeId)>,
    /// The labels that have been met, which may lie on a cycle.
    met: HashSet<NodeId>,
}

pub(super) fn keep_unplaced_attributes(new: &mut Value, old: &Value) {
    if !old.reaches(ROOT, |node| node.metadata().attributes().any(|(name, _)| name != XML_ID)) {
        return;
    }
    let mut comparison = Comparison { new, old, unchanged: Vec::new(), met: HashSet::default() };
    comparison.compare(ROOT, ROOT);
    for (id, old_id) in comparison.unchanged {
        for (name, value) in old.node(old_id).metadata().attributes() {
            let metadata = new.node(id).metadata();
            let has_place =
                !metadata.is_from_rust_type || metadata.leaves_out(name) || metadata.attribute(name).is_some();
            if !has_place && name != XML_ID {
                new.node_mut(id).metadata_mut().set_attribute(name, Some(value));
            }
        }
    }
}

fn text_of(atom: &Atom) -> Option<&Name> {
    match atom {
        Atom::Symbol(text) | Atom::String(text) | Atom::Text(text) => Some(text),
        _ => None,
    }
}

fn say_the_same(new: &Atom, old: &Atom) -> bool {
    let parsed = text_of(old).zip(new.kind()).and_then(|(text, kind)| Atom::from_text(text, kind));
    new == old || parsed.as_ref() == Some(new)
}

impl Comparison<'_> {
    /// Whether a part is unchanged. It notes all the parts within it that are.
    fn compare(&mut self, id: NodeId, old_id: NodeId) -> bool {
        let node = self.new.node(id);
        let old_node = self.old.node(old_id);
        if self.met.contains(&id) {
            return true;
        }
        if node.is_shared() {
            self.met.insert(id);
        }
        let is_unchanged = match (node.head(), old_node.head()) {
            // These stand for the old value without being it, so its attributes are not theirs.
            (Head::Atom(Atom::Pointer(pointer)), _) if old_node.metadata().pointer() == Some(pointer) => return true,
            (_, Head::Any) => return true,
            (Head::Collection(_), old) if !is_group(old) && node.edges().len() == 1 => {
                return deeper(|| self.compare(node.edges()[0].target(), old_id));
            }
            (Head::Atom(new), Head::Atom(old)) => say_the_same(new, old),
            (Head::Structure(new), Head::Structure(old)) => {
                let types_agree = new.is_none() || old.is_none() || new == old;
                deeper(|| self.compare_features(id, old_id)) && types_agree
            }
            (Head::Collection(_), Head::Collection(_)) => deeper(|| self.compare_members(id, old_id)),
            (new, old) if new == old => deeper(|| self.compare_members(id, old_id)),
            _ => false,
        };
        if is_unchanged {
            self.unchanged.push((id, old_id));
        }
        is_unchanged
    }

    /// Whether each old feature is still there and unchanged. One with no value may be gone.
    fn compare_features(&mut self, id: NodeId, old_id: NodeId) -> bool {
        let features: HashMap<&Name, NodeId> =
            self.new.node(id).edges().iter().map(|edge| (edge.name(), edge.target())).collect();
        let mut are_unchanged = true;
        for old_edge in self.old.node(old_id).edges() {
            are_unchanged &= match features.get(old_edge.name()) {
                Some(&value) => self.compare(value, old_edge.target()),
                None => *self.old.node(old_edge.target()).head() == Head::Any,
            };
        }
        are_unchanged
    }

    fn compare_members(&mut self, id: NodeId, old_id: NodeId) -> bool {
        let members: Vec<NodeId> = self.new.node(id).children().collect();
        let old_members: Vec<NodeId> = self.old.node(old_id).children().collect();
        let mut are_unchanged = members.len() == old_members.len();
        let is_list = *self.new.node(id).head() == Head::Collection(Org::List);
        let mut has_moved = false;
        let mut taken = HashSet::default();
        for (&member, place) in members.iter().zip(self.new.align(&members, self.old, &old_members)) {
            let mut searched = place.into_iter().chain(0..old_members.len().min(MOST_SEARCHED));
            let equal =
                searched.find(|&index| !taken.contains(&index) && self.is_plainly_same(member, old_members[index]));
            let Some(partner) = equal.or(place) else {
                are_unchanged = false;
                continue;
            };
            if equal.is_some() {
                taken.insert(partner);
            }
            has_moved |= Some(partner) != place;
            are_unchanged &= self.compare(member, old_members[partner]);
        }
        are_unchanged && !(is_list && has_moved)
    }

    /// A test that notes nothing, by which a member is found among others.
    fn is_plainly_same(&self, id: NodeId, old_id: NodeId) -> bool {
        match (self.new.node(id).atom(), self.old.node(old_id).atom()) {
            (Some(new), Some(old)) => say_the_same(new, old),
            _ => self.new.same(id, self.old, old_id),
        }
    }
}
