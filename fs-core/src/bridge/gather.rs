//! A value from serde's data model: whole from markup, and from its JSON shape otherwise.

use std::fmt;

use foldhash::{HashMap, HashSet};
use serde_core::de::{self, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::json_shape::JsonStyle;
use super::serde_internals::recognise::{EXACT_JSON_NUMBER, Format};
use super::serde_internals::state::{self, Recovery, raise};
use crate::error::{Error, Result};
use crate::limits::{Limits, deeper};
use crate::logic::Logic;
use crate::value::{Atom, Edge, Edges, Head, Name, Node, NodeId, Number, Org, Origin, ROOT, Value};

/// Where a Rust type has 128-bit integers. serde_json rounds those unless it is asked for one.
#[derive(Clone, Copy)]
pub enum Guide {
    None,
    Signed,
    Unsigned,
    Members(fn() -> Guide),
    Features(fn(&str) -> Guide),
}

impl Guide {
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        if let Self::None = self { other } else { self }
    }

    /// The guide for a feature, or with an empty name for a member.
    pub fn part(self, name: &str) -> Self {
        match self {
            Self::Members(guide) if name.is_empty() => guide(),
            Self::Features(guide) => guide(name),
            _ => Self::None,
        }
    }
}

/// Reads a value. In the loose style, the strings of other formats are bare text.
#[inline]
pub fn value<'de, D: Deserializer<'de>>(deserializer: D, style: JsonStyle, guide: Guide) -> Result<Value, D::Error> {
    deserializer.deserialize_newtype_struct(state::VALUE, Announced { style, guide })
}

/// What a type from the macros is read from.
pub enum Gathered<T> {
    /// It has read itself off a tape.
    Typed(T),
    /// It has yet to complete this value and read it.
    Value(Value),
}

/// Reads a value in the loose style, unless `reader` can make a `T` of its tape.
#[inline]
pub fn typed_or_value<'de, T: 'static, D: Deserializer<'de>>(
    deserializer: D,
    guide: Guide,
    reader: state::TapeReader,
) -> Result<Gathered<T>, D::Error> {
    let (value, typed) = state::offering_reader(reader, || value(deserializer, JsonStyle::Loose, guide));
    let value = value?;
    Ok(match typed.and_then(|typed| typed.downcast().ok()) {
        Some(typed) => Gathered::Typed(*typed),
        None => Gathered::Value(value),
    })
}

/// The value whose JSON shape a deserializer holds.
pub(crate) fn from_json_shape<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
    shape(deserializer, Guide::None).map(|(value, _)| value)
}

/// The value, and the attributes that its root was given twice.
fn shape<'de, D: Deserializer<'de>>(deserializer: D, guide: Guide) -> Result<(Value, Vec<String>), D::Error> {
    let mut gatherer = Gatherer {
        value: Value::leaf(Head::Conjunction),
        labels: HashMap::default(),
        depth: 0,
        repeated: Vec::new(),
        guide,
    };
    let root = (&mut gatherer).deserialize(deserializer)?;
    gatherer.value.node_mut(ROOT).push_edge(Edge::member(root));
    let value = Logic::untyped(Limits::default()).resolve_conjunctions(gatherer.value).map_err(raise)?;
    Ok((value, gatherer.repeated))
}

/// The visitor of a value that has announced itself by its newtype name. Our own format answers with a unit
/// and passes the value beside it; any other gives the content of the newtype.
struct Announced {
    style: JsonStyle,
    guide: Guide,
}

impl<'de> Visitor<'de> for Announced {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a feature value")
    }

    #[inline]
    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(state::take_value().unwrap_or_default())
    }

    /// A typed value has been read off its tape, so this one is dropped unseen.
    #[inline]
    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        if state::has_read_tape() {
            Ok(Value::with_capacity(0))
        } else {
            Err(E::invalid_type(de::Unexpected::Option, &self))
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if Format::of::<D, D::Error>() == Format::Opaque {
            return Value::from_one_string(&<String as serde_core::Deserialize>::deserialize(deserializer)?)
                .map_err(raise);
        }
        let (value, repeated) = shape(deserializer, self.guide)?;
        let mut recovery = None;
        let mut needs_general_path = false;
        state::in_attempt(|attempt| {
            // An attribute that came twice was on trial, and a `Value` wants every attribute.
            for key in &repeated {
                attempt.hints.claim(key);
            }
            attempt.needs_general_path |= attempt.has_buffered_tape;
            needs_general_path = attempt.needs_general_path;
            recovery.clone_from(&attempt.recovery);
        });
        if needs_general_path {
            return Err(de::Error::custom("the input is to be read again"));
        }
        self.restore(value, recovery.as_ref()).map_err(raise)
    }
}

impl Announced {
    /// Puts back what the shape has lost, as far as the originals can be found among what went into serde's buffer.
    fn restore(&self, mut value: Value, recovery: Option<&Recovery>) -> Result<Value> {
        let mut originals = Vec::new();
        if let Some(recovery) = recovery {
            if let Some(original) = self.recover(recovery, &value, None)? {
                return Ok(original);
            }
            // These may be the flattened features of a structure, each buffered by itself.
            for edge in value.root().edges() {
                if let Some(original) = self.recover(recovery, &value.extract(edge.target()), Some(edge.name()))? {
                    originals.push((edge.target(), original));
                }
            }
        }
        for id in ROOT..value.next_id() {
            let is_stated = std::mem::take(&mut value.node_mut(id).metadata_mut().origin) == STATED_STRING;
            if let Some(Atom::String(text)) = value.node(id).atom()
                && self.style == JsonStyle::Loose
                && !is_stated
            {
                let text = Head::Atom(Atom::Text(text.clone()));
                value.node_mut(id).set_head(text);
            }
        }
        for (id, original) in originals {
            value.graft(id, original);
        }
        Ok(value.extract(ROOT))
    }

    /// A declaration can tell what bare text means, so the loose style need not be sure.
    fn recover(&self, recovery: &Recovery, shape: &Value, name: Option<&str>) -> Result<Option<Value>> {
        match recovery(shape, name) {
            Err(_) if self.style == JsonStyle::Loose => Ok(None),
            found => found,
        }
    }
}

/// The origin that marks a string which came as `{"@string": …}`, until the whole value has been gathered.
const STATED_STRING: Origin = Origin::Demanded;

/// Builds a value from its JSON shape.
struct Gatherer {
    value: Value,
    labels: HashMap<u64, NodeId>,
    depth: usize,
    /// The attributes that the outermost structure was given twice.
    repeated: Vec<String>,
    /// The guide for the value that comes next.
    guide: Guide,
}

impl Gatherer {
    fn atom<E>(&mut self, atom: Atom) -> Result<NodeId, E> {
        Ok(self.value.push(Node::new(Head::Atom(atom))))
    }

    /// The value of an object, given its features and its entries whose keys start with `@`.
    fn object(&mut self, edges: Edges, others: Vec<(String, NodeId)>) -> Result<NodeId> {
        let is_structure = !edges.is_empty() || others.iter().any(|(key, _)| key == "@type");
        if !is_structure && let Some(id) = self.special(&others)? {
            return Ok(id);
        }
        self.structure(edges, others)
    }

    /// What an object stands for, given its entries whose keys start with `@`.
    fn special(&mut self, entries: &[(String, NodeId)]) -> Result<Option<NodeId>> {
        let get = |key: &str| entries.iter().find(|(own, _)| own == key).map(|&(_, id)| self.value.view().sibling(id));
        let Some((key, id)) = entries.iter().find(|(key, _)| SPECIAL_KEYS.contains(&key.as_str())) else {
            return Ok(None);
        };
        let content = self.value.view().sibling(*id);
        let malformed = || Error::data(format!("the object with the key `{key}` is malformed"));
        let text = || content.as_str().map(Name::new).ok_or_else(malformed);
        let number = |key| get(key).and_then(|end| end.as_number().cloned()).ok_or_else(malformed);
        let head = match key.as_str() {
            "@symbol" => Head::Atom(Atom::Symbol(text()?)),
            "@string" => {
                let string = text()?;
                let id = *id;
                self.value.node_mut(id).metadata_mut().origin = STATED_STRING;
                self.value.node_mut(id).set_head(Head::Atom(Atom::String(string)));
                return Ok(Some(id));
            }
            "@text" => Head::bare_text(&text()?),
            "@pointer" => Head::Atom(Atom::Pointer(text()?)),
            "@number" => Head::Atom(Atom::Number(text()?.parse()?)),
            "@default" => Head::Atom(Atom::Default),
            "@min" => {
                let has_integers = get("@int").and_then(|int| int.as_bool()) == Some(true);
                Head::Atom(Atom::interval(number("@min")?, number("@max")?, has_integers)?)
            }
            "@not" => return Ok(Some(self.value.push(Node::with_members(Head::Negation, [*id])))),
            "@label" => {
                let name = content.as_i64().ok_or_else(malformed)? as u64;
                let given = get("@value").map(|given| Edge::member(given.node_id()));
                let label =
                    *self.labels.entry(name).or_insert_with(|| self.value.push(Node::new(Head::Conjunction).shared()));
                if let Some(given) = given {
                    self.value.node_mut(label).push_edge(given);
                }
                return Ok(Some(label));
            }
            _ if *content.node().head() != Head::Collection(Org::List) => return Err(malformed()),
            "@set" => Head::Collection(Org::Set),
            "@bag" => Head::Collection(Org::Bag),
            _ if content.node().edges().is_empty() => return Err(malformed()),
            "@alt" if content.node().edges().len() == 1 => Head::Conjunction,
            "@alt" => Head::Alternation,
            _ => Head::Merge(get("@org").and_then(|org| Org::from_name(org.as_str()?)).unwrap_or(Org::List)),
        };
        let members =
            if matches!(head, Head::Atom(_) | Head::Any) { Edges::new() } else { content.node().edges().into() };
        Ok(Some(self.value.push(Node::with_edges(head, members))))
    }

    fn structure(&mut self, edges: Edges, attributes: Vec<(String, NodeId)>) -> Result<NodeId> {
        let mut node = Node::with_edges(Head::Structure(None), edges);
        let mut seen = HashSet::default();
        if let Some(repeat) = node.edges().iter().find(|edge| !seen.insert(edge.name().clone())) {
            return Err(Error::data(format!("the feature `{}` is given twice", repeat.name())));
        }
        for (key, id) in &attributes {
            let text = self
                .value
                .view()
                .sibling(*id)
                .as_str()
                .ok_or_else(|| Error::data(format!("`{key}` must be a string")))?;
            match &key[1..] {
                "type" => node.set_head(Head::Structure(Some(text.into()))),
                name => node.metadata_mut().set_attribute(name, Some(text)),
            }
            if self.depth == 1 && !seen.insert(key.into()) {
                self.repeated.push(key.clone());
            }
        }
        Ok(self.value.push(node))
    }
}

const SPECIAL_KEYS: [&str; 13] = [
    "@symbol", "@string", "@text", "@pointer", "@number", "@default", "@min", "@not", "@label", "@set", "@bag", "@alt",
    "@merge",
];

impl<'de> DeserializeSeed<'de> for &mut Gatherer {
    type Value = NodeId;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<NodeId, D::Error> {
        self.depth += 1;
        // One level of a value takes up to three of its shape.
        Limits::default().check_depth(self.depth / 3).map_err(raise)?;
        let is_wide =
            matches!(self.guide, Guide::Signed | Guide::Unsigned) && Format::of::<D, D::Error>() == Format::JsonText;
        let id = deeper(|| {
            if is_wide {
                deserializer.deserialize_option(WideInteger(&mut *self))
            } else {
                deserializer.deserialize_any(&mut *self)
            }
        })?;
        self.depth -= 1;
        Ok(id)
    }
}

/// Reads `null` or an integer of 128 bits.
struct WideInteger<'a>(&'a mut Gatherer);

impl<'de> Visitor<'de> for WideInteger<'_> {
    type Value = NodeId;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer")
    }

    fn visit_none<E: de::Error>(self) -> Result<NodeId, E> {
        self.0.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<NodeId, D::Error> {
        if let Guide::Signed = self.0.guide {
            deserializer.deserialize_i128(self.0)
        } else {
            deserializer.deserialize_u128(self.0)
        }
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

    /// rmp-serde has written integers past 63 bits as their bytes.
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<NodeId, E> {
        let bytes = bytes.try_into().map_err(|_| E::invalid_type(de::Unexpected::Bytes(bytes), &self))?;
        if let Guide::Unsigned = self.guide {
            self.visit_u128(u128::from_be_bytes(bytes))
        } else {
            self.visit_i128(i128::from_be_bytes(bytes))
        }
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
        let guide = self.guide.part("");
        self.guide = guide;
        while let Some(member) = access.next_element_seed(&mut *self)? {
            members.push(member);
            self.guide = guide;
        }
        Ok(self.value.push(Node::with_members(Head::Collection(Org::List), members)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<NodeId, A::Error> {
        let mut edges = Edges::new();
        let mut others = Vec::new();
        let guide = self.guide;
        while let Some(key) = access.next_key::<String>()? {
            if key == EXACT_JSON_NUMBER {
                return self.atom(Atom::Number(access.next_value::<String>()?.parse().map_err(raise)?));
            }
            self.guide = guide.part(&key);
            let to = access.next_value_seed(&mut *self)?;
            // A feature whose name starts with `@` has that doubled.
            match key.strip_prefix('@') {
                Some(rest) if !rest.starts_with('@') => others.push((key, to)),
                escaped => edges.push(Edge::feature(escaped.unwrap_or(&key).into(), to)),
            }
        }
        self.object(edges, others).map_err(|error| A::Error::custom(error.message()))
    }
}
