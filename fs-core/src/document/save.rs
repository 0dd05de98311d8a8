//! Writing a document back, in its own encoding.

use std::hash::Hasher;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::Document;
use crate::error::{Error, Result};
use crate::markup::Spot;

/// How much text is encoded at a time.
const CHUNK: usize = 1 << 20;

impl Document {
    /// The current text, piece by piece.
    pub fn text(&self) -> impl Iterator<Item = &str> {
        self.source.pieces(Spot::default()).map(|piece| &piece.text[piece.range])
    }

    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        let (text, encoding) = (&self.source.text, self.source.text.encoding);
        if !encoding.is_reversible() {
            let mut checksum = std::hash::DefaultHasher::new();
            checksum.write(&encoding.encode(text.as_str()));
            if checksum.finish() != text.checksum {
                return Err(Error::data(format!(
                    "saving in {} would change bytes that were not edited: convert the file to UTF-8",
                    encoding.name()
                )));
            }
            return Ok(writer.write_all(&encoding.encode(&self.text().collect::<String>()))?);
        }
        writer.write_all(&encoding.byte_order_mark())?;
        for mut piece in self.text() {
            while !piece.is_empty() {
                let (chunk, rest) = piece.split_at(piece.floor_char_boundary(CHUNK));
                writer.write_all(&encoding.encode(chunk))?;
                piece = rest;
            }
        }
        Ok(())
    }

    /// Writes a new file beside `path` and then renames it, so that a failure leaves the old one.
    pub fn save_as(&self, path: &Path) -> Result<()> {
        // A symbolic link stays a link.
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let save = || {
            let permissions = real.metadata().ok().map(|old| old.permissions());
            if permissions.as_ref().is_some_and(std::fs::Permissions::readonly) {
                return Err(std::io::Error::new(std::io::ErrorKind::PermissionDenied, "the file is read-only").into());
            }
            let directory = real.parent().unwrap_or(Path::new("")).join(".");
            // Made as any new file is, since a temporary file's own permissions are narrower.
            let file = tempfile::Builder::new()
                .prefix(".tei-fs-")
                .make_in(directory, |path| std::fs::File::create_new(path))?;
            permissions.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
            let mut writer = BufWriter::new(file.as_file());
            self.write_to(&mut writer)?;
            writer.flush()?;
            drop(writer);
            file.as_file().sync_all()?;
            file.persist(&real).map(drop).map_err(|failure| failure.error.into())
        };
        save().map_err(|error: Error| error.in_file(&Some(path.into())))
    }
}
