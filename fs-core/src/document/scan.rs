//! Reading a text in memory in one pass. It is indexed only if a pointer turns up.

use std::collections::VecDeque;
use std::sync::Arc;

use super::plan::Plan;
use super::{Document, Linked, Options};
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::markup::{Element, EndTag, Handler, Nesting, SourceText, Tag, Tokenizer, Unit, UnitReader};
use crate::place::Position;
use crate::value::shorten;
use crate::warning::Warnings;

/// A lone value, or the outermost structures of a library or a document.
pub struct Scan<'t> {
    text: &'t str,
    offset: usize,
    options: &'t Options,
    tokenizer: Tokenizer,
    splitter: Splitter<'t>,
    is_done: bool,
    indexed: Option<Document>,
}

#[derive(Clone, Copy, PartialEq)]
enum Items {
    /// The root element has not been seen.
    Unknown,
    Root,
    /// The members of the root list, one at a time, so that a long list is never whole in memory.
    Members,
    Outermost,
}

struct Splitter<'t> {
    items: Items,
    /// The text, if the members of a lone list are wanted one by one.
    sequence: Option<&'t str>,
    nesting: Nesting,
    limits: Limits,
    units: UnitReader,
    ready: VecDeque<Result<Unit>>,
}

impl<'t> Scan<'t> {
    /// With `as_sequence`, the members of a lone list may come one by one.
    pub fn new(text: &'t str, options: &'t Options, as_sequence: bool) -> Self {
        let limits = options.limits;
        // Whatever was serialized must read back, so only copies count against the limit.
        let units = UnitReader::new(limits.nodes(usize::MAX), None);
        let splitter = Splitter {
            items: Items::Unknown,
            sequence: as_sequence.then_some(text),
            nesting: Nesting::default(),
            limits,
            units,
            ready: VecDeque::new(),
        };
        Self {
            text,
            offset: 0,
            options,
            tokenizer: Tokenizer::for_document(limits),
            splitter,
            is_done: false,
            indexed: None,
        }
    }

    /// Whether the one item is the root element. It is known once an item has been asked for.
    pub fn is_lone_value(&self) -> bool {
        self.splitter.items == Items::Root
    }

    fn advance(&mut self) -> Result<()> {
        self.offset = self.tokenizer.run(self.text, self.offset..self.text.len(), &mut self.splitter)?;
        if self.splitter.ready.is_empty() {
            self.is_done = true;
            self.tokenizer.finish(self.text, self.offset, &mut self.splitter)?;
        }
        Ok(())
    }

    fn link(&mut self, unit: Unit) -> Result<Linked> {
        if unit.is_plain {
            return Ok(unit.value.into());
        }
        if unit.links.is_empty() {
            return Plan::without_pointers(unit).build(&self.options.limits, &mut Warnings::default());
        }
        let document = match &mut self.indexed {
            Some(document) => document,
            none => none.insert(Document::from_text(Arc::new(SourceText::new(self.text)), None, self.options)?),
        };
        document.files.link(&document.source, unit, &mut Warnings::default())
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Linked>;

    #[inline]
    fn next(&mut self) -> Option<Result<Linked>> {
        if self.splitter.ready.is_empty()
            && !self.is_done
            && let Err(error) = self.advance()
        {
            self.is_done = true;
            self.splitter.ready.push_back(Err(error));
        }
        self.splitter.ready.pop_front().map(|unit| self.link(unit?))
    }
}

impl Splitter<'_> {
    #[inline(never)]
    fn start_outside_unit(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.items == Items::Unknown {
            let has_no_labels = |text: &str| memchr::memmem::find(text.as_bytes(), b"vLabel").is_none();
            let is_plain_list = tag.element == Element::VColl && tag.main.or(tag.attribute("copyOf")).is_none();
            self.items = match tag.element {
                _ if is_plain_list && self.sequence.is_some_and(has_no_labels) => Items::Members,
                element if element.is_value_or_feature() => Items::Root,
                _ => Items::Outermost,
            };
        }
        let role = self.nesting.enter(tag, &self.limits)?;
        match self.items {
            Items::Outermost if !role.is_outermost => {}
            Items::Members if self.nesting.depth() == 1 => {}
            Items::Members if !tag.element.is_value() => {
                return Err(Error::new(
                    Category::Markup,
                    format!("found `{}` where a feature value was expected", shorten(tag.local_name())),
                ));
            }
            _ => self.units.start(tag),
        }
        Ok(())
    }

    #[inline(never)]
    fn end_unit(&mut self) {
        self.ready.push_back(self.units.take());
        self.nesting.leave();
    }
}

impl Handler for Splitter<'_> {
    #[inline(always)]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if !self.units.is_reading() {
            return self.start_outside_unit(tag);
        }
        self.units.start(tag);
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, text: &str, offset: usize, position: Position) {
        if self.units.is_reading() {
            self.units.text(text, offset, position);
        } else if self.items == Items::Members && !text.trim_ascii().is_empty() {
            self.ready.push_back(Err(crate::markup::stray_text(text, position, false)));
        }
    }

    #[inline(always)]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        if !self.units.is_reading() {
            self.nesting.leave();
        } else if self.units.end() {
            self.end_unit();
        }
        Ok(())
    }

    #[inline]
    fn wants_pause(&self) -> bool {
        // Starting quick-xml anew costs as much as several elements.
        self.ready.len() >= 6
    }
}
