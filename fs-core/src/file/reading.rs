//! The one reading that we give of a text with editorial markup: which elements it leaves out.
//!
//! Words, the texts of elements and the passages that can be marked all follow this rule.

use foldhash::HashSet;

use super::elements::{ElementTable, RowId};
use super::kinds::RowKind;
use crate::reading::Reading;

/// The elements by which a reading can differ from the text as it stands.
const EDITORIAL: [&str; 6] = ["choice", "app", "del", "surplus", "add", "am"];

impl ElementTable {
    /// Whether the reading leaves out this element with all that it holds. The elements around it are not
    /// considered. A `note` is not left out, since it has a text of its own.
    #[inline]
    pub fn is_left_out(&self, id: RowId, reading: Reading) -> bool {
        self.kind(id).is_never_text() || self.is_rejected(id, reading)
    }

    /// Whether the element is left out in favour of another text: by an editor's markup, or as a lesser tier.
    #[inline]
    pub fn is_rejected(&self, id: RowId, reading: Reading) -> bool {
        self.rejected(reading).get(id as usize) == Some(&true)
    }

    /// The child of a `choice` or an `app` that is read. In an `app` it may lie in a `rdgGrp`.
    pub fn chosen(&self, id: RowId, reading: Reading) -> Option<RowId> {
        let preferred: &[&str] = match reading {
            Reading::Edited => &["corr", "reg", "expan", "ex", "lem"],
            Reading::Original => &["sic", "orig", "abbr", "am", "lem"],
        };
        let named = |names: &[&str]| self.options(id).find(|&option| names.contains(&self.name(option)));
        named(preferred).or_else(|| named(&["rdg"])).or_else(|| self.options(id).next())
    }

    /// The children of a `choice` or an `app` that could be read, with those of each `rdgGrp` in its place.
    pub fn options(&self, id: RowId) -> impl Iterator<Item = RowId> {
        let mut rows = self.descendants(id);
        std::iter::from_fn(move || {
            loop {
                let row = rows.next()?;
                if self.name(row) == "rdgGrp" {
                    continue;
                }
                rows.start = self.end(row);
                if self.could_be_chosen(row) {
                    return Some(row);
                }
            }
        })
    }

    fn could_be_chosen(&self, id: RowId) -> bool {
        let kind = self.kind(id);
        !kind.is_never_text() && !matches!(kind, RowKind::Note | RowKind::Break | RowKind::NoBreak)
    }

    /// For each row, whether it is [rejected](Self::is_rejected). The list is empty if none can be.
    #[inline]
    pub(super) fn rejected(&self, reading: Reading) -> &[bool] {
        self.rejected[reading as usize].get_or_init(|| self.find_rejected(reading))
    }

    fn find_rejected(&self, reading: Reading) -> Vec<bool> {
        let is_edited = EDITORIAL.iter().any(|name| self.has_element(name));
        let may_have_tiers = self.has_words && self.has_several_namespaces();
        if !is_edited && !may_have_tiers {
            return Vec::new();
        }
        let mut rejected = vec![false; self.len() as usize];
        if is_edited {
            self.reject_editorial(reading, &mut rejected);
        }
        if may_have_tiers {
            self.reject_tiers(&mut rejected);
        }
        rejected
    }

    fn reject_editorial(&self, reading: Reading, rejected: &mut [bool]) {
        // An `ex` is beside an `am` if no character lies between them, whatever tags do.
        let marks = (0..self.len()).filter(|&row| self.kind(row) == RowKind::AbbreviationMark && !self.is_option(row));
        let mark_edges: HashSet<usize> =
            marks.flat_map(|row| [self.bytes_of(row).start, self.bytes_of(row).end]).collect();
        let touches_mark =
            |row| mark_edges.contains(&self.bytes_of(row).start) || mark_edges.contains(&self.bytes_of(row).end);
        // The outermost `expan` that the last row lay in: its end, and whether it holds an `am`.
        let mut expan_end = 0;
        let mut expan_has_mark = false;
        for row in 0..self.len() {
            if row >= expan_end && self.name(row) == "expan" {
                expan_end = self.end(row);
                expan_has_mark = self.descendants(row).any(|part| self.kind(part) == RowKind::AbbreviationMark);
            }
            let is_in_expan = row < expan_end;
            let is_rejected = match (self.kind(row), reading) {
                (RowKind::Choice, _) => {
                    let chosen = self.chosen(row, reading);
                    for option in self.options(row) {
                        rejected[option as usize] = Some(option) != chosen;
                    }
                    false
                }
                // The choice has decided.
                (RowKind::AbbreviationMark | RowKind::Expansion, _) if self.is_option(row) => false,
                (RowKind::Deleted, Reading::Edited) => self.name(self.parent(row)) != "restore",
                (RowKind::Added, Reading::Original) => true,
                (RowKind::AbbreviationMark, Reading::Edited) => is_in_expan,
                (RowKind::Expansion, Reading::Original) => (is_in_expan && expan_has_mark) || touches_mark(row),
                _ => false,
            };
            rejected[row as usize] |= is_rejected;
        }
    }

    /// Whether the element is one of the alternatives of a `choice` or an `app`.
    pub fn is_option(&self, id: RowId) -> bool {
        let parent = self.parent(id);
        (self.kind(parent) == RowKind::Choice || self.name(parent) == "rdgGrp") && self.could_be_chosen(id)
    }
}
