//! Rewriting a value into the forms that the store takes.

use std::borrow::Cow;

use super::Logic;
use crate::error::Result;
use crate::value::{Head, Node, NodeId, NodeRef, Org, ROOT, Regions, Value};

impl Logic<'_> {
    /// An input of the operation, [rewritten](Self::rewritten).
    pub(super) fn prepare<'v>(&self, value: &'v Value) -> Result<Cow<'v, Value>> {
        value.check_depth(&self.limits)?;
        self.grant(value);
        self.rewritten(value)
    }

    /// The value with merges evaluated, sets without repeats, and "`b` but not `a`" turned from
    /// `~(~b | a)` into a conjunction.
    pub(super) fn rewritten<'v>(&self, value: &'v Value) -> Result<Cow<'v, Value>> {
        let needs_rewriting =
            |head: &Head| matches!(head, Head::Merge(_) | Head::Negation | Head::Collection(Org::Set));
        if value.is_known_to_be_plain() || !value.has_head(needs_rewriting) {
            return Ok(Cow::Borrowed(value));
        }
        let mut value = self.evaluate_merges(value.clone())?;
        // Inner sets come first, since outer members may be equal only once they are tidy.
        for &id in Regions::of(&value).nodes().iter().rev() {
            match value.node(id).head() {
                Head::Collection(Org::Set) => value.drop_repeats(id),
                Head::Alternation => value.flatten_alternation(id),
                _ => {}
            }
        }
        let mut stack = vec![ROOT];
        let mut seen = foldhash::HashSet::default();
        while let Some(id) = stack.pop() {
            if value.node(id).is_shared() && !seen.insert(id) {
                continue;
            }
            value.unfold_negation(id);
            stack.extend(value.node(id).children());
        }
        Ok(Cow::Owned(value.without_trivial_conjunctions()))
    }
}

impl Value {
    pub(crate) fn drop_repeats(&mut self, set: NodeId) {
        let members = self.distinct_members(set);
        self.node_mut(set).set_members(members);
    }

    fn flatten_alternation(&mut self, id: NodeId) {
        let mut members = Vec::new();
        for member in self.node(id).children() {
            match self.unlabelled(member, &Head::Alternation) {
                Some(inner) => members.extend(inner.children()),
                None => members.push(member),
            }
        }
        self.node_mut(id).set_members(members);
    }

    /// The node, if it has this head and no label.
    fn unlabelled(&self, id: NodeId, head: &Head) -> Option<NodeRef<'_>> {
        Some(self.node(id)).filter(|node| node.head() == head && !node.is_shared())
    }

    /// What an unlabelled negation negates.
    fn operand_of_negation(&self, id: NodeId) -> Option<NodeId> {
        self.unlabelled(id, &Head::Negation)?.children().next()
    }

    /// The `b`s of a negation in the form `~(~b | a)` or `~~b`.
    #[doc(hidden)]
    pub fn asserted_by(&self, negation: NodeId) -> Vec<NodeId> {
        self.excluded_by(negation).into_iter().filter_map(|member| self.operand_of_negation(member)).collect()
    }

    /// The members of what a negation negates.
    pub(crate) fn excluded_by(&self, negation: NodeId) -> Vec<NodeId> {
        let members = |inner| if self.node(inner).is_shared() { vec![inner] } else { self.members_or_self(inner) };
        self.node(negation).children().flat_map(members).collect()
    }

    /// Turns `~(~b | a)` into the conjunction of `b` and `~a`.
    fn unfold_negation(&mut self, id: NodeId) {
        if *self.node(id).head() != Head::Negation || self.asserted_by(id).is_empty() {
            return;
        }
        let mut operands = Vec::new();
        for member in self.excluded_by(id) {
            if let Some(asserted) = self.operand_of_negation(member) {
                // Unfolding a negated "`b` but not `a`" would part the labels that `b` and `a` share.
                let must_stay_whole = *self.node(asserted).head() == Head::Alternation
                    && !self.asserted_by(member).is_empty()
                    && self.reaches(asserted, |node| node.is_shared());
                if !must_stay_whole {
                    operands.push(asserted);
                    continue;
                }
                self.unfold_negation(member);
            }
            operands.push(self.push(Node::with_members(Head::Negation, [member])));
        }
        self.node_mut(id).set_head(Head::Conjunction);
        self.node_mut(id).set_members(operands);
    }
}
