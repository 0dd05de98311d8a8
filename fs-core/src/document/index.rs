//! One pass over a document, which checks it and notes where things are.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::address::PrefixDef;
use crate::error::Result;
use crate::limits::Limits;
use crate::markup::{Element, EndTag, Entities, Handler, Nesting, Role, Scope, Spot, Tag, Tokenizer};
use crate::value::XML_ID;

#[derive(Default)]
pub(super) struct Index {
    pub root: Spot,
    pub structures: Vec<Spot>,
    /// How many values lie in no other and in no `fLib` or declaration, and the first.
    pub values: (usize, Option<Spot>),
    /// The features and values in libraries that are no outermost structures.
    pub entries: Vec<Spot>,
    pub has_ana: bool,
    pub declarations: Vec<Spot>,
    pub last_library: Option<Spot>,
    pub prefixes: Vec<PrefixDef>,
    pub entities: Arc<Entities>,
    /// The hash of each id, with its element or the unit that holds it. Sorted. The ids themselves
    /// stay in the text, which keeps the index small.
    ids: Vec<(u64, Spot)>,
    hasher: foldhash::quality::RandomState,
    /// The scope around the elements from each spot on.
    scopes: Vec<(Spot, Arc<Scope>)>,
}

struct Indexer {
    index: Index,
    nesting: Nesting,
    limits: Limits,
}

impl Index {
    pub fn of(text: &str, limits: Limits) -> Result<Self> {
        let mut indexer = Indexer { index: Self::default(), nesting: Nesting::default(), limits };
        let mut tokenizer = Tokenizer::for_document(limits);
        let end = tokenizer.run(text, 0..text.len(), &mut indexer)?;
        tokenizer.finish(text, end, &mut indexer)?;
        let mut index = Self { entities: tokenizer.entities(), ..indexer.index };
        index.ids.sort_unstable();
        index.ids.shrink_to_fit();
        index.structures.shrink_to_fit();
        Ok(index)
    }

    pub fn hash(&self, id: &str) -> u64 {
        self.hasher.hash_one(id.trim_ascii())
    }

    /// The elements and units that had this id when the text was read.
    pub fn spots(&self, id: &str) -> impl Iterator<Item = Spot> {
        let hash = self.hash(id);
        let from = self.ids.partition_point(|&(known, _)| known < hash);
        self.ids[from..].iter().take_while(move |&&(known, _)| known == hash).map(|&(_, spot)| spot)
    }

    /// The hash and the spot of each id that an earlier element has too.
    pub fn repeated_ids(&self) -> impl Iterator<Item = (u64, Spot)> {
        self.ids.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1])
    }

    pub fn scope_around(&self, spot: Spot) -> Arc<Scope> {
        let known = self.scopes.partition_point(|&(from, _)| from <= spot);
        self.scopes[..known].last().map(|(_, scope)| Arc::clone(scope)).unwrap_or_default()
    }
}

impl Indexer {
    #[inline(never)]
    fn note(&mut self, tag: &Tag<'_>, role: Role) {
        let (unit, index) = (self.nesting.unit(), &mut self.index);
        if let Some(id) = tag.attribute(XML_ID) {
            index.ids.push((index.hash(id), unit.unwrap_or(tag.spot)));
        }
        if unit.is_some() && !role.starts_unit {
            return;
        }
        if index.scopes.last().is_none_or(|(_, scope)| !Arc::ptr_eq(scope, tag.outer_scope) && scope != tag.outer_scope)
        {
            index.scopes.push((tag.spot, Arc::clone(tag.outer_scope)));
        }
        if self.nesting.depth() == 1 {
            index.root = tag.spot;
        }
        if role.is_outermost {
            index.structures.push(tag.spot);
        } else if role.starts_unit && self.nesting.is_in_library() {
            index.entries.push(tag.spot);
        }
        index.has_ana |= tag.attribute("ana").is_some();
        if role.is_free_value {
            index.values = (index.values.0 + 1, index.values.1.or(Some(tag.spot)));
        }
        match tag.element {
            Element::Declaration if tag.local_name() != "fsdDecl" => index.declarations.push(tag.spot),
            Element::FvLib => index.last_library = Some(tag.spot),
            _ => index.prefixes.extend(PrefixDef::declared_by(tag)),
        }
    }
}

impl Handler for Indexer {
    #[inline(always)]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        if role.starts_unit || self.nesting.unit().is_none() || tag.has_other_attributes() {
            self.note(tag, role);
        }
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.nesting.leave();
        Ok(())
    }
}
