//! Putting a `Value` together part by part.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use foldhash::HashMap;

use super::{Atom, Edge, Group, Head, Name, Node, NodeId, Number, ROOT, Sink, Value, ValueRef, XML_ID};
use crate::error::Result;
use crate::limits::Limits;

/// A [`Sink`] that builds a [`Value`].
pub struct ValueBuilder {
    value: Value,
    /// The nodes that have been begun and not ended, outermost first.
    open: Vec<NodeId>,
    /// The name of the feature that the next value goes in.
    feature: Name,
    /// For the identity of each label, the conjunction that stands for it.
    labels: HashMap<u64, NodeId>,
    /// How many of the open nodes are labels, which add no depth.
    open_labels: usize,
    limits: Limits,
}

impl ValueBuilder {
    pub fn new(limits: Limits) -> Self {
        let value = Value::with_capacity(16);
        Self { value, open: Vec::new(), feature: Name::default(), labels: HashMap::default(), open_labels: 0, limits }
    }

    pub fn finish(self) -> Value {
        if self.value.node_count() == 0 {
            return Value::any();
        }
        if self.labels.is_empty() { self.value } else { self.value.without_trivial_conjunctions() }
    }

    /// The value that has just been finished.
    fn last(&self) -> NodeId {
        self.open.last().and_then(|&parent| self.value.node(parent).children().next_back()).unwrap_or(ROOT)
    }

    /// Looks at the value that has just been finished.
    pub fn inspect_last<T>(&self, look: impl FnOnce(ValueRef<'_>) -> T) -> T {
        if self.labels.is_empty() {
            return look(self.value.view().sibling(self.last()));
        }
        look(self.value.extract(self.last()).without_trivial_conjunctions().view())
    }

    /// Makes the value that has just been finished the one feature of a structure, which takes its place.
    pub fn wrap_last(&mut self, type_name: &str, feature: &str) {
        let last = self.last();
        let wrapper = self.value.push(Node::new(Head::Structure(Some(type_name.into()))));
        let parent = self.open.last().copied();
        if let Some(edge) = parent.and_then(|parent| self.value.node_mut(parent).edges_mut().last_mut()) {
            edge.set_target(wrapper);
            self.value.node_mut(wrapper).push_edge(Edge::feature(feature.into(), last));
        } else {
            // The root must stay the first node, so the two change places.
            self.value.swap_nodes(ROOT, wrapper);
            self.value.node_mut(ROOT).push_edge(Edge::feature(feature.into(), wrapper));
        }
    }

    /// Adds an atom of any kind.
    ///
    /// # Errors
    ///
    /// Fails past the limit on depth.
    pub fn atom(&mut self, atom: Atom) -> Result<()> {
        self.add(Head::Atom(atom)).map(drop)
    }

    fn add(&mut self, head: Head) -> Result<NodeId> {
        self.limits.check_depth(self.open.len() - self.open_labels + 1)?;
        let id = self.value.push(Node::new(head));
        self.value.node_mut(id).metadata_mut().is_from_rust_type = true;
        self.attach(id);
        Ok(id)
    }

    fn attach(&mut self, id: NodeId) {
        if let Some(&parent) = self.open.last() {
            let edge = Edge::feature(std::mem::take(&mut self.feature), id);
            self.value.node_mut(parent).push_edge(edge);
        }
    }

    fn begin(&mut self, head: Head) -> Result<()> {
        let id = self.add(head)?;
        self.open.push(id);
        Ok(())
    }
}

impl Sink for ValueBuilder {
    fn begin_structure(&mut self, type_name: Option<&str>) -> Result<()> {
        self.begin(Head::Structure(type_name.map(Name::new)))
    }

    fn set_attribute(&mut self, name: &str, value: Option<&str>) -> Result<()> {
        if let Some(&id) = self.open.last() {
            let node = self.value.node_mut(id);
            match name {
                "type" => node.set_head(Head::Structure(value.map(Name::new))),
                _ if value.is_none() && name != XML_ID => node.metadata_mut().leave_out(name),
                _ => node.metadata_mut().set_attribute(name, value),
            }
        }
        Ok(())
    }

    fn begin_feature(&mut self, name: &str) -> Result<()> {
        self.feature = name.into();
        Ok(())
    }

    fn end_feature(&mut self) {}

    fn cancel_feature(&mut self) {
        self.feature = Name::default();
    }

    fn begin_group(&mut self, group: Group) -> Result<()> {
        self.begin(match group {
            Group::Collection(org) => Head::Collection(org),
            Group::Alternation => Head::Alternation,
            Group::Negation => Head::Negation,
        })
    }

    fn begin_label(&mut self, identity: u64) -> Result<bool> {
        if let Some(&label) = self.labels.get(&identity) {
            self.value.node_mut(label).mark_shared();
            self.attach(label);
            return Ok(false);
        }
        self.labels.insert(identity, self.value.next_id());
        self.begin(Head::Conjunction)?;
        self.open_labels += 1;
        Ok(true)
    }

    fn end(&mut self) {
        if let Some(closed) = self.open.pop()
            && *self.value.node(closed).head() == Head::Conjunction
        {
            self.open_labels -= 1;
        }
    }

    fn binary(&mut self, truth: bool) -> Result<()> {
        self.atom(Atom::Binary(truth))
    }

    fn symbol(&mut self, symbol: &str) -> Result<()> {
        self.atom(Atom::Symbol(symbol.into()))
    }

    fn string(&mut self, text: &str) -> Result<()> {
        self.atom(Atom::String(text.into()))
    }

    fn number(&mut self, number: Number) -> Result<()> {
        self.atom(Atom::Number(number))
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        if self.open.is_empty() {
            self.value.file.clone_from(&value.file);
        }
        let id = self.value.append(value, ROOT);
        self.attach(id);
        Ok(())
    }
}

impl Value {
    /// Replaces each conjunction of one value by that value, and of none by any value.
    pub(crate) fn without_trivial_conjunctions(mut self) -> Self {
        for id in 0..self.next_id() {
            let node = self.node(id);
            if *node.head() == Head::Conjunction && node.edges().is_empty() {
                self.node_mut(id).set_head(Head::Any);
            }
        }
        self.redirect(|node| match node.edges() {
            [only] if *node.head() == Head::Conjunction => Some(only.target()),
            _ => None,
        })
    }
}
