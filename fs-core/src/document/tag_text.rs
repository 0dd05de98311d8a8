//! Changing one attribute in the text of a start tag, and no other byte of it.

use std::ops::Range;

/// An attribute as it is written.
struct Written<'t> {
    name: &'t str,
    /// From the white space before it to its closing quote.
    whole: Range<usize>,
    value: Range<usize>,
}

/// The attributes of a well-formed start tag.
fn attributes(tag: &str) -> impl Iterator<Item = Written<'_>> {
    let mut offset = tag.find(|c: char| c.is_ascii_whitespace()).unwrap_or(tag.len());
    std::iter::from_fn(move || {
        let start = offset;
        let equals = offset + tag[offset..].find('=')?;
        let opening = equals + tag[equals..].find(['"', '\''])?;
        let closing = opening + 1 + tag[opening + 1..].find(&tag[opening..=opening])?;
        offset = closing + 1;
        Some(Written { name: tag[start..equals].trim_ascii(), whole: start..offset, value: opening + 1..closing })
    })
}

/// The start tag with an attribute set to `escaped`, or with `None` removed. `is_alias` tells a
/// prefixed name that is read as the same attribute.
pub(super) fn with_attribute(tag: &str, name: &str, escaped: Option<&str>, is_alias: impl Fn(&str) -> bool) -> String {
    let is_prefixed = |written: &Written<'_>| {
        written.name.split_once(':').is_some_and(|(_, local)| local == name) && is_alias(written.name)
    };
    let old = attributes(tag).find(|written| written.name == name).or_else(|| attributes(tag).find(is_prefixed));
    let end_of_attributes = tag[..tag.len() - 1].trim_end_matches('/').trim_ascii_end().len();
    let (range, new) = match (old, escaped) {
        (Some(old), None) => (old.whole, String::new()),
        (Some(old), Some(escaped)) if tag[old.value.end..].starts_with('\'') => {
            (old.value, escaped.replace('\'', "&apos;"))
        }
        (Some(old), Some(escaped)) => (old.value, escaped.to_owned()),
        (None, None) => (0..0, String::new()),
        (None, Some(escaped)) => (end_of_attributes..end_of_attributes, [" ", name, "=\"", escaped, "\""].concat()),
    };
    [&tag[..range.start], &new, &tag[range.end..]].concat()
}
