//! Which elements can be words, and which of them wins where one holds another.

use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::pointers::Options;
use crate::reading::Reading;

/// The attributes that make an outer `w` the word, if its parts have none of them.
const TAGGING: [&str; 3] = ["lemma", "pos", "msd"];
/// The alternatives of a `choice` or an `app` that a user may ask for by name.
const ALTERNATIVES: [&str; 8] = ["sic", "corr", "orig", "reg", "abbr", "expan", "lem", "rdg"];

/// The elements that can be the words of one file.
#[derive(Clone, Copy)]
pub(in crate::corpus) struct WordElements<'d> {
    pub table: &'d ElementTable,
    pub reading: Reading,
    rule: Rule<'d>,
}

#[derive(Clone, Copy, PartialEq)]
enum Rule<'d> {
    /// `w`, `pc` and `c`.
    Tokens,
    /// `pc` alone. With no `w` around, a `c` is just a letter.
    Punctuation,
    /// Those that the options name.
    Named(&'d [String]),
    /// Those with an analysis, in a file that has no `w` and no `pc`.
    Annotated,
}

impl<'d> WordElements<'d> {
    pub fn new(table: &'d ElementTable, options: &'d Options) -> Self {
        let rule = if !options.word_elements.is_empty() {
            Rule::Named(&options.word_elements)
        } else if !table.has_words {
            Rule::Annotated
        } else if table.has_element("w") {
            Rule::Tokens
        } else {
            Rule::Punctuation
        };
        Self { table, reading: options.reading, rule }
    }

    /// Whether an element is a word only by having an analysis.
    #[inline]
    pub fn need_analyses(&self) -> bool {
        matches!(self.rule, Rule::Annotated)
    }

    pub fn are_named(&self) -> bool {
        matches!(self.rule, Rule::Named(_))
    }

    /// Whether the words are the outermost structures and nothing else.
    pub fn are_structures(&self) -> bool {
        matches!(self.rule, Rule::Named(names) if names.iter().all(|name| name == "fs"))
    }

    /// The names that would select the same elements.
    pub fn names(&self) -> Vec<&'d str> {
        match self.rule {
            Rule::Named(names) => names.iter().map(String::as_str).collect(),
            Rule::Tokens if self.table.has_element("c") => vec!["w", "pc", "c"],
            _ => vec!["w", "pc"],
        }
    }

    /// Whether the element is of a kind that can be a word.
    #[inline]
    pub fn include(&self, row: RowId) -> bool {
        match (self.rule, self.table.kind(row)) {
            (Rule::Tokens, kind) => matches!(kind, RowKind::Word | RowKind::Character),
            (Rule::Punctuation, kind) => kind == RowKind::Word,
            (Rule::Annotated, kind) => !kind.is_value(),
            (Rule::Named(_), RowKind::Opaque) => false,
            (Rule::Named(names), _) => names.iter().any(|name| name == self.table.name(row)),
        }
    }

    /// Whether the element is a word although the reading leaves it out of the running text. A `span` is never
    /// running text, and a user who names `del` or `sic` wants to see them.
    pub fn include_left_out(&self, row: RowId) -> bool {
        match self.rule {
            Rule::Annotated => self.table.kind(row) == RowKind::Span,
            Rule::Named(_) if self.table.is_option(row) => {
                self.include(row) && ALTERNATIVES.contains(&self.table.name(row))
            }
            Rule::Named(_) => self.include(row),
            Rule::Tokens | Rule::Punctuation => false,
        }
    }

    /// Whether the element is a word or holds one, as far as can be told without following pointers.
    pub fn occur_in(&self, row: RowId) -> bool {
        let table = self.table;
        (row..table.end(row)).any(|row| match self.rule {
            Rule::Annotated => table.known(row, Known::Ana).is_some() || table.kind(row) == RowKind::Structure,
            _ => self.include(row),
        })
    }

    /// The outermost words in a word. A `pc` or a `c` in a `w` is none, but a piece of its text.
    pub fn parts(&self, word: RowId) -> impl Iterator<Item = RowId> + use<'d> {
        let elements = *self;
        let table = self.table;
        let is_token = matches!(table.kind(word), RowKind::Word | RowKind::Character);
        let mut rows = table.descendants(word);
        std::iter::from_fn(move || {
            loop {
                let row = rows.next()?;
                let is_piece = is_token && matches!(table.name(row), "pc" | "c");
                if is_piece || table.kind(row) == RowKind::Note || table.is_left_out(row, elements.reading) {
                    rows.start = table.end(row);
                } else if elements.include(row) {
                    rows.start = table.end(row);
                    return Some(row);
                }
            }
        })
    }

    /// Whether a word with [parts](Self::parts) has something that would be lost if they stood in its place.
    /// Its analyses are not considered.
    pub fn outweighs_parts(&self, word: RowId) -> bool {
        let is_tagged = |row: RowId| TAGGING.iter().any(|name| self.table.attribute(row, name).is_some());
        let holds_tagged = |part: RowId| (part..self.table.end(part)).any(is_tagged);
        if is_tagged(word) && !self.parts(word).any(holds_tagged) {
            return true;
        }
        self.has_text_beside_parts(word) && self.parts(word).any(|part| self.table.has_text(part, self.reading))
    }

    /// The parts themselves are not read, or words in words in words would be read once for each level.
    fn has_text_beside_parts(&self, word: RowId) -> bool {
        let table = self.table;
        let mut parts = self.parts(word).peekable();
        let mut rows = table.descendants(word);
        while let Some(row) = rows.next() {
            let is_part = parts.next_if_eq(&row).is_some();
            if is_part || table.kind(row) == RowKind::Note || table.is_left_out(row, self.reading) {
                rows.start = table.end(row);
            } else if table.kind(row) == RowKind::Glyph || table.has_direct_text(row) {
                return true;
            }
        }
        table.has_direct_text(word)
    }

    /// Whether the element has no text, and nothing by which it could get one.
    pub fn is_empty(&self, row: RowId) -> bool {
        let table = self.table;
        !table.has_text(row, self.reading)
            && ["corresp", "from", "norm"].iter().all(|name| table.attribute(row, name).is_none())
            && table.children(row).all(|child| table.name(child) != "ptr")
    }

    /// Whether the word has letters, but only such as the reading rejects, as in `<w><del>big</del></w>`.
    pub fn is_struck_out(&self, word: RowId) -> bool {
        let table = self.table;
        let has_letters = |row: RowId| !table.text[table.bytes_of(row)].trim().is_empty();
        table.descendants(word).any(|row| table.is_rejected(row, self.reading) && has_letters(row))
            && !table.has_text(word, self.reading)
    }
}
