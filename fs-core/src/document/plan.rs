//! Finding out where a unit's pointers lead, before anything is copied.
//!
//! A plan shares the plans of its targets, so the size of a result is known, and can be refused,
//! in time linear in the markup.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;

use super::address::{Address, PrefixDef, bad_pointer};
use super::files::Files;
use super::source::Source;
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::markup::{Link, LinkKind, Scope, Site, Spot, Unit};
use crate::place::{File, Place};
use crate::value::shorten;
use crate::warning::{Oddity, Warning, Warnings};

/// Where a unit lies, and its pointers are looked up.
pub(super) trait Home {
    fn file(&self) -> &File;

    fn identity(&self) -> &Identity;

    fn prefixes(&self) -> &[PrefixDef];

    /// The elements with an id. The empty id is the root element's.
    fn find(&self, id: &str) -> Result<Vec<Found>>;

    fn describe_missing(&self, id: &str) -> String;

    fn recall(&self, _id: &str) -> Option<Referent> {
        None
    }

    fn remember(&self, _id: &str, _referent: &Referent) {}
}

/// What tells one input from another, also if a file is loaded twice.
pub(super) struct Identity {
    serial: u64,
    file: File,
    real_path: OnceLock<Option<PathBuf>>,
}

impl Identity {
    pub fn of(file: &File) -> Self {
        static INPUTS: AtomicU64 = AtomicU64::new(0);
        Self { serial: INPUTS.fetch_add(1, Ordering::Relaxed), file: file.clone(), real_path: OnceLock::new() }
    }

    pub fn path(&self) -> Option<&PathBuf> {
        self.real_path.get_or_init(|| self.file.as_ref()?.canonicalize().ok()).as_ref()
    }

    pub fn key(&self) -> u64 {
        use std::hash::BuildHasher;
        self.path().map_or(self.serial, |path| foldhash::quality::FixedState::default().hash_one(path))
    }
}

#[derive(Clone)]
pub(super) enum Found {
    Part(Site, Arc<Unit>),
    Other(Spot),
}

/// What a pointer leads to.
#[derive(Clone)]
pub(super) enum Referent {
    /// A value or a feature.
    Part(Arc<Plan>),
    /// Another element, such as a word.
    Other(Spot),
    /// Something that holds a pointer which is being followed.
    Cycle,
    Remote,
    Missing,
}

impl Referent {
    pub fn weight(&self) -> usize {
        128 + if let Self::Part(plan) = self { 256 + plan.steps.len() * 32 } else { 0 }
    }
}

/// What becomes of a pointer.
pub(super) enum Step {
    Copy(Arc<Plan>),
    Stay,
    /// It is no pointer, but bare text.
    Text,
    Fault(Error),
}

/// An element, with a step for each pointer that its value depends on.
pub(super) struct Plan {
    pub unit: Arc<Unit>,
    pub site: Site,
    /// By the index of the link in the unit. Sorted.
    pub steps: Vec<(usize, Step)>,
    pub warnings: Warnings,
    /// How many nodes the value has.
    size: usize,
    /// The most pointers that lie one behind another.
    hops: usize,
}

impl Plan {
    fn new(site: Site, unit: Arc<Unit>, size: usize) -> Self {
        Self { unit, site, steps: Vec::new(), warnings: Warnings::default(), size, hops: 0 }
    }

    pub fn without_pointers(unit: Unit) -> Self {
        let (site, size) = (unit.whole(), unit.value.nodes.len());
        Self::new(site, Arc::new(unit), size)
    }
}

/// A pointer that is being followed.
struct Hop {
    home: u64,
    unit: Arc<Unit>,
    /// The element that is being planned, and the one in it that bears the pointer.
    planned: Site,
    bearer: Site,
    is_copy_of: bool,
}

pub(super) struct Planner<'a> {
    files: &'a Files,
    hops: Vec<Hop>,
    /// How often a pointer stayed because of a cycle, which depends on where the walk began.
    cuts: usize,
    visited: usize,
}

/// A pointer's referent, and the other file that holds it, if any.
pub(super) struct Destination {
    pub referent: Referent,
    pub file: Option<Arc<Source>>,
    pub is_bare: bool,
}

impl<'a> Planner<'a> {
    pub fn new(files: &'a Files) -> Self {
        Self { files, hops: Vec::new(), cuts: 0, visited: 0 }
    }

    pub fn plan(&mut self, home: &dyn Home, site: Site, unit: Arc<Unit>) -> Result<Plan> {
        let limits = &self.files.options.limits;
        let (size, links) = reach(&unit, site);
        let mut plan = Plan::new(site, Arc::clone(&unit), size);
        self.visited += if self.hops.is_empty() { 0 } else { size };
        limits.check_nodes(self.visited)?;
        let mut seen = HashSet::default();
        for index in links {
            let link = &unit.links[index];
            if link.kind == LinkKind::Features && !seen.insert((link.node, &link.pointer)) {
                continue;
            }
            let is_copy_of = matches!(link.kind, LinkKind::CopyOfValue | LinkKind::CopyOfFeature);
            self.hops.push(Hop {
                home: home.identity().key(),
                unit: Arc::clone(&unit),
                planned: site,
                bearer: link.site(),
                is_copy_of,
            });
            let step = limits.check_depth(self.hops.len()).and_then(|()| deeper(|| self.step(home, link, &mut plan)));
            self.hops.pop();
            let place = |error: Error| error.at(link.position).in_file(home.file()).under(&unit.path(site, link.node));
            let step = match step.map_err(place) {
                Err(error) if error.classify() != Category::Limit => Step::Fault(error),
                step => step?,
            };
            if let Step::Copy(target) = &step {
                (plan.size, plan.hops) = (plan.size + target.size, plan.hops.max(target.hops + 1));
                limits.check_nodes(plan.size).and_then(|()| limits.check_depth(plan.hops)).map_err(place)?;
            }
            plan.steps.push((index, step));
        }
        Ok(plan)
    }

    fn step(&mut self, home: &dyn Home, link: &Link, plan: &mut Plan) -> Result<Step> {
        if !self.files.options.follows_pointers {
            return Ok(Step::Stay);
        }
        let (pointer, attribute) = (shorten(&link.pointer), link.kind.attribute());
        let mut warn = |kind, message: &str| {
            let (message, place) =
                (format!("`{attribute}=\"{pointer}\"` {message}"), Place::new(home.file().clone(), link.position));
            plan.warnings.add(kind, || Warning::new(kind, message, place).under(plan.unit.path(plan.site, link.node)));
        };
        let is_words = link.kind == LinkKind::FeatureValue
            && link.pointer.contains(char::is_whitespace)
            && !link.pointer.contains('#');
        let destination = if is_words { None } else { Some(self.follow(home, &link.pointer, &link.scope)?) };
        let Destination { referent, is_bare, .. } =
            destination.unwrap_or(Destination { referent: Referent::Missing, file: None, is_bare: true });
        if is_bare && !matches!(referent, Referent::Missing) {
            warn(Oddity::MissingHash, "lacks its `#`; read as a pointer to that id");
        }
        let wants_feature = matches!(link.kind, LinkKind::Features | LinkKind::CopyOfFeature);
        match referent {
            Referent::Missing if link.kind == LinkKind::FeatureValue => {
                warn(Oddity::WordsAsPointer, "is no pointer; read as bare text");
                Ok(Step::Text)
            }
            Referent::Missing => Err(dangling(home, &link.pointer, &link.pointer)),
            Referent::Part(target) if target.site.is_feature == wants_feature => Ok(Step::Copy(target)),
            Referent::Part(_) | Referent::Other(_) if wants_feature => {
                Err(bad_pointer(format!("`{attribute}` must point at an `f` here, but `{pointer}` is something else")))
            }
            Referent::Remote if link.kind == LinkKind::Features => {
                warn(Oddity::RemoteFeatures, "is not fetched; kept as an attribute");
                Ok(Step::Stay)
            }
            _ => Ok(Step::Stay),
        }
    }

    /// Only a bare word can lead to [`Referent::Missing`]: any other dangling pointer is an error.
    pub fn follow(&mut self, home: &dyn Home, pointer: &str, scope: &Scope) -> Result<Destination> {
        let (file, id, is_bare) = match Address::parse(pointer, scope, home.prefixes())? {
            Address::Remote => return Ok(Destination { referent: Referent::Remote, file: None, is_bare: false }),
            Address::Here(id) if id.is_empty() => return Err(bad_pointer("the pointer `#` names no id".into())),
            Address::Here(id) => (None, id, false),
            Address::Bare("") => return Ok(Destination { referent: Referent::Missing, file: None, is_bare: true }),
            Address::Bare(word) => (None, word.into(), true),
            Address::File(path, id) => (self.files.open(home, &path)?, id.into(), false),
        };
        let holder = file.as_deref().map_or(home, |source| source);
        let mut destination = Destination { referent: self.referent(holder, &id)?, file: file.clone(), is_bare };
        for library in self.files.given.iter().filter(|_| file.is_none()) {
            if matches!(destination.referent, Referent::Missing) {
                (destination.referent, destination.file) = (self.referent(&**library, &id)?, Some(Arc::clone(library)));
            }
        }
        match destination.referent {
            Referent::Missing if !is_bare => Err(dangling(holder, pointer, &id)),
            _ => Ok(destination),
        }
    }

    pub fn referent(&mut self, home: &dyn Home, id: &str) -> Result<Referent> {
        if let Some(known) = home.recall(id) {
            return Ok(known);
        }
        let cuts = self.cuts;
        let mut chosen = Referent::Missing;
        for found in home.find(id)? {
            let referent = match found {
                Found::Other(spot) => Referent::Other(spot),
                Found::Part(site, unit) if self.closes_cycle(home, site, &unit, id)? => Referent::Cycle,
                Found::Part(site, unit) => Referent::Part(Arc::new(self.plan(home, site, unit)?)),
            };
            match chosen {
                Referent::Missing => chosen = referent,
                _ if self.agree(&chosen, &referent)? => {}
                _ => return Err(bad_pointer(format!("the id `{id}` is used more than once, for different things"))),
            }
        }
        if self.cuts == cuts {
            home.remember(id, &chosen);
        }
        Ok(chosen)
    }

    fn closes_cycle(&mut self, home: &dyn Home, site: Site, unit: &Unit, id: &str) -> Result<bool> {
        let key = home.identity().key();
        let is_here = |hop: &Hop| hop.unit.spot == unit.spot && hop.home == key;
        let Some(first) =
            self.hops.iter().position(|hop| is_here(hop) && (hop.planned == site || unit.holds(site, hop.bearer)))
        else {
            return Ok(false);
        };
        self.cuts += 1;
        let (start, rest) = (&self.hops[first], &self.hops[first + 1..]);
        if start.bearer == site
            && start.is_copy_of
            && rest.iter().all(|hop| hop.is_copy_of && hop.bearer == hop.planned)
        {
            return Err(bad_pointer(format!("`copyOf` leads back to `#{id}`, in a loop")));
        }
        Ok(true)
    }

    fn agree(&self, a: &Referent, b: &Referent) -> Result<bool> {
        let build = |plan: &Plan| plan.build(&self.files.options.limits, &mut Warnings::default())?.whole();
        Ok(match (a, b) {
            (Referent::Part(a), Referent::Part(b)) => a.site.is_feature == b.site.is_feature && build(a)? == build(b)?,
            _ => std::mem::discriminant(a) == std::mem::discriminant(b),
        })
    }
}

fn dangling(home: &dyn Home, pointer: &str, id: &str) -> Error {
    bad_pointer(format!("the pointer `{}` leads nowhere: {}", shorten(pointer), home.describe_missing(&shorten(id))))
}

/// How many nodes an element has, with the values that its labels have elsewhere in the unit, and
/// the links on them in order.
fn reach(unit: &Unit, site: Site) -> (usize, Vec<usize>) {
    let (mut size, mut links) = (0, Vec::new());
    let (mut stack, mut labels) = (vec![site], HashSet::default());
    while let Some(Site { node, is_feature }) = stack.pop() {
        size += 1;
        let label = unit.label_at(node);
        // What a `vLabel` holds is reached with all the others of its name.
        links.extend(
            unit.links_at(node)
                .filter(|&index| if unit.links[index].site().is_feature { is_feature } else { label.is_none() }),
        );
        let holders = match label {
            Some((name, places)) if labels.insert(name) => {
                links.extend(
                    places
                        .iter()
                        .flat_map(|&place| unit.links_at(place))
                        .filter(|&index| !unit.links[index].site().is_feature),
                );
                places
            }
            Some(_) => &[],
            None => std::slice::from_ref(&node),
        };
        for holder in holders.iter().map(|&holder| unit.value.node(holder)) {
            stack.extend(holder.children().map(|node| Site { node, is_feature: holder.is_structure() }));
        }
    }
    links.sort_unstable();
    (size, links)
}
