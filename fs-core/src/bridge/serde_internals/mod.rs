//! All that leans on how serde and its formats work inside, and not on what they promise.
//!
//! serde's data model has no room for a symbol, a set, a label or an attribute. And where it
//! *buffers* (`flatten`, untagged and internally tagged enums) it reads a value before it knows the
//! Rust type, so the format cannot ask what is wanted. Three devices bridge that:
//!
//! - [`state`]: things are passed beside the data model, in one thread-local state. Each is set only
//!   for the length of a call and put back by a guard, so neither a panic nor a nested call can
//!   leave it dirty.
//! - [`recognise`]: serde's private visitors, and some formats, are told by their type names.
//! - [`attempts`]: what a buffered struct wants shows only in its errors, so the input is read again
//!   with what those have taught. Input that is not buffered is read once.
//!
//! Each assumption has a test of its own name in `tests.rs`, and CI also runs those against the newest serde:
//!
//! | assumption | what needs it |
//! |---|---|
//! | the visitors that buffer are named `…ContentVisitor` | offering attributes; finding a `Value` again |
//! | a struct with flattened fields asks for a map with a visitor named `__Visitor` | offering attributes |
//! | the key of a struct with no flattened fields is no bigger than a `u32` | not borrowing such keys |
//! | derived code gives a flattened field's name as an unsized `str` | leaving `None` out of such a field |
//! | a flattened variant is written from another line of serde than a field | keeping a variant's `None` |
//! | a field that is given twice calls `duplicate_field`, even where the error is swallowed | finding `@` fields |
//! | a missing field with `deserialize_with` calls `missing_field` | reading it as `None` |
//! | a struct with flattened fields denies one by `custom`, as "unknown field …" | the place of that error; finding `@` fields |
//! | visitors describe themselves as `u32`, `a boolean`, `a sequence`, `a string` | converting bare text and single values |
//! | serde_json, rmp-serde and postcard are named so; serde_json's exact numbers have a reserved key | wide integers; formats that do not describe themselves |

pub mod attempts;
pub mod recognise;
pub mod state;
#[cfg(test)]
mod tests;
