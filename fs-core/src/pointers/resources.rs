//! Finding what an `xi:include` stands for.
//!
//! An `xpointer` is evaluated in its file as that would be with its own includes applied. So the
//! element may turn out to lie in a third file. Only an include with no `href` sees its document as it
//! is written.

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::applications::Applications;
use super::cache::FileCache;
use super::request::{Content, Obstacle, Request};
use super::roots::{Located, Roots};
use super::selected::Selected;
use super::selector::Selector;
use crate::error::Result;
use crate::file::{Include, Source};
use crate::limits::deeper;
use crate::value::{Name, shorten};
use crate::xml::{ElementKey, XmlSettings, read_plain_text, resolve};

/// What an include stands for.
#[derive(Clone)]
pub(super) enum Resource {
    /// A whole file, which has not been read yet, and its address.
    File(Located, String),
    Element(Spot),
    Text(Arc<str>),
}

/// An element, and the file in which it is written.
#[derive(Clone)]
pub(super) struct Spot {
    pub source: Arc<Source>,
    pub element: Selected,
    /// The address of that file, as seen from the one whose include is being resolved.
    pub address: String,
}

/// An element of some file: the identity of the file, and the key there.
type Origin = (u64, ElementKey);

/// Which document an `xpointer` is evaluated in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    AsWritten,
    WithIncludes,
}

/// Resolves the includes of one view. It remembers its answers, since many includes ask for the same.
pub(super) struct Resources<'a> {
    roots: &'a Roots,
    own_root: Option<PathBuf>,
    settings: &'a XmlSettings,
    shared_files: &'a FileCache<PathBuf, Source>,
    /// By real path.
    files: HashMap<PathBuf, Arc<Source>>,
    /// By real path and encoding.
    texts: HashMap<(PathBuf, Option<Name>), Arc<str>>,
    /// What the includes stand for that a search has passed through.
    passed: HashMap<Origin, Result<Resource, Obstacle>>,
    /// For each key that an index has given for an id, the elements there by their ids.
    elements_by_id: HashMap<Origin, HashMap<Name, Vec<Selected>>>,
    children: HashMap<(Origin, Stage), Rc<[Spot]>>,
    applications: Applications,
    depth: usize,
}

impl Spot {
    fn root_of(source: Arc<Source>, address: String) -> Result<Self> {
        Ok(Self { element: Selected::root_of(&source)?, source, address })
    }

    pub fn origin(&self) -> Origin {
        (self.source.identity.key(), self.element.keys.start)
    }

    /// The same element, as seen from a file in which the one that it was seen from has this address.
    fn seen_through(self, address: &str) -> Self {
        Self { address: resolve(address, &self.address), ..self }
    }
}

impl<'a> Resources<'a> {
    pub fn new(
        roots: &'a Roots,
        own_root: Option<&Path>,
        settings: &'a XmlSettings,
        shared_files: &'a FileCache<PathBuf, Source>,
    ) -> Self {
        Self {
            roots,
            own_root: own_root.map(Path::to_owned),
            settings,
            shared_files,
            files: HashMap::default(),
            texts: HashMap::default(),
            passed: HashMap::default(),
            elements_by_id: HashMap::default(),
            children: HashMap::default(),
            applications: Applications::default(),
            depth: 0,
        }
    }

    pub fn has_opened(&self, file: &Located) -> bool {
        self.files.contains_key(&file.real)
    }

    pub fn open(&mut self, file: &Located) -> Result<Arc<Source>> {
        if let Some(source) = self.files.get(&file.real) {
            return Ok(Arc::clone(source));
        }
        let read = || Source::open(&file.path, self.settings);
        let source = self.shared_files.get_or_read(file.real.clone(), &file.real, read)?;
        self.files.insert(file.real.clone(), Arc::clone(&source));
        Ok(source)
    }

    /// Every file that has been read.
    pub fn paths(&self) -> Vec<PathBuf> {
        let sources = self.files.values().filter_map(|source| source.file.as_deref());
        sources.chain(self.texts.keys().map(|(path, _)| path.as_path())).map(Path::to_owned).collect()
    }

    /// What an include in `source` stands for. An error is one that no fallback can make up for.
    pub fn resolve(&mut self, source: &Arc<Source>, include: &Include) -> Result<Result<Resource, Obstacle>> {
        let Request { file, address, content } =
            match Request::of(include, source, self.roots, self.own_root.as_deref()) {
                Ok(request) => request,
                Err(obstacle) => return Ok(Err(obstacle)),
            };
        let (selectors, xpointer) = match (content, &file) {
            (Content::Element(selectors, xpointer), _) => (selectors, xpointer),
            (Content::Whole, Some(file)) => return Ok(Ok(Resource::File(file.clone(), address))),
            (Content::Whole, None) => return Ok(Ok(Resource::Element(Spot::root_of(Arc::clone(source), address)?))),
            (Content::Text(encoding), Some(file)) => return Ok(self.text(file, encoding)),
            (Content::Text(_), None) => return Ok(Ok(Resource::Text(source.text.as_str().into()))),
        };
        let (root, stage) = match &file {
            Some(file) => (Spot::root_of(self.open(file)?, address)?, Stage::WithIncludes),
            None => (Spot::root_of(Arc::clone(source), address)?, Stage::AsWritten),
        };
        for selector in &selectors {
            if let Some(spot) = self.select(&root, selector, stage)? {
                return Ok(Ok(Resource::Element(spot)));
            }
        }
        let file = if file.is_some() { format!("`{}`", root.address) } else { "this file".into() };
        Ok(Err(Obstacle::absence(format!("{file} has no element for the `xpointer` `{}`", shorten(xpointer)))))
    }

    fn text(&mut self, file: &Located, encoding: Option<&str>) -> Result<Resource, Obstacle> {
        let key = (file.real.clone(), encoding.map(Name::new));
        if let Some(text) = self.texts.get(&key) {
            return Ok(Resource::Text(Arc::clone(text)));
        }
        let text: Arc<str> = read_plain_text(&file.path, encoding)
            .map_err(|error| {
                Obstacle::refusal(format!("`{}` cannot be read: {}", file.path.display(), error.message()))
            })?
            .into();
        self.texts.insert(key, Arc::clone(&text));
        Ok(Resource::Text(text))
    }

    fn select(&mut self, root: &Spot, selector: &Selector, stage: Stage) -> Result<Option<Spot>> {
        let mut found = match (&selector.id, stage) {
            (Some(id), _) => self.with_id(root, id, stage, &mut HashSet::default())?,
            (None, Stage::AsWritten) => Some(root.clone()),
            (None, Stage::WithIncludes) => self.in_place_of(root.clone())?.into_iter().next(),
        };
        for &step in &selector.steps {
            let Some(parent) = found else { break };
            found = self.children(&parent, stage)?.get(step).map(|child| child.clone().seen_through(&parent.address));
        }
        Ok(found)
    }

    /// The element with an id in `within`, or else in what that includes.
    fn with_id(
        &mut self,
        within: &Spot,
        id: &str,
        stage: Stage,
        searched: &mut HashSet<Origin>,
    ) -> Result<Option<Spot>> {
        if !searched.insert(within.origin()) {
            return Ok(None);
        }
        let source = &within.source;
        let keys = &within.element.keys;
        for element in self.written_with_id(source, id)? {
            let key = element.keys.start;
            if keys.contains(&key) && (stage == Stage::AsWritten || self.is_kept(within, key)?) {
                return Ok(Some(Spot { element, ..within.clone() }));
            }
        }
        if stage == Stage::AsWritten {
            return Ok(None);
        }
        let mut from = keys.start;
        while let Some(include) = source.index.first_include(from..keys.end) {
            from = include.keys.start.plus(1);
            if self.is_reached(within, include)?
                && let Ok(resource) = self.pass_through(source, include)?
                && let Some(included) = self.element_of(resource)?
            {
                let included = included.seen_through(&within.address);
                let found = self.nested(|this| this.with_id(&included, id, stage, searched))?;
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    fn written_with_id(&mut self, source: &Source, id: &str) -> Result<Vec<Selected>> {
        let mut elements = Vec::new();
        for key in source.candidates(id) {
            let origin = (source.identity.key(), key);
            if let Entry::Vacant(vacancy) = self.elements_by_id.entry(origin) {
                let mut by_id = HashMap::<Name, Vec<Selected>>::default();
                for element in Selected::indexed_under(source, key)? {
                    by_id.entry(element.id.clone().unwrap_or_default()).or_default().push(element);
                }
                vacancy.insert(by_id);
            }
            elements.extend(self.elements_by_id[&origin].get(id).into_iter().flatten().cloned());
        }
        Ok(elements)
    }

    /// Whether an element is still there once the includes in `within` are applied.
    fn is_kept(&mut self, within: &Spot, key: ElementKey) -> Result<bool> {
        self.lies_in_used_fallbacks(within, key, within.source.index.includes_around(key))
    }

    /// Whether an include is applied at all when those in `within` are.
    fn is_reached(&mut self, within: &Spot, include: &Include) -> Result<bool> {
        let key = include.keys.start;
        self.lies_in_used_fallbacks(within, key, within.source.index.includes_around(key).skip(1))
    }

    fn lies_in_used_fallbacks<'i>(
        &mut self,
        within: &Spot,
        key: ElementKey,
        includes: impl Iterator<Item = &'i Include>,
    ) -> Result<bool> {
        for include in includes.filter(|include| within.element.keys.contains(&include.keys.start)) {
            let is_in_fallback = include.fallback.as_ref().is_some_and(|keys| keys.start < key && key < keys.end);
            if !is_in_fallback || self.pass_through(&within.source, include)?.is_ok() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The child elements, with their addresses as seen from the parent's file.
    fn children(&mut self, parent: &Spot, stage: Stage) -> Result<Rc<[Spot]>> {
        let key = (parent.origin(), stage);
        if let Some(children) = self.children.get(&key) {
            return Ok(Rc::clone(children));
        }
        let children: Rc<[Spot]> = self.read_children(parent, stage)?.into();
        self.children.insert(key, Rc::clone(&children));
        Ok(children)
    }

    fn read_children(&mut self, parent: &Spot, stage: Stage) -> Result<Vec<Spot>> {
        let mut children = Vec::new();
        for element in parent.element.children(&parent.source)? {
            let child = Spot { source: Arc::clone(&parent.source), element, address: String::new() };
            match stage {
                Stage::AsWritten => children.push(child),
                Stage::WithIncludes => children.extend(self.in_place_of(child)?),
            }
        }
        Ok(children)
    }

    /// The elements that an include is replaced by. Any other element stands for itself.
    fn in_place_of(&mut self, spot: Spot) -> Result<Vec<Spot>> {
        let key = spot.element.keys.start;
        let Some(include) = spot.source.index.first_include(key..key.plus(1)) else { return Ok(vec![spot]) };
        self.applications.count(&spot.source, key)?;
        let replacements = self.nested(|this| this.replacements(&spot, include))?;
        Ok(replacements.into_iter().map(|replacement| replacement.seen_through(&spot.address)).collect())
    }

    fn replacements(&mut self, spot: &Spot, include: &Include) -> Result<Vec<Spot>> {
        if let Ok(resource) = self.pass_through(&spot.source, include)? {
            let Some(included) = self.element_of(resource)? else { return Ok(Vec::new()) };
            return self.in_place_of(included);
        }
        let is_fallback = |child: &Selected| include.fallback.as_ref().is_some_and(|keys| *keys == child.keys);
        let Some(element) = spot.element.children(&spot.source)?.into_iter().find(is_fallback) else {
            return Ok(Vec::new());
        };
        // These are not remembered, so that fallbacks which double at each level are counted each time.
        self.read_children(&Spot { element, ..spot.clone() }, Stage::WithIncludes)
    }

    /// [`resolve`](Self::resolve) for an include that a search meets, and may meet again while this is under way.
    fn pass_through(&mut self, source: &Arc<Source>, include: &Include) -> Result<Result<Resource, Obstacle>> {
        let origin = (source.identity.key(), include.keys.start);
        if let Some(known) = self.passed.get(&origin) {
            return Ok(known.clone());
        }
        self.passed.insert(origin, Err(Obstacle::absence("it leads back to itself")));
        let outcome = self
            .nested(|this| this.resolve(source, include))
            .map_err(|error| error.at(include.tag.position).in_file(&source.file))?;
        self.passed.insert(origin, outcome.clone());
        Ok(outcome)
    }

    fn element_of(&mut self, resource: Resource) -> Result<Option<Spot>> {
        Ok(match resource {
            Resource::File(file, address) => Some(Spot::root_of(self.open(&file)?, address)?),
            Resource::Element(spot) => Some(spot),
            Resource::Text(_) => None,
        })
    }

    /// Takes a step into an include, within the limit on depth.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.settings.limits.check_depth(self.depth + 1)?;
        self.depth += 1;
        let outcome = deeper(|| step(self));
        self.depth -= 1;
        outcome
    }
}
