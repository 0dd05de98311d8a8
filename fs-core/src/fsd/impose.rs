//! Unifying something from the declaration into the value that is being completed.

use super::complete::{Completion, Flow, Stop};
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::meet;
use crate::value::{Atom, Edge, Head, Metadata, Name, NodeId, NodeRef, Org, Origin, ROOT, Regions, Value};

impl Value {
    /// Gives a structure a feature that it lacks, with a copy of `value`.
    #[inline]
    pub(super) fn supply(&mut self, id: NodeId, name: &Name, value: &Self, origin: Origin) {
        let to = self.next_id();
        let root = value.root();
        if root.edges().is_empty() {
            self.push_leaf(|| (root.head().clone(), root.metadata().clone()));
        } else {
            self.adopt(value.clone());
        }
        let edge = || Edge::new(name.clone(), to, Metadata { origin, ..Metadata::default() });
        self.node_mut(id).push_edge_with(edge);
    }
}

impl Completion<'_> {
    /// Puts a value in place of `_` or `default`, whose position and attributes it takes.
    pub fn overwrite(&mut self, id: NodeId, mut value: Value) {
        let old = self.value.node(id).metadata();
        let origin = value.root().metadata().origin;
        *value.node_mut(ROOT).metadata_mut() = Metadata { origin, ..old.clone() };
        self.has_labels |= value.has_labels();
        self.value.graft(id, value);
        self.changes += 1;
        self.reopen(id);
    }

    pub fn add_feature(&mut self, id: NodeId, name: &Name, value: &Value, mut origin: Origin) {
        if !self.written_defaults.is_empty() && self.written_defaults.contains(&(id, name.clone())) {
            origin = Origin::Defaulted;
        }
        self.has_labels |= value.has_labels();
        self.changes += 1;
        self.value.supply(id, name, value, origin);
    }

    /// Unifies the part of `demand` at `part` into a node. The simple cases need no copy.
    pub fn impose(&mut self, id: NodeId, demand: &Value, part: NodeId) -> Flow {
        let node = self.value.node(id);
        let wanted = demand.node(part);
        match (node.head(), wanted.head()) {
            (_, Head::Any) if !wanted.is_shared() => Ok(()),
            _ if part == ROOT && demand.has_labels() => self.conjoin(id, demand),
            (Head::Any | Head::Atom(Atom::Default), _) => {
                self.overwrite(id, demand.extract(part));
                Ok(())
            }
            // The rule is applied again once the default is known.
            _ if self.awaits_default(id) => Ok(()),
            (Head::Atom(own), Head::Atom(other)) => {
                let clash = || {
                    Error::clash(Value::from_atom(own.clone()), Value::from_atom(other.clone()))
                        .at(node.metadata().position)
                };
                let met = meet(own, other)?.ok_or_else(clash)?;
                if *met != *own {
                    let narrowed = Head::Atom(met.into_owned());
                    self.value.node_mut(id).set_head(narrowed);
                    self.changes += 1;
                }
                Ok(())
            }
            (Head::Atom(own), Head::Alternation)
                if own.is_definite() && wanted.children().any(|member| demand.node(member).atom() == Some(own)) =>
            {
                Ok(())
            }
            (Head::Structure(own), Head::Structure(other)) => match own.as_ref().zip(other.as_ref()) {
                Some((own, other)) if !self.logic.hierarchy.is_subtype(own, other) => {
                    self.conjoin(id, &demand.extract(part))
                }
                _ => deeper(|| self.impose_features(id, demand, wanted)),
            },
            _ => self.conjoin(id, &demand.extract(part)),
        }
    }

    fn impose_features(&mut self, id: NodeId, demand: &Value, wanted: NodeRef<'_>) -> Flow {
        let before = self.changes;
        if self.value.node(id).type_name().is_none() && wanted.type_name().is_some() {
            self.value.node_mut(id).set_head(wanted.head().clone());
            self.changes += 1;
        }
        let outcome = wanted.edges().iter().try_for_each(|edge| match self.feature(id, edge.name()) {
            Some(own) => self.impose(own, demand, edge.target()).map_err(|stop| stop.under(&[edge.name()])),
            None => {
                self.add_feature(id, edge.name(), &demand.extract(edge.target()), Origin::Demanded);
                Ok(())
            }
        });
        if self.changes != before || outcome.is_err() {
            self.reopen(id);
        }
        outcome
    }

    /// Unifies by way of the unifier, on the smallest closed part that holds the node.
    pub fn conjoin(&mut self, id: NodeId, demand: &Value) -> Flow {
        let old = self.value.node(id);
        let position = old.metadata().position;
        let is_tied = self.has_labels && old.children().any(|child| self.value.reaches(child, |node| node.is_shared()));
        let owner = if is_tied { Regions::of(&self.value).owner(id) } else { id };
        let current = self.value.extract(owner);
        let conjunction = self.value.extract_conjoined(owner, id, demand);

        let mut unified = self.logic.normalize(&conjunction).map_err(|error| {
            let culprit = current.at(error.path()).filter(|_| owner == id).map(|part| part.node().metadata().position);
            error.at(culprit.unwrap_or_default().or(position))
        })?;
        // Mere tidying is no change. Otherwise a rule that demands `a | _` would put it back for ever.
        let may_be_untidy =
            current.has_head(|head| matches!(head, Head::Alternation | Head::Negation | Head::Collection(Org::Set)));
        if unified == current || (may_be_untidy && self.logic.normalize(&current).is_ok_and(|tidy| tidy == unified)) {
            return Ok(());
        }
        let is_new_choice = unified.root().head() != current.root().head() && !unified.root().is_structure();
        let origin = if is_new_choice { Origin::Demanded } else { current.root().metadata().origin };
        *unified.node_mut(ROOT).metadata_mut() = Metadata { origin, ..current.root().metadata().clone() };
        self.has_labels |= unified.has_labels();
        self.value.graft(owner, unified);
        self.replaced(owner);
        self.logic.limits.check_nodes(self.value.node_count().saturating_sub(self.initial_size * 4))?;
        match self.visiting.last() {
            _ if self.visiting.contains(&owner) => Err(Stop::Redo(owner)),
            Some(&innermost) if owner != id => Err(Stop::Redo(innermost)),
            _ => Ok(()),
        }
    }
}
