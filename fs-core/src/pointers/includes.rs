//! Applying XInclude: from one file to its [`View`].

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::applications::Applications;
use super::cache::FileCache;
use super::options::Options;
use super::request::Obstacle;
use super::resources::{Resource, Resources, Spot};
use super::roots::{Located, Roots};
use super::selected::Selected;
use super::survey::root_element_of;
use super::view::{At, Inclusion, Member, Part, View};
use crate::error::{Category, Error, Result};
use crate::file::{Include, Source};
use crate::limits::deeper;
use crate::place::Place;
use crate::warning::{Warning, WarningKind};
use crate::xml::{ElementKey, XmlSettings};

/// What is needed to apply includes, for a whole corpus.
pub(super) struct Includer {
    pub options: Options,
    pub settings: XmlSettings,
    pub roots: Roots,
    /// The included files that are no parts, by real path.
    fragments: FileCache<PathBuf, Source>,
}

/// The making of one view.
struct Splicing<'a> {
    includer: &'a Includer,
    view: View,
    resources: Resources<'a>,
    applications: Applications,
    /// Each selected element as a source of its own, by the identity of its file and its key there.
    selected: HashMap<(u64, ElementKey), Arc<Source>>,
}

impl Includer {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            settings: XmlSettings::without_entities(options.limits),
            roots: Roots::new(&options.roots),
            fragments: FileCache::default(),
        }
    }

    /// The view of a file, or of one element in it.
    pub fn view(
        &self,
        source: Source,
        selected: Option<&Selected>,
        own_root: Option<PathBuf>,
        outer: Option<(Arc<View>, At)>,
    ) -> Result<View> {
        let whole = Arc::new(source);
        let member = match selected {
            Some(element) => Member { is_selected: true, ..Member::new(Arc::new(element.alone_in(&whole)?)) },
            None => Member::new(Arc::clone(&whole)),
        };
        let keys = member.keys.clone();
        let mut splicing = Splicing {
            includer: self,
            resources: Resources::new(&self.roots, own_root.as_deref(), &self.settings, &self.fragments),
            view: View::new(member, outer, own_root),
            applications: Applications::default(),
            selected: HashMap::default(),
        };
        if self.options.applies_includes {
            splicing.splice(0, &whole, keys)?;
        } else {
            splicing.add_run(0, keys);
        }
        Ok(View { included_paths: splicing.resources.paths(), ..splicing.view })
    }
}

fn is_part(local_name: &str) -> bool {
    matches!(local_name, "TEI" | "teiCorpus")
}

impl Splicing<'_> {
    /// Adds some of a member's elements to the spliced text. `whole` is all of the member's file.
    fn splice(&mut self, member: usize, whole: &Arc<Source>, keys: Range<ElementKey>) -> Result<()> {
        let source = Arc::clone(&self.view.members[member].source);
        let mut from = keys.start;
        while let Some(include) = source.index.first_include(from..keys.end) {
            let Range { start, end } = include.keys;
            self.add_run(member, from..start);
            let inclusion = self
                .apply(include, At { member, key: start }, whole)
                .map_err(|error| error.at(include.tag.position).in_file(&source.file))?;
            let is_failed = matches!(inclusion, Inclusion::Failed { .. });
            self.view.members[member].inclusions.push((start, inclusion));
            match &include.fallback {
                Some(fallback) if is_failed => {
                    let content = fallback.start.plus(1)..fallback.end;
                    self.view.members[member].dropped.push(start..content.start);
                    deeper(|| self.splice(member, whole, content))?;
                    self.view.members[member].dropped.push(fallback.end..end);
                }
                _ => self.view.members[member].dropped.push(start..end),
            }
            from = end;
        }
        self.add_run(member, from..keys.end);
        Ok(())
    }

    fn add_run(&mut self, member: usize, keys: Range<ElementKey>) {
        self.view.runs.push((self.view.parts.len(), member, keys));
    }

    fn apply(&mut self, include: &Include, at: At, whole: &Arc<Source>) -> Result<Inclusion> {
        self.applications.count(whole, at.key)?;
        match self.resources.resolve(whole, include)? {
            Ok(Resource::File(file, address)) => self.take_file(include, at, file, address),
            Ok(Resource::Element(spot)) => self.take_element(include, at, spot),
            Ok(Resource::Text(text)) => Ok(Inclusion::Text(text)),
            Err(obstacle) => {
                if !obstacle.is_absence || include.fallback.is_none() {
                    self.warn(obstacle, Place::new(whole.file.clone(), include.tag.position));
                }
                Ok(Inclusion::Failed { fallback: include.fallback.as_ref().map(|keys| keys.start) })
            }
        }
    }

    fn warn(&mut self, obstacle: Obstacle, place: Place) {
        let kind = WarningKind::UnappliedInclude;
        let subject = if obstacle.is_absence { "file" } else { "" };
        let warning = || Warning::new(kind, obstacle.why.after("an `xi:include` is not applied: "), place);
        self.view.warnings.add_about(kind, subject, warning);
    }

    fn take_file(&mut self, include: &Include, at: At, file: Located, address: String) -> Result<Inclusion> {
        self.refuse_loop(at, &file.path, |member| {
            !member.is_selected && member.source.identity.path() == Some(&file.real)
        })?;
        if !self.is_inside_markup(include, at) {
            let root = if self.resources.has_opened(&file) {
                Selected::root_of(&*self.resources.open(&file)?)?.local_name
            } else {
                root_element_of(&file.path, &self.includer.settings).unwrap_or_default()
            };
            if is_part(&root) {
                let is_corpus = root == "teiCorpus";
                self.view.parts.push(Part { include: at, path: file.path, selected: None, is_corpus });
                return Ok(Inclusion::Part);
            }
        }
        let source = self.resources.open(&file)?;
        self.add_fragment(include, at, address, Member::new(Arc::clone(&source)), &source)
    }

    fn take_element(&mut self, include: &Include, at: At, spot: Spot) -> Result<Inclusion> {
        let origin = spot.origin();
        let path = spot.source.file.as_deref().unwrap_or(Path::new("the input"));
        self.refuse_loop(at, path, |member| {
            member.is_selected && (member.source.identity.key(), member.keys.start) == origin
        })?;
        let can_be_read_again = spot.source.identity.path().is_some();
        if is_part(&spot.element.local_name) && can_be_read_again && !self.is_inside_markup(include, at) {
            let is_corpus = spot.element.local_name == "teiCorpus";
            self.view.parts.push(Part {
                include: at,
                path: path.to_owned(),
                selected: Some(spot.element.into()),
                is_corpus,
            });
            return Ok(Inclusion::Part);
        }
        let alone = match self.selected.entry(origin) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacancy) => vacancy.insert(Arc::new(spot.element.alone_in(&spot.source)?)),
        };
        let member = Member { is_selected: true, ..Member::new(Arc::clone(alone)) };
        self.add_fragment(include, at, spot.address, member, &spot.source)
    }

    fn is_inside_markup(&self, include: &Include, at: At) -> bool {
        include.is_inside_markup || self.view.members[at.member].is_inside_markup
    }

    fn add_fragment(
        &mut self,
        include: &Include,
        at: At,
        address: String,
        mut fragment: Member,
        whole: &Arc<Source>,
    ) -> Result<Inclusion> {
        fragment.includer = Some((at, address));
        fragment.hides_structures = include.hides_structures || self.view.members[at.member].hides_structures;
        fragment.is_inside_markup = self.is_inside_markup(include, at);
        let keys = fragment.keys.clone();
        let index = self.view.members.len();
        self.view.members.push(fragment);
        deeper(|| self.splice(index, whole, keys))?;
        Ok(Inclusion::Fragment(index))
    }

    /// Fails if what is about to be included lies around the include already, or if too many files do.
    fn refuse_loop(&self, at: At, path: &Path, is_same: impl Fn(&Member) -> bool) -> Result<()> {
        let mut depth = 0;
        for (view, at) in self.view.outwards(at) {
            for at in view.includers(at) {
                if is_same(&view.members[at.member]) {
                    let message = format!("`{}` includes itself, in a loop", path.display());
                    return Err(Error::new(Category::Syntax, message));
                }
                depth += 1;
            }
        }
        self.includer.options.limits.check_depth(depth)
    }
}
