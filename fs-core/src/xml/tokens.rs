//! Turning text into the events of well-formed XML.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::errors::{IllFormedError, SyntaxError};
use quick_xml::events::Event;

use super::attributes::{Attribute, read_attributes, refuse_repeats};
use super::cursor::Cursor;
use super::doctype::Doctype;
use super::element::{Element, is_xml_name};
use super::entities::{Entities, Expansion, character, ill_formed, lone_ampersand};
use super::events::{EndTag, Handler, Tag};
use super::fast::{self, LeafScanner, ScannedTag, Tape};
use super::key::ElementKey;
use super::open::OpenElements;
use super::scope::Scope;
use super::settings::XmlSettings;
use super::slips::{Slips, Whereabouts};
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper, exceeded};
use crate::place::LineColumn;
use crate::value::shorten;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Reads one document or element, from one text or from several in turn.
pub(crate) struct Tokenizer {
    pub position: LineColumn,
    /// How much text came before the one being read.
    pub skipped: usize,
    /// The key of every element, when the text being read is an edit's.
    pub key: Option<ElementKey>,
    pub slips: Slips,
    /// The structure that the handler was last given whole.
    pub tape: Tape,
    open: OpenElements,
    scope: Arc<Scope>,
    expansion: Expansion,
    /// Where the outermost entity that is being expanded is referred to.
    reference_position: LineColumn,
    /// The key of the last element that this entity has produced, or at first that of the reference.
    key_in_entity: ElementKey,
    /// How many elements were open when the innermost entity began.
    floor: usize,
    is_document: bool,
    has_root: bool,
}

/// Whether more text may follow the one that is being read.
#[derive(Clone, Copy, PartialEq)]
enum Sequel {
    MayFollow,
    /// Markup that is cut short is then an error, and the handler cannot pause.
    None,
}

/// The state of reading one text.
struct Pass<'t> {
    /// The text up to where reading must stop.
    text: &'t str,
    offset: usize,
    cursor: Cursor<'t>,
    /// quick-xml's reader and the offset that it began at, as long as the fast path has not overtaken it.
    reader: Option<(quick_xml::Reader<&'t [u8]>, usize)>,
    attributes: Vec<Attribute<'t>>,
}

impl Tokenizer {
    pub fn for_document(settings: &XmlSettings) -> Self {
        let entities = Arc::new(Entities::of_sets(&settings.entity_sets));
        Self { is_document: true, ..Self::for_element(settings.limits, entities, Arc::default(), LineColumn::START) }
    }

    pub fn for_element(limits: Limits, entities: Arc<Entities>, scope: Arc<Scope>, position: LineColumn) -> Self {
        Self {
            position,
            skipped: 0,
            key: None,
            slips: Slips::default(),
            tape: Tape::default(),
            open: OpenElements::default(),
            scope,
            expansion: Expansion::new(entities, limits),
            reference_position: LineColumn::default(),
            key_in_entity: ElementKey::default(),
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
        self.read(text, range, Sequel::MayFollow, handler)
    }

    /// Ends the document, of which `text[from..]` is what [`Self::run`] left unread.
    pub fn finish(&mut self, text: &str, from: usize, handler: &mut impl Handler) -> Result<()> {
        self.read(text, from..text.len(), Sequel::None, handler)?;
        let message = match self.open.describe_innermost() {
            Some(open) => format!("the input ends before {open} is closed"),
            None if self.has_root => return Ok(()),
            None => "the input holds no XML element".into(),
        };
        Err(Error::new(Category::Eof, message).at(self.position))
    }

    #[inline]
    fn read(&mut self, text: &str, range: Range<usize>, sequel: Sequel, handler: &mut impl Handler) -> Result<usize> {
        let in_entity = self.expansion.is_under_way();
        let text = &text[..range.end];
        let mut offset = range.start;
        let is_before_root = self.is_document && !self.has_root && !in_entity;
        // Some tools add a second byte order mark to the one that is there.
        while is_before_root
            && self.skipped + offset <= BYTE_ORDER_MARK.len_utf8()
            && text[offset..].starts_with(BYTE_ORDER_MARK)
        {
            offset += BYTE_ORDER_MARK.len_utf8();
        }
        let cursor =
            if in_entity { Cursor::fixed(self.reference_position) } else { Cursor::new(text, offset, self.position) };
        let mut pass = Pass { text, offset, cursor, reader: None, attributes: Vec::new() };
        while pass.offset < text.len() && (sequel == Sequel::None || !handler.wants_pause()) {
            pass.cursor.advance(pass.offset)?;
            let position = pass.cursor.position(pass.offset);
            let placed = |error: Error| error.at(position);
            if self.expansion.limits.allows_fast_path && self.fast_step(&mut pass, position, handler).map_err(placed)? {
                pass.reader = None;
            } else if !self.general_step(&mut pass, position, sequel, handler).map_err(placed)? {
                break;
            }
        }
        if !in_entity {
            pass.cursor.advance(pass.offset)?;
            self.position = pass.cursor.position(pass.offset);
        }
        Ok(pass.offset)
    }

    /// Reads a text, a tag, some words or a whole structure by the fast path. Says whether that took it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fast_step(&mut self, pass: &mut Pass<'_>, position: LineColumn, handler: &mut impl Handler) -> Result<bool> {
        let text = pass.text;
        let start = pass.offset;
        match text.as_bytes()[start..] {
            [b'<', b'/', ..] => {
                let Some(name) = fast::end_tag(text, start) else { return Ok(false) };
                pass.offset = start + name.len() + "</>".len();
                self.end(name, start..pass.offset, handler)?;
            }
            [b'<', b'f', b's', ..] if handler.takes_structure() && self.scans_structure(text, start, position) => {
                pass.offset = self.tape.range.end;
                pass.cursor = Cursor::new(text, pass.offset, self.tape.end_position);
                let key = self.key_at(start)?;
                handler.structure(self.tape.over(text), key, &self.scope)?;
            }
            [b'<', ..] if self.passes_leaves(pass, position, handler) => {}
            [b'<', ..] => {
                let Some(tag) = fast::start_tag(text, start, &mut pass.attributes) else { return Ok(false) };
                self.check_root(tag.name)?;
                self.start(pass, &tag, position, handler)?;
            }
            [b'&', ..] => return Ok(false),
            _ => self.character_data(pass, position, handler)?,
        }
        Ok(true)
    }

    #[inline]
    fn is_outside_root(&self) -> bool {
        self.open.depth() == 0 && self.is_document
    }

    /// Tries to put the `fs` at `start` on the tape, and says whether that worked.
    #[inline]
    fn scans_structure(&mut self, text: &str, start: usize, position: LineColumn) -> bool {
        let is_second_root = self.is_outside_root() && self.has_root;
        let is_whole = !is_second_root
            && !self.expansion.is_under_way()
            && self.tape.scan(text, start, position, &self.expansion.limits);
        self.has_root |= is_whole;
        is_whole
    }

    /// Offers the handler the elements ahead as leaves, and says whether it took any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn passes_leaves(&self, pass: &mut Pass<'_>, position: LineColumn, handler: &mut impl Handler) -> bool {
        // A leaf is known by its offset, which the text of an edit or of an entity does not give it.
        if self.key.is_some() || self.expansion.is_under_way() {
            return false;
        }
        let mut scanner = LeafScanner::new(pass.text, pass.offset, position);
        handler.leaves(&mut scanner, &self.scope);
        if scanner.offset() == pass.offset {
            return false;
        }
        pass.offset = scanner.offset();
        pass.cursor = Cursor::new(pass.text, pass.offset, scanner.position());
        true
    }

    /// Reads one event of quick-xml's. Says whether a whole one was left.
    #[inline(never)]
    fn general_step(
        &mut self,
        pass: &mut Pass<'_>,
        position: LineColumn,
        sequel: Sequel,
        handler: &mut impl Handler,
    ) -> Result<bool> {
        let text = pass.text;
        let start = pass.offset;
        // A new reader would drop this as a byte order mark.
        if pass.reader.is_none() && text[start..].starts_with(BYTE_ORDER_MARK) {
            self.character_data(pass, position, handler)?;
            return Ok(true);
        }
        let (reader, first) = pass.reader.get_or_insert_with(|| (lenient_reader(&text[start..]), start));
        let event = reader.read_event();
        let end = *first + reader.buffer_position() as usize;
        match event {
            Ok(Event::Start(ref tag) | Event::Empty(ref tag)) => {
                let name = &text[start + 1..][..tag.name().0.len()];
                let is_empty = matches!(event, Ok(Event::Empty(_)));
                if !is_xml_name(name) {
                    return Err(ill_formed(format!(
                        "`<{}` starts no element: write a plain `<` as `&lt;`",
                        shorten(name)
                    )));
                }
                self.check_root(name)?;
                let content = &text[start + "<".len()..end - if is_empty { "/>" } else { ">" }.len()];
                let is_spaced = read_attributes(content, name.len(), &mut self.expansion, &mut pass.attributes)?;
                if !is_spaced {
                    self.slips.ill_formed("an attribute has no space before it", position);
                }
                self.start(pass, &ScannedTag { name, is_empty, end, involves_namespaces: true }, position, handler)?;
            }
            Ok(Event::End(tag)) => self.end(&tag, start..end, handler)?,
            Ok(Event::Text(_)) => self.doubtful_text(pass, end, position, handler)?,
            Ok(Event::Eof) => return Ok(false),
            Ok(other) => self.rare_event(other, &text[start..end], start, position, handler)?,
            Err(error) => {
                let is_at_end = end == text.len() || (end == start && text.len() - start <= "<!".len());
                let error = if is_at_end { describe_at_end(&error) } else { describe(&error) };
                let may_be_completed = error.classify() == Category::Eof && sequel == Sequel::MayFollow;
                return if may_be_completed { Ok(false) } else { Err(error) };
            }
        }
        pass.offset = end;
        Ok(true)
    }

    /// Reads the text up to the next tag or reference.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn character_data(&mut self, pass: &mut Pass<'_>, position: LineColumn, handler: &mut impl Handler) -> Result<()> {
        let rest = &pass.text.as_bytes()[pass.offset..];
        let length = fast::text_length(rest);
        if rest.get(length) == Some(&b'>') {
            let length = memchr::memchr2(b'<', b'&', rest).unwrap_or(rest.len());
            return self.doubtful_text(pass, pass.offset + length, position, handler);
        }
        self.written_text(pass, pass.offset + length, position, handler)
    }

    /// [`written_text`](Self::written_text) for one that may hold `]]>`.
    #[inline(never)]
    fn doubtful_text(
        &mut self,
        pass: &mut Pass<'_>,
        end: usize,
        position: LineColumn,
        handler: &mut impl Handler,
    ) -> Result<()> {
        self.slips.check_text(&pass.text[pass.offset..end], position);
        self.written_text(pass, end, position, handler)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn written_text(
        &mut self,
        pass: &mut Pass<'_>,
        end: usize,
        position: LineColumn,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let start = pass.offset;
        let text = &pass.text[start..end];
        pass.cursor.advance(end)?;
        pass.offset = end;
        if pass.cursor.saw_carriage_return && text.contains('\r') {
            return self.text(&text.replace("\r\n", "\n").replace('\r', "\n"), start, position, handler);
        }
        self.text(text, start, position, handler)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_root(&mut self, name: &str) -> Result<()> {
        if self.open.depth() > 0 {
            return Ok(());
        }
        if self.has_root && self.is_document {
            return Err(ill_formed(format!("`{name}` is a second root element: put both inside one, such as `fvLib`")));
        }
        self.has_root = true;
        Ok(())
    }

    /// Takes a start tag whose attributes are in `pass`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(
        &mut self,
        pass: &mut Pass<'_>,
        written: &ScannedTag<'_>,
        position: LineColumn,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let &ScannedTag { name, is_empty, end, involves_namespaces } = written;
        let attributes = &mut pass.attributes;
        refuse_repeats(attributes)?;
        let mut local_name = name;
        let mut inner_scope = None;
        if involves_namespaces {
            local_name = name.rsplit(':').next().unwrap_or(name);
            let changes_scope = attributes.iter().any(|attribute| self.scope.is_changed_by(attribute));
            if changes_scope {
                inner_scope = Some(Arc::new(self.scope.within(attributes)));
            }
            self.slips.check_prefixes(name, attributes, inner_scope.as_ref().unwrap_or(&self.scope), position);
        }
        let element = Element::named(local_name);
        let key = self.key_at(pass.offset)?;
        let main = element.main_attribute().and_then(|name| Attribute::find(attributes, name));
        let range = pass.offset..end;
        let text = pass.text;
        let outer_scope = &self.scope;
        let scope = inner_scope.as_ref().unwrap_or(outer_scope);
        handler.start(&Tag {
            element,
            is_empty,
            main,
            key,
            range,
            position,
            name,
            local_name,
            scope,
            outer_scope,
            attributes,
            text,
        })?;
        pass.offset = end;
        if is_empty {
            return handler.end(&EndTag { range: end..end });
        }
        let replaced_scope = inner_scope.map(|scope| std::mem::replace(&mut self.scope, scope));
        self.open.push(name, position, replaced_scope);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key_at(&mut self, offset: usize) -> Result<ElementKey> {
        match self.key {
            Some(key) => Ok(key),
            None if self.expansion.is_under_way() => {
                let too_many =
                    || exceeded("the number of elements in one entity", ElementKey::MOST_INSERTIONS as usize);
                self.key_in_entity = self.key_in_entity.next_in_entity().ok_or_else(too_many)?;
                Ok(self.key_in_entity)
            }
            None => Ok(ElementKey::written(self.skipped + offset)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&mut self, name: &str, range: Range<usize>, handler: &mut impl Handler) -> Result<()> {
        if !self.close(name) {
            let closes_after_all = self.odd_end(name)?;
            if !closes_after_all {
                return Ok(());
            }
        }
        handler.end(&EndTag { range })
    }

    /// Closes the innermost element, if it has this name and was not opened outside the entity being read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, name: &str) -> bool {
        self.open.depth() > self.floor && self.open.close(name, &mut self.scope)
    }

    /// Whether an end tag that does not match as it stands closes an element after all.
    #[cold]
    fn odd_end(&mut self, name: &str) -> Result<bool> {
        let name = name.trim_end_matches([' ', '\t', '\r', '\n']);
        if self.close(name) {
            return Ok(true);
        }
        let is_open = self.open.depth() > self.floor;
        match self.open.describe_innermost().filter(|_| is_open) {
            Some(open) => Err(ill_formed(format!("found `</{}>`, but {open} is not closed", shorten(name)))),
            // Reading began inside this element.
            None if !self.is_document && !self.expansion.is_under_way() => Ok(false),
            None => Err(ill_formed(format!("`</{}>` closes nothing", shorten(name)))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&mut self, text: &str, offset: usize, position: LineColumn, handler: &mut impl Handler) -> Result<()> {
        if self.is_outside_root() && !text.trim_ascii().is_empty() {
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
        written: &str,
        offset: usize,
        position: LineColumn,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let whereabouts = if self.is_outside_root() { Whereabouts::OutsideRoot } else { Whereabouts::InElement };
        self.slips.check_rare_event(&event, written, whereabouts, position);
        match event {
            Event::CData(content) => self.text(&content.xml10_content(), offset + "<![CDATA[".len(), position, handler),
            Event::GeneralRef(name) => {
                handler.enter_reference(offset..offset + written.len());
                match character(&name)? {
                    Some(character) => self.text(character.encode_utf8(&mut [0; 4]), offset, position, handler)?,
                    None => self.expand(&name, offset, position, handler)?,
                }
                handler.leave_reference();
                Ok(())
            }
            Event::DocType(_) | Event::Decl(_) if self.has_root => {
                Err(ill_formed("a DOCTYPE or an XML declaration must come before the root element"))
            }
            Event::DocType(doctype) => {
                let sets = &self.expansion.entities.sets;
                let Doctype { entities, complaints, .. } = Doctype::read(&doctype, sets, self.expansion.limits)?;
                for complaint in complaints {
                    self.slips.unread_doctype(complaint, position);
                }
                self.expansion.entities = entities.into();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn expand(&mut self, name: &str, offset: usize, position: LineColumn, handler: &mut impl Handler) -> Result<()> {
        if !self.expansion.is_under_way() {
            self.reference_position = position;
            self.key_in_entity = ElementKey::written(self.skipped + offset);
        }
        let text = self.expansion.enter(name)?;
        let floor = std::mem::replace(&mut self.floor, self.open.depth());
        deeper(|| self.read(&text, 0..text.len(), Sequel::None, handler))?;
        if self.open.depth() > self.floor {
            let open = self.open.describe_innermost().unwrap_or_default();
            return Err(ill_formed(format!("the entity `&{name};` ends before {open} is closed")));
        }
        self.floor = floor;
        self.expansion.leave();
        Ok(())
    }
}

/// A reader that leaves the matching of end tags to us, since it may start inside an element.
fn lenient_reader(text: &str) -> quick_xml::Reader<&[u8]> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    reader.config_mut().trim_markup_names_in_closing_tags = false;
    reader
}

#[cold]
fn describe(error: &quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => lone_ampersand(),
        _ => ill_formed(error.to_string()),
    }
}

/// Describes an error at the end of the text, where more text might have made the markup whole.
#[cold]
fn describe_at_end(error: &quick_xml::Error) -> Error {
    let unclosed = match error {
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => "a reference",
        quick_xml::Error::Syntax(syntax) => match syntax {
            SyntaxError::UnclosedComment => "a comment",
            SyntaxError::UnclosedCData => "a CDATA section",
            SyntaxError::UnclosedDoctype => "the DOCTYPE",
            SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl => "a processing instruction",
            SyntaxError::UnclosedTag | SyntaxError::InvalidBangMarkup => "a tag",
            _ => "an attribute's value",
        },
        _ => return describe(error),
    };
    Error::new(Category::Eof, format!("the input ends inside {unclosed} that starts here"))
}
