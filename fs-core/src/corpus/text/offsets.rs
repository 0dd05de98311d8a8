//! Texts that are given by counting the characters of another file.

use std::sync::Arc;

use super::{Found, Texts, lost};
use crate::file::{BaseText, ElementTable, RowId, normalized};
use crate::pointers::{Home, Input};
use crate::remedy::{Message, Remedy, Setting};
use crate::value::shorten;

/// The pairs of attributes in which projects give the offsets of a word's first character and of its end.
const OFFSETS: [[&str; 2]; 4] = [["from", "to"], ["start", "end"], ["begin", "end"], ["startPos", "endPos"]];

pub(super) fn is_offset(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn characters_between(text: &BaseText, from: &str, to: &str) -> Found<String> {
    match from.parse().ok().zip(to.parse().ok()).and_then(|(from, to)| text.between(from, to)) {
        Some(found) => Ok(normalized(found).into_owned()),
        None => lost("range", format!("the text has no characters from `{}` to `{}`", shorten(from), shorten(to))),
    }
}

impl Texts<'_> {
    /// The text that the options name. `what_counts` starts the message if they name none.
    fn named_text(&self, what_counts: &str) -> Found<Arc<BaseText>> {
        if let Some(path) = &self.document.options().base_text {
            return Ok(self.document.files.commons.base_text(path)?);
        }
        let remedy = Remedy::new("name that with ").setting(Setting::new("text", "FILE"));
        lost("offsets", Message::from(format!("{what_counts} the characters of a text")).with_remedy(remedy))
    }

    /// The text of `from="4" to="11"`.
    pub(super) fn at_offsets(&self, input: &Input, table: &ElementTable, from: &str, to: &str) -> Found<String> {
        if self.only_checks {
            return Ok(String::new());
        }
        let is_korap_layer = self.document.options().base_text.is_none() && table.name(0) == "layer";
        let text = match is_korap_layer.then(|| self.document.files.text_of_layer(input.identity())).flatten() {
            Some(text) => text?,
            None => self.named_text("`from` and `to` count")?,
        };
        characters_between(&text, from, to)
    }

    /// The text of a word of the document by its offsets, if it has any.
    pub(super) fn by_own_offsets(&self, table: &ElementTable, row: RowId) -> Option<Found<String>> {
        let offset = |name| table.attribute(row, name).filter(|value| !value.is_empty() && is_offset(value));
        for [start, end] in OFFSETS {
            if let (Some(from), Some(to)) = (offset(start), offset(end)) {
                return Some(match start {
                    "from" => self.at_offsets(&self.document.home(0), table, from, to),
                    _ => self
                        .named_text(&format!("`{start}` and `{end}` count"))
                        .and_then(|text| characters_between(&text, from, to)),
                });
            }
        }
        offset("offset").map(|_| lost("offsets", "its `offset` is not read: write `from` and `to`"))
    }

    /// The text of `#char=4,11`, given what follows the `=`, and the length of the whole text. As in RFC 5147, an
    /// end may be left out, and checks may follow a `;`.
    pub(super) fn character_range(&self, range: &str) -> Found<(String, usize)> {
        if self.only_checks {
            return Ok((String::new(), 0));
        }
        let text = self.named_text("`#char=` counts")?;
        let range = range.split(';').next().unwrap_or_default();
        let (from, to) = range.split_once(',').unwrap_or((range, range));
        let from = if from.is_empty() { "0" } else { from };
        let to = if to.is_empty() { &text.character_count().to_string() } else { to };
        Ok((characters_between(&text, from, to)?, text.byte_count()))
    }
}
