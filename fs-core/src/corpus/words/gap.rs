//! What lies between two words.

use std::ops::BitOrAssign;

use crate::file::{ElementTable, Known, RowId};

/// What lies between a word and the next: a set of the constants below.
#[derive(Clone, Copy, Default)]
pub(in crate::corpus) struct Gap(u16);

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
    /// White space with a line end in it.
    pub const NEW_LINE: Self = Self(1 << 7);
    /// A token that is no word lies here, and the first word is not joined to it.
    pub const UNJOINED_TOKEN: Self = Self(1 << 8);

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
