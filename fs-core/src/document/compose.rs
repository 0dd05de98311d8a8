//! Making a text from nothing: a new document, its sentences, its declaration and its library.

use super::draft::{Draft, margin_before};
use super::handle::Handle;
use super::read::Document;
use super::state::Opening;
use crate::error::{Error, Result};
use crate::fsd::Fsd;
use crate::markup::{Style, escape_text};
use crate::pointers::Options;
use crate::value::{Name, XML_ID};
use crate::xml::{ElementKey, TEI_NAMESPACE, is_punctuation, is_xml_char};

impl Document {
    /// A valid TEI text. A character of the title that XML cannot hold becomes U+FFFD.
    pub fn new(title: &str, options: &Options) -> Result<Self> {
        let title = escape_text(&title.replace(|character| !is_xml_char(character), "\u{FFFD}"))?;
        let xml = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="{TEI_NAMESPACE}">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>{title}</title></titleStmt>
      <publicationStmt><p/></publicationStmt>
      <sourceDesc><p/></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
"#
        );
        Self::parse(&xml, options)
    }

    fn block(&mut self, key: ElementKey) -> Result<(Draft, Opening)> {
        let draft = self.draft_at(key, None)?;
        self.opening(&draft, true).map(|opening| (draft, opening))
    }

    fn add_block(&mut self, parent: ElementKey, name: &str) -> Result<ElementKey> {
        let (draft, opening) = self.block(parent)?;
        self.add_element(&draft, &opening, name, "")
    }

    /// Adds an `s` of these words to the last paragraph of the body.
    pub fn add_sentence(&mut self, words: &mut dyn Iterator<Item = &str>) -> Result<Vec<Handle>> {
        let element =
            |word: &str| Ok((if is_punctuation(word) { "pc" } else { "w" }, self.encodable(escape_text(word)?)?));
        let words = words.map(element).collect::<Result<Vec<_>>>()?;
        let landmarks = self.landmarks()?.clone();
        let paragraph = match (landmarks.last_paragraph, landmarks.last_body) {
            (Some(paragraph), _) => paragraph,
            (None, Some(body)) => self.add_block(body, "p")?,
            (None, None) => {
                return Err(Error::data("the document has no `body` to add a sentence to").in_file(self.file()));
            }
        };
        self.landmarks()?.last_paragraph = Some(paragraph);
        self.forget_passages();
        let sentence = self.add_block(paragraph, "s")?;
        let (draft, opening) = self.block(sentence)?;
        // On one line, a space keeps the words apart.
        let opening = Opening { margin: opening.margin.or(Some(" ".into())), ..opening };
        words
            .iter()
            .map(|(name, text)| self.add_element(&draft, &opening, name, text).map(|key| self.own_handle(key)))
            .collect()
    }

    /// The `fvLib` for new entries. If there is none, one is made where TEI allows it.
    pub(super) fn library(&mut self) -> Result<ElementKey> {
        let landmarks = self.landmarks()?.clone();
        let library = match (landmarks.library, landmarks.last_text) {
            (Some(library), _) => library,
            (None, Some(text)) => {
                self.add_block(text, "standOff").and_then(|stand_off| self.add_block(stand_off, "fvLib"))?
            }
            (None, None) => self.add_block(self.source().index.root, "fvLib")?,
        };
        Ok(*self.landmarks()?.library.insert(library))
    }

    /// Puts a declaration into the header, in place of the types that the file declares.
    pub fn set_fsd(&mut self, fsd: &Fsd) -> Result<()> {
        let mut edited = self.clone();
        edited.replace_declarations(fsd).map_err(|error| error.in_file(self.file()))?;
        *self = edited;
        Ok(())
    }

    fn replace_declarations(&mut self, fsd: &Fsd) -> Result<()> {
        if let Some(member) = self.view.members[1..].iter().find(|member| member.source.declarations().next().is_some())
        {
            let file = member.source.file.as_deref().map(|file| file.display().to_string()).unwrap_or_default();
            return Err(Error::data(format!(
                "the declaration lies in the included file `{file}`: open that file to replace it"
            )));
        }
        let mut dropped: Vec<Name> = Vec::new();
        for key in self.source().declarations().collect::<Vec<_>>() {
            let mut range = self.draft_at(key, None)?.replaces;
            if !key.is_inserted() {
                let elements = self.locate(key, self.source().text.as_str(), key.offset(), usize::MAX)?;
                dropped.extend(elements.iter().filter_map(|element| element.tag.attribute(XML_ID)).map(Name::new));
                range = elements[0].range();
            }
            self.remove_whole(key, range);
        }
        let holder = self.declaration_holder()?;
        let (draft, opening) = self.block(holder)?;
        let style = Style { prefix: opening.prefix.to_string(), declarations: String::new(), ..opening.style.clone() };
        for markup in fsd.to_elements(&style)? {
            let markup = self.encodable(markup)?;
            let key = self.insert(&draft, &opening, &markup, None, &[])?;
            self.source_mut(true).edits.declarations.push(key);
        }
        self.refuse_dangling(&dropped)
    }

    /// The first `fsdDecl`, which is made in the header if there is none.
    fn declaration_holder(&mut self) -> Result<ElementKey> {
        let landmarks = self.landmarks()?.clone();
        let description = match (landmarks.declaration, landmarks.encoding_description, landmarks.header) {
            (Some(declaration), ..) => return Ok(declaration),
            (None, Some(description), _) => description,
            (None, None, Some(header)) => {
                let (draft, mut opening) = self.block(header)?;
                // It must come before `revisionDesc`, so it goes right after `fileDesc`.
                if let Some(key) = landmarks.file_description.filter(|key| !key.is_in_entity()) {
                    self.state.openings.entry(header).or_insert(opening.clone());
                    let text = self.source().text.as_str();
                    opening.margin = margin_before(text, key.offset()).map(Name::new);
                    opening.offset = self.locate(key, text, key.offset(), 1)?[0].end_tag.end;
                }
                self.add_element(&draft, &opening, "encodingDesc", "")?
            }
            (None, None, None) => return Err(Error::data("the document has no `teiHeader` to put a declaration in")),
        };
        let declaration = self.add_block(description, "fsdDecl")?;
        Ok(*self.landmarks()?.declaration.insert(declaration))
    }
}
