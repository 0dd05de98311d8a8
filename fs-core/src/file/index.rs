//! One pass over a document, which checks it and notes where things are.

mod ids;

use std::ops::Range;
use std::sync::Arc;

use self::ids::Ids;
pub(crate) use self::ids::short_id_hash;
use super::table_builder::TableBuilder;
use crate::error::Result;
use crate::limits::Limits;
use crate::markup::{Glyphs, Nesting, PrefixDef, Role};
use crate::place::{File, LineColumn};
use crate::value::XML_ID;
use crate::warning::Warnings;
use crate::xml::{
    Element, ElementKey, EndTag, Entities, Handler, Scope, SourceText, StartTag, Tag, TapeStructure, Tokenizer,
    XmlSettings,
};

#[derive(Default)]
pub(crate) struct Index {
    pub root: ElementKey,
    pub structures: Vec<ElementKey>,
    /// How many values lie in no other and in no `fLib` or declaration, and the first.
    pub values: (usize, Option<ElementKey>),
    /// The features and values in libraries that are no outermost structures.
    pub entries: Vec<ElementKey>,
    /// The structures among the entries that lie in an `fvLib` of a declaration.
    pub declared_structures: Vec<ElementKey>,
    /// Whether an element outside the values has `ana` or `msd`, or may point at text.
    pub has_links: bool,
    /// Whether there is a `link` or a `span`.
    pub has_stand_off: bool,
    pub declarations: Vec<ElementKey>,
    pub last_library: Option<ElementKey>,
    /// The `fvLib`s that lie in no other.
    pub libraries: Vec<Extent>,
    /// The `TEI` and `teiCorpus` elements, each of which has a header of its own.
    pub texts: Vec<Extent>,
    pub prefixes: Vec<(ElementKey, PrefixDef)>,
    pub includes: Vec<Include>,
    pub glyphs: Arc<Glyphs>,
    pub entities: Arc<Entities>,
    pub warnings: Warnings,
    ids: Ids,
    /// The scope around the elements from each key on.
    scopes: Vec<(ElementKey, Arc<Scope>)>,
}

/// An element with all that is in it.
pub(crate) struct Extent {
    pub keys: Range<ElementKey>,
    /// The index of the nearest one of its kind around it.
    pub parent: Option<usize>,
}

/// An `xi:include`.
pub(crate) struct Include {
    pub keys: Range<ElementKey>,
    pub tag: StartTag,
    pub fallback: Option<Range<ElementKey>>,
    /// The index of the nearest include around it.
    parent: Option<usize>,
    /// Whether it lies in a value or an `fsDecl`, of which the included element becomes a part.
    pub is_inside_markup: bool,
    /// Whether an `fs` in its place would be no outermost structure.
    pub hides_structures: bool,
}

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
    /// With the depth of each, innermost last.
    pending: Vec<(usize, Pending)>,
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

    /// The same in every file, so that the indexes of several can be merged.
    #[inline]
    pub fn hash(id: &str) -> u64 {
        ids::hash(id)
    }

    pub fn id_hashes(&self) -> impl Iterator<Item = u64> {
        self.ids.hashes()
    }

    /// The elements and units that had this id when the text was read.
    pub fn keys(&self, id: &str) -> impl Iterator<Item = ElementKey> {
        self.keys_with_hash(ids::hash(id))
    }

    pub fn keys_with_hash(&self, hash: u64) -> impl Iterator<Item = ElementKey> {
        self.ids.keys(hash)
    }

    /// The [`short_id_hash`] of each id, which is had without a look at the text.
    pub fn short_id_hashes(&self) -> impl Iterator<Item = u32> {
        self.ids.short_hashes()
    }

    /// The hash and the key of each id that an earlier element has too.
    pub fn repeated_ids(&self) -> impl Iterator<Item = (u64, ElementKey)> {
        self.ids.repeated()
    }

    pub fn scope_around(&self, key: ElementKey) -> Arc<Scope> {
        let known = self.scopes.partition_point(|&(from, _)| from <= key);
        self.scopes[..known].last().map(|(_, scope)| Arc::clone(scope)).unwrap_or_default()
    }

    /// The indices of the texts around an element, innermost first.
    pub fn texts_around(&self, key: ElementKey) -> impl Iterator<Item = usize> {
        let last_begun = self.texts.partition_point(|text| text.keys.start <= key).checked_sub(1);
        std::iter::successors(last_begun, |&text| self.texts[text].parent)
            .filter(move |&text| self.texts[text].keys.contains(&key))
    }

    /// The includes that are the element or lie around it, innermost first.
    pub fn includes_around(&self, key: ElementKey) -> impl Iterator<Item = &Include> {
        let last_begun = self.includes.partition_point(|include| include.keys.start <= key).checked_sub(1);
        std::iter::successors(last_begun, |&include| self.includes[include].parent)
            .map(|include| &self.includes[include])
            .filter(move |include| include.keys.contains(&key))
    }

    /// The first include that starts among these keys.
    pub fn first_include(&self, keys: Range<ElementKey>) -> Option<&Include> {
        let earlier = self.includes.partition_point(|include| include.keys.start < keys.start);
        self.includes.get(earlier).filter(|include| include.keys.start < keys.end)
    }

    pub fn is_in_library(&self, key: ElementKey) -> bool {
        let begun = self.libraries.partition_point(|library| library.keys.start <= key);
        self.libraries[..begun].last().is_some_and(|library| library.keys.contains(&key))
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
        if index.scopes.last().is_none_or(|(_, known)| !Arc::ptr_eq(known, scope) && known != scope) {
            if index.scopes.is_empty() {
                index.root = key;
            }
            index.scopes.push((key, Arc::clone(scope)));
        }
        if role.is_outermost {
            index.structures.push(key);
        } else if role.starts_unit && self.nesting.is_in_library() {
            index.entries.push(key);
            if element == Element::Fs && matches!(self.pending.last(), Some((_, Pending::Library(_)))) {
                index.declared_structures.push(key);
            }
        }
        if role.is_free_value {
            index.values = (index.values.0 + 1, index.values.1.or(Some(key)));
        }
    }

    /// Notes an element that is no value.
    #[inline]
    fn note_surroundings(&mut self, tag: &Tag<'_>) {
        let index = &mut self.index;
        let keys = tag.key..ElementKey::END;
        index.has_stand_off |= matches!(tag.local_name, "link" | "span");
        index.has_links = index.has_links
            || index.has_stand_off
            || matches!(tag.local_name, "join" | "ptr")
            || tag.attributes().any(|(name, _)| matches!(name, "ana" | "msd" | "corresp"));
        self.glyphs.start(tag, self.nesting.depth());
        let pending = match (tag.element, tag.local_name) {
            (Element::Declaration, "fsDecl" | "fsdLink") => {
                index.declarations.push(tag.key);
                Pending::Declaration
            }
            (Element::FvLib, _) => {
                index.last_library = Some(tag.key);
                if index.libraries.last().is_some_and(|library| library.keys.end == ElementKey::END) {
                    return;
                }
                index.libraries.push(Extent { keys, parent: None });
                Pending::Library(index.libraries.len() - 1)
            }
            (_, "TEI" | "teiCorpus") => {
                let parent = index.texts_around(tag.key).next();
                index.texts.push(Extent { keys, parent });
                Pending::Text(index.texts.len() - 1)
            }
            (_, "prefixDef") => {
                return index.prefixes.extend(PrefixDef::declared_by(tag, self.file).map(|prefix| (tag.key, prefix)));
            }
            (_, "include") if is_include(tag) => {
                let is_in_declaration = self.pending.iter().any(|(_, pending)| matches!(pending, Pending::Declaration));
                index.includes.push(Include {
                    keys,
                    tag: StartTag::of(tag),
                    fallback: None,
                    parent: self.pending.iter().rev().find_map(|(_, pending)| match pending {
                        Pending::Include(include) => Some(*include),
                        _ => None,
                    }),
                    is_inside_markup: is_in_declaration || self.nesting.unit().is_some(),
                    hides_structures: self.nesting.hides_structures(),
                });
                Pending::Include(index.includes.len() - 1)
            }
            (_, "fallback") => {
                let Some(&(include_depth, Pending::Include(include))) = self.pending.last() else { return };
                if self.nesting.depth() != include_depth + 1 || index.includes[include].fallback.is_some() {
                    return;
                }
                index.includes[include].fallback = Some(keys);
                Pending::Fallback(include)
            }
            _ => return,
        };
        self.pending.push((self.nesting.depth(), pending));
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
