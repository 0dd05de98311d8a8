//! A regular expression in a pattern.

use regex::{Regex, RegexBuilder};

use crate::error::{Category, Error, Result};
use crate::value::{Atom, WrittenExpression};

pub(super) struct Expression(Regex);

impl Expression {
    pub fn compile(written: &WrittenExpression) -> Result<Self> {
        let fault = |why: &dyn std::fmt::Display, offset: usize| {
            let position = written.position.after(written.source.as_bytes(), 0..offset);
            Error::new(Category::Syntax, format!("the regular expression is faulty: {why}")).at(position)
        };
        // It is checked by itself first, since `a)(b` would be sound within the anchors.
        match regex_syntax::Parser::new().parse(&written.source) {
            Ok(_) => {}
            Err(regex_syntax::Error::Parse(error)) => return Err(fault(error.kind(), error.span().start.offset)),
            Err(regex_syntax::Error::Translate(error)) => return Err(fault(error.kind(), error.span().start.offset)),
            Err(error) => return Err(fault(&error, 0)),
        }
        let mut builder = RegexBuilder::new(&format!(r"\A(?:{})\z", written.source));
        builder.case_insensitive(written.ignores_case).dot_matches_new_line(true);
        builder.build().map(Self).map_err(|error| fault(&error, 0))
    }

    /// Whether it matches the whole of an atom, as a cell spells that.
    pub fn matches(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Symbol(text) | Atom::String(text) | Atom::Text(text) => self.0.is_match(text),
            Atom::Number(number) => self.0.is_match(&number.to_string()),
            Atom::Binary(truth) => self.0.is_match(&truth.to_string()),
            _ => false,
        }
    }
}
