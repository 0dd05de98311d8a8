//! From markup or a `Value` to Rust values.
//!
//! There is one deserializer, and it reads a `Value`. Markup reaches it one outermost structure at
//! a time, with pointers followed and labels joined by fs-core.

mod access;
mod buffered;
mod input;
mod node;
mod root;
mod session;
mod text;

use std::io::Read;

pub use input::Deserializer;
use serde::Deserialize;
use serde::de::DeserializeOwned;
pub(crate) use session::Session;
use tei_fs_core::{Limits, Result, Value};

/// Reads a Rust value from markup.
///
/// A lone value gives that value. Of an `fvLib` or a whole document, a `Vec<T>` gets every
/// outermost structure, and any other type needs there to be exactly one.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Word<'a> { lemma: &'a str, freq: u32 }
///
/// let word: Word = tei_fs::from_str(r#"<fs><f name="lemma">cat</f><f name="freq">7</f></fs>"#)?;
/// assert_eq!((word.lemma, word.freq), ("cat", 7));
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub fn from_str<'de, T: Deserialize<'de>>(xml: &'de str) -> Result<T> {
    Deserializer::from_str(xml).read()
}

/// Reads a Rust value from markup in UTF-8, UTF-16 or a declared encoding.
pub fn from_slice<'de, T: Deserialize<'de>>(xml: &'de [u8]) -> Result<T> {
    Deserializer::from_slice(xml).read()
}

/// Reads all of `reader`, and then a Rust value from it. [`Reader`](crate::Reader) takes one
/// structure at a time instead.
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Deserializer::from_reader(reader).read()
}

/// Turns a [`Value`] into a Rust value.
///
/// ```
/// let numbers: Vec<u8> = tei_fs::from_value("<1, 2>".parse()?)?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    Session::new("", Limits::default()).read(|| Ok(value.clone().into()))
}

/// Calls `$define!` with the methods of serde's `Deserializer` that take only a visitor and names.
macro_rules! with_methods {
    ($define:ident) => {
        $define! {
            deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_bytes() deserialize_byte_buf()
            deserialize_unit() deserialize_map() deserialize_identifier()
            deserialize_unit_struct(name: &'static str)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
}

/// Defines serde's ten methods for integers by a method `integer`.
macro_rules! integer_methods {
    () => {
        super::integer_methods! {
            deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
            deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        }
    };
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.integer(visitor)
        }
    )*};
}

use {integer_methods, with_methods};
