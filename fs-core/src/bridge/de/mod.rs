//! From a `Value` to Rust values.
//!
//! There is one general deserializer, [`Part`](node::Part), and it reads a `Value`. Markup reaches it
//! one outermost structure at a time, with pointers followed and labels joined. A structure in its
//! usual spelling may instead be read [off its tape](tape), which hands anything but the plainest
//! cases, and every error, over to the general one.

mod access;
mod allocations;
mod buffered;
mod locate;
mod node;
mod root;
mod session;
mod tape;
mod text;

pub use allocations::Allocations;
pub use root::Root;
pub use session::Session;

/// Calls `$define!` with the methods of serde's `Deserializer` that take only a visitor and names.
#[doc(hidden)]
#[macro_export]
macro_rules! with_deserializer_methods {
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

use integer_methods;
