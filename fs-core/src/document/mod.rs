//! Documents and their edits; and reading without an index, from a text or from a stream.
#![allow(clippy::missing_errors_doc, reason = "the `Document` of fs-serde says when these methods fail")]

mod annotate;
mod changes;
mod compose;
mod content;
mod declarations;
mod declare;
mod difference;
mod directories;
mod draft;
mod edit;
mod entries;
mod fsd;
mod fsd_files;
mod handle;
mod headers;
mod ids;
mod insert;
mod kept_attributes;
mod library;
mod marking;
mod read;
mod references;
mod remove;
mod replace;
mod save;
mod scan;
mod spelling;
mod stand_off;
mod state;
mod stream;
mod tag_text;
mod whole_file;

pub use handle::{Handle, Target};
pub use marking::Passage;
pub use read::Document;
pub use scan::{Item, Scan};
pub use stream::Stream;

pub(crate) use directories::xml_files_under;
