//! Matching one slot of a pattern against one word.
//!
//! A *reading* of a word is one of its analyses with one member chosen from each alternation. Choices
//! are made only where the slot looks: matching stops at an alternation that has none yet, and starts
//! again for each of its members.

use foldhash::HashMap;

use super::leaves::Leaf;
use super::syntax::Syntax;
use crate::corpus::annotated::Annotated;
use crate::corpus::context::OWN_VALUE;
use crate::corpus::names::splits;
use crate::error::{Category, Error, Result};
use crate::fsd::Fsd;
use crate::limits::{Limits, deeper};
use crate::logic::{Hierarchy, Logic, covers, meet};
use crate::remedy::{Remedy, Setting};
use crate::value::{Atom, Edge, Head, NodeId, NodeRef, ROOT, Value};

/// Which readings of a word must match.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Certainty {
    /// One reading must unify with the pattern.
    Possible,
    /// The pattern must subsume every reading.
    Certain,
}

/// What a label stands for at one of its places.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub label: NodeId,
    /// For `~#1`, the node of the `~`.
    pub opposed_at: Option<NodeId>,
    pub value: Value,
}

/// One way in which a reading fits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Solution {
    pub bindings: Vec<Binding>,
    /// What the slot has asked of each open value that the word shares between places.
    demands: Vec<(NodeId, Value)>,
}

/// What a slot makes of a word.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Outcome {
    /// Whether it fits, labels apart: in some reading, or if the match must be certain in every one.
    pub fits: bool,
    /// The ways in which each reading fits, if the pattern has labels.
    pub readings: Vec<Vec<Solution>>,
}

impl Outcome {
    /// The outcome without spare room, for keeping.
    pub fn compacted(mut self) -> Self {
        self.readings.shrink_to_fit();
        for ways in &mut self.readings {
            ways.shrink_to_fit();
            for way in ways {
                way.bindings.shrink_to_fit();
            }
        }
        self
    }

    pub fn ways(&self) -> impl Iterator<Item = &Solution> {
        self.readings.iter().flatten()
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.ways().flat_map(|way| &way.bindings)
    }
}

/// Why matching broke off.
enum Pause {
    /// A member of this alternation must be chosen first.
    Choice(NodeId),
    Failed(Error),
}

impl From<Error> for Pause {
    fn from(error: Error) -> Self {
        if error.classify() != Category::Unevaluable {
            return Self::Failed(error);
        }
        let setting = Setting::switch("complete").called_in_rust("Word::completed");
        Self::Failed(error.with_remedy(Remedy::new("search with ").setting(setting)))
    }
}

type Solutions = Result<Vec<Solution>, Pause>;

#[derive(Clone, Copy)]
pub(super) struct WordMatcher<'a> {
    syntax: &'a Syntax,
    /// The word with each of its analyses.
    structures: &'a [Value],
    hierarchy: &'a Hierarchy,
    limits: Limits,
    certainty: Certainty,
}

/// The matching of one reading.
struct ReadingMatcher<'a> {
    matcher: WordMatcher<'a>,
    value: &'a Value,
    /// The member that has been chosen from each alternation so far.
    choices: HashMap<NodeId, NodeId>,
}

/// The one way of a part that fits and binds nothing, or no way.
fn fits_if(fits: bool) -> Vec<Solution> {
    if fits { vec![Solution::default()] } else { Vec::new() }
}

/// An atom that the logic need not be asked about.
fn plain_atom(node: NodeRef<'_>) -> Option<&Atom> {
    node.atom().filter(|atom| !matches!(atom, Atom::Interval(_)))
}

impl WordMatcher<'_> {
    pub fn outcome(
        syntax: &Syntax,
        slot: usize,
        word: &Annotated<'_>,
        fsd: Option<&Fsd>,
        certainty: Certainty,
    ) -> Result<Outcome> {
        let slot = &syntax.slots[slot];
        let structures = slot.request.structures(word, fsd)?;
        let hierarchy = fsd.map(Fsd::logic).transpose()?.map_or(Hierarchy::flat(), |logic| logic.hierarchy);
        let limits = word.document.options().limits;
        WordMatcher { syntax, structures: &structures, hierarchy, limits, certainty }.readings(slot.node)
    }

    fn readings(self, slot: NodeId) -> Result<Outcome> {
        let mut readings = Vec::new();
        let mut count = 0;
        let mut open: Vec<ReadingMatcher<'_>> = self
            .structures
            .iter()
            .map(|value| ReadingMatcher { matcher: self, value, choices: HashMap::default() })
            .collect();
        while let Some(reading) = open.pop() {
            count += 1;
            self.limits.check_alternatives(count)?;
            match reading.word(slot) {
                Ok(ways) if ways.is_empty() && self.certainty == Certainty::Certain => {
                    return Ok(Outcome { fits: false, readings: Vec::new() });
                }
                // One reading that fits is enough, unless labels need all the ways.
                Ok(ways) if !ways.is_empty() && self.certainty == Certainty::Possible && !self.syntax.has_labels => {
                    return Ok(Outcome { fits: true, readings: Vec::new() });
                }
                Ok(ways) => readings.push(ways),
                Err(Pause::Failed(error)) => return Err(error),
                Err(Pause::Choice(alternation)) => {
                    for member in reading.value.node(alternation).children() {
                        let mut choices = reading.choices.clone();
                        choices.insert(alternation, member);
                        open.push(ReadingMatcher { choices, ..reading });
                    }
                }
            }
        }
        Ok(Outcome { fits: readings.iter().any(|ways| !ways.is_empty()), readings })
    }

    fn logic(&self) -> Logic<'_> {
        Logic::new(self.hierarchy, self.limits)
    }
}

// In these methods `wanted` is a node of the pattern, and `own` is a node of the word.
impl ReadingMatcher<'_> {
    fn word(&self, wanted: NodeId) -> Solutions {
        let pattern = &self.matcher.syntax.value;
        let node = pattern.node(wanted);
        match node.head() {
            Head::Any => Ok(fits_if(true)),
            Head::Alternation => any_of(node.children(), |member| deeper(|| self.word(member))),
            Head::Negation => {
                let negated = node.edges()[0].target();
                if *pattern.node(negated).head() == Head::Negation {
                    return deeper(|| self.word(pattern.node(negated).edges()[0].target()));
                }
                // It is about the word as a whole: no reading may match.
                let matcher = WordMatcher { certainty: Certainty::Possible, ..self.matcher };
                Ok(fits_if(!deeper(|| matcher.readings(negated))?.fits))
            }
            _ => self.part(wanted, ROOT),
        }
    }

    /// The ways in which all of some parts fit together.
    fn all_of<T>(&self, parts: impl Iterator<Item = T>, ways_of: impl Fn(T) -> Solutions) -> Solutions {
        let mut ways = fits_if(true);
        for part in parts {
            let more = deeper(|| ways_of(part))?;
            self.matcher.limits.check_alternatives(ways.len() * more.len())?;
            let mut joined = Vec::new();
            for way in &ways {
                for other in &more {
                    joined.extend(self.joined(way, other)?);
                }
            }
            ways = joined;
            if ways.is_empty() {
                break;
            }
        }
        Ok(ways)
    }

    /// Both ways at once, unless their demands on a shared value clash.
    fn joined(&self, way: &Solution, other: &Solution) -> Result<Option<Solution>> {
        let mut joined = way.clone();
        joined.bindings.extend_from_slice(&other.bindings);
        for (node, demand) in &other.demands {
            match joined.demands.iter_mut().find(|(known, _)| known == node) {
                None => joined.demands.push((*node, demand.clone())),
                Some((_, known)) => match self.matcher.logic().try_unify(known, demand)? {
                    Some(both) => *known = both,
                    None => return Ok(None),
                },
            }
        }
        Ok(Some(joined))
    }

    /// The ways in which a part of the pattern fits a part of the word.
    fn part(&self, wanted: NodeId, own: NodeId) -> Solutions {
        let node = self.matcher.syntax.value.node(wanted);
        let leaf = self.matcher.syntax.leaves.get(&wanted);
        let own_node = self.value.node(own);
        if *node.head() == Head::Any {
            return Ok(fits_if(true));
        }
        match own_node.head() {
            Head::Alternation => return self.alternation(wanted, own),
            Head::Collection(_) if !self.wants_whole_collection(wanted, own) => {
                return any_of(self.members(own), |member| deeper(|| self.part(wanted, member)));
            }
            _ => {}
        }
        let own_value = own_node.feature(OWN_VALUE).map(Edge::target);
        if let Some(own_value) = own_value.filter(|_| self.wants_own_value(wanted)) {
            return self.part(wanted, own_value);
        }
        match (node.head(), leaf) {
            (_, Some(leaf)) => self.leaf(leaf, own),
            (Head::Structure(_), _) => self.structure(node, own),
            (Head::Alternation, _) => any_of(node.children(), |member| deeper(|| self.part(member, own))),
            (Head::Negation, _) => {
                Ok(vec![self.bound(Solution::default(), node.edges()[0].target(), Some(wanted), own)])
            }
            // It is a label, with the values that are given for it.
            _ => {
                let ways = self.all_of(node.children(), |given| self.part(given, own))?;
                Ok(ways.into_iter().map(|way| self.bound(way, wanted, None, own)).collect())
            }
        }
    }

    /// Whether a collection of the word is compared as a whole. Otherwise one member that fits is enough.
    fn wants_whole_collection(&self, wanted: NodeId, own: NodeId) -> bool {
        let syntax = self.matcher.syntax;
        let node = syntax.value.node(wanted);
        let is_collection = |id: NodeId| matches!(syntax.value.node(id).head(), Head::Collection(_) | Head::Merge(_));
        // Each member of such an alternation decides that for itself.
        let is_compound_alternation = *node.head() == Head::Alternation && !syntax.leaves.contains_key(&wanted);
        let labels_empty_collection = node.is_shared() && self.value.node(own).edges().is_empty();
        is_compound_alternation
            || labels_empty_collection
            || syntax.value.open_parts(wanted).into_iter().any(is_collection)
    }

    /// Whether the pattern speaks of an element's value, and not of the steps that go on from it.
    fn wants_own_value(&self, wanted: NodeId) -> bool {
        let syntax = self.matcher.syntax;
        match syntax.leaves.get(&wanted) {
            Some(leaf) => !leaf.has_structure,
            None => !syntax.value.reaches(wanted, |part| part.is_structure()),
        }
    }

    /// The members of a collection. One that holds the collection itself is not entered again.
    fn members(&self, own: NodeId) -> impl Iterator<Item = NodeId> {
        let collection = self.value.node(own);
        collection.children().filter(move |&member| {
            !self.value.node(member).is_shared() || !self.value.reaches(member, |inner| inner.is(collection))
        })
    }

    fn structure(&self, wanted: NodeRef<'_>, own: NodeId) -> Solutions {
        let own_node = self.value.node(own);
        let is_subtype = |base| own_node.type_name().is_some_and(|name| self.matcher.hierarchy.is_subtype(name, base));
        let may_have = |path: &str| splits(path).any(|(name, _)| own_node.feature(name).is_some());
        let has_type = wanted.type_name().is_none_or(|base| is_subtype(base.as_str()));
        // A missing feature settles the matter before any choice has to be made.
        if !own_node.is_structure() || !has_type || !wanted.edges().iter().all(|edge| may_have(edge.name())) {
            return Ok(Vec::new());
        }
        self.all_of(wanted.edges().iter(), |edge| self.at_path(edge.name(), edge.target(), own))
    }

    /// The ways in which a part of the pattern fits what a path leads to. A feature that has the whole path
    /// as its name comes first.
    fn at_path(&self, path: &str, wanted: NodeId, own: NodeId) -> Solutions {
        let own_node = self.value.node(own);
        if let Some(edge) = own_node.feature(path) {
            return self.part(wanted, edge.target());
        }
        match own_node.head() {
            Head::Alternation => {
                let &member = self.choices.get(&own).ok_or(Pause::Choice(own))?;
                deeper(|| self.at_path(path, wanted, member))
            }
            Head::Collection(_) => any_of(self.members(own), |member| deeper(|| self.at_path(path, wanted, member))),
            _ => {
                let mut starts = splits(path).filter_map(|(name, rest)| Some((own_node.feature(name)?.target(), rest)));
                starts.next().map_or(Ok(Vec::new()), |(inner, rest)| deeper(|| self.at_path(rest, wanted, inner)))
            }
        }
    }

    fn bound(&self, mut way: Solution, label: NodeId, opposed_at: Option<NodeId>, own: NodeId) -> Solution {
        way.bindings.push(Binding { label, opposed_at, value: self.as_chosen(own) });
        way
    }

    /// A part of the word with the choices of this reading made.
    fn as_chosen(&self, own: NodeId) -> Value {
        if self.choices.is_empty() || self.value.node(own).edges().is_empty() {
            return self.value.extract(own);
        }
        let mut value = self.value.clone();
        for (&alternation, &member) in &self.choices {
            value.node_mut(alternation).set_head(Head::Conjunction);
            value.node_mut(alternation).set_members([member]);
        }
        value.extract(own).without_trivial_conjunctions()
    }

    fn alternation(&self, wanted: NodeId, own: NodeId) -> Solutions {
        if let Some(&member) = self.choices.get(&own) {
            return deeper(|| self.part(wanted, member));
        }
        // No choice is needed among atoms that all fit, or all fail.
        let members = self.value.node(own).children();
        if let Some(leaf) = self.matcher.syntax.leaves.get(&wanted)
            && members.clone().all(|member| plain_atom(self.value.node(member)).is_some())
        {
            let mut fitting = 0;
            for member in members.clone() {
                fitting += self.leaf(leaf, member)?.len();
            }
            if fitting == 0 || fitting == members.len() {
                return Ok(fits_if(fitting > 0));
            }
        }
        Err(Pause::Choice(own))
    }

    fn leaf(&self, leaf: &Leaf, own: NodeId) -> Solutions {
        let wanted = self.matcher.syntax.written().value_of(leaf, || self.as_chosen(own));
        let wanted_atoms: Option<Vec<&Atom>> =
            wanted.members_or_self(ROOT).into_iter().map(|id| wanted.node(id).atom()).collect();
        if let Some(wanted_atoms) = wanted_atoms
            && let Some(own_atom) = plain_atom(self.value.node(own))
        {
            let mut fits = false;
            for atom in wanted_atoms {
                fits |= match self.matcher.certainty {
                    Certainty::Certain => covers(atom, own_atom),
                    Certainty::Possible => meet(atom, own_atom)?.is_some(),
                };
            }
            return Ok(fits_if(fits));
        }
        let logic = self.matcher.logic();
        let value = self.as_chosen(own);
        if self.matcher.certainty == Certainty::Certain {
            return Ok(fits_if(logic.subsumes(&wanted, &value)?));
        }
        let Some(met) = logic.try_unify(&wanted, &value)? else { return Ok(Vec::new()) };
        let demands = if self.value.has_labels() { vec![(own, met)] } else { Vec::new() };
        Ok(vec![Solution { bindings: Vec::new(), demands }])
    }
}

/// The ways of all the options.
fn any_of(options: impl Iterator<Item = NodeId>, mut ways_of: impl FnMut(NodeId) -> Solutions) -> Solutions {
    let mut ways = Vec::new();
    for option in options {
        ways.extend(ways_of(option)?);
        // A way that binds and demands nothing is as good as any.
        if ways.last().is_some_and(|way: &Solution| way.bindings.is_empty() && way.demands.is_empty()) {
            return Ok(fits_if(true));
        }
    }
    Ok(ways)
}
