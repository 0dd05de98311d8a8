//! Writing cells out as a value.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::atoms::{Remainder, subtract};
use super::layout::Layout;
use super::matching::has_perfect_matching;
use super::small_map::SmallMap;
use super::store::{CellId, Content, Fail, Features, Members, Opponent, Requirement, Step, Store, Term};
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::value::{Atom, Edge, Edges, Head, Name, Node, NodeId, ROOT, Value};

struct Output<'s, 'a> {
    store: &'s mut Store<'a>,
    value: Value,
    written: SmallMap<CellId, NodeId>,
    /// The root and layout of a settled part. Without them, requirements are written as they stand.
    settled: Option<(CellId, &'s Layout)>,
}

impl<'a> Store<'a> {
    /// Writes a part whose own choices have been made.
    pub fn write(&mut self, root: CellId, layout: &Layout, depth: usize) -> Step<Value> {
        let root = self.find(root);
        let size = if depth == 1 { self.cell_count() } else { 1 };
        let mut output = Output {
            store: self,
            value: Value::with_room(size, size + size / 4),
            written: SmallMap::default(),
            settled: Some((root, layout)),
        };
        output.cell(root, depth)?;
        Ok(output.value)
    }

    fn sketch(&mut self, draw: impl FnOnce(&mut Output<'_, 'a>) -> Step<NodeId>) -> Result<Value> {
        let mut output =
            Output { store: self, value: Value::with_capacity(1), written: SmallMap::default(), settled: None };
        match draw(&mut output) {
            Ok(ROOT) => Ok(output.value),
            Ok(root) => Ok(output.value.extract(root)),
            Err(Fail::Clash) => Ok(Value::any().negated()),
            Err(Fail::Error(error)) => Err(error),
        }
    }

    /// Whether no two members of a set are already the same thing.
    pub fn has_distinct_members(&mut self, cell: CellId) -> Result<bool> {
        let set = self.sketch(|output| output.content(cell, 0))?;
        Ok(set.distinct_members(ROOT).len() == set.root().edges().len())
    }

    /// The last clash, with its path and both values.
    pub fn describe_clash(&mut self) -> Error {
        let (cell, opponent) = self.clash;
        let path = self.path(cell);
        let right = self.sketch(|output| output.opponent(opponent));
        if let Opponent::Requirement(requirement) = opponent {
            self.finish(requirement);
        }
        let left = self.sketch(|output| output.cell(cell, 0));
        let describe = |left: Value| match opponent {
            Opponent::Cell(itself) if itself == cell => {
                Ok(Error::new(Category::Clash, format!("the members of the set {} cannot all differ", left.brief())))
            }
            _ => Ok(Error::clash(left, right?)),
        };
        left.and_then(describe).map_or_else(|error| error, |clash| clash.under(&path))
    }
}

impl<'a> Output<'_, 'a> {
    fn cell(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        let cell = self.store.find(cell);
        let shared = self.store.cell(cell).is_shared;
        if let Some(id) = shared.then(|| self.written.get(cell)).flatten() {
            self.value.node_mut(id).mark_shared();
            return Ok(id);
        }
        if let Some((root, layout)) = self.settled {
            self.store.logic.limits.check_depth(depth)?;
            if !layout.owners.is_empty() && cell != root && layout.owners.contains(&cell) {
                return self.settle_apart(cell, depth);
            }
        }
        if shared {
            self.written.add(cell, self.value.next_id());
        }
        if self.store.cell(cell).ever_had_requirements() {
            self.with_requirements(cell, depth)
        } else {
            self.content(cell, depth)
        }
    }

    fn structure(
        &mut self,
        cell: CellId,
        type_name: Option<&Name>,
        mut features: Features<'a>,
        depth: usize,
    ) -> Step<NodeId> {
        self.store.logic.spend(1 + features.len())?;
        if self.settled.is_some() && features.len() > 0 {
            self.store.logic.limits.check_depth(depth + 1)?;
        }
        let metadata = self.store.cell(cell).metadata;
        let id = self.value.push_leaf(|| (Head::Structure(None), metadata.cloned().unwrap_or_default()));
        if let Some(name) = type_name {
            self.value.node_mut(id).set_head(Head::Structure(Some(name.clone())));
        }

        // The edges must form one run, so a part that may have edges of its own waits until all are made.
        let mut waiting = SmallVec::<[(u32, CellId); 16]>::new();
        let store = &*self.store;
        self.value.make_edges(id, features.len(), |index, leaves| {
            let (edge, target) = features.take_first(store).expect("the features were counted");
            let target = store.find(target);
            let cell = store.cell(target);
            match (&cell.content, cell.metadata) {
                (Content::Atom(atom), Some(metadata)) if !cell.is_shared && !cell.ever_had_requirements() => {
                    edge.leading_to(leaves.push_atom(atom, metadata))
                }
                _ => {
                    waiting.push((index as u32, target));
                    edge.leading_to(ROOT)
                }
            }
        });
        for &(index, part) in &waiting {
            let written = self.cell(part, depth + 1)?;
            self.value.node_mut(id).edges_mut()[index as usize].set_target(written);
        }
        Ok(id)
    }

    /// Writes a closed part that has choices of its own to make.
    #[inline(never)]
    fn settle_apart(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        let part = deeper(|| self.store.normal_form(cell, depth))?;
        self.store.logic.spend(part.node_count())?;
        let id = self.value.adopt(part);
        self.written.add(self.store.find(cell), id);
        Ok(id)
    }

    /// Writes a node whose parts may lead back to it. It is any value until it is whole.
    fn compound(&mut self, fill: impl FnOnce(&mut Self) -> Step<Node>) -> Step<NodeId> {
        let id = self.value.push(Node::new(Head::Any));
        let node = deeper(|| fill(self))?;
        self.value.node_mut(id).overwrite(node);
        Ok(id)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        match self.store.cell(cell).content {
            Content::Open | Content::Atom(_) => {
                let node = self.content_node(cell, depth)?;
                Ok(self.value.push(node))
            }
            Content::Structure { type_name, features } => deeper(|| self.structure(cell, type_name, features, depth)),
            _ => self.compound(|output| output.content_node(cell, depth)),
        }
    }

    #[inline(never)]
    fn content_node(&mut self, cell: CellId, depth: usize) -> Step<Node> {
        self.store.logic.spend(1)?;
        let metadata = self.store.cell(cell).metadata.cloned().unwrap_or_default();
        let (head, edges) = match &self.store.cell(cell).content {
            Content::Open => (Head::Any, Edges::new()),
            Content::Atom(atom) => (Head::Atom(Atom::clone(atom)), Edges::new()),
            &Content::Collection(org, members) => (Head::Collection(org), self.members(members, depth)?),
            &Content::Structure { type_name, mut features } => {
                let mut edges = Edges::with_capacity(features.len());
                while let Some((edge, target)) = features.take_first(self.store) {
                    edges.push(edge.leading_to(self.cell(target, depth + 1)?));
                }
                (Head::Structure(type_name.cloned()), edges)
            }
        };
        Ok(Node::from_parts(head, edges, metadata))
    }

    fn members(&mut self, members: Members, depth: usize) -> Step<Edges> {
        let cells = self.store.members(members).to_vec();
        cells.into_iter().map(|member| self.cell(member, depth + 1).map(Edge::member)).collect()
    }

    /// Writes `b`, `~a`, or for "`b` but not `a`" the form `~(~b | a)`.
    #[inline(never)]
    fn with_requirements(&mut self, cell: CellId, depth: usize) -> Step<NodeId> {
        self.compound(|output| {
            let mut positive = output.content_node(cell, depth)?;
            let mut excluded = output.subtract_atoms(cell, &mut positive)?;
            let requirements: Vec<Requirement<'a>> =
                output.store.requirements(cell).map(|(_, requirement)| requirement.clone()).collect();
            for requirement in requirements.into_iter().rev() {
                match requirement {
                    Requirement::Not(term) => excluded.push(output.term(term, &mut HashMap::default(), depth)?),
                    Requirement::Either(term) if *positive.head() == Head::Any => {
                        positive = output.term_content(term, &mut HashMap::default(), depth)?;
                    }
                    Requirement::Distinct if output.settled.is_some() && !output.can_differ(&positive)? => {
                        return output.store.fail(cell, Opponent::Cell(cell));
                    }
                    _ => {}
                }
            }
            if excluded.is_empty() {
                return Ok(positive);
            }
            let metadata = positive.metadata().clone();
            if *positive.head() != Head::Any {
                let positive = output.value.push(positive.with_metadata(Default::default()));
                excluded.insert(0, output.value.push(Node::with_members(Head::Negation, [positive])));
            }
            Ok(output.none_of(excluded).with_metadata(metadata))
        })
    }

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
        let excluded = match positive.head() {
            Head::Any => banned.into_iter().rev().collect::<indexmap::IndexSet<_>>().into_iter().cloned().collect(),
            Head::Atom(atom) => match subtract(atom, &banned)? {
                Remainder::Except(holes) => holes,
                Remainder::Atoms(mut pieces) => {
                    positive.set_head(Head::Alternation);
                    match pieces.len() {
                        1 => positive.set_head(Head::Atom(pieces.swap_remove(0))),
                        _ => {
                            *positive = Node::with_members(Head::Alternation, self.atoms(pieces))
                                .with_metadata(positive.metadata().clone())
                        }
                    }
                    Vec::new()
                }
            },
            _ => Vec::new(),
        };
        Ok(self.atoms(excluded))
    }

    fn atoms(&mut self, atoms: Vec<Atom>) -> Vec<NodeId> {
        atoms.into_iter().map(|atom| self.value.push(Node::new(Head::Atom(atom)))).collect()
    }

    /// Whether the members of a set can be given values that all differ.
    fn can_differ(&self, set: &Node) -> Result<bool> {
        let mut seen = foldhash::HashSet::default();
        let mut things = HashMap::default();
        let mut rows = Vec::new();
        for member in set.children() {
            if !seen.insert(member) {
                return Ok(false);
            }
            // A member with as many values as the set has members can always dodge the others.
            if let Some(values) = self.few_values(member, set.edges().len()) {
                let index = |value| {
                    let fresh = things.len();
                    *things.entry(value).or_insert(fresh)
                };
                rows.push(values.into_iter().map(index).collect());
            }
        }
        has_perfect_matching(self.store.logic, &rows)
    }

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
    fn term(&mut self, term: Term, local: &mut HashMap<NodeId, NodeId>, depth: usize) -> Step<NodeId> {
        if self.store.node(term).is_shared() {
            if let Some(cell) = self.store.binding(term) {
                return self.cell(cell, depth);
            }
            if let Some(&id) = local.get(&term.node) {
                self.value.node_mut(id).mark_shared();
                return Ok(id);
            }
            local.insert(term.node, self.value.next_id());
        }
        self.compound(|output| output.term_content(term, local, depth))
    }

    fn term_content(&mut self, term: Term, local: &mut HashMap<NodeId, NodeId>, depth: usize) -> Step<Node> {
        self.store.logic.spend(1)?;
        let node = self.store.node(term);
        if *node.head() != Head::Conjunction {
            let copy = |edge: &Edge| self.term(term.part(edge.target()), local, depth).map(|to| edge.leading_to(to));
            let edges = node.edges().iter().map(copy).collect::<Step<_>>()?;
            return Ok(Node::from_parts(node.head().clone(), edges, node.metadata().clone()));
        }
        let mut opposites = Vec::new();
        for operand in node.children().map(|operand| term.part(operand)) {
            opposites.push(match self.store.node(operand) {
                node if *node.head() == Head::Negation && !node.is_shared() => {
                    self.term(term.part(node.edges()[0].target()), local, depth)?
                }
                _ => {
                    let copy = self.term(operand, local, depth)?;
                    self.value.push(Node::with_members(Head::Negation, [copy]))
                }
            });
        }
        Ok(self.none_of(opposites))
    }

    fn opponent(&mut self, opponent: Opponent) -> Step<NodeId> {
        let local = &mut HashMap::default();
        self.compound(|output| match opponent {
            Opponent::Term(term) => output.term_content(term, local, 0),
            Opponent::Cell(cell) if output.store.cell(cell).ever_had_requirements() => {
                let id = output.with_requirements(cell, 0)?;
                Ok(output.value.node(id).to_node())
            }
            Opponent::Cell(cell) => output.content_node(cell, 0),
            Opponent::Requirement(requirement) => {
                let pending = output.store.pending(requirement);
                match (pending.requirement.clone(), &output.store.cell(output.store.find(pending.cell)).content) {
                    (Requirement::Either(term), _) => output.term_content(term, local, 0),
                    (Requirement::Not(term), _) => {
                        Ok(Node::with_members(Head::Negation, [output.term(term, local, 0)?]))
                    }
                    (Requirement::Pairing(_, others), &Content::Collection(org, _)) => {
                        Ok(Node::with_edges(Head::Collection(org), output.members(others, 0)?))
                    }
                    (Requirement::Types(names), _) => {
                        let typed = |&name: &&crate::value::Name| {
                            output.value.push(Node::new(Head::Structure(Some(name.clone()))))
                        };
                        Ok(Node::with_members(Head::Alternation, names.iter().map(typed)))
                    }
                    _ => Ok(Node::new(Head::Any)),
                }
            }
        })
    }
}
