//! The text whose characters the offsets of a stand-off layer count.

use std::path::Path;

use super::characters::CharacterIndex;
use super::source::Source;
use super::table_builder::TableBuilder;
use crate::error::{Error, Result};
use crate::xml::XmlSettings;

pub(crate) struct BaseText {
    text: String,
    characters: CharacterIndex,
}

impl BaseText {
    /// Reads plain text, or the `text` element of XML.
    pub fn open(path: &Path, settings: &XmlSettings) -> Result<Self> {
        let whole = Source::read(path)?;
        let mut builder = TableBuilder::for_text(&whole);
        let must_be_xml = path.to_string_lossy().to_lowercase().contains(".xml") || whole.as_str().starts_with("<?xml");
        let text = match Source::new(whole.clone(), Some(path.into()), settings, Some(&mut builder)) {
            Ok(source) => {
                let table = &builder.table;
                let Some(element) = (0..table.len()).find(|&row| table.name(row) == "text") else {
                    let error = Error::data("there is no `text` element whose characters could be counted");
                    return Err(error.in_file(&source.file));
                };
                table.text[table.bytes_of(element)].to_owned()
            }
            Err(error) if must_be_xml && whole.as_str().trim_ascii_start().starts_with('<') => return Err(error),
            // What is no XML, and does not claim to be, is plain text.
            Err(_) => whole.as_str().to_owned(),
        };
        Ok(Self { characters: CharacterIndex::of(&text), text })
    }

    pub fn byte_count(&self) -> usize {
        self.text.len()
    }

    pub fn character_count(&self) -> usize {
        self.characters.total()
    }

    /// The characters from one offset up to another, if the text has them.
    pub fn between(&self, from: i64, to: i64) -> Option<&str> {
        self.text.get(self.characters.moved(&self.text, 0, from)?..self.characters.moved(&self.text, 0, to)?)
    }
}
