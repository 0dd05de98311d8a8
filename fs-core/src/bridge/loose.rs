//! What becomes of a value that goes through another format in the loose style.

use foldhash::HashSet;

use super::gather::Guide;
use crate::limits::deeper;
use crate::value::{Atom, Head, NodeId, Number, Org, ROOT, Value};

/// A value as it would be read back. Each atom that has changed knows the node that it came from.
pub struct LooseCopy<'a> {
    original: &'a Value,
    pub value: Value,
    changed: HashSet<NodeId>,
}

impl<'a> LooseCopy<'a> {
    /// With `rounds`, the format rounds each integer past 64 bits that the guide does not lead to.
    pub fn of(original: &'a Value, guide: Guide, rounds: bool) -> Self {
        let mut value = original.clone();
        let mut changed = HashSet::default();
        let mut guided = HashSet::default();
        find_guided(original, ROOT, guide, &mut guided);
        for (id, node) in (ROOT..).zip(original.nodes()) {
            let read_back = match node.atom() {
                Some(Atom::Symbol(text) | Atom::String(text)) => Some(Atom::Text(text.clone())),
                Some(Atom::Number(number)) => rounded(number, rounds && !guided.contains(&id)).map(Atom::Number),
                Some(Atom::Interval(span)) => {
                    [&span.low, &span.high].into_iter().find_map(|end| rounded(end, rounds)).map(Atom::Number)
                }
                _ => None,
            };
            if let Some(atom) = read_back {
                value.node_mut(id).metadata_mut().set_source_node(id);
                value.node_mut(id).set_head(Head::Atom(atom));
                changed.insert(id);
            }
        }
        Self { original, value, changed }
    }

    /// The atoms of the original that the completion of the copy has not given back.
    pub fn lost_in(mut self, completed: Option<&Value>) -> HashSet<NodeId> {
        for node in completed.iter().flat_map(|completed| completed.nodes()) {
            let source = node.metadata().source_node().filter(|id| self.changed.contains(id));
            let is_number = matches!(node.atom(), Some(Atom::Number(_)));
            if let Some(id) = source.filter(|&id| !is_number && self.original.node(id).head() == node.head()) {
                self.changed.remove(&id);
            }
        }
        self.changed
    }
}

/// The number that is read back, if it is another.
fn rounded(number: &Number, rounds_integers: bool) -> Option<Number> {
    let integer = number.as_i128().filter(|_| number.is_spelled_as_integer());
    let is_narrow = integer.is_some_and(|integer| (i64::MIN.into()..=u64::MAX.into()).contains(&integer));
    let is_wide = integer.is_some() || (number.is_spelled_as_integer() && number.as_u128().is_some());
    if is_narrow || (is_wide && !rounds_integers) || !number.to_f64().is_finite() {
        return None;
    }
    Some(Number::from(number.to_f64())).filter(|float| is_wide || float != number)
}

fn find_guided(value: &Value, id: NodeId, guide: Guide, guided: &mut HashSet<NodeId>) {
    let node = value.node(id);
    let guide = match (node.head(), guide) {
        (_, Guide::None) => return,
        _ if node.is_shared() => return,
        (_, Guide::Signed | Guide::Unsigned) => return guided.extend([id]),
        (Head::Collection(Org::Set | Org::Bag), _) => guide.part("@set"),
        _ => guide,
    };
    node.edges().iter().for_each(|edge| deeper(|| find_guided(value, edge.target(), guide.part(edge.name()), guided)));
}
