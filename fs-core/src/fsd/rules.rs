//! Applying `cond` and `bicond`.

use foldhash::HashSet;
use smallvec::SmallVec;

use super::complete::{Absences, Completion, Flow, Stop, if_evaluable};
use super::definition::{Absence, Rule, RuleSide, TypeDef};
use crate::error::{Category, Error, Result};
use crate::logic::covers;
use crate::value::{Atom, Head, Name, NodeId, ROOT, Value};

/// A default, an obligation or a rule that may yet supply some features.
struct Source<'a> {
    condition: Option<&'a RuleSide>,
    supplies: Vec<&'a Name>,
}

impl<'a> Completion<'a> {
    /// Applies the rules that test for no absence, and says whether anything changed. A rule is looked
    /// at again when another has changed a feature that it tests, so a chain takes one call in any order.
    pub fn apply_rules(&mut self, id: NodeId, definition: &'a TypeDef) -> Flow<bool> {
        let before = self.changes;
        let mut due = SmallVec::<[usize; 8]>::new();
        for next in (0..definition.rules.len()).filter(|&index| definition.rules[index].when.absences.is_empty()) {
            due.push(next);
            while let Some(rule) = due.pop().map(|index| &definition.rules[index]) {
                if !self.holds(id, &rule.when)? {
                    continue;
                }
                let known = self.changes;
                self.enforce(id, rule)?;
                if self.changes != known {
                    // The rules after `next` are still to come.
                    for testers in rule.then.parts.iter().filter_map(|(name, _)| definition.rules_testing.get(name)) {
                        due.extend_from_slice(&testers[..testers.partition_point(|&index| index <= next)]);
                    }
                }
            }
        }
        Ok(self.changes != before)
    }

    /// Applies the rules that test for an absence, and says whether anything changed. They are tested
    /// together, so that their order cannot matter.
    pub fn apply_absence_rules(&mut self, id: NodeId, definition: &'a TypeDef, which: Absences) -> Flow<bool> {
        let before = self.changes;
        let mut due = Vec::new();
        for rule in definition.rules.iter().filter(|rule| !rule.when.absences.is_empty()) {
            if self.holds(id, &rule.when)?
                && (which == Absences::All || !self.may_be_supplied(id, definition, &rule.when)?)
            {
                due.push(rule);
            }
        }
        let known = self.unwanted.len();
        for rule in due {
            self.enforce(id, rule)?;
        }
        Ok(self.changes != before || self.unwanted.len() != known)
    }

    /// Whether the side subsumes the structure as it stands.
    #[inline]
    pub fn holds(&self, id: NodeId, side: &RuleSide) -> Result<bool> {
        for (name, wanted) in &side.parts {
            if !self.feature_holds(id, name, wanted)? {
                return Ok(false);
            }
        }
        if let Some(wanted) = side.positive.root().type_name()
            && !self.value.node(id).type_name().is_some_and(|own| self.logic.hierarchy.is_subtype(own, wanted))
        {
            return Ok(false);
        }
        Ok(self.absences_hold(id, side)? && (!side.has_labels || self.is_within(id, &side.positive)?))
    }

    #[inline]
    fn feature_holds(&self, id: NodeId, name: &Name, wanted: &Value) -> Result<bool> {
        self.feature(id, name).map_or(Ok(false), |own| self.is_within(own, wanted))
    }

    fn absences_hold(&self, id: NodeId, side: &RuleSide) -> Result<bool> {
        for absence in &side.absences {
            let Some(present) = self.value.view().sibling(id).at(&absence.path) else { continue };
            let Some(allowed) = &absence.or_else else { return Ok(false) };
            if !self.is_within(present.node_id(), allowed)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `wanted` subsumes a node. A `default` in it leaves that undecided.
    #[inline]
    fn is_within(&self, id: NodeId, wanted: &Value) -> Result<bool> {
        let is_atom = |member| wanted.node(member).atom().is_some();
        match (wanted.root().head(), self.value.node(id).atom()) {
            (Head::Atom(atom), Some(own)) => Ok(covers(atom, own)),
            _ if self.awaits_default(id) => Ok(false),
            (Head::Any, _) => Ok(true),
            (Head::Alternation, Some(own))
                if !matches!(own, Atom::Interval(_)) && wanted.root().children().all(is_atom) =>
            {
                Ok(wanted
                    .root()
                    .children()
                    .filter_map(|member| wanted.node(member).atom())
                    .any(|atom| covers(atom, own)))
            }
            _ => Ok(if_evaluable(self.logic.subsumes(wanted, &self.value.extract(id)))?.unwrap_or(false)),
        }
    }

    /// Makes what a rule demands true of a structure, and reports where it cannot be.
    fn enforce(&mut self, id: NodeId, rule: &'a Rule) -> Flow {
        let positive = &rule.then.positive;
        let mut outcomes = Vec::new();
        if !(rule.then.has_labels && self.is_within(id, positive)?) {
            outcomes.extend(self.impose(id, positive, ROOT).err());
        }
        for absence in &rule.then.absences {
            if outcomes.iter().all(|stop| matches!(stop, Stop::Misfit(_))) {
                outcomes.extend(self.forbid(id, absence).err());
            }
        }
        for stop in outcomes {
            let Stop::Misfit(error) = stop else { return Err(stop) };
            let when = rule.source.when.brief();
            let then = rule.source.then.brief();
            let cited = if rule.source.both_ways {
                format!("{when} if and only if {then}")
            } else {
                format!("if {when} then {then}")
            };
            let broken = Error::new(Category::Invalid, format!("the rule \"{cited}\" is broken: {}", error.message()));
            self.report(broken.declared(&rule.source.place).under(error.path()), error.place().position());
        }
        Ok(())
    }

    /// Notes that a feature must stay absent, and fails if it is there with a value that it may not have.
    fn forbid(&mut self, id: NodeId, absence: &'a Absence) -> Flow {
        let Some((name, to_holder)) = absence.path.split_last() else { return Ok(()) };
        let Some(holder) = self.value.view().sibling(id).at(to_holder).map(|holder| holder.node_id()) else {
            return Ok(());
        };
        let known = self.unwanted.entry((holder, name.clone())).or_insert(absence.or_else.as_ref());
        *known = known.and(absence.or_else.as_ref());
        let Some(edge) = self.value.node(holder).feature(name).filter(|edge| !self.awaits_default(edge.target()))
        else {
            return Ok(());
        };
        let outcome = match &absence.or_else {
            Some(allowed) => self.impose(edge.target(), allowed, ROOT),
            None => Err(Stop::Misfit(
                Error::new(Category::Invalid, format!("`{name}` must be absent")).at(edge.metadata().position),
            )),
        };
        outcome.map_err(|stop| stop.under(&absence.path))
    }

    /// Whether a default, an obligation or another rule may yet supply what `waiting` wants absent.
    fn may_be_supplied(&self, id: NodeId, definition: &'a TypeDef, waiting: &RuleSide) -> Result<bool> {
        let node = self.value.node(id);
        let is_open = |name: &Name| node.feature(name).is_none_or(|edge| self.awaits_default(edge.target()));
        let mut sources = Vec::new();
        for feature in definition.features.values().filter(|feature| is_open(&feature.name)) {
            let is_forbidden = matches!(self.unwanted.get(&(id, feature.name.clone())), Some(None));
            for case in feature.defaults.iter().filter(|case| case.value.is_some() && !is_forbidden) {
                sources.push(Source { condition: case.condition.as_ref(), supplies: vec![&feature.name] });
            }
            if feature.obligatory {
                sources.push(Source { condition: None, supplies: vec![&feature.name] });
            }
        }
        for rule in definition.rules.iter().filter(|rule| !std::ptr::eq(&rule.when, waiting)) {
            if !self.holds(id, &rule.then)? {
                let supplies = rule.then.parts.iter().map(|(name, _)| name).collect();
                sources.push(Source { condition: Some(&rule.when), supplies });
            }
        }
        let possible = self.possible_features(id, &sources)?;
        Ok(waiting.absences.iter().filter_map(|absence| absence.path.first()).any(|name| possible.contains(name)))
    }

    /// The features that the sources may come to supply, where one may make the condition of another hold.
    fn possible_features<'s>(&self, id: NodeId, sources: &[Source<'s>]) -> Result<HashSet<&'s Name>> {
        let mut possible = HashSet::default();
        loop {
            let known = possible.len();
            for Source { condition, supplies } in sources {
                if condition.map_or(Ok(true), |condition| self.may_come_to_hold(id, condition, &possible))? {
                    possible.extend(supplies.iter().copied());
                }
            }
            if possible.len() == known {
                return Ok(possible);
            }
        }
    }

    fn may_come_to_hold(&self, id: NodeId, side: &RuleSide, possible: &HashSet<&Name>) -> Result<bool> {
        for (name, wanted) in &side.parts {
            if !possible.contains(name) && !self.feature_holds(id, name, wanted)? {
                return Ok(false);
            }
        }
        self.absences_hold(id, side)
    }
}
