//! How a file is encoded, and writing text that way.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::repertoire::Repertoire;
use crate::error::{Category, Error, Result};
use crate::place::LineColumn;

/// How a file is encoded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    pub(super) scheme: &'static encoding_rs::Encoding,
    pub(super) repertoire: Repertoire,
    /// The length of the byte order mark.
    pub(super) bom_length: usize,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { scheme: UTF_8, repertoire: Repertoire::Whole, bom_length: 0 }
    }
}

impl Encoding {
    pub(super) fn detect(head: &[u8]) -> Result<Self> {
        let refuse = |message: String| Err(Error::new(Category::Syntax, message).at(LineColumn::START));
        let unmarked = |scheme| Ok(Self { scheme, ..Self::default() });
        match head {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
                return refuse("the file is in UTF-32, which is not supported: save it as UTF-8".into());
            }
            [b'<' | b' ' | b'\t' | b'\r' | b'\n', 0, ..] => return unmarked(UTF_16LE),
            [0, b'<' | b' ' | b'\t' | b'\r' | b'\n', ..] => return unmarked(UTF_16BE),
            _ => {}
        }
        if let Some((scheme, bom_length)) = encoding_rs::Encoding::for_bom(head) {
            return Ok(Self { scheme, bom_length, ..Self::default() });
        }
        let Some(label) = declared_encoding(head) else { return unmarked(UTF_8) };
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
            Some(scheme) => {
                Ok(Self { scheme: scheme.output_encoding(), repertoire: Repertoire::of(&label, scheme), bom_length: 0 })
            }
            None => refuse(format!("the declared encoding `{label}` is not supported: save the file as UTF-8")),
        }
    }

    pub(super) fn malformed(self) -> Error {
        let message = if self.scheme == UTF_8 {
            "these bytes are not UTF-8: save the file as UTF-8, or name its encoding in the XML declaration".into()
        } else {
            format!("these bytes are not {}", self.scheme.name())
        };
        Error::new(Category::Syntax, message)
    }

    fn is_unicode(self) -> bool {
        [UTF_8, UTF_16LE, UTF_16BE].contains(&self.scheme)
    }

    /// Whether encoding decoded text always gives the bytes that it came from.
    pub fn is_reversible(self) -> bool {
        self.is_unicode() || self.scheme.is_single_byte()
    }

    pub fn name(self) -> &'static str {
        self.scheme.name()
    }

    /// Whether every parser would read the character back. Any other needs a character reference.
    pub fn holds(self, character: char) -> bool {
        self.holds_everything() || self.repertoire.holds(self.scheme, character)
    }

    pub fn holds_everything(self) -> bool {
        self.is_unicode() && self.repertoire == Repertoire::Whole
    }

    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self.scheme {
            scheme if scheme == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            scheme if scheme == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            scheme => scheme.encode(text).0,
        }
    }

    pub fn byte_order_mark(self) -> Cow<'static, [u8]> {
        self.encode(if self.bom_length > 0 { "\u{FEFF}" } else { "" })
    }
}

/// The label in the XML declaration at the start of a file.
pub(crate) fn declared_encoding(head: &[u8]) -> Option<String> {
    let head = head.trim_ascii_start();
    let declaration = &head[..memchr::memmem::find(head, b"?>")? + 2];
    match quick_xml::Reader::from_reader(declaration).read_event() {
        Ok(quick_xml::events::Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}
