//! Turning text into the events of well-formed XML.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::errors::{IllFormedError, SyntaxError};
use quick_xml::events::Event;

use super::attributes::{Attribute, read_attributes};
use super::cursor::Cursor;
use super::element::{Element, is_xml_name};
use super::entities::{Entities, Expansion, character, ill_formed, lone_ampersand};
use super::scope::Scope;
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper};
use crate::place::Position;
use crate::value::{Name, same_name, shorten};

/// Where an element starts, in document order: a byte offset, and a rank among the elements that
/// were inserted before that offset or that an entity there produces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Spot(u64);

impl Spot {
    const RANK_BITS: u32 = 24;
    /// The rank of the element that is written at the offset.
    const WRITTEN: u64 = 1 << (Self::RANK_BITS - 1);
    pub const MOST_INSERTIONS: u64 = Self::WRITTEN - 1;

    pub fn written(offset: usize) -> Self {
        Self::inserted(offset, Self::WRITTEN)
    }

    pub fn inserted(offset: usize, rank: u64) -> Self {
        Self((offset as u64) << Self::RANK_BITS | rank)
    }

    pub fn offset(self) -> usize {
        (self.0 >> Self::RANK_BITS) as usize
    }

    pub fn rank(self) -> u64 {
        self.0 & ((1 << Self::RANK_BITS) - 1)
    }

    pub fn is_inserted(self) -> bool {
        self.rank() < Self::WRITTEN
    }

    pub fn is_in_entity(self) -> bool {
        self.rank() > Self::WRITTEN
    }
}

/// A start tag, or an empty element's tag.
pub(crate) struct Tag<'t> {
    pub name: &'t str,
    pub local_name: &'t str,
    pub element: Element,
    pub attributes: &'t [Attribute<'t>],
    pub spot: Spot,
    /// Its bytes in the text being read.
    pub range: Range<usize>,
    pub position: Position,
    pub outer_scope: &'t Arc<Scope>,
    pub scope: &'t Arc<Scope>,
    text: &'t str,
}

impl<'t> Tag<'t> {
    #[inline(always)]
    pub fn attribute(&self, name: &str) -> Option<&'t str> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| &*attribute.value)
    }

    pub fn owned_attributes(&self) -> Vec<(Name, Name)> {
        self.attributes.iter().map(|attribute| (attribute.name.into(), Name::new(&attribute.value))).collect()
    }

    /// An attribute's bytes, from its name to its closing quote.
    pub fn attribute_range(&self, name: &str) -> Option<Range<usize>> {
        let written = self.attributes.iter().find(|attribute| attribute.name == name)?.name;
        let start = written.as_ptr().addr() - self.text.as_ptr().addr();
        let opening = start + self.text[start..].find(['"', '\''])?;
        Some(start..opening + self.text[opening + 1..].find(&self.text[opening..=opening])? + 2)
    }

    /// Where an attribute's value lies in the text, if it was not changed on the way.
    #[inline]
    pub fn offset_of(&self, value: &str) -> u32 {
        value.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()) as u32
    }
}

/// An end tag's bytes. An empty element ends with no bytes.
pub(crate) struct EndTag {
    pub range: Range<usize>,
}

pub(crate) trait Handler {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()>;

    /// Some text, with references replaced. It comes in pieces.
    fn text(&mut self, _text: &str, _offset: usize, _position: Position) {}

    fn end(&mut self, tag: &EndTag) -> Result<()>;

    /// Whether [`Tokenizer::run`] should return for now.
    fn wants_pause(&self) -> bool {
        false
    }
}

struct Open {
    /// The name, if it is one of those that are too frequent to be copied into `open_names`.
    common_name: Option<&'static str>,
    name_start: usize,
    position: Position,
    outer_scope: Option<Arc<Scope>>,
}

/// Reads one document or element, from one text or from several in turn.
pub(crate) struct Tokenizer {
    pub position: Position,
    /// How much text came before the one being read.
    pub skipped: usize,
    /// The spot of every element, when the text being read is an edit's.
    pub spot: Option<Spot>,
    open: Vec<Open>,
    open_names: String,
    scope: Arc<Scope>,
    expansion: Expansion,
    /// The next element that the entity being expanded produces, and the entity's place.
    reference: (Spot, Position),
    /// How many elements were open when the innermost entity began.
    floor: usize,
    is_document: bool,
    has_root: bool,
}

impl Tokenizer {
    pub fn for_document(limits: Limits) -> Self {
        Self { is_document: true, ..Self::for_element(limits, Arc::default(), Arc::default(), Position::START) }
    }

    pub fn for_element(limits: Limits, entities: Arc<Entities>, scope: Arc<Scope>, position: Position) -> Self {
        Self {
            position,
            skipped: 0,
            spot: None,
            open: Vec::with_capacity(8),
            open_names: String::new(),
            scope,
            expansion: Expansion::new(entities, limits),
            reference: Default::default(),
            floor: 0,
            is_document: false,
            has_root: false,
        }
    }

    pub fn entities(&self) -> Arc<Entities> {
        Arc::clone(&self.expansion.entities)
    }

    /// Reads `text[range]` until the handler pauses or nothing whole is left, and returns the
    /// offset to go on from.
    pub fn run(&mut self, text: &str, range: Range<usize>, handler: &mut impl Handler) -> Result<usize> {
        self.expansion.input_size = self.expansion.input_size.max(self.skipped + text.len());
        self.read(text, range, false, handler)
    }

    /// Ends the document, of which `text[from..]` is what [`Self::run`] left unread.
    pub fn finish(&mut self, text: &str, from: usize, handler: &mut impl Handler) -> Result<()> {
        self.read(text, from..text.len(), true, handler)?;
        let message = match self.open.last() {
            Some(open) => format!("the input ends before {} is closed", self.describe(open)),
            None if self.has_root => return Ok(()),
            None => "the input holds no XML element".into(),
        };
        Err(Error::new(Category::Eof, message).at(self.position))
    }

    #[inline]
    fn name_of(&self, open: &Open) -> &str {
        open.common_name.unwrap_or_else(|| &self.open_names[open.name_start..])
    }

    fn describe(&self, open: &Open) -> String {
        format!("the `{}` element of line {}", shorten(self.name_of(open)), open.position.line)
    }

    fn read(&mut self, text: &str, range: Range<usize>, is_last: bool, handler: &mut impl Handler) -> Result<usize> {
        let in_entity = self.expansion.is_under_way();
        let mut cursor = Cursor::new(text, range.start, self.position);
        let mut first = range.start;
        // quick-xml would drop these as byte order marks, wherever it starts.
        while text[first..range.end].starts_with('\u{FEFF}') {
            if self.open.is_empty() && !in_entity {
                cursor = Cursor::new(text, first + 3, self.position);
            } else {
                handler.text("\u{FEFF}", first, self.position);
            }
            first += 3;
        }
        let mut reader = quick_xml::Reader::from_str(&text[first..range.end]);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        let mut attributes = Vec::with_capacity(4);
        let mut end = first;
        while in_entity || is_last || !handler.wants_pause() {
            let start = end;
            let position = if in_entity { self.reference.1 } else { cursor.advance(start)? };
            let event = reader.read_event();
            end = first + reader.buffer_position() as usize;
            let outcome = match &event {
                Ok(Event::End(tag)) => self.end(tag.name().0, start..end, handler),
                Ok(Event::Start(tag) | Event::Empty(tag)) => {
                    self.start(text, start..end, tag.name().0.len(), position, &mut attributes, handler)
                }
                Ok(Event::Text(content)) => {
                    cursor.advance(end)?;
                    let raw = &text[start..end];
                    if cursor.saw_carriage_return && !in_entity {
                        self.text(&content.xml10_content(), start, position, handler)
                    } else {
                        self.text(raw, start, position, handler)
                    }
                }
                Ok(Event::Eof) => break,
                Ok(other) => self.rare_event(other, start, position, handler),
                Err(error) => {
                    match describe(error, end == range.end || (end == start && range.end - start <= "<!".len())) {
                        error if error.classify() == Category::Eof && !is_last => {
                            end = start;
                            break;
                        }
                        error => Err(error),
                    }
                }
            };
            outcome.map_err(|error| error.at(position))?;
        }
        if !in_entity {
            self.position = cursor.advance(end)?;
        }
        Ok(end)
    }

    #[inline(always)]
    fn start<'t>(
        &mut self,
        text: &'t str,
        range: Range<usize>,
        name_length: usize,
        position: Position,
        attributes: &mut Vec<Attribute<'t>>,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let end = range.end;
        let inside = &text[range.start + 1..range.end - 1];
        let content = inside.strip_suffix('/').unwrap_or(inside);
        let name = &content[..name_length];
        let (mut local_name, mut element) = (name, Element::named(name));
        if element == Element::Other {
            if !is_xml_name(name) {
                return Err(ill_formed(format!("`<{}` starts no element: write a plain `<` as `&lt;`", shorten(name))));
            }
            local_name = name.rsplit(':').next().unwrap_or(name);
            element = Element::named(local_name);
        }
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) && self.is_document {
            return Err(ill_formed(format!("`{name}` is a second root element: put both inside one, such as `fvLib`")));
        }
        let changes_scope = read_attributes(content, name_length, &mut self.expansion, attributes)?;
        let inner_scope = changes_scope.then(|| Arc::new(self.scope.within(attributes)));
        let spot = match self.spot {
            Some(spot) => spot,
            None if self.expansion.is_under_way() => self.next_spot_in_entity()?,
            None => Spot::written(self.skipped + range.start),
        };
        let (outer_scope, scope) = (&self.scope, inner_scope.as_ref().unwrap_or(&self.scope));
        handler.start(&Tag {
            name,
            local_name,
            element,
            attributes,
            spot,
            range,
            position,
            outer_scope,
            scope,
            text,
        })?;
        if content.len() < inside.len() {
            return handler.end(&EndTag { range: end..end });
        }
        let outer_scope = inner_scope.map(|scope| std::mem::replace(&mut self.scope, scope));
        let common_name = ["f", "fs", "string"].into_iter().find(|&common| common == name);
        self.open.push(Open { common_name, name_start: self.open_names.len(), position, outer_scope });
        if common_name.is_none() {
            self.open_names.push_str(name);
        }
        Ok(())
    }

    fn next_spot_in_entity(&mut self) -> Result<Spot> {
        self.reference.0.0 += 1;
        if self.reference.0.is_in_entity() {
            return Ok(self.reference.0);
        }
        Err(crate::limits::exceeded("the number of elements in one entity", Spot::MOST_INSERTIONS as usize))
    }

    #[inline(always)]
    fn end(&mut self, name: &str, range: Range<usize>, handler: &mut impl Handler) -> Result<()> {
        let open = if self.open.len() > self.floor { self.open.pop() } else { None };
        let Some(open) = open else {
            if !self.is_document && !self.expansion.is_under_way() {
                // Reading began inside this element.
                return Ok(());
            }
            return Err(ill_formed(format!("`</{}>` closes nothing", shorten(name))));
        };
        if !same_name(self.name_of(&open), name) {
            return Err(ill_formed(format!(
                "found `</{}>`, but {} is not closed",
                shorten(name),
                self.describe(&open)
            )));
        }
        self.open_names.truncate(open.name_start);
        if let Some(scope) = open.outer_scope {
            self.scope = scope;
        }
        handler.end(&EndTag { range })
    }

    #[inline]
    fn text(&mut self, text: &str, offset: usize, position: Position, handler: &mut impl Handler) -> Result<()> {
        if self.open.is_empty() && self.is_document && !text.trim_ascii().is_empty() {
            let error = ill_formed(format!("text outside the root element: `{}`", shorten(text.trim_ascii())));
            return Err(error.at(position.after_blanks(text)));
        }
        handler.text(text, offset, position);
        Ok(())
    }

    #[inline(never)]
    fn rare_event(
        &mut self,
        event: &Event<'_>,
        offset: usize,
        position: Position,
        handler: &mut impl Handler,
    ) -> Result<()> {
        match event {
            Event::CData(content) => self.text(&content.xml10_content(), offset + "<![CDATA[".len(), position, handler),
            Event::GeneralRef(name) => match character(name)? {
                Some(character) => self.text(character.encode_utf8(&mut [0; 4]), offset, position, handler),
                None => self.expand(name, offset, position, handler),
            },
            Event::DocType(_) | Event::Decl(_) if self.has_root => {
                Err(ill_formed("a DOCTYPE or an XML declaration must come before the root element"))
            }
            Event::DocType(doctype) => {
                Entities::declared_in(doctype).map(|entities| self.expansion.entities = entities.into())
            }
            _ => Ok(()),
        }
    }

    fn expand(&mut self, name: &str, offset: usize, position: Position, handler: &mut impl Handler) -> Result<()> {
        if !self.expansion.is_under_way() {
            self.reference = (Spot::written(self.skipped + offset), position);
        }
        let text = self.expansion.enter(name)?;
        let floor = std::mem::replace(&mut self.floor, self.open.len());
        deeper(|| self.read(&text, 0..text.len(), true, handler))?;
        if let Some(open) = self.open.get(self.floor) {
            return Err(ill_formed(format!(
                "the entity `&{name};` ends before {} is closed",
                self.describe(self.open.last().unwrap_or(open))
            )));
        }
        self.floor = floor;
        self.expansion.leave();
        Ok(())
    }
}

/// With `at_end`, more text might have made the markup whole.
#[cold]
fn describe(error: &quick_xml::Error, at_end: bool) -> Error {
    let unclosed = match error {
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) if at_end => "a reference",
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => return lone_ampersand(),
        quick_xml::Error::Syntax(syntax) if at_end => match syntax {
            SyntaxError::UnclosedComment => "a comment",
            SyntaxError::UnclosedCData => "a CDATA section",
            SyntaxError::UnclosedDoctype => "the DOCTYPE",
            SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl => "a processing instruction",
            SyntaxError::UnclosedTag | SyntaxError::InvalidBangMarkup => "a tag",
            _ => "an attribute's value",
        },
        _ => return ill_formed(error.to_string()),
    };
    Error::new(Category::Eof, format!("the input ends inside {unclosed} that starts here"))
}
