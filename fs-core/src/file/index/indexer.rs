//! One pass over a document, which checks it and fills its [`Index`].

use std::sync::Arc;

use super::ids::Ids;
use super::{Extent, Include, Index};
use crate::error::Result;
use crate::file::table_builder::TableBuilder;
use crate::limits::Limits;
use crate::markup::{Glyphs, Nesting, PrefixDef, Role};
use crate::place::{File, LineColumn};
use crate::value::XML_ID;
use crate::xml::{
    Element, ElementKey, EndTag, Handler, LeafScanner, Scope, SourceText, StartTag, Tag, TapeStructure, Tokenizer,
    XmlSettings,
};

/// An element whose end is still to be noted, by its index in its list.
enum Pending {
    Library(usize),
    Text(usize),
    Include(usize),
    /// With the index of its include.
    Fallback(usize),
    Declaration,
}

pub(crate) struct Indexer<'a> {
    index: Index,
    glyphs: Glyphs,
    nesting: Nesting,
    limits: Limits,
    file: &'a File,
    /// The open elements whose ends are wanted, each with its depth, innermost last.
    pending: Vec<(usize, Pending)>,
    /// The key of the latest start tag.
    last_key: ElementKey,
    table: Option<&'a mut TableBuilder>,
}

pub(crate) fn is_include(tag: &Tag<'_>) -> bool {
    tag.local_name == "include" && tag.scope.is_in_xinclude(tag.name)
}

impl Index {
    /// Indexes a text, and in the same pass fills `table`.
    pub fn of(
        source: &Arc<SourceText>,
        file: &File,
        settings: &XmlSettings,
        table: Option<&mut TableBuilder>,
    ) -> Result<Self> {
        let text = source.as_str();
        let mut indexer = Indexer::new(source, file, settings.limits, table);
        let mut tokenizer = Tokenizer::for_document(settings);
        let end = tokenizer.run(text, 0..text.len(), &mut indexer)?;
        tokenizer.finish(text, end, &mut indexer)?;
        Ok(Self { entities: tokenizer.entities(), warnings: tokenizer.slips.warnings, ..indexer.finish() })
    }

    /// Indexes one element of the same text as if it were the root. `visit` gives its events.
    pub fn of_element(
        &self,
        source: &Arc<SourceText>,
        file: &File,
        limits: Limits,
        visit: impl FnOnce(&mut Indexer<'_>) -> Result<()>,
    ) -> Result<Self> {
        let mut indexer = Indexer::new(source, file, limits, None);
        visit(&mut indexer)?;
        Ok(Self {
            entities: Arc::clone(&self.entities),
            glyphs: Arc::clone(&self.glyphs),
            warnings: self.warnings.clone(),
            ..indexer.finish()
        })
    }

    #[inline]
    fn is_latest_scope(&self, scope: &Arc<Scope>) -> bool {
        self.scopes.last().is_some_and(|(_, known)| Arc::ptr_eq(known, scope) || known == scope)
    }
}

impl<'a> Indexer<'a> {
    fn new(text: &Arc<SourceText>, file: &'a File, limits: Limits, table: Option<&'a mut TableBuilder>) -> Self {
        Self {
            index: Index { ids: Ids::in_text(text), ..Index::default() },
            glyphs: Glyphs::default(),
            nesting: Nesting::default(),
            limits,
            file,
            pending: Vec::new(),
            last_key: ElementKey::default(),
            table,
        }
    }

    fn finish(mut self) -> Index {
        self.index.ids.finish();
        self.index.structures.shrink_to_fit();
        Index { glyphs: Arc::new(self.glyphs), ..self.index }
    }

    #[inline]
    fn note_role(&mut self, element: Element, key: ElementKey, scope: &Arc<Scope>, role: Role) {
        let index = &mut self.index;
        if !index.is_latest_scope(scope) {
            if index.scopes.is_empty() {
                index.root = key;
            }
            index.scopes.push((key, Arc::clone(scope)));
        }
        if role.is_outermost {
            index.structures.push(key);
            index.has_loose_structures |= !self.nesting.is_in_library();
        } else if role.starts_unit && self.nesting.is_in_library() {
            index.entries.push(key);
            if element == Element::Fs && matches!(self.pending.last(), Some((_, Pending::Library(_)))) {
                index.declared_structures.push(key);
            }
        }
        if role.is_free_value {
            let (count, first) = &mut index.values;
            *count += 1;
            first.get_or_insert(key);
        }
    }

    /// Notes an element that is no value.
    #[inline]
    fn note_surroundings(&mut self, tag: &Tag<'_>) {
        let index = &mut self.index;
        index.has_stand_off |= matches!(tag.local_name, "link" | "span");
        index.has_links = index.has_links
            || index.has_stand_off
            || matches!(tag.local_name, "join" | "ptr")
            || tag.attributes().any(|(name, _)| matches!(name, "ana" | "msd" | "corresp"));
        self.glyphs.start(tag, self.nesting.depth());
        match tag.local_name {
            "fsDecl" | "fsdLink" => {
                index.declarations.push(tag.key);
                self.await_end(Pending::Declaration);
            }
            "fvLib" => self.note_library(tag.key),
            "TEI" | "teiCorpus" => self.note_text(tag.key),
            "prefixDef" => {
                if let Some(prefix) = PrefixDef::declared_by(tag, self.file) {
                    index.prefixes.push((tag.key, prefix));
                }
            }
            "include" if is_include(tag) => self.note_include(tag),
            "fallback" => self.note_fallback(tag.key),
            _ => {}
        }
    }

    fn await_end(&mut self, element: Pending) {
        self.pending.push((self.nesting.depth(), element));
    }

    fn note_library(&mut self, key: ElementKey) {
        self.index.last_library = Some(key);
        let libraries = &mut self.index.libraries;
        let is_in_another = libraries.last().is_some_and(|library| library.keys.end == ElementKey::END);
        if !is_in_another {
            let index = libraries.len();
            libraries.push(Extent { keys: key..ElementKey::END, parent: None });
            self.await_end(Pending::Library(index));
        }
    }

    fn note_text(&mut self, key: ElementKey) {
        let parent = self.index.texts_around(key).next();
        self.await_end(Pending::Text(self.index.texts.len()));
        self.index.texts.push(Extent { keys: key..ElementKey::END, parent });
    }

    fn note_include(&mut self, tag: &Tag<'_>) {
        let mut parent = None;
        let mut is_inside_markup = self.nesting.unit().is_some();
        for (_, element) in &self.pending {
            match element {
                Pending::Include(include) => parent = Some(*include),
                Pending::Declaration => is_inside_markup = true,
                _ => {}
            }
        }
        self.await_end(Pending::Include(self.index.includes.len()));
        self.index.includes.push(Include {
            keys: tag.key..ElementKey::END,
            tag: StartTag::of(tag),
            fallback: None,
            parent,
            is_inside_markup,
            hides_structures: self.nesting.hides_structures(),
        });
    }

    /// Only the first `fallback` that lies directly in an include counts.
    fn note_fallback(&mut self, key: ElementKey) {
        let Some(&(include_depth, Pending::Include(include))) = self.pending.last() else { return };
        let fallback = &mut self.index.includes[include].fallback;
        if self.nesting.depth() == include_depth + 1 && fallback.is_none() {
            *fallback = Some(key..ElementKey::END);
            self.await_end(Pending::Fallback(include));
        }
    }
}

impl Handler for Indexer<'_> {
    #[inline]
    fn takes_structure(&self) -> bool {
        // The table needs the text in structures too, since XPointers count its characters.
        self.table.is_none() && self.nesting.is_between_units()
    }

    #[inline]
    fn structure(&mut self, structure: TapeStructure<'_>, key: ElementKey, scope: &Arc<Scope>) -> Result<()> {
        let role = self.nesting.pass_structure(&self.limits)?;
        for id in structure.ids() {
            self.index.ids.add_inner(id, key);
        }
        self.note_role(Element::Fs, key, scope, role);
        Ok(())
    }

    /// Only words and links have stencils. An earlier one has made the same notes, but for its id.
    #[inline]
    fn leaves(&mut self, ahead: &mut LeafScanner<'_>, scope: &Arc<Scope>) {
        let Some(table) = &mut self.table else { return };
        if self.nesting.can_pass_leaf() && !self.glyphs.is_in_glyph() && self.index.is_latest_scope(scope) {
            table.take_leaves(ahead, scope, |id, key| self.index.ids.add_own(id, key));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        self.last_key = tag.key;
        if let Some(table) = &mut self.table {
            table.open(tag, role, &self.nesting);
        }
        let unit = self.nesting.unit();
        if unit.is_none() || role.starts_unit {
            self.note_role(tag.element, tag.key, tag.outer_scope, role);
        }
        if self.nesting.is_in_example() {
            return Ok(());
        }
        if tag.has_other_attributes()
            && let Some(id) = tag.attribute(XML_ID)
        {
            match unit {
                Some(unit) if !role.starts_unit => self.index.ids.add_inner(id, unit),
                _ => self.index.ids.add_own(id, tag.key),
            }
        }
        if !tag.element.is_value_or_feature() && (unit.is_none() || matches!(tag.local_name, "include" | "fallback")) {
            self.note_surroundings(tag);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&mut self, text: &str, _: usize, _: LineColumn) {
        self.glyphs.text(text);
        if let Some(table) = &mut self.table {
            table.text(text);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&mut self, tag: &EndTag) -> Result<()> {
        let index = &mut self.index;
        let depth = self.nesting.depth();
        if let Some((_, pending)) = self.pending.pop_if(|(own, _)| *own == depth) {
            let keys = match pending {
                Pending::Library(library) => Some(&mut index.libraries[library].keys),
                Pending::Text(text) => Some(&mut index.texts[text].keys),
                Pending::Include(include) => Some(&mut index.includes[include].keys),
                Pending::Fallback(include) => index.includes[include].fallback.as_mut(),
                Pending::Declaration => None,
            };
            if let Some(keys) = keys {
                keys.end = tag.key_after(keys.start, self.last_key);
            }
        }
        self.glyphs.end(depth);
        if let Some(table) = &mut self.table {
            table.close(depth)?;
        }
        self.nesting.leave();
        Ok(())
    }
}
