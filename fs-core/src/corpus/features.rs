//! A word as the one structure that tables and patterns see.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::annotated::Annotated;
use super::names::{feature_name, splits};
use crate::error::Result;
use crate::value::{Edge, Fs, Head, Metadata, Name, Node, NodeId, ROOT, Value};

/// The attributes that TEI allows on every element, but for those that identify it or point at analyses.
const GLOBAL_ATTRIBUTES: [&str; 11] =
    ["xml:lang", "n", "rend", "style", "rendition", "corresp", "facs", "change", "cert", "resp", "source"];

/// Bare text. An empty text is a string, since `Value::text` would make it `_`.
pub(super) fn bare(text: &str) -> Value {
    if text.is_empty() { Value::string("") } else { Value::text(text) }
}

/// The alternation of some values, each once. It is `None` if there are none.
pub(super) fn alternatives(mut values: Vec<Value>) -> Option<Value> {
    if values.len() <= 1 {
        return values.pop();
    }
    Value::one_of(IndexSet::<Value, RandomState>::from_iter(values)).ok()
}

/// The members of alternations and collections, at any depth, or else the value itself.
fn innermost_members(value: &Value, id: NodeId) -> Vec<NodeId> {
    let mut members = Vec::new();
    let mut seen = HashSet::default();
    let mut open = vec![id];
    while let Some(id) = open.pop() {
        let node = value.node(id);
        if node.is_shared() && !seen.insert(id) {
            continue;
        }
        match node.head() {
            Head::Alternation | Head::Collection(_) => open.extend(node.children().rev()),
            _ => members.push(id),
        }
    }
    members
}

/// The values at the end of a path such as `agr.num`, through every alternative and every member.
pub(super) fn values_at(value: &Value, path: &str) -> Vec<Value> {
    let mut values = Vec::new();
    let mut seen = HashSet::default();
    let mut open = vec![(ROOT, path)];
    while let Some((id, path)) = open.pop() {
        if !seen.insert((id, path.len())) {
            continue;
        }
        if path.is_empty() {
            values.extend(value.members_or_self(id).into_iter().map(|member| value.extract(member)));
            continue;
        }
        for member in innermost_members(value, id).into_iter().rev() {
            for (name, rest) in splits(path) {
                if let Some(edge) = value.node(member).feature(name) {
                    open.push((edge.target(), rest));
                }
            }
        }
    }
    values
}

/// The names of a value's outermost features, in any alternative or member.
pub(super) fn feature_names(value: &Value) -> impl Iterator<Item = String> {
    let members = innermost_members(value, ROOT).into_iter().map(|id| value.view().sibling(id));
    members.flat_map(|member| member.features().map(|(name, _)| name.to_owned()))
}

/// The structure that `Case=Acc,Dat|Number=Sing` spells.
fn spelled_features(msd: &str) -> Option<Value> {
    let mut structure = Fs::new();
    for pair in msd.split('|') {
        let (name, values) = pair.split_once('=')?;
        let name = name.trim();
        let earlier = structure.insert(name, Value::one_of(values.split(',').map(bare)).ok()?);
        // With no name, or with one name twice, it is no structure and stays text.
        if name.is_empty() || earlier.is_some() {
            return None;
        }
    }
    Some(structure.into())
}

impl Annotated<'_> {
    /// An attribute as a value: bare text, or for an `msd` that spells features, their structure.
    pub fn attribute_value(&self, name: &str) -> Option<Value> {
        let text = self.attribute(name)?;
        let spelled = if name == "msd" { spelled_features(text) } else { None };
        Some(spelled.unwrap_or_else(|| bare(text)))
    }

    /// The word's text or attribute of this name, as a value.
    pub(super) fn own_value(&self, name: &str) -> Option<Value> {
        if name == "msd" { self.attribute_value(name) } else { self.own_text_for(name).map(bare) }
    }

    /// The features of the word's analysis, if it has one, with its `text` and its attributes.
    pub fn features(&self) -> Result<Value> {
        let attributes = self.attributes().map(|(name, _)| name).filter(|&name| name != "text");
        let own_value = |name: &str| Some((name.into(), self.own_value(name)?));
        let own: Vec<(Name, Value)> = std::iter::once("text").chain(attributes).filter_map(own_value).collect();
        let mut structure = if self.analyses().is_empty() {
            let place = self.place();
            let mut structure = combined(None, &own, |_| Vec::new()).read_from(place.file);
            *structure.node_mut(ROOT).metadata_mut() = Metadata::at(place.position);
            structure
        } else {
            let analysis = self.only_analysis()?.value().map_err(Clone::clone)?;
            let name = |feature: &str| vec![feature_name(feature, |name| self.own_text_for(name).is_some()).into()];
            combined(Some(analysis), &own, name)
        };
        self.lend_global_attributes(&mut structure);
        Ok(structure.extract(ROOT))
    }

    /// Gives the structure those of the word's attributes that an `fs` can have too, for the fields that read
    /// attributes. The analysis keeps its own, but for `xml:lang`, which on a tag is the language of the tagset.
    fn lend_global_attributes(&self, structure: &mut Value) {
        for (name, text) in self.attributes().filter(|(name, _)| GLOBAL_ATTRIBUTES.contains(name)) {
            for reading in structure.members_or_self(ROOT) {
                if name == "xml:lang" || structure.node(reading).metadata().attribute(name).is_none() {
                    structure.node_mut(reading).metadata_mut().set_attribute(name, Some(text));
                }
            }
        }
    }
}

/// A structure with a word's `own` parts, and with each feature of an analysis under each of the names that
/// `names_for` gives it. An alternation of structures gives an alternation.
pub(super) fn combined(
    analysis: Option<&Value>,
    own: &[(Name, Value)],
    names_for: impl Fn(&str) -> Vec<Name>,
) -> Value {
    let analysis = analysis.cloned().unwrap_or_else(|| Fs::new().into());
    let mut value = Value::leaf(Head::Alternation).read_from(analysis.file.clone());
    let analysis_root = value.adopt(analysis);
    let mut readings = Vec::new();
    for id in value.members_or_self(analysis_root) {
        let node = value.node(id);
        let head = Head::Structure(node.type_name().cloned());
        let metadata = node.metadata().clone();
        let mut features = Vec::new();
        if node.is_structure() {
            for edge in node.edges() {
                features.extend(names_for(edge.name()).into_iter().map(|name| edge.renamed(name)));
            }
        }
        let mut edges = Vec::new();
        for (name, part) in own {
            edges.push(Edge::feature(name.clone(), value.adopt(part.clone())));
        }
        edges.append(&mut features);
        readings.push(value.push(Node::from_parts(head, edges, metadata)));
    }
    match readings[..] {
        [only] => value.swap_nodes(ROOT, only),
        _ => value.node_mut(ROOT).set_members(readings),
    }
    value
}
