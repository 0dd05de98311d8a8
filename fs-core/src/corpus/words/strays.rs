//! Running text that lies in no word.

use super::selection::WordElements;
use crate::document::Document;
use crate::file::{RowId, RowKind, normalized};
use crate::remedy::{Remedy, Setting};
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

/// A piece of text that lies in no word.
pub(super) struct Stray<'d> {
    pub text: &'d str,
    /// The element that it lies directly in.
    pub parent: RowId,
    /// The last element that starts before it.
    pub near: RowId,
}

impl Stray<'_> {
    pub fn report(&self, document: &Document, elements: WordElements<'_>, warnings: &mut Warnings) {
        let table = elements.table;
        let name = table.name(self.parent);
        warnings.add_about(WarningKind::StrayText, name, || {
            let text = shorten(&normalized(self.text)).to_string();
            let message = format!("the text `{text}` in `{name}` is in no word, so it is left out");
            Warning::new(WarningKind::StrayText, message, document.place_of(table, self.near))
                .with_remedy(self.remedy(elements))
        });
    }

    fn remedy(&self, elements: WordElements<'_>) -> Remedy {
        let table = elements.table;
        let name = table.name(self.parent);
        let kind = table.kind(self.parent);
        if kind.is_block() || matches!(kind, RowKind::Sentence | RowKind::Line) || elements.occur_in(self.parent) {
            let whole = format!("put it in a `{}`, or take each whole `{name}` as one word with ", elements.names()[0]);
            return Remedy::new(whole).setting(Setting::new("element", name));
        }
        let mut names = elements.names();
        names.push(name);
        Remedy::new("take it in with ").setting(Setting::new("element", names.join(",")))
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
