//! The cells that terms are unified into, with an undo log.

mod cells;
mod features;
mod requirements;
mod seed;
mod terms;

use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use self::cells::Cell;
pub(super) use self::cells::{CellId, Content, Members};
use self::features::AddedFeature;
pub(super) use self::features::Features;
pub(super) use self::requirements::{Ban, Pending, Requirement, RequirementId};
pub(super) use self::seed::ROOT_CELL;
use self::terms::Frame;
pub(super) use self::terms::{FrameId, Term, WordIndex};
use super::Logic;
use super::small_map::SmallMap;
use crate::error::{Error, Result};
use crate::value::{Regions, Value};

/// An index into one of the store's linked lists.
type Link = u32;
/// The link that leads nowhere.
const END: Link = Link::MAX;

/// Why a step did not succeed.
pub(super) enum Fail {
    /// The store holds the details, which become an error only if nothing else is left to try.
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

/// What a cell clashed with.
#[derive(Clone, Copy)]
pub(super) enum Opponent {
    Term(Term),
    Cell(CellId),
    Requirement(RequirementId),
}

/// A change that a trial has made, with what is needed to take it back.
enum Undo<'a> {
    Cell(CellId, Cell<'a>),
    Done(RequirementId),
    Binding(Term),
    Indexed(CellId, &'a str),
}

pub(super) struct Store<'a> {
    pub logic: &'a Logic<'a>,
    cells: Vec<Cell<'a>>,
    /// The value whose nodes are the first cells, if the store was [seeded](Self::seeded) with one.
    seed: Option<&'a Value>,
    added_features: Vec<AddedFeature<'a>>,
    /// The features of the structures that have too many to be searched one by one.
    feature_index: HashMap<(CellId, &'a str), CellId>,
    members: Vec<CellId>,
    pub pending: Vec<Pending<'a>>,
    requirement_links: Vec<(RequirementId, Link)>,
    frames: SmallVec<[Frame<'a>; 2]>,
    /// The cell that each label stands for.
    bindings: SmallMap<Term, CellId>,
    trail: Vec<Undo<'a>>,
    /// Changes to cells below this index must be logged. It is 0 outside every trial.
    logged_below: CellId,
    /// Where the last clash was, and with what.
    pub clash: (CellId, Opponent),
    regions: HashMap<FrameId, Option<Regions>>,
    word_indexes: HashMap<Term, Rc<WordIndex<'a>>>,
}

impl<'a> Store<'a> {
    /// An empty store with room for so many cells.
    pub fn new(logic: &'a Logic<'a>, capacity: usize) -> Self {
        Self {
            logic,
            cells: Vec::with_capacity(capacity),
            seed: None,
            added_features: Vec::new(),
            feature_index: HashMap::default(),
            members: Vec::new(),
            pending: Vec::new(),
            requirement_links: Vec::new(),
            frames: SmallVec::new(),
            bindings: SmallMap::default(),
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
        let added_features = self.added_features.len();
        let members = self.members.len();
        let pending = self.pending.len();
        let links = self.requirement_links.len();
        let frames = self.frames.len();

        let outcome = trial(self);

        self.undo_back_to(trail);
        self.cells.truncate(self.logged_below as usize);
        self.added_features.truncate(added_features);
        self.members.truncate(members);
        self.pending.truncate(pending);
        self.requirement_links.truncate(links);
        self.frames.truncate(frames);
        self.logged_below = outer;
        outcome
    }

    fn undo_back_to(&mut self, trail_length: usize) {
        for undo in self.trail.drain(trail_length..).rev() {
            match undo {
                Undo::Cell(id, old) => self.cells[id as usize] = old,
                Undo::Done(id) => self.pending[id as usize].is_done = false,
                Undo::Binding(term) => self.bindings.remove_newest(term),
                Undo::Indexed(cell, name) => {
                    self.feature_index.remove(&(cell, name));
                }
            }
        }
    }

    #[inline]
    fn log(&mut self, undo: impl FnOnce() -> Undo<'a>) {
        if self.logged_below > 0 {
            self.trail.push(undo());
        }
    }

    /// Notes a clash, and fails with it.
    pub fn fail<T>(&mut self, cell: CellId, opponent: Opponent) -> Step<T> {
        self.clash = (cell, opponent);
        Err(Fail::Clash)
    }
}
