//! The serde format behind the `tei-fs` crate.
//!
//! Depend on `tei-fs`, not on this crate: only what that re-exports is a stable interface.
#![warn(missing_docs, clippy::missing_errors_doc)]

mod columns;
pub mod corpus;
mod deserializer;
mod document;
mod elements;
mod marking;
mod ser;
mod stream;
#[doc(hidden)]
pub mod typed;
mod with;
mod wrappers;

pub use deserializer::{Deserializer, from_reader, from_slice, from_str, from_value};
pub use document::Document;
pub use elements::{Annotation, Annotations};
pub use ser::{Serializer, to_string, to_string_pretty, to_value, to_writer, to_writer_pretty};
pub use stream::{Reader, Writer};
pub use typed::FeatureStructure;
pub use with::{notation, unbuffered};
pub use wrappers::{Bag, Not, OneOf, Pointer, Set, Shared, Symbol};
