//! The text of an element that may hold words.

use super::lookup::WordLookup;
use crate::corpus::annotated::Annotated;
use crate::document::Document;
use crate::file::{ElementTable, RowId, RowKind};
use crate::warning::Warnings;

/// An element's text. If it consists of words, they are spaced as the file means them to be, and not as
/// its markup is laid out.
pub(super) fn phrase(document: &Document, row: RowId, warnings: &mut Warnings) -> String {
    let spaced = document.view.table().ok().and_then(|table| spaced_words(document, table, row));
    spaced.unwrap_or_else(|| document.text_of(row, warnings).into_owned())
}

/// The words in an element, without those of its notes.
fn words_in<'d>(document: &'d Document, table: &'d ElementTable, element: RowId) -> Vec<Annotated<'d>> {
    let lookup = WordLookup::new(document, table);
    let mut words = Vec::new();
    let mut rows = table.descendants(element);
    while let Some(row) = rows.next() {
        match table.kind(row) {
            RowKind::Note => rows.start = table.end(row),
            RowKind::Word | RowKind::Character => words.extend(lookup.without_analyses(row)),
            _ => {}
        }
    }
    words
}

/// `None` if the element has no words, or has text besides them.
fn spaced_words(document: &Document, table: &ElementTable, element: RowId) -> Option<String> {
    let written = |row: RowId| table.text_of(row, document.options().reading, &mut |_| String::new());
    let mut spaced = String::new();
    let mut written_words = String::new();
    let mut last_token = None;
    let mut needs_space = false;
    for word in words_in(document, table, element) {
        let whole = word.token().filter(|token| token.row > element);
        let token = whole.as_ref().unwrap_or(&word);
        if last_token != Some(token.row) {
            if needs_space && !spaced.is_empty() && !token.text().is_empty() {
                spaced.push(' ');
            }
            spaced.push_str(token.text());
            written_words.push_str(&written(token.row));
        }
        last_token = Some(token.row);
        needs_space = word.has_space_after();
    }
    last_token?;
    let whole = written(element);
    let has_same_letters = |text: &str| letters(text).eq(letters(&whole));
    (has_same_letters(&written_words) || has_same_letters(&spaced)).then_some(spaced)
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !character.is_whitespace())
}
