//! What the notation of a pattern has besides that of a value: regular expressions, and repeats.

use std::ops::RangeInclusive;

use super::{Parser, prefix};
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::place::LineColumn;
use crate::value::{Atom, Head, Metadata, Node, NodeId, Value};

/// What is written about some nodes of a pattern, and has no place in a value.
#[derive(Default)]
pub(crate) struct PatternMarks {
    pub expressions: Vec<WrittenExpression>,
    pub repeats: Vec<WrittenRepeat>,
}

/// `/source/` or `/source/i`. Its node is an atom that only holds its place.
pub(crate) struct WrittenExpression {
    pub node: NodeId,
    pub source: String,
    pub ignores_case: bool,
    /// Where the source starts.
    pub position: LineColumn,
}

/// `?`, `{2}` or `{0,3}` after a member of a collection.
pub(crate) struct WrittenRepeat {
    pub member: NodeId,
    pub times: RangeInclusive<usize>,
    pub position: LineColumn,
}

pub(crate) fn parse_pattern(text: &str, limits: &Limits) -> Result<(Value, PatternMarks)> {
    let mut parser = Parser::new(text, limits);
    parser.marks = Some(PatternMarks::default());
    parser.whole()?;
    Ok((parser.value, parser.marks.unwrap_or_default()))
}

fn fault(message: &str, position: LineColumn) -> Error {
    Error::new(Category::Syntax, message).at(position)
}

impl Parser<'_> {
    pub(super) fn is_at_expression(&mut self) -> bool {
        self.marks.is_some() && self.rest().starts_with('/')
    }

    pub(super) fn expression(&mut self) -> Result<NodeId> {
        let start = self.position();
        self.offset += 1;
        let position = start.after(self.text.as_bytes(), self.offset - 1..self.offset);
        let rest = &self.text[self.offset..];
        let Some(length) = closing_slash(rest) else {
            return Err(Error::new(Category::Eof, "this regular expression has no closing `/`").at(start));
        };
        let flags = prefix(&rest[length + 1..], char::is_alphanumeric);
        self.offset += length + 1;
        if !matches!(flags, "" | "i") {
            let message = "the only flag of a regular expression is `i`, and a slash in one is written `\\/`";
            return Err(fault(message, self.position()));
        }
        self.offset += flags.len();
        let source = &rest[..length];
        let node =
            self.value.push(Node::new(Head::Atom(Atom::String(source.into()))).with_metadata(Metadata::at(start)));
        let expression = WrittenExpression { node, source: source.into(), ignores_case: flags == "i", position };
        self.marks.get_or_insert_default().expressions.push(expression);
        Ok(node)
    }

    /// In a pattern, reads the repeat that may follow a member.
    pub(super) fn repeat(&mut self, member: NodeId) -> Result<()> {
        if self.marks.is_none() || !self.rest().starts_with(['?', '{', '*', '+']) {
            return Ok(());
        }
        let position = self.position();
        let times = if self.take("?") {
            0..=1
        } else if self.take("{") {
            let least = self.count()?;
            let most = if self.take(",") { self.count()? } else { least };
            self.expect("}")?;
            least..=most
        } else {
            return Err(fault("a repeat needs an upper bound, as in `{0,5}` or `{1,5}`", position));
        };
        self.marks.get_or_insert_default().repeats.push(WrittenRepeat { member, times, position });
        Ok(())
    }

    fn count(&mut self) -> Result<usize> {
        let digits = prefix(self.rest(), |character| character.is_ascii_digit());
        if digits.is_empty() {
            return Err(self.expected("a number of words, as in `{0,5}`"));
        }
        self.offset += digits.len();
        // A number too long to read is past the bound like any other.
        Ok(digits.parse().unwrap_or(usize::MAX))
    }
}

/// The offset of the first slash that no backslash escapes.
fn closing_slash(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'/' => return Some(offset),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}
