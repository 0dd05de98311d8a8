//! A document's text with its edits laid over it.

use std::ops::Range;

use super::source::Source;
use crate::error::{Category, Error, Result};
use crate::markup::{EndTag, Handler, Spot, Tag, Tokenizer};
use crate::place::Position;

/// New text for a unit or a start tag, or between elements.
pub(super) struct Patch {
    /// The bytes of the original text that it stands for.
    pub replaces: Range<usize>,
    pub text: String,
}

/// A stretch of the current text.
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub range: Range<usize>,
    /// The spot of the patch that it comes from, if any.
    pub patch: Option<Spot>,
}

/// Passes on the events of one element only.
struct Within<'h, H> {
    spot: Spot,
    depth: usize,
    is_done: bool,
    inner: &'h mut H,
}

impl Source {
    /// The current text from an element on, or all of it.
    pub fn pieces(&self, from: Spot) -> impl Iterator<Item = Piece<'_>> {
        let text = self.text.as_str();
        let mut offset = from.offset();
        let patches = self.patches.range(from..).map(Some).chain([None]);
        patches.flat_map(move |patch| {
            let until = patch.map_or(text.len(), |(_, patch)| patch.replaces.start).max(offset);
            let original = Piece { text, range: offset..until, patch: None };
            offset = patch.map_or(until, |(_, patch)| patch.replaces.end.max(until));
            let patch =
                patch.map(|(&spot, patch)| Piece { text: &patch.text, range: 0..patch.text.len(), patch: Some(spot) });
            [Some(original), patch].into_iter().flatten().filter(|piece| !piece.range.is_empty())
        })
    }

    pub fn tokenizer_at(&self, spot: Spot) -> Tokenizer {
        let (entities, scope) = (self.index.entities.clone(), self.index.scope_around(spot));
        // A patch starts with the margin before its element.
        let start = self.patches.get(&spot).map_or(spot.offset(), |patch| patch.replaces.start);
        Tokenizer::for_element(self.limits, entities, scope, self.text.position(start))
    }

    /// Gives the handler the events from an element on, until it pauses.
    pub fn visit_from(&self, spot: Spot, handler: &mut impl Handler) -> Result<()> {
        if !self.text.as_str().is_char_boundary(spot.offset()) {
            return Err(no_such_element());
        }
        let mut tokenizer = self.tokenizer_at(spot);
        for piece in self.pieces(spot) {
            tokenizer.spot = piece.patch;
            tokenizer.run(piece.text, piece.range, handler).map_err(|error| error.in_file(&self.file))?;
            if handler.wants_pause() {
                break;
            }
        }
        Ok(())
    }

    /// Gives the handler the events of one element, until it pauses.
    pub fn visit(&self, spot: Spot, handler: &mut impl Handler) -> Result<()> {
        if self.is_removed(spot) {
            return Err(no_such_element());
        }
        let mut within = Within { spot, depth: 0, is_done: false, inner: handler };
        self.visit_from(spot, &mut within)?;
        if within.wants_pause() { Ok(()) } else { Err(no_such_element()) }
    }

    pub fn is_removed(&self, spot: Spot) -> bool {
        self.patches.get(&spot).is_some_and(|patch| patch.text.is_empty())
    }
}

pub(super) fn no_such_element() -> Error {
    Error::new(Category::Pointer, "this element was removed, or belongs to another document")
}

impl<H: Handler> Handler for Within<'_, H> {
    #[inline(always)]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.depth == 0 && (self.is_done || tag.spot != self.spot) {
            return Ok(());
        }
        self.depth += 1;
        self.inner.start(tag)
    }

    #[inline(always)]
    fn text(&mut self, text: &str, offset: usize, position: Position) {
        if self.depth > 0 {
            self.inner.text(text, offset, position);
        }
    }

    #[inline(always)]
    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if self.depth == 0 {
            return Ok(());
        }
        self.depth -= 1;
        self.is_done = self.depth == 0;
        self.inner.end(tag)
    }

    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.is_done || self.inner.wants_pause()
    }
}
