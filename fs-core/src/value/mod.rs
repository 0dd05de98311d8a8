//! Feature values: their representation, equality and text notation.

mod atom;
mod build;
mod correspond;
mod display;
mod equality;
mod fs;
mod graph;
mod matrix;
mod metadata;
mod name;
mod node;
mod notation;
mod number;
mod regions;
mod sink;
mod storage;
mod view;

pub use atom::{Atom, AtomKind};
pub use build::ValueBuilder;
pub use fs::Fs;
pub use graph::{Org, Value};
pub use matrix::Matrix;
pub use metadata::{Extras, Metadata, Origin};
pub use name::{Name, same_name};
pub use node::{Edge, Head, Node, NodeId, ROOT};
pub use number::Number;
pub use sink::{Group, Sink};
pub use storage::NodeRef;
pub use view::{Kind, ValueRef};

pub(crate) use atom::is_word;
pub(crate) use display::shorten;
pub(crate) use graph::push_in_place;
pub(crate) use metadata::XML_ID;
pub(crate) use name::{fingerprint, inline_name, same_bytes};
pub(crate) use node::Edges;
pub(crate) use notation::{
    VARIABLE, WrittenExpression, WrittenRepeat, parse_notation, parse_pattern, parse_with_variables,
};
pub(crate) use regions::{DepthFirstTree, Regions};
