//! From bytes in any encoding to text.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hasher};
use std::io::{ErrorKind, Read};

use encoding_rs::{DecoderResult, UTF_8};

use super::encoding::Encoding;
use super::gzip::Decompressed;
use super::repertoire::Repertoire;
use crate::error::{Category, Result};
use crate::place::{LineColumn, Place};
use crate::warning::{Warning, WarningKind, Warnings};

const CHUNK: usize = 64 * 1024;
/// How far into a file its XML declaration is looked for.
const HEAD: usize = 1024;

/// Text as it is decoded from a reader, which may be compressed.
pub(crate) struct TextStream<R> {
    reader: Decompressed<R>,
    bytes: Vec<u8>,
    text: String,
    decoder: Option<(Encoding, encoding_rs::Decoder)>,
    /// A hash of the bytes so far, to tell whether encoding the text gives them back.
    pub checksum: DefaultHasher,
    pub warnings: Warnings,
    /// Whether a byte has shown that the declared encoding is too narrow.
    is_widened: bool,
}

impl<R: Read> TextStream<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: Decompressed::Unread(reader),
            bytes: Vec::new(),
            text: String::new(),
            decoder: None,
            checksum: DefaultHasher::new(),
            warnings: Warnings::default(),
            is_widened: false,
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.decoder.as_ref().map(|(encoding, _)| *encoding).unwrap_or_default()
    }

    /// Appends more text, and says whether there may be more still. After an error, `text` ends
    /// where the fault lies.
    pub fn fill(&mut self, text: &mut String) -> Result<bool> {
        self.bytes.clear();
        let mut has_more = self.read_some()?;
        while has_more && self.decoder.is_none() && self.bytes.len() < HEAD && !self.bytes.contains(&b'>') {
            has_more = self.read_some()?;
        }
        let is_first = self.decoder.is_none();
        let mut encoding = if is_first { Encoding::detect(&self.bytes)? } else { self.encoding() };
        let is_outside = |&byte: &u8| encoding.repertoire.lacks_byte(byte);
        let is_watched = encoding.repertoire != Repertoire::Whole && !self.is_widened;
        if is_watched && let Some(offset) = self.bytes.iter().position(is_outside) {
            while has_more && self.bytes.len() < offset + char::MAX_LEN_UTF8 {
                has_more = self.read_some()?;
            }
            encoding = self.widened(encoding, offset, has_more);
            self.decoder = None;
            self.is_widened = true;
        }
        let (encoding, decoder) =
            self.decoder.get_or_insert_with(|| (encoding, encoding.scheme.new_decoder_without_bom_handling()));
        let bytes = &self.bytes[if is_first { encoding.bom_length } else { 0 }..];
        if !encoding.is_reversible() {
            self.checksum.write(bytes);
        }
        // The decoder gets a buffer of its own, so that it never touches the spare room of a huge text.
        self.text.clear();
        self.text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
        let (outcome, _) = decoder.decode_to_string_without_replacement(bytes, &mut self.text, !has_more);
        text.push_str(&self.text);
        if outcome == DecoderResult::InputEmpty { Ok(has_more) } else { Err(encoding.malformed()) }
    }

    /// The encoding that a file really has, whose declared one lacks the byte at `offset`.
    fn widened(&mut self, mut encoding: Encoding, offset: usize, has_more: bool) -> Encoding {
        let is_cut_short = |error: std::str::Utf8Error| has_more && error.error_len().is_none();
        if encoding.repertoire == Repertoire::Ascii && str::from_utf8(&self.bytes).err().is_none_or(is_cut_short) {
            encoding.scheme = UTF_8;
        }
        let byte = self.bytes[offset];
        let name = encoding.name();
        let message = format!(
            "the declared encoding has no character for the byte 0x{byte:02X}; read as {name}, which the XML declaration should name"
        );
        self.warnings.add(WarningKind::WrongEncoding, || {
            Warning::new(WarningKind::WrongEncoding, message, Place::new(None, LineColumn::START))
        });
        encoding
    }

    /// Adds to the bytes, and says whether there were any.
    fn read_some(&mut self) -> Result<bool> {
        let known = self.bytes.len();
        self.bytes.resize(known + CHUNK, 0);
        let count = loop {
            match self.reader.read(&mut self.bytes[known..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.bytes.truncate(known + count);
        Ok(count > 0)
    }

    /// Appends all the text that is left.
    pub fn read_all(&mut self, text: &mut String) -> Result<()> {
        loop {
            match self.fill(text) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) if error.classify() == Category::Io => return Err(error),
                Err(error) => return Err(error.at(LineColumn::START.after(text.as_bytes(), 0..text.len()))),
            }
        }
    }
}

/// Whether a file says, or leaves to be assumed, that it is UTF-8. Gives the length of its byte order mark.
pub(super) fn utf8_bom_length(bytes: &[u8]) -> Option<usize> {
    let encoding = Encoding::detect(&bytes[..bytes.len().min(CHUNK)]).ok()?;
    (encoding.scheme == UTF_8).then_some(encoding.bom_length)
}

/// The text of a whole file, borrowed if it is UTF-8.
pub fn decode_slice(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if let Some(Ok(text)) = utf8_bom_length(bytes).map(|bom_length| str::from_utf8(&bytes[bom_length..])) {
        return Ok(text.into());
    }
    let mut text = String::new();
    TextStream::new(bytes).read_all(&mut text)?;
    Ok(text.into())
}
