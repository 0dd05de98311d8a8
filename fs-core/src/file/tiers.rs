//! Words that hold several texts: a form and its tags, or some levels of transcription.

use smallvec::SmallVec;

use super::elements::{ElementTable, RowId};
use super::kinds::RowKind;
use crate::limits::deeper;
use crate::reading::Reading;

pub(crate) type TierRows = SmallVec<[RowId; 4]>;

impl ElementTable {
    /// The word's children in another namespace that hold text, if it has no other text.
    pub fn tiers_of(&self, word: RowId, reading: Reading) -> TierRows {
        self.tiers_given(word, self.rejected(reading))
    }

    /// A tier's name: its `type` without `#`, or else its local name.
    pub fn tier_name(&self, tier: RowId) -> &str {
        let type_name = self.attribute(tier, "type").map(|name| name.trim_start_matches('#'));
        type_name.filter(|name| !name.is_empty()).unwrap_or_else(|| self.name(tier))
    }

    /// The name of the tier that is the word's text: `form`, or else the first.
    pub fn main_tier_name(&self, tiers: &[RowId]) -> Option<&str> {
        let is_form = |&&tier: &&RowId| self.tier_name(tier) == "form" || self.name(tier) == "form";
        tiers.iter().find(is_form).or(tiers.first()).map(|&tier| self.tier_name(tier))
    }

    /// The word's children, with the options of each `choice` in its place.
    pub fn children_and_options(&self, word: RowId) -> TierRows {
        let mut rows = TierRows::new();
        for child in self.children(word) {
            if self.kind(child) == RowKind::Choice {
                rows.extend(self.options(child));
            } else if !self.kind(child).is_value() {
                rows.push(child);
            }
        }
        rows
    }

    /// Rejects each tier of a `w` or a `pc` that is not its text, so that no sentence has tags glued to its words.
    pub(super) fn reject_tiers(&self, rejected: &mut [bool]) {
        for word in (0..self.len()).filter(|&row| self.kind(row) == RowKind::Word) {
            let tiers = self.tiers_given(word, rejected);
            let main = self.main_tier_name(&tiers);
            for &tier in &tiers {
                rejected[tier as usize] = Some(self.tier_name(tier)) != main;
            }
        }
    }

    fn tiers_given(&self, word: RowId, rejected: &[bool]) -> TierRows {
        let is_foreign = |row: RowId| self.namespace(row) != self.namespace(word);
        if !self.descendants(word).any(|row| is_foreign(row) && !self.kind(row).is_value())
            || self.has_direct_text(word)
        {
            return TierRows::new();
        }
        let mut tiers = TierRows::new();
        for child in self.children_and_options(word) {
            if !self.holds_text(child, rejected) {
                continue;
            }
            if is_foreign(child) {
                tiers.push(child);
            } else if self.is_read(child, rejected) {
                return TierRows::new();
            }
        }
        tiers
    }

    /// Whether any text but white space lies directly in the element.
    pub fn has_direct_text(&self, id: RowId) -> bool {
        self.direct_text(id).any(|piece| !piece.trim().is_empty())
    }

    /// [`has_text`](Self::has_text) for the time when the list of rejected rows is still being made.
    fn holds_text(&self, id: RowId, rejected: &[bool]) -> bool {
        let gives_text = |child| self.is_read(child, rejected) && deeper(|| self.holds_text(child, rejected));
        self.kind(id) == RowKind::Glyph || self.has_direct_text(id) || self.children(id).any(gives_text)
    }

    fn is_read(&self, id: RowId, rejected: &[bool]) -> bool {
        let kind = self.kind(id);
        kind != RowKind::Note && !kind.is_never_text() && rejected.get(id as usize) != Some(&true)
    }
}
