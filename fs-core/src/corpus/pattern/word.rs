//! Matching one slot of a pattern against one word.
//!
//! A *reading* of a word is one of its analyses with one member chosen from each alternation. Choices
//! are made only where the slot looks: matching stops at an alternation that has none yet, and starts
//! again for each of its members.

use foldhash::HashMap;

use super::syntax::Syntax;
use crate::corpus::annotated::Annotated;
use crate::error::{Category, Error, Result};
use crate::fsd::Fsd;
use crate::limits::{Limits, deeper};
use crate::logic::{Hierarchy, Logic, covers, meet};
use crate::remedy::{Remedy, Setting};
use crate::value::{Atom, Edge, Head, Name, NodeId, ROOT, Value};

/// What a label stands for at one of its places.
#[derive(Clone)]
pub(super) struct Binding {
    pub label: NodeId,
    /// For `~#1`, the node of the `~`.
    pub opposed_at: Option<NodeId>,
    pub value: Value,
}

/// One way in which a reading fits.
#[derive(Clone, Default)]
pub(super) struct Way {
    pub bindings: Vec<Binding>,
    /// What the slot has asked of each open value that the word shares between places.
    demands: Vec<(NodeId, Value)>,
}

/// What a slot makes of a word.
pub(super) struct Outcome {
    /// Whether it fits, labels apart: in some reading, or if that is asked for in every one.
    pub fits: bool,
    /// The ways in which each reading fits, if the pattern has labels.
    pub readings: Vec<Vec<Way>>,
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

type Ways = Result<Vec<Way>, Pause>;

#[derive(Clone, Copy)]
pub(super) struct WordMatcher<'a> {
    syntax: &'a Syntax,
    /// The word with each of its analyses.
    structures: &'a [Value],
    hierarchy: &'a Hierarchy,
    limits: Limits,
    is_certain: bool,
}

/// The matching of one reading.
struct Reading<'a> {
    matcher: WordMatcher<'a>,
    value: &'a Value,
    choices: HashMap<NodeId, NodeId>,
}

fn fits_if(fits: bool) -> Vec<Way> {
    Vec::from_iter(fits.then(Way::default))
}

impl WordMatcher<'_> {
    pub fn outcome(
        syntax: &Syntax,
        slot: usize,
        word: &Annotated<'_>,
        fsd: Option<&Fsd>,
        is_certain: bool,
    ) -> Result<Outcome> {
        let slot = &syntax.slots[slot];
        let limits = word.document.options().limits;
        let own: Vec<&str> = slot.names.iter().map(Name::as_str).collect();
        let arrange =
            |edge: &Edge| slot.names.iter().filter(|name| word.means_feature(name, edge.name())).cloned().collect();
        let mut structures = Vec::new();
        for analysis in word.analyses().iter().filter_map(|analysis| analysis.value().ok()) {
            let evaluated = analysis
                .has_head(|head| matches!(head, Head::Merge(_)))
                .then(|| Logic::untyped(limits).evaluate_merges(analysis.clone()))
                .transpose()?;
            structures.push(word.combined(Some(evaluated.as_ref().unwrap_or(analysis)), &own, arrange));
        }
        structures.extend(structures.is_empty().then(|| word.combined(None, &own, arrange)));
        let hierarchy = fsd.map(Fsd::logic).transpose()?.map_or(Hierarchy::flat(), |logic| logic.hierarchy);
        WordMatcher { syntax, structures: &structures, hierarchy, limits, is_certain }.readings(slot.node)
    }

    fn readings(self, slot: NodeId) -> Result<Outcome> {
        let mut readings = Vec::new();
        let mut count = 0;
        let mut open: Vec<Reading<'_>> =
            self.structures.iter().map(|value| Reading { matcher: self, value, choices: HashMap::default() }).collect();
        while let Some(reading) = open.pop() {
            count += 1;
            self.limits.check_alternatives(count)?;
            match reading.word(slot) {
                // One reading can settle the matter, unless labels need all the ways.
                Ok(ways) if ways.is_empty() == self.is_certain && (self.is_certain || !self.syntax.has_labels) => {
                    return Ok(Outcome { fits: !self.is_certain, readings: Vec::new() });
                }
                Ok(ways) => readings.push(ways),
                Err(Pause::Failed(error)) => return Err(error),
                Err(Pause::Choice(alternation)) => {
                    open.extend(reading.value.node(alternation).children().map(|member| {
                        let mut choices = reading.choices.clone();
                        choices.insert(alternation, member);
                        Reading { choices, ..reading }
                    }))
                }
            }
        }
        Ok(Outcome { fits: readings.iter().any(|ways| !ways.is_empty()), readings })
    }

    fn logic(&self) -> Logic<'_> {
        Logic::new(self.hierarchy, self.limits)
    }
}

impl Reading<'_> {
    fn word(&self, slot: NodeId) -> Ways {
        let pattern = &self.matcher.syntax.value;
        let node = pattern.node(slot);
        match node.head() {
            Head::Any => Ok(fits_if(true)),
            Head::Alternation => self.any_of(node.children(), |member| deeper(|| self.word(member))),
            Head::Negation => match pattern.node(node.edges()[0].target()) {
                twice if *twice.head() == Head::Negation => deeper(|| self.word(twice.edges()[0].target())),
                // It is about the word as a whole: no reading may match.
                _ => Ok(fits_if(
                    !deeper(|| WordMatcher { is_certain: false, ..self.matcher }.readings(node.edges()[0].target()))?
                        .fits,
                )),
            },
            _ => self.part(slot, ROOT),
        }
    }

    fn any_of(&self, options: impl Iterator<Item = NodeId>, mut ways_of: impl FnMut(NodeId) -> Ways) -> Ways {
        let mut ways = Vec::new();
        for option in options {
            ways.extend(ways_of(option)?);
            // A way that binds and demands nothing is as good as any.
            if ways.last().is_some_and(|way: &Way| way.bindings.is_empty() && way.demands.is_empty()) {
                return Ok(fits_if(true));
            }
        }
        Ok(ways)
    }

    fn all_of(&self, parts: impl Iterator<Item = (NodeId, NodeId)>) -> Ways {
        let mut ways = fits_if(true);
        for (wanted, own) in parts {
            let more = deeper(|| self.part(wanted, own))?;
            let mut joined = Vec::new();
            self.matcher.limits.check_alternatives(ways.len() * more.len())?;
            for (way, other) in ways.iter().flat_map(|way| more.iter().map(move |other| (way, other))) {
                joined.extend(self.joined(way, other)?);
            }
            ways = joined;
            if ways.is_empty() {
                break;
            }
        }
        Ok(ways)
    }

    fn joined(&self, way: &Way, other: &Way) -> Result<Option<Way>> {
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
    fn part(&self, wanted: NodeId, own: NodeId) -> Ways {
        let pattern = &self.matcher.syntax.value;
        let leaf = self.matcher.syntax.leaves.get(&wanted);
        let node = pattern.node(wanted);
        let own_node = self.value.node(own);
        if *node.head() == Head::Any {
            return Ok(fits_if(true));
        }
        if *own_node.head() == Head::Alternation {
            return self.alternation(wanted, own);
        }
        let names_collection = || {
            pattern
                .open_parts(wanted)
                .into_iter()
                .any(|id| matches!(pattern.node(id).head(), Head::Collection(_) | Head::Merge(_)))
        };
        let is_either = *node.head() == Head::Alternation && leaf.is_none();
        let wants_whole = || is_either || names_collection() || (own_node.edges().is_empty() && node.is_shared());
        if matches!(own_node.head(), Head::Collection(_)) && !wants_whole() {
            // A collection that holds itself is not entered again.
            let members = own_node.children().filter(|&member| {
                !self.value.node(member).is_shared() || !self.value.reaches(member, |inner| inner.is(own_node))
            });
            return self.any_of(members, |member| deeper(|| self.part(wanted, member)));
        }
        match (node.head(), leaf) {
            (_, Some(leaf)) => self.leaf(leaf, own),
            (Head::Structure(type_name), _) => {
                let has_type = type_name.as_ref().is_none_or(|wanted| {
                    own_node.type_name().is_some_and(|own| self.matcher.hierarchy.is_subtype(own, wanted))
                });
                let features: Option<Vec<_>> = node
                    .edges()
                    .iter()
                    .map(|edge| Some((edge.target(), own_node.feature(edge.name())?.target())))
                    .collect();
                features
                    .filter(|_| has_type && own_node.is_structure())
                    .map_or(Ok(Vec::new()), |features| self.all_of(features.into_iter()))
            }
            (Head::Alternation, _) => self.any_of(node.children(), |member| deeper(|| self.part(member, own))),
            (Head::Negation, _) => Ok(vec![self.bound(Way::default(), node.edges()[0].target(), Some(wanted), own)]),
            _ => Ok(self
                .all_of(node.children().map(|given| (given, own)))?
                .into_iter()
                .map(|way| self.bound(way, wanted, None, own))
                .collect()),
        }
    }

    fn bound(&self, mut way: Way, label: NodeId, opposed_at: Option<NodeId>, own: NodeId) -> Way {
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

    fn alternation(&self, wanted: NodeId, own: NodeId) -> Ways {
        if let Some(&member) = self.choices.get(&own) {
            return deeper(|| self.part(wanted, member));
        }
        // No choice is needed among atoms that all fit, or all fail.
        let members = || self.value.node(own).children();
        let is_simple =
            |member: NodeId| self.value.node(member).atom().is_some_and(|atom| !matches!(atom, Atom::Interval(_)));
        if let Some(leaf) = self.matcher.syntax.leaves.get(&wanted).filter(|_| members().all(is_simple)) {
            let fitting =
                members().map(|member| self.leaf(leaf, member).map(|ways| ways.len())).sum::<Result<usize, _>>()?;
            if fitting == 0 || fitting == members().len() {
                return Ok(fits_if(fitting > 0));
            }
        }
        Err(Pause::Choice(own))
    }

    fn leaf(&self, leaf: &Value, own: NodeId) -> Ways {
        let is_certain = self.matcher.is_certain;
        let node = self.value.node(own);
        let atoms: Option<Vec<&Atom>> = leaf.members_or_self(ROOT).into_iter().map(|id| leaf.node(id).atom()).collect();
        if let Some((atoms, own)) = atoms.zip(node.atom().filter(|atom| !matches!(atom, Atom::Interval(_)))) {
            let fits = |atom: &&Atom| {
                if is_certain { Ok(covers(atom, own)) } else { meet(atom, own).map(|met| met.is_some()) }
            };
            return Ok(fits_if(atoms.iter().map(fits).collect::<Result<Vec<bool>>>()?.contains(&true)));
        }
        let logic = self.matcher.logic();
        let value = self.as_chosen(own);
        if is_certain {
            return Ok(fits_if(logic.subsumes(leaf, &value)?));
        }
        let demand = |met: Value| Way {
            demands: Vec::from_iter(self.value.has_labels().then_some((own, met))),
            ..Way::default()
        };
        Ok(Vec::from_iter(logic.try_unify(leaf, &value)?.map(demand)))
    }
}
