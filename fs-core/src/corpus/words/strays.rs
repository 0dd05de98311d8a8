//! Running text that lies in no word.

use super::selection::WordElements;
use crate::document::Document;
use crate::file::{RowId, RowKind, normalized};
use crate::markup::UNKNOWN_GLYPH;
use crate::remedy::{Remedy, Setting};
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

/// Text that lies in no word.
pub(super) struct Stray<'d> {
    /// Its first piece.
    pub text: &'d str,
    /// The outermost element around it that has no words, or else the one that it lies directly in.
    pub holder: RowId,
    /// The element whose place is given for it.
    pub near: RowId,
}

impl Stray<'_> {
    pub fn report(&self, document: &Document, elements: WordElements<'_>, warnings: &mut Warnings) {
        let table = elements.table;
        let name = table.name(self.holder);
        warnings.add_about(WarningKind::StrayText, name, || {
            let mut names = elements.names();
            let (message, remedy) = if elements.occur_in(self.holder) {
                let piece = normalized(self.text);
                let message = format!("the text `{}` is in no word, so it is left out", shorten(&piece));
                (message, format!("put it in a `{}`, or make such a whole `{name}` one word with ", names[0]))
            } else {
                let whole = table.text_of(self.holder, elements.reading, &mut |_| UNKNOWN_GLYPH.into());
                let message = format!("this `{name}` has no words, so its text `{}` is left out", shorten(&whole));
                (message, "make it a word with ".into())
            };
            names.push(name);
            Warning::new(WarningKind::StrayText, message, document.place_of(table, self.near))
                .with_remedy(Remedy::new(remedy).setting(Setting::new("element", names.join(","))))
        });
    }
}

/// The text between two edges of blocks, outside any `s`. It is a sentence only if it has a word. Otherwise it is
/// a heading or a label that nobody has split into words, and is not reported.
#[derive(Default)]
pub(super) struct Run<'d> {
    pub has_words: bool,
    /// What came before its first word.
    pub early_strays: Vec<Stray<'d>>,
}

/// Whether all the words take their text from elsewhere, so that the text around them is not theirs.
pub(super) fn are_stand_off(elements: WordElements<'_>) -> bool {
    let table = elements.table;
    let has_own_text = |row: RowId| {
        table.kind(row) != RowKind::Span && !table.kind(row).is_value() && table.has_text(row, elements.reading)
    };
    !(0..table.len()).any(|row| elements.include(row) && has_own_text(row))
}
