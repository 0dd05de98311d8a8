//! The inside of a DOCTYPE, whose end quick-xml finds without looking into it.
//!
//! The productions are those of XML 1.0, sections 2.8, 3.3 and 4.2.

use std::sync::Arc;

use foldhash::HashMap;

use super::entities::{Entities, ill_formed, replacement_text};
use crate::error::Result;
use crate::limits::{Limits, deeper, exceeded};
use crate::value::shorten;

/// What a DOCTYPE declares, and what in it is not applied.
#[derive(Default)]
pub(super) struct Doctype {
    pub entities: Entities,
    pub complaints: Vec<String>,
    parameters: HashMap<String, Option<Arc<str>>>,
    /// The parameter entities being expanded, and how much text all have produced.
    open: Vec<String>,
    produced: usize,
    limits: Limits,
}

/// Splits at the first `end` that stands outside quotes.
fn split_outside_quotes(text: &str, end: char) -> Option<(&str, &str)> {
    let mut quote = None;
    let is_end = |character: char| {
        let was_quoted = quote.is_some();
        quote = if was_quoted {
            quote.filter(|&open| open != character)
        } else {
            Some(character).filter(|c| matches!(c, '"' | '\''))
        };
        !was_quoted && character == end
    };
    text.split_once(is_end)
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim_ascii_start().split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

impl Doctype {
    /// `doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'`
    pub fn read(content: &str, limits: Limits) -> Result<Self> {
        let mut doctype = Self { limits, ..Self::default() };
        if let Some((_, subset)) = split_outside_quotes(content, '[') {
            doctype.subset(subset.trim_ascii_end().strip_suffix(']').unwrap_or(subset))?;
        }
        Ok(doctype)
    }

    /// `intSubset ::= (markupdecl | PEReference | S)*`, where `markupdecl` includes `PI` and `Comment`.
    fn subset(&mut self, mut rest: &str) -> Result<()> {
        while let text @ [_, ..] = rest.trim_ascii_start().as_bytes() {
            rest = &rest[rest.len() - text.len()..];
            let (part, after) = match text {
                [b'<', b'!', b'-', b'-', ..] => rest.split_once("-->"),
                [b'<', b'?', ..] => rest.split_once("?>"),
                [b'%', ..] => rest.split_once(';'),
                _ => split_outside_quotes(rest, '>'),
            }
            .unwrap_or((rest, ""));
            match split_word(part) {
                _ if part.starts_with('%') => self.parameter_reference(&part[1..])?,
                ("<!ENTITY", declaration) => self.entity(declaration)?,
                ("<!ATTLIST", declaration) => self.attribute_list(declaration),
                ("<!ELEMENT" | "<!NOTATION", _) => {}
                _ if part.starts_with("<!--") || part.starts_with("<?") => {}
                _ => {
                    self.complain(format!("`{}` is no declaration for a DOCTYPE; passed over", shorten(part)));
                    // A declaration may follow the stray text.
                    if let Some(next) = part.find("<!").filter(|&next| next > 0) {
                        rest = &rest[next..];
                        continue;
                    }
                }
            }
            rest = after;
        }
        Ok(())
    }

    /// `PEReference ::= '%' Name ';'`
    fn parameter_reference(&mut self, name: &str) -> Result<()> {
        let Some(Some(text)) = self.parameters.get(name).cloned() else {
            self.complain(format!("the parameter entity `%{};` is not in this file and is never loaded: copy its declarations into the DOCTYPE", shorten(name)));
            return Ok(());
        };
        if self.open.iter().any(|open| open == name) {
            return Err(ill_formed(format!("the entity `%{name};` holds itself, in a loop")));
        }
        self.produced += text.len();
        if self.produced > self.limits.entity_text {
            return Err(exceeded("the text produced by entities", self.limits.entity_text));
        }
        self.open.push(name.to_owned());
        self.limits.check_depth(self.open.len())?;
        deeper(|| self.subset(&text))?;
        self.open.pop();
        Ok(())
    }

    /// `EntityDecl ::= '<!ENTITY' S ('%' S)? Name S (EntityValue | ExternalID NDataDecl?) S? '>'`
    fn entity(&mut self, declaration: &str) -> Result<()> {
        let (table, (name, definition)) = match split_word(declaration) {
            ("%", rest) => (&mut self.parameters, split_word(rest)),
            general => (&mut self.entities.0, general),
        };
        // The first declaration holds.
        if !table.contains_key(name) {
            let quote = definition.chars().next().filter(|quote| matches!(quote, '"' | '\''));
            let literal = quote.and_then(|quote| definition[1..].split_once(quote));
            let text = literal.map(|(literal, _)| replacement_text(literal)).transpose()?;
            table.insert(name.to_owned(), text.map(Arc::from));
        }
        Ok(())
    }

    /// `AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'`, in which only a default has quotes.
    fn attribute_list(&mut self, declaration: &str) {
        if declaration.contains(['"', '\'']) {
            let element = shorten(split_word(declaration).0);
            self.complain(format!(
                "the DOCTYPE's default attributes for `{element}` are not applied: write them in the elements"
            ));
        }
    }

    fn complain(&mut self, message: String) {
        self.complaints.push(message);
    }
}
