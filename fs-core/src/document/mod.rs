//! Documents and their edits; and reading without an index, from a text or from a stream.

mod annotate;
mod changes;
mod compose;
mod declarations;
mod difference;
mod draft;
mod edit;
mod fsd;
mod handle;
mod headers;
mod insert;
mod landmarks;
mod marking;
mod read;
mod references;
mod replace;
mod save;
mod scan;
mod state;
mod stream;
mod tag_text;
mod whole_file;

pub use handle::{Handle, Target};
pub use marking::Passage;
pub use read::Document;
pub use scan::{Item, Scan};
pub use stream::Stream;

pub(crate) use fsd::xml_files_under;
