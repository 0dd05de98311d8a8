//! Attribute values and the keys of maps, which are text.

use serde::Serialize;
use serde::ser::{Impossible, Serializer};
use tei_fs_core::internal::{markers, state};
use tei_fs_core::{Error, Number, Result};

/// A serializer that returns the text of a value, or `None` for `None`.
pub struct Text;

fn not_text<T>() -> Result<T> {
    Err(Error::data("an attribute or a map's key must be a string, a number, a `bool` or a unit variant"))
}

macro_rules! displayed {
    ($($method:ident($type:ty as $shown:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Option<String>> {
            Ok(Some(<$shown>::from(value).to_string()))
        }
    )*};
}

macro_rules! refused {
    ($($method:ident($($type:ty),*) -> $result:ident;)*) => {$(
        fn $method(self, $(_: $type),*) -> Result<Self::$result> {
            not_text()
        }
    )*};
}

impl Serializer for Text {
    type Ok = Option<String>;
    type Error = Error;
    type SerializeSeq = Impossible<Self::Ok, Error>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;

    displayed! {
        serialize_bool(bool as bool) serialize_char(char as char) serialize_str(&str as &str)
        serialize_i8(i8 as i8) serialize_i16(i16 as i16) serialize_i32(i32 as i32)
        serialize_i64(i64 as i64) serialize_i128(i128 as i128)
        serialize_u8(u8 as u8) serialize_u16(u16 as u16) serialize_u32(u32 as u32)
        serialize_u64(u64 as u64) serialize_u128(u128 as u128)
        serialize_f32(f32 as Number) serialize_f64(f64 as Number)
    }

    refused! {
        serialize_bytes(&[u8]) -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_struct(&'static str) -> Ok;
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeSeq;
        serialize_tuple_struct(&'static str, usize) -> SerializeSeq;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeSeq;
        serialize_map(Option<usize>) -> SerializeSeq;
        serialize_struct(&'static str, usize) -> SerializeSeq;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeSeq;
    }

    fn serialize_none(self) -> Result<Option<String>> {
        Ok(None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Option<String>> {
        match value.serialize(self)? {
            Some(text) => Ok(Some(text)),
            None => not_text(),
        }
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Option<String>> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, value: &T) -> Result<Option<String>> {
        if name == markers::POINTER {
            state::asking(|| self.serialize_some(value)).0
        } else {
            self.serialize_some(value)
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<Option<String>> {
        not_text()
    }
}
