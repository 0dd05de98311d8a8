//! One indexed file, in which elements are found by spot or by id.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::address::PrefixDef;
use super::edit::Opening;
use super::index::Index;
use super::options::Options;
use super::pieces::{Patch, no_such_element};
use super::plan::{Found, Home, Identity, Referent};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::markup::{Element, EndTag, Handler, Scope, SourceText, Spot, Tag, Unit, UnitReader};
use crate::place::{File, Place, Position};
use crate::value::{Name, XML_ID};
use crate::warning::{Oddity, Warning, Warnings};

/// The memory that parsed targets may take in any file; a big file gets a share of its size.
const LEAST_CACHE: usize = 8 << 20;

pub(super) struct Source {
    pub text: Arc<SourceText>,
    pub file: File,
    pub limits: Limits,
    pub index: Index,
    identity: Identity,
    pub patches: BTreeMap<Spot, Patch>,
    pub added_structures: BTreeSet<Spot>,
    pub added_ids: HashMap<Name, Vec<Spot>>,
    /// Where structures go in the elements that have been added to.
    pub openings: HashMap<Spot, Opening>,
    cache: Mutex<Cache>,
}

/// The targets of pointers, so that a library is parsed once.
#[derive(Default)]
struct Cache {
    units: HashMap<Spot, Arc<Unit>>,
    referents: HashMap<Name, Referent>,
    weight: usize,
    heaviest: usize,
}

/// A start tag.
#[derive(Clone)]
pub(super) struct StartTag {
    pub name: Name,
    pub element: Element,
    pub attributes: Vec<(Name, Name)>,
    pub position: Position,
    pub scope: Arc<Scope>,
}

impl StartTag {
    pub fn of(tag: &Tag<'_>) -> Self {
        let (name, scope) = (tag.name().into(), Arc::clone(tag.scope()));
        Self { name, element: tag.element, attributes: tag.owned_attributes(), position: tag.position, scope }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim_ascii())
    }

    pub fn local_name(&self) -> &str {
        self.name.rsplit(':').next().unwrap_or_default()
    }
}

/// Reads a unit, or else only a start tag.
struct Opener {
    units: Option<UnitReader>,
    outcome: Option<Result<Opened>>,
}

enum Opened {
    Unit(Unit),
    Other(StartTag),
}

impl Source {
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        let file: File = Some(path.into());
        let mut text = SourceText::default();
        let mut read = || {
            let input = std::fs::File::open(path)?;
            text.read(&input, usize::try_from(input.metadata()?.len()).unwrap_or(0))
        };
        read().map_err(|error: Error| error.in_file(&file))?;
        Self::new(Arc::new(text), file, options)
    }

    pub fn new(text: Arc<SourceText>, file: File, options: &Options) -> Result<Self> {
        Ok(Self {
            index: Index::of(text.as_str(), options.limits).map_err(|error| error.in_file(&file))?,
            identity: Identity::of(&file),
            limits: options.limits,
            text,
            file,
            patches: BTreeMap::new(),
            added_structures: BTreeSet::new(),
            added_ids: HashMap::default(),
            openings: HashMap::default(),
            cache: Mutex::default(),
        })
    }

    pub fn structures(&self) -> impl Iterator<Item = Spot> {
        let (mut written, mut added) =
            (self.index.structures.iter().peekable(), self.added_structures.iter().peekable());
        let next = move || {
            added.next_if(|added| written.peek().is_none_or(|written| added < written)).or_else(|| written.next())
        };
        std::iter::from_fn(next).copied().filter(|&spot| !self.is_removed(spot))
    }

    fn open_at(&self, spot: Spot, reads_units: bool) -> Result<Opened> {
        let mut opener =
            Opener { units: reads_units.then(|| UnitReader::new(self.limits, self.file.clone())), outcome: None };
        self.visit(spot, &mut opener)?;
        opener.outcome.unwrap_or_else(|| Err(no_such_element()))
    }

    pub fn unit(&self, spot: Spot) -> Result<Unit> {
        match self.open_at(spot, true)? {
            Opened::Unit(unit) => Ok(unit),
            Opened::Other(tag) => {
                Err(Error::data(format!("`{}` is no feature value", tag.name)).at(tag.position).in_file(&self.file))
            }
        }
    }

    pub fn start_tag(&self, spot: Spot) -> Result<StartTag> {
        match self.open_at(spot, false)? {
            Opened::Other(tag) => Ok(tag),
            Opened::Unit(_) => Err(no_such_element()),
        }
    }

    /// The elements and units that have, or had, this id.
    pub fn candidates(&self, id: &str) -> Vec<Spot> {
        let mut spots: Vec<Spot> =
            self.index.spots(id).chain(self.added_ids.get(id).into_iter().flatten().copied()).collect();
        spots.sort_unstable();
        spots.dedup();
        spots.retain(|&spot| !self.is_removed(spot));
        spots
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn forget_targets(&mut self) {
        self.cache = Mutex::default();
    }

    fn cached_unit(&self, spot: Spot) -> Result<Result<Arc<Unit>, StartTag>> {
        if let Some(unit) = self.cache().units.get(&spot) {
            return Ok(Ok(Arc::clone(unit)));
        }
        let unit = match self.open_at(spot, true)? {
            Opened::Unit(unit) => Arc::new(unit.compacted()),
            Opened::Other(tag) => return Ok(Err(tag)),
        };
        self.cache_with_room(unit.weight()).units.insert(spot, Arc::clone(&unit));
        Ok(Ok(unit))
    }

    fn cache_with_room(&self, weight: usize) -> MutexGuard<'_, Cache> {
        let mut cache = self.cache();
        // Big targets that take turns must not push each other out.
        let heaviest = cache.heaviest.max(weight);
        if cache.weight > LEAST_CACHE.max(self.text.as_str().len() / 4).max(heaviest * 4) {
            *cache = Cache::default();
        }
        (cache.weight, cache.heaviest) = (cache.weight + weight, heaviest);
        cache
    }

    pub fn index_warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        let Some((hash, spot)) = self.index.repeated_ids().min_by_key(|&(_, spot)| spot) else { return warnings };
        let ids: Vec<Name> = match self.cached_unit(spot) {
            Ok(Ok(unit)) => unit.ids().cloned().collect(),
            Ok(Err(tag)) => tag.attribute(XML_ID).map(Name::new).into_iter().collect(),
            Err(_) => Vec::new(),
        };
        let id = ids
            .into_iter()
            .find(|id| self.index.hash(id) == hash)
            .map_or("an id".into(), |id| format!("the id `{id}`"));
        let place = Place::new(self.file.clone(), self.text.position(spot.offset()));
        for _ in self.index.repeated_ids() {
            warnings.add(Oddity::RepeatedId, || {
                Warning::new(Oddity::RepeatedId, format!("{id} is used more than once"), place.clone())
            });
        }
        warnings
    }

    pub fn path(&self) -> Option<PathBuf> {
        self.file.as_deref().map(Path::to_owned)
    }
}

impl Home for Source {
    fn file(&self) -> &File {
        &self.file
    }

    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn prefixes(&self) -> &[PrefixDef] {
        &self.index.prefixes
    }

    fn find(&self, id: &str) -> Result<Vec<Found>> {
        let mut found = Vec::new();
        for spot in if id.is_empty() { vec![self.index.root] } else { self.candidates(id) } {
            match self.cached_unit(spot)? {
                Ok(unit) if id.is_empty() => found.push(Found::Part(unit.whole(), unit)),
                Ok(unit) => found.extend(unit.sites(id).iter().map(|&site| Found::Part(site, Arc::clone(&unit)))),
                Err(tag) => {
                    found.extend((id.is_empty() || tag.attribute(XML_ID) == Some(id)).then_some(Found::Other(spot)))
                }
            }
        }
        Ok(found)
    }

    fn describe_missing(&self, id: &str) -> String {
        format!("no element has the id `{id}`")
    }

    fn recall(&self, id: &str) -> Option<Referent> {
        self.cache().referents.get(id).cloned()
    }

    fn remember(&self, id: &str, referent: &Referent) {
        self.cache_with_room(referent.weight()).referents.insert(id.into(), referent.clone());
    }
}

impl Opener {
    #[inline(never)]
    fn open(&mut self, tag: &Tag<'_>) {
        match &mut self.units {
            _ if self.outcome.is_some() => {}
            Some(units) if tag.element.is_value_or_feature() => units.start(tag),
            _ => self.outcome = Some(Ok(Opened::Other(StartTag::of(tag)))),
        }
    }

    #[inline(never)]
    fn close(&mut self) {
        self.outcome = self.units.as_mut().map(|units| units.take().map(Opened::Unit));
    }
}

impl Handler for Opener {
    #[inline(always)]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        match &mut self.units {
            Some(units) if units.is_reading() => units.start(tag),
            _ => self.open(tag),
        }
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, text: &str, offset: usize, position: Position) {
        if let Some(units) = &mut self.units {
            units.text(text, offset, position);
        }
    }

    #[inline(always)]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        if self.units.as_mut().is_some_and(|units| units.is_reading() && units.end()) {
            self.close();
        }
        Ok(())
    }

    #[inline]
    fn wants_pause(&self) -> bool {
        self.outcome.is_some()
    }
}
