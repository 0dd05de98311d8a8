//! The entities that a document can use, and references to characters.

use std::sync::Arc;

use foldhash::HashMap;
use quick_xml::events::BytesRef;

use super::cursor::forbidden;
use super::element::is_xml_char;
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, exceeded};
use crate::remedy::{Remedy, Setting};
use crate::value::shorten;

/// Entities may produce this many times the input, on top of the limit's own allowance.
const GROWTH: usize = 10;

/// How many of the files that a DOCTYPE names are listed in a message.
const MOST_FILES_LISTED: usize = 4;

/// The general entities that a document can use.
#[derive(Debug, Default)]
pub(crate) struct Entities {
    /// Those that its own DOCTYPE declares.
    pub(super) declared: HashMap<String, Entity>,
    /// The sets that the user has given, in the order in which they are searched.
    pub(super) sets: Vec<Arc<EntitySet>>,
    /// The names of the files of declarations that the DOCTYPE refers to, and that are not among the sets.
    pub(super) unread_files: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Entity {
    /// Its text.
    Internal(Arc<str>),
    /// Its address. It is never loaded.
    External(Arc<str>),
}

/// The general entities in a file of declarations.
#[derive(Debug)]
pub(crate) struct EntitySet {
    pub(super) file_name: String,
    pub(super) declared: HashMap<String, Entity>,
}

impl Entities {
    pub(super) fn of_sets(sets: &[Arc<EntitySet>]) -> Self {
        Self { sets: sets.to_vec(), ..Self::default() }
    }

    fn text_of(&self, name: &str) -> Result<Arc<str>> {
        match self.declared.get(name).or_else(|| self.sets.iter().find_map(|set| set.declared.get(name))) {
            Some(Entity::Internal(text)) => Ok(Arc::clone(text)),
            Some(Entity::External(_)) => {
                Err(ill_formed(format!("`&{name};` is an external entity, which is never loaded")))
            }
            None => Err(self.undeclared(name)),
        }
    }

    #[cold]
    fn undeclared(&self, name: &str) -> Error {
        let places = if self.sets.is_empty() { "this file" } else { "this file or in the given entity sets" };
        let problem = format!("the entity `&{};` is not declared in {places}", shorten(name));
        if self.unread_files.is_empty() {
            return ill_formed(problem);
        }
        let listed = self.unread_files.iter().take(MOST_FILES_LISTED);
        let mut files: Vec<String> = listed.map(|file| format!("`{}`", shorten(file))).collect();
        if self.unread_files.len() > MOST_FILES_LISTED {
            files.push("…".into());
        }
        let files = files.join(", ");
        ill_formed(format!("{problem}, and what the DOCTYPE names ({files}) is not loaded unasked"))
            .with_remedy(name_entity_file())
    }
}

pub(super) fn name_entity_file() -> Remedy {
    Remedy::new("name a local copy with ").setting(Setting::new("entities", "FILE"))
}

/// The last segment of an address.
pub(super) fn file_name_in(address: &str) -> &str {
    address.rsplit(['/', '\\']).next().unwrap_or(address)
}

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
        let text = self.entities.text_of(name)?;
        if self.open.iter().any(|open| Arc::ptr_eq(open, &text)) {
            return Err(ill_formed(format!("the entity `&{name};` holds itself, in a loop")));
        }
        self.produced += text.len();
        let allowed = self.limits.entity_text.saturating_add(self.input_size.saturating_mul(GROWTH));
        if self.produced > allowed {
            return Err(exceeded("the text produced by entities", allowed));
        }
        self.open.push(Arc::clone(&text));
        self.limits.check_depth(self.open.len())?;
        Ok(text)
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}
