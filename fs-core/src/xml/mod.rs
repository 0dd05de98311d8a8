//! From bytes to the events of well-formed XML: encodings, entities, namespaces and positions.

mod attributes;
mod cursor;
mod decode;
mod doctype;
mod element;
mod encoding;
mod entities;
mod events;
mod fast;
mod gzip;
mod key;
mod open;
mod plain;
mod regex;
mod repertoire;
mod scope;
mod settings;
mod slips;
mod text;
mod tokens;
mod uri;

pub use decode::decode_slice;
pub use fast::{Entry, EntryKind, Tape, TapeParts, TapeStructure, TapeValue};
pub use text::{Excerpt, SourceText};

pub(crate) use cursor::forbidden;
pub(crate) use decode::TextStream;
pub(crate) use element::{Element, is_xml_char, is_xml_name, needs_no_escape};
pub(crate) use encoding::declared_encoding;
pub(crate) use entities::Entities;
pub(crate) use events::{EndTag, Handler, StartTag, Tag};
pub(crate) use fast::{Holes, Leaf, LeafScanner, Stencils};
pub(crate) use key::{ElementKey, Side};
pub(crate) use plain::read_plain_text;
pub(crate) use regex::{is_punctuation, xpath_regex};
pub(crate) use scope::{Scope, TEI_NAMESPACE};
pub(crate) use settings::XmlSettings;
pub(crate) use text::excerpt;
pub(crate) use tokens::Tokenizer;
pub(crate) use uri::{local_path, resolve};
