//! Writing the negations and choices that still wait on a cell.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::Output;
use crate::error::Result;
use crate::logic::atoms::{Remainder, subtract};
use crate::logic::matching::has_perfect_matching;
use crate::logic::store::{CellId, Opponent, Requirement, Step, Term};
use crate::value::{Atom, Edges, Head, Metadata, Node, NodeId, Value};

/// The copy of each label of a term that is bound to no cell.
pub(super) type LocalLabels = HashMap<NodeId, NodeId>;

impl<'a> Output<'_, 'a> {
    /// Writes `b`, `~a`, or for "`b` but not `a`" the form `~(~b | a)`.
    #[inline(never)]
    pub(super) fn with_requirements(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        self.compound(|output| output.node_with_requirements(cell, depth))
    }

    fn node_with_requirements(&mut self, cell: CellId, depth: usize) -> Step<Node> {
        let mut positive = self.content_node(cell, depth)?;
        let mut excluded = self.subtract_atoms(cell, &mut positive)?;
        let newest_first: Vec<Requirement<'a>> =
            self.store.requirements(cell).map(|(_, requirement)| requirement.clone()).collect();
        for requirement in newest_first.into_iter().rev() {
            match requirement {
                Requirement::Not(term) => excluded.push(self.term(term, &mut LocalLabels::default(), depth)?),
                Requirement::Either(term) if *positive.head() == Head::Any => {
                    positive = self.term_content(term, &mut LocalLabels::default(), depth)?;
                }
                Requirement::Distinct if self.settled.is_some() && !self.can_differ(&positive)? => {
                    return self.store.fail(cell, Opponent::Cell(cell));
                }
                _ => {}
            }
        }
        if excluded.is_empty() {
            return Ok(positive);
        }
        let metadata = positive.metadata().clone();
        if *positive.head() != Head::Any {
            let positive = self.value.push(positive.with_metadata(Metadata::default()));
            let not_positive = self.value.push(Node::with_members(Head::Negation, [positive]));
            excluded.insert(0, not_positive);
        }
        Ok(self.none_of(excluded).with_metadata(metadata))
    }

    /// `~a`, or `~(a | b)`.
    fn none_of(&mut self, excluded: Vec<NodeId>) -> Node {
        let inner = match excluded[..] {
            [only] => only,
            _ => self.value.push(Node::with_members(Head::Alternation, excluded)),
        };
        Node::with_members(Head::Negation, [inner])
    }

    /// Takes the banned atoms out of `positive` as far as atoms can say it, and writes the rest.
    fn subtract_atoms(&mut self, cell: CellId, positive: &mut Node) -> Result<Vec<NodeId>> {
        let banned = self.store.banned_atoms(cell);
        let remainder = match positive.head() {
            Head::Atom(atom) => subtract(atom, &banned)?,
            Head::Any => {
                let oldest_first: IndexSet<&Atom> = banned.into_iter().rev().collect();
                return Ok(self.atoms(oldest_first.into_iter().cloned()));
            }
            _ => return Ok(Vec::new()),
        };
        match remainder {
            Remainder::Except(holes) => return Ok(self.atoms(holes)),
            Remainder::Atoms(mut pieces) if pieces.len() == 1 => positive.set_head(Head::Atom(pieces.swap_remove(0))),
            Remainder::Atoms(pieces) => {
                let metadata = positive.metadata().clone();
                *positive = Node::with_members(Head::Alternation, self.atoms(pieces)).with_metadata(metadata);
            }
        }
        Ok(Vec::new())
    }

    fn atoms(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Vec<NodeId> {
        let mut ids = Vec::new();
        for atom in atoms {
            ids.push(self.value.push(Node::new(Head::Atom(atom))));
        }
        ids
    }

    /// Whether the members of a set can be given values that all differ.
    fn can_differ(&self, set: &Node) -> Result<bool> {
        let mut seen = HashSet::default();
        let mut numbers: HashMap<Value, usize> = HashMap::default();
        let mut rows = Vec::new();
        for member in set.children() {
            if !seen.insert(member) {
                return Ok(false);
            }
            // A member with as many values as the set has members can always dodge the others.
            let Some(values) = self.few_values(member, set.edges().len()) else { continue };
            let mut row = Vec::new();
            for value in values {
                let fresh = numbers.len();
                row.push(*numbers.entry(value).or_insert(fresh));
            }
            rows.push(row);
        }
        has_perfect_matching(self.store.logic, &rows)
    }

    /// The fully specified values that a node allows, unless one of its members allows over `many`.
    fn few_values(&self, id: NodeId, many: usize) -> Option<Vec<Value>> {
        let mut values = Vec::new();
        for member in self.value.members_or_self(id) {
            match self.value.node(member).atom() {
                Some(Atom::Interval(span)) if span.integers && span.high < span.low.offset(many as i64) => {
                    let integers = (0..).map(|step| span.low.offset(step));
                    values.extend(integers.take_while(|integer| *integer <= span.high).map(Value::from));
                }
                _ if self.value.is_fully_specified(member) => values.push(self.value.extract(member)),
                _ => return None,
            }
        }
        Some(values)
    }

    /// Copies a term, with its bound labels leading to their cells.
    pub(super) fn term(&mut self, term: Term, labels: &mut LocalLabels, depth: usize) -> Step<NodeId> {
        if self.store.node(term).is_shared() {
            if let Some(cell) = self.store.binding(term) {
                return self.cell(cell, depth);
            }
            if let Some(&id) = labels.get(&term.node) {
                self.value.node_mut(id).mark_shared();
                return Ok(id);
            }
            labels.insert(term.node, self.value.next_id());
        }
        self.compound(|output| output.term_content(term, labels, depth))
    }

    /// Copies the parts of a term, and returns its own node without its label.
    pub(super) fn term_content(&mut self, term: Term, labels: &mut LocalLabels, depth: usize) -> Step<Node> {
        self.store.logic.spend(1)?;
        let node = self.store.node(term);
        if *node.head() == Head::Conjunction {
            return self.conjunction(term, labels, depth);
        }
        let mut edges = Edges::with_capacity(node.edges().len());
        for edge in node.edges() {
            let copy = self.term(term.part(edge.target()), labels, depth)?;
            edges.push(edge.leading_to(copy));
        }
        Ok(Node::from_parts(node.head().clone(), edges, node.metadata().clone()))
    }

    /// TEI has no conjunction, so "`a` and `b`" is written `~(~a | ~b)`.
    fn conjunction(&mut self, term: Term, labels: &mut LocalLabels, depth: usize) -> Step<Node> {
        let mut opposites = Vec::new();
        for operand in self.store.node(term).children() {
            let node = self.store.node(term.part(operand));
            let opposite = if *node.head() == Head::Negation && !node.is_shared() {
                self.term(term.part(node.edges()[0].target()), labels, depth)?
            } else {
                let copy = self.term(term.part(operand), labels, depth)?;
                self.value.push(Node::with_members(Head::Negation, [copy]))
            };
            opposites.push(opposite);
        }
        Ok(self.none_of(opposites))
    }
}
