//! Going through the running text, element by element.

use std::ops::Range;

use super::frame::{Content, Frame, Role};
use super::gap::Gap;
use super::selection::WordElements;
use super::sentences::{FoundWord, Sentences};
use super::spaces::is_blank_c;
use super::strays::Strays;
use super::verdict::Verdict;
use crate::corpus::analysis::Provenance;
use crate::corpus::carriers::{Analyses, Carriers};
use crate::corpus::memo::Memo;
use crate::document::Document;
use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::reading::Reading;
use crate::warning::{Warning, WarningKind, Warnings};

/// Finds the words among some rows, in the order of the file.
pub(in crate::corpus) struct Walk<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    elements: WordElements<'d>,
    sentence_name: Option<&'d str>,
    /// The rows that are still to come.
    rows: Range<RowId>,
    /// How much of the table's text has been passed.
    offset: usize,
    /// The innermost open element, and those around it.
    frame: Frame,
    outer_frames: Vec<Frame>,
    sentences: Sentences<'d>,
    strays: Strays<'d>,
    /// For each open choice whose words are not in its chosen child: that child, and the one that has them.
    swapped_options: Vec<[RowId; 2]>,
    /// How many words had been found when the outermost open token began.
    token_start: Option<usize>,
    /// Whether there are rows of included files that are not this document's.
    has_foreign_rows: bool,
    is_finished: bool,
}

/// Whether a text has only the white space of XML. With no early exit, many bytes are compared at once.
#[inline]
fn is_blank(text: &str) -> bool {
    text.bytes().fold(0, u8::max) <= b' '
}

impl<'d> Walk<'d> {
    pub fn new(document: &'d Document, elements: WordElements<'d>, rows: Range<RowId>, earlier_sentences: u32) -> Self {
        let table = elements.table;
        let first = Some(rows.start).filter(|_| !rows.is_empty());
        let root = first.map_or(0, |first| table.parent(first));
        let offset = first.map_or(0, |first| table.bytes_of(first).start);
        Self {
            document,
            table,
            elements,
            sentence_name: document.options().sentence_element.as_deref(),
            rows,
            offset,
            frame: Frame { row: root, end: RowId::MAX, role: Role::None, content: Content::Running },
            outer_frames: Vec::new(),
            sentences: Sentences::new(Memo::of(table).fragments(elements), earlier_sentences),
            strays: Strays::new(document, elements),
            swapped_options: Vec::new(),
            token_start: None,
            has_foreign_rows: document.stretch.is_none() && document.view.members.len() > 1,
            is_finished: false,
        }
    }

    #[inline]
    pub fn next(&mut self, carriers: &mut Carriers<'d>, warnings: &mut Warnings) -> Option<FoundWord> {
        loop {
            if let Some(word) = self.sentences.take_settled() {
                return Some(word);
            }
            if self.is_finished {
                return None;
            }
            while self.frame.end <= self.rows.start {
                self.leave(warnings);
            }
            match self.rows.next() {
                Some(row) => self.enter(row, carriers, warnings),
                None => self.finish(),
            }
        }
    }

    fn finish(&mut self) {
        // An included part may end the rows in the middle of some elements. Their text is not ours to pass.
        while !self.outer_frames.is_empty() {
            self.close_frame();
        }
        self.sentences.end_text();
        self.is_finished = true;
    }

    /// Passes the text up to an offset, which lies directly in the innermost open element. `near` is the last
    /// element that starts before it.
    #[inline]
    fn pass_text(&mut self, until: usize, near: RowId, warnings: &mut Warnings) {
        let text = &self.table.text[self.offset..until];
        self.offset = until;
        if text.is_empty() || self.frame.content == Content::Word {
            return;
        }
        if !is_blank(text) {
            self.pass_visible_text(text, near, warnings);
        } else if !self.table.kind(self.frame.row).drops_blank_text() {
            self.pass_white_space(text);
        }
    }

    #[inline]
    fn pass_white_space(&mut self, text: &str) {
        self.sentences.add_to_gap(Gap::WHITE);
        if text.bytes().any(|byte| byte == b'\n') {
            self.sentences.add_to_gap(Gap::NEW_LINE);
        }
    }

    #[inline(never)]
    fn pass_visible_text(&mut self, text: &'d str, near: RowId, warnings: &mut Warnings) {
        if text.contains(char::is_whitespace) {
            self.sentences.add_to_gap(Gap::WHITE);
        }
        if self.frame.content != Content::Running || text.trim().is_empty() || !self.strays.are_reported() {
            return;
        }
        self.sentences.pass_stray_text();
        let frames = std::iter::once(&self.frame).chain(self.outer_frames.iter().rev());
        self.strays.pass_text(text, near, frames, warnings);
    }

    #[inline]
    fn skip(&mut self, row: RowId) {
        self.rows.start = self.table.end(row).min(self.rows.end);
        self.offset = self.table.bytes_of(row).end;
    }

    #[inline]
    fn open_frame(&mut self, row: RowId, role: Role, content: Content) {
        let frame = Frame { row, end: self.table.end(row), role, content };
        self.outer_frames.push(std::mem::replace(&mut self.frame, frame));
    }

    #[inline]
    fn enter(&mut self, row: RowId, carriers: &mut Carriers<'d>, warnings: &mut Warnings) {
        self.pass_text(self.table.bytes_of(row).start, row.saturating_sub(1), warnings);
        if self.is_passed_over(row) {
            return self.skip(row);
        }
        let kind = self.table.kind(row);
        match self.frame.content {
            Content::Word if kind != RowKind::Note => return self.open_frame(row, Role::None, Content::Word),
            Content::Token if matches!(self.table.name(row), "pc" | "c") => {
                return self.open_frame(row, Role::None, Content::Word);
            }
            _ => {}
        }
        if self.elements.need_analyses() {
            return self.enter_annotated(row, carriers, warnings);
        }
        if !self.elements.include(row) {
            if kind == RowKind::Other {
                self.pass_editorial_mark(row, warnings);
            }
            return self.enter_other(row);
        }
        match Verdict::on(self.elements, row, carriers, warnings) {
            Verdict::Word(analyses) => self.enter_word(row, analyses, warnings),
            Verdict::Whole if kind == RowKind::Word => self.enter_token(row),
            Verdict::Whole => self.enter_other(row),
            Verdict::Nothing => self.pass_empty_token(row),
        }
    }

    /// Heeds the empty elements that speak of the text around them.
    fn pass_editorial_mark(&mut self, row: RowId, warnings: &mut Warnings) {
        match (self.table.name(row), self.elements.reading) {
            // The words on its two sides were no neighbours.
            ("gap", _) => self.sentences.pass_stray_text(),
            (name @ "delSpan", Reading::Edited) | (name @ "addSpan", Reading::Original) => {
                warnings.add(WarningKind::UnappliedSpan, || {
                    let message = format!(
                        "the words after this `{name}` are kept: to leave them out, put them in `{}` elements",
                        name.trim_end_matches("Span")
                    );
                    Warning::new(WarningKind::UnappliedSpan, message, self.document.place_of(self.table, row))
                });
            }
            _ => {}
        }
    }

    /// Whether neither the element nor anything in it is a word of this document.
    #[inline]
    fn is_passed_over(&self, row: RowId) -> bool {
        if self.has_foreign_rows && self.table.context(row).member != 0 {
            return true;
        }
        let is_swapped = self.swapped_options.last().is_some_and(|options| options.contains(&row));
        let is_left_out = self.table.is_left_out(row, self.elements.reading) != is_swapped;
        if !is_left_out && self.table.kind(row) != RowKind::Header {
            return false;
        }
        // Whoever asks for the structures gets them all, wherever they lie.
        !self.elements.are_structures() && (!is_left_out || !self.elements.include_left_out(row))
    }

    #[inline]
    fn add_word(&mut self, row: RowId, analyses: Option<Analyses>, warnings: &mut Warnings) {
        let [mut before, mut after] = Gap::joins_of(self.table, row);
        let [starts_white, ends_white] = self.white_edges(row);
        if starts_white {
            before |= Gap::WHITE;
        }
        if ends_white {
            after |= Gap::WHITE;
        }
        if self.token_start.is_some_and(|start| start < self.sentences.word_count()) {
            before |= Gap::IN_TOKEN;
        }
        self.sentences.add_to_gap(before);
        self.sentences.add_word(row, analyses);
        self.sentences.add_to_gap(after);
        self.strays.pass_word(row, warnings);
    }

    /// Whether the word's text starts with white space, and whether it ends with some.
    #[inline]
    fn white_edges(&self, row: RowId) -> [bool; 2] {
        let edges = |text: &str| [text.starts_with(char::is_whitespace), text.ends_with(char::is_whitespace)];
        let written = &self.table.text[self.table.bytes_of(row)];
        if self.table.descendants(row).is_empty() || !written.contains(char::is_whitespace) {
            return edges(written);
        }
        edges(&self.table.spaced_text_of(row, self.elements.reading, &mut |_| "?".into()))
    }

    #[inline]
    fn enter_word(&mut self, row: RowId, analyses: Option<Analyses>, warnings: &mut Warnings) {
        self.add_word(row, analyses, warnings);
        self.pass_sentence_mark(row);
        if self.table.descendants(row).any(|inner| self.table.kind(inner) == RowKind::Note) {
            self.open_frame(row, Role::None, Content::Word);
        } else {
            self.skip(row);
        }
    }

    #[inline]
    fn pass_sentence_mark(&mut self, row: RowId) {
        if self.table.known(row, Known::Unit) == Some("sentence") && self.table.name(row) == "pc" {
            self.sentences.end_unmarked_sentence();
        }
    }

    fn pass_empty_token(&mut self, row: RowId) {
        if is_blank_c(self.table, row) {
            self.sentences.add_to_gap(Gap::BLANK_C);
        }
        if self.white_edges(row).contains(&true) {
            self.sentences.add_to_gap(Gap::WHITE);
        }
        self.pass_sentence_mark(row);
        self.open_frame(row, Role::None, Content::Word);
    }

    fn enter_token(&mut self, row: RowId) {
        if self.token_start.is_some() {
            return self.open_frame(row, Role::None, Content::Token);
        }
        self.token_start = Some(self.sentences.word_count());
        self.sentences.add_to_gap(Gap::joins_of(self.table, row)[0]);
        self.open_frame(row, Role::Token, Content::Token);
    }

    /// Enters an element of a file whose words are its annotated elements. These may lie in each other.
    fn enter_annotated(&mut self, row: RowId, carriers: &mut Carriers<'d>, warnings: &mut Warnings) {
        let analyses = carriers.analyses(row, warnings);
        let is_block = self.table.kind(row).is_block();
        if is_block && analyses.iter().all(|analysis| analysis.0.source == Provenance::Lost) {
            for error in analyses.iter().filter_map(|analysis| analysis.value().err()) {
                let context =
                    format!("this `{}` is not taken as a word, since its `ana` is lost: ", self.table.name(row));
                let warning = || {
                    Warning::new(WarningKind::LostAnalysis, error.to_message().after(&context), error.place().clone())
                };
                warnings.add(WarningKind::LostAnalysis, warning);
            }
            return self.enter_other(row);
        }
        if analyses.is_empty() && !self.document.has_plain_tag(self.table, row) {
            return self.enter_other(row);
        }
        self.add_word(row, Some(analyses), warnings);
        if self.table.descendants(row).all(|inner| self.table.kind(inner).is_value()) {
            self.skip(row);
        } else if is_block {
            self.open_frame(row, Role::None, self.frame.content);
        } else {
            self.enter_other(row);
        }
    }

    /// Enters an element that is no word.
    #[inline]
    fn enter_other(&mut self, row: RowId) {
        let table = self.table;
        let kind = table.kind(row);
        let mut content = self.frame.content;
        let is_sentence = self.sentence_name.map_or(kind == RowKind::Sentence, |name| table.name(row) == name);
        let role = match kind {
            RowKind::Note => {
                self.sentences.enter_note();
                self.strays.enter_note();
                content = Content::Running;
                Role::Note
            }
            _ if is_sentence => {
                self.pass_edge_of_sentence(row);
                self.sentences.enter_sentence(row);
                Role::Sentence
            }
            RowKind::Block | RowKind::Container | RowKind::Text | RowKind::Header => {
                self.pass_edge_of_block();
                Role::Block
            }
            RowKind::Line => {
                self.sentences.add_to_gap(Gap::EDGE);
                Role::Line
            }
            RowKind::Character if is_blank_c(table, row) => return self.pass_empty_token(row),
            RowKind::Word | RowKind::Character if self.elements.are_named() && content == Content::Running => {
                self.sentences.add_to_gap(Gap::joins_of(table, row)[0]);
                self.sentences.pass_token();
                content = Content::Omitted;
                Role::OmittedToken
            }
            RowKind::Choice if let Some(options) = self.options_to_swap(row) => {
                self.swapped_options.push(options);
                Role::SwappedChoice
            }
            _ => {
                self.pass_break(kind);
                if self.holds_only_pointers(row) {
                    return self.pass_pointers(row);
                }
                Role::None
            }
        };
        self.open_frame(row, role, content);
    }

    /// Whether an element holds no text and no word, as an empty one or a `linkGrp` does.
    #[inline]
    fn holds_only_pointers(&self, row: RowId) -> bool {
        let table = self.table;
        table.descendants(row).all(|inner| table.kind(inner) == RowKind::Pointer && !self.elements.include(inner))
            && is_blank(&table.text[table.bytes_of(row)])
    }

    /// The fast path for such an element. A parsed corpus has a `link` for each word.
    #[inline]
    fn pass_pointers(&mut self, row: RowId) {
        let text = &self.table.text[self.table.bytes_of(row)];
        if !text.is_empty() && !self.table.kind(row).drops_blank_text() {
            self.pass_white_space(text);
        }
        self.skip(row);
    }

    #[inline]
    fn pass_break(&mut self, kind: RowKind) {
        match kind {
            RowKind::Break => self.sentences.add_to_gap(Gap::BREAK),
            RowKind::NoBreak => self.sentences.add_to_gap(Gap::NO_BREAK),
            _ => {}
        }
    }

    fn pass_edge_of_block(&mut self) {
        self.sentences.add_to_gap(Gap::EDGE);
        self.sentences.end_unmarked_sentence();
        self.strays.pass_edge_of_block();
    }

    /// The options may make a block or a line the sentence, and its edges are still spaces.
    fn pass_edge_of_sentence(&mut self, row: RowId) {
        let kind = self.table.kind(row);
        if kind.is_block() || kind == RowKind::Line {
            self.sentences.add_to_gap(Gap::EDGE);
        }
    }

    /// If the chosen child of a choice has text but no words, and just one other has words: those two.
    fn options_to_swap(&self, choice: RowId) -> Option<[RowId; 2]> {
        let chosen = self.table.chosen(choice, self.elements.reading)?;
        if self.elements.occur_in(chosen) || !self.table.has_text(chosen, self.elements.reading) {
            return None;
        }
        let mut with_words = self.table.options(choice).filter(|&option| self.elements.occur_in(option));
        let other = with_words.next()?;
        with_words.next().is_none().then_some([chosen, other])
    }

    #[inline]
    fn leave(&mut self, warnings: &mut Warnings) {
        self.pass_text(self.table.bytes_of(self.frame.row).end, self.frame.end - 1, warnings);
        self.close_frame();
    }

    fn close_frame(&mut self) {
        let Some(outer) = self.outer_frames.pop() else { return };
        let Frame { row, role, .. } = std::mem::replace(&mut self.frame, outer);
        match role {
            Role::None => {}
            Role::Sentence => {
                self.pass_edge_of_sentence(row);
                self.sentences.leave_sentence(row);
            }
            Role::Block => self.pass_edge_of_block(),
            Role::Line => self.sentences.add_to_gap(Gap::EDGE),
            Role::Note => {
                self.sentences.leave_note();
                self.strays.leave_note();
            }
            Role::Token => {
                self.token_start = None;
                self.sentences.add_to_gap(Gap::joins_of(self.table, row)[1]);
            }
            Role::OmittedToken => {
                self.sentences.add_to_gap(Gap::joins_of(self.table, row)[1]);
                self.pass_sentence_mark(row);
            }
            Role::SwappedChoice => {
                self.swapped_options.pop();
            }
        }
    }
}
