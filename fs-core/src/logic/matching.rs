//! Pairing off the members of sets and bags.

use std::hash::Hash;

use foldhash::HashMap;

use super::Logic;
use crate::error::Result;
use crate::limits::deeper;

/// What is left of both sides once items with equal keys have cancelled one to one.
pub(super) fn cancel_equal<L, R, K: Hash + Eq>(
    left: impl Iterator<Item = (L, Option<K>)>,
    right: impl Iterator<Item = (R, Option<K>)>,
) -> (Vec<L>, Vec<R>) {
    let mut waiting: HashMap<K, Vec<usize>> = HashMap::default();
    let mut others = Vec::new();
    for (item, key) in right {
        if let Some(key) = key {
            waiting.entry(key).or_default().push(others.len());
        }
        others.push(Some(item));
    }
    let mut unmatched = Vec::new();
    for (item, key) in left {
        match key.and_then(|key| waiting.get_mut(&key)?.pop()) {
            Some(partner) => others[partner] = None,
            None => unmatched.push(item),
        }
    }
    (unmatched, others.into_iter().flatten().collect())
}

/// Whether every row can be given one of its candidates, no two the same (Kuhn's method).
pub(super) fn has_perfect_matching(logic: &Logic<'_>, rows: &[Vec<usize>]) -> Result<bool> {
    let candidates = rows.iter().flatten().max().map_or(0, |last| last + 1);
    let mut matching = Matching { logic, rows, holders: vec![None; candidates], tried_for: vec![None; candidates] };
    for row in 0..rows.len() {
        if !matching.place(row, row)? {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Matching<'a> {
    logic: &'a Logic<'a>,
    rows: &'a [Vec<usize>],
    /// For each candidate, the row that has it.
    holders: Vec<Option<usize>>,
    /// For each candidate, the last newcomer for whose sake it was tried.
    tried_for: Vec<Option<usize>>,
}

impl Matching<'_> {
    /// Finds `row` a candidate, moving other rows if need be, so as to make room for `newcomer`.
    fn place(&mut self, row: usize, newcomer: usize) -> Result<bool> {
        let candidates = &self.rows[row];
        self.logic.spend(1 + candidates.len() / 8)?;
        let free = candidates.iter().find(|&&candidate| self.holders[candidate].is_none());
        for &candidate in free.into_iter().chain(candidates) {
            if self.tried_for[candidate] == Some(newcomer) {
                continue;
            }
            self.tried_for[candidate] = Some(newcomer);
            let is_free = match self.holders[candidate] {
                Some(holder) => deeper(|| self.place(holder, newcomer))?,
                None => true,
            };
            if is_free {
                self.holders[candidate] = Some(row);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
