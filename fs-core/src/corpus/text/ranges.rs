//! Texts that run from one point of a file to another.

use std::ops::Range;
use std::sync::Arc;

use super::offsets::is_offset;
use super::xpointer::{Point, ranges};
use super::{Found, Texts, joined, lost};
use crate::corpus::lookup::{Target, target_of};
use crate::corpus::stand_off::targets_of;
use crate::file::{ElementTable, RowId, RowKind, TextRange};
use crate::pointers::{Address, Input, Lead, split_pointers};
use crate::value::shorten;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    End,
}

/// One end of a range.
struct Bound {
    holder: Input,
    /// In the text of the holder's table.
    offset: usize,
    /// The element that was named as this end, and that the range includes.
    element: Option<RowId>,
}

impl Side {
    fn of(self, bytes: Range<usize>) -> usize {
        match self {
            Self::Start => bytes.start,
            Self::End => bytes.end,
        }
    }
}

fn ranges_of(lead: &Lead) -> Found<Vec<[Point<'_>; 2]>> {
    ranges(lead.address.id()).or_else(|why| lost("xpointer", why))
}

impl Texts<'_> {
    /// The text of `from` and `to`, which are pointers or counts of characters.
    pub(super) fn between(
        &mut self,
        input: &Input,
        table: &ElementTable,
        row: RowId,
        from: &str,
        to: Option<&str>,
    ) -> Found<String> {
        if is_offset(from) && table.with_id(from).is_none() {
            let own = self.own_text(input, table, row);
            let counted = self.at_offsets(input, table, from, to.unwrap_or_default());
            return if counted.is_err() && !own.is_empty() { Ok(own) } else { counted };
        }
        let first = self.target(input, row, from)?;
        let last = self.target(input, row, to.unwrap_or(from))?;
        if let ((_, Target::Element(holder, first)), (_, Target::Element(other, last))) = (&first, &last)
            && Arc::ptr_eq(&holder.view, &other.view)
        {
            if first == last {
                return self.element(holder, *first);
            }
            if let Some(text) = self.stand_off_siblings(holder, *first, *last)? {
                return Ok(text);
            }
        }
        let start = self.bound(first, Side::Start)?;
        let end = self.bound(last, Side::End)?;
        self.range(&start, &end)
    }

    /// The text from one element of a stand-off layer to a later one. Each has its text by a pointer.
    fn stand_off_siblings(&mut self, holder: &Input, first: RowId, last: RowId) -> Found<Option<String>> {
        let table = holder.view.table()?;
        let are_siblings = table.parent(first) == table.parent(last) && first < last;
        let points = table.kind(first).may_point() || table.attribute(first, "corresp").is_some();
        if !are_siblings || !points || !self.own_text(holder, table, first).is_empty() {
            return Ok(None);
        }
        let mut pieces = Vec::new();
        let mut row = first;
        while row <= last {
            if !table.kind(row).is_value() && !matches!(table.kind(row), RowKind::Note | RowKind::NeverText) {
                pieces.push(self.element(holder, row)?);
            }
            row = table.end(row);
        }
        Ok(Some(joined(pieces)))
    }

    /// The text of an XPointer.
    pub(super) fn characters(&mut self, home: &Input, lead: &Lead) -> Found<String> {
        let mut pieces = Vec::new();
        for [start, end] in ranges_of(lead)? {
            let start = self.point(home, lead, start, Side::Start)?;
            let end = self.point(home, lead, end, Side::End)?;
            pieces.push(self.range(&start, &end)?);
        }
        Ok(joined(pieces))
    }

    /// The one run of the document's own text that a span with XPointers covers, if it covers one.
    pub fn own_bytes_covered_by(&self, span: RowId) -> Option<Range<usize>> {
        let home = self.document.home(0);
        let table = home.view.table().ok()?;
        let targets: Vec<&str> = split_pointers(targets_of(table, span).unwrap_or_default()).collect();
        let (from, to) = match (table.attribute(span, "from"), &targets[..]) {
            (Some(from), []) => (from, table.attribute(span, "to").unwrap_or(from)),
            (None, &[only]) => (only, only),
            _ => return None,
        };
        let offset = |pointer, side| {
            let target = self.target(&home, span, pointer).ok()?;
            if let (_, Target::XPointer(lead)) = &target
                && ranges_of(lead).ok()?.len() > 1
            {
                return None;
            }
            let bound = self.bound(target, side).ok()?;
            Arc::ptr_eq(&bound.holder.view, &home.view).then_some(bound.offset)
        };
        Some(offset(from, Side::Start)?..offset(to, Side::End)?).filter(|bytes| !bytes.is_empty())
    }

    /// The start or the end of what a pointer leads to.
    fn bound(&self, (home, target): (Input, Target), side: Side) -> Found<Bound> {
        match target {
            Target::Element(holder, row) => {
                let offset = side.of(holder.view.table()?.bytes_of(row));
                Ok(Bound { holder, offset, element: Some(row) })
            }
            Target::XPointer(lead) => {
                let ranges = ranges_of(&lead)?;
                let point = match side {
                    Side::Start => ranges[0][0],
                    Side::End => ranges[ranges.len() - 1][1],
                };
                self.point(&home, &lead, point, side)
            }
            _ => lost("range", "`from` and `to` must point at text, not at a feature value"),
        }
    }

    fn point(&self, home: &Input, lead: &Lead, point: Point<'_>, side: Side) -> Found<Bound> {
        let (Point::Element(id) | Point::Left(id) | Point::Right(id) | Point::Index(id, _)) = point;
        let to_id = Lead { address: Address::Here(id.into()), input: lead.input.clone(), dubious_prefix: None };
        let Target::Element(holder, row) = target_of(&self.document.files, home, id, to_id)? else {
            return lost("xpointer", format!("`{}` is a feature value, which has no text", shorten(id)));
        };
        let table = holder.view.table()?;
        let bytes = table.bytes_of(row);
        let offset = match point {
            Point::Element(_) => side.of(bytes),
            Point::Left(_) => bytes.start,
            Point::Right(_) => bytes.end,
            Point::Index(_, characters) => {
                let Some(offset) = table.moved(bytes.start, characters) else {
                    let why = format!("the text has no character {characters} from the start of `{}`", shorten(id));
                    return lost("range", why);
                };
                offset
            }
        };
        Ok(Bound { holder, offset, element: matches!(point, Point::Element(_)).then_some(row) })
    }

    fn range(&mut self, start: &Bound, end: &Bound) -> Found<String> {
        let holder = &start.holder;
        let table = holder.view.table()?;
        if !Arc::ptr_eq(&holder.view, &end.holder.view) {
            return lost("range", "its two ends lie in different files");
        }
        let elements_are_reversed =
            start.element.zip(end.element).is_some_and(|(first, last)| table.end(last) <= first);
        if end.offset < start.offset || elements_are_reversed {
            return lost("range", "its end comes before its start");
        }
        let range = TextRange { bytes: start.offset..end.offset, ends: [start.element, end.element] };
        Ok(table.text_in(&range, self.document.options().reading, &mut |glyph| self.glyph(holder, table, glyph)))
    }
}
