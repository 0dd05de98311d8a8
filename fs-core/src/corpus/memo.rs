//! What is worked out about the words of a file once, when it is first needed.

use std::any::Any;
use std::ops::Range;
use std::sync::OnceLock;

use super::carriers::Carriers;
use super::context::Store;
use super::stand_off::{Purpose, StandOff};
use super::tiers::Tiers;
use super::words::{FoundWord, Fragments, Spacing, Standing, Walk, WordElements};
use crate::document::Document;
use crate::file::{ElementTable, RowId};
use crate::warning::Warnings;

/// It lives in the table of elements, so an edit drops both together.
#[derive(Default)]
pub(super) struct Memo {
    /// For each [`Purpose`].
    stand_off: [OnceLock<StandOff>; 2],
    fragments: OnceLock<Fragments>,
    tiers: OnceLock<Tiers>,
    spacing: OnceLock<Spacing>,
    /// For each stretch, the number of sentences before it.
    earlier_sentences: OnceLock<Vec<u32>>,
    /// Every word, for those who ask for words out of order.
    standings: OnceLock<Vec<(RowId, Standing)>>,
    /// What `in`, `dep` and their kin have needed.
    pub context: OnceLock<Store>,
}

/// The rows of each stretch: before, between and after the included parts.
fn stretches(table: &ElementTable) -> impl Iterator<Item = Range<RowId>> {
    (0..=table.part_ends.len()).map(|stretch| table.rows_of_stretch(stretch))
}

/// The words among some rows. What is odd about them is left to the main pass to report.
fn words_in<'d>(
    document: &'d Document,
    elements: WordElements<'d>,
    rows: Range<RowId>,
    earlier_sentences: u32,
) -> impl Iterator<Item = FoundWord> {
    let mut walk = Walk::new(document, elements, rows, earlier_sentences);
    let mut carriers = Carriers::new(document, elements.table, Purpose::of(elements));
    let mut warnings = Warnings::default();
    std::iter::from_fn(move || walk.next(&mut carriers, &mut warnings))
}

impl Memo {
    #[inline]
    pub fn of(table: &ElementTable) -> &Self {
        let memo: &dyn Any = &**table.memo.get_or_init(|| Box::new(Self::default()));
        memo.downcast_ref().expect("nothing else is kept there")
    }

    pub fn stand_off(&self, document: &Document, table: &ElementTable, purpose: Purpose) -> &StandOff {
        self.stand_off[purpose as usize].get_or_init(|| StandOff::of(document, table, purpose))
    }

    pub fn fragments(&self, elements: WordElements<'_>) -> &Fragments {
        self.fragments.get_or_init(|| Fragments::of(elements.table, elements.reading))
    }

    pub fn tiers(&self, document: &Document, elements: WordElements<'_>) -> &Tiers {
        self.tiers.get_or_init(|| Tiers::of(document, elements))
    }

    #[inline]
    pub fn spacing(&self, document: &Document, table: &ElementTable) -> Spacing {
        *self.spacing.get_or_init(|| {
            let elements = WordElements::new(table, document.options());
            Spacing::of(elements, words_in(document, elements, 0..table.len(), 0).map(|word| word.standing))
        })
    }

    /// How many sentences the file has before a stretch.
    pub fn earlier_sentences(&self, document: &Document, elements: WordElements<'_>, stretch: usize) -> u32 {
        if stretch == 0 {
            return 0;
        }
        let counts = self.earlier_sentences.get_or_init(|| {
            let mut counts = Vec::new();
            let mut count = 0;
            for rows in stretches(elements.table) {
                counts.push(count);
                count = words_in(document, elements, rows, count)
                    .map(|word| word.standing.sentence_number)
                    .fold(count, u32::max);
            }
            counts
        });
        counts[stretch]
    }

    /// The standing of the word that starts at this row, if one does.
    pub fn standing(&self, document: &Document, elements: WordElements<'_>, row: RowId) -> Option<Standing> {
        let standings = self.standings.get_or_init(|| {
            let mut standings = Vec::new();
            for (stretch, rows) in stretches(elements.table).enumerate() {
                let words = words_in(document, elements, rows, self.earlier_sentences(document, elements, stretch));
                standings.extend(words.map(|word| (word.row, word.standing)));
            }
            standings
        });
        standings.binary_search_by_key(&row, |&(row, _)| row).ok().map(|index| standings[index].1)
    }
}
