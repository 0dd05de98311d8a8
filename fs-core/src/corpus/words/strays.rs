//! Running text that lies in no word.

use super::frame::{Frame, Role};
use super::selection::WordElements;
use crate::document::Document;
use crate::file::{RowId, RowKind, normalized};
use crate::markup::UNKNOWN_GLYPH;
use crate::remedy::{Remedy, Setting};
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

/// Decides which text outside the words deserves a note, and gives it.
pub(super) struct Strays<'d> {
    document: &'d Document,
    elements: WordElements<'d>,
    /// It is worked out when there is such text.
    are_reported: Option<bool>,
    run: Run<'d>,
    /// The runs that open notes interrupt, innermost last.
    interrupted_runs: Vec<Run<'d>>,
    last_word: Option<RowId>,
    /// The next element that could be a word, as far as has been looked.
    next_word: RowId,
    /// The last element without words whose text was stray.
    last_wordless: Option<RowId>,
}

/// The text between two edges of blocks. With no word in it, it may be a heading or a label that nobody meant to
/// split into words.
#[derive(Default)]
struct Run<'d> {
    has_words: bool,
    /// The text before its first word, which is reported if that word comes.
    early_strays: Vec<Stray<'d>>,
}

/// Text that lies in no word.
struct Stray<'d> {
    /// Its first piece.
    text: &'d str,
    /// The outermost element around it that has no words, or else the one that it lies directly in.
    holder: RowId,
    /// The element whose place is given for it.
    near: RowId,
}

impl<'d> Strays<'d> {
    pub fn new(document: &'d Document, elements: WordElements<'d>) -> Self {
        Self {
            document,
            elements,
            are_reported: None,
            run: Run::default(),
            interrupted_runs: Vec::new(),
            last_word: None,
            next_word: 0,
            last_wordless: None,
        }
    }

    /// Whether the text of this file should lie in its words. It need not if they are whatever is annotated, or if
    /// they all take their text from elsewhere.
    pub fn are_reported(&mut self) -> bool {
        let elements = self.elements;
        let table = elements.table;
        let is_word_with_text = |row: RowId| {
            let kind = table.kind(row);
            elements.include(row) && kind != RowKind::Span && !kind.is_value() && table.has_text(row, elements.reading)
        };
        *self.are_reported.get_or_insert_with(|| !elements.need_analyses() && (0..table.len()).any(is_word_with_text))
    }

    #[inline]
    pub fn pass_word(&mut self, row: RowId, warnings: &mut Warnings) {
        self.last_word = Some(row);
        if !self.run.has_words {
            self.run.has_words = true;
            for stray in std::mem::take(&mut self.run.early_strays) {
                self.report(&stray, warnings);
            }
        }
    }

    pub fn pass_edge_of_block(&mut self) {
        self.run = Run::default();
    }

    pub fn enter_note(&mut self) {
        self.interrupted_runs.push(std::mem::take(&mut self.run));
    }

    pub fn leave_note(&mut self) {
        self.run = self.interrupted_runs.pop().unwrap_or_default();
    }

    /// Takes a piece of text that is in no word. `near` is the last element that starts before it, and `frames`
    /// are the open elements, innermost first.
    pub fn pass_text<'f>(
        &mut self,
        text: &'d str,
        near: RowId,
        frames: impl Iterator<Item = &'f Frame> + Clone,
        warnings: &mut Warnings,
    ) {
        let stray = match self.outermost_without_words(near + 1, frames.clone()) {
            // It is reported once, however many pieces of text it has.
            Some(holder) if self.last_wordless == Some(holder) => return,
            Some(holder) => {
                self.last_wordless = Some(holder);
                Stray { text, holder, near: holder }
            }
            None => Stray { text, holder: frames.clone().next().map_or(near, |frame| frame.row), near },
        };
        if self.run.has_words || self.should_have_words(frames) {
            self.report(&stray, warnings);
        } else {
            self.run.early_strays.push(stray);
        }
    }

    /// The outermost open element that has no words, up to the innermost sentence, block or line.
    fn outermost_without_words<'f>(
        &mut self,
        next_row: RowId,
        frames: impl Iterator<Item = &'f Frame>,
    ) -> Option<RowId> {
        self.next_word = self.next_word.max(next_row);
        while self.next_word < self.elements.table.len() && !self.elements.include(self.next_word) {
            self.next_word += 1;
        }
        let mut outermost = None;
        for frame in frames {
            if self.last_word.is_some_and(|word| word >= frame.row) || self.next_word < frame.end {
                break;
            }
            outermost = Some(frame.row);
            if frame.role != Role::None {
                break;
            }
        }
        outermost
    }

    /// Whether we are in a sentence, or else in a paragraph, an utterance or a line of the main text.
    fn should_have_words<'f>(&self, frames: impl Iterator<Item = &'f Frame> + Clone) -> bool {
        let mut in_flow = frames.clone().take_while(|frame| frame.role != Role::Note);
        let is_prose = |frame: &Frame| matches!(self.elements.table.name(frame.row), "p" | "ab" | "u" | "l");
        let mut blocks = frames.filter(|frame| matches!(frame.role, Role::Block | Role::Line));
        in_flow.any(|frame| frame.role == Role::Sentence)
            || (self.interrupted_runs.is_empty() && blocks.next().is_some_and(is_prose))
    }

    fn report(&self, stray: &Stray<'_>, warnings: &mut Warnings) {
        let elements = self.elements;
        let table = elements.table;
        let name = table.name(stray.holder);
        warnings.add_about(WarningKind::StrayText, name, || {
            let mut names = elements.names();
            let (message, advice) = if elements.occur_in(stray.holder) {
                let piece = normalized(stray.text);
                let message = format!("the text `{}` is in no word, so it is left out", shorten(&piece));
                (message, format!("put it in a `{}`, or make such a whole `{name}` one word with ", names[0]))
            } else {
                let whole = table.text_of(stray.holder, elements.reading, &mut |_| UNKNOWN_GLYPH.into());
                let message = format!("this `{name}` has no words, so its text `{}` is left out", shorten(&whole));
                (message, "make it a word with ".into())
            };
            names.push(name);
            Warning::new(WarningKind::StrayText, message, self.document.place_of(table, stray.near))
                .with_remedy(Remedy::new(advice).setting(Setting::new("element", names.join(","))))
        });
    }
}
