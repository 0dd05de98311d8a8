//! Counting lines and columns while checking that XML allows each character.

use crate::error::{Category, Error, Result};
use crate::place::LineColumn;

/// How far the cursor looks ahead at a time, so that reading one element never scans a file.
const LOOK_AHEAD: usize = 512;

pub(super) struct Cursor<'t> {
    bytes: &'t [u8],
    /// Up to here, each byte from the last one passed is a character of the same line.
    ascii_until: usize,
    line: u32,
    /// What to take from such a byte's offset to get its column. It wraps around.
    origin: usize,
    /// No column is reported beyond this one, which keeps a [fixed](Self::fixed) cursor in its place.
    last_column: u32,
    pub saw_carriage_return: bool,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, offset: usize, LineColumn { line, column }: LineColumn) -> Self {
        let bytes = text.as_bytes();
        let origin = offset.wrapping_sub(column as usize);
        Self { bytes, ascii_until: offset, line, origin, last_column: u32::MAX, saw_carriage_return: false }
    }

    /// A cursor that stays where it is, for the text of an entity.
    pub fn fixed(position: LineColumn) -> Self {
        Self { ascii_until: usize::MAX, last_column: position.column, ..Self::new("", 0, position) }
    }

    /// Moves forward to `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self, offset: usize) -> Result<()> {
        if offset > self.ascii_until { self.pass_special_bytes(offset) } else { Ok(()) }
    }

    /// The position of the offset that it has last moved to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn position(&self, offset: usize) -> LineColumn {
        LineColumn { line: self.line, column: offset.wrapping_sub(self.origin).min(self.last_column as usize) as u32 }
    }

    fn pass_special_bytes(&mut self, end: usize) -> Result<()> {
        while self.ascii_until < end {
            let at = self.ascii_until;
            let ends_line = match self.bytes[at] {
                b'\n' => true,
                _ => self.pass_other_byte(at)?,
            };
            if ends_line {
                self.line = self.line.saturating_add(1);
                self.origin = at;
            }
            self.ascii_until = at + 1 + printable_ascii(&self.bytes[at + 1..]);
        }
        Ok(())
    }

    /// Says whether the byte ends a line.
    #[inline]
    fn pass_other_byte(&mut self, at: usize) -> Result<bool> {
        let refuse = |code| Err(forbidden(code).at(self.position(at)));
        match self.bytes[at..] {
            [b'\r', ref rest @ ..] => {
                self.saw_carriage_return = true;
                return Ok(rest.first() != Some(&b'\n'));
            }
            // These are U+FFFE and U+FFFF.
            [0xEF, 0xBF, last @ (0xBE | 0xBF), ..] => return refuse(0xFF40 + u32::from(last)),
            [control @ 0..=0x1F, ..] if control != b'\t' => return refuse(control.into()),
            // A later byte of a character adds no column.
            [0x80..=0xBF, ..] => self.origin = self.origin.wrapping_add(1),
            _ => {}
        }
        Ok(false)
    }
}

/// How many bytes at the start are surely printable ASCII.
#[inline]
fn printable_ascii(bytes: &[u8]) -> usize {
    const ONES: u128 = u128::MAX / 0xFF;
    let mut count = 0;
    for block in bytes[..bytes.len().min(LOOK_AHEAD)].as_chunks::<16>().0 {
        // Without an early exit, this is one vector comparison.
        if block.iter().fold(false, |found, byte| found | (byte.cast_signed() < 0x20)) {
            // The top bit is set in each byte beyond ASCII, and the subtraction sets it in the first control code.
            let block = u128::from_le_bytes(*block);
            let top_bits = (block.wrapping_sub(ONES * 0x20) | block) & (ONES * 0x80);
            return count + top_bits.trailing_zeros() as usize / 8;
        }
        count += 16;
    }
    count
}

#[cold]
pub(crate) fn forbidden(code: u32) -> Error {
    Error::new(Category::Syntax, format!("XML 1.0 cannot hold the character U+{code:04X}"))
}
