//! Matches with the words around them.

use tei_fs::Result;
use tei_fs::corpus::cells::FileName;
use tei_fs::corpus::{Columns, Match, Matches, Word};
use unicode_width::UnicodeWidthStr;

use super::WordWriter;
use super::delimited::Dialect;
use super::json::{JsonLines, push_member};
use crate::output::{Pieces, send, send_if_full};

/// The columns of a terminal that a word of context is given.
const WIDTH_PER_WORD: usize = 7;
/// The most columns that the context on one side is given.
const WIDEST_CONTEXT: usize = 20 * WIDTH_PER_WORD;
/// The columns that a word of the match is given.
const WIDTH_PER_MATCHED_WORD: usize = 10;

#[derive(Clone, Copy)]
pub enum Style {
    Json,
    Tabs,
    /// For a terminal, with room for so many words on each side.
    Aligned {
        context: usize,
    },
}

pub struct Concordance {
    style: Style,
    /// Those of the first matched word that are shown after the right context.
    columns: Columns,
    json: JsonLines,
    file: FileName,
}

/// The words' texts, with a space between each two.
fn joined(words: &[Word<'_>]) -> String {
    let texts: Vec<&str> = words.iter().map(Word::text).filter(|text| !text.is_empty()).collect();
    texts.join(" ")
}

/// [`joined`], for a line in which no character may move the cursor.
fn printable(words: &[Word<'_>]) -> String {
    let text = joined(words);
    if text.contains(char::is_control) { text.replace(char::is_control, " ") } else { text }
}

/// The text in at least so many columns.
fn padded(text: String, width: usize) -> String {
    let gap = width.saturating_sub(text.width());
    text + &" ".repeat(gap)
}

/// The end of the text, in exactly so many columns.
fn right_aligned(text: &str, width: usize) -> String {
    let mut kept = text.to_owned();
    if text.width() > width {
        let mut ends = text.char_indices().map(|(start, _)| &text[start..]);
        let end = ends.find(|end| end.width() < width).unwrap_or_default();
        kept = if width > 0 { format!("…{end}") } else { String::new() };
    }
    " ".repeat(width.saturating_sub(kept.width())) + &kept
}

impl Concordance {
    pub fn new(style: Style, columns: Columns) -> Self {
        Self { style, columns, json: JsonLines::default(), file: FileName::default() }
    }

    fn push_json(&mut self, out: &mut Vec<u8>, found: &Match<'_>) {
        let first = &found.words()[0];
        self.json.start(out, first.file(), first.line());
        push_member(out, "left", &joined(found.left()));
        push_member(out, "right", &joined(found.right()));
        out.extend_from_slice(br#","words":["#);
        for (index, word) in found.words().iter().enumerate() {
            if index > 0 {
                out.push(b',');
            }
            self.json.word(out, word);
        }
        out.push(b']');
        if self.columns.names().len() > 0 {
            push_member(out, "values", &self.columns.cells(first));
        }
        out.push(b'}');
    }

    fn push_with_tabs(&mut self, out: &mut Vec<u8>, found: &Match<'_>) {
        let first = &found.words()[0];
        Dialect::Tsv.push_cell(out, &format!("{}:{}", self.file.of(first.file()), first.line()));
        for words in [found.left(), found.words(), found.right()] {
            Dialect::Tsv.push_next_cell(out, &printable(words));
        }
        self.columns.each_cell(first, |_, cell| Dialect::Tsv.push_next_cell(out, cell));
    }

    fn push_aligned(&mut self, out: &mut Vec<u8>, found: &Match<'_>, context: usize) {
        let first = &found.words()[0];
        let file = self.file.of(first.file());
        let width = context.saturating_mul(WIDTH_PER_WORD).min(WIDEST_CONTEXT);
        let left = right_aligned(&printable(found.left()), width);
        let matched = printable(found.words());
        let matched = padded(matched, found.words().len() * WIDTH_PER_MATCHED_WORD);
        let right = padded(printable(found.right()), width);
        let mut line = format!("{file}:{:<6} {left}  {matched}  {right}", first.line());
        for cell in self.columns.cells(first) {
            line += "  ";
            line += &padded(cell.replace(char::is_control, " "), WIDTH_PER_WORD);
        }
        out.extend_from_slice(line.trim_end().as_bytes());
    }
}

impl WordWriter for Concordance {
    fn document(&mut self, matches: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        let mut out = Vec::new();
        let outcome = matches.each_match(sink, |found, sink| {
            match self.style {
                Style::Json => self.push_json(&mut out, found),
                Style::Tabs => self.push_with_tabs(&mut out, found),
                Style::Aligned { context } => self.push_aligned(&mut out, found, context),
            }
            out.push(b'\n');
            send_if_full(&mut out, sink);
        });
        send(out, sink);
        outcome
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_left_context_is_aligned_by_display_width() {
        let aligned =
            ["a", "小狗", "e\u{301}e\u{301}", "a long one", "很多小狗"].map(|text| super::right_aligned(text, 6));
        assert_eq!(aligned, ["     a", "  小狗", "    e\u{301}e\u{301}", "…g one", " …小狗"]);
    }
}
