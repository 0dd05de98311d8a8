//! One file: its text and its index, with edits laid over them.

mod base_text;
mod characters;
mod edits;
mod elements;
mod index;
mod reading;
mod source;
mod visit;

pub(crate) use base_text::BaseText;
pub(crate) use edits::Patch;
pub(crate) use elements::{ElementTable, RowId, RowKind, TableBuilder};
pub(crate) use index::{Include, is_include};
pub(crate) use reading::{TextRange, normalized};
pub(crate) use source::{Identity, Source};
pub(crate) use visit::{Fetched, no_such_element};
