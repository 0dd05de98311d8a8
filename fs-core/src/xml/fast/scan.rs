//! Reading a whole `fs` onto a tape, if all of it is spelled as programs write it and needs no warning.

use super::class::{self, BEYOND_ASCII, COLON, NAME, NAME_START, SPACE, VISIBLE};
use super::tape::{Entry, EntryKind, Span, Tape};
use crate::limits::Limits;
use crate::place::LineColumn;
use crate::value::{Org, is_word};
use crate::xml::element::is_xml_name;

/// Bigger structures are rare, and are left to the general path, which minds the stack and finds
/// repeated names without comparing every pair.
const MOST_LEVELS: usize = 16;
const MOST_ENTRIES: usize = 4096;
const MOST_FEATURES: u32 = 64;
const MOST_ATTRIBUTES: usize = 8;
const MOST_BYTES: usize = 1 << 24;
/// Every number of so many digits fits an `i64`.
const MOST_DIGITS: usize = 18;

struct Scanner<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    line: u32,
    /// What to take from an offset on this line to get its column. It wraps around.
    origin: usize,
    levels_left: usize,
    most_entries: usize,
    tape: &'a mut Tape,
}

impl Tape {
    /// Scans the `fs` whose `<` is at `start`, and says whether the tape now holds it.
    #[inline]
    pub(crate) fn scan(&mut self, text: &str, start: usize, position: LineColumn, limits: &Limits) -> bool {
        let text = &text[start..];
        let text = if text.len() > MOST_BYTES { &text[..text.floor_char_boundary(MOST_BYTES)] } else { text };
        // Lines and columns saturate, which only the general path minds.
        if !limits.allows_fast_path || position.line.max(position.column) > u32::MAX / 2 {
            return false;
        }
        self.entries.clear();
        self.entries.reserve(16);
        self.attributes.clear();
        let mut scanner = Scanner {
            text,
            bytes: text.as_bytes(),
            at: 0,
            line: position.line,
            origin: 0usize.wrapping_sub(position.column as usize),
            levels_left: limits.depth.min(MOST_LEVELS),
            most_entries: limits.nodes.min(MOST_ENTRIES),
            tape: self,
        };
        let is_whole = text.starts_with("<fs") && scanner.value(Span::default(), LineColumn::default()).is_some();
        let end = start + scanner.at;
        self.end_position = scanner.position();
        self.range = start..end;
        is_whole
    }
}

impl Scanner<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn position(&self) -> LineColumn {
        LineColumn { line: self.line, column: self.at.wrapping_sub(self.origin) as u32 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const N: usize>(&mut self, expected: &[u8; N]) -> bool {
        let is_there = self.bytes.get(self.at..self.at + N).is_some_and(|found| found == expected);
        self.at += if is_there { N } else { 0 };
        is_there
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect<const N: usize>(&mut self, expected: &[u8; N]) -> Option<()> {
        self.take(expected).then_some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_of_empty_tag(&mut self) -> Option<()> {
        (self.take(b"\"/>") || self.take(b"\" />")).then_some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_blanks(&mut self) {
        while let Some(&byte) = self.bytes.get(self.at).filter(|&&byte| byte <= b' ') {
            match byte {
                b' ' | b'\t' => {}
                b'\n' => {
                    self.line += 1;
                    self.origin = self.at;
                }
                b'\r' if self.bytes.get(self.at + 1) == Some(&b'\n') => {}
                _ => return,
            }
            self.at += 1;
        }
    }

    /// Passes the bytes of these ASCII classes. It also passes characters beyond ASCII, but then declines
    /// unless `allows` accepts the whole run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, classes: u8, allows: impl FnOnce(&str) -> bool) -> Option<Span> {
        let start = self.at;
        self.at = class::skip(self.bytes, start, classes);
        if *self.bytes.get(self.at)? >= 0x80 {
            self.run_beyond_ascii(classes);
            self.text.get(start..self.at).filter(|run| allows(run))?;
        }
        Some(Span(start as u32, self.at as u32))
    }

    #[inline(never)]
    fn run_beyond_ascii(&mut self, classes: u8) {
        let start = self.at;
        self.at = class::skip(self.bytes, start, classes | BEYOND_ASCII);
        let continuations = self.bytes[start..self.at].iter().filter(|&&byte| byte & 0xC0 == 0x80).count();
        self.origin = self.origin.wrapping_add(continuations);
    }

    /// A symbol or a type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn word(&mut self) -> Option<Span> {
        self.run(VISIBLE, is_word).filter(|word| word.0 != word.1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, entry: Entry) -> Option<()> {
        if self.tape.entries.len() >= self.most_entries {
            return None;
        }
        self.tape.entries.push(entry);
        Some(())
    }

    /// An entry for a value that starts here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entry(&self, name: Span, feature_position: LineColumn) -> Option<Entry> {
        (self.levels_left > 0).then(|| Entry {
            kind: EntryKind::Untyped,
            end: self.tape.entries.len() as u32 + 1,
            parts: 0,
            name,
            text: Span::default(),
            attributes: Span::default(),
            tag_start: self.at as u32,
            feature_position,
            position: self.position(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, name: Span, feature_position: LineColumn) -> Option<()> {
        let mut entry = self.entry(name, feature_position)?;
        if self.take(b"<symbol value=\"") {
            entry.kind = EntryKind::Symbol;
            entry.text = self.word()?;
            self.end_of_empty_tag()?;
        } else if self.take(b"<string>") {
            entry.kind = EntryKind::String;
            entry.text = self.run(VISIBLE | SPACE, |_| true)?;
            self.expect(b"</string>")?;
        } else if self.take(b"<binary value=\"") {
            if self.take(b"true") {
                entry.kind = EntryKind::True;
            } else {
                self.expect(b"false")?;
                entry.kind = EntryKind::False;
            }
            self.end_of_empty_tag()?;
        } else if self.take(b"<numeric value=\"") {
            (entry.kind, entry.text) = self.number()?;
            self.end_of_empty_tag()?;
        } else {
            return self.compound(entry);
        }
        self.push(entry)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn digits(&mut self) -> Option<()> {
        let count = self.bytes[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (1..=MOST_DIGITS).contains(&count).then_some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self) -> Option<(EntryKind, Span)> {
        let start = self.at;
        self.take(b"-");
        self.digits()?;
        let mut kind = EntryKind::Integer;
        if self.take(b".") {
            self.digits()?;
            kind = EntryKind::Decimal;
        }
        Some((kind, Span(start as u32, self.at as u32)))
    }

    fn compound(&mut self, mut entry: Entry) -> Option<()> {
        let index = self.tape.entries.len();
        self.push(entry)?;
        self.levels_left -= 1;
        if self.take(b"<fs") {
            self.structure_attributes(&mut entry)?;
            if !self.take(b"/>") {
                self.expect(b">")?;
                entry.parts = self.features(index)?;
            }
        } else if self.take(b"<vAlt>") {
            entry.kind = EntryKind::Alternation;
            entry.parts = self.members().filter(|&count| count > 1)?;
            self.expect(b"</vAlt>")?;
        } else {
            self.expect(b"<vColl")?;
            entry.kind = EntryKind::Collection(self.organisation());
            if !self.take(b"/>") {
                self.expect(b">")?;
                entry.parts = self.members()?;
                self.expect(b"</vColl>")?;
            }
        }
        self.levels_left += 1;
        entry.end = self.tape.entries.len() as u32;
        self.tape.entries[index] = entry;
        Some(())
    }

    fn organisation(&mut self) -> Org {
        if self.take(b" org=\"set\"") {
            Org::Set
        } else if self.take(b" org=\"bag\"") {
            Org::Bag
        } else {
            self.take(b" org=\"list\"");
            Org::List
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn structure_attributes(&mut self, entry: &mut Entry) -> Option<()> {
        let first = self.tape.attributes.len();
        let mut has_namespace = false;
        while self.bytes.get(self.at) == Some(&b' ') {
            if entry.kind == EntryKind::Untyped && self.take(b" type=\"") {
                entry.kind = EntryKind::Typed;
                entry.text = self.word()?;
            } else if !has_namespace && self.take(b" xmlns=\"") {
                has_namespace = true;
                self.run(VISIBLE, |_| false)?;
            } else {
                self.other_attribute(first)?;
            }
            self.expect(b"\"")?;
        }
        entry.attributes = Span(first as u32, self.tape.attributes.len() as u32);
        Some(())
    }

    /// An attribute that is only kept. Those of the same tag start at `first`.
    #[inline(never)]
    fn other_attribute(&mut self, first: usize) -> Option<()> {
        self.at += 1;
        let span = self.run(NAME | COLON, |_| false)?;
        let name = self.bytes_at(span);
        let earlier = &self.tape.attributes[first..];
        let is_only_kept = match name {
            b"xml:id" | b"xml:lang" => true,
            b"type" | b"xmlns" | b"feats" | b"copyOf" => false,
            _ => class::has(*name.first()?, NAME_START) && !name.contains(&b':'),
        };
        if !is_only_kept
            || earlier.len() >= MOST_ATTRIBUTES
            || earlier.iter().any(|&(other, _)| self.bytes_at(other) == name)
        {
            return None;
        }
        self.expect(b"=\"")?;
        let value = self.run(VISIBLE | SPACE, |_| true)?;
        self.tape.attributes.push((span, value));
        Some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes_at(&self, span: Span) -> &[u8] {
        &self.bytes[span.0 as usize..span.1 as usize]
    }

    fn members(&mut self) -> Option<u32> {
        for count in 0.. {
            self.skip_blanks();
            if self.bytes[self.at..].starts_with(b"</") {
                return Some(count);
            }
            self.value(Span::default(), LineColumn::default())?;
        }
        None
    }

    /// The features and the end tag of the structure at `parent`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn features(&mut self, parent: usize) -> Option<u32> {
        // Each name sets one bit by a cheap hash, so that few names have to be compared.
        let mut seen = 0u64;
        for count in 0..MOST_FEATURES {
            self.skip_blanks();
            let position = self.position();
            if !self.take(b"<f name=\"") {
                self.expect(b"</fs>")?;
                return Some(count);
            }
            let first = *self.bytes.get(self.at).filter(|&&first| class::has(first, NAME_START | BEYOND_ASCII))?;
            let name = self.run(NAME, is_xml_name)?;
            let bit =
                1 << ((u32::from(first) * 3 + u32::from(self.bytes[self.at - 1]) + (name.1 - name.0) * 11) % u64::BITS);
            if seen & bit != 0 && self.is_repeat(parent, name) {
                return None;
            }
            seen |= bit;
            self.expect(b"\">")?;
            self.skip_blanks();
            if self.bytes.get(self.at) == Some(&b'<') {
                self.value(name, position)?;
            } else {
                self.bare_text(name, position)?;
            }
            self.skip_blanks();
            self.expect(b"</f>")?;
        }
        None
    }

    #[inline(never)]
    fn is_repeat(&self, parent: usize, name: Span) -> bool {
        let entries = &self.tape.entries;
        let mut siblings = std::iter::successors(entries.get(parent + 1), |entry| entries.get(entry.end as usize));
        siblings.any(|entry| self.bytes_at(entry.name) == self.bytes_at(name))
    }

    #[inline(never)]
    fn bare_text(&mut self, name: Span, feature_position: LineColumn) -> Option<()> {
        let entry = self.entry(name, feature_position)?;
        let run = self.run(VISIBLE | SPACE, |_| true)?;
        let length = self.bytes_at(run).trim_ascii_end().len() as u32;
        if length == 0 {
            return None;
        }
        self.push(Entry { kind: EntryKind::Text, text: Span(run.0, run.0 + length), ..entry })
    }
}
