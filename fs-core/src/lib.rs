//! The values, logic, declarations, markup and documents behind the `tei-fs` crate.
//!
//! Depend on `tei-fs`, not on this crate: only what that re-exports is a stable interface.

#![warn(missing_docs)]

mod bridge;
mod corpus;
mod document;
mod error;
mod file;
mod fsd;
mod limits;
mod logic;
mod markup;
mod place;
mod pointers;
mod reading;
mod remedy;
mod suggest;
mod value;
mod warning;
mod xml;

pub use corpus::{Analysis, Findings, Validator};
pub use document::{Handle, Passage, Target};
pub use error::{Category, Error, Result};
pub use fsd::{DeclaredFeature, DeclaredType, Fsd, Inference};
pub use limits::Limits;
pub use place::Place;
pub use pointers::Options;
pub use reading::Reading;
pub use remedy::{Remedy, Setting};
pub use value::{Fs, Kind, Matrix, Number, Org, Value, ValueRef};
pub use warning::Warning;
pub use xml::Excerpt;

/// What the other crates of the workspace build on.
#[doc(hidden)]
pub mod internal {
    pub use crate::bridge::de::{Allocations, Root, Session};
    pub use crate::bridge::serde_internals::{recognise, state};
    pub use crate::bridge::{Budget, JsonShape, JsonStyle, LooseCopy, gather, markers};
    pub use crate::corpus::{Annotated, Corpus, Elements, Pattern, Task, columns, notes};
    pub use crate::document::{Document, Item, Scan, Stream};
    pub use crate::fsd::{
        Constraint, DefaultDecl, FeatureDecl, FeatureDef, Mode, Range, RustTypes, TypeDecl, TypeDef, Words,
    };
    pub use crate::limits::deeper;
    pub use crate::logic::Template;
    pub use crate::markup::{LIBRARY_END, LIBRARY_START, MarkupWriter, Style, check_attribute_name};
    pub use crate::place::{File, LineColumn};
    pub use crate::pointers::Linked;
    pub use crate::suggest::suggestion;
    pub use crate::value::{
        Atom, AtomKind, Edge, Group, Head, Name, NodeId, Origin, ROOT, Sink, ValueBuilder, same_name,
    };
    pub use crate::xml::{TapeParts, TapeValue, decode_slice};
}
