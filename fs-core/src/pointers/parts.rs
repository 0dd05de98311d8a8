//! Going through the parts of a corpus for what they have in common: their ids.
//!
//! Each part is a document of its own, but once the parts are spliced together, no two may have the
//! same `xml:id`.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::files::Commons;
use super::view::{At, View};
use crate::file::Source;
use crate::place::File;
use crate::xml::ElementKey;

/// So many ids are remembered for one corpus, which takes about 70 MB. The parts after that are
/// compared with these, but not with each other.
const MOST_IDS: usize = 3_500_000;

/// The includes that lead from the outermost file to a part. That of the file itself is empty.
type Route = Vec<At>;

/// Opens the parts under a view, at any depth, in the order of the text.
pub(crate) struct PartWalk {
    /// Each open corpus, with the number of its parts that have been passed.
    open: Vec<(Arc<View>, usize)>,
    /// A corpus that is included again is not entered again, which keeps the walk linear.
    entered: HashSet<(u64, ElementKey)>,
    /// The parts that a caller has opened already, and that are still to come.
    offered: HashMap<Route, Arc<View>>,
}

/// Which file of a corpus has which id. The parts are read as far as a question needs them.
pub(crate) struct CorpusIds {
    /// It is held so that its address, by which these ids are found, stays its own.
    _root: Arc<View>,
    walk: PartWalk,
    /// For the hash of each id, the first to have it.
    owners: HashMap<u64, Owner>,
    files: Vec<File>,
    /// For each file that has been read, its index in `files` and the ids that earlier files have too.
    read: HashMap<Route, (u32, Vec<SharedId>)>,
}

#[derive(Clone, Copy)]
struct Owner {
    /// An index in [`CorpusIds::files`].
    file: u32,
    /// The stretch of that file in which an edit has given the id.
    stretch: Option<u16>,
}

/// An id of one file that an earlier one has too.
#[derive(Clone)]
pub(crate) struct SharedId {
    pub hash: u64,
    pub at: At,
    pub earlier_file: File,
}

impl View {
    /// The file that includes all others.
    pub fn outermost(self: &Arc<Self>) -> &Arc<Self> {
        let mut view = self;
        while let Some((outer, _)) = &view.outer {
            view = outer;
        }
        view
    }

    /// Whether it includes a part, or is one.
    pub fn is_in_corpus(&self) -> bool {
        self.outer.is_some() || !self.parts.is_empty()
    }

    fn route(&self) -> Route {
        let mut route = Route::new();
        let mut view = self;
        while let Some((outer, include)) = &view.outer {
            route.insert(0, *include);
            view = outer;
        }
        route
    }
}

impl PartWalk {
    pub fn under(view: &Arc<View>) -> Self {
        Self { open: vec![(Arc::clone(view), 0)], entered: HashSet::default(), offered: HashMap::default() }
    }

    /// The next part. One that cannot be read is passed over, since whoever reads the corpus reports it.
    pub fn next(&mut self, commons: &Commons) -> Option<Arc<View>> {
        loop {
            let (outer, passed) = self.open.last_mut()?;
            let Some(part) = outer.parts.get(*passed) else {
                self.open.pop();
                continue;
            };
            *passed += 1;
            let mut route = outer.route();
            route.push(part.include);
            let read = || {
                let source = Source::open(&part.path, commons.xml_settings()).ok()?;
                commons.view_of_part(source, outer, part).ok().map(Arc::new)
            };
            let Some(view) = self.offered.remove(&route).or_else(read) else { continue };
            let element = (view.source().identity.key(), view.members[0].keys.start);
            if !view.parts.is_empty() && !self.entered.contains(&element) {
                self.entered.insert(element);
                self.open.push((Arc::clone(&view), 0));
            }
            return Some(view);
        }
    }
}

impl CorpusIds {
    pub(super) fn new(root: &Arc<View>) -> Self {
        let mut ids = Self {
            _root: Arc::clone(root),
            walk: PartWalk::under(root),
            owners: HashMap::default(),
            files: Vec::new(),
            read: HashMap::default(),
        };
        ids.take_ids_of(root);
        ids
    }

    fn take_ids_of(&mut self, view: &View) {
        let file = self.files.len() as u32;
        self.files.push(view.source().file.clone());
        let mut shared = Vec::new();
        for (member, content) in view.members.iter().enumerate() {
            let index = &content.source.index;
            for hash in index.id_hashes() {
                let Some(key) = index.keys_with_hash(hash).find(|&key| content.shows(key)) else { continue };
                match self.owners.get(&hash) {
                    Some(owner) if owner.file != file => {
                        let earlier_file = self.files[owner.file as usize].clone();
                        shared.push(SharedId { hash, at: At { member, key }, earlier_file });
                    }
                    None if self.owners.len() < MOST_IDS => {
                        self.owners.insert(hash, Owner { file, stretch: None });
                    }
                    _ => {}
                }
            }
        }
        shared.sort_by_key(|id| (id.at, id.hash));
        shared.dedup_by_key(|id| (id.at, id.hash));
        self.read.insert(view.route(), (file, shared));
    }

    /// Hands over a part that is open anyway, so that it need not be read again.
    pub fn offer(&mut self, view: &Arc<View>) {
        let route = view.route();
        if !self.read.contains_key(&route) {
            self.walk.offered.insert(route, Arc::clone(view));
        }
    }

    /// The ids of a part that an earlier file has too, in the order of its text.
    pub fn shared_by(&mut self, view: &View, commons: &Commons) -> Vec<SharedId> {
        let route = view.route();
        while !self.read.contains_key(&route) {
            let Some(part) = self.walk.next(commons) else { return Vec::new() };
            self.take_ids_of(&part);
        }
        self.read[&route].1.clone()
    }

    /// Who a document is among the owners. Every part is read for this.
    fn owner(&mut self, view: &View, stretch: usize, commons: &Commons) -> Option<Owner> {
        while let Some(part) = self.walk.next(commons) {
            self.take_ids_of(&part);
        }
        Some(Owner { file: self.read.get(&view.route())?.0, stretch: Some(stretch as u16) })
    }

    /// The file in which another document of the corpus has this id, or has been given it.
    pub fn other_owner(&mut self, id: &str, view: &View, stretch: usize, commons: &Commons) -> Option<File> {
        let asker = self.owner(view, stretch, commons)?;
        let owner = self.owners.get(&Source::id_hash(id))?;
        let is_own = owner.file == asker.file && (owner.stretch.is_none() || owner.stretch == asker.stretch);
        (!is_own).then(|| self.files[owner.file as usize].clone())
    }

    /// Notes that an edit has given a document this id.
    pub fn claim(&mut self, id: &str, view: &View, stretch: usize, commons: &Commons) {
        if let Some(owner) = self.owner(view, stretch, commons) {
            self.owners.entry(Source::id_hash(id)).or_insert(owner);
        }
    }
}
