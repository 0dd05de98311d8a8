//! Matches with the words around them.

use std::collections::VecDeque;
use std::ops::Range;

use tei_fs::corpus::Word;
use unicode_width::UnicodeWidthStr;

use super::FileName;
use super::json::{JsonLines, push_member};
use crate::arguments::LineFormat;

/// The columns of a terminal that a word of context is given.
const WIDTH_PER_WORD: usize = 7;

pub struct Match<'a, 'd> {
    pub window: &'a VecDeque<Word<'d>>,
    /// Those of the window that match.
    pub words: Range<usize>,
    /// The most words to show on each side.
    pub context: usize,
}

impl Match<'_, '_> {
    /// The left context, the match and the right context.
    fn texts(&self) -> [String; 3] {
        let Range { start, end } = self.words;
        let text =
            |range| Vec::from_iter(self.window.range(range).map(Word::text).filter(|text| !text.is_empty())).join(" ");
        [
            start.saturating_sub(self.context)..start,
            start..end,
            end..end.saturating_add(self.context).min(self.window.len()),
        ]
        .map(text)
    }
}

pub struct Concordance {
    format: LineFormat,
    is_aligned: bool,
    json: JsonLines,
    file: FileName,
}

/// The end of the text, in exactly so many columns.
fn right_aligned(text: &str, width: usize) -> String {
    let kept = text
        .char_indices()
        .map(|(at, _)| &text[at..])
        .find(|rest| rest.width() + usize::from(rest.len() < text.len()) <= width)
        .unwrap_or_default();
    let kept = if kept.len() < text.len() && width > 0 { format!("…{kept}") } else { kept.to_owned() };
    " ".repeat(width.saturating_sub(kept.width())) + &kept
}

impl Concordance {
    pub fn new(format: LineFormat, is_aligned: bool) -> Self {
        Self { format, is_aligned, json: JsonLines::default(), file: FileName::default() }
    }

    pub fn push(&mut self, out: &mut Vec<u8>, found: &Match<'_, '_>) {
        let first = &found.window[found.words.start];
        let texts = found.texts();
        if self.format == LineFormat::Json {
            self.json.start(out, first.file(), first.line());
            push_member(out, "left", &texts[0]);
            push_member(out, "right", &texts[2]);
            for (index, word) in found.window.range(found.words.clone()).enumerate() {
                out.extend_from_slice(if index == 0 { br#","words":["# } else { b"," });
                self.json.word(out, word);
            }
            return out.extend_from_slice(b"]}\n");
        }
        let [left, matched, right] = texts.map(|text| text.replace(char::is_control, " "));
        let file = self.file.of(first.file());
        let line = if self.is_aligned {
            let left = right_aligned(&left, found.context.min(20) * WIDTH_PER_WORD);
            let gap = " ".repeat((found.words.len() * 10).saturating_sub(matched.width()));
            format!("{file}:{:<6} {left}  {matched}{gap}  {right}", first.line()).trim_end().to_owned()
        } else {
            format!("{file}:{}\t{left}\t{matched}\t{right}", first.line())
        };
        out.extend(line.bytes().chain([b'\n']));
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
