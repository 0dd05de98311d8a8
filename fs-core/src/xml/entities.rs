//! The entities of a DOCTYPE, and references to characters.

use std::sync::Arc;

use foldhash::HashMap;
use quick_xml::events::BytesRef;

use super::cursor::forbidden;
use super::element::is_xml_char;
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, exceeded};
use crate::value::shorten;

/// Entities may produce this many times the input, on top of the limit's own allowance.
const GROWTH: usize = 10;

/// The general entities that a DOCTYPE declares. An external one has no text: it is never loaded.
#[derive(Debug, Default)]
pub(crate) struct Entities(pub(super) HashMap<String, Option<Arc<str>>>);

pub(super) fn ill_formed(message: impl Into<String>) -> Error {
    Error::new(Category::Syntax, message.into())
}

/// An entity's literal with line ends normalised and character references replaced.
pub(super) fn replacement_text(literal: &str) -> Result<String> {
    let literal = literal.replace("\r\n", "\n").replace('\r', "\n");
    let mut pieces = literal.split("&#");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (number, rest) = piece.split_once(';').ok_or_else(lone_ampersand)?;
        text.extend(character(&format!("#{number}"))?);
        text.push_str(rest);
    }
    Ok(text)
}

pub(super) fn lone_ampersand() -> Error {
    ill_formed("`&` starts a reference that no `;` ends: write a plain ampersand as `&amp;`")
}

/// The character that `&name;` stands for, unless it names a declared entity.
pub(super) fn character(name: &str) -> Result<Option<char>> {
    if let Some(text) = quick_xml::escape::resolve_xml_entity(name) {
        return Ok(text.chars().next());
    }
    match BytesRef::new(name).resolve_char_ref() {
        Ok(Some(character)) if !is_xml_char(character) => Err(forbidden(character.into())),
        Ok(character) => Ok(character),
        Err(_) => Err(ill_formed(format!("`&{};` is no reference to a character", shorten(name)))),
    }
}

/// The entities being expanded, and how much text they have produced.
#[derive(Debug, Default)]
pub(super) struct Expansion {
    pub entities: Arc<Entities>,
    pub input_size: usize,
    pub limits: Limits,
    open: Vec<Arc<str>>,
    produced: usize,
}

impl Expansion {
    pub fn new(entities: Arc<Entities>, limits: Limits) -> Self {
        Self { entities, limits, input_size: 0, open: Vec::new(), produced: 0 }
    }

    pub fn is_under_way(&self) -> bool {
        !self.open.is_empty()
    }

    /// Starts on an entity and returns its text. [`Self::leave`] ends it.
    pub fn enter(&mut self, name: &str) -> Result<Arc<str>> {
        let text = match self.entities.0.get(name) {
            Some(Some(text)) => Arc::clone(text),
            Some(None) => return Err(ill_formed(format!("`&{name};` is an external entity, which is never loaded"))),
            None => return Err(ill_formed(format!("the entity `&{};` is not declared in this file", shorten(name)))),
        };
        if self.open.iter().any(|open| Arc::ptr_eq(open, &text)) {
            return Err(ill_formed(format!("the entity `&{name};` holds itself, in a loop")));
        }
        self.produced += text.len();
        let allowed = self.limits.entity_text.saturating_add(self.input_size.saturating_mul(GROWTH));
        if self.produced > allowed {
            return Err(exceeded("the text produced by entities", allowed));
        }
        self.open.push(Arc::clone(&text));
        self.limits.check_depth(self.open.len()).map(|()| text)
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}
