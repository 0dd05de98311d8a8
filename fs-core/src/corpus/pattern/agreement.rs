//! Whether the words of a row agree, and fail to agree, where the pattern's labels say.
//!
//! The words are taken one at a time. All that matters of the earlier ones is what the labels can still
//! stand for, so twenty ambiguous words in a row cost twenty steps, and not one for each combination.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::word::{Binding, Outcome, Solution};
use crate::error::Result;
use crate::limits::Limits;
use crate::logic::{Logic, meet};
use crate::value::{NodeId, ROOT, Value};

/// What the labels stand for under one choice of ways.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Labels {
    values: Vec<(NodeId, Value)>,
    /// The labels that the chosen ways disagree with, and that must therefore get a value.
    opposed: Vec<NodeId>,
}

impl Labels {
    fn get(&self, label: NodeId) -> Option<&Value> {
        self.values.iter().find(|(known, _)| *known == label).map(|(_, value)| value)
    }

    fn is_complete(&self) -> bool {
        self.opposed.iter().all(|&label| self.get(label).is_some())
    }
}

/// What the words so far have left open.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Agreement {
    /// What the labels can stand for, over all readings.
    possible: Vec<Labels>,
    /// If the match must be certain: for each choice of readings, what the labels can stand for.
    certain: Option<Vec<Vec<Labels>>>,
    /// The words with a `~#1`. They are judged last, since they disagree only if no choice of readings at
    /// all makes them agree.
    opposing: Vec<Arc<Outcome>>,
}

/// What the places of one label must have in common.
#[derive(Clone, Copy, PartialEq)]
enum Sameness {
    /// Their values unify.
    Unifiable,
    /// They have one and the same definite value.
    Identical,
}

impl Agreement {
    pub fn possible() -> Self {
        Self { possible: vec![Labels::default()], certain: None, opposing: Vec::new() }
    }

    pub fn certain() -> Self {
        Self { certain: Some(vec![vec![Labels::default()]]), ..Self::possible() }
    }

    /// Takes in one more word. It gives `None` if that cannot agree with the earlier ones.
    pub fn with(mut self, word: &Arc<Outcome>, limits: &Limits) -> Result<Option<Self>> {
        if word.bindings().next().is_none() {
            return Ok(Some(self));
        }
        if word.bindings().any(|binding| binding.opposed_at.is_some()) {
            self.opposing.push(Arc::clone(word));
            return Ok(Some(self));
        }
        let can_agree = self.take_in(word, |_| true, limits)?;
        Ok(can_agree.then_some(self))
    }

    /// Narrows the labels by those ways of a word that are allowed, and says whether anything is left.
    fn take_in(&mut self, word: &Outcome, is_allowed: impl Fn(&Solution) -> bool, limits: &Limits) -> Result<bool> {
        let ways = word.ways().filter(|way| is_allowed(way));
        self.possible = extended(&self.possible, ways, Sameness::Unifiable, limits)?;
        let Some(certain) = &mut self.certain else { return Ok(!self.possible.is_empty()) };
        let mut choices = Vec::new();
        for labels in &*certain {
            for reading in &word.readings {
                let ways = reading.iter().filter(|way| is_allowed(way));
                let choice = extended(labels, ways, Sameness::Identical, limits)?;
                if choice.is_empty() {
                    return Ok(false);
                }
                choices.push(choice);
                limits.check_alternatives(choices.len())?;
            }
        }
        *certain = distinct(choices);
        Ok(true)
    }

    /// Whether the words make a match.
    pub fn holds(mut self, limits: &Limits) -> Result<bool> {
        let opposing = std::mem::take(&mut self.opposing);
        let agreeing = agreeing_places(&self.possible, &opposing, limits)?;
        for (word, agreeing) in opposing.iter().zip(agreeing) {
            let agrees = |binding: &Binding| binding.opposed_at.is_some_and(|place| agreeing.contains(&place));
            if !self.take_in(word, |way| !way.bindings.iter().any(agrees), limits)? {
                return Ok(false);
            }
        }
        let is_met = |choice: &Vec<Labels>| choice.iter().any(Labels::is_complete);
        Ok(self.certain.map_or_else(|| is_met(&self.possible), |choices| choices.iter().all(is_met)))
    }
}

/// For each of the opposing words, the places of `~#1` at which some choice of readings makes it agree.
fn agreeing_places(possible: &[Labels], opposing: &[Arc<Outcome>], limits: &Limits) -> Result<Vec<Vec<NodeId>>> {
    let binds = |word: &Outcome| word.bindings().any(|binding| binding.opposed_at.is_none());
    let binding_words: Vec<usize> = (0..opposing.len()).filter(|&index| binds(&opposing[index])).collect();
    let mut places_of_all = Vec::new();
    for (index, word) in opposing.iter().enumerate() {
        let mut by_others = possible.to_vec();
        for &other in binding_words.iter().filter(|&&other| other != index) {
            by_others = extended(&by_others, opposing[other].ways(), Sameness::Unifiable, limits)?;
        }
        let mut places = Vec::new();
        for way in word.ways() {
            for labels in extended(&by_others, [way], Sameness::Unifiable, limits)? {
                add_agreeing_places(way, &labels, &mut places, limits)?;
            }
        }
        places_of_all.push(places);
    }
    Ok(places_of_all)
}

fn add_agreeing_places(way: &Solution, labels: &Labels, places: &mut Vec<NodeId>, limits: &Limits) -> Result<()> {
    for binding in &way.bindings {
        if let Some(place) = binding.opposed_at.filter(|place| !places.contains(place))
            && let Some(value) = labels.get(binding.label)
            && unified(value, &binding.value, limits)?.is_some()
        {
            places.push(place);
        }
    }
    Ok(())
}

/// Each of the choices with each of the ways that goes with it.
fn extended<'a>(
    choices: &[Labels],
    ways: impl IntoIterator<Item = &'a Solution>,
    sameness: Sameness,
    limits: &Limits,
) -> Result<Vec<Labels>> {
    let mut extended = Vec::new();
    let mut tried = 0;
    for way in ways {
        tried += choices.len();
        limits.check_alternatives(tried)?;
        for labels in choices {
            if let Some(labels) = with_way(labels.clone(), way, sameness, limits)? {
                extended.push(labels);
            }
        }
    }
    Ok(distinct(extended))
}

fn with_way(mut labels: Labels, way: &Solution, sameness: Sameness, limits: &Limits) -> Result<Option<Labels>> {
    for Binding { label, opposed_at, value } in &way.bindings {
        if opposed_at.is_some() {
            if !labels.opposed.contains(label) {
                labels.opposed.push(*label);
            }
            continue;
        }
        if sameness == Sameness::Identical && !value.is_fully_specified(ROOT) {
            return Ok(None);
        }
        let Some((_, known)) = labels.values.iter_mut().find(|(known, _)| known == label) else {
            labels.values.push((*label, value.clone()));
            continue;
        };
        let Some(both) = unified(known, value, limits)? else { return Ok(None) };
        if sameness == Sameness::Identical
            && !(says_all_of(known, &both, limits)? && says_all_of(value, &both, limits)?)
        {
            return Ok(None);
        }
        *known = both;
    }
    Ok(Some(labels))
}

/// Whether a definite value says all that its unification with another does.
fn says_all_of(value: &Value, both: &Value, limits: &Limits) -> Result<bool> {
    Ok(value.root().atom().is_some() || both.subsumes_within(value, *limits)?)
}

fn unified(a: &Value, b: &Value, limits: &Limits) -> Result<Option<Value>> {
    match a.root().atom().zip(b.root().atom()) {
        Some((a, b)) => Ok(meet(a, b)?.map(|met| Value::from_atom(met.into_owned()))),
        None => Logic::untyped(*limits).try_unify(a, b),
    }
}

fn distinct<T: Eq + Hash>(items: Vec<T>) -> Vec<T> {
    if items.len() <= 1 { items } else { IndexSet::<T, RandomState>::from_iter(items).into_iter().collect() }
}
