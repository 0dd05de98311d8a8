//! Telling serde's private types, and some formats, by their names and shapes.

use std::any::type_name;
use std::panic::Location;
use std::sync::OnceLock;

use serde_core::de::{Expected, Unexpected};

use super::state;
use crate::error::{Found, Wanted};

/// The one key of the map as which serde_json gives a number under `arbitrary_precision`.
pub const EXACT_JSON_NUMBER: &str = "$serde_json::private::Number";

#[inline]
fn is_named<T>(end: &str) -> bool {
    let name = type_name::<T>().as_bytes();
    name[..name.iter().position(|&byte| byte == b'<').unwrap_or(name.len())].ends_with(end.as_bytes())
}

/// Whether the visitor fills serde's buffer.
#[inline]
pub(crate) fn is_buffer<V>() -> bool {
    is_named::<V>("ContentVisitor")
}

/// Whether a visitor that asks for a map is that of a struct with flattened fields.
pub(crate) fn is_flattening_struct<V>() -> bool {
    type_name::<V>().split('<').any(|path| path.ends_with("__Visitor"))
}

/// Whether a key of this type only says which field it is. A struct with flattened fields keeps the name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_field_index<K>() -> bool {
    size_of::<K>() <= size_of::<u32>()
}

/// Whether a key that is serialized into a map is the name of a field or a variant, and no map's key.
#[inline]
pub fn is_field_name<K: ?Sized>() -> bool {
    size_of::<&K>() > size_of::<usize>()
}

/// Whether the code that has just written a `None` into a map did so for a variant. serde makes the
/// same call for a field, so the two are told apart by where that call stands in serde's source.
/// `write_samples` must write a variant's `None` in each way that serde can, and lead here again for each.
pub fn is_variant_entry(caller: &'static Location<'static>, write_samples: fn()) -> bool {
    static VARIANT_CALLERS: OnceLock<Vec<&Location<'_>>> = OnceLock::new();
    let is_sample = state::tell_caller(caller);
    !is_sample && VARIANT_CALLERS.get_or_init(|| state::watching_callers(write_samples)).contains(&caller)
}

/// What a visitor has refused, as far as it can be found again among the parts of a value.
pub(crate) fn found(unexpected: Unexpected<'_>) -> Option<Found> {
    Some(match unexpected {
        Unexpected::Bool(truth) => Found::Truth(truth),
        Unexpected::Unsigned(number) => Found::Number(number as f64),
        Unexpected::Signed(number) => Found::Number(number as f64),
        Unexpected::Float(number) => Found::Number(number),
        Unexpected::Str(text) => Found::Text(text.into()),
        Unexpected::Unit => Found::Empty,
        Unexpected::Seq => Found::Collection,
        Unexpected::Map => Found::Structure,
        _ => return None,
    })
}

/// What a visitor would have taken, if it is something that a plain field converts to.
pub(crate) fn wanted(expected: &dyn Expected) -> Option<Wanted> {
    let description = expected.to_string();
    let is_number = |name: &str| {
        name.strip_prefix(['u', 'i', 'f']).is_some_and(|bits| bits == "size" || bits.parse::<u8>().is_ok())
    };
    match description.as_str() {
        "a sequence" | "a collection" | "a tuple of size 1" | "an array of length 1" => Some(Wanted::Sequence),
        "a boolean" => Some(Wanted::Truth),
        "a string" | "a borrowed string" => Some(Wanted::Text),
        other => is_number(other.trim_start_matches("a nonzero ")).then_some(Wanted::Number),
    }
}

/// The formats that need special care.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// serde_json's own text, which gives an integer past 64 bits only if it is asked for one.
    JsonText,
    /// JSON behind a buffer or an adapter, or MessagePack: such an integer does not come back.
    NarrowIntegers,
    /// It does not describe itself, so a value goes through it as one string.
    Opaque,
    Other,
}

impl Format {
    /// The format of a serializer or a deserializer whose errors are of the type `E`.
    pub fn of<T, E>() -> Self {
        let is_from = |name: &str, krate: &str| name.strip_prefix(krate).is_some_and(|rest| rest.starts_with("::"));
        match (type_name::<T>(), type_name::<E>()) {
            (own, _)
                if own.starts_with("&mut serde_json::ser::Serializer")
                    || own.starts_with("&mut serde_json::de::Deserializer") =>
            {
                Self::JsonText
            }
            (_, error) if is_from(error, "serde_json") || is_from(error, "rmp_serde") => Self::NarrowIntegers,
            (_, error) if is_from(error, "postcard") => Self::Opaque,
            _ => Self::Other,
        }
    }
}
