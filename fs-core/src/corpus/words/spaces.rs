//! Whether a space follows a word. Files say that in four ways, so each is first asked which is its own.

use std::ops::BitOrAssign;

use super::selection::WordElements;
use crate::file::{ElementTable, Known, RowId, RowKind};

/// What lies between a word and the next: a set of the constants below.
#[derive(Clone, Copy, Default)]
pub(in crate::corpus) struct Gap(u8);

impl Gap {
    /// White space, between the words or at their edges.
    pub const WHITE: Self = Self(1);
    /// A `c` that holds only white space.
    pub const BLANK_C: Self = Self(1 << 1);
    /// The edge of a block, of a line of verse or of the text.
    pub const EDGE: Self = Self(1 << 2);
    /// An `lb` or its like.
    pub const BREAK: Self = Self(1 << 3);
    /// `break="no"`.
    pub const NO_BREAK: Self = Self(1 << 4);
    /// A `join` on either side.
    pub const JOINED: Self = Self(1 << 5);
    /// Both words are parts of one outer `w`.
    pub const IN_TOKEN: Self = Self(1 << 6);
    /// A token that is no word lies here, and the first word is not joined to it.
    const UNJOINED_TOKEN: Self = Self(1 << 7);

    #[inline]
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The gap after a token that is no word has been passed. The words on its sides are joined only if
    /// both are joined to it.
    pub fn across_token(self) -> Self {
        if self.has(Self::JOINED) { Self(self.0 & !Self::JOINED.0) } else { Self(self.0 | Self::UNJOINED_TOKEN.0) }
    }

    /// What an element's `join` says of the gaps before and after it.
    #[inline]
    pub fn joins_of(table: &ElementTable, row: RowId) -> [Self; 2] {
        match table.known(row, Known::Join) {
            Some("left") => [Self::JOINED, Self(0)],
            Some("right") => [Self(0), Self::JOINED],
            Some("both") => [Self::JOINED; 2],
            _ => [Self(0); 2],
        }
    }
}

impl BitOrAssign for Gap {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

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
    /// `gaps` are those within the file's sentences. They are looked at only as far as is needed.
    pub fn of(elements: WordElements<'_>, gaps: impl Iterator<Item = Gap>) -> Self {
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
        for gap in gaps {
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
