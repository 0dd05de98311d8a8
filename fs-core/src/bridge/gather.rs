//! A value from serde's data model: whole from markup, and from its plain shape otherwise.

use std::fmt;

use foldhash::{HashMap, HashSet};
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::handoff::{self, Hint, Recovery, raise};
use super::plain::PlainStyle;
use crate::error::{Error, Result};
use crate::limits::{Limits, deeper};
use crate::logic::Logic;
use crate::value::{Atom, Edge, Edges, Head, Name, Node, NodeId, Number, Org, ROOT, Value};

/// Reads a value. In the loose style, the strings of other formats are bare text.
pub fn value<'de, D: Deserializer<'de>>(deserializer: D, style: PlainStyle) -> Result<Value, D::Error> {
    deserializer.deserialize_newtype_struct(handoff::VALUE, Announced(style))
}

/// The value whose plain shape a deserializer holds.
pub fn plain<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
    shape(deserializer).map(|(value, _)| value)
}

/// The value, and the attributes that its root was given twice.
fn shape<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(Value, Vec<String>), D::Error> {
    let mut gatherer =
        Gatherer { value: Value::leaf(Head::Conjunction), labels: HashMap::default(), depth: 0, repeated: Vec::new() };
    let root = (&mut gatherer).deserialize(deserializer)?;
    gatherer.value.node_mut(ROOT).edges.push(Edge::member(root));
    let value = Logic::untyped(Limits::default()).resolve_conjunctions(gatherer.value).map_err(raise)?;
    Ok((value, gatherer.repeated))
}

struct Announced(PlainStyle);

impl<'de> Visitor<'de> for Announced {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a feature value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(handoff::take().unwrap_or_default())
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let (mut value, repeated) = shape(deserializer)?;
        let recovery = handoff::recovery();
        if let Some(original) = self.recover(recovery.as_ref(), &value).map_err(raise)? {
            return Ok(original);
        }
        // These may be the flattened features of a structure, each buffered by itself.
        repeated.into_iter().for_each(|key| handoff::hint(Hint::Claimed(key)));
        let features: Vec<NodeId> = value.root().children().filter(|_| recovery.is_some()).collect();
        let originals = features.iter().map(|&id| self.recover(recovery.as_ref(), &value.extract(id)));
        let originals = originals.collect::<Result<Vec<_>>>().map_err(raise)?;
        for node in value.nodes.iter_mut().filter(|_| self.0 == PlainStyle::Loose) {
            if let Some(Atom::String(text)) = node.atom() {
                node.head = Head::Atom(Atom::Text(text.clone()));
            }
        }
        features
            .into_iter()
            .zip(originals)
            .for_each(|(id, original)| original.into_iter().for_each(|original| value.graft(id, original)));
        Ok(value.extract(ROOT))
    }
}

impl Announced {
    /// A declaration can tell what bare text means, so the loose style need not be sure.
    fn recover(&self, recovery: Option<&Recovery>, shape: &Value) -> Result<Option<Value>> {
        match recovery.map(|recovery| recovery(shape)) {
            Some(Err(_)) if self.0 == PlainStyle::Loose => Ok(None),
            found => found.unwrap_or(Ok(None)),
        }
    }
}

struct Gatherer {
    value: Value,
    labels: HashMap<u64, NodeId>,
    depth: usize,
    repeated: Vec<String>,
}

impl Gatherer {
    fn atom<E>(&mut self, atom: Atom) -> Result<NodeId, E> {
        Ok(self.value.push(Node::new(Head::Atom(atom))))
    }

    /// What an object stands for, given its entries whose keys start with `@`.
    fn special(&mut self, entries: &[(String, NodeId)]) -> Result<Option<NodeId>> {
        let get = |key: &str| entries.iter().find(|(own, _)| own == key).map(|&(_, id)| self.value.view().sibling(id));
        let Some((key, id)) = entries.iter().find(|(key, _)| SPECIAL_KEYS.contains(&key.as_str())) else {
            return Ok(None);
        };
        let (content, malformed) =
            (self.value.view().sibling(*id), || Error::data(format!("the object with the key `{key}` is malformed")));
        let text = || content.as_str().map(Name::new).ok_or_else(malformed);
        let number = |key| get(key).and_then(|end| end.as_number().cloned()).ok_or_else(malformed);
        let head = match key.as_str() {
            "@symbol" => Head::Atom(Atom::Symbol(text()?)),
            "@text" => Head::bare_text(&text()?),
            "@pointer" => Head::Atom(Atom::Pointer(text()?)),
            "@number" => Head::Atom(Atom::Number(text()?.parse()?)),
            "@default" => Head::Atom(Atom::Default),
            "@min" => Head::Atom(Atom::interval(
                number("@min")?,
                number("@max")?,
                get("@int").and_then(|int| int.as_bool()) == Some(true),
            )?),
            "@not" => return Ok(Some(self.value.push(Node::with_members(Head::Negation, [*id])))),
            "@label" => {
                let (name, given) = (
                    content.as_i64().ok_or_else(malformed)? as u64,
                    get("@value").map(|given| Edge::member(given.node_id())),
                );
                let label = *self
                    .labels
                    .entry(name)
                    .or_insert_with(|| self.value.push(Node { shared: true, ..Node::new(Head::Conjunction) }));
                self.value.node_mut(label).edges.extend(given);
                return Ok(Some(label));
            }
            _ if content.node().head != Head::Collection(Org::List) => return Err(malformed()),
            "@set" => Head::Collection(Org::Set),
            "@bag" => Head::Collection(Org::Bag),
            _ if content.node().edges.is_empty() => return Err(malformed()),
            "@alt" if content.node().edges.len() == 1 => Head::Conjunction,
            "@alt" => Head::Alternation,
            _ => Head::Merge(get("@org").and_then(|org| Org::from_name(org.as_str()?)).unwrap_or(Org::List)),
        };
        let members =
            if matches!(head, Head::Atom(_) | Head::Any) { Edges::new() } else { content.node().edges.clone() };
        Ok(Some(self.value.push(Node { edges: members, ..Node::new(head) })))
    }

    fn structure(&mut self, edges: Edges, attributes: Vec<(String, NodeId)>) -> Result<NodeId> {
        let (mut node, mut seen) = (Node { edges, ..Node::new(Head::Structure(None)) }, HashSet::default());
        if let Some(repeat) = node.edges.iter().find(|edge| !seen.insert(edge.name.clone())) {
            return Err(Error::data(format!("the feature `{}` is given twice", repeat.name)));
        }
        for (key, id) in &attributes {
            let text = self
                .value
                .view()
                .sibling(*id)
                .as_str()
                .ok_or_else(|| Error::data(format!("`{key}` must be a string")))?;
            match &key[1..] {
                "type" => node.head = Head::Structure(Some(text.into())),
                name => node.mark.set_attribute(name, Some(text)),
            }
            if self.depth == 1 && !seen.insert(key.into()) {
                self.repeated.push(key.clone());
            }
        }
        Ok(self.value.push(node))
    }
}

const SPECIAL_KEYS: [&str; 12] =
    ["@symbol", "@text", "@pointer", "@number", "@default", "@min", "@not", "@label", "@set", "@bag", "@alt", "@merge"];

impl<'de> DeserializeSeed<'de> for &mut Gatherer {
    type Value = NodeId;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<NodeId, D::Error> {
        self.depth += 1;
        // One level of a value takes up to three of its shape.
        Limits::default().check_depth(self.depth / 3).map_err(raise)?;
        let id = deeper(|| deserializer.deserialize_any(&mut *self))?;
        self.depth -= 1;
        Ok(id)
    }
}

macro_rules! visit_numbers {
    ($($method:ident($number:ty))*) => {$(
        fn $method<E>(self, number: $number) -> Result<NodeId, E> {
            self.atom(Atom::Number(Number::from(number)))
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Gatherer {
    type Value = NodeId;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a feature value")
    }

    visit_numbers!(visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) visit_f32(f32) visit_f64(f64));

    fn visit_bool<E>(self, truth: bool) -> Result<NodeId, E> {
        self.atom(Atom::Binary(truth))
    }

    fn visit_str<E>(self, text: &str) -> Result<NodeId, E> {
        self.atom(Atom::String(text.into()))
    }

    fn visit_unit<E>(self) -> Result<NodeId, E> {
        Ok(self.value.push(Node::new(Head::Any)))
    }

    fn visit_none<E: de::Error>(self) -> Result<NodeId, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<NodeId, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<NodeId, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<NodeId, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = access.next_element_seed(&mut *self)? {
            members.push(member);
        }
        Ok(self.value.push(Node::with_members(Head::Collection(Org::List), members)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<NodeId, A::Error> {
        let (mut edges, mut others) = (Edges::new(), Vec::new());
        while let Some(key) = access.next_key::<String>()? {
            let to = access.next_value_seed(&mut *self)?;
            match key.strip_prefix('@') {
                Some(rest) if !rest.starts_with('@') => others.push((key, to)),
                escaped => edges.push(Edge::feature(escaped.unwrap_or(&key).into(), to)),
            }
        }
        let special = if edges.is_empty() { self.special(&others) } else { Ok(None) };
        special
            .and_then(|special| special.map_or_else(|| self.structure(edges, others), Ok))
            .map_err(|error| A::Error::custom(error.message()))
    }
}
