//! Settling a store's requirements, so that it can be written out in normal form.

use super::choices::Choice;
use super::layout::Layout;
use super::probe::Verdict;
use super::store::{CellId, Content, Opponent, Requirement, RequirementId, Step, Store, Term, holds};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::{Metadata, Value};

/// The ways in which one closed part can turn out.
#[derive(Default)]
struct Outcomes<'a> {
    values: Vec<Value>,
    /// The metadata of the first alternation that was split.
    metadata: Option<&'a Metadata>,
}

/// How the choices of a part stand after one round.
enum Choices<'a> {
    NoneLeft,
    /// Some had only one way left. That may have narrowed the others, so another round is due.
    SomeMade,
    /// None is forced. This one has the fewest ways.
    Open(RequirementId, Vec<Choice<'a>>),
}

impl<'a> Store<'a> {
    /// The value of a cell whose part of the store is closed. It lies at `depth` in the result.
    pub fn normal_form(&mut self, cell: CellId, depth: usize) -> Step<Value> {
        let mut outcomes = Outcomes::default();
        self.collect_outcomes(cell, depth, &mut outcomes)?;
        Ok(self.logic.alternation_of(outcomes.values, outcomes.metadata)?)
    }

    /// Adds at least one outcome, or fails.
    fn collect_outcomes(&mut self, root: CellId, depth: usize, outcomes: &mut Outcomes<'a>) -> Step {
        loop {
            let layout = self.layout(root)?;
            match self.make_forced_choices(&layout)? {
                Choices::SomeMade => continue,
                Choices::Open(requirement, choices) => return self.branch(requirement, choices, root, depth, outcomes),
                Choices::NoneLeft => {}
            }
            let has_changed = self.push_negations_down(&layout)?;
            if !has_changed {
                outcomes.values.push(self.only_outcome(root, &layout, depth)?);
                return Ok(self.logic.limits.check_alternatives(outcomes.values.len())?);
            }
        }
    }

    /// Meets each of the part's own requirements for which only one way is left.
    fn make_forced_choices(&mut self, layout: &Layout) -> Step<Choices<'a>> {
        let mut state = Choices::NoneLeft;
        for &requirement in &layout.own {
            if !self.pending(requirement).requirement.is_choice() {
                continue;
            }
            let choices = self.viable_choices(requirement)?;
            match (&choices[..], &state) {
                ([], _) => return self.fail_at(requirement),
                (&[only], _) => {
                    self.choose(requirement, only)?;
                    state = Choices::SomeMade;
                }
                (_, Choices::SomeMade) => {}
                (_, Choices::Open(_, fewest)) if fewest.len() <= choices.len() => {}
                _ => state = Choices::Open(requirement, choices),
            }
        }
        Ok(state)
    }

    /// Collects the outcomes of each choice in turn. Fails if none has any.
    fn branch(
        &mut self,
        requirement: RequirementId,
        choices: Vec<Choice<'a>>,
        root: CellId,
        depth: usize,
        outcomes: &mut Outcomes<'a>,
    ) -> Step {
        if let Requirement::Either(term) = self.pending(requirement).requirement {
            outcomes.metadata.get_or_insert(self.node(term).metadata());
        }
        let known = outcomes.values.len();
        for choice in choices {
            let try_choice = |store: &mut Self| {
                store.choose(requirement, choice)?;
                store.collect_outcomes(root, depth, outcomes)
            };
            holds(deeper(|| self.trying(try_choice)))?;
        }
        if outcomes.values.len() == known { self.fail_at(requirement) } else { Ok(()) }
    }

    /// The choices that do not clash at once.
    fn viable_choices(&mut self, requirement: RequirementId) -> Result<Vec<Choice<'a>>> {
        let mut viable = Vec::new();
        for choice in self.choices(requirement)? {
            if holds(self.trying(|store| store.choose(requirement, choice)))? {
                viable.push(choice);
            }
        }
        Ok(viable)
    }

    fn fail_at<T>(&mut self, requirement: RequirementId) -> Step<T> {
        self.fail(self.pending(requirement).cell, Opponent::Requirement(requirement))
    }

    /// Where one feature alone decides a negated structure, negates that feature's value instead.
    /// Returns whether it changed anything.
    fn push_negations_down(&mut self, layout: &Layout) -> Step<bool> {
        let mut changed = false;
        for &requirement in &layout.own {
            if let Some((cell, term)) = self.deciding_feature(requirement)? {
                self.finish(requirement);
                self.exclude(self.find(cell), term, Opponent::Requirement(requirement))?;
                changed = true;
            }
        }
        Ok(changed)
    }

    /// If a cell fits a negated structure in all but one feature, the cell and the term of that feature.
    fn deciding_feature(&mut self, requirement: RequirementId) -> Result<Option<(CellId, Term)>> {
        let cell = self.find(self.pending(requirement).cell);
        let Requirement::Not(term) = self.pending(requirement).requirement else { return Ok(None) };
        let Content::Structure { type_name, .. } = self.cell(cell).content else { return Ok(None) };
        let node = self.node(term);
        if node.is_shared() || !node.is_structure() || self.probe_type(node.type_name(), type_name) != Verdict::Yes {
            return Ok(None);
        }
        let mut undecided = Vec::new();
        for edge in node.edges() {
            let Some(target) = self.feature(cell, edge) else { return Ok(None) };
            // A part that fits in one way may fit in another too, and bind a label for the rest.
            if self.probe_part(term.part(edge.target()), target)? != Verdict::Yes
                || !self.is_closed(term.part(edge.target()))
            {
                undecided.push((target, term.part(edge.target())));
            }
        }
        Ok(if let [only] = undecided[..] { Some(only) } else { None })
    }

    /// The value of a part whose own requirements are all negations.
    fn only_outcome(&mut self, root: CellId, layout: &Layout, depth: usize) -> Step<Value> {
        let Some(&first) = layout.own.first() else { return self.write(root, layout, depth) };
        // The smaller parts come first: a clash among them is found without a search. Writing
        // them settles requirements, so what is left has to be looked up again.
        let whole = self.write(root, layout, depth)?;
        let layout = &self.layout(root)?;
        if !self.can_meet(&layout.all, |_| Ok(()))? {
            return self.fail_at(first);
        }
        // A negation that excludes nothing is left out.
        let mut simplified = false;
        for &requirement in &layout.own {
            let cell = self.pending(requirement).cell;
            let Requirement::Not(term) = self.pending(requirement).requirement else { continue };
            let excludes_something = self.can_meet(&layout.all, |store| {
                store.finish(requirement);
                let term = store.nested(term);
                store.constrain(cell, term)
            })?;
            if !excludes_something {
                self.finish(requirement);
                simplified = true;
            }
        }
        if simplified { self.write(root, layout, depth) } else { Ok(whole) }
    }
}
