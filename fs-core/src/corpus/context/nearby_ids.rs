//! The ids in the element around a `linkGrp`, where its links nearly always lead.
//!
//! To look there first spares hashing every id of the file, which takes as long as listing its words.

use crate::file::{ElementTable, Known, RowId};

/// The ids may have to be searched one by one, so an element with more rows than this is not listed.
const MOST_ROWS: usize = 512;

pub(super) struct NearbyIds<'t> {
    /// The element whose ids these are.
    around: Option<RowId>,
    ids: Vec<(&'t str, RowId)>,
    /// For each [`ending`], a guess at the index of the id that has it.
    guesses: [u16; 256],
}

/// The ids of one sentence start alike, and mostly end in consecutive numbers. Those all differ in this.
#[inline]
fn ending(id: &str) -> usize {
    let last_bytes = &id.as_bytes()[id.len().saturating_sub(3)..];
    last_bytes.iter().fold(0, |number: u8, &byte| number.wrapping_mul(10).wrapping_add(byte)).into()
}

impl<'t> NearbyIds<'t> {
    pub fn new() -> Self {
        Self { around: None, ids: Vec::new(), guesses: [0; 256] }
    }

    /// Lists the ids of an element and of those in it.
    pub fn move_to(&mut self, table: &'t ElementTable, around: RowId) {
        if self.around.replace(around) == Some(around) {
            return;
        }
        self.ids.clear();
        let rows = around..table.end(around);
        if rows.len() > MOST_ROWS {
            return;
        }
        self.ids.extend(rows.filter_map(|row| Some((table.known(row, Known::XmlId)?, row))));
        // Of two elements with one id, the first counts.
        for (index, (id, _)) in self.ids.iter().enumerate().rev() {
            self.guesses[ending(id)] = index as u16;
        }
    }

    #[inline]
    pub fn row_of(&self, id: &str) -> Option<RowId> {
        let has_id = |&&(own, _): &&(&str, RowId)| own == id;
        let guess = self.ids.get(usize::from(self.guesses[ending(id)])).filter(has_id);
        guess.or_else(|| self.ids.iter().find(has_id)).map(|&(_, row)| row)
    }
}
