//! The serde impls of typed values. Other formats get the loose shape, with an atom's kind stated only
//! where it would not read back otherwise.

use foldhash::HashSet;
use serde::{Deserializer, Serialize, Serializer};
use tei_fs_core::internal::gather::Gathered;
use tei_fs_core::internal::recognise::Format;
use tei_fs_core::internal::{JsonShape, JsonStyle, LooseCopy, Mode, NodeId, gather, state};
use tei_fs_core::{Fsd, Kind, Value};

use super::structure::{completed, read, value_of};
use super::{FeatureStructure, FeatureValue, TypedWriter};

fn serialize<T: FeatureValue, S: Serializer>(
    typed: &T,
    fsd: Option<&'static Fsd>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let raise = |error| state::raise_with(error, serde::ser::Error::custom);
    let mut out = TypedWriter::default();
    typed.write(&mut out).map_err(raise)?;
    let may_be_misread = out.may_be_misread;
    let value = out.finish();
    if let Some(fsd) = fsd {
        fsd.validate(&value).map_err(raise)?;
    }
    let unit_variant = match value.kind() {
        Kind::Symbol(symbol) => fsd.and_then(|fsd| fsd.rust_types()?.variant_with_symbol(symbol)),
        _ => None,
    };
    let find_misread = || misread_atoms::<T>(&value, fsd, Format::of::<S, S::Error>());
    let shape = if may_be_misread {
        JsonShape::loose_except(&value, &find_misread)
    } else {
        JsonShape::new(&value, JsonStyle::Loose)
    };
    shape.of_unit_variant(unit_variant).serialize(serializer)
}

/// Tries out how the value would come back from the format, and gives the atoms whose kinds must be stated.
fn misread_atoms<T: FeatureValue>(value: &Value, fsd: Option<&Fsd>, format: Format) -> HashSet<NodeId> {
    let copy = LooseCopy::of(value, T::guide(), format);
    let complete = |value: &Value| match fsd {
        Some(fsd) => fsd.extension(value.clone(), T::TYPE, Mode::Extend).ok(),
        None => Some(value.clone()),
    };
    let meaning = |completed: Option<&Value>| {
        let typed: T = read(completed?, Vec::new()).ok()?;
        value_of(&typed).ok()
    };
    let read_back = complete(&copy.value);
    if meaning(read_back.as_ref()) == meaning(complete(value).as_ref()) {
        return HashSet::default();
    }
    copy.lost_in(read_back.as_ref())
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
        Gathered::Typed(typed) => return Ok(typed),
        Gathered::Value(value) => value,
    };
    if state::passes_over_unknown() {
        T::fsd().drop_undeclared(&mut value, T::TYPE.unwrap_or_default());
    }
    completed(value, Vec::new()).map_err(state::raise)
}

pub fn deserialize_atom<'de, T: FeatureValue, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    read(&gather::value(deserializer, JsonStyle::Loose, T::guide())?, Vec::new()).map_err(state::raise)
}
