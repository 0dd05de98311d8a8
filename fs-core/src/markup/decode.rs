//! From bytes in any encoding to text, and back.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Category, Error, Result};
use crate::place::Position;

const CHUNK: usize = 64 * 1024;
/// How far into a file its XML declaration is looked for.
const HEAD: usize = 1024;

/// How a file is encoded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    scheme: &'static encoding_rs::Encoding,
    byte_order_mark: usize,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { scheme: UTF_8, byte_order_mark: 0 }
    }
}

impl Encoding {
    fn detect(head: &[u8]) -> Result<Self> {
        let refuse = |message: String| Err(Error::new(Category::Syntax, message).at(Position::START));
        let unmarked = |scheme| Ok(Self { scheme, byte_order_mark: 0 });
        match head {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
                return refuse("the file is in UTF-32, which is not supported: save it as UTF-8".into());
            }
            [0x1F, 0x8B, ..] => return refuse("the file is compressed with gzip: decompress it first".into()),
            [b'<' | b' ' | b'\t' | b'\r' | b'\n', 0, ..] => return unmarked(UTF_16LE),
            [0, b'<' | b' ' | b'\t' | b'\r' | b'\n', ..] => return unmarked(UTF_16BE),
            _ => {}
        }
        if let Some((scheme, byte_order_mark)) = encoding_rs::Encoding::for_bom(head) {
            return Ok(Self { scheme, byte_order_mark });
        }
        let Some(label) = declared_encoding(head) else { return unmarked(UTF_8) };
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
            Some(scheme) => unmarked(scheme.output_encoding()),
            None => refuse(format!("the declared encoding `{label}` is not supported: save the file as UTF-8")),
        }
    }

    fn malformed(self) -> Error {
        let message = if self.scheme == UTF_8 {
            "these bytes are not UTF-8: save the file as UTF-8, or name its encoding in the XML declaration".into()
        } else {
            format!("these bytes are not {}", self.scheme.name())
        };
        Error::new(Category::Syntax, message)
    }

    /// Whether encoding decoded text always gives the bytes that it came from.
    pub fn is_reversible(self) -> bool {
        [UTF_8, UTF_16LE, UTF_16BE].contains(&self.scheme) || self.scheme.is_single_byte()
    }

    pub fn name(self) -> &'static str {
        self.scheme.name()
    }

    /// The text in this encoding. Characters that it lacks become character references.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self.scheme {
            scheme if scheme == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            scheme if scheme == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            scheme => scheme.encode(text).0,
        }
    }

    pub fn byte_order_mark(self) -> Cow<'static, [u8]> {
        self.encode(if self.byte_order_mark > 0 { "\u{FEFF}" } else { "" })
    }
}

fn declared_encoding(head: &[u8]) -> Option<String> {
    let head = head.trim_ascii_start();
    let declaration = &head[..memchr::memmem::find(head, b"?>")? + 2];
    match quick_xml::Reader::from_reader(declaration).read_event() {
        Ok(quick_xml::events::Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}

/// Text as it is decoded from a reader.
pub(crate) struct TextStream<R> {
    reader: R,
    bytes: Vec<u8>,
    text: String,
    decoder: Option<(Encoding, encoding_rs::Decoder)>,
    /// A hash of the bytes so far, to tell whether encoding the text gives them back.
    pub checksum: std::hash::DefaultHasher,
}

impl<R: Read> TextStream<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, bytes: Vec::new(), text: String::new(), decoder: None, checksum: Default::default() }
    }

    pub fn encoding(&self) -> Encoding {
        self.decoder.as_ref().map(|(encoding, _)| *encoding).unwrap_or_default()
    }

    /// Appends more text, and says whether there may be more still. After an error, `text` ends
    /// where the fault lies.
    pub fn fill(&mut self, text: &mut String) -> Result<bool> {
        self.bytes.clear();
        let mut more = self.read_some()?;
        while more && self.decoder.is_none() && self.bytes.len() < HEAD && !self.bytes.contains(&b'>') {
            more = self.read_some()?;
        }
        let mut skipped = 0;
        let (encoding, decoder) = match &mut self.decoder {
            Some(known) => known,
            unknown => {
                let encoding = Encoding::detect(&self.bytes)?;
                skipped = encoding.byte_order_mark;
                unknown.insert((encoding, encoding.scheme.new_decoder_without_bom_handling()))
            }
        };
        let bytes = &self.bytes[skipped..];
        if !encoding.is_reversible() {
            std::hash::Hasher::write(&mut self.checksum, bytes);
        }
        // A buffer of its own, so that the decoder never touches the spare room of a huge text.
        self.text.clear();
        self.text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
        let (outcome, _) = decoder.decode_to_string_without_replacement(bytes, &mut self.text, !more);
        text.push_str(&self.text);
        if outcome == DecoderResult::InputEmpty { Ok(more) } else { Err(encoding.malformed()) }
    }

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
                Err(error) => return Err(error.at(Position::START.after(text.as_bytes(), 0..text.len()))),
            }
        }
    }
}

/// The text of a whole file, borrowed if it is UTF-8.
pub fn decode_slice(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let encoding = Encoding::detect(&bytes[..bytes.len().min(CHUNK)])?;
    let as_utf8 = (encoding.scheme == UTF_8).then(|| str::from_utf8(&bytes[encoding.byte_order_mark..]));
    if let Some(Ok(text)) = as_utf8 {
        return Ok(text.into());
    }
    let mut text = String::new();
    TextStream::new(bytes).read_all(&mut text).map(|()| text.into())
}
