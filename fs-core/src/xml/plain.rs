//! A file of plain text that is to become part of a document.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::cursor::forbidden;
use super::element::is_xml_char;
use super::entities::ill_formed;
use super::gzip::Decompressed;
use crate::error::Result;
use crate::value::shorten;

/// The characters of a file. Its encoding is told by a byte order mark, else by `label`, else it is UTF-8.
pub(crate) fn read_plain_text(path: &Path, label: Option<&str>) -> Result<String> {
    let mut bytes = Vec::new();
    Decompressed::Unread(std::fs::File::open(path)?).read_whole(&mut bytes)?;
    let named = match label {
        Some(label) => Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| ill_formed(format!("the encoding `{}` is not supported", shorten(label))))?,
        None => UTF_8,
    };
    let (text, encoding, has_faults) = named.decode(&bytes);
    if has_faults {
        return Err(ill_formed(format!("its bytes are not {}: name their encoding in `encoding`", encoding.name())));
    }
    match text.chars().find(|&character| !is_xml_char(character)) {
        Some(character) => Err(forbidden(character.into())),
        None => Ok(text.into_owned()),
    }
}
