//! Building a value by its plan: copying targets, joining labels, listing repeated features.

use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::plan::{Action, Linked, Plan, Step};
use super::relocate::Viewpoint;
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper};
use crate::logic::Logic;
use crate::markup::{Link, LinkKind, UNKNOWN_GLYPH};
use crate::place::{File, LineColumn, Place};
use crate::value::{Atom, Edge, Edges, Head, Metadata, Name, Node, NodeId, Org, Value, XML_ID};
use crate::warning::{Warning, WarningKind, Warnings};

/// A bigger value is built anew each time, since the weight of a cached plan does not count it.
const MOST_NODES_KEPT: usize = 64;
/// Among more features than these, repeats are found by hashing.
const FEW_FEATURES: usize = 16;

/// The building of one value.
struct Copier<'a> {
    /// Where the value is wanted, if it shows pointers.
    viewpoint: Viewpoint,
    out: Value,
    limits: &'a Limits,
    warnings: &'a mut Warnings,
    dangling: Vec<(Name, Error)>,
    path: Vec<Name>,
    /// Whether there are conjunctions to resolve or nodes to drop.
    is_untidy: bool,
}

/// One copy of one plan.
struct Copy<'p> {
    plan: &'p Plan,
    labels: HashMap<&'p Name, NodeId>,
    /// How long the path is where the copy starts. It is `None` for the element that was asked for.
    starts_at: Option<usize>,
    /// The position of the pointer, if the copy comes from another file, whose own positions would mislead.
    position: Option<LineColumn>,
}

impl Plan {
    /// The value, with the pointers that stay in it written as they must be at `viewpoint`.
    pub fn build(&self, viewpoint: &dyn Fn() -> Viewpoint, limits: &Limits, warnings: &mut Warnings) -> Result<Linked> {
        let viewpoint = if self.shows_pointers { viewpoint() } else { Viewpoint::default() };
        let file: &File = &self.unit.value.file;
        let out = Value::with_capacity(16).read_from(file.clone());
        warnings.extend(&self.warnings);
        let mut copier =
            Copier { viewpoint, out, limits, warnings, dangling: Vec::new(), path: Vec::new(), is_untidy: false };
        let mut copy = Copy { plan: self, labels: HashMap::default(), starts_at: None, position: None };
        let outcome = copier.root(&mut copy);
        let Copier { out, dangling, is_untidy, .. } = copier;
        let value = match outcome {
            Ok(()) if is_untidy => Logic::untyped(*limits).resolve_conjunctions(out),
            Ok(()) => Ok(out),
            Err(error) => Err(error),
        };
        match value {
            Ok(value) => Ok(Linked { value, dangling }),
            Err(error) => {
                // A pointer that leads nowhere is the likely cause of any other fault.
                let cause = dangling.into_iter().next().map_or(error, |(_, first)| first);
                let position = self.unit.value.node(self.element.node).metadata().position;
                Err(cause.at(position).in_file(file))
            }
        }
    }

    /// [`build`](Self::build), but only once if the value is the same from everywhere. Says whether it is.
    pub fn build_once(
        &self,
        viewpoint: &dyn Fn() -> Viewpoint,
        limits: &Limits,
    ) -> (Arc<(Result<Linked>, Warnings)>, bool) {
        let build = || {
            let mut warnings = self.unit.warnings.clone();
            let mut linked = self.build(viewpoint, limits, &mut warnings);
            if let Ok(linked) = &mut linked {
                linked.value.shrink_to_fit();
            }
            Arc::new((linked, warnings))
        };
        let is_same_everywhere = !self.shows_pointers;
        let is_kept = is_same_everywhere && self.size <= MOST_NODES_KEPT;
        let built = if is_kept { Arc::clone(self.built.get_or_init(build)) } else { build() };
        (built, is_same_everywhere)
    }
}

impl Copy<'_> {
    /// The metadata for the copy of an element. An id stays with the original.
    fn metadata(&self, written: &Metadata) -> Metadata {
        let mut metadata = Metadata { position: self.position.unwrap_or(written.position), ..written.clone() };
        if self.starts_at.is_some() {
            metadata.set_attribute(XML_ID, None);
        }
        metadata
    }
}

impl Copier<'_> {
    fn root(&mut self, copy: &mut Copy<'_>) -> Result<()> {
        let element = copy.plan.element;
        if !element.is_feature {
            return self.value(copy, element.node, 1).map(drop);
        }
        let written = copy.plan.unit.edge_to(element.node);
        let root =
            self.out.push(Node::new(Head::Structure(None)).with_metadata(Metadata::at(written.metadata().position)));
        let edge = self.feature(copy, written, 1)?;
        self.out.node_mut(root).push_edge(edge);
        Ok(())
    }

    fn enter<'p>(&mut self, target: &'p Plan, from: &Copy<'_>, link: &Link) -> Copy<'p> {
        self.warnings.mention(&target.unit.warnings);
        self.warnings.mention(&target.warnings);
        let is_foreign = target.unit.value.file != self.out.file;
        let position = from.position.or(is_foreign.then_some(link.position));
        Copy { plan: target, labels: HashMap::default(), starts_at: Some(self.path.len()), position }
    }

    /// The text of a pointer, changed if that is needed to keep its target.
    fn pointer(&self, copy: &Copy<'_>, link: &Link, step: &Step) -> Name {
        if let (Some(address), Some(origin)) = (&step.address, &copy.plan.origin)
            && let Some(rewritten) = self.viewpoint.rewrite(address, origin)
        {
            return rewritten;
        }
        link.pointer.clone()
    }

    /// A fault of a copy, with the path that leads to the copy.
    fn fault(&self, copy: &Copy<'_>, error: &Error) -> Error {
        error.clone().under(&self.path[..copy.starts_at.unwrap_or(0)])
    }

    /// Copies a value. All the `vLabel`s of one name become one node. The first node that this pushes is
    /// the one that it returns.
    fn value<'p>(&mut self, copy: &mut Copy<'p>, id: NodeId, depth: usize) -> Result<NodeId> {
        let unit = &copy.plan.unit;
        let Some((name, places)) = unit.label_at(id) else { return self.element(copy, id, depth) };
        if let Some(&label) = copy.labels.get(name) {
            return Ok(label);
        }
        let label = self.conjunction(copy.metadata(unit.value.node(id).metadata()));
        self.out.node_mut(label).mark_shared();
        copy.labels.insert(name, label);
        for &place in places {
            let given = deeper(|| self.element(copy, place, depth))?;
            let is_empty_label =
                *self.out.node(given).head() == Head::Conjunction && self.out.node(given).edges().is_empty();
            if !is_empty_label {
                self.out.node_mut(label).push_edge(Edge::member(given));
            }
        }
        Ok(label)
    }

    fn conjunction(&mut self, metadata: Metadata) -> NodeId {
        self.is_untidy = true;
        self.out.push(Node::new(Head::Conjunction).with_metadata(metadata))
    }

    /// Copies one element, together with what its `copyOf` leads to.
    fn element(&mut self, copy: &mut Copy<'_>, id: NodeId, depth: usize) -> Result<NodeId> {
        let plan = copy.plan;
        let written = plan.unit.value.node(id);
        self.limits.check_depth(depth).map_err(|error| error.at(copy.metadata(written.metadata()).position))?;
        let Some((link, step)) = plan.steps_on_value(id).find(|(link, _)| link.kind == LinkKind::CopyOfValue) else {
            return self.content(copy, id, depth);
        };
        let is_blank = match written.head() {
            Head::Atom(atom) => *atom == Atom::Default || *atom == Atom::String(Name::default()),
            Head::Structure(Some(_)) => false,
            _ => written.edges().is_empty() && plan.steps_on_value(id).count() == 1,
        };
        let result = self.pointed_value(copy, link, step, (!is_blank).then_some(id), depth)?;
        for (name, value) in copy.metadata(written.metadata()).attributes() {
            self.out.node_mut(result).metadata_mut().set_attribute(name, Some(value));
        }
        if !is_blank && !matches!(step.action, Action::Copy(_)) {
            let pointer = self.pointer(copy, link, step);
            self.out.node_mut(result).metadata_mut().set_attribute("copyOf", Some(&pointer));
        }
        Ok(result)
    }

    /// The value of an `fVal` or a `copyOf`, together with the content that stands beside it.
    fn pointed_value(
        &mut self,
        copy: &mut Copy<'_>,
        link: &Link,
        step: &Step,
        content: Option<NodeId>,
        depth: usize,
    ) -> Result<NodeId> {
        let Some(content) = content else {
            let pointed = self.target_of(copy, link, step, depth)?;
            let pointer = self.pointer(copy, link, step);
            self.out.node_mut(pointed).metadata_mut().set_pointer(&pointer);
            return Ok(pointed);
        };
        let own = |this: &mut Self, copy: &mut Copy<'_>| match link.kind {
            LinkKind::CopyOfValue => this.content(copy, content, depth),
            _ => this.value(copy, content, depth),
        };
        match &step.action {
            Action::Fault(error) => Err(self.fault(copy, error)),
            Action::Stay => own(self, copy),
            _ => {
                let both = self.conjunction(Metadata::at(copy.position.unwrap_or(link.position)));
                let pointed = self.target_of(copy, link, step, depth)?;
                let content = own(self, copy)?;
                self.out.node_mut(both).set_members([pointed, content]);
                Ok(both)
            }
        }
    }

    /// A copy of what a pointer leads to, or else a node with the pointer's own text.
    fn target_of(&mut self, copy: &Copy<'_>, link: &Link, step: &Step, depth: usize) -> Result<NodeId> {
        if let Action::Copy(target) = &step.action {
            let mut inner = self.enter(target, copy, link);
            return deeper(|| self.value(&mut inner, target.element.node, depth));
        }
        let pointer = self.pointer(copy, link, step);
        if let Action::Fault(error) = &step.action {
            self.dangling.push((pointer.clone(), self.fault(copy, error)));
        }
        let head = match step.action {
            Action::Text => Head::bare_text(&pointer),
            _ => Head::Atom(Atom::Pointer(pointer)),
        };
        Ok(self.out.push(Node::new(head).with_metadata(Metadata::at(copy.position.unwrap_or(link.position)))))
    }

    /// Copies an element and what it holds, without regard to its `copyOf`.
    fn content(&mut self, copy: &mut Copy<'_>, id: NodeId, depth: usize) -> Result<NodeId> {
        let written = copy.plan.unit.value.node(id);
        let result =
            self.out.push(Node::new(head_with_glyphs(copy.plan, id)).with_metadata(copy.metadata(written.metadata())));
        self.is_untidy |= *written.head() == Head::Conjunction;
        let edges = match written.head() {
            Head::Structure(_) => deeper(|| self.features(copy, id, result, depth))?,
            _ => {
                let depth = depth + usize::from(*written.head() != Head::Conjunction);
                let member = |member| deeper(|| self.value(copy, member, depth)).map(Edge::member);
                written.children().map(member).collect::<Result<_>>()?
            }
        };
        self.out.node_mut(result).set_edges(edges);
        Ok(result)
    }

    /// The features that `feats` leads to, and then the structure's own. Those of one name in both unify.
    fn features(&mut self, copy: &mut Copy<'_>, id: NodeId, result: NodeId, depth: usize) -> Result<Edges> {
        let plan = copy.plan;
        let mut pointed = Edges::new();
        let mut kept = Vec::new();
        for (link, step) in plan.steps_on_value(id).filter(|(link, _)| link.kind == LinkKind::Features) {
            match &step.action {
                Action::Copy(target) => pointed.push(self.pointed_feature(copy, link, target, depth)?),
                Action::Fault(error) => return Err(self.fault(copy, error)),
                _ => kept.push(self.pointer(copy, link, step)),
            }
        }
        if !kept.is_empty() {
            self.out.node_mut(result).metadata_mut().set_attribute("feats", Some(&kept.join(" ")));
        }
        let mut own = Edges::new();
        for edge in plan.unit.value.node(id).edges() {
            own.push(self.feature(copy, edge, depth)?);
        }
        let position = self.out.node(result).metadata().position;
        let mut edges = self.list_repeats(pointed, Some(position));
        let own = self.list_repeats(own, None);
        if own.is_empty() {
            return Ok(edges);
        }
        if edges.is_empty() {
            return Ok(own);
        }
        let ranks: HashMap<Name, usize> =
            edges.iter().enumerate().map(|(rank, edge)| (edge.name().clone(), rank)).collect();
        for edge in own {
            match ranks.get(edge.name()) {
                Some(&rank) => edges[rank] = self.both(&edges[rank], &edge),
                None => edges.push(edge),
            }
        }
        Ok(edges)
    }

    /// The feature `own`, with both values.
    fn both(&mut self, pointed: &Edge, own: &Edge) -> Edge {
        let to = self.conjunction(Metadata::at(own.metadata().position));
        self.out.node_mut(to).set_members([pointed.target(), own.target()]);
        own.leading_to(to)
    }

    fn pointed_feature(&mut self, copy: &Copy<'_>, link: &Link, target: &Plan, depth: usize) -> Result<Edge> {
        let mut inner = self.enter(target, copy, link);
        // An atom in an inventory stands for its feature with that one value.
        if let Some(feature) = target.unit.feature_of_atom(target.element) {
            let to = deeper(|| self.value(&mut inner, target.element.node, depth + 1))?;
            return Ok(Edge::new(feature.name().clone(), to, inner.metadata(feature.metadata())));
        }
        deeper(|| self.feature(&mut inner, target.unit.edge_to(target.element.node), depth))
    }

    fn feature(&mut self, copy: &mut Copy<'_>, written: &Edge, depth: usize) -> Result<Edge> {
        let plan = copy.plan;
        let step_of = |kind| plan.steps_on_feature(written.target()).find(|(link, _)| link.kind == kind);
        let is_blank = *plan.unit.value.node(written.target()).head() == Head::Any
            && plan.steps_on_value(written.target()).next().is_none();
        let mut edge = Edge::new(written.name().clone(), written.target(), copy.metadata(written.metadata()));
        self.path.push(written.name().clone());
        let target = match step_of(LinkKind::FeatureValue) {
            None => self.value(copy, written.target(), depth + 1)?,
            Some((link, step)) => {
                if !is_blank && matches!(step.action, Action::Stay) {
                    edge.metadata_mut().set_attribute("fVal", Some(&self.pointer(copy, link, step)));
                }
                self.pointed_value(copy, link, step, (!is_blank).then_some(written.target()), depth + 1)?
            }
        };
        edge.set_target(target);
        self.path.pop();
        match step_of(LinkKind::CopyOfFeature) {
            None => {}
            Some((_, Step { action: Action::Fault(error), .. })) => return Err(self.fault(copy, error)),
            Some((link, Step { action: Action::Copy(target), .. })) => {
                let pointed = self.pointed_feature(copy, link, target, depth)?;
                if !edge.name().is_empty() && edge.name() != pointed.name() {
                    let message = format!("the feature `{}` is a copy of one named `{}`", edge.name(), pointed.name());
                    return Err(Error::new(Category::Pointer, message)
                        .at(edge.metadata().position)
                        .under(&[edge.name()])
                        .under(&self.path));
                }
                edge = edge.renamed(pointed.name().clone());
                self.is_untidy = true;
                let says_nothing = is_blank && step_of(LinkKind::FeatureValue).is_none();
                edge = if says_nothing { edge.leading_to(pointed.target()) } else { self.both(&pointed, &edge) };
            }
            Some((link, step)) => edge.metadata_mut().set_attribute("copyOf", Some(&self.pointer(copy, link, step))),
        }
        Ok(edge)
    }

    /// Makes one feature of those with one name: a list of their values, unless these are equal.
    fn list_repeats(&mut self, edges: Edges, warn_at: Option<LineColumn>) -> Edges {
        let is_repeat = |rank: usize| edges[..rank].iter().any(|earlier| earlier.name() == edges[rank].name());
        if edges.len() <= FEW_FEATURES && !(0..edges.len()).any(is_repeat) {
            return edges;
        }
        let mut groups = IndexMap::<Name, SmallVec<[Edge; 1]>, foldhash::fast::RandomState>::default();
        for edge in edges {
            groups.entry(edge.name().clone()).or_default().push(edge);
        }
        let mut joined = Edges::new();
        for mut group in groups.into_values() {
            if group.len() > 1 {
                let target = self.join(&group, warn_at);
                group[0].set_target(target);
            }
            joined.push(group.swap_remove(0));
        }
        joined
    }

    /// The one value of several features with the same name.
    fn join(&mut self, repeats: &[Edge], warn_at: Option<LineColumn>) -> NodeId {
        self.is_untidy = true;
        let first = &repeats[0];
        if repeats[1..].iter().all(|edge| self.is_same(first.target(), edge.target())) {
            self.out.node_mut(first.target()).metadata_mut().set_times_given(repeats.len());
            return first.target();
        }
        self.warnings.add(WarningKind::RepeatedFeature, || {
            let name = first.name();
            let message = format!("the feature `{name}` is given several times; read as a list of its values");
            let place = Place::new(self.out.file.clone(), warn_at.unwrap_or(repeats[1].metadata().position));
            let path = self.path.iter().chain([name]).map(Name::to_string).collect();
            Warning::new(WarningKind::RepeatedFeature, message, place).under(path)
        });
        let list = Node::with_members(Head::Collection(Org::List), repeats.iter().map(Edge::target));
        self.out.push(list.with_metadata(Metadata::at(first.metadata().position)))
    }

    /// Whether a repeated feature adds nothing. Two different labels always do.
    fn is_same(&self, a: NodeId, b: NodeId) -> bool {
        a == b || (!self.out.reaches(a, |node| node.is_shared()) && self.out.same(a, &self.out, b))
    }
}

/// What a node is, with the text of each glyph in place of its placeholder.
fn head_with_glyphs(plan: &Plan, id: NodeId) -> Head {
    let head = plan.unit.value.node(id).head();
    let Head::Atom(Atom::String(written)) = head else { return head.clone() };
    let mut text = String::new();
    let mut copied = 0;
    for (link, step) in plan.steps_on_value(id) {
        if let (LinkKind::Glyph(offset), Action::Glyph(mapping)) = (link.kind, &step.action) {
            text.extend([&written[copied..offset], mapping]);
            copied = offset + UNKNOWN_GLYPH.len();
        }
    }
    if copied == 0 { head.clone() } else { Head::Atom(Atom::String((text + &written[copied..]).into())) }
}
