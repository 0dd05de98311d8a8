//! The fast path: markup as programs write it, recognised straight from the bytes.
//!
//! Nothing here reports a fault. Each function either accepts a piece of markup about which the
//! general path would have nothing to say, or declines it having changed nothing, and then quick-xml
//! reads the same bytes. A property test and a fuzz target compare the two paths.
//!
//! [`tags`] reads one tag. [`scan`] reads a whole `fs` onto a [`Tape`]. [`leaves`] reads words that fit
//! [`stencils`].

mod leaves;
mod runs;
mod scan;
mod stencils;
mod tags;
mod tape;
mod value;

pub(crate) use leaves::{Leaf, LeafScanner};
pub(super) use runs::text_length;
pub(crate) use stencils::{Holes, Stencils};
pub(super) use tags::{ScannedTag, end_tag, start_tag};
pub use tape::{Entry, EntryKind, Tape, TapeStructure};
pub use value::{TapeParts, TapeValue};

/// The classes of bytes, as bits.
mod class {
    /// ASCII that may stand in a name, but for the colon.
    pub const NAME: u8 = 1;
    /// Visible ASCII that means itself in text and between double quotes.
    pub const VISIBLE: u8 = 2;
    pub const SPACE: u8 = 4;
    /// Part of a longer character, unless that may be one which XML forbids.
    pub const BEYOND_ASCII: u8 = 8;
    pub const NAME_START: u8 = 16;
    pub const COLON: u8 = 32;

    pub static OF: [u8; 256] = {
        let mut table = [0; 256];
        let mut index = 0;
        while index < 256 {
            table[index] = match index as u8 {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => NAME | NAME_START | VISIBLE,
                b'0'..=b'9' | b'-' | b'.' => NAME | VISIBLE,
                b':' => COLON | VISIBLE,
                b'"' | b'&' | b'<' | b'>' | 0xEF => 0,
                b' ' => SPACE,
                b'!'..=b'~' => VISIBLE,
                0x80.. => BEYOND_ASCII,
                _ => 0,
            };
            index += 1;
        }
        table
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has(byte: u8, classes: u8) -> bool {
        OF[usize::from(byte)] & classes != 0
    }

    /// The offset of the first byte from `at` on that is in none of the classes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(bytes: &[u8], mut at: usize, classes: u8) -> usize {
        while at < bytes.len() && has(bytes[at], classes) {
            at += 1;
        }
        at
    }
}
