//! One value on a tape, for code that reads it without building it.

use super::tape::{Entry, EntryKind, TapeStructure};
use crate::value::{Atom, Head, Value};

/// A structure on a tape, or one of its parts.
#[derive(Clone, Copy)]
pub struct TapeValue<'a> {
    structure: &'a TapeStructure<'a>,
    entry: &'a Entry,
}

/// The features or members of a [`TapeValue`].
#[derive(Clone)]
pub struct TapeParts<'a> {
    structure: &'a TapeStructure<'a>,
    next: u32,
    end: u32,
}

impl<'a> TapeValue<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(structure: &'a TapeStructure<'a>, index: usize) -> Self {
        Self { structure, entry: &structure.entries()[index] }
    }

    /// The index of its entry. It is not kept, so that the whole fits two registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(self) -> usize {
        (std::ptr::from_ref(self.entry).addr() - self.structure.entries().as_ptr().addr()) / size_of::<Entry>()
    }

    /// The name of the feature that holds it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn name(self) -> &'a str {
        self.structure.name_of(self.entry)
    }

    /// Whether that feature has this name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_named(self, name: &str) -> bool {
        crate::value::same_bytes(self.structure.bytes_at(self.entry.name), name.as_bytes())
    }

    /// How many features or members it has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn part_count(self) -> usize {
        self.entry.parts as usize
    }

    /// Whether it is a structure of this type, or of none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn may_be_of_type(self, name: &str) -> bool {
        self.entry.kind == EntryKind::Untyped || self.type_name().is_some_and(|own| crate::value::same_name(own, name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn type_name(self) -> Option<&'a str> {
        (self.entry.kind == EntryKind::Typed).then(|| self.structure.text_of(self.entry))
    }

    /// The text of a symbol or a string, and whether it is a string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word(self) -> Option<(&'a str, bool)> {
        let entry = self.entry;
        matches!(entry.kind, EntryKind::Symbol | EntryKind::String)
            .then(|| (self.structure.text_of(entry), entry.kind == EntryKind::String))
    }

    /// [`word`](Self::word) as bytes, which spares the check that they end between two characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word_bytes(self) -> Option<(&'a [u8], bool)> {
        matches!(self.entry.kind, EntryKind::Symbol | EntryKind::String)
            .then(|| (self.structure.bytes_at(self.entry.text), self.entry.kind == EntryKind::String))
    }

    /// The truth of a binary value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truth(self) -> Option<bool> {
        matches!(self.entry.kind, EntryKind::True | EntryKind::False).then(|| self.entry.kind == EntryKind::True)
    }

    /// The number, if it is written as a short integer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn integer(self) -> Option<i64> {
        (self.entry.kind == EntryKind::Integer).then(|| self.structure.integer_of(self.entry))
    }

    /// The atom, if it is one.
    #[inline]
    pub fn atom(self) -> Option<Atom> {
        if self.entry.kind == EntryKind::Typed {
            return None;
        }
        if let Head::Atom(atom) = self.structure.head(self.entry) { Some(atom) } else { None }
    }

    /// An attribute of a structure, other than its type.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.structure.attributes_of(self.entry).find(|&(own, _)| own == name).map(|(_, text)| text)
    }

    /// Its features or members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parts(self) -> TapeParts<'a> {
        TapeParts { structure: self.structure, next: self.index() as u32 + 1, end: self.entry.end }
    }

    /// The value, just as the general path builds it.
    pub fn to_value(self) -> Value {
        self.structure.to_value(self.index(), &None)
    }
}

impl<'a> Iterator for TapeParts<'a> {
    type Item = TapeValue<'a>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<TapeValue<'a>> {
        if self.next >= self.end {
            return None;
        }
        let part = TapeValue::at(self.structure, self.next as usize);
        self.next = part.entry.end;
        Some(part)
    }
}
