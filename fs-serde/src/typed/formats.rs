//! The serde impls of typed values. Other formats get the loose shape, with an atom's kind stated only
//! where it would not read back otherwise.

use serde::{Deserializer, Serialize, Serializer};
use tei_fs_core::internal::recognise::Format;
use tei_fs_core::internal::{JsonShape, JsonStyle, LooseCopy, Mode, gather, state};
use tei_fs_core::{Fsd, Kind, Value};

use super::structure::{completed, read, value_of};
use super::{FeatureStructure, FeatureValue, Guide, TypedWriter};

fn serialize<T: FeatureValue, S: Serializer>(
    typed: &T,
    fsd: Option<&'static Fsd>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut out = TypedWriter::default();
    let outcome = typed.write(&mut out);
    let may_be_misread = out.may_be_misread;
    let value =
        outcome.map(|()| out.finish()).and_then(|value| fsd.map_or(Ok(()), |fsd| fsd.validate(&value)).map(|()| value));
    let value = value.map_err(|error| state::raise_with(error, serde::ser::Error::custom))?;
    let unit_variant = match value.kind() {
        Kind::Symbol(symbol) => fsd.and_then(|fsd| fsd.rust_types()?.variant_with_symbol(symbol)),
        _ => None,
    };
    if !may_be_misread {
        return JsonShape::new(&value, JsonStyle::Loose).of_unit_variant(unit_variant).serialize(serializer);
    }
    let find_misread_atoms = || {
        let copy = match Format::of::<S, S::Error>() {
            Format::JsonText => LooseCopy::of(&value, T::guide(), true),
            format => LooseCopy::of(&value, Guide::None, format == Format::NarrowIntegers),
        };
        let complete = |value: &Value| {
            fsd.map_or(Ok(value.clone()), |fsd| fsd.extension(value.clone(), T::TYPE, Mode::Extend)).ok()
        };
        let meaning = |completed: Option<&Value>| value_of(&read::<T>(completed?, Vec::new()).ok()?).ok();
        let completed = complete(&copy.value);
        if meaning(completed.as_ref()) == meaning(complete(&value).as_ref()) {
            Default::default()
        } else {
            copy.lost_in(completed.as_ref())
        }
    };
    JsonShape::loose_except(&value, &find_misread_atoms).of_unit_variant(unit_variant).serialize(serializer)
}

pub fn serialize_structure<T: FeatureStructure, S: Serializer>(typed: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serialize(typed, Some(T::fsd()), serializer)
}

pub fn serialize_atom<T: FeatureValue, S: Serializer>(typed: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serialize(typed, None, serializer)
}

#[inline]
pub fn deserialize_structure<'de, T: FeatureStructure + 'static, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    let mut value = match gather::typed_or_value(deserializer, T::guide(), super::tape::read::<T>)? {
        Ok(typed) => return Ok(typed),
        Err(value) => value,
    };
    if state::passes_over_unknown() {
        T::fsd().drop_undeclared(&mut value, T::TYPE.unwrap_or_default());
    }
    completed(value, Vec::new()).map_err(state::raise)
}

pub fn deserialize_atom<'de, T: FeatureValue, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    read(&gather::value(deserializer, JsonStyle::Loose, T::guide())?, Vec::new()).map_err(state::raise)
}
