//! The fast path for single tags.

use super::class::{self, COLON, NAME, NAME_START};
use super::runs::value_length;
use crate::xml::attributes::Attribute;

/// A start tag, apart from its attributes.
pub(in crate::xml) struct ScannedTag<'t> {
    pub name: &'t str,
    pub is_empty: bool,
    /// The offset after its `>`.
    pub end: usize,
    /// Whether it has `xmlns`, or a name with a prefix other than `xml:id` and `xml:lang`.
    pub involves_namespaces: bool,
}

/// The end of the name at `at`, and whether it involves namespaces.
#[cfg_attr(not(debug_assertions), inline(always))]
fn name(bytes: &[u8], at: usize) -> Option<(usize, bool)> {
    if !class::has(*bytes.get(at)?, NAME_START) {
        return None;
    }
    let end = class::skip(bytes, at + 1, NAME);
    if bytes.get(end) != Some(&b':') {
        return Some((end, &bytes[at..end] == b"xmlns"));
    }
    let end = class::skip(bytes, end, NAME | COLON);
    Some((end, !matches!(&bytes[at..end], b"xml:id" | b"xml:lang")))
}

/// Reads the start tag whose `<` is at `start`, if its names are ASCII and its values need no change.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::xml) fn start_tag<'t>(
    text: &'t str,
    start: usize,
    attributes: &mut Vec<Attribute<'t>>,
) -> Option<ScannedTag<'t>> {
    let bytes = text.as_bytes();
    let (mut at, mut involves_namespaces) = name(bytes, start + 1)?;
    let element = &text[start + 1..at];
    involves_namespaces |= element.starts_with("xml:");
    attributes.clear();
    loop {
        let after_last = at;
        while matches!(bytes.get(at), Some(b' ' | b'\n' | b'\t' | b'\r')) {
            at += 1;
        }
        match bytes[at..] {
            [b'>', ..] => return Some(ScannedTag { name: element, is_empty: false, end: at + 1, involves_namespaces }),
            [b'/', b'>', ..] => {
                return Some(ScannedTag { name: element, is_empty: true, end: at + 2, involves_namespaces });
            }
            _ if at == after_last => return None,
            _ => {}
        }
        let (name_end, is_special) = name(bytes, at)?;
        let value_start = name_end + 2;
        let [b'=', quote @ (b'"' | b'\''), ref rest @ ..] = bytes[name_end..] else { return None };
        let value_end = value_start + value_length(rest, quote);
        if *bytes.get(value_end)? != quote {
            return None;
        }
        attributes.push(Attribute { name: &text[at..name_end], value: text[value_start..value_end].into() });
        at = value_end + 1;
        involves_namespaces |= is_special;
    }
}

/// The name in the end tag whose `</` is at `start`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::xml) fn end_tag(text: &str, start: usize) -> Option<&str> {
    let end = class::skip(text.as_bytes(), start + 2, NAME | COLON);
    (end > start + 2 && text.as_bytes().get(end) == Some(&b'>')).then(|| &text[start + 2..end])
}
