//! The syntax of TEI's XPointer schemes for characters (TEI P5, section 17.2.4).

use crate::value::shorten;
use crate::xml::is_xml_name;

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Point<'a> {
    /// The element with this id, which the range includes.
    Element(&'a str),
    Left(&'a str),
    Right(&'a str),
    /// So many characters from the start of an element's text.
    Index(&'a str, i64),
}

/// A function's name and its arguments.
fn call(text: &str) -> Option<(&str, Vec<&str>)> {
    let (name, rest) = text.trim().split_once('(')?;
    let mut depth = 0usize;
    let ends_argument = |character: char| {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && character == ','
    };
    Some((name, rest.strip_suffix(')')?.split(ends_argument).map(str::trim).collect()))
}

fn id(argument: &str) -> Result<&str, String> {
    let id = argument.trim_matches(['\'', '"']).trim_start_matches('#');
    if !is_xml_name(id) {
        return Err(format!("the XPath `{}` is not evaluated: name the element by its `xml:id`", shorten(argument)));
    }
    Ok(id)
}

fn number(argument: &str) -> Result<i64, String> {
    argument.parse().map_err(|_| format!("`{}` is no count of characters", shorten(argument)))
}

fn point(text: &str) -> Result<Point<'_>, String> {
    match call(text).as_ref().map(|(name, arguments)| (*name, &arguments[..])) {
        Some(("left", &[element])) => id(element).map(Point::Left),
        Some(("right", &[element])) => id(element).map(Point::Right),
        Some(("string-index", &[element, offset])) => Ok(Point::Index(id(element)?, number(offset)?)),
        _ => id(text).map(Point::Element),
    }
}

/// The ranges that an expression names, or why it cannot be read. A point is an empty range.
pub(super) fn ranges(expression: &str) -> Result<Vec<[Point<'_>; 2]>, String> {
    let unknown = || {
        format!(
            "`{}` is not one of `range`, `string-range`, `string-index`, `left` and `right` with their arguments",
            shorten(expression)
        )
    };
    let (name, arguments) = call(expression).ok_or_else(unknown)?;
    match (name, &arguments[..]) {
        ("range", ends) if ends.len() % 2 == 0 => {
            ends.chunks(2).map(|pair| Ok([point(pair[0])?, point(pair[1])?])).collect()
        }
        ("string-range", [element, counts @ ..]) if counts.len() % 2 == 0 && !counts.is_empty() => {
            let range = |pair: &[&str]| {
                let id = id(element)?;
                let offset = number(pair[0])?;
                let length = number(pair[1])?;
                Ok([Point::Index(id, offset), Point::Index(id, offset.saturating_add(length))])
            };
            counts.chunks(2).map(range).collect()
        }
        ("left" | "right" | "string-index", _) => point(expression).map(|point| vec![[point; 2]]),
        _ => Err(unknown()),
    }
}
