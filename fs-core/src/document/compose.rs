//! Making a text from nothing: a new document, and its sentences.

use super::content::{closes_division, is_division, may_stand_anywhere, opens_division};
use super::draft::Located;
use super::handle::Handle;
use super::ids::shown;
use super::read::Document;
use super::state::Opening;
use crate::error::{Error, Result};
use crate::file::RowId;
use crate::markup::escape_text;
use crate::pointers::{At, Options};
use crate::xml::{ElementKey, TEI_NAMESPACE, is_punctuation, is_xml_char};

/// How a `body` or a division ends.
struct Ending {
    /// Its last division, paragraph, speech or the like.
    last_content: Option<Located>,
    /// The first of the closing elements after that, such as a `trailer`. No content may follow it.
    first_closer: Option<Located>,
}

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

    /// Adds an `s` of these words at the end of the text.
    pub fn add_sentence(&mut self, words: &mut dyn Iterator<Item = &str>) -> Result<Vec<Handle>> {
        let mut elements = Vec::new();
        for word in words {
            let name = if is_punctuation(word) { "pc" } else { "w" };
            elements.push((name, self.encodable(escape_text(word)?)?));
        }
        let paragraph = match self.state.last_paragraph {
            Some(paragraph) => paragraph,
            None => self.last_paragraph().map_err(|error| error.in_file(self.file()))?,
        };
        self.state.last_paragraph = Some(paragraph);
        self.forget_passages();
        let sentence = self.add_block(paragraph, "s")?;
        let (draft, opening) = self.block(sentence)?;
        // On one line, a space keeps the words apart.
        let opening = Opening { margin: opening.margin.or(Some(" ".into())), ..opening };
        let mut handles = Vec::new();
        for (name, text) in &elements {
            let key = self.add_element(&draft, &opening, name, text)?;
            handles.push(self.own_handle(key));
        }
        Ok(handles)
    }

    /// The `p` or `ab` that ends the text. If it ends in something else, one is added.
    fn last_paragraph(&mut self) -> Result<ElementKey> {
        let mut container = self.last_body()?;
        loop {
            let Ending { last_content, first_closer } = self.ending_of(container)?;
            let Some(last) = last_content else {
                return self.add_block_before(container, first_closer.as_ref(), "p");
            };
            let name = self.spliced_name(&last);
            let is_written_here = !last.is_in_entity && last.tag.local_name() != "include";
            let key = ElementKey::written(last.start_tag.start);
            match name.as_deref() {
                Some("p" | "ab") if is_written_here => return Ok(key),
                Some(name) if is_division(name) && is_written_here => container = key,
                // Only a division may follow a division.
                Some(name) if is_division(name) => return self.add_division(container, first_closer.as_ref(), name),
                Some(_) => return self.add_block_before(container, first_closer.as_ref(), "p"),
                None => {
                    let message = "the text ends in an `xi:include` that is not applied, so what may follow is unknown";
                    return Err(Error::data(message).at(last.tag.position));
                }
            }
        }
    }

    /// The `body` of the last text. One in a `floatingText` is quoted, and does not count.
    fn last_body(&self) -> Result<ElementKey> {
        let table = self.view.table()?;
        let is_body = |row: RowId| {
            table.name(row) == "body"
                && self.covers(At { member: table.context(row).member, key: table.key(row) })
                && !table.ancestors(row).any(|outer| table.name(outer) == "floatingText")
        };
        let Some(body) = (0..table.len()).rfind(|&row| is_body(row)) else {
            return Err(Error::data("the document has no `body` to add a sentence to"));
        };
        match table.context(body).member {
            0 if table.key(body).is_in_entity() => Err(super::draft::in_entity()),
            0 => Ok(table.key(body)),
            member => Err(Error::data(format!(
                "the `body` lies in the included file {}: add the sentence to a `Document` of that file",
                shown(&self.view.members[member].source.file)
            ))),
        }
    }

    fn ending_of(&self, container: ElementKey) -> Result<Ending> {
        let is_body = self.source().start_tag(container)?.local_name() == "body";
        let mut ending = Ending { last_content: None, first_closer: None };
        for child in self.children_of(container)? {
            let name = self.spliced_name(&child).unwrap_or_default();
            // Some elements, such as `dateline`, may open a division as well as close it.
            let is_past_top = ending.last_content.is_some() || ending.first_closer.is_some();
            let is_closer =
                if name == "divGen" { is_past_top || !is_body } else { is_past_top && closes_division(&name) };
            if is_closer {
                ending.first_closer.get_or_insert(child);
            } else if !(may_stand_anywhere(&name) || opens_division(&name) || name == "divGen") {
                ending = Ending { last_content: Some(child), first_closer: None };
            }
        }
        Ok(ending)
    }

    /// The local name of an element, or for an `xi:include` that of what it includes.
    fn spliced_name(&self, element: &Located) -> Option<String> {
        if element.tag.local_name() != "include" {
            return Some(element.tag.local_name().to_owned());
        }
        let included = self.fragment_at(element)?;
        Some(included.source.start_tag(included.keys.start).ok()?.local_name().to_owned())
    }

    /// Adds a division that holds one paragraph, and returns the paragraph.
    ///
    /// The paragraph is inserted between the two tags and not under the division, since inserted elements
    /// nest only as deep as a paragraph, a sentence, a word and its structure.
    fn add_division(&mut self, parent: ElementKey, next: Option<&Located>, name: &str) -> Result<ElementKey> {
        let (draft, opening) = self.block_before(parent, next)?;
        let prefix = &opening.prefix;
        self.insert(&draft, &opening, &format!("<{prefix}{name}>"), None, &[])?;
        let indent = self.indent();
        let margin = opening.margin.as_ref().map(|margin| format!("{margin}{indent}").into());
        let paragraph = self.add_element(&draft, &Opening { margin, ..opening.clone() }, "p", "")?;
        self.insert(&draft, &opening, &format!("</{prefix}{name}>"), None, &[])?;
        Ok(paragraph)
    }
}
