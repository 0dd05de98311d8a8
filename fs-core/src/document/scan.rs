//! Reading a text in memory in one pass. It is indexed only if a pointer turns up.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::collections::VecDeque;
use std::sync::Arc;

use super::read::Document;
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::markup::{Nesting, Unit, UnitReader, stray_text};
use crate::place::LineColumn;
use crate::pointers::{Linked, Options, Plan};
use crate::value::shorten;
use crate::warning::Warnings;
use crate::xml::{Element, ElementKey, EndTag, Handler, Scope, Tag, TapeStructure, Tokenizer, XmlSettings};

/// One value of a [`Scan`].
pub enum Item<'a> {
    /// A structure that the fast path has put on a tape. It has not been built.
    Tape(TapeStructure<'a>),
    Built(Linked),
}

/// A lone value, or the outermost structures of a library or a document.
pub struct Scan<'t> {
    text: &'t str,
    offset: usize,
    options: &'t Options,
    tokenizer: Tokenizer,
    splitter: Splitter<'t>,
    is_done: bool,
    /// The same text as a document, once a pointer has needed that.
    indexed: Option<Document>,
}

/// What the items of a scan are.
#[derive(Clone, Copy, PartialEq)]
enum Items {
    /// The root element has not been seen.
    Unknown,
    /// The root element is a value, and the only item.
    Root,
    /// The members of the root list, one at a time, so that a long list is never whole in memory.
    Members,
    Outermost,
}

/// Takes the events of the text, and cuts them into items.
struct Splitter<'t> {
    items: Items,
    /// The text, if the members of a lone list are wanted one by one.
    sequence: Option<&'t str>,
    nesting: Nesting,
    limits: Limits,
    units: UnitReader,
    ready: VecDeque<Result<Unit>>,
    /// Whether the next item is on the tokenizer's tape.
    is_on_tape: bool,
}

impl<'t> Scan<'t> {
    /// Like [`new`](Self::new), but the members of a lone list may come one by one.
    pub fn of_sequence(text: &'t str, options: &'t Options) -> Self {
        let mut scan = Self::new(text, options);
        scan.splitter.sequence = Some(text);
        scan
    }

    /// If an entity set of the options cannot be read, that is the only item.
    pub fn new(text: &'t str, options: &'t Options) -> Self {
        let limits = options.limits;
        // Whatever was serialized must read back, so only copies count against the limit.
        let units = UnitReader::new(limits.nodes(usize::MAX), None);
        let mut splitter = Splitter {
            items: Items::Unknown,
            sequence: None,
            nesting: Nesting::default(),
            limits,
            units,
            ready: VecDeque::new(),
            is_on_tape: false,
        };
        let mut settings = XmlSettings::new(limits, &options.entity_files).unwrap_or_else(|error| {
            splitter.ready.push_back(Err(error));
            XmlSettings::default()
        });
        settings.limits = limits.nodes(usize::MAX);
        let is_done = !splitter.ready.is_empty();
        Self {
            text,
            offset: 0,
            options,
            tokenizer: Tokenizer::for_document(&settings),
            splitter,
            is_done,
            indexed: None,
        }
    }

    /// Whether the one item is the root element. It is known once an item has been asked for.
    pub fn is_lone_value(&self) -> bool {
        self.splitter.items == Items::Root
    }

    #[inline]
    fn advance(&mut self) -> Result<()> {
        self.offset = self.tokenizer.run(self.text, self.offset..self.text.len(), &mut self.splitter)?;
        if !self.splitter.wants_pause() {
            self.is_done = true;
            self.tokenizer.finish(self.text, self.offset, &mut self.splitter)?;
        }
        Ok(())
    }

    fn link(&mut self, unit: Unit) -> Result<Linked> {
        if unit.is_resolved {
            return Ok(unit.value.into());
        }
        if unit.links.is_empty() {
            return Plan::without_pointers(unit).build(
                &Default::default,
                &self.options.limits,
                &mut Warnings::default(),
            );
        }
        let document = match &mut self.indexed {
            Some(document) => document,
            none => none.insert(Document::parse(self.text, self.options)?),
        };
        document.files.link(&document.home(0), unit, &mut Warnings::default())
    }

    /// Reads on until there is an item, or the text ends.
    #[inline]
    fn prepare(&mut self) {
        if self.is_done || self.splitter.wants_pause() {
            return;
        }
        if let Err(error) = self.advance() {
            self.is_done = true;
            self.splitter.ready.push_back(Err(error));
        }
    }

    /// The root element, if that is the one item.
    pub fn take_lone_value(&mut self) -> Result<Option<Linked>> {
        self.prepare();
        if self.is_lone_value() { self.next().transpose() } else { Ok(None) }
    }

    #[inline]
    pub fn next_item(&mut self) -> Option<Result<Item<'_>>> {
        self.prepare();
        if let Some(unit) = self.splitter.ready.pop_front() {
            return Some(unit.and_then(|unit| self.link(unit)).map(Item::Built));
        }
        if !self.splitter.is_on_tape {
            return None;
        }
        self.splitter.is_on_tape = false;
        Some(Ok(Item::Tape(self.tokenizer.tape.over(self.text))))
    }
}

impl Item<'_> {
    #[inline]
    pub fn built(self) -> Linked {
        match self {
            Self::Tape(structure) => structure.to_value(0, &None).into(),
            Self::Built(linked) => linked,
        }
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Linked>;

    fn next(&mut self) -> Option<Result<Linked>> {
        self.next_item().map(|item| item.map(Item::built))
    }
}

impl Splitter<'_> {
    #[inline(never)]
    fn start_outside_unit(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.items == Items::Unknown {
            let has_no_labels = |text: &str| memchr::memmem::find(text.as_bytes(), b"vLabel").is_none();
            let is_bare_list = tag.element == Element::VColl && tag.main.or(tag.attribute("copyOf")).is_none();
            self.items = match tag.element {
                _ if is_bare_list && self.sequence.is_some_and(has_no_labels) => Items::Members,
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
                    format!("found `{}` where a feature value was expected", shorten(tag.local_name)),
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
    #[inline]
    fn takes_structure(&self) -> bool {
        !self.units.is_reading() && (self.nesting.is_between_units() || self.items == Items::Members)
    }

    #[inline]
    fn structure(&mut self, _: TapeStructure<'_>, _: ElementKey, _: &Arc<Scope>) -> Result<()> {
        if self.items == Items::Unknown {
            self.items = Items::Root;
        }
        self.is_on_tape = self.nesting.pass_structure(&self.limits)?.is_outermost;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if !self.units.is_reading() {
            return self.start_outside_unit(tag);
        }
        self.units.start(tag);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        if self.units.is_reading() {
            self.units.text(text, offset, position);
        } else if self.items == Items::Members && !text.trim_ascii().is_empty() {
            self.ready.push_back(Err(stray_text(text, position, Element::VColl)));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        if !self.units.is_reading() {
            self.nesting.leave();
            return Ok(());
        }
        let is_whole = self.units.end();
        if is_whole {
            self.end_unit();
        }
        Ok(())
    }

    #[inline]
    fn wants_pause(&self) -> bool {
        self.is_on_tape || !self.ready.is_empty()
    }
}
