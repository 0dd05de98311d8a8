//! A whole file as text, with its lines.

use std::hash::Hasher;
use std::io::Read;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::decode::{TextStream, utf8_bom_length};
use super::encoding::Encoding;
use super::gzip::Decompressed;
use crate::error::Result;
use crate::place::LineColumn;
use crate::warning::Warnings;

/// The distance between the offsets whose positions are remembered.
const STRIDE: usize = 128;
/// How many characters an excerpt shows on each side of a fault.
const CONTEXT: usize = 60;

/// The decoded text of a file.
#[derive(Debug, Default)]
pub struct SourceText {
    text: String,
    pub(crate) encoding: Encoding,
    /// The hash of the bytes, for an encoding that may not give them back.
    pub(crate) checksum: u64,
    pub(crate) is_gzip: bool,
    /// Whether it was given as a string. The encoding that it declares then says nothing.
    pub(crate) was_given_as_text: bool,
    pub(crate) warnings: Warnings,
    /// The position at each [`STRIDE`], as far as any has been asked for.
    positions: Mutex<Vec<LineColumn>>,
}

/// Part of a line of the input, split at the place of a message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    /// The characters before the place.
    pub before: String,
    /// The characters from the place on.
    pub after: String,
}

impl SourceText {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), was_given_as_text: true, ..Self::default() }
    }

    /// Decodes a reader of about `size` bytes. After an error, it holds the text before the fault.
    pub fn read(&mut self, reader: impl Read, size: usize) -> Result<()> {
        let mut input = Decompressed::Unread(reader);
        let mut bytes = Vec::with_capacity(size + 1);
        input.read_whole(&mut bytes)?;
        self.is_gzip = input.is_gzip();
        if utf8_bom_length(&bytes) == Some(0) {
            bytes.shrink_to_fit();
            match String::from_utf8(bytes) {
                Ok(text) => {
                    self.text = text;
                    return Ok(());
                }
                Err(error) => bytes = error.into_bytes(),
            }
        }
        let mut stream = TextStream::new(&bytes[..]);
        self.text.reserve_exact(bytes.len());
        stream.read_all(&mut self.text)?;
        self.text.shrink_to_fit();
        self.encoding = stream.encoding();
        self.checksum = stream.checksum.finish();
        self.warnings = stream.warnings;
        Ok(())
    }

    /// Decodes a file. After an error, it holds the text before the fault.
    pub(crate) fn read_file(&mut self, path: &std::path::Path) -> Result<()> {
        let input = std::fs::File::open(path)?;
        self.read(&input, usize::try_from(input.metadata()?.len()).unwrap_or(0))
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The known positions, extended until they are enough or the text ends.
    fn positions(&self, are_enough: impl Fn(&[LineColumn]) -> bool) -> MutexGuard<'_, Vec<LineColumn>> {
        let mut known = self.positions.lock().unwrap_or_else(PoisonError::into_inner);
        while !are_enough(&known) && known.len() * STRIDE <= self.text.len() {
            let end = known.len() * STRIDE;
            let next =
                known.last().map_or(LineColumn::START, |last| last.after(self.text.as_bytes(), end - STRIDE..end));
            known.push(next);
        }
        known
    }

    pub(crate) fn position(&self, offset: usize) -> LineColumn {
        let index = offset / STRIDE;
        let known = self.positions(|known| known.len() > index)[index];
        known.after(self.text.as_bytes(), index * STRIDE..offset)
    }

    /// The text around a position.
    pub fn excerpt(&self, position: LineColumn) -> Option<Excerpt> {
        let is_reached = |known: &[LineColumn]| known.last().is_some_and(|&last| last >= position);
        let index = self.positions(is_reached).partition_point(|&known| known < position).saturating_sub(1);
        let offset = self.text.ceil_char_boundary(index * STRIDE);
        excerpt(&self.text, (offset, self.position(offset)), position)
    }
}

/// The text around `wanted`, searched from an offset whose position is known.
pub(crate) fn excerpt(text: &str, (start, mut position): (usize, LineColumn), wanted: LineColumn) -> Option<Excerpt> {
    let mut offset = start;
    while position < wanted {
        let next = offset + text[offset..].chars().next()?.len_utf8();
        position = position.after(text.as_bytes(), offset..next);
        offset = next;
    }
    let on_line = |character: &char| !matches!(character, '\n' | '\r');
    let before: Vec<char> = text[..offset].chars().rev().take(CONTEXT).take_while(on_line).collect();
    let after = text[offset..].chars().take(CONTEXT).take_while(on_line).collect();
    (position == wanted).then(|| Excerpt { before: before.into_iter().rev().collect(), after })
}
