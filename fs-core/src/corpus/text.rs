//! The text of an element, through any number of pointers.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::carriers::targets_of;
use super::lookup::{Target, target_of};
use super::xpointer::{Point, ranges};
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::file::{ElementTable, RowId, RowKind, TextRange, normalized};
use crate::limits::deeper;
use crate::markup::{UNKNOWN_GLYPH, unmapped_glyph};
use crate::pointers::{Address, Home, Input, Lead, split_pointers};
use crate::remedy::{Message, Remedy, Setting};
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
/// An element of some view.
type Row = (usize, RowId);

pub(super) struct Texts<'d> {
    document: &'d Document,
    /// Whether the text is not wanted, but only a warning for an id that a file lacks.
    only_checks: bool,
    /// The elements whose pointers are being followed.
    open: Vec<Row>,
    remembered: HashMap<Row, Found<String>>,
    remembered_bytes: usize,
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

/// Whether the element's text is what it points at, if it does.
fn may_point(table: &ElementTable, row: RowId) -> bool {
    table.kind(row).may_point()
}

impl<'d> Texts<'d> {
    pub fn new(document: &'d Document, only_checks: bool) -> Self {
        Self {
            document,
            only_checks,
            open: Vec::new(),
            remembered: HashMap::default(),
            remembered_bytes: 0,
            unmapped_glyphs: Vec::new(),
        }
    }

    /// The text of an element of the document. If any part of it is lost, it is empty, with a warning.
    #[inline]
    pub fn of(&mut self, table: &'d ElementTable, row: RowId, warnings: &mut Warnings) -> Cow<'d, str> {
        if table.end(row) == row + 1
            && table.kind(row) == RowKind::Word
            && let text = normalized(&table.text[table.bytes_of(row)])
            && !text.is_empty()
        {
            return text;
        }
        let outcome = self.element(&self.document.home(0), row);
        let mut warn = |kind, subject, message: &dyn Fn() -> Message| {
            warnings.add_about(kind, subject, || Warning::new(kind, message(), self.document.place_of(table, row)))
        };
        for pointer in self.unmapped_glyphs.drain(..).filter(|_| !self.only_checks) {
            warn(WarningKind::UnmappedGlyph, "", &|| unmapped_glyph(&pointer).into());
        }
        let lose = |Lost { cause, why }| {
            if !self.only_checks || cause == MISSING_ID {
                warn(WarningKind::LostText, cause, &|| {
                    why.clone().after(&format!("the text of this `{}` cannot be found: ", table.name(row)))
                });
            }
            String::new()
        };
        outcome.unwrap_or_else(lose).into()
    }

    fn element(&mut self, input: &Input, row: RowId) -> Found<String> {
        let table = input.view.table()?;
        let key = (Arc::as_ptr(&input.view).addr(), row);
        let mut own = None;
        if !may_point(table, row) {
            let text = own.insert(self.own_text(input, table, row));
            if !text.is_empty() {
                return Ok(std::mem::take(text));
            }
        }
        if let Some(known) = self.remembered.get(&key) {
            return known.clone();
        }
        if self.open.contains(&key) {
            return lost("loop", "its pointers lead back to it, in a loop");
        }
        let limits = &self.document.options().limits;
        limits.check_depth(self.open.len() + 1)?;
        self.open.push(key);
        let text = deeper(|| self.pointed_text(input, table, row, own));
        self.open.pop();
        if !self.open.is_empty() {
            self.remembered_bytes += 64 + text.as_ref().map_or(0, String::len);
            self.remembered.insert(key, text.clone());
        } else if self.remembered_bytes > MOST_REMEMBERED {
            (self.remembered, self.remembered_bytes) = Default::default();
        }
        text
    }

    fn own_text(&mut self, input: &Input, table: &ElementTable, row: RowId) -> String {
        table.text_of(row, self.document.options().reading, &mut |glyph| self.glyph(input, table, glyph)).into_owned()
    }

    fn glyph(&mut self, input: &Input, table: &ElementTable, row: RowId) -> String {
        let context = table.context(row);
        let pointer = table.attribute(row, "ref").unwrap_or("<g/>");
        let mapping = self.document.files.glyph(
            &Input { member: context.member, ..input.clone() },
            pointer,
            &context.scope,
            table.key(row),
        );
        self.unmapped_glyphs.extend(mapping.is_none().then(|| pointer.to_owned()));
        mapping.map_or(UNKNOWN_GLYPH.into(), |text| text.to_string())
    }

    fn pointed_text(&mut self, input: &Input, table: &ElementTable, row: RowId, own: Option<String>) -> Found<String> {
        let mut pieces = Vec::new();
        if may_point(table, row) {
            if let Some(from) = table.attribute(row, "from") {
                pieces.push(self.between(input, table, row, from, table.attribute(row, "to"))?);
            }
            self.add_targets(input, row, targets_of(table, row), &mut pieces)?;
        }
        if pieces.is_empty() {
            pieces.extend(Some(own.unwrap_or_else(|| self.own_text(input, table, row))).filter(|own| !own.is_empty()));
        }
        if pieces.is_empty() {
            for ptr in table.children(row).filter(|&child| table.name(child) == "ptr") {
                self.add_targets(input, ptr, targets_of(table, ptr), &mut pieces)?;
            }
        }
        if pieces.is_empty() {
            self.add_targets(input, row, table.attribute(row, "corresp"), &mut pieces)?;
        }
        pieces.retain(|piece| !piece.is_empty());
        Ok(pieces.join(" "))
    }

    fn add_targets(
        &mut self,
        input: &Input,
        row: RowId,
        pointers: Option<&str>,
        pieces: &mut Vec<String>,
    ) -> Found<()> {
        let mut length = 0;
        for pointer in split_pointers(pointers.unwrap_or_default()) {
            let (home, target) = self.target(input, row, pointer)?;
            let (piece, holder) = match target {
                Target::Element(holder, row) => (self.element(&holder, row)?, holder),
                Target::XPointer(lead) => (self.characters(&home, &lead)?, lead.input.ok().flatten().unwrap_or(home)),
                _ => continue,
            };
            // Joins of joins could double a text at each step.
            length += piece.len();
            let most = self.document.options().limits.entity_text + holder.view.table()?.text.len();
            if length > most {
                return lost("length", format!("it is longer than the limit of {most} bytes"));
            }
            pieces.push(piece);
        }
        Ok(())
    }

    /// What a pointer leads to, which is an element, a value or characters; and the file that it is in.
    fn target(&self, input: &Input, row: RowId, pointer: &str) -> Found<(Input, Target)> {
        let (home, lead) = input.lead_from(&self.document.files, row, pointer)?;
        match target_of(&self.document.files, &home, pointer, lead)? {
            Target::Unknown => lost(MISSING_ID, format!("no element has the id `{}`", shorten(pointer))),
            Target::Unreached(why) => lost("url", why.message_for(pointer)),
            target => Ok((home, target)),
        }
    }

    /// The text of `from` and `to`, which are pointers or counts of characters.
    fn between(
        &mut self,
        input: &Input,
        table: &ElementTable,
        row: RowId,
        from: &str,
        to: Option<&str>,
    ) -> Found<String> {
        if from.bytes().all(|byte| byte.is_ascii_digit()) && table.with_id(from).is_none() {
            let own = self.own_text(input, table, row);
            return self
                .at_offsets(input, table, from, to.unwrap_or_default())
                .or_else(|lost| if own.is_empty() { Err(lost) } else { Ok(own) });
        }
        let first = self.target(input, row, from)?;
        let last = self.target(input, row, to.unwrap_or(from))?;
        if let ((_, Target::Element(holder, first)), (_, Target::Element(other, last))) = (&first, &last)
            && Arc::ptr_eq(&holder.view, &other.view)
        {
            let (table, points) = (holder.view.table()?, |row| {
                holder
                    .view
                    .table()
                    .is_ok_and(|table| may_point(table, row) || table.attribute(row, "corresp").is_some())
            });
            if first == last {
                return self.element(holder, *first);
            }
            // The elements of a stand-off layer have their texts by pointers, one by one.
            if table.parent(*first) == table.parent(*last)
                && first < last
                && points(*first)
                && self.own_text(holder, table, *first).is_empty()
            {
                let rows = std::iter::successors(Some(*first), |&row| Some(table.end(row)).filter(|next| next <= last));
                let pieces = rows.filter(|&row| {
                    !table.kind(row).is_value() && !matches!(table.kind(row), RowKind::Note | RowKind::NeverText)
                });
                return Ok(normalized(
                    &pieces.map(|row| self.element(holder, row)).collect::<Found<Vec<_>>>()?.join(" "),
                )
                .into_owned());
            }
        }
        let start = self.end_of(first, false)?;
        let end = self.end_of(last, true)?;
        self.range(start, end)
    }

    /// The start or the end of what a pointer leads to.
    fn end_of(&self, (home, target): (Input, Target), is_end: bool) -> Found<(Input, usize, Option<RowId>)> {
        match target {
            Target::Element(holder, row) => {
                let bytes = holder.view.table()?.bytes_of(row);
                Ok((holder, if is_end { bytes.end } else { bytes.start }, Some(row)))
            }
            Target::XPointer(lead) => {
                let ranges = ranges(lead.address.id()).or_else(|why| lost("xpointer", why))?;
                self.point(&home, &lead, if is_end { ranges[ranges.len() - 1][1] } else { ranges[0][0] }, is_end)
            }
            _ => lost("range", "`from` and `to` must point at text, not at a feature value"),
        }
    }

    fn range(
        &mut self,
        (holder, start, first): (Input, usize, Option<RowId>),
        (other, end, last): (Input, usize, Option<RowId>),
    ) -> Found<String> {
        let table = holder.view.table()?;
        if !Arc::ptr_eq(&holder.view, &other.view) {
            return lost("range", "its two ends lie in different files");
        }
        if end < start || first.zip(last).is_some_and(|(first, last)| table.end(last) <= first) {
            return lost("range", "its end comes before its start");
        }
        Ok(table.text_in(
            &TextRange { bytes: start..end, ends: [first, last] },
            self.document.options().reading,
            &mut |glyph| self.glyph(&holder, table, glyph),
        ))
    }

    /// The text of an XPointer.
    fn characters(&mut self, home: &Input, lead: &Lead) -> Found<String> {
        let mut pieces = Vec::new();
        for [start, end] in ranges(lead.address.id()).or_else(|why| lost("xpointer", why))? {
            let start = self.point(home, lead, start, false)?;
            let end = self.point(home, lead, end, true)?;
            pieces.push(self.range(start, end)?);
        }
        pieces.retain(|piece| !piece.is_empty());
        Ok(pieces.join(" "))
    }

    /// The file and the offset of a point, and the element if the point is one.
    fn point(&self, home: &Input, lead: &Lead, point: Point<'_>, is_end: bool) -> Found<(Input, usize, Option<RowId>)> {
        let (Point::Element(id) | Point::Left(id) | Point::Right(id) | Point::Index(id, _)) = point;
        let to_id = Lead { address: Address::Here(id.into()), input: lead.input.clone(), dubious_prefix: None };
        let Target::Element(holder, row) = target_of(&self.document.files, home, id, to_id)? else {
            return lost("xpointer", format!("`{}` is a feature value, which has no text", shorten(id)));
        };
        let table = holder.view.table()?;
        let bytes = table.bytes_of(row);
        let offset = match point {
            Point::Element(_) if is_end => bytes.end,
            Point::Element(_) | Point::Left(_) => bytes.start,
            Point::Right(_) => bytes.end,
            Point::Index(_, characters) => match table.moved(bytes.start, characters) {
                Some(offset) => offset,
                None => {
                    return lost(
                        "range",
                        format!("the text has no character {characters} from the start of `{}`", shorten(id)),
                    );
                }
            },
        };
        Ok((holder, offset, matches!(point, Point::Element(_)).then_some(row)))
    }

    fn at_offsets(&self, input: &Input, table: &ElementTable, from: &str, to: &str) -> Found<String> {
        if self.only_checks {
            return Ok(String::new());
        }
        let text = match &self.document.options().base_text {
            Some(path) => self.document.files.run.base_text(path)?,
            None if table.name(0) == "layer"
                && let Some(text) = self.document.files.text_of_layer(input.identity()) =>
            {
                text?
            }
            None => {
                let problem = Message::from("`from` and `to` count the characters of a text");
                let remedy = Remedy::new("name that with ").setting(Setting::new("text", "FILE"));
                return lost("offsets", problem.with_remedy(remedy));
            }
        };
        let found = from.parse().ok().zip(to.parse().ok()).and_then(|(from, to)| text.between(from, to));
        found.map_or_else(
            || lost("range", format!("the text has no characters from `{}` to `{}`", shorten(from), shorten(to))),
            |found| Ok(normalized(found).into_owned()),
        )
    }
}
