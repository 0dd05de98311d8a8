//! From a completed `Value` to a typed one.

use tei_fs_core::internal::{Allocations, Atom, Budget, Edge, Head, Origin, deeper, same_name, suggestion};
use tei_fs_core::{Category, Error, Limits, Result, Value, ValueRef};

use super::skipped::Kept;
use super::{FeatureValue, kinds};

/// The state of reading one value.
#[derive(Default)]
pub struct TypedReader {
    depth: usize,
    budget: Budget,
    pub(super) allocations: Option<Allocations>,
    kept: Vec<Kept>,
}

impl TypedReader {
    #[inline]
    pub(super) fn with(kept: Vec<Kept>) -> Self {
        Self { kept, ..Self::default() }
    }

    #[inline]
    pub(super) fn part<T: FeatureValue>(&mut self, value: ValueRef<'_>) -> Result<T> {
        if value.node().edges().is_empty() {
            T::read(value, self).map_err(|error| error.at(value.node().metadata().position))
        } else {
            self.nested(value, T::read)
        }
    }

    pub(super) fn nested<T>(
        &mut self,
        value: ValueRef<'_>,
        read: impl FnOnce(ValueRef<'_>, &mut Self) -> Result<T>,
    ) -> Result<T> {
        self.depth += 1;
        let spent = self.budget.spend(value.node().edges().len(), self.depth, value.whole(), &Limits::default());
        let outcome = spent.and_then(|()| deeper(|| read(value, self)));
        self.depth -= 1;
        outcome.map_err(|error| error.at(value.node().metadata().position))
    }
}

#[cold]
pub(super) fn mismatch(value: ValueRef<'_>, expected: &str) -> Error {
    let found = value.to_value().brief();
    if !matches!(value.node().head(), Head::Any | Head::Alternation | Head::Negation | Head::Atom(Atom::Interval(_))) {
        return Error::data(format!("expected {expected}, found {found}"));
    }
    let advice = "give it one value, or use the option `underspecified` or a `OneOf<T>` field";
    Error::data(format!("the feature is left as the choice {found}, which a plain field cannot hold: {advice}"))
}

#[cold]
fn missing<T: FeatureValue>(name: &str) -> Error {
    let hint = match T::KINDS {
        _ if T::IS_OPTIONAL => ", and a rule demands it",
        kinds::COLLECTION => "; with `#[fs(default)]` on its field, it would be empty",
        _ => "",
    };
    Error::data(format!("the feature `{name}` is missing{hint}"))
}

/// The text of a symbol, or bare text.
#[inline]
pub fn symbol(value: ValueRef<'_>) -> Option<&str> {
    match value.node().atom()? {
        Atom::Symbol(text) | Atom::Text(text) => Some(text),
        _ => None,
    }
}

/// The text of a string, or bare text.
#[inline]
pub fn string(value: ValueRef<'_>) -> Option<&str> {
    match value.node().atom()? {
        Atom::String(text) | Atom::Text(text) => Some(text),
        _ => None,
    }
}

#[cold]
pub fn no_variant<T: FeatureValue>(value: ValueRef<'_>) -> Error {
    let range = T::range(&mut Default::default()).unwrap_or_default();
    let hint =
        value.as_str().map(|word| suggestion(word, (0..range.listed_count()).filter_map(|index| range.listed(index))));
    Error::data(format!("{}{}", mismatch(value, &range.summary()).message(), hint.unwrap_or_default()))
}

/// Reads text as what it spells.
pub fn parse<T: FeatureValue>(text: &str) -> Result<T> {
    T::read(Value::from_atom(Atom::Text(text.into())).view(), &mut TypedReader::default())
}

/// The features of a completed structure.
pub struct Features<'a, 'r> {
    structure: ValueRef<'a>,
    edges: &'a [Edge],
    /// The edge to try first, since features mostly come in the order of the fields.
    next: usize,
    reader: &'r mut TypedReader,
}

impl<'a, 'r> Features<'a, 'r> {
    #[inline]
    pub fn of(structure: ValueRef<'a>, type_name: &str, reader: &'r mut TypedReader) -> Result<Self> {
        if !structure.type_name().is_some_and(|own| same_name(own, type_name)) {
            return Err(mismatch(structure, &format!("a structure of the type `{type_name}`")));
        }
        Ok(Self { structure, edges: structure.node().edges(), next: 0, reader })
    }

    #[inline]
    fn find(&mut self, name: &str) -> Option<&'a Edge> {
        let is_next = self.edges.get(self.next).is_some_and(|edge| same_name(edge.name(), name));
        let index =
            if is_next { self.next } else { self.edges.iter().position(|edge| same_name(edge.name(), name))? };
        self.next = index + 1;
        Some(&self.edges[index])
    }

    #[inline]
    pub fn take<T: FeatureValue>(&mut self, name: &str) -> Result<T> {
        let Some(edge) = self.find(name) else {
            return T::absent().ok_or_else(|| missing::<T>(name).under(&[name]));
        };
        self.reader.part(self.structure.sibling(edge.target())).map_err(|error| {
            // Completion has put in what the feature could be, and that is no single value.
            let was_left_out = edge.metadata().origin == Origin::Demanded && error.classify() == Category::Data;
            let error = if was_left_out { missing::<T>(name) } else { error };
            error.under(&[name])
        })
    }

    /// [`take`](Self::take) for a field with `#[fs(default)]` whose type is a parameter.
    pub fn take_or_default<T: FeatureValue + Default>(&mut self, name: &str) -> Result<T> {
        if self.structure.get(name).is_none() { Ok(T::default()) } else { self.take(name) }
    }

    pub fn id<T: IdField>(&self) -> Result<T> {
        T::from_id(self.structure.id()).ok_or_else(|| Error::data("missing attribute `xml:id`"))
    }

    pub fn attribute<T: FeatureValue>(&self, name: &str) -> Result<T> {
        let as_pointer = |text| T::read(Value::pointer(text).view(), &mut TypedReader::default());
        let outcome = match self.structure.attribute(name) {
            Some(text) => parse(text).or_else(|error| as_pointer(text).map_err(|_| error)),
            None => T::absent().ok_or_else(|| Error::data(format!("missing attribute `{name}`"))),
        };
        outcome.map_err(|error| error.under(&[format!("@{name}")]))
    }

    /// The value that a skipped field had before completion, or else its `Default`.
    pub fn skipped<T: Default + 'static>(&self, key: &str) -> T {
        let kept = self
            .structure
            .node()
            .metadata()
            .attribute(key)
            .and_then(|index| self.reader.kept.get(index.parse::<usize>().ok()?));
        kept.and_then(|copy| copy().downcast().ok()).map_or_else(T::default, |value| *value)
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
