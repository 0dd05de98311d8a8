//! Elements that `part`, `next` and `prev` join into one.

use foldhash::{HashMap, HashSet};

use crate::file::{ElementTable, Known, RowId};
use crate::reading::Reading;

/// For each fragment that is continued, the fragment that continues it.
#[derive(Default)]
pub(in crate::corpus) struct Fragments(HashMap<RowId, RowId>);

impl Fragments {
    pub fn of(table: &ElementTable, reading: Reading) -> Self {
        let joining = [Known::Part, Known::Next, Known::Prev];
        if joining.into_iter().all(|attribute| table.elements_with(attribute).next().is_none()) {
            return Self::default();
        }
        let mut next_of = HashMap::default();
        let mut continuations = HashSet::default();
        // For each name, the fragments that wait for an `M` or an `F`. Those in a note nest in the others.
        let mut unfinished = HashMap::<&str, Vec<RowId>>::default();
        let mut join = |first: RowId, second: RowId| {
            let is_free = !next_of.contains_key(&first) && !continuations.contains(&second);
            if is_free && table.end(first) <= second && table.name(first) == table.name(second) {
                next_of.insert(first, second);
                continuations.insert(second);
            }
        };
        let target = |row, attribute| table.with_id(table.known(row, attribute)?.trim_start_matches('#'));

        let mut rows = 0..table.len();
        while let Some(row) = rows.next() {
            if table.is_left_out(row, reading) {
                rows.start = table.end(row);
                continue;
            }
            if let Some(previous) = target(row, Known::Prev) {
                join(previous, row);
            }
            if let Some(next) = target(row, Known::Next) {
                join(row, next);
            }
            let Some(part) = table.known(row, Known::Part) else { continue };
            let waiting = unfinished.entry(table.name(row)).or_default();
            if matches!(part, "M" | "F")
                && let Some(previous) = waiting.pop()
            {
                join(previous, row);
            }
            if matches!(part, "I" | "M") {
                waiting.push(row);
            }
        }
        Self(next_of)
    }

    #[inline]
    pub fn next(&self, row: RowId) -> Option<RowId> {
        if self.0.is_empty() { None } else { self.0.get(&row).copied() }
    }
}
