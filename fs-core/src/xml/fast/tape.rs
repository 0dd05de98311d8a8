//! A whole structure as a flat list of entries that point into the text.

use std::ops::Range;

use crate::place::{File, LineColumn};
use crate::value::{Atom, Edge, Extras, Head, Metadata, Name, Number, Org, Value, inline_name};

/// The values of one `fs`, each before its parts. It is used again for the next.
#[derive(Default)]
pub struct Tape {
    pub(super) entries: Vec<Entry>,
    /// The names and values of the attributes of structures, but for `type`.
    pub(super) attributes: Vec<(Span, Span)>,
    /// The bytes of the structure in the text that was scanned.
    pub(in crate::xml) range: Range<usize>,
    pub(in crate::xml) end_position: LineColumn,
}

/// Bytes, counted from the start of the structure.
#[derive(Clone, Copy, Default)]
pub(super) struct Span(pub u32, pub u32);

/// One value, with the feature that holds it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: EntryKind,
    /// The index of the first entry after its parts.
    pub end: u32,
    pub parts: u32,
    pub(super) name: Span,
    /// An atom's text, a structure's type, or else its tag.
    pub(super) text: Span,
    /// Its share of [`Tape::attributes`].
    pub(super) attributes: Span,
    pub(super) tag_start: u32,
    pub(super) feature_position: LineColumn,
    pub(super) position: LineColumn,
}

#[derive(Clone, Copy, PartialEq)]
pub enum EntryKind {
    Symbol,
    String,
    Text,
    True,
    False,
    /// Digits that fit an `i64`, perhaps after a minus.
    Integer,
    Decimal,
    Typed,
    Untyped,
    Collection(Org),
    Alternation,
}

/// A [`Tape`] with the text that it points into.
#[derive(Clone, Copy)]
pub struct TapeStructure<'a> {
    tape: &'a Tape,
    text: &'a str,
}

impl Tape {
    /// The structure that was last scanned from `text`.
    #[inline]
    pub(crate) fn over<'a>(&'a self, text: &'a str) -> TapeStructure<'a> {
        TapeStructure { tape: self, text: &text[self.range.clone()] }
    }
}

impl Entry {
    #[inline]
    pub fn has_attributes(&self) -> bool {
        self.attributes.0 != self.attributes.1
    }
}

impl<'a> TapeStructure<'a> {
    #[inline]
    pub fn entries(self) -> &'a [Entry] {
        &self.tape.entries
    }

    /// Where a piece of the structure stands in the text that was scanned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offset_of(self, piece: &str) -> usize {
        self.tape.range.start + (piece.as_ptr().addr() - self.text.as_ptr().addr())
    }

    /// The name of the feature that holds an entry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn name_of(self, entry: &Entry) -> &'a str {
        self.at(entry.name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(self, span: Span) -> &'a str {
        &self.text[span.0 as usize..span.1 as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bytes_at(self, span: Span) -> &'a [u8] {
        &self.text.as_bytes()[span.0 as usize..span.1 as usize]
    }

    /// The text of an atom, or the type of a structure.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text_of(self, entry: &Entry) -> &'a str {
        self.at(entry.text)
    }

    pub fn attributes_of(self, entry: &Entry) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let own = &self.tape.attributes[entry.attributes.0 as usize..entry.attributes.1 as usize];
        own.iter().map(move |&(name, value)| (self.at(name), self.at(value)))
    }

    /// Every `xml:id` in it.
    #[inline]
    pub(crate) fn ids(self) -> impl Iterator<Item = &'a str> {
        self.tape.attributes.iter().filter(move |(name, _)| self.at(*name) == "xml:id").map(move |(_, id)| self.at(*id))
    }

    /// The value of the entry at `first`, just as the general path builds it.
    pub fn to_value(self, first: usize, file: &File) -> Value {
        let entries = &self.tape.entries[first..self.tape.entries[first].end as usize];
        let offset = |within: u32| (self.tape.range.start as u32).wrapping_add(within);
        // There is room for a few defaults, which completion adds in place.
        let mut value = Value::with_capacity(entries.len() + usize::from(entries.len() > 1) * 2);
        for (index, entry) in entries.iter().enumerate() {
            let is_text = matches!(entry.kind, EntryKind::Symbol | EntryKind::String | EntryKind::Text);
            let text_offset = offset(if is_text { entry.text.0 } else { entry.tag_start });
            let owned = |(name, value)| (Name::new(name), Name::new(value));
            let extras = if entry.has_attributes() {
                Extras::from_attributes(self.attributes_of(entry).map(owned).collect())
            } else {
                Extras::NONE
            };
            let metadata = || Metadata { extras, text_offset, ..Metadata::at(entry.position) };
            let id = value.push_leaf(|| (self.head(entry), metadata()));
            if entry.parts == 0 {
                continue;
            }
            let mut next = index + 1;
            value.node_mut(id).set_edges((0..entry.parts).map(|_| {
                let target = next;
                let part = &entries[target];
                next = part.end as usize - first;
                let metadata = Metadata { text_offset: offset(part.name.0), ..Metadata::at(part.feature_position) };
                Edge::named(self.at(part.name), target as u32, metadata)
            }));
        }
        value.read_from(file.clone())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn head(self, entry: &Entry) -> Head {
        let name = || inline_name(self.at(entry.text));
        match entry.kind {
            EntryKind::Symbol => Head::Atom(Atom::Symbol(name())),
            EntryKind::String => Head::Atom(Atom::String(name())),
            EntryKind::Text => Head::Atom(Atom::Text(name())),
            EntryKind::True => Head::Atom(Atom::Binary(true)),
            EntryKind::False => Head::Atom(Atom::Binary(false)),
            EntryKind::Integer => Head::Atom(Atom::Number(self.integer_of(entry).into())),
            // The scan has seen that it is a short run of digits with one point.
            EntryKind::Decimal => {
                self.at(entry.text).parse::<Number>().map_or(Head::Any, |number| Head::Atom(Atom::Number(number)))
            }
            EntryKind::Typed => Head::Structure(Some(name())),
            EntryKind::Untyped => Head::Structure(None),
            EntryKind::Collection(org) => Head::Collection(org),
            EntryKind::Alternation => Head::Alternation,
        }
    }

    /// The number of an entry of the kind [`EntryKind::Integer`].
    #[inline]
    pub fn integer_of(self, entry: &Entry) -> i64 {
        let magnitude = |digits: &[u8]| digits.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        match &self.text.as_bytes()[entry.text.0 as usize..entry.text.1 as usize] {
            [b'-', digits @ ..] => -magnitude(digits),
            digits => magnitude(digits),
        }
    }
}
