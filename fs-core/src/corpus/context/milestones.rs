//! Which page, column or line a word stands on.

use crate::file::{ElementTable, RowId, RowKind};
use crate::reading::Reading;
use crate::value::same_name;

/// The elements that hold no words, but mark a point from which something holds.
pub(super) const MILESTONES: [&str; 4] = ["pb", "cb", "lb", "milestone"];

/// The milestones of one name. One in a note holds only for the rest of that note.
#[derive(Default)]
pub(super) struct Milestones {
    in_main_text: Vec<RowId>,
    in_notes: Vec<RowId>,
}

fn note_around(table: &ElementTable, row: RowId) -> Option<RowId> {
    table.ancestors(row).find(|&around| table.kind(around) == RowKind::Note)
}

impl Milestones {
    /// The milestones of a file, for each of [`MILESTONES`].
    pub fn of(table: &ElementTable, reading: Reading) -> [Self; 4] {
        // A break in a `sic` or a `del` is still on the page that is transcribed, but one in a variant is not.
        let is_other_witness = |row: RowId| table.name(row) == "rdg" && table.is_rejected(row, reading);
        let mut all = <[Self; 4]>::default();
        for row in 0..table.len() {
            let Some(kind) = MILESTONES.iter().position(|&name| same_name(name, table.name(row))) else { continue };
            if table.ancestors(row).any(is_other_witness) {
                continue;
            }
            match note_around(table, row) {
                Some(_) => all[kind].in_notes.push(row),
                None => all[kind].in_main_text.push(row),
            }
        }
        all
    }

    /// The last one before the first letter of a word. It may lie in the word.
    pub fn before(&self, table: &ElementTable, word: RowId) -> Option<RowId> {
        let start = table.bytes_of(word).start;
        let precedes = |&row: &RowId| {
            row < word || (row < table.end(word) && table.text[start..table.bytes_of(row).start].trim().is_empty())
        };
        let last_of = |rows: &[RowId]| rows[..rows.partition_point(precedes)].last().copied();
        let in_own_note = last_of(&self.in_notes).filter(|&row| note_around(table, row) == note_around(table, word));
        in_own_note.or_else(|| last_of(&self.in_main_text))
    }
}
