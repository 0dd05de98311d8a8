//! What the code that the macros write stands on. It is no stable interface.

mod checked;
mod declarations;
mod fields;
mod values;

pub use checked::{LazyRange, float_key};
pub use declarations::{Declarations, Embedded, FeatureSpec, RuleSpec, TypeSpec, fsd_of};
pub use fields::{Features, IdField, Reading, begin, end, mismatch, no_variant, parse, put, word};
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::internal::{Plain, PlainStyle, gather, handoff};
pub use tei_fs_core::internal::{Range, Sink, ValueBuilder};
use tei_fs_core::{Fs, Fsd, Limits, Result, Value};
pub use values::{FeatureValue, allows, kinds, range_of_enum};

/// A Rust type that stands for a declared type. `include_fsd!` and `#[derive(FeatureStructure)]`
/// implement it; it cannot be implemented by hand.
///
/// Deserializing such a type completes the structure, and serializing an invalid one fails.
///
/// ```
/// use tei_fs::FeatureStructure;
///
/// #[derive(FeatureStructure, Debug, PartialEq)]
/// #[fs(cond("[inverted: +]", "[auxiliary: +]"))]
/// struct Verb { inverted: bool, auxiliary: Option<bool> }
///
/// let verb = Verb { inverted: true, auxiliary: None };
/// assert_eq!(verb.complete()?.auxiliary, Some(true));
/// assert!(Verb { auxiliary: Some(false), ..verb }.validate().is_err());
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub trait FeatureStructure: FeatureValue {
    /// The declaration of this type and of those that it needs.
    fn fsd() -> &'static Fsd;

    /// Checks ranges and rules, and reports every fault.
    fn validate(&self) -> Result<()> {
        Self::fsd().extension(value_of(self)?, None, false).map(drop)
    }

    /// This structure with what defaults and rules add.
    fn complete(&self) -> Result<Self> {
        completed(value_of(self)?)
    }

    /// The completed unification. A feature that is `None` says nothing.
    fn unify(&self, other: &Self) -> Result<Self> {
        completed(Self::fsd().unify(&value_of(self)?, &value_of(other)?)?)
    }

    /// Whether `other` says all that this structure does.
    fn subsumes(&self, other: &Self) -> Result<bool> {
        Self::fsd().subsumes(&value_of(self)?, &value_of(other)?)
    }
}

fn value_of<T: FeatureValue>(typed: &T) -> Result<Value> {
    let mut builder = ValueBuilder::new(Limits::default());
    typed.write(&mut builder).map(|()| builder.finish())
}

fn read<T: FeatureValue>(value: &Value) -> Result<T> {
    let place = |error: tei_fs_core::Error| error.at(value.view().node().mark.position).in_file(value.file());
    T::read(value.view(), &mut Reading::default()).map_err(place)
}

#[inline]
fn completed<T: FeatureStructure>(value: Value) -> Result<T> {
    read(&T::fsd().extension(value, T::TYPE, false)?)
}

fn serialize_value<S: Serializer>(value: Result<Value>, serializer: S) -> Result<S::Ok, S::Error> {
    let value = value.map_err(|error| handoff::raise_with(error, serde::ser::Error::custom))?;
    Plain::new(&value, PlainStyle::Loose).serialize(serializer)
}

pub fn serialize_structure<T: FeatureStructure, S: Serializer>(typed: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serialize_value(value_of(typed).and_then(|value| T::fsd().validate(&value).map(|()| value)), serializer)
}

pub fn serialize_atom<T: FeatureValue, S: Serializer>(typed: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serialize_value(value_of(typed), serializer)
}

pub fn deserialize_structure<'de, T: FeatureStructure, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    completed(gather::value(deserializer, PlainStyle::Loose)?).map_err(handoff::raise)
}

pub fn deserialize_atom<'de, T: FeatureValue, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    read(&gather::value(deserializer, PlainStyle::Loose)?).map_err(handoff::raise)
}

/// The default of one of `S`'s features. The macro has checked that there is one and that it fits.
pub fn default_of<S: FeatureStructure, T: FeatureValue>(feature: &str) -> T {
    let feature = S::TYPE.and_then(|name| S::fsd().definition(name)?.features.get(feature));
    let value = feature.and_then(|feature| S::fsd().default_value(feature));
    value.and_then(|value| read(&value).ok()).expect("the default was checked when the type was generated")
}

/// The completion of the given features alone, so that rules win over defaults. If they break a
/// rule or leave a choice, the structure stays as it is, for `validate` to judge.
pub fn settled<T: FeatureStructure>(plain: T, given: &[&str]) -> T {
    let complete = || {
        let mut structure = Fs::try_from(value_of(&plain)?)?;
        let others: Vec<String> = structure
            .features()
            .map(|(name, _)| name.to_owned())
            .filter(|name| !given.contains(&name.as_str()))
            .collect();
        others.iter().for_each(|name| drop(structure.remove(name)));
        completed(structure.into())
    };
    complete().unwrap_or(plain)
}
