//! Which parts of a new value stand where those of an old one did, so that they can keep its ids.

use foldhash::{HashMap, HashSet};

use super::{Atom, Edge, Extras, Head, Metadata, Name, NodeId, NodeRef, Org, ROOT, Value, XML_ID};
use crate::limits::deeper;

/// So many members are searched for one that is equal, which keeps the work linear.
const LOOK_AHEAD: usize = 16;

impl Value {
    /// For each of `members`, the index of the one among `old_members` whose place it takes. The
    /// indices rise. Equal members are paired first, and those between them by position.
    pub(crate) fn align(&self, members: &[NodeId], old: &Self, old_members: &[NodeId]) -> Vec<Option<usize>> {
        if members.len() == old_members.len() {
            return (0..members.len()).map(Some).collect();
        }
        let mut partners = Vec::new();
        let mut next = 0;
        for &member in members {
            let mut window = next..old_members.len().min(next + LOOK_AHEAD);
            let partner = window.find(|&index| self.same(member, old, old_members[index]));
            if let Some(partner) = partner {
                next = partner + 1;
            }
            partners.push(partner);
        }
        pair_the_rest_by_position(&mut partners, old_members.len());
        partners
    }

    /// The ranks of the edges of a node and of an old one that stand at the same place.
    fn corresponding_parts(&self, id: NodeId, old: &Self, old_id: NodeId) -> Vec<(usize, usize)> {
        let node = self.node(id);
        let old_node = old.node(old_id);
        if node.is_structure() != old_node.is_structure() {
            return Vec::new();
        }
        if node.is_structure() {
            let ranks: HashMap<&Name, usize> =
                old_node.edges().iter().enumerate().map(|(rank, edge)| (edge.name(), rank)).collect();
            return node
                .edges()
                .iter()
                .enumerate()
                .filter_map(|(rank, edge)| Some((rank, *ranks.get(edge.name())?)))
                .collect();
        }
        let partners = self.align(&Vec::from_iter(node.children()), old, &Vec::from_iter(old_node.children()));
        partners.into_iter().enumerate().filter_map(|(rank, partner)| Some((rank, partner?))).collect()
    }

    /// Calls `visit` on each pair of nodes at one place, outermost first, with the ranks of their parts.
    pub(crate) fn walk_beside(
        &mut self,
        old: &Self,
        old_id: NodeId,
        visit: &mut impl FnMut(&mut Self, NodeId, NodeId, &[(usize, usize)]),
    ) {
        let mut pairs = vec![(ROOT, old_id)];
        let mut seen = HashSet::default();
        while let Some((id, old_id)) = pairs.pop() {
            let is_group = |head: &Head| matches!(head, Head::Collection(_) | Head::Alternation);
            let node = self.node(id);
            let old_node = old.node(old_id);
            if node.is_shared() && !seen.insert(id) {
                continue;
            }
            // A value that has become the member of a group keeps its place there.
            if is_group(node.head())
                && !is_group(old_node.head())
                && let Some(first) = node.children().next()
            {
                let equal = node.children().find(|&member| self.same(member, old, old_id));
                pairs.push((equal.unwrap_or(first), old_id));
                continue;
            }
            let parts = self.corresponding_parts(id, old, old_id);
            for &(rank, old_rank) in parts.iter().rev() {
                pairs.push((node.edges()[rank].target(), old_node.edges()[old_rank].target()));
            }
            visit(self, id, old_id, &parts);
        }
    }

    /// Removes each `xml:id` that fails the test.
    pub(crate) fn retain_ids(&mut self, mut keep: impl FnMut(&str) -> bool) {
        for metadata in self.all_metadata_mut() {
            if metadata.attribute(XML_ID).is_some_and(|id| !keep(id)) {
                metadata.set_attribute(XML_ID, None);
            }
        }
    }

    /// Gives each part with no `xml:id` the one at its place in `old`, unless that is in use elsewhere
    /// in this value. A feature with no attributes gets those of the old `f`, but for its pointers.
    pub(crate) fn keep_ids_of(&mut self, old: &Self, old_id: NodeId) {
        let has_extras = |node: NodeRef<'_>| {
            !node.metadata().is_plain() || node.edges().iter().any(|edge| !edge.metadata().is_plain())
        };
        if !old.reaches(old_id, has_extras) {
            return;
        }
        let mut in_use: HashSet<Name> =
            self.all_metadata_mut().filter_map(|metadata| metadata.attribute(XML_ID).map(Name::new)).collect();
        // A shared part may live on at another place, with its ids.
        let outlives = |id: NodeId| old_id != ROOT && id != old_id && old.node(id).is_shared();
        self.walk_beside(old, old_id, &mut |this, id, old_id, parts| {
            let old_node = old.node(old_id);
            if !outlives(old_id) {
                this.node_mut(id).metadata_mut().keep_id_of(old_node.metadata(), &mut in_use);
            }
            for &(rank, old_rank) in parts {
                let metadata = this.node_mut(id).edges_mut()[rank].metadata_mut();
                let old_metadata = old_node.edges()[old_rank].metadata();
                if metadata.is_plain() {
                    for (name, value) in old_metadata.attributes() {
                        if !matches!(name, XML_ID | "fVal" | "copyOf") {
                            metadata.set_attribute(name, Some(value));
                        }
                    }
                }
                metadata.keep_id_of(old_metadata, &mut in_use);
            }
        });
    }

    /// Whether the metadata of two equal parts agrees throughout, by a test of one's own.
    pub(crate) fn attributes_agree(
        &self,
        id: NodeId,
        other: &Self,
        other_id: NodeId,
        agree: &dyn Fn(&Metadata, &Metadata) -> bool,
        seen: &mut HashSet<NodeId>,
    ) -> bool {
        let node = self.node(id);
        let other_node = other.node(other_id);
        if node.is_shared() && !seen.insert(id) {
            return true;
        }
        if !agree(node.metadata(), other_node.metadata()) {
            return false;
        }
        for (rank, edge) in node.edges().iter().enumerate() {
            let is_partner = |other_edge: &&Edge| match node.head() {
                Head::Structure(_) => other_edge.has_name_of(edge),
                Head::Collection(Org::List) => true,
                _ => self.shape(edge.target()) == other.shape(other_edge.target()),
            };
            let at_same_rank = other_node.edges().get(rank).filter(is_partner);
            let Some(partner) = at_same_rank.or_else(|| other_node.edges().iter().find(is_partner)) else {
                return false;
            };
            if !agree(edge.metadata(), partner.metadata())
                || !deeper(|| self.attributes_agree(edge.target(), other, partner.target(), agree, seen))
            {
                return false;
            }
        }
        true
    }

    /// The value as it reads back from markup, where bare text can stand only directly in a feature,
    /// and has no attributes there.
    pub(crate) fn into_written_form(mut self) -> Self {
        let is_text = |head: &Head| matches!(head, Head::Atom(Atom::Text(_)));
        if !self.has_head(is_text) {
            return self;
        }
        let members = self.nodes().filter(|node| !node.is_structure()).flat_map(|node| node.children());
        let members: HashSet<NodeId> = members.collect();
        for id in 0..self.next_id() {
            let node = self.node(id);
            let Some(Atom::Text(text)) = node.atom() else { continue };
            if node.is_shared() || members.contains(&id) || text.is_empty() || text.trim_ascii() != text {
                let string = Head::Atom(Atom::String(text.clone()));
                self.node_mut(id).set_head(string);
            } else {
                self.node_mut(id).metadata_mut().extras = Extras::NONE;
            }
        }
        self
    }
}

/// Gives each member that has no partner the next old member, if no later member is paired with that.
fn pair_the_rest_by_position(partners: &mut [Option<usize>], old_count: usize) {
    let mut next = 0;
    for index in 0..partners.len() {
        let ahead = &partners[index..];
        let free_below = match ahead.iter().take(LOOK_AHEAD).flatten().next() {
            Some(&taken) => taken,
            // A member that is out of sight may have any partner.
            None if ahead.len() > LOOK_AHEAD => 0,
            None => old_count,
        };
        if partners[index].is_none() && next < free_below {
            partners[index] = Some(next);
        }
        if let Some(partner) = partners[index] {
            next = partner + 1;
        }
    }
}

impl Metadata {
    /// Takes the `xml:id` of `old`, unless it has one or that one is in use.
    fn keep_id_of(&mut self, old: &Self, in_use: &mut HashSet<Name>) {
        let Some(id) = old.attribute(XML_ID) else { return };
        if self.attribute(XML_ID).is_some() || in_use.contains(id) {
            return;
        }
        in_use.insert(id.into());
        self.set_attribute(XML_ID, Some(id));
    }

    /// Whether both have the same attributes, in any order. Declarations of namespaces do not count.
    pub(crate) fn same_attributes(&self, other: &Self, compares_ids: bool) -> bool {
        let counts = |(name, _): &(&str, &str)| !name.starts_with("xmlns") && (compares_ids || *name != XML_ID);
        let lies_in =
            |a: &Self, b: &Self| a.attributes().filter(counts).all(|(name, value)| b.attribute(name) == Some(value));
        lies_in(self, other) && lies_in(other, self)
    }
}
