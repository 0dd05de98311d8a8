//! The values, logic, declarations, markup and documents behind the `tei-fs` crate.
//!
//! Depend on `tei-fs`, not on this crate: only what that re-exports is a stable interface.

mod bridge;
mod document;
mod error;
mod fsd;
mod limits;
mod logic;
mod markup;
mod place;
mod suggest;
mod value;
mod warning;

pub use document::{Handle, Options, Target};
pub use error::{Category, Error, Result};
pub use fsd::Fsd;
pub use limits::Limits;
pub use place::Place;
pub use value::{Fs, Kind, Number, Org, Value, ValueRef};
pub use warning::Warning;

/// What the other crates of the workspace build on.
#[doc(hidden)]
pub mod internal {
    pub use crate::bridge::{Plain, PlainStyle, gather, handoff};
    pub use crate::document::{Annotation, Annotations, Document, Linked, Scan, Stream};
    pub use crate::fsd::{
        Constraint, DefaultDecl, FeatureDecl, FeatureDef, Inference, Range, Shape, TypeDecl, TypeDef, Words,
    };
    pub use crate::limits::deeper;
    pub use crate::markup::{
        Excerpt, LIBRARY_END, LIBRARY_START, MarkupWriter, SourceText, Style, decode_slice, is_xml_name,
    };
    pub use crate::place::{File, Position};
    pub use crate::suggest::suggestion;
    pub use crate::value::{
        Atom, AtomKind, Edge, Group, Head, Name, Node, NodeId, Origin, ROOT, Sink, ValueBuilder, same_name,
    };
    pub use crate::warning::Warnings;
}
