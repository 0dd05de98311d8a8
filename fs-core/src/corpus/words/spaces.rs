//! Whether a space follows a word. Files say that in four ways, so each is first asked which is its own.

use super::gap::Gap;
use super::selection::WordElements;
use super::sentences::Standing;
use crate::file::{ElementTable, Known, RowId, RowKind};

/// How a file says where its spaces are.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::corpus) enum Spacing {
    /// `join` marks where there are none.
    Join,
    /// Blank `c` elements are the spaces.
    BlankC,
    WhiteSpace,
    /// It does not say, so a space follows each word.
    Unstated,
}

impl Spacing {
    /// `words` are those of the file. They are looked at only as far as is needed.
    pub fn of(elements: WordElements<'_>, words: impl Iterator<Item = Standing>) -> Self {
        let table = elements.table;
        let names = elements.names();
        if table.elements_with(Known::Join).any(|name| matches!(name, "w" | "pc" | "c") || names.contains(&name)) {
            return Self::Join;
        }
        if has_blank_c(table) {
            return Self::BlankC;
        }
        let most_gaps = (0..table.len()).filter(|&row| elements.include(row)).count();
        let mut all = 0;
        let mut white = 0;
        for Standing { gap_after: gap, ends_sentence, .. } in words {
            // Even a file with no spaces starts a new line for each sentence or verse. That is no evidence.
            let is_edge = ends_sentence || gap.has(Gap::EDGE) || gap.has(Gap::BREAK);
            if is_edge && (gap.has(Gap::NEW_LINE) || !gap.has(Gap::WHITE)) {
                continue;
            }
            all += 1;
            white += usize::from(gap.has(Gap::WHITE));
            if white * 10 > most_gaps {
                break;
            }
        }
        if white * 10 > all { Self::WhiteSpace } else { Self::Unstated }
    }

    #[inline]
    pub fn has_space(self, gap: Gap) -> bool {
        if gap.has(Gap::JOINED) && !gap.has(Gap::UNJOINED_TOKEN) {
            return false;
        }
        match self {
            Self::Join => !gap.has(Gap::IN_TOKEN),
            _ if gap.has(Gap::EDGE) => true,
            _ if gap.has(Gap::NO_BREAK) => false,
            _ if gap.has(Gap::BREAK) => true,
            Self::BlankC => gap.has(Gap::BLANK_C),
            Self::WhiteSpace => gap.has(Gap::WHITE),
            Self::Unstated => gap.has(Gap::WHITE) || !gap.has(Gap::IN_TOKEN),
        }
    }
}

/// Whether the element is a `c` that stands for a space.
pub(super) fn is_blank_c(table: &ElementTable, row: RowId) -> bool {
    table.kind(row) == RowKind::Character
        && table.descendants(row).is_empty()
        && table.text[table.bytes_of(row)].trim().is_empty()
        && table.attribute(row, "corresp").is_none()
}

/// Whether a blank `c` lies outside the words and the headers.
fn has_blank_c(table: &ElementTable) -> bool {
    if !table.has_element("c") {
        return false;
    }
    let mut rows = 0..table.len();
    while let Some(row) = rows.next() {
        match table.kind(row) {
            RowKind::Character if is_blank_c(table, row) => return true,
            RowKind::Word | RowKind::Header => rows.start = table.end(row),
            _ => {}
        }
    }
    false
}
