//! The search for something that fits a store and escapes some terms.
//!
//! To escape a term is to break one of its *claims*. The search tries to break each in turn, by
//! banning it on its cell. It chooses among a cell's alternatives only when a claim is about that
//! cell, so independent alternations add up and do not multiply.
//!
//! `a` subsumes `b` when nothing fits `b` and escapes `a`. Take `a = [f: x, g: y | z]` and
//! `b = [f: x, g: y | w]`:
//!
//! 1. `b` goes into a store. The cell of `g` stays open, with the requirement "`y` or `w`".
//! 2. `a` claims that `f` fits `x`, and that `g` fits `y | z`.
//! 3. The cell of `f` is `x` already, so that claim cannot be broken.
//! 4. The other claim is about a cell with a choice, so each member is tried. With `y`, the claim
//!    holds, and the undo log takes the choice back.
//! 5. With `w`, the cell fits neither `y` nor `z`. No requirement is left, so `[f: x, g: w]` fits
//!    `b` and escapes `a`. The answer is that `a` does not subsume `b`.

use foldhash::HashSet;

use super::choices::Choice;
use super::probe::Verdict;
use super::store::{
    Ban, CellId, Content, Fail, FrameId, Members, Opponent, Requirement, RequirementId, Step, Store, Term, holds,
};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::{Head, NodeId, Org, ROOT};

/// The head of a linked list whose tails can be shared.
type List = Option<usize>;

#[derive(Clone, Copy)]
enum Claim {
    /// The cell fits the node, label and all.
    Fits(NodeId, CellId),
    /// The cell fits the node, whose label has been seen to.
    Content(NodeId, CellId),
    /// The nodes in this list, of claims of the kind `Fits`, pair off with the cells.
    Pairs(List, Members),
}

/// Claims that must not all be true.
#[derive(Clone, Copy)]
struct Goal {
    frame: FrameId,
    claims: List,
    /// Negations, which wait until the other claims have bound their labels.
    late: List,
}

/// The order in which the store's own requirements are met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// It can bind a label that a negation reads.
    BindsLabels,
    Negation,
    Choice,
    Distinctness,
    /// Nothing else bears on it.
    Independent,
}

struct Search<'s, 'a> {
    store: &'s mut Store<'a>,
    /// The requirements to meet are these, and every one from `first_new` on.
    agenda: &'s [RequirementId],
    first_new: RequirementId,
    claims: &'s mut Vec<(Claim, List)>,
    goals: &'s mut Vec<(Goal, List)>,
}

impl<'a> Store<'a> {
    /// Whether something fits the whole store but not `term`.
    pub fn can_escape(&mut self, cell: CellId, term: Term) -> Result<bool> {
        self.search(&[], 0, |search| search.escape(cell, term))
    }

    /// Whether the requirements on the agenda can all be met after `first`. The store is left as it was.
    pub fn can_meet(&mut self, agenda: &[RequirementId], first: impl FnOnce(&mut Self) -> Step) -> Result<bool> {
        self.search(agenda, self.requirement_ids().end, |search| Ok(holds(first(search.store))? && search.settle()?))
    }

    fn search(
        &mut self,
        agenda: &[RequirementId],
        first_new: RequirementId,
        start: impl FnOnce(&mut Search<'_, 'a>) -> Result<bool>,
    ) -> Result<bool> {
        let claims = &mut Vec::new();
        let goals = &mut Vec::new();
        self.trying(|store| start(&mut Search { store, agenda, first_new, claims, goals }))
    }
}

impl<'a> Search<'_, 'a> {
    /// Tries one branch, and takes it back.
    fn attempt(&mut self, branch: impl FnOnce(&mut Search<'_, 'a>) -> Result<bool>) -> Result<bool> {
        self.store.logic.spend(1)?;
        let agenda = self.agenda;
        let first_new = self.first_new;
        let claim_count = self.claims.len();
        let goal_count = self.goals.len();
        let claims = &mut *self.claims;
        let goals = &mut *self.goals;
        let found =
            deeper(|| self.store.trying(|store| branch(&mut Search { store, agenda, first_new, claims, goals })));
        self.claims.truncate(claim_count);
        self.goals.truncate(goal_count);
        found
    }

    /// Whether `then` succeeds after any of the ways to meet a requirement.
    fn any_choice(
        &mut self,
        requirement: RequirementId,
        then: impl Fn(&mut Search<'_, 'a>) -> Result<bool>,
    ) -> Result<bool> {
        let choices: Vec<Choice<'a>> = self.store.choices(requirement)?;
        for choice in choices {
            if self.attempt(|search| Ok(holds(search.store.choose(requirement, choice))? && then(search)?))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the goals in `then` can be met with this ban in place.
    fn try_ban(&mut self, cell: CellId, ban: Ban<'a>, then: List) -> Result<bool> {
        self.attempt(|search| Ok(holds(search.store.ban(cell, ban, Opponent::Cell(cell)))? && search.pursue(then)?))
    }

    /// The list of `claim` followed by `rest`.
    fn claim(&mut self, claim: Claim, rest: List) -> List {
        self.claims.push((claim, rest));
        Some(self.claims.len() - 1)
    }

    /// Adds the goal `goal` plus `claim`, in a frame of its own.
    fn add_goal(&mut self, claim: Claim, goal: Goal, then: List) -> List {
        let frame = self.store.nested(Term { frame: goal.frame, node: ROOT }).frame;
        let claims = self.claim(claim, goal.claims);
        self.goals.push((Goal { frame, claims, ..goal }, then));
        Some(self.goals.len() - 1)
    }

    fn escape(&mut self, cell: CellId, term: Term) -> Result<bool> {
        let goals =
            self.add_goal(Claim::Fits(term.node, cell), Goal { frame: term.frame, claims: None, late: None }, None);
        self.pursue(goals)
    }

    /// Whether these goals, and then the store's requirements, can all be met.
    fn pursue(&mut self, goals: List) -> Result<bool> {
        match goals.map(|index| self.goals[index]) {
            Some((goal, then)) => deeper(|| self.break_a_claim(goal, then)),
            None => self.settle(),
        }
    }

    /// Whether some claim of `goal` can be broken in a way that leaves the goals in `then` to be met.
    fn break_a_claim(&mut self, mut goal: Goal, then: List) -> Result<bool> {
        while let Some(index) = goal.claims {
            self.store.logic.spend(1)?;
            let (claim, rest) = self.claims[index];
            goal.claims = rest;
            let outcome = match claim {
                Claim::Fits(node, cell) => self.break_label(Term { frame: goal.frame, node }, cell, &mut goal, then)?,
                Claim::Content(node, cell) => {
                    self.break_content(Term { frame: goal.frame, node }, cell, &mut goal, then)?
                }
                Claim::Pairs(nodes, cells) => self.break_pairings(nodes, cells, goal, then)?,
            };
            if let Some(found) = outcome {
                return Ok(found);
            }
        }
        // The claim of a negation is broken by making the cell fit what is negated.
        while let Some((Claim::Fits(node, cell), rest)) = goal.late.map(|index| self.claims[index]) {
            goal.late = rest;
            let fits_after_all = |search: &mut Search<'_, 'a>| {
                let term = search.store.nested(Term { frame: goal.frame, node });
                Ok(holds(search.store.constrain(cell, term))? && search.pursue(then)?)
            };
            if self.attempt(fits_after_all)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    // Each of the next methods gives the answer for the whole goal, or `None` to go on with the
    // claims that it leaves in `goal`.

    fn break_label(&mut self, term: Term, cell: CellId, goal: &mut Goal, then: List) -> Result<Option<bool>> {
        if self.store.node(term).is_shared() {
            if let Some(bound) = self.store.binding(term) {
                return Ok(self.try_ban(cell, Ban::Same(bound), then)?.then_some(true));
            }
            self.store.bind(term, cell);
        }
        self.break_content(term, cell, goal, then)
    }

    fn break_content(&mut self, term: Term, cell: CellId, goal: &mut Goal, then: List) -> Result<Option<bool>> {
        let node = self.store.node(term);
        let cell = self.store.find(cell);
        match self.store.probe(term, cell)? {
            Verdict::No => return self.pursue(then).map(Some),
            Verdict::Yes if self.store.is_closed(term) => return Ok(None),
            _ => {}
        }
        let with_claim = |search: &mut Self, goal: Goal| Goal {
            claims: search.claim(Claim::Content(term.node, cell), goal.claims),
            ..goal
        };
        // A closed term binds no label for the other claims, so it can be tried by itself.
        if (goal.claims.is_some() || goal.late.is_some()) && self.store.is_closed(term) {
            let alone = with_claim(self, Goal { claims: None, late: None, ..*goal });
            return Ok(self.attempt(|search| search.break_a_claim(alone, then))?.then_some(true));
        }
        if let Some(requirement) = self.store.open_choice(cell) {
            let again = with_claim(self, *goal);
            return self.any_choice(requirement, |search| search.break_a_claim(again, then)).map(Some);
        }
        match node.head() {
            Head::Atom(atom) => Ok(self.try_ban(cell, Ban::Atom(atom), then)?.then_some(true)),
            Head::Structure(_) => self.break_structure(term, cell, goal, then),
            Head::Collection(org) => self.break_collection(term, *org, cell, goal, then),
            Head::Alternation => {
                // To escape an alternation is to escape each of its members.
                let mut goals = then;
                for member in node.children().rev() {
                    goals = self.add_goal(Claim::Fits(member, cell), *goal, goals);
                }
                self.pursue(goals).map(Some)
            }
            head => {
                let list = if *head == Head::Negation { &mut goal.late } else { &mut goal.claims };
                for operand in node.children().rev() {
                    *list = self.claim(Claim::Fits(operand, cell), *list);
                }
                Ok(None)
            }
        }
    }

    fn break_structure(&mut self, term: Term, cell: CellId, goal: &mut Goal, then: List) -> Result<Option<bool>> {
        let node = self.store.node(term);
        if self.try_ban(cell, Ban::Structure(node.type_name()), then)? {
            return Ok(Some(true));
        }
        if !holds(self.store.meet_structure(cell, node.type_name(), Opponent::Term(term)))? {
            return Ok(Some(false));
        }
        for edge in node.edges().iter().rev() {
            if self.store.feature(cell, edge).is_none() && self.try_ban(cell, Ban::Feature(edge), then)? {
                return Ok(Some(true));
            }
            let target = match self.store.require_feature(cell, edge) {
                Ok(target) => target,
                Err(Fail::Clash) => return Ok(Some(false)),
                Err(Fail::Error(error)) => return Err(error),
            };
            goal.claims = self.claim(Claim::Fits(edge.target(), target), goal.claims);
        }
        Ok(None)
    }

    fn break_collection(
        &mut self,
        term: Term,
        org: Org,
        cell: CellId,
        goal: &mut Goal,
        then: List,
    ) -> Result<Option<bool>> {
        let node = self.store.node(term);
        let members = match self.store.cell(cell).content.clone() {
            Content::Collection(_, members) => members,
            _ if self.try_ban(cell, Ban::Collection(org, node.edges().len() as u32), then)? => return Ok(Some(true)),
            _ => {
                let members = self.store.new_members(cell, node.edges().len());
                if !holds(self.store.meet_collection(cell, org, members, Opponent::Term(term)))? {
                    return Ok(Some(false));
                }
                members
            }
        };
        if org == Org::List {
            for (index, member) in node.children().enumerate().rev() {
                goal.claims = self.claim(Claim::Fits(member, self.store.members(members)[index]), goal.claims);
            }
        } else {
            let (nodes, cells) = self.store.unmatched_members(term, members);
            let mut list = None;
            for node in nodes {
                list = self.claim(Claim::Fits(node, cell), list);
            }
            let pairs = Claim::Pairs(list, self.store.list_members(cells));
            goal.claims = self.claim(pairs, goal.claims);
        }
        Ok(None)
    }

    /// No pairing may fit: whichever cell the first node takes, something must break.
    fn break_pairings(&mut self, nodes: List, cells: Members, goal: Goal, then: List) -> Result<Option<bool>> {
        let Some((Claim::Fits(first, _), others)) = nodes.map(|index| self.claims[index]) else { return Ok(None) };
        let mut goals = then;
        for index in self.store.unlike_members(cells)?.into_iter().rev() {
            let cell = self.store.members(cells)[index];
            if self.store.probe_part(Term { frame: goal.frame, node: first }, cell)? != Verdict::No {
                self.store.logic.spend(cells.len as usize)?;
                let pairs = Claim::Pairs(others, self.store.without(cells, index));
                let claims = self.claim(pairs, goal.claims);
                goals = self.add_goal(Claim::Fits(first, cell), Goal { claims, ..goal }, goals);
            }
        }
        self.pursue(goals).map(Some)
    }
}

/// The store's own requirements.
impl<'a> Search<'_, 'a> {
    /// Whether all open requirements can be met. The most urgent is tried first.
    fn settle(&mut self) -> Result<bool> {
        let requirements: Vec<RequirementId> =
            self.agenda.iter().copied().chain(self.first_new..self.store.requirement_ids().end).collect();
        self.store.logic.spend(requirements.len() / 4)?;
        let open: Vec<(Urgency, RequirementId)> = requirements
            .into_iter()
            .filter_map(|requirement| Some((self.urgency(requirement)?, requirement)))
            .collect();
        let Some(&(urgency, requirement)) = open.iter().min() else { return Ok(true) };
        let cell = self.store.find(self.store.pending(requirement).cell);
        match (urgency, &self.store.pending(requirement).requirement) {
            (_, &Requirement::Not(term)) => {
                self.store.finish(requirement);
                self.escape(cell, term)
            }
            (Urgency::Distinctness, _) => self.keep_distinct(requirement, cell),
            (Urgency::Independent, _) => {
                for (_, requirement) in open {
                    let first_new = self.store.requirement_ids().end;
                    let can_be_met = self
                        .store
                        .search(&[], first_new, |search| search.any_choice(requirement, |search| search.settle()))?;
                    if !can_be_met {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => self.any_choice(requirement, |search| search.settle()),
        }
    }

    /// How soon a requirement must be met, unless it needs no more work.
    fn urgency(&mut self, requirement: RequirementId) -> Option<Urgency> {
        let pending = self.store.pending(requirement);
        let cell = self.store.find(pending.cell);
        if pending.is_done {
            return None;
        }
        Some(match pending.requirement.clone() {
            Requirement::Ban(_) => return None,
            Requirement::Not(_) => Urgency::Negation,
            Requirement::Distinct => Urgency::Distinctness,
            Requirement::Either(term) if !self.store.is_closed(term) => Urgency::BindsLabels,
            _ if matches!(self.store.cell(cell).content, Content::Open)
                && self.store.requirements(cell).nth(1).is_none() =>
            {
                Urgency::Independent
            }
            _ => Urgency::Choice,
        })
    }

    /// Makes the choices in a set's members one by one, as long as the members differ.
    fn keep_distinct(&mut self, requirement: RequirementId, cell: CellId) -> Result<bool> {
        if !self.store.has_distinct_members(cell)? {
            return Ok(false);
        }
        let mut stack = self.store.parts(cell);
        let mut seen = HashSet::default();
        while let Some(part) = stack.pop().map(|part| self.store.find(part)) {
            self.store.logic.spend(1)?;
            if let Some(choice) = self.store.open_choice(part) {
                return self.any_choice(choice, |search| search.settle());
            }
            if seen.insert(part) {
                stack.extend(self.store.parts(part));
            }
        }
        self.store.finish(requirement);
        deeper(|| self.settle())
    }
}
