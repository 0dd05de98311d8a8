//! The text of an element, through any number of pointers.

mod offsets;
mod ranges;
mod xpointer;

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::lookup::{Target, target_of};
use super::stand_off::targets_of;
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::file::{ElementTable, RowId, normalized};
use crate::limits::deeper;
use crate::markup::{UNKNOWN_GLYPH, unmapped_glyph};
use crate::pointers::{Input, split_pointers};
use crate::remedy::Message;
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

/// Bounds the bytes of the texts that are remembered, so that steps which many share are taken once.
const MOST_REMEMBERED: usize = 4 << 20;

/// Why a text cannot be found.
#[derive(Clone)]
struct Lost {
    /// What the warnings are counted by.
    cause: &'static str,
    why: Message,
}

const MISSING_ID: &str = "id";

type Found<T> = Result<T, Lost>;

/// An element of any file: the address of its view, and its row there.
type AnyElement = (usize, RowId);

pub(super) struct Texts<'d> {
    document: &'d Document,
    /// Whether the text is not wanted, but only a warning for an id that a file lacks.
    only_checks: bool,
    /// The elements whose pointers are being followed.
    open: Vec<AnyElement>,
    remembered: HashMap<AnyElement, Found<String>>,
    remembered_bytes: usize,
    /// The pointers of the glyphs without text that have not been reported yet.
    unmapped_glyphs: Vec<String>,
}

fn lost<T>(cause: &'static str, why: impl Into<Message>) -> Found<T> {
    Err(Lost { cause, why: why.into() })
}

impl From<Error> for Lost {
    fn from(error: Error) -> Self {
        Self { cause: if error.kind() == ErrorKind::MissingId { MISSING_ID } else { "file" }, why: error.to_message() }
    }
}

/// The pieces that are not empty, with a space between each two.
fn joined(mut pieces: Vec<String>) -> String {
    pieces.retain(|piece| !piece.is_empty());
    pieces.join(" ")
}

impl<'d> Texts<'d> {
    pub fn new(document: &'d Document) -> Self {
        Self {
            document,
            only_checks: false,
            open: Vec::new(),
            remembered: HashMap::default(),
            remembered_bytes: 0,
            unmapped_glyphs: Vec::new(),
        }
    }

    /// Follows pointers only to warn of the ids that files lack.
    pub fn for_checking(document: &'d Document) -> Self {
        Self { only_checks: true, ..Self::new(document) }
    }

    /// The text of an element of the document. If any part of it is lost, it is empty, with a warning.
    #[inline]
    pub fn of(&mut self, table: &'d ElementTable, row: RowId, warnings: &mut Warnings) -> Cow<'d, str> {
        self.find(table, row, warnings).unwrap_or_default()
    }

    /// [`of`](Self::of), but a text that is lost is `None`.
    #[inline]
    pub fn find(&mut self, table: &'d ElementTable, row: RowId, warnings: &mut Warnings) -> Option<Cow<'d, str>> {
        if table.descendants(row).is_empty() && !table.kind(row).may_point() {
            let text = normalized(&table.text[table.bytes_of(row)]);
            if !text.is_empty() {
                return Some(text);
            }
        }
        if table.is_extract {
            return Some(self.own(table, row, warnings));
        }
        let outcome = self.element(&self.document.home(0), row);
        self.report(table, row, outcome, warnings).map(Cow::Owned)
    }

    /// The text that lies in an element of the document, whatever it points at.
    pub fn own(&mut self, table: &'d ElementTable, row: RowId, warnings: &mut Warnings) -> Cow<'d, str> {
        let document = self.document;
        let text =
            table.text_of(row, document.options().reading, &mut |glyph| self.glyph(&document.home(0), table, glyph));
        self.report_glyphs(table, row, warnings);
        text
    }

    /// The last resort for a word whose text is empty: its offsets. If the word has those or a pointer, and
    /// still no text, there is a warning.
    pub fn of_blank_word(&mut self, table: &ElementTable, row: RowId, warnings: &mut Warnings) -> String {
        let has_pointer = table.attribute(row, "corresp").is_some()
            || (table.kind(row).may_point() && targets_of(table, row).or(table.attribute(row, "from")).is_some())
            || table.children(row).any(|child| table.name(child) == "ptr");
        let outcome = match self.by_own_offsets(table, row) {
            Some(Ok(text)) if text.is_empty() => lost("empty", "its offsets cover no text"),
            Some(outcome) => outcome,
            None if has_pointer => lost("empty", "what it points at has no text, or only white space"),
            None => return String::new(),
        };
        self.report(table, row, outcome, warnings).unwrap_or_default()
    }

    fn report(
        &mut self,
        table: &ElementTable,
        row: RowId,
        outcome: Found<String>,
        warnings: &mut Warnings,
    ) -> Option<String> {
        self.report_glyphs(table, row, warnings);
        let Lost { cause, why } = match outcome {
            Ok(text) => return Some(text),
            Err(lost) => lost,
        };
        if !self.only_checks || cause == MISSING_ID {
            warnings.add_about(WarningKind::LostText, cause, || {
                let message = why.after(&format!("the text of this `{}` cannot be found: ", table.name(row)));
                Warning::new(WarningKind::LostText, message, self.document.place_of(table, row))
            });
        }
        None
    }

    fn report_glyphs(&mut self, table: &ElementTable, row: RowId, warnings: &mut Warnings) {
        for pointer in self.unmapped_glyphs.drain(..).filter(|_| !self.only_checks) {
            warnings.add(WarningKind::UnmappedGlyph, || {
                Warning::new(WarningKind::UnmappedGlyph, unmapped_glyph(&pointer), self.document.place_of(table, row))
            });
        }
    }

    /// The text of an element of any file.
    fn element(&mut self, input: &Input, row: RowId) -> Found<String> {
        let table = input.view.table()?;
        if !table.kind(row).may_point() {
            let own = self.own_text(input, table, row);
            if !own.is_empty() {
                return Ok(own);
            }
        }
        let element = (Arc::as_ptr(&input.view).addr(), row);
        if let Some(known) = self.remembered.get(&element) {
            return known.clone();
        }
        if self.open.contains(&element) {
            return lost("loop", "its pointers lead back to it, in a loop");
        }
        self.document.options().limits.check_depth(self.open.len() + 1)?;
        self.open.push(element);
        let text = deeper(|| self.pointed_text(input, table, row));
        self.open.pop();
        // Only a step on the way can be shared with other elements.
        if !self.open.is_empty() {
            self.remembered_bytes += 64 + text.as_ref().map_or(0, String::len);
            self.remembered.insert(element, text.clone());
        } else if self.remembered_bytes > MOST_REMEMBERED {
            self.remembered = HashMap::default();
            self.remembered_bytes = 0;
        }
        text
    }

    fn own_text(&mut self, input: &Input, table: &ElementTable, row: RowId) -> String {
        table.text_of(row, self.document.options().reading, &mut |glyph| self.glyph(input, table, glyph)).into_owned()
    }

    /// The text of an empty `g`.
    fn glyph(&mut self, input: &Input, table: &ElementTable, row: RowId) -> String {
        let context = table.context(row);
        let pointer = table.attribute(row, "ref").unwrap_or("<g/>");
        let home = Input { member: context.member, ..input.clone() };
        if let Some(mapping) = self.document.files.glyph(&home, pointer, &context.scope, table.key(row)) {
            return mapping.to_string();
        }
        self.unmapped_glyphs.push(pointer.to_owned());
        UNKNOWN_GLYPH.into()
    }

    /// The text of an element that may point, or that has none of its own. The first source that it has counts.
    fn pointed_text(&mut self, input: &Input, table: &ElementTable, row: RowId) -> Found<String> {
        let mut pieces = Vec::new();
        if table.kind(row).may_point() {
            if let Some(from) = table.attribute(row, "from") {
                pieces.push(self.between(input, table, row, from, table.attribute(row, "to"))?);
            }
            self.add_targets(input, row, targets_of(table, row), &mut pieces)?;
            if !pieces.is_empty() {
                return Ok(joined(pieces));
            }
            let own = self.own_text(input, table, row);
            if !own.is_empty() {
                return Ok(own);
            }
        }
        for ptr in table.children(row).filter(|&child| table.name(child) == "ptr") {
            self.add_targets(input, ptr, targets_of(table, ptr), &mut pieces)?;
        }
        if pieces.is_empty() {
            self.add_targets(input, row, table.attribute(row, "corresp"), &mut pieces)?;
        }
        Ok(joined(pieces))
    }

    /// Adds the text of each pointer in an attribute of this row. A pointer at a value has none.
    fn add_targets(
        &mut self,
        input: &Input,
        row: RowId,
        pointers: Option<&str>,
        pieces: &mut Vec<String>,
    ) -> Found<()> {
        let mut length = 0;
        for pointer in split_pointers(pointers.unwrap_or_default()) {
            let Some((piece, length_of_source)) = self.text_of_target(input, row, pointer)? else { continue };
            // Joins of joins could double a text at each step.
            length += piece.len();
            let most = self.document.options().limits.entity_text + length_of_source;
            if length > most {
                return lost("length", format!("it is longer than the limit of {most} bytes"));
            }
            pieces.push(piece);
        }
        Ok(())
    }

    /// The text that a pointer leads to, and the length of the whole text that this is taken from.
    fn text_of_target(&mut self, input: &Input, row: RowId, pointer: &str) -> Found<Option<(String, usize)>> {
        if let Some((_, range)) = pointer.rsplit_once("#char=") {
            return self.character_range(range).map(Some);
        }
        let (home, target) = self.target(input, row, pointer)?;
        let (text, holder) = match target {
            Target::Element(holder, row) => (self.element(&holder, row)?, holder),
            Target::XPointer(lead) => (self.characters(&home, &lead)?, lead.input.ok().flatten().unwrap_or(home)),
            _ => return Ok(None),
        };
        Ok(Some((text, holder.view.table()?.text.len())))
    }

    /// The file that a pointer is written in, and what it leads to: an element, a value or characters.
    fn target(&self, input: &Input, row: RowId, pointer: &str) -> Found<(Input, Target)> {
        let (home, lead) = input.lead_from(&self.document.files, row, pointer)?;
        match target_of(&self.document.files, &home, pointer, lead)? {
            Target::Unknown => lost(MISSING_ID, format!("no element has the id `{}`", shorten(pointer))),
            Target::Unreached(why) => lost("url", why.message_for(pointer)),
            target => Ok((home, target)),
        }
    }
}
