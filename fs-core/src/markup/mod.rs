//! From bytes to markup events, and between events and values or declarations.

mod attributes;
mod cursor;
mod decode;
mod element;
mod entities;
mod events;
mod fsd_read;
mod fsd_write;
mod nesting;
mod open;
mod read;
mod scope;
mod text;
mod tokens;
mod unit;
mod write;
mod write_value;

pub use decode::decode_slice;
pub use element::is_xml_name;
pub use text::{Excerpt, SourceText};
pub use write::{LIBRARY_END, LIBRARY_START, MarkupWriter, Style};

pub(crate) use decode::TextStream;
pub(crate) use element::Element;
pub(crate) use entities::Entities;
pub(crate) use events::{EndTag, Handler, Spot, Tag};
pub(crate) use fsd_read::{DeclarationElement, DeclarationReader};
pub(crate) use nesting::{Nesting, Role};
pub(crate) use read::{UnitReader, stray_text};
pub(crate) use scope::{Scope, is_remote, join};
pub(crate) use text::excerpt;
pub(crate) use tokens::Tokenizer;
pub(crate) use unit::{Link, LinkKind, Site, Unit};
pub(crate) use write::escape_attribute;
