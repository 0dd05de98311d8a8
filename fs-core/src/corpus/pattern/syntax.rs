//! From the text notation to the slots of a pattern.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper};
use crate::value::{Atom, Head, Name, Node, NodeId, Org, ROOT, Value, parse_notation};

pub(super) struct Syntax {
    pub text: String,
    /// The notation as it is written. Each label is a conjunction of the values given for it.
    pub value: Value,
    pub slots: Vec<Slot>,
    /// The slots of each sequence, longest first. A single word is a sequence of one.
    pub sequences: Vec<Range<usize>>,
    /// For each part that the logic compares as a whole, its value. Every symbol in it also stands
    /// for the string that spells it.
    pub leaves: HashMap<NodeId, Value>,
    pub has_labels: bool,
    pub has_types: bool,
}

/// What one word must be.
pub(super) struct Slot {
    pub node: NodeId,
    /// The names of the outermost features in it.
    pub names: Vec<Name>,
}

impl Syntax {
    pub fn parse(text: &str) -> Result<Self> {
        let value = parse_notation(text, &Limits::default())?;
        let has_types = value.has_head(|head| matches!(head, Head::Structure(Some(_))));
        let (slots, sequences, leaves) = Default::default();
        let mut syntax =
            Self { text: text.into(), has_labels: value.has_labels(), has_types, value, slots, sequences, leaves };
        let root = syntax.value.root().edges()[0].target();
        let is_sequence = |id: &NodeId| *syntax.value.node(*id).head() == Head::Collection(Org::List);
        let (sequences, singles): (Vec<NodeId>, Vec<NodeId>) =
            syntax.value.members_or_self(root).into_iter().partition(is_sequence);
        let mut sequences: Vec<Vec<NodeId>> =
            sequences.into_iter().map(|id| syntax.value.node(id).children().collect()).collect();
        match singles[..] {
            [] => {}
            [only] => sequences.push(vec![only]),
            _ => sequences.push(vec![syntax.value.push(Node::with_members(Head::Alternation, singles))]),
        }
        sequences.sort_by_key(|sequence| std::cmp::Reverse(sequence.len()));
        for sequence in sequences {
            if sequence.is_empty() {
                return Err(syntax.fault(root, "a sequence needs at least one word"));
            }
            syntax.sequences.push(syntax.slots.len()..syntax.slots.len() + sequence.len());
            let mut bound = HashSet::default();
            let mut opposed = Vec::new();
            for node in sequence {
                let mut names = Vec::new();
                syntax.word(
                    node,
                    &mut names,
                    &mut Labels { bound: &mut bound, opposed: &mut opposed, open: Vec::new() },
                )?;
                syntax.slots.push(Slot { node, names });
            }
            if let Some(&label) = opposed.iter().find(|label| !bound.contains(label)) {
                return Err(syntax.fault(label, "`~#1` needs a `#1` in the same sequence to disagree with"));
            }
        }
        Ok(syntax)
    }

    fn fault(&self, id: NodeId, message: &str) -> Error {
        Error::new(Category::Syntax, message).at(self.value.node(id).metadata().position)
    }

    fn has_label(&self, id: NodeId) -> bool {
        self.value.reaches(id, |node| node.is_shared())
    }

    fn word(&mut self, id: NodeId, names: &mut Vec<Name>, labels: &mut Labels<'_>) -> Result<()> {
        let node = self.value.node(id).to_node();
        match node.head() {
            Head::Any => Ok(()),
            Head::Negation if self.has_label(id) => {
                Err(self.fault(id, "a word under `~` can have no labels: put the `~` before the label"))
            }
            Head::Alternation | Head::Negation => {
                node.children().try_for_each(|member| deeper(|| self.word(member, names, labels)))
            }
            Head::Structure(_) => {
                names.extend(
                    node.edges()
                        .iter()
                        .map(|edge| edge.name().clone())
                        .filter(|name| !names.contains(name))
                        .collect::<Vec<_>>(),
                );
                self.part(id, labels)
            }
            _ => Err(self.fault(id, "expected a word, which is written in brackets")),
        }
    }

    fn part(&mut self, id: NodeId, labels: &mut Labels<'_>) -> Result<()> {
        let node = self.value.node(id).to_node();
        let is_compound = |member: NodeId| {
            self.value.reaches(member, |node| {
                node.is_shared() || node.is_structure() || matches!(node.head(), Head::Collection(_))
            })
        };
        match node.head() {
            Head::Conjunction if labels.open.contains(&id) => {
                return Err(self.fault(id, "a label of a pattern cannot hold itself"));
            }
            Head::Conjunction if !labels.bound.insert(id) => return Ok(()),
            Head::Negation if self.value.node(node.edges()[0].target()).is_shared() => {
                labels.opposed.push(node.edges()[0].target());
                return Ok(());
            }
            Head::Conjunction | Head::Structure(_) => {}
            Head::Alternation if is_compound(id) => {}
            _ if self.has_label(id) => {
                return Err(self.fault(id, "a label must be the value of a feature, with at most a `~` before it"));
            }
            _ => {
                self.leaves.insert(id, with_strings(self.value.extract(id)));
                return Ok(());
            }
        }
        labels.open.push(id);
        node.children().try_for_each(|part| deeper(|| self.part(part, labels)))?;
        labels.open.pop();
        Ok(())
    }
}

struct Labels<'a> {
    bound: &'a mut HashSet<NodeId>,
    opposed: &'a mut Vec<NodeId>,
    open: Vec<NodeId>,
}

/// The value with each symbol replaced by the choice of it and of the string that spells it.
fn with_strings(mut value: Value) -> Value {
    for id in 0..value.next_id() {
        if let Some(Atom::Symbol(symbol)) = value.node(id).atom().cloned() {
            value.graft(id, Value::group(Head::Alternation, [Value::symbol(&symbol), Value::string(&symbol)]));
        }
    }
    value.extract(ROOT)
}
