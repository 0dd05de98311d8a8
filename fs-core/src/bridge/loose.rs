//! What becomes of a value that goes through another format in the loose style.

use foldhash::HashSet;

use super::gather::Guide;
use super::serde_internals::recognise::Format;
use crate::limits::deeper;
use crate::value::{Atom, Head, NodeId, Number, Org, ROOT, Value};

/// A value as it would be read back. Each atom that has changed knows the node that it came from.
pub struct LooseCopy<'a> {
    original: &'a Value,
    pub value: Value,
    changed: HashSet<NodeId>,
}

impl<'a> LooseCopy<'a> {
    /// `guide` leads to the integers that the Rust type would ask the format for as 128 bits.
    pub fn of(original: &'a Value, guide: Guide, format: Format) -> Self {
        let mut guided = HashSet::default();
        if format == Format::JsonText {
            find_guided(original, ROOT, guide, &mut guided);
        }
        let wide = match format {
            Format::JsonText | Format::NarrowIntegers => WideIntegers::Rounded,
            Format::Opaque | Format::Other => WideIntegers::Kept,
        };
        let mut value = original.clone();
        let mut changed = HashSet::default();
        for (id, node) in (ROOT..).zip(original.nodes()) {
            let read_back = match node.atom() {
                Some(Atom::Symbol(text) | Atom::String(text)) => Some(Atom::Text(text.clone())),
                Some(Atom::Number(number)) if guided.contains(&id) => {
                    rounded(number, WideIntegers::Kept).map(Atom::Number)
                }
                Some(Atom::Number(number)) => rounded(number, wide).map(Atom::Number),
                Some(Atom::Interval(span)) => {
                    rounded(&span.low, wide).or_else(|| rounded(&span.high, wide)).map(Atom::Number)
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

/// What a format does to an integer past 64 bits.
#[derive(Clone, Copy, PartialEq)]
enum WideIntegers {
    Kept,
    Rounded,
}

/// The number that is read back, if it is another.
fn rounded(number: &Number, wide: WideIntegers) -> Option<Number> {
    let integer = number.as_i128().filter(|_| number.is_spelled_as_integer());
    let is_narrow = integer.is_some_and(|integer| (i64::MIN.into()..=u64::MAX.into()).contains(&integer));
    let is_wide = integer.is_some() || (number.is_spelled_as_integer() && number.as_u128().is_some());
    if is_narrow || (is_wide && wide == WideIntegers::Kept) || !number.to_f64().is_finite() {
        return None;
    }
    let float = Number::from(number.to_f64());
    (is_wide || float != *number).then_some(float)
}

/// Adds the nodes at which the guide expects a wide integer.
fn find_guided(value: &Value, id: NodeId, mut guide: Guide, guided: &mut HashSet<NodeId>) {
    let node = value.node(id);
    if node.is_shared() || matches!(guide, Guide::None) {
        return;
    }
    if matches!(guide, Guide::Signed | Guide::Unsigned) {
        guided.insert(id);
        return;
    }
    // The members of a set or a bag lie under a key.
    if matches!(node.head(), Head::Collection(Org::Set | Org::Bag)) {
        guide = guide.part("@set");
    }
    for edge in node.edges() {
        deeper(|| find_guided(value, edge.target(), guide.part(edge.name()), guided));
    }
}
