//! Whether the words of a sequence agree, and fail to agree, where the pattern's labels say.

use std::sync::Arc;

use super::word::{Binding, Outcome, Way};
use crate::error::Result;
use crate::limits::Limits;
use crate::logic::{Logic, meet};
use crate::value::{NodeId, ROOT, Value};

/// Every way to take one item from each list.
fn combinations<'a, T>(lists: &[Vec<&'a T>], limits: &Limits) -> Result<Vec<Vec<&'a T>>> {
    limits.check_alternatives(lists.iter().fold(1, |count: usize, list| count.saturating_mul(list.len())))?;
    let extend = |all: Vec<Vec<&'a T>>, list: &Vec<&'a T>| {
        all.iter().flat_map(|start| list.iter().map(move |&item| [&start[..], &[item]].concat())).collect()
    };
    Ok(lists.iter().fold(vec![Vec::new()], extend))
}

fn unified(a: &Value, b: &Value, limits: &Limits) -> Result<Option<Value>> {
    match a.root().atom().zip(b.root().atom()) {
        Some((a, b)) => Ok(meet(a, b)?.map(|met| Value::from_atom(met.into_owned()))),
        None => Logic::untyped(*limits).try_unify(a, b),
    }
}

fn bindings<'a>(ways: &'a [&'a Way]) -> impl Iterator<Item = &'a Binding> {
    ways.iter().flat_map(|way| &way.bindings)
}

/// The value of each label, if those at its plain places unify.
fn agreed(ways: &[&Way], limits: &Limits) -> Result<Option<Vec<(NodeId, Value)>>> {
    let mut values: Vec<(NodeId, Value)> = Vec::new();
    for binding in bindings(ways).filter(|binding| binding.opposed_at.is_none()) {
        match values.iter_mut().find(|(label, _)| *label == binding.label) {
            None => values.push((binding.label, binding.value.clone())),
            Some((_, known)) => match unified(known, &binding.value, limits)? {
                Some(both) => *known = both,
                None => return Ok(None),
            },
        }
    }
    Ok(Some(values))
}

/// Whether each label's places are equal and definite: each says all that their unification does.
fn is_certain_of(ways: &[&Way], limits: &Limits) -> Result<bool> {
    let Some(values) = agreed(ways, limits)? else { return Ok(false) };
    for Binding { label, value, .. } in bindings(ways).filter(|binding| binding.opposed_at.is_none()) {
        let agreed = values.iter().find(|(own, _)| own == label).map_or(value, |(_, agreed)| agreed);
        if !value.is_fully_specified(ROOT)
            || !(value.root().atom().is_some() || agreed.subsumes_within(value, *limits)?)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn holds(outcomes: &[Arc<Outcome>], is_certain: bool, limits: &Limits) -> Result<bool> {
    let all_ways: Vec<Vec<&Way>> = outcomes.iter().map(|outcome| outcome.readings.iter().flatten().collect()).collect();
    // Agreement has failed at a `~#1` only if no choice of readings at all makes it agree.
    let mut can_agree = Vec::new();
    let mut candidates = Vec::new();
    for ways in combinations(&all_ways, limits)? {
        let Some(values) = agreed(&ways, limits)? else { continue };
        let mut is_complete = true;
        for binding in bindings(&ways).filter(|binding| binding.opposed_at.is_some()) {
            match values.iter().find(|(label, _)| *label == binding.label) {
                Some((_, value)) => can_agree.extend(unified(value, &binding.value, limits)?.and(binding.opposed_at)),
                None => is_complete = false,
            }
        }
        candidates.extend(is_complete.then_some(ways));
    }
    let disagrees = |ways: &[&Way]| {
        bindings(ways).filter_map(|binding| binding.opposed_at).all(|place| !can_agree.contains(&place))
    };
    if !is_certain {
        return Ok(candidates.iter().any(|ways| disagrees(ways)));
    }
    let all_readings: Vec<Vec<&Vec<Way>>> = outcomes.iter().map(|outcome| outcome.readings.iter().collect()).collect();
    for readings in combinations(&all_readings, limits)? {
        let mut fits = false;
        for ways in combinations(&Vec::from_iter(readings.iter().map(|ways| ways.iter().collect())), limits)? {
            fits = fits || (disagrees(&ways) && is_certain_of(&ways, limits)?);
        }
        if !fits {
            return Ok(false);
        }
    }
    Ok(true)
}
