//! A value or a feature as it is written, before pointers are followed and labels joined.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use crate::place::{File, LineColumn};
use crate::value::{Atom, Edge, Head, Metadata, Name, Node, NodeId, NodeRef, ROOT, Value, XML_ID};
use crate::warning::Warnings;
use crate::xml::{ElementKey, Scope};

/// One element and all that is in it. It bounds the scope of its labels.
pub(crate) struct Unit {
    /// A tree, in which each `vLabel` is a conjunction of what it holds. A lone `f` lies in a
    /// structure of its own.
    pub value: Value,
    /// Its pointers, ordered by node.
    pub links: Vec<Link>,
    /// The node and the name of each `vLabel`, ordered by node.
    pub labels: Vec<(NodeId, Name)>,
    /// Whether `value` is already what the markup means.
    pub is_resolved: bool,
    pub is_feature: bool,
    pub key: ElementKey,
    pub warnings: Warnings,
    index: OnceLock<Box<Index>>,
}

struct Index {
    /// Each node's parent, and which of the parent's edges leads to it.
    parents: Vec<(NodeId, u32)>,
    ids: HashMap<Name, Vec<UnitElement>>,
    /// The nodes of the `vLabel`s of each name.
    places: HashMap<Name, Vec<NodeId>>,
}

/// An element in a unit: a value, or the `f` that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnitElement {
    pub node: NodeId,
    pub is_feature: bool,
}

/// One pointer.
pub(crate) struct Link {
    pub node: NodeId,
    pub kind: LinkKind,
    pub pointer: Name,
    pub position: LineColumn,
    pub scope: Arc<Scope>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkKind {
    /// `feats`.
    Features,
    /// `fVal`.
    FeatureValue,
    /// `copyOf` on a value.
    CopyOfValue,
    /// `copyOf` on an `f`.
    CopyOfFeature,
    /// `ref` on an empty `g`, for which the string has a placeholder at this byte.
    Glyph(usize),
}

impl Index {
    fn of(unit: &Unit) -> Self {
        let parents = vec![(ROOT, 0); unit.value.node_count()];
        let mut index = Self { parents, ids: HashMap::default(), places: HashMap::default() };
        for (id, node) in (0..).zip(unit.value.nodes()) {
            for (rank, edge) in (0..).zip(node.edges()) {
                index.parents[edge.target() as usize] = (id, rank);
                index.note_id(edge.metadata(), UnitElement { node: edge.target(), is_feature: true });
            }
            index.note_id(node.metadata(), UnitElement { node: id, is_feature: false });
        }
        for (node, name) in &unit.labels {
            index.places.entry(name.clone()).or_default().push(*node);
        }
        index
    }

    fn note_id(&mut self, metadata: &Metadata, element: UnitElement) {
        if let Some(id) = metadata.attribute(XML_ID) {
            self.ids.entry(id.trim_ascii().into()).or_default().push(element);
        }
    }
}

impl Link {
    /// The element that bears the pointer.
    pub fn element(&self) -> UnitElement {
        UnitElement {
            node: self.node,
            is_feature: matches!(self.kind, LinkKind::FeatureValue | LinkKind::CopyOfFeature),
        }
    }
}

impl LinkKind {
    pub fn points_at_feature(self) -> bool {
        matches!(self, Self::Features | Self::CopyOfFeature)
    }

    pub fn attribute(self) -> &'static str {
        match self {
            Self::Features => "feats",
            Self::FeatureValue => "fVal",
            Self::CopyOfValue | Self::CopyOfFeature => "copyOf",
            Self::Glyph(_) => "ref",
        }
    }
}

impl Unit {
    pub(super) fn empty(file: &File) -> Self {
        Self {
            value: Value::with_capacity(0).read_from(file.clone()),
            links: Vec::new(),
            labels: Vec::new(),
            is_resolved: true,
            is_feature: false,
            key: ElementKey::default(),
            warnings: Warnings::default(),
            index: OnceLock::new(),
        }
    }

    /// A value that is just what its markup says.
    #[inline]
    pub fn of_value(value: Value, key: ElementKey) -> Self {
        Self { value, key, ..Self::empty(&None) }
    }

    /// What `<fs feats="…"/>` would be at this key.
    pub fn of_features(
        pointers: &[&str],
        key: ElementKey,
        position: LineColumn,
        scope: &Arc<Scope>,
        file: &File,
    ) -> Self {
        let link = |&pointer: &&str| Link {
            node: ROOT,
            kind: LinkKind::Features,
            pointer: pointer.into(),
            position,
            scope: Arc::clone(scope),
        };
        let mut unit =
            Self { links: pointers.iter().map(link).collect(), is_resolved: false, key, ..Self::empty(file) };
        unit.value.push(Node::new(Head::Structure(None)).with_metadata(Metadata::at(position)));
        unit
    }

    /// The value of a unit that [needs no more work](Self::is_resolved).
    #[inline]
    pub fn into_value(self, warnings: &mut Warnings) -> Value {
        warnings.extend(&self.warnings);
        self.value
    }

    /// The unit without spare room, for keeping.
    pub fn compacted(mut self) -> Self {
        self.value.shrink_to_fit();
        self.links.shrink_to_fit();
        self
    }

    /// About how many bytes it takes, with its index.
    pub fn weight(&self) -> usize {
        let text = |node: NodeRef<'_>| {
            if let Some(Atom::String(text) | Atom::Text(text) | Atom::Symbol(text)) = node.atom() {
                text.len()
            } else {
                0
            }
        };
        let nodes = self.value.nodes().map(|node| Value::BYTES_PER_NODE + 32 + text(node));
        1024 + nodes.sum::<usize>() + self.links.len() * size_of::<Link>()
    }

    /// The unit's own element.
    pub fn whole(&self) -> UnitElement {
        match self.value.root().edges().first() {
            Some(edge) if self.is_feature => UnitElement { node: edge.target(), is_feature: true },
            _ => UnitElement { node: ROOT, is_feature: false },
        }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Box::new(Index::of(self)))
    }

    /// The elements with this id.
    pub fn elements(&self, id: &str) -> &[UnitElement] {
        self.index().ids.get(id).map_or(&[], Vec::as_slice)
    }

    pub fn ids(&self) -> impl Iterator<Item = &Name> {
        self.index().ids.keys()
    }

    /// The indices of the links on a node and on its `f`.
    pub fn links_at(&self, node: NodeId) -> std::ops::Range<usize> {
        self.links.partition_point(|link| link.node < node)..self.links.partition_point(|link| link.node <= node)
    }

    /// The name of a `vLabel`, and every `vLabel` of that name.
    pub fn label_at(&self, node: NodeId) -> Option<(&Name, &[NodeId])> {
        let (_, name) = &self.labels[self.labels.binary_search_by_key(&node, |&(node, _)| node).ok()?];
        Some((name, &self.index().places[name]))
    }

    /// The edge that leads to a node other than the root.
    pub fn edge_to(&self, node: NodeId) -> &Edge {
        let (parent, rank) = self.index().parents[node as usize];
        &self.value.node(parent).edges()[rank as usize]
    }

    /// The feature of which an atom is the value, or one of the alternatives.
    pub fn feature_of_atom(&self, element: UnitElement) -> Option<&Edge> {
        if element.is_feature || self.value.node(element.node).atom().is_none() {
            return None;
        }
        let parent = self.ancestry(element.node).nth(1)?;
        let value = if *self.value.node(parent).head() == Head::Alternation { parent } else { element.node };
        let structure = self.ancestry(value).nth(1)?;
        self.value.node(structure).is_structure().then(|| self.edge_to(value))
    }

    /// A node, and then those around it.
    fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| (node != ROOT).then(|| self.index().parents[node as usize].0))
    }

    /// Whether the element `inner` is `outer` or lies in it.
    pub fn holds(&self, outer: UnitElement, inner: UnitElement) -> bool {
        if outer.node == inner.node {
            return outer.is_feature || !inner.is_feature;
        }
        self.ancestry(inner.node).any(|node| node == outer.node)
    }

    /// The features that lead from an element to a node, the element's own name included.
    pub fn path(&self, from: UnitElement, node: NodeId) -> Vec<String> {
        let mut nodes: Vec<NodeId> =
            self.ancestry(node).take_while(|&node| node != from.node && node != ROOT).collect();
        if from.is_feature {
            nodes.push(from.node);
        }
        let names = nodes.into_iter().rev().map(|node| self.edge_to(node).name());
        names.filter(|name| !name.is_empty()).map(Name::to_string).collect()
    }
}
