//! Turning text into the events of well-formed XML.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::errors::{IllFormedError, SyntaxError};
use quick_xml::events::Event;

use super::attributes::{Attribute, plain_tag, read_attributes};
use super::cursor::Cursor;
use super::element::{Element, is_xml_name};
use super::entities::{Entities, Expansion, character, ill_formed, lone_ampersand};
use super::events::{Details, EndTag, Handler, Spot, Tag};
use super::open::OpenElements;
use super::scope::Scope;
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper, exceeded};
use crate::place::Position;
use crate::value::shorten;

/// Reads one document or element, from one text or from several in turn.
pub(crate) struct Tokenizer {
    pub position: Position,
    /// How much text came before the one being read.
    pub skipped: usize,
    /// The spot of every element, when the text being read is an edit's.
    pub spot: Option<Spot>,
    open: OpenElements,
    scope: Arc<Scope>,
    expansion: Expansion,
    /// The next element that the entity being expanded produces, and the entity's place.
    reference: (Spot, Position),
    /// How many elements were open when the innermost entity began.
    floor: usize,
    is_document: bool,
    has_root: bool,
}

/// Where and how a start tag is written.
struct Written<'t> {
    text: &'t str,
    range: Range<usize>,
    position: Position,
    is_empty: bool,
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
            open: OpenElements::default(),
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
        let message = match self.open.describe_innermost() {
            Some(open) => format!("the input ends before {open} is closed"),
            None if self.has_root => return Ok(()),
            None => "the input holds no XML element".into(),
        };
        Err(Error::new(Category::Eof, message).at(self.position))
    }

    fn read(&mut self, text: &str, range: Range<usize>, is_last: bool, handler: &mut impl Handler) -> Result<usize> {
        let in_entity = self.expansion.is_under_way();
        let mut first = range.start;
        let mut counted_from = first;
        // quick-xml would drop these as byte order marks, wherever it starts.
        while text[first..range.end].starts_with('\u{FEFF}') {
            if self.open.depth() == 0 && !in_entity {
                counted_from = first + 3;
            } else {
                handler.text("\u{FEFF}", first, self.position);
            }
            first += 3;
        }
        let mut cursor =
            if in_entity { Cursor::fixed(self.reference.1) } else { Cursor::new(text, counted_from, self.position) };
        let mut reader = quick_xml::Reader::from_str(&text[first..range.end]);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().trim_markup_names_in_closing_tags = false;
        let mut attributes = Vec::new();
        let mut end = first;
        while is_last || !handler.wants_pause() {
            let start = end;
            cursor.advance(start)?;
            let event = reader.read_event();
            end = first + reader.buffer_position() as usize;
            let (tag, is_empty) = match event {
                Ok(Event::Start(tag)) => (tag, false),
                Ok(Event::Empty(tag)) => (tag, true),
                Ok(Event::End(tag)) => {
                    self.end(&tag, start..end, handler).map_err(|error| error.at(cursor.position(start)))?;
                    continue;
                }
                Ok(Event::Text(content)) => {
                    let position = cursor.position(start);
                    cursor.advance(end)?;
                    match cursor.saw_carriage_return {
                        true => self.text(&content.xml10_content(), start, position, handler)?,
                        false => self.text(&content, start, position, handler)?,
                    }
                    continue;
                }
                Ok(Event::Eof) => break,
                Ok(other) => {
                    let position = cursor.position(start);
                    self.rare_event(other, start, position, handler).map_err(|error| error.at(position))?;
                    continue;
                }
                Err(error) => {
                    let error = describe(error, end == range.end || (end == start && range.end - start <= "<!".len()));
                    if error.classify() != Category::Eof || is_last {
                        return Err(error.at(cursor.position(start)));
                    }
                    end = start;
                    break;
                }
            };
            let written = || Written { text, range: start..end, position: cursor.position(start), is_empty };
            let outcome = match plain_tag(&tag) {
                Some((element, main)) if self.open.depth() > 0 => self.start_plain(written(), element, main, handler),
                _ => self.start(written(), tag.name().0.len(), &mut attributes, handler),
            };
            outcome.map_err(|error| error.at(cursor.position(start)))?;
        }
        if !in_entity {
            cursor.advance(end)?;
            self.position = cursor.position(end);
        }
        Ok(end)
    }

    #[inline(always)]
    fn start_plain(
        &mut self,
        Written { text, range, position, is_empty }: Written<'_>,
        element: Element,
        main: Option<&str>,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let (spot, end) = (self.spot_at(range.start)?, range.end);
        let outer_scope = &self.scope;
        handler.start(&Tag { element, is_empty, main, spot, range, position, outer_scope, details: None, text })?;
        if is_empty {
            return handler.end(&EndTag { range: end..end });
        }
        self.open.push_plain(element, position);
        Ok(())
    }

    #[inline(never)]
    fn start<'t>(
        &mut self,
        Written { text, range, position, is_empty }: Written<'t>,
        name_length: usize,
        attributes: &mut Vec<Attribute<'t>>,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let end = range.end;
        let content = &text[range.start + "<".len()..end - if is_empty { "/>" } else { ">" }.len()];
        let name = &content[..name_length];
        let (mut local_name, mut element) = (name, Element::named(name));
        if element == Element::Other {
            if !is_xml_name(name) {
                return Err(ill_formed(format!("`<{}` starts no element: write a plain `<` as `&lt;`", shorten(name))));
            }
            local_name = name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..]);
            element = Element::named(local_name);
        }
        if self.open.depth() == 0 && std::mem::replace(&mut self.has_root, true) && self.is_document {
            return Err(ill_formed(format!("`{name}` is a second root element: put both inside one, such as `fvLib`")));
        }
        let changes_scope = read_attributes(content, name_length, &mut self.expansion, attributes)?;
        let inner_scope = changes_scope.then(|| Arc::new(self.scope.within(attributes)));
        let (spot, outer_scope) = (self.spot_at(range.start)?, &self.scope);
        let main = element.main_attribute().and_then(|name| Attribute::find(attributes, name));
        let details =
            Some(&Details { name, local_name, attributes, scope: inner_scope.as_ref().unwrap_or(outer_scope) });
        handler.start(&Tag { element, is_empty, main, spot, range, position, outer_scope, details, text })?;
        if is_empty {
            return handler.end(&EndTag { range: end..end });
        }
        self.open.push(name, position, inner_scope.map(|scope| std::mem::replace(&mut self.scope, scope)));
        Ok(())
    }

    #[inline(always)]
    fn spot_at(&mut self, offset: usize) -> Result<Spot> {
        match self.spot {
            Some(spot) => Ok(spot),
            None if self.expansion.is_under_way() => {
                let too_many = || exceeded("the number of elements in one entity", Spot::MOST_INSERTIONS as usize);
                self.reference.0 = self.reference.0.next_in_entity().ok_or_else(too_many)?;
                Ok(self.reference.0)
            }
            None => Ok(Spot::written(self.skipped + offset)),
        }
    }

    #[inline(always)]
    fn end(&mut self, name: &str, range: Range<usize>, handler: &mut impl Handler) -> Result<()> {
        if (self.open.depth() > self.floor && self.open.close(name, &mut self.scope)) || self.odd_end(name)? {
            return handler.end(&EndTag { range });
        }
        Ok(())
    }

    /// Whether an end tag that does not match as it stands closes an element after all.
    #[cold]
    fn odd_end(&mut self, name: &str) -> Result<bool> {
        let name = name.trim_end_matches([' ', '\t', '\r', '\n']);
        let is_open = self.open.depth() > self.floor;
        if is_open && self.open.close(name, &mut self.scope) {
            return Ok(true);
        }
        match self.open.describe_innermost().filter(|_| is_open) {
            Some(open) => Err(ill_formed(format!("found `</{}>`, but {open} is not closed", shorten(name)))),
            // Reading began inside this element.
            None if !self.is_document && !self.expansion.is_under_way() => Ok(false),
            None => Err(ill_formed(format!("`</{}>` closes nothing", shorten(name)))),
        }
    }

    #[inline(always)]
    fn text(&mut self, text: &str, offset: usize, position: Position, handler: &mut impl Handler) -> Result<()> {
        if self.open.depth() == 0 && self.is_document && !text.trim_ascii().is_empty() {
            let error = ill_formed(format!("text outside the root element: `{}`", shorten(text.trim_ascii())));
            return Err(error.at(position.after_blanks(text)));
        }
        handler.text(text, offset, position);
        Ok(())
    }

    #[inline(never)]
    fn rare_event(
        &mut self,
        event: Event<'_>,
        offset: usize,
        position: Position,
        handler: &mut impl Handler,
    ) -> Result<()> {
        match event {
            Event::CData(content) => self.text(&content.xml10_content(), offset + "<![CDATA[".len(), position, handler),
            Event::GeneralRef(name) => match character(&name)? {
                Some(character) => self.text(character.encode_utf8(&mut [0; 4]), offset, position, handler),
                None => self.expand(&name, offset, position, handler),
            },
            Event::DocType(_) | Event::Decl(_) if self.has_root => {
                Err(ill_formed("a DOCTYPE or an XML declaration must come before the root element"))
            }
            Event::DocType(doctype) => {
                Entities::declared_in(&doctype).map(|entities| self.expansion.entities = entities.into())
            }
            _ => Ok(()),
        }
    }

    fn expand(&mut self, name: &str, offset: usize, position: Position, handler: &mut impl Handler) -> Result<()> {
        if !self.expansion.is_under_way() {
            self.reference = (Spot::written(self.skipped + offset), position);
        }
        let text = self.expansion.enter(name)?;
        let floor = std::mem::replace(&mut self.floor, self.open.depth());
        deeper(|| self.read(&text, 0..text.len(), true, handler))?;
        if self.open.depth() > self.floor {
            let open = self.open.describe_innermost().unwrap_or_default();
            return Err(ill_formed(format!("the entity `&{name};` ends before {open} is closed")));
        }
        self.floor = floor;
        self.expansion.leave();
        Ok(())
    }
}

/// With `at_end`, more text might have made the markup whole.
#[cold]
fn describe(error: quick_xml::Error, at_end: bool) -> Error {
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
