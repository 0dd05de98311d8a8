//! Text as CoNLL-U allows it: never empty, in NFC, and with little white space.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// What stands for an empty field.
const NOTHING: &str = "_";
/// The validator takes U+FFFD for broken UTF-8. The geta mark is the printers' sign for a glyph that they lack.
const MISSING_GLYPH: &str = "〓";

/// Python, in which the validator is written, also takes some control characters for white space.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// Whether a text can stand in any field as it is.
fn is_plain(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn normalized(text: String) -> String {
    if text.is_empty() {
        return NOTHING.into();
    }
    let text = text.replace(char::REPLACEMENT_CHARACTER, MISSING_GLYPH);
    if is_nfc(&text) { text } else { text.nfc().collect() }
}

/// A form or a lemma. It may have white space inside, but only one character at a time.
pub fn spelling(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        return text.into();
    }
    let mut cleaned = String::with_capacity(text.len());
    for character in text.trim_matches(is_space).chars() {
        let breaks_line = character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
        let is_repeated_space = is_space(character) && cleaned.ends_with(is_space);
        if !is_repeated_space {
            cleaned.push(if breaks_line { ' ' } else { character });
        }
    }
    normalized(cleaned).into()
}

/// Any other field. It has `_` for white space.
pub fn tag(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        return text.into();
    }
    normalized(text.trim_matches(is_space).replace(is_space, "_")).into()
}

/// Whether a form would merge with the text before it if no space stood between them, as a lone accent does.
pub fn would_combine(before: &str, form: &str) -> bool {
    let Some(first) = form.chars().next().filter(|first| !first.is_ascii()) else { return false };
    // A letter carries fewer marks than this.
    let end = &before[before.floor_char_boundary(before.len().saturating_sub(128))..];
    !is_nfc(&format!("{end}{first}"))
}
