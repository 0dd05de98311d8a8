//! A file with all that it can see: what it includes, and the headers above it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::{HashMap, HashSet};

use super::plan::{Referent, new_serial};
use super::selected::Selected;
use crate::error::Result;
use crate::file::{ElementTable, Source};
use crate::fsd::{Fsd, TypeDecl};
use crate::markup::{PrefixDef, Unit};
use crate::value::Name;
use crate::warning::Warnings;
use crate::xml::ElementKey;

/// The memory that parsed targets may take in any file; a big file gets a share of its size.
const LEAST_CACHE: usize = 16 << 20;

/// An element of one of a view's members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct At {
    pub member: usize,
    pub key: ElementKey,
}

/// The `TEI` or `teiCorpus` whose header something belongs to, as a member and the index of a text
/// in it. `None` is what lies outside them all.
pub(crate) type Header = Option<(usize, usize)>;

#[derive(Clone)]
pub(crate) struct View {
    /// The file itself, then the fragments that it includes, in the order of the spliced text.
    pub members: Vec<Member>,
    /// The included `TEI` and `teiCorpus` elements, which are views of their own.
    pub parts: Vec<Part>,
    /// The spliced text, run by run. Each has the number of parts before it, its member, and its keys there.
    pub runs: Vec<(usize, usize, Range<ElementKey>)>,
    /// For a part, the view that includes it and the `xi:include` there.
    pub outer: Option<(Arc<View>, At)>,
    /// The root directory that its input adds to those of the options.
    pub own_root: Option<PathBuf>,
    /// Every file that was read to apply the includes, which the parts are not.
    pub included_paths: Vec<PathBuf>,
    pub warnings: Warnings,
    pub derived: Derived,
}

/// One of the files that are spliced together.
#[derive(Clone)]
pub(crate) struct Member {
    pub source: Arc<Source>,
    /// The `xi:include` that brings it in, and the address that this gives.
    pub includer: Option<(At, String)>,
    /// The element that is included.
    pub keys: Range<ElementKey>,
    /// Whether that is an element which an `xpointer` has selected. The source then knows no other.
    pub is_selected: bool,
    /// Whether it lies where an `fs` is no outermost structure.
    pub hides_structures: bool,
    /// Whether it lies in a value or an `fsDecl`.
    pub is_inside_markup: bool,
    /// What stands for each `xi:include` that is reached. Sorted.
    pub inclusions: Vec<(ElementKey, Inclusion)>,
    /// The includes with all that they hold, but for the content of the fallbacks that are used. Sorted.
    pub dropped: Vec<Range<ElementKey>>,
}

#[derive(Clone)]
pub(crate) enum Inclusion {
    /// The index of a member.
    Fragment(usize),
    Part,
    Text(Arc<str>),
    /// The content of its fallback stands in for it, if it has one.
    Failed {
        fallback: Option<ElementKey>,
    },
}

#[derive(Clone)]
pub(crate) struct Part {
    pub include: At,
    pub path: PathBuf,
    /// The element, unless it is the whole file.
    pub selected: Option<Box<Selected>>,
    /// Whether it is a `teiCorpus`.
    pub is_corpus: bool,
}

/// What is worked out when it is first needed. A clone has none of it, since it is about to be edited.
#[derive(Default)]
pub(crate) struct Derived {
    pub table: OnceLock<Result<ElementTable>>,
    pub declared: OnceLock<Result<Declared>>,
    /// The declaration for each header, and under `None` for the whole view.
    pub fsds: Mutex<HashMap<Option<Header>, Result<Fsd>>>,
    pub targets: Mutex<Targets>,
    serial: OnceLock<u64>,
    members_by_id: OnceLock<HashMap<u64, usize>>,
    prefixes: OnceLock<HashMap<Name, PrefixTable>>,
}

/// The types that a view's own headers declare or link to.
#[derive(Default)]
pub(crate) struct Declared {
    pub by_header: indexmap::IndexMap<Header, Vec<TypeDecl>, foldhash::fast::RandomState>,
    /// The first declaration of each name.
    pub firsts: Vec<TypeDecl>,
    /// Whether two headers declare one type in different ways.
    pub headers_differ: bool,
    pub warnings: Warnings,
}

/// The definitions of one prefix, as a member and an index among its `prefixDef`s.
#[derive(Default)]
struct PrefixTable {
    by_header: HashMap<Header, Vec<(usize, usize)>>,
    all: Vec<(usize, usize)>,
}

/// The targets of pointers, so that a library is parsed once.
#[derive(Default)]
pub(crate) struct Targets {
    pub units: HashMap<At, Arc<Unit>>,
    pub referents: HashMap<(usize, Name), Referent>,
    weight: usize,
    heaviest: usize,
}

impl Clone for Derived {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Member {
    /// A member that nothing includes, and whose own includes have not been applied.
    pub(super) fn new(source: Arc<Source>) -> Self {
        Self {
            keys: source.index.root..ElementKey::END,
            source,
            includer: None,
            is_selected: false,
            hides_structures: false,
            is_inside_markup: false,
            inclusions: Vec::new(),
            dropped: Vec::new(),
        }
    }

    /// Whether the element is part of the spliced text.
    #[inline]
    pub fn shows(&self, key: ElementKey) -> bool {
        let begun = self.dropped.partition_point(|dropped| dropped.start <= key);
        self.keys.contains(&key) && !self.dropped[..begun].last().is_some_and(|dropped| dropped.contains(&key))
    }
}

impl View {
    pub(super) fn new(own: Member, outer: Option<(Arc<Self>, At)>, own_root: Option<PathBuf>) -> Self {
        Self {
            members: vec![own],
            parts: Vec::new(),
            runs: Vec::new(),
            outer,
            own_root,
            included_paths: Vec::new(),
            warnings: Warnings::default(),
            derived: Derived::default(),
        }
    }

    /// A number that no other view has.
    pub(super) fn serial(&self) -> u64 {
        *self.derived.serial.get_or_init(new_serial)
    }

    /// Whether its text is all of its own file and nothing else.
    pub fn is_one_whole_file(&self) -> bool {
        self.members[0].inclusions.is_empty() && !self.members[0].is_selected
    }

    /// The files that it was made from.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.source().file.as_deref().map(PathBuf::from).into_iter().chain(self.included_paths.iter().cloned())
    }

    /// An element, then the include that brings in its member, and so on up to the view's own file.
    pub(super) fn includers(&self, at: At) -> impl Iterator<Item = At> {
        std::iter::successors(Some(at), |at| self.members[at.member].includer.as_ref().map(|&(at, _)| at))
    }

    /// The file itself.
    #[inline]
    pub fn source(&self) -> &Source {
        &self.members[0].source
    }

    /// The headers that apply to an element, nearest first, without those of outer views.
    pub fn headers_of(&self, at: At) -> impl Iterator<Item = Header> {
        let texts = |At { member, key }| {
            self.members[member].source.index.texts_around(key).map(move |text| Some((member, text)))
        };
        self.includers(at).flat_map(texts).chain([None])
    }

    /// This view and those around it, each with the place of the element, or of what includes it.
    pub fn outwards(&self, at: At) -> impl Iterator<Item = (&Self, At)> {
        std::iter::successors(Some((self, at)), |(view, _)| view.outer.as_ref().map(|(outer, at)| (&**outer, *at)))
    }

    /// The definitions of a prefix: those of the nearest header first, those of other texts last.
    pub fn prefixes(&self, ident: &str, at: At) -> impl Iterator<Item = &PrefixDef> {
        let in_headers_above = self.outwards(at).flat_map(move |(view, at)| {
            let table = view.prefix_tables().get(ident);
            let places = view.headers_of(at).filter_map(move |header| table?.by_header.get(&header)).flatten();
            places.map(|&place| view.prefix_at(place))
        });
        let places = self.prefix_tables().get(ident).into_iter().flat_map(|table| &table.all);
        in_headers_above.chain(places.map(|&place| self.prefix_at(place)))
    }

    fn prefix_at(&self, (member, index): (usize, usize)) -> &PrefixDef {
        &self.members[member].source.index.prefixes[index].1
    }

    fn prefix_tables(&self) -> &HashMap<Name, PrefixTable> {
        self.derived.prefixes.get_or_init(|| {
            let mut tables = HashMap::<Name, PrefixTable>::default();
            for (member, content) in self.members.iter().enumerate() {
                for (index, &(key, ref prefix)) in content.source.index.prefixes.iter().enumerate() {
                    if !content.shows(key) {
                        continue;
                    }
                    let header = self.headers_of(At { member, key }).next().flatten();
                    let table = tables.entry(prefix.ident.clone()).or_default();
                    table.by_header.entry(header).or_default().push((member, index));
                    table.all.push((member, index));
                }
            }
            tables
        })
    }

    /// The first included member that may have an element with this id.
    pub fn fragment_with_id(&self, id: &str) -> Option<usize> {
        let by_id = self.derived.members_by_id.get_or_init(|| {
            let mut by_id = HashMap::default();
            let mut seen = HashSet::default();
            for (member, content) in self.members.iter().enumerate().skip(1) {
                // One file may be included many times.
                if seen.insert(Arc::as_ptr(&content.source.index)) {
                    for hash in content.source.index.id_hashes() {
                        by_id.entry(hash).or_insert(member);
                    }
                }
            }
            by_id
        });
        let first = *by_id.get(&Source::id_hash(id))?;
        // The element may lie in a fallback that is not used.
        (first..self.members.len())
            .find(|&member| self.members[member].source.index.keys(id).any(|key| self.members[member].shows(key)))
    }

    pub fn targets(&self) -> MutexGuard<'_, Targets> {
        self.derived.targets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The targets, emptied first if they have grown too heavy, and with this weight added.
    pub fn targets_with_room(&self, weight: usize) -> MutexGuard<'_, Targets> {
        let mut targets = self.targets();
        // Big targets that take turns must not push each other out.
        let heaviest = targets.heaviest.max(weight);
        if targets.weight > LEAST_CACHE.max(self.source().text.as_str().len() / 4).max(heaviest * 4) {
            *targets = Targets::default();
        }
        targets.weight += weight;
        targets.heaviest = heaviest;
        targets
    }
}
