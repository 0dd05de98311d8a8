//! Putting together the edits of several documents that cover stretches of one file.

use std::ops::Range;

use crate::file::Source;
use crate::xml::ElementKey;

/// New text for some bytes of a file as it was read. Two changes of one document never touch.
#[derive(Clone, PartialEq)]
pub(super) struct Change {
    pub replaces: Range<usize>,
    text: String,
}

/// All that edits have changed in a file, in order.
pub(super) fn changes_in(source: &Source) -> Vec<Change> {
    let mut changes = Vec::new();
    let mut copied = 0;
    let mut text = String::new();
    for piece in source.pieces(ElementKey::default()) {
        if piece.patch.is_some() {
            text.push_str(&piece.text[piece.range]);
            continue;
        }
        if piece.range.start > copied || !text.is_empty() {
            changes.push(Change { replaces: copied..piece.range.start, text: std::mem::take(&mut text) });
        }
        copied = piece.range.end;
    }
    let end = source.text.as_str().len();
    if copied < end || !text.is_empty() {
        changes.push(Change { replaces: copied..end, text });
    }
    changes
}

/// The pieces of `original` with all of the changes made. A change that several documents have is made once.
/// Fails with the offset at which two of them differ.
pub(super) fn merged<'a>(original: &'a str, changes: impl Iterator<Item = &'a Change>) -> Result<Vec<&'a str>, usize> {
    let mut changes: Vec<&Change> = changes.collect();
    changes.sort_by_key(|change| (change.replaces.start, change.replaces.end));
    changes.dedup();
    let mut pieces = Vec::new();
    let mut copied = 0;
    let mut previous = None;
    for Change { replaces, text } in changes {
        if replaces.start < copied || previous == Some(replaces) {
            return Err(replaces.start);
        }
        pieces.push(&original[copied..replaces.start]);
        pieces.push(text);
        copied = replaces.end;
        previous = Some(replaces);
    }
    pieces.push(&original[copied..]);
    Ok(pieces)
}
