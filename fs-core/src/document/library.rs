//! The library that takes a text's new entries.

use foldhash::HashMap;

use super::draft::Located;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::{ElementTable, RowId, RowKind};
use crate::pointers::{At, Inclusion, Member};
use crate::xml::{Element, ElementKey};

/// For the key of each `TEI` or `teiCorpus`, its last `fvLib`. `None` stands for what lies in neither.
pub(super) type Libraries = HashMap<Option<ElementKey>, ElementKey>;

/// Whether new entries may go into the `fvLib` of this row. White space in a word would change its text,
/// and the entries of a declaration are no structures of the text.
fn takes_entries(table: &ElementTable, row: RowId) -> bool {
    let is_closed = |outer| table.name(outer) == "fsdDecl" || table.kind(outer) == RowKind::Word;
    table.context(row).member == 0 && !table.key(row).is_in_entity() && !table.ancestors(row).any(is_closed)
}

impl Document {
    /// The innermost `TEI` or `teiCorpus` around an element.
    fn text_around(&self, key: ElementKey) -> Option<ElementKey> {
        let index = &self.source().index;
        index.texts_around(key).next().map(|text| index.texts[text].keys.start)
    }

    /// Whether an element is in the text, and in the stretch of it that this document stands for.
    pub(super) fn covers(&self, At { member, key }: At) -> bool {
        let Some(stretch) = self.stretch else { return self.view.members[member].shows(key) };
        let runs = &self.view.runs[self.view.runs.partition_point(|&(own, ..)| own < stretch)..];
        runs.iter().take_while(|&&(own, ..)| own == stretch).any(|(_, own, keys)| *own == member && keys.contains(&key))
    }

    fn libraries(&mut self) -> Result<&mut Libraries> {
        if self.state.libraries.is_none() {
            let mut libraries = Libraries::default();
            if self.source().index.last_library.is_some() {
                let table = self.view.table()?;
                for row in (0..table.len()).filter(|&row| table.name(row) == "fvLib" && takes_entries(table, row)) {
                    libraries.insert(self.text_around(table.key(row)), table.key(row));
                }
            }
            self.state.libraries = Some(libraries);
        }
        Ok(self.state.libraries.get_or_insert_default())
    }

    /// The `fvLib` for the entries of an element, which is under the same header. If there is none, one
    /// is made where TEI allows it.
    pub(super) fn library_for(&mut self, key: ElementKey) -> Result<ElementKey> {
        let text = self.text_around(key);
        if let Some(&library) = self.libraries()?.get(&text) {
            return Ok(library);
        }
        let holder = match text {
            Some(text) => self.add_stand_off(text)?,
            None => self.outermost_holder()?,
        };
        let library = self.add_block(holder, "fvLib")?;
        self.libraries()?.insert(text, library);
        Ok(library)
    }

    /// The last `fvLib` that the document covers, or else a new one for its last text.
    pub(super) fn last_library(&mut self) -> Result<ElementKey> {
        if let Some(library) = self.state.last_library {
            return Ok(library);
        }
        let index = &self.source().index;
        let written = index.last_library.into_iter().chain(index.libraries.iter().map(|library| library.keys.start));
        let written =
            written.filter(|&key| self.covers(At { member: 0, key }) && !self.source().edits.has_removed(key)).max();
        let texts = index.texts.iter().map(|text| text.keys.start);
        let last_text =
            texts.filter(|&key| self.covers(At { member: 0, key })).max().unwrap_or(self.view.members[0].keys.start);
        let made = self.libraries()?.values().copied().filter(|key| key.is_inserted()).max();
        let library = match written.max(made) {
            Some(library) => library,
            None => self.library_for(last_text)?,
        };
        Ok(*self.state.last_library.insert(library))
    }

    /// The texts that a `TEI` or a `teiCorpus` holds or includes must come last in it.
    fn add_stand_off(&mut self, text: ElementKey) -> Result<ElementKey> {
        let mut after_header = self.children_of(text)?.into_iter().skip(1);
        let inner_text = after_header.find(|child| match child.tag.local_name() {
            "include" => self.fragment_at(child).is_none(),
            name => matches!(name, "TEI" | "teiCorpus"),
        });
        self.add_block_before(text, inner_text.as_ref(), "standOff")
    }

    /// The member that an `xi:include` brings in, unless that is a part, or text, or nothing.
    pub(super) fn fragment_at(&self, include: &Located) -> Option<&Member> {
        let inclusions = &self.view.members[0].inclusions;
        let key = ElementKey::written(include.start_tag.start);
        let index = inclusions.binary_search_by_key(&key, |&(key, _)| key).ok()?;
        let Inclusion::Fragment(member) = inclusions[index].1 else { return None };
        Some(&self.view.members[member])
    }

    /// The outermost element that may hold a library, in a file that is no whole text.
    fn outermost_holder(&self) -> Result<ElementKey> {
        let table = self.view.table()?;
        let mut row = 0;
        while row < table.len() {
            let key = table.key(row);
            if table.context(row).member != 0 || key.is_in_entity() {
                row = table.end(row);
                continue;
            }
            let tag = self.source().start_tag(key)?;
            if tag.element != Element::Other {
                row = table.end(row);
            } else if self.refuse_structure_in(key, &tag).is_ok() {
                return Ok(key);
            } else {
                row += 1;
            }
        }
        Err(Error::data("no element of this file may hold an `fvLib` for new structures"))
    }
}
