//! Keeping the text of a file from acting on a terminal.

use std::borrow::Cow;

/// The text with each control character written as JSON would, as in `\u001b`. Tabs and line ends stay.
///
/// A terminal obeys such characters: they can clear the screen, hide a line or set the clipboard. XML allows
/// some of them, and the name of a file allows any.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let is_harmful = |character: char| character.is_control() && !matches!(character, '\t' | '\n');
    if !text.contains(is_harmful) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        if is_harmful(character) && !text[index..].starts_with("\r\n") {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_tabs_and_line_ends_get_through() {
        assert_eq!(super::harmless("é\t\u{1b}[2J\u{9b}\u{7f}\ra\r\n"), "é\t\\u001b[2J\\u009b\\u007f\\u000da\r\n");
    }
}
