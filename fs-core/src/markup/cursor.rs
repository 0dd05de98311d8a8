//! Counting lines and columns while checking that XML allows each character.

use crate::error::{Category, Error, Result};
use crate::place::Position;

/// How far the cursor looks ahead at a time, so that reading one element never scans a file.
const LOOK_AHEAD: usize = 512;

pub(super) struct Cursor<'t> {
    bytes: &'t [u8],
    offset: usize,
    position: Position,
    /// Up to here there is only printable ASCII.
    plain_until: usize,
    pub saw_carriage_return: bool,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, offset: usize, position: Position) -> Self {
        Self { bytes: text.as_bytes(), offset, position, plain_until: offset, saw_carriage_return: false }
    }

    /// Moves forward to `offset` and returns its position.
    #[inline]
    pub fn advance(&mut self, offset: usize) -> Result<Position> {
        if offset > self.plain_until {
            self.pass_special_bytes(offset)?;
        }
        self.position = self.position.right(offset.saturating_sub(self.offset));
        self.offset = self.offset.max(offset);
        Ok(self.position)
    }

    fn pass_special_bytes(&mut self, end: usize) -> Result<()> {
        while self.plain_until < end {
            let at = self.plain_until;
            let before = self.position.right(at - self.offset);
            self.position = match self.bytes[at..] {
                [b'\n', ..] => before.next_line(),
                [b'\r', ref rest @ ..] => {
                    self.saw_carriage_return = true;
                    if rest.first() == Some(&b'\n') { before } else { before.next_line() }
                }
                [0xEF, 0xBF, last @ (0xBE | 0xBF), ..] => return Err(forbidden(0xFF40 + u32::from(last)).at(before)),
                [0x80..=0xBF, ..] => before,
                [control @ 0..=0x1F, ..] if control != b'\t' => return Err(forbidden(control.into()).at(before)),
                _ => before.right(1),
            };
            self.offset = at + 1;
            self.plain_until = self.offset + printable_ascii(&self.bytes[self.offset..]);
        }
        Ok(())
    }
}

/// How many bytes at the start are surely printable ASCII.
#[inline]
fn printable_ascii(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let mut count = 0;
    for word in bytes[..bytes.len().min(LOOK_AHEAD)].as_chunks::<8>().0 {
        let word = u64::from_le_bytes(*word);
        let special = (word.wrapping_sub(ONES * 0x20) | word) & (ONES * 0x80);
        if special != 0 {
            return count + special.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count
}

#[cold]
pub(super) fn forbidden(code: u32) -> Error {
    Error::new(Category::Syntax, format!("XML 1.0 cannot hold the character U+{code:04X}"))
}
