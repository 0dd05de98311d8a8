//! Reading and writing the fields of a typed structure.

use tei_fs_core::internal::{Atom, Edge, Head, Origin, Sink, ValueBuilder, deeper, same_name, suggestion};
use tei_fs_core::{Error, Limits, Result, Value, ValueRef};

use super::FeatureValue;
use crate::wrappers::Allocations;

/// The state of reading one value.
#[derive(Default)]
pub struct Reading {
    depth: usize,
    visits: usize,
    pub(super) allocations: Option<Allocations>,
}

impl Reading {
    /// Reads a part. Labels can make a small value stand for a huge or an endless one.
    #[inline]
    pub(super) fn part<T: FeatureValue>(&mut self, value: ValueRef<'_>) -> Result<T> {
        let node = value.node();
        let outcome = if node.edges.is_empty() { T::read(value, self) } else { self.compound(value) };
        outcome.map_err(|error| error.at(node.mark.position))
    }

    fn compound<T: FeatureValue>(&mut self, value: ValueRef<'_>) -> Result<T> {
        (self.depth, self.visits) = (self.depth + 1, self.visits + value.node().edges.len());
        Limits::default().check_depth(self.depth)?;
        Limits::default().check_nodes(self.visits.saturating_sub(value.whole().node_count()))?;
        let outcome = deeper(|| T::read(value, self));
        self.depth -= 1;
        outcome
    }
}

#[cold]
pub fn mismatch(value: ValueRef<'_>, expected: &str) -> Error {
    let (node, found) = (value.node(), value.to_value().brief());
    let is_choice = matches!(node.head, Head::Any | Head::Alternation | Head::Negation | Head::Atom(Atom::Interval(_)));
    if !is_choice {
        return Error::data(format!("expected {expected}, found {found}"));
    }
    let why = if node.mark.origin == Origin::Demanded {
        "has to be there but is not given, which leaves"
    } else {
        "is left as"
    };
    let advice = "give it one value, or use the option `underspecified` or a `OneOf<T>` field";
    Error::data(format!("the feature {why} the choice {found}, which a plain field cannot hold: {advice}"))
}

/// The text of a symbol, or with `strings` of a string. Bare text is either.
#[inline]
pub fn word(value: ValueRef<'_>, strings: bool) -> Option<&str> {
    match value.node().atom()? {
        Atom::Symbol(text) if !strings => Some(text),
        Atom::String(text) if strings => Some(text),
        Atom::Text(text) => Some(text),
        _ => None,
    }
}

#[cold]
pub fn no_variant<T: FeatureValue>(value: ValueRef<'_>) -> Error {
    let range = T::range().unwrap_or_default();
    let listed = range.symbols.listed.iter().chain(&range.strings.listed).map(|word| word.as_str());
    let hint = value.as_str().map(|word| suggestion(word, listed)).unwrap_or_default();
    let error = mismatch(value, &range.to_value().brief());
    Error::data(format!("{}{hint}", error.message()))
}

/// The variant of an enum of symbols or strings that has this text.
pub fn parse<T: FeatureValue>(text: &str) -> Result<T> {
    T::read(Value::from_atom(Atom::Text(text.into())).view(), &mut Reading::default())
}

/// The features of a completed structure.
pub struct Features<'a, 'r> {
    structure: ValueRef<'a>,
    edges: &'a [Edge],
    /// Features mostly come in the order of the fields.
    next: usize,
    reading: &'r mut Reading,
}

impl<'a, 'r> Features<'a, 'r> {
    #[inline]
    pub fn of(structure: ValueRef<'a>, type_name: &str, reading: &'r mut Reading) -> Result<Self> {
        if structure.type_name() != Some(type_name) {
            return Err(mismatch(structure, &format!("a structure of the type `{type_name}`")));
        }
        Ok(Self { structure, edges: &structure.node().edges, next: 0, reading })
    }

    #[inline]
    fn find(&mut self, name: &str) -> Option<ValueRef<'a>> {
        let is_next = self.edges.get(self.next).is_some_and(|edge| same_name(&edge.name, name));
        let index = if is_next { self.next } else { self.edges.iter().position(|edge| same_name(&edge.name, name))? };
        self.next = index + 1;
        Some(self.structure.sibling(self.edges[index].to))
    }

    #[inline]
    pub fn take<T: FeatureValue>(&mut self, name: &str) -> Result<T> {
        match self.find(name) {
            Some(value) => self.reading.part(value),
            None => T::absent().ok_or_else(|| Error::data(format!("missing feature `{name}`"))),
        }
        .map_err(|error| error.under(&[name]))
    }

    pub fn id<T: IdField>(&self) -> Result<T> {
        T::from_id(self.structure.id()).ok_or_else(|| Error::data("missing attribute `xml:id`"))
    }
}

/// A field that can hold `xml:id`.
#[diagnostic::on_unimplemented(message = "the field with `#[fs(id)]` must be a `String` or an `Option<String>`")]
pub trait IdField: Sized {
    fn from_id(id: Option<&str>) -> Option<Self>;

    fn as_id(&self) -> Option<&str>;
}

impl IdField for String {
    fn from_id(id: Option<&str>) -> Option<Self> {
        id.map(str::to_owned)
    }

    fn as_id(&self) -> Option<&str> {
        Some(self)
    }
}

impl IdField for Option<String> {
    fn from_id(id: Option<&str>) -> Option<Self> {
        Some(String::from_id(id))
    }

    fn as_id(&self) -> Option<&str> {
        self.as_deref()
    }
}

pub fn begin(out: &mut ValueBuilder, type_name: &str, id: Option<&str>) -> Result<()> {
    out.begin_structure(Some(type_name))?;
    out.set_attribute("xml:id", id)
}

pub fn put<T: FeatureValue>(out: &mut ValueBuilder, name: &str, value: &T) -> Result<()> {
    if value.is_absent() {
        return Ok(());
    }
    out.begin_feature(name)?;
    value.write(out).map(|()| out.end_feature()).map_err(|error| error.under(&[name]))
}

pub fn end(out: &mut ValueBuilder) -> Result<()> {
    out.end();
    Ok(())
}
