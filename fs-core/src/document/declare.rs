//! Putting a declaration into a document's header.

use super::draft::Touches;
use super::ids::shown;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::{ElementTable, RowId};
use crate::fsd::Fsd;
use crate::markup::Style;
use crate::value::{Name, XML_ID};
use crate::xml::ElementKey;

/// The rows of the file's own elements with this name.
fn rows_named<'t>(table: &'t ElementTable, name: &'t str) -> impl Iterator<Item = RowId> {
    (0..table.len()).filter(move |&row| table.name(row) == name && table.context(row).member == 0)
}

/// How many `TEI` and `teiCorpus` elements lie around a row.
fn text_depth(table: &ElementTable, row: RowId) -> usize {
    table.ancestors(row).filter(|&outer| matches!(table.name(outer), "TEI" | "teiCorpus")).count()
}

impl Document {
    /// Puts a declaration into the header, in place of the types that the file declares.
    pub fn set_fsd(&mut self, fsd: &Fsd) -> Result<()> {
        let mut edited = self.clone();
        edited.replace_declarations(fsd).map_err(|error| error.in_file(self.file()))?;
        *self = edited;
        Ok(())
    }

    fn replace_declarations(&mut self, fsd: &Fsd) -> Result<()> {
        self.refuse_included_declarations()?;
        let holder = if fsd.is_empty() { None } else { Some(self.declaration_holder()?) };
        let mut dropped: Vec<Name> = Vec::new();
        let own = &self.view.members[0];
        for key in own.source.declarations().filter(|&key| own.shows(key)).collect::<Vec<_>>() {
            self.remove_with_ids(key, &mut dropped)?;
        }
        if let Some(holder) = holder {
            let (draft, opening) = self.block(holder)?;
            let style =
                Style { prefix: opening.prefix.to_string(), declarations: String::new(), ..opening.style.clone() };
            for markup in fsd.to_elements(&style)? {
                let markup = self.encodable(markup)?;
                let key = self.insert(&draft, &opening, &markup, None, &[])?;
                self.source_mut(Touches::Targets).edits.declarations.push(key);
            }
        }
        self.mend_empty_holders(&mut dropped)?;
        self.refuse_dangling(&dropped)
    }

    fn refuse_included_declarations(&self) -> Result<()> {
        for member in &self.view.members[1..] {
            let Some(first) = member.source.declarations().find(|&key| member.shows(key)) else { continue };
            let advice = if first == member.source.index.root {
                "write the new one over that file"
            } else {
                "call `set_fsd` on a `Document` of that file"
            };
            let file = shown(&member.source.file);
            return Err(Error::data(format!("the declaration lies in the included file {file}: {advice}")));
        }
        Ok(())
    }

    fn remove_with_ids(&mut self, key: ElementKey, dropped: &mut Vec<Name>) -> Result<()> {
        if key.is_in_entity() {
            return Err(super::draft::in_entity());
        }
        if !key.is_inserted() {
            let elements = self.locate(key, self.source().text.as_str(), key.offset(), usize::MAX)?;
            dropped.extend(elements.iter().filter_map(|element| element.tag.attribute(XML_ID)).map(Name::new));
        }
        self.remove_whole(key)
    }

    /// The first `fsdDecl` of the outermost text, where all others can see it. One is made if need be.
    fn declaration_holder(&mut self) -> Result<ElementKey> {
        let table = self.view.table()?;
        let outermost = |name| rows_named(table, name).min_by_key(|&row| text_depth(table, row));
        let header = outermost("teiHeader");
        let is_as_far_out =
            |&row: &RowId| header.is_none_or(|header| text_depth(table, row) <= text_depth(table, header));
        if let Some(holder) = outermost("fsdDecl").filter(is_as_far_out) {
            return Ok(table.key(holder));
        }
        let description = match (outermost("encodingDesc").filter(is_as_far_out), header) {
            (Some(description), _) => table.key(description),
            (None, Some(header)) => {
                let header = table.key(header);
                // It must come after `fileDesc`, which is the first child, and before `revisionDesc`.
                let second = self.children_of(header)?.into_iter().nth(1);
                self.add_block_before(header, second.as_ref(), "encodingDesc")?
            }
            (None, None) => return Err(self.lacks_header(table)),
        };
        self.add_block(description, "fsdDecl")
    }

    fn lacks_header(&self, table: &ElementTable) -> Error {
        match (0..table.len()).find(|&row| table.name(row) == "teiHeader") {
            Some(row) => Error::data(format!(
                "the header lies in the included file {}: call `set_fsd` on a `Document` of that file",
                shown(&self.view.members[table.context(row).member].source.file)
            )),
            None => Error::data("the document has no `teiHeader` to put a declaration in"),
        }
    }

    /// TEI allows no empty `fsdDecl` or `encodingDesc`. One in a header is removed. Elsewhere it may be all
    /// that its text has, so it gets an empty library.
    fn mend_empty_holders(&mut self, dropped: &mut Vec<Name>) -> Result<()> {
        let table = self.view.table()?;
        let is_empty_holder = |row: RowId| table.name(row) == "fsdDecl" && table.children(row).next().is_none();
        let mut removed: Vec<ElementKey> = Vec::new();
        let mut filled: Vec<ElementKey> = Vec::new();
        for row in rows_named(table, "fsdDecl").filter(|&row| is_empty_holder(row)) {
            let parent = table.parent(row);
            if table.name(parent) != "encodingDesc" || table.key(row).is_inserted() {
                filled.push(table.key(row));
            } else if !table.children(parent).all(is_empty_holder) {
                removed.push(table.key(row));
            } else if removed.last() != Some(&table.key(parent)) {
                removed.push(table.key(parent));
            }
        }
        for key in removed {
            self.remove_with_ids(key, dropped)?;
        }
        for key in filled {
            self.add_block(key, "fvLib")?;
        }
        Ok(())
    }
}
