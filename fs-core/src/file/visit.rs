//! Reading one element of a file again, as it now stands.

use std::ops::Range;
use std::sync::Arc;

use super::edits::{CDATA_END, CDATA_START, Piece};
use super::source::Source;
use crate::error::{Category, Error, Result};
use crate::markup::{Unit, UnitReader};
use crate::place::LineColumn;
use crate::xml::{ElementKey, EndTag, Handler, LeafScanner, Scope, StartTag, Tag, Tape, Tokenizer};

/// A unit, or the start tag of any other element.
pub(crate) enum Fetched<U> {
    Unit(U),
    Other(StartTag),
}

/// Reads a unit, or else only a start tag.
pub(crate) struct Fetcher {
    /// With `None`, it gives the start tag of a unit too.
    units: Option<UnitReader>,
    outcome: Option<Result<Fetched<Unit>>>,
}

/// Passes on the events of one element only.
struct Within<'h, H> {
    key: ElementKey,
    depth: usize,
    is_done: bool,
    inner: &'h mut H,
}

impl Source {
    /// A tokenizer whose lines and columns are right for a text that starts with this element.
    pub fn tokenizer_at(&self, key: ElementKey, scope: Arc<Scope>) -> Tokenizer {
        // A patch starts with the margin before its element.
        let start = self.edits.patches.get(&key).map_or(key.offset(), |patch| patch.replaces.start);
        Tokenizer::for_element(self.limits, self.index.entities.clone(), scope, self.text.position(start))
    }

    /// Gives the handler the events of one element, until it pauses.
    pub fn visit(&self, key: ElementKey, handler: &mut impl Handler) -> Result<()> {
        self.visit_in_scope(key, self.scope_around(key), handler)
    }

    pub fn visit_in_scope(&self, key: ElementKey, scope: Arc<Scope>, handler: &mut impl Handler) -> Result<()> {
        self.visit_by_pieces(key, scope, handler, |_, _| {})
    }

    /// Like [`visit`](Self::visit), and calls `enter_piece` before the events of each piece.
    pub fn visit_by_pieces<'s, H: Handler>(
        &'s self,
        key: ElementKey,
        scope: Arc<Scope>,
        handler: &mut H,
        enter_piece: impl Fn(&mut H, &Piece<'s>),
    ) -> Result<()> {
        let is_there = match self.edits.patches.get(&key) {
            Some(patch) => !patch.text.is_empty(),
            None if key.is_inserted() => false,
            None => self.text.as_str().is_char_boundary(key.offset()) && !self.edits.has_removed(key),
        };
        if !is_there {
            return Err(no_such_element());
        }
        let mut tokenizer = self.tokenizer_at(key, scope);
        let mut within = Within { key, depth: 0, is_done: false, inner: handler };
        let mut is_in_cdata = false;
        for (count, piece) in self.pieces(key).enumerate() {
            enter_piece(within.inner, &piece);
            if piece.is_seam() {
                is_in_cdata = piece.text == CDATA_START;
                continue;
            }
            if count > 0 {
                // Lines stay those of the file as it was read.
                tokenizer.position = self.text.position(piece.offset);
            }
            tokenizer.key = piece.patch;
            let Piece { text, mut range, .. } = piece;
            if is_in_cdata {
                let content_end = text[range.clone()].find(CDATA_END).map_or(range.end, |length| range.start + length);
                within.cdata(text, range.start..content_end, tokenizer.position);
                range.start = range.end.min(content_end + CDATA_END.len());
                tokenizer.position = self.text.position(range.start);
                is_in_cdata = false;
            }
            let stop = tokenizer.run(text, range.clone(), &mut within).map_err(|error| error.in_file(&self.file))?;
            if within.wants_pause() {
                return Ok(());
            }
            // The tokenizer stops at a CDATA section that a mark has cut.
            if stop < range.end && text[stop..range.end].starts_with(CDATA_START) {
                within.cdata(text, stop + CDATA_START.len()..range.end, tokenizer.position);
            }
        }
        Err(no_such_element())
    }

    /// The structure at `key`, if it is unedited and spelled so that the fast path can read it.
    #[inline]
    pub fn unit_by_fast_path(&self, key: ElementKey) -> Option<Unit> {
        let text = self.text.as_str();
        let offset = key.offset();
        let is_untouched =
            self.edits.patches.is_empty() || !(self.edits.patches.contains_key(&key) || self.edits.has_removed(key));
        if !is_untouched || key != ElementKey::written(offset) || !text.get(offset..)?.starts_with("<fs") {
            return None;
        }
        let mut tape = Tape::default();
        if !tape.scan(text, offset, self.text.position(offset), &self.limits) {
            return None;
        }
        Some(Unit::of_value(tape.over(text).to_value(0, &self.file), key))
    }

    pub fn fetcher(&self) -> Fetcher {
        Fetcher { units: Some(UnitReader::new(self.limits, self.file.clone())), outcome: None }
    }

    pub fn start_tag(&self, key: ElementKey) -> Result<StartTag> {
        let mut fetcher = Fetcher { units: None, outcome: None };
        self.visit(key, &mut fetcher)?;
        match fetcher.finish()? {
            Fetched::Other(tag) => Ok(tag),
            Fetched::Unit(_) => Err(no_such_element()),
        }
    }
}

impl Fetcher {
    pub fn finish(self) -> Result<Fetched<Unit>> {
        self.outcome.unwrap_or_else(|| Err(no_such_element()))
    }
}

impl Handler for Fetcher {
    #[inline]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.outcome.is_some() {
            return Ok(());
        }
        match &mut self.units {
            Some(units) if units.is_reading() || tag.element.is_value_or_feature() => units.start(tag),
            _ => self.outcome = Some(Ok(Fetched::Other(StartTag::of(tag)))),
        }
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        if let Some(units) = &mut self.units {
            units.text(text, offset, position);
        }
    }

    #[inline]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        let Some(units) = self.units.as_mut().filter(|units| units.is_reading()) else { return Ok(()) };
        let is_complete = units.end();
        if is_complete {
            self.outcome = Some(units.take().map(Fetched::Unit));
        }
        Ok(())
    }

    #[inline]
    fn wants_pause(&self) -> bool {
        self.outcome.is_some()
    }
}

pub(crate) fn no_such_element() -> Error {
    Error::new(Category::Pointer, "this element was removed, or belongs to another document")
}

impl<H: Handler> Within<'_, H> {
    /// Passes on a part of the content of a CDATA section.
    fn cdata(&mut self, text: &str, range: Range<usize>, position: LineColumn) {
        self.text(&text[range.clone()].replace("\r\n", "\n").replace('\r', "\n"), range.start, position);
    }
}

impl<H: Handler> Handler for Within<'_, H> {
    #[inline]
    fn leaves(&mut self, ahead: &mut LeafScanner<'_>, scope: &Arc<Scope>) {
        if self.depth > 0 {
            self.inner.leaves(ahead, scope);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.depth == 0 && (self.is_done || tag.key != self.key) {
            return Ok(());
        }
        self.depth += 1;
        self.inner.start(tag)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        if self.depth > 0 {
            self.inner.text(text, offset, position);
        }
    }

    fn enter_reference(&mut self, bytes: Range<usize>) {
        self.inner.enter_reference(bytes);
    }

    fn leave_reference(&mut self) {
        self.inner.leave_reference();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if self.depth == 0 {
            return Ok(());
        }
        self.depth -= 1;
        self.is_done = self.depth == 0;
        self.inner.end(tag)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wants_pause(&self) -> bool {
        self.is_done || self.inner.wants_pause()
    }
}
