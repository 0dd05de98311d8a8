//! Whether an element that could be a word is one.

use super::selection::WordElements;
use crate::corpus::carriers::{Analyses, Carriers};
use crate::file::{RowId, RowKind};
use crate::warning::Warnings;

/// What an element that could be a word turns out to be.
pub(super) enum Verdict {
    /// With its analyses, if those had to be found.
    Word(Option<Analyses>),
    /// Its parts are the words.
    Whole,
    /// It has nothing to show.
    Nothing,
}

impl Verdict {
    #[inline]
    pub fn on(elements: WordElements<'_>, row: RowId, carriers: &mut Carriers<'_>, warnings: &mut Warnings) -> Self {
        if elements.table.is_plain_word(row) {
            return Self::Word(None);
        }
        Self::on_closer_look(elements, row, carriers, warnings)
    }

    #[inline(never)]
    fn on_closer_look(
        elements: WordElements<'_>,
        row: RowId,
        carriers: &mut Carriers<'_>,
        warnings: &mut Warnings,
    ) -> Self {
        if elements.table.kind(row) == RowKind::Structure {
            return Self::Word(None);
        }
        if elements.is_struck_out(row) {
            return Self::Nothing;
        }
        let without_analyses = if matches!(elements.table.name(row), "pc" | "c") && elements.is_empty(row) {
            Self::Nothing
        } else if elements.parts(row).next().is_some() && !elements.outweighs_parts(row) {
            Self::Whole
        } else {
            return Self::Word(None);
        };
        let analyses = carriers.analyses(row, warnings);
        if analyses.is_empty() { without_analyses } else { Self::Word(Some(analyses)) }
    }
}
