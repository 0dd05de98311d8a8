//! Spelling new markup as the file would: its indentation, its line ends and its encoding.

use super::read::Document;
use super::tag_text::with_attribute;
use crate::error::{Error, Result};
use crate::markup::escape_attribute;
use crate::value::{Name, shorten};
use crate::xml::{StartTag, TEI_NAMESPACE};

/// The indentation is measured on so many indented lines, among so many bytes at the start of the file.
const SAMPLE_LINES: usize = 50;
const SAMPLE_BYTES: usize = 1 << 16;

/// The shortest margin before a tag, or two spaces if no tag has one.
fn indent_of(text: &str) -> &str {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let margins = sample.lines().filter_map(|line| {
        let content = line.trim_ascii_start();
        let margin = &line[..line.len() - content.len()];
        (content.starts_with('<') && !margin.is_empty()).then_some(margin)
    });
    margins.take(SAMPLE_LINES).min_by_key(|margin| margin.len()).unwrap_or("  ")
}

impl Document {
    /// What the document adds to the margin for each level.
    pub(super) fn indent(&mut self) -> Name {
        let text = self.view.source().text.as_str();
        self.state.indent.get_or_insert_with(|| indent_of(text).into()).clone()
    }

    fn with_own_line_ends(&self, markup: String) -> String {
        if !markup.contains('\n') {
            return markup;
        }
        match self.source().line_end() {
            "\n" => markup,
            line_end => markup.replace("\r\n", "\n").replace('\n', line_end),
        }
    }

    /// Our own markup with the file's line ends, also in its strings, and with a reference for each character
    /// that the file's encoding does not hold. Fails if such a character is in a name.
    pub(super) fn encodable(&self, markup: String) -> Result<String> {
        let markup = self.with_own_line_ends(markup);
        let encoding = self.source().text.encoding;
        if encoding.holds_everything() {
            return Ok(markup);
        }
        let mut out = String::new();
        let mut is_in_tag = false;
        let mut is_in_quotes = false;
        for character in markup.chars() {
            match character {
                '<' => is_in_tag = true,
                '>' => is_in_tag = false,
                '"' if is_in_tag => is_in_quotes = !is_in_quotes,
                _ => {}
            }
            if encoding.holds(character) {
                out.push(character);
            } else if is_in_tag && !is_in_quotes {
                let message = format!("the file's encoding has no `{character}` for a name in `{}`", shorten(&markup));
                return Err(Error::data(message));
            } else {
                out += &format!("&#{};", u32::from(character));
            }
        }
        Ok(out)
    }

    /// The text of a start tag with one attribute set or removed.
    pub(super) fn tag_with(&self, written: &str, tag: &StartTag, name: &str, value: Option<&str>) -> Result<String> {
        let escaped = match value {
            Some(value) => Some(self.encodable(escape_attribute(value)?)?),
            None => None,
        };
        if !name.is_ascii() {
            // The result is not needed. This fails if the encoding cannot spell the name.
            self.encodable(format!("<{name}"))?;
        }
        let is_in_tei_namespace = |prefixed: &str| tag.scope.namespace_of(prefixed) == Some(TEI_NAMESPACE);
        Ok(with_attribute(written, name, escaped.as_deref(), is_in_tei_namespace))
    }
}
