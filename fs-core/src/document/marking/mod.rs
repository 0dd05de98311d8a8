//! Marking words and phrases in a text that exists.
//!
//! The file is read once into an [`Outline`]: the text of each passage, where each of its characters
//! stands in the source, and the tree of the elements around them. A mark is planned on that tree
//! (`cover.rs`), laid over the file as two patches, and added to the tree. So it costs no more than the
//! elements in its range, however long its passage is.

mod cover;
mod extracts;
mod mark;
mod outline;
mod overlap;
mod passage;
mod reader;
mod record;
mod schema;
mod spots;
mod ties;
mod unmark;
mod word;

pub use passage::Passage;

pub(super) use extracts::Extracts;
pub(super) use outline::Outline;
