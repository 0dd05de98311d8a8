//! The `link` and `span` elements that say something of other elements of a file.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::annotated::Annotated;
use super::carriers::{Notice, unreached};
use super::lookup::{Target, target_of};
use super::memo::Memo;
use super::text::Texts;
use super::words::WordElements;
use crate::document::Document;
use crate::error::Result;
use crate::file::{ElementTable, Known, RowId};
use crate::pointers::{Input, split_pointers};
use crate::warning::{WarningKind, Warnings};

type Rows = SmallVec<[RowId; 1]>;

/// What the analyses of elements are wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// A `span` is an annotation itself, and every `link` is checked.
    Annotations,
    /// A `span` lends its analyses to the word that it covers.
    Words,
}

impl Purpose {
    pub fn of(elements: WordElements<'_>) -> Self {
        if elements.need_analyses() { Self::Annotations } else { Self::Words }
    }
}

#[derive(Default)]
pub(super) struct StandOff {
    /// For each element, the `link`s that give it analyses.
    links: HashMap<RowId, Rows>,
    /// For each element, the `span`s that cover just it.
    spans: HashMap<RowId, Rows>,
    /// Of the links that lead nowhere, by the stretch that they lie in.
    warnings: HashMap<usize, Warnings>,
}

/// Older editions of TEI call it `targets`.
pub(super) fn targets_of(table: &ElementTable, row: RowId) -> Option<&str> {
    table.known(row, Known::Target).or_else(|| table.attribute(row, "targets"))
}

/// Whether the links in an element are dependencies. Those join words to words, and give no analyses.
fn holds_syntax(table: &ElementTable, group: RowId) -> bool {
    let has_function = |functions: &str, wanted| functions.split_ascii_whitespace().any(|function| function == wanted);
    table.attribute(group, "targFunc").is_some_and(|all| has_function(all, "head") && has_function(all, "argument"))
}

impl StandOff {
    pub fn of(document: &Document, table: &ElementTable, purpose: Purpose) -> Self {
        let mut finder = Finder { document, table, home: document.home(0), found: Self::default() };
        let mut rows = &table.links_and_spans[..];
        while let [row, ref rest @ ..] = *rows {
            rows = rest;
            let group = table.parent(row);
            match (table.name(row), purpose) {
                ("link", Purpose::Words) if holds_syntax(table, group) => {
                    let in_group = rows.iter().take_while(|&&other| other < table.end(group)).count();
                    rows = &rows[in_group..];
                }
                ("link", _) => finder.note_link(row),
                (_, Purpose::Words) => finder.note_span(row),
                (_, Purpose::Annotations) => {}
            }
        }
        finder.found
    }

    #[inline]
    pub fn has_links(&self) -> bool {
        !self.links.is_empty()
    }

    #[inline]
    pub fn has_spans(&self) -> bool {
        !self.spans.is_empty()
    }

    pub fn links_to(&self, row: RowId) -> &[RowId] {
        self.links.get(&row).map_or(&[], Rows::as_slice)
    }

    pub fn spans_over(&self, row: RowId) -> &[RowId] {
        self.spans.get(&row).map_or(&[], Rows::as_slice)
    }

    /// The warnings of one stretch, or of the whole file.
    pub fn report(&self, stretch: Option<usize>, warnings: &mut Warnings) {
        let mut stretches: Vec<usize> =
            stretch.map_or_else(|| self.warnings.keys().copied().collect(), |own| vec![own]);
        stretches.sort_unstable();
        for own in stretches.iter().filter_map(|stretch| self.warnings.get(stretch)) {
            warnings.extend(own);
        }
    }
}

impl<'d> Annotated<'d> {
    /// The `span`s that cover just this word.
    pub(crate) fn covering_spans(&self) -> &'d [RowId] {
        Memo::of(self.table).stand_off(self.document, self.table, Purpose::Words).spans_over(self.row)
    }
}

struct Finder<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    home: Input,
    found: StandOff,
}

impl Finder<'_> {
    /// What a pointer on this row leads to.
    fn target(&self, row: RowId, pointer: &str) -> Result<Target> {
        let (home, lead) = self.home.lead_from(&self.document.files, row, pointer)?;
        target_of(&self.document.files, &home, pointer, lead)
    }

    /// The fast path: the element of this text, other than a value, that a pointer is the plain id of.
    fn own_element(&self, pointer: &str) -> Option<RowId> {
        let row = self.table.with_id(pointer.strip_prefix('#').unwrap_or(pointer))?;
        (!self.table.kind(row).is_value()).then_some(row)
    }

    fn is_own(&self, input: &Input) -> bool {
        Arc::ptr_eq(&input.view, &self.home.view)
    }

    fn note_link(&mut self, link: RowId) {
        let mut annotated = SmallVec::<[RowId; 4]>::new();
        let mut faults = Vec::new();
        let mut has_value = false;
        for pointer in split_pointers(targets_of(self.table, link).unwrap_or_default()) {
            if let Some(row) = self.own_element(pointer) {
                annotated.push(row);
                continue;
            }
            match self.target(link, pointer) {
                Ok(Target::Value) => has_value = true,
                Ok(Target::Element(input, row)) if self.is_own(&input) => annotated.push(row),
                elsewhere => {
                    // What is annotated has no row here, so the link stands for it.
                    annotated.push(link);
                    faults.extend(fault_of_link(pointer, elsewhere));
                }
            }
        }
        if has_value {
            annotated.sort_unstable();
            annotated.dedup();
            for row in annotated {
                self.found.links.entry(row).or_default().push(link);
            }
            return;
        }
        for fault in faults {
            let stretch = self.table.part_ends.partition_point(|&end| end <= link);
            fault.report(self.document, self.table, link, self.found.warnings.entry(stretch).or_default());
        }
    }

    fn note_span(&mut self, span: RowId) {
        let table = self.table;
        let ends = ["from", "to"].into_iter().filter_map(|name| table.attribute(span, name));
        let pointers: SmallVec<[&str; 2]> =
            ends.chain(split_pointers(targets_of(table, span).unwrap_or_default())).collect();
        let covered = if pointers.iter().any(|pointer| pointer.contains('(')) {
            let bytes = Texts::new(self.document).own_bytes_covered_by(span);
            bytes.map(|bytes| self.rows_with_exactly(bytes)).unwrap_or_default()
        } else {
            self.one_element(span, &pointers).into_iter().collect()
        };
        for row in covered.into_iter().filter(|&row| row != span) {
            self.found.spans.entry(row).or_default().push(span);
        }
    }

    /// The element of this text that all the pointers of a span lead to, if there is one.
    fn one_element(&self, span: RowId, pointers: &[&str]) -> Option<RowId> {
        let element = |pointer: &str| {
            if pointer.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            self.own_element(pointer).or_else(|| match self.target(span, pointer) {
                Ok(Target::Element(input, row)) if self.is_own(&input) => Some(row),
                _ => None,
            })
        };
        let (first, others) = pointers.split_first()?;
        let row = element(first)?;
        others.iter().all(|other| other == first || element(other) == Some(row)).then_some(row)
    }

    /// The elements whose characters are just these, white space at the edges aside.
    fn rows_with_exactly(&self, bytes: Range<usize>) -> Rows {
        let table = self.table;
        let trimmed = |bytes: Range<usize>| {
            let text = &table.text[bytes.clone()];
            let start = bytes.end - text.trim_start().len();
            start..start + text.trim().len()
        };
        let bytes = trimmed(bytes);
        let Some(last_begun) = table.first_row_from(bytes.start + 1).checked_sub(1).filter(|_| !bytes.is_empty())
        else {
            return Rows::new();
        };
        let around = std::iter::once(last_begun).chain(table.ancestors(last_begun));
        let holding = around.filter(|&row| table.bytes_of(row).end >= bytes.end);
        holding.take_while(|&row| trimmed(table.bytes_of(row)) == bytes).collect()
    }
}

fn fault_of_link(pointer: &str, target: Result<Target>) -> Option<Notice> {
    match target {
        Err(error) => Some(Notice::new(WarningKind::LostLinkTarget, error.to_message().after("a `link` is broken: "))),
        Ok(Target::Unreached(why)) if !why.prefix().is_empty() => unreached(pointer, &why),
        Ok(_) => None,
    }
}
