//! The fast path for a row of elements that hold nothing but plain text, as the words of a sentence do.

use std::ops::Range;

use super::runs::indentation_length;
use super::stencils::{Holes, Stencils};
use crate::place::LineColumn;

/// Goes through such elements, and the white space between them.
pub(crate) struct LeafScanner<'t> {
    text: &'t str,
    offset: usize,
    /// An offset on the line of `offset`, and its position.
    on_line: (usize, LineColumn),
}

/// An element that fits a stencil.
pub(crate) struct Leaf {
    /// The number that its stencil was given.
    pub stencil: u32,
    pub bytes: Range<usize>,
}

impl<'t> LeafScanner<'t> {
    #[inline]
    pub(in crate::xml) fn new(text: &'t str, offset: usize, position: LineColumn) -> Self {
        Self { text, offset, on_line: (offset, position) }
    }

    /// The element that comes next, if it fits a stencil. The scanner stays before it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self, stencils: &Stencils, holes: &mut Holes<'t>) -> Option<Leaf> {
        let (stencil, end) = stencils.read(self.text, self.offset, holes)?;
        Some(Leaf { stencil, bytes: self.offset..end })
    }

    /// Moves past a leaf, and past one line end and indentation after it. Gives these as XML reads them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass(&mut self, leaf: &Leaf) -> &'t str {
        let bytes = self.text.as_bytes();
        let mut start = leaf.bytes.end;
        if bytes[start..].starts_with(b"\r\n") {
            start += 1;
        }
        let mut end = start;
        if bytes.get(end) == Some(&b'\n') {
            end += 1;
            self.on_line = (end, self.on_line.1.next_line());
        }
        self.offset = end + indentation_length(&bytes[end..]);
        &self.text[start..self.offset]
    }

    #[inline]
    pub(in crate::xml) fn offset(&self) -> usize {
        self.offset
    }

    pub(in crate::xml) fn position(&self) -> LineColumn {
        let (earlier, position) = self.on_line;
        position.after(self.text.as_bytes(), earlier..self.offset)
    }
}
