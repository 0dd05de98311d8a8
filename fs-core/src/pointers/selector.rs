//! What the `xpointer` of an `xi:include` asks for.
//!
//! XInclude demands two forms: a bare id, and the `element()` scheme. TEI files also have `xpointer(id('x'))`.

use crate::value::Name;
use crate::xml::is_xml_name;

/// A way to one element.
#[derive(Debug, PartialEq)]
pub(super) struct Selector {
    /// The id of the element to start from. Without one, the way starts from the root element.
    pub id: Option<Name>,
    /// At each step down, which child element to take, counted from 0.
    pub steps: Vec<usize>,
}

impl Selector {
    /// The parts of an XPointer that we can evaluate. The first that finds an element holds.
    pub fn all_in(xpointer: &str) -> Vec<Self> {
        if let Some(selector) = Self::of_id(xpointer) {
            return vec![selector];
        }
        let mut selectors = Vec::new();
        let mut rest = xpointer;
        while let Some((scheme, after_scheme)) = rest.split_once('(')
            && let Some((data, after_part)) = split_at_closing_bracket(after_scheme)
        {
            let selector = match scheme.trim_ascii() {
                "element" => Self::of_child_sequence(data),
                "xpointer" => Self::of_id_function(data),
                _ => None,
            };
            selectors.extend(selector);
            rest = after_part;
        }
        selectors
    }

    fn of_id(id: &str) -> Option<Self> {
        is_xml_name(id).then(|| Self { id: Some(id.into()), steps: Vec::new() })
    }

    /// Reads `intro/2/1` or `/1/2`.
    fn of_child_sequence(data: &str) -> Option<Self> {
        let mut pieces = data.split('/');
        let mut selector = match pieces.next()? {
            // A document has just one child element.
            "" if pieces.next()? == "1" => Self { id: None, steps: Vec::new() },
            id => Self::of_id(id)?,
        };
        for piece in pieces {
            selector.steps.push(piece.parse::<usize>().ok()?.checked_sub(1)?);
        }
        Some(selector)
    }

    /// Reads `id('intro')`.
    fn of_id_function(data: &str) -> Option<Self> {
        let quoted = data.trim_ascii().strip_prefix("id(")?.strip_suffix(')')?;
        Self::of_id(quoted.trim_ascii().strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?)
    }
}

/// Splits at the `)` that closes a bracket just before `text`. A `^` escapes the next character.
fn split_at_closing_bracket(text: &str) -> Option<(&str, &str)> {
    let mut open_brackets = 1;
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            '^' => {
                characters.next();
            }
            '(' => open_brackets += 1,
            ')' if open_brackets == 1 => return Some((&text[..offset], &text[offset + 1..])),
            ')' => open_brackets -= 1,
            _ => {}
        }
    }
    None
}
