//! A word as the one structure that tables and patterns see.

use super::annotated::Annotated;
use super::names::feature_name;
use crate::error::Result;
use crate::value::{Edge, Fs, Head, Metadata, Name, Node, NodeId, ROOT, Value};

/// `Value::text` would make any value of an empty text.
fn bare(text: &str) -> Value {
    if text.is_empty() { Value::string("") } else { Value::text(text) }
}

/// The structure that `Case=Acc,Dat|Number=Sing` spells.
fn spelled_features(msd: &str) -> Option<Value> {
    let mut structure = Fs::new();
    for pair in msd.split('|') {
        let (name, values) =
            pair.split_once('=').map(|(name, values)| (name.trim(), values)).filter(|(name, _)| !name.is_empty())?;
        // With one name twice it is no structure, and stays text.
        structure.insert(name, Value::one_of(values.split(',').map(bare)).ok()?).is_none().then_some(())?;
    }
    Some(structure.into())
}

impl Annotated<'_> {
    /// An attribute as a value: bare text, or for an `msd` that spells features, their structure.
    pub fn attribute_value(&self, name: &str) -> Option<Value> {
        let text = self.attribute(name)?;
        Some((name == "msd").then(|| spelled_features(text)).flatten().unwrap_or_else(|| bare(text)))
    }

    pub(super) fn own_value(&self, name: &str) -> Option<Value> {
        self.own_text_for(name)
            .and_then(|text| if name == "msd" { self.attribute_value(name) } else { Some(bare(text)) })
    }

    /// The word's text and attributes together with the features of an analysis, which `arrange` names.
    /// An alternation of structures gives an alternation.
    pub(super) fn combined(
        &self,
        analysis: Option<&Value>,
        own: &[&str],
        arrange: impl Fn(&Edge) -> Vec<Name>,
    ) -> Value {
        let mut value = Value::leaf(Head::Alternation)
            .read_from(analysis.map_or_else(|| self.place().file, |analysis| analysis.file.clone()));
        let root = value.adopt(analysis.cloned().unwrap_or_else(|| Fs::new().into()));
        let reading = |id: NodeId| {
            let node = value.node(id);
            let head = Head::Structure(node.type_name().cloned());
            let metadata =
                if analysis.is_some() { node.metadata().clone() } else { Metadata::at(self.place().position) };
            let named = node
                .edges()
                .iter()
                .filter(|_| node.is_structure())
                .flat_map(|edge| arrange(edge).into_iter().map(|name| edge.renamed(name)));
            let mut edges: Vec<Edge> = named.collect();
            let own =
                own.iter().filter_map(|&name| Some(Edge::feature(name.into(), value.adopt(self.own_value(name)?))));
            edges.splice(..0, own.collect::<Vec<_>>());
            value.push(Node::from_parts(head, edges, metadata))
        };
        let readings: Vec<NodeId> = analysis
            .map_or(vec![ROOT], |analysis| analysis.members_or_self(ROOT))
            .into_iter()
            .map(|id| root + id)
            .map(reading)
            .collect();
        match readings[..] {
            [only] => value.swap_nodes(ROOT, only),
            _ => value.node_mut(ROOT).set_members(readings),
        }
        value
    }

    /// The features of the word's analysis, if it has one, with its `text` and its attributes.
    pub fn features(&self) -> Result<Value> {
        let analysis =
            (!self.analyses.is_empty()).then(|| self.only_analysis()?.value().map_err(Clone::clone)).transpose()?;
        let own: Vec<&str> = ["text"]
            .into_iter()
            .chain(self.attributes().map(|(name, _)| name).filter(|&name| name != "text"))
            .collect();
        let name = |edge: &Edge| vec![feature_name(edge.name(), |name| self.own_text_for(name).is_some()).into()];
        Ok(self.combined(analysis, &own, name).extract(ROOT))
    }
}
