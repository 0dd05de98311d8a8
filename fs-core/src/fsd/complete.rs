//! Completion: the walk over a structure, and the order of its steps.
//!
//! The value is changed in place. A structure's ranges and rules are applied from the outside in
//! before any default is, so that what a rule demands wins. Then defaults apply from the inside
//! out, with the rules run again after each.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::definition::{FeatureDef, TypeDef};
use super::range::Range;
use super::rust_types::RustTypes;
use super::system::System;
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::logic::Logic;
use crate::place::LineColumn;
use crate::value::{Head, Name, NodeId, Org, Origin, ROOT, Regions, Value, same_name};

/// What is asked of a completion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The most general valid extension.
    Extend,
    /// The same, but it is an error if a feature has to be added other than by a default.
    Strict,
    /// The extension with bare text left as it is, for a Rust field that knows its kind better than the range does.
    KeepText,
}

/// How far a node has been completed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Untouched,
    Rules,
    Defaults,
}

/// How a value that lies only partly in its range is treated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fitting {
    /// It is an error, as for what was written.
    Whole,
    /// The value is cut to fit, as is right for what a rule or a range has supplied.
    Cut,
}

impl Fitting {
    pub fn of(origin: Origin) -> Self {
        if origin.is_negotiable() { Self::Cut } else { Self::Whole }
    }
}

/// Which of the rules that test for an absence are applied.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Absences {
    /// Those whose absence nothing can end any more.
    Certain,
    All,
}

/// Why the work on a node broke off.
pub(super) enum Stop {
    /// This node, which is being visited, was replaced as a whole.
    Redo(NodeId),
    /// The value is wrong. The caller says how, and goes on.
    Misfit(Error),
    Fatal(Error),
}

impl Stop {
    /// Puts features in front of the path of a misfit.
    pub fn under<S: AsRef<str>>(self, features: &[S]) -> Self {
        match self {
            Self::Misfit(error) => Self::Misfit(error.under(features)),
            other => other,
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        if error.is_clash() { Self::Misfit(error) } else { Self::Fatal(error) }
    }
}

pub(super) type Flow<T = ()> = Result<T, Stop>;

/// What a structure has for each feature of its type.
pub(super) type Slots = SmallVec<[Slot; 16]>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Missing,
    Atom,
    Compound(NodeId),
    /// It holds `default`.
    Waiting(NodeId),
}

/// The state of one completion. Between any two steps:
///
/// - `value` only ever gets more specific, apart from the `default`s in it. That is why the walk ends.
/// - Every change to `value` adds to `changes`. A step learns that it must look again by comparing it.
/// - A node id stays valid until the end. A node that is replaced keeps its id, and what hung from it
///   is left unreachable until [`finish`](Self::finish).
/// - `stages` says of a node how far it and all below it are done. So whoever changes a node
///   [reopens](Self::reopen) it, and each node above it that is not being visited.
/// - `visiting` is the chain of compound nodes from the root to the current one, and `path` has the
///   features on that chain. If one of them is replaced, [`Stop::Redo`] unwinds to its visit.
/// - `errors` only grows, except while a member of an alternation is tried. An error stops nothing.
pub(super) struct Completion<'a> {
    pub system: &'a System,
    pub logic: &'a Logic<'a>,
    pub value: Value,
    pub mode: Mode,
    stages: SmallVec<[Stage; 32]>,
    /// The compound nodes being visited, outermost first.
    pub visiting: SmallVec<[NodeId; 8]>,
    pub path: SmallVec<[Name; 4]>,
    pub errors: Vec<Error>,
    pub changes: usize,
    pub has_labels: bool,
    /// Whether some nodes may have been cut off.
    pub has_unreachable_nodes: bool,
    pub initial_size: usize,
    /// The features that were written as `default`.
    pub written_defaults: HashSet<(NodeId, Name)>,
    /// The features that a rule wants absent, or else of some value.
    pub unwanted: HashMap<(NodeId, Name), Option<&'a Value>>,
    /// All the ranges that a shared `_` lies in.
    pub open_ranges: HashMap<NodeId, Range>,
    /// The shared values that are being fitted, so that cycles end.
    pub fitted: HashSet<(NodeId, *const Range)>,
    /// How each value outside its range looked at first, so that a change makes no second error.
    pub misfits: HashMap<NodeId, String>,
    /// Where the features of one big structure are among its edges. Edges that were added since are missing.
    feature_index: RefCell<Option<(NodeId, HashMap<Name, usize>)>>,
}

impl<'a> Completion<'a> {
    fn new(system: &'a System, logic: &'a Logic<'a>, value: Value) -> Self {
        Self {
            system,
            logic,
            mode: Mode::Extend,
            stages: SmallVec::new(),
            visiting: SmallVec::new(),
            path: SmallVec::new(),
            errors: Vec::new(),
            changes: 0,
            has_labels: value.has_labels(),
            has_unreachable_nodes: false,
            initial_size: value.node_count(),
            written_defaults: HashSet::default(),
            unwanted: HashMap::default(),
            open_ranges: HashMap::default(),
            fitted: HashSet::default(),
            misfits: HashMap::default(),
            feature_index: RefCell::default(),
            value,
        }
    }

    pub fn run(
        system: &'a System,
        logic: &'a Logic<'a>,
        value: Value,
        type_name: Option<&str>,
        mode: Mode,
    ) -> Result<Value> {
        let file = value.file.clone();
        let position = value.root().metadata().position;
        let mut completion = Self { mode, ..Self::new(system, logic, value) };
        let outcome =
            completion.prepare(type_name).and_then(|()| completion.settle()).and_then(|()| completion.finish());
        let invalid = |error: Error| if error.is_clash() { error.recast(Category::Invalid) } else { error };
        outcome.map_err(|error| invalid(error).at(position).in_file(&file))
    }

    /// A default fitted to its feature's range and completed, if it can be.
    pub fn run_default(
        system: &'a System,
        logic: &'a Logic<'a>,
        feature: &'a FeatureDef,
        default: &Value,
    ) -> Option<Value> {
        let mut completion = Self::new(system, logic, Value::group(Head::Collection(Org::List), [default.clone()]));
        completion.visiting.push(ROOT);
        let fitted = loop {
            match completion.fit(completion.value.root().edges()[0].target(), &feature.range, Fitting::Whole) {
                Err(Stop::Redo(_)) => {}
                outcome => break outcome.ok()?,
            }
        };
        if !completion.errors.is_empty() {
            return None;
        }
        Self::run(system, logic, completion.value.extract(fitted), None, Mode::Extend).ok()
    }

    fn prepare(&mut self, type_name: Option<&str>) -> Result<()> {
        self.value.check_depth(&self.logic.limits)?;
        if self.value.has_head(|head| matches!(head, Head::Merge(_))) {
            if let Some(evaluated) = if_evaluable(self.logic.evaluate_merges(self.value.clone()))? {
                self.value = evaluated;
            }
            self.has_labels = self.value.has_labels();
        }
        if self.has_labels && self.value.has_tangled_alternation() {
            self.value = self.logic.normalize(&self.value)?;
        }
        if type_name.is_some() && *self.value.root().head() == Head::Alternation {
            for member in self.value.members_or_self(ROOT) {
                self.value.assume_type(member, type_name);
            }
        }
        self.value.assume_type(ROOT, type_name);
        Ok(())
    }

    /// With labels, work on one structure can change another, so the walk repeats until it rests.
    fn settle(&mut self) -> Result<()> {
        let mut stage = if self.has_labels { Stage::Rules } else { Stage::Defaults };
        loop {
            let before = self.changes;
            if let Err(Stop::Fatal(error) | Stop::Misfit(error)) = self.visit(ROOT, stage) {
                return Err(error);
            }
            if self.has_labels && self.changes != before {
                stage = Stage::Rules;
            } else if stage == Stage::Rules {
                stage = Stage::Defaults;
            } else {
                return Ok(());
            }
            self.stages.clear();
            self.fitted.clear();
        }
    }

    fn finish(mut self) -> Result<Value> {
        if self.has_unreachable_nodes {
            self.value = self.value.extract(ROOT);
        }
        if self.mode == Mode::Strict {
            self.report_additions();
        }
        if self.errors.len() > 1 {
            self.errors = Error::distinct(&self.errors);
            self.errors.sort_by_key(|error| error.place().position());
        }
        Error::all(self.errors)?;
        if self.value.has_head(|head| matches!(head, Head::Alternation | Head::Negation | Head::Collection(Org::Set))) {
            return Ok(if_evaluable(self.logic.normalize(&self.value))?.unwrap_or(self.value));
        }
        Ok(self.value)
    }

    fn stage(&mut self, id: NodeId) -> &mut Stage {
        if self.stages.len() <= id as usize {
            self.stages.resize(self.value.node_count(), Stage::Untouched);
        }
        &mut self.stages[id as usize]
    }

    /// Notes that something at or below this node has to be looked at again.
    pub fn reopen(&mut self, id: NodeId) {
        if !self.visiting.contains(&id) {
            *self.stage(id) = Stage::Untouched;
        }
    }

    pub fn visit(&mut self, id: NodeId, stage: Stage) -> Flow {
        if matches!(self.value.node(id).head(), Head::Any | Head::Atom(_)) || *self.stage(id) >= stage {
            return Ok(());
        }
        if self.has_labels && self.visiting.contains(&id) {
            return Ok(());
        }
        let depth = self.path.len();
        self.visiting.push(id);
        let outcome = loop {
            self.logic.limits.check_depth(self.visiting.len())?;
            match deeper(|| self.visit_parts(id, stage)) {
                Err(Stop::Redo(replaced)) if replaced == id => self.path.truncate(depth),
                outcome => break outcome,
            }
        };
        self.visiting.pop();
        outcome?;
        *self.stage(id) = stage;
        Ok(())
    }

    fn visit_parts(&mut self, id: NodeId, stage: Stage) -> Flow {
        let node = self.value.node(id);
        let parts: Vec<(Name, NodeId)> = match node.head() {
            Head::Structure(Some(name)) if self.is_foreign_to_rust_types(name) => self.value.named_parts(id),
            Head::Structure(Some(name)) if !self.system.types.is_empty() => match self.system.definition(name) {
                Some(definition) => return self.complete_structure(id, definition, stage),
                None => {
                    let hint = self.system.suggest_key(name, &self.system.types);
                    self.report(
                        Error::new(Category::Invalid, format!("the type `{name}` is not declared{hint}")),
                        node.metadata().position,
                    );
                    self.value.named_parts(id)
                }
            },
            Head::Alternation => return self.complete_alternatives(id, stage),
            Head::Negation => self.value.asserted_by(id).into_iter().map(|part| (Name::default(), part)).collect(),
            _ => self.value.named_parts(id),
        };
        for (name, part) in parts {
            self.under(&name, |this| this.visit(part, stage))?;
        }
        Ok(())
    }

    /// Whether the structure being visited is the content of a `Value` or an `Fs`, and of no Rust type.
    fn is_foreign_to_rust_types(&self, type_name: &str) -> bool {
        let Some(rust_types) = &self.system.rust_types else { return false };
        // The type of a unit variant is meant for the outermost structure only.
        let is_nested_unit = self.visiting.len() > 1 && rust_types.variant_with_type(type_name).is_some();
        let is_unknown = is_nested_unit || self.system.definition(type_name).is_none();
        is_unknown && self.is_in_open_value(rust_types)
    }

    /// Whether the node being visited lies where any structure is allowed.
    fn is_in_open_value(&self, rust_types: &RustTypes) -> bool {
        let structures =
            self.visiting.iter().rev().skip(1).map(|&id| self.value.node(id)).filter(|node| node.is_structure());
        let mut holders = structures.zip(self.path.iter().rev());
        let Some((holder, name)) = holders.next() else { return rust_types.has_open_root };
        let Some(definition) = holder.type_name().and_then(|own| self.system.definition(own)) else { return true };
        definition.features.get(name).is_some_and(|feature| feature.range.admits_any_structure())
    }

    /// Runs `work` with a feature, or with no name a member, added to the path.
    pub fn under<T>(&mut self, feature: &Name, work: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.path.len();
        if !feature.is_empty() {
            self.path.push(feature.clone());
        }
        let outcome = work(self);
        self.path.truncate(depth);
        outcome
    }

    fn complete_structure(&mut self, id: NodeId, definition: &'a TypeDef, stage: Stage) -> Flow {
        let has_rules = !definition.rules.is_empty();
        loop {
            self.logic.limits.check_nodes(self.value.node_count().saturating_sub(self.initial_size * 4))?;
            let slots = self.fit_features(id, definition, stage)?;
            if has_rules || stage == Stage::Rules {
                self.visit_features(definition, &slots, Stage::Rules)?;
                if self.apply_rules(id, definition)? {
                    continue;
                }
            }
            if stage == Stage::Rules {
                return Ok(());
            }
            let before = self.changes;
            self.visit_features(definition, &slots, Stage::Defaults)?;
            // Each step that changes something starts the round again, so that rules come before defaults.
            if has_rules && self.changes != before {
                continue;
            }
            if self.apply_absence_rules(id, definition, Absences::Certain)? {
                continue;
            }
            if self.apply_defaults(id, definition, slots)? {
                continue;
            }
            if !self.apply_absence_rules(id, definition, Absences::All)? {
                return Ok(());
            }
        }
    }

    /// Visits the compound features in the order of the declaration, so that the order in the structure cannot matter.
    fn visit_features(&mut self, definition: &'a TypeDef, slots: &Slots, stage: Stage) -> Flow {
        for (index, slot) in slots.iter().enumerate() {
            if let Slot::Compound(part) = *slot {
                self.under(&definition.features[index].name, |this| this.visit(part, stage))?;
            }
        }
        Ok(())
    }

    fn complete_alternatives(&mut self, id: NodeId, stage: Stage) -> Flow {
        let fitting = Fitting::of(self.value.node(id).metadata().origin);
        self.each_alternative(id, fitting, |this, member| this.visit(member, stage).map(|()| member))?;
        if *self.value.node(id).head() == Head::Alternation { Ok(()) } else { Err(Stop::Redo(id)) }
    }

    /// Replaces each member by what `work` makes of it. With [`Fitting::Cut`], those that it finds
    /// errors in drop out, unless all do.
    pub fn each_alternative(
        &mut self,
        id: NodeId,
        fitting: Fitting,
        mut work: impl FnMut(&mut Self, NodeId) -> Flow<NodeId>,
    ) -> Flow {
        let members = self.value.members_or_self(id);
        let mut kept = Vec::new();
        let mut fewest_errors = None::<Vec<Error>>;
        for &member in &members {
            let known = self.errors.len();
            let result = work(self, member)?;
            if fitting == Fitting::Whole || self.errors.len() == known {
                kept.push(result);
            } else {
                let errors = self.errors.split_off(known);
                if fewest_errors.as_ref().is_none_or(|fewest| errors.len() < fewest.len()) {
                    fewest_errors = Some(errors);
                }
            }
        }
        match kept[..] {
            _ if kept == members => return Ok(()),
            [] => {
                self.errors.extend(fewest_errors.into_iter().flatten());
                return Ok(());
            }
            [only] => self.value.graft(id, self.value.extract(only)),
            _ => self.value.node_mut(id).set_members(kept),
        }
        self.replaced(id);
        Ok(())
    }

    /// The value of a feature, in a time that does not grow with the structure.
    #[inline]
    pub fn feature(&self, id: NodeId, name: &Name) -> Option<NodeId> {
        const FEW_FEATURES: usize = 32;
        let edges = self.value.node(id).edges();
        if edges.len() <= FEW_FEATURES {
            return edges.iter().find(|edge| same_name(edge.name(), name)).map(|edge| edge.target());
        }
        let mut index = self.feature_index.borrow_mut();
        index.take_if(|(indexed, _)| *indexed != id);
        let (_, index) = index.get_or_insert_with(|| (id, HashMap::default()));
        index.extend(edges.iter().enumerate().skip(index.len()).map(|(at, edge)| (edge.name().clone(), at)));
        index.get(name).map(|&at| edges[at].target())
    }

    /// Notes that a node has been replaced, or has lost parts.
    pub fn replaced(&mut self, id: NodeId) {
        self.feature_index.get_mut().take_if(|(indexed, _)| *indexed == id);
        self.changes += 1;
        self.has_unreachable_nodes = true;
        self.reopen(id);
    }

    /// Records an error under the current path, at `position` or at the nearest known one.
    #[cold]
    pub fn report(&mut self, error: Error, position: LineColumn) {
        let around = self.visiting.iter().rev().map(|&id| self.value.node(id).metadata().position);
        self.errors.push(error.at(around.fold(position, LineColumn::or)).under(&self.path));
    }
}

/// Turns "there is no answer yet" into `None`. A merge of values that are not known, say, is no
/// fault as long as no range or rule has to look into it.
pub(super) fn if_evaluable<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(answer) => Ok(Some(answer)),
        Err(error) if error.classify() == Category::Unevaluable => Ok(None),
        Err(error) => Err(error),
    }
}

impl Value {
    /// Gives a structure this type if it has none.
    #[inline]
    pub(super) fn assume_type(&mut self, id: NodeId, type_name: Option<&str>) {
        if let Head::Structure(None) = self.node(id).head() {
            self.node_mut(id).set_head(Head::Structure(type_name.map(Name::new)));
        }
    }

    fn named_parts(&self, id: NodeId) -> Vec<(Name, NodeId)> {
        let mut parts: Vec<_> = self.node(id).edges().iter().map(|edge| (edge.name().clone(), edge.target())).collect();
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts
    }

    /// Whether a label ties the members of an alternation to each other or to the outside, so
    /// that they cannot be completed one by one.
    pub(super) fn has_tangled_alternation(&self) -> bool {
        let regions = Regions::of(self);
        let is_tangled = |member: NodeId| self.node(member).is_shared() || !regions.is_closed(member);
        let is_negated = |id| {
            std::iter::successors(regions.parent(id), |&id| regions.parent(id))
                .any(|id| *self.node(id).head() == Head::Negation)
        };
        regions.nodes().iter().any(|&id| {
            *self.node(id).head() == Head::Alternation && self.node(id).children().any(is_tangled) && !is_negated(id)
        })
    }

    /// The nodes of a value that lie in no structure within it.
    pub(crate) fn open_parts(&self, id: NodeId) -> Vec<NodeId> {
        let mut parts = vec![id];
        let mut seen = HashSet::default();
        let mut next = 0;
        while let Some(node) = parts.get(next).map(|&id| self.node(id)) {
            if !node.is_structure() {
                for child in node.children() {
                    let is_repeat = self.node(child).is_shared() && !seen.insert(child);
                    if !is_repeat {
                        parts.push(child);
                    }
                }
            }
            next += 1;
        }
        parts
    }
}
