//! The parts of a pattern that the logic compares as a whole.

use std::borrow::Cow;

use foldhash::HashMap;

use super::expression::Expression;
use crate::limits::deeper;
use crate::value::{Atom, Edge, Head, Name, NodeId, ROOT, Value};

/// A part of a pattern that has no labels, and that is no structure at its top.
pub(super) struct Leaf {
    node: NodeId,
    /// `None` if it has a regular expression or a dotted name, whose meaning depends on the word.
    fixed: Option<Value>,
    /// Whether any part of it is a structure.
    pub has_structure: bool,
}

/// A pattern as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub value: &'a Value,
    pub expressions: &'a HashMap<NodeId, Expression>,
}

impl Written<'_> {
    pub fn leaf(self, node: NodeId) -> Leaf {
        let fixed = (!self.depends_on_word(node)).then(|| self.translated(node, &Value::any()));
        Leaf { node, fixed, has_structure: self.value.reaches(node, |part| part.is_structure()) }
    }

    fn depends_on_word(self, id: NodeId) -> bool {
        let depends = |edge: &Edge| edge.name().contains('.') || deeper(|| self.depends_on_word(edge.target()));
        self.expressions.contains_key(&id) || self.value.node(id).edges().iter().any(depends)
    }

    /// The value that a leaf stands for when it is compared with the part of a word that `own` gives.
    pub fn value_of(self, leaf: &Leaf, own: impl FnOnce() -> Value) -> Cow<'_, Value> {
        leaf.fixed.as_ref().map_or_else(|| Cow::Owned(self.translated(leaf.node, &own())), Cow::Borrowed)
    }

    fn translated(self, id: NodeId, own: &Value) -> Value {
        let node = self.value.node(id);
        if let Some(expression) = self.expressions.get(&id) {
            return matching_atoms(expression, id, own);
        }
        let parts = node.children().map(|part| deeper(|| self.translated(part, own)));
        match node.head() {
            Head::Atom(Atom::Symbol(symbol)) => one_of(spellings(symbol).into()),
            Head::Alternation => one_of(parts.collect()),
            Head::Structure(_) => {
                let mut structure = Value::leaf(node.head().clone());
                for (edge, part) in node.edges().iter().zip(parts) {
                    put_feature(&mut structure, edge.name(), part, own);
                }
                structure
            }
            head => Value::group(head.clone(), parts),
        }
    }
}

/// A symbol of a pattern also stands for the string that spells it.
fn spellings(text: &Name) -> [Value; 2] {
    [Value::symbol(text), Value::string(text)]
}

/// An alternation with no alternation among its members, which is the quickest to compare.
fn one_of(members: Vec<Value>) -> Value {
    let mut flat: Vec<Value> = members.iter().flat_map(Value::alternatives).map(|member| member.to_value()).collect();
    if flat.len() == 1 { flat.remove(0) } else { Value::group(Head::Alternation, flat) }
}

/// A regular expression stands for endlessly many atoms, but only those in `own` can make a difference.
/// All the others are alike in that `own` does not name them, so one new symbol stands for them.
fn matching_atoms(expression: &Expression, id: NodeId, own: &Value) -> Value {
    let mut members = vec![Value::symbol(format!("\0{id}"))];
    for atom in (ROOT..own.next_id()).filter_map(|part| own.node(part).atom()) {
        match atom {
            _ if !expression.matches(atom) => {}
            Atom::Symbol(text) | Atom::String(text) | Atom::Text(text) => members.extend(spellings(text)),
            _ => members.push(Value::from_atom(atom.clone())),
        }
    }
    one_of(members)
}

/// A name with dots is a path, unless `own` has a feature with that very name.
fn put_feature(structure: &mut Value, name: &Name, part: Value, own: &Value) {
    let is_path = name.contains('.') && !own.reaches(ROOT, |node| node.feature(name).is_some());
    if !is_path || structure.set(name.split('.'), part.clone()).is_err() {
        let target = structure.adopt(part);
        structure.node_mut(ROOT).push_edge(Edge::feature(name.clone(), target));
    }
}
