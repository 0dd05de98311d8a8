//! The inside of a DOCTYPE, whose end quick-xml finds without looking into it, and files of entities.
//!
//! The productions are those of XML 1.0, sections 2.8, 3.3, 3.4 and 4.2.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;

use super::entities::{Entities, Entity, EntitySet, file_name_in, ill_formed, name_entity_file, replacement_text};
use super::text::SourceText;
use crate::error::Result;
use crate::limits::{Limits, deeper, exceeded};
use crate::place::{File, LineColumn};
use crate::remedy::Message;
use crate::value::shorten;

/// What a DOCTYPE declares, and what in it is not applied.
#[derive(Default)]
pub(super) struct Doctype {
    pub entities: Entities,
    pub complaints: Vec<Message>,
    parameters: HashMap<String, Entity>,
    /// How many of the entity sets, which are moved to the front, the DOCTYPE has referred to so far.
    sets_in_force: usize,
    /// Whether the declarations stand in a file of their own, where XML allows more than in a DOCTYPE.
    is_external: bool,
    /// The parameter entities being expanded.
    open: Vec<String>,
    /// How much text parameter entities have produced.
    produced: usize,
    limits: Limits,
}

impl EntitySet {
    /// Reads the entities of a file of declarations. Whatever else it declares or names is passed over.
    pub fn open(path: &Path, limits: Limits) -> Result<Self> {
        let file: File = Some(path.into());
        let mut source = SourceText::default();
        source.read_file(path).map_err(|error| error.in_file(&file))?;
        let text = source.as_str().trim_start_matches('\u{FEFF}');
        let mut doctype = Doctype { limits, is_external: true, ..Doctype::default() };
        let mut rest = text.trim_ascii_start();
        while !rest.is_empty() {
            let position = || LineColumn::START.after(text.as_bytes(), 0..text.len() - rest.len());
            rest = doctype.declaration(rest).map_err(|error| error.at(position()).in_file(&file))?.trim_ascii_start();
        }
        if doctype.entities.declared.is_empty() {
            return Err(
                ill_formed("expected declarations such as `<!ENTITY thorn \"þ\">`, but found none").in_file(&file)
            );
        }
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { file_name, declared: doctype.entities.declared })
    }
}

impl Doctype {
    /// `doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'`
    pub fn read(content: &str, sets: &[Arc<EntitySet>], limits: Limits) -> Result<Self> {
        let mut doctype = Self { entities: Entities::of_sets(sets), limits, ..Self::default() };
        let (head, subset) = split_outside_quotes(content, '[').unwrap_or((content, ""));
        doctype.subset(subset.trim_ascii_end().strip_suffix(']').unwrap_or(subset))?;
        // XML reads the file that the DOCTYPE itself names after the internal subset.
        if let Some(address) = last_literal(head) {
            doctype.use_set(address);
        }
        Ok(doctype)
    }

    /// `intSubset ::= (markupdecl | PEReference | S)*`
    fn subset(&mut self, text: &str) -> Result<()> {
        let mut rest = text.trim_ascii_start();
        while !rest.is_empty() {
            rest = self.declaration(rest)?.trim_ascii_start();
        }
        Ok(())
    }

    /// Reads the declaration, comment, instruction or reference that starts `text`, and gives the rest.
    fn declaration<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        if let Some(comment) = text.strip_prefix("<!--") {
            return Ok(split_at_end(comment, "-->").1);
        }
        if text.starts_with("<?") {
            return Ok(split_at_end(text, "?>").1);
        }
        if let Some(reference) = text.strip_prefix('%') {
            let (name, rest) = split_at_end(reference, ";");
            self.parameter_reference(name)?;
            return Ok(rest);
        }
        if self.is_external {
            if let Some(section) = text.strip_prefix("<![") {
                return self.conditional_section(section);
            }
            if let Some(rest) = text.strip_prefix("]]>") {
                return Ok(rest);
            }
        }
        let (declaration, rest) = split_outside_quotes(text, '>').unwrap_or((text, ""));
        match split_word(declaration) {
            ("<!ENTITY", content) => self.entity(content)?,
            ("<!ATTLIST", content) => self.attribute_list(content),
            ("<!ELEMENT" | "<!NOTATION", _) => {}
            _ => {
                let complaint = format!("`{}` is no declaration for a DOCTYPE; passed over", shorten(declaration));
                self.complaints.push(complaint.into());
                // A declaration may follow the stray text.
                if let Some(next) = declaration.find("<!").filter(|&next| next > 0) {
                    return Ok(&text[next..]);
                }
            }
        }
        Ok(rest)
    }

    /// `conditionalSect ::= '<![' S? ('INCLUDE' | 'IGNORE') S? '[' … ']]>'`, of which `text` is all but the
    /// first sign. Gives the text from which declarations go on.
    fn conditional_section<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        let (keyword, mut rest) = split_at_end(text, "[");
        if self.with_parameters(keyword)?.trim_ascii() == "INCLUDE" {
            return Ok(rest);
        }
        let mut open_sections = 1;
        while open_sections > 0 && !rest.is_empty() {
            let (ignored, after) = split_at_end(rest, "]]>");
            open_sections = open_sections + ignored.matches("<![").count() - 1;
            rest = after;
        }
        Ok(rest)
    }

    /// `PEReference ::= '%' Name ';'`
    fn parameter_reference(&mut self, name: &str) -> Result<()> {
        let text = match self.parameters.get(name).cloned() {
            Some(Entity::Internal(text)) => text,
            external => {
                if let Some(Entity::External(address)) = external {
                    self.use_set(&address);
                }
                // The user's copy may have another name, so any that was given ends the complaint.
                if self.entities.sets.is_empty() {
                    let name = shorten(name);
                    let complaint = format!("the parameter entity `%{name};` is not in this file and is never loaded");
                    self.complaints.push(Message::from(complaint).with_remedy(name_entity_file()));
                }
                return Ok(());
            }
        };
        if self.open.iter().any(|open| open == name) {
            return Err(ill_formed(format!("the entity `%{name};` holds itself, in a loop")));
        }
        self.count_produced(&text)?;
        self.open.push(name.to_owned());
        self.limits.check_depth(self.open.len())?;
        deeper(|| self.subset(&text))?;
        self.open.pop();
        Ok(())
    }

    /// Takes a reference to a file of declarations. From here on, the set with its name has the first word.
    fn use_set(&mut self, address: &str) {
        let name = file_name_in(address);
        let sets = &mut self.entities.sets;
        match sets.iter().position(|set| set.file_name == name) {
            Some(index) if index >= self.sets_in_force => {
                sets[self.sets_in_force..=index].rotate_right(1);
                self.sets_in_force += 1;
            }
            Some(_) => {}
            None => self.entities.unread_files.push(name.to_owned()),
        }
    }

    fn count_produced(&mut self, text: &str) -> Result<()> {
        self.produced += text.len();
        if self.produced > self.limits.entity_text {
            return Err(exceeded("the text produced by entities", self.limits.entity_text));
        }
        Ok(())
    }

    /// `EntityDecl ::= '<!ENTITY' S ('%' S)? Name S (EntityValue | ExternalID NDataDecl?) S? '>'`
    fn entity(&mut self, declaration: &str) -> Result<()> {
        // Of several declarations for one name, the first holds.
        match split_word(declaration) {
            ("%", rest) => {
                let (name, definition) = split_word(rest);
                if !self.parameters.contains_key(name) {
                    let entity = self.defined_by(definition)?;
                    self.parameters.insert(name.to_owned(), entity);
                }
            }
            (name, definition) => {
                let sets = &self.entities.sets[..self.sets_in_force];
                let is_in_set = sets.iter().any(|set| set.declared.contains_key(name));
                if !is_in_set && !self.entities.declared.contains_key(name) {
                    let entity = self.defined_by(definition)?;
                    self.entities.declared.insert(name.to_owned(), entity);
                }
            }
        }
        Ok(())
    }

    fn defined_by(&mut self, definition: &str) -> Result<Entity> {
        let Some((literal, _)) = split_literal(definition) else {
            return Ok(Entity::External(last_literal(definition).unwrap_or_default().into()));
        };
        if self.is_external {
            let literal = self.with_parameters(literal)?;
            return Ok(Entity::Internal(replacement_text(&literal)?.into()));
        }
        Ok(Entity::Internal(replacement_text(literal)?.into()))
    }

    /// The text with each reference to an internal parameter entity replaced.
    fn with_parameters(&mut self, text: &str) -> Result<String> {
        let mut pieces = text.split('%');
        let mut replaced = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            if let Some((name, rest)) = piece.split_once(';')
                && let Some(Entity::Internal(value)) = self.parameters.get(name).cloned()
            {
                self.count_produced(&value)?;
                replaced.push_str(&value);
                replaced.push_str(rest);
            } else {
                replaced.push('%');
                replaced.push_str(piece);
            }
        }
        Ok(replaced)
    }

    /// `AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'`, in which only a default has quotes.
    fn attribute_list(&mut self, declaration: &str) {
        if declaration.contains(QUOTES) {
            let element = shorten(split_word(declaration).0);
            let complaint =
                format!("the DOCTYPE's default attributes for `{element}` are not applied: write them in the elements");
            self.complaints.push(complaint.into());
        }
    }
}

const QUOTES: [char; 2] = ['"', '\''];

/// The text before and after the first `end`. Without one, all of it is before.
fn split_at_end<'t>(text: &'t str, end: &str) -> (&'t str, &'t str) {
    text.split_once(end).unwrap_or((text, ""))
}

/// Splits at the first `end` that stands outside quotes.
fn split_outside_quotes(text: &str, end: char) -> Option<(&str, &str)> {
    let mut open_quote = None;
    for (offset, character) in text.char_indices() {
        match open_quote {
            None if character == end => return Some((&text[..offset], &text[offset + end.len_utf8()..])),
            None if QUOTES.contains(&character) => open_quote = Some(character),
            Some(quote) if character == quote => open_quote = None,
            _ => {}
        }
    }
    None
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim_ascii_start().split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

/// What stands between the quotes with which `text` starts, and the text after them.
fn split_literal(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|quote| QUOTES.contains(quote))?;
    text[1..].split_once(quote)
}

/// The address in `SYSTEM "address"` or `PUBLIC "name" "address"`.
fn last_literal(text: &str) -> Option<&str> {
    let (first, rest) = split_literal(&text[text.find(QUOTES)?..])?;
    Some(split_literal(rest.trim_ascii_start()).map_or(first, |(second, _)| second))
}
