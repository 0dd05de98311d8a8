//! Building a value by its plan: copying targets, joining labels, listing repeated features.

use std::sync::Arc;

use foldhash::HashMap;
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
    /// The path at which the copy starts; `None` for the element that was asked for.
    starts_at: Option<usize>,
    /// For a copy from another file, whose positions would mislead: that of the pointer.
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
        let built = copier.root(&mut Copy { plan: self, labels: HashMap::default(), starts_at: None, position: None });
        let position = self.unit.value.node(self.element.node).metadata().position;
        let out = copier.out;
        let dangling = copier.dangling;
        let value = built
            .and_then(|()| if copier.is_untidy { Logic::untyped(*limits).resolve_conjunctions(out) } else { Ok(out) });
        match value {
            Ok(value) => Ok(Linked { value, dangling }),
            Err(error) => Err(dangling.into_iter().next().map_or(error, |(_, first)| first).at(position).in_file(file)),
        }
    }

    /// [`build`](Self::build), but only once if the value is the same from everywhere. Says whether it is.
    pub fn build_once(
        &self,
        viewpoint: &dyn Fn() -> Viewpoint,
        limits: &Limits,
    ) -> (Arc<(Result<Linked>, Warnings)>, bool) {
        // Bigger values are not counted in the weight of a cached plan.
        const MOST_NODES_KEPT: usize = 64;
        let build = || {
            let mut warnings = self.unit.warnings.clone();
            Arc::new((self.build(viewpoint, limits, &mut warnings), warnings))
        };
        let is_kept = !self.shows_pointers && self.size <= MOST_NODES_KEPT;
        (if is_kept { Arc::clone(self.built.get_or_init(build)) } else { build() }, !self.shows_pointers)
    }
}

impl<'p> Copy<'p> {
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
        let rewritten = step
            .address
            .as_ref()
            .zip(copy.plan.origin.as_ref())
            .and_then(|(address, origin)| self.viewpoint.rewrite(address, origin));
        rewritten.unwrap_or_else(|| link.pointer.clone())
    }

    /// A fault of a copy, with the path that leads to the copy.
    fn fault(&self, copy: &Copy<'_>, error: &Error) -> Error {
        error.clone().under(&self.path[..copy.starts_at.unwrap_or(0)])
    }

    /// The first node that this pushes is the one that it returns.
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
            if *self.out.node(given).head() != Head::Conjunction || !self.out.node(given).edges().is_empty() {
                self.out.node_mut(label).push_edge(Edge::member(given));
            }
        }
        Ok(label)
    }

    fn conjunction(&mut self, metadata: Metadata) -> NodeId {
        self.is_untidy = true;
        self.out.push(Node::new(Head::Conjunction).with_metadata(metadata))
    }

    fn element(&mut self, copy: &mut Copy<'_>, id: NodeId, depth: usize) -> Result<NodeId> {
        let plan = copy.plan;
        let written = plan.unit.value.node(id);
        self.limits.check_depth(depth).map_err(|error| error.at(copy.metadata(written.metadata()).position))?;
        let Some((link, step)) = plan.steps_at(id, false).find(|(link, _)| link.kind == LinkKind::CopyOfValue) else {
            return self.content(copy, id, depth);
        };
        let is_blank = match written.head() {
            Head::Atom(atom) => *atom == Atom::Default || *atom == Atom::String(Name::default()),
            Head::Structure(Some(_)) => false,
            _ => written.edges().is_empty() && plan.steps_at(id, false).count() == 1,
        };
        let result = self.pointed_value(copy, link, step, (!is_blank).then_some(id), depth)?;
        let kept = (!is_blank && !matches!(step.action, Action::Copy(_))).then(|| self.pointer(copy, link, step));
        let own = copy.metadata(written.metadata());
        let metadata = self.out.node_mut(result).metadata_mut();
        own.attributes()
            .chain(kept.as_deref().map(|pointer| ("copyOf", pointer)))
            .for_each(|(name, value)| metadata.set_attribute(name, Some(value)));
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
        let metadata = Metadata::at(copy.position.unwrap_or(link.position));
        let own = |this: &mut Self, copy: &mut Copy<'_>, id| match link.kind {
            LinkKind::CopyOfValue => this.content(copy, id, depth),
            _ => this.value(copy, id, depth),
        };
        let both = match (&step.action, content) {
            (Action::Fault(error), Some(_)) => return Err(self.fault(copy, error)),
            (Action::Stay, Some(id)) => return own(self, copy, id),
            (_, content) => content.map(|id| (self.conjunction(metadata.clone()), id)),
        };
        let pointer = self.pointer(copy, link, step);
        let pointed = match &step.action {
            Action::Copy(target) => {
                let mut inner = self.enter(target, copy, link);
                deeper(|| self.value(&mut inner, target.element.node, depth))?
            }
            Action::Text => self.out.push(Node::new(Head::bare_text(&pointer)).with_metadata(metadata.clone())),
            _ => self.out.push(Node::new(Head::Atom(Atom::Pointer(pointer.clone()))).with_metadata(metadata.clone())),
        };
        if let Action::Fault(error) = &step.action {
            self.dangling.push((pointer.clone(), self.fault(copy, error)));
        }
        let Some((both, content)) = both else {
            self.out.node_mut(pointed).metadata_mut().set_pointer(&pointer);
            return Ok(pointed);
        };
        let content = own(self, copy, content)?;
        self.out.node_mut(both).set_members([pointed, content]);
        Ok(both)
    }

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

    fn features(&mut self, copy: &mut Copy<'_>, id: NodeId, result: NodeId, depth: usize) -> Result<Edges> {
        let plan = copy.plan;
        let mut pointed = Edges::new();
        let mut kept = Vec::new();
        for (link, step) in plan.steps_at(id, false).filter(|(link, _)| link.kind == LinkKind::Features) {
            match &step.action {
                Action::Copy(target) => pointed.push(self.pointed_feature(copy, link, target, depth)?),
                Action::Fault(error) => return Err(self.fault(copy, error)),
                _ => kept.push(self.pointer(copy, link, step)),
            }
        }
        if !kept.is_empty() {
            self.out.node_mut(result).metadata_mut().set_attribute("feats", Some(&kept.join(" ")));
        }
        let own = plan
            .unit
            .value
            .node(id)
            .edges()
            .iter()
            .map(|edge| self.feature(copy, edge, depth))
            .collect::<Result<_>>()?;
        let position = self.out.node(result).metadata().position;
        let mut edges = self.list_repeats(pointed, Some(position));
        let own = self.list_repeats(own, None);
        if edges.is_empty() || own.is_empty() {
            return Ok(if own.is_empty() { edges } else { own });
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
        let step_of = |kind| plan.steps_at(written.target(), true).find(|(link, _)| link.kind == kind);
        let is_blank = *plan.unit.value.node(written.target()).head() == Head::Any
            && plan.steps_at(written.target(), false).next().is_none();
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
        let is_repeat =
            |(rank, edge): (usize, &Edge)| edges[..rank].iter().any(|earlier| earlier.name() == edge.name());
        if edges.len() <= 16 && !edges.iter().enumerate().any(is_repeat) {
            return edges;
        }
        let mut groups: indexmap::IndexMap<Name, SmallVec<[Edge; 1]>, foldhash::fast::RandomState> = Default::default();
        edges.into_iter().for_each(|edge| groups.entry(edge.name().clone()).or_default().push(edge));
        let join = |mut group: SmallVec<[Edge; 1]>| {
            self.is_untidy |= group.len() > 1;
            if group[1..].iter().any(|edge| !self.is_same(group[0].target(), edge.target())) {
                let place = Place::new(self.out.file.clone(), warn_at.unwrap_or(group[1].metadata().position));
                let name = group[0].name();
                let path = self.path.iter().chain([group[0].name()]);
                let message = || format!("the feature `{name}` is given several times; read as a list of its values");
                let first = || {
                    Warning::new(WarningKind::RepeatedFeature, message(), place)
                        .under(path.map(Name::to_string).collect())
                };
                self.warnings.add(WarningKind::RepeatedFeature, first);
                let list = Node::with_members(Head::Collection(Org::List), group.iter().map(|edge| edge.target()));
                let list = self.out.push(list.with_metadata(Metadata::at(group[0].metadata().position)));
                group[0].set_target(list);
            } else if group.len() > 1 {
                self.out.node_mut(group[0].target()).metadata_mut().set_times_given(group.len());
            }
            group.swap_remove(0)
        };
        groups.into_values().map(join).collect()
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
    for (link, step) in plan.steps_at(id, false) {
        if let (LinkKind::Glyph(offset), Action::Glyph(mapping)) = (link.kind, &step.action) {
            text.extend([&written[copied..offset], mapping]);
            copied = offset + UNKNOWN_GLYPH.len();
        }
    }
    if copied == 0 { head.clone() } else { Head::Atom(Atom::String((text + &written[copied..]).into())) }
}
