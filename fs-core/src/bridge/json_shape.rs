//! A value in serde's data model, which is its JSON shape.

use std::cell::RefCell;

use foldhash::HashMap;
use serde_core::ser::{Error as _, SerializeMap};
use serde_core::{Serialize, Serializer};

use super::serde_internals::recognise::Format;
use super::serde_internals::state;
use crate::fsd::UnitVariant;
use crate::limits::deeper;
use crate::value::{Atom, Head, NodeId, Number, Org, ROOT, Value};

/// How much the shape tells apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsonStyle {
    /// Every value reads back equal.
    Exact,
    /// Symbols, strings and bare text are all strings, and a number is the nearest one that fits.
    Loose,
}

/// Serializes a value: whole into markup, and in the JSON shape into any other format.
pub struct JsonShape<'a> {
    value: &'a Value,
    style: JsonStyle,
    labels: RefCell<HashMap<NodeId, usize>>,
    /// Finds the atoms that the loose style would not give back. It is called only for another format than ours.
    find_exact: Option<&'a dyn Fn() -> foldhash::HashSet<NodeId>>,
    exact: std::cell::OnceCell<foldhash::HashSet<NodeId>>,
    /// The unit variant of a derived enum that the value is, if it is one.
    unit_variant: Option<&'static UnitVariant>,
}

/// A node at each step on its way into a format.
#[derive(Clone, Copy)]
enum Part<'a> {
    /// The node in a newtype, by whose name our own format knows to ask for it whole.
    Announced(&'a JsonShape<'a>, NodeId),
    /// The node with its label, if it has one.
    Labelled(&'a JsonShape<'a>, NodeId),
    /// The node without its label.
    Content(&'a JsonShape<'a>, NodeId),
    Members(&'a JsonShape<'a>, NodeId),
    Number(&'a JsonShape<'a>, &'a Number),
}

impl<'a> JsonShape<'a> {
    pub fn new(value: &'a Value, style: JsonStyle) -> Self {
        Self {
            value,
            style,
            labels: RefCell::default(),
            find_exact: None,
            exact: Default::default(),
            unit_variant: None,
        }
    }

    /// The loose style, but with the kind stated of the atoms that `find_exact` gives.
    pub fn loose_except(value: &'a Value, find_exact: &'a dyn Fn() -> foldhash::HashSet<NodeId>) -> Self {
        Self { find_exact: Some(find_exact), ..Self::new(value, JsonStyle::Loose) }
    }

    /// Lets our own format write the value as this variant's type, where only a structure may stand.
    #[must_use]
    pub fn of_unit_variant(self, unit_variant: Option<&'static UnitVariant>) -> Self {
        Self { unit_variant, ..self }
    }

    /// The value as one string, for a format that does not describe itself.
    pub fn serialize_as_string<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&value.to_one_string().map_err(|error| state::raise_with(error, S::Error::custom))?)
    }

    pub fn from_string(text: &str) -> crate::error::Result<Value> {
        Value::from_one_string(text)
    }

    /// An atom with its kind stated.
    fn stated<S: Serializer>(atom: &Atom, serializer: S) -> Result<S::Ok, S::Error> {
        match atom {
            Atom::Number(number) => number.spelled(|digits| tagged(serializer, "@number", digits)),
            Atom::String(text) => tagged(serializer, "@string", text.as_str()),
            _ => JsonShape::new(&Value::any(), JsonStyle::Exact).atom(atom, serializer),
        }
    }

    fn labelled<S: Serializer>(&self, id: NodeId, serializer: S) -> Result<S::Ok, S::Error> {
        if state::is_asked() {
            if let Some(variant) = self.unit_variant {
                return serializer.serialize_unit_variant(&variant.type_name, 0, &variant.symbol);
            }
            if id != ROOT && self.value.has_labels() {
                return Err(S::Error::custom("a structure with labels cannot be flattened"));
            }
            return state::offering(self.value.extract(id), || serializer.serialize_unit());
        }
        if id == ROOT && Format::of::<S, S::Error>() == Format::Opaque {
            return Self::serialize_as_string(self.value, serializer);
        }
        if !self.value.node(id).is_shared() {
            return self.content(id, serializer);
        }
        let fresh = self.labels.borrow().len() + 1;
        let label = *self.labels.borrow_mut().entry(id).or_insert(fresh);
        let mut map = serializer.serialize_map(Some(1 + usize::from(label == fresh)))?;
        map.serialize_entry("@label", &label)?;
        if label == fresh {
            map.serialize_entry("@value", &Part::Content(self, id))?;
        }
        map.end()
    }

    fn content<S: Serializer>(&self, id: NodeId, serializer: S) -> Result<S::Ok, S::Error> {
        let node = self.value.node(id);
        let members = Part::Members(self, id);
        match node.head() {
            Head::Any | Head::Conjunction => serializer.serialize_unit(),
            Head::Atom(atom) if self.find_exact.is_some_and(|find| self.exact.get_or_init(find).contains(&id)) => {
                Self::stated(atom, serializer)
            }
            Head::Atom(atom) => self.atom(atom, serializer),
            Head::Collection(Org::List) => members.serialize(serializer),
            Head::Collection(Org::Set) => tagged(serializer, "@set", &members),
            Head::Collection(Org::Bag) => tagged(serializer, "@bag", &members),
            Head::Alternation => tagged(serializer, "@alt", &members),
            Head::Negation => tagged(serializer, "@not", &Part::Announced(self, node.edges()[0].target())),
            Head::Merge(org) => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry("@merge", &members)?;
                map.serialize_entry("@org", org.name())?;
                map.end()
            }
            Head::Structure(type_name) => {
                let attributes: Vec<_> =
                    type_name.iter().map(|name| ("type", name.as_str())).chain(node.metadata().attributes()).collect();
                let mut map = serializer.serialize_map(Some(attributes.len() + node.edges().len()))?;
                for (name, value) in attributes {
                    map.serialize_entry(format!("@{name}").as_str(), value)?;
                }
                for edge in node.edges() {
                    let escaped = edge.name().starts_with('@').then(|| format!("@{}", edge.name()));
                    map.serialize_entry(
                        escaped.as_deref().unwrap_or(edge.name()),
                        &Part::Announced(self, edge.target()),
                    )?;
                }
                map.end()
            }
        }
    }

    fn atom<S: Serializer>(&self, atom: &Atom, serializer: S) -> Result<S::Ok, S::Error> {
        match atom {
            Atom::Binary(truth) => serializer.serialize_bool(*truth),
            Atom::Symbol(symbol) if self.style == JsonStyle::Exact => tagged(serializer, "@symbol", symbol.as_str()),
            Atom::Text(text) if self.style == JsonStyle::Exact => tagged(serializer, "@text", text.as_str()),
            Atom::Symbol(text) | Atom::Text(text) | Atom::String(text) => serializer.serialize_str(text),
            Atom::Number(number) => self.number(number, serializer),
            Atom::Pointer(target) => tagged(serializer, "@pointer", target.as_str()),
            Atom::Default | Atom::Every(_) => tagged(serializer, "@default", &true),
            Atom::Interval(span) => {
                let mut map = serializer.serialize_map(Some(2 + usize::from(span.integers)))?;
                map.serialize_entry("@min", &Part::Number(self, &span.low))?;
                map.serialize_entry("@max", &Part::Number(self, &span.high))?;
                if span.integers {
                    map.serialize_entry("@int", &true)?;
                }
                map.end()
            }
        }
    }

    fn number<S: Serializer>(&self, number: &Number, serializer: S) -> Result<S::Ok, S::Error> {
        let is_loose = self.style == JsonStyle::Loose;
        let is_integer = number.is_spelled_as_integer();
        if is_integer && let Some(integer) = number.as_i64() {
            return serializer.serialize_i64(integer);
        }
        if is_integer && is_loose {
            if let Some(integer) = number.as_i128() {
                return serializer.serialize_i128(integer);
            }
            if let Some(integer) = number.as_u128() {
                return serializer.serialize_u128(integer);
            }
        }
        // JSON readers often miss the last digit of a longer decimal.
        let is_short_decimal =
            || !is_integer && number.spelled(|digits| digits.len() <= 15 && !digits.contains(['/', 'e']));
        let float = number.to_f64();
        if float.is_finite() && (is_loose || is_short_decimal()) {
            return serializer.serialize_f64(float);
        }
        number.spelled(|digits| tagged(serializer, "@number", digits))
    }
}

/// Writes `{key: content}`.
fn tagged<S: Serializer>(serializer: S, key: &str, content: &(impl Serialize + ?Sized)) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(1))?;
    map.serialize_entry(key, content)?;
    map.end()
}

impl Serialize for JsonShape<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.labels.borrow_mut().clear();
        Part::Announced(self, ROOT).serialize(serializer)
    }
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Announced(shape, id) => {
                deeper(|| serializer.serialize_newtype_struct(state::VALUE, &Self::Labelled(shape, id)))
            }
            Self::Labelled(shape, id) => shape.labelled(id, serializer),
            Self::Content(shape, id) => shape.content(id, serializer),
            Self::Members(shape, id) => {
                serializer.collect_seq(shape.value.node(id).children().map(|member| Self::Announced(shape, member)))
            }
            Self::Number(shape, number) => shape.number(number, serializer),
        }
    }
}
