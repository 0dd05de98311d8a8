//! One file: its text and its index, with edits laid over them.

mod base_text;
mod characters;
mod edits;
mod element_text;
mod elements;
mod index;
mod kinds;
mod marks;
mod name_filter;
mod reading;
mod shapes;
mod source;
mod table_builder;
mod tiers;
mod visit;

pub(crate) use base_text::BaseText;
pub(crate) use edits::{CDATA_END, CDATA_START, Patch, Piece};
pub(crate) use element_text::{TextRange, into_normalized, normalized};
pub(crate) use elements::{ElementTable, RowId};
pub(crate) use index::{Include, is_include, short_id_hash};
pub(crate) use kinds::{RowKind, STAND_OFF_POINTERS};
pub(crate) use marks::{Gap, end_of_tag};
pub(crate) use name_filter::NameFilter;
pub(crate) use shapes::Known;
pub(crate) use source::{Identity, Source};
pub(crate) use table_builder::TableBuilder;
pub(crate) use tiers::TierRows;
pub(crate) use visit::{Fetched, no_such_element};
