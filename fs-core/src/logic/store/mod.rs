//! The cells that terms are unified into, with an undo log.

mod requirements;

use std::borrow::Cow;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

pub(super) use self::requirements::{Ban, Pending, Requirement};
use super::Logic;
use crate::error::{Error, Result};
use crate::value::{Atom, Edge, Metadata, Name, Node, NodeId, Org, ROOT, Regions, Value, fingerprint, push_in_place};

pub(super) type CellId = u32;
pub(super) type RequirementId = u32;
pub(super) type FrameId = u32;
/// An index into one of the store's linked lists.
type Link = u32;
const END: Link = Link::MAX;
/// Past this many features, a structure's features are found by hashing.
const FEW_FEATURES: u32 = 24;

/// Why a step did not succeed.
pub(super) enum Fail {
    /// The store holds the details, which are put into words only if they are asked for.
    Clash,
    Error(Error),
}

impl From<Error> for Fail {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(super) type Step<T = ()> = Result<T, Fail>;

/// Whether a step went through without a clash.
pub(super) fn holds(step: Step) -> Result<bool> {
    match step {
        Ok(()) => Ok(true),
        Err(Fail::Clash) => Ok(false),
        Err(Fail::Error(error)) => Err(error),
    }
}

/// A node of an input, and the frame in which its labels are bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub frame: FrameId,
    pub node: NodeId,
}

impl Term {
    pub fn part(self, node: NodeId) -> Self {
        Self { node, ..self }
    }
}

/// A scope for labels. A negation gets one inside its own, since it binds labels only for itself.
#[derive(Clone, Copy)]
struct Frame<'a> {
    value: &'a Value,
    outer: Option<FrameId>,
    /// The frame in which the input was loaded.
    input: FrameId,
}

/// A run of cells in the store's list of members.
#[derive(Clone, Copy)]
pub(super) struct Members {
    start: u32,
    pub len: u32,
}

#[derive(Clone)]
pub(super) enum Content<'a> {
    Open,
    Atom(Cow<'a, Atom>),
    Structure { type_name: Option<&'a Name>, newest: Link, count: u32 },
    Collection(Org, Members),
}

impl<'a> Content<'a> {
    pub fn structure(type_name: Option<&'a Name>) -> Self {
        Self::Structure { type_name, newest: END, count: 0 }
    }
}

#[derive(Clone)]
pub(super) struct Cell<'a> {
    /// The cell that this one was merged into, or itself.
    forward: CellId,
    pub content: Content<'a>,
    pub metadata: Option<&'a Metadata>,
    /// Whether a label is bound to it.
    pub shared: bool,
    requirements: Link,
    /// The cell and the feature by which it was first reached.
    via: (CellId, Option<&'a Name>),
}

#[derive(Clone, Copy)]
struct Feature<'a> {
    edge: &'a Edge,
    fingerprint: u32,
    target: CellId,
    older: Link,
}

/// What a cell clashed with.
#[derive(Clone, Copy)]
pub(super) enum Opponent {
    Term(Term),
    Cell(CellId),
    Requirement(RequirementId),
}

enum Undo<'a> {
    Cell(CellId, Cell<'a>),
    Done(RequirementId),
    Binding(Term),
    Indexed(CellId, &'a str),
}

/// The members of a long alternation, ready for looking up one word.
pub(super) struct WordIndex<'a> {
    pub words: HashSet<&'a Atom>,
    pub others: Vec<NodeId>,
}

pub(super) struct Store<'a> {
    pub logic: &'a Logic<'a>,
    cells: Vec<Cell<'a>>,
    features: Vec<Feature<'a>>,
    feature_index: HashMap<(CellId, &'a str), CellId>,
    members: Vec<CellId>,
    pub pending: Vec<Pending<'a>>,
    requirement_links: Vec<(RequirementId, Link)>,
    frames: SmallVec<[Frame<'a>; 2]>,
    bindings: HashMap<Term, CellId>,
    trail: Vec<Undo<'a>>,
    /// Changes to cells below this index must be logged. It is 0 outside every trial.
    logged_below: CellId,
    pub clash: (CellId, Opponent),
    regions: HashMap<FrameId, Option<Regions>>,
    pub word_indexes: HashMap<Term, Rc<WordIndex<'a>>>,
}

impl<'a> Store<'a> {
    pub fn new(logic: &'a Logic<'a>, size: usize) -> Self {
        Self {
            logic,
            cells: Vec::with_capacity(size),
            features: Vec::with_capacity(size),
            feature_index: HashMap::default(),
            members: Vec::new(),
            pending: Vec::new(),
            requirement_links: Vec::new(),
            frames: SmallVec::new(),
            bindings: HashMap::default(),
            trail: Vec::new(),
            logged_below: 0,
            clash: (0, Opponent::Cell(0)),
            regions: HashMap::default(),
            word_indexes: HashMap::default(),
        }
    }

    /// Runs `trial`, then takes back all that it changed.
    pub fn trying<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.logged_below, self.cells.len() as CellId);
        let trail = self.trail.len();
        let features = self.features.len();
        let members = self.members.len();
        let pending = self.pending.len();
        let links = self.requirement_links.len();
        let frames = self.frames.len();
        let outcome = trial(self);
        for undo in self.trail.drain(trail..).rev() {
            match undo {
                Undo::Cell(id, old) => self.cells[id as usize] = old,
                Undo::Done(id) => self.pending[id as usize].done = false,
                Undo::Binding(term) => drop(self.bindings.remove(&term)),
                Undo::Indexed(cell, name) => drop(self.feature_index.remove(&(cell, name))),
            }
        }
        self.cells.truncate(self.logged_below as usize);
        self.features.truncate(features);
        self.members.truncate(members);
        self.pending.truncate(pending);
        self.requirement_links.truncate(links);
        self.frames.truncate(frames);
        self.logged_below = outer;
        outcome
    }

    fn log(&mut self, undo: Undo<'a>) {
        if self.logged_below > 0 {
            self.trail.push(undo);
        }
    }

    pub fn fail<T>(&mut self, cell: CellId, opponent: Opponent) -> Step<T> {
        self.clash = (cell, opponent);
        Err(Fail::Clash)
    }
}

/// Terms and labels.
impl<'a> Store<'a> {
    pub fn load(&mut self, value: &'a Value) -> Term {
        let frame = self.frames.len() as FrameId;
        self.frames.push(Frame { value, outer: None, input: frame });
        Term { frame, node: ROOT }
    }

    /// The same term in a scope of its own.
    pub fn nested(&mut self, term: Term) -> Term {
        self.frames.push(Frame { outer: Some(term.frame), ..self.frames[term.frame as usize] });
        Term { frame: self.frames.len() as FrameId - 1, ..term }
    }

    /// The term in the frame of its input, which lasts as long as the store.
    pub fn in_input(&self, term: Term) -> Term {
        Term { frame: self.frames[term.frame as usize].input, ..term }
    }

    #[inline]
    pub fn value(&self, term: Term) -> &'a Value {
        self.frames[term.frame as usize].value
    }

    #[inline]
    pub fn node(&self, term: Term) -> &'a Node {
        self.value(term).node(term.node)
    }

    /// The cell that a label stands for.
    #[inline]
    pub fn binding(&self, mut term: Term) -> Option<CellId> {
        loop {
            match self.bindings.get(&term) {
                Some(&cell) => return Some(cell),
                None => term.frame = self.frames[term.frame as usize].outer?,
            }
        }
    }

    pub fn bind(&mut self, term: Term, cell: CellId) {
        if self.bindings.capacity() == 0 {
            self.bindings.reserve(14);
        }
        self.bindings.insert(term, cell);
        self.log(Undo::Binding(term));
        self.edit(self.find(cell)).shared = true;
    }

    /// Whether no label ties the parts of a term to anything outside it.
    pub fn is_closed(&mut self, term: Term) -> bool {
        let value = self.value(term);
        let input = self.in_input(term).frame;
        let regions = self.regions.entry(input).or_insert_with(|| value.has_labels().then(|| Regions::of(value)));
        regions.as_ref().is_none_or(|regions| regions.is_closed(term.node))
    }
}

/// Cells.
impl<'a> Store<'a> {
    pub fn new_root(&mut self) -> CellId {
        self.new_cell(self.cells.len() as CellId, None, None)
    }

    /// A new cell, which is open or holds an atom with its metadata.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new_cell(
        &mut self,
        parent: CellId,
        feature: Option<&'a Name>,
        atom: Option<(&'a Atom, &'a Metadata)>,
    ) -> CellId {
        let forward = self.cells.len() as CellId;
        push_in_place(&mut self.cells, || Cell {
            forward,
            content: atom.map_or(Content::Open, |(atom, _)| Content::Atom(Cow::Borrowed(atom))),
            metadata: atom.map(|(_, metadata)| metadata),
            shared: false,
            requirements: END,
            via: (parent, feature),
        });
        forward
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn find(&self, mut id: CellId) -> CellId {
        while self.cell(id).forward != id {
            id = self.cell(id).forward;
        }
        id
    }

    #[inline]
    pub fn cell(&self, id: CellId) -> &Cell<'a> {
        &self.cells[id as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn edit(&mut self, id: CellId) -> &mut Cell<'a> {
        if id < self.logged_below {
            self.log_cell(id);
        }
        &mut self.cells[id as usize]
    }

    #[inline(never)]
    fn log_cell(&mut self, id: CellId) {
        self.trail.push(Undo::Cell(id, self.cell(id).clone()));
    }

    pub fn forward(&mut self, from: CellId, to: CellId) {
        self.edit(from).forward = to;
    }

    /// The features by which a cell was first reached.
    pub fn path(&self, mut id: CellId) -> Vec<&'a Name> {
        let mut path = Vec::new();
        while self.cell(id).via.0 != id {
            path.extend(self.cell(id).via.1);
            id = self.cell(id).via.0;
        }
        path.reverse();
        path
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn newest_features(&self, id: CellId) -> impl Iterator<Item = &Feature<'a>> {
        let mut link = match self.cell(id).content {
            Content::Structure { newest, .. } => newest,
            _ => END,
        };
        std::iter::from_fn(move || self.features.get(link as usize).inspect(|feature| link = feature.older))
    }

    /// The features of a structure in the order in which they came.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn features(&self, id: CellId) -> SmallVec<[(&'a Edge, CellId); 16]> {
        let mut features = SmallVec::new();
        self.newest_features(id).for_each(|feature| features.push((feature.edge, feature.target)));
        features.reverse();
        features
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feature(&self, id: CellId, name: &'a Name) -> Option<CellId> {
        if matches!(self.cell(id).content, Content::Structure { count, .. } if count > FEW_FEATURES) {
            return self.indexed_feature(id, name);
        }
        let wanted = fingerprint(name);
        for feature in self.newest_features(id) {
            if feature.fingerprint == wanted && feature.edge.name() == name {
                return Some(feature.target);
            }
        }
        None
    }

    #[inline(never)]
    fn indexed_feature(&self, id: CellId, name: &'a str) -> Option<CellId> {
        self.feature_index.get(&(id, name)).copied()
    }

    /// Gives a structure a feature that it lacks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_feature(&mut self, id: CellId, edge: &'a Edge, target: CellId) {
        let link = self.features.len() as Link;
        if let Content::Structure { newest, count, .. } = &mut self.edit(id).content {
            *count += 1;
            let count = *count;
            let older = std::mem::replace(newest, link);
            self.features.push(Feature { edge, fingerprint: fingerprint(edge.name()), target, older });
            if count > FEW_FEATURES {
                self.index_features(id, if count == FEW_FEATURES + 1 { count } else { 1 });
            }
        }
    }

    #[inline(never)]
    fn index_features(&mut self, id: CellId, how_many: u32) {
        let newest: SmallVec<[_; 1]> = self.newest_features(id).take(how_many as usize).copied().collect();
        for Feature { edge, target, .. } in newest {
            self.feature_index.insert((id, edge.name()), target);
            self.log(Undo::Indexed(id, edge.name()));
        }
    }

    pub fn new_members(&mut self, parent: CellId, count: usize) -> Members {
        let cells: Vec<CellId> = (0..count).map(|_| self.new_cell(parent, None, None)).collect();
        self.list_members(&cells)
    }

    pub fn list_members(&mut self, cells: &[CellId]) -> Members {
        self.members.extend(cells);
        Members { start: (self.members.len() - cells.len()) as u32, len: cells.len() as u32 }
    }

    pub fn members(&self, members: Members) -> &[CellId] {
        &self.members[members.start as usize..][..members.len as usize]
    }

    /// The cells that a cell leads to, those that wait to be paired with its members included.
    pub fn parts(&self, id: CellId) -> Vec<CellId> {
        let mut parts: Vec<CellId> = self.features(id).iter().map(|&(_, cell)| cell).collect();
        if let Content::Collection(_, members) = self.cell(id).content {
            parts.extend(self.members(members));
        }
        for (_, requirement) in self.requirements(id) {
            if let Requirement::Pairing(left, right) = *requirement {
                parts.extend(self.members(left).iter().chain(self.members(right)));
            }
        }
        parts
    }
}
